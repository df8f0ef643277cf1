"""Energy and water in the fuels, units, prices and dates that BLCC 5.3 takes."""

from collections.abc import Iterator
from datetime import timedelta

from blcc_desktop.data.places import US_AVERAGE, find_state
from blcc_desktop.data.prices import NoProjection, PriceIndex
from blcc_desktop.engine.curves import projection_schedule
from blcc_desktop.formats.blcc5 import codes
from blcc_desktop.formats.blcc5.prices_and_usage import by_service_year
from blcc_desktop.formats.blcc5.program import PROGRAM, blcc_prices
from blcc_desktop.model import site
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Fuel, Unit
from blcc_desktop.model.costs import Energy, Utility, Water
from blcc_desktop.model.editions import edition_start, edition_year
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import Escalation
from blcc_desktop.model.span import NO_TIME, ONE_YEAR
from blcc_desktop.model.units import GALLONS, mmbtu_per_unit

_THOUSANDTHS = {Unit.KILOGALLON: Unit.GALLON, Unit.KILOLITER: Unit.LITER}
_EVERY_YEAR = {"start": NO_TIME, "duration": None, "interval": ONE_YEAR}


class Utilities:
    """Rewrites energy and water for BLCC, and says how in `notes`. Each must have real escalation and no lists by year.

    `moved` is how much earlier the file's base date is than the study's. DOE's price changes move by as much.
    """

    def __init__(self, project: Project, notes: list[str], moved: timedelta) -> None:
        self._project, self._moved = project, moved
        self._prices, self._blcc_prices = PriceIndex(project.data.prices), PriceIndex(blcc_prices())
        self._notes = notes

    def water(self, water: Water, name: str) -> Iterator[Water]:
        if self._has_own_dates(water, name):
            usage = by_service_year(water, water.usage, water.escalation, self._project)
            disposal = by_service_year(water, water.disposal_usage, water.disposal_escalation, self._project)
            water = water.replace(usage=usage, disposal_usage=disposal, **_EVERY_YEAR)
        if water.unit not in codes.WATER_UNITS.values():
            self._notes.append(f"{name} is converted from {water.unit.plural} to gallons.")
            gallons = GALLONS.get(water.unit, 1.0)
            prices = {field: price / gallons for field, price in site.prices_of(water).items()}
            used = {field: getattr(water, field) * gallons for field in site.QUANTITIES if hasattr(water, field)}
            water = water.replace(unit=Unit.GALLON, **prices, **used)
        if site.has_quantity(water) or not water.bill:
            yield water.replace(bill=0.0)
        if water.bill:
            self._notes.append(f"BLCC needs a quantity of water, so {name} is written as one gallon at the whole bill.")
            nothing = dict.fromkeys(codes.WATER_AMOUNTS.values(), 0.0)
            yield water.replace(unit=Unit.GALLON, bill=0.0, **nothing | {"summer_use": 1.0, "summer_price": water.bill})

    def energy(self, energy: Energy, name: str) -> Energy:
        if self._has_own_dates(energy, name):
            usage = by_service_year(energy, energy.usage, self._escalation(energy), self._project)
            energy = energy.replace(usage=usage, **_EVERY_YEAR)
        if energy.escalation is None:
            energy = self._with_projection(energy)
        if energy.bill:
            self._notes.append(f"{name} has no quantity, so its bill is written as a demand charge, at the same cost.")
        energy = energy.replace(demand_charge=energy.demand_cost + energy.bill, demand_kw=0.0, bill=0.0)
        energy = self._in_blcc_units(energy, name)
        if energy.fuel not in codes.FUELS.values():
            self._notes.append(
                f"BLCC has no {energy.fuel.in_sentence}, so {name} is written as natural gas with its own "
                "escalation. Its costs are the same; its emissions are not."
            )
            energy = energy.replace(fuel=Fuel.NATURAL_GAS)
        if (energy.co2, energy.so2, energy.nox) != (None, None, None):
            self._notes.append(f"BLCC has no place for the emission factors entered for {name}.")
        grid = find_state(energy.emissions_source or self._state(energy))
        if energy.fuel is Fuel.ELECTRICITY and (grid is None or grid.name == US_AVERAGE):
            self._notes.append("BLCC gives electricity the emissions of Alaska's grid unless it is in one state.")
        return energy

    def _state(self, energy: Energy) -> str:
        return energy.state or self._project.location

    def _has_own_dates(self, cost: Utility, name: str) -> bool:
        if all(getattr(cost, field) == usual for field, usual in _EVERY_YEAR.items()):
            return False
        self._notes.append(f"The start, duration and interval of {name} are written as usage indices.")
        if any(span and (span.months or span.days) for span in (cost.start, cost.duration, cost.interval)):
            self._notes.append(f"The indices of {name} keep its cost, so BLCC's quantities and emissions will differ.")
        return True

    def _escalation(self, energy: Energy) -> Escalation:
        if energy.escalation:
            return energy.escalation
        series = self._prices.find(self._state(energy), energy.sector, energy.fuel)
        base_date, in_april = self._project.base_date, BASES[self._project.basis].prices_step_in_april
        schedule = projection_schedule(series, self._prices.edition.year, base_date, in_april)
        return schedule.replace(start=schedule.start - self._moved if schedule.start else base_date)

    def _with_projection(self, energy: Energy) -> Energy:
        edition = self._prices.edition
        schedule = self._escalation(energy)
        starts_in_april = schedule.start == edition_start(edition_year(self._project.base_date))
        if starts_in_april and self._is_blccs_projection(energy):
            self._notes.append(f"{PROGRAM} has these {edition.name} price projections. Other versions use their own.")
            return energy
        self._notes.append(
            f"DOE's {edition.name} price projections are written as escalation rates, in place of BLCC's own."
        )
        if not BASES[self._project.basis].prices_step_in_april and not starts_in_april:
            self._notes.append("DOE's rates change on the base date's anniversaries, as on this study's basis.")
        return energy.replace(escalation=schedule)

    def _is_blccs_projection(self, energy: Energy) -> bool:
        key = (self._state(energy), energy.sector, energy.fuel)
        try:
            is_same = self._prices.find(*key).prices == self._blcc_prices.find(*key).prices
        except NoProjection:
            return False
        return is_same and self._prices.edition.year == self._blcc_prices.edition.year

    def _in_blcc_units(self, energy: Energy, name: str) -> Energy:
        physical = codes.PHYSICAL_UNITS.get(energy.fuel, ())
        if energy.unit not in (*codes.HEAT_UNITS, *physical):
            unit, size = Unit.MMBTU, mmbtu_per_unit(energy.fuel, energy.unit) or 1.0
            if _THOUSANDTHS.get(energy.unit) in physical:
                unit, size = _THOUSANDTHS[energy.unit], 1000.0
            self._notes.append(f"{name} is converted from {energy.unit.plural} to {unit.plural}.")
            energy = energy.replace(unit=unit, quantity=energy.quantity * size, price=energy.price / size)
        if energy.unit in physical and energy.quantity:
            self._notes.append("BLCC has its own heat contents, so its Btu for fuel by volume or weight will differ.")
        return energy
