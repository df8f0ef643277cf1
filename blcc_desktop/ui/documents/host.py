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
        """Open the report preview, or with `export_pdf` save the main report. Gives that PDF's path, if any."""
        raise NotImplementedError

    def fill_study_menu(self, menu: QMenu) -> None:
        """Fill the Study menu, just before it opens. Only a study's view needs to do so."""


class Host(QMainWindow):
    """The main window's interface, which commands and views use without importing the window itself."""

    editions_changed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self.document: OpenDocument | None = None
        self.view: DocumentView | None = None
        self.undo_group = QUndoGroup(self)

    def settled_document(self) -> OpenDocument | None:
        """Finish any typing in progress, then give the open document, if there is one."""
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
        """Show a message over the window for a few seconds."""
        raise NotImplementedError

    def say_saved(self, path: Path | None) -> None:
        """Show a "Saved" message with the path. Do nothing for None, which a cancelled or failed export gives."""
        if path:
            self.say(f"Saved {path}")
