"""Price tables: ENCOST's blocks with a fuel to a row, and NIST's CSV with a year to a row."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile
from typing import NamedTuple

from blcc_desktop.data.places import find_area, letters
from blcc_desktop.data.spellings import find_fuel, find_sector, without_brackets
from blcc_desktop.formats.editions.gathered_prices import UNUSED_SECTOR, Found, PriceBook, run_of_years, year_in
from blcc_desktop.formats.tables import Grid
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import counted, quoted

_BLOCK_TITLE = re.compile(r"(.{2,60}?)[\s,:-]*(residential|commercial|industrial|transportation)", re.IGNORECASE)
_FIGURE = re.compile(r"[-$]?\.?\d")


def words_and_figures(line: str) -> tuple[str, list[str]]:
    """The leading words and the figures of a line that has only spaces between its cells."""
    words = line.split()
    split = next((k for k, word in enumerate(words) if _FIGURE.match(word)), len(words))
    return " ".join(words[:split]), words[split:]


def _labelled_rows(grid: Grid) -> Iterator[tuple[int, str, list[str]]]:
    """The position, leading words and remaining cells of each row that is not empty."""
    margin = min((next(k for k, cell in enumerate(row) if cell) for row in grid.rows if row), default=0)
    for position, row in enumerate(grid.rows):
        cells = row[margin:]
        if len(cells) == 1:
            yield position, *words_and_figures(cells[0])
        elif cells and _FIGURE.match(cells[0]):
            yield position, "", cells
        elif cells:
            yield position, cells[0], cells[1:]


def block_title(label: str) -> tuple[str | None, Sector | None] | None:
    """The area and sector in a title such as “South Commercial”, each None if unknown. None if it is no title."""
    match = _BLOCK_TITLE.fullmatch(label)
    return (find_area(match[1]), find_sector(match[2])) if match else None


def read_blocks(grid: Grid, source: str) -> Found | None:
    """The prices in a table of ENCOST's blocks, or None if the table has no such blocks."""
    rows = list(dropwhile(lambda row: not (block_title(row[1]) or [None])[0], _labelled_rows(grid)))
    if not rows:
        return None
    book, notes = PriceBook(source), []
    area = ""
    sector: Sector | None = None
    fuel: Fuel | None = None
    years: list[int] = []
    for position, label, cells in rows:
        place = grid.place(position)
        if fuel and label:
            raise InputError(f"{place}: the prices of {fuel.in_sentence} are missing above this row.")
        if title := block_title(label):
            if title[0] is None:
                raise InputError(f"{place}: {quoted(label)} does not name a Census region or division.")
            area, sector = title[0], title[1]
        elif label and not (fuel := find_fuel(label)) and sector:
            if len(cells) > 3:
                raise InputError(f"{place}: {quoted(label)} is not a fuel.")
            notes.append(f"{place} was left out: {quoted(label)}.")
            continue
        if not cells:
            continue
        if fuel is None and (sector or title):
            years = _years(cells, place)
        elif fuel and sector:
            for year, text in _under_years(cells, years, place):
                book.add((area, sector, fuel), year, text, grid.number, place)
        fuel = None
    if fuel:
        raise InputError(f"{grid.place(rows[-1][0])}: the prices of {fuel.in_sentence} are missing.")
    return Found.of([book], notes)


def _under_years(cells: list[str], years: list[int], place: str) -> list[tuple[int, str]]:
    if len(cells) > len(years):
        raise InputError(f"{place}: there are {len(cells)} prices under {len(years)} years.")
    return list(zip(years, cells + [""] * (len(years) - len(cells)), strict=True))


def _years(cells: list[str], place: str) -> list[int]:
    first = year_in(cells[0]) or 0
    years = list(range(first, first + len(cells)))
    for cell, year in zip(cells, years, strict=True):
        if year_in(cell) != year:
            raise InputError(f"{place}: {quoted(cell)} stands where the next year, or the name of a fuel, should be.")
    return years


