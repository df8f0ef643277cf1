"""Editions of federal discount rates, energy price projections and emission factors."""

from datetime import date
from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR
from blcc_desktop.model.record import Amount, Rate, Record

Year = Annotated[int, Meta(ge=FIRST_YEAR, le=LAST_YEAR)]
LOWEST_PRICE, HIGHEST_PRICE = 0.001, 100_000.0
Price = Annotated[float, Meta(ge=LOWEST_PRICE, le=HIGHEST_PRICE)]
MOST_PRICES = 200
TREND_YEARS = 5
"""The number of final years whose trend a projection continues past its end."""


class OmbRate(Record, frozen=True, omit_defaults=True):
    years: Annotated[int, Meta(gt=0)]
    real: Rate
    inflation: Rate
    nominal: Rate | None = None
    """The nominal rate as published, which serves only to check the real rate and inflation."""
    is_inflation_assumed: bool = False


OmbRates = Annotated[tuple[OmbRate, ...], Meta(min_length=1)]


def _check_order(rates: OmbRates) -> None:
    terms = [rate.years for rate in rates]
    if terms != sorted(set(terms)):
        raise ValueError("OMB rates must be listed by rising study length")


class OmbEdition(Record, frozen=True, kw_only=True):
    """OMB's rates alone. They hold for a calendar year, and come out months before DOE's."""

    year: Year
    source: str
    omb: OmbRates

    @property
    def name(self) -> str:
        return str(self.year)

    def __post_init__(self) -> None:
        _check_order(self.omb)


class RateEdition(Record, frozen=True, kw_only=True, omit_defaults=True):
    """DOE's rates, and OMB's of the same year, as NIST's supplement gives them."""

    year: Year
    source: str
    doe_real: Rate
    doe_inflation: Rate
    doe_nominal: Rate | None = None
    """DOE's nominal rate as published, which serves only to check the real rate and inflation."""
    omb: OmbRates

    @property
    def name(self) -> str:
        return str(self.year)

    @property
    def omb_edition(self) -> OmbEdition:
        return OmbEdition(year=self.year, source=self.source, omb=self.omb)

    def __post_init__(self) -> None:
        _check_order(self.omb)


class PriceSeries(Record, frozen=True, cache_hash=True):
    """One fuel's real prices by year, starting with the edition's year. A study uses only their ratios."""

    area: str
    sector: Sector
    fuel: Fuel
    prices: Annotated[tuple[Price, ...], Meta(min_length=TREND_YEARS + 1, max_length=MOST_PRICES)]

    @property
    def is_index(self) -> bool:
        """Whether the series holds ratios to its first year's price, and so no dollars."""
        return self.prices[0] == 1


class PriceEdition(Record, frozen=True, kw_only=True, cache_hash=True):
    year: Year
    case: str = ""
    """EIA's scenario, such as lowZTC. Empty means the reference case."""
    source: str
    series: tuple[PriceSeries, ...]

    @property
    def name(self) -> str:
        return f"{self.year} ({self.case})" if self.case else str(self.year)


class EmissionFactors(Record, frozen=True, omit_defaults=True):
    """A fuel's emissions, in kilograms per million Btu delivered."""

    fuel: Fuel
    source: str
    """A state's grid, or a kind of burner. Empty means any."""
    co2: Amount
    so2: Amount | None = None
    nox: Amount | None = None


class EmissionEdition(Record, frozen=True, kw_only=True):
    name: str
    source: str
    factors: tuple[EmissionFactors, ...]


Edition = PriceEdition | RateEdition | OmbEdition | EmissionEdition


class StudyData(Record, frozen=True, kw_only=True):
    """The editions that a study carries, so that it gives the same result on any machine."""

    release: Year | None = None
    """The year of data that the user asked for, or None if the base date chose it."""
    rates: RateEdition
    prices: PriceEdition
    emissions: EmissionEdition
    omb: OmbEdition | None = None
    """OMB's rates, or None for the ones that came with `rates`."""

    @property
    def omb_edition(self) -> OmbEdition:
        return self.omb or self.rates.omb_edition

    def with_omb(self, edition: OmbEdition) -> "StudyData":
        return self.replace(omb=None if edition == self.rates.omb_edition else edition)


def edition_start(year: int) -> date:
    return date(year, 4, 1)


def implied_inflation(nominal: float, real: float) -> float:
    """The inflation, a fraction a year, that makes this real rate that nominal one."""
    return (1 + nominal) / (1 + real) - 1


def edition_year(day: date) -> int:
    """The year of the DOE edition that covers this day. Editions run from April to March."""
    return day.year if day >= edition_start(day.year) else day.year - 1
