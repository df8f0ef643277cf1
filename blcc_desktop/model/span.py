"""Lengths of calendar time."""

import calendar
from datetime import date, timedelta
from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.limits import MAX_SPAN_YEARS
from blcc_desktop.model.record import Record


class Span(Record, frozen=True, omit_defaults=True):
    """Years, months and days. Where a span may be None, None means "to the end of the study"."""

    years: Annotated[int, Meta(ge=0, le=MAX_SPAN_YEARS)] = 0
    months: Annotated[int, Meta(ge=0, le=11)] = 0
    days: Annotated[int, Meta(ge=0, le=366 * MAX_SPAN_YEARS)] = 0

    @classmethod
    def of(cls, months: int, days: int = 0) -> "Span":
        return cls(months // 12, months % 12, days)

    @property
    def total_months(self) -> int:
        return 12 * self.years + self.months

    @property
    def in_years(self) -> float:
        return self.total_months / 12 + self.days / 365.25

    @property
    def half(self) -> "Span":
        return Span.of(self.total_months // 2, 15 * (self.total_months % 2) + self.days // 2)

    def __bool__(self) -> bool:
        return bool(self.years or self.months or self.days)

    def __add__(self, other: "Span") -> "Span":
        years, months = divmod(self.months + other.months, 12)
        return Span(self.years + other.years + years, months, self.days + other.days)

    def after(self, start: date) -> date:
        return add_months(start, self.total_months) + timedelta(self.days)

    def __str__(self) -> str:
        parts = ((self.years, "year"), (self.months, "month"), (self.days, "day"))
        return " ".join(f"{n} {unit}{'' if n == 1 else 's'}" for n, unit in parts if n) or "0 years"


NO_TIME = Span()
ONE_YEAR = Span(1)


def add_months(start: date, months: int) -> date:
    """The same day of a later or earlier month, or that month's last day."""
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    day = start.day if start.day <= 28 else min(start.day, calendar.monthrange(year, month + 1)[1])
    return date(year, month + 1, day)


def months_and_days(start: date, day: date) -> tuple[int, int]:
    """The whole months and further days from `start` to `day`. The months are negative if `day` is the earlier."""
    months = (day.year - start.year) * 12 + day.month - start.month
    if add_months(start, months) > day:
        months -= 1
    return months, (day - add_months(start, months)).days
