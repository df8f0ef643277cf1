"""Energy, water and emissions by year. Quantities follow the usage schedules, and a part-year is prorated."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blcc_desktop.data.emissions import GASES, emission_factors
from blcc_desktop.engine.discounting import Rates
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Fuel, Unit
from blcc_desktop.model.costs import Energy, Periodic, Water
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.options.carbon import YearPath
from blcc_desktop.model.schedules import Usage
from blcc_desktop.model.site import supply_of
from blcc_desktop.model.units import GALLONS, mmbtu_per_unit


class Quantity(NamedTuple):
    """Something used or emitted."""

    name: str
    unit: str
    fuel: Fuel | None = None
    """Set where this is one fuel's part of a total."""


ENERGY = Quantity("All energy", "MMBtu")
WATER = Quantity("Water", "1,000 gallons")
DISPOSAL = Quantity("Water disposal", "1,000 gallons")
EMISSIONS = (Quantity(GASES[0], "tonnes"), Quantity(GASES[1], "kg"), Quantity(GASES[2], "kg"))
CO2 = EMISSIONS[0]


@dataclass(frozen=True)
class Consumption:
    by_period: dict[Quantity, Floats]
    carbon_cost: float
    """The present value of its CO2 at the study's carbon price. It is no part of the life-cycle cost."""
    gaps: tuple[tuple[Quantity, str], ...]
    """Each total that leaves a cost out for want of a factor, with that cost's name."""
    billed: tuple[UtilityCost, ...] = ()
    """Costs entered in dollars, which no total can count."""

    def total(self, quantity: Quantity) -> float:
        return float(self.by_period[quantity].sum()) if quantity in self.by_period else 0.0


def along(path: YearPath, years: Floats, without: float) -> Floats:
    """The path's value in each year, straight between its points and level beyond them; `without` if it is empty."""
    if not path:
        return np.full(len(years), without)
    points = sorted((point.year, point.value) for point in path)
    return np.interp(years, [year for year, _ in points], [value for _, value in points])


def consumption(results: Results, outcome_id: int) -> Consumption:
    """What an alternative uses. Where amounts are savings, they count as negative use."""
    project = results.project
    by_period: dict[Quantity, Floats] = defaultdict(lambda: np.zeros(len(results.periods)))
    starts = results.timeline.edges[:-1]
    real = Rates(results.rates.real, 0.0, results.rates.continuous)
    sign = -1.0 if project.rules.entered_as_savings else 1.0
    carbon_cost, gaps = 0.0, []

    def count(quantity: Quantity, cost: Periodic, amounts: Floats) -> None:
        periods = np.searchsorted(starts, results.streams.intervals(cost).starts + INSTANT) - 1
        np.add.at(by_period[quantity], periods, amounts)

    def used(cost: Periodic, usage: Usage, *names: str) -> Floats:
        return sign * results.streams.used(cost, usage, *names)

    owners = [alternative for alternative in project.alternatives if alternative.id == outcome_id]
    costs = project.costs_of(owners[0]) if owners else []
    for cost in costs:
        if isinstance(cost, Water):
            size = GALLONS.get(cost.unit, 0.0) / GALLONS[Unit.KILOGALLON]
            if cost.summer_use or cost.winter_use:
                count(WATER, cost, size * used(cost, cost.usage, "summer_use", "winter_use"))
            if cost.summer_disposal or cost.winter_disposal:
                count(DISPOSAL, cost, size * used(cost, cost.disposal_usage, "summer_disposal", "winter_disposal"))
        if not (isinstance(cost, Energy) and cost.quantity):
            continue
        amounts = used(cost, cost.usage, "quantity")
        count(Quantity(cost.fuel.label, cost.unit.plural), cost, amounts)
        if (heat := mmbtu_per_unit(cost.fuel, cost.unit)) is None:
            gaps.append((ENERGY, project.name_of(cost)))
        else:
            count(ENERGY, cost, amounts * heat)
            count(ENERGY._replace(fuel=cost.fuel), cost, amounts * heat)

        intervals = results.streams.intervals(cost)
        years = project.base_date.year + np.floor(intervals.starts + (project.base_date.month - 1) / 12 + 0.01)
        if cost.fuel is Fuel.ELECTRICITY:
            amounts = amounts * along(project.carbon.grid_index, years, 1.0)
        for gas, factor in zip(EMISSIONS, emission_factors(project, cost), strict=True):
            if factor is None:
                gaps.append((gas, project.name_of(cost)))
                continue
            emitted = amounts * factor / (1000 if gas is CO2 else 1)
            count(gas, cost, emitted)
            count(gas._replace(fuel=cost.fuel), cost, emitted)
            if gas is CO2:
                prices = along(project.carbon.prices, years, 0.0)
                carbon_cost += float((emitted * prices * real.discount_factors(intervals.times)).sum())
    billed = tuple(cost for cost in costs if isinstance(cost, UtilityCost) and cost.bill)
    return Consumption(dict(by_period), carbon_cost, tuple(gaps), billed)


def unknown_savings(base: Consumption, ours: Consumption) -> set[Quantity]:
    """What a bill in just one of two alternatives leaves unknown: its quantity would be taken as none."""
    supplies = {supply_of(cost) for cost in base.billed} ^ {supply_of(cost) for cost in ours.billed}
    fuels = {fuel for fuel in supplies if fuel}
    unknown = {
        quantity
        for quantity in (*base.by_period, *ours.by_period)
        if any(quantity.fuel is fuel or quantity.name == fuel.label for fuel in fuels)
    }
    if fuels:
        unknown |= {ENERGY, *EMISSIONS}
    return unknown | {WATER, DISPOSAL} if None in supplies else unknown


def has_unmetered_savings(base: Consumption, ours: Consumption) -> bool:
    """Whether their energy bills differ, so that net savings count energy whose emissions are not known."""
    before, after = ([(c.fuel, c.bill) for c in use.billed if isinstance(c, Energy)] for use in (base, ours))
    return sorted(before) != sorted(after)


def cost_per_tonne(net_savings: float, tonnes_avoided: float) -> float | None:
    """Present-value dollars a tonne of CO2 avoided: negative when the project also saves money."""
    return -net_savings / tonnes_avoided if tonnes_avoided > 1e-9 else None
