"""Converting fuel and water quantities.

Heat contents are from 40 CFR 98, Table C-1. That of steam is from ENERGY STAR Portfolio Manager,
Thermal Energy Conversions.
"""

from blcc_desktop.model.choices import Fuel, Unit

_LITERS_PER_GALLON = 3.785411784
_GALLONS_PER_CUBIC_FOOT = 1728 / 231
_POUNDS_PER_KG = 1 / 0.45359237
GJ_PER_MMBTU = 1.05505585262

_MMBTU = {
    Unit.KWH: 0.00341214,
    Unit.MWH: 3.41214,
    Unit.THERM: 0.1,
    Unit.DEKATHERM: 1.0,
    Unit.MMBTU: 1.0,
    Unit.MJ: 0.001 / GJ_PER_MMBTU,
    Unit.GJ: 1 / GJ_PER_MMBTU,
    Unit.TON_HOUR: 0.012,
}
GALLONS = {
    Unit.KILOGALLON: 1000.0,
    Unit.GALLON: 1.0,
    Unit.KILOLITER: 1000 / _LITERS_PER_GALLON,
    Unit.LITER: 1 / _LITERS_PER_GALLON,
    Unit.CUBIC_FOOT: _GALLONS_PER_CUBIC_FOOT,
    Unit.CCF: 100 * _GALLONS_PER_CUBIC_FOOT,
    Unit.MCF: 1000 * _GALLONS_PER_CUBIC_FOOT,
    Unit.CUBIC_METER: 1000 / _LITERS_PER_GALLON,
}
_POUNDS = {Unit.POUND: 1.0, Unit.KILOPOUND: 1000.0, Unit.KILOGRAM: _POUNDS_PER_KG}
_MMBTU_PER_GALLON = {
    Fuel.NATURAL_GAS: 0.001026 / _GALLONS_PER_CUBIC_FOOT,
    Fuel.DISTILLATE_OIL: 0.138,
    Fuel.RESIDUAL_OIL: 0.150,
    Fuel.LPG: 0.092,
}
_MMBTU_PER_POUND = {Fuel.COAL: 22.35 / 2000, Fuel.STEAM: 0.001194}

_HEAT = (Unit.MMBTU, Unit.THERM, Unit.KWH, Unit.GJ, Unit.MJ)
_GAS = (Unit.CCF, Unit.MCF, Unit.CUBIC_FOOT, Unit.CUBIC_METER)
_LIQUID = (Unit.GALLON, Unit.KILOGALLON, Unit.LITER, Unit.KILOLITER, *_HEAT)
FUEL_UNITS: dict[Fuel, tuple[Unit, ...]] = {
    Fuel.ELECTRICITY: (Unit.KWH, Unit.MWH, Unit.MMBTU, Unit.GJ, Unit.MJ),
    Fuel.NATURAL_GAS: (Unit.THERM, Unit.DEKATHERM, Unit.MMBTU, *_GAS, *_HEAT[2:]),
    Fuel.DISTILLATE_OIL: _LIQUID,
    Fuel.RESIDUAL_OIL: _LIQUID,
    Fuel.LPG: _LIQUID,
    Fuel.COAL: (*_HEAT, Unit.POUND, Unit.KILOGRAM),
    Fuel.STEAM: (*_HEAT, Unit.KILOPOUND, Unit.POUND),
    Fuel.CHILLED_WATER: (Unit.TON_HOUR, *_HEAT),
    Fuel.OTHER: _HEAT,
}
"""The units that each fuel is sold in, the usual one first."""
WATER_UNITS = tuple(unit for unit in GALLONS if unit is not Unit.MCF)


def mmbtu_per_unit(fuel: Fuel, unit: Unit) -> float | None:
    """Million Btu in one unit of the fuel, or None where there is no heat content, as for a gallon of coal."""
    if unit in GALLONS and fuel in _MMBTU_PER_GALLON:
        return GALLONS[unit] * _MMBTU_PER_GALLON[fuel]
    if unit in _POUNDS and fuel in _MMBTU_PER_POUND:
        return _POUNDS[unit] * _MMBTU_PER_POUND[fuel]
    return _MMBTU.get(unit)


def units_of(supply: Fuel | str | None) -> tuple[Unit, ...]:
    """The units that a fuel is sold in, the usual one first. Anything but a fuel is water."""
    return FUEL_UNITS[supply] if isinstance(supply, Fuel) else WATER_UNITS
