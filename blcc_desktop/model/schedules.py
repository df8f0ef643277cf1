"""Values that change over a study: escalation, usage, the phasing of payments, and lists by year."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby
from typing import Annotated, TypeVar

from msgspec import Meta

from blcc_desktop.model.choices import Choice, Dollars
from blcc_desktop.model.limits import MAX_SCHEDULE_STEPS, MAX_STUDY_YEARS
from blcc_desktop.model.record import Amount, Factor, Rate, Record, Worked
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span

_STEPS = Meta(min_length=1, max_length=MAX_SCHEDULE_STEPS)


class RateStep(Record, frozen=True):
    """An escalation rate that holds for `length`. The last step, or one with no length, lasts to the study's end."""

    length: Span | None
    value: Rate


class UsageStep(Record, frozen=True):
    """A share of the yearly amount that holds for `length`. The last step lasts to the study's end."""

    length: Span | None
    value: Factor


class Phase(Record, frozen=True):
    """A share of a cost, paid `length` after the previous phase, or after the base date for the first."""

    length: Span
    value: Factor


class Escalation(Record, frozen=True):
    """Yearly price changes, from `start` or else the base date."""

    steps: Annotated[tuple[RateStep, ...], _STEPS] = (RateStep(None, 0.0),)
    nominal: bool = False
    """Whether the rates include general inflation. Nominal 0% is an amount fixed in current dollars."""
    start: date | None = None

    @classmethod
    def steady(cls, rate: float, nominal: bool = False) -> "Escalation":
        return cls((RateStep(None, rate),), nominal)


Usage = Annotated[tuple[UsageStep, ...], _STEPS]
"""The share of a yearly amount that applies, as steps from the service date."""
Phasing = Annotated[tuple[Phase, ...], _STEPS]

NO_ESCALATION = Escalation()
FIXED_IN_CURRENT_DOLLARS = Escalation(nominal=True)
FULL_USAGE: Usage = (UsageStep(None, 1.0),)
ALL_AT_ONCE: Phasing = (Phase(NO_TIME, 1.0),)
TO_NOTHING = math.nextafter(-1.0, 0.0)
"""The rate stored in place of -100%, which `Rate` forbids. It takes a price to zero. Only BLCC 5.3 files have it."""

Step = TypeVar("Step", bound=RateStep | UsageStep)


def usage_for(length: Span) -> Usage:
    """A usage schedule that is 100% for this length of time, and then zero."""
    return (UsageStep(length, 1.0), UsageStep(None, 0.0))


def equal_runs(values: Iterable[float], interval: Span = ONE_YEAR) -> list[tuple[Span, float]]:
    """Values that each hold for one `interval`, as (length, value) steps. Equal neighbours share a step."""
    return [(sum((interval for _ in run), NO_TIME), value) for value, run in groupby(values)]


def in_force(steps: Sequence[Step]) -> tuple[Step, ...]:
    """The steps that take effect: those up to the first that has no end."""
    last = next((k for k, step in enumerate(steps) if step.length is None), len(steps))
    return tuple(steps[: last + 1])


class Afterward(Choice):
    """What a `ByYear` list gives for the years after its last value."""

    STOP = "stop", "Nothing"
    HOLD = "hold", "The last one again"
    ESCALATE = "escalate", "The last one, with this cost's price change"


class ByYear(Worked, frozen=True, kw_only=True):
    """The values of a cost's `field` in each year, from the cost's start.

    The cost's own field holds `first`, and scaling that field, as a risk analysis does, scales every year alike.
    Each of the `workings` has its year's number as its `field`.
    """

    field: str
    values: Annotated[tuple[Amount, ...], Meta(min_length=1, max_length=MAX_STUDY_YEARS)]
    dollars: Dollars | None = None
    """Whether the values are constant or current dollars, which override the cost's escalation. None for a quantity."""
    afterward: Afterward = Afterward.STOP

    @property
    def first(self) -> float:
        """The first value that is not zero."""
        return next(filter(None, self.values), 0.0)

    @property
    def last_year(self) -> int:
        """The last year whose value is not zero, counted from 1."""
        return max((year for year, value in enumerate(self.values, 1) if value), default=0)

    @property
    def is_current(self) -> bool:
        return self.dollars is Dollars.CURRENT
