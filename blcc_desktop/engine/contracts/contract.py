"""A financing's schedule beside the savings that are to pay for it. All of it is in current dollars."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blcc_desktop.engine.contracts.savings_cover import Cover, added_financings, cover, financings_of
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.measures import Comparison, Outcome
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.costs import Financing


@dataclass(frozen=True, eq=False)
class Contract:
    results: Results
    outcome: Outcome
    financing: Financing

    @cached_property
    def schedule(self) -> Schedule:
        return Schedule(self.financing, self.results.project.construction)

    @cached_property
    def comparison(self) -> Comparison | None:
        """The alternative against the base case, or None if the base case has this financing too."""
        found = self.results.compare(self.results.base, self.outcome)
        return found if self.financing in added_financings(self.results, found) else None

    @cached_property
    def whole_cover(self) -> Cover:
        """Savings and payments in construction and each year of the study. Empty if `comparison` is None."""
        if self.comparison is None:
            return Cover(np.empty(0), np.empty(0), np.empty(0), self.financing.guarantee)
        return cover(self.results, self.comparison)

    @cached_property
    def cover(self) -> Cover:
        """Savings and payments in each year of service within the study."""
        return self.whole_cover.in_service

    @cached_property
    def payments(self) -> Floats:
        """The financing's payments in each year within the study, prorated for a year that the study cuts short."""
        paid = self.schedule.shares_paid(self.results.timeline.service_years)
        return self.schedule.payments[: len(paid)] * paid

    @property
    def outlasts_study(self) -> bool:
        return self.schedule.outlasts(self.results.timeline.service_years)

    @property
    def ends_in_part_year(self) -> bool:
        """Whether the study ends inside one of the contract's years."""
        return bool((self.schedule.shares_paid(self.results.timeline.service_years) < 1 - INSTANT).any())

    @cached_property
    def other_payments(self) -> Floats:
        """The alternative's added contract costs other than this financing's payments, in each year of `cover`."""
        payments = self.cover.payments.copy()
        own = self.payments[: len(payments)]
        payments[: len(own)] -= own
        return payments.round(6)

    @property
    def tested_years(self) -> int:
        """How many years of the financing's term begin within the study, and so have savings to test."""
        return min(len(self.schedule.payments), len(self.cover.payments))

    @property
    def short_years(self) -> list[int]:
        """The years of the term, with 0 for construction, in which guaranteed savings fall short of the payments."""
        found = self.whole_cover
        return [year for year in found.years_where(found.short) if year <= self.tested_years]


def contracts_of(results: Results) -> list[Contract]:
    """A contract for each financing in each alternative."""
    project = results.project
    if not any(isinstance(cost, Financing) for cost in project.costs):
        return []
    if project.dollars is not Dollars.CURRENT:
        results = evaluate(project.replace(dollars=Dollars.CURRENT))
    return [Contract(results, each, loan) for each in results.outcomes for loan in financings_of(results, each)]
