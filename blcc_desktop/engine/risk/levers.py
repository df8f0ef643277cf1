"""The inputs of a study that can be varied, and the values that they have."""

from collections.abc import Hashable, Iterator, Sequence
from enum import Enum, auto
from typing import assert_never

from blcc_desktop.engine.discounting import study_rates
from blcc_desktop.model.choices import Fuel, Markup, Residual
from blcc_desktop.model.costs import (
    Asset,
    Benefit,
    Capital,
    ContractFee,
    ContractPayment,
    Cost,
    Energy,
    Financing,
    Investment,
    OneOff,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.kinds import UtilityCost, of_kind
from blcc_desktop.model.limits import MAX_AMOUNT
from blcc_desktop.model.options.risk import ESCALATION, PRICE_LEVEL, SCALE, Lever
from blcc_desktop.model.project import Project
from blcc_desktop.model.site import PRICES, QUANTITIES, buyers, has_quantity, supply_of

DISCOUNT_RATE = Lever(None, "discount_rate")
STUDY = Lever(None, "study")
CONSTRUCTION = Lever(None, "construction")
OUTAGE_FREQUENCY = Lever(None, "outage_frequency")
"""A multiplier on how often every kind of outage comes."""
COST_PER_OUTAGE = Lever(None, "cost_per_outage")
COST_PER_HOUR = Lever(None, "cost_per_hour")
OUTAGE_LEVERS = (OUTAGE_FREQUENCY, COST_PER_OUTAGE, COST_PER_HOUR)
_AMOUNTS = (
    "amount", "financed", "quantity", "price", "value", "demand_charge", "rebate",
    "bill", "demand_kw", "demand_rate", "residual_amount", "disposal",
    "summer_use", "summer_price", "winter_use", "winter_price",
    "summer_disposal", "summer_disposal_price", "winter_disposal", "winter_disposal_price",
    "construction", "sioh", "design", "cybersecurity", "salvage", "buy_down", "payment", "services",
)  # fmt: skip


class Nature(Enum):
    AMOUNT = auto()
    SHARE = auto()
    RATE = auto()
    YEARS = auto()
    """An input that is a span of years, taken to the nearest month."""


def nature_of(lever: Lever) -> Nature:
    if lever in (STUDY, CONSTRUCTION) or lever.field in ("life", "start", "repeat", "term"):
        return Nature.YEARS
    if lever == DISCOUNT_RATE or lever.field in (ESCALATION, "rate"):
        return Nature.RATE
    is_share = lever == OUTAGE_FREQUENCY or lever.field in (SCALE, PRICE_LEVEL, "residual_share")
    return Nature.SHARE if is_share else Nature.AMOUNT


def _unused(cost: Cost) -> set[str]:
    """The names of the amount fields that play no part in the cost as it is entered, and so are not varied."""
    if isinstance(cost, Investment):
        return set() if cost.markup is Markup.DOLLARS else {"sioh", "design"}
    if isinstance(cost, Financing):
        return {"amount", "services"} if cost.is_quoted else {"payment"}
    unused = {name for name in ("bill", "disposal") if not getattr(cost, name, 0)}
    if isinstance(cost, Asset) and cost.residual is not Residual.DOLLARS:
        unused.add("residual_amount")
    if isinstance(cost, UtilityCost) and cost.by_bill and not has_quantity(cost):
        unused |= {*PRICES, *QUANTITIES} - {"demand_rate"}
    if isinstance(cost, Energy) and not cost.demand_kw:
        unused |= {"demand_kw", "demand_rate"}
    return unused


def _fields(cost: Cost) -> Iterator[tuple[str, float]]:
    unused = _unused(cost)
    for name in _AMOUNTS:
        if name in cost.__struct_fields__ and name not in unused:
            yield name, getattr(cost, name)
    yield SCALE, 1.0
    yield from _rates_and_dates(cost)


def _rates_and_dates(cost: Cost) -> Iterator[tuple[str, float]]:
    """The fields of a cost that can be varied and are not amounts, with their values."""
    match cost:
        case Capital() | Replacement():
            yield ESCALATION, 0.0
            if cost.life:
                yield "life", cost.life.in_years
            if cost.residual is Residual.SHARE:
                yield "residual_share", cost.residual_share
            if isinstance(cost, Replacement):
                yield "start", cost.start.in_years
        case OneOff() | ContractFee() | Benefit():
            yield from ((ESCALATION, 0.0), ("start", cost.start.in_years))
        case Yearly() | ContractPayment() | Energy() | Water():
            yield ESCALATION, 0.0
            if cost.start:
                yield "start", cost.start.in_years
        case Financing():
            if not cost.is_quoted:
                yield from (("rate", cost.rate), ("term", cost.term.in_years))
        case Investment():
            pass
        case _:
            assert_never(cost)


def common_fuels(project: Project) -> dict[Fuel, list[Energy]]:
    """The fuels that more than one cost buys, with those costs."""
    found: dict[Fuel, list[Energy]] = {}
    for cost in of_kind(project.costs, Energy):
        found.setdefault(cost.fuel, []).append(cost)
    return {fuel: costs for fuel, costs in found.items() if len(costs) > 1}


def _likeness(project: Project, cost: Cost) -> Hashable:
    if isinstance(cost, Energy):
        return cost.fuel
    return Water if isinstance(cost, Water) else (type(cost), project.name_of(cost).strip().casefold())


def like_costs(project: Project) -> dict[int, int]:
    """A map from the id of each cost that is like one in another alternative to the id of the first such cost.

    Costs are alike if they buy the same fuel, both buy water, or have the same kind and name.
    """
    groups: dict[Hashable, dict[int, set[int]]] = {}
    for alternative in project.alternatives:
        for cost in project.costs_of(alternative):
            groups.setdefault(_likeness(project, cost), {}).setdefault(cost.id, set()).add(alternative.id)
    across = (owners for owners in groups.values() if len(set().union(*owners.values())) > 1)
    return {id_: next(iter(owners)) for owners in across for id_ in owners}


def is_never_negative(project: Project, lever: Lever, value: float) -> bool:
    """Whether a negative draw is impossible, as it is for prices, multipliers, quantities used and things bought."""
    if value < 0:
        return False
    if lever.field in (SCALE, PRICE_LEVEL) or lever.field in PRICES or lever in OUTAGE_LEVERS:
        return True
    if lever.item is None or nature_of(lever) is not Nature.AMOUNT:
        return False
    match cost := project.cost(lever.item):
        case Capital() | Replacement() | Financing() | Investment():
            return True
        case Energy() | Water():
            return not project.rules.entered_as_savings
        case Yearly() | OneOff() | ContractPayment() | ContractFee() | Benefit():
            # These may be income.
            return False
        case _:
            assert_never(cost)


def moved_with_fuel(project: Project) -> set[Lever]:
    """The price levers of costs that share a fuel. By default they vary together, as one tariff serves them all."""
    costs = (cost for costs in common_fuels(project).values() for cost in costs)
    return {Lever(cost.id, field) for cost in costs for field in ("price", "demand_rate", ESCALATION)}


def site_levers(project: Project) -> dict[Lever, list[Lever]]:
    """A map from one cost's lever for each site price to the same lever of the other costs that follow that price."""
    found: dict[Lever, list[Lever]] = {}
    for price in project.site_prices:
        costs = [cost for cost in buyers(project.costs, supply_of(price)) if cost.follows_site]
        costs.sort(key=lambda cost: cost.id != price.entered_in)
        groups = [
            [Lever(cost.id, name) for cost in costs if getattr(cost, name, 0) and name not in _unused(cost)]
            for name in PRICES
            if getattr(price, name, 0)
        ]
        groups.append([Lever(cost.id, ESCALATION) for cost in costs if cost.escalation == price.escalation])
        found |= {group[0]: group[1:] for group in groups if len(group) > 1}
    return found


def financed_equipment(costs: Sequence[Cost]) -> tuple[list[Capital], list[Financing]]:
    """An alternative's components with an amount financed, and its financings that have no quoted payment.

    Both lists are empty unless the alternative has both.
    """
    components = [cost for cost in of_kind(costs, Capital) if cost.financed > 0]
    financings = [cost for cost in of_kind(costs, Financing) if not cost.is_quoted]
    return (components, financings) if components and financings else ([], [])


def moved_with_price(project: Project) -> set[Lever]:
    """The amount-financed levers that vary with a financing's price, which sensitivity skips by default."""
    found = (financed_equipment(project.costs_of(alternative))[0] for alternative in project.alternatives)
    return {Lever(cost.id, "financed") for components in found for cost in components}


def loan_limits(project: Project, lever: Lever) -> tuple[float, float] | None:
    """The range in which a financing's rate, price or buy-down still makes a loan. Other inputs have none."""
    if lever.item is None or lever.field not in ("rate", "amount", "buy_down"):
        return None
    if not isinstance(cost := project.cost(lever.item), Financing):
        return None
    return {
        "rate": (0.0, 1.0),
        "amount": (cost.paid_first, MAX_AMOUNT),
        "buy_down": (0.0, cost.amount - cost.construction_payment),
    }[lever.field]


def levers_of(project: Project) -> dict[Lever, float]:
    """Every input that can be varied, with its value."""
    found = {
        DISCOUNT_RATE: study_rates(project).real,
        STUDY: project.study.in_years,
        CONSTRUCTION: project.construction.in_years,
    }
    outages = project.outages
    if outages.counted and outages.is_priced:
        found |= {OUTAGE_FREQUENCY: 1.0, COST_PER_OUTAGE: outages.cost_per_outage, COST_PER_HOUR: outages.cost_per_hour}
    for fuel in common_fuels(project):
        found |= {Lever(None, PRICE_LEVEL, fuel): 1.0, Lever(None, ESCALATION, fuel): 0.0}
    return found | {Lever(cost.id, name): value for cost in project.costs for name, value in _fields(cost)}
