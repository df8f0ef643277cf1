"""Energy and water prices at the base date: 10 CFR 436.14(c), prices that differ between alternatives, and demand."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import msgspec

from blcc_desktop.engine.review.context import MOST_NAMED, Review, answerable, first_few
from blcc_desktop.engine.review.errors import where
from blcc_desktop.model import edits, site
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import NO_DEMAND, OWN_SUPPLIER, Cost, Energy
from blcc_desktop.model.findings import Citation, Finding, Fix, Status, check, warning
from blcc_desktop.model.kinds import UtilityCost, of_kind, terms_of
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import money, price

_SAME_PRICE = 0.001
"""The fraction within which two prices count as equal, to allow for rounding in a change of unit."""


def supply_words(cost: UtilityCost) -> str:
    return cost.fuel.in_sentence if isinstance(cost, Energy) else "water"


def is_bought(cost: UtilityCost) -> bool:
    other = (cost.demand_cost or cost.rebate) if isinstance(cost, Energy) else cost.disposal_cost
    return bool(cost.use_cost or other or site.has_quantity(cost))


def by_supply(costs: Iterable[Cost]) -> dict[site.Supply, list[UtilityCost]]:
    """The energy and water costs among these, grouped by what they buy."""
    found: dict[site.Supply, list[UtilityCost]] = {}
    for cost in costs:
        if isinstance(cost, UtilityCost):
            found.setdefault(site.supply_of(cost), []).append(cost)
    return found


def _unit_price(cost: UtilityCost) -> float:
    return cost.price if isinstance(cost, Energy) else next(filter(None, site.prices_of(cost).values()), 0.0)


def _price_words(cost: UtilityCost) -> str:
    dollars = _unit_price(cost)
    if dollars and site.has_quantity(cost):
        return f"{supply_words(cost)} {price(dollars)} per {cost.unit.label}"
    if site.has_quantity(cost):
        return f"{supply_words(cost)} with no price"
    return f"{supply_words(cost)} billed at {money(cost.use_cost + getattr(cost, 'demand_cost', 0.0))}"


def _price_field(cost: UtilityCost) -> str:
    if cost.by_bill:
        return "bill"
    return "price" if isinstance(cost, Energy) else "summer_price"


def base_prices(review: Review) -> Iterator[Finding]:
    """The check on base-date prices. It always asks for confirmation, since no figure shows what is really billed."""
    distinct: dict[object, UtilityCost] = {}
    for cost in (each.cost for each in review.inputs_in("source")):
        if isinstance(cost, UtilityCost) and is_bought(cost):
            key = (site.supply_of(cost), cost.unit, *map(float, site.prices_of(cost).values()), float(cost.bill))
            distinct.setdefault(key, cost)
    if not (distinct and review.is_under_part_436):
        return
    costs = sorted(distinct.values(), key=lambda cost: bool(_unit_price(cost)) or not site.has_quantity(cost))
    yield check(
        Citation("436.14(c)", "Base prices"),
        Status.CONFIRM,
        f"These must be the prices actually charged at the base date: {first_few(map(_price_words, costs))}.",
        review.links_to([(cost, _price_field(cost)) for cost in costs]),
        figures=sorted(map(msgspec.json.encode, distinct)),
    )


def stale_site_prices(review: Review) -> Iterator[Finding]:
    """Warn of costs that are marked as following the site's price but differ, as when a file was edited by hand."""
    project = review.project
    for cost in project.costs:
        if not (isinstance(cost, UtilityCost) and cost.follows_site):
            continue
        if not site.agrees(site.site_price(project.site_prices, site.supply_of(cost)), cost):
            words = "is marked as following the site's price, but uses another."
            advice = "Enter its price or the site's again."
            yield review.slip("site-price-differs", cost, _price_field(cost), words, advice)


def _prices_paid(cost: Cost) -> dict[str, float]:
    """A map from each price field of the cost to its price, where both the price and its quantity are nonzero."""
    terms = (term for term in terms_of(cost) if term.price and getattr(cost, term.size))
    return {term.price: paid for term in terms if (paid := getattr(cost, term.price))}


def _differing_prices(cost: UtilityCost, usual: UtilityCost) -> dict[str, float]:
    """The prices of `usual` that differ from those of `cost`, by field, in the unit of `cost`. Both must pay them."""
    paid, theirs = _prices_paid(cost), _prices_paid(usual)
    if cost.unit is not usual.unit:
        converted = site.prices_in(site.taken_from(usual), cost.unit) or {}
        theirs = {name: converted[name] for name in theirs if name in converted}
    both = (name for name in theirs if name in paid)
    return {name: theirs[name] for name in both if not math.isclose(paid[name], theirs[name], rel_tol=_SAME_PRICE)}


def _at_usual_price(cost_id: int, usual_id: int, project: Project) -> Project:
    cost, usual = project.cost(cost_id), project.cost(usual_id)
    assert isinstance(cost, UtilityCost) and isinstance(usual, UtilityCost)
    own = site.site_price(project.site_prices, site.supply_of(cost))
    if own and usual.follows_site:
        changed = site.following(own, cost)
    else:
        prices = _differing_prices(cost, usual)
        by_year = cost.lists_without(*prices)
        changed = cost.replace(follows_site=False, price_source=usual.price_source, by_year=by_year, **prices)
    workings = cost.workings_without(*site.PRICES)
    return project.with_changed(changed.replace(workings=workings))


