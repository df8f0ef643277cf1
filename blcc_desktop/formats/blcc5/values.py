"""The numbers, choices and schedules in a BLCC 5.3 file."""

import math
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TypeVar

from blcc_desktop.data.places import find_state, letters
from blcc_desktop.formats.xml_tree import Element
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_SCHEDULE_STEPS
from blcc_desktop.model.schedules import (
    ALL_AT_ONCE,
    FULL_USAGE,
    NO_ESCALATION,
    TO_NOTHING,
    Escalation,
    Phase,
    Phasing,
    RateStep,
    Usage,
    UsageStep,
)
from blcc_desktop.model.span import Span
from blcc_desktop.text import parsing
from blcc_desktop.text.wording import listed, quoted

T = TypeVar("T")

# A file repeats a few dozen spans thousands of times.
span = lru_cache(maxsize=4096)(parsing.parse_span)
open_span = lru_cache(maxsize=4096)(parsing.parse_open_span)


def _number(text: str, as_typed: Callable[[str], float]) -> float:
    try:
        value = float(text)
    except ValueError:
        return as_typed(text)
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is not a usable number.")
    return value


def amount(text: str) -> float:
    return parsing.check_amount(_number(text, parsing.parse_amount))


def factor(text: str) -> float:
    return parsing.check_factor(_number(text, parsing.parse_share if "%" in text else parsing.parse_amount))


def rate(text: str) -> float:
    return parsing.check_rate(factor(text))


def price_change(text: str) -> float:
    """The escalation rate in `text`. The -100% with which BLCC's users end a payment becomes `TO_NOTHING`."""
    return TO_NOTHING if factor(text) == -1 else rate(text)


def odd_months(text: str) -> int:
    """The number of months written in a span's text, not carried into years: 120 in `0 years 120 months`."""
    found = re.search(r"(?<![\d.])(\d{1,5}) *m", text, re.IGNORECASE)
    return int(found[1]) if found else 0


def state(text: str) -> str:
    """A state's full name, which is the only spelling that BLCC knows. Text that names no state is unchanged."""
    found = find_state(text)
    return found.name if found else text


def choice(options: Mapping[str, T]) -> Callable[[str], T]:
    by_spelling = {letters(word): value for word, value in options.items()}

    def parse(text: str) -> T:
        if not text.startswith("-") and (key := letters(text.removesuffix(".0"))) in by_spelling:
            return by_spelling[key]
        raise InputError(f"{quoted(text)} is not one of {listed(list(options), 'or', most=20)}.")

    return parse


def _each(parse: Callable[[str], T]) -> Callable[[str], list[T]]:
    """A parser of a list with commas between its values."""
    return lru_cache(maxsize=1024)(
        lambda text: [parse(part.strip() or "0") for part in text.removesuffix(",").split(",")]
    )


_LENGTHS, _RATES, _FACTORS = _each(open_span), _each(price_change), _each(factor)


def _steps(schedule: Element, values_tag: str, parse: Callable[[str], list[float]]) -> list[tuple[Span | None, float]]:
    lengths = schedule.value("Intervals", _LENGTHS, ())
    values = schedule.value(values_tag, parse, ())
    if len(lengths) != len(values):
        raise schedule.error(f"it has {len(lengths)} intervals but {len(values)} values.")
    if len(values) > MAX_SCHEDULE_STEPS:
        raise schedule.error(f"it has more steps than the limit of {MAX_SCHEDULE_STEPS:,}.")
    return list(zip(lengths, values, strict=True))


def _inner(owner: Element, tag: str, inner_tag: str) -> Element | None:
    outer = owner.child(tag)
    return outer.child(inner_tag) if outer else None


def own_escalation(owner: Element, tag: str = "Escalation") -> Escalation | None:
    """The escalation under `tag`, or None if there is none, which for energy means DOE's projection."""
    outer = owner.child(tag)
    steps: tuple[RateStep, ...]
    if outer and (schedule := outer.child("SimpleEscalation")):
        steps = (RateStep(None, schedule.value("Rate", price_change, 0.0)),)
    elif outer and (schedule := outer.child("VaryingEscalation")):
        steps = tuple(RateStep(*step) for step in _steps(schedule, "Values", _RATES)) or NO_ESCALATION.steps
    else:
        return None
    schedule.string("Name")  # BLCC's own caption for the schedule, not the user's.
    return Escalation(steps, start=schedule.value("StartDate", parsing.parse_date, None))


def escalation(owner: Element, tag: str = "Escalation") -> Escalation:
    return own_escalation(owner, tag) or NO_ESCALATION


def usage(owner: Element, tag: str) -> Usage:
    schedule = _inner(owner, tag, "UsageIndex")
    steps = _steps(schedule, "Values", _FACTORS) if schedule else []
    return tuple(UsageStep(*step) for step in steps) or FULL_USAGE


def phasing(owner: Element) -> Phasing:
    schedule = _inner(owner, "PhaseIn", "PhaseIn")
    if schedule is None:
        return ALL_AT_ONCE
    phases = []
    for length, share in _steps(schedule, "Portions", _FACTORS):
        if length is None:
            raise schedule.error("each portion needs a length of time, not “Remaining”.")
        phases.append(Phase(length, share))
    return tuple(phases) or ALL_AT_ONCE
