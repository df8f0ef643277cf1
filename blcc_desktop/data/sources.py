"""The inputs that a reviewer expects a source for."""

from collections.abc import Callable
from typing import Any

from blcc_desktop.model import site
from blcc_desktop.model.costs import Asset, Cost, Energy, Investment
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Record, Source


class SourcedInput(Record, frozen=True):
    cost: Cost
    field: str
    """The cost's field that holds the source."""
    noun: str
    source: Source
    """The source that was given, which is empty if there is none."""


def names_doe(source: Source) -> bool:
    """Whether a price change's source says that it is DOE's projection, as one read from web BLCC's files does."""
    return source.text.startswith("DOE's ")


def _is_metered(cost: UtilityCost) -> bool:
    """Whether the cost is a quantity at a price. A bill, a demand charge or a rebate on its own is an amount."""
    if cost.by_bill:
        return False
    is_charge = isinstance(cost, Energy) and bool(cost.demand_charge or cost.rebate)
    return not is_charge or site.has_quantity(cost) or site.is_priced(cost) or bool(cost.price_source)


def _utility_inputs(cost: UtilityCost) -> list[SourcedInput]:
    is_metered = _is_metered(cost)
    found = [SourcedInput(cost, "source", "quantity" if is_metered else "amount", cost.source)]
    if is_metered or (isinstance(cost, Energy) and cost.demand_kw):
        found.append(SourcedInput(cost, "price_source", "price", cost.price_source))
    if site.has_own_escalation(cost):
        found.append(SourcedInput(cost, "escalation_source", "price change", cost.escalation_source))
    return found


def inputs_of(cost: Cost) -> list[SourcedInput]:
    """The cost's inputs that need a source: its amount or quantity, then its price and price change, or its life."""
    if isinstance(cost, UtilityCost):
        return _utility_inputs(cost)
    found = [SourcedInput(cost, "source", "amount", cost.source)]
    if isinstance(cost, Asset) and (cost.life or cost.life_source):
        found.append(SourcedInput(cost, "life_source", "life", cost.life_source))
    elif isinstance(cost, Investment):
        found.append(SourcedInput(cost, "life_source", "economic life", cost.life_source))
    return found


def _identity(each: SourcedInput) -> object:
    """A key for the input, which is equal for a price or a price change that several costs share."""
    cost = each.cost
    if each.field in ("source", "life_source") or not isinstance(cost, UtilityCost):
        return cost.id, each.field
    if each.field == "escalation_source":
        return site.price_path(cost)
    if cost.follows_site:
        return site.supply_of(cost)
    return site.supply_of(cost), cost.unit, *site.prices_of(cost).values()


def sourced_inputs(project: Project, order: Callable[[Cost], Any] | None = None) -> list[SourcedInput]:
    """Every input that should have a source. An input that costs share is listed once for each distinct source."""
    found: dict[object, SourcedInput] = {}
    for cost in sorted(project.costs, key=order) if order else project.costs:
        for each in inputs_of(cost):
            first = found.setdefault(key := _identity(each), each)
            if each.source != first.source and each.source:
                if first.source:
                    found[key, each.source] = each
                else:
                    found[key] = first.replace(source=each.source)
    return list(found.values())
