"""The site's utility prices, and how costs follow them.

A cost that follows holds a copy of the prices in its own unit, so the engine and the exports know nothing of the site.
"""

import math
from collections.abc import Iterable
from functools import cache
from typing import Any

from blcc_desktop.model.choices import Fuel, Sector, Unit
from blcc_desktop.model.costs import OWN_SUPPLIER, Cost, Energy
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.record import NO_SOURCE, Amount, Record, Source, Worked
from blcc_desktop.model.schedules import NO_ESCALATION, Escalation
from blcc_desktop.model.tariffs import Period, Ratchet
from blcc_desktop.model.units import FUEL_UNITS, GALLONS, mmbtu_per_unit


class BaseSitePrice(Worked, frozen=True, kw_only=True, tag_field="kind"):
    """The site's price for one supply. Its fields have the same names as in a cost."""

    price_source: Source = NO_SOURCE
    escalation_source: Source = NO_SOURCE
    entered_in: int | None = None
    """The id of the cost that this price was first typed in, if any. Editing that cost's price edits this one."""


class SiteEnergy(BaseSitePrice, frozen=True, kw_only=True, tag="energy"):
    fuel: Fuel = Fuel.ELECTRICITY
    unit: Unit = Unit.KWH
    price: Amount = 0.0
    is_blended: bool = False
    """Whether the price is a whole bill divided by its use, and so already includes the demand and fixed charges."""
    periods: tuple[Period, ...] = ()
    """The time-of-use periods and their prices. If there are any, `price` is only for costs that name no period."""
    demand_rate: Amount = 0.0
    ratchet: Ratchet = 0.0
    sector: Sector = Sector.COMMERCIAL
    escalation: Escalation | None = None


class SiteWater(BaseSitePrice, frozen=True, kw_only=True, tag="water"):
    unit: Unit = Unit.KILOGALLON
    summer_price: Amount = 0.0
    winter_price: Amount = 0.0
    summer_disposal_price: Amount = 0.0
    winter_disposal_price: Amount = 0.0
    escalation: Escalation = NO_ESCALATION
    disposal_escalation: Escalation = NO_ESCALATION


SitePrice = SiteEnergy | SiteWater
Supply = Fuel | None
"""What is bought: a fuel, or None for water."""

PRICES = ("price", "demand_rate", "summer_price", "winter_price", "summer_disposal_price", "winter_disposal_price")
QUANTITIES = ("quantity", "summer_use", "winter_use", "summer_disposal", "winter_disposal")
TERMS = ("sector", "escalation", "disposal_escalation", "escalation_source")
"""The names of the fields that a cost takes from the site, but may override while still following its prices."""


def rounded_price(price: float) -> float:
    """A price that the program worked out, to six significant figures."""
    return float(f"{price:.6g}")


def supply_of(item: SitePrice | UtilityCost) -> Supply:
    return item.fuel if isinstance(item, Energy | SiteEnergy) else None


def site_price(prices: Iterable[SitePrice], supply: Supply) -> SitePrice | None:
    return next((site for site in prices if supply_of(site) is supply), None)


def blank_price(supply: Supply) -> SitePrice:
    if supply is None:
        return SiteWater()
    escalation = None if supply.has_projection else NO_ESCALATION
    return SiteEnergy(fuel=supply, unit=FUEL_UNITS[supply][0], escalation=escalation)


def price_or_blank(prices: Iterable[SitePrice], supply: Supply) -> SitePrice:
    return site_price(prices, supply) or blank_price(supply)


def buyers(costs: Iterable[Cost], supply: Supply) -> list[UtilityCost]:
    return [cost for cost in costs if isinstance(cost, UtilityCost) and supply_of(cost) is supply]


@cache
def _fields_among(kind: type[Record], names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name for name in names if name in kind.__struct_fields__)


def _values(item: Record, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(item, name) for name in _fields_among(type(item), tuple(names))}


def prices_of(item: SitePrice | UtilityCost) -> dict[str, Any]:
    return _values(item, PRICES)


def is_priced(item: SitePrice | UtilityCost) -> bool:
    return any(prices_of(item).values())


def has_listed_prices(cost: UtilityCost) -> bool:
    return any(given.dollars for given in cost.by_year)


def has_own_escalation(item: SitePrice | UtilityCost) -> bool:
    """Whether the analyst has set the price's escalation, in place of DOE's projection or water's flat real price."""
    if isinstance(item, UtilityCost) and has_listed_prices(item):
        return True
    if isinstance(item, SiteEnergy | Energy):
        return item.escalation is not None
    return (item.escalation, item.disposal_escalation) != (NO_ESCALATION, NO_ESCALATION)


def price_path(cost: UtilityCost) -> tuple[object, ...]:
    """A key that is equal for costs that buy the same fuel, or water, with the same price escalation."""
    lists = tuple([(given.values, given.dollars) for given in cost.by_year if given.dollars])
    if isinstance(cost, Energy):
        return cost.fuel, cost.escalation, lists
    return None, cost.escalation, cost.disposal_escalation, lists


def has_quantity(cost: UtilityCost) -> bool:
    return any(_values(cost, QUANTITIES).values())


