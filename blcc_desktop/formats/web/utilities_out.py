"""Energy and water as the web app's rows."""

import math

from blcc_desktop.engine.streams import Series
from blcc_desktop.formats.web import codes
from blcc_desktop.formats.web.codes import Kind, word_for
from blcc_desktop.formats.web.dexie import Row
from blcc_desktop.formats.web.whole_years import WholeYears, tidy
from blcc_desktop.model.choices import Category, Fuel, Unit
from blcc_desktop.model.costs import Energy, Water
from blcc_desktop.model.kinds import UtilityCost

_SMALLER_UNITS = {
    Unit.MWH: (Unit.KWH, 1000.0),
    Unit.DEKATHERM: (Unit.MMBTU, 1.0),
    Unit.TON_HOUR: (Unit.MMBTU, 0.012),
    Unit.CCF: (Unit.CUBIC_FOOT, 100.0),
    Unit.MCF: (Unit.CUBIC_FOOT, 1000.0),
    Unit.KILOPOUND: (Unit.POUND, 1000.0),
}
_AS_ONE_UNIT = "A bill, or a charge that varies by year, became one unit at that price"
_CHARGES = {Category.DEMAND: "demandCharge", Category.REBATE: "rebate"}


def _unit(cost: UtilityCost, years: WholeYears) -> tuple[str, float]:
    """The web app's name for the unit to write, and how many of that unit make one of the cost's own."""
    unit, size = _SMALLER_UNITS.get(cost.unit, (cost.unit, 1.0))
    if unit is not cost.unit:
        years.note(cost, "Quantities were converted to the web app's units")
    return word_for(unit, codes.UNITS), size


def _schedules(cost: UtilityCost, series: Series, years: WholeYears) -> Row:
    rates = years.series_rates(cost, series)
    return {"escalation": rates, "customEscalation": isinstance(rates, list), "useIndex": years.use_index(cost, series)}


def _series(cost: UtilityCost, years: WholeYears) -> list[Series]:
    if any("price" in given.field for given in cost.by_year):
        years.note(cost, "Prices by year became a usage index, so the web app's quantities and emissions are off")
    return [stream for stream in years.streams.uncut(cost) if isinstance(stream, Series)]


def energy_rows(cost: Energy, years: WholeYears) -> list[Row]:
    unit, size = _unit(cost, years)
    if cost.fuel in (Fuel.STEAM, Fuel.CHILLED_WATER):
        years.note(cost, "Steam and chilled water became the fuel Other")
    if cost.escalation is None:
        years.note(cost, "DOE's price projections were written as each cost's own rates")
    if cost.demand_kw:
        years.note(cost, "Demand in kW became dollars a year")
    fuel = word_for(cost.fuel if cost.fuel.has_projection else Fuel.OTHER, codes.FUELS)
    blank: Row = {"type": Kind.ENERGY, "fuelType": fuel, "customerSector": cost.sector.label, "unit": unit}
    blank |= {"annualConsumption": 0, "costPerUnit": 0, "costSavings": False}
    rows: list[Row] = []
    for series in _series(cost, years):
        is_use = series.category is Category.ENERGY
        is_metered = is_use and cost.quantity and math.isclose(abs(series.amount), abs(cost.quantity * cost.price))
        if not (series.amount or is_metered):
            continue
        row = blank | _schedules(cost, series, years) | {"name": series.category.label.lower()}
        if is_metered:
            price = tidy(abs(cost.price) / size)
            row |= {"annualConsumption": tidy(abs(cost.quantity) * size), "costPerUnit": price}
            rows.append(row | {"costSavings": series.amount < 0})
        elif is_use or row["useIndex"] != 1:
            years.note(cost, _AS_ONE_UNIT)
            lump = {"annualConsumption": 1, "costPerUnit": tidy(abs(series.amount)), "costSavings": series.amount < 0}
            rows.append(row | lump)
        else:
            _add_charge(rows, row, series)
    return rows


def _add_charge(rows: list[Row], alone: Row, series: Series) -> None:
    """Put a demand charge or rebate on one of `rows`, or append `alone`. On a saving, demand would count as a cost."""
    key, is_demand = _CHARGES[series.category], series.category is Category.DEMAND
    fitting = (row for row in rows if row["escalation"] == alone["escalation"] and key not in row)
    row = next((row for row in fitting if not (is_demand and row["costSavings"])), alone)
    row[key] = tidy(series.amount if is_demand else -series.amount)
    if row is alone:
        rows.append(row)


def _seasons(summer: tuple[float, float] = (0, 0), winter: tuple[float, float] = (0, 0)) -> list[Row]:
    """The web app's list of seasons, from a quantity and its price for each."""
    return [
        {"season": season, "amount": tidy(amount), "costPerUnit": tidy(price)}
        for season, (amount, price) in (("Summer", summer), ("Winter", winter))
    ]


def water_rows(cost: Water, years: WholeYears) -> list[Row]:
    unit, size = _unit(cost, years)
    typed = {
        "usage": ((cost.summer_use, cost.summer_price), (cost.winter_use, cost.winter_price)),
        "disposal": (
            (cost.summer_disposal, cost.summer_disposal_price),
            (cost.winter_disposal, cost.winter_disposal_price),
        ),
    }
    rows: list[Row] = []
    for series in _series(cost, years):
        if not series.amount:
            continue
        key, schedules = "usage" if series.category is Category.WATER else "disposal", _schedules(cost, series, years)
        if not (rows and rows[-1].items() >= schedules.items() and rows[-1][key] == _seasons()):
            row = {"type": Kind.WATER, "name": series.category.label.lower(), "unit": unit, **schedules}
            rows.append(row | {"costSavings": series.amount < 0, "usage": _seasons(), "disposal": _seasons()})
        amount = -series.amount if rows[-1]["costSavings"] else series.amount
        # With a list by year, each season is a series of its own.
        summer, winter = typed[key]
        for seasons in ((summer, winter), (summer, (0, 0)), ((0, 0), winter)):
            total = sum(quantity * price for quantity, price in seasons)
            if math.isclose(abs(total), abs(amount)):
                scale = math.copysign(size, amount * total)
                rows[-1][key] = _seasons(*((quantity * scale, price / size) for quantity, price in seasons))
                break
        else:
            years.note(cost, _AS_ONE_UNIT)
            rows[-1][key] = _seasons((1, amount))
    return rows
