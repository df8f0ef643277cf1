"""Inputs that are allowed but are probably not what was meant."""

from collections.abc import Iterator

from blcc_desktop.engine.contracts.terms import stated_end
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.timeline import INSTANT, Timeline
from blcc_desktop.model.choices import Fuel, Payout, Residual, Unit
from blcc_desktop.model.costs import (
    ESCALATION_FIELDS,
    Asset,
    Capital,
    ContractPayment,
    Cost,
    Energy,
    Replacement,
)
from blcc_desktop.model.findings import Finding, InputError, Place, Severity
from blcc_desktop.model.kinds import DatedCost, UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import NO_ESCALATION
from blcc_desktop.model.site import has_quantity, is_priced
from blcc_desktop.model.units import mmbtu_per_unit
from blcc_desktop.text.due_dates import parse_due
from blcc_desktop.text.wording import percent, price, quoted

# Dollars per million Btu. The highest electricity price is $1 a kWh, which only remote sites approach.
_PLAUSIBLE_PRICES = {Fuel.ELECTRICITY: (3.0, 294.0), Fuel.COAL: (0.5, 40.0)}
_PLAUSIBLE_FUEL_PRICE = (1.0, 150.0)
_TINY_RATE = 0.001
_HUGE_RATE = 0.15

_Slip = tuple[str, str, str]
"""Code, field, and the rest of a sentence that starts with the cost's name."""


def slip_warnings(results: Results) -> Iterator[Finding]:
    project = results.project
    if message := discount_rate_doubt(project.discount_rate):
        yield Finding("unlikely-rate", Severity.WARNING, message, Place(None, "discount_rate"))
    if project.inflation and (doubt := rate_doubt(project.inflation)):
        yield Finding(
            "unlikely-rate", Severity.WARNING, f"With this inflation, every price {doubt}", Place(None, "inflation")
        )
    for cost in project.costs:
        for code, field, words in _cost_slips(cost, results.timeline):
            yield Finding(code, Severity.WARNING, f"{where(project, cost)} {words}", Place(cost.id, field))
    yield from _missing_replacements(project, results.timeline)
    for outcome in results.outcomes:
        if len(results.ledger.time) and outcome.is_empty:
            fate = "counts as doing nothing, at no cost" if outcome is results.base else "is left out of the verdict"
            message = f"{quoted(outcome.name)} has no amounts, so it {fate}."
            yield Finding("empty-alternative", Severity.WARNING, message, Place(outcome.id))


def _cost_slips(cost: Cost, timeline: Timeline) -> Iterator[_Slip]:
    for field in ESCALATION_FIELDS:
        escalation = getattr(cost, field, None)
        if (
            escalation
            and escalation != NO_ESCALATION
            and (doubt := rate_doubt(*[step.value for step in escalation.steps]))
        ):
            yield "unlikely-rate", field, doubt
    if isinstance(cost, UtilityCost):
        yield from _utility_slips(cost)
    elif isinstance(cost, DatedCost) and timeline.after_service(cost.start) > timeline.close + INSTANT:
        yield "after-study", "start", "falls after the study ends, so its cost is left out."
    for working in cost.workings:
        if working.field == "start" and not _is_in_service(working.text, timeline):
            yield (
                "before-service",
                "start",
                f"was due in {working.text}, which is now before service starts. Date it again.",
            )
    if isinstance(cost, ContractPayment) and cost.amount and _outlasts_study(cost, timeline):
        yield "after-study", "usage", "has payments after the study ends, which are left out. Lengthen the study."
    if isinstance(cost, Asset):
        yield from _asset_slips(cost, timeline)


def _asset_slips(cost: Asset, timeline: Timeline) -> Iterator[_Slip]:
    if not cost.life and cost.residual is Residual.STRAIGHT_LINE:
        yield ("no-life", "life", "has no life, so it gets no straight-line residual value.")
    if cost.residual_share > 1 and cost.residual is Residual.SHARE:
        yield "unlikely-residual", "residual_share", "has a residual value above its cost."
    if cost.residual_amount and cost.residual is Residual.DOLLARS and 0 < cost.value < cost.residual_amount:
        yield "unlikely-residual", "residual_amount", "has a residual value above its cost."
    if isinstance(cost, Capital) and cost.payout is Payout.PHASED and cost.amount:
        total = sum(phase.value for phase in cost.phasing)
        if abs(total - 1) > 1e-6:
            yield "phasing-total", "phasing", f"has payments that add up to {percent(total)}, not 100%."
        if sum(phase.length.in_years for phase in cost.phasing) > timeline.study.in_years + INSTANT:
            yield "after-study", "phasing", "has a payment after the study ends, which is left out."


