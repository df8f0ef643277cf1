"""Our costs as the web app's rows, written so as to avoid its calculation faults."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import groupby
from operator import add
from typing import assert_never

import numpy as np

from blcc_desktop.engine.curves import Growth
from blcc_desktop.engine.financing.schedule import plain_costs
from blcc_desktop.engine.measures import CONTRACT
from blcc_desktop.engine.streams import Payment, Series
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.formats.comments import with_comment, with_sources
from blcc_desktop.formats.web import codes
from blcc_desktop.formats.web.codes import Kind
from blcc_desktop.formats.web.dexie import Row
from blcc_desktop.formats.web.utilities_out import energy_rows, water_rows
from blcc_desktop.formats.web.whole_years import SCALED, WholeYears, runs, tidy
from blcc_desktop.model.choices import Category, Payout, Residual
from blcc_desktop.model.costs import (
    Benefit,
    Capital,
    ContractFee,
    ContractPayment,
    Cost,
    Energy,
    Financing,
    Investment,
    OneOff,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.record import Source
from blcc_desktop.model.schedules import NO_ESCALATION
from blcc_desktop.model.span import NO_TIME


def web_rows(cost: Cost, years: WholeYears) -> list[Row]:
    """The web app's rows for one of our costs, without their ids."""
    rows = _rows(cost, years)
    if isinstance(cost, Financing):
        return rows
    if not rows:
        years.note(cost, "Left out, with no amount within the study")
    elif len(rows) > 1:
        years.note(cost, "Split into several costs, with the same total")
    return _named(cost, rows, years)


def _named(cost: Cost, rows: list[Row], years: WholeYears) -> list[Row]:
    """The rows with the cost's name and description. A row's own name says which part of the cost it is."""
    project = years.project
    if isinstance(cost, Energy) and cost.escalation is None:
        # The file holds the projection as the cost's own rates, which would otherwise come back with no source.
        source = Source(f"DOE's {project.data.prices.name} projection")
        cost = cost.replace(escalation=NO_ESCALATION, escalation_source=source)
    described = with_comment(with_sources(cost), f"{SCALED}." if cost.id in years.scaled else "")
    name, description = project.name_of(cost), described.comment or None
    names = [f"{name} ({row['name']})" if len(rows) > 1 and "name" in row else name for row in rows]
    return [row | {"name": each, "description": description} for row, each in zip(rows, names, strict=True)]


def _rows(cost: Cost, years: WholeYears) -> list[Row]:
    match cost:
        case Investment():
            return [_investment(cost, years)]
        case Capital():
            return list(_capital(cost, years))
        case Replacement():
            return list(_replacements(cost, years))
        case Energy():
            return energy_rows(cost, years)
        case Water() if not years.frame.inflation:
            return water_rows(cost, years)
        case Water():
            years.note(cost, "Water became OM&R, because the web app would leave its inflation out")
            return list(_stream_rows(cost, years.streams.of(cost), years))
        case Benefit():
            return list(_quantities(cost, years))
        case Yearly() | OneOff() | ContractPayment() | ContractFee():
            return list(_stream_rows(cost, years.streams.of(cost), years))
        case Financing():
            years.note(cost, "The terms of financing became the payments of each year")
            parts = plain_costs(cost, years.streams.timeline)
            return [row for part in parts for row in _named(part, _rows(part, years), years)]
        case _:
            assert_never(cost)


def _signed(key: str, amount: float) -> Row:
    return {key: tidy(abs(amount)), "costSavings": bool(amount < 0)}


def _dates(steps: range, years: WholeYears) -> Row:
    row: Row = {"initialOccurrence": steps[0] - years.frame.construction, "name": f"year {steps[0]}"}
    if len(steps) > 1:
        row["recurring"] = {"rateOfRecurrence": steps.step, "duration": steps[-1] - steps[0] + 1}
        row["name"] = f"years {steps[0]} to {steps[-1]}"
    return row


def _stream_rows(cost: Cost, streams: Sequence[Payment | Series], years: WholeYears) -> Iterator[Row]:
    for (category, growth), alike in groupby(streams, lambda stream: (stream.category, stream.growth)):
        yield from _payments(cost, years.amounts(cost, alike), growth, category in CONTRACT, years)


