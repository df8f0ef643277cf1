"""Reading savings by year from a table whose years run down or across."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from blcc_desktop.formats.savings.savings_layout import CUMULATIVE, Layout, find_layout, spaced_cells, tidy
from blcc_desktop.formats.tables import Grid, column_letters
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.savings_record import Column, Columns
from blcc_desktop.text.parsing import check_amount
from blcc_desktop.text.wording import listed, money, month_year, quoted, quoted_list
from blcc_desktop.text.year_labels import contract_year, is_year_number, year_words

_SUMMARY = re.compile(r"\b((sub)?totals?|sum|average|mean|n?pv|present value|cumulative|to date)\b", re.IGNORECASE)
_NOT_GIVEN = re.compile(r"#?n/?a|tb[ad]|pending|null|nan|not (yet|verified|available|due).*", re.IGNORECASE)
_DASH = re.compile(r"\$? *[-–—]+ *\$?")
_SCALES = (
    (1e3, "thousands", r"\$ ?k\b|\bk ?\$|(?<![\d,.])\b000'?s?\b|thousands|\$ ?1,?000s\b|[(x] ?\$?1,?000\)"),
    (1e6, "millions", r"\$ ?mm?\b|\bmm? ?\$|millions"),
)
_NOT_YEARLY = re.compile(r"monthly|quarterly|(per|a|/) ?(month|quarter)")
_MOST_CELLS = 50_000
_NO_TABLE = (
    "No savings by year were found. The table needs its years, and titles such as "
    "Estimated savings, Guaranteed savings, Payments or Verified savings."
)


@dataclass
class SavingsTable:
    columns: Columns
    notes: list[str] = field(default_factory=list)
    """Sentences on how the table was read, and on what was left out."""


def _adds_up(total: float, amounts: dict[int, float]) -> bool:
    """Whether `total` is the sum of the yearly `amounts`, with or without year 0 (construction), but for rounding."""
    gap = total - sum(amounts.values())
    return min(abs(gap), abs(gap + amounts.get(0, 0.0))) <= max(1, len(amounts) / 2)


def _summed(amounts: Iterable[tuple[Column, float]]) -> dict[Column, float]:
    sums: dict[Column, float] = {}
    for column, amount in amounts:
        sums[column] = sums.get(column, 0.0) + amount
    return sums


class _Reader:
    """Reads a layout's rows. `is_turned` says that they are the columns of `source`, the sheet as it was saved."""

    def __init__(self, source: Grid, is_turned: bool, layout: Layout, start: date, wanted: Column) -> None:
        self._source, self._is_turned, self._layout, self._start = source, is_turned, layout, start
        self._columns, self._notes = layout.columns(wanted)
        self._positions = [k for each in self._columns.values() for k in each]
        self._numbers, self._part_columns = layout.grid.only(self._positions), layout.parts
        self._parts: dict[int, dict[str, dict[Column, float]]] = {}
        """Each year's amounts, by the measure or place that their row names."""
        self._found: Columns = {column: {} for column in self._columns}
        self._labels: dict[int, str] = {}

    def _error(self, row: int, column: int, problem: str) -> InputError:
        row, column = (column, row) if self._is_turned else (row, column)
        return InputError(f"{self._source.place(row)}, column {column_letters(column)}: {problem}")

    def _amounts(self, row: int) -> Iterator[tuple[Column, float]]:
        for column, k in ((column, k) for column, each in self._columns.items() for k in each):
            cell = self._layout.grid.cell(row, k)
            if _DASH.fullmatch(cell) and column is Column.VERIFIED:
                self._notes.append("A dash under verified savings was read as not verified, and not as zero.")
            elif _DASH.fullmatch(cell):
                yield column, 0.0
            elif cell and not _NOT_GIVEN.fullmatch(cell):
                try:
                    yield column, self._numbers.number(cell.rstrip("*†") if cell[-1] in "*†" else cell)
                except InputError as error:
                    raise self._error(row, k, str(error)) from None

    def _part(self, row: int) -> str:
        return " ".join(filter(None, (self._layout.grid.cell(row, k) for k in self._part_columns)))

    def _add_part(self, year: int, part: str, amounts: dict[Column, float]) -> None:
        """Record a row's amounts for one measure or place, and update the year's: its total row, or else the sum."""
        parts = self._parts.setdefault(year, {})
        is_sum = len(parts) > 1 and all(
            abs(x - self._found[k].get(year, 0.0)) <= len(parts) for k, x in amounts.items()
        )
        is_said = bool(_SUMMARY.search(part) or re.match(r"(?i)all\b", part))
        if is_sum and not is_said:
            self._notes.append(f"{quoted(part)} equals the sum of its year's other rows, and was read as their total.")
        parts["total" if is_sum or is_said else part] = amounts
        counted = [parts["total"]] if "total" in parts else list(parts.values())
        for column, amount in _summed(pair for each in counted for pair in each.items()).items():
            self._found[column][year] = amount

    def _take(self, row: int, year: int | None, amounts: dict[Column, float]) -> None:
        label = self._layout.grid.cell(row, self._layout.years)
        name, part = quoted(label), self._part(row)
        if year is None:
            problem = f"{name} is not a year, such as 3, Year 3, 2030 or FY30." if label else "The year is missing."
        elif year in self._labels and not (part and self._parts[year].keys().isdisjoint((part, ""))):
            problem = f"{name} is {year_words([year])} again. List each year once."
        elif year < 0:
            problem = f"{name} is before year 1, which starts in {month_year(self._start)}. Number the years from 1."
        elif year > MAX_STUDY_YEARS:
            problem = f"{name} is past the limit of {MAX_STUDY_YEARS} years."
        else:
            self._labels.setdefault(year, label)
            self._add_part(year, part, amounts)
            if row in (self._source.hidden_columns if self._is_turned else self._source.hidden_rows):
                self._notes.append("Years that the sheet hides were read too.")
            return
        raise self._error(row, self._layout.years, problem)

    def read(self) -> SavingsTable | None:
        grid, totals = self._layout.grid, list[tuple[str, dict[Column, float]]]()
        for row in self._layout.body:
            label, year = self._label_and_year(row)
            is_summary = bool(_SUMMARY.search(label))
            cells = (grid.cell(row, k) for k in self._positions)
            if (year is None or is_summary) and not any(re.fullmatch(r"\W*\d[^a-zA-Z%]*", cell) for cell in cells):
                # A footnote, a caption or the titles again.
                continue
            amounts = _summed(self._amounts(row))
            is_sum = len(self._labels) > 1 and all(_adds_up(each, self._found[k]) for k, each in amounts.items())
            if is_summary or (year is None and is_sum):
                totals.append((label or "Total", amounts))
            elif amounts:
                self._take(row, year, amounts)
        if not self._labels:
            return None
        self._note_reading(totals)
        columns = {column: self._in_dollars(column) for column, amounts in self._found.items() if amounts}
        return SavingsTable(columns, list(dict.fromkeys(self._notes)))

    def _label_and_year(self, row: int) -> tuple[str, int | None]:
        """A row's label, and the contract year that it names. Construction is year 0."""
        grid = self._layout.grid
        words = [cell for cell in grid.rows[row][: min(self._positions, default=0)] if cell]
        own = grid.cell(row, self._layout.years)
        label, year = own or " ".join(words), contract_year(own, self._start)
        if not own and any(contract_year(cell, self._start) == 0 for cell in words):
            year = 0
        return label, year

    def _note_reading(self, totals: Sequence[tuple[str, dict[Column, float]]]) -> None:
        dated = [(year, label) for year, label in sorted(self._labels.items()) if label and not is_year_number(label)]
        for year, label in dated[:1]:
            start = month_year(self._start)
            self._notes.insert(0, f"{quoted(label)} was read as {year_words([year])}, since year 1 starts in {start}.")
        rows = {year: list(each.values()) for year, each in self._parts.items() if "total" not in each}
        if (most := max(map(len, rows.values()), default=0)) > 1:
            self._notes.append("The rows of each year were added up.")
        for column in self._columns:
            if partly := [year for year, each in rows.items() if 0 < sum(column in row for row in each) < len(each)]:
                raise InputError(
                    f"Only some rows of {year_words(partly)} have {column.label.lower()}, so the sum would be too low. "
                    "Fill in the others, with 0 if there were none, or leave them all blank."
                )
        if short := [year for year, each in rows.items() if len(each) < most]:
            self._notes.append(f"Some rows have no amount for {year_words(short)}, so those sums may be too low.")
        self._note_totals(totals)

    def _note_totals(self, totals: Sequence[tuple[str, dict[Column, float]]]) -> None:
        """Name each total row that was left out, and say if the years do not add up to it."""
        for label, amounts in totals:
            self._notes.append(f"{quoted(label)} was left out.")
            for column, total in amounts.items() if len(totals) == 1 and "total" in label.lower() else ():
                if not _adds_up(total, self._found[column]):
                    found = money(sum(self._found[column].values()))
                    self._notes.append(
                        f"It has {money(total)} of {column.label.lower()}, but the years come to {found}."
                    )

    def _scale(self, title: str) -> float:
        if _NOT_YEARLY.search(tidy(title)):
            raise InputError(f"{quoted(title)} is not an amount for a year. Convert it first.")
        # A line with one text is a heading or a footnote, which speaks for the whole table.
        lines = (texts.pop() for row in self._source.rows if len(texts := set(filter(None, row))) == 1)
        for text in (title, self._layout.title(self._layout.years), *lines):
            for scale, name, words in _SCALES:
                if re.search(words, tidy(text)):
                    self._notes.append(f"Because of {quoted(text)}, amounts were read as {name} of dollars.")
                    return scale
        return 1.0

    def _in_dollars(self, column: Column) -> dict[int, float]:
        amounts, titles = self._found[column], [self._layout.title(k) for k in self._columns[column]]
        scale, *other_scales = {self._scale(title) for title in titles}
        if other_scales:
            raise InputError(f"{quoted_list(titles)} differ in scale. Add a column of their total.")
        if CUMULATIVE.search(tidy(titles[0])):
            if missing := [year for year in range(1, max(amounts)) if year not in amounts]:
                raise InputError(
                    f"{quoted(titles[0])} lacks {year_words(missing)}, so each year's own amount is unknown."
                )
            amounts = {year: amount - amounts.get(year - 1, 0.0) for year, amount in amounts.items()}
            self._notes.append(f"Each year's amount was taken as the rise in {quoted(titles[0])}.")
        if column is not Column.VERIFIED and min(amounts.values()) < 0 >= max(amounts.values()):
            self._notes.append(f"{column.label} are written as negative amounts, and were read as positive.")
            scale = -scale
        if column is Column.VERIFIED and not amounts[max(amounts)]:
            self._notes.append("A zero under verified savings counts as nothing saved. Leave a year to come blank.")
        return {year: check_amount(round(amount * scale, 6)) + 0.0 for year, amount in sorted(amounts.items())}