def _utility_slips(cost: UtilityCost) -> Iterator[_Slip]:
    if isinstance(cost, Energy):
        yield from _energy_slips(cost)
    elif cost.follows_site and has_quantity(cost) and not is_priced(cost):
        yield "no-price", "summer_price", "has a quantity but no price."
    if _lacks_quantity(cost):
        field = "quantity" if isinstance(cost, Energy) else "summer_use"
        yield "no-quantity", field, "has no quantity, so its use counts as zero."
    if _lacks_bill(cost):
        yield "no-quantity", "bill", "has no bill, so its use counts as zero."


def _lacks_quantity(cost: UtilityCost) -> bool:
    """A cost that is only a bill, a demand charge or a rebate needs none, unless it has a unit price of its own."""
    if has_quantity(cost) or cost.by_bill or cost.bill:
        return False
    if isinstance(cost, Energy) and (cost.demand_cost or cost.rebate):
        return bool(cost.price) and not cost.follows_site
    return True


def _lacks_bill(cost: UtilityCost) -> bool:
    if not cost.by_bill or cost.bill or has_quantity(cost):
        return False
    return not (isinstance(cost, Energy) and (cost.demand_cost or cost.rebate))


def _is_in_service(due: str, timeline: Timeline) -> bool:
    try:
        parse_due(due, timeline.construction.after(timeline.base_date))
    except InputError:
        return False
    return True


def _outlasts_study(payment: ContractPayment, timeline: Timeline) -> bool:
    """Whether it has a term, and that term ends after the study. A list by year has its own warning."""
    end = stated_end(payment.replace(by_year=()))
    return end is not None and timeline.after_service(end) > timeline.close + INSTANT


def discount_rate_doubt(rate: float | None) -> str:
    if rate and abs(rate) < _TINY_RATE:
        return f"The discount rate is {percent(rate, 4)}, which is unusually low. Did you mean {percent(rate * 100)}?"
    return ""


def rate_doubt(*rates: float) -> str:
    """The rest of a sentence that starts with what escalates at these rates in turn. Empty if they are plausible."""
    # Rates that BLCC converted from nominal are often tiny, but never round.
    if len(rates) == 1 and 0 < abs(rates[0]) < _TINY_RATE and round(rates[0], 6) == rates[0]:
        return f"escalates by {percent(rates[0], 4)}, which is unusually slow. Did you mean {percent(rates[0] * 100)}?"
    if abs(rates[-1]) > _HUGE_RATE:
        return f"escalates by {percent(rates[-1])} every year, which is unusually fast."
    return ""


def _energy_slips(energy: Energy) -> Iterator[_Slip]:
    if energy.quantity and not energy.price:
        yield "no-price", "price", "has a quantity but no price."
    elif not energy.by_bill and (doubt := _first_price_doubt(energy)):
        yield "unlikely-price", "price", doubt
    if energy.demand_kw and energy.demand_months > 12 * energy.interval.in_years + INSTANT:
        yield (
            "unlikely-months",
            "demand_months",
            f"bills demand for {energy.demand_months:g} months in {energy.interval}.",
        )
    if energy.demand_kw and not energy.demand_rate:
        yield "no-price", "demand_rate", "has a billed demand but no demand rate."


def _first_price_doubt(energy: Energy) -> str:
    given = energy.years_of("price")
    doubts = (price_doubt(energy.fuel, energy.unit, each) for each in (given.values if given else [energy.price]))
    return next(filter(None, doubts), "")


def price_doubt(fuel: Fuel, unit: Unit, dollars: float) -> str:
    """The rest of a sentence that starts with what is bought. Empty if the price is plausible."""
    heat = mmbtu_per_unit(fuel, unit)
    lowest, highest = _PLAUSIBLE_PRICES.get(fuel, _PLAUSIBLE_FUEL_PRICE)
    if not (heat and dollars) or lowest <= dollars / heat <= highest:
        return ""
    in_cents = lowest <= dollars / heat / 100 <= highest
    advice = f"Did you mean {price(dollars / 100)}?" if in_cents else "Check the price and its unit."
    return f"costs {price(dollars)} per {unit.label}, which is outside the usual range. {advice}"


def _missing_replacements(project: Project, timeline: Timeline) -> Iterator[Finding]:
    for cost in unreplaced(project, timeline):
        message = f"{where(project, cost)} wears out after {cost.life}, before the study ends, and has no replacement."
        yield Finding("missing-replacement", Severity.WARNING, message, Place(cost.id, "life"))


def unreplaced(project: Project, timeline: Timeline) -> Iterator[Capital]:
    """Components that wear out a year or more before the study ends, and are not bought again."""
    by_id = project.costs_by_id()
    for alternative in project.alternatives:
        costs = [by_id[id_] for id_ in alternative.costs]
        replaced = {cost.component for cost in costs if isinstance(cost, Replacement)}
        # A replacement that names no component may be any component's.
        if "" in replaced:
            continue
        for cost in costs:
            if not (isinstance(cost, Capital) and cost.life and cost.value and cost.name not in replaced):
                continue
            if timeline.after_service(cost.life) < timeline.close - 1 + INSTANT:
                yield cost
