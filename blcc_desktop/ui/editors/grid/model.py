"""The grid's cells, as Qt shows them."""

from functools import cached_property
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from blcc_desktop.engine.measures import RESIDUALS
from blcc_desktop.engine.results import Results
from blcc_desktop.model.choices import Category, Reach
from blcc_desktop.model.costs import Benefit, Capital, Cost, Investment
from blcc_desktop.model.findings import Finding, Severity
from blcc_desktop.model.kinds import COST_KINDS, Equipment
from blcc_desktop.text.wording import money, short_decimals
from blcc_desktop.ui import theme
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.grid import equipment
from blcc_desktop.ui.editors.grid.details import Detail
from blcc_desktop.ui.editors.grid.rows import GridRow
from blcc_desktop.ui.editors.grid.sheet import KIND, NAME, UNIT, Sheet, is_by_year, zero_code
from blcc_desktop.ui.editors.outline import SEVERITY_ICONS
from blcc_desktop.ui.widgets.basics import tooltip
from blcc_desktop.ui.widgets.table_view import LEFT, RIGHT, ROOT, FlatModel, Index, Role

NOTE = Role.AccessibleDescriptionRole
"""The Qt data role for the small second line of a cell."""
SPANS = Role.UserRole
"""The Qt data role for whether a cell holds one value that spans all the alternatives."""
_SAME_CELL = {"residual_share": "residual", "residual_amount": "residual", "rate": "term"}
"""The name of the row that shows a field's findings, for fields that have no row of their own."""


class _PresentValues:
    """A lookup of the present values of each cost's ledger rows."""

    def __init__(self, results: Results | None) -> None:
        self._results = results

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {cost.id: k for k, cost in enumerate(self._results.project.costs)} if self._results else {}

    def of(self, cost: Cost, *categories: Category) -> list[float]:
        """The present values of the cost's ledger rows in these categories, or in all if none is given."""
        if not self._results or cost.id not in self._positions:
            return []
        ledger = self._results.ledger
        rows = ledger.item == self._positions[cost.id]
        return list(ledger.present_value[rows & ledger.in_categories(categories) if categories else rows])


