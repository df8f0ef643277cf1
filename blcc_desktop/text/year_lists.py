"""Amounts by year as they are copied from a spreadsheet: a column or a row, with or without years and titles."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise, zip_longest

from blcc_desktop.model.findings import InputError, naming
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR, MAX_STUDY_YEARS
from blcc_desktop.model.span import Span
from blcc_desktop.text.arithmetic import parse_sum
from blcc_desktop.text.wording import month_year, quoted
from blcc_desktop.text.year_labels import calendar_year_number

Cells = Sequence[Sequence[str]]
_LABEL = r"(?P<kind>fy|cy|year|yr|y)?\.? ?(?P<year>[0-9]{1,4})(?:\.0)?"
_CONSTRUCTION = r"(?:construction|implementation|installation)(?: period| phase| year)?(?: \(year 0\))?"
_LABEL_THEN_AMOUNT = re.compile(
    rf"(?P<label>{_LABEL}|{_CONSTRUCTION}):? +(?P<amount>[($].*|[0-9]+,[0-9,.]+)", re.IGNORECASE
)
_BEFORE_YEAR_1 = re.compile(rf"{_CONSTRUCTION}|(?:year|yr)?\.? ?0", re.IGNORECASE)
_TOTAL = re.compile(r"\b(totals?|sum)\b", re.IGNORECASE)
_DASH = re.compile(r"\$? *[-–—]")
_FIGURE = re.compile(r"[\s=$(+−-]*\.?[0-9]|#|(\$? *[-–—]|n/?a|tbd|none|nil)$", re.IGNORECASE)
"""Matches a cell that is an amount or a placeholder (a dash, `n/a`, `TBD`), so that its row is not taken as a title."""
_SCALED = re.compile(r"\$ ?[km]\b|\b[km] ?\$|\b000s?\b|thousands|millions|monthly|quarterly|^month", re.IGNORECASE)
_MOST_CELLS = 20 * MAX_STUDY_YEARS


@dataclass
class YearList:
    texts: list[str]
    """Each year's amount as text. If the list named its years (`is_labelled`), zeros pad it to start at year 1."""
    is_labelled: bool = False
    notes: list[str] = field(default_factory=list)
    """Sentences on how the list was read, and on what was left out."""
    in_construction: float = 0.0
    """The amount in a row that comes before year 1, as in DOE's task-order schedules."""


class SeveralListsError(InputError):
    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__(f"The table has {len(titles)} lists of amounts. Choose one.")
        self.titles = titles


def parse_cell(text: str) -> float:
    """Read one year's amount. A dash is zero, as spreadsheets show it."""
    return 0.0 if _DASH.fullmatch(text.strip()) else parse_sum(text)


def _is_title(cells: Sequence[str]) -> bool:
    return not any(_FIGURE.match(cell) or re.fullmatch(_LABEL, cell, re.IGNORECASE) for cell in cells)


def _lines_and_titles(cells: Cells) -> tuple[list[Sequence[str]], list[str], list[str]]:
    """The cells regrouped as one line for each year, the titles of a line's cells, and notes on titles skipped."""
    rows = [_split(row) for row in cells]
    notes: list[str] = []
    head: Sequence[str] = ()
    while rows and _is_title(rows[0]) and (any(rows[0]) or any(len(row) > 1 for row in rows)):
        head = max(rows[0], head, key=lambda row: sum(map(bool, row)))
        notes += _title_note(rows.pop(0))
    columns = list(zip_longest(*rows, fillvalue=""))
    lines = _year_lines(columns)
    titles = [title for title, column in zip(head, columns, strict=False) if any(column)]
    if lines and _is_title(lines[0]) and any(lines[0]):
        titles = list(lines[0])
        notes += _title_note(lines.pop(0))
    return lines, titles, notes


def read_year_list(cells: Cells, start: date, chosen: int | None = None) -> YearList:
    """Read pasted yearly amounts, with year 1 from `start`. `chosen` is an index into `SeveralListsError.titles`."""
    if sum(map(len, cells)) > _MOST_CELLS:
        raise _too_long()
    lines, titles, notes = _lines_and_titles(cells)
    if lines and len(titles) == len(lines[0]) > 2 and all(titles[1:]):
        if chosen is None:
            raise SeveralListsError(titles[1:])
        lines, notes = [(line[0], line[chosen + 1]) for line in lines], []
    if lines and _TOTAL.search(lines[-1][0]):
        notes.append(f"{quoted(' '.join(lines.pop()))} was left out.")
    if not any(map(any, lines)):
        raise InputError("The clipboard holds no amounts.")
    if len(lines[0]) > 2:
        raise InputError("Copy one column or row of amounts, with its years if you like, and nothing else.")
    if len(lines[0]) == 2:
        found = _by_label([line for line in lines if any(line)], start)
    else:
        found = YearList([line[0] for line in lines])
    if len(found.texts) > MAX_STUDY_YEARS:
        raise _too_long()
    found.notes = [*notes, *found.notes, *_check(found.texts)]
    return found


