"""When one-off costs, purchases and residual values fall."""

from typing import NamedTuple

from blcc_desktop.engine.timeline import INSTANT, Timeline
from blcc_desktop.model.choices import Residual
from blcc_desktop.model.costs import Asset, Cost, Replacement
from blcc_desktop.model.kinds import DatedCost
from blcc_desktop.model.span import NO_TIME, Span


def occurrences(cost: DatedCost, timeline: Timeline) -> list[Span]:
    """The cost's due dates, as spans from the service date. The first may be after the study, but no repeat is."""
    first = cost.start
    if isinstance(cost, Replacement) and cost.start_implied and timeline.rules.recounts_implied_months:
        first += Span(days=first.months)
    if not cost.repeat:
        return [first]
    construction = timeline.construction
    later = timeline.steps(construction + first + cost.repeat, cost.repeat, _repeats_stop(cost, timeline))
    if later and not timeline.counts(timeline.offset(*later[-1])):
        # Where the study stops a day short, a repeat at its end can count only on that last day.
        months, day = later[-1][0] - 1, timeline.date_at(timeline.end)
        later[-1] = months, (day - Span.of(months).after(timeline.base_date)).days
    return [first, *(Span.of(m - construction.total_months, d - construction.days) for m, d in later)]


def _repeats_stop(cost: DatedCost, timeline: Timeline) -> float:
    return timeline.close + 2 * INSTANT if cost.repeats_at_end else timeline.close


def repeat_count(cost: Cost, timeline: Timeline) -> float:
    """About how many ledger rows a cost's repeats will make."""
    if getattr(cost, "repeat", NO_TIME) == NO_TIME or not isinstance(cost, DatedCost):
        return 0.0
    amounts = [cost.amount]
    if isinstance(cost, Replacement):
        residuals = {Residual.SHARE: cost.amount * cost.residual_share, Residual.DOLLARS: cost.residual_amount}
        amounts += [residuals.get(cost.residual, 0.0), cost.disposal]
    repeats = max(0.0, timeline.close - timeline.after_service(cost.start)) / cost.repeat.in_years
    return repeats * sum(1 for amount in amounts if amount)


class Resale(NamedTuple):
    time: float
    share: float


def is_displaced(asset: Asset, in_service: Span, timeline: Timeline) -> bool:
    """Whether a repeating replacement bought at `in_service` is bought again in the study before it wears out."""
    if not (isinstance(asset, Replacement) and asset.repeat and _outlives(asset, asset.repeat, timeline)):
        return False
    return timeline.after_service(in_service + asset.repeat) < _repeats_stop(asset, timeline) - INSTANT


def _outlives(asset: Asset, span: Span, timeline: Timeline) -> bool:
    if asset.life is None:
        return True
    return asset.life.in_years > span.in_years if asset.life else timeline.rules.blank_life_lasts


def resale(asset: Asset, in_service: Span, timeline: Timeline) -> Resale:
    """When an asset that enters service `in_service` after the service date is sold, and for what share.

    The straight-line share is the life left at the study's end over the whole life (Handbook 135's linear proration).
    """
    straight_line = asset.residual is Residual.STRAIGHT_LINE
    if isinstance(asset, Replacement) and is_displaced(asset, in_service, timeline):
        displaced = min(timeline.after_service(in_service + asset.repeat), timeline.end)
        return Resale(displaced, 0.0 if straight_line else asset.residual_share)
    if asset.life is None or (timeline.rules.blank_life_lasts and not asset.life):
        return Resale(timeline.end, 0.0 if straight_line else asset.residual_share)
    worn_out = timeline.after_service(in_service + asset.life)
    share = asset.residual_share
    if straight_line:
        left = (timeline.construction + in_service + asset.life).in_years - timeline.study.in_years
        bought = timeline.counts(timeline.after_service(in_service))
        share = max(0.0, left) / asset.life.in_years if asset.life and bought else 0.0
    return Resale(min(worn_out, timeline.end), share)
