"""What a form or listing needs to know about one input."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import groupby
from typing import Any

from blcc_desktop.model.choices import Choice
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_WORKING_LENGTH
from blcc_desktop.model.record import Worked, Working
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, NO_ESCALATION, Escalation, Phase, RateStep, UsageStep
from blcc_desktop.model.span import NO_TIME
from blcc_desktop.text import arithmetic, due_dates, parsing, wording
from blcc_desktop.text.sources import parse_source, source_words

REMAINING = "Remaining"
_ENDS_IN_WORDS = re.compile(r"(?:[A-Za-z]{2}|¢)\s*$")


class Kind(Enum):
    TEXT = auto()
    NOTES = auto()
    TAGS = auto()
    SOURCE = auto()
    MONEY = auto()
    NUMBER = auto()
    WHOLE = auto()
    SHARE = auto()
    RATE = auto()
    SPAN = auto()
    OPEN_SPAN = auto()
    DATE = auto()
    DUE = auto()
    CHOICE = auto()
    ESCALATION = auto()
    USAGE = auto()
    PHASING = auto()
    YEAR_PATH = auto()
    IMAGE = auto()


def _parse_whole(text: str) -> int:
    value = arithmetic.parse_sum(text)
    if value != int(value):
        raise InputError(f"{wording.quoted(text)} is not a whole number.")
    return int(value)


def _percent(value: float) -> str:
    return wording.percent(value, 6)


# How each typed kind is read, and written so that it reads back the same.
_TYPED: dict[Kind, tuple[Callable[[str], Any], Callable[[Any], str]]] = {
    Kind.TEXT: (str, str),
    Kind.NOTES: (str, str),
    Kind.TAGS: (lambda text: tuple(dict.fromkeys(filter(None, map(str.strip, text.split(";"))))), "; ".join),
    Kind.SOURCE: (parse_source, source_words),
    Kind.MONEY: (arithmetic.parse_sum, wording.price),
    Kind.NUMBER: (arithmetic.parse_sum, wording.number),
    Kind.WHOLE: (_parse_whole, str),
    Kind.SHARE: (arithmetic.parse_share_sum, _percent),
    Kind.RATE: (arithmetic.parse_rate_sum, _percent),
    Kind.SPAN: (parsing.parse_span, str),
    Kind.OPEN_SPAN: (parsing.parse_open_span, lambda span: REMAINING if span is None else str(span)),
    Kind.DATE: (lambda text: parsing.parse_date(text, month_first=True), wording.long_date),
    Kind.DUE: (parsing.parse_span, due_dates.due_words),
}
NUMERIC = (Kind.MONEY, Kind.NUMBER, Kind.WHOLE, Kind.SHARE, Kind.RATE)
Options = Sequence[tuple[Any, str]]


def options(choices: Sequence[Choice] | type[Choice], current: Choice | None = None) -> Options:
    """(choice, label) pairs for a list. `current` is added if it is missing, as when a file holds an unusual choice."""
    return tuple((each, each.label) for each in dict.fromkeys([*choices, *filter(None, [current])]))


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    kind: Kind
    unit: str = ""
    hint: str = ""
    """A sentence shown under the field."""
    options: Options = ()
    blank: str = ""
    """Words for what an empty field means."""
    optional: bool = False
    """Whether an empty field holds None, rather than zero."""
    listed: bool = True
    """Whether the input listing shows it even when it is empty or at its default."""
    bounds: tuple[float, float] | None = None
    topic: str = ""
    """The field's entry in the help, if that differs from its name."""
    doubt: Callable[[str, Any], str] | None = None
    """A check of the typed text and its value, which gives the reason to refuse them, or an empty string."""
    reader: Callable[[str], Any] | None = None
    """A parser to use in place of the usual one for its kind, where reading depends on more than the text."""
    implies: Callable[[str], dict[str, Any]] | None = None
    """A function from the typed text to new values, by name, for other fields of the same record."""
    takes_years: bool = False
    """Whether the field can be given year by year."""
    years: str = ""
    """The field's list by year in words, if it has one. This is shown in place of its value."""

    @property
    def heading(self) -> str:
        """The label with its unit, for the top of a column."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def parse(self, text: str) -> Any:
        if self.optional and not text.strip():
            return None
        if self.kind is Kind.OPEN_SPAN and self.blank == REMAINING and not text.strip():
            return None
        value = (self.reader or _TYPED[self.kind][0])(self._without_unit(text))
        if self.doubt and (problem := self.doubt(text, value)):
            raise InputError(problem)
        if self.bounds and not self.bounds[0] <= value <= self.bounds[1]:
            write = _TYPED[self.kind][1]
            raise InputError(f"It must be from {write(self.bounds[0])} to {write(self.bounds[1])}.")
        return value

    def _without_unit(self, text: str) -> str:
        """Strip the field's unit from text such as `500 kWh`, and convert cents. A wrong unit stays, to be refused."""
        if self.kind not in (Kind.MONEY, Kind.NUMBER) or not self.unit or not _ENDS_IN_WORDS.search(text):
            return text
        own = [word.removesuffix("s") for word in self.unit.casefold().split() if word not in ("per", "a")]
        words = rf"(?:\s*(?:/|\bper\b|\ba\b)?\s*(?:{'|'.join(map(re.escape, own))})s?\b)+\s*$"
        figure = re.sub(rf"(?i)(?<=[\d)¢s]){words}", "", text) if own else text
        cents = re.fullmatch(r"(?i)\s*([\d.]+)\s*(?:¢|cents?)\s*", figure) if self.kind is Kind.MONEY else None
        return f"{arithmetic.parse_sum(cents[1]) / 100:.12g}" if cents else figure

    def changes(self, record: object, text: str) -> dict[str, Any]:
        """The attribute changes that set this field from typed text, including any implied fields and its working."""
        changes = {self.name: self.parse(text)} | (self.implies(text) if self.implies else {})
        if isinstance(record, Worked):
            workings = [each for each in record.workings if each.field != self.name]
            if self._is_working(text):
                workings.append(Working(self.name, " ".join(text.split())))
            changes["workings"] = tuple(workings)
        return changes

    def _is_working(self, text: str) -> bool:
        if len(text) > MAX_WORKING_LENGTH:
            return False
        if self.kind is Kind.DUE:
            return due_dates.is_on_calendar(text)
        return self.kind in NUMERIC and arithmetic.is_arithmetic(self._without_unit(text))

    def working(self, record: object) -> str:
        """The arithmetic or calendar date typed for this field, if it still gives the stored value. Otherwise empty."""
        for each in record.workings if isinstance(record, Worked) else ():
            with suppress(InputError):
                if each.field == self.name and self.parse(each.text) == getattr(record, self.name):
                    return each.text
        return ""

    def typed(self, record: object) -> str:
        """The record's value of this field as an editor shows it, which is the typed arithmetic if there was any."""
        return self.working(record) or self.text(getattr(record, self.name))

    def listing(self, record: object) -> str:
        """The record's value of this field as the input listing prints it, with any arithmetic that gave it."""
        words, working = self.describe(getattr(record, self.name)), self.working(record)
        if self.kind is Kind.DUE:
            return f"{words}. {self.hint}"
        if self.years:
            return self.years
        return f"{words} (from {working.removeprefix('=').strip()})" if working else words

    def text(self, value: Any) -> str:
        """The value as an edit box shows it."""
        if value is None:
            return "" if self.optional or self.blank == REMAINING else REMAINING
        if not value and self.blank and not self.optional and self.blank != REMAINING:
            return ""
        return _TYPED[self.kind][1](value)

    def describe(self, value: Any) -> str:
        """The value as a report prints it."""
        if self.kind is Kind.CHOICE:
            return next(label for option, label in self.options if option == value)
        if self.kind is Kind.ESCALATION:
            return self.blank if value is None else describe_escalation(value)
        if self.kind is Kind.USAGE:
            return describe_steps(value)
        if self.kind is Kind.PHASING:
            return describe_phases(value)
        if self.kind is Kind.YEAR_PATH:
            return "; ".join(f"{point.year}: {wording.number(point.value)}" for point in value) or self.blank
        if self.name == "life" and value is None:
            return "Outlasts the study"
        text = wording.short_decimals(self.text(value)) if self.kind in NUMERIC else self.text(value)
        return f"{text} {self.unit}".strip() if text else self.blank


