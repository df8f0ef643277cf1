"""The unit, price and yearly dollars of a measure's saving."""

from collections.abc import Sequence
from functools import lru_cache

from blcc_desktop.data.spellings import find_unit
from blcc_desktop.model.choices import Unit
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.savings import Price, Resource, Saving
from blcc_desktop.model.units import GALLONS

KILOWATT = "kW"


@lru_cache(maxsize=256)
def unit_of(resource: Resource, text: str) -> Unit | None:
    """The unit that `text` names, or the resource's usual one if `text` is empty. An unknown unit gives None."""
    return find_unit(text) if text else next(iter(resource.units), None)


def unit_label(resource: Resource, text: str) -> str:
    unit = unit_of(resource, text)
    return unit.label if unit else text or KILOWATT


@lru_cache(maxsize=256)
def conversion(resource: Resource, source: str, target: str) -> float:
    """How many of the `target` unit make one of the `source` unit."""
    labels = unit_label(resource, source), unit_label(resource, target)
    if labels[0] == labels[1]:
        return 1.0
    one, other = unit_of(resource, source), unit_of(resource, target)
    if one in GALLONS and other in GALLONS:
        return GALLONS[one] / GALLONS[other]
    if one and other and (size := resource.size_of(one)) and (other_size := resource.size_of(other)):
        return size / other_size
    raise InputError(f"{resource.label} can't be converted from {labels[0]} to {labels[1]}.")


def price_of(saving: Saving, prices: Sequence[Price]) -> float | None:
    """The price in dollars per the saving's unit: its own, else the portfolio's from `prices`, else None."""
    if saving.price is not None:
        return saving.price
    shared = next((price for price in prices if price.resource is saving.resource), None)
    return shared.dollars * conversion(saving.resource, saving.unit, shared.unit) if shared else None


def yearly_dollars(saving: Saving, prices: Sequence[Price] = ()) -> float | None:
    """What a saving is worth in a year, or None for a quantity that has no price."""
    if saving.dollars is not None or not saving.quantity:
        return saving.dollars or 0.0
    price = price_of(saving, prices)
    return None if price is None else saving.quantity * price


def quantity_of(saving: Saving, prices: Sequence[Price]) -> float | None:
    """A saving's quantity as given, else from its dollars and price. Dollars that have no price give None."""
    if saving.quantity or not saving.dollars:
        return saving.quantity
    price = price_of(saving, prices)
    return saving.dollars / price if price else None
