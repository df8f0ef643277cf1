"""What was promised of an alternative's savings, and what was found, year by year."""

from collections.abc import Mapping
from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.choices import Choice, Dollars
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.record import NO_SOURCE, Amount, Record, Source

Years = Annotated[tuple[Amount | None, ...], Meta(max_length=MAX_STUDY_YEARS + 1)]
"""Dollars indexed by year of service, with construction at index 0. None marks a year that was not given."""


class Column(Choice):
    """A column of a vendor's schedule or of a yearly report."""

    ESTIMATED = "estimated", "Estimated savings"
    GUARANTEED = "guaranteed", "Guaranteed savings"
    PAYMENT = "payment", "Payments"
    VERIFIED = "verified", "Verified savings"


Columns = dict[Column, dict[int, float]]
"""A schedule's dollars by column and then by year. Year 0 is construction."""


class SavingsRecord(Record, frozen=True, kw_only=True, omit_defaults=True):
    """An alternative's estimated, guaranteed and verified savings against the base case. They change no cost."""

    estimated: Years = ()
    """The vendor's estimated savings by year, kept only if they differ from those worked out from the study's costs."""
    guaranteed: Years = ()
    """The guaranteed dollars by year. In each year given, they take the place of a financing's guaranteed share."""
    verified: Years = ()
    dollars: Dollars = Dollars.CURRENT
    """Whether the verified savings are in constant or current dollars. A contract's are always current."""
    source: Source = NO_SOURCE
    """Where the verified savings came from."""
    updates_request: bool = False
    """Whether an ERCIP request takes its current SIR and payback from the verified savings."""


def given_years(years: Years) -> dict[int, float]:
    return {year: amount for year, amount in enumerate(years) if amount is not None}


def as_years(amounts: Mapping[int, float]) -> Years:
    return tuple(map(amounts.get, range(max(amounts, default=-1) + 1)))
