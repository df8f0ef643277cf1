"""What the window and a document's view know of each other, so that neither imports the other."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QUndoGroup
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from blcc_desktop.ui.documents.state import OpenDocument
from blcc_desktop.ui.settings import Settings


class DocumentView(QWidget):
    """A study's wizard or workspace, or a portfolio's screen."""

    def take_focus(self) -> None:
        raise NotImplementedError

    def settle(self) -> None:
        """Finish whatever is being typed."""
        raise NotImplementedError

    def report(self, export_pdf: bool = False, then_print: bool = False) -> Path | None:
        """Show the reports, or go straight to a PDF of the usual one. Gives the file that this wrote, if any."""
        raise NotImplementedError

    def fill_study_menu(self, menu: QMenu) -> None:
        """Fill the Study menu, each time it is about to show. It is disabled for anything but a study."""


class Host(QMainWindow):
    """The main window, as commands see it."""

    editions_changed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self.document: OpenDocument | None = None
        self.view: DocumentView | None = None
        self.undo_group = QUndoGroup(self)

    def settled_document(self) -> OpenDocument | None:
        """The document, with whatever is being typed finished."""
        raise NotImplementedError

    def show_document(self, document: OpenDocument | None, in_wizard: bool = False) -> None:
        raise NotImplementedError

    def replace_document(self, document: OpenDocument) -> bool:
        """Show this document in place of the open one, asking about unsaved work. False if the user cancelled."""
        raise NotImplementedError

    def open_beside(self, document: OpenDocument) -> None:
        """Show a document in a window of its own, so that this window's document stays open."""
        raise NotImplementedError

    def say(self, words: str) -> None:
        """Show a passing message."""
        raise NotImplementedError

    def say_saved(self, path: Path | None) -> None:
        """Name the file that was just written. None, from an export that was cancelled or failed, says nothing."""
        if path:
            self.say(f"Saved {path}")
