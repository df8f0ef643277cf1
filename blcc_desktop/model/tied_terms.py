"""Terms that follow from the study's other inputs, written out as the dates and rates that the engine reads.

A contract's price starts to change in its second year. A running cost may stop, or start, when its alternative's
existing equipment is replaced. Output may fall by a steady percentage a year.
"""

import math

from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Timing
from blcc_desktop.model.costs import Cost, Energy, Periodic, Replacement
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import FULL_USAGE, Escalation, RateStep, Usage, UsageStep
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span

_PAID_AFTER = {Timing.START: NO_TIME, Timing.END: ONE_YEAR}
"""The time into its year at which an amount is priced, by timing. A timing not listed prices it at mid-year."""


def contract_rise(cost: Cost) -> float | None:
    """The steady yearly escalation of an energy price that a contract holds for the first year. Otherwise None."""
    if not (isinstance(cost, Energy) and cost.holds_first_year and cost.escalation) or cost.escalation.start:
        return None
    *held, last = cost.escalation.steps
    return last.value if len(held) < 2 and not any(step.value for step in held) else None


def without_first_year(cost: Energy) -> dict[str, object]:
    """The field changes that drop a contract's first-year price hold, so that escalation runs from the base date."""
    rise = contract_rise(cost)
    steady = Escalation.steady(rise, cost.escalation.nominal) if rise and cost.escalation else cost.escalation
    return {"holds_first_year": False, "escalation": steady}


def _held_for_first_year(project: Project, cost: Cost) -> Cost:
    """The cost with its price held until the first payment, so that each later one is a year's change above it."""
    if not (isinstance(cost, Energy) and cost.escalation and (rise := contract_rise(cost))):
        return cost
    timing = Timing.END if BASES[project.basis].prices_at_year_end else project.timing
    held = project.construction + cost.start + _PAID_AFTER.get(timing, Span(months=6))
    steps = (RateStep(held, 0.0), RateStep(None, rise)) if held else (RateStep(None, rise),)
    escalation = Escalation(steps, cost.escalation.nominal)
    return cost if escalation == cost.escalation else cost.replace(escalation=escalation)


def _tied_to_replacement(project: Project, cost: Cost) -> Cost:
    """The cost with `start` and `duration` set from `runs`. An undated replacement counts as at the study's end."""
    if not (isinstance(cost, Periodic) and cost.runs):
        return cost
    existing = next((each for each in of_kind(project.costs_beside(cost.id), Replacement) if each.of_existing), None)
    if existing is None:
        start, duration = NO_TIME, None
    elif cost.runs == "until-replaced":
        start, duration = NO_TIME, None if existing.undated else existing.start
    else:
        start, duration = project.service_period if existing.undated else existing.start, None
    if (start, duration) == (cost.start, cost.duration):
        return cost
    moved = cost.replace(start=start, duration=duration)
    return moved.replace(usage=declining_usage(project, moved)) if cost.decline else moved


def with_tied_terms(project: Project) -> Project:
    tied = (cost for cost in project.costs if getattr(cost, "runs", "") or getattr(cost, "holds_first_year", False))
    written = ((cost, _held_for_first_year(project, _tied_to_replacement(project, cost))) for cost in tied)
    return project.with_changed(*(new for old, new in written if new is not old))


def declining_usage(project: Project, cost: Periodic) -> Usage:
    """A usage schedule that is 100% in the cost's first year, then (1 - decline) times the year before."""
    years = min(math.ceil(project.service_period.in_years - cost.start.in_years), MAX_STUDY_YEARS)
    if not cost.decline or years < 2:
        return FULL_USAGE
    shares = [round((1 - cost.decline) ** year, 12) for year in range(years)]
    between = (UsageStep(ONE_YEAR, share) for share in shares[1:-1])
    return (UsageStep(cost.start + ONE_YEAR, 1.0), *between, UsageStep(None, shares[-1]))


def with_declines(project: Project) -> Project:
    """The study with the `usage` of each cost that has a `decline` rebuilt to reach the end of the study period."""
    falling = (cost for cost in project.costs if isinstance(cost, Periodic) and cost.decline)
    written = ((cost, declining_usage(project, cost)) for cost in falling)
    return project.with_changed(*(cost.replace(usage=usage) for cost, usage in written if usage != cost.usage))