def _payments(cost: Cost, amounts: Floats, growth: Growth, is_contract: bool, years: WholeYears) -> Iterator[Row]:
    frame = years.frame
    needs_own_rates = frame.inflation and isinstance(years.rates(growth), list)
    for steps, amount in runs(amounts, frame.years if needs_own_rates else frame.construction):
        is_fee = len(steps) == 1 and (is_contract or steps[0] <= frame.construction)
        row = _dates(steps, years) | {"rateOfChangeValue": years.rate_until(cost, growth, steps[0], not is_fee)}
        if is_fee and not is_contract:
            years.note(cost, "An amount on the service date became a contract cost, the only kind that can fall then")
        if is_fee:
            yield {"type": Kind.FEE, **_signed("cost", amount), **row}
        else:
            yield {"type": Kind.CONTRACT if is_contract else Kind.OMR, **_signed("initialCost", amount), **row}


def _quantities(cost: Benefit, years: WholeYears) -> Iterator[Row]:
    frame, streams = years.frame, years.streams
    if cost.reach.is_money:
        years.note(cost, "Benefits lost their dollar values, which the web app would count in the life-cycle cost")
    if cost.once:
        step = max(frame.construction + 1, years.step(cost, streams.charged(cost.start)))
        amounts = np.where(np.arange(frame.years + 1) == step, cost.quantity, 0.0)
    else:
        amounts = years.by_step(cost, streams.intervals(cost), streams.used(cost, cost.usage, "quantity"))
    sign = -1 if years.project.rules.entered_as_savings else 1
    for steps, amount in runs(sign * amounts, frame.construction):
        named = {"unit": cost.unit or None, "tags": list(cost.tags) or None, "rateOfChangeUnits": 0}
        yield {"type": Kind.QUANTITY, **_signed("numberOfUnits", amount), **_dates(steps, years), **named}


def investment_row(cost: Investment) -> Row:
    sioh, design = cost.markups
    plain = cost.replace(sioh=sioh, design=design, construction=cost.construction + cost.cybersecurity, cybersecurity=0)
    return {"type": Kind.ERCIP, **{key: getattr(plain, ours) for key, ours in codes.INVESTMENT_FIELDS.items()}}


def _investment(cost: Investment, years: WholeYears) -> Row:
    if not years.project.rules.entered_as_savings:
        return capital_row(cost.total, years.frame.years)
    if cost.cybersecurity:
        years.note(cost, "Cybersecurity was added to construction, because the web app would subtract it")
    if cost.markups != (cost.sioh, cost.design):
        years.note(cost, "SIOH and design shares became dollars")
    return investment_row(cost)


def capital_row(amount: float, life: int) -> Row:
    return {"type": Kind.CAPITAL, **_signed("initialCost", amount), "expectedLife": life, "rateOfChangeValue": 0}


def _life(cost: Capital | Replacement, years: WholeYears) -> int:
    if not cost.life:
        if cost.life == NO_TIME:
            years.note(cost, "A blank life became the length of the study")
        return years.frame.years
    if cost.life.months or cost.life.days:
        years.note(cost, "Lives were rounded to whole years")
    return max(1, round(cost.life.in_years))


def _shares(amounts: Floats) -> list[float]:
    """Each amount's share of the total. The shares must add up to exactly 1, from the left, in floating point."""
    shares = [tidy(share) for share in (amounts / amounts.sum()).tolist()]
    if reduce(add, shares) != 1:
        last = int(np.flatnonzero(amounts)[-1])
        shares[last] = 1 - reduce(add, shares[:last], 0.0)
    return shares


def _fits_a_phase(cost: Capital, time: float, years: WholeYears) -> bool:
    """Whether a payment at `time` can be a web app phase, which falls on a whole year of construction, uninflated."""
    # Mid-year timing moves only payments on the user's own schedule.
    is_moved_alike = cost.payout is Payout.PHASED or not years.is_mid_year
    return not time or (time in range(years.frame.construction + 1) and is_moved_alike and not years.frame.inflation)


