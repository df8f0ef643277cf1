"""The wizard for a new study. It is the workspace's editors, a step at a time."""

from collections.abc import Callable
from functools import partial
from itertools import zip_longest

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedWidget

from blcc_desktop.fields.field import Field
from blcc_desktop.model.choices import Request
from blcc_desktop.model.costs import Investment
from blcc_desktop.model.edits.backups import change_outage
from blcc_desktop.model.findings import Place, Severity
from blcc_desktop.model.project import Project
from blcc_desktop.reports.sections.checklist import tally
from blcc_desktop.reports.sections.summary import verdict
from blcc_desktop.ui.data.study_notice import StudyNotice
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors import pages
from blcc_desktop.ui.editors.commands import Spot
from blcc_desktop.ui.editors.ercip_page import ErcipPage
from blcc_desktop.ui.editors.grid.page import GridPage
from blcc_desktop.ui.editors.item_pages import CostPage, PageStack
from blcc_desktop.ui.editors.outages_page import OutagesPage
from blcc_desktop.ui.editors.outline import Outline, PageLine
from blcc_desktop.ui.results.live_panel import LivePanel
from blcc_desktop.ui.results.tabs import ResultsPage
from blcc_desktop.ui.theme import GAP, SMALL, icon
from blcc_desktop.ui.views.study_view import StudyView
from blcc_desktop.ui.widgets.basics import Grow, Label, action, button, column, panel, row
from blcc_desktop.ui.widgets.help import FieldGuide

_OPTIONAL_STEPS: dict[str, tuple[Callable[[Project], bool], Callable[[OpenStudy], pages.Page]]] = {
    "Outages": (lambda project: project.uses_outages, OutagesPage),
    "Request": (lambda project: project.request is not Request.NONE, partial(ErcipPage, with_purpose=False)),
}
"""The steps added before Results while a study needs them, as title: (test of need, maker of the page)."""


class _CostsStep(pages.Page):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__(study)
        lines = [PageLine("grid", "All costs", "grid", GridPage)]
        self.outline = Outline(study, lines)
        self.stack = PageStack(study, self.outline.commands, lines)
        self.outline.setFixedWidth(236)
        self.outline.chosen.connect(self._show)
        self.setLayout(row(self.outline, self.stack, gap=0))
        self._show(self.outline.spot, False)

    def _show(self, spot: Spot, start_typing: bool) -> None:
        self.stack.show_spot(spot)
        if start_typing:
            self.focus()

    def focus(self, field: str = "") -> None:
        self.stack.page.focus(field)

    def settle(self) -> Field | None:
        return self.stack.page.settle()

    def refresh(self) -> None:
        """Do nothing, since the parts of this step refresh themselves."""


