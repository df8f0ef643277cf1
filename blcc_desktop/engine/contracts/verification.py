"""Verified savings beside the estimate and the guarantee (42 USC 8253(f)(5))."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from blcc_desktop.engine.contracts.savings_cover import (
    added_financings,
    as_array,
    by_year,
    cover,
    in_dollars,
    record_of,
    savings_by_year,
)
from blcc_desktop.engine.measures import CONTRACT, NEGLIGIBLE, Comparison, ratios
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.savings_record import SavingsRecord
from blcc_desktop.model.span import NO_TIME, ONE_YEAR


class VerifiedYear(NamedTuple):
    """One year's dollars. Year 0 is construction, and None is a figure that the study does not have."""

    year: int
    estimated: float
    guaranteed: float | None
    payment: float | None
    verified: float | None

    @property
    def shortfall(self) -> float | None:
        """The guarantee less verified savings, at least 0, or None without both. No other year's surplus offsets it."""
        if self.guaranteed is None or self.verified is None:
            return None
        return max(0.0, round(self.guaranteed - self.verified, 6))


@dataclass(frozen=True, eq=False)
class Verification:
    """An alternative's verified savings beside its estimate and guarantee. `results` are in the same dollars."""

    results: Results
    comparison: Comparison

    @property
    def record(self) -> SavingsRecord:
        return record_of(self.results, self.comparison)

    @cached_property
    def _estimated(self) -> Floats:
        return savings_by_year(self.results, self.comparison)

    @cached_property
    def _verified(self) -> Floats:
        return as_array(self.record.verified, len(self._estimated))

    @cached_property
    def every_year(self) -> list[VerifiedYear]:
        """Construction, and each year of service in the study."""
        results, financings = self.results, added_financings(self.results, self.comparison)
        found = cover(results, self.comparison).from_construction
        # Where the guarantee is listed in dollars, a guaranteed fraction of 100% is only the default, not a promise.
        has_share = bool(financings) and (found.share < 1 or not self.record.guaranteed)
        is_promised = found.is_listed | (has_share & (found.payments > 0))
        guaranteed = np.where(is_promised, found.guaranteed, np.nan)
        payments = np.where(found.payments.any(), found.payments, np.nan)
        lines = zip(self._estimated.tolist(), guaranteed, payments, self._verified, strict=True)
        return [
            VerifiedYear(year, estimated, *(None if math.isnan(each) else float(each) + 0.0 for each in others))
            for year, (estimated, *others) in enumerate(lines)
        ]

    @cached_property
    def years(self) -> list[VerifiedYear]:
        """`every_year`, cut after the last year with any figure, and without construction if that has none."""
        used = [each.year for each in self.every_year if any(each[1:]) or each.verified is not None]
        return self.every_year[min([*used, 1]) : max(used, default=0) + 1]

    @property
    def verified_years(self) -> list[VerifiedYear]:
        return [each for each in self.years if each.verified is not None]

    @property
    def shortfall(self) -> float | None:
        """The sum of the years' shortfalls, or None if no year has both a guarantee and verified savings."""
        known = [each.shortfall for each in self.years if each.shortfall is not None]
        return math.fsum(known) if known else None

    @cached_property
    def realization(self) -> float | None:
        """The realization rate: verified over estimated savings in the years verified. None with no such estimate."""
        estimated = float(self._estimated[~np.isnan(self._verified)].sum())
        return float(np.nansum(self._verified)) / estimated if estimated > NEGLIGIBLE else None

    @cached_property
    def savings_at_rate(self) -> float | None:
        """The present value of operating savings: as verified, and in other years at the realization rate."""
        if self.realization is None:
            return None
        values = savings_by_year(self.results, self.comparison, discounted=True)
        times = self.results.timeline.intervals(NO_TIME, None, ONE_YEAR).times
        # Construction counts on the base date. A last year too short to have its own date takes the one before.
        times = np.pad(np.append(0.0, times), (0, len(values) - 1 - len(times)), mode="edge")
        found = values + (self._verified - self._estimated) * self.results.rates.discount_factors(times)
        return float(np.where(np.isnan(self._verified), values * self.realization, found).sum())

    @property
    def net_savings(self) -> float | None:
        """Net savings if the realization rate holds. Nothing is counted for a shortfall that the contractor repays."""
        return None if self.savings_at_rate is None else self.savings_at_rate - self.comparison.added_investment

    @property
    def sir(self) -> float | None:
        """The SIR if the realization rate holds, for a study that has one."""
        if self.savings_at_rate is None or self.comparison.ratios.sir is None:
            return None
        results = self.results
        added = self.comparison.added_investment
        return ratios(self.savings_at_rate, added, results.rates.discount, results.timeline.end).sir

    @property
    def simple_payback(self) -> float | None:
        """An ECIP sheet's simple payback, in years, with its first-year savings taken at the realization rate."""
        estimate = self.results.ecip and self.results.ecip.simple_payback
        return estimate / self.realization if estimate and self.realization and self.realization > 0 else None


def has_contract(results: Results, comparison: Comparison) -> bool:
    """Whether the alternative has a guarantee or adds contract payments, which are in current dollars."""
    adds_payments = (by_year(results, comparison.savings(False, CONTRACT)) < 0).any()
    return bool(adds_payments or record_of(results, comparison).guaranteed)


def _verified_dollars(results: Results, comparison: Comparison) -> Dollars:
    """The kind of dollars of verified savings: current under a contract, else as entered, else the study's own."""
    if has_contract(results, comparison):
        return Dollars.CURRENT
    record = record_of(results, comparison)
    return record.dollars if record.verified else results.project.dollars


def verification(results: Results, comparison: Comparison) -> Verification:
    return Verification(*in_dollars(results, comparison, _verified_dollars(results, comparison)))


def verifications(results: Results) -> list[Verification]:
    """A verification for each alternative that has verified savings within the study."""
    found = (verification(results, each) for each in results.comparisons if record_of(results, each).verified)
    return [each for each in found if each.verified_years]


def verified_for_request(results: Results) -> Verification | None:
    """The verification that gives an ERCIP request its current SIR and payback, or None if the estimate gives them."""
    if results.project.report.first_submission:
        # A first submission gives the estimate as both its original and its current figures.
        return None
    wanted = (each for each in verifications(results) if each.record.updates_request)
    return next((each for each in wanted if each.realization is not None), None)


def built_comparison(results: Results) -> Comparison | None:
    """The comparison most likely built: one with verified savings, else with a contract, else saving the most."""

    def likelihood(each: Comparison) -> tuple[bool, bool, bool, float]:
        is_verified = bool(record_of(results, each).verified)
        return is_verified, has_contract(results, each), results.can_judge(each), each.net_savings

    return max(results.comparisons, key=likelihood, default=None)
