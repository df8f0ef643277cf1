"""How each alternative of a study stands up to the site's outages, and what its backup is worth."""

from dataclasses import dataclass

from blcc_desktop.engine.ledger import build_ledger
from blcc_desktop.engine.measures import Outcome
from blcc_desktop.engine.outage_frequency import Downtime, base_backup, chance_of_lasting, downtime
from blcc_desktop.engine.results import Results
from blcc_desktop.model.costs import Benefit
from blcc_desktop.model.options.outages import Backup

_ROUNDING = 1e-12
_NEGLIGIBLE_HOURS = 1e-9


@dataclass(frozen=True)
class Resilience:
    """One alternative's figures for outages and backup power. Money is in base-date dollars."""

    outcome: Outcome
    backup: Backup
    downtime: Downtime
    meets_target: bool
    survival: float
    """The chance of carrying the load through an outage of `Outages.days`."""
    expected_loss: float | None
    """The expected loss from outages, in dollars a year, or None if outages have been given no cost."""
    avoided_loss: float | None
    """The present value of the loss avoided against the base case. The base case has none."""
    break_even: float | None
    """The cost of an hour without power above which the alternative is worth its cost.

    It is None unless the alternative has costs and avoids some hours, and negative if it is worth its cost anyway.
    """


def service_factor(results: Results) -> float:
    """The present value of one base-date dollar a year, from the service date to the end of the study."""
    return float(build_ledger([Benefit(value=1.0)], results.streams, results.rates).present_value.sum())


def resilience(results: Results) -> list[Resilience]:
    """The figures of the base case and then of each other alternative. A study without outages has none."""
    project, outages, base = results.project, results.project.outages, results.base
    if not outages.counted:
        return []
    factor, before = service_factor(results), downtime(outages.kinds, base_backup(project))
    backups = {each.id: each.backup for each in project.alternatives} | {base.id: base_backup(project)}
    costs = outages.cost_per_outage, outages.cost_per_hour
    found = []
    for outcome in dict.fromkeys((base, *results.outcomes)):
        backup = backups[outcome.id]
        down = downtime(outages.kinds, backup)
        avoided, is_judged = before - down, outcome is not base and not outcome.is_empty
        break_even = None
        if is_judged and avoided.hours * factor > _NEGLIGIBLE_HOURS:
            uncovered = outcome.lcc - base.lcc - factor * avoided.failures * outages.cost_per_outage
            break_even = uncovered / (factor * avoided.hours)
        figures = Resilience(
            outcome,
            backup,
            down,
            meets_target=down.availability >= outages.target - _ROUNDING,
            survival=chance_of_lasting(backup, outages.days),
            expected_loss=down.loss(*costs) if outages.is_priced else None,
            avoided_loss=factor * avoided.loss(*costs) if outages.is_priced and is_judged else None,
            break_even=break_even,
        )
        found.append(figures)
    return found


def cheapest_meeting_target(results: Results, figures: list[Resilience]) -> Resilience | None:
    """The cheapest alternative that meets the availability target and has its costs. The base case wins a tie."""
    meeting = (each for each in figures if each.meets_target and not results.is_unfinished(each.outcome))
    return min(meeting, key=lambda each: round(each.outcome.lcc, 2), default=None)


def featured(results: Results, figures: list[Resilience]) -> Resilience | None:
    """The alternative that the verdict on outages is about, or None unless some alternative changes the backup.

    It is the cheapest that meets the availability target. If that is the base case, it is the other with the lowest
    cost less benefits. If none meets the target, it is the other with the fewest hours without power.
    """
    others = [each for each in figures[1:] if not results.is_unfinished(each.outcome)]
    if all(each.backup == figures[0].backup for each in others):
        return None
    if not (cheapest := cheapest_meeting_target(results, figures)):
        return min(others, key=lambda each: each.downtime.hours)
    if cheapest is figures[0]:
        return min(others, key=lambda each: each.outcome.lcc - each.outcome.benefits)
    return cheapest
