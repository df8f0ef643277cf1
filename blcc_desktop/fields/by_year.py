"""Fields that can be given year by year, and their lists in words."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from blcc_desktop.fields.field import Field, Group
from blcc_desktop.model.costs import BaseYearly, Cost, Listed, Periodic, Utility
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import yearly_fields
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import FULL_USAGE, Afterward, ByYear
from blcc_desktop.model.site import PRICES
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.text.wording import counted, month_year
from blcc_desktop.text.year_lists import parse_cell

_AFTERWARD = {
    Afterward.STOP: "then nothing",
    Afterward.HOLD: "then the last one again each year",
    Afterward.ESCALATE: "then the last one with this cost's price change",
}


def with_lists(cost: Cost, groups: Sequence[Group]) -> list[Group]:
    """The groups with `takes_years` and `years` set on their fields, less the fields that a list by year overrides."""
    if not isinstance(cost, Listed):
        return list(groups)
    names, idle = yearly_fields(cost), _idle(cost)

    def marked(field: Field) -> Field:
        if given := cost.years_of(field.name):
            return replace(field, takes_years=True, hint="", listed=True, years=describe_years(field, given))
        if field.name not in names:
            return field
        # A hint that multiplies this field by a listed one would hold for the first year only.
        is_total = bool(cost.by_year) and field.hint.startswith(("$", "-$"))
        return replace(field, takes_years=True, hint="" if is_total else field.hint)

    return [replace(group, fields=[marked(f) for f in group.fields if f.name not in idle]) for group in groups]


def _idle(cost: Listed) -> list[str]:
    """The names of the fields that have no effect while the cost has its lists by year."""
    if not cost.by_year:
        return []
    idle = ["interval"] if yearly_fields(cost) else []
    if isinstance(cost, BaseYearly):
        afterward = cost.by_year[0].afterward
        if afterward is not Afterward.ESCALATE:
            idle.append("escalation")
        if cost.usage == FULL_USAGE:
            idle.append("usage")
        if afterward is Afterward.STOP and cost.duration is None:
            idle.append("duration")
    return idle


def value_text(field: Field, value: float) -> str:
    return replace(field, blank="").text(value)


def describe_years(field: Field, given: ByYear) -> str:
    first, last = value_text(field, given.first), value_text(field, given.values[-1])
    values = f"{first} to {last}" if len(given.values) > 1 else first
    dollars = f", in {dollar_words(given)}" if given.dollars else ""
    listed = f"By year for {counted(len(given.values), 'year')}, {values} {field.unit}".strip()
    return f"{listed}{dollars}; {_AFTERWARD[given.afterward]}"


def dollar_words(given: ByYear) -> str:
    return "current dollars" if given.is_current else "base-date dollars"


def first_year(project: Project, cost: Listed) -> Span:
    """The time from the base date to the start of the cost's first year."""
    return project.construction + (cost.start if isinstance(cost, Periodic) else NO_TIME)


def year_start(project: Project, cost: Listed, year: int) -> date:
    """The start of one year of the cost's list. Year 1 starts when the cost does."""
    return (first_year(project, cost) + Span(year - 1)).after(project.base_date)


def year_dates(project: Project, cost: Listed, year: int) -> str:
    last_day = year_start(project, cost, year + 1) - timedelta(1)
    return f"{month_year(year_start(project, cost, year))} to {month_year(last_day)}"


def service_year_dates(project: Project, year: int) -> str:
    """The span of a year of service in words, such as `Apr 2028 to Mar 2029`. Year 0 is construction."""
    first, end = ((project.construction + Span(k)).after(project.base_date) for k in (max(year - 1, 0), year))
    if not year and not project.construction:
        return f"Before {month_year(end)}"
    return f"{month_year(first if year else project.base_date)} to {month_year(end - timedelta(1))}"


def year_working(given: ByYear, year: int) -> str:
    """The arithmetic typed for a year of the list, counted from 1. Empty if none was, or it gives another value."""
    for each in given.workings:
        with suppress(InputError):
            if each.field == str(year) and parse_cell(each.text) == given.values[year - 1]:
                return each.text
    return ""


def list_changes(cost: Listed, name: str, given: ByYear | None) -> dict[str, Any]:
    """The attribute changes that give the field `name` this list by year, or remove its list if `given` is None."""
    others = cost.lists_without(name)
    if given is None:
        return {"by_year": others}
    changes: dict[str, Any] = {"by_year": (*others, given), name: given.first}
    if isinstance(cost, BaseYearly):
        changes["usage"] = FULL_USAGE
    if isinstance(cost, Utility) and name in PRICES:
        changes["follows_site"] = False
    return changes
