"""Bringing a study up to date: a later base date, restated amounts and the newest installed data, as one edit.

The project is taken to start later, so whatever is timed from the base or service date moves with it. What belongs to
the calendar stays there: a due date typed as a year, a dated price change, and the age of existing equipment.
"""

import math
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from blcc_desktop.data.library import data_for
from blcc_desktop.data.rates import federal_rate, study_inflation
from blcc_desktop.data.restating import quoted_fields, restated
from blcc_desktop.model import site
from blcc_desktop.model.costs import ESCALATION_FIELDS, Benefit, Capital, Cost, Listed, OneOff, Replacement
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import Contract, DatedCost, of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import Escalation
from blcc_desktop.model.span import NO_TIME, Span, months_and_days
from blcc_desktop.model.tied_terms import with_declines, with_tied_terms
from blcc_desktop.text.due_dates import due_or_none
from blcc_desktop.text.wording import long_date, percent

OLD_AFTER_MONTHS = 12


class Update(NamedTuple):
    """The user's choices for an update."""

    base_date: date
    price_rise: float | None = None
    """The whole rise in prices since the old base date, as a fraction. None means `inflation_since`."""
    keeps_quotes: bool = False
    """Whether contract payments and other amounts in current dollars stay as they were quoted."""
    ages_equipment: bool = True
    """Whether existing equipment ages by the time between the base dates, so that its due dates do not move."""


def is_old(project: Project, today: date) -> bool:
    """Whether the study's base date is a year or more in the past."""
    return months_and_days(project.base_date, today)[0] >= OLD_AFTER_MONTHS


def usual_update(project: Project, today: date) -> Update:
    """The default update: to the first of today's month, or to the study's own base date if that is later."""
    return Update(max(project.base_date, today.replace(day=1)))


def newest_data(project: Project) -> StudyData:
    """The installed editions in force on the base date, except where the study carries newer ones, which it keeps."""
    data, own = data_for(project.base_date), project.data
    newest = data.replace(
        rates=own.rates if own.rates.year > data.rates.year else data.rates,
        prices=own.prices if own.prices.year > data.prices.year else data.prices,
    )
    if project.rules.rate_source == "DOE":
        # A change in rates that the study does not use is no update.
        return newest.replace(omb=own.omb)
    return newest.with_omb(max(data.omb_edition, own.omb_edition, key=lambda edition: edition.year))


def has_newer_data(project: Project) -> bool:
    return newest_data(project) != project.data.replace(release=None)


def with_newest_data(project: Project) -> Project:
    """The study on the newest editions for its base date. A typed rate equal to the outdated federal one is cleared."""
    if not has_newer_data(project):
        return project
    old, changed = federal_rate(project), project.replace(data=newest_data(project))
    new = federal_rate(changed)

    def is_outdated(typed: float | None, was: float, now: float) -> bool:
        return typed is not None and math.isclose(typed, was, abs_tol=1e-9) and was != now

    if not project.rate_is_nominal and is_outdated(project.discount_rate, old.real, new.real):
        changed = changed.replace(discount_rate=None)
    return changed.replace(inflation=None) if is_outdated(project.inflation, old.inflation, new.inflation) else changed


def time_passed(project: Project, base_date: date) -> Span:
    if base_date < project.base_date:
        raise InputError(f"The new base date can't be before the present one, {long_date(project.base_date)}.")
    return Span.of(*months_and_days(project.base_date, base_date))


def inflation_since(project: Project, base_date: date) -> tuple[float, float]:
    """The total inflation up to a later base date, and the yearly rate behind it. Both are fractions.

    The rate is the study's own, or else that of the newest edition: DOE's were below zero in 2021 and 2022.
    """
    rate = study_inflation(with_newest_data(project.replace(base_date=base_date)))
    return round((1 + rate) ** time_passed(project, base_date).in_years - 1, 4), rate


def _typed_date(project: Project, cost: Cost) -> str:
    """The calendar year or date that was typed for the cost's due date, if it still holds. Otherwise empty."""
    text = next((each.text for each in cost.workings if each.field == "start"), "")
    holds = text and isinstance(cost, DatedCost | Benefit) and due_or_none(text, project.service_date) == cost.start
    return text if holds else ""


def existing_equipment(project: Project) -> list[Cost]:
    """The costs that are timed by the age of equipment that is already in place.

    They are a component that has a life but no price, with its parts; the repairs and replacements of a base case that
    buys nothing; and, in ECIP, the one-off costs that the project avoids.
    """
    in_place = (_in_place(project.costs_of(each), each is project.base) for each in project.alternatives)
    found = {cost.id: cost for costs in in_place for cost in costs}
    return [cost for cost in found.values() if not _typed_date(project, cost)]


def _in_place(costs: list[Cost], is_base_case: bool) -> list[Cost]:
    """Those of one alternative's costs that are of existing equipment. Empty if a contract may be buying it instead."""
    if any(isinstance(cost, Contract) for cost in costs):
        return []
    components = of_kind(costs, Capital)
    unpriced = [each for each in components if each.life and not each.value]
    later = [cost for cost in costs if isinstance(cost, Replacement | OneOff) and cost.start and cost.amount > 0]
    if is_base_case and not any(each.value for each in components):
        return [*unpriced, *later]
    names = {each.name for each in unpriced} - {""}
    return [*unpriced, *(cost for cost in later if cost.component in names)]


