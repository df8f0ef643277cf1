"""The fields of a tariff beyond its price: periods, the ratchet, a blended price and a contract's first year."""

from dataclasses import replace

from blcc_desktop.fields.field import Field, Kind
from blcc_desktop.model import site
from blcc_desktop.model.costs import OWN_SUPPLIER, Energy
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import listed, price

_BLENDED = ((False, "For energy alone"), (True, "Blended: total bills ÷ total use"))
_FIRST_YEAR = ((False, "The base date"), (True, "The first year, rising from the second"))


def price_field(record: site.SiteEnergy, plain: Field) -> Field:
    if not record.periods:
        return plain
    prices = listed([f"{each.name} {price(each.price)}" for each in record.periods])
    return replace(plain, label="Price, all hours", hint=f"{prices}. This mean is for use that has no period.")


def demand_terms(record: site.SiteEnergy) -> list[Field]:
    ratchet = Field("ratchet", "Ratchet", Kind.SHARE, "of the highest peak", blank="None", listed=False, bounds=(0, 1))
    blended = Field("is_blended", "The price is", Kind.CHOICE, options=_BLENDED, listed=False)
    fields = [
        *[ratchet] * bool(record.demand_rate or record.ratchet),
        *[blended] * (record.is_blended or not record.periods),
    ]
    return [replace(each, topic="site_tariff") for each in fields]


def price_terms(project: Project, cost: Energy) -> list[Field]:
    """A cost's time-of-use period where its fuel has those, and what another supplier's price is quoted for."""
    own, fields = site.site_price(project.site_prices, cost.fuel), []
    if cost.follows_site and isinstance(own, site.SiteEnergy) and own.periods:
        periods = [("", "All hours"), *((each.name, each.name) for each in own.periods)]
        fields.append(Field("period", "Time of use", Kind.CHOICE, options=periods, listed=False, topic="time_of_use"))
    if cost.holds_first_year or OWN_SUPPLIER in cost.meant:
        fields.append(Field("holds_first_year", "The price is for", Kind.CHOICE, options=_FIRST_YEAR, listed=False))
    return fields
