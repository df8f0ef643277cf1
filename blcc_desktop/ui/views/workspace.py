"""The workspace: outline, editor and live results side by side."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from blcc_desktop.model.findings import Place
from blcc_desktop.model.options.carbon import Carbon
from blcc_desktop.model.project import Project
from blcc_desktop.ui.data.study_notice import AgeNotice
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors import pages
from blcc_desktop.ui.editors.commands import Spot
from blcc_desktop.ui.editors.ercip_page import ErcipPage
from blcc_desktop.ui.editors.grid.page import GridPage
from blcc_desktop.ui.editors.item_pages import PageStack
from blcc_desktop.ui.editors.outages_page import OutagesPage
from blcc_desktop.ui.editors.outline import Outline, PageLine
from blcc_desktop.ui.editors.verified_page import VerifiedPage
from blcc_desktop.ui.results.checklist import ChecklistPage
from blcc_desktop.ui.results.live_panel import LivePanel
from blcc_desktop.ui.results.tabs import ResultsPage
from blcc_desktop.ui.risk.page import RiskPage
from blcc_desktop.ui.settings import Settings
from blcc_desktop.ui.views.study_view import StudyView
from blcc_desktop.ui.widgets.basics import Grow, action, column, panel


def _may_be_verified(project: Project) -> bool:
    rules = project.rules
    return rules.is_financed or rules.entered_as_savings or any(each.savings.verified for each in project.alternatives)


_ABOVE_ALTERNATIVES = (
    PageLine("results", "Results", "results", ResultsPage),
    PageLine("checklist", "Checklist", "check", ChecklistPage),
    PageLine("risk", "Sensitivity and risk", "risk", RiskPage),
    PageLine("project", "Project and site", "project", pages.ProjectPage),
    PageLine("dates", "Dates and rates", "dates", pages.DatesPage),
    PageLine("grid", "All costs", "grid", GridPage),
)
_BELOW_ALTERNATIVES = (
    PageLine("request", "ERCIP request", "shield", ErcipPage),
    PageLine("outages", "Outages", "energy", OutagesPage, lambda project: project.uses_outages),
    PageLine("verified", "Verified savings", "check", VerifiedPage, _may_be_verified),
    PageLine("carbon", "Carbon", "leaf", pages.carbon_page, lambda project: project.carbon != Carbon()),
    PageLine("tax", "Income tax", "percent", pages.TaxPage, lambda project: project.tax.rate),
    PageLine("report", "Report details", "report", pages.report_page),
)
_WITH_FIELDS = ("project", "dates", "request", "outages", "carbon")
_WIDE_PAGES = ("grid", "risk", "verified")
_ROOM_FOR_ALL = 1600


class Workspace(StudyView):
    def __init__(self, study: OpenStudy, settings: Settings) -> None:
        super().__init__(study)
        self._settings = settings
        has_request = study.project.rules.entered_as_savings
        below = [line for line in _BELOW_ALTERNATIVES if line.key != "request" or has_request]
        self.outline = Outline(study, _ABOVE_ALTERNATIVES, below)
        self.commands = self.outline.commands
        self.stack, self.live = PageStack(study, self.commands, [*_ABOVE_ALTERNATIVES, *below]), LivePanel(study)
        self.splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        self._age_notice = AgeNotice(study)
        middle = column(self._age_notice, Grow(self.stack), gap=0)
        for pane in (self.outline, panel(middle), self.live):
            self.splitter.addWidget(pane)
        self.splitter.setStretchFactor(1, 1)
        self.splitter.splitterMoved.connect(self._remember_panes)
        self.setLayout(column(self.splitter))
        self.addAction(action(self, "Next pane", self._next_pane, "F6"))
        self.outline.chosen.connect(self._show)
        study.go_to.connect(self.go_to)
        self.open_page("results")

    def take_focus(self) -> None:
        self.outline.setFocus()

    def settle(self) -> None:
        self.stack.page.settle()

    def open_page(self, key: str) -> None:
        self.outline.choose(Spot(key))

    def go_to(self, place: Place) -> None:
        if place.item is None and self.outline.lists(place.field) and place.field not in _WITH_FIELDS:
            self.open_page(place.field)
        elif place.item is None:
            candidates = ((key, self.stack.page_for(key)) for key in _WITH_FIELDS if self.outline.lists(key))
            found = (key for key, each in candidates if isinstance(each, pages.SettingsPage) and each.has(place.field))
            self.open_page(next(found, "project"))
        elif spot := self.outline.spot_of(place.item):
            self.outline.choose(spot)
        self.stack.page.focus(place.field)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_panes()

    def _show(self, spot: Spot, start_typing: bool) -> None:
        self.stack.show_spot(spot)
        self._age_notice.set_wanted(spot.page == "results")
        self._fit_panes()
        if start_typing:
            self.stack.page.focus()

    def _fit_panes(self) -> None:
        key, width = self.outline.spot.page, self.width()
        self.live.setVisible(key != "results" and (key not in _WIDE_PAGES or width >= _ROOM_FOR_ALL))
        left, right = self._settings.panes or (260, 310)
        left = min(left, width * 22 // 100)
        right = min(right, width * 30 // 100) if self.live.isVisibleTo(self) else 0
        self.splitter.setSizes([left, width - left - right, right])

    def _remember_panes(self) -> None:
        left, _, right = self.splitter.sizes()
        self._settings.panes = [left, right or (self._settings.panes or [310])[-1]]

    def _next_pane(self) -> None:
        focused = QApplication.focusWidget()
        if focused and self.outline.isAncestorOf(focused):
            self.stack.page.focus()
            return
        stops = [
            w for w in self.live.findChildren(QWidget) if w.isVisible() and w.focusPolicy() & Qt.FocusPolicy.TabFocus
        ]
        (stops[0] if stops and focused and self.stack.isAncestorOf(focused) else self.outline).setFocus()
