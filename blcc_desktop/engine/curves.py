"""Escalation and usage schedules as functions of time."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import accumulate, pairwise

import numpy as np

from blcc_desktop.data.prices import PriceIndex
from blcc_desktop.data.rates import study_inflation
from blcc_desktop.engine.discounting import real_rate
from blcc_desktop.engine.timeline import INSTANT, Floats, Intervals, Timeline, kept
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.editions import TREND_YEARS, PriceSeries, edition_start, edition_year
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import TO_NOTHING, Escalation, RateStep, Usage, UsageStep
from blcc_desktop.model.span import ONE_YEAR

_FAR = 5000.0
_GONE_IN_A_DAY = -1e5


class Steps:
    """A step function of time: constant from each of `knots` to the next or for ever, and zero before the first."""

    def __init__(self, knots: list[float], values: list[float]) -> None:
        edges = [*knots, _FAR]
        areas = [(end - start) * value for (start, end), value in zip(pairwise(edges), values, strict=True)]
        self._edges, self._totals = np.array(edges), np.array([0.0, *accumulate(areas)])
        self._at_base = np.interp(0.0, self._edges, self._totals) if knots[0] < 0 else 0.0

    def integral(self, times: Floats) -> Floats:
        """The value's integral from the base date to each time."""
        totals: Floats = np.interp(times, self._edges, self._totals)
        return totals - self._at_base if self._at_base else totals


class Growth:
    """Real price escalation: each of the yearly `rates` holds from its time in `knots` until the next."""

    def __init__(self, knots: list[float], rates: list[float]) -> None:
        self.knots, self.rates = knots, rates
        log_rates = [math.log1p(rate) if rate > TO_NOTHING else _GONE_IN_A_DAY for rate in rates]
        self._log_rate = log_rates[0]
        self._steps = None if len(rates) == 1 and knots[0] <= 0 else Steps(knots, log_rates)

    def log_index(self, times: Floats) -> Floats:
        return self._log_rate * times if self._steps is None else self._steps.integral(times)

    def index(self, times: Floats) -> Floats:
        """The real price at each time, with the base date's as 1."""
        return np.exp(self.log_index(times))

    def log_indices(self, times: Floats, shifts: Floats, lowest: float) -> Floats:
        """The log price index by shift and time. Each shift is added to every rate, but not to below `lowest`."""
        starts, ends = np.maximum(self.knots, 0), np.append(self.knots[1:], _FAR)
        overlaps = np.maximum(np.minimum(ends[:, None], times) - starts[:, None], 0)
        used, rates = overlaps.any(axis=1), np.array(self.rates)
        shifted = np.maximum(rates[used] + shifts[:, None], np.minimum(rates[used], lowest))
        return np.asarray(np.log1p(shifted) @ overlaps[used])

    def log_index_at(self, time: float) -> float:
        return self._log_rate * time if self._steps is None else float(self._steps.integral(np.array([time]))[0])


FLAT = Growth([0.0], [0.0])


class YearEndGrowth(Growth):
    """Growth that prices each amount, with any inflation, as at the end of the year in which the amount falls."""

    def __init__(self, growth: Growth, year_ends: Floats, inflation: float) -> None:
        super().__init__(growth.knots, growth.rates)
        self._year_ends, self._log_inflation = year_ends, math.log1p(inflation)

    def _priced(self, times: Floats) -> Floats:
        years = np.minimum(np.searchsorted(self._year_ends, times - INSTANT), len(self._year_ends) - 1)
        return np.maximum(self._year_ends[years], times)

    def log_index(self, times: Floats) -> Floats:
        priced = self._priced(times)
        return super().log_index(priced) + self._log_inflation * (priced - times)

    def log_indices(self, times: Floats, shifts: Floats, lowest: float) -> Floats:
        priced = self._priced(times)
        return super().log_indices(priced, shifts, lowest) + self._log_inflation * (priced - times)

    def log_index_at(self, time: float) -> float:
        return float(self.log_index(np.array([time]))[0])


def projected_rates(series: PriceSeries) -> list[float]:
    """Each year's real rate in a DOE projection, P(y + 1) / P(y) - 1, then the trend that follows (as BLCC 5.3)."""
    prices = series.prices
    trend = (prices[-1] / prices[-1 - TREND_YEARS]) ** (1 / TREND_YEARS) - 1
    return [*(later / earlier - 1 for earlier, later in pairwise(prices)), trend]


