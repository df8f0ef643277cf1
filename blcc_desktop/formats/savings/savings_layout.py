"""Where a table of savings has its years and its titles, and which column each title names."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from blcc_desktop.formats.table_cells import shows_percent
from blcc_desktop.formats.tables import Grid
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.savings_record import Column
from blcc_desktop.text.wording import quoted, quoted_list, tidied
from blcc_desktop.text.year_labels import contract_year, is_year_number

_TITLES = {
    Column.PAYMENT: r"payment|pmt|\bpaid\b|invoice",
    Column.GUARANTEED: r"g[ua]{2}r[ae]n|\bguar\b",
    Column.VERIFIED: r"(?<!un)verif|actual|measured|achieved|reali[sz]ed|reported|delivered|m ?& ?v (cost )?savings",
    Column.ESTIMATED: r"estimat|\best\b|projected|proposed|predicted|expected|calculated|forecast|planned",
}
"""The words that name each column. Of several in one title, the first here counts, as in "proposed guarantee"."""
_DERIVED = re.compile(
    r"^net\b|cumul|to date|running|%|percent|\brat(e|io)\b|variance|shortfall|surplus|excess|differen|present value"
    r"|\b(less|minus|vs|over|n?pv|dates?|by|kw|therms?|k?gal(lon)?s?|[cm]cf)\b|[km]wh|btu"
)
"""Title words that show that a column is not a year's dollars, but a rate, a running total, a quantity or the like."""
CUMULATIVE = re.compile(r"cumul\w*|running")
_KINDS = (r"o ?(&|and) ?m|maint|operat", r"water|sewer", r"(?<!non-)(?<!non )\benergy(?![- ]related)")
"""Title patterns for O&M, water and energy savings. These never overlap, so columns of different kinds add up."""
_PARTS = re.compile(r"\b(e[ce]ms?|measure|building|bldg|site|facility)\b")
_YEARS = re.compile(r"year|period|date|\b(yr|[fcp]y)\b")
_AMOUNT_AT_END = re.compile(r"\s(\(?-?\$ ?[\d,.]+\)?|\(?-?\d{1,3}(,\d{3})+(\.\d+)?\)?|\d{5,}(\.\d+)?)$")
_MOST_LABEL_COLUMNS, _MOST_TITLE_ROWS, _LONGEST_LINE = 8, 3, 300


