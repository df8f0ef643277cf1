"""Edits, each a function from a project to a new one."""

from collections.abc import Iterable
from typing import Any

from blcc_desktop.model.choices import Fuel, Payout
from blcc_desktop.model.costs import Capital, Cost, Energy, Replacement
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.schedules import NO_ESCALATION
from blcc_desktop.model.units import FUEL_UNITS

_WITHOUT_PROJECTION = (Fuel.STEAM, Fuel.CHILLED_WATER, Fuel.OTHER)


def next_id(project: Project) -> int:
    items: tuple[Alternative | Cost, ...] = (*project.alternatives, *project.costs)
    return max((item.id for item in items), default=0) + 1


def find(project: Project, id_: int | None) -> Alternative | Cost | None:
    items: tuple[Alternative | Cost, ...] = (*project.alternatives, *project.costs)
    return next((item for item in items if item.id == id_), None)


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    names = set(taken)
    return next(name for n in range(1, len(names) + 2) if (name := f"{wanted} {n}" if n > 1 else wanted) not in names)


def _rebuilt(project: Project, alternatives: Iterable[Alternative], new_costs: Iterable[Cost] = ()) -> Project:
    """With these alternatives, and without what none of them lists."""
    kept = tuple(alternatives)
    listed = {id_ for alternative in kept for id_ in alternative.costs}
    before: tuple[Alternative | Cost, ...] = (*project.alternatives, *project.costs)
    gone = {item.id for item in before} - listed - {alternative.id for alternative in kept}
    return project.replace(
        alternatives=kept,
        costs=tuple(cost for cost in (*project.costs, *new_costs) if cost.id in listed),
        base_case=None if project.base_case in gone else project.base_case,
        risk=project.risk.without(gone),
    )


def _with_costs(project: Project, alternative_id: int, ids: Iterable[int], new_costs: Iterable[Cost] = ()) -> Project:
    changed = project.alternative(alternative_id).replace(costs=tuple(ids))
    return _rebuilt(project, (changed if a.id == changed.id else a for a in project.alternatives), new_costs)


def change(project: Project, id_: int, **changes: Any) -> Project:
    """Set fields of a cost or an alternative, with whatever must follow."""
    item = find(project, id_)
    if item is None:
        raise KeyError(id_)
    if isinstance(item, Alternative):
        changed = item.replace(**changes)
        return project.replace(alternatives=tuple(changed if a is item else a for a in project.alternatives))
    costs = {id_: item.replace(**_consequences(project, item, changes) | changes)}
    if isinstance(item, Capital) and "name" in changes and item.name:
        for owner in project.owners(id_):
            parts = (c for c in project.costs_of(owner) if getattr(c, "component", None) == item.name)
            costs |= {part.id: part.replace(component=changes["name"]) for part in parts}
    return project.replace(costs=tuple(costs.get(cost.id, cost) for cost in project.costs))


def _consequences(project: Project, cost: Cost, changes: dict[str, Any]) -> dict[str, Any]:
    follows: dict[str, Any] = {}
    if isinstance(cost, Replacement) and changes.get("start", cost.start) != cost.start:
        follows["start_implied"] = False
    if isinstance(cost, Capital) and changes.get("payout") is Payout.PHASED:
        follows["phasing"] = cost.phases(project.construction)
    if isinstance(cost, Energy) and (fuel := changes.get("fuel", cost.fuel)) is not cost.fuel:
        follows["emissions_source"] = ""
        if cost.unit not in FUEL_UNITS[fuel] or not cost.quantity:
            follows["unit"] = FUEL_UNITS[fuel][0]
        if cost.name == cost.fuel.label:
            follows["name"] = fuel.label
        if fuel in _WITHOUT_PROJECTION:
            follows["escalation"] = cost.escalation or NO_ESCALATION
        elif cost.fuel in _WITHOUT_PROJECTION and cost.escalation == NO_ESCALATION:
            follows["escalation"] = None
    return follows


