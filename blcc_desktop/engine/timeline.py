"""A study's calendar. Every time in the engine is in years from the base date."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, lru_cache, wraps
from itertools import starmap
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Timing
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import ONE_YEAR, Span, add_months, months_and_days

Floats = NDArray[np.float64]
DAYS_PER_YEAR = 365.25
INSTANT = 1e-9
"""Times closer than this, in years, are the same."""
Method = TypeVar("Method", bound=Callable[..., object])


class Period(NamedTuple):
    """A cash-flow year."""

    first_day: date
    service_year: int
    """The year of service, counted from 1, or 0 during construction."""


@dataclass(frozen=True, eq=False)
class Intervals:
    """The consecutive intervals in which a periodic cost is charged."""

    starts: Floats
    ends: Floats
    times: Floats
    """When each interval's amount is dated."""
    shares: Floats
    """The fraction of each interval that lies within the cost's duration and the study."""

    @cached_property
    def edges(self) -> Floats:
        return np.concatenate((self.starts, self.ends[-1:]))

    @cached_property
    def lengths(self) -> Floats:
        return self.ends - self.starts

    @cached_property
    def ends_in_part(self) -> bool:
        return bool(len(self.shares) and self.shares[-1] < 1 - INSTANT)

    @cached_property
    def ones(self) -> Floats:
        return np.ones(len(self.starts))

    @cached_property
    def within(self) -> Floats:
        """`times`, with any at an interval's very end moved just inside, so that it is booked in the year that ends."""
        return np.minimum(self.times, self.ends - 2 * INSTANT)


@lru_cache(maxsize=50_000)
def _days_in(start: date, months: int) -> int:
    return (add_months(start, months) - start).days


def kept(method: Method) -> Method:
    """Cache a method's results in its object's `known` dict, so that costs with the same dates share the work."""

    @wraps(method)
    def look_up(self: Any, *arguments: object) -> object:
        key = (method, arguments)
        if (result := self.known.get(key)) is None:
            result = self.known[key] = method(self, *arguments)
        return result

    return cast(Method, look_up)


class Timeline:
    """Converts a study's dates to years from the base date, by the rules of its basis and discounting convention."""

    def __init__(self, project: Project) -> None:
        timing, construction, study = project.timing, project.construction, project.study
        self.rules = BASES[project.basis]
        self.base_date = project.base_date
        self.construction = construction
        self.study = study
        self._timing = timing
        self._moves_one_offs = timing is Timing.MID_ALL
        self.known: dict[object, object] = {}
        self._day_short = 1 / DAYS_PER_YEAR if self.rules.counts_days else 0.0
        self.service = self.after_base(construction)
        self.service_years = study.in_years - construction.in_years
        """The study's length after construction, at 12 months a year on every basis."""
        self.close = self.after_base(study)
        """The first instant after the study."""
        self.end = self.close - self._day_short
        """The last time at which an amount counts, which is also the study's length."""

    def offset(self, months: int, days: int = 0) -> float:
        if self.rules.counts_days:
            return (_days_in(self.base_date, months) + days) / DAYS_PER_YEAR
        return months / 12 + days / DAYS_PER_YEAR

    def after_base(self, span: Span) -> float:
        return self.offset(span.total_months, span.days)

    @kept
    def after_service(self, span: Span) -> float:
        return self.after_base(self.construction + span)

    def months_and_days(self, day: date) -> tuple[int, int]:
        """The whole months and then days from the base date to a date, which may be earlier."""
        return months_and_days(self.base_date, day)

    def time_of(self, day: date) -> float:
        """Years from the base date to a date, negative if the date is earlier."""
        return self.offset(*self.months_and_days(day))

    def date_at(self, time: float) -> date:
        if self.rules.counts_days:
            return self.base_date + timedelta(int(time * DAYS_PER_YEAR + 1e-6))
        months = int(time * 12 + 1e-6)
        return add_months(self.base_date, months) + timedelta(round((time - months / 12) * DAYS_PER_YEAR))

    def counts(self, time: float) -> bool:
        return time <= self.end + INSTANT

    def steps(self, first: Span, step: Span, stop: float) -> list[tuple[int, int]]:
        """The (months, days) from the base date of `first` and of every `step` after it, before the time `stop`."""
        months, days, step_months = first.total_months, first.days, step.total_months
        found = []
        while self.offset(months, days) < stop - INSTANT:
            found.append((months, days))
            months, days = months + step_months, days + step.days
        return found

    def charged(self, due: float) -> float:
        """The time at which a one-off cost due at `due` is counted: then, or mid-year if the timing moves it."""
        middle = self.mid_year(due)
        return due if middle is None else self.after_base(middle)

    def mid_year(self, due: float) -> Span | None:
        """The span from the base date to the middle of `due`'s year, or None if the timing leaves that cost alone."""
        if not self._moves_one_offs or not INSTANT < due <= self.close + INSTANT:
            return None
        building, serving = self._year_starts
        edges = [*building, *serving, (self.study.total_months, self.study.days)]
        year = bisect_left(edges, due - INSTANT, key=lambda edge: self.offset(*edge))
        months, days = (start + end for start, end in zip(edges[year - 1], edges[year], strict=True))
        return Span.of(months, days).half

    @cached_property
    def _year_starts(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """The (months, days) from the base date to each year's start: a list for construction, and one for service."""
        building = self.steps(Span(), ONE_YEAR, min(self.service, self.close))
        return building, self.steps(self.construction, ONE_YEAR, self.close)

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        building, serving = self._year_starts
        numbers = [0] * len(building) + list(range(1, len(serving) + 1))
        return tuple(
            Period(self.base_date + timedelta(_days_in(self.base_date, months) + days), number)
            for (months, days), number in zip(building + serving, numbers, strict=True)
        )

    @cached_property
    def edges(self) -> Floats:
        """The time at which each cash-flow year starts, and then the study's end."""
        building, serving = self._year_starts
        return np.array([*starmap(self.offset, building + serving), self.end])

    @kept
    def intervals(self, start: Span, duration: Span | None, interval: Span) -> Intervals:
        stop = self.close if duration is None else min(self.close, self.after_service(start + duration))
        offsets = self.steps(self.construction + start, interval, min(stop, self.end))
        offsets += [(months + interval.total_months, days + interval.days) for months, days in offsets[-1:]]
        edges = np.array([self.offset(months, days) for months, days in offsets])
        starts, whole_ends = edges[:-1], edges[1:]
        shares = (np.minimum(whole_ends, stop) - starts) / (whole_ends - starts)
        ends = np.minimum(whole_ends, min(stop, self.end))
        if self._timing is Timing.START:
            times = starts
        elif self._timing in (Timing.MID, Timing.MID_ALL):
            times = (starts + ends) / 2
        else:
            times = ends - self._day_short
        return Intervals(starts, ends, times, shares)
