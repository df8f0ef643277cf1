"""The installed editions, and which of them a study takes."""

from collections.abc import Collection
from datetime import date
from functools import cache

import msgspec

from blcc_desktop.model.editions import PriceEdition, RateEdition, StudyData, edition_year
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.wording import span_of_years
from blcc_desktop.paths import RESOURCES

_BUNDLED = RESOURCES / "data"


@cache
def rate_editions() -> dict[int, RateEdition]:
    editions = msgspec.json.decode((_BUNDLED / "rates.json").read_bytes(), type=list[RateEdition])
    return {edition.year: edition for edition in editions}


@cache
def price_years() -> list[int]:
    return sorted(int(path.stem.removeprefix("prices-")) for path in _BUNDLED.glob("prices-*.json"))


@cache
def price_edition(year: int) -> PriceEdition:
    if year not in price_years():
        installed = span_of_years(price_years())
        raise InputError(f"No {year} energy prices are installed. The installed editions are {installed}.")
    return msgspec.json.decode((_BUNDLED / f"prices-{year}.json").read_bytes(), type=PriceEdition)


def _in_force(years: Collection[int], wanted: int) -> int:
    return max((year for year in years if year <= wanted), default=min(years))


def data_for(base_date: date, release: int | None = None) -> StudyData:
    """The newest editions in force on the base date, else the oldest; or those of `release`."""
    rates = rate_editions()
    if release is None:
        year = edition_year(base_date)
        return StudyData(
            rates=rates[_in_force(rates, year)], prices=price_edition(_in_force(price_years(), year))
        )
    nearest = min(rates, key=lambda year: (abs(year - release), year))
    return StudyData(release=release, rates=rates[nearest], prices=price_edition(release))
