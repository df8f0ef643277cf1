"""The results page. Each tab shows the same blocks as the reports do."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.results import Results
from blcc_desktop.reports.contract.section import contract_tab
from blcc_desktop.reports.document import Block, Heading, Paragraph
from blcc_desktop.reports.kinds import applies
from blcc_desktop.reports.sections import (
    backup_power,
    benefits,
    breakdown,
    cash_flows,
    charts,
    comparative,
    ecip,
    quantities,
    summary,
)
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.pages import Page
from blcc_desktop.ui.reporting.working import traceable
from blcc_desktop.ui.results.live_panel import BLOCKED
from blcc_desktop.ui.results.review_list import ReviewList
from blcc_desktop.ui.theme import LARGE
from blcc_desktop.ui.widgets.basics import ComboBox, Grow, Label, Part, column, page, panel, row, tab_widget

_NO_QUANTITIES = Paragraph.muted("No energy or water has been entered.")
_TRACE_HINT = Paragraph.muted("Double-click any figure in a table to see its working.")


class _Tab(Page):
    def __init__(self, study: OpenStudy, blocks: Callable[[Results], Sequence[Block]], *above: Part) -> None:
        super().__init__(study)
        self._blocks, self.view = blocks, traceable(study)
        self.setLayout(column(page(*above, self.view)))

    def refresh(self) -> None:
        results = self.study.results
        self.view.set_blocks(self._blocks(results) if results else [BLOCKED])


class _PairTab(_Tab):
    """Shows one alternative against another, both of the user's choosing."""

    def __init__(
        self,
        study: OpenStudy,
        blocks: Callable[[Results, Comparison], Sequence[Block]],
        alone: Callable[[Results, int], Sequence[Block]] | None = None,
        *options: QCheckBox,
    ) -> None:
        """`blocks` gives the content for a comparison. `alone`, if given, gives it for one alternative, by its id."""
        self._pair_blocks, self._alone = blocks, alone
        self._alternative, self._against = ComboBox("Alternative"), ComboBox("Compared with")
        self._is_chosen = False
        self._choices = panel(row(Grow(self._alternative), Label("against", wrap=False), Grow(self._against)))
        bar = row(Grow(self._choices, 2), *options, None, gap=LARGE)
        super().__init__(study, self._chosen_blocks, bar)
        for box in (self._alternative, self._against):
            box.activated.connect(self._choose)
        for option in options:
            option.toggled.connect(self.refresher.request)

    def _choose(self) -> None:
        self._is_chosen = True
        self.refresh()

    def _chosen_blocks(self, results: Results) -> Sequence[Block]:
        best = summary.leading(results)
        options = [(outcome.id, outcome.name) for outcome in results.outcomes]
        wanted = self._alternative.value if self._is_chosen else best and best.alternative.id
        self._alternative.offer(options, wanted)
        rivals = [(o.id, o.name) for o in results.rivals if o.id != self._alternative.value]
        nothing: list[tuple[int | None, str]] = [(None, "Nothing: show its own costs")] if self._alone else []
        self._against.offer([*rivals, *nothing], self._against.value if self._is_chosen else results.base.id)
        self._choices.setVisible(not results.ecip and len(options) > 1)
        if self._against.value is None:
            return self._alone(results, self._alternative.value) if self._alone else [comparative.NO_RIVAL]
        against, alternative = results.outcome(self._against.value), results.outcome(self._alternative.value)
        return self._pair_blocks(results, results.compare(against, alternative))


def _breakdown(results: Results) -> list[Block]:
    blocks: list[Block] = [charts.cost_breakdown(results), *breakdown.by_category(results), _TRACE_HINT]
    for outcome in results.outcomes[: charts.MOST_BARS]:
        blocks += [Heading(outcome.name, 2), breakdown.by_item(results, outcome)]
    return blocks


def _quantities(results: Results, comparison: Comparison) -> list[Block]:
    yearly = quantities.quantities_by_year(results, comparison.alternative, comparison.base)
    return [*quantities.quantities_saved(results, comparison), *yearly] or [_NO_QUANTITIES]


def _own_quantities(results: Results, id_: int) -> list[Block]:
    outcome = results.outcome(id_)
    yearly = quantities.quantities_by_year(results, outcome, None)
    return [*quantities.quantities_of(results, outcome), *yearly] or [_NO_QUANTITIES]


def _cash_flow_tab(study: OpenStudy) -> _PairTab:
    discounted = QCheckBox("&Discounted")
    return _PairTab(
        study,
        lambda results, pair: cash_flows.flows_of(results, pair.alternative, pair.base, discounted.isChecked()),
        lambda results, id_: cash_flows.flows_of(results, results.outcome(id_), None, discounted.isChecked()),
        discounted,
    )


class ResultsPage(Page):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__(study)
        rules = study.project.rules
        self._opening = traceable(study)
        verdict = _Tab(study, self._after_verdict, self._opening, ReviewList(study))
        study.priced.connect(verdict.refresher.request)
        tabs: dict[str, QWidget] = {"Verdict": verdict}
        if rules.entered_as_savings:
            tabs["ECIP sheet"] = _Tab(study, lambda r: [*ecip.ecip_lines(r, r.sheet(r.comparisons[0])), _TRACE_HINT])
        else:
            tabs["Ranking"] = _Tab(study, summary.ranking)
            tabs["Compare"] = _PairTab(study, comparative.pair)
        tabs["Breakdown"] = _Tab(study, _breakdown)
        tabs["Cash flows"] = _cash_flow_tab(study)
        tabs["Energy and water"] = _PairTab(study, _quantities, _own_quantities)
        if rules.is_financed:
            tabs["Contract"] = _Tab(study, contract_tab)
        tabs["Outages"] = _Tab(study, backup_power.outage_section)
        tabs["Benefits"] = _Tab(study, benefits.benefits_section)
        self.tabs = tab_widget("Results", tabs)
        self.setLayout(column(panel(column(self.tabs), "page")))

    def _after_verdict(self, results: Results) -> list[Block]:
        """Show the summary's headline above the review list, and give the blocks that go below it."""
        blocks = summary.summary(results)
        self._opening.set_blocks(blocks[:2])
        return blocks[2:]

    def refresh(self) -> None:
        self._opening.setVisible(self.study.results is not None)
        self.tabs.setTabVisible(self.tabs.count() - 2, applies("outages", self.study.project))
        self.tabs.setTabVisible(self.tabs.count() - 1, applies("benefits", self.study.project))

    def focus(self, field: str = "") -> None:
        self.tabs.setFocus()
