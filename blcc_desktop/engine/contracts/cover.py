"""Guaranteed savings against the payments in each year (42 USC 8287(a)(2)(B); see also 10 CFR 436.36(b))."""

from dataclasses import dataclass, replace

import numpy as np

from blcc_desktop.engine.ledger import Mask
from blcc_desktop.engine.measures import CONTRACT, OPERATING, Comparison, Outcome
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.costs import Financing, OneOff
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.text.wording import numbered_years


@dataclass(frozen=True)
class Cover:
    """An alternative's added payments and its savings in each cash-flow year, in the study's dollars."""

    payments: Floats
    """All added contract costs."""
    estimated: Floats
    """Operating savings."""
    share: float
    """The fraction of estimated savings that is guaranteed, 0 to 1."""

    @property
    def guaranteed(self) -> Floats:
        return self.share * self.estimated

    @property
    def short(self) -> Mask:
        return (self.payments > 0) & (self.guaranteed < self.payments - HALF_A_CENT)


def short_year_words(results: Results, found: Cover) -> str:
    """When the savings fall short, as in `construction and year 9`. Empty if they never do."""
    years = [period.service_year for period, is_short in zip(results.periods, found.short, strict=True) if is_short]
    parts = ["construction"] if 0 in years else []
    if serving := [year for year in years if year]:
        parts.append(numbered_years(serving))
    return " and ".join(parts)


def financings_of(results: Results, outcome: Outcome) -> list[Financing]:
    """An alternative's financings that have anything to pay."""
    project = results.project
    costs = (cost for each in project.alternatives if each.id == outcome.id for cost in project.costs_of(each))
    return [cost for cost in costs if isinstance(cost, Financing) and (cost.amount or cost.services)]


def added_financings(results: Results, comparison: Comparison) -> list[Financing]:
    shared = financings_of(results, comparison.base)
    return [each for each in financings_of(results, comparison.alternative) if each not in shared]


def cover(results: Results, comparison: Comparison) -> Cover:
    """Payments against savings. All savings count if there is no financing, and of several the lowest guarantee."""
    share = min((each.guarantee for each in added_financings(results, comparison)), default=1.0)
    return Cover(-comparison.savings(False, CONTRACT), comparison.savings(False, OPERATING), share)


def doubtful_savings(results: Results, comparison: Comparison, found: Cover) -> list[OneOff]:
    """One-off savings on the day that construction ends, if the test is passed then only with them.

    Nothing can be dated earlier, so they may be savings during construction, which are no part of year 1's.
    """
    project, ledger = results.project, results.ledger
    if not project.construction:
        return []
    avoided = set(ledger.item[comparison.signs(ledger) > 0].tolist())
    items = {
        item: cost
        for item, cost in enumerate(project.costs)
        if isinstance(cost, OneOff) and item in avoided and cost.amount > 0 and not (cost.start or cost.repeat)
    }
    if not items:
        return []
    once = ledger.by_period(np.flatnonzero(np.isin(ledger.item, list(items))), len(results.periods))
    is_needed = replace(found, estimated=found.estimated - once).short & ~found.short
    return list(items.values()) if is_needed.any() else []
