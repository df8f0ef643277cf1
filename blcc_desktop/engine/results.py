"""The one record of a calculation, which feeds the screen, the reports and the JSON."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blcc_desktop.engine.discounting import Rates, annuity_factor, study_rates
from blcc_desktop.engine.ecip import EcipSheet, ecip_sheet
from blcc_desktop.engine.ledger import Ledger, build_ledger
from blcc_desktop.engine.measures import Comparison, Outcome, Payback, Ratios, payback, ratios, tally
from blcc_desktop.engine.outage_frequency import avoided_losses
from blcc_desktop.engine.payback import Accrual, Recovery, RunningSavings, recovered
from blcc_desktop.engine.streams import Streams, streams_of
from blcc_desktop.engine.timeline import Floats, Period, Timeline
from blcc_desktop.model.choices import Category
from blcc_desktop.model.costs import Cost, Financing
from blcc_desktop.model.findings import Finding, Severity, StudyError, blocker
from blcc_desktop.model.project import Project

_FINANCED = "A financed project has no SIR, AIRR or payback, because contract payments replace the investment."
WITH_BALANCE_OWED = "Residual value and balance owed"
_NO_PROJECT = -1
_LARGEST_SUM = 1e100


@dataclass(frozen=True, eq=False)
class Results:
    project: Project
    streams: Streams
    rates: Rates
    items: tuple[Cost, ...]
    """The study's costs, and after them the outage losses that its alternatives avoid."""
    ledger: Ledger
    """The dated amounts of all costs. The ledger's items are positions in `items`."""
    outcomes: tuple[Outcome, ...]
    """What each alternative costs, in the project's order."""
    all_findings: tuple[Finding, ...] = ()
    """Everything that the review found, in the order of its rules."""

    def reviewed(self, findings: tuple[Finding, ...]) -> "Results":
        """A copy of these results with `findings`. Unlike `dataclasses.replace`, it keeps cached properties."""
        results = copy(self)
        vars(results).update(all_findings=findings)
        return results

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The review list: warnings that change the winner, then the other warnings, then notes."""
        listed = (each for each in self.all_findings if each.severity is not Severity.UNLISTED)
        return tuple(sorted(listed, key=lambda each: (each.severity, not each.changes_winner)))

    @property
    def checks(self) -> tuple[Finding, ...]:
        """The checklist: the findings that cite a rule."""
        return tuple(each for each in self.all_findings if each.citation)

    @property
    def timeline(self) -> Timeline:
        return self.streams.timeline

    @property
    def periods(self) -> tuple[Period, ...]:
        return self.timeline.periods

    def outcome(self, id_: int) -> Outcome:
        return next(outcome for outcome in self.rivals if outcome.id == id_)

    def costs_of(self, id_: int) -> list[Cost]:
        """The costs of the outcome with this id. Doing nothing, which is ECIP's base case, has none."""
        return next((self.project.costs_of(each) for each in self.project.alternatives if each.id == id_), [])

    def present_value_of(self, cost_id: int) -> float | None:
        """The present value of one cost, or None if the study has no such cost."""
        item = next((k for k, cost in enumerate(self.items) if cost.id == cost_id), None)
        return None if item is None else float(self.ledger.present_value[self.ledger.item == item].sum())

    @cached_property
    def base(self) -> Outcome:
        """The base case. In a study entered as savings (ECIP), it is an empty outcome named "No project"."""
        if self.project.rules.entered_as_savings:
            nothing = np.empty(0, dtype=np.intp)
            factor = self.outcomes[0].annuity_factor
            return tally(_NO_PROJECT, "No project", nothing, self.ledger, len(self.periods), factor)
        return self.outcomes[self.project.alternatives.index(self.project.base)]

    @cached_property
    def rivals(self) -> tuple[Outcome, ...]:
        """Every alternative's outcome, followed in an ECIP study by its empty base case, "No project"."""
        return tuple(dict.fromkeys((*self.outcomes, self.base)))

    def is_unfinished(self, outcome: Outcome) -> bool:
        """Whether an alternative has no amounts, and so can't be judged. A base case is never unfinished."""
        return outcome.is_empty and outcome is not self.base

    @cached_property
    def finished(self) -> tuple[Outcome, ...]:
        """The alternatives that can be judged: those with amounts, and the base case if it is an alternative."""
        return tuple(outcome for outcome in self.outcomes if not self.is_unfinished(outcome))

    @cached_property
    def contenders(self) -> tuple[Outcome, ...]:
        """The `rivals` that can be judged: the base case, and every alternative that has amounts."""
        return tuple(outcome for outcome in self.rivals if not self.is_unfinished(outcome))

    def contested(self, costs: Floats) -> Floats:
        """`costs`, by rival and draw, with infinity for unfinished alternatives so that they never win."""
        return np.where([[self.is_unfinished(outcome)] for outcome in self.rivals], np.inf, costs)

    def can_judge(self, comparison: Comparison) -> bool:
        return not (self.is_unfinished(comparison.alternative) or self.is_unfinished(comparison.base))

    @property
    def has_amounts(self) -> bool:
        """Whether the study has any amounts. It has none when a starting point has just been chosen."""
        return bool(len(self.ledger.time))

    @property
    def has_benefits(self) -> bool:
        return any(len(outcome.benefit_rows) for outcome in self.outcomes)

    @cached_property
    def has_balance_owed(self) -> bool:
        """Whether a financing outlasts the study. What it still owes then is set against residual value."""
        items = self.ledger.item[self.ledger.in_categories([Category.RESIDUAL])]
        return any(isinstance(self.project.costs[item], Financing) for item in items.tolist())

    def category_name(self, category: Category) -> str:
        if category is Category.RESIDUAL and self.has_balance_owed:
            return WITH_BALANCE_OWED
        return self.project.rules.category_name(category)

    @cached_property
    def comparisons(self) -> tuple[Comparison, ...]:
        """Each other alternative against the base case."""
        return tuple(self.compare(self.base, other) for other in self.outcomes if other is not self.base)

    @property
    def most_saving(self) -> Comparison | None:
        """The comparison in `judged` with the greatest net savings, even if they are negative, or None."""
        return max(self.judged, key=lambda comparison: comparison.net_savings, default=None)

    @cached_property
    def judged(self) -> tuple[Comparison, ...]:
        """The comparisons in which neither side is unfinished."""
        return tuple(filter(self.can_judge, self.comparisons))

    @cached_property
    def lowest(self) -> Outcome:
        """The alternative that costs least. The base case wins a tie to the cent."""
        return min((self.base, *self.contenders), key=lambda outcome: round(outcome.lcc, 2))

    @property
    def winner(self) -> Outcome | None:
        """The alternative that costs least, unless it has no rival or is lowest only for having no costs."""
        return None if len(self.contenders) < 2 or self.lowest.is_empty else self.lowest

    @cached_property
    def ecip(self) -> EcipSheet | None:
        if not self.project.rules.entered_as_savings:
            return None
        return self.sheet(self.comparisons[0])

    def sheet(self, comparison: Comparison) -> EcipSheet:
        """Any comparison, laid out as the ECIP sheet."""
        return ecip_sheet(self.project.costs, comparison, self.streams, self.ledger)

    def running_savings(self, comparison: Comparison, discounted: bool) -> RunningSavings:
        return Accrual(comparison, self.ledger, self.timeline).running(discounted)

    def _has_payback(self, comparison: Comparison) -> bool:
        return not self.project.rules.is_financed and self.can_judge(comparison)

    def recovery(self, comparison: Comparison, discounted: bool) -> Recovery | None:
        """Payback to the day, where there is one."""
        if not self._has_payback(comparison):
            return None
        return recovered(self.running_savings(comparison, discounted), self.timeline)

    def payback_years(self, comparison: Comparison) -> list[float | None]:
        """The simple and the discounted payback, in years of service."""
        if not self._has_payback(comparison):
            return [None, None]
        accrual = Accrual(comparison, self.ledger, self.timeline)
        found = (recovered(accrual.running(discounted), self.timeline) for discounted in (False, True))
        return [each.years if each else None for each in found]

    def compare(self, base: Outcome, alternative: Outcome) -> Comparison:
        if self.project.rules.is_financed:
            return Comparison(base, alternative, Ratios(why_not=_FINANCED), Payback(), Payback())
        savings, added = base.operating - alternative.operating, alternative.investment - base.investment
        return Comparison(
            base,
            alternative,
            ratios(savings, added, self.rates.discount, self.timeline.end),
            payback(base.by_period() - alternative.by_period(), self.periods),
            payback(base.by_period(True) - alternative.by_period(True), self.periods),
        )


