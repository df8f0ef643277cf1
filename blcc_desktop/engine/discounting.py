"""The rates of a study, and the factors that follow from them."""

import math
from dataclasses import dataclass

import numpy as np

from blcc_desktop.data.rates import federal_rate
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Dollars, Timing
from blcc_desktop.model.project import Project


def discount_factors(rate: Floats | float, times: Floats, continuous: bool = False) -> Floats:
    """The present value of $1 at each time. A column of rates gives a row of factors for each."""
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
        return real + self.inflation + real * self.inflation

    def inflation_factors(self, times: Floats) -> Floats:
        return np.exp(math.log1p(self.inflation) * times)

    def discount_factors(self, times: Floats) -> Floats:
        return discount_factors(self.discount, times)


def study_rates(project: Project) -> Rates:
    federal = federal_rate(project)
    return Rates(
        real=federal.real if project.discount_rate is None else project.discount_rate,
        inflation=federal.inflation if project.dollars is Dollars.CURRENT else 0.0,
        continuous=project.timing is Timing.CONTINUOUS,
    )


def annuity_factor(rate: float, years: float) -> float:
    """Present value of $1 a year, paid at year ends, with a last part-year prorated (Handbook 135's UPV)."""
    if rate == 0:
        return years
    whole = math.floor(years + INSTANT)
    force = math.log1p(rate)
    return -math.expm1(-force * whole) / rate + (years - whole) * math.exp(-force * years)
