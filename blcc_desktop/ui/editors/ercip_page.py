"""The page of an ERCIP request."""

from blcc_desktop.engine.versions.originals import with_originals
from blcc_desktop.fields.ercip import detail_fields, request_fields
from blcc_desktop.model.choices import Request
from blcc_desktop.reports.sections.ercip import missing_note
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.pages import SettingsPage
from blcc_desktop.ui.editors.verified_page import CurrentFigures
from blcc_desktop.ui.reporting.other_version import choose_version
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import button, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView


class ErcipPage(SettingsPage):
    def __init__(self, study: OpenStudy, with_purpose: bool = True) -> None:
        self._missing = BlocksView()
        self._take = button("Take the original figures from a saved version…", self._take_originals, picture="open")
        self._current = CurrentFigures(study)
        about = "What 10 USC 2914 asks for beside the ECIP sheet. Nothing here changes a figure."
        sections = [("report", request_fields if with_purpose else detail_fields)]
        super().__init__(study, "ERCIP request", about, sections, row(self._take, None), self._current, self._missing)

    def refresh(self) -> None:
        super().refresh()
        self._take.setVisible(self.study.project.request is not Request.NONE)
        self._current.refresh()
        self._missing.set_blocks(missing_note(self.study.project))

    def _take_originals(self) -> None:
        self.settle()
        with dialogs.telling_errors(self, "The original figures were not taken."):
            if chosen := choose_version(self, "Choose the version that was first submitted"):
                self.study.edit("Take original figures", with_originals(self.study.project, *chosen))
