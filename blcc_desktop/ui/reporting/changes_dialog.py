"""Choosing a saved version of the open study, and what changed since it, to read, print or export."""

from functools import partial

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.versions.changes import changes_between, check_comparable
from blcc_desktop.files import FileError
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.findings import StudyError
from blcc_desktop.progress import Progress
from blcc_desktop.reports.document import Document
from blcc_desktop.reports.sections.summary import leading
from blcc_desktop.reports.versions import changes_report
from blcc_desktop.ui.reporting.report_dialog import PreviewDialog, show_preview
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, Label, column, panel

Version = tuple[Results, str]
"""A version's results, and the name to show for it."""
_STUDIES = "Studies, BLCC files and E3 requests (*.lcca *.blcc *.xml *.json)"


def choose_version(parent: QWidget, title: str) -> Version | None:
    """Ask for a saved study, and give its results and its file's name. None means that the user cancelled."""
    if not (path := dialogs.choose_to_open(parent, title, _STUDIES)):
        return None
    try:
        return calculate(open_project(path)), path.name
    except StudyError as error:
        raise FileError(path, str(error)) from None


def show_changes(parent: QWidget, earlier: Version, later: Version) -> None:
    show_preview(parent, "What changed", _file_name(later[0]), partial(_report, earlier, later, None))


def _file_name(later: Results) -> str:
    return f"{later.project.title[:55]} - What changed"


def _report(earlier: Version, later: Version, alternative: int | None, progress: Progress) -> Document:
    return changes_report(changes_between(earlier[0], later[0], alternative), earlier[1], later[1])


class ChangesDialog(PreviewDialog):
    def __init__(self, parent: QWidget, saved: Version, current: Version) -> None:
        check_comparable(saved[0].project, current[0].project)
        self._versions = (saved, current)
        self.earlier, self.alternative = ComboBox("Earlier version"), ComboBox("Net savings of")
        self.earlier.offer([(0, "The saved file"), (1, "The open study")], 0)
        self._choice = panel(column(Label("Net savings of", "strong"), self.alternative))
        super().__init__(parent, "What changed", None, [Label("Earlier version", "strong"), self.earlier, self._choice])
        self.earlier.activated.connect(self._offer_alternatives)
        self.alternative.activated.connect(self._refresh)
        self._offer_alternatives()

    def _offer_alternatives(self) -> None:
        later = self._versions[1 - self.earlier.value][0]
        best = leading(later)
        rivals = [(each.alternative.id, each.alternative.name) for each in later.judged]
        self.alternative.offer(rivals or [(None, "")], best.alternative.id if best else None)
        self._choice.setVisible(len(rivals) > 1)
        self._refresh()

    def _refresh(self) -> None:
        earlier, later = self._versions[self.earlier.value], self._versions[1 - self.earlier.value]
        self.preview(_file_name(later[0]), partial(_report, earlier, later, self.alternative.value))
