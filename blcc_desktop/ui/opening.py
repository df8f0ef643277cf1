"""Turning a file into an open document, and an open document into its view."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from blcc_desktop.formats import lcca
from blcc_desktop.formats.editions.reader import is_data_file
from blcc_desktop.formats.projects import open_project
from blcc_desktop.ui.document_state import OpenDocument
from blcc_desktop.ui.study import OpenStudy
from blcc_desktop.ui.wizard import Wizard
from blcc_desktop.ui.workspace import Workspace

if TYPE_CHECKING:
    from blcc_desktop.ui.window import MainWindow


def read_document(path: Path) -> OpenDocument:
    """A file in another program's format is never saved over: Save asks for a new name."""
    return OpenStudy(open_project(path), path if path.suffix.lower() == lcca.SUFFIX else None, path)


def import_other(window: "MainWindow", path: Path) -> bool:
    """Handle a file that is not a document, such as a year's prices. False if it is none of those."""
    if not is_data_file(path):
        return False
    from blcc_desktop.ui.data.importing import import_data

    import_data(window, path)
    return True


def make_view(window: "MainWindow", document: OpenDocument, in_wizard: bool) -> QWidget:
    assert isinstance(document, OpenStudy)
    if not in_wizard:
        return Workspace(document, window.settings)
    wizard = Wizard(document, window.files.save, window.menus.export_pdf.trigger)
    wizard.finished.connect(lambda: window.show_document(document))
    return wizard
