"""Cumulative savings from day to day, and the moment at which they repay what was spent."""

from dataclasses import dataclass

import numpy as np

from blcc_desktop.engine.ledger import Ledger
from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.timeline import INSTANT, Floats, Timeline
from blcc_desktop.model.record import HALF_A_CENT


@dataclass(frozen=True)
class RunningSavings:
    """Cumulative savings, as points joined by straight lines. A one-off amount makes two points at the same time."""

    times: Floats
    values: Floats
    year_ends: list[int]
    """The index in `times` and `values` of the last point of each cash-flow year."""


@dataclass(frozen=True)
class Recovery:
    """Payback, to the day."""

    time: float
    years: float
    """The payback period, in years from the service date."""
    reversed_in: int | None
    """A later service year that ends with negative cumulative savings again."""


class Accrual:
    """Spreads a comparison's amounts over time, to give its cumulative savings on any day.

    A periodic amount builds up evenly within the year that it is booked in, so year ends match the cash flows.
    """

    def __init__(self, comparison: Comparison, ledger: Ledger, timeline: Timeline) -> None:
        self._ledger, self._base_count = ledger, len(comparison.base.rows)
        self._rows = rows = np.concatenate((comparison.base.rows, comparison.alternative.rows))
        edges, year = timeline.edges, ledger.period[rows]
        opens, closes = edges[year], edges[year + 1]
        starts, ends = (np.minimum(np.maximum(times[rows], opens), closes) for times in ledger.spans)
        lengths, times = ends - starts, np.sort(np.concatenate((edges, starts, ends)))
        # Not np.unique, whose first use loads all of numpy.ma.
        times = times[np.concatenate(([True], times[1:] > times[:-1]))]
        self._is_step, self._is_spread = lengths < INSTANT, lengths >= INSTANT
        self._lengths, self._gaps = lengths[self._is_spread], times[1:] - times[:-1]
        self._step_at = times.searchsorted(starts[self._is_step])
        self._first, self._last = (times.searchsorted(each[self._is_spread]) for each in (starts, ends))

        # A time with one-off amounts has a point before them and one after. The base date has only the one after.
        self._points = np.ones(len(times), dtype=np.intp)
        self._points[self._step_at] = 2
        self._points[0] = 1
        self._times = times.repeat(self._points)
        self._year_ends = [*self._times.searchsorted(edges[1:-1]).tolist(), len(self._times) - 1]

    def running(self, discounted: bool) -> RunningSavings:
        savings = (self._ledger.present_value if discounted else self._ledger.amount)[self._rows]
        savings[self._base_count :] *= -1
        count = len(self._points)
        steps = np.bincount(self._step_at, savings[self._is_step], count)
        rates = savings[self._is_spread] / self._lengths
        slopes = (np.bincount(self._first, rates, count) - np.bincount(self._last, rates, count)).cumsum()
        after = (steps + np.concatenate(([0.0], slopes[:-1] * self._gaps))).cumsum()
        values = (after - steps).repeat(self._points)
        values[self._points.cumsum() - 1] = after
        return RunningSavings(self._times, values, self._year_ends)


def recovered(running: RunningSavings, timeline: Timeline) -> Recovery | None:
    """Payback: when negative cumulative savings reach zero, and stay there to a service year's end (10 CFR 436.23).

    It is immediate if they are never negative and end above zero. None if they never catch up, or nothing is saved.
    """
    times, values = running.times, running.values
    is_behind = (values < -HALF_A_CENT).tolist()
    if True not in is_behind:
        return Recovery(0.0, 0.0, None) if values[-1] > HALF_A_CENT else None
    fell = is_behind.index(True)
    ends = zip(timeline.periods, running.year_ends, strict=True)
    years = [(period.service_year, end) for period, end in ends if period.service_year and end > fell]
    ahead = next((end for _, end in years if not is_behind[end]), None)
    if ahead is None:
        return None
    last = next(point for point in reversed(range(ahead)) if is_behind[point])
    time = float(np.interp(0.0, values[last : last + 2], times[last : last + 2]))
    reversed_in = next((year for year, end in years if end > ahead and is_behind[end]), None)
    # Rounded, so that exactly 1.25 years is never printed as 1.2.
    return Recovery(time, round(max(0.0, time - timeline.service), 9), reversed_in)
