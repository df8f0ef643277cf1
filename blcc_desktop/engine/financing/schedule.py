"""A financing's payments in each year of its term, in current dollars. The form, ledger and reports all read these."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from blcc_desktop.engine.financing.loan import Loan, across_years, year_shares
from blcc_desktop.engine.listed_amounts import year_factors
from blcc_desktop.engine.timeline import INSTANT, Floats, Timeline
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.costs import Capital, ContractPayment, Financing
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, ByYear
from blcc_desktop.model.span import Span


class Charge(NamedTuple):
    """One thing that the agency pays for: `size` x `weights` dollars in each year. Risk analysis varies the size."""

    name: str
    size: Any
    weights: Floats

    @property
    def amounts(self) -> Floats:
        return across_years(self.size) * self.weights


class Schedule:
    """A financing's payments, interest and balances by contract year. Year 1 starts on the service date."""

    def __init__(self, financing: Financing, construction: Span) -> None:
        self.financing = financing
        shares = year_shares(financing.length.total_months)
        years_before = construction.in_years * financing.construction_interest.share
        self.loan = Loan(shares, financing.payments_a_year, years_before)

    def rising(self, rise: float) -> Floats:
        """Yearly weights that start at 1 and grow by the fraction `rise` a year, with a last part-year prorated."""
        return np.asarray((1 + rise) ** np.arange(len(self.loan.shares)) * self.loan.shares)

    def _entered(self, field: str, rise: float) -> Charge:
        given = self.financing.years_of(field)
        weights = year_factors(given, len(self.loan.shares)) if given else self.rising(rise)
        return Charge(field, getattr(self.financing, field), weights)

    @cached_property
    def charges(self) -> list[Charge]:
        """What the agency pays: debt service and services, or a vendor's quoted payments, which include both."""
        financing = self.financing
        if financing.is_quoted:
            return [self._entered("payment", financing.rise)._replace(name="payments")]
        weights = self.rising(financing.rise)
        first = financing.borrowed / self.loan.repayable(financing.rate, weights)
        return [Charge("debt service", first, weights), self._entered("services", financing.services_rise)]

    @cached_property
    def payments(self) -> Floats:
        return np.asarray(sum(charge.amounts for charge in self.charges))

    @cached_property
    def services(self) -> Floats:
        return self._entered("services", self.financing.services_rise).amounts

    @cached_property
    def debt_service(self) -> Floats:
        return self.payments - self.services

    @cached_property
    def rate(self) -> Any:
        """The lender's nominal rate, as entered or as a vendor's payments imply."""
        if self.financing.is_quoted:
            return self.loan.implied_rate(self.financing.borrowed, self.debt_service)[()]
        return self.financing.rate

    @property
    def is_repaid(self) -> bool:
        """Whether any rate makes a vendor's payments repay the loan."""
        left = self.financing.borrowed - self.loan.repayable(self.rate, self.debt_service)
        return bool(abs(left) <= 1e-9 * abs(self.financing.borrowed) + 1e-6)

    @property
    def opening(self) -> float:
        """Dollars owed on the service date."""
        return float(self.financing.borrowed * self.loan.opening_factor(self.rate))

    @property
    def construction_interest(self) -> float:
        return self.opening - self.financing.borrowed

    @cached_property
    def balances(self) -> Floats:
        """Dollars owed at each year's end."""
        return self.loan.balances(self.rate, self.debt_service)

    @property
    def principal(self) -> Floats:
        return -np.diff(self.balances, prepend=self.opening)

    @property
    def interest(self) -> Floats:
        return self.debt_service - self.principal

    @property
    def total_interest(self) -> float:
        """All the interest paid, including that of construction."""
        return float(self.debt_service.sum()) - self.financing.borrowed

    @property
    def first_payment(self) -> float:
        """The first monthly or yearly payment, with services."""
        return float(self.payments[0] / max(1.0, self.loan.payments_a_year * self.loan.shares[0]))

    def ceiling(self, balance: float) -> float:
        """Dollars due on cancellation: the balance owed and any premium, as in DOE's task-order schedules."""
        return balance * (1 + self.financing.premium)

    def shares_paid(self, years: float) -> Floats:
        """The fraction of each year's payments that falls within this many years of the service date."""
        begun = self.loan.shares[: math.ceil(years - INSTANT)]
        return np.minimum((years - np.arange(len(begun))) / begun, 1.0)

    def outlasts(self, years: float) -> bool:
        """Whether payments are still due this many years after the service date."""
        return years < self.financing.length.total_months / 12 - INSTANT

    def owed_after(self, years: float) -> Any:
        """Dollars still owed this many years after the service date, with a last part-year's payments prorated."""
        if not self.outlasts(years):
            return 0.0
        whole = math.floor(years + INSTANT)
        owed = self.balances[..., whole - 1] if whole else self.financing.borrowed * self.loan.opening_factor(self.rate)
        if (part := years - whole) > INSTANT:
            rest = Loan(np.array([part]), self.loan.payments_a_year, 0.0)
            paid = self.debt_service[..., whole] * self.shares_paid(years)[whole]
            owed = (owed - paid * rest.worth(self.rate)[..., 0]) * rest.growth(self.rate)[..., 0]
        return np.asarray(owed)[()]

    def principal_within(self, years: float) -> Floats:
        """Dollars of the loan repaid in each year, up to this many years after the service date."""
        earlier = self.balances[: len(self.shares_paid(years)) - 1]
        return -np.diff(np.append(earlier, self.owed_after(years)), prepend=self.opening)


def plain_costs(financing: Financing, timeline: Timeline) -> list[Capital | ContractPayment]:
    """A financing as ordinary costs that give the same ledger rows, for export to programs that have no financings.

    Each has the financing's id. A balance left at the study's end is a capital component's disposal cost.
    """
    schedule = Schedule(financing, timeline.construction)
    paid = schedule.shares_paid(timeline.service_years)
    costs: list[Capital | ContractPayment] = []
    for name, amount in (
        ("buy-down", financing.buy_down),
        ("payment in construction", financing.construction_payment),
        ("savings in construction", -financing.construction_savings),
    ):
        # Only a capital component can be dated before the service date.
        if amount:
            costs.append(Capital(name=name, amount=amount, life=None))
    for charge in schedule.charges:
        amounts = charge.amounts[: len(paid)] * paid
        given = ByYear(field="amount", values=tuple(amounts.tolist()), dollars=Dollars.CURRENT)
        if given.first:
            payment = ContractPayment(name=charge.name, amount=given.first, duration=financing.length, by_year=(given,))
            costs.append(payment)
    if owed := float(schedule.owed_after(timeline.service_years)):
        balance = Capital(name="balance owed", life=None, disposal=owed, residual_escalation=FIXED_IN_CURRENT_DOLLARS)
        costs.append(balance)
    shared = {name: getattr(financing, name) for name in ("id", "comment", "tags", "source")}
    return [cost.replace(name=f"{financing.name or 'Financing'}: {cost.name}", **shared) for cost in costs]