class Wizard(StudyView):
    finished = Signal()

    def __init__(self, study: OpenStudy, save: Callable[[], object], export_pdf: Callable[[], object]) -> None:
        super().__init__(study)
        project = study.project
        self._costs = _CostsStep(study)
        self.commands = self._costs.outline.commands
        self._steps: dict[str, pages.Page] = {
            "Project and site": pages.ProjectPage(study, with_header=True),
            "Dates and rates": pages.DatesPage(study, follows_base_date=True),
        }
        for cost in project.costs:
            if isinstance(cost, Investment):
                self._steps["Investment"] = CostPage(study, Spot("", project.base.id, cost.id), self.commands)
        self._steps["Savings" if project.rules.entered_as_savings else "Alternatives and costs"] = self._costs
        self._steps["Results"] = ResultsPage(study)

        self.stack = QStackedWidget()
        for step in self._steps.values():
            self.stack.addWidget(step)
        most_steps = len(self._steps) + len(_OPTIONAL_STEPS)
        self._step_buttons = [button("", partial(self.go, number), "step") for number in range(most_steps)]
        for each in self._step_buttons:
            each.setCheckable(True)
        self._module = Label(project.module.label, "strong", wrap=False)
        steps = panel(row(*self._step_buttons, None, self._module, margin=SMALL + 2, gap=SMALL), "steps")
        self._status = Label(role="muted")
        self._back = button("&Back", lambda: self.go(self.stack.currentIndex() - 1))
        self._next = button("&Next", lambda: self.go(self.stack.currentIndex() + 1), "primary")
        self._final_buttons = [
            button("&Save…", save, picture="save"),
            button("E&xport PDF…", export_pdf, picture="export"),
            button("F&inish", self.finished.emit, "primary"),
        ]
        self._final_buttons[-1].setToolTip("Carry on in the workspace")
        bar = row(Grow(self._status), self._back, self._next, *self._final_buttons, margin=GAP)
        self._side = LivePanel(study, below=FieldGuide())
        self._side.setFixedWidth(320)
        self._notice = StudyNotice(study)
        self.setLayout(column(steps, self._notice, row(self.stack, self._side, gap=0), panel(bar, "footer"), gap=0))
        study.go_to.connect(self.go_to)
        self.commands.choose.connect(self._show_costs_step)
        self._costs.outline.chosen.connect(self._fit)
        study.calculated.connect(self._show_status)
        study.changed.connect(self._follow_optional_steps)
        self.commands.page_adders = [action(self, "Outages", self._add_outages, picture="energy")]
        self._show(0)
        self._follow_optional_steps()

    @property
    def step(self) -> pages.Page:
        return list(self._steps.values())[self.stack.currentIndex()]

    def take_focus(self) -> None:
        self.step.focus()

    def settle(self) -> None:
        self.step.settle()

    def go(self, number: int) -> None:
        """Go to a step, counted from 0, unless a field of the current one holds something unusable."""
        if unusable := self.step.settle():
            self._show(self.stack.currentIndex())
            self.step.focus(unusable.name)
        else:
            self._show(number)

    def go_to(self, place: Place) -> None:
        steps = list(self._steps.values())
        if place.item is None:
            found = (
                k for k, step in enumerate(steps) if isinstance(step, pages.SettingsPage) and step.has(place.field)
            )
            self._show(next(found, 0))
        elif spot := self._costs.outline.spot_of(place.item):
            self._show(steps.index(self._costs))
            self._costs.outline.choose(spot)
        self.step.focus(place.field)

    def _follow_optional_steps(self) -> None:
        for title, (is_needed, make) in _OPTIONAL_STEPS.items():
            if is_needed(self.study.project) == (title in self._steps):
                continue
            if title in self._steps:
                page = self._steps.pop(title)
                self.stack.removeWidget(page)
                page.deleteLater()
            else:
                self._steps[title] = make(self.study)
                for later in (*_OPTIONAL_STEPS, "Results"):
                    if later in self._steps:
                        self._steps[later] = self._steps.pop(later)
                self.stack.insertWidget(list(self._steps).index(title), self._steps[title])
            self._mark_step(self.stack.currentIndex())

    def _add_outages(self) -> None:
        if not self.study.project.uses_outages:
            self.study.edit("Add outages", change_outage(self.study.project, 0))
        self.go(list(self._steps).index("Outages"))

    def _show_costs_step(self) -> None:
        if self.step is not self._costs:
            self._show(self.stack.indexOf(self._costs))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        is_wide = self.width() > 1100
        self._module.setVisible(is_wide)
        is_grid = self.step is self._costs and bool(self._costs.outline.spot.page)
        self._side.setVisible(is_wide and not is_grid and not isinstance(self.step, ResultsPage))

    def _show(self, number: int) -> None:
        self.stack.setCurrentIndex(number)
        self._mark_step(number)
        self.step.focus()

    def _mark_step(self, number: int) -> None:
        is_last = number == len(self._steps) - 1
        for k, (each, title) in enumerate(zip_longest(self._step_buttons, self._steps)):
            each.setVisible(title is not None)
            each.setText(f"{k + 1}.  {title}")
            each.setChecked(k == number)
            is_done = k < number and self.study.results is not None
            each.setIcon(icon("check", "good") if is_done else icon("more", "accent" if k == number else "edge"))
        self._notice.setVisible(self.step is self._costs)
        self._back.setEnabled(number > 0)
        self._next.setVisible(not is_last)
        for each in self._final_buttons:
            each.setVisible(is_last)
        self._show_status()
        self._fit()

    def _show_status(self) -> None:
        results = self.study.results
        words = f"Step {self.stack.currentIndex() + 1} of {len(self._steps)}"
        if results is None:
            words += ".  " + next(f.message for f in self.study.findings if f.severity is Severity.ERROR)
        elif results.has_amounts and self._next.isVisibleTo(self):
            words += f".  So far: {verdict(results).title}."
        elif results.has_amounts and results.checks:
            words += f".  {tally(results)} Choose Finish, then Checklist, to go through them."
        self._status.setText(words[:200])
