"""Monte Carlo simulation of a study."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blcc_desktop.engine.measures import NEGLIGIBLE
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.risk import distributions
from blcc_desktop.engine.risk.draws import LOWEST_RATE, Totals, WhatIf
from blcc_desktop.engine.risk.levers import (
    DISCOUNT_RATE,
    Nature,
    is_never_negative,
    like_costs,
    loan_limits,
    moved_with_fuel,
    nature_of,
)
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_DRAWN_TOTALS, MAX_DRAWS, MAX_STUDY_YEARS
from blcc_desktop.model.options.risk import ESCALATION, SCALE, Distribution, Lever, Shape, Uncertainty
from blcc_desktop.progress import Progress, no_progress

_BATCH = 10_000
_BATCH_VALUES = 5_000_000


@dataclass(frozen=True)
class Spread:
    mean: float
    sd: float
    p5: float
    p50: float
    p95: float
    error: float
    """The standard error of the mean."""

    @classmethod
    def of(cls, values: Floats) -> "Spread":
        # Measured from the first value, so that identical draws give exactly that value and no deviation.
        offsets = values - values[0]
        sd = float(offsets.std(ddof=1)) if len(values) > 1 else 0.0
        p5, p50, p95 = np.percentile(values, [5, 50, 95]).tolist()
        return cls(float(values[0] + offsets.mean()), sd, p5, p50, p95, sd / len(values) ** 0.5)


@dataclass(frozen=True)
class Simulation:
    results: Results
    totals: Totals
    held_in_range: int
    """How many drawn values were impossible, such as a negative life or price, and were taken at their limit."""

    @property
    def draws(self) -> int:
        return int(self.totals.investment.shape[1])

    @cached_property
    def lcc(self) -> Floats:
        return self.totals.lcc

    def chances_lowest(self, costs: Floats) -> list[float]:
        """The fraction of draws in which each alternative costs least. Alternatives that tie share the draw."""
        costs = self.results.contested(costs)
        lowest = costs <= costs.min(axis=0) + NEGLIGIBLE
        return list((lowest / lowest.sum(axis=0)).mean(axis=1).tolist())

    def chance_sir_above_one(self, alternative: int, against: int) -> float | None:
        """The fraction of draws with an SIR above 1, counting those that save money with no added investment."""
        results = self.results
        if results.project.rules.is_financed or alternative == against or results.rivals[alternative].is_empty:
            return None
        return float((self.lcc[against] - self.lcc[alternative] > NEGLIGIBLE).mean())


def uncertainties(what_if: WhatIf) -> dict[Uncertainty, list[Lever]]:
    """A map from each uncertainty to the levers that take its draws: those entered, then the study-wide spreads."""
    project, levers = what_if.results.project, what_if.levers
    risk = project.risk
    entered = {each.lever: each for each in risk.uncertainties if each.lever in levers}
    found = {each: [lever] for lever, each in entered.items()}
    spared = set(entered).union(*(what_if.followers.get(lever, ()) for lever in entered))
    with_fuel, first_alike = moved_with_fuel(project), like_costs(project)
    for lever, value in levers.items():
        if lever == DISCOUNT_RATE or (lever.field == ESCALATION and lever not in with_fuel):
            reach = risk.rate_spread
        else:
            reach = risk.spread if lever.field == SCALE else 0
        if reach and lever not in spared:
            shared = Lever(first_alike[lever.item], lever.field) if lever.item in first_alike else lever
            triangle = Distribution(Shape.TRIANGULAR, (value - reach, value, value + reach))
            found.setdefault(Uncertainty(shared, triangle), []).append(lever)
    return found


def _limits(what_if: WhatIf, lever: Lever) -> tuple[float, float]:
    if limits := loan_limits(what_if.results.project, lever):
        return limits
    nature = nature_of(lever)
    if nature is Nature.YEARS:
        return 0.0, MAX_STUDY_YEARS
    if nature is Nature.RATE:
        return LOWEST_RATE, np.inf
    return 0.0 if is_never_negative(what_if.results.project, lever, what_if.levers[lever]) else -np.inf, np.inf


def simulate(results: Results, progress: Progress = no_progress) -> Simulation:
    """Draw the study's uncertain inputs. Alternatives that share a cost get the same draw of it."""
    risk, count = results.project.risk, len(results.rivals)
    most = min(MAX_DRAWS, MAX_DRAWN_TOTALS // count)
    if not 1 <= risk.draws <= most:
        raise InputError(f"The number of draws must be from 1 to {most:,} for this study.")
    what_if = WhatIf(results)
    inputs = uncertainties(what_if)
    for each in inputs:
        distributions.check(each.distribution)
    sampler = distributions.Sampler(
        [(each.distribution, each.group.strip().casefold()) for each in inputs], risk.seed, risk.correlation
    )
    limits = [_limits(what_if, each.lever) for each in inputs]
    sums, held = np.empty((3, count, risk.draws)), 0
    batch = max(100, min(_BATCH, _BATCH_VALUES // max(1, len(inputs))))
    for first in range(0, risk.draws, batch):
        progress(first / risk.draws)
        size = min(batch, risk.draws - first)
        values: dict[Lever, Floats] = {}
        for levers, (low, high), drawn in zip(inputs.values(), limits, sampler.draw(size), strict=True):
            held += int(((drawn < low) | (drawn > high)).sum())
            values |= dict.fromkeys(levers, np.clip(drawn, low, high))
        totals = what_if.totals(values, size)
        sums[:, :, first : first + size] = (totals.investment, totals.operating, totals.benefits)
    return Simulation(results, Totals(*sums), held)
