"""Months and dates as tables of bills write them."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import accumulate, pairwise

from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import LAST_YEAR
from blcc_desktop.text.parsing import parse_date
from blcc_desktop.text.wording import MONTHS, quoted

NO_YEAR = LAST_YEAR
"""The placeholder year for a month that is given without a year."""
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_MONTH = "|".join(rf"{name[:3]}(?:{name[3:]})?" for name in MONTHS) + "|sept"
_NOISE = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |[ t]\d\d?:\d\d.*|\*+$| ?\((est|act)\w*\.?\)$")
_NUMERIC = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})")
_BETWEEN = re.compile(r"(?i) (?:-|to|thru|through) | ?[–—] ?|(?<=/\d\d)-(?=\d\d?/)|(?<=/\d{4})-(?=\d\d?/)")


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) > 2 else 2000 if int(digits) < 80 else 1900)


def read_date(cell: str, day_first: bool = False, is_sure: bool = True) -> date:
    """The date in a cell, or the first day of its month. With `is_sure`, bare numbers such as 202501 count as dates."""
    text = _NOISE.sub("", " ".join(cell[:60].split())).strip("'")
    if found := re.fullmatch(rf"(?i)({_MONTH})\.?", text):
        text = f"{found[1]} {NO_YEAR}"
    elif found := re.fullmatch(rf"(?i)({_MONTH})[-/ .,'’]*(\d\d)", text):
        text = f"{found[1]} {_year(found[2])}"
    elif found := re.fullmatch(rf"(?i)(\d\d)[-/ ]({_MONTH})", text):
        text = f"{found[2]} {_year(found[1])}"
    elif found := re.fullmatch(rf"(?i)(\d\d?)[-/ .]*({_MONTH})[-/ .,]*(\d\d)", text):
        text = f"{found[1]} {found[2]} {_year(found[3])}"
    elif found := re.fullmatch(rf"(?i)({_MONTH})\.? (\d\d?),? '?(\d\d)", text):
        text = f"{found[2]} {found[1]} {_year(found[3])}"
    elif found := _NUMERIC.fullmatch(text):
        text = f"{_year(found[3])}-{found[2 if day_first else 1]}-{found[1 if day_first else 2]}"
    elif found := re.fullmatch(r"(?i)(\d{4})(?:[-/]| ?m)(\d\d?)", text):
        text = f"{found[1]}-{found[2]}-1"
    elif found := re.fullmatch(r"(\d\d?)[-/](\d\d|\d{4})", text):
        text = f"{_year(found[2])}-{found[1]}-1"
    elif is_sure and (found := re.fullmatch(r"((?:19|20)\d\d)\.?(\d\d)(\d\d)?", text)):
        text = f"{found[1]}-{found[2]}-{found[3] or 1}"
    elif is_sure and re.fullmatch(r"[3-6]\d{4}(\.\d+)?", text):
        return _EXCEL_DAY_ZERO + timedelta(int(float(text)))
    elif is_sure and re.fullmatch(r"0?[1-9]|1[012]", text):
        return date(NO_YEAR, int(text), 1)
    try:
        return parse_date(text)
    except InputError:
        raise InputError(f"{quoted(cell)} is not a month or a date, such as Jan 2025 or 1/15/2025.") from None


def read_dates(cell: str, day_first: bool = False, is_sure: bool = True) -> tuple[date | None, date]:
    """The start and end in `1/5/2025 - 2/4/2025` or `Jan 5 to Feb 4, 2025`. A lone date has no start."""
    *first, last = _BETWEEN.split(cell, 1)
    end = read_date(last, day_first, is_sure)
    if not first:
        return None, end
    if not re.fullmatch(r"[^\W\d]+\.? \d\d?|\d\d? [^\W\d]+|\d\d?/\d\d?", first[0]):
        return read_date(first[0], day_first, is_sure), end
    start = read_date(f"{first[0]}/{end.year}", day_first)
    return (start if start <= end else read_date(f"{first[0]}/{end.year - 1}", day_first)), end


def is_date(cell: str) -> bool:
    if not 2 < len(cell) < 60 or re.fullmatch(r"[-$(]*[\d,]*\.?\d*\)?", cell):
        return False
    for day_first in (False, True):
        try:
            return bool(read_dates(cell, day_first, is_sure=False))
        except InputError:
            continue
    return False


def is_day_first(cells: Sequence[str]) -> bool:
    """Whether dates such as 01/02/2025 have the day first. Bills are a month apart, so their months vary most."""
    found = [each for cell in cells if not re.match(r"\d{4}", cell) for each in _NUMERIC.findall(cell)]
    firsts, seconds = ([int(each[k]) for each in found] for k in (0, 1))
    if max(firsts + seconds, default=0) > 12:
        return sum(each > 12 for each in firsts) > sum(each > 12 for each in seconds)
    return len(set(seconds)) > len(set(firsts))


def with_years(months: Sequence[date], first_year: int) -> list[date]:
    """Months without years, given years that keep them in the table's order, which may be newest first."""
    steps = [(after.month - before.month) % 12 for before, after in pairwise(months)]
    if steps.count(11) > steps.count(1):
        steps = [-(-step % 12) for step in steps]
    counts = list(accumulate(steps, initial=months[0].month - 1))
    if len({each.month for each in months}) == len(months) and max(counts) - min(counts) >= 12:
        counts = [each.month - 1 for each in months]
    return [date(first_year + count // 12 - min(counts) // 12, count % 12 + 1, 1) for count in counts]
