"""Drawing from distributions, by their inverse cumulative functions so that draws can be correlated."""

import math
from collections.abc import Sequence

import numpy as np

from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_AMOUNT
from blcc_desktop.model.options.risk import PARAMETERS, Distribution, Shape
from blcc_desktop.text.wording import listed

_MOST_TRIALS = 100_000


def check(distribution: Distribution) -> None:
    shape, p, weights = distribution.shape, distribution.parameters, distribution.weights
    if shape is Shape.DISCRETE:
        if not p or len(weights) != len(p) or min(weights) < 0 or not sum(weights):
            raise InputError("Give at least one value, and a weight of zero or more for each, not all zero.")
        return
    if len(p) != len(PARAMETERS[shape]):
        raise InputError(f"This distribution takes: {listed(PARAMETERS[shape]).lower()}.")
    if shape in (Shape.TRIANGULAR, Shape.UNIFORM, Shape.BETA):
        bounds = p[2:] if shape is Shape.BETA else p
        if list(bounds) != sorted(bounds):
            raise InputError("The values must rise from low to high.")
    if shape in (Shape.NORMAL, Shape.LOG_NORMAL) and p[1] < 0:
        raise InputError("The deviation can't be negative.")
    if shape in (Shape.EXPONENTIAL, Shape.BETA, Shape.WEIBULL) and min(p[:2]) <= 0:
        raise InputError(f"{listed(PARAMETERS[shape][:2]).capitalize()} must be above zero.")
    if shape is Shape.BINOMIAL and not (p[0] == int(p[0]) and 0 <= p[0] <= _MOST_TRIALS and 0 <= p[1] <= 1):
        raise InputError(f"Trials must be a whole number up to {_MOST_TRIALS:,}, and the chance from 0 to 1.")


def quantiles(distribution: Distribution, shares: Floats) -> Floats:
    """For each fraction in `shares`, the value that this fraction of draws falls below, within ±`MAX_AMOUNT`."""
    with np.errstate(over="ignore"):
        return np.clip(_inverse(distribution, np.clip(shares, 1e-16, 1 - 1e-16)), -MAX_AMOUNT, MAX_AMOUNT)


def _inverse(distribution: Distribution, u: Floats) -> Floats:
    """The distribution's inverse cumulative function, at the shares `u`."""
    shape, p = distribution.shape, distribution.parameters
    if shape is Shape.TRIANGULAR:
        low, likely, high = p
        rising = low + np.sqrt(u * (high - low) * (likely - low))
        falling = high - np.sqrt((1 - u) * (high - low) * (high - likely))
        return np.where(u * (high - low) < likely - low, rising, falling)
    if shape is Shape.UNIFORM:
        return p[0] + (p[1] - p[0]) * u
    if shape is Shape.EXPONENTIAL:
        return -p[0] * np.log1p(-u)
    if shape is Shape.WEIBULL:
        return np.asarray(p[1] * (-np.log1p(-u)) ** (1 / p[0]))
    if shape is Shape.DISCRETE:
        values, weights = zip(*sorted(zip(p, distribution.weights, strict=True)), strict=True)
        cumulative = np.cumsum(weights)
        return np.asarray(np.array(values, dtype=float)[np.searchsorted(cumulative / cumulative[-1], u)])
    from scipy import special

    if shape is Shape.BETA:
        return np.asarray(p[2] + (p[3] - p[2]) * special.betaincinv(p[0], p[1], u))
    if shape is Shape.BINOMIAL:
        return np.asarray(np.searchsorted(special.bdtr(np.arange(int(p[0])), int(p[0]), p[1]), u), dtype=float)
    normal: Floats = p[0] + p[1] * special.ndtri(u)
    return normal if shape is Shape.NORMAL else np.exp(normal)


class Sampler:
    """Draws uncertain inputs. Each has its own stream of random numbers, so the batches' size changes no draw."""

    def __init__(self, inputs: Sequence[tuple[Distribution, str]], seed: int, correlation: float = 1.0) -> None:
        """Each input is a distribution, and the name of its group or "" for none."""
        self._inputs, self._correlation = inputs, correlation
        groups = list(dict.fromkeys(group for _, group in inputs if group))
        streams = np.random.default_rng(seed).spawn(len(inputs) + len(groups))
        self._own, self._shared = streams[: len(inputs)], dict(zip(groups, streams[len(inputs) :], strict=True))

    def draw(self, count: int) -> list[Floats]:
        common = {group: stream.standard_normal(count) for group, stream in self._shared.items()}
        drawn = []
        for (distribution, group), stream in zip(self._inputs, self._own, strict=True):
            if group:
                from scipy.special import ndtr

                # A Gaussian copula: each input mixes its group's draw with its own.
                own = math.sqrt(1 - self._correlation) * stream.standard_normal(count)
                shares = ndtr(math.sqrt(self._correlation) * common[group] + own)
            else:
                shares = stream.random(count)
            drawn.append(quantiles(distribution, shares))
        return drawn
