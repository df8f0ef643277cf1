"""The table of submitted studies, filtered and sorted."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.portfolio.screening import Screened
from blcc_desktop.model.portfolio.records import matching
from blcc_desktop.reports.document import Cell, Figure
from blcc_desktop.reports.portfolio import studies
from blcc_desktop.reports.portfolio.ranking import CHOICES, remarks
from blcc_desktop.reports.portfolio.studies import HEADERS
from blcc_desktop.ui import theme
from blcc_desktop.ui.widgets.basics import tooltip
from blcc_desktop.ui.widgets.table_view import ROOT, Index, Role

Cells = Mapping[str, Cell]
FILTERS: dict[str, Callable[[Cells], object]] = {
    "All studies": lambda cells: True,
    "Chosen": lambda cells: cells[studies.CHOSEN] in ("Yes", "Must do", "Carried"),
    "Not chosen": lambda cells: not FILTERS["Chosen"](cells),
    "Studies that fail a rule": lambda cells: cells[studies.RULES],
    "Studies that fail no rule": lambda cells: not cells[studies.RULES],
    "Studies whose winner could change": lambda cells: cells[studies.FINDINGS],
}


def _side(header: str) -> Qt.AlignmentFlag:
    """A column's alignment: figures to the right, and the short texts after them centred so as to stand clear."""
    if header in (studies.RANK, studies.FIRST_COST, *studies.BOTH_FIGURES):
        return Qt.AlignmentFlag.AlignRight
    return Qt.AlignmentFlag.AlignHCenter if header in (studies.CHOSEN, studies.RULES) else Qt.AlignmentFlag.AlignLeft


def sort_key(cell: Cell) -> tuple[float, str]:
    """A cell's key for sorting. Missing figures come before the least, and empty texts after the last."""
    if isinstance(cell, Figure):
        return float("-inf") if cell.value is None else cell.value, ""
    return not cell, cell.casefold()


class StudyModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.positions: list[int] = []
        """The portfolio's position of each row's study."""
        self._cells: Mapping[int, Cells] = {}
        self._screened: list[Screened] = []
        self._order = (-1, Qt.SortOrder.AscendingOrder)
        self._filter, self._words = next(iter(FILTERS)), ""

    def show(self, cells: Mapping[int, Cells], screened: list[Screened]) -> None:
        self._cells, self._screened = cells, screened
        self._arrange()

    def show_only(self, which: str, words: str) -> None:
        """Show the studies that pass the filter `which`, and have each of the `words` somewhere in their row."""
        self._filter, self._words = which, matching(words)
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order)
        self._arrange()

    def _is_shown(self, cells: Cells) -> bool:
        text = " ".join(cell for cell in cells.values() if isinstance(cell, str)).casefold() if self._words else ""
        return bool(FILTERS[self._filter](cells)) and all(word in text for word in self._words.split())

    def _arrange(self) -> None:
        column, order = self._order
        self.beginResetModel()
        self.positions = [position for position, cells in self._cells.items() if self._is_shown(cells)]
        is_descending = order == Qt.SortOrder.DescendingOrder
        if column >= 0 and HEADERS[column] == studies.RANK:
            # The studies come in order of rank, with those that have none last.
            self.positions = self.positions[:: -1 if is_descending else 1]
        elif column >= 0:
            self.positions.sort(key=lambda k: sort_key(self._cells[k][HEADERS[column]]), reverse=is_descending)
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.positions)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(HEADERS)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        position, header = self.positions[index.row()], HEADERS[index.column()]
        cell, each = self._cells[position][header], self._screened[position]
        if role == Role.DisplayRole:
            return str(cell)
        if role == Role.TextAlignmentRole:
            return _side(header) | Qt.AlignmentFlag.AlignVCenter
        if role == Role.BackgroundRole and each.fails_a_rule:
            return QColor(theme.current().caution_fill)
        words = remarks(each) if header == studies.STUDY else []
        if role == Role.ToolTipRole and header == studies.CHOSEN:
            return tooltip(CHOICES.get(str(cell), "").capitalize())
        if role == Role.ToolTipRole and isinstance(cell, str):
            return tooltip("\n".join([cell, *words]))
        if role == Role.AccessibleDescriptionRole:
            return " ".join(words)
        if role == Role.DecorationRole and words:
            return theme.icon("error", "error") if each.problem else theme.icon("warning", "caution")
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == Role.TextAlignmentRole:
            return _side(HEADERS[section]).value | Qt.AlignmentFlag.AlignBottom.value | Qt.TextFlag.TextWordWrap.value
        return HEADERS[section] if role == Role.DisplayRole else None
