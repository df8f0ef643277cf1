"""The rates of a study, the factors that follow from them, and internal rates of return."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from blcc_desktop.data.rates import federal_rate, study_inflation
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Dollars, Timing
from blcc_desktop.model.project import Project

# Values of ln(1 + rate) between which to look for an IRR: from -99% to 1,000%, closest together near zero.
_SPACING = np.sinh(np.linspace(0, 5, 400)) / np.sinh(5)
_GRID = np.concatenate((np.log(0.01) * _SPACING[:0:-1], np.log(11) * _SPACING))
_HALVINGS = 36


def discount_factors(rate: Floats | float, times: Floats, continuous: bool = False) -> Floats:
    """Handbook 135's SPV of $1 at each time, in years. A column of rates gives a row of factors for each."""
    return np.asarray(np.exp(-(rate if continuous else np.log1p(rate)) * times))


@dataclass(frozen=True)
class Rates:
    real: float
    inflation: float
    """General inflation in the study's amounts: zero in constant dollars."""
    continuous: bool = False

    @property
    def discount(self) -> float:
        """The effective yearly rate in the study's dollars: nominal if they are current."""
        real = math.expm1(self.real) if self.continuous else self.real
        return with_inflation(real, self.inflation)

    def inflation_factors(self, times: Floats) -> Floats:
        return np.exp(math.log1p(self.inflation) * times)

    def discount_factors(self, times: Floats) -> Floats:
        return discount_factors(self.discount, times)


def study_rates(project: Project) -> Rates:
    real, inflation = project.discount_rate, study_inflation(project)
    continuous = project.timing is Timing.CONTINUOUS
    if real is None:
        real = federal_rate(project).real
    elif project.rate_is_nominal:
        real = real_rate(real, inflation, continuous)
    return Rates(real, inflation if project.dollars is Dollars.CURRENT else 0.0, continuous)


def real_rate(nominal: float, inflation: float, continuous: bool = False) -> float:
    """The real rate, a fraction a year: (1 + nominal) / (1 + inflation) - 1 (Handbook 135), or its continuous form."""
    return nominal - math.log1p(inflation) if continuous else (nominal - inflation) / (1 + inflation)


def with_inflation(real: float, inflation: float) -> float:
    """The nominal rate, a fraction a year: (1 + real)(1 + inflation) - 1 (Handbook 135)."""
    return real + inflation + real * inflation


def nominal_rate(project: Project) -> float:
    """The study's nominal discount rate, even if the study is in constant dollars."""
    if project.rate_is_nominal and project.discount_rate is not None:
        return project.discount_rate
    return study_rates(project.replace(dollars=Dollars.CURRENT)).discount


def annuity_factor(rate: float, years: float) -> float:
    """Present value of $1 a year, paid at year ends, with a last part-year prorated (Handbook 135's UPV)."""
    if rate == 0:
        return years
    whole = math.floor(years + INSTANT)
    log_rate = math.log1p(rate)
    return -math.expm1(-log_rate * whole) / rate + (years - whole) * math.exp(-log_rate * years)


def _scaled_factors(log_rates: Floats, times: Floats) -> Floats:
    # Scaled so that the largest is 1, which keeps the sign and can't overflow.
    exponents = -np.outer(log_rates, times)
    return np.asarray(np.exp(exponents - exponents.max(axis=1, keepdims=True)))


def rates_of_return(flows: Floats, times: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Every internal rate of return of each row of `flows`, as row numbers and rates that rise within a row."""
    used = np.abs(flows).max(axis=0, initial=0) > 0
    flows, times = flows[:, used], times[used]
    if len(times) < 2:
        return np.empty(0, dtype=np.intp), np.empty(0)
    is_positive = flows @ _scaled_factors(_GRID, times).T > 0
    rows, cells = np.nonzero(is_positive[:, :-1] != is_positive[:, 1:])
    low, high, starts_positive = _GRID[cells], _GRID[cells + 1], is_positive[rows, cells]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_before = ((flows[rows] * _scaled_factors(middle, times)).sum(axis=1) > 0) == starts_positive
        low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
    return rows, np.expm1((low + high) / 2)
