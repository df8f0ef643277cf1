"""Basic steps of other edits: finding items, putting them in place and checking limits, with no knock-on changes."""

from collections.abc import Collection, Iterable

import msgspec

from blcc_desktop.model.costs import Asset, Cost
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_ALTERNATIVES, MAX_AMOUNT, MAX_COSTS, MAX_SPAN_YEARS
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.site import SitePrice
from blcc_desktop.model.span import Span


def next_id(project: Project) -> int:
    items: tuple[Alternative | Cost, ...] = (*project.alternatives, *project.costs)
    return max((item.id for item in items), default=0) + 1


def find(project: Project, id_: int | None) -> Alternative | Cost | None:
    items: tuple[Alternative | Cost, ...] = (*project.alternatives, *project.costs)
    return next((item for item in items if item.id == id_), None)


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    names = set(taken)
    return next(name for n in range(1, len(names) + 2) if (name := f"{wanted} {n}" if n > 1 else wanted) not in names)


def released(prices: Iterable[SitePrice], ids: Collection[int]) -> tuple[SitePrice, ...]:
    """The site's prices, with `entered_in` cleared wherever it is one of these cost ids."""
    return tuple(price.replace(entered_in=None) if price.entered_in in ids else price for price in prices)


def rebuilt(project: Project, alternatives: Iterable[Alternative], new_costs: Iterable[Cost] = ()) -> Project:
    """The study with these alternatives and the costs they list, old or new, and no reference to what was dropped."""
    kept = tuple(alternatives)
    listed = {id_ for alternative in kept for id_ in alternative.costs}
    before: tuple[Alternative | Cost, ...] = (*project.alternatives, *project.costs)
    gone = {item.id for item in before} - listed - {alternative.id for alternative in kept}
    costs = {cost.id: cost for cost in (*project.costs, *new_costs) if cost.id in listed}
    return project.replace(
        alternatives=kept,
        costs=tuple(costs.values()),
        base_case=None if project.base_case in gone else project.base_case,
        report=project.report.replace(recommended=None) if project.report.recommended in gone else project.report,
        risk=project.risk.without(gone),
        site_prices=released(project.site_prices, gone),
    )


def with_costs(project: Project, alternative_id: int, ids: Iterable[int], new_costs: Iterable[Cost] = ()) -> Project:
    changed = project.alternative(alternative_id).replace(costs=tuple(ids))
    return rebuilt(project, (changed if a.id == changed.id else a for a in project.alternatives), new_costs)


def _excess(record: Cost | SitePrice) -> str:
    values: Iterable[object] = (*msgspec.structs.astuple(record), record.value if isinstance(record, Asset) else 0.0)
    for value in values:
        if isinstance(value, float) and not abs(value) <= MAX_AMOUNT:
            return f"an amount of {value:,.0f}, and the limit is {MAX_AMOUNT:,.0f}"
        if isinstance(value, Span) and value.years > MAX_SPAN_YEARS:
            return f"a time of {value}, and the limit is {MAX_SPAN_YEARS} years"
    return ""


def within_limits(before: Project, after: Project) -> Project:
    """Gives `after`, or raises InputError if an edit has passed a limit, and so would give a file that can't open."""
    if len(after.alternatives) > MAX_ALTERNATIVES or len(after.costs) > MAX_COSTS:
        raise InputError(f"A study can hold {MAX_ALTERNATIVES:,} alternatives and {MAX_COSTS:,} costs at most.")
    unchanged = set(map(id, before.costs))
    for cost in after.costs:
        if id(cost) not in unchanged and (excess := _excess(cost)):
            raise InputError(f"That would give “{after.name_of(cost)}” {excess}.")
    if excess := next(filter(None, map(_excess, after.site_prices)), ""):
        raise InputError(f"That would give the site's prices {excess}.")
    return after
