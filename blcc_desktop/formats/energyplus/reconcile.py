"""Why a study's life-cycle cost differs from EnergyPlus's, one cause at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from blcc_desktop.engine.energyplus.life_cycle_cost import totals
from blcc_desktop.engine.energyplus.records import (
    NET_ELECTRICITY,
    EnteredCost,
    PriceIndices,
    Reason,
    Reconciliation,
    Run,
    Tables,
)
from blcc_desktop.engine.results import evaluate
from blcc_desktop.files import about_file
from blcc_desktop.formats.energyplus.convert import Frame
from blcc_desktop.formats.energyplus.own_totals import own_totals
from blcc_desktop.formats.energyplus.utility_costs import held_levels
from blcc_desktop.model.record import HALF_A_CENT

_EXPLANATIONS = {
    "Missing model": "The printed total includes costs, price indices and use adjustments that only the model has.",
    "The study's dates and rates": "A study has one set for all its alternatives, and this run's differ.",
    "Dates of one-off costs": (
        "EnergyPlus discounts a cost with the rest of its year, even one on the base date. "
        "The study discounts it from its own date."
    ),
    "Dates of recurring costs": (
        "EnergyPlus charges each in full as its period starts, and discounts by whole years from the base date. "
        "The study follows each cost's own periods, and prorates a yearly cost's last part-year."
    ),
    "Costs on the last day": "EnergyPlus drops a cost that falls just as the study ends. The study counts it.",
    "Escalation of recurring costs": "EnergyPlus ignores the rate entered. The study applies it, above inflation.",
    "Price indices that stop": (
        "EnergyPlus takes a blank index as 0, and goes back to 1 when the list ends. The study holds the last level."
    ),
    "Dates of bills": (
        "EnergyPlus inflates bills month by month, and discounts by years from the base date. "
        "The study takes a year's bills together, in years from the service date, at the prices of their date."
    ),
    "Net electricity prices": "EnergyPlus ignores price indices for ElectricityNet. The study applies them.",
    "DOE's price projections": "They take the place of the model's price indices, for commercial rates in the state.",
}


def _our_lcc(run: Run, frame: Frame) -> float:
    return evaluate(frame.study_of([run], [])).outcomes[0].lcc


def _their_lcc(run: Run, frame: Frame) -> float:
    return totals(run.model, run.tables.bills, frame.parameters).lcc


def _cost_steps(run: Run, frame: Frame) -> Iterator[tuple[str, float]]:
    def only(costs: Sequence[EnteredCost]) -> Run:
        return replace(run, model=replace(run.model, costs=tuple(costs)), tables=Tables())

    end = 12 * frame.parameters.years
    inside = [cost for cost in run.model.costs if cost.first_month(frame.parameters) < end]
    late = [cost for cost in run.model.costs if cost.first_month(frame.parameters) >= end]
    one_off = only([cost for cost in inside if cost.repeat_months is None])
    recurring = only([cost for cost in inside if cost.repeat_months is not None])
    level = only([replace(cost, escalation=0.0) for cost in recurring.model.costs])
    yield "Dates of one-off costs", _our_lcc(one_off, frame) - _their_lcc(one_off, frame)
    yield "Dates of recurring costs", _our_lcc(level, frame) - _their_lcc(level, frame)
    yield "Costs on the last day", _our_lcc(only(late), frame)
    yield "Escalation of recurring costs", _our_lcc(recurring, frame) - _our_lcc(level, frame)


def _bill_steps(run: Run, frame: Frame) -> Iterator[tuple[str, float]]:
    bills = replace(run, model=replace(run.model, costs=()))
    indices = tuple(
        PriceIndices(resource, frame.parameters.base_year, tuple(held_levels(run.model, resource, frame.parameters)))
        for resource in run.tables.bills
        if resource != NET_ELECTRICITY
    )
    held = replace(bills, model=replace(bills.model, indices=indices))
    own_prices = replace(frame, projected=frozenset())
    yield "Price indices that stop", _their_lcc(held, frame) - _their_lcc(bills, frame)
    yield "Dates of bills", _our_lcc(held, own_prices) - _their_lcc(held, frame)
    yield "Net electricity prices", _our_lcc(bills, own_prices) - _our_lcc(held, own_prices)
    yield "DOE's price projections", _our_lcc(bills, frame) - _our_lcc(bills, own_prices)


def reconcile(run: Run, frame: Frame) -> Reconciliation:
    """The causes of the gap between our life-cycle cost and EnergyPlus's, from figuring groups of costs both ways."""
    with about_file(run.model_file or run.table_file):
        own, ours = own_totals(run), _our_lcc(run, frame)
        theirs = own.lcc if own else run.tables.printed_lcc
        if theirs is None:
            return Reconciliation(run.name, None, ours)
        as_run = totals(run.model, run.tables.bills, run.parameters or frame.parameters).lcc
        steps = [
            ("Missing model", as_run - theirs),
            ("The study's dates and rates", _their_lcc(run, frame) - as_run),
            *_cost_steps(run, frame),
            *_bill_steps(run, frame),
        ]
    reasons = tuple(
        Reason(title, _EXPLANATIONS[title], amount) for title, amount in steps if abs(amount) >= HALF_A_CENT
    )
    return Reconciliation(run.name, theirs, ours, reasons, own.after_tax if own else None)
