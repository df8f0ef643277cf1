"""Adding, removing, sharing and moving costs and alternatives."""

from collections.abc import Iterable

from blcc_desktop.model import site
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import NO_REPLACEMENT, Asset, Capital, Cost, Energy, Financing, Water
from blcc_desktop.model.edits import lives
from blcc_desktop.model.edits.lookup import next_id, rebuilt, unused_name, with_costs
from blcc_desktop.model.edits.values import change
from blcc_desktop.model.kinds import UtilityCost, of_kind
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.tied_terms import with_declines


def blank_cost(project: Project, alternative_id: int, kind: type[Cost]) -> Cost:
    """A new cost with the module's defaults, not yet in the project."""
    wanted = Fuel.ELECTRICITY.label if kind is Energy else project.rules.kind_name(kind)
    cost = kind(name=wanted)
    if isinstance(cost, Asset):
        cost = cost.replace(follows_life=True)
    if isinstance(cost, Capital):
        cost = cost.replace(payout=project.rules.payout)
    if isinstance(cost, Energy):
        sectors = [other.sector for other in of_kind(project.costs, Energy)]
        return site.joined(project.site_prices, cost.replace(sector=sectors[-1]) if sectors else cost)
    if isinstance(cost, Water):
        cost = site.joined(project.site_prices, cost)
    siblings = project.costs_of(project.alternative(alternative_id))
    if isinstance(cost, Financing) and not of_kind(siblings, Financing):
        cost = cost.replace(amount=sum((each.financed for each in of_kind(siblings, Capital)), 0.0))
    return cost.replace(name=unused_name(wanted, (sibling.name for sibling in siblings)))


def add_cost(project: Project, alternative_id: int, cost: Cost, after: int | None = None) -> Project:
    """Add a copy of `cost`, last or after the cost with id `after`. Its id is what `next_id` gave before the call."""
    added = cost.replace(id=next_id(project))
    alternative = project.alternative(alternative_id)
    ids = list(alternative.costs)
    if after and (again := lives.repurchases(project.costs_of(alternative)).get(after)):
        # A component and its repurchase stay together.
        after = again.id
    ids.insert(ids.index(after) + 1 if after in ids else len(ids), added.id)
    project = with_costs(project, alternative_id, ids, [added])
    if getattr(added, "decline", 0):
        project = with_declines(project)
    if isinstance(added, UtilityCost) and added.follows_site:
        # It may have been given a price since it was blank.
        return change(project, added.id, workings=added.workings, **site.prices_of(added))
    return lives.follow_life(project, added.id) if isinstance(added, Asset) and added.follows_life else project


def remove_cost(project: Project, alternative_id: int, cost_id: int) -> Project:
    """Remove a cost, and the replacements that its life brought, from one alternative. Others keep a shared cost."""
    alternative, cost, gone = project.alternative(alternative_id), project.cost(cost_id), {cost_id}
    if isinstance(cost, Capital) and (again := lives.repurchases(project.costs_of(alternative)).get(cost_id)):
        gone.add(again.id)
    elif (capital := lives.bought_again_by(project, cost, alternative_id)) and capital.follows_life:
        # Otherwise its life would bring the replacement back.
        is_shared = len(project.owners(capital.id)) > 1
        answer = {"follows_life": False} if is_shared else {"meant": capital.meaning(NO_REPLACEMENT)}
        project = project.with_changed(capital.replace(**answer))
    return with_costs(project, alternative_id, (id_ for id_ in alternative.costs if id_ not in gone))


def share_cost(project: Project, alternative_id: int, cost_id: int) -> Project:
    ids = project.alternative(alternative_id).costs
    if cost_id in ids:
        return project
    again = [each.id for each in lives.repurchases_of(project, project.cost(cost_id))[:1] if each.id not in ids]
    return with_costs(project, alternative_id, (*ids, cost_id, *again))


def unshare_cost(project: Project, alternative_id: int, cost_id: int) -> Project:
    """Give the alternative its own copy of a shared cost, with the id `next_id` gave, and of a shared repurchase."""
    alternative = project.alternative(alternative_id)
    again = lives.repurchases(project.costs_of(alternative)).get(cost_id)
    shared = [project.cost(cost_id), *([again] if again and len(project.owners(again.id)) > 1 else [])]
    copies = {cost.id: cost.replace(id=id_) for id_, cost in enumerate(shared, next_id(project))}
    ids = (copies[id_].id if id_ in copies else id_ for id_ in alternative.costs)
    return with_costs(project, alternative_id, ids, copies.values())


def _moved(ids: Iterable[int], id_: int, by: int) -> list[int]:
    order = list(ids)
    position = order.index(id_)
    order.insert(max(0, position + by), order.pop(position))
    return order


def move_cost(project: Project, alternative_id: int, cost_id: int, by: int) -> Project:
    return with_costs(project, alternative_id, _moved(project.alternative(alternative_id).costs, cost_id, by))


def add_alternative(project: Project, name: str = "") -> Project:
    wanted = name or f"Alternative {len(project.alternatives) + 1}"
    added = Alternative(id=next_id(project), name=unused_name(wanted, (a.name for a in project.alternatives)))
    return rebuilt(project, (*project.alternatives, added))


def duplicate_alternative(project: Project, alternative_id: int) -> Project:
    """Add a copy of an alternative. Its own costs are copied, and its shared costs stay shared."""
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
    return rebuilt(project, alternatives, copies.values())


def remove_alternative(project: Project, alternative_id: int) -> Project:
    return rebuilt(project, (a for a in project.alternatives if a.id != alternative_id))


def move_alternative(project: Project, alternative_id: int, by: int) -> Project:
    """Move an alternative in the order, without changing which one is the base case."""
    order = _moved((alternative.id for alternative in project.alternatives), alternative_id, by)
    moved = tuple(map(project.alternative, order))
    return project if moved == project.alternatives else project.replace(alternatives=moved, base_case=project.base.id)


def finance(project: Project, alternative_id: int) -> Project:
    """Move the price of an alternative's capital components into a new `Financing`, with the id that `next_id` gave."""
    for cost in project.costs_of(project.alternative(alternative_id)):
        if isinstance(cost, Capital):
            project = change(project, cost.id, amount=0.0, financed=cost.value)
    bought = of_kind(project.costs_of(project.alternative(alternative_id)), Capital)
    return add_cost(project, alternative_id, Financing(name="Financing", amount=sum(cost.financed for cost in bought)))
