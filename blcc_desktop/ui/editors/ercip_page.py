"""The page of an ERCIP request."""

from blcc_desktop.engine.contracts.vendor_columns import with_record
from blcc_desktop.engine.versions.originals import with_originals
from blcc_desktop.fields.ercip import detail_fields, request_fields
from blcc_desktop.fields.field import Field
from blcc_desktop.fields.verified import current_figure_fields
from blcc_desktop.model.choices import Request
from blcc_desktop.reports.sections.ercip import missing_note
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.pages import SettingsPage
from blcc_desktop.ui.reporting.changes_dialog import choose_version
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import button, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.form import Form


class ErcipPage(SettingsPage):
    def __init__(self, study: OpenStudy, with_purpose: bool = True) -> None:
        self._missing = BlocksView()
        self._take = button("Take the original figures from a saved version…", self._take_originals, picture="open")
        self._current = Form()
        about = "What 10 USC 2914 asks for beside the ECIP sheet. Nothing here changes a figure."
        sections = [("report", request_fields if with_purpose else detail_fields)]
        super().__init__(study, "ERCIP request", about, sections, row(self._take, None), self._current, self._missing)
        self._current.edited.connect(self._choose_current_figures)

    def refresh(self) -> None:
        super().refresh()
        project = self.study.project
        self._take.setVisible(project.request is not Request.NONE)
        groups = current_figure_fields(project)
        self._current.setVisible(bool(groups))
        if groups:
            self._current.present(groups, project.alternatives[0].savings)
        self._missing.set_blocks(missing_note(project))

    def _choose_current_figures(self, field: Field) -> None:
        """Save the user's choice of whether the request takes its current figures from the verified savings."""
        project = self.study.project
        changed = with_record(project, project.alternatives[0].id, **self._current.changes(field))
        self.study.edit("Choose the current figures", changed)

    def _take_originals(self) -> None:
        self.settle()
        with dialogs.telling_errors(self, "The original figures were not taken."):
            if chosen := choose_version(self, "Choose the version that was first submitted"):
                self.study.edit("Take original figures", with_originals(self.study.project, *chosen))
