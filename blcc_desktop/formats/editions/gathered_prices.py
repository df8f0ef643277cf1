"""What a data file holds, gathered a price at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from blcc_desktop.data.places import letters
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.editions import (
    HIGHEST_PRICE,
    LOWEST_PRICE,
    MOST_PRICES,
    TREND_YEARS,
    Edition,
    PriceEdition,
    PriceSeries,
)
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR
from blcc_desktop.text.wording import quoted


@dataclass
class Found:
    """The editions that a file or a download holds."""

    editions: list[Edition] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was left out or assumed."""

    @classmethod
    def of(cls, books: Iterable["PriceBook"], notes: list[str]) -> "Found":
        found = cls([], notes)
        for book in books:
            found.editions.append(book.edition())
            notes += book.notes
        return found


UNUSED_SECTOR = "transportation"
_SHORTEST_RUN = 3
SeriesKey = tuple[str, Sector, Fuel]
_Cells = dict[int, tuple[float | None, str]]
"""One series' cells by year: the price, or None if it is blank, and words that say where it is in the file."""


def series_name(key: SeriesKey) -> str:
    area, sector, fuel = key
    return f"{area} {sector} {fuel.in_sentence}"


def year_in(text: str) -> int | None:
    digits = text.removesuffix(".0").removesuffix(",0").replace(",", "").replace(" ", "")
    has_four_digits = len(digits) == 4 and digits.isascii() and digits.isdigit()
    return int(digits) if has_four_digits and FIRST_YEAR <= int(digits) <= LAST_YEAR else None


def run_of_years(cells: Sequence[str]) -> dict[int, int]:
    """The year in each column of a row's first run of three or more consecutive years. It is empty if there is none."""
    run: dict[int, int] = {}
    for column, cell in enumerate(cells):
        year = year_in(cell)
        if run and year != run[column - 1] + 1:
            if len(run) >= _SHORTEST_RUN:
                break
            run = {}
        if year:
            run[column] = year
    return run if len(run) >= _SHORTEST_RUN else {}


def _are_indices(filled: dict[SeriesKey, _Cells]) -> bool:
    """Whether the series are indices, not prices: all start near 1, and not all are coal, whose price can be as low."""
    opening = [price for cells in filled.values() if (price := cells[min(cells)][0])]
    return min(opening, default=0) > 0.4 and max(opening) < 2.5 and any(key[2] is not Fuel.COAL for key in filled)


def _series(key: SeriesKey, cells: _Cells, years: range, are_indices: bool, omits_base_year: bool) -> PriceSeries:
    prices = [cells.get(year, (None, ""))[0] for year in years]
    if are_indices and omits_base_year:
        prices[0] = 1.0
    if None in prices:
        year = years[prices.index(None)]
        place = cells[min(cells, key=lambda each: abs(each - year))][1]
        raise InputError(f"{place}: the {year} price of {series_name(key)} is missing.")
    figures = tuple(filter(None, prices))
    return PriceSeries(*key, tuple(each / figures[0] for each in figures) if are_indices else figures)


class PriceBook:
    """Gathers one edition's prices, or its indices, which are told apart by their size."""

    def __init__(self, source: str, release: int | None = None, case: str = "") -> None:
        """The edition's year is `release`. Without one, it is the first year of prices, or the indices' base year."""
        self.notes: list[str] = []
        self._source, self._release = source, release
        self._case = "" if letters(case) in ("ref", "reference") else case
        self._cells: dict[SeriesKey, _Cells] = defaultdict(dict)

    def add(self, key: SeriesKey, year: int, text: str, number: Callable[[str], float], place: str) -> None:
        """Add one price. An empty cell is allowed only if the whole series is empty."""
        what = f"{place}: the {year} price of {series_name(key)}"
        try:
            price = number(text) if text else None
        except InputError as error:
            raise InputError(f"{what} can't be read. {error}") from None
        if price is not None and not LOWEST_PRICE <= price <= HIGHEST_PRICE:
            raise InputError(
                f"{what} is {quoted(text)}, and a price must be above zero and below {HIGHEST_PRICE:,.0f}."
            )
        if year in self._cells[key] and self._cells[key][year][0] != price:
            raise InputError(f"{what} was already given differently ({self._cells[key][year][1]}).")
        self._cells[key][year] = (price, place)

    def edition(self) -> PriceEdition:
        filled = {key: cells for key, cells in self._cells.items() if any(price for price, _ in cells.values())}
        if not filled:
            raise InputError("The table has no prices.")
        listed = min(min(cells) for cells in filled.values())
        are_indices = _are_indices(filled)
        first = self._release or (self._index_base(filled, listed) if are_indices else listed)
        years = range(first, max(max(cells) for cells in filled.values()) + 1)
        if not TREND_YEARS < len(years) <= MOST_PRICES:
            raise InputError(
                f"The {self._case or 'reference'} prices from {first} cover {len(years)} years, "
                f"and must cover {TREND_YEARS + 1} to {MOST_PRICES}."
            )
        series = [_series(key, cells, years, are_indices, listed == first + 1) for key, cells in filled.items()]
        if are_indices and all(price == round(price, 2) for each in series for price in each.prices):
            self.notes.append("The indices have only two decimals, so results will differ a little from BLCC's.")
        return PriceEdition(year=first, case=self._case, source=self._source, series=tuple(series))

    def _index_base(self, filled: dict[SeriesKey, _Cells], listed: int) -> int:
        for year in (listed, listed + 1):
            if all(cells.get(year, (None, ""))[0] == 1 for cells in filled.values()):
                return year
        self.notes.append(
            f"These indices start in {listed} and name no base year, so they were taken as the {listed - 1} edition, "
            "as in NIST's tables."
        )
        return listed - 1
