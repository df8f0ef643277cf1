"""The size and layout that every dialog has."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QLayout, QPushButton, QWidget

from blcc_desktop.ui.theme import GAP, LARGE
from blcc_desktop.ui.widgets.basics import Grow, Part, button, column, panel, row


class DialogFrame(QDialog):
    """A dialog with content above a bar of buttons, never larger than the screen."""

    def __init__(self, parent: QWidget | None, title: str, width: int, height: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        room = self.screen().availableSize() - QSize(2 * LARGE, 3 * LARGE)
        self.resize(QSize(width, height).boundedTo(room))

    def lay_out(self, content: QWidget | QLayout, *bar: Part) -> None:
        footer = panel(row(*(bar or (None, self.closer())), margin=GAP + 4), "footer")
        self.setLayout(column(Grow(content), footer, gap=0))

    def closer(self, text: str = "Close") -> QPushButton:
        return button(text, self.reject)

    def accepter(self, text: str) -> QPushButton:
        made = button(text, self.accept, "primary")
        made.setDefault(True)
        return made

    def ask(self) -> bool:
        """Show the dialog, and say whether it was accepted."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted
