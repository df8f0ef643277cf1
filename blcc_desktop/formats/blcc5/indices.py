"""What BLCC 5.3 lacks on a yearly cost, as usage indices: amounts by year, stepped prices, and its own dates."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from blcc_desktop.engine.by_year import listed_parts, unlisted_part
from blcc_desktop.engine.discounting import study_rates
from blcc_desktop.engine.ledger import build_ledger
from blcc_desktop.engine.streams import Streams, streams_of
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import Basis
from blcc_desktop.model.costs import Periodic, Yearly
from blcc_desktop.model.kinds import YearlyCost, terms_of
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import NO_ESCALATION, Escalation, Usage, UsageStep
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span


def _usage(indices: Floats, start: Span = NO_TIME, interval: Span = ONE_YEAR) -> Usage:
    """An index for each interval from `start`. Equal neighbours share a step."""
    steps = [UsageStep(start, 0.0)] if start else []
    for index, run in groupby(float(f"{index:.13g}") for index in indices.tolist() or [0.0]):
        steps.append(UsageStep(sum((interval for _ in run), NO_TIME), index))
    return (*steps[:-1], steps[-1].replace(length=None))


def without_lists(cost: YearlyCost, streams: Streams) -> Iterator[YearlyCost]:
    """A cost for each part that varies in its own way."""
    rest = unlisted_part(cost)
    if any(getattr(rest, term.size) for term in terms_of(rest)):
        yield rest
    for part, term, weights in listed_parts(cost, streams.timeline, streams.curves):
        indices = weights * streams.curves.mean_usage(getattr(cost, term.usage), streams.intervals(cost))
        yield part.replace(**{term.usage: _usage(indices, cost.start)})


def without_escalation(cost: Yearly, streams: Streams) -> Yearly:
    intervals = streams.intervals(cost)
    prices = streams.curves.growth(cost.escalation).index(intervals.times)
    indices = prices * streams.curves.mean_usage(cost.usage, intervals)
    return cost.replace(escalation=NO_ESCALATION, usage=_usage(indices, cost.start, cost.interval))


def by_service_year(cost: Periodic, usage: Usage, escalation: Escalation, project: Project) -> Usage:
    """Indices that stand for a cost's own start, duration and interval.

    They keep its present value on BLCC's basis, and its quantities on any other.
    """
    streams = streams_of(project)
    whole = Yearly(amount=1.0, escalation=escalation)
    own = whole.replace(start=cost.start, duration=cost.duration, interval=cost.interval, usage=usage)
    ledger = build_ledger([whole, own], streams, study_rates(project))
    values = ledger.present_value if project.basis is Basis.BLCC5 else ledger.base_amount
    full, used = values[ledger.item == 0], values[ledger.item == 1]
    if not len(used):
        return _usage(used)
    so_far = np.interp(streams.intervals(whole).edges, streams.intervals(own).edges, np.append(0.0, used.cumsum()))
    return _usage(np.divide(np.diff(so_far), full, out=np.zeros(len(full)), where=full != 0).round(12))
