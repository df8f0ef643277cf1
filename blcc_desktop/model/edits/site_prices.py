"""Edits of the site's prices, and what an edit of a cost does to them."""

from collections.abc import Set
from typing import Any

from blcc_desktop.model import site
from blcc_desktop.model.costs import OWN_SUPPLIER, Energy
from blcc_desktop.model.edits.lookup import released, within_limits
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import NO_SOURCE
from blcc_desktop.model.tariffs import Period


def _with_price(project: Project, old: site.SitePrice | None, new: site.SitePrice) -> Project:
    prices = [new if price is old else price for price in project.site_prices] if old else [*project.site_prices, new]
    return project.replace(site_prices=tuple(prices))


def set_site_price(project: Project, new: site.SitePrice) -> Project:
    """Set the site's price for a supply, and copy it to costs that follow it. A first price also fills blank costs."""
    supply = site.supply_of(new)
    old = site.site_price(project.site_prices, supply)
    followers = [
        site.updated(cost, old or site.blank_price(supply), new)
        for cost in site.buyers(project.costs, supply)
        if cost.follows_site
        or not (old or site.is_priced(cost) or site.has_quantity(cost) or OWN_SUPPLIER in cost.meant)
    ]
    return _with_price(project, old, new).with_changed(*followers)


def change_site_price(project: Project, supply: site.Supply, **changes: Any) -> Project:
    """Set fields of the site's price for `supply`, and copy the result to the costs that follow that price."""
    price = site.price_or_blank(project.site_prices, supply)
    if isinstance(price, site.SiteEnergy) and changes.get("price", price.price) != price.price:
        changes = {"is_blended": False} | changes
    return within_limits(project, set_site_price(project, price.replace(entered_in=None, **changes)))


def _repriced_periods(tariff: site.SiteEnergy, cost: Energy, price: float) -> tuple[Period, ...]:
    """The tariff's time-of-use periods, with `price` for the cost's. Empty if the cost is in none of them."""
    if not any(each.name == cost.period for each in tariff.periods):
        return ()
    return tuple(each.replace(price=price) if each.name == cost.period else each for each in tariff.periods)


def change_price_paid(project: Project, cost: UtilityCost, **changes: Any) -> Project:
    """Set fields of the site's price, in this cost's unit, for every cost that pays that price now.

    Costs that only agree on a price, as those of a BLCC file do, follow the site's from here on.
    """
    supply = site.supply_of(cost)
    payers = site.payers(project.site_prices, project.costs, supply)
    old = site.site_price(project.site_prices, supply)
    price = old or site.taken_from(payers[0] if payers else cost)
    if price.unit is not cost.unit:
        price = site.in_unit(price, cost.unit)
    if isinstance(price, site.SiteEnergy) and isinstance(cost, Energy) and "price" in changes:
        periods = _repriced_periods(price, cost, changes["price"])
        changes = {"periods": periods} if periods else changes
    joined = _with_price(project, old, price).with_changed(*(each.replace(follows_site=True) for each in payers))
    return change_site_price(joined, supply, **changes)


def use_another_supplier(project: Project, cost: UtilityCost) -> Project:
    """Detach the cost from the site's price, keeping its present figures, and record that this is intended."""
    project = project.replace(site_prices=released(project.site_prices, [cost.id]))
    return project.with_changed(cost.replace(follows_site=False, meant=cost.meaning(OWN_SUPPLIER)))


def make_site_price(project: Project, cost: UtilityCost) -> Project:
    """Make this cost's prices the site's. The site keeps its ratchet, and its prices for other times of use."""
    cost = cost.replace(follows_site=True, meant=cost.meaning(OWN_SUPPLIER, False))
    old, new = site.site_price(project.site_prices, site.supply_of(cost)), site.taken_from(cost)
    old = old and site.in_unit(old, cost.unit)
    if isinstance(old, site.SiteEnergy) and isinstance(cost, Energy):
        periods = _repriced_periods(old, cost, cost.price)
        all_hours = old.price if periods else cost.price
        new = new.replace(price=all_hours, periods=periods or old.periods, ratchet=old.ratchet)
    return set_site_price(project, new).with_changed(cost)


def _is_only_follower(project: Project, cost: UtilityCost) -> bool:
    return not any(each.follows_site for each in site.buyers(project.costs, site.supply_of(cost)) if each.id != cost.id)


def after_utility_edit(project: Project, old: UtilityCost, new: UtilityCost, names: Set[str]) -> Project:
    """The study after an edit of a utility cost's fields `names`, with the cost and the site's price reconciled.

    The first price typed becomes the site's, and is edited in that cost. A different price in another cost is its own.
    """
    if "follows_site" in names:
        project = project.replace(site_prices=released(project.site_prices, [new.id]))
        return project.with_changed(site.joined(project.site_prices, new)) if new.follows_site else project
    price = site.site_price(project.site_prices, site.supply_of(new))
    if price is None or not (site.is_priced(price) or price.entered_in):
        return make_site_price(project, new) if new.follows_site and site.is_priced(new) else project
    return _after_edit_with_site_price(project, old, new, names, price)


def _after_edit_with_site_price(
    project: Project, old: UtilityCost, new: UtilityCost, names: Set[str], price: site.SitePrice
) -> Project:
    is_repriced = not names.isdisjoint(site.PRICES)
    if price.entered_in == new.id and new.follows_site:
        if (
            is_repriced
            or not names.isdisjoint(site.TERMS)
            or ("period" not in names and _is_only_follower(project, new))
        ):
            return make_site_price(project, new)
    elif is_repriced and OWN_SUPPLIER not in new.meant and site.agrees(price, new):
        return project.with_changed(site.following(price, new))
    elif is_repriced:
        return project.with_changed(_leaving_site(old, new, price))
    if new.follows_site and "price_source" in names:
        return set_site_price(project, price.replace(price_source=new.price_source))
    return (
        project.with_changed(site.following(price, new)) if new.follows_site and names & {"unit", "period"} else project
    )


def _leaving_site(old: UtilityCost, new: UtilityCost, price: site.SitePrice) -> UtilityCost:
    """The cost `new`, detached from the site's `price`, with its price source cleared if that came from the site."""
    is_sites_source = old.follows_site and new.price_source == price.price_source
    source = NO_SOURCE if is_sites_source else new.price_source
    return new.replace(follows_site=False, price_source=source)


def after_new_fuel(project: Project, old: UtilityCost, new: UtilityCost) -> Project:
    """The study after a cost's fuel changed. It keeps a price typed for it alone, or else takes the new fuel's."""
    if not old.follows_site:
        return project
    price = site.site_price(project.site_prices, site.supply_of(old))
    is_typed_here = price is not None and price.entered_in == old.id and _is_only_follower(project, old)
    kept = (each for each in project.site_prices if not (is_typed_here and each is price))
    project = project.replace(site_prices=released(kept, [old.id]))
    if is_typed_here or site.prices_of(new) != site.prices_of(old):
        return after_utility_edit(project, old, new, site.prices_of(new).keys())
    unpriced = new.replace(price_source=NO_SOURCE, **dict.fromkeys(site.prices_of(new), 0.0))
    return project.with_changed(site.joined(project.site_prices, unpriced))
