"""A source and its date as one line: `Acme quote 114, March 2026`."""

import re

from blcc_desktop.model.findings import InputError
from blcc_desktop.model.record import Source
from blcc_desktop.text.parsing import parse_date
from blcc_desktop.text.wording import MONTHS

_MONTH = rf"(?:{'|'.join(name[:3] for name in MONTHS)})[a-z]*\.?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_YEAR = r"(?:19|20|21)\d\d"
# A year alone needs a comma or a bracket before it, or a quote's number could be taken for one.
_DATED = re.compile(
    rf"(?:(?:^|[ ,;(]+)(?:(?P<day>{_MONTH} {_DAY},? {_YEAR}|{_DAY}[ -]{_MONTH},?[ -]{_YEAR}|{_YEAR}-\d\d-\d\d"
    rf"|\d\d?/\d\d?/{_YEAR})|(?P<month>{_MONTH},? {_YEAR}))|(?:^|[,;] ?| ?\()(?P<year>{_YEAR}))\)?\.?$",
    re.IGNORECASE | re.ASCII,
)


def parse_source(typed: str) -> Source:
    """Split typed text into a source and the date at its end. What is not a date stays in the text."""
    text = " ".join(typed.split())
    match = _DATED.search(text, max(0, len(text) - 40))
    if not match or text[: match.start()].count("(") > text[: match.start()].count(")"):
        return Source(text)
    if match["year"]:
        return Source(text[: match.start()], match["year"])
    try:
        day = parse_date(match["day"] or match["month"], month_first=True).isoformat()
    except InputError:
        return Source(text)
    before = text[: match.start()]
    # The date ends a range, as in “January to December 2025”, so it stays in the text too.
    return Source(text if before.endswith(" to") else before, day if match["day"] else day[:7])


def date_words(source: Source) -> str:
    match source.date.split("-"):
        case [year, month, day]:
            return f"{MONTHS[int(month) - 1]} {int(day)}, {year}"
        case [year, month]:
            return f"{MONTHS[int(month) - 1]} {year}"
    return source.date


def source_words(source: Source) -> str:
    if source.text.endswith(f" to {date_words(source)}"):
        return source.text
    return ", ".join(filter(None, (source.text, date_words(source))))
