"""The federal discount rate and inflation that apply to a study."""

from itertools import pairwise

from blcc_desktop.model.choices import Purpose
from blcc_desktop.model.editions import OmbEdition, RateEdition
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Record

PUBLIC_INVESTMENT_RATE = 0.07
"""The real discount rate for public investment, from OMB Circular A-94."""


class FederalRate(Record, frozen=True):
    real: float
    inflation: float
    source: str


def omb_rate(edition: RateEdition | OmbEdition, years: float) -> tuple[float, float]:
    """OMB's real rate and inflation, interpolated by study length and flat beyond the listed lengths."""
    for low, high in pairwise(edition.omb):
        if years < high.years:
            weight = max(0.0, (years - low.years) / (high.years - low.years))
            real = low.real + weight * (high.real - low.real)
            return real, low.inflation + weight * (high.inflation - low.inflation)
    return edition.omb[-1].real, edition.omb[-1].inflation


def rates_edition(project: Project) -> RateEdition | OmbEdition:
    """The edition that the study's module takes its rates from: DOE's or OMB's."""
    return project.data.rates if project.rules.rate_source == "DOE" else project.data.omb_edition


def federal_rate(project: Project) -> FederalRate:
    edition = rates_edition(project)
    if isinstance(edition, RateEdition):
        return FederalRate(edition.doe_real, edition.doe_inflation, f"DOE's {edition.year} rate")
    real, inflation = omb_rate(edition, project.study.in_years)
    if project.rules.has_purpose and project.purpose is Purpose.PUBLIC_INVESTMENT:
        return FederalRate(PUBLIC_INVESTMENT_RATE, inflation, "OMB's rate for public investment")
    return FederalRate(real, inflation, f"OMB's {edition.year} rate for {project.study}")


def study_inflation(project: Project) -> float:
    """The study's own inflation, or else the federal rate. It applies to nominal rates even in constant dollars."""
    return federal_rate(project).inflation if project.inflation is None else project.inflation
