"""A BCN's quantities and values at each step, which is how E3 dates things."""

from dataclasses import dataclass

import numpy as np

from blcc_desktop.engine.timeline import Floats
from blcc_desktop.formats.e3.request import Bcn, Variation


@dataclass(frozen=True)
class UnitSeries:
    """A BCN's amounts at each step, for a quantity of 1 at a price of 1."""

    quantities: Floats
    prices: Floats
    residual: float
    """The residual value, which is added at the last step."""
    keeps_values: bool

    @property
    def values(self) -> Floats:
        return self.quantities * self.prices

    @property
    def with_residual(self) -> Floats:
        values = self.values.copy() if self.keeps_values else np.zeros_like(self.values)
        values[-1] += self.residual
        return values


def _factors(variation: Variation | None, steps: int) -> Floats:
    if variation is None:
        return np.ones(steps + 1)
    given = [0.0, *variation.values] if len(variation.values) == 1 else variation.values
    # A study period that is varied can outrun its list, whose last value then holds.
    values = np.array([*given, *given[-1:] * steps][: steps + 1])
    return np.cumprod(1 + values) if variation.compounds else values


def unit_series(bcn: Bcn, steps: int) -> UnitSeries:
    last = steps if bcn.end is None else min(bcn.end, steps)
    if not bcn.recurs:
        last = steps if bcn.quantity_variation else min(bcn.first, steps)
    occurs = np.arange(bcn.first, last + 1, bcn.interval if bcn.recurs else 1)
    quantities, prices = np.zeros(steps + 1), _factors(bcn.price_variation, steps)
    quantities[occurs] = _factors(bcn.quantity_variation, steps)[occurs]
    residual = 0.0
    if bcn.has_residual and len(occurs):
        bought = int(occurs[-1] if bcn.recurs and not bcn.residual_only else occurs[0])
        life = steps if bcn.life is None else bcn.life
        left = min(life, max(0, life - steps + max(0, bought - 1)))
        share = 1.0 if bcn.residual_only else left / life if life else 0.0
        residual = -float(quantities[bought] * prices[bought]) * share
    return UnitSeries(quantities, prices, residual, not (bcn.has_residual and bcn.residual_only))
