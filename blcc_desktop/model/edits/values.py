"""Changing the fields of a cost or an alternative, with whatever must follow."""

import re
from typing import Any

from blcc_desktop.model import site
from blcc_desktop.model.choices import Payout
from blcc_desktop.model.costs import Asset, Capital, Cost, Energy, Listed, Replacement, Water
from blcc_desktop.model.edits.lookup import find
from blcc_desktop.model.edits.site_prices import (
    after_new_fuel,
    after_utility_edit,
)
from blcc_desktop.model.kinds import DatedCost, UtilityCost, yearly_fields
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.record import NO_SOURCE
from blcc_desktop.model.schedules import NO_ESCALATION
from blcc_desktop.model.units import FUEL_UNITS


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
    if isinstance(item, Capital) and isinstance(bought := costs[id_], Capital):
        for again in _repurchases(project, item):
            follows = _repurchase_changes(again, item, bought)
            costs[again.id] = costs.get(again.id, again).replace(**_consequences(project, again, follows) | follows)
    edited = project.replace(costs=tuple(costs.get(cost.id, cost) for cost in project.costs))
    if isinstance(item, UtilityCost) and isinstance(new := costs[id_], UtilityCost):
        if site.supply_of(new) is not site.supply_of(item):
            return after_new_fuel(edited, item, new)
        return after_utility_edit(edited, item, new, changes.keys())
    return edited


def _repurchases(project: Project, capital: Capital) -> list[Replacement]:
    """The replacements that buy it again each time it wears out, as one that comes with a cited life does."""
    if not capital.life:
        return []
    costs = (cost for owner in project.owners(capital.id) for cost in project.costs_of(owner))
    own = (cost for cost in costs if isinstance(cost, Replacement) and cost.component == capital.name)
    return [each for each in own if each.start == each.repeat == each.life == capital.life]


def _repurchase_changes(again: Replacement, old: Capital, new: Capital) -> dict[str, Any]:
    """It takes the component's life, and its cost too unless it was given another."""
    changes: dict[str, Any] = {}
    if new.value != old.value == again.amount:
        changes["amount"] = new.value
    if new.life and new.life != old.life:
        changes |= {"start": new.life, "repeat": new.life, "life": new.life, "life_source": new.life_source}
    return changes


def _consequences(project: Project, cost: Cost, changes: dict[str, Any]) -> dict[str, Any]:
    follows: dict[str, Any] = {"workings": tuple(each for each in cost.workings if each.field not in changes)}
    if isinstance(cost, Replacement) and changes.get("start", cost.start) != cost.start:
        follows["start_implied"] = False
    if isinstance(cost, DatedCost) and "start" in changes:
        follows["undated"] = False
    if isinstance(cost, Capital) and changes.get("payout") is Payout.PHASED:
        follows["phasing"] = cost.phases(project.construction)
    if isinstance(cost, Asset) and changes.get("life", cost.life) != cost.life:
        # A source that quotes the old life does not support the new one.
        is_quoted = re.search(rf"\b{cost.life}\b", cost.life_source.text)
        follows["life_source"] = NO_SOURCE if is_quoted else cost.life_source
        if isinstance(cost, Replacement) and is_quoted and cost.repeat == cost.life and changes["life"]:
            follows["repeat"] = changes["life"]
    if isinstance(cost, UtilityCost) and changes.get("by_bill", cost.by_bill) != cost.by_bill:
        follows |= _as_bill(cost) if changes["by_bill"] else {"bill": 0.0}
    if isinstance(cost, Energy) and (fuel := changes.get("fuel", cost.fuel)) is not cost.fuel:
        follows["emissions_source"] = ""
        if cost.unit not in FUEL_UNITS[fuel] or not cost.quantity:
            follows["unit"] = FUEL_UNITS[fuel][0]
        if cost.name == cost.fuel.label:
            follows["name"] = fuel.label
        if not fuel.has_projection:
            follows["escalation"] = cost.escalation or NO_ESCALATION
        elif not cost.fuel.has_projection and cost.escalation == NO_ESCALATION:
            follows["escalation"] = None
    if isinstance(cost, Listed) and cost.by_year:
        # One value takes the place of a list.
        kept = set(yearly_fields(cost.replace(**changes))) - changes.keys() - follows.keys()
        follows["by_year"] = tuple(given for given in cost.by_year if given.field in kept)
    return follows


def _as_bill(cost: UtilityCost) -> dict[str, Any]:
    bill = cost.use_cost + (cost.disposal_cost if isinstance(cost, Water) else 0.0)
    return {"bill": bill} | {name: 0.0 for name in site.QUANTITIES if hasattr(cost, name)}
