"""The grid's table: where the keys lead, and how wide the columns are."""

from collections.abc import Callable, Iterator, Sequence

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QTableView

from blcc_desktop.ui.editors.grid.delegate import GridDelegate
from blcc_desktop.ui.editors.grid.details import Detail
from blcc_desktop.ui.editors.grid.header import NameHeader
from blcc_desktop.ui.editors.grid.model import SPANS, GridModel
from blcc_desktop.ui.editors.grid.sheet import FIRST_ALTERNATIVE, KIND, NAME, UNIT
from blcc_desktop.ui.widgets.tab_order import ENTER

_LEAVING = (*ENTER, Qt.Key.Key_Tab, Qt.Key.Key_Backtab, Qt.Key.Key_Up, Qt.Key.Key_Down)
# The least and the most width, in pixels at the usual size of text.
_NAME_WIDTH, _UNIT_WIDTH, _AMOUNT_WIDTH, _SOURCE_WIDTH = (160, 240), (150, 250), (110, 220), (70, 400)
_WIDEST_FIGURE = 165
"""The most pixels that a figure needs. Anything wider in an alternative's column is a phrase, which can wrap."""
_USUAL_TEXT_HEIGHT = 18
_COMMAND_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


class GridView(QTableView):
    dropped = Signal()
    """Signals that an editor was left with text that could not be used."""

    refused = Signal()
    """Signals that the user typed in a read-only cell."""

    def __init__(self, grid: GridModel, write: Callable[[Sequence[QModelIndex], str], bool]) -> None:
        """Set up the grid. `write` puts text in cells, and says whether it could be used."""
        super().__init__()
        self.grid, self._write = grid, write
        self._is_writing = False
        self.header = NameHeader(self)
        self.setHorizontalHeader(self.header)
        self.setModel(grid)
        self.setItemDelegate(GridDelegate(self, self._leave, self._editor_key))
        self.setAccessibleName("All costs")
        self.setTabKeyNavigation(False)
        self.setEditTriggers(self.EditTrigger.EditKeyPressed | self.EditTrigger.AnyKeyPressed)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        # The kind is shown under the name.
        self.hideColumn(KIND)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height())
        self.header.setResizeContentsPrecision(40)
        self.header.sectionClicked.connect(self.rename)
        self.header.left.connect(self._leave_header)
        self.header.follow(grid.sheet.alternatives)

    def refresh(self) -> None:
        """Show the study as it now is. The cursor follows its cell, and an open editor closes if its cell moved."""
        current, sheet = self.currentIndex(), self.grid.latest_sheet()
        place = (current.row(), current.column())
        address = self.grid.sheet.address(*place)
        moved_to = sheet.position(address) if address else None
        if moved_to != place and isinstance(editor := self.indexWidget(current), QLineEdit) and not self._is_writing:
            self._close(editor)
        self.header.follow(sheet.alternatives)
        self.grid.reload(sheet)
        self.clearSpans()
        line = self.fontMetrics().height()
        for position, row in enumerate(sheet.rows):
            self.setRowHeight(position, 2 * line + 3 if self.grid.has_notes(row) else line + 8)
            if row.is_site and len(sheet.alternatives) > 1:
                self.setSpan(position, FIRST_ALTERNATIVE, 1, len(sheet.alternatives))
        self.setRowHeight(len(sheet.rows), line + 8)
        self.fit_columns()
        if moved_to and moved_to != place:
            self.go(*moved_to)

    def go(self, row: int, column: int) -> None:
        index = self.grid.index(row, column)
        self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def rename(self, column: int) -> None:
        if column in self.grid.sheet.alternatives:
            self.go(0, column)
            self.header.rename(column)

    def settle(self) -> None:
        """Finish any typing. A shortcut such as Ctrl+S leaves an editor open, with its text not yet in the study."""
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        self.header.settle()

    def _across(self) -> list[QModelIndex]:
        """The cells that Ctrl+Enter fills: the selection, or if that is one cell, its row in every alternative."""
        chosen, current = self.selectedIndexes(), self.currentIndex()
        if len(chosen) > 1 or current.column() not in self.grid.sheet.alternatives:
            return [index for index in chosen if index.column() in self.grid.sheet.alternatives] or [current]
        return [current.siblingAtColumn(column) for column in self.grid.sheet.alternatives]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex()
        if self.state() == self.State.EditingState or not current.isValid():
            super().keyPressEvent(event)
        elif event.key() in ENTER and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.same_for_all()
        elif event.key() in ENTER:
            self._move_on()
        elif event.key() == Qt.Key.Key_Up and current.row() == 0 and not event.isAutoRepeat():
            self.rename(current.column())
        elif event.text().isalnum() and not (event.modifiers() & _COMMAND_KEYS) and not self.grid.is_editable(current):
            self.refused.emit()
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab goes through the cells that can be typed in, and past the last one it leaves."""
        following = next(filter(self.grid.is_editable, self._cells_after(forward)), None)
        if following is None or not self.hasFocus():
            return super().focusNextPrevChild(forward)
        self.go(following.row(), following.column())
        return True

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_columns()

    def fit_columns(self) -> None:
        """Size the columns so that no amount is cut short. Room that is left goes first to words that need it."""
        alternatives = self.grid.sheet.alternatives
        scale = max(1.0, self.fontMetrics().height() / _USUAL_TEXT_HEIGHT)
        limits = {NAME: _NAME_WIDTH, UNIT: _UNIT_WIDTH} | dict.fromkeys(alternatives, _AMOUNT_WIDTH)
        limits[self.grid.sheet.source_column] = _SOURCE_WIDTH
        most = {column: round(each[1] * scale) for column, each in limits.items()}
        wanted = {column: min(self.sizeHintForColumn(column), most[column]) for column in limits}
        widths = {column: round(each[0] * scale) for column, each in limits.items()}
        widths |= {
            column: max(widths[column], min(wanted[column], round(_WIDEST_FIGURE * scale))) for column in alternatives
        }
        for goal in (wanted, most):
            short = {column: max(0, goal[column] - width) for column, width in widths.items()}
            share = min(1.0, max(0, self.viewport().width() - sum(widths.values())) / max(1, sum(short.values())))
            widths = {column: width + int(share * short[column]) for column, width in widths.items()}
        widths[max(widths)] += max(0, self.viewport().width() - sum(widths.values()))
        for column, width in widths.items():
            self.setColumnWidth(column, width)

    def _cells_after(self, forward: bool = True) -> Iterator[QModelIndex]:
        width, current = self.grid.columnCount(), self.currentIndex()
        at = current.row() * width + current.column()
        places = range(at + 1, self.grid.rowCount() * width) if forward else range(at - 1, -1, -1)
        cells = (self.grid.index(*divmod(place, width)) for place in places if current.isValid())
        # A cell that spans the alternatives is one stop.
        return (cell for cell in cells if not cell.data(SPANS) or self._starts_a_span(cell, current))

    @staticmethod
    def _starts_a_span(cell: QModelIndex, current: QModelIndex) -> bool:
        return cell.column() == FIRST_ALTERNATIVE and not (cell.row() == current.row() and current.data(SPANS))

    def _is_asked_for(self, index: QModelIndex) -> bool:
        """Whether Enter stops at a cell: at amounts, dates, lives and price changes, but not at derived values."""
        row, column, sheet = self.grid.row_at(index), index.column(), self.grid.sheet
        if row is None:
            return column == NAME
        if column not in sheet.alternatives or (row.line.has_own_price and not row.line.costs):
            return False
        if row.is_first or row.name == "financed":
            # A starting point, whose costs have hints, has already said which alternatives have each of them.
            return not row.line.model.hint or sheet.cost_at(row, column) is not None
        is_asked = row.entry.is_asked if isinstance(row.entry, Detail) else row.name != "demand_months"
        return sheet.cost_at(row, column) is not None and (is_asked or row.line.asks(row.name))

    def start_at(self, row: int) -> None:
        """Move the cursor to the first cell, from this row on, at which Enter would stop."""
        self.go(row, FIRST_ALTERNATIVE)
        if not self._is_asked_for(self.currentIndex()):
            self._move_on()

    def _move_on(self) -> None:
        if (following := next(filter(self._is_asked_for, self._cells_after()), None)) is not None:
            self.go(following.row(), following.column())

    def _leave_header(self, column: int, step: int) -> None:
        if step and column + step in self.grid.sheet.alternatives:
            self.rename(column + step)
        elif step > 0 and not self.grid.sheet.original.costs:
            self.go(0, FIRST_ALTERNATIVE)

    def _write_from_editor(self, cells: Sequence[QModelIndex], text: str) -> bool:
        """Write an editor's text, and keep the editor open through the refresh that this brings about."""
        self._is_writing = True
        try:
            return self._write(cells, text)
        finally:
            self._is_writing = False

    def _take(self, editor: QLineEdit) -> bool:
        """Write what was typed in an editor, if anything was. False if it can't be used."""
        if not editor.isModified():
            return True
        editor.setModified(False)
        is_used = self._write_from_editor([self.indexAt(editor.geometry().center())], editor.text())
        editor.setModified(not is_used)
        return is_used

    def _leave(self, editor: QLineEdit) -> None:
        if not self._take(editor):
            editor.setModified(False)
            self.dropped.emit()

    def _close(self, editor: QLineEdit) -> None:
        editor.setModified(False)
        self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def same_for_all(self, editor: QLineEdit | None = None) -> None:
        cells = self._across()
        last = max((index.row(), index.column()) for index in cells)
        text = editor.text() if editor else self.currentIndex().data(Qt.ItemDataRole.EditRole) or ""
        if self._write_from_editor(cells, text):
            if editor:
                self._close(editor)
            self.go(*last)
            self._move_on()

    def _editor_key(self, editor: QLineEdit, event: QKeyEvent) -> bool:
        """Handle a key in a cell's editor. Text that can't be used stays in its editor."""
        key, current = event.key(), self.currentIndex()
        if key not in _LEAVING:
            return False
        if self.grid.row_at(current) is None:
            # A new cost's kind is asked for next, so its editor is closed first.
            name = editor.text()
            self._close(editor)
            self._write([current], name)
        elif key in ENTER and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.same_for_all(editor)
        elif self._take(editor):
            self._close(editor)
            if key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
                self.focusNextPrevChild(key == Qt.Key.Key_Tab)
            else:
                self.keyPressEvent(event)
        return True