def blank_cost(project: Project, alternative_id: int, kind: type[Cost]) -> Cost:
    """A new cost with the module's defaults, not yet in the project."""
    wanted = Fuel.ELECTRICITY.label if kind is Energy else project.rules.kind_name(kind)
    cost = kind(name=wanted)
    if isinstance(cost, Capital):
        cost = cost.replace(payout=project.rules.payout)
    if isinstance(cost, Energy):
        sectors = [other.sector for other in project.costs if isinstance(other, Energy)]
        return cost.replace(sector=sectors[-1]) if sectors else cost
    siblings = project.costs_of(project.alternative(alternative_id))
    return cost.replace(name=unused_name(wanted, (sibling.name for sibling in siblings)))


def add_cost(project: Project, alternative_id: int, cost: Cost, after: int | None = None) -> Project:
    """Add a copy of `cost`. It takes the id that `next_id` gave before the call."""
    added = cost.replace(id=next_id(project))
    ids = list(project.alternative(alternative_id).costs)
    ids.insert(ids.index(after) + 1 if after in ids else len(ids), added.id)
    return _with_costs(project, alternative_id, ids, [added])


def remove_cost(project: Project, alternative_id: int, cost_id: int) -> Project:
    """From this alternative. Others that share it keep it."""
    ids = project.alternative(alternative_id).costs
    return _with_costs(project, alternative_id, (id_ for id_ in ids if id_ != cost_id))


def share_cost(project: Project, alternative_id: int, cost_id: int) -> Project:
    ids = project.alternative(alternative_id).costs
    return project if cost_id in ids else _with_costs(project, alternative_id, (*ids, cost_id))


def unshare_cost(project: Project, alternative_id: int, cost_id: int) -> Project:
    """Give this alternative its own copy."""
    copied = add_cost(project, alternative_id, project.cost(cost_id), after=cost_id)
    return remove_cost(copied, alternative_id, cost_id)


def _moved(ids: Iterable[int], id_: int, by: int) -> list[int]:
    order = list(ids)
    position = order.index(id_)
    order.insert(max(0, position + by), order.pop(position))
    return order


def move_cost(project: Project, alternative_id: int, cost_id: int, by: int) -> Project:
    return _with_costs(project, alternative_id, _moved(project.alternative(alternative_id).costs, cost_id, by))


def add_alternative(project: Project, name: str = "") -> Project:
    wanted = name or f"Alternative {len(project.alternatives) + 1}"
    added = Alternative(id=next_id(project), name=unused_name(wanted, (a.name for a in project.alternatives)))
    return _rebuilt(project, (*project.alternatives, added))


def duplicate_alternative(project: Project, alternative_id: int) -> Project:
    """Its own costs are copied, and its shared costs stay shared."""
    original, first_id = project.alternative(alternative_id), next_id(project)
    shared = {id_ for other in project.alternatives if other is not original for id_ in other.costs}
    own = (cost for cost in project.costs_of(original) if cost.id not in shared)
    copies = {cost.id: cost.replace(id=id_) for id_, cost in enumerate(own, first_id + 1)}
    copy = original.replace(
        id=first_id,
        name=unused_name(f"{project.name_of(original)} copy", (a.name for a in project.alternatives)),
        costs=tuple(copies[id_].id if id_ in copies else id_ for id_ in original.costs),
    )
    alternatives = list(project.alternatives)
    alternatives.insert(alternatives.index(original) + 1, copy)
    return _rebuilt(project, alternatives, copies.values())


def remove_alternative(project: Project, alternative_id: int) -> Project:
    return _rebuilt(project, (a for a in project.alternatives if a.id != alternative_id))


def move_alternative(project: Project, alternative_id: int, by: int) -> Project:
    """The base case stays the same alternative."""
    order = _moved((alternative.id for alternative in project.alternatives), alternative_id, by)
    moved = tuple(map(project.alternative, order))
    return project if moved == project.alternatives else project.replace(alternatives=moved, base_case=project.base.id)
