"""Quantities of energy and water that are blank, or that don't match between alternatives."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from blcc_desktop.engine.review.context import Review, answerable
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.review.prices import by_supply, supply_words
from blcc_desktop.model import edits, site
from blcc_desktop.model.costs import OWN_SUPPLIER, TYPED_ZERO, Capital, Energy, Financing, Water
from blcc_desktop.model.findings import Finding, Fix, warning
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import number, percent

_LEAST_SWITCH = 0.1
"""The fraction of a dropped fuel's dollars that an alternative must add in other fuels to count as a fuel switch."""
_SAME_QUANTITY = 0.01


def _blank_field(cost: UtilityCost) -> str:
    """The name of the blank quantity or bill that a utility cost needs, or "". A demand charge or rebate needs none."""
    if site.has_quantity(cost) or cost.bill:
        return ""
    stands_alone = isinstance(cost, Energy) and bool(cost.demand_cost or cost.rebate)
    if cost.by_bill:
        return "" if stands_alone else "bill"
    if isinstance(cost, Energy):
        return "" if stands_alone and (cost.follows_site or not cost.price) else "quantity"
    return "summer_use"


def blank_quantities(review: Review) -> Iterator[Finding]:
    """Warn of a blank quantity or bill in a utility cost that has a price, or whose supply another cost buys."""
    project = review.project
    used = {site.supply_of(cost) for cost in review.utilities if site.has_quantity(cost) or cost.bill}
    for cost in review.utilities:
        if not (field := _blank_field(cost)) or not (site.is_priced(cost) or site.supply_of(cost) in used):
            continue
        has_own_price = site.is_priced(cost) and not cost.follows_site
        if has_own_price or any(not review.results.outcome(each.id).is_empty for each in project.owners(cost.id)):
            lacks = "is zero" if TYPED_ZERO in cost.meant else f"has no {'bill' if cost.by_bill else 'quantity'}"
            finding = review.slip("no-quantity", cost, field, f"{lacks}, so none is bought.")
            yield answerable(finding, cost, "It is zero", TYPED_ZERO)


def _dollars(costs: Sequence[UtilityCost]) -> float:
    return sum(cost.use_cost for cost in costs)


def _use_none(alternative_id: int, model_id: int, project: Project) -> Project:
    """The study with a zero-use copy of the cost `model_id` added to the alternative, the zero marked as intended."""
    model = project.cost(model_id)
    assert isinstance(model, UtilityCost)
    blank = Energy(fuel=model.fuel, period=model.period) if isinstance(model, Energy) else Water()
    kept = {name: getattr(model, name) for name in ("name", "unit", "by_bill", "escalation", "follows_site")}
    return edits.add_cost(project, alternative_id, blank.replace(meant=(TYPED_ZERO,), **kept, **site.prices_of(model)))


def supplies_left_out(review: Review) -> Iterator[Finding]:
    """Warn of an alternative with no cost for a fuel or water that the base case buys, so all of it counts as saved."""
    project = review.project
    base = by_supply(project.costs_of(project.base))
    for comparison in review.results.judged if base and not review.results.ecip else ():
        alternative = project.alternative(comparison.alternative.id)
        own = by_supply(project.costs_of(alternative))
        added = sum(max(0.0, _dollars(own[fuel]) - _dollars(base.get(fuel, []))) for fuel in own if fuel)
        for supply, costs in base.items():
            is_switched = supply is not None and added >= _LEAST_SWITCH * _dollars(costs)
            # A base case whose use falls each year buys only what a solar array would make.
            is_displaced = any(cost.decline or "decline" in cost.asks for cost in costs)
            if supply in own or is_switched or is_displaced or _dollars(costs) <= 0:
                continue
            words = supply_words(costs[0])
            name = review.names(alternative)
            statement = f"{name} has no {words} entered, so all that the base case buys counts as saved."
            answer = Fix("It uses none", partial(_use_none, alternative.id, costs[0].id))
            advice = f"Enter the {words} that it would use."
            yield warning("no-use", statement, alternative.id, advice=advice, answer=answer)


def unmatched_suppliers(review: Review) -> Iterator[Finding]:
    """Warn where energy from another supplier differs in quantity or yearly decline from the base case's."""
    project = review.project
    if not any(OWN_SUPPLIER in cost.meant for cost in project.costs):
        return
    base = by_supply(project.costs_of(project.base))
    for alternative in (each for each in project.alternatives if each is not project.base):
        costs = project.costs_of(alternative)
        invests = any(isinstance(cost, Capital | Financing) and review.stakes[cost.id] for cost in costs)
        for supply, own in by_supply(costs).items():
            match own, base.get(supply):
                case [Energy() as ours], [Energy() as theirs] if OWN_SUPPLIER in ours.meant:
                    if ours.unit is theirs.unit and ours.quantity and theirs.quantity:
                        yield from _mismatches(project, ours, theirs, invests)


def _mismatches(project: Project, ours: Energy, theirs: Energy, invests: bool) -> Iterator[Finding]:
    name, other = where(project, ours), where(project, theirs)
    if not (invests or math.isclose(ours.quantity, theirs.quantity, rel_tol=_SAME_QUANTITY)):
        statement = (
            f"{name} is {number(ours.quantity, 0)} {ours.unit.plural} a year, and {other} is "
            f"{number(theirs.quantity, 0)}, so they don't meet the same need."
        )
        same = partial(edits.change, id_=ours.id, quantity=theirs.quantity)
        fix = Fix("Use the base case's quantity", same, "With the same quantity")
        yield answerable(warning("unequal-quantity", statement, ours.id, "quantity", fix=fix), ours, "It is meant")
    if theirs.decline and ours.is_default("usage") and not ours.by_year:
        statement = f"{other} falls by {percent(theirs.decline)} a year, and {name} does not."
        fix = Fix("Let it fall too", partial(edits.change, id_=ours.id, decline=theirs.decline), "If it falls too")
        yield answerable(warning("unequal-decline", statement, ours.id, "decline", fix=fix), ours, "It is steady")