def _sooner(span: Span, old_origin: date, new_origin: date) -> Span | None:
    """The time from `new_origin` to the date that is `span` after `old_origin`, or None if that date is earlier."""
    months, days = months_and_days(new_origin, span.after(old_origin))
    return Span.of(months, days) if months >= 0 else None


def _aged(cost: Cost, old_service: date, new_service: date) -> tuple[Cost, bool]:
    """The cost with its due date or end of life kept, and whether that has passed. A one-off takes its next repeat."""
    if isinstance(cost, Capital):
        life = _sooner(cost.life or NO_TIME, old_service, new_service)
        # A life of zero would mean that none was given.
        return cost.replace(life=life or Span(days=1)), not life
    assert isinstance(cost, DatedCost | Benefit)
    due = cost.start
    while (start := _sooner(due, old_service, new_service)) is None and isinstance(cost, OneOff) and cost.repeat:
        due += cost.repeat
    moved = cost.replace(start=start or NO_TIME, workings=cost.workings_without("start"))
    return moved.replace(start_implied=False) if isinstance(moved, Replacement) else moved, start is None


def _moved_escalations(record: Cost | site.SitePrice, old: Project, new: Project) -> dict[str, Escalation]:
    """The escalations, by field name, that started on a service date after construction, moved to the new one."""
    escalations = {name: getattr(record, name, None) for name in ESCALATION_FIELDS}
    return {
        name: escalation.replace(start=new.service_date)
        for name, escalation in escalations.items()
        if escalation and old.construction and escalation.start == old.service_date
    }


def _moved_costs(old: Project, new: Project, ages_equipment: bool) -> Iterator[tuple[Cost, bool]]:
    """Each cost of `old` retimed for the base date of `new`, and whether a calendar date that it keeps has passed."""
    ageing = {cost.id for cost in existing_equipment(old)} if ages_equipment else set()
    for cost in old.costs:
        typed = _typed_date(old, cost)
        cost = cost.replace(**_moved_escalations(cost, old, new))
        if typed and (start := due_or_none(typed, new.service_date)) is not None:
            yield cost.replace(start=start), False
        elif typed or cost.id in ageing:
            yield _aged(cost, old.service_date, new.service_date)
        else:
            yield cost, False


def with_dates_moved(project: Project, update: Update) -> Project:
    if not time_passed(project, update.base_date):
        return project
    moved = project.replace(base_date=update.base_date)
    moved = moved.replace(
        costs=tuple(cost for cost, _ in _moved_costs(project, moved, update.ages_equipment)),
        site_prices=tuple(each.replace(**_moved_escalations(each, project, moved)) for each in project.site_prices),
    )
    return with_declines(with_tied_terms(moved))


def price_rise(project: Project, update: Update) -> float:
    return inflation_since(project, update.base_date)[0] if update.price_rise is None else update.price_rise


def _record_of(project: Project, update: Update) -> str:
    """A sentence for the study's description that says how amounts were restated, or empty if they were not."""
    rise, rate = price_rise(project, update), inflation_since(project, update.base_date)[1]
    if not rise:
        return ""
    cause = f"inflation of {percent(rate)} a year" if update.price_rise is None else "the analyst's figure"
    but = ", except those quoted in current dollars," if update.keeps_quotes else ""
    return (
        f"Amounts{but} were {'raised' if rise > 0 else 'lowered'} by {percent(abs(rise), 4)} ({cause}), "
        f"from the prices of {long_date(project.base_date)} to those of {long_date(update.base_date)}."
    )


def brought_up_to_date(project: Project, update: Update) -> Project:
    changed = restated(with_dates_moved(project, update), 1 + price_rise(project, update), update.keeps_quotes)
    if record := _record_of(project, update):
        changed = changed.replace(comment=f"{project.comment.rstrip()}\n{record}".lstrip())
    return with_newest_data(changed)


def quoted_costs(project: Project) -> list[Cost]:
    """The costs whose amounts a contract may have fixed, which an update can leave as they are."""
    return [cost for cost in project.costs if any(getattr(cost, name) for name in quoted_fields(cost))]


class OddCases(NamedTuple):
    """The costs that an update treats in a way that the user should know of."""

    overdue: list[Cost]
    typed_dates: list[Cost]
    lists: list[Cost]
    dated_escalations: list[Cost]


def odd_cases(project: Project, update: Update) -> OddCases:
    if not time_passed(project, update.base_date):
        return OddCases([], [], [], [])
    moved = project.replace(base_date=update.base_date)
    costs = list(_moved_costs(project, moved, update.ages_equipment))

    def is_on_calendar(escalation: Escalation | None) -> bool:
        if not (escalation and escalation.start) or (project.construction and escalation.start == project.service_date):
            return False
        return len(escalation.steps) > 1 or escalation.start > project.base_date

    return OddCases(
        [cost for cost, is_overdue in costs if is_overdue],
        [cost for cost, _ in costs if _typed_date(moved, cost)],
        [cost for cost in project.costs if isinstance(cost, Listed) and cost.by_year],
        [cost for cost in project.costs if any(is_on_calendar(getattr(cost, n, None)) for n in ESCALATION_FIELDS)],
    )
