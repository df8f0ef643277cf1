"""Price changes and usage indices in the forms that BLCC 5.3 takes.

Usage indices stand in for what BLCC lacks on a yearly cost: amounts by year, stepped prices, dates and part-years.
"""

from collections.abc import Iterator
from datetime import date

import numpy as np

from blcc_desktop.engine.discounting import real_rate, study_rates
from blcc_desktop.engine.ledger import build_ledger
from blcc_desktop.engine.listed_amounts import listed_parts, unlisted_part
from blcc_desktop.engine.streams import Streams, streams_of
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.costs import Periodic, Water, Yearly
from blcc_desktop.model.kinds import YearlyCost, terms_of
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import NO_ESCALATION, Escalation, RateStep, Usage, UsageStep, equal_runs, in_force
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span, months_and_days


def real_from(escalation: Escalation, base_date: date, inflation: float) -> Escalation:
    """The escalation in real rates, starting by the base date. BLCC crashes on a schedule that starts later."""
    steps, start = in_force(escalation.steps), escalation.start
    if start and start > base_date:
        steps, start = (RateStep(Span.of(*months_and_days(base_date, start)), 0.0), *steps), None
    if escalation.nominal:
        steps = tuple(step.replace(value=real_rate(step.value, inflation)) for step in steps)
    return Escalation(steps, start=start if len(steps) > 1 else None)


def _usage(indices: Floats, start: Span = NO_TIME, interval: Span = ONE_YEAR) -> Usage:
    """A usage schedule with an index for each interval from `start`. Equal neighbours share a step."""
    runs = equal_runs((float(f"{index:.13g}") for index in indices.tolist() or [0.0]), interval)
    steps = [UsageStep(*step) for step in ([(start, 0.0), *runs] if start else runs)]
    return (*steps[:-1], steps[-1].replace(length=None))


def without_lists(cost: YearlyCost, streams: Streams) -> Iterator[YearlyCost]:
    """The cost split into costs with no lists of amounts by year. Each listed part gets usage indices instead."""
    rest = unlisted_part(cost)
    if any(getattr(rest, term.size) for term in terms_of(rest)):
        yield rest
    for part, term, weights in listed_parts(cost, streams.timeline, streams.curves):
        indices = weights * streams.curves.mean_usage(getattr(cost, term.usage), streams.intervals(cost))
        yield part.replace(**{term.usage: _usage(indices, cost.start)})


def without_escalation(cost: Yearly, streams: Streams) -> Yearly:
    """The same yearly cost, with its price change moved into its usage indices."""
    intervals = streams.intervals(cost)
    prices = streams.curves.growth(cost.escalation).index(intervals.times)
    indices = prices * streams.curves.mean_usage(cost.usage, intervals)
    return cost.replace(escalation=NO_ESCALATION, usage=_usage(indices, cost.start, cost.interval))


def prorated(cost: YearlyCost, streams: Streams) -> YearlyCost:
    """The cost with its last usage index cut to the part of that year that the study charges. BLCC charges all."""
    intervals, shares = streams.intervals(cost), streams.years_charged(cost)
    names = ("usage", "disposal_usage") if isinstance(cost, Water) else ("usage",)
    indices = {name: streams.curves.mean_usage(getattr(cost, name), intervals) * shares for name in names}
    return cost.replace(**{name: _usage(each, cost.start, cost.interval) for name, each in indices.items()})


def by_service_year(cost: Periodic, usage: Usage, escalation: Escalation, project: Project) -> Usage:
    """A usage schedule by service year that has the same present value as the cost's start, duration and interval."""
    streams = streams_of(project)
    whole = Yearly(amount=1.0, escalation=escalation)
    own = whole.replace(start=cost.start, duration=cost.duration, interval=cost.interval, usage=usage)
    ledger = build_ledger([whole, own], streams, study_rates(project))
    full, used = ledger.present_value[ledger.item == 0], ledger.present_value[ledger.item == 1]
    if not len(used):
        return _usage(used)
    so_far = np.interp(streams.intervals(whole).edges, streams.intervals(own).edges, np.append(0.0, used.cumsum()))
    return _usage(np.divide(np.diff(so_far), full, out=np.zeros(len(full)), where=full != 0).round(12))
