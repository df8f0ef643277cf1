"""EnergyPlus's names for fuels and water."""

from typing import NamedTuple

from blcc_desktop.data.places import letters
from blcc_desktop.engine.energyplus.records import NET_ELECTRICITY
from blcc_desktop.model.choices import Fuel


class Resource(NamedTuple):
    label: str
    fuel: Fuel | None
    """The fuel that the resource is, or None for water."""


ELECTRICITY, PURCHASED_ELECTRICITY, WATER, MAINS_WATER = "Electricity", "ElectricityPurchased", "Water", "MainsWater"
SOLD_ELECTRICITY = "ElectricitySurplusSold"
SAME_SUPPLY = ((ELECTRICITY, PURCHASED_ELECTRICITY, NET_ELECTRICITY), (WATER, MAINS_WATER))
_RESOURCES = {
    ELECTRICITY: Resource("Electricity", Fuel.ELECTRICITY),
    PURCHASED_ELECTRICITY: Resource("Purchased electricity", Fuel.ELECTRICITY),
    NET_ELECTRICITY: Resource("Net electricity", Fuel.ELECTRICITY),
    "ElectricityProduced": Resource("Electricity produced", Fuel.ELECTRICITY),
    SOLD_ELECTRICITY: Resource("Electricity sold", Fuel.ELECTRICITY),
    "NaturalGas": Resource("Natural gas", Fuel.NATURAL_GAS),
    "FuelOilNo1": Resource("Fuel oil No. 1", Fuel.DISTILLATE_OIL),
    "FuelOilNo2": Resource("Fuel oil No. 2", Fuel.DISTILLATE_OIL),
    "Diesel": Resource("Diesel", Fuel.DISTILLATE_OIL),
    "Gasoline": Resource("Gasoline", Fuel.OTHER),
    "Propane": Resource("Propane", Fuel.LPG),
    "Coal": Resource("Coal", Fuel.COAL),
    "OtherFuel1": Resource("Other fuel 1", Fuel.OTHER),
    "OtherFuel2": Resource("Other fuel 2", Fuel.OTHER),
    "DistrictCooling": Resource("District cooling", Fuel.CHILLED_WATER),
    "DistrictHeatingWater": Resource("District hot water", Fuel.OTHER),
    "DistrictHeatingSteam": Resource("District steam", Fuel.STEAM),
    WATER: Resource("Water", None),
    MAINS_WATER: Resource("Mains water", None),
}
_FORMER_NAMES = {
    "gas": "NaturalGas",
    "fueloil1": "FuelOilNo1",
    "fueloil2": "FuelOilNo2",
    "steam": "DistrictHeatingSteam",
    "districtheating": "DistrictHeatingWater",
}
_BY_SPELLING = {letters(name): name for name in _RESOURCES} | _FORMER_NAMES


def find_resource(text: str) -> str | None:
    return _BY_SPELLING.get(letters(text))


def resource_of_meter(meter: str) -> str | None:
    """The resource that a meter such as `ExteriorLights:Electricity` counts, or None for a custom meter."""
    parts = meter.split(":")
    # In `Subcategory:EndUse:Resource` the user names the subcategory, perhaps after a fuel.
    likeliest = parts[::-1] if len(parts) == 3 and letters(parts[1]) != "zone" else parts
    return next(filter(None, map(find_resource, likeliest)), None)


def former_name_in(meter: str) -> str | None:
    """The part of a meter's name that older versions of EnergyPlus used for its resource, if it has one."""
    return next(
        (part for part in meter.split(":") if _FORMER_NAMES.get(letters(part), "") == resource_of_meter(meter)), None
    )


def same_supply(resource: str) -> tuple[str, ...]:
    """The names of all resources that meter the same electricity or water as this one, with total use first."""
    return next((meters for meters in SAME_SUPPLY if resource in meters), (resource,))


def describe(resource: str) -> Resource:
    return _RESOURCES.get(resource, Resource(resource, Fuel.OTHER))
