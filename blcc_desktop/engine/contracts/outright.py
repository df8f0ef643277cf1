"""The same project financed, paid for outright, and paid for after waiting for an appropriation."""

import math
from functools import cached_property

import numpy as np

from blcc_desktop.engine.contracts.savings_cover import added_financings
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.listed_amounts import with_later_prices
from blcc_desktop.engine.measures import Comparison, Outcome
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.streams import Streams
from blcc_desktop.engine.timeline import INSTANT
from blcc_desktop.model.choices import Category
from blcc_desktop.model.costs import Cost, Financing
from blcc_desktop.model.kinds import UtilityCost, YearlyCost
from blcc_desktop.model.project import Alternative
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.model.span import Span


class WaysToPay:
    """An alternative's life-cycle cost if financed, bought now or bought later. `results` are in current dollars."""

    def __init__(self, results: Results, comparison: Comparison) -> None:
        self._results, self._base = results, comparison.base
        self.financings = added_financings(results, comparison)
        self.financed = comparison.alternative.lcc
        self.wait_years = max(each.wait_years for each in self.financings)
        ours = results.costs_of(comparison.alternative.id)
        self._own = [cost for cost in ours if cost.id not in results.project.base.costs]
        self._shared_rows = np.intersect1d(comparison.alternative.rows, self._base.rows)

    @cached_property
    def price(self) -> float:
        """The present value of paying cash for each loan on the day on which it would start to bear interest."""
        results = self._results
        times = [results.timeline.service * (1 - each.construction_interest.share) for each in self.financings]
        cash = np.array([each.borrowed for each in self.financings]) @ results.rates.discount_factors(np.array(times))
        return float(cash) + sum(each.paid_first for each in self.financings)

    @cached_property
    def outright(self) -> float:
        return self.after_waiting(0)

    @property
    def longest_wait(self) -> int:
        """The longest wait, in whole years, that leaves the project some service within the study."""
        return sum(1 for period in self._results.periods if period.service_year) - 1

    def after_waiting(self, years: int) -> float:
        """The life-cycle cost if the base case runs on for these years, and the project is then bought outright."""
        results, ledger, wait = self._results, self._results.ledger, np.array([float(years)])
        inflation = float(results.rates.inflation_factors(wait)[0])
        invested = self.price + self._undelayed.present_values[Category.INITIAL]
        # Savings during construction come with the purchase, whenever it is made.
        invested -= sum(each.construction_savings for each in self.financings)
        delayed = self._without_loans(years, inflation)
        cost = invested * inflation * float(results.rates.discount_factors(wait)[0])
        cost += delayed.lcc - delayed.present_values[Category.INITIAL]
        if years:
            rows = np.setdiff1d(self._base.rows, self._shared_rows)
            service_years = np.array([period.service_year for period in results.periods])
            cost += float(ledger.present_value[rows[service_years[ledger.period[rows]] <= years]].sum())
        return cost + float(ledger.present_value[self._shared_rows].sum())

    def break_even_wait(self, financed: float) -> int | None:
        """The shortest wait, in whole years, after which buying outright costs more than `financed`, or None."""
        waits = range(self.longest_wait + 1)
        return next((years for years in waits if self.after_waiting(years) > financed + HALF_A_CENT), None)

    @cached_property
    def financed_as_paid(self) -> float:
        """The financed life-cycle cost if debt service is discounted from the days on which it is paid.

        The study dates each year's payments together, which can make a loan seem cheaper or dearer than it is.
        """
        results, cost = self._results, self.financed
        discount, timeline = results.rates.discount_factors, results.timeline
        for financing in self.financings:
            schedule, years = Schedule(financing, timeline.construction), results.streams.contract_years(financing)
            shares = schedule.shares_paid(timeline.service_years)
            for k, paid in enumerate(schedule.debt_service[: len(years.times)] * shares[: len(years.times)]):
                count = math.ceil(financing.payments_a_year * schedule.loan.shares[k] * shares[k] - INSTANT)
                days = np.linspace(years.starts[k], years.ends[k], count + 1)[1:]
                cost += float(paid * (discount(days).mean() - discount(years.times[k])))
        return cost

    @cached_property
    def _undelayed(self) -> Outcome:
        return self._without_loans(0, 1.0)

    def _without_loans(self, years: int, inflation: float) -> Outcome:
        """The outcome of the costs not shared with the base case, with no loans and service `years` later."""
        project = self._results.project
        costs = tuple(_started_later(cost, years, inflation, self._results.streams) for cost in self._own)
        alone = Alternative(id=project.base.id, costs=tuple(cost.id for cost in costs))
        later = project.replace(construction=project.construction + Span(years), alternatives=(alone,), costs=costs)
        return evaluate(later).outcomes[0]


def _started_later(cost: Cost, years: int, inflation: float, streams: Streams) -> Cost:
    """The cost as it would be entered if the project started `years` later, with no loan.

    `inflation` is the factor by which prices rise in the wait. A utility's listed prices and bills keep their calendar
    years. Other lists move with the project, at the same real price.
    """
    if isinstance(cost, Financing):
        unpaid = cost.unquoted().replace(amount=0.0, buy_down=0.0, construction_payment=0.0, construction_savings=0.0)
        return unpaid.replace(services=cost.services * inflation)
    if not (years and isinstance(cost, YearlyCost)):
        return cost
    if isinstance(cost, UtilityCost):
        return with_later_prices(cost, years, streams.curves, inflation ** (1 / years))
    inflated = {each.field: getattr(cost, each.field) * inflation for each in cost.by_year if each.is_current}
    return cost.replace(**inflated)
