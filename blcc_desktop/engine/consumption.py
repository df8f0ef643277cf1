"""Energy, water and emissions by year. Quantities follow the usage schedules, and a part-year is prorated."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, assert_never

import numpy as np

from blcc_desktop.data.emissions import GASES, emission_factors
from blcc_desktop.engine.discounting import Rates
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Fuel, Unit
from blcc_desktop.model.costs import Energy, Water
from blcc_desktop.model.kinds import UtilityCost, of_kind
from blcc_desktop.model.options.carbon import YearPath
from blcc_desktop.model.site import supply_of
from blcc_desktop.model.units import GALLONS, mmbtu_per_unit


class Quantity(NamedTuple):
    """An amount of energy, water or a pollutant that an alternative uses or emits."""

    name: str
    unit: str
    fuel: Fuel | None = None
    """The fuel, if this is one fuel's part of total energy or emissions. Otherwise None."""


ENERGY = Quantity("All energy", "MMBtu")
WATER = Quantity("Water", "1,000 gallons")
DISPOSAL = Quantity("Water disposal", "1,000 gallons")
EMISSIONS = (Quantity(GASES[0], "tonnes"), Quantity(GASES[1], "kg"), Quantity(GASES[2], "kg"))
CO2 = EMISSIONS[0]


@dataclass(frozen=True)
class Consumption:
    by_period: dict[Quantity, Floats]
    carbon_cost: float
    """The present value of the CO2 at the study's carbon price. It is no part of the life-cycle cost."""
    gaps: tuple[tuple[Quantity, str], ...]
    """A (total, cost's name) pair for each cost left out of a total for lack of a heat content or emission factor."""
    billed: tuple[UtilityCost, ...] = ()
    """The utility costs entered as a bill in dollars, which gives no quantity for the totals to count."""

    def total(self, quantity: Quantity) -> float:
        return float(self.by_period[quantity].sum()) if quantity in self.by_period else 0.0


def along(path: YearPath, years: Floats, without: float) -> Floats:
    """The path's value in each of `years`: interpolated between its points, level beyond them, `without` if empty."""
    if not path:
        return np.full(len(years), without)
    points = sorted((point.year, point.value) for point in path)
    return np.interp(years, [year for year, _ in points], [value for _, value in points])


def _water_used(results: Results, cost: Water) -> Iterator[tuple[Quantity, Floats]]:
    """Thousands of gallons bought and disposed of, in each of the cost's intervals."""
    size = GALLONS.get(cost.unit, 0.0) / GALLONS[Unit.KILOGALLON]
    if cost.summer_use or cost.winter_use:
        yield WATER, size * results.streams.used(cost, cost.usage, "summer_use", "winter_use")
    if cost.summer_disposal or cost.winter_disposal:
        yield DISPOSAL, size * results.streams.used(cost, cost.disposal_usage, "summer_disposal", "winter_disposal")


def _calendar_years(results: Results, cost: UtilityCost) -> Floats:
    base_date = results.project.base_date
    return base_date.year + np.floor(results.streams.intervals(cost).starts + (base_date.month - 1) / 12 + 0.01)


def _energy_used(results: Results, cost: Energy) -> Iterator[tuple[Quantity, Floats | None]]:
    """The cost's fuel, energy and emissions, each with its amounts by interval, or with None if it has no factor."""
    project, amounts = results.project, results.streams.used(cost, cost.usage, "quantity")
    yield Quantity(cost.fuel.label, cost.unit.plural), amounts
    grid = along(project.carbon.grid_index, _calendar_years(results, cost), 1.0) if cost.fuel is Fuel.ELECTRICITY else 1
    factors = (mmbtu_per_unit(cost.fuel, cost.unit), *emission_factors(project, cost))
    for total, factor in zip((ENERGY, *EMISSIONS), factors, strict=True):
        if factor is None:
            yield total, None
            continue
        found = amounts * (1 if total is ENERGY else grid) * factor / (1000 if total is CO2 else 1)
        yield from ((total, found), (total._replace(fuel=cost.fuel), found))


def _used(results: Results, cost: UtilityCost) -> Iterable[tuple[Quantity, Floats | None]]:
    match cost:
        case Water():
            return _water_used(results, cost)
        case Energy():
            return _energy_used(results, cost) if cost.quantity else ()
        case _:
            assert_never(cost)


def _carbon_cost(results: Results, cost: UtilityCost, tonnes: Floats) -> float:
    """The present value of these tonnes of CO2, one figure for each of the cost's intervals."""
    prices = along(results.project.carbon.prices, _calendar_years(results, cost), 0.0)
    real = Rates(results.rates.real, 0.0, results.rates.continuous)
    return float((tonnes * prices * real.discount_factors(results.streams.intervals(cost).times)).sum())


def consumption(results: Results, outcome_id: int) -> Consumption:
    """An alternative's energy, water and emissions. In a study entered as savings (ECIP), they are negative."""
    project = results.project
    by_period: dict[Quantity, Floats] = defaultdict(lambda: np.zeros(len(results.periods)))
    sign = -1.0 if project.rules.entered_as_savings else 1.0
    carbon_cost, gaps = 0.0, []
    utilities = [cost for cost in results.costs_of(outcome_id) if isinstance(cost, UtilityCost)]
    for cost in utilities:
        periods = np.searchsorted(results.timeline.edges[:-1], results.streams.intervals(cost).starts + INSTANT) - 1
        for quantity, amounts in _used(results, cost):
            if amounts is None:
                gaps.append((quantity, project.name_of(cost)))
                continue
            np.add.at(by_period[quantity], periods, sign * amounts)
            if quantity is CO2:
                carbon_cost += sign * _carbon_cost(results, cost, amounts)
    billed = tuple(cost for cost in utilities if cost.bill)
    return Consumption(dict(by_period), carbon_cost, tuple(gaps), billed)


def unknown_savings(base: Consumption, ours: Consumption) -> set[Quantity]:
    """The quantities whose savings are unknown, because just one of the two alternatives enters a bill in dollars."""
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
    """Whether the energy entered as dollar bills differs, so that net savings include energy of unknown emissions."""
    before, after = ([(c.fuel, c.bill) for c in of_kind(use.billed, Energy)] for use in (base, ours))
    return sorted(before) != sorted(after)


def cost_per_tonne(net_savings: float, tonnes_avoided: float) -> float | None:
    """Present-value dollars a tonne of CO2 avoided: negative when the project also saves money."""
    return -net_savings / tonnes_avoided if tonnes_avoided > 1e-9 else None