def _capital(cost: Capital, years: WholeYears) -> Iterator[Row]:
    frame = years.frame
    payments = [stream for stream in years.streams.of(cost) if isinstance(stream, Payment)]
    initial = [payment for payment in payments if payment.category is Category.INITIAL]
    index = years.index(years.streams.curves.growth(cost.escalation))
    if not all(_fits_a_phase(cost, payment.time, years) for payment in initial):
        years.note(cost, "Phased payments became their present value, as the web app can't date or inflate them")
        ledger = years.results.ledger
        rows = ledger.in_categories([Category.INITIAL]) & (ledger.item == years.project.costs.index(cost))
        amounts = ledger.present_value[rows].sum(keepdims=True)
    else:
        amounts = years.amounts(cost, initial) * index
    row = capital_row(float(amounts.sum()), _life(cost, years))
    if amounts[1:].any() and amounts.sum():
        row["phaseIn"] = _shares(amounts[: frame.construction + 1])
        if np.any(index[amounts != 0] != 1):
            years.note(cost, "The price change until paid was put into the initial cost")
    growth = years.streams.curves.growth(cost.residual_escalation)
    row |= {"amountFinanced": cost.financed or None, "rateOfChangeValue": years.rate_until(cost, growth, frame.years)}
    yield from _with_residual(cost, row, [each for each in payments if each.category is Category.RESIDUAL], years)


def _replacements(cost: Replacement, years: WholeYears) -> Iterator[Row]:
    units: list[list[Payment]] = []
    for payment in years.streams.uncut(cost):
        assert isinstance(payment, Payment)
        if payment.category is Category.REPLACEMENT:
            units.append([])
        units[-1].append(payment)
    for bought, *retirement in units:
        is_bought = years.streams.timeline.counts(bought.time)
        if not is_bought or (step := years.step(cost, bought.time)) > years.frame.years:
            continue
        if step <= years.frame.construction:
            yield from _stream_rows(cost, [bought], years)
            yield from _residual_as_omr(cost, retirement, years)
            continue
        amount = bought.amount * years.scale(cost, bought, step)
        row = {"type": Kind.REPLACEMENT, **_signed("initialCost", amount), "expectedLife": _life(cost, years)}
        row |= _dates(range(step, step + 1), years) | {"rateOfChangeValue": years.rate_until(cost, bought.growth, step)}
        yield from _with_residual(cost, row, retirement, years)


def _with_residual(
    cost: Capital | Replacement, row: Row, retirement: list[Payment], years: WholeYears
) -> Iterator[Row]:
    """The asset's row with its residual value. One due early becomes OM&R, since the web app would misplace it."""
    frame, value = years.frame, -sum(payment.amount for payment in retirement)
    if not value or years.step(cost, retirement[0].time, is_residual=True) < frame.years:
        yield row
        yield from _residual_as_omr(cost, retirement, years)
        return
    if row["expectedLife"] < (needed := frame.years - row.get("initialOccurrence", 0)):
        years.note(cost, "The life was lengthened to the study's end, where the residual value belongs")
        row["expectedLife"] = needed
    if row["costSavings"]:
        row |= {"costSavings": False, "initialCost": -row["initialCost"]}
    rates = row["rateOfChangeValue"]
    value *= years.index(retirement[0].growth)[-1] / frame.compounded(rates)[-1]
    value *= years.scale(cost, retirement[0], frame.years, is_residual=True)
    share = cost.residual_share if cost.residual is Residual.SHARE else 0.0
    whole_cost = row["initialCost"] + (row.get("amountFinanced") or 0.0)
    if (isinstance(rates, list) or not rates) and math.isclose(value, share * whole_cost):
        yield row | {"residualValue": {"approach": "%", "value": share}}
        return
    if cost.residual is not Residual.DOLLARS or cost.disposal:
        years.note(cost, "The residual value became dollars, net of any disposal cost")
    yield row | {"residualValue": {"approach": "$", "value": tidy(value)}}


def _residual_as_omr(cost: Capital | Replacement, retirement: list[Payment], years: WholeYears) -> Iterator[Row]:
    if not (amount := sum(payment.amount for payment in retirement)):
        return
    years.note(cost, "A residual value became an OM&R saving, because the web app would misplace it")
    amounts = np.zeros(years.frame.years + 1)
    step = max(years.frame.construction, years.step(cost, retirement[0].time, is_residual=True))
    amounts[step] = amount * years.scale(cost, retirement[0], step, is_residual=True)
    if years.is_mid_year and step:
        # OM&R is discounted from half a year before its step, and a residual value is not.
        amounts *= years.results.rates.discount_factors(np.array([0.5]))
    for row in _payments(cost, amounts, retirement[0].growth, False, years):
        yield row | {"name": f"residual value, {row['name']}"}
