"""Warnings about inputs that BLCC 5.3 silently gets wrong. A study on its basis keeps the wrong figure, to match it."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from blcc_desktop.engine.occurrences import occurrences, resale
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.review.context import Review
from blcc_desktop.engine.streams import residual_value
from blcc_desktop.engine.timeline import INSTANT, Timeline
from blcc_desktop.model.choices import Basis
from blcc_desktop.model.costs import Asset, Benefit, Capital, Cost, Periodic
from blcc_desktop.model.edits.lookup import rebuilt
from blcc_desktop.model.findings import Finding, Place, Severity
from blcc_desktop.model.kinds import DatedCost, Equipment
from blcc_desktop.model.limits import MAX_SPAN_YEARS
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.text.wording import money, quoted


class _Trap(NamedTuple):
    code: str
    field: str
    what_blcc_does: str
    """The rest of a sentence that starts with "BLCC 5.3", with {} where the affected costs are named."""


_PART_YEAR = _Trap("part-year", "study", "charges the last part-year of {} as a whole year")
_UNBOUGHT = _Trap(
    "residual-without-purchase", "start", "credits a residual value for {}, which is never bought in the study"
)
_ON_END_DATE = _Trap("cost-on-end-date", "start", "drops {}, which falls due just as the study ends")
_NO_LIFE = _Trap(
    "residual-without-life", "life", "credits the residual value of {} on its first day, as its life is blank"
)


def blcc_traps(review: Review) -> Iterator[Finding]:
    project, results = review.project, review.results
    if project.basis is not Basis.BLCC5:
        return
    caught = {cost.id: traps for item, cost in enumerate(project.costs) if (traps := _traps_of(cost, item, results))}
    if not caught:
        return
    affected = tuple(each for each in project.alternatives if not caught.keys().isdisjoint(each.costs))
    handbook = evaluate(rebuilt(project, affected).replace(basis=Basis.HANDBOOK, base_case=None))
    kinds = {trap for traps in caught.values() for trap in traps}
    for alternative, right in zip(affected, handbook.outcomes, strict=True):
        ours = results.outcome(alternative.id)
        if results.ecip:
            figures = (
                f"Discounted savings are {money(results.ecip.discounted_savings)} here, "
                f"and {money(handbook.comparisons[0].operating_savings)} on the handbook basis."
            )
        else:
            figures = f"{quoted(ours.name)} costs {money(ours.lcc)} here, and {money(right.lcc)} on the handbook basis."
        for trap in sorted(kinds):
            costs = [project.cost(id_) for id_ in alternative.costs if trap in caught.get(id_, ())]
            if trap is _PART_YEAR and costs:
                # The study period is the cause for all these costs, so they share one warning.
                items = [(review.names(*costs), Place(None, trap.field))]
            else:
                items = [(review.names(cost), Place(cost.id, trap.field)) for cost in costs]
            for names, place in items:
                message = f"BLCC 5.3 {trap.what_blcc_does.format(names)}. {figures}"
                yield Finding(trap.code, Severity.WARNING, message, place, handbook_lcc=right.lcc)


def _traps_of(cost: Cost, item: int, results: Results) -> list[_Trap]:
    """The BLCC 5.3 mistakes that affect a cost. `item` is the cost's position in `Results.items`."""
    timeline, found = results.timeline, []
    if isinstance(cost, Periodic):
        for series in results.ledger.series.get(item, ()):
            if series.intervals.ends_in_part and abs(series.weights[-1]) > INSTANT and not isinstance(cost, Benefit):
                return [_PART_YEAR]
        return []
    if isinstance(cost, Capital):
        start = NO_TIME
        dues = accumulate([phase.length for phase in cost.phases(timeline.construction) if phase.length])
        is_at_end = any(due.in_years < MAX_SPAN_YEARS and timeline.after_base(due) == timeline.close for due in dues)
    elif isinstance(cost, DatedCost):
        start = occurrences(cost, timeline)[0]
        is_at_end = timeline.after_service(start) == timeline.close
    else:
        return []
    if is_at_end and cost.amount and not timeline.counts(timeline.charged(timeline.close)):
        found.append(_ON_END_DATE)
    if isinstance(cost, Asset):
        found += _residual_traps(cost, start, timeline)
    return found


def _residual_traps(cost: Equipment, start: Span, timeline: Timeline) -> list[_Trap]:
    is_bought = timeline.counts(timeline.after_service(start))
    is_suspect = not is_bought or cost.life == NO_TIME
    if is_suspect and (cost.disposal or residual_value(cost, resale(cost, start, timeline).share)):
        return [_NO_LIFE if is_bought else _UNBOUGHT]
    return []
