"""Splitting a cost with amounts listed by year into plain costs, each with a multiplier for every year."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from blcc_desktop.engine.curves import Curves, Growth
from blcc_desktop.engine.timeline import Floats, Timeline
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.kinds import Term, UtilityCost, YearlyCost, terms_of
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, NO_ESCALATION, Afterward, ByYear


class Part(NamedTuple):
    cost: YearlyCost
    """A copy of the cost with every charge but `term` set to zero, and with no lists by year."""
    term: Term
    weights: Floats


def year_factors(given: ByYear | None, count: int) -> Floats:
    """A list's value in each of `count` years, as a multiple of `given.first`. All ones if there is no list."""
    if given is None:
        return np.ones(count)
    later = 0.0 if given.afterward is Afterward.STOP else given.values[-1]
    values: Floats = np.array([*given.values, *[later] * count][:count])
    return values / (given.first or 1.0)


def mean_energy_cost(energy: Energy, years: int) -> float:
    """Dollars a year for use and demand, with each list at its mean over this many years."""
    means = {given.field: given.first * float(year_factors(given, years).mean()) for given in energy.by_year}
    level = energy.replace(**means)
    return (level.use_cost + level.demand_cost) / (energy.interval.in_years or 1)


def unlisted_part(cost: YearlyCost) -> YearlyCost:
    """A copy of the cost without its lists by year, and with the charges that had such a list set to zero."""
    listed = {term.size: 0.0 for term in terms_of(cost) if any(map(cost.years_of, term.fields))}
    return cost.replace(by_year=(), **listed)


def listed_until(cost: YearlyCost, term: Term, timeline: Timeline) -> float:
    """The time up to which the term's dollars are listed by year, and so do not escalate. 0 if none are listed."""
    dollars = next((given for given in cost.by_year if given.field in term.fields and given.dollars), None)
    if dollars is None:
        return 0.0
    times = timeline.intervals(cost.start, cost.duration, cost.interval).times
    count = len(dollars.values)
    return float(times[count - 1]) if dollars.afterward is Afterward.ESCALATE and count < len(times) else timeline.close


def _own_growth(cost: YearlyCost, term: Term, curves: Curves) -> Growth:
    return curves.energy_growth(cost) if isinstance(cost, Energy) else curves.growth(getattr(cost, term.escalation))


def with_later_prices(cost: UtilityCost, years: int, curves: Curves, inflation_factor: float) -> UtilityCost:
    """The cost with the first `years` dropped from each list of dollars by year. `inflation_factor` is one year's."""
    times = curves.timeline.intervals(cost.start, None, cost.interval).times
    lists = {given.field: given for given in cost.by_year}
    changes = {}
    for term in terms_of(cost):
        for given in (lists[name] for name in term.fields if name in lists and lists[name].dollars):
            count = len(given.values)
            first = given.first * float(year_factors(given, years + 1)[years])
            if given.afterward is Afterward.ESCALATE and count <= years < len(times):
                last, then = _own_growth(cost, term, curves).index(times[[count - 1, years]]).tolist()
                first *= then / last * (inflation_factor ** (years + 1 - count) if given.is_current else 1)
            lists[given.field] = later = given.replace(values=(first, *given.values[years + 1 :]))
            changes[given.field] = later.first
    return cost.replace(by_year=tuple(lists.values()), **changes)


def listed_parts(cost: YearlyCost, timeline: Timeline, curves: Curves) -> Iterator[Part]:
    """A `Part` for each cost term with values listed by year, and another for any escalating years after the list."""
    intervals = timeline.intervals(cost.start, cost.duration, cost.interval)
    for term in terms_of(cost):
        lists = list(filter(None, map(cost.years_of, term.fields)))
        if not lists:
            continue
        alone = cost.replace(by_year=(), **{other.size: 0.0 for other in terms_of(cost) if other != term})
        weights = np.prod([year_factors(given, len(intervals.times)) for given in lists], axis=0)
        dollars = next((given for given in lists if given.dollars), None)
        if dollars is None:
            yield Part(alone, term, weights)
            continue
        count = len(dollars.values)
        if dollars.field == term.size and timeline.rules.prorates_part_years:
            # A payment listed for a part-year is what is paid in it.
            weights[:count] /= intervals.shares[:count]
        escalation = FIXED_IN_CURRENT_DOLLARS if dollars.is_current else NO_ESCALATION
        if dollars.afterward is Afterward.ESCALATE and count < len(weights):
            own = _own_growth(cost, term, curves)
            last = intervals.times[count - 1 : count]
            is_later = np.arange(len(weights)) >= count
            # Its own price change runs on from the last year given, not from the base date.
            later = np.where(is_later, weights, 0.0) * curves.growth(escalation).index(last) / own.index(last)
            yield Part(alone, term, later)
            weights = np.where(is_later, 0.0, weights)
        yield Part(alone.replace(**{term.escalation: escalation}), term, weights)