def choice(name: str, label: str, offered: Options, hint: str = "", listed: bool = True, topic: str = "") -> Field:
    """A field whose value is picked from a list."""
    return Field(name, label, Kind.CHOICE, hint=hint, options=offered, listed=listed, topic=topic)


def under_topic(topic: str, fields: Sequence[Field]) -> list[Field]:
    """The fields with their help `topic` set to this one, except for those that already have a topic."""
    return [field if field.topic else replace(field, topic=topic) for field in fields]


@dataclass(frozen=True)
class Group:
    title: str
    fields: Sequence[Field]
    folded: bool = False
    """Whether the group is seldom needed, so that a form shows it only on request or when it holds something."""


def fields_in(groups: Sequence[Group]) -> list[Field]:
    return [field for group in groups for field in group.fields]


def describe_steps(steps: Sequence[RateStep | UsageStep]) -> str:
    *earlier, last = steps
    parts = []
    for length, alike in groupby(earlier, lambda step: step.length):
        values = [wording.percent(step.value, 3) for step in alike]
        each = " each" if len(values) > 1 else ""
        parts.append(f"{', '.join(values)} for {length or REMAINING.lower()}{each}")
    return "; ".join([*parts, ("then " if earlier else "") + wording.percent(last.value, 3)])


def describe_phases(phases: Sequence[Phase]) -> str:
    """A cost's phased payments in words, each timed from the base date."""
    parts, time = [], NO_TIME
    for phase in phases:
        time += phase.length
        parts.append(f"{_percent(phase.value)} " + (f"after {time}" if time else "on the base date"))
    return "; ".join(parts)


def describe_escalation(escalation: Escalation) -> str:
    if escalation == NO_ESCALATION:
        return "Follows inflation (0% real)"
    if escalation == FIXED_IN_CURRENT_DOLLARS:
        return "Fixed in current dollars"
    start = f", from {wording.long_date(escalation.start)}" if escalation.start else ""
    return f"{describe_steps(escalation.steps)} a year, {'nominal' if escalation.nominal else 'real'}{start}"
