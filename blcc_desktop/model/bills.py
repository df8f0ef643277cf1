"""A meter's utility bills, as they are saved in a study."""

from datetime import date
from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.choices import Fuel, Unit
from blcc_desktop.model.record import Amount, Record
from blcc_desktop.model.tariffs import MOST_PERIODS, Ratchet

MAX_BILLS = 10_000


class Bill(Record, frozen=True, kw_only=True, omit_defaults=True):
    """One bill. A charge or a demand is None if the table of bills does not give it."""

    start: date | None = None
    end: date
    """The last day of service, or the first of the month if only the month is known."""
    use: tuple[Amount, ...]
    """The quantity used: one figure for each time-of-use period, or one in all."""
    peak_kw: Amount | None = None
    billed_kw: Amount | None = None
    use_charges: tuple[Amount, ...] = ()
    """The dollars charged for use: one figure for each period, or one in all, or none."""
    demand_charge: Amount | None = None
    sewer_charge: Amount | None = None
    fixed_charge: Amount | None = None
    other_charges: Amount = 0.0
    """Taxes and other listed charges that are not for use, demand or the account."""
    total: Amount

    @property
    def month(self) -> date:
        """The first day of the month in which the middle of the bill falls."""
        return (self.end - (self.end - (self.start or self.end)) / 2).replace(day=1)


class Bills(Record, frozen=True, kw_only=True):
    """The bills for one fuel, or for water, in the order of the table that they came from."""

    fuel: Fuel | None
    """The fuel that the bills are for, or None for water."""
    unit: Unit
    periods: Annotated[tuple[str, ...], Meta(max_length=MOST_PERIODS)] = ()
    ratchet: Ratchet = 0.0
    has_years: bool = True
    """Whether the table gave years. If it named only months, the years of the bills' dates just order them."""
    file: str = ""
    is_base_use: bool = False
    """Whether the user asked for the bills' yearly use to be entered in the base case."""
    bills: Annotated[tuple[Bill, ...], Meta(min_length=1, max_length=MAX_BILLS)]

    def __post_init__(self) -> None:
        count = len(self.periods) or 1
        if any(len(bill.use) != count or len(bill.use_charges) not in (0, 1, count) for bill in self.bills):
            raise ValueError("Each bill must have one figure of use for each time-of-use period")
        if any(bill.start and bill.start > bill.end for bill in self.bills):
            raise ValueError("A bill must not end before it starts")

    @property
    def label(self) -> str:
        return self.fuel.label if self.fuel else "Water"