def could_be_shared(costs: Iterable[Cost], cost: Cost) -> bool:
    """Whether `cost` has its own price, not listed by year, for a fuel or water that another of `costs` buys too."""
    if not isinstance(cost, UtilityCost) or cost.follows_site or any(each.field in PRICES for each in cost.by_year):
        return False
    return is_priced(cost) and len(buyers(costs, supply_of(cost))) > 1


def as_bought_by(site: SitePrice, cost: UtilityCost) -> SitePrice:
    """A copy of `site` whose `price` is that of the cost's time-of-use period, or `site` itself if there is none."""
    if isinstance(site, SiteEnergy) and isinstance(cost, Energy) and cost.period:
        return next((site.replace(price=each.price) for each in site.periods if each.name == cost.period), site)
    return site


def prices_in(site: SitePrice, unit: Unit) -> dict[str, Any] | None:
    """The site's prices per `unit`, by field name, or None if it does not convert. The demand rate stays per kW."""
    prices = prices_of(site)
    if unit is site.unit:
        return prices
    fuel = supply_of(site)
    ours, theirs = (mmbtu_per_unit(fuel, each) if fuel else GALLONS.get(each) for each in (unit, site.unit))
    if not (ours and theirs):
        return None
    converted = {name: float(f"{price * ours / theirs:.12g}") for name, price in prices.items()}
    return converted | _values(site, ["demand_rate"])


def in_unit(site: SitePrice, unit: Unit) -> SitePrice:
    """A copy of the site's price converted to `unit`. If the unit does not convert, its prices are zero."""
    converted = site.replace(unit=unit, **prices_in(site, unit) or dict.fromkeys(prices_of(site), 0.0))
    if isinstance(site, SiteEnergy) and site.periods:
        prices = (prices_of(in_unit(site.replace(price=each.price, periods=()), unit)) for each in site.periods)
        periods = tuple(each.replace(price=new["price"]) for each, new in zip(site.periods, prices, strict=True))
        return converted.replace(periods=periods)
    return converted


def agrees(site: SitePrice | None, cost: UtilityCost) -> bool:
    """Whether the cost's prices equal the site's, in the cost's unit. If `site` is None, whether the cost has none."""
    if site is None:
        return not is_priced(cost)
    if any(map(cost.years_of, PRICES)):
        return False
    prices = prices_in(as_bought_by(site, cost), cost.unit)
    return prices is not None and all(math.isclose(getattr(cost, name), price) for name, price in prices.items())


def _is_at(site: SitePrice, cost: UtilityCost) -> bool:
    changes = _values(site, ("escalation", "disposal_escalation"))
    is_cited_alike = cost.follows_site or cost.price_source == site.price_source
    return is_cited_alike and agrees(site, cost) and changes == _values(cost, changes)


def payers(prices: Iterable[SitePrice], costs: Iterable[Cost], supply: Supply) -> list[UtilityCost]:
    """The costs at the site's price and escalation for `supply`. With no site price, a price that all share counts."""
    found = [cost for cost in buyers(costs, supply) if OWN_SUPPLIER not in cost.meant]
    site = site_price(prices, supply)
    if site is None and found:
        follower = next((cost for cost in found if cost.follows_site), None)
        site = taken_from(follower or found[0])
        if not (follower or all(_is_at(site, cost) for cost in found)):
            return []
    return [cost for cost in found if site and _is_at(site, cost)]


def following(site: SitePrice, cost: UtilityCost) -> UtilityCost:
    prices = prices_in(as_bought_by(site, cost), cost.unit)
    if prices is None:
        return cost.replace(follows_site=False)
    if isinstance(site, SiteEnergy) and isinstance(cost, Energy) and (peaks := cost.peaks):
        cost = cost.with_peaks(peaks.replace(ratchet=site.ratchet))
    by_year, meant = cost.lists_without(*prices), cost.meaning(OWN_SUPPLIER, False)
    return cost.replace(follows_site=True, price_source=site.price_source, by_year=by_year, meant=meant, **prices)


def joined(prices: Iterable[SitePrice], cost: UtilityCost) -> UtilityCost:
    """The cost set to follow the site's prices and `TERMS`, and given the site's unit if it has no quantity yet."""
    site = site_price(prices, supply_of(cost))
    if site is None:
        return cost.replace(follows_site=not is_priced(cost))
    return following(site, cost.replace(unit=cost.unit if has_quantity(cost) else site.unit, **_values(site, TERMS)))


def taken_from(cost: UtilityCost) -> SitePrice:
    values = _values(cost, (*PRICES, *TERMS, "unit", "price_source"))
    workings = tuple(each for each in cost.workings if each.field in PRICES)
    return blank_price(supply_of(cost)).replace(entered_in=cost.id, workings=workings, **values)


def updated(cost: UtilityCost, old: SitePrice, new: SitePrice) -> UtilityCost:
    """The cost after the site's price changed from `old` to `new`. It keeps any `TERMS` in which it differed."""
    shared = [name for name, value in _values(old, TERMS).items() if getattr(cost, name) == value]
    if "escalation" not in shared:
        shared = [name for name in shared if name != "escalation_source"]
    if old.unit is cost.unit and not has_quantity(cost):
        shared.append("unit")
    return following(new, cost.replace(**_values(new, shared)))
