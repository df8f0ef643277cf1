"""Life-cycle cost as EnergyPlus 25.2 figures it, oddities included. docs/energyplus.md lists them."""

from collections.abc import Mapping, Sequence

import numpy as np

from blcc_desktop.engine.energyplus.records import DEPRECIATED, NET_ELECTRICITY, EnteredCost, Model, Parameters, Totals
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import Timing
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.options.depreciation import SCHEDULES

_YEARS_EARLY = {Timing.END: 0.0, Timing.MID: 0.5, Timing.START: 1.0}
_LARGEST_SUM = 1e100


def price_levels(model: Model, resource: str, parameters: Parameters) -> list[float]:
    """The resource's price index in each study year. It is 1 outside the model's list, and for net electricity."""
    indices = model.indices_for(resource)
    if indices is None or resource == NET_ELECTRICITY:
        return [1.0] * parameters.years
    first = parameters.base_year - indices.start_year
    entries = range(first, first + parameters.years)
    return [indices.levels[entry] if 0 <= entry < len(indices.levels) else 1.0 for entry in entries]


def _monthly_costs(costs: Sequence[EnteredCost], parameters: Parameters) -> Floats:
    amounts = np.zeros(12 * parameters.years)
    for cost in costs:
        first = cost.first_month(parameters)
        if 0 <= first < len(amounts) and cost.repeat_months != 0:
            amounts[first :: cost.repeat_months or len(amounts)] += cost.amount
    return amounts


def _monthly_bills(bills: Sequence[float], multipliers: Sequence[float], parameters: Parameters) -> Floats:
    """The bill in each month of the study. EnergyPlus puts January's in the first month of service, even a July."""
    in_service = np.arange(12 * parameters.years) - parameters.months_to_service
    yearly = np.array([*multipliers, *[1.0] * parameters.years][: parameters.years])
    charged: Floats = np.where(in_service >= 0, np.array(bills)[in_service % 12], 0.0)
    charged *= np.repeat(yearly, 12)
    return charged


def totals(model: Model, bills: Mapping[str, Sequence[float]], parameters: Parameters) -> Totals:
    years = parameters.years

    def by_year(monthly: Floats) -> Floats:
        inflated = monthly * (1 + parameters.inflation) ** (np.arange(12 * years) / 12)
        return np.asarray(inflated.reshape(years, 12).sum(axis=1))

    with np.errstate(all="ignore"):
        discount = (1 + parameters.discount_rate) ** (_YEARS_EARLY[parameters.timing] - np.arange(1, years + 1))
        unescalated = escalated = by_year(_monthly_costs(model.costs, parameters))
        for resource, twelve in bills.items():
            paid = by_year(_monthly_bills(twelve, model.multipliers_for(resource), parameters))
            unescalated = unescalated + paid
            escalated = escalated + paid * price_levels(model, resource, parameters)
        present = escalated * discount

        capital = by_year(_monthly_costs([cost for cost in model.costs if cost.category in DEPRECIATED], parameters))
        schedule = SCHEDULES[parameters.depreciation]
        depreciation = np.convolve(capital, schedule)[:years] if years and schedule else np.zeros(years)
        tax = parameters.tax_rate * (unescalated - depreciation) * discount
        if not np.abs(present).sum() + np.abs(tax).sum() < _LARGEST_SUM:
            raise InputError("The figures grow too large to calculate. Check the rates in LifeCycleCost:Parameters.")
    lcc = float(present.sum())
    return Totals(lcc, lcc - float(tax.sum()) if parameters.tax_rate else None, tuple(present.tolist()))
