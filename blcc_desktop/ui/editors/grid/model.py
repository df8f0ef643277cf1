"""The grid's cells, as Qt shows them."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor

from blcc_desktop.model.choices import Reach
from blcc_desktop.model.costs import Benefit, ContractPayment, Cost, Investment
from blcc_desktop.model.findings import Finding, Severity
from blcc_desktop.model.kinds import COST_KINDS, DatedCost
from blcc_desktop.text.wording import money, month_year
from blcc_desktop.ui import theme
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.grid.details import WHEN, detail
from blcc_desktop.ui.editors.grid.rows import GridRow
from blcc_desktop.ui.editors.grid.sheet import KIND, NAME, UNIT, Sheet
from blcc_desktop.ui.editors.outline import SEVERITY_ICONS
from blcc_desktop.ui.widgets.basics import tooltip
from blcc_desktop.ui.widgets.table_view import LEFT, RIGHT, ROOT, Index, Role

NOTE = Role.AccessibleDescriptionRole
"""The small second line of a cell."""


class GridModel(QAbstractTableModel):
    """The sheet's rows, and after them one in which to name a new cost."""

    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study = study
        self.sheet = Sheet(study.project)
        self._shape = self._wanted_shape()
        self._findings: dict[int | None, list[Finding]] = {}

    def _wanted_shape(self) -> list[int]:
        return [len(self.sheet.rows) + 1 if self.sheet.alternatives else 0, len(self.sheet.headers)]

    def reload(self) -> None:
        """Never by a reset, which would lose the cursor and close an editor."""
        if self._study.project is not self.sheet.original:
            self.sheet = Sheet(self._study.project)
        self._findings = {}
        for finding in self._study.findings:
            if finding.severity is not Severity.NOTE:
                self._findings.setdefault(finding.place.item, []).append(finding)
        steps = (
            (self.beginInsertRows, self.endInsertRows, self.beginRemoveRows, self.endRemoveRows),
            (self.beginInsertColumns, self.endInsertColumns, self.beginRemoveColumns, self.endRemoveColumns),
        )
        for axis, (new, (grow, grown, shrink, shrunk)) in enumerate(zip(self._wanted_shape(), steps, strict=True)):
            if (old := self._shape[axis]) != new:
                begin, end = (grow, grown) if new > old else (shrink, shrunk)
                begin(ROOT, min(old, new), max(old, new) - 1)
                self._shape[axis] = new
                end()
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

    def row_at(self, index: Index) -> GridRow | None:
        is_within = 0 <= index.row() < len(self.sheet.rows) and index.column() < len(self.sheet.headers)
        return self.sheet.rows[index.row()] if is_within else None

    def is_editable(self, index: Index) -> bool:
        row = self.row_at(index)
        return self.sheet.is_editable(row, index.column()) if row else index.column() == NAME

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if self.is_editable(index) else flags

    def finding(self, row: GridRow, column: int) -> Finding | None:
        """The gravest about a cell. The name stands for the fields that have no cell of their own."""
        if cost := self.sheet.cost_at(row, column):
            return next((f for f in self._findings.get(cost.id, ()) if f.place.field == row.amount.name), None)
        about = (f for cost in row.line.costs.values() for f in self._findings.get(cost.id, ()))
        if found := detail(row, self.sheet.heading(column)):
            return next((f for f in about if f.place.field == found.field), None)
        return next(about, None) if column == NAME and row.is_first else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column, colours = self.row_at(index), index.column(), theme.current()
        if role == Role.TextAlignmentRole:
            return RIGHT if column in self.sheet.alternatives else LEFT
        if role == Role.BackgroundRole:
            return None if self.is_editable(index) else QColor(colours.window)
        if row is None:
            adder = {
                Role.DisplayRole: "Add a saving…" if self.sheet.original.rules.entered_as_savings else "Add a cost…",
                Role.DecorationRole: theme.icon("add", "accent"),
                Role.ForegroundRole: QColor(colours.accent),
            }
            return adder.get(Role(role)) if column == NAME else None
        if role == Role.DisplayRole:
            return self._shown(row, column)
        if role == Role.EditRole:
            return self.sheet.typed(row, column)
        if role == NOTE:
            return self._note(row, column)
        if role == Role.ForegroundRole:
            return QColor(colours.ink if row.line.costs else colours.muted)
        if role == Role.DecorationRole:
            return self._picture(row, column)
        if role == Role.ToolTipRole:
            finding = self.finding(row, column)
            return tooltip(finding.message if finding else self.sheet.typed(row, column))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.sheet.headers):
            return None
        if role == Role.TextAlignmentRole:
            return (RIGHT if section in self.sheet.alternatives else LEFT) | Qt.TextFlag.TextWordWrap
        if role == Role.ToolTipRole and section in self.sheet.alternatives:
            return tooltip(f"{self.sheet.headers[section]}\nClick to rename it.")
        return self.sheet.headers[section] if role == Role.DisplayRole else None

    def is_shared(self, row: GridRow, column: int) -> bool:
        cost = self.sheet.cost_at(row, column)
        return cost is not None and sum(other is cost for other in row.line.costs.values()) > 1

    def lacks_date(self, row: GridRow, column: int) -> bool:
        return self.sheet.heading(column) == WHEN and row.is_first and getattr(row.line.model, "undated", False)

    def _shown(self, row: GridRow, column: int) -> str:
        if column == NAME and not row.is_first:
            return ""
        if self.lacks_date(row, column) and row.line.costs:
            return "Needs a date"
        return row.amount.label if column == UNIT else self.sheet.text(row, column)

    def _picture(self, row: GridRow, column: int) -> Any:
        if finding := self.finding(row, column):
            return theme.icon(*SEVERITY_ICONS[finding.severity])
        if column == NAME and row.is_first:
            return theme.icon(COST_KINDS[type(row.line.model)].icon, "accent" if row.line.costs else "muted")
        return theme.icon("shared") if self.is_shared(row, column) else None

    def _note(self, row: GridRow, column: int) -> str:
        sheet, model = self.sheet, row.line.model
        if column == UNIT:
            return row.amount.unit
        if not row.is_first or not row.line.costs:
            return ""
        if column == NAME:
            return "" if sheet.text(row, KIND) == sheet.text(row, NAME) else sheet.text(row, KIND)
        if cost := sheet.cost_at(row, column):
            return self._present_value(cost)
        return self._reading(model) if sheet.heading(column) == WHEN else ""

    def _reading(self, cost: Cost) -> str:
        """What the When cell comes to."""
        project = self.sheet.original
        if isinstance(cost, DatedCost) and not cost.undated:
            due = month_year((project.construction + cost.start).after(project.base_date))
            return f"from {due}" if cost.repeat else f"in {due}"
        if isinstance(cost, ContractPayment) and cost.duration is None:
            return "until the study ends"
        return ""

    def _present_value(self, cost: Cost) -> str:
        results = self._study.results
        value = results.present_value_of(cost.id) if results else None
        is_counted = isinstance(cost, Benefit) and cost.reach is Reach.NON_MONETARY
        if not value or is_counted or isinstance(cost, Investment):
            return ""
        return f"PV {money(-value if self.sheet.original.rules.entered_as_savings else value)}"
