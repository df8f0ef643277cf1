"""Where the bills are in a sheet: down or across, under which header, and for which fuel."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from blcc_desktop.formats.bills import columns as roles
from blcc_desktop.formats.bills.columns import DATES, DOLLARS, WATER, Column, Role, Supply
from blcc_desktop.formats.bills.dates import is_date
from blcc_desktop.formats.table_cells import is_figure, is_merged_copy, own_cells, shows_dollars
from blcc_desktop.formats.tables import Grid, column_letters
from blcc_desktop.model.bills import MAX_BILLS
from blcc_desktop.model.choices import Fuel, Unit
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.units import units_of

TOO_MANY = f"The table is past the limit of {MAX_BILLS:,} bills."
_SEARCHED = 60
"""How many of a sheet's rows, and of its columns, are searched for the header and the first bills."""
_MOST_HEADER_ROWS = 3


@dataclass
class Layout:
    """How a sheet is read. The window changes it as the user corrects it."""

    sheet: Grid
    is_across: bool
    grid: Grid
    """The sheet with merged cells filled, and turned if need be so that each bill is a row."""
    header: range
    columns: roles.Columns
    supply: Supply | None
    unit: Unit | None
    file: str = ""
    row_uses: dict[int, bool] = field(default_factory=dict)
    """The user's own choices of whether a row is a bill, by the row's position in `grid`."""

    def cell_name(self, row: int, column: int) -> str:
        """The cell's address in the user's own sheet."""
        row, column = (column, row) if self.is_across else (row, column)
        return f"Cell {column_letters(column)}{row + 1}{self.sheet.of_sheet}"


def _runs_across(grid: Grid) -> bool:
    dates = [(y, x) for y, row in enumerate(grid.rows[:_SEARCHED]) for x, c in enumerate(row[:_SEARCHED]) if is_date(c)]
    in_a_row, in_a_column = (max(Counter(each[k] for each in dates).values(), default=0) for k in (0, 1))
    return in_a_row > max(2, in_a_column)


def _is_words(cell: str) -> bool:
    return bool(cell) and not (is_figure(cell) or is_date(cell))


def _titles(grid: Grid, header: range) -> list[str]:
    """Each column's title: its header cells, joined. An upper cell also applies to the empty cells on its right."""
    width = max(map(len, grid.rows[header.start : header.stop + _SEARCHED]), default=0)
    titles = [list[str]() for _ in range(width)]
    for row in header:
        above = ""
        for k, words in enumerate(titles):
            is_under = row < header.stop - 1 and grid.cell(header.stop - 1, k) and not grid.cell(row, k)
            above = above if is_under and k > 1 else grid.cell(row, k)
            words += [above] * (bool(above) and above not in words)
    return [" ".join(" ".join(words).split()) for words in titles]


def _understood(grid: Grid, header: range) -> list[Column]:
    body, found = grid.rows[header.stop : header.stop + _SEARCHED], []
    for k, title in enumerate(_titles(grid, header)):
        cells = [row[k] for row in body if k < len(row) and row[k] and len(own_cells(row)) > 1]
        dates, dollars = (2 * sum(map(test, cells)) > len(cells) for test in (is_date, shows_dollars))
        column = roles.understand(title, dates, dollars)
        if column.role is Role.USE and not column.unit:
            # As in “235,000 kWh”.
            column = replace(column, unit=next(filter(None, (roles.unit_named(cell)[0] for cell in cells)), None))
        has_figures = any(re.search(r"\d", cell) and not re.match(r"[A-Za-z]{2}", cell) for cell in cells)
        is_empty = not (has_figures if column.role in roles.FIGURES else cells)
        found.append(Column(title) if is_empty else column)
    return found


def _merit(columns: Sequence[Column]) -> int:
    kinds = {(each.role, each.period, each.supply if each.role is Role.USE else None) for each in columns}
    needs = (any(each.role in wanted for each in columns) for wanted in (DATES, (Role.USE,), DOLLARS))
    has_unit = any(each.role is Role.USE and each.unit for each in columns)
    return 10 * sum(needs) + has_unit + sum(role is not Role.NONE for role, *_ in kinds)