def _too_long() -> InputError:
    return InputError(f"That is more than the limit of {MAX_STUDY_YEARS} years.")


def _split(row: Sequence[str]) -> list[str]:
    """A row's cells, tidied. A row copied from a PDF is split at the space between its year and its amount."""
    match = _LABEL_THEN_AMOUNT.fullmatch(row[0].strip()) if len(row) == 1 else None
    return [match["label"], match["amount"]] if match else [" ".join(cell.split()) for cell in row]


def _title_note(cells: Sequence[str]) -> list[str]:
    title = " ".join(cells).strip()
    if _SCALED.search(title):
        raise InputError(f"{quoted(title)} says that these are not plain amounts for a year. Convert them first.")
    return [f"{quoted(title)} was taken as a title."] if title else []


def _year_lines(columns: Cells) -> list[Sequence[str]]:
    """The cells as a line for each year, whether the years ran down or across."""
    down = list(zip(*filter(any, columns), strict=True))
    across = list(zip(*filter(any, zip(*columns, strict=True)), strict=True))
    if not down:
        return []
    if len(down[0]) == len(across[0]) == 2:
        is_across = _is_run([line[0] for line in across])
        if is_across and _is_run([line[0] for line in down]):
            raise InputError("It is unclear whether the years are in columns or rows. Copy the amounts alone.")
    else:
        is_across = len(across[0]) < len(down[0])
    return list(across if is_across else down)


def _is_run(texts: Sequence[str]) -> bool:
    years = [int(match["year"]) for text in texts if (match := re.fullmatch(_LABEL, text, re.IGNORECASE))]
    return len(years) == 2 and years[1] == years[0] + 1


def _year_number(label: str, start: date) -> int:
    """The year number that a label gives, if year 1 begins on `start`. `2030` or `FY30` is the year starting in it."""
    match = re.fullmatch(_LABEL, label, re.IGNORECASE)
    if not match:
        raise InputError(f"{quoted(label)} is not a year, such as 3, Year 3, 2030 or FY30. Copy the amounts alone.")
    year, kind = int(match["year"]), (match["kind"] or "").lower()
    if kind in ("fy", "cy") and year < 100:
        year += 2000
    if year < FIRST_YEAR:
        return year
    return calendar_year_number(year, kind == "fy", start)


def _by_label(lines: Cells, start: date) -> YearList:
    texts: list[str] = []
    in_construction = 0.0
    if _BEFORE_YEAR_1.fullmatch(lines[0][0]):
        (_, amount), *lines = lines
        in_construction = parse_cell(amount)
    for label, text in lines:
        number = _year_number(label, start)
        if number < 1 and not texts:
            if parse_cell(text):
                raise InputError(
                    f"{quoted(label)} is before this cost starts, in {month_year(start)}. "
                    "Enter that amount as its own cost, or copy the amounts without their years."
                )
            continue
        if texts and number != len(texts) + 1:
            raise InputError(f"{quoted(label)} does not follow the year before it. List every year once, in order.")
        if number > MAX_STUDY_YEARS:
            raise _too_long()
        if not texts:
            first_day = Span(number - 1).after(start)
            note = f"{quoted(label)} was read as year {number}, from {month_year(first_day)}."
            texts = ["0"] * (number - 1)
        texts.append(text or "0")
    if not texts:
        raise InputError("The clipboard holds no amounts.")
    return YearList(texts, True, [note], in_construction)


def _check(texts: Sequence[str]) -> list[str]:
    values = []
    for number, text in enumerate(texts, 1):
        with naming(f"Amount {number}"):
            values.append(parse_cell(text))
    *earlier, last = values
    if earlier and FIRST_YEAR <= last <= LAST_YEAR and all(b == a + 1 for a, b in pairwise(values)):
        raise InputError("These look like years, with no amounts.")
    if sum(map(bool, earlier)) > 1 and math.isclose(sum(earlier), last, rel_tol=1e-4):
        return ["The last amount equals the sum of the others. If it is a total, delete it."]
    return []
