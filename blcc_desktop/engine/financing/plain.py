"""A financing as plain costs with the same ledger, for programs that have no such input."""

from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.timeline import Timeline
from blcc_desktop.model.by_year import ByYear
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.costs import Capital, ContractPayment, Financing
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS


def plain_costs(financing: Financing, timeline: Timeline) -> list[Capital | ContractPayment]:
    """A financing as plain costs with the same ledger, for programs that have no such input.

    Each has the financing's id. A balance left at the study's end is a capital component's disposal cost.
    """
    schedule = Schedule(financing, timeline.construction)
    paid = schedule.shares_paid(timeline.service_years)
    costs: list[Capital | ContractPayment] = []
    if financing.buy_down:
        costs.append(Capital(name="buy-down", amount=financing.buy_down, life=None))
    for charge in schedule.charges:
        amounts = charge.amounts[: len(paid)] * paid
        given = ByYear(field="amount", values=tuple(amounts.tolist()), dollars=Dollars.CURRENT)
        if given.first:
            costs.append(
                ContractPayment(name=charge.name, amount=given.first, duration=financing.length, by_year=(given,))
            )
    if owed := float(schedule.owed_after(timeline.service_years)):
        costs.append(
            Capital(name="balance owed", life=None, disposal=owed, residual_escalation=FIXED_IN_CURRENT_DOLLARS)
        )
    shared = {name: getattr(financing, name) for name in ("id", "comment", "tags", "source")}
    return [cost.replace(name=f"{financing.name or 'Financing'}: {cost.name}", **shared) for cost in costs]
