"""Arithmetic typed in place of a number: `23.1*6000`, `=1400*$85+12k`. Files are read by `parsing`, which has none."""

import re
from collections.abc import Callable
from decimal import Decimal, DecimalException
from typing import NamedTuple

from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_WORKING_LENGTH
from blcc_desktop.text import parsing
from blcc_desktop.text.wording import quoted

_MOST_BRACKETS = 20
_SIGNS = str.maketrans({"×": "*", "x": "*", "X": "*", "÷": "/", "−": "-", "–": "-"})
_OPERATOR = re.compile(r"([*/^()]|(?<![\d.][eE])[-+])")
_RANGE = re.compile(r"([^-+*/^()]+)-([^-+*/^()]+)")
_DATE = re.compile(r"\d{1,2}([/-])\d{1,2}\1(\d\d|(19|2\d)\d\d)|(19|2\d)\d\d([/-])\d{1,2}\5\d{1,2}")


def is_arithmetic(text: str) -> bool:
    """Whether the text is arithmetic. A sign, or the brackets of `(500)`, don't make it so."""
    body = text.translate(_SIGNS).strip()
    inside = re.sub(r"^\$? ?[-+(]|\)%?$", "", body)
    return body.startswith("=") or (bool(_OPERATOR.search(inside)) and any(map(str.isdigit, inside)))


def parse_sum(text: str) -> float:
    """Read an amount, or arithmetic that gives one."""
    if re.search(r"\d\s*[\t\r\n]\s*\d", text[:MAX_WORKING_LENGTH]):
        raise InputError("That is several cells, and this takes one number.")
    if not is_arithmetic(text):
        return parsing.parse_amount(text)
    return parsing.check_amount(float(_evaluate(text)))


def parse_share_sum(text: str) -> float:
    """Read a percentage, or arithmetic that gives one, as a fraction."""
    if not is_arithmetic(text):
        return parsing.parse_share(text)
    value = _evaluate(text)
    if "%" not in text:
        if re.search("[*/^]", text.translate(_SIGNS)):
            raise InputError(f"{quoted(text)} is unclear. Mark each percentage, as in 5/20*100% or 2*1.5%.")
        value /= 100
    return parsing.check_factor(float(value))


def parse_rate_sum(text: str) -> float:
    return parsing.check_rate(parse_share_sum(text))


class _Term(NamedTuple):
    value: Decimal
    is_percent: bool = False
    """Whether the term was written as a percentage, and has not been multiplied or divided since."""


def _evaluate(text: str) -> Decimal:
    if len(text) > MAX_WORKING_LENGTH or text.count("(") > _MOST_BRACKETS:
        raise InputError(f"Arithmetic is limited to {MAX_WORKING_LENGTH} characters and {_MOST_BRACKETS} brackets.")
    body = text.translate(_SIGNS).strip()
    try:
        if _DATE.fullmatch(body) or _is_range(body):
            raise InputError("It could be a date or a range. For arithmetic, start with =.")
        return _Reader(body.removeprefix("=")).whole()
    except InputError as error:
        cause = str(error)
    except ZeroDivisionError:
        cause = "It divides by zero."
    except DecimalException:
        cause = "It has no result, or one that is too large."
    raise InputError(f"{quoted(text)} can't be worked out. {cause}")


def _is_range(body: str) -> bool:
    """Whether the text could be a range, such as `3-4` or `$5,000 - $7,000`."""
    match = _RANGE.fullmatch(body)
    if not match or body.startswith("="):
        return False
    low, high = (_figure(part).value for part in match.groups())
    return low < high or ("%" in match[2] and "%" not in match[1])


def _figure(text: str) -> _Term:
    if text.strip().endswith("%"):
        return _Term(parsing.parse_decimal(text, "%") / 100, True)
    return _Term(parsing.parse_decimal(text, "$"))


class _Reader:
    """A recursive-descent reader of arithmetic. It works in decimals, so that 0.1+0.2 is 0.3."""

    def __init__(self, body: str) -> None:
        self._tokens = [token for part in _OPERATOR.split(body) if (token := part.strip())]

    def whole(self) -> Decimal:
        term = self._sum()
        if self._tokens:
            raise InputError(f"An operator or a bracket is missing before {quoted(self._tokens[0])}.")
        if not term.value.is_finite():
            raise ZeroDivisionError
        return term.value

    def _take(self, *wanted: str) -> str:
        return self._tokens.pop(0) if self._tokens and self._tokens[0] in wanted else ""

    def _sum(self) -> _Term:
        total = self._product()
        while sign := self._take("+", "-"):
            term = self._product()
            # A calculator makes 1000+10% 1,100, and a spreadsheet 1,000.1.
            if term.is_percent and not total.is_percent and total.value != 1:
                raise InputError("To add a percentage, write it like 1000*(1+10%).")
            if total.is_percent and not term.is_percent and term.value != 1:
                raise InputError("Give every percentage its % sign.")
            value = total.value + term.value if sign == "+" else total.value - term.value
            total = _Term(value, total.is_percent and term.is_percent)
        return total

    def _product(self) -> _Term:
        total = self._signed(self._power)
        while sign := self._take("*", "/"):
            value = self._signed(self._power).value
            total = _Term(total.value * value if sign == "*" else total.value / value)
        return total

    def _signed(self, read: Callable[[], _Term]) -> _Term:
        sign, term = self._take("+", "-"), read()
        return term._replace(value=-term.value) if sign == "-" else term

    def _power(self) -> _Term:
        base = self._operand()
        return _Term(base.value ** self._signed(self._operand).value) if self._take("^") else base

    def _operand(self) -> _Term:
        if self._take("("):
            if self._tokens[1:2] == [")"]:
                raise InputError("Brackets around one number are unclear here. Use a minus sign for a negative.")
            term = self._sum()
            if not self._take(")"):
                raise InputError("A bracket is not closed.")
            return term
        if not self._tokens or _OPERATOR.fullmatch(self._tokens[0]):
            raise InputError("A number is missing.")
        return _figure(self._tokens.pop(0))