def _find_header(grid: Grid) -> range:
    """The header's rows: the run of up to three rows of words that identifies the columns best. It may be empty."""
    rows, headers = grid.rows[:_SEARCHED], [range(0)]
    for last, cells in enumerate(rows):
        if sum(map(_is_words, cells)) >= 2 and not any(map(is_date, cells)):
            firsts = range(last, max(-1, last - _MOST_HEADER_ROWS), -1)
            headers += [range(first, last + 1) for first in firsts if first == last or _is_header_row(rows[first])]
    return max(headers[:25], key=lambda header: _header_merit(grid, header))


def _is_header_row(cells: Sequence[str]) -> bool:
    """Whether a row has text of its own past its first cell, unlike a table's title, even one merged across it."""
    return any(cell and not is_merged_copy(cell) for cell in cells[1:])


def _header_merit(grid: Grid, header: range) -> float:
    """A score for these rows as the header: higher for more known columns, fewer rows and no row of units below."""
    after = grid.rows[header.stop] if header.stop < len(grid.rows) else []
    leaves_words = sum(map(_is_words, after)) >= 2 and not any(map(is_figure, after))
    return _merit(_understood(grid, header)) - 0.1 * len(header) + (0.0 if leaves_words else 0.5)


def _supply_among(texts: Iterable[str], unit: Unit | None) -> Supply | None:
    named = (roles.supply_named(text) for text in texts if _is_words(text))
    return next((each for each in named if each and (unit is None or unit in units_of(each))), None)


def _unit_of_use(columns: roles.Columns, body: Sequence[Sequence[str]]) -> Unit | None:
    """The unit in the title of a column of use, or else in the first rows of a column of units."""
    unit = next((each.unit for each in columns if each.role is Role.USE and each.unit), None)
    for k in columns.having(Role.UNIT):
        unit = unit or next(filter(None, (roles.unit_named(row[k])[0] for row in body if k < len(row))), None)
    return unit


def layout_of(
    sheet: Grid,
    file: str = "",
    supply: Supply | None = None,
    is_across: bool | None = None,
    header: range | None = None,
) -> Layout:
    """The layout of a sheet of bills, detecting what is not given. Supply and unit are None if they can't be found."""
    if sum(len(cells) > 1 for cells in sheet.rows) > MAX_BILLS + 2 * _SEARCHED:
        raise InputError(TOO_MANY)
    grid = sheet.unmerged()
    is_across = _runs_across(grid) if is_across is None else is_across
    grid = grid.turned() if is_across else grid
    header = _find_header(grid) if header is None else header
    found = _understood(grid, header)
    uses = [each for each in found if each.role is Role.USE]
    named = next((each.supply for each in sorted(uses, key=lambda each: each.rank) if each.supply), None)
    columns = roles.settled(found, supply or named or WATER)
    body = grid.rows[header.stop : header.stop + 3]
    unit = _unit_of_use(columns, body)
    texts = [cell for row in (*grid.rows[: header.stop], *body, *sheet.rows[:5]) for cell in row]
    supply = supply or named or _supply_among([*texts, sheet.sheet, re.sub(r"[\W_]+", " ", file)], unit)
    supply = (
        supply or roles.supply_sold_as(unit) or (Fuel.ELECTRICITY if columns.having(Role.PEAK, Role.BILLED) else None)
    )
    return Layout(sheet, is_across, grid, header, columns, supply, unit, file)


def find_layout(sheets: Sequence[Grid], file: str = "", supply: Supply | None = None) -> Layout:
    """The layout of the sheet that looks most like bills, or like this supply's if one is given."""
    filled = [sheet for sheet in sheets if any(sheet.rows)] or [Grid([])]
    layouts = [layout_of(sheet, file) for sheet in filled]
    best = max(
        layouts, key=lambda x: (min(_merit(x.columns), 30), x.supply == supply is not None, not x.sheet.is_hidden)
    )
    return best if supply in (None, best.supply) else layout_of(best.sheet, file, supply)
