"""When a cost falls due, as people say it: `year 12`, `2038`, `June 1, 2038` or `12y 6m`."""

import re
from contextlib import suppress
from datetime import date

from blcc_desktop.model.costs import Cost
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import Span, months_and_days
from blcc_desktop.text.parsing import parse_date, parse_span
from blcc_desktop.text.wording import long_date, quoted, tidied

_STUDY_YEAR = re.compile(r"(?:in |end of )?(?:year|yr|y)\.? ?([0-9]{1,3})")
_CALENDAR_YEAR = re.compile(r"(?:in |year )?([0-9]{4})")
_FOUR_DIGITS = re.compile(r"(?<![0-9.])[0-9]{4}(?![0-9]| ?(d|days?|m|mos?|months?)\b)")


def is_on_calendar(text: str) -> bool:
    """Whether the text names a year or a date, and not a time from the service date."""
    return bool(_FOUR_DIGITS.search(text.lower()))


def parse_due(text: str, origin: date) -> Span:
    """Read a due date as the time after `origin`. `year 12` is 12 years; `2038` is the anniversary of `origin` then."""
    tidy = tidied(text)
    if match := _STUDY_YEAR.fullmatch(tidy):
        return Span(int(match[1]))
    if not is_on_calendar(tidy):
        if not re.match(r"[0-9.]+ ?([ymd]|$)", tidy):
            raise _not_due(text)
        return parse_span(text)
    if match := _CALENDAR_YEAR.fullmatch(tidy):
        if not FIRST_YEAR <= int(match[1]) <= LAST_YEAR:
            raise _not_due(text)
        months, days = 12 * (int(match[1]) - origin.year), 0
    else:
        months, days = months_and_days(origin, parse_date(text, month_first=True))
    if months < 0:
        raise InputError(f"{quoted(text)} is before service starts, on {long_date(origin)}.")
    return Span.of(months, days)


def with_dates_kept(project: Project) -> Project:
    """The study with each due date that was typed as a year or a date recounted from the present service date."""
    return project.replace(costs=tuple(with_date_kept(project, cost) for cost in project.costs))


def with_date_kept(project: Project, cost: Cost) -> Cost:
    for working in cost.workings:
        if working.field == "start":
            with suppress(InputError):
                return cost.replace(start=parse_due(working.text, project.service_date))
    return cost


def _not_due(text: str) -> InputError:
    return InputError(f"{quoted(text)} is not a time such as year 12, 2038 or June 1, 2038.")


def due_words(start: Span) -> str:
    return str(start) if start.months or start.days else f"Year {start.years}"


def due_or_none(text: str, service_date: date) -> Span | None:
    """The time from the service date to a typed year or date. None if that is before the service date."""
    try:
        return parse_due(text, service_date)
    except InputError:
        return None
