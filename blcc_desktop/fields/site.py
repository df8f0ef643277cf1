"""The fields of the site's utility prices, and the words that say which price a cost has."""

from dataclasses import replace

from blcc_desktop.fields.cost_parts import ESCALATION, SECTOR, dollars, energy_escalation, source_field
from blcc_desktop.fields.field import Field, Group, Kind, choice, options, under_topic
from blcc_desktop.model import site
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import OWN_SUPPLIER, Energy
from blcc_desktop.model.kinds import UtilityCost, of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.units import units_of
from blcc_desktop.text.wording import listed, price

_BLENDED = ((False, "For energy alone"), (True, "Blended: total bills ÷ total use"))
_FIRST_YEAR = ((False, "The base date"), (True, "The first year, rising from the second"))
_RATCHET = Field("ratchet", "Ratchet", Kind.SHARE, "of the highest peak", blank="None", listed=False, bounds=(0, 1))
_WATER_PRICES = {
    "summer_price": "Summer price",
    "winter_price": "Winter price",
    "summer_disposal_price": "Summer disposal price",
    "winter_disposal_price": "Winter disposal price",
}


def supply_words(supply: site.Supply) -> str:
    return supply.in_sentence if supply else "water"


def supplies(project: Project) -> list[site.Supply]:
    """The supplies to list at the site: electricity, gas, water (as None), and any fuel the study buys or prices."""
    items = (*project.site_prices, *of_kind(project.costs, Energy))
    return list(dict.fromkeys([Fuel.ELECTRICITY, Fuel.NATURAL_GAS, None, *map(site.supply_of, items)]))


def _who_pays(supply: site.Supply, followers: int, buyers: int) -> str:
    noun = f"{supply_words(supply)} cost"
    if not followers:
        return f"No {noun} uses this price." if buyers else ""
    if followers < buyers:
        return f"{followers} of the {buyers} {noun}s {'uses' if followers == 1 else 'use'} this price."
    whole = {1: f"The {noun} uses", 2: f"Both {noun}s use"}.get(buyers, f"All {buyers} {noun}s use")
    return f"{whole} this price."


def _energy_price_fields(project: Project, record: site.SiteEnergy) -> list[Field]:
    per_unit = dollars("price", "Price", unit=f"per {record.unit.label}")
    if record.periods:
        prices = listed([f"{each.name} {price(each.price)}" for each in record.periods])
        hint = f"{prices}. This mean is for use that has no period."
        per_unit = replace(per_unit, label="Price, all hours", hint=hint)
    fields = [per_unit]
    if record.fuel is Fuel.ELECTRICITY:
        fields.append(dollars("demand_rate", "Demand rate", unit="per kW a month", listed=False))
        terms = [_RATCHET] if record.demand_rate or record.ratchet else []
        if record.is_blended or not record.periods:
            terms.append(choice("is_blended", "The price is", _BLENDED, listed=False))
        fields += under_topic("site_tariff", terms)
    fields.append(energy_escalation(project))
    return [*fields, SECTOR] if record.escalation is None else fields


def site_fields(project: Project, supply: site.Supply) -> list[Group]:
    record = site.price_or_blank(project.site_prices, supply)
    buyers = site.buyers(project.costs, supply)
    followers = sum(cost.follows_site for cost in buyers)
    hint = _who_pays(supply, followers, len(buyers))
    fields = [choice("unit", "Unit", options(units_of(supply), record.unit), hint=hint, listed=False)]
    if isinstance(record, site.SiteEnergy):
        fields += _energy_price_fields(project, record)
    else:
        fields += [dollars(name, label, unit=f"per {record.unit.label}") for name, label in _WATER_PRICES.items()]
        fields += [ESCALATION, replace(ESCALATION, name="disposal_escalation", label="Disposal price change")]
    fields = under_topic("site_prices", fields)
    fields.append(source_field("price_source", "price", record.price_source))
    if site.has_own_escalation(record):
        fields.append(source_field("escalation_source", "price change", record.escalation_source))
    return [Group(supply.label if supply else "Water", fields, folded=True)]


def _site_price(project: Project, cost: UtilityCost) -> site.SitePrice | None:
    """The site's price for what the cost buys, once one has been entered."""
    found = site.site_price(project.site_prices, site.supply_of(cost))
    return found if found and (site.is_priced(found) or found.entered_in) else None


def price_choice(project: Project, cost: UtilityCost) -> list[Field]:
    """The field that chooses between the site's price and another supplier's, once the site has a price."""
    if _site_price(project, cost) is None:
        return []
    choices = ((True, "The site's"), (False, "Another supplier's"))
    return [choice("follows_site", "Price that applies", choices, topic="site_prices")]


def price_terms(project: Project, cost: Energy) -> list[Field]:
    """The fields, where they apply, for a cost's time-of-use period and whether its price holds for the first year."""
    own, fields = site.site_price(project.site_prices, cost.fuel), []
    if cost.follows_site and isinstance(own, site.SiteEnergy) and own.periods:
        periods = [("", "All hours"), *((each.name, each.name) for each in own.periods)]
        fields.append(choice("period", "Time of use", periods, listed=False, topic="time_of_use"))
    if cost.holds_first_year or OWN_SUPPLIER in cost.meant:
        fields.append(choice("holds_first_year", "The price is for", _FIRST_YEAR, listed=False))
    return fields


def price_note(project: Project, cost: UtilityCost) -> str:
    """A hint on whether a price typed for this cost changes the site's price."""
    found = _site_price(project, cost)
    if found is None:
        return "It becomes the site's price, for every alternative." if cost.follows_site else ""
    if cost.follows_site and found.entered_in == cost.id:
        return "This sets the site's price, for every cost that uses it."
    if cost.follows_site:
        return "Another price typed here applies to this cost alone."
    if isinstance(found, site.SiteEnergy):
        return f"The site's price is {price(found.price)} per {found.unit.label}."
    return ""
