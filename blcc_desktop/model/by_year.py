"""Amounts, quantities and prices that are given year by year."""

from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.choices import Choice, Dollars
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.record import Amount, Worked


class Afterward(Choice):
    """What follows the last year given."""

    STOP = "stop", "Nothing"
    HOLD = "hold", "The last one again"
    ESCALATE = "escalate", "The last one, with this cost's price change"


class ByYear(Worked, frozen=True, kw_only=True):
    """A field's value in each year, from the cost's start.

    The field itself holds `first`. Whatever scales it, such as a risk analysis, scales every year alike.
    A working's field is its year's number.
    """

    field: str
    values: Annotated[tuple[Amount, ...], Meta(min_length=1, max_length=MAX_STUDY_YEARS)]
    dollars: Dollars | None = None
    """The kind of dollars listed, which take the place of the cost's price change. None for a quantity."""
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
