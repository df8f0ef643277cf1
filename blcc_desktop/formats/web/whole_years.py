"""A study laid on the web app's whole years, with notes of what that changed."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from blcc_desktop.engine.curves import Growth
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.streams import Payment, Series, streams_of
from blcc_desktop.engine.timeline import INSTANT, Floats, Intervals
from blcc_desktop.formats.web.rows import ByStep, Frame
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Basis, Timing
from blcc_desktop.model.costs import Cost
from blcc_desktop.text.wording import listed, quoted

MOST_YEARS, MOST_CONSTRUCTION_YEARS = 43, 3
_MOVED = "Dates were moved to whole years"


def tidy(value: float) -> float:
    """A number without the noise in its last digits, so that a typed figure is written as typed."""
    return float(f"{value:.13g}") or 0.0


class WholeYears:
    def __init__(self, results: Results) -> None:
        self.results = results
        project = results.project
        self.is_mid_year = project.timing in (Timing.MID, Timing.MID_ALL)
        in_months = Basis.CALENDAR if BASES[project.basis].prices_step_in_april else Basis.HANDBOOK
        self.streams = streams_of(project.replace(basis=in_months, timing=Timing.END))
        timeline = self.streams.timeline
        self._service = round(timeline.service)
        self._shift = self._service - timeline.service
        years = min(MOST_YEARS, math.ceil(timeline.close + self._shift - INSTANT))
        self.frame = Frame(years, min(self._service, MOST_CONSTRUCTION_YEARS), results.rates.inflation, [])
        self._notes: dict[str, dict[str, None]] = defaultdict(dict)

    def note(self, cost: Cost, what: str) -> None:
        self._notes[what][quoted(self.results.project.name_of(cost))] = None

    def notes(self) -> list[str]:
        return [f"{what}: {listed(list(names), most=4)}." for what, names in self._notes.items()]

    def step(self, cost: Cost, time: float, is_residual: bool = False) -> int:
        """The step of a one-off amount. At mid-year, all but residual values count half a year before their step."""
        timeline = self.streams.timeline
        exact = time + self._shift if time >= timeline.service - INSTANT and time > INSTANT else time
        if time >= timeline.close - INSTANT or (self.is_mid_year and not is_residual):
            step = math.ceil(exact - INSTANT)
        else:
            step = round(exact)
        if abs(step - time) > INSTANT:
            self.note(cost, _MOVED)
        return min(step, self.frame.years) if is_residual else step

    def by_step(self, cost: Cost, intervals: Intervals, weights: Floats) -> Floats:
        """Each interval's weight, in the year in which it ends."""
        steps = np.ceil(intervals.ends + self._shift - INSTANT).astype(int)
        if np.any(np.abs(steps - intervals.ends) > INSTANT):
            self.note(cost, _MOVED)
        return np.asarray(np.bincount(steps, weights, self.frame.years + 1)[: self.frame.years + 1], dtype=float)

    def amounts(self, cost: Cost, streams: Iterable[Payment | Series]) -> Floats:
        """The streams' total at each step, in base-date dollars."""
        amounts = np.zeros(self.frame.years + 1)
        for stream in streams:
            if isinstance(stream, Series):
                amounts += stream.amount * self.by_step(cost, stream.intervals, stream.weights)
            elif (step := self.step(cost, stream.time)) <= self.frame.years:
                amounts[step] += stream.amount
        return amounts

    def index(self, growth: Growth) -> Floats:
        return growth.index(np.arange(self.frame.years + 1.0))

    def rates(self, growth: Growth) -> float | list[float]:
        """The real rate of each year, or one number if they are all the same."""
        log_rates = np.diff(growth.log_index(np.arange(self.frame.years + 1.0)))
        rates = [round(rate, 14) or 0.0 for rate in np.expm1(log_rates).tolist()]
        return rates if max(rates) - min(rates) > 1e-13 else rates[0]

    def rate_until(self, cost: Cost, growth: Growth, step: int, takes_list: bool = True) -> float | list[float]:
        """The rates for one amount. In current dollars the web app inflates a list wrongly, so it gets their mean."""
        rates = self.rates(growth)
        if isinstance(rates, float) or (takes_list and not self.frame.inflation):
            return rates
        self.note(cost, "Price changes by year became their mean up to each payment, with the same result")
        return math.expm1(growth.log_index_at(step) / step) if step else 0.0

    def use_index(self, cost: Cost, series: Series) -> ByStep:
        in_service = list(
            map(tidy, self.by_step(cost, series.intervals, series.weights)[self.frame.construction + 1 :])
        )
        if in_service[0] and len(set(in_service)) == 1:
            return in_service[0]
        return [in_service[0]] * (self.frame.construction + 1) + in_service


def runs(amounts: Floats, after: int) -> Iterator[tuple[range, float]]:
    """Evenly spaced steps with the same amount. Steps up to `after` stand alone."""
    waiting = [(step, tidy(amount)) for step, amount in enumerate(amounts.tolist()) if abs(amount) > INSTANT]
    while waiting:
        (first, amount), count = waiting[0], 1
        gap = waiting[1][0] - first if len(waiting) > 1 else 1
        while first > after and count < len(waiting) and waiting[count] == (first + count * gap, amount):
            count += 1
        yield range(first, first + (count - 1) * gap + 1, gap), amount
        waiting = waiting[count:]
