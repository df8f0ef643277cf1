"""The ways in which a schedule names a year of a contract: 3, THREE, Year 3, 2030, FY30 or its dates."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR
from blcc_desktop.text.parsing import parse_date
from blcc_desktop.text.wording import numbered_years, tidied

_UNITS = (
    "zero one two three four five six seven eight nine ten "
    "eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
)
_WORDS = {word: number for number, word in enumerate(_UNITS.split())}
_WORDS |= {
    f"{tens} {word}".removesuffix(" zero"): 10 * k + number
    for k, tens in enumerate(("twenty", "thirty", "forty"), 2)
    for word, number in list(_WORDS.items())[:10]
}
_CONSTRUCTION = re.compile(r"\(?(constr|implement|install|interim|pre[- ]?(accept|perform))|(ip|cp)$")
_YEAR_WORD = r"(?:(?:performance|contract|guarantee|project|reporting|m&v) )?(?:period )?(?:years?|yr|py|y|period)"
_NUMBERED = re.compile(
    rf"(?:{_YEAR_WORD}[ .#-]*)?(\d{{1,3}})(?:[.,]0+|\.|st|nd|rd|th)?(?: {_YEAR_WORD})?(?: ?[(:*].*| - \D.*)?"
)
_CALENDAR = re.compile(rf"(fy|cy|{_YEAR_WORD})?[ .']*(\d{{4}}|\d\d)(?:\.0+| ?[-–/] ?(?:fy ?)?(\d{{4}}|\d\d))?\*?")
_OCTOBER = 10
_DAYS_EARLY = 45
"""The days by which a report's date range may start before a contract year, and still be read as that year."""


def year_words(years: Sequence[int]) -> str:
    """Years of a contract in words, such as `construction and year 9`."""
    parts = ["construction"] if 0 in years else []
    if serving := [year for year in years if year]:
        parts.append(numbered_years(serving))
    return " and ".join(parts)


def _number(label: str) -> int | None:
    if _CONSTRUCTION.match(label):
        return 0
    if found := _NUMBERED.fullmatch(label):
        return int(found[1])
    return _WORDS.get(re.sub(rf"^{_YEAR_WORD} | ?\(.*", "", label).replace("-", " "))


def _tidy(label: str) -> str:
    return tidied(label).lstrip("'")


def is_year_number(label: str) -> bool:
    """Whether a label gives the contract's own number for a year, and so needs no calendar."""
    return _number(_tidy(label)) is not None


def calendar_year_number(year: int, is_fiscal: bool, start: date) -> int:
    """The number of the contract year that starts in calendar or fiscal `year`, if year 1 begins on `start`."""
    return year - start.year + (0 if is_fiscal and start.month >= _OCTOBER else 1)


def contract_year(label: str, start: date) -> int | None:
    """The year that a label names, with 0 for construction, or None if it names none. Year 1 begins on `start`."""
    label = _tidy(label)
    if len(label) > 80:
        return None
    if (number := _number(label)) is not None:
        return number
    if found := _CALENDAR.fullmatch(label):
        year = int(found[2]) + (2000 if found[1] in ("fy", "cy") and len(found[2]) == 2 else 0)
        is_run = not found[3] or int(found[3]) % 100 == (year + 1) % 100
        is_year = is_run and FIRST_YEAR <= year <= LAST_YEAR
        return calendar_year_number(year, found[1] == "fy", start) if is_year else None
    first, *last = re.split(r" (?:to|through|[-–—]) |(?<=/\d{4})[-–](?=\d+/)", label)
    try:
        day = parse_date(first, month_first=True)
    except InputError:
        return None
    is_either_way = day.day <= 12 and re.match(r"\d\d?[-/.]\d\d?[-/.]", first)
    readings = [day, day.replace(month=day.day, day=day.month)] if is_either_way else [day]
    # Of 1 April and 4 January, the one on which the contract's years start is the one meant.
    readings = [each for each in readings if (each.month, each.day) == (start.month, start.day)] or readings
    # A lone date may be the year's last day, which falls in that year as any other of its days does.
    days = (each + timedelta(_DAYS_EARLY if last else 0) for each in readings)
    years = {each.year - start.year + ((each.month, each.day) >= (start.month, start.day)) for each in days}
    return years.pop() if len(years) == 1 else None
