"""The small table of typed cells that every schedule dialog has."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from blcc_desktop.ui.widgets.basics import action
from blcc_desktop.ui.widgets.clipboard import copy_selection
from blcc_desktop.ui.widgets.table_view import RIGHT


class ScheduleTable(QTableWidget):
    def __init__(self, name: str, headers: list[str], paste: Callable[[], None]) -> None:
        super().__init__(0, len(headers))
        self.setHorizontalHeaderLabels(headers)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        keys = QKeySequence.StandardKey
        self.addAction(action(self, "&Copy", lambda: copy_selection(self), keys.Copy))
        self.addAction(action(self, "&Paste", paste, keys.Paste))
        for each in self.actions():
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def text(self, row: int, column: int) -> str:
        item = self.item(row, column)
        return item.text() if item else ""

    def put(self, row: int, column: int, text: str, editable: bool = True) -> None:
        item = QTableWidgetItem(text)
        item.setTextAlignment(RIGHT)
        if not editable:
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
            item.setForeground(self.palette().placeholderText())
        self.blockSignals(True)
        self.setItem(row, column, item)
        self.blockSignals(False)

    def clear_selected(self) -> None:
        for index in self.selectedIndexes():
            if index.flags() & Qt.ItemFlag.ItemIsEditable:
                self.put(index.row(), index.column(), "")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter ends an edit and moves down, as in a spreadsheet. Otherwise it goes to the dialog's OK."""
        if (
            event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            and self.state() is QAbstractItemView.State.EditingState
        ):
            # The editor commits its text after this key has been handled.
            QTimer.singleShot(0, self, self._move_down)
        else:
            super().keyPressEvent(event)

    def _move_down(self) -> None:
        self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), self.currentColumn())
