"""Changing the fields of a cost or an alternative, and making the changes to other fields that this requires."""

import re
from collections.abc import Iterator
from typing import Any

from blcc_desktop.model import site
from blcc_desktop.model.choices import Fuel, Payout, Residual
from blcc_desktop.model.costs import (
    NO_REPLACEMENT,
    NO_RESIDUAL,
    OWN_SUPPLIER,
    TYPED_ZERO,
    Asset,
    Capital,
    Cost,
    Energy,
    Financing,
    Listed,
    Periodic,
    Replacement,
    Water,
)
from blcc_desktop.model.edits import lives
from blcc_desktop.model.edits.lookup import find, within_limits
from blcc_desktop.model.edits.site_prices import after_new_fuel, after_utility_edit
from blcc_desktop.model.kinds import ComponentPart, DatedCost, UtilityCost, of_kind, yearly_fields
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.record import NO_SOURCE
from blcc_desktop.model.schedules import NO_ESCALATION
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.model.tied_terms import declining_usage, with_tied_terms, without_first_year
from blcc_desktop.model.units import FUEL_UNITS

_WINDOW = ("start", "duration")
_DATES = {"start", "repeat", "life"}


def change(project: Project, id_: int, **changes: Any) -> Project:
    """Set fields of a cost or an alternative, and update what depends on them. Past a limit, raise InputError."""
    item = find(project, id_)
    if item is None:
        raise KeyError(id_)
    if isinstance(item, Alternative):
        changed = item.replace(**changes)
        return project.replace(alternatives=tuple(changed if a is item else a for a in project.alternatives))
    return within_limits(project, with_tied_terms(_change_cost(project, item, changes)))


def _changed(project: Project, cost: Cost, changes: dict[str, Any]) -> Cost:
    changed = cost.replace(**_consequences(project, cost, changes) | changes)
    had_decline = isinstance(cost, Periodic) and cost.decline and "usage" not in changes
    if isinstance(changed, Periodic) and (changed.decline or had_decline):
        return changed.replace(usage=declining_usage(project, changed))
    return changed


def _change_cost(project: Project, old: Cost, changes: dict[str, Any]) -> Project:
    if isinstance(old, Capital) and old.follows_life and not changes.get("life", True):
        project = lives.put_aside(project, old)
        old = project.cost(old.id)
    new = _changed(project, old, changes)
    edited = project.with_changed(new)
    if isinstance(old, Capital) and isinstance(new, Capital):
        edited = edited.with_changed(*_parts(project, old, new), *_financings(project, old, new))
    if isinstance(old, UtilityCost) and isinstance(new, UtilityCost):
        if site.supply_of(new) is not site.supply_of(old):
            return after_new_fuel(edited, old, new)
        return after_utility_edit(edited, old, new, changes.keys())
    if isinstance(old, Replacement):
        for owner in project.owners(old.id):
            capital = lives.bought_again_by(project, old, owner.id)
            if capital and not lives.bought_again_by(edited, new, owner.id):
                # It has dates of its own now, and its component must not bring a second one.
                edited = edited.with_changed(capital.replace(follows_life=False))
    return lives.follow_life(edited, old.id)


def _parts(project: Project, old: Capital, new: Capital) -> Iterator[Cost]:
    """Updated copies of an edited component's repurchases and, if it was renamed, of the other costs that name it."""
    own = lives.repurchases_of(project, old)
    for again in own:
        yield _changed(project, again, _repurchase_changes(project, again, old, new))
    if old.name and new.name != old.name:
        for owner in project.owners(old.id):
            costs = project.costs_of(owner)
            tied = {again.id for again in lives.repurchases(costs).values()}
            parts = (c for c in costs if isinstance(c, ComponentPart) and c.component == old.name and c.id not in tied)
            yield from (part.replace(component=new.name) for part in parts)


def _repurchase_changes(project: Project, again: Replacement, old: Capital, new: Capital) -> dict[str, Any]:
    """The field changes that pass from an edited component to its repurchase: life, and values that the two shared."""
    changes: dict[str, Any] = {"component": new.name}
    if again.name == lives.repurchase_name(project, old):
        changes["name"] = lives.repurchase_name(project, new)
    if new.value != old.value == again.amount:
        changes["amount"] = new.value
    for name in ("source", "life_source", "disposal", "tags", "depreciation"):
        if getattr(new, name) != getattr(old, name) == getattr(again, name):
            changes[name] = getattr(new, name)
    if new.life and new.life != old.life:
        changes |= {"start": new.life, "repeat": new.life, "life": new.life, "life_source": new.life_source}
    return changes


def _financings(project: Project, old: Capital, new: Capital) -> Iterator[Financing]:
    """The alternative's only financing, with its amount set to the new total financed, if it equalled the old total."""
    for owner in project.owners(old.id) if new.financed != old.financed else ():
        costs = project.costs_of(owner)
        loans, capitals = of_kind(costs, Financing), of_kind(costs, Capital)
        if len(loans) == len(project.owners(old.id)) == 1 and loans[0].amount == sum(c.financed for c in capitals):
            yield loans[0].replace(amount=sum((new if c.id == new.id else c).financed for c in capitals))


