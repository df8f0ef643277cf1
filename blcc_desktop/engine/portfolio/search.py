"""The integer program that finds the set of packages with the most net savings."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blcc_desktop.engine.portfolio.packages import Package
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.progress import Progress

SECONDS_TO_SOLVE = 8.0
_SLICES = (1 / 8, 3 / 8, 1 / 2)
"""Each solver run's fraction of the time limit. A run can't be interrupted, so Cancel is checked between runs."""
Flags = NDArray[np.bool_]


class Search:
    """The integer program: a 0-or-1 variable for each candidate, limited by the budget, groups and requirements."""

    def __init__(self, packages: Sequence[Package], candidates: Sequence[int], chosen: set[int], budget: float) -> None:
        """Set up a search. Whatever a candidate requires must be a candidate too, or be `chosen` already."""
        from scipy.sparse import coo_array

        chosen_from = [packages[k] for k in candidates]
        self._costs, self._gains = np.array([(each.first_cost, each.gain) for each in chosen_from]).T
        room = budget - sum(packages[k].first_cost for k in chosen)
        closed = {group for k in chosen for group in packages[k].groups}
        self._room = min(room, float(self._costs.clip(0).sum()) + 1)
        column_of = {k: column for column, k in enumerate(candidates)}
        row_of: dict[str, int] = {}
        entries = [(0, column, cost) for column, cost in enumerate(self._costs)]
        for column, each in enumerate(chosen_from):
            entries += [(row_of.setdefault(group, len(row_of) + 1), column, 1.0) for group in sorted(each.groups)]
        limits = [self._room, *(0.0 if group in closed else 1.0 for group in row_of)]
        for column, each in enumerate(chosen_from):
            for needed in sorted(each.requires - chosen):
                entries += [(len(limits), column, 1.0), (len(limits), column_of[needed], -1.0)]
                limits.append(0.0)
        at_rows, at_columns, values = zip(*entries, strict=True)
        self._matrix = coo_array((values, (at_rows, at_columns)), shape=(len(limits), len(candidates))).tocsc()
        self._limits = np.array(limits)

    def run(self, taken: Flags, progress: Progress | None) -> tuple[Flags, float]:
        """Improve on `taken`. Gives the best set found, and the most dollars by which another might beat it."""
        ceiling, spent = float(self._gains.clip(0).sum()), 0.0
        for share in _SLICES if progress else (1.0,):
            if progress:
                progress(spent)
            spent += share
            found, most = self._solve(share * SECONDS_TO_SOLVE)
            if found is not None and self._gains[found].sum() > self._gains[taken].sum() + HALF_A_CENT:
                taken = found
            ceiling = min(ceiling, most)
            if ceiling <= self._gains[taken].sum() + HALF_A_CENT:
                return taken, 0.0
        return taken, float(ceiling - self._gains[taken].sum())

    def _solve(self, seconds: float) -> tuple[Flags | None, float]:
        """Flags for the best set found in time, or None, and an upper bound on the dollars that any set gains."""
        from scipy.optimize import Bounds, LinearConstraint, milp

        constraints: list[Any] = [LinearConstraint(self._matrix, ub=self._limits)]
        options = {"time_limit": seconds, "mip_rel_gap": 0, "presolve": False}
        for _ in range(20):
            found = milp(-self._gains, integrality=1, bounds=Bounds(0, 1), constraints=constraints, options=options)
            if found.x is None:
                break
            taken = found.x > 0.5
            if self._costs[taken].sum() <= self._room:
                return taken, float(self._gains[taken].sum() if found.status == 0 else -found.mip_dual_bound)
            # The solver's tolerance let this set overspend by a hair, so rule it out.
            constraints.append(LinearConstraint(np.where(taken, 1.0, -1.0), ub=taken.sum() - 1))
        return None, np.inf
