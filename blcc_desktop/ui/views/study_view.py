"""What the wizard and the workspace have in common."""

from pathlib import Path

from PySide6.QtWidgets import QMenu

from blcc_desktop.ui.documents.host import DocumentView
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.commands import Commands
from blcc_desktop.ui.reporting import study_exports
from blcc_desktop.ui.widgets.tab_order import order_tabs


class StudyView(DocumentView):
    commands: Commands
    """The commands of the view's outline, which also fill the Study menu."""

    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self.study = study

    def focusNextPrevChild(self, forward: bool) -> bool:
        order_tabs(self)
        return super().focusNextPrevChild(forward)

    def fill_study_menu(self, menu: QMenu) -> None:
        self.commands.fill_menu(menu)

    def report(self, export_pdf: bool = False, then_print: bool = False) -> Path | None:
        return study_exports.report(self.window(), self.study, export_pdf, then_print)
