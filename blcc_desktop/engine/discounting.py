"""The rates of a study, and the factors that follow from them."""

import math
from dataclasses import dataclass

import numpy as np

from blcc_desktop.data.rates import federal_rate, study_inflation
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Dollars, Timing
from blcc_desktop.model.project import Project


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
    force = math.log1p(rate)
    return -math.expm1(-force * whole) / rate + (years - whole) * math.exp(-force * years)
