"""Choosing another saved version of the open study."""

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import Results
from blcc_desktop.files import FileError
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.findings import StudyError
from blcc_desktop.ui.widgets import dialogs

_STUDIES = "Studies, BLCC files and E3 requests (*.lcca *.blcc *.xml *.json)"


def choose_version(parent: QWidget, title: str) -> tuple[Results, str] | None:
    """Ask for a saved study, and give its results and its file's name. None means that the user cancelled."""
    if not (path := dialogs.choose_to_open(parent, title, _STUDIES)):
        return None
    try:
        return calculate(open_project(path)), path.name
    except StudyError as error:
        raise FileError(path, str(error)) from None
