"""What the tables of measures and of studies share: sortable rows, each with its remarks and its commands."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractItemView

from blcc_desktop.reports.document import Cell, Figure
from blcc_desktop.reports.portfolio.ranking import CHOICES
from blcc_desktop.reports.portfolio.studies import CHOSEN
from blcc_desktop.ui import theme
from blcc_desktop.ui.widgets.basics import add_focus_actions, tooltip
from blcc_desktop.ui.widgets.table_view import FlatModel, Index, PlainTable, Role


def _sort_key(cell: Cell) -> tuple[float, str]:
    """A cell's key for sorting. Missing figures come before the least, and empty texts after the last."""
    if isinstance(cell, Figure):
        return float("-inf") if cell.value is None else cell.value, ""
    return not cell, cell.casefold()


class RowsModel(FlatModel):
    """A sortable table model with a row for each measure shown. A subclass picks the measures and fills the cells."""

    header_flags = Qt.AlignmentFlag.AlignVCenter.value

    def __init__(self, headers: Sequence[str]) -> None:
        super().__init__()
        self._headers, self.shape = headers, (0, len(headers))
        self.positions: list[int] = []
        """For each row, the index of its measure in `portfolio.measures`."""
        self._sort_column, self._is_descending = -1, False

    def _arranged(self) -> list[int]:
        """The indexes of the measures to show, in the order of the rows."""
        raise NotImplementedError

    def _cell(self, position: int, column: int) -> Cell:
        raise NotImplementedError

    def _side(self, column: int) -> Qt.AlignmentFlag:
        raise NotImplementedError

    def _remarks(self, position: int) -> tuple[list[str], bool]:
        """The remarks on a measure, shown with its name, and whether an error keeps it from being ranked."""
        raise NotImplementedError

    def _sorted(self, positions: list[int]) -> list[int]:
        if (column := self._sort_column) < 0:
            return positions
        return sorted(positions, key=lambda k: _sort_key(self._cell(k, column)), reverse=self._is_descending)

    def _arrange(self) -> None:
        self.beginResetModel()
        self.positions = self._arranged()
        self.shape = len(self.positions), len(self._headers)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort_column, self._is_descending = column, order == Qt.SortOrder.DescendingOrder
        self._arrange()

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        position, column = self.positions[index.row()], index.column()
        if role == Role.DisplayRole:
            return str(self._cell(position, column))
        if role == Role.TextAlignmentRole:
            return self._side(column) | Qt.AlignmentFlag.AlignVCenter
        words, is_error = self._remarks(position) if column == 0 else ([], False)
        if role == Role.ToolTipRole and isinstance(cell := self._cell(position, column), str):
            is_choice = self._headers[column] == CHOSEN
            return tooltip(CHOICES.get(cell, "").capitalize() if is_choice else "\n".join([cell, *words]))
        if role == Role.AccessibleDescriptionRole:
            return " ".join(words)
        if role == Role.DecorationRole and words:
            return theme.icon("error", "error") if is_error else theme.icon("warning", "caution")
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == Role.TextAlignmentRole:
            return self._side(section).value | self.header_flags
        return self._headers[section] if role == Role.DisplayRole else None


def rows_table(model: RowsModel, name: str, commands: Sequence[QAction]) -> PlainTable:
    """A table whose rows are selected whole and sorted by a click. The commands' keys work while it has the focus."""
    table = PlainTable(model, name)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
    table.horizontalHeader().setSortIndicatorClearable(True)
    table.setSortingEnabled(True)
    add_focus_actions(table, commands)
    return table
