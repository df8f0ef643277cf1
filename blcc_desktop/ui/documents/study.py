"""The open study, with results that follow every edit."""

from collections.abc import Hashable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal

from blcc_desktop.data.updating import with_newest_data
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.pricing import priced
from blcc_desktop.formats import lcca
from blcc_desktop.model import edits
from blcc_desktop.model.findings import Finding, StudyError
from blcc_desktop.model.options.risk import Lever
from blcc_desktop.model.project import Project
from blcc_desktop.model.tied_terms import with_tied_terms
from blcc_desktop.ui.documents.state import OpenDocument
from blcc_desktop.ui.tasks import Task

MOST_COSTS_AT_ONCE = 200
"""The most costs in a study that is recalculated at once. A larger one is done in the background, after a pause."""
_Calculation = tuple[Project, Results | None, tuple[Finding, ...]]


def _with_positive_ids(project: Project) -> Project:
    """The study with any id of 0 replaced by an unused id. Other programs may use 0, but editors take it as none."""
    if all(item.id for items in (project.alternatives, project.costs) for item in items):
        return project
    spare, risk = edits.next_id(project), project.risk

    def moved(lever: Lever) -> Lever:
        return lever.replace(item=spare) if lever.item == 0 else lever

    questions = (
        each.replace(lever=moved(each.lever), alternative=each.alternative or spare, against=each.against or spare)
        for each in risk.break_evens
    )
    scenarios = (
        each.replace(settings=tuple(setting.replace(lever=moved(setting.lever)) for setting in each.settings))
        for each in risk.scenarios
    )
    return project.replace(
        costs=tuple(cost.replace(id=cost.id or spare) for cost in project.costs),
        alternatives=tuple(
            each.replace(id=each.id or spare, costs=tuple(id_ or spare for id_ in each.costs))
            for each in project.alternatives
        ),
        base_case=spare if project.base_case == 0 else project.base_case,
        risk=risk.replace(
            break_evens=tuple(questions),
            scenarios=tuple(scenarios),
            uncertainties=tuple(each.replace(lever=moved(each.lever)) for each in risk.uncertainties),
        ),
    )


def _calculate(project: Project) -> _Calculation:
    try:
        results = calculate(project, with_newest_data)
    except StudyError as error:
        return project, None, error.findings
    return project, results, results.findings


class OpenStudy(OpenDocument):
    calculated = Signal()
    priced = Signal()
    """Signals that the findings' fixes have been priced, which may reorder the findings and change the verdict."""
    go_to = Signal(object)
    """Asks whichever view is showing to jump to a Place."""
    import_prices = Signal()
    """Asks the window to import a price file."""
    get_newest_data = Signal()
    """Asks the window to download NIST's newest prices and rates."""
    suffix = lcca.SUFFIX
    file_kind = "BLCC Desktop study"

    def __init__(self, project: Project, path: Path | None = None, source: Path | None = None) -> None:
        project = _with_positive_ids(project)
        super().__init__(project, path, source)
        self._calculated_for, self.results, self.findings = _calculate(project)
        self._calculating, self._pricing = Task(self), Task(self)
        self._calculating.finished.connect(self._take_calculation)
        self._pricing.finished.connect(self._take_prices)
        self._await_prices()

    @property
    def project(self) -> Project:
        project: Project = self.value
        return project

    @property
    def is_large(self) -> bool:
        return len(self.project.costs) > MOST_COSTS_AT_ONCE

    @property
    def is_calculated(self) -> bool:
        return self._calculated_for is self.project

    def encode(self) -> bytes:
        return lcca.encode(self.project)

    def fresh_results(self) -> Results | None:
        """The results with priced findings, calculated now if `results` is stale. None if the study has errors."""
        if not self.is_calculated:
            self._calculate_now()
        if self.results and self.awaits_prices:
            self._take_prices(priced(self.results))
        return self.results

    def edit(self, label: str, value: Project, run: Hashable = None) -> None:
        """Change the study as one undo step, first redoing the dates and replacements that depend on other inputs."""
        if (value.study, value.construction) != (self.project.study, self.project.construction):
            value = edits.follow_period(value)
        super().edit(label, with_tied_terms(value), run)

    def _become(self, value: Project) -> None:
        self._pricing.cancel()
        super()._become(value)
        self._calculating.cancel()
        if self.is_calculated:
            self._await_prices()
        elif not self.is_large:
            self._calculate_now()
        else:
            project = self.project
            self._calculating.start(lambda _: _calculate(project), pause=200)

    def _calculate_now(self) -> None:
        self._calculating.cancel()
        self._take_calculation(_calculate(self.project))

    def _take_calculation(self, calculation: _Calculation) -> None:
        self._calculated_for, self.results, self.findings = calculation
        self._await_prices()
        self.calculated.emit()

    def _await_prices(self) -> None:
        """Have the findings priced in the background once typing pauses, so that no key waits for them."""
        self.awaits_prices = bool(self.results) and any(each.fix and not each.price for each in self.findings)
        if self.results and self.awaits_prices:
            self._pricing.start(partial(priced, self.results), pause=150)

    def _take_prices(self, results: Results) -> None:
        self._pricing.cancel()
        self.results, self.findings, self.awaits_prices = results, results.findings, False
        self.priced.emit()
