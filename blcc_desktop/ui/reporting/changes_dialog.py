"""What changed between the open study and a saved version, to read, print or export."""

from functools import partial

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.results import Results
from blcc_desktop.engine.versions.changes import changes_between, check_comparable
from blcc_desktop.progress import Progress
from blcc_desktop.reports.document import Document
from blcc_desktop.reports.sections.summary import leading
from blcc_desktop.reports.versions import changes_report
from blcc_desktop.ui.reporting.report_dialog import PreviewDialog, show_preview
from blcc_desktop.ui.widgets.basics import ComboBox, Label, column, panel

Version = tuple[Results, str]
"""A version's results, and the name to show for it."""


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
