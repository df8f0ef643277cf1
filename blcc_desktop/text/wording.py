"""Figures and dates as users read them, the same in every locale."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_HALF_UP = Context(prec=400, rounding=ROUND_HALF_UP)


def fixed(value: float, places: int = 0) -> str:
    """A number rounded half up, as a spreadsheet does, with thousands separators and no negative zero."""
    return _fixed(float(value), places)


# Each edit words the checklist again, mostly with the same figures and names.
@lru_cache(maxsize=1024)
def _fixed(value: float, places: int) -> str:
    rounded = _HALF_UP.quantize(Decimal(f"{value:.15g}"), Decimal(1).scaleb(-places))
    return f"{rounded if rounded else abs(rounded):,f}"


def number(value: float, most: int = 10, least: int = 0) -> str:
    """A number with as many decimals as it needs, between `least` and `most`."""
    whole, _, decimals = fixed(value, most).partition(".")
    decimals = decimals.rstrip("0").ljust(least, "0")
    return f"{whole}.{decimals}" if decimals else whole


def _dollars(figure: str) -> str:
    return f"-${figure[1:]}" if figure.startswith("-") else f"${figure}"


def money(value: float, places: int = 0) -> str:
    return _dollars(fixed(value, places))


def price(value: float) -> str:
    """An entered amount or unit price as dollar text, with all its decimals up to eight: $1,200, $0.50, $0.0875."""
    return _dollars(number(value, 8, 0 if value == round(value) else 2))


def unit_price(value: float) -> str:
    """A price that was worked out, to four significant figures and at least the cent: $27.55, $0.09512."""
    return money(value, unit_price_places(value))


def unit_price_places(value: float) -> int:
    return max(2, len(number(float(f"{value:.4g}"), 8).partition(".")[2]))


def short_money(value: float) -> str:
    """Dollars in short form for a chart's axis, such as $1.25M."""
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return _dollars(number(value / size, 3)) + suffix
    return _dollars(number(value, 2))


def short_decimals(text: str) -> str:
    """The text with each figure of 1 or more that has nine or more decimals, as a quotient may, rounded to two."""
    return re.sub(r"\b[1-9][\d,]*\.\d{9,}", lambda found: number(float(found[0].replace(",", "")), 2), text)


def percent(value: float, most: int = 2, least: int = 0) -> str:
    return f"{number(value * 100, most, least)}%"


def long_date(day: date) -> str:
    return f"{MONTHS[day.month - 1]} {day.day}, {day.year}"


def short_date(day: date) -> str:
    return f"{MONTHS[day.month - 1][:3]} {day.day}, {day.year}"


def month_year(day: date) -> str:
    return f"{MONTHS[day.month - 1][:3]} {day.year}"


def writable(text: str) -> str:
    """The text with a space for each control character, such as Word's line break, and any other that XML forbids.

    Tabs and the usual line ends are kept.
    """
    return _UNWRITABLE.sub(" ", text)


def tidied(text: str) -> str:
    """The text in lower case, with one space between its words."""
    return " ".join(text.lower().split())


def shortened(text: str, longest: int) -> str:
    """The text on one line, cut with an ellipsis if it is longer than `longest`."""
    line = " ".join(writable(text).split())
    return line if len(line) <= longest else line[: longest - 1].rstrip() + "…"


@lru_cache(maxsize=1024)
def quoted(text: str) -> str:
    return f"“{shortened(text, 80)}”"


def listed(words: Sequence[str], joiner: str = "and", most: int = 12) -> str:
    """Words as a list in a sentence: `a, b and c`, or `a, b and 7 more`."""
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)


def quoted_list(names: Iterable[str], joiner: str = "and", most: int = 12) -> str:
    """Names as a list in a sentence, each in quotation marks."""
    return listed([quoted(name) for name in names], joiner, most)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def span_of_years(years: Sequence[int]) -> str:
    """Years with their runs joined, such as `2013 to 2022 and 2025`."""
    known = set(years)
    firsts = sorted(year for year in known if year - 1 not in known)
    lasts = sorted(year for year in known if year + 1 not in known)
    return listed([f"{a} to {b}" if a != b else str(a) for a, b in zip(firsts, lasts, strict=True)])


def numbered_years(years: Sequence[int]) -> str:
    """Years of a study in words, such as `year 9` or `years 1 to 3 and 9`."""
    return f"{'year' if len(years) == 1 else 'years'} {span_of_years(years)}"
