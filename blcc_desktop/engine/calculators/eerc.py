"""One escalation rate for a contract, as NIST's Energy Escalation Rate Calculator (EERC) finds it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from blcc_desktop.data.emissions import find_factors
from blcc_desktop.data.prices import PriceIndex
from blcc_desktop.engine.calculators.factors import check_years, price_indices
from blcc_desktop.engine.consumption import along
from blcc_desktop.engine.discounting import with_inflation
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.editions import EmissionEdition, PriceEdition, PriceSeries
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.options.carbon import YearPath
from blcc_desktop.text.wording import percent

_MOST_STEPS = 400


def default_inflation(release: int) -> float:
    """The inflation, a fraction a year, that NIST's EERC assumes for an edition."""
    return 0.029 if release == 2024 else 0.023


def _escalated_sum(rate: float, years: int) -> float:
    return float(((1 + rate) ** np.arange(1, years + 1)).sum())


def exact_rate(total: float, years: int) -> float:
    """The real rate e a year for which (1 + e) + ... + (1 + e)^years = total: the equation of NIST's EERC."""
    from scipy.optimize import brentq

    return float(brentq(lambda rate: _escalated_sum(rate, years) - total, -1, max(total ** (1 / years), 1), xtol=1e-14))


def nist_rate(total: float, years: int) -> float:
    """`exact_rate` as NIST's EERC approximates it: step a guess by 25% until it passes the root, then interpolate."""
    rate = 0.02 if total >= years else -0.01
    gap = total - _escalated_sum(rate, years)
    scale = 1.25 if (gap > 0) == (rate > 0) else 0.75
    for _ in range(_MOST_STEPS):
        following = max(rate * scale, -1.0)
        following_gap = total - _escalated_sum(following, years)
        if gap * following_gap <= 0 and gap != following_gap:
            return rate + (following - rate) * gap / (gap - following_gap)
        rate, gap = following, following_gap
    return 0.0  # The steps close in on zero without ever passing it.


@dataclass(frozen=True)
class FuelRate:
    series: PriceSeries
    share: float
    real: float
    exact_real: float


@dataclass(frozen=True)
class ContractRate:
    fuels: tuple[FuelRate, ...]
    inflation: float

    @property
    def real(self) -> float:
        return sum(each.share * each.real for each in self.fuels)

    @property
    def exact_real(self) -> float:
        return sum(each.share * each.exact_real for each in self.fuels)

    def nominal(self, exact: bool = False) -> float:
        return with_inflation(self.exact_real if exact else self.real, self.inflation)


def contract_rate(
    edition: PriceEdition,
    state: str,
    sector: Sector,
    start: int,
    years: int,
    inflation: float,
    shares: Mapping[Fuel, float],
    carbon: tuple[YearPath, EmissionEdition] | None = None,
) -> ContractRate:
    """The escalation rate of a contract whose cost is divided among fuels by `shares`.

    A carbon price, in dollars a tonne, is added to each price after the edition's year.
    """
    if start < edition.year:
        raise InputError(f"The contract can't start before {edition.year}, the year of the prices.")
    check_years(years, start - edition.year)
    if abs(sum(shares.values()) - 1) > 1e-6 or min(shares.values()) < 0:
        raise InputError(
            f"The fuels' shares must add up to 100%, none negative. They add up to {percent(sum(shares.values()))}."
        )
    fuels = []
    for fuel, share in ((fuel, share) for fuel, share in shares.items() if share):
        series = PriceIndex(edition).find(state, sector, fuel)
        indices = price_indices(series, start - edition.year + years)[-years:]
        if carbon and carbon[0]:
            if series.is_index:
                raise InputError(
                    f"A carbon price is added to dollar prices, and the {edition.name} edition has only indices for "
                    f"{fuel.in_sentence}. Import NIST's file of prices, or leave the carbon price out."
                )
            emitted = find_factors(carbon[1], fuel, "", state)
            if emitted is None:
                raise InputError(f"There is no CO₂ factor for {fuel.in_sentence} in {state}.")
            per_tonne = along(carbon[0], np.arange(start + 1.0, start + years + 1), 0.0)
            indices = indices + per_tonne * emitted.co2 / 1000 / series.prices[0]
        total = float(indices.sum())
        if not 0 < total < 1e12:
            raise InputError(f"The prices of {fuel.in_sentence} give no usable rate.")
        fuels.append(FuelRate(series, share, nist_rate(total, years), exact_rate(total, years)))
    return ContractRate(tuple(fuels), inflation)
