"""Internal rates of return: every rate from -99% to 1,000% at which a cash flow's present value is zero."""

import numpy as np

from blcc_desktop.engine.ledger import Ints
from blcc_desktop.engine.timeline import Floats

# Values of ln(1 + rate) to look between, closest together near zero, which is one of them.
_SPACING = np.sinh(np.linspace(0, 5, 400)) / np.sinh(5)
_GRID = np.concatenate((np.log(0.01) * _SPACING[:0:-1], np.log(11) * _SPACING))
_HALVINGS = 36


def _factors(forces: Floats, times: Floats) -> Floats:
    # Scaled so that the largest is 1, which keeps the sign and can't overflow.
    exponents = -np.outer(forces, times)
    return np.asarray(np.exp(exponents - exponents.max(axis=1, keepdims=True)))


def rates_of_return(flows: Floats, times: Floats) -> tuple[Ints, Floats]:
    """Every internal rate of return of each row of `flows`, as row numbers and rates that rise within a row."""
    used = np.abs(flows).max(axis=0, initial=0) > 0
    flows, times = flows[:, used], times[used]
    if len(times) < 2:
        return np.empty(0, dtype=np.intp), np.empty(0)
    is_positive = flows @ _factors(_GRID, times).T > 0
    rows, cells = np.nonzero(is_positive[:, :-1] != is_positive[:, 1:])
    low, high, starts_positive = _GRID[cells], _GRID[cells + 1], is_positive[rows, cells]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_before = ((flows[rows] * _factors(middle, times)).sum(axis=1) > 0) == starts_positive
        low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
    return rows, np.expm1((low + high) / 2)