def tidy(text: str) -> str:
    """A title as lower-case words, split at underscores and inner capitals, as in `GuaranteedSavings`."""
    return tidied(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", text[:_LONGEST_LINE]))


def _named(title: str) -> Column | None:
    if _DERIVED.search(CUMULATIVE.sub("", title)):
        return None
    return next((column for column, words in _TITLES.items() if re.search(words, title)), None)


def _is_dollars(title: str) -> bool:
    return bool(_named(title)) or "saving" in title


def _are_of_different_kinds(titles: list[str]) -> bool:
    kinds = [[words for words in _KINDS if re.search(words, title)] for title in titles]
    return all(len(each) == 1 for each in kinds) and len({each[0] for each in kinds}) == len(titles)


def _is_heading(cells: list[str]) -> bool:
    """Whether a row is a caption, not titles: one text from the first column on, or a label ending in a colon."""
    is_across = bool(cells and cells[0]) and len(set(filter(None, cells))) == 1
    return is_across or any(cell.endswith(":") for cell in cells)


def _names_dollars(cells: list[str]) -> bool:
    return not _is_heading(cells) and any(map(_is_dollars, map(tidy, cells)))


@dataclass(frozen=True)
class Layout:
    """A grid whose years run down column `years`, under the titles in `title_rows`."""

    grid: Grid
    title_rows: range
    years: int

    @property
    def body(self) -> range:
        return range(self.title_rows.stop, len(self.grid.rows))

    def title(self, column: int) -> str:
        return " ".join(dict.fromkeys(filter(None, (self.grid.cell(row, column) for row in self.title_rows))))

    @cached_property
    def _titles(self) -> dict[int, str]:
        """The tidied title of each column but that of the years."""
        return {k: tidy(self.title(k)) for k in range(self.grid.width) if k != self.years}

    def quoted_titles(self, columns: Iterable[int], most: int = 12) -> str:
        return quoted_list((self.title(k) or "No title" for k in columns), most=most)

    @property
    def parts(self) -> list[int]:
        """The positions of the columns that name a measure or place, in a table with several rows a year."""
        return [k for k, title in self._titles.items() if _PARTS.search(title) and not _is_dollars(title)]

    def _column_named(self, column: int) -> Column | None:
        """The kind of amount in a column, by its title, or None. The title's lowest line wins over a shared heading."""
        whole = _named(self._titles[column])
        if whole in (None, Column.PAYMENT) or any(shows_percent(self.grid.cell(row, column)) for row in self.body):
            return whole if whole is Column.PAYMENT else None
        lines = (tidy(self.grid.cell(row, column)) for row in reversed(self.title_rows))
        return next(filter(None, map(_named, lines)), whole)

    def columns(self, wanted: Column) -> tuple[dict[Column, list[int]], list[str]]:
        """The positions of the columns of each kind, and notes. A lone title of “savings” may be read as `wanted`."""
        titles, notes = self._titles, []
        filled = [k for k in titles if any(re.search(r"\d", self.grid.cell(row, k)) for row in self.body)]
        named: dict[Column | None, list[int]] = {}
        for k in filled:
            named.setdefault(self._column_named(k), []).append(k)
        bare = [k for k in named.pop(None, []) if "saving" in titles[k] and not _DERIVED.search(titles[k])]
        bare = [k for k in bare if re.search(r"\btotal\b", titles[k])] or bare
        if len(bare) == 1 and wanted not in named and (wanted is Column.ESTIMATED or not named):
            named[wanted] = bare
            notes.append(f"{quoted(self.title(bare[0]))} was read as {wanted.label.lower()}.")
        chosen = self._one_each(named, wanted)
        return chosen, [*notes, *self._notes_on(chosen, filled)]

    def _notes_on(self, chosen: dict[Column, list[int]], filled: list[int]) -> list[str]:
        """Notes that say which columns were added up, and which columns of figures were left out."""
        titles, used = self._titles, {*self.parts, *(k for each in chosen.values() for k in each)}
        unused = [k for k in filled if k not in used and ("saving" in titles[k] or not _YEARS.search(titles[k]))]
        notes = [f"{self.quoted_titles(x)} were added up." for x in chosen.values() if x[1:]]
        if unused:
            notes.append(f"Left out: {self.quoted_titles(unused, 6)}.")
        return notes

    def _one_each(self, named: dict[Column | None, list[int]], wanted: Column) -> dict[Column, list[int]]:
        """The position of each kind's total column, or of its parts. Raises InputError if a needed one is unclear."""
        titles, chosen = self._titles, {}
        for column in (each for each in Column if each in named):
            yearly = [k for k in named[column] if not CUMULATIVE.search(titles[k])] or named[column]
            found = [k for k in yearly if re.search(r"\b(total|all)\b", titles[k])] or yearly
            if len(found) == 1 or _are_of_different_kinds([titles[k] for k in found]):
                chosen[column] = found
            elif wanted is Column.ESTIMATED or column in (Column.GUARANTEED, Column.VERIFIED):
                names = self.quoted_titles(found, 4)
                raise InputError(f"{names} could each be the {column.label.lower()}. Give one the title Total.")
        return chosen


def find_layout(grid: Grid, start: date) -> Layout | None:
    """The first table that has titles of dollars with years under them. Year 1 begins on `start`."""
    rows, last_title = grid.rows, None
    for top, cells in enumerate(rows):
        labels = [k for k, cell in enumerate(cells[:_MOST_LABEL_COLUMNS]) if contract_year(cell, start) is not None]
        if _names_dollars(cells) and not (labels and last_title is not None):
            last_title = top
        elif labels and last_title is not None:
            titles = _title_rows(grid, last_title, top)
            layouts = [Layout(grid, titles, k) for k in range(min(_MOST_LABEL_COLUMNS, grid.width))]
            if layouts := [each for each in layouts if _rank(each, start)[1]]:
                return max(layouts, key=lambda each: _rank(each, start))
    return None


def _title_rows(grid: Grid, last_title: int, top: int) -> range:
    """The rows of column titles, around the one that names dollars and above the first year's row, `top`."""
    rows = grid.rows
    first = last_title
    while first and last_title - first < _MOST_TITLE_ROWS - 1 and any(rows[first - 1]):
        if _is_heading(rows[first - 1]) or any(re.search(r"\d\d", cell) for cell in rows[first - 1]):
            break
        first -= 1
    # A row of units or column letters may follow the titles. A row with an amount is part of the table.
    amounts = (k for k in range(last_title + 1, top) if any(re.search(r"[1-9]\d|\d,\d", c) for c in rows[k]))
    return range(first, next(amounts, top))


def _rank(layout: Layout, start: date) -> tuple[bool, int, bool]:
    """A sort key for the column of years: a fitting title, years found (up to 2), and year numbers over dates."""
    title = tidy(layout.title(layout.years))
    if not _YEARS.search(title) and _is_dollars(title):
        return False, 0, False
    cells = (layout.grid.cell(row, layout.years) for row in layout.body)
    labels = [cell for cell in cells if contract_year(cell, start) is not None]
    return bool(_YEARS.search(title)), min(len(labels), 2), all(map(is_year_number, labels))


def spaced_cells(grid: Grid) -> Grid:
    """Lines copied from a PDF, which have only spaces between their figures, as a table with titles."""
    lines, rows = [grid.separator.join(row)[:_LONGEST_LINE] for row in grid.rows], list[list[str]]()
    for line in lines:
        cells = [line]
        while found := _AMOUNT_AT_END.search(cells[0]):
            cells[:1] = [cells[0][: found.start()].strip(), found[1]]
        rows.append(cells)
    width = max(map(len, rows), default=0)
    top = next((k for k, row in enumerate(rows) if len(row) == width), 0)
    for first in reversed(range(max(0, top - 12), top)):
        heading = tidy(" ".join(lines[first:top]))
        places = ((re.search(words, heading), column) for column, words in _TITLES.items())
        titles = [column for _, column in sorted((found.start(), column) for found, column in places if found)]
        if len(titles) == width - 1 > 0 and not _DERIVED.search(heading):
            # A blank cell leaves no trace, so only savings yet to be verified can be told to be the ones missing.
            if any(1 < len(row) < width - (titles[-1] is Column.VERIFIED) for row in rows[top:]):
                raise InputError("Some lines have fewer amounts than there are titles, so their columns are unclear.")
            header = ["Year", *(each.label for each in titles)]
            return Grid([*([line] for line in lines[: top - 1]), header, *rows[top:]])
    return Grid([])
