"""The words and numbers that BLCC 5.3 stores for each choice."""

from blcc_desktop.model.choices import Dollars, Fuel, Module, Purpose, Sector, Timing, Unit
from blcc_desktop.model.units import GALLONS

MODULES = {
    "0": Module.FEMP,
    "1": Module.FINANCED,
    "2": Module.MILCON_ENERGY,
    "3": Module.ECIP,
    "4": Module.OMB,
    "5": Module.MILCON_NON_ENERGY,
}
# 2 is what the modules without a purpose store.
PURPOSES = {"0": Purpose.PUBLIC_INVESTMENT, "1": Purpose.COST_EFFECTIVENESS, "2": Purpose.COST_EFFECTIVENESS}
DOLLARS = {"0": Dollars.CONSTANT, "1": Dollars.CURRENT}
TIMINGS = {"0": Timing.START, "1": Timing.END, "2": Timing.MID}
FUELS = {
    "Electricity": Fuel.ELECTRICITY,
    "NatGas": Fuel.NATURAL_GAS,
    "DistOil": Fuel.DISTILLATE_OIL,
    "ResidOil": Fuel.RESIDUAL_OIL,
    "LPG": Fuel.LPG,
    "Coal": Fuel.COAL,
}
SECTORS = {sector.label: sector for sector in Sector}
UNITS = {
    "kWh": Unit.KWH,
    "Therm": Unit.THERM,
    "MBtu": Unit.MMBTU,
    "MJ": Unit.MJ,
    "GJ": Unit.GJ,
    "Liter": Unit.LITER,
    "1,000 Liters": Unit.KILOLITER,
    "Gallon": Unit.GALLON,
    "1,000 Gallons": Unit.KILOGALLON,
    "Cubic Feet": Unit.CUBIC_FOOT,
    "Cubic Meters": Unit.CUBIC_METER,
    "kg": Unit.KILOGRAM,
    "Pound": Unit.POUND,
}
WATER_UNITS = {word: unit for word, unit in UNITS.items() if unit in GALLONS}
HEAT_UNITS = (Unit.KWH, Unit.THERM, Unit.MMBTU, Unit.MJ, Unit.GJ)
_LIQUID, _GAS = (Unit.LITER, Unit.GALLON), (Unit.CUBIC_FOOT, Unit.CUBIC_METER)
PHYSICAL_UNITS: dict[Fuel, tuple[Unit, ...]] = {
    Fuel.NATURAL_GAS: _GAS,
    Fuel.DISTILLATE_OIL: _LIQUID,
    Fuel.RESIDUAL_OIL: _LIQUID,
    Fuel.LPG: _LIQUID + _GAS,
    Fuel.COAL: (Unit.KILOGRAM, Unit.POUND),
}
"""The units of volume or weight that BLCC allows each fuel, besides `HEAT_UNITS`. A file with others won't open."""
WATER_AMOUNTS = {
    "WinterYearlyUsage": "winter_use",
    "WinterYearlyDisposal": "winter_disposal",
    "WinterUsageUnitCost": "winter_price",
    "WinterDisposalUnitCost": "winter_disposal_price",
    "SummerYearlyUsage": "summer_use",
    "SummerYearlyDisposal": "summer_disposal",
    "SummerUsageUnitCost": "summer_price",
    "SummerDisposalUnitCost": "summer_disposal_price",
}
INVESTMENT_AMOUNTS = {
    "ConstructionCost": "construction",
    "SIOH": "sioh",
    "DesignCost": "design",
    "SalvageValue": "salvage",
    "UtilityRebate": "rebate",
}
