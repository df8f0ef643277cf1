"""A loan, year by year. Payments are in arrears, and each of m payments a year bears 1/m of the nominal rate.

Rates and amounts may be arrays of draws. Years are always the last axis.
"""

from dataclasses import dataclass

import numpy as np

from blcc_desktop.engine.timeline import Floats

Drawn = float | Floats
LOWEST_RATE, HIGHEST_RATE = -0.5, 1.0
_HALVINGS = 54


def year_shares(months: int) -> Floats:
    """The fraction of each year that lies within a term of this many months: 1 for all but a last part-year."""
    return np.minimum(12, months - np.arange(0, months, 12)) / 12


def across_years(value: Drawn) -> Floats:
    return np.asarray(value, dtype=float)[..., None]


@dataclass(frozen=True)
class Loan:
    shares: Floats
    """The fraction of each year that lies within the term."""
    payments_a_year: int
    years_before: float
    """The years for which interest is added to the loan before its term starts."""

    def _log_periodic_rate(self, rate: Drawn) -> Floats:
        """ln(1 + r/m), for a nominal rate r and m payments a year."""
        return np.log1p(np.maximum(rate, LOWEST_RATE) / self.payments_a_year)

    def opening_factor(self, rate: Drawn) -> Floats:
        """Dollars owed at the start of the term for each dollar borrowed: (1 + i)^periods."""
        return np.exp(self._log_periodic_rate(rate) * self.payments_a_year * self.years_before)

    def growth(self, rate: Drawn) -> Floats:
        """What $1 owed at the start of the term has grown to at each year's end."""
        return np.exp(across_years(self._log_periodic_rate(rate)) * self.payments_a_year * np.cumsum(self.shares))

    def worth(self, rate: Drawn) -> Floats:
        """For each year, the value at the term's start of $1 spread over its n payments, at a rate of i each."""
        log_rate, parts = across_years(self._log_periodic_rate(rate)), np.maximum(self.payments_a_year * self.shares, 1)
        with np.errstate(invalid="ignore"):
            at_year_end = np.where(log_rate == 0, 1.0, np.expm1(log_rate * parts) / (parts * np.expm1(log_rate)))
        return np.asarray(at_year_end / self.growth(rate))

    def repayable(self, rate: Drawn, payments: Floats) -> Floats:
        """The dollars borrowed that these yearly payments repay."""
        return np.asarray((payments * self.worth(rate)).sum(axis=-1) / self.opening_factor(rate))

    def balances(self, rate: Drawn, payments: Floats) -> Floats:
        """Dollars owed at each year's end, found from the payments to come so that no rounding error builds up."""
        worth = payments * self.worth(rate)
        to_come = np.cumsum(worth[..., ::-1], axis=-1)[..., ::-1] - worth
        return np.asarray(to_come * self.growth(rate))

    def implied_rate(self, borrowed: Drawn, payments: Floats) -> Floats:
        """The rate at which the payments repay `borrowed`, held between `LOWEST_RATE` and `HIGHEST_RATE`."""
        low, high = np.asarray(LOWEST_RATE), np.asarray(HIGHEST_RATE)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_low = self.repayable(middle, payments) > borrowed
            low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
        return np.asarray((low + high) / 2)
