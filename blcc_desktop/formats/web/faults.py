"""The web app's own calculation of a cost, faults included, as done by the published version of its engine, E3."""

from collections.abc import Iterator

import numpy as np

from blcc_desktop.engine.discounting import Rates
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.formats.web.codes import Kind
from blcc_desktop.formats.web.rows import Frame, WebCost
from blcc_desktop.model.choices import Residual, Timing
from blcc_desktop.text.wording import counted, percent


def present_value(cost: WebCost, frame: Frame, rates: Rates, timing: Timing) -> float:
    """The cost's part in the life-cycle cost that the web app shows."""
    steps = np.arange(frame.years + 1.0)
    paid = np.maximum(steps - 0.5, 0) if timing is Timing.MID_ALL else steps
    value = _amounts(cost, frame) @ rates.discount_factors(paid)
    return float(value + _residuals(cost, frame) @ rates.discount_factors(steps))


def _index(cost: WebCost, frame: Frame) -> Floats:
    if cost.kind is Kind.WATER or cost.rates is None:
        return frame.compounded(cost.rates)
    index = frame.compounded(cost.rates) * frame.compounded(frame.inflation)
    return index * (1 + frame.inflation) if _has_extra_inflation(cost, frame) else index


def _has_extra_inflation(cost: WebCost, frame: Frame) -> bool:
    return bool(frame.inflation) and isinstance(cost.rates, list) and cost.kind not in (Kind.ENERGY, Kind.WATER)


def _amounts(cost: WebCost, frame: Frame) -> Floats:
    amounts, index = np.zeros(frame.years + 1), _index(cost, frame)
    if cost.kind is Kind.ERCIP:
        credits = ("salvage", "rebate", "cybersecurity")
        amounts[0] = sum(-each if name in credits else each for name, each in cost.investment.items())
    elif cost.kind is Kind.CAPITAL:
        shares = np.array(cost.phases or [1.0])[: len(amounts)]
        amounts[: len(shares)] = cost.sign * cost.amount * np.power(1 + cost.adjustment, len(cost.phases)) * shares
        amounts[0] *= index[0]
    else:
        water = sum(season.amount * season.price for season in (*cost.usage, *cost.disposal))
        used = cost.sign * (cost.quantity * cost.amount + water) * cost.typed_multipliers(frame)
        steps = list(cost.steps(frame))
        amounts[steps] = ((used + cost.demand - cost.rebate) * index)[steps]
    return amounts


def _residual_step(cost: WebCost, frame: Frame) -> int:
    return int(cost.life) if cost.life and cost.life + cost.first < frame.years else frame.years


def _residuals(cost: WebCost, frame: Frame) -> Floats:
    value = cost.residual_value
    if cost.residual is Residual.SHARE:
        value *= cost.amount + cost.financed
        if isinstance(cost.rates, float):
            value *= (1 + cost.rates) ** frame.years
    index = frame.compounded(frame.inflation) if cost.rates is None else _index(cost, frame)
    return np.where(np.arange(frame.years + 1) >= _residual_step(cost, frame), -value * index, 0.0)


def faults(cost: WebCost, frame: Frame) -> Iterator[str]:
    """The web app's calculation faults that affect this cost, each as a phrase to follow "The web app"."""
    steps = cost.steps(frame)
    if cost.residual_value:
        yield from _residual_faults(cost, frame)
    if cost.phases and cost.adjustment:
        years = counted(len(cost.phases), "year")
        yield f"adjusts the cost of every phase by {years}, not by the years until it is paid"
    if frame.inflation and any(cost.phases[1:]):
        yield "leaves inflation out of the later phases"
    is_priced = cost.kind not in (Kind.CAPITAL, Kind.QUANTITY, Kind.ERCIP)
    if frame.inflation and is_priced and any(steps) and (cost.kind is Kind.WATER or cost.rates is None):
        yield "leaves inflation out, although the study is in current dollars"
    if _has_extra_inflation(cost, frame):
        yield "adds a year too much of inflation to rates given by year"
    if cost.investment.get("cybersecurity"):
        yield "subtracts the cybersecurity cost instead of adding it"
    if cost.demand and cost.sign < 0:
        yield "counts the demand charge as a cost, although the item is a saving"
    if cost.kind is Kind.QUANTITY and len(steps) > 1:
        yield "counts the quantity once, although it recurs"
    if cost.means_growth:
        size = percent(cost.multipliers) if isinstance(cost.multipliers, float) else "that share"
        yield f"takes the units' rate of change as a multiplier, which leaves {size} of them, not as yearly growth"


def _residual_faults(cost: WebCost, frame: Frame) -> Iterator[str]:
    step, bought = _residual_step(cost, frame), frame.construction + cost.first
    if bought > frame.years and cost.kind is Kind.REPLACEMENT:
        yield "credits a residual value, although the item is never bought in the study"
    if step < frame.years:
        early = f", which ignores the {counted(bought, 'year')} before its life starts," if bought else ""
        yield f"credits the residual value in year {step}{early} and again in every later year"
    if cost.sign < 0:
        yield "credits the residual value, although the item is a saving"
    if cost.residual is Residual.SHARE and isinstance(cost.rates, float) and cost.rates:
        yield "escalates the residual value twice"


def obstacles(cost: WebCost, frame: Frame) -> Iterator[str]:
    """The cost's flaws that stop the web app calculating, and how each was read here, as phrases to follow its name."""
    years = frame.years
    if isinstance(cost.rates, list) and len(cost.rates) != years:
        used = f"the first {years} were used" if len(cost.rates) > years else "the last one runs on"
        yield f"has {counted(len(cost.rates), 'yearly rate')} for {counted(years, 'year')}, so {used}"
    if isinstance(cost.multipliers, list) and len(cost.multipliers) not in (1, years + 1):
        first = 1 if len(cost.multipliers) == years else 0
        count = len(cost.multipliers)
        yield f"has {count:,} usage values where {years + 1} are needed, so they were read from year {first} on"
    if cost.has_zero_interval:
        yield "recurs every 0 years, so it was counted once"
