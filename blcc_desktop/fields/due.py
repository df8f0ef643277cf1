"""The fields that say when a one-off cost or a replacement falls due."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from blcc_desktop.engine.timeline import INSTANT, Timeline
from blcc_desktop.fields.field import Field, Kind, choice
from blcc_desktop.model.choices import Timing
from blcc_desktop.model.costs import BaseOneOff, Benefit, Replacement
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import DatedCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.text.due_dates import due_words, parse_due
from blcc_desktop.text.parsing import parse_span
from blcc_desktop.text.wording import long_date, quoted, tidied

_REPEAT = Field("repeat", "Repeats every", Kind.SPAN, blank="Only once", listed=False)
_AT_END = choice(
    "repeats_at_end",
    "Repeat on the last day",
    ((False, "Left out, as the study is over"), (True, "Counts")),
    topic="repeat",
)
_EVERY = re.compile(r"every (?P<repeat>.+?)(?:,? from (?P<start>.+?))?(?:,? through (?P<last>.+))?")
_THE_END = "the last day"


def due_field(project: Project, cost: BaseOneOff | Replacement | Benefit) -> Field:
    due = long_date((project.construction + cost.start).after(project.base_date))
    origin = project.rules.service_date.lower()
    hint = f"On {due}, {cost.start} after the {origin}." if cost.start else f"On the {origin}, {due}."
    if project.timing is Timing.MID_ALL and (cost.start or project.construction):
        hint += " It is counted at the middle of the year that it ends or falls in."
    field = Field(
        "start", "Falls due", Kind.DUE, hint=hint, topic="due", reader=partial(parse_due, origin=project.service_date)
    )
    if isinstance(cost, Benefit):
        return field
    if cost.undated:
        field = replace(field, hint="Such as year 12, 2038 or a date.", blank="No date yet")
    return replace(field, implies=lambda _: {"undated": False})


def due_fields(project: Project, cost: DatedCost) -> list[Field]:
    """The fields for the due date and repeats, with a choice about the study's last day if a repeat falls on it."""
    fields = [due_field(project, cost), _REPEAT]
    return [*fields, _AT_END] if _has_repeat_at_end(project, cost.start, cost.repeat) else fields


def _has_repeat_at_end(project: Project, start: Span, repeat: Span) -> bool:
    if not repeat.total_months:
        return False
    timeline = Timeline(project)
    count = round((timeline.close - timeline.after_service(start)) / repeat.in_years)
    last = start + Span.of(count * repeat.total_months, count * repeat.days)
    return count > 0 and abs(timeline.after_service(last) - timeline.close) < INSTANT


def when_text(project: Project, cost: DatedCost) -> str:
    """The cost's due date and repeats in one phrase, which `when_changes` reads back."""
    start = due_field(project, cost).typed(cost)
    if not cost.repeat:
        return start
    words = f"Every {cost.repeat}"
    if cost.start != cost.repeat or start != due_words(cost.start):
        words += f" from {start.replace('Year', 'year')}"
    is_counted = cost.repeats_at_end and _has_repeat_at_end(project, cost.start, cost.repeat)
    return f"{words} through {_THE_END}" if is_counted else words


def when_changes(project: Project, cost: DatedCost, text: str) -> dict[str, Any]:
    """The attribute changes for a typed due date, or a phrase such as `every 2 years from 2030 through year 8`."""
    field = due_field(project, cost)
    match = _EVERY.fullmatch(tidied(text))
    if not match:
        return field.changes(cost, text) | {"repeat": NO_TIME, "repeats_at_end": False}
    repeat = parse_span(re.sub(r"^(?=year|month)", "1 ", re.sub(r"^(other|second)\b", "2", match["repeat"])))
    changes = field.changes(cost, match["start"] or str(repeat)) | {"repeat": repeat}
    if match["last"] not in (None, _THE_END, "the end"):
        last = (project.construction + field.parse(match["last"])).after(project.base_date)
        if not 0 <= (last - project.last_day).days <= 1:
            raise InputError(
                f"Repeats run until the study ends on {long_date(project.last_day)}, not {quoted(match['last'])}. "
                "To stop sooner, enter each as its own cost."
            )
    return changes | {"repeats_at_end": bool(match["last"])}
