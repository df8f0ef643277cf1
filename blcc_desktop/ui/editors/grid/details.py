"""The grid's rows that hold no plain amount: dates, terms, price changes and falling output."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from blcc_desktop.fields.cost_parts import DECLINE
from blcc_desktop.fields.due import when_changes, when_text
from blcc_desktop.fields.field import Field
from blcc_desktop.fields.financing import INTEREST_RATE
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Markup, Payout
from blcc_desktop.model.costs import (
    OWN_SUPPLIER,
    Capital,
    ContractPayment,
    Cost,
    Energy,
    Financing,
    Investment,
    Periodic,
    Replacement,
    Water,
)
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import DatedCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, FULL_USAGE, NO_ESCALATION, Escalation
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span, months_and_days
from blcc_desktop.model.tied_terms import contract_rise
from blcc_desktop.text.due_dates import is_on_calendar
from blcc_desktop.text.parsing import parse_rate, parse_span
from blcc_desktop.text.wording import money, month_year, percent, quoted

Changes = dict[str, Any]


@dataclass(frozen=True)
class Detail:
    """A kind of grid row that is not a plain amount, such as a date: how its cells are shown and parsed."""

    name: str
    """The name of the cost's main field that the row edits."""
    label: str
    advice: str
    write: Callable[[Project, Any], str]
    """Gives a cost's cell as it would be typed."""
    read: Callable[[Project, Any, str], Changes] | None = None
    """Parses a cell's typed text into new values for the cost, by field name."""
    edit: Callable[[Project, Any, str], Project] | None = None
    """An edit of the whole study to use in place of `read`, where a text changes other costs too."""
    is_used: Callable[[Project, Any], object] = lambda project, cost: True
    """Whether the row must be shown for this cost."""
    is_optional: bool = True
    """Whether the user can add the row from the menu while it is hidden."""
    is_asked: bool = False
    """Whether the Enter key, moving on through the grid, stops at this row's cells."""
    missing: str = ""
    """The words shown in a cost's cell while it is empty."""
    show: Callable[[Project, Any], str] | None = None
    """What the cell shows, if that is not what is typed in it."""
    note: Callable[[Project, Any], str] | None = None
    """Gives the small second line of a cost's cell."""
    unit: str = ""

    def applied(self, project: Project, cost: Cost, text: str) -> Project:
        if self.edit:
            return self.edit(project, cost, text)
        assert self.read
        return edits.change(project, cost.id, **self.read(project, cost, text))


def tidied(text: str) -> str:
    return " ".join(text.casefold().replace(",", " ").replace("’", "'").split())


_PAYOUTS = {
    Payout.BASE_DATE: "At the start",
    Payout.MIDPOINT: "Midpoint of construction",
    Payout.EVEN: "Evenly over construction",
    Payout.PHASED: "Own schedule",
}


def _read_payout(project: Project, cost: Capital, text: str) -> Changes:
    tidy = tidied(text)
    if tidy in ("", "0", "year 0", "now", "base date"):
        return {"payout": Payout.BASE_DATE}
    found = [payout for payout, words in _PAYOUTS.items() if f" {tidy}" in f" {words.casefold()}"]
    if len(found) != 1:
        raise InputError(f"{quoted(text)} is not start, midpoint or evenly. Enter a later purchase as a replacement.")
    return {"payout": found[0]}


_PERIODS = re.compile(
    r"(?:(?P<yearly>every year|each year|yearly|annually|annual)|every (?P<interval>\d.*?))? ?"
    r"(?:years (?P<first>[1-9]\d{0,2}) ?(?:to|through|-|–) ?(?P<last>\d{1,3})"
    r"|(?:after (?P<start>\d.*?))? ?(?:for (?P<duration>\d.*))?)"
)
_PERIODS_ADVICE = "every year, for 10 years, or years 3 to 12"


def _write_periods(project: Project, cost: Periodic) -> str:
    if cost.runs:
        return cost.runs.replace("-", " ").capitalize()
    words = "Every year" if cost.interval == ONE_YEAR else f"Every {cost.interval}"
    if cost.start:
        words += f" after {cost.start}"
    return words if cost.duration is None else f"{words} for {cost.duration}"


def _read_periods(project: Project, cost: Periodic, text: str) -> Changes:
    if (runs := tidied(text).replace(" ", "-")) in ("until-replaced", "once-replaced"):
        return {"runs": runs}
    match = _PERIODS.fullmatch(tidied(text))
    if not match or (match["first"] and int(match["first"]) > int(match["last"])):
        raise InputError(f"{quoted(text)} is not a time such as {_PERIODS_ADVICE}.")
    start, duration = parse_span(match["start"] or ""), parse_span(match["duration"]) if match["duration"] else None
    if match["first"]:
        start, duration = Span(int(match["first"]) - 1), Span(int(match["last"]) - int(match["first"]) + 1)
    interval = ONE_YEAR if match["yearly"] else parse_span(match["interval"] or str(cost.interval))
    return {"start": start, "duration": duration, "interval": interval, "runs": ""}


