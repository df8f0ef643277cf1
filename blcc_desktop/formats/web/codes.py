"""The web app's names for each choice, and its limits. Of several names for one thing, the first is the current one."""

from collections.abc import Mapping
from enum import StrEnum
from typing import TypeVar

from blcc_desktop.model.choices import Dollars, Fuel, Module, Purpose, Residual, Sector, Timing, Unit

T = TypeVar("T")
USA = "United States of America"
MOST_YEARS, MOST_CONSTRUCTION_YEARS = 43, 3


class Kind(StrEnum):
    CAPITAL = "Capital Investment Cost"
    REPLACEMENT = "Capital Replacement Cost"
    ENERGY = "Energy"
    WATER = "Water"
    OMR = "OMR"
    CONTRACT = "Recurring Contract"
    FEE = "Non-Recurring Contract"
    OTHER = "Other Monetary"
    QUANTITY = "Other Non-Monetary"
    ERCIP = "ERCIP"


KINDS = {kind.value: kind for kind in Kind} | {
    "Capital": Kind.CAPITAL,
    "Replacement Capital": Kind.REPLACEMENT,
    "Contract Implementation": Kind.FEE,
    "Other": Kind.OTHER,
    "Non-Monetary": Kind.QUANTITY,
}
MODULES = {
    "FEMP Analysis, Energy Project": Module.FEMP,
    "Federal Analysis, Financed Project": Module.FINANCED,
    "OMB Analysis, Non-Energy Project": Module.OMB,
    "MILCON Analysis, Energy Project": Module.MILCON_ENERGY,
    "MILCON Analysis, Non-Energy Project": Module.MILCON_NON_ENERGY,
    "MILCON Analysis, ERCIP (formerly ECIP) Project": Module.ECIP,
    "MILCON Analysis, ECIP Project": Module.ECIP,
}
PURPOSES = {
    "Public investment and regulatory analyses": Purpose.PUBLIC_INVESTMENT,
    "Cost-effectiveness, lease-purchase, internal government investment, and asset sales": Purpose.COST_EFFECTIVENESS,
}
TIMINGS = {"End of Year": Timing.END, "Mid Year": Timing.MID_ALL}
DOLLARS = {"Constant": Dollars.CONSTANT, "Current": Dollars.CURRENT}
RESIDUALS = {"%": Residual.SHARE, "$": Residual.DOLLARS}
FUELS = {
    "Electricity": Fuel.ELECTRICITY,
    "Natural Gas": Fuel.NATURAL_GAS,
    "Distillate Fuel Oil (#1, #2)": Fuel.DISTILLATE_OIL,
    "Residual Fuel Oil (#4, #5, #6)": Fuel.RESIDUAL_OIL,
    "Liquefied Petroleum Gas / Propane": Fuel.LPG,
    "Coal": Fuel.COAL,
    "Other (Steam, etc.)": Fuel.OTHER,
    "Other (Coal, Steam, etc.)": Fuel.OTHER,
}
FUEL_COLUMNS = {
    Fuel.ELECTRICITY: "electricity",
    Fuel.NATURAL_GAS: "naturalGas",
    Fuel.DISTILLATE_OIL: "distillateFuelOil",
    Fuel.RESIDUAL_OIL: "residualFuelOil",
    Fuel.LPG: "propane",
    Fuel.COAL: "coal",
}
"""Each fuel's key in the web app's escalation rates, and in the service that it takes them from."""
RATE_COLUMNS = FUEL_COLUMNS | {Fuel.OTHER: FUEL_COLUMNS[Fuel.NATURAL_GAS]}
TRANSPORTATION = "Transportation"
SECTORS = {sector.label: sector for sector in Sector} | {TRANSPORTATION: Sector.COMMERCIAL}
TON = "Ton"
UNITS = {
    "kWh": Unit.KWH,
    "Therm": Unit.THERM,
    "MBtu": Unit.MMBTU,
    "Mj": Unit.MJ,
    "Gj": Unit.GJ,
    "Liter": Unit.LITER,
    "1000 liters": Unit.KILOLITER,
    "Gallon": Unit.GALLON,
    "1000 gallons": Unit.KILOGALLON,
    "Cubic meters": Unit.CUBIC_METER,
    "Cubic feet": Unit.CUBIC_FOOT,
    "kg": Unit.KILOGRAM,
    "Pound": Unit.POUND,
    TON: Unit.POUND,
}
IS_SUMMER = {"Summer": True, "Spring": True, "Winter": False, "Autumn": False}
INVESTMENT_FIELDS = {
    "constructionCost": "construction",
    "SIOH": "sioh",
    "designCost": "design",
    "salvageValue": "salvage",
    "publicUtilityRebate": "rebate",
    "cybersecurity": "cybersecurity",
}


def word_for(meaning: T, words: Mapping[str, T]) -> str:
    return next(word for word, each in words.items() if each == meaning)
