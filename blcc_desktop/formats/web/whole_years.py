"""Fitting a study's dates and amounts to the web app's whole years, or steps, with notes of what that changed."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from blcc_desktop.engine.curves import Growth
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.streams import Payment, Series, streams_of
from blcc_desktop.engine.timeline import INSTANT, Floats, Intervals, Timeline
from blcc_desktop.formats.web.codes import MOST_CONSTRUCTION_YEARS, MOST_YEARS
from blcc_desktop.formats.web.rows import ByStep, Frame
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Basis, Category, Timing
from blcc_desktop.model.costs import Cost
from blcc_desktop.text.wording import listed, quoted

_MOVED = "Dates were moved to whole years"
SCALED = "Amounts or price changes were adjusted to keep their present value, since the web app dates them differently"


def tidy(value: float) -> float:
    """A number without the noise in its last digits, so that a typed figure is written as typed."""
    return float(f"{value:.13g}") or 0.0


class WholeYears:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.project = project = results.project
        self.is_mid_year = project.timing in (Timing.MID, Timing.MID_ALL)
        self.timing = Timing.MID_ALL if self.is_mid_year else Timing.END
        """The web app's timing that is nearest to the study's."""
        in_months = Basis.CALENDAR if BASES[project.basis].prices_step_in_april else Basis.HANDBOOK
        # These streams leave one-off costs on the dates they fall due, from which their steps are found.
        timing = Timing.END if project.basis is Basis.WEB else Timing.MID if self.is_mid_year else project.timing
        self.streams = streams_of(project.replace(basis=in_months, timing=timing))
        self._own_timeline = Timeline(project.replace(basis=in_months))
        timeline = self.streams.timeline
        service = round(timeline.service)
        self._shift = service - timeline.service
        """The years by which the service date moves to fall on a step."""
        years = min(MOST_YEARS, math.ceil(timeline.close + self._shift - INSTANT))
        self.frame = Frame(years, min(service, MOST_CONSTRUCTION_YEARS), results.rates.inflation, [])
        self._notes: dict[str, dict[str, None]] = defaultdict(dict)
        self.scaled: set[int] = set()
        """The ids of the costs that were adjusted to keep their present value."""

    def note(self, cost: Cost, what: str) -> None:
        self._notes[what][quoted(self.project.name_of(cost))] = None

    def notes(self) -> list[str]:
        return [f"{what}: {listed(list(names), most=4)}." for what, names in self._notes.items()]

    def step(self, cost: Cost, time: float, is_residual: bool = False) -> int:
        """The step (whole year) of a one-off amount. At mid-year, all but residual values count half a year earlier."""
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
        """The sum of `weights` at each step. Each interval's weight goes to the year in which the interval ends."""
        steps = np.ceil(intervals.ends + self._shift - INSTANT).astype(int)
        if np.any(np.abs(steps - intervals.ends) > INSTANT):
            self.note(cost, _MOVED)
        return np.asarray(np.bincount(steps, weights, self.frame.years + 1)[: self.frame.years + 1], dtype=float)

    def _scales(self, cost: Cost, growth: Growth, times: Floats, steps: Floats, is_residual: bool = False) -> Floats:
        """The factors that give amounts at the web app's steps the present value that they have at our `times`."""
        rates = self.results.rates
        if self.project.basis is Basis.WEB:
            return np.ones(len(times))

        def worth(priced: Floats, paid: Floats) -> Floats:
            return growth.index(priced) * rates.inflation_factors(priced) * rates.discount_factors(paid)

        theirs = worth(steps, np.maximum(steps - 0.5, 0) if self.is_mid_year and not is_residual else steps)
        scales: Floats = np.divide(worth(times, times), theirs, out=np.ones(len(times)), where=theirs != 0).round(12)
        if np.any(scales != 1):
            self.note(cost, SCALED)
            self.scaled.add(cost.id)
        return scales

    def scale(self, cost: Cost, payment: Payment, step: int, is_residual: bool = False) -> float:
        """The factor that keeps the present value of one payment, written at `step` as a cost or a residual value."""
        is_sale = payment.category in (Category.RESIDUAL, Category.REPLACEMENT_RESIDUAL)
        time = payment.time if is_sale else self._own_timeline.charged(payment.time)
        return float(self._scales(cost, payment.growth, np.array([time]), np.array([float(step)]), is_residual)[0])

    def _scaled_weights(self, cost: Cost, series: Series) -> Floats:
        """The series' weight at each step, adjusted to keep its present value."""
        steps = np.ceil(series.intervals.ends + self._shift - INSTANT)
        scales = self._scales(cost, series.growth, series.intervals.times, steps)
        return self.by_step(cost, series.intervals, series.weights * scales)

    def series_rates(self, cost: Cost, series: Series) -> float | list[float]:
        """The real rates that give a series of energy or water its present value, with its quantities unchanged."""
        used = self.by_step(cost, series.intervals, series.weights)
        scaled = self._scaled_weights(cost, series)
        steps = np.flatnonzero(used * scaled > 0)
        log_scales = np.interp(np.arange(len(used)), [0, *steps], [0.0, *np.log(scaled[steps] / used[steps])])
        return self.rates(series.growth, log_scales)

    def amounts(self, cost: Cost, streams: Iterable[Payment | Series]) -> Floats:
        """The streams' total at each step, in base-date dollars."""
        amounts = np.zeros(self.frame.years + 1)
        for stream in streams:
            if isinstance(stream, Series):
                amounts += stream.amount * self._scaled_weights(cost, stream)
            elif (step := self.step(cost, stream.time)) <= self.frame.years:
                amounts[step] += stream.amount * self.scale(cost, stream, step)
        return amounts

    def index(self, growth: Growth) -> Floats:
        return growth.index(np.arange(self.frame.years + 1.0))

    def rates(self, growth: Growth, log_scales: Floats | float = 0.0) -> float | list[float]:
        """The real escalation rate in each year, or one if all are equal: `growth`'s, adjusted by `log_scales`."""
        log_rates = np.diff(growth.log_index(np.arange(self.frame.years + 1.0)) + log_scales)
        rates = [round(rate, 14) or 0.0 for rate in np.expm1(log_rates).tolist()]
        return rates if max(rates) - min(rates) > 1e-13 else rates[0]

    def rate_until(self, cost: Cost, growth: Growth, step: int, takes_list: bool = True) -> float | list[float]:
        """The rates for an amount at `step`, or their mean so far if a list is barred or would be inflated wrongly."""
        rates = self.rates(growth)
        if isinstance(rates, float) or (takes_list and not self.frame.inflation):
            return rates
        self.note(cost, "Price changes by year became their mean up to each payment, with the same result")
        return math.expm1(growth.log_index_at(step) / step) if step else 0.0

    def use_index(self, cost: Cost, series: Series) -> ByStep:
        weights = self.by_step(cost, series.intervals, series.weights)
        in_service = [tidy(weight) for weight in weights[self.frame.construction + 1 :]]
        if in_service[0] and len(set(in_service)) == 1:
            return in_service[0]
        return [in_service[0]] * (self.frame.construction + 1) + in_service


def runs(amounts: Floats, after: int) -> Iterator[tuple[range, float]]:
    """Each run of evenly spaced steps with one nonzero amount, and that amount. Steps up to `after` join no run."""
    waiting = [(step, tidy(amount)) for step, amount in enumerate(amounts.tolist()) if abs(amount) > INSTANT]
    while waiting:
        (first, amount), count = waiting[0], 1
        gap = waiting[1][0] - first if len(waiting) > 1 else 1
        while first > after and count < len(waiting) and waiting[count] == (first + count * gap, amount):
            count += 1
        yield range(first, first + (count - 1) * gap + 1, gap), amount
        waiting = waiting[count:]
