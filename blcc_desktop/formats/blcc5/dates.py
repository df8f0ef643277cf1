"""Dates for one-off costs under rules that BLCC 5.3 lacks: mid-year, and counting the study's end date."""

from datetime import date
from itertools import accumulate

from blcc_desktop.engine.timeline import Timeline
from blcc_desktop.model.costs import Replacement
from blcc_desktop.model.kinds import DatedCost
from blcc_desktop.model.schedules import Phase, Phasing
from blcc_desktop.model.span import NO_TIME, Span


def _between(first: Span, last: Span, base_date: date) -> Span:
    """What to add to `first` to reach `last`, both from the base date. Nothing, if `last` is the earlier."""
    months, days = last.total_months - first.total_months, last.days - first.days
    if days < 0:
        months -= min(months, -days // 28 + 1)
        days = (last.after(base_date) - (first + Span.of(months)).after(base_date)).days
    return Span.of(months, days) if months >= 0 and days >= 0 else NO_TIME


def last_day(timeline: Timeline) -> Span:
    """The time from the service date to the study's last day."""
    day = Span.of(*timeline.months_and_days(timeline.date_at(timeline.end)))
    return _between(timeline.construction, day, timeline.base_date)


def at_mid_year(cost: DatedCost, timeline: Timeline) -> DatedCost:
    """The cost dated at the middle of its year. A replacement's life changes so that its residual value stays put."""
    due = timeline.construction + cost.start
    middle = timeline.mid_year(timeline.after_base(due))
    if middle is None:
        return cost
    start = _between(timeline.construction, middle, timeline.base_date)
    if isinstance(cost, Replacement):
        life = cost.life and _between(timeline.construction + start, due + cost.life, timeline.base_date)
        return cost.replace(start=start, start_implied=False, life=life)
    return cost.replace(start=start)


def phases_at_mid_year(phasing: Phasing, timeline: Timeline) -> Phasing:
    dues = list(accumulate(phase.length for phase in phasing))
    moved = [timeline.mid_year(timeline.after_base(due)) or due for due in dues]
    if moved == dues:
        return phasing
    phases, elapsed = [], NO_TIME
    for due, phase in zip(moved, phasing, strict=True):
        phases.append(Phase(_between(elapsed, due, timeline.base_date), phase.value))
        elapsed += phases[-1].length
    return tuple(phases)