def evaluate(project: Project, streams: Streams | None = None) -> Results:
    """A study's results without findings. The project must have no `review.errors.blocking_errors`."""
    streams = streams or streams_of(project)
    rates = study_rates(project)
    items = (*project.costs, *avoided_losses(project))
    with np.errstate(all="ignore"):
        ledger = build_ledger(items, streams, rates)
        size = np.abs(ledger.amount).sum() + np.abs(ledger.present_value).sum()
        size += rates.discount_factors(np.array([streams.timeline.end]))[0]
    if not size < _LARGEST_SUM:
        message = "The figures grow too large to calculate. Check the discount and escalation rates."
        raise StudyError(blocker("overflow", message))

    factor = annuity_factor(rates.discount, streams.timeline.end)
    position = {cost.id: item for item, cost in enumerate(items)}
    outcomes = []
    for alternative in project.alternatives:
        owned = np.zeros(len(position), dtype=bool)
        owned[[position[id_] for id_ in alternative.costs]] = True
        # An avoided loss has its alternative's id. It does not make one whose costs are missing a contender.
        if alternative.id in position and owned[ledger.item].any():
            owned[position[alternative.id]] = True
        rows = owned[ledger.item].nonzero()[0]
        name = project.name_of(alternative)
        outcomes.append(tally(alternative.id, name, rows, ledger, len(streams.timeline.edges) - 1, factor))
    return Results(project, streams, rates, items, ledger, tuple(outcomes))


@dataclass(frozen=True)
class RankedAlternative:
    outcome: Outcome
    rank: int
    """The alternative's place by life-cycle cost, from 1."""
    step: Comparison | None
    """The comparison with the lowest-cost alternative of those that invest less. Its SIR is the incremental SIR."""


def rank_by_investment(results: Results) -> list[RankedAlternative]:
    """The alternatives by rising investment. The last step that saves money leads to the lowest life-cycle cost."""
    outcomes = results.contenders
    by_cost = sorted(outcomes, key=lambda outcome: round(outcome.lcc, 2))
    ranked = []
    best: Outcome | None = None
    for outcome in sorted(outcomes, key=lambda outcome: (outcome.investment, outcome.lcc)):
        step = results.compare(best, outcome) if best else None
        ranked.append(RankedAlternative(outcome, by_cost.index(outcome) + 1, step))
        if best is None or outcome.lcc < best.lcc:
            best = outcome
    return ranked
