"""Converting the web app's costs to ours, as their author meant them, without the web app's calculation faults."""

from collections.abc import Iterator
from typing import Any, assert_never

import numpy as np

from blcc_desktop.engine.timeline import Floats
from blcc_desktop.formats.comments import with_sources_restored
from blcc_desktop.formats.web import codes, missing_units
from blcc_desktop.formats.web.codes import Kind
from blcc_desktop.formats.web.rows import ByStep, Frame, Season, WebCost
from blcc_desktop.model.choices import Payout, Reach, Residual, Sector
from blcc_desktop.model.costs import (
    Benefit,
    Capital,
    ContractFee,
    ContractPayment,
    Cost,
    Energy,
    Investment,
    OneOff,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.record import NO_SOURCE, Source, Working
from blcc_desktop.model.schedules import FULL_USAGE, Escalation, Phase, RateStep, Usage, UsageStep, equal_runs
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span

_POUNDS_PER_TON = 2000
_PROJECTED = Source("DOE's projection, as saved by web BLCC")


def our_costs(cost: WebCost, frame: Frame, as_savings: bool) -> list[Cost]:
    """The costs that one web app cost becomes. `as_savings` reverses the sign of all but assets and investment."""
    sign = -cost.sign if as_savings else cost.sign
    found: list[Cost]
    match cost.kind:
        case Kind.ERCIP:
            amounts: dict[str, Any] = cost.investment
            found = [Investment(**amounts)]
        case Kind.CAPITAL:
            found = [_capital(cost)]
        case Kind.REPLACEMENT:
            found = [Replacement(**_asset(cost), start=Span(cost.first), escalation=_escalation(cost.rates))]
        case Kind.ENERGY:
            found = list(_energy(cost, frame, sign))
        case Kind.WATER:
            found = [_water(cost, frame, sign)]
        case Kind.FEE if cost.first < 0:
            cost.notes.append("falls before service starts, so it became a capital cost in that year.")
            phasing = (Phase(Span(frame.construction + cost.first), 1.0),)
            amount, escalation = cost.sign * cost.amount, _escalation(cost.rates)
            found = [Capital(amount=amount, escalation=escalation, payout=Payout.PHASED, phasing=phasing)]
        case Kind.QUANTITY:
            found = list(_quantities(cost, frame, sign))
        case Kind.OMR | Kind.CONTRACT | Kind.FEE | Kind.OTHER:
            found = list(_payments(cost, frame, sign))
        case _:
            assert_never(cost.kind)
    shared = {
        "comment": cost.description,
        "tags": cost.tags,
        "hint": missing_units.HINT if cost.is_unit_assumed else "",
    }
    named = (each.replace(name=cost.name + each.name, **shared) for each in found)
    return [with_sources_restored(each) for each in named]


def _steps(by_year: list[float]) -> list[tuple[Span | None, float]]:
    """Yearly values as (length, value) steps. Equal neighbours share a step, and the last has None, to run on."""
    *earlier, (_, last) = equal_runs(by_year)
    return [*earlier, (None, last)]


def _escalation(rates: ByStep) -> Escalation:
    by_year = rates if isinstance(rates, list) else [rates or 0.0]
    return Escalation(tuple(RateStep(*step) for step in _steps(by_year)))


def _usage(multipliers: Floats, frame: Frame) -> Usage:
    in_service = multipliers[frame.construction + 1 :].tolist()
    return tuple(UsageStep(*step) for step in _steps(in_service)) if in_service else FULL_USAGE


def _signed(sign: float, value: float) -> float:
    """The value times `sign`, and never a negative zero."""
    return sign * value or 0.0


def _asset(cost: WebCost) -> dict[str, Any]:
    in_dollars = cost.residual is Residual.DOLLARS
    return {
        "amount": _signed(cost.sign, cost.amount),
        "life": Span.of(round(12 * (cost.life or 0))),
        "residual": cost.residual,
        "residual_share": 0.0 if in_dollars else cost.residual_value,
        "residual_amount": _signed(cost.sign, cost.residual_value) if in_dollars else 0.0,
    }


def _capital(cost: WebCost) -> Capital:
    capital = Capital(
        **_asset(cost),
        financed=_signed(cost.sign, cost.financed),
        escalation=Escalation.steady(cost.adjustment),
        residual_escalation=_escalation(cost.rates),
    )
    if not cost.phases:
        return capital
    phasing = (Phase(NO_TIME, cost.phases[0]), *(Phase(ONE_YEAR, share) for share in cost.phases[1:]))
    return capital.replace(payout=Payout.PHASED, phasing=phasing)


def _energy(cost: WebCost, frame: Frame, sign: float) -> Iterator[Energy]:
    blank = Energy(
        fuel=cost.fuel,
        unit=codes.UNITS[cost.unit],
        sector=codes.SECTORS.get(cost.sector, Sector.COMMERCIAL),
        escalation=_escalation(cost.rates),
        escalation_source=_PROJECTED if cost.is_projected else NO_SOURCE,
    )
    usage = _usage(cost.meant_multipliers(frame), frame)
    use = blank.replace(quantity=_signed(sign, cost.quantity), price=cost.amount, usage=usage)
    if cost.sector == codes.TRANSPORTATION:
        cost.notes.append("is in the transportation sector. It is listed as commercial, and keeps its price change.")
    if cost.unit == codes.TON:
        cost.notes.append(f"is in tons, which became pounds at {_POUNDS_PER_TON:,} a ton. Its cost is the same.")
        workings = (
            Working("quantity", f"{use.quantity:.15g}*{_POUNDS_PER_TON}"),
            Working("price", f"{use.price:.15g}/{_POUNDS_PER_TON}"),
        )
        use = use.replace(quantity=use.quantity * _POUNDS_PER_TON, price=use.price / _POUNDS_PER_TON, workings=workings)
    charges = {"demand_charge": _signed(sign, cost.demand), "rebate": cost.rebate}
    if usage == FULL_USAGE or not any(charges.values()):
        yield use.replace(**charges)
    else:
        # The web app's usage index affects neither the demand charge nor the rebate.
        yield use
        parts = [word for word, amount in (("demand", cost.demand), ("rebate", cost.rebate)) if amount]
        yield blank.replace(name=f" ({' and '.join(parts)})", **charges)


def _merged(seasons: list[Season]) -> tuple[float, float]:
    """The seasons' total quantity, and its mean price."""
    used = [season for season in seasons if season.amount] or seasons
    total = sum(season.amount for season in used)
    if len(used) > 1 and total:
        return total, sum(season.amount * season.price for season in used) / total
    return total, used[0].price if used else 0.0


def _water(cost: WebCost, frame: Frame, sign: float) -> Water:
    amounts: dict[str, Any] = {}
    for seasons, quantity, price in ((cost.usage, "use", "price"), (cost.disposal, "disposal", "disposal_price")):
        for half, is_summer in (("summer", True), ("winter", False)):
            total, mean = _merged([season for season in seasons if season.is_summer is is_summer])
            amounts |= {f"{half}_{quantity}": _signed(sign, total), f"{half}_{price}": mean}
    if any(len(seasons) > len({each.is_summer for each in seasons}) for seasons in (cost.usage, cost.disposal)):
        cost.notes.append(
            "has spring added to summer, and autumn to winter, at their mean prices. Its cost is the same."
        )
    escalation, usage = _escalation(cost.rates), _usage(cost.meant_multipliers(frame), frame)
    water = Water(unit=codes.UNITS[cost.unit], escalation=escalation, usage=usage, **amounts)
    return water.replace(disposal_escalation=escalation, disposal_usage=usage)


def _first_multiplier(cost: WebCost, frame: Frame) -> float:
    """The multiplier on the cost's quantity in the year of its first payment."""
    return float(cost.meant_multipliers(frame)[min(frame.construction + cost.first, frame.years)])


def _yearly(cost: WebCost, frame: Frame) -> dict[str, Any]:
    """The `start`, `duration` and `usage` fields of a yearly cost that recurs in the same years as this web cost."""
    multipliers, first = cost.meant_multipliers(frame), max(cost.first, 1)
    if cost.every > 1:
        multipliers = np.where(np.isin(np.arange(frame.years + 1), cost.steps(frame)), multipliers, 0.0)
    duration, last_step = None, frame.years or codes.MOST_YEARS
    if cost.duration is not None and frame.construction + cost.first + cost.duration <= last_step:
        duration = Span(max(0, cost.first + cost.duration - first))
    return {"start": Span(first - 1), "duration": duration, "usage": _usage(multipliers, frame)}


def _quantities(cost: WebCost, frame: Frame, sign: float) -> Iterator[Benefit]:
    counted = Benefit(reach=Reach.NON_MONETARY, quantity=_signed(sign, cost.quantity), unit=cost.unit)
    if not cost.every or (not cost.first and cost.duration != 0):
        yield counted.replace(
            once=True, start=Span(cost.first), quantity=counted.quantity * _first_multiplier(cost, frame)
        )
    if cost.every:
        yield counted.replace(**_yearly(cost, frame))


def _payments(cost: WebCost, frame: Frame, sign: float) -> Iterator[Cost]:
    is_contract = cost.kind in (Kind.CONTRACT, Kind.FEE)
    amount = _signed(sign, cost.quantity * cost.amount)
    shared: dict[str, Any] = {"escalation": _escalation(cost.rates)}
    if cost.quantity != 1:
        shared["workings"] = (Working("amount", f"{sign * cost.quantity:.15g}*{cost.amount:.15g}"),)
    one_off = ContractFee if is_contract else OneOff
    once = one_off(amount=amount * _first_multiplier(cost, frame), start=Span(cost.first), **shared)
    steps = cost.steps(frame)
    if not cost.every:
        yield once
    elif cost.every > 1 and steps and steps[-1] + cost.every > frame.years and not cost.multipliers:
        yield once.replace(repeat=Span(cost.every), repeats_at_end=True)
    else:
        if not cost.first and steps:
            yield once.replace(name=" (at the start)")
        yearly = ContractPayment if is_contract else Yearly
        yield yearly(amount=amount, **_yearly(cost, frame), **shared)
