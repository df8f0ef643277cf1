"""The When, Life and Source columns: what each holds in a row, and how it is read and written."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from blcc_desktop.fields.assets import life_fields
from blcc_desktop.fields.due import when_changes, when_text
from blcc_desktop.fields.field import Field
from blcc_desktop.fields.financing import INTEREST_RATE
from blcc_desktop.fields.sources import source_field
from blcc_desktop.model.choices import Payout
from blcc_desktop.model.costs import Asset, Benefit, Capital, Cost, Energy, Financing, Periodic
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import DatedCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import NO_SOURCE
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, NO_ESCALATION, Escalation
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span
from blcc_desktop.text.due_dates import is_on_calendar
from blcc_desktop.text.parsing import parse_rate, parse_span
from blcc_desktop.text.wording import percent, quoted
from blcc_desktop.ui.editors.grid.rows import GridRow

WHEN, LIFE, SOURCE = DETAILS = ("When", "Life", "Source")
Changes = dict[str, Any]


class Detail(NamedTuple):
    field: str
    """The field that it mainly stands for."""
    advice: str
    write: Callable[[Project, Any], str]
    read: Callable[[Project, Any, str], Changes]


def _tidy(text: str) -> str:
    return " ".join(text.casefold().replace(",", " ").replace("’", "'").split())


_PAYOUTS = {
    Payout.BASE_DATE: "At the start",
    Payout.MIDPOINT: "Midpoint of construction",
    Payout.EVEN: "Evenly over construction",
    Payout.PHASED: "Own schedule",
}


def _read_payout(project: Project, cost: Capital, text: str) -> Changes:
    tidy = _tidy(text)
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
    words = "Every year" if cost.interval == ONE_YEAR else f"Every {cost.interval}"
    if cost.start:
        words += f" after {cost.start}"
    return words if cost.duration is None else f"{words} for {cost.duration}"


def _read_periods(project: Project, cost: Periodic, text: str) -> Changes:
    match = _PERIODS.fullmatch(_tidy(text))
    if not match or (match["first"] and int(match["first"]) > int(match["last"])):
        raise InputError(f"{quoted(text)} is not a time such as {_PERIODS_ADVICE}.")
    start, duration = parse_span(match["start"] or ""), parse_span(match["duration"]) if match["duration"] else None
    if match["first"]:
        start, duration = Span(int(match["first"]) - 1), Span(int(match["last"]) - int(match["first"]) + 1)
    interval = ONE_YEAR if match["yearly"] else parse_span(match["interval"] or str(cost.interval))
    return {"start": start, "duration": duration, "interval": interval}


def _write_terms(project: Project, cost: Financing) -> str:
    return str(cost.length) if cost.is_quoted else f"{cost.term} at {percent(cost.rate, 6)}"


def _read_terms(project: Project, cost: Financing, text: str) -> Changes:
    term, _, rate = re.sub("^(for|over) ", "", _tidy(text)).partition(" at ")
    changes: Changes = {"term": parse_span(term)} | ({"rate": INTEREST_RATE.parse(rate)} if rate else {})
    if (cost.is_quoted and rate) or (cost.years_of("payment") and changes["term"] != cost.length):
        raise InputError("The vendor's payments set this. Change them on the financing's own page.")
    return changes


_PRICE_CHANGES = {"DOE's projection": None, "Follows inflation": NO_ESCALATION, "Fixed": FIXED_IN_CURRENT_DOLLARS}
_PRICE_ADVICE = "DOE, inflation, fixed, 2% real or 3% nominal"


def _write_price_change(project: Project, cost: Any) -> str:
    escalation = cost.escalation
    if named := next((words for words, each in _PRICE_CHANGES.items() if each == escalation), None):
        return named
    if len(escalation.steps) > 1 or escalation.start:
        return "Varies by year"
    return f"{percent(escalation.steps[0].value, 6)} {'nominal' if escalation.nominal else 'real'}"


def _read_price_change(project: Project, cost: Cost, text: str) -> Changes:
    if not (tidy := _tidy(text)):
        return {}
    if match := re.fullmatch(r"(\S+?) ?%? ?(?:a year )?(real|nominal)", tidy):
        return {"escalation": Escalation.steady(parse_rate(match[1]), match[2] == "nominal")}
    found = [each for words, each in _PRICE_CHANGES.items() if f" {tidy}" in f" {words.casefold()}"]
    if len(found) != 1 or (found[0] is None and not isinstance(cost, Energy)):
        raise InputError(f"{quoted(text)} is not a price change: {_PRICE_ADVICE}. DOE projects energy prices only.")
    return {"escalation": found[0]}


def _write_due(project: Project, cost: DatedCost) -> str:
    if cost.undated:
        return ""
    words = when_text(project, cost)
    # Excel would turn a bare date into one such as 1-Jun-38.
    is_date = not cost.repeat and is_on_calendar(words) and not re.fullmatch(r"(?i)(in |year )?\d{4}", words)
    return f"On {words}" if is_date else words


def _read_due(project: Project, cost: DatedCost, text: str) -> Changes:
    if not text:
        return {"start": NO_TIME, "undated": True}
    return when_changes(project, cost, re.sub("(?i)^(on|in) ", "", text))


def _when(row: GridRow) -> Detail | None:
    cost = row.line.model
    if row.amount.name in ("price", "summer_price"):
        advice = f"How the price changes over time: {_PRICE_ADVICE}."
        return Detail("escalation", advice, _write_price_change, _read_price_change)
    if not row.is_first or (isinstance(cost, Benefit) and cost.once):
        return None
    if isinstance(cost, Capital):
        advice = "When it is paid: at the start, at the midpoint of construction, or evenly over it."
        return Detail("payout", advice, lambda _, each: _PAYOUTS[each.payout], _read_payout)
    if isinstance(cost, DatedCost):
        advice = "When it falls due: year 12, 2038, a date, every 5 years, or every 2 years through year 8."
        return Detail("start", advice, _write_due, _read_due)
    if isinstance(cost, Financing):
        return Detail("term", "Its term and interest rate: 15 years at 5%.", _write_terms, _read_terms)
    if isinstance(cost, Periodic):
        return Detail("duration", f"When it is paid: {_PERIODS_ADVICE}.", _write_periods, _read_periods)
    return None


def _plain(field: Field, advice: str) -> Detail:
    return Detail(
        field.name,
        advice,
        lambda _, cost: field.text(getattr(cost, field.name)),
        lambda _, cost, text: {field.name: field.parse(text)},
    )


def detail(row: GridRow, heading: str) -> Detail | None:
    """None where the column does not apply to the row."""
    cost = row.line.model
    if heading == WHEN:
        return _when(row)
    if heading == LIFE and row.is_first and isinstance(cost, Asset):
        life = next(field for field in life_fields(cost) if field.name == "life")
        return _plain(life, "How long it lasts, such as 15 years. For a life in each alternative, type 10 | 15.")
    if heading == SOURCE and (row.is_first or row.is_price):
        source = source_field("price_source" if row.is_price else "source", "", NO_SOURCE)
        return _plain(source, "Where the figure came from, and when: Quote from the installer, March 2026.")
    return None