def _read_grid(grid: Grid, start: date, wanted: Column) -> SavingsTable | None:
    if len(grid.rows) * grid.width > _MOST_CELLS:
        raise InputError(f"{grid.sheet or 'The table'} has more than the limit of {_MOST_CELLS:,} cells.")
    grid, failure = grid.unmerged(), None
    turned = grid.turned()
    for way in (grid, turned, None):
        try:
            layout = find_layout(way or spaced_cells(grid), start)
            if layout and (table := _Reader(grid, way is turned, layout, start, wanted).read()):
                return table
        except InputError as error:
            failure = failure or error
    if failure:
        raise failure
    return None


def read_savings_table(grids: Sequence[Grid], start: date, wanted: Column) -> SavingsTable:
    """The savings by year from the best sheet: a visible one with the `wanted` column. Year 1 begins on `start`."""
    tables, failures = [], []
    for grid in sorted(grids, key=lambda each: each.is_hidden):
        try:
            if table := _read_grid(grid, start, wanted):
                tables.append((grid, table))
        except InputError as error:
            failures.append(error)
    if not tables:
        raise failures[0] if failures else InputError(_NO_TABLE)
    grid, table = max(tables, key=lambda pair: (not pair[0].is_hidden, wanted in pair[1].columns, len(pair[1].columns)))
    if others := [quoted(each.sheet) for each, _ in tables if each is not grid]:
        table.notes.insert(0, f"Sheet {quoted(grid.sheet)} was read, and {listed(others, most=4)} left out.")
    table.notes += [f"Another sheet was left out. {error}" for error in failures]
    return table
