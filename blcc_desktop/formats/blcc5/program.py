"""What BLCC 5.3-22 itself makes of a file: its own data and calendar, its limits, and its first screen."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from datetime import date, timedelta
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from blcc_desktop.data.library import bundled
from blcc_desktop.engine.curves import Curves
from blcc_desktop.engine.discounting import real_rate, study_rates
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.streams import Series, Streams
from blcc_desktop.engine.timeline import Intervals, kept
from blcc_desktop.model.choices import Basis, Category, Module
from blcc_desktop.model.costs import ESCALATION_FIELDS, Asset, BaseOneOff, Capital, Cost, Periodic, Replacement
from blcc_desktop.model.editions import PriceEdition, edition_start
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import Phase, RateStep, UsageStep
from blcc_desktop.model.span import NO_TIME, Span, add_months
from blcc_desktop.text.wording import long_date, percent

PROGRAM = "BLCC 5.3-22"
_YEAR = 2022
_LOWEST_RATE, _HIGHEST_RATE = -0.02, 0.25
_MOST_YEARS = {Module.FINANCED: 25, Module.FEMP: 40, Module.MILCON_ENERGY: 40, Module.ECIP: 40}
S = TypeVar("S", RateStep, UsageStep, Phase)


def blcc_prices() -> PriceEdition:
    edition = bundled(f"prices-{_YEAR}")
    assert isinstance(edition, PriceEdition)
    return edition


def as_opened(project: Project) -> Project:
    """The study as BLCC 5.3-22 would open it: with that program's own 2022 prices and rates in place of the study's."""
    return project.replace(data=project.data.replace(prices=blcc_prices(), rates=bundled(f"rates-{_YEAR}"), omb=None))


def shown_rate(project: Project) -> float:
    """The discount rate that BLCC shows, by BLCC's exact arithmetic, as the last bit can decide a limit or rounding."""
    rates = study_rates(project)
    return (1 + rates.real) * (1 + rates.inflation) - 1


def after_first_click(project: Project) -> Project:
    """The study after the user leaves BLCC's first screen, which rounds the discount rate that it shows to 0.1%."""
    real = real_rate(round(100 * shown_rate(project), 1) / 100, study_rates(project).inflation)
    return project.replace(discount_rate=real)


def refusals(project: Project) -> Iterator[str]:
    """The reasons for which BLCC would give no report on the study."""
    if project.base_date < edition_start(_YEAR):
        yield f"the base date is before {long_date(edition_start(_YEAR))}"
    service, last_day = _service_and_last_day(project)
    if (most := _MOST_YEARS.get(project.module)) and last_day > _later(service, Span(most)):
        yield f"the study has more than {most} years of service"
    if not _LOWEST_RATE <= (rate := shown_rate(project)) <= _HIGHEST_RATE:
        limits = f"{percent(_LOWEST_RATE)} and {percent(_HIGHEST_RATE)}"
        yield f"its discount rate, {percent(rate, 4)}, is not strictly between {limits}"


def blcc_results(project: Project) -> Results:
    """The results that BLCC would give. It counts each date from the last, so days lost in short months stay lost."""
    service, last_day = _service_and_last_day(project)
    in_days = project.replace(
        construction=_days(project.base_date, service),
        study=_days(project.base_date, last_day + timedelta(1)),
        costs=tuple(_cost_in_days(cost, project.base_date, service, last_day) for cost in project.costs),
    )
    return evaluate(in_days, _ChainedStreams(in_days))


def results_in_months(project: Project) -> Results:
    """What BLCC would give if it counted time in months, and still charged a part-year as a whole one."""
    in_months = project.replace(basis=Basis.CALENDAR)
    return evaluate(in_months, _WholeYearStreams(Curves(in_months), project.rules.entered_as_savings))


def first_year_savings(results: Results) -> float:
    """BLCC's first-year ECIP savings: each yearly amount once, plus one-offs, even late ones, spread over the study."""
    total = 0.0
    for stream in (stream for cost in results.project.costs for stream in results.streams.uncut(cost)):
        if isinstance(stream, Series):
            total -= stream.amount
        elif stream.category is not Category.INITIAL:
            due = np.array([stream.time])
            escalation = stream.growth.index(due) * results.rates.inflation_factors(due)
            total -= stream.amount * float(escalation[0]) / results.timeline.end
    return total


def _later(day: date, span: Span) -> date:
    """The date that BLCC reaches, adding the years, the months and the days in turn."""
    return add_months(add_months(day, 12 * span.years), span.months) + timedelta(span.days)


def _days(first: date, last: date) -> Span:
    return Span(days=(last - first).days)


def _service_and_last_day(project: Project) -> tuple[date, date]:
    return _later(project.base_date, project.construction), _later(project.base_date, project.study) - timedelta(1)


def _steps_in_days(steps: Sequence[S], day: date, last_day: date) -> tuple[S, ...]:
    found = []
    for step in steps:
        if step.length is not None and day <= last_day:
            first, day = day, _later(day, step.length)
            step = step.replace(length=_days(first, day))
        found.append(step)
    return tuple(found)


def _cost_in_days(cost: Cost, base_date: date, service: date, last_day: date) -> Cost:
    changes: dict[str, Any] = {}
    for name in ESCALATION_FIELDS:
        if escalation := getattr(cost, name, None):
            steps = _steps_in_days(escalation.steps, escalation.start or base_date, last_day)
            changes[name] = escalation.replace(steps=steps)
    for name in ("usage", "disposal_usage"):
        if usage := getattr(cost, name, None):
            changes[name] = _steps_in_days(usage, service, last_day)
    due = service
    if isinstance(cost, Replacement):
        due = _later(service, cost.start + (Span(days=cost.start.months) if cost.start_implied else NO_TIME))
        changes |= {"start": _days(service, due), "start_implied": False}
    elif isinstance(cost, BaseOneOff):
        changes["start"] = _days(service, _later(service, cost.start))
    elif isinstance(cost, Capital):
        changes["phasing"] = _steps_in_days(cost.phasing, base_date, last_day)
    if isinstance(cost, Asset) and cost.life:
        changes["life"] = _days(due, _later(due, cost.life))
    return cost.replace(**changes)


class _WholeYearStreams(Streams):
    def intervals(self, cost: Periodic) -> Intervals:
        intervals = super().intervals(cost)
        return replace(intervals, shares=intervals.ones)


class _ChainedStreams(Streams):
    """Streams in which each payment interval is counted from the end of the one before, as in BLCC."""

    def __init__(self, project: Project) -> None:
        super().__init__(Curves(project), project.rules.entered_as_savings)
        self._service, self._last_day = _service_and_last_day(project)
        self.known: dict[object, object] = {}

    def intervals(self, cost: Periodic) -> Intervals:
        return self._lay_out(cost.start, cost.duration, cost.interval)

    @kept
    def _lay_out(self, start: Span, duration: Span | None, interval: Span) -> Intervals:
        edges = [_later(self._service, start)]
        end = self._last_day if duration is None else min(self._last_day, _later(edges[0], duration))
        while edges[-1] < end:
            edges.append(min(end, _later(edges[-1], interval)))
        parts = [
            self.timeline.intervals(_days(self._service, first), _days(first, last), _days(first, last))
            for first, last in pairwise(edges)
        ]
        columns = ([getattr(part, field.name) for part in parts] for field in fields(Intervals))
        return Intervals(*(np.concatenate(([], *column)) for column in columns))