def _unmatched(own: Sequence[UtilityCost], others: Sequence[UtilityCost]) -> Iterator[tuple[UtilityCost, UtilityCost]]:
    """Pairs (a cost in `own`, the one in `others` it replaces) whose prices differ. An added PPA replaces none."""
    named = {each.name: each for each in others}
    dropped = next((each for each in others[:MOST_NAMED] if all(_differing_prices(cost, each) for cost in own)), None)
    for cost in own:
        other = named.get(cost.name) or dropped
        if other and all(_differing_prices(cost, each) for each in others):
            yield cost, other


def unequal_prices(review: Review) -> Iterator[Finding]:
    """Warn where an alternative's price differs from that of the first to buy the supply, the base case if it does."""
    project = review.project
    first_buyers: dict[site.Supply, list[UtilityCost]] = {}
    odd: dict[int, tuple[UtilityCost, UtilityCost]] = {}
    for alternative in sorted(project.alternatives, key=lambda each: each is not project.base):
        for supply, own in by_supply(filter(_prices_paid, project.costs_of(alternative))).items():
            others = first_buyers.setdefault(supply, own)
            for cost, usual in _unmatched(own, others) if others is not own else ():
                if cost.follows_site and not usual.follows_site:
                    cost, usual = usual, cost
                is_explained = cost.price_source and cost.price_source != usual.price_source
                if not (cost.follows_site or is_explained):
                    odd.setdefault(cost.id, (cost, usual))
    for cost, usual in odd.values():
        yield _unequal_price(project, cost, usual)


def _unequal_price(project: Project, cost: UtilityCost, usual: UtilityCost) -> Finding:
    field, theirs = next(iter(_differing_prices(cost, usual).items()), ("", 0.0))
    field = field or _price_field(cost)
    usual_price = price(float(f"{theirs:.5g}"))
    unit = "kW" if field == "demand_rate" else cost.unit.label
    statement = (
        f"{where(project, cost)} pays {price(getattr(cost, field))} per {unit} for {supply_words(cost)}, and "
        f"{where(project, usual)} pays {usual_price}."
    )
    statement += " It has another supplier." if OWN_SUPPLIER in cost.meant else " No source says why."
    label = "Use the site's price" if usual.follows_site else f"Use {usual_price} in both"
    fix = Fix(label, partial(_at_usual_price, cost.id, usual.id), "At the same price")
    return answerable(warning("unequal-price", statement, cost.id, field, fix=fix), cost, "It has another supplier")


def unused_demand_rate(review: Review) -> Iterator[Finding]:
    """Warn of a demand rate with no kW in any alternative, so that no demand charge or saving is counted."""
    costs = [cost for cost in of_kind(review.utilities, Energy) if cost.fuel is Fuel.ELECTRICITY]
    rated = [cost for cost in costs if cost.demand_rate and cost.quantity]
    if rated and not any(cost.demand_cost for cost in costs):
        first = next((cost for cost in rated if NO_DEMAND in cost.meant), rated[0])
        statement = f"Demand costs {price(first.demand_rate)} a kW, but no kW are entered, so no demand is counted."
        finding = warning("no-demand", statement, first.id, "demand_kw", advice="Enter each alternative's kW.")
        yield answerable(finding, first, "Demand does not change")


def _site_price_payers(project: Project, fuel: Fuel) -> list[Energy]:
    return [cost for cost in site.buyers(project.costs, fuel) if isinstance(cost, Energy) and cost.follows_site]


def _without_demand(fuel: Fuel, project: Project) -> Project:
    project = edits.change_site_price(project, fuel, demand_rate=0.0)
    for cost in _site_price_payers(project, fuel):
        project = edits.change(project, cost.id, demand_kw=0.0, monthly_demand=None, demand_charge=0.0)
    return project


def demand_counted_twice(review: Review) -> Iterator[Finding]:
    """Warn of a demand rate or charge beside a blended price, which already includes demand."""
    for own in review.project.site_prices:
        if not (isinstance(own, site.SiteEnergy) and own.is_blended):
            continue
        payers = _site_price_payers(review.project, own.fuel)
        charged = next((cost for cost in payers if cost.demand_cost), None)
        if not (own.demand_rate or charged):
            continue
        given = f"A demand rate of {price(own.demand_rate)} a kW" if own.demand_rate else "A demand charge"
        statement = (
            f"{given} is given beside a blended price of {price(own.price)} per {own.unit.label}, which already "
            "holds the demand charges. Demand is counted twice."
        )
        cost = charged or next(iter(payers), None)
        yield warning(
            "demand-twice",
            statement,
            cost.id if cost else None,
            "demand_rate" if own.demand_rate else "demand_charge",
            advice="Better, use the tariff's own price for energy beside its demand rate.",
            fix=Fix("Count no demand", partial(_without_demand, own.fuel), "With no separate demand charge"),
        )