def _write_terms(project: Project, cost: Financing) -> str:
    return str(cost.length) if cost.is_quoted else f"{cost.term} at {percent(cost.rate, 6)}"


def _read_terms(project: Project, cost: Financing, text: str) -> Changes:
    term, _, rate = re.sub("^(for|over) ", "", tidied(text)).partition(" at ")
    changes: Changes = {"term": parse_span(term)} | ({"rate": INTEREST_RATE.parse(rate)} if rate else {})
    if (cost.is_quoted and rate) or (cost.years_of("payment") and changes["term"] != cost.length):
        raise InputError("The vendor's payments set this. Change them on the financing's own page.")
    return changes


_PRICE_CHANGES = {"DOE's projection": None, "Follows inflation": NO_ESCALATION, "Fixed": FIXED_IN_CURRENT_DOLLARS}
_PRICE_ADVICE = "DOE, inflation, fixed, 2% real or 3% nominal"


def _write_price_change(project: Project, cost: Cost, name: str = "escalation") -> str:
    escalation = getattr(cost, name)
    if named := next((words for words, each in _PRICE_CHANGES.items() if each == escalation), None):
        return named
    terms = "nominal" if escalation.nominal else "real"
    if rise := contract_rise(cost):
        return f"{percent(rise, 6)} {terms} from year 2"
    if len(escalation.steps) > 1 or escalation.start:
        return "Varies by year"
    return f"{percent(escalation.steps[0].value, 6)} {terms}"


def _read_price_change(project: Project, cost: Cost, text: str, name: str = "escalation") -> Changes:
    """The new field values for a typed price change. A sewer escalation that matched water's changes with it."""
    is_paired = isinstance(cost, Water) and cost.escalation == cost.disposal_escalation
    names = ("escalation", "disposal_escalation") if is_paired and name == "escalation" else (name,)
    if not (tidy := tidied(text)):
        return {}
    if match := re.fullmatch(r"(\S+?) ?%? ?(?:a year )?(real|nominal)( from year 2)?", tidy):
        if match[3] and not (isinstance(cost, Energy) and not cost.follows_site):
            raise InputError("Only energy from another supplier can start to rise in year 2.")
        steady = dict.fromkeys(names, Escalation.steady(parse_rate(match[1]), match[2] == "nominal"))
        return steady | ({"holds_first_year": True} if match[3] else {})
    found = [each for words, each in _PRICE_CHANGES.items() if f" {tidy}" in f" {words.casefold()}"]
    if re.fullmatch(r"[-+]?[\d.]+ ?%?( a year)?", tidy):
        rate = tidy.removesuffix(" a year").rstrip(" %")
        raise InputError(f"Type {rate}% nominal if that includes inflation, as in a contract, or {rate}% real if not.")
    if len(found) != 1 or (found[0] is None and not isinstance(cost, Energy)):
        raise InputError(f"{quoted(text)} is not a price change: {_PRICE_ADVICE}. DOE projects energy prices only.")
    return dict.fromkeys(names, found[0])


def _write_due(project: Project, cost: DatedCost) -> str:
    if cost.undated:
        return ""
    # Repeats that only follow from its life have a row of their own.
    is_implied = isinstance(cost, Replacement) and cost.follows_life and cost.life == cost.repeat != cost.start
    if is_implied and not cost.repeats_at_end:
        cost = cost.replace(repeat=NO_TIME)
    words = when_text(project, cost)
    # Excel would turn a bare date into one such as 1-Jun-38.
    is_date = not cost.repeat and is_on_calendar(words) and not re.fullmatch(r"(?i)(in |year )?\d{4}", words)
    return f"On {words}" if is_date else words


def _read_due(project: Project, cost: DatedCost, text: str) -> Changes:
    if not text:
        return {"start": NO_TIME, "undated": True}
    changes = when_changes(project, cost, re.sub("(?i)^(on|in|after) ", "", text))
    if isinstance(cost, Replacement) and cost.follows_life and cost.life == NO_TIME and changes["repeat"]:
        # What is bought again every 15 years lasts 15 years, and so has life left when the study ends.
        changes["life"] = changes["repeat"]
    return changes


def _read_remaining(project: Project, cost: Replacement, text: str) -> Changes:
    """The new field values for a remaining life. It is typed from the base date, stored from the service date."""
    changes = _read_due(project, cost, text)
    if project.construction and text and not (is_on_calendar(text) or changes["repeat"]):
        left = changes["start"].after(project.base_date)
        months, days = months_and_days(project.service_date, max(left, project.service_date))
        changes["start"] = Span.of(months, days)
    return changes


