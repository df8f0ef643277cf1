"""Finding items and putting them in place, with nothing following. The other edits are built from these."""

from collections.abc import Collection, Iterable

from blcc_desktop.model.costs import Cost
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.site import SitePrice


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
    """The site's prices, no longer tied to these costs."""
    return tuple(price.replace(entered_in=None) if price.entered_in in ids else price for price in prices)


def rebuilt(project: Project, alternatives: Iterable[Alternative], new_costs: Iterable[Cost] = ()) -> Project:
    """The study with these alternatives, and without the costs that none of them lists."""
    kept = tuple(alternatives)
    listed = {id_ for alternative in kept for id_ in alternative.costs}
    before: tuple[Alternative | Cost, ...] = (*project.alternatives, *project.costs)
    gone = {item.id for item in before} - listed - {alternative.id for alternative in kept}
    return project.replace(
        alternatives=kept,
        costs=tuple(cost for cost in (*project.costs, *new_costs) if cost.id in listed),
        base_case=None if project.base_case in gone else project.base_case,
        report=project.report.replace(recommended=None) if project.report.recommended in gone else project.report,
        risk=project.risk.without(gone),
        site_prices=released(project.site_prices, gone),
    )


def with_costs(project: Project, alternative_id: int, ids: Iterable[int], new_costs: Iterable[Cost] = ()) -> Project:
    changed = project.alternative(alternative_id).replace(costs=tuple(ids))
    return rebuilt(project, (changed if a.id == changed.id else a for a in project.alternatives), new_costs)