class GridModel(FlatModel):
    """The Qt table model of a `Sheet`: its rows, then one more in which to type a new cost's name."""

    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study = study
        self.sheet = Sheet(study.project)
        self.shape: list[int] = self._wanted_shape()
        self._findings: dict[int | None, list[Finding]] = {}
        self._values = _PresentValues(None)

    def _wanted_shape(self) -> list[int]:
        return [len(self.sheet.rows) + 1 if self.sheet.alternatives else 0, len(self.sheet.headers)]

    def latest_sheet(self) -> Sheet:
        return self.sheet if self._study.project is self.sheet.original else Sheet(self._study.project)

    def reload(self, sheet: Sheet) -> None:
        """Show the study as it now is, without Qt's reset, which would lose the cursor and close an editor."""
        self.sheet, self._values = sheet, _PresentValues(self._study.results)
        self._findings = {}
        for finding in self._study.findings:
            if finding.severity <= Severity.WARNING:
                self._findings.setdefault(finding.place.item, []).append(finding)
        steps = (
            (self.beginInsertRows, self.endInsertRows, self.beginRemoveRows, self.endRemoveRows),
            (self.beginInsertColumns, self.endInsertColumns, self.beginRemoveColumns, self.endRemoveColumns),
        )
        for axis, (new, (grow, grown, shrink, shrunk)) in enumerate(zip(self._wanted_shape(), steps, strict=True)):
            if (old := self.shape[axis]) != new:
                begin, end = (grow, grown) if new > old else (shrink, shrunk)
                begin(ROOT, min(old, new), max(old, new) - 1)
                self.shape[axis] = new
                end()
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)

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
        """The most severe error or warning about a cell. The name cell shows one about any field of its costs."""
        if cost := self.sheet.cost_at(row, column):
            costs = row.line.costs.values() if row.is_site else [cost]
            about = (f for each in costs for f in self._findings.get(each.id, ()))
            return next((f for f in about if _SAME_CELL.get(f.place.field, f.place.field) == row.name), None)
        if column != NAME or not row.is_first:
            return None
        return next((f for cost in row.line.costs.values() for f in self._findings.get(cost.id, ())), None)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column, colours = self.row_at(index), index.column(), theme.current()
        spans = bool(row and row.is_site and column in self.sheet.alternatives)
        if role == SPANS:
            return spans
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter if spans else RIGHT if column in self.sheet.alternatives else LEFT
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
            return QColor(colours.muted if self.is_unanswered(row, column) else colours.ink)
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
        return cost is not None and not row.is_site and sum(other is cost for other in row.line.costs.values()) > 1

    def is_unanswered(self, row: GridRow, column: int) -> bool:
        """Whether the cell is still unfilled: it is in a blank line, has no text, or holds a zero that nobody typed."""
        cost = self.sheet.cost_at(row, column)
        if cost is None:
            return not row.line.costs
        if isinstance(row.entry, Detail):
            return not self.sheet.text(row, column)
        return not (getattr(cost, row.name) or is_by_year(row, cost) or zero_code(row) in cost.meant)

    def has_notes(self, row: GridRow) -> bool:
        """Whether the row needs a second line of text for notes. A row with no costs never does."""
        if not row.line.costs:
            return False
        if isinstance(row.entry, Detail):
            return row.entry.note is not None
        return row.is_first or row.name == "amount"

    def _shown(self, row: GridRow, column: int) -> str:
        sheet, entry = self.sheet, row.entry
        if column == NAME and not row.is_first:
            return row.title
        if column == UNIT and self.has_notes(row):
            return entry.label
        if isinstance(entry, Detail) and (cost := sheet.cost_at(row, column)):
            return (entry.show or entry.write)(sheet.original, cost) or entry.missing
        return short_decimals(sheet.text(row, column)) if column in sheet.alternatives else sheet.text(row, column)

    def _picture(self, row: GridRow, column: int) -> Any:
        if finding := self.finding(row, column):
            return theme.icon(*SEVERITY_ICONS[finding.severity])
        if column == NAME and (row.is_first or row.title):
            picture = "project" if row.is_site else COST_KINDS[type(row.line.model)].icon
            return theme.icon(picture, "accent" if row.line.costs else "muted")
        return theme.icon("shared") if self.is_shared(row, column) else None

    def _note(self, row: GridRow, column: int) -> str:
        sheet, entry = self.sheet, row.entry
        if not self.has_notes(row):
            return ""
        if column == UNIT:
            return entry.unit
        if column == NAME and row.is_first:
            return "" if sheet.text(row, KIND) == sheet.text(row, NAME) else sheet.text(row, KIND)
        if (cost := sheet.cost_at(row, column)) is None:
            return ""
        words = entry.note(sheet.original, cost) if isinstance(entry, Detail) and entry.note else ""
        value = sum(self._present_values(row, cost))
        if sheet.original.rules.entered_as_savings:
            value = -value
        return " · ".join(filter(None, (words, f"PV {money(value)}" if value else "")))

    def _present_values(self, row: GridRow, cost: Cost) -> list[float]:
        """The present values summed in a cell's note. Equipment's are split among its cost, repurchase and residual."""
        if not isinstance(cost, Equipment):
            is_counted = isinstance(cost, Benefit) and cost.reach is Reach.NON_MONETARY
            return [] if is_counted or isinstance(cost, Investment) or not row.is_first else self._values.of(cost)
        bought = equipment.with_repurchase(self.sheet.original, cost)
        if row.entry is equipment.RESIDUAL:
            return [value for each in bought for value in self._values.of(each, *RESIDUALS)]
        replacements = [value for each in bought for value in self._values.of(each, Category.REPLACEMENT)]
        # A replacement's own row takes its first purchase only where the later ones have a row.
        has_later = bool(equipment.REPLACEMENT.is_used(self.sheet.original, cost))
        own = 0 if isinstance(cost, Capital) else 1 if has_later else len(replacements)
        if row.entry is equipment.REPLACEMENT:
            return replacements[own:]
        return [*self._values.of(cost, Category.INITIAL), *replacements[:own]] if row.name == "amount" else []