def _due_note(project: Project, cost: DatedCost) -> str:
    if cost.undated:
        return ""
    due = (project.construction + cost.start).after(project.base_date)
    if (due - project.last_day).days > 1:
        return "after the study"
    return f"{'from' if _write_due(project, cost).startswith('Every') else 'in'} {month_year(due)}"


def _write_remaining(project: Project, cost: Replacement) -> str:
    return "" if cost.undated else str(project.construction + cost.start)


_OWN_USAGE = "Own schedule"


def _write_decline(project: Project, cost: Periodic) -> str:
    if cost.decline:
        return DECLINE.text(cost.decline)
    return "" if cost.usage == FULL_USAGE else _OWN_USAGE


def _may_fall(project: Project, cost: Periodic) -> bool:
    """Whether to show the falling-output row: this cost declines, or is from another supplier while any cost does."""
    is_other_supplier = OWN_SUPPLIER in cost.meant
    return bool(cost.decline) or (is_other_supplier and any(getattr(each, "decline", 0) for each in project.costs))


def _read_decline(project: Project, cost: Periodic, text: str) -> Changes:
    if _write_decline(project, cost) == _OWN_USAGE:
        raise InputError("This cost's usage is given year by year. Press Alt+Enter to change that on its page.")
    return DECLINE.changes(cost, text)


def markup(field: Field, position: int) -> Detail:
    """The row for the SIOH or design percentage, with its dollars as a note. `position` is its index in `markups`."""

    def note(project: Project, cost: Investment) -> str:
        return money(cost.markups[position]) if cost.has_valid_shares else ""

    return Detail(
        field.name,
        field.label,
        "Type a percentage.",
        lambda _, cost: field.typed(cost),
        lambda _, cost, text: field.changes(cost, text),
        is_used=lambda _, cost: cost.markup is not Markup.DOLLARS,
        note=note,
        unit=field.unit,
    )


PAYOUT = Detail(
    "payout",
    "Paid",
    "When this cost is paid: at the start, at the midpoint of construction, or evenly over it.",
    lambda _, cost: _PAYOUTS[cost.payout],
    _read_payout,
    is_used=lambda project, cost: project.construction or cost.payout is Payout.PHASED,
)
DUE = Detail(
    "start",
    "Falls due",
    "When this cost falls due: year 12, 2038, a date, every 5 years, or every 2 years through year 8.",
    _write_due,
    _read_due,
    is_asked=True,
    missing="Needs a date",
    note=_due_note,
)
REMAINING_LIFE = replace(
    DUE,
    label="Remaining life",
    advice="How much longer the existing equipment will last, from the base date. Type 0 if it has failed.",
    write=_write_remaining,
    read=_read_remaining,
    missing="Years left?",
)
TERMS = Detail(
    "term",
    "Term and rate",
    "The financing's term and interest rate: 15 years at 5%.",
    _write_terms,
    _read_terms,
    is_asked=True,
)
PERIODS = Detail(
    "duration",
    "Years paid",
    f"When it is paid: {_PERIODS_ADVICE}.",
    _write_periods,
    _read_periods,
    is_used=lambda _, cost: cost.runs or cost.start or cost.duration is not None or cost.interval != ONE_YEAR,
)
CONTRACT_PERIODS = replace(
    PERIODS,
    is_used=lambda _, cost: isinstance(cost, ContractPayment),
    is_asked=True,
    note=lambda _, cost: "until the study ends" if cost.duration is None else "",
)
PRICE_CHANGE = Detail(
    "escalation",
    "Price change",
    f"How the price changes over time: {_PRICE_ADVICE}.",
    _write_price_change,
    _read_price_change,
    is_used=lambda _, cost: isinstance(cost, Energy | Water | ContractPayment) or cost.escalation != NO_ESCALATION,
    is_asked=True,
)
SEWER_PRICE_CHANGE = replace(
    PRICE_CHANGE,
    name="disposal_escalation",
    label="Sewer price change",
    write=partial(_write_price_change, name="disposal_escalation"),
    read=partial(_read_price_change, name="disposal_escalation"),
    is_used=lambda _, cost: cost.escalation != cost.disposal_escalation,
)
FALLING_OUTPUT = Detail(
    "decline",
    DECLINE.label,
    "The percentage by which output falls each year after the first, such as 0.5%. A solar panel's warranty gives it.",
    _write_decline,
    _read_decline,
    is_used=_may_fall,
    is_asked=True,
    missing="0%",
    unit=DECLINE.unit,
)