def projection_schedule(series: PriceSeries, year: int, base_date: date, steps_in_april: bool) -> Escalation:
    """A DOE projection of the edition of `year`, as a schedule that starts with the year that holds the base date.

    Its rates change each 1 April, or else on the base date's anniversaries. Before the edition, its first rate applies.
    """
    rates, first = projected_rates(series), edition_year(base_date)
    *earlier, last = [rates[0]] * (year - first) + (rates[max(0, first - year) :] or rates[-1:])
    steps = (*(RateStep(ONE_YEAR, rate) for rate in earlier), RateStep(None, last))
    return Escalation(steps, start=edition_start(first) if steps_in_april else None)


class Curves:
    """Turns a study's escalation and usage schedules into functions of time on its timeline."""

    def __init__(self, project: Project) -> None:
        self.timeline = Timeline(project)
        self._prices, self._location = PriceIndex(project.data.prices), project.location
        self._dollars, self._inflation = project.dollars, study_inflation(project)
        self.known: dict[object, object] = {}

    @kept
    def growth(self, escalation: Escalation) -> Growth:
        return self._on_basis(self._entered(escalation))

    def _on_basis(self, growth: Growth) -> Growth:
        timeline = self.timeline
        if not timeline.rules.prices_at_year_end:
            return growth
        year_ends = np.append(timeline.edges[:-1], timeline.close)
        return YearEndGrowth(growth, year_ends, self._inflation if self._dollars is Dollars.CURRENT else 0.0)

    def _entered(self, escalation: Escalation) -> Growth:
        """A schedule's real growth as entered, before `_on_basis` moves its prices to year ends on some bases."""
        if len(escalation.steps) == 1 and not (escalation.nominal or escalation.start):
            rate = escalation.steps[0].value
            return Growth([0.0], [rate]) if rate else FLAT
        origin = (0, 0) if escalation.start is None else self.timeline.months_and_days(escalation.start)
        knots, rates = self._lay_out(escalation.steps, *origin)
        if escalation.nominal:
            if knots[0] > 0:
                knots, rates = [0.0, *knots], [0.0, *rates]
            rates = [real_rate(rate, self._inflation) for rate in rates]
        return Growth(knots, rates)

    def series(self, energy: Energy) -> PriceSeries:
        return self._prices.find(energy.state or self._location, energy.sector, energy.fuel)

    def energy_growth(self, energy: Energy) -> Growth:
        if energy.escalation is not None:
            return self.growth(energy.escalation)
        return self._projection(self.series(energy))

    def usage(self, usage: Usage) -> Steps:
        construction = self.timeline.construction
        return Steps(*self._lay_out(usage, construction.total_months, construction.days))

    @kept
    def mean_usage(self, usage: Usage, intervals: Intervals) -> Floats:
        if len(usage) == 1:
            return intervals.ones if usage[0].value == 1 else intervals.ones * usage[0].value
        totals = self.usage(usage).integral(intervals.edges)
        return (totals[1:] - totals[:-1]) / intervals.lengths

    @kept
    def _projection(self, series: PriceSeries) -> Growth:
        rates = projected_rates(series)
        timeline, year = self.timeline, self._prices.edition.year
        if timeline.rules.prices_step_in_april:
            knots = self._april_firsts(len(rates))
        else:
            elapsed = edition_year(timeline.base_date) - year
            knots = [float(k - elapsed) for k in range(len(rates))]
        # Before an edition starts, its first year's rate applies.
        return self._on_basis(Growth([min(knots[0], 0.0), *knots[1:]], rates))

    @kept
    def _april_firsts(self, count: int) -> list[float]:
        """The times of `count` successive 1 Aprils from the price edition's start, when DOE's rates change."""
        months, days = self.timeline.months_and_days(edition_start(self._prices.edition.year))
        if self.timeline.base_date.day == 1:
            return [self.timeline.offset(months + 12 * k, days) for k in range(count)]
        return [self.timeline.time_of(edition_start(self._prices.edition.year + k)) for k in range(count)]

    def _lay_out(
        self, steps: Sequence[RateStep | UsageStep], months: int, days: int
    ) -> tuple[list[float], list[float]]:
        knots, values = [], []
        for step in steps:
            knots.append(self.timeline.offset(months, days))
            values.append(step.value)
            if step.length is None or knots[-1] > self.timeline.close:
                break
            months, days = months + step.length.total_months, days + step.length.days
        return knots, values
