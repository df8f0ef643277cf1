"""The shortest term that the guaranteed savings can repay, and the largest price that they can carry."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from blcc_desktop.engine.contracts.contract import Contract
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.model.costs import MOST_RISE, Financing
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span


class Capacity(NamedTuple):
    """The largest project price that savings can repay, in dollars, including what is paid before the loan starts."""

    steady: float
    """The largest price if payments are level or rise as entered, so that the leanest year sets the limit."""
    all_savings: float
    """The largest price if each year's guaranteed savings are paid over in full."""


class ShortestTerm(NamedTuple):
    """The shortest term in whole years for each way of paying in `Capacity`. None if no term in the study is enough."""

    steady: int | None
    all_savings: int | None


def own_terms(schedule: Schedule) -> Financing:
    """The financing with a vendor's quoted payments replaced by the rate, term and yearly rise that they imply."""
    financing = schedule.financing.unquoted().replace(rate=float(schedule.rate))
    if not schedule.financing.years_of("payment"):
        return financing
    # The median, so that one odd year or a short last one does not set it.
    rises = [after / before - 1 for before, after in pairwise(schedule.debt_service) if before > 0]
    rise = np.clip(np.median(rises or [0.0]), -MOST_RISE, MOST_RISE)
    return financing.replace(rise=round(float(rise), 4))


def over_term(contract: Contract, term: Span) -> Schedule:
    return Schedule(own_terms(contract.schedule).replace(term=term), contract.results.project.construction)


def capacity(contract: Contract, term: Span) -> Capacity | None:
    """The largest price that savings repay in this term. None if it outlasts the study, or there is no comparison."""
    timeline = contract.results.timeline
    if contract.comparison is None or timeline.after_service(term) > timeline.close:
        return None
    schedule = over_term(contract, term)
    loan, financing, years = schedule.loan, schedule.financing, len(schedule.loan.shares)
    # Of a last part-year, only its own months' savings count.
    shares = loan.shares
    if timeline.rules.prorates_part_years:
        shares = shares / timeline.intervals(NO_TIME, None, ONE_YEAR).shares[:years]
    savings = contract.cover.guaranteed[:years] * np.minimum(shares, 1)
    room = savings - contract.other_payments[:years] - schedule.services
    weights = schedule.rising(financing.rise)
    steady, all_savings = (
        financing.paid_first + max(0.0, float(loan.repayable(financing.rate, payments)))
        for payments in (weights * (room / weights).min(), room)
    )
    return Capacity(steady, all_savings)


def shortest_term(contract: Contract) -> ShortestTerm:
    needed = contract.financing.amount - HALF_A_CENT
    terms = range(1, len(contract.cover.payments) + 1)
    found = {years: each for years in terms if (each := capacity(contract, Span(years)))}
    return ShortestTerm(
        next((years for years, each in found.items() if each.steady >= needed), None),
        next((years for years, each in found.items() if each.all_savings >= needed), None),
    )
