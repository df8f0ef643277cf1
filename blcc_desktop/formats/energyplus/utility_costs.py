"""A run's use and bills as a study's energy and water costs."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from blcc_desktop.engine.energyplus.records import Model, Parameters, Run, Tables
from blcc_desktop.formats.energyplus.resources import SAME_SUPPLY, describe
from blcc_desktop.model.choices import Fuel, Timing, Unit
from blcc_desktop.model.costs import Cost, Energy, Water, Yearly
from blcc_desktop.model.limits import MAX_RATE
from blcc_desktop.model.schedules import NO_ESCALATION, Escalation, RateStep, Usage, UsageStep, equal_runs
from blcc_desktop.model.span import ONE_YEAR, Span
from blcc_desktop.model.units import FUEL_UNITS, GALLONS, mmbtu_per_unit
from blcc_desktop.text.wording import number

_LEAST_RATE = -0.9999


def held_levels(model: Model, resource: str, parameters: Parameters) -> list[float]:
    """The price index of each study year. A blank entry, or a year past the list's end, repeats the last index."""
    indices = model.indices_for(resource)
    if indices is None:
        return [1.0] * parameters.years
    held = [1.0]
    for level in indices.levels:
        held.append(level if level > 0 else held[-1])
    first = parameters.base_year - indices.start_year + 1
    return [held[max(0, min(entry, len(held) - 1))] for entry in range(first, first + parameters.years)]


def _escalation(levels: list[float], timing: Timing) -> tuple[float, Escalation]:
    """A factor for the base price, and an escalation that reaches each year's index on the date of its bills."""
    factor, changes = 1.0, [(ONE_YEAR, later / earlier) for earlier, later in pairwise(levels)]
    if timing is Timing.START:
        factor = levels[0]
    else:
        changes.insert(0, (Span(months=6), levels[0] ** 2) if timing is Timing.MID else (ONE_YEAR, levels[0]))
    while changes and changes[-1][1] == 1:
        changes.pop()
    steps = [RateStep(length, max(_LEAST_RATE, min(ratio - 1, MAX_RATE))) for length, ratio in changes]
    return factor, Escalation((*steps, RateStep(None, 0.0)))


def _usage(multipliers: tuple[float, ...], parameters: Parameters) -> Usage:
    """EnergyPlus's multipliers, which count from the base date, as a usage schedule from the service date."""
    months = range(parameters.months_to_service, 12 * min(len(multipliers), parameters.years))
    steps = [UsageStep(*step) for step in equal_runs((multipliers[month // 12] for month in months), Span.of(1))]
    return (*(steps[:-1] if steps and steps[-1].value == 1 else steps), UsageStep(None, 1.0))


def _quantities(tables: Tables) -> dict[str, float]:
    """The yearly use by resource. Electricity or water on several meters counts once, on a billed one if possible."""
    use = dict(tables.use)
    for meters in SAME_SUPPLY:
        measured = {meter: use.pop(meter) for meter in meters if meter in use}
        billed = next((meter for meter in meters if any(tables.bills.get(meter, ()))), None)
        whole = measured.get(meters[0], 0.0)
        use[billed or meters[0]] = measured.get(billed or meters[1], whole)
    return {resource: quantity for resource, quantity in use.items() if quantity > 0}


def _cost(resource: str, quantity: float, bill: float, escalation: Escalation | None) -> Energy | Water | Yearly:
    name, fuel = describe(resource)
    if fuel is None:
        escalation = escalation or NO_ESCALATION
        if not quantity:
            return Yearly(name=f"{name} bills", amount=bill, escalation=escalation)
        half = quantity / GALLONS[Unit.KILOGALLON] / 2
        price = bill / half / 2
        seasons = {"summer_use": half, "winter_use": half, "summer_price": price, "winter_price": price}
        return Water(name=name, escalation=escalation).replace(**seasons)
    energy = Energy(name=name, fuel=fuel, unit=FUEL_UNITS[fuel][0], escalation=escalation)
    if not quantity:
        return energy.replace(demand_charge=max(bill, 0.0), rebate=max(-bill, 0.0))
    quantity /= mmbtu_per_unit(fuel, energy.unit) or 1.0
    return energy.replace(quantity=quantity, price=bill / quantity)


def utility_costs(run: Run, parameters: Parameters, projected: Collection[Fuel], notes: list[str]) -> Iterator[Cost]:
    """A cost for each resource. The `projected` fuels follow DOE's prices, and the rest the model's indices."""
    quantities = _quantities(run.tables)
    bills = {resource: sum(twelve) for resource, twelve in run.tables.bills.items() if sum(twelve)}
    for resource in {**bills, **quantities}:
        name, fuel = describe(resource)
        factor, escalation = _escalation(held_levels(run.model, resource, parameters), parameters.timing)
        quantity, bill = quantities.get(resource, 0.0), bills.get(resource, 0.0)
        if fuel in projected:
            factor, cost = 1.0, _cost(resource, quantity, bill, None)
        else:
            cost = _cost(resource, quantity, bill * factor, escalation)
        if not bill:
            notes.append(f"{name} is used but has no bills. Advice: Enter its price.")
        elif not quantity:
            kind = "yearly OM&R" if fuel is None else "a demand charge" if bill > 0 else "a rebate"
            notes.append(f"{name} has bills but no use of its own, so they are entered as {kind}.")
        elif factor != 1:
            cost = cost.replace(comment=f"The price includes the first year's index of {number(factor, 6)}.")
        yield cost.replace(usage=_usage(run.model.multipliers_for(resource), parameters))
