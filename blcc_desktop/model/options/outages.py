"""A site's grid outages, and the backup power with which each alternative meets them."""

from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.limits import MAX_AMOUNT
from blcc_desktop.model.record import Share, Worked

HOURS_A_YEAR = 8760
MAX_OUTAGE_KINDS = 20
MAX_GENERATORS = 100
MAX_DAYS = 365
MAX_FREQUENCY = 100_000
MAX_MTTF = 1e12
_Hours = Annotated[float, Meta(ge=0, le=HOURS_A_YEAR)]
_Dollars = Annotated[float, Meta(ge=0, le=MAX_AMOUNT)]


class Backup(Worked, frozen=True, kw_only=True):
    """What carries the critical load when the grid fails. The defaults for a generator's reliability are REopt's."""

    generators: Annotated[int, Meta(ge=0, le=MAX_GENERATORS)] = 0
    needed: Annotated[int, Meta(ge=1, le=MAX_GENERATORS)] = 1
    """How many of the generators must run to carry the load."""
    fuel_hours: _Hours | None = None
    """The hours that the generators' fuel lasts. None means that it is resupplied and never runs out."""
    storage_hours: _Hours = 0.0
    availability: Share = 0.995
    """The fraction of the time that a generator is not down for maintenance."""
    start_failure: Share = 0.0094
    """The chance that a generator fails to start."""
    mttf: Annotated[float, Meta(ge=1, le=MAX_MTTF)] = 1100.0
    """A running generator's mean time to failure, in hours."""


class Outage(Worked, frozen=True, kw_only=True):
    """One kind of grid outage."""

    frequency: Annotated[float, Meta(ge=0, le=MAX_FREQUENCY)] = 0.0
    """The number of such outages a year."""
    hours: _Hours = 0.0


class Outages(Worked, frozen=True, kw_only=True):
    kinds: Annotated[tuple[Outage, ...], Meta(max_length=MAX_OUTAGE_KINDS)] = ()
    """The kinds of outage at the site, one for each row of the table of outages. Some may be blank."""
    cost_per_outage: _Dollars = 0.0
    """Base-date dollars lost each time the critical load loses power."""
    cost_per_hour: _Dollars = 0.0
    target: Share = 0.999
    """The fraction of the time that the critical load should have power. The default is that of 10 USC 2920(a)."""
    days: Annotated[int, Meta(ge=1, le=MAX_DAYS)] = 14
    """The length of outage that the backup should outlast."""
    source: str = ""
    """Where the outages and their costs came from."""
    existing: Backup = Backup()
    """The backup power in place before an ECIP project. It is kept here since ECIP's base case is no `Alternative`."""

    @property
    def counted(self) -> list[Outage]:
        """The kinds that have both a frequency and a length."""
        return [kind for kind in self.kinds if kind.frequency and kind.hours]

    @property
    def grid_hours(self) -> float:
        """The hours a year that the grid is down."""
        return sum(kind.frequency * kind.hours for kind in self.kinds)

    @property
    def is_priced(self) -> bool:
        return bool(self.cost_per_outage or self.cost_per_hour)