class Header(NamedTuple):
    position: int
    columns: dict[str, int]
    """The position of each column, by its heading as `without_brackets` spells it."""


def find_header(grid: Grid, *needed: str) -> Header | None:
    """The first row that has these headings."""
    for position, row in enumerate(grid.rows[:100]):
        columns = {without_brackets(cell): column for column, cell in enumerate(row) if cell}
        if all(name in columns for name in needed):
            names = Counter(without_brackets(cell) for cell in row if cell)
            if twice := [name for name, count in names.items() if count > 1]:
                raise InputError(f"{grid.place(position)}: two columns are headed {quoted(row[columns[twice[0]]])}.")
            return Header(position, columns)
    return None


def body_rows(grid: Grid, header: Header, notes: list[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row's place in words, and its cells by heading. Skips blank rows, repeated headers and (noted) footnotes."""
    first, titles = header.position + 1, grid.rows[header.position]
    for position, row in enumerate(grid.rows[first:], first):
        if len(row) > len(titles):
            raise InputError(f"{grid.place(position)}: it has {len(row)} cells under {len(titles)} headings.")
        filled = [cell for cell in row if cell]
        if len(filled) == 1 and year_in(filled[0]) is None:
            notes.append(f"{grid.place(position)} was left out: {quoted(filled[0])}.")
        elif filled and row != titles:
            yield grid.place(position), {name: row[k] if k < len(row) else "" for name, k in header.columns.items()}


def required_year(text: str, place: str) -> int:
    if year := year_in(text):
        return year
    raise InputError(f"{place}: {quoted(text)} is not a year.")


def _area_and_sector(area_cells: list[str], sector_name: str, place: str) -> tuple[str, Sector]:
    area_name = next(filter(None, area_cells), "")
    area, sector = find_area(area_name), find_sector(sector_name)
    if area is None:
        raise InputError(f"{place}: {quoted(area_name)} is not a Census region or division.")
    if sector is None:
        raise InputError(f"{place}: {quoted(sector_name)} is not residential, commercial or industrial.")
    return area, sector


def read_by_year(grid: Grid, source: str) -> Found | None:
    """The prices in a table with a year to a row, or None if the table has another header."""
    if not (header := find_header(grid, "year", "sector")) or run_of_years(grid.rows[header.position]):
        return None
    titles, columns = grid.rows[header.position], header.columns
    fuels = {fuel: name for fuel in Fuel for name in columns if find_fuel(name) is fuel}
    areas = [name for name in ("division", "censusdivision", "region", "censusregion") if name in columns]
    if not (fuels and areas):
        place = grid.place(header.position)
        raise InputError(f"{place}: the header needs a Division or Region, and a column for each fuel.")
    release_name = "releaseyear" if "releaseyear" in columns else "release"
    used = {*fuels.values(), *areas, release_name, "year", "sector", "case"}
    notes = [f"The column {quoted(titles[k])} was left out." for name, k in columns.items() if name not in used]
    books: dict[tuple[int | None, str], PriceBook] = {}
    unused_rows = 0
    for place, cells in body_rows(grid, header, notes):
        if letters(cells["sector"]) == UNUSED_SECTOR:
            unused_rows += 1
            continue
        area, sector = _area_and_sector([cells[name] for name in areas], cells["sector"], place)
        release = required_year(cells[release_name], place) if release_name in cells else None
        case = cells.get("case", "")
        book = books.setdefault((release, letters(case)), PriceBook(source, release, case))
        year = required_year(cells["year"], place)
        for fuel, name in fuels.items():
            book.add((area, sector, fuel), year, cells[name], grid.number, place)
    if not books:
        raise InputError("The table has a header but no prices.")
    if unused_rows:
        notes.append(f"{counted(unused_rows, 'row')} of transportation prices were left out: buildings don't use them.")
    return Found.of(books.values(), notes)
