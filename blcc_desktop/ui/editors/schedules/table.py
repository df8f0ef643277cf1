"""The small table of typed cells that every schedule dialog has, and the dialog round it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from blcc_desktop.model.findings import InputError
from blcc_desktop.ui.theme import LARGE
from blcc_desktop.ui.widgets.basics import Label, Part, action, add_focus_actions, column
from blcc_desktop.ui.widgets.clipboard import copy_selection
from blcc_desktop.ui.widgets.dialogs import Dialog
from blcc_desktop.ui.widgets.help import HELP_TOPIC
from blcc_desktop.ui.widgets.tab_order import ENTER
from blcc_desktop.ui.widgets.table_view import RIGHT


def is_paste(event: QEvent) -> bool:
    is_press = event.type() == QEvent.Type.KeyPress
    return is_press and isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Paste)


class ScheduleTable(QTableWidget):
    def __init__(self, headers: list[str], paste: Callable[[], None], delete: Callable[[], None] | None) -> None:
        super().__init__(0, len(headers))
        self.setHorizontalHeaderLabels(headers)
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        keys = QKeySequence.StandardKey
        copy = action(self, "&Copy", lambda: copy_selection(self), keys.Copy)
        add_focus_actions(self, [copy, action(self, "&Paste", paste, keys.Paste)])
        if delete:
            add_focus_actions(self, [action(self, "&Delete", delete, keys.Delete)])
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
        with QSignalBlocker(self):
            self.setItem(row, column, item)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter ends an edit and moves down, as in a spreadsheet. Otherwise it goes to the dialog's OK."""
        if event.key() in ENTER and self.state() is QAbstractItemView.State.EditingState:
            # The editor commits its text after this key has been handled.
            QTimer.singleShot(0, self, self._move_down)
        else:
            super().keyPressEvent(event)

    def _move_down(self) -> None:
        self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), self.currentColumn())


class TableDialog(Dialog):
    """A dialog with a table to type or paste in. OK works only while what the table holds can be used."""

    def __init__(
        self, parent: QWidget, title: str, topic: str, size: tuple[int, int], headers: list[str], can_clear: bool = True
    ) -> None:
        super().__init__(parent, title, *size)
        self.setProperty(HELP_TOPIC, topic)
        self.table = ScheduleTable(headers, self.paste, self._clear if can_clear else None)
        self.table.setAccessibleName(title)
        self._problem, self._ok = Label(role="error"), self.accepter("OK")

    def _arrange(self, *parts: Part, tools: Sequence[Part] = ()) -> None:
        """Lay the parts out in a column, above a bar with the `tools`, OK and Cancel."""
        self.lay_out(column(*parts, margin=LARGE), *tools, None, self._ok, self.closer("Cancel"))
        self.table.setFocus()

    def paste(self) -> None:
        raise NotImplementedError

    def _read(self) -> None:
        """Parse the table's cells and update the dialog's result and preview, or raise InputError."""
        raise NotImplementedError

    def check(self) -> None:
        try:
            self._read()
            problem = ""
        except InputError as error:
            problem = str(error)
        self._problem.show_text(problem, self._problem_role())
        self._ok.setEnabled(not problem)

    def _problem_role(self) -> str:
        return "error"

    def _clear(self) -> None:
        for index in self.table.selectedIndexes():
            if index.flags() & Qt.ItemFlag.ItemIsEditable:
                self.table.put(index.row(), index.column(), "")
        self.check()
