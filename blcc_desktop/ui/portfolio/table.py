"""The list of measures: each one's name, place and results, filtered and sorted."""

from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QWidget

from blcc_desktop.model.portfolio.records import Measure, matching
from blcc_desktop.reports.document import Cell, Figure
from blcc_desktop.reports.portfolio.groupings import GROUPINGS
from blcc_desktop.reports.portfolio.ranking import CHOICES, choice, figures, remarks
from blcc_desktop.ui import theme
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.portfolio.study_table import sort_key
from blcc_desktop.ui.widgets.basics import tooltip
from blcc_desktop.ui.widgets.table_view import LEFT, RIGHT, ROOT, Index, Role

HEADERS = ("Measure", *GROUPINGS, "Bundle", "Chosen", "First cost", "Net savings", "SIR", "Payback")
CHOSEN = HEADERS.index("Chosen")
_TEXTS: list[Callable[[Measure], str]] = [attrgetter("label"), *GROUPINGS.values(), attrgetter("bundle")]


class MeasureModel(QAbstractTableModel):
    """An edit never moves or hides a row. They are arranged anew when measures come or go, or on request."""

    def __init__(self, document: OpenPortfolio, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._measures = document, document.portfolio.measures
        self.positions = list(range(len(self._measures)))
        """The portfolio's position of each row's measure."""
        self._filters: Mapping[str, str] = {}
        self._order = (-1, Qt.SortOrder.AscendingOrder)
        self._awaits_figures = False
        document.changed.connect(self._reload)
        document.calculated.connect(self._reload)

    def _reload(self) -> None:
        before, self._measures = self._measures, self._document.portfolio.measures
        if len(before) != len(self._measures) or (self._awaits_figures and self._document.plan):
            self._arrange()
        elif self.positions:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.positions) - 1, len(HEADERS) - 1))

    def show_only(self, filters: Mapping[str, str]) -> None:
        """Show only the measures that have the facility, category, funding or goal in `filters`."""
        self._filters = filters
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order)
        self._arrange()

    def _arrange(self) -> None:
        column, order = self._order
        self.beginResetModel()
        self.positions = [
            position
            for position, measure in enumerate(self._measures)
            if all(matching(GROUPINGS[name](measure)) == matching(wanted) for name, wanted in self._filters.items())
        ]
        self._awaits_figures = column >= CHOSEN and not self._document.plan
        if column >= 0 and not self._awaits_figures:
            self.positions.sort(
                key=lambda k: sort_key(self._cell(k, column)), reverse=order == Qt.SortOrder.DescendingOrder
            )
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.positions)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(HEADERS)

    def _cell(self, position: int, column: int) -> Cell:
        measure, plan = self._measures[position], self._document.plan
        found = self._document.figures_of(position)
        if column < CHOSEN:
            return found.label if found and column == 0 else _TEXTS[column](measure)
        if column == CHOSEN:
            return choice(plan, position) if plan else ""
        return figures(found)[column - CHOSEN - 1] if found else Figure(None, blank="")

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        position, column = self.positions[index.row()], index.column()
        if role == Role.DisplayRole:
            return str(self._cell(position, column))
        if role == Role.TextAlignmentRole:
            return RIGHT if column > CHOSEN else LEFT
        found = self._document.figures_of(position) if column == 0 else None
        words = remarks(found, self._document.obstacle(position)) if found else []
        if role == Role.ToolTipRole and column < CHOSEN:
            return tooltip("\n".join([str(self._cell(position, column)), *words]))
        if role == Role.ToolTipRole and column == CHOSEN:
            return tooltip(CHOICES.get(str(self._cell(position, column)), "").capitalize())
        if role == Role.AccessibleDescriptionRole:
            return " ".join(words)
        if role == Role.DecorationRole and found and words:
            return theme.icon("error", "error") if found.problem else theme.icon("warning", "caution")
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return RIGHT if section > CHOSEN else LEFT
        return HEADERS[section] if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None
