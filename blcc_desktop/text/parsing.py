"""Numbers, lengths of time and dates as people type and paste them."""

import re
from datetime import date
from decimal import Decimal

from blcc_desktop.model import limits
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import MONTHS, percent, quoted, tidied

_NUMBER = re.compile(
    r"(?P<digits>(?:[1-9]\d{0,2}(?:[, ]\d{3})+|\d+)(?:\.\d*)?|\.\d+)"
    r"(?P<exponent>e[+-]?\d{1,3})? ?(?P<suffix>k|mm?|b|thousand|million|billion)?",
    re.ASCII,
)
_POWERS = {"k": 3, "thousand": 3, "m": 6, "mm": 6, "million": 6, "b": 9, "billion": 9}
_SPAN_PART = r"(?:(\d{{1,9}}(?:\.\d+)?|\.\d+) ?(?:{})\.?,? ?)?"
_SPAN = re.compile("".join(map(_SPAN_PART.format, ("years?|yrs?|y", "months?|mos?|m", "days?|d"))), re.ASCII)
_OPEN_ENDED = {"remaining", "forever", "rest", "rest of study", "rest of the study"}


def _tidy(text: str) -> str:
    return tidied(text).replace("−", "-").replace("–", "-")


def parse_decimal(text: str, symbol: str) -> Decimal:
    body = _tidy(_tidy(text).replace(symbol, "", 1))
    negative = body.startswith("-") or (body.startswith("(") and body.endswith(")"))
    unsigned = body[1:-1] if negative and body[0] == "(" else re.sub(r"^[+-]", "", body)
    if match := _NUMBER.fullmatch(unsigned.strip()):
        value = Decimal(re.sub("[, ]", "", match["digits"]) + (match["exponent"] or ""))
        value = value.scaleb(_POWERS.get(match["suffix"], 0))
        return -value if negative else value
    if re.fullmatch(r"[\d. ]*\d,\d+", unsigned):
        raise InputError(f"{quoted(text)} is unclear. Use a point for decimals and commas for thousands.")
    if symbol == "$" and unsigned.endswith("%") and _NUMBER.fullmatch(unsigned[:-1].strip()):
        raise InputError(f"{quoted(text)} is a percentage, and this takes an amount.")
    raise InputError(f"{quoted(text)} is not a number.")


def parse_amount(text: str) -> float:
    """Read an amount such as `$1,250.50`, `1.2M` or `(500)`. Blank is zero."""
    return check_amount(float(parse_decimal(text, "$"))) if text.strip() else 0.0


def parse_share(text: str) -> float:
    """Read a percentage as a fraction: `25%` or `25` is 0.25. Blank is zero."""
    return check_factor(float(parse_decimal(text, "%").scaleb(-2))) if text.strip() else 0.0


def parse_rate(text: str) -> float:
    return check_rate(parse_share(text))


def parse_fraction(text: str) -> float:
    """Read a rate as programs write it: `0.03` or `3%`."""
    return check_rate(parse_share(text) if "%" in text else parse_amount(text))


def check_amount(value: float) -> float:
    if not abs(value) <= limits.MAX_AMOUNT:
        raise InputError(f"The number is too large: the limit is {limits.MAX_AMOUNT:,.0f}.")
    return value


def check_factor(value: float) -> float:
    if not abs(value) <= limits.MAX_FACTOR:
        raise InputError(f"The share is too large: the limit is {percent(limits.MAX_FACTOR)}.")
    return value


def check_rate(value: float) -> float:
    if not -1 < value <= limits.MAX_RATE:
        raise InputError(f"A rate must be above -100% and at most {percent(limits.MAX_RATE)}.")
    return value


def parse_span(text: str) -> Span:
    """Read a length of time such as `15y 6m`, `15 years 6 months`, `18 months` or `15.5`. Blank is zero."""
    tidy = _tidy(text).replace(" and ", " ")
    match = _SPAN.fullmatch(tidy + "y" if re.fullmatch(r"[\d.]+", tidy) else tidy)
    if not match:
        raise InputError(f"{quoted(text)} is not a length of time, such as 15 years 6 months or 15y 6m.")
    years, months, days = (float(part or 0) for part in match.groups())
    months += 12 * years
    if abs(months - round(months)) > 0.05 or days != int(days):
        raise InputError(f"{quoted(text)} is not a whole number of months. Write it like 15y 6m.")
    if months / 12 + days / 365.25 > limits.MAX_SPAN_YEARS:
        raise InputError(f"{quoted(text)} is longer than the limit of {limits.MAX_SPAN_YEARS} years.")
    return Span.of(round(months), int(days))


def parse_open_span(text: str) -> Span | None:
    """Read a length of time as `parse_span` does, but give None for `remaining` and the like."""
    return None if _tidy(text) in _OPEN_ENDED else parse_span(text)


def parse_date(text: str, month_first: bool = False) -> date:
    """Read a date such as `April 1, 2022`, `01 Apr 2022`, `2022-04-01` or `Apr 2022`.

    `4/1/2022` is refused as ambiguous unless `month_first` is set, as it is where the reading is shown back.
    """
    tidy = re.sub(r"[ t]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z)?$", "", _tidy(text))
    words = re.findall(r"[^\W\d]+|[0-9]{1,9}", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", tidy))
    figures = [int(word) for word in words if word.isdecimal()]
    months = [n for word in words for n, name in enumerate(MONTHS, 1) if _abbreviates(word, name)]
    try:
        if len(months) != len(words) - len(figures):
            raise ValueError
        day = date(*_year_month_day(figures, months, month_first, text))
    except (ValueError, OverflowError):
        raise InputError(f"{quoted(text)} is not a date, such as April 1, 2026.") from None
    if not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
        raise InputError(f"{quoted(text)} needs a four-digit year from {limits.FIRST_YEAR} to {limits.LAST_YEAR}.")
    return day


def _abbreviates(word: str, month: str) -> bool:
    return len(word) >= 3 and month.lower().startswith(word)


def _year_month_day(figures: list[int], months: list[int], month_first: bool, text: str) -> list[int]:
    match months, figures:
        case [month], [year]:
            return [year, month, 1]
        case [month], [first, second]:
            return [first, month, second] if first > 31 else [second, month, first]
        case [], [year, month, day] if year > 31:
            return [year, month, day]
        case [], [first, second, year]:
            if first != second and max(first, second) <= 12 and not month_first:
                raise InputError(f"{quoted(text)} could be day or month first. Spell the month out.")
            return [year, second, first] if first > 12 else [year, first, second]
    raise ValueError
