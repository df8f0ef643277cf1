"""What the schedule dialog shows for escalation, usage, phasing and paths by year."""

from collections.abc import Callable
from datetime import date

import numpy as np

from blcc_desktop.engine.consumption import along
from blcc_desktop.engine.curves import Curves, projection_schedule
from blcc_desktop.fields.field import Field, Kind
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Basis
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR, MAX_SPAN_YEARS, MAX_STUDY_YEARS
from blcc_desktop.model.options.carbon import YearValue
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import NO_ESCALATION, Escalation, RateStep, UsageStep
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span
from blcc_desktop.reports.document import Chart, Figure, Series
from blcc_desktop.text.wording import percent, short_date
from blcc_desktop.ui.editors.schedules.dialog import ScheduleKind, Steps

_LASTS = Field("length", "Lasts", Kind.OPEN_SPAN)
_PERCENT = Figure(None, "percent")


def _dates(origin: date, steps: Steps, at_end: bool = False) -> list[str]:
    """The date on which each step starts, or with `at_end` the one on which it ends."""
    words, elapsed = [], NO_TIME
    for length, _ in steps:
        after = elapsed + (length or NO_TIME)
        due = after if at_end else elapsed
        words.append(short_date(due.after(origin)) if due.in_years < MAX_SPAN_YEARS else "Much later")
        elapsed = after
    return words


def _curves(project: Project) -> tuple[Curves, int]:
    """The price curves and the number of years to plot, even while the study period is unusable."""
    years = min(MAX_STUDY_YEARS, max(2, round(project.study.in_years)))
    basis = Basis.CALENDAR if project.basis is Basis.CALENDAR else Basis.HANDBOOK
    return Curves(project.replace(basis=basis, study=Span(years))), years


def plot(title: str, labels: list[str], values: list[float], style: Figure, as_line: bool = False) -> Chart:
    series = (Series(title, tuple(np.clip(values, -1e15, 1e15).tolist())),)
    bars, lines = ((), series) if as_line else (series, ())
    return Chart(title, title, tuple(labels), bars, lines, style=style, origin=None if as_line else 0.0)


def escalation_kind(project: Project, start: Callable[[], date | None]) -> ScheduleKind:
    curves, years = _curves(project)

    def chart(steps: Steps) -> Chart:
        growth = curves.growth(Escalation(tuple(RateStep(*step) for step in steps), start=start()))
        labels = [str(project.base_date.year + k) for k in range(years + 1)]
        index = growth.index(np.arange(years + 1.0))
        return plot("Price, against the base date's", labels, index.tolist(), _PERCENT, as_line=True)

    return ScheduleKind(
        "Each rate holds for its step, and the last runs to the end of the study. Type over Remaining to add a step.",
        (_LASTS, Field("value", "Rate a year", Kind.RATE)),
        lambda steps: (None, steps[-1][1]),
        chart,
        lambda steps: _dates(start() or project.base_date, steps),
        runs_on=True,
    )


def usage_kind(project: Project) -> ScheduleKind:
    curves, years = _curves(project)
    years = max(1, years - project.construction.years)

    def chart(steps: Steps) -> Chart:
        edges = project.construction.in_years + np.arange(years + 1.0)
        means = np.diff(curves.usage(tuple(UsageStep(*step) for step in steps)).integral(edges))
        labels = [str(project.service_date.year + k) for k in range(years)]
        return plot("Share in each year", labels, means.tolist(), _PERCENT)

    return ScheduleKind(
        f"The share of the yearly amount that applies, from the {project.rules.service_date.lower()}. "
        "To stop a cost after 10 years, type 10 over Remaining, and 0 as the share of the new step under it.",
        (_LASTS, Field("value", "Share", Kind.SHARE)),
        lambda steps: (None, 0.0 if len(steps) == 1 else steps[-1][1]),
        chart,
        lambda steps: _dates(project.service_date, steps),
        runs_on=True,
    )


def phasing_kind(project: Project) -> ScheduleKind:
    def dates(steps: Steps) -> list[str]:
        return _dates(project.base_date, steps, at_end=True)

    def chart(steps: Steps) -> Chart:
        shares = [share for _, share in steps]
        return plot(f"Payments, {percent(sum(shares))} in all", dates(steps), shares, _PERCENT)

    return ScheduleKind(
        "Each payment falls that long after the one before, and the first after the base date. They should total 100%.",
        (Field("length", "Paid after", Kind.SPAN), Field("value", "Share", Kind.SHARE)),
        lambda steps: (ONE_YEAR, round(max(0.0, 1 - sum(share for _, share in steps)), 8)),
        chart,
        dates,
    )


def year_path_kind(project: Project, field: Field) -> ScheduleKind:
    def chart(steps: Steps) -> Chart:
        points = tuple(YearValue(*step) for step in steps)
        years = list(range(project.base_date.year, project.base_date.year + _curves(project)[1] + 1))
        values = along(points, np.array(years, dtype=float), 0.0).tolist()
        return plot(field.unit, list(map(str, years)), values, Figure(None, "number", 2), as_line=True)

    return ScheduleKind(
        "Values run straight between the years given, and stay level before the first and after the last.",
        (
            Field("year", "Year", Kind.WHOLE, bounds=(FIRST_YEAR, LAST_YEAR)),
            Field("value", "Value", Kind.NUMBER, field.unit),
        ),
        lambda steps: (steps[-1][0] + 5, steps[-1][1]) if steps else (project.base_date.year, 1.0),
        chart,
        may_be_empty=True,
    )


def projection_as_schedule(project: Project, energy: Energy) -> Escalation:
    """DOE's price projection for the energy cost as an equivalent editable schedule. No escalation if there is none."""
    try:
        series = _curves(project)[0].series(energy)
    except InputError:
        return NO_ESCALATION
    in_april = BASES[project.basis].prices_step_in_april
    return projection_schedule(series, project.data.prices.year, project.base_date, in_april)
