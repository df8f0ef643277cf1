"""A release from the service behind NIST's web BLCC.

The service has filed prices under the wrong fuel and escalation rates under the wrong year, and it sends prices
without years, in no set order. So each series is chained from its escalation rates, then held against its prices.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate
from operator import mul
from typing import Annotated, Any

import msgspec

from blcc_desktop.data.places import find_area
from blcc_desktop.data.spellings import find_sector
from blcc_desktop.formats.download.network import Connection, Request
from blcc_desktop.formats.editions.edition_reader import find_editions
from blcc_desktop.formats.editions.gathered_prices import Found, PriceBook, SeriesKey, series_name
from blcc_desktop.formats.web.codes import FUEL_COLUMNS
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.editions import MOST_PRICES, Price, PriceEdition, Year
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.validation import explain

ZIP_CODES = {
    "New England": 2139,
    "Middle Atlantic": 17201,
    "East North Central": 60612,
    "West North Central": 55401,
    "South Atlantic": 20899,
    "East South Central": 37902,
    "West South Central": 76544,
    "Mountain": 80305,
    "Pacific": 98101,
    "United States": None,
}
"""A ZIP code for each Census division, which the service picks by ZIP. All are asked for, to hide the study's site."""
_OMB_TERMS = (3, 5, 7, 10, 20, 30)
"""The study lengths in years for which OMB publishes rates. The service's rates for other lengths have been wrong."""
_TOLERANCE = 0.0005
_Change = Annotated[float, msgspec.Meta(gt=-0.9, lt=9)] | None


class Release(msgspec.Struct):
    year: Year
    max: Year
    """The last year that the release projects."""


class _Rate(msgspec.Struct):
    releaseYear: int
    rate: str
    year: int
    real: float
    nominal: float
    inflation: float


class _Escalation(msgspec.Struct):
    """One year's row of the service's escalation rates. Each fuel's is its price over the year before's, less 1."""

    releaseYear: int
    year: int
    division: str
    sector: str
    case: str
    electricity: _Change
    naturalGas: _Change
    distillateFuelOil: _Change
    residualFuelOil: _Change
    propane: _Change
    coal: _Change


class Service:
    def __init__(self, address: str, source: str, progress: Callable[[float], None]) -> None:
        self._address, self._source, self._progress = address.rstrip("/"), source, progress
        self._connection = Connection()

    def newest_release(self) -> Release:
        (releases,) = self._ask("release_year", [None], Release, 0.0, 0.02)
        newest: Release = max(releases, key=lambda release: release.year)
        if not 0 < newest.max - newest.year < MOST_PRICES:
            raise InputError(f"It says that its {newest.year} prices end in {newest.max}.")
        return newest

    def editions(self, release: Release) -> Found:
        rates = self._rates(release.year)
        return Found([self._prices(release), *rates.editions], rates.notes)

    def _ask(self, call: str, bodies: Sequence[object], row: Any, start: float, end: float) -> list[list[Any]]:
        """Send `call` once for each body, and decode each reply as a list of `row`. Progress runs `start` to `end`."""
        url, what = f"{self._address}/{call}", call.replace("_", " ")
        requests = [Request(url, msgspec.json.encode(body) if body else None) for body in bodies]
        replies = self._connection.fetch(requests, lambda done: self._progress(start + done * (end - start)))
        try:
            tables = [msgspec.json.decode(reply, type=list[row]) for reply in replies]
        except (msgspec.MsgspecError, RecursionError, UnicodeError) as error:
            raise InputError(f"Its list of {what} can't be read. {explain(error)}") from None
        if not all(tables):
            raise InputError(f"Its list of {what} is empty.")
        return tables

    def _rates(self, year: int) -> Found:
        bodies = [{"releaseYear": year, "rate": name} for name in ("DOE", "OMB")]
        doe, omb = self._ask("discount_rates", bodies, _Rate, 0.02, 0.05)
        rows = [*doe, *(row for row in omb if row.year in _OMB_TERMS)]
        wanted = {(year, "DOE", 0), *((year, "OMB", term) for term in _OMB_TERMS)}
        if {(row.releaseYear, row.rate, row.year) for row in rows} != wanted:
            raise InputError(f"Its {year} discount rates are incomplete, or are not the ones that were asked for.")
        lines = [",".join(map(str, msgspec.structs.astuple(row))) for row in rows]
        return find_editions("\n".join([",".join(_Rate.__struct_fields__), *lines]).encode(), self._source)

    def _prices(self, release: Release) -> PriceEdition:
        span = {"releaseYear": release.year, "from": release.year, "to": release.max, "case": "REF"}
        bodies = [span | ({"zip": code} if code else {}) for code in ZIP_CODES.values()]
        indices: dict[SeriesKey, list[float]] = {}
        questions: dict[SeriesKey, object] = {}
        escalations = self._ask("escalation_rates", bodies, _Escalation, 0.05, 0.15)
        for division, rows in zip(ZIP_CODES, escalations, strict=True):
            for key, index in _chained(rows, release, division).items():
                indices[key] = index
                _, sector, fuel = key
                # The service has no call for coal's prices.
                if fuel is not Fuel.COAL:
                    series = {"division": division, "sector": sector.title(), "fuelType": FUEL_COLUMNS[fuel]}
                    questions[key] = span | series
        replies = self._ask("energy_prices", list(questions.values()), Price | None, 0.15, 1.0)
        bases = {key: _base_price(indices[key], prices, key) for key, prices in zip(questions, replies, strict=True)}
        book = PriceBook(self._source, release.year)
        for key, index in indices.items():
            for year, ratio in enumerate(index, release.year):
                price = round(bases[key] * ratio, 6) if key in bases else round(ratio, 9)
                book.add(key, year, str(price), float, "In its reply")
        return book.edition()


def _chained(rows: Sequence[_Escalation], release: Release, division: str) -> dict[SeriesKey, list[float]]:
    """Each of a division's series as a price index by year, compounded from its rates, with the release year as 1."""
    area = find_area(division)
    assert area
    changes: dict[SeriesKey, list[tuple[int, float]]] = defaultdict(list)
    for row in rows:
        if (row.releaseYear, row.case, find_area(row.division)) != (release.year, "REF", area):
            raise InputError(f"Asked for {release.year} prices for {division}, it sent others.")
        for fuel, name in FUEL_COLUMNS.items():
            change = getattr(row, name)
            if change is not None and row.year > release.year and (sector := find_sector(row.sector)):
                changes[area, sector, fuel].append((row.year, change))
    indices = {}
    for key, listed in changes.items():
        listed.sort()
        if [year for year, _ in listed] != list(range(release.year + 1, release.max + 1)):
            raise InputError(f"Its escalation rates for {series_name(key)} skip or repeat a year.")
        indices[key] = list(accumulate((1 + change for _, change in listed), mul, initial=1.0))
    return indices


def _base_price(index: Sequence[float], prices: Sequence[float | None], key: SeriesKey) -> float:
    """The release year's price per MMBtu. Raises InputError unless `prices`, in any order, are it times `index`."""
    given = sorted(filter(None, prices))
    base = max(given, default=0) / max(index)
    pairs = zip(sorted(index), given, strict=False)
    if len(given) != len(index) or not all(math.isclose(base * a, b, rel_tol=_TOLERANCE) for a, b in pairs):
        raise InputError(
            f"Its prices for {series_name(key)} disagree with its escalation rates, "
            "so one of them is filed under the wrong fuel or year."
        )
    return base