def _life_consequences(asset: Asset, life: Span | None) -> dict[str, Any]:
    # A source that quotes the old life does not support the new one.
    is_quoted = re.search(rf"\b{asset.life}\b", asset.life_source.text)
    follows: dict[str, Any] = {"life_source": NO_SOURCE if is_quoted else asset.life_source}
    if isinstance(asset, Replacement) and asset.repeat == asset.life and (asset.follows_life or (is_quoted and life)):
        follows["repeat"] = life if life and life.total_months else NO_TIME
    if asset.follows_life and not life and asset.residual is Residual.STRAIGHT_LINE:
        follows |= {"residual": Residual.SHARE, "residual_share": 0.0}
    return follows


def _asset_consequences(project: Project, asset: Asset, changes: dict[str, Any]) -> dict[str, Any]:
    follows: dict[str, Any] = {}
    if isinstance(asset, Replacement) and _alters(asset, changes, "start"):
        follows["start_implied"] = False
    if isinstance(asset, Capital) and changes.get("payout") is Payout.PHASED:
        follows["phasing"] = asset.phases(project.construction)
    if _alters(asset, changes, "life"):
        follows |= _life_consequences(asset, changes["life"])
    if asset.follows_life and asset.life:
        if not changes.keys().isdisjoint(lives.RESIDUAL_FIELDS):
            # Otherwise a straight line would come back as soon as another kind of value was chosen.
            follows["meant"] = asset.meaning(NO_RESIDUAL, not asset.replace(**changes).has_residual)
        if isinstance(asset, Replacement) and changes.keys() & _DATES == {"repeat"}:
            follows["meant"] = asset.meaning(NO_REPLACEMENT, not changes["repeat"])
    return follows


def _fuel_consequences(cost: Energy, fuel: Fuel) -> dict[str, Any]:
    follows: dict[str, Any] = {"emissions_source": "", "period": ""}
    if cost.unit not in FUEL_UNITS[fuel] or not cost.quantity:
        follows["unit"] = FUEL_UNITS[fuel][0]
    if cost.name == cost.fuel.label:
        follows["name"] = fuel.label
    if not fuel.has_projection:
        follows["escalation"] = cost.escalation or NO_ESCALATION
    elif not cost.fuel.has_projection and cost.escalation == NO_ESCALATION:
        follows["escalation"] = None
    return follows


def _utility_consequences(cost: UtilityCost, changes: dict[str, Any]) -> dict[str, Any]:
    follows: dict[str, Any] = {}
    if isinstance(cost, Energy) and (changes.get("follows_site") or changes.get("holds_first_year") is False):
        follows |= without_first_year(cost)
    if _alters(cost, changes, "follows_site"):
        follows["meant"] = cost.meaning(OWN_SUPPLIER, not changes["follows_site"])
    if _alters(cost, changes, "by_bill"):
        follows |= _as_bill(cost) if changes["by_bill"] else {"bill": 0.0}
    if isinstance(cost, Energy) and _alters(cost, changes, "fuel"):
        follows |= _fuel_consequences(cost, changes["fuel"])
    return follows


def _alters(cost: Cost | Asset, changes: dict[str, Any], *names: str) -> bool:
    """Whether the changes give any of these fields a new value."""
    return any(changes[name] != getattr(cost, name) for name in names if name in changes)


def _consequences(project: Project, cost: Cost, changes: dict[str, Any]) -> dict[str, Any]:
    """New values, by field name, for the cost's other fields that must change along with `changes`."""
    follows: dict[str, Any] = {"workings": cost.workings_without(*changes)}
    if TYPED_ZERO in cost.meant and any(changes.get(name) for name in ("amount", "bill", *site.QUANTITIES)):
        follows["meant"] = cost.meaning(TYPED_ZERO, False)
    if isinstance(cost, DatedCost) and "start" in changes:
        follows["undated"] = False
    if isinstance(cost, Asset):
        follows |= _asset_consequences(project, cost, changes)
    if isinstance(cost, Periodic):
        if _alters(cost, changes, "usage"):
            follows["decline"] = 0.0
        if _alters(cost, changes, *_WINDOW):
            follows["runs"] = ""
    if isinstance(cost, UtilityCost):
        follows |= _utility_consequences(cost, changes)
    if isinstance(cost, Listed) and cost.by_year:
        # Setting a field to one value drops its list by year.
        kept = set(yearly_fields(cost.replace(**changes))) - changes.keys() - follows.keys()
        follows["by_year"] = tuple(given for given in cost.by_year if given.field in kept)
    return follows


def _as_bill(cost: UtilityCost) -> dict[str, Any]:
    bill = cost.use_cost + (cost.disposal_cost if isinstance(cost, Water) else 0.0)
    return {"bill": bill} | {name: 0.0 for name in site.QUANTITIES if hasattr(cost, name)}
