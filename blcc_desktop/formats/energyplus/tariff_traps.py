"""Ways in which a run's bills are not what the site would pay, of which EnergyPlus itself says nothing."""

from collections.abc import Iterator

from blcc_desktop.engine.energyplus.records import NET_ELECTRICITY, Run, Tables, Tariff
from blcc_desktop.formats.energyplus.resources import (
    ELECTRICITY,
    PURCHASED_ELECTRICITY,
    SOLD_ELECTRICITY,
    describe,
    former_name_in,
    same_supply,
)
from blcc_desktop.model.choices import Fuel, Unit
from blcc_desktop.model.units import FUEL_UNITS, mmbtu_per_unit
from blcc_desktop.text.wording import listed, money, number, quoted

_HOURS_IN_A_YEAR = (8760, 8784)
_MOST_DAYS_IN_A_YEAR = 366


def tariff_traps(run: Run) -> Iterator[str]:
    yield from _length_of_run(run)
    yield from _empty_bills(run.tables)
    yield from _tariffs_left_out(run.tables)
    yield from _uncredited_generation(run.tables)


def untariffed_use(tables: Tables) -> Iterator[str]:
    """A note for each fuel that the run uses and has no tariff for."""
    priced = {
        meter for resource in (*tables.bills, *(t.resource for t in tables.tariffs)) for meter in same_supply(resource)
    }
    for resource, used in tables.use.items():
        name, fuel = describe(resource)
        if used > 0 and fuel and resource not in priced and resource == same_supply(resource)[0]:
            yield f"{name} costs nothing: the run uses {_amount(resource, used)} a year, and has no tariff for it."


def _amount(resource: str, used: float) -> str:
    """A year's use as text with its unit, such as “1,200 therms”. `used` is in million Btu, or gallons for water."""
    fuel = describe(resource).fuel
    if fuel is None:
        return f"{number(used, 0)} gallons"
    unit = FUEL_UNITS[fuel][0] if fuel in (Fuel.ELECTRICITY, Fuel.NATURAL_GAS) else Unit.MMBTU
    return f"{number(used / (mmbtu_per_unit(fuel, unit) or 1.0), 0)} {unit.plural}"


def _length_of_run(run: Run) -> Iterator[str]:
    hours, days = run.tables.hours, run.model.longest_run_days
    if hours is not None and hours not in _HOURS_IN_A_YEAR:
        yield (
            f"The simulation covers {hours:,} hours, or {number(hours / _HOURS_IN_A_YEAR[0], 2)} years, "
            "but its use and bills are taken as one year's."
        )
    elif days > _MOST_DAYS_IN_A_YEAR and run.tables.bills:
        # The tables then show only the last year's hours and use, so only the model tells.
        years = number(days / 365.25, 1)
        yield (
            f"The run period covers {years} years, and EnergyPlus adds all of their bills into one year's, "
            f"so each bill is about {years} times too high. Advice: Run the model again for one year."
        )


def _empty_bills(tables: Tables) -> Iterator[str]:
    for tariff in tables.tariffs:
        supply, used = same_supply(tariff.resource), tables.use.get(tariff.resource, 0.0)
        if tariff.is_selected and used > 0 and not any(sum(tables.bills.get(meter, ())) for meter in supply):
            note = (
                f"{describe(tariff.resource).label} costs nothing, although the run uses "
                f"{_amount(tariff.resource, used)} a year: tariff {quoted(tariff.name)} bills $0 "
                f"on the meter {quoted(tariff.meter)}."
            )
            if former := former_name_in(tariff.meter):
                renamed = tariff.meter.replace(former, tariff.resource)
                yield f"{note} That is the meter's name in older versions. Advice: Give the tariff the meter {renamed}."
            else:
                yield f"{note} Advice: Check the tariff's meter and charges."


def _displacing(loser: Tariff, tariffs: tuple[Tariff, ...]) -> list[Tariff]:
    """The tariffs that EnergyPlus charged in place of one that it did not select."""
    rivals = [each for each in tariffs if each.is_selected and each.resource in same_supply(loser.resource)]
    return [each for each in rivals if (each.meter, each.group) == (loser.meter, loser.group)] or rivals


def _tariffs_left_out(tables: Tables) -> Iterator[str]:
    for tariff in (each for each in tables.tariffs if not each.is_selected):
        name = f"Tariff {quoted(tariff.name)} ({money(tariff.annual_cost)} a year)"
        charged = [f"{quoted(each.name)} ({money(each.annual_cost)})" for each in _displacing(tariff, tables.tariffs)]
        if not tariff.is_qualified:
            yield f"{name} is not charged, because the building does not qualify for it."
        elif charged:
            yield (
                f"{name} is not charged, because EnergyPlus takes only the cheapest for a supply: {listed(charged)}. "
                "Advice: Give each its own Group Name if both are paid, as a main rate and a rider are."
            )
        else:
            yield f"{name} is not charged, because EnergyPlus did not select it."


def _uncredited_generation(tables: Tables) -> Iterator[str]:
    billed = {resource for resource, twelve in tables.bills.items() if any(twelve)}
    if billed & {NET_ELECTRICITY, "ElectricityProduced"}:
        return
    if tables.generated > 0 and ELECTRICITY in billed and PURCHASED_ELECTRICITY not in billed:
        yield (
            f"On-site generation, such as solar, makes {_amount(ELECTRICITY, tables.generated)} a year and lowers no "
            "bill, because the tariff is on a meter of all electricity used. "
            "Advice: Give the tariff the meter ElectricityPurchased:Facility or ElectricityNet:Facility."
        )
    elif tables.surplus > 0 and PURCHASED_ELECTRICITY in billed and SOLD_ELECTRICITY not in billed:
        yield (
            f"On-site generation, such as solar, sends {_amount(ELECTRICITY, tables.surplus)} a year to the utility, "
            "which earns nothing. Advice: Add a tariff on ElectricitySurplusSold:Facility if the utility pays for it."
        )
