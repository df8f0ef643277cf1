"""Tables with a series to a row and a year to a column, such as the supplement's Ca tables of indices."""

import re
from dataclasses import dataclass, field

from blcc_desktop.data.places import STATES, US_AVERAGE, find_area, letters
from blcc_desktop.data.spellings import find_fuel, find_sector
from blcc_desktop.formats.editions.gathered_prices import UNUSED_SECTOR, Found, PriceBook, run_of_years
from blcc_desktop.formats.editions.price_tables import words_and_figures
from blcc_desktop.formats.tables import Grid
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import counted, quoted

NOT_REAL_PRICES = re.compile(
    r"nominal|\b(including|with) [\w ]{0,30}inflation|\bUPV|present value|escalation rate|\btable (b[ab]|cb|s)\b", re.I
)
"""Title words that mark a table as holding something other than real prices, such as nominal prices or UPV factors."""
_TABLE_TITLE = re.compile(r"\btable ca\W{0,2}(\d*)", re.I)
_BASE_YEAR = re.compile(r"\b(\d{4})\s*=\s*1(?![\d.,]*[1-9])")
_NUMBERED_REGION = re.compile(r"census region ([1-4])\b", re.I)
_REGIONS = ("Northeast", "Midwest", "South", "West")
# South and West are also parts of states' names, so they count only when they stand alone.
_NAMED_AREA = re.compile(
    "|".join(sorted({state.division for state in STATES[1:]})) + r"|northeast|midwest|united states|u\.s\. av(erage|g)",
    re.I,
)


def _cells(row: list[str]) -> list[str]:
    """A row's cells. A line copied from a PDF arrives as one cell, of words and then figures, and is split."""
    if len(row) != 1:
        return row
    words, figures = words_and_figures(row[0])
    return [words, *figures]


def _area_in(title: str) -> str | None:
    if numbered := _NUMBERED_REGION.search(title):
        return _REGIONS[int(numbered[1]) - 1]
    if named := _NAMED_AREA.search(title):
        return find_area(named[0]) or US_AVERAGE
    return find_area(re.sub(r"\(.*|census|region", "", title, flags=re.I))


@dataclass
class _Reader:
    """Reads a table from the top down. Each area or sector that is named applies to the rows below, until the next."""

    grid: Grid
    notes: list[str] = field(default_factory=list)
    years: dict[int, int] = field(default_factory=dict)
    """The year that heads each column."""
    headings: list[str] = field(default_factory=list)
    table: str = ""
    area: str | None = None
    sector: Sector | None = None
    case: str = ""
    is_transportation: bool = False
    is_other_table: bool = False
    other_rows: int = 0

    def read(self, source: str) -> Found | None:
        base = self._base_year()
        books: dict[str, PriceBook] = {}
        for position, row in enumerate(self.grid.rows):
            cells, place = _cells(row), self.grid.place(position)
            if years := run_of_years(cells):
                # A header that is pasted without its empty corner still stands over the figures.
                shift = 1 if 0 in years else 0
                self.years, self.headings = {k + shift: year for k, year in years.items()}, cells
                self._take_names(cells[: min(years)])
                continue
            labels = cells[: min(self.years, default=0)]
            fuel = next(filter(None, map(find_fuel, labels)), None)
            has_figures = sum(bool(re.search(r"\d", cell)) for cell in cells[len(labels) :]) > 2
            if not (fuel or (labels and has_figures and not re.search("[a-z]{3}", " ".join(cells[len(labels) :])))):
                self._take_title(row)
                continue
            self._take_names(labels)
            if self.is_other_table:
                self.other_rows += 1
            elif fuel and not self.is_transportation:
                book = books.setdefault(letters(self.case), PriceBook(source, base, self.case))
                self._add(book, fuel, cells, place)
            elif not self.is_transportation:
                self.notes.append(f"{place} was left out: {quoted(' '.join(labels))} names no fuel.")
        if self.other_rows:
            self.notes.append(f"{counted(self.other_rows, 'row')} of factors, rates or nominal prices were left out.")
        return Found.of(books.values(), self.notes) if books else None

    def _base_year(self) -> int | None:
        stated = {int(year) for row in self.grid.rows for year in _BASE_YEAR.findall(" ".join(row))}
        if len(stated) > 1:
            raise InputError(f"The tables are based on both {min(stated)} and {max(stated)}. Import one year's alone.")
        return min(stated, default=None)

    def _take_title(self, row: list[str]) -> None:
        title = ", ".join(filter(None, row))
        if NOT_REAL_PRICES.search(title):
            self.is_other_table = True
        elif table := _TABLE_TITLE.search(title):
            self.is_other_table = False
            if table[1] != self.table:
                self.table, self.area = table[1], None
        self.area = _area_in(title) or self.area
        if (sum(map(bool, row)) <= 2 and any(map(find_sector, row))) or letters(title) == UNUSED_SECTOR:
            self._take_names(row)

    def _take_names(self, labels: list[str]) -> None:
        if areas := list(filter(None, map(find_area, labels))):
            self.area = min(areas, key=lambda area: area in _REGIONS)
        for label, heading in zip(labels, self.headings + labels, strict=False):
            if (sector := find_sector(label)) or letters(label) == UNUSED_SECTOR:
                self.sector, self.is_transportation = sector, sector is None
            elif letters(heading) in ("case", "scenario") and label not in ("", heading):
                self.case = label

    def _add(self, book: PriceBook, fuel: Fuel, cells: list[str], place: str) -> None:
        if not (self.area and self.sector):
            lacking = "sector" if self.area else "Census region or division"
            raise InputError(f"{place}: no {lacking} is named in or above this row. Copy the table with its titles.")
        if len(cells) > max(len(self.headings), max(self.years) + 1):
            raise InputError(f"{place}: there are more figures than the {len(self.years)} years above them.")
        texts = {year: cells[k] if k < len(cells) else "" for k, year in self.years.items()}
        # A fuel that a sector lacks may be shown as a row of dashes.
        if any(re.search(r"\d|^=", text) for text in texts.values()):
            for year, text in texts.items():
                book.add((self.area, self.sector, fuel), year, text, self.grid.number, place)


def read_series_rows(grid: Grid, source: str) -> Found | None:
    """The prices in a table with a series to a row, or None if it has no fuels under a row of years."""
    return _Reader(grid).read(source) if any(run_of_years(_cells(row)) for row in grid.rows) else None
