"""Choosing the measures that save most within a budget, as 10 CFR 436.18(f) directs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blcc_desktop.engine.portfolio.packages import Package, packages_of, with_requirements
from blcc_desktop.engine.portfolio.screening import Screened
from blcc_desktop.engine.portfolio.search import Search
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.record import HALF_A_CENT, matching
from blcc_desktop.progress import Progress
from blcc_desktop.text.wording import money, quoted


@dataclass(frozen=True)
class Selection:
    positions: frozenset[int]
    first_cost: float
    net_savings: float
    gap: float = 0.0
    """The most dollars by which another set might do better, if the search ran out of time."""


def _selection(packages: Sequence[Package], chosen: Iterable[int], gap: float = 0.0) -> Selection:
    taken = [packages[k] for k in sorted(chosen)]
    positions = frozenset(position for each in taken for position in each.positions)
    return Selection(positions, sum(each.first_cost for each in taken), sum(each.net_savings for each in taken), gap)


def _must_do(screened: Sequence[Screened], packages: Sequence[Package], budget: float) -> set[int]:
    forced = [k for k, each in enumerate(packages) if each.must_do]
    for package in (packages[k] for k in forced):
        if package.obstacle:
            name = next(screened[k].measure.name for k in package.positions if screened[k].measure.must_do)
            raise InputError(f"{quoted(name)} must be done, but can't be. {package.obstacle}")
    chosen = with_requirements(packages, forced, set())
    for group, count in Counter(group for k in chosen for group in packages[k].groups).items():
        if count > 1:
            name = quoted(group)
            raise InputError(f"{count} must-do measures are in the group {name}, of which only one can be chosen.")
    if (cost := sum(packages[k].first_cost for k in chosen)) > budget + HALF_A_CENT:
        raise InputError(f"The must-do measures cost {money(cost)}, more than the budget of {money(budget)}.")
    return chosen


def _by_sir(packages: Sequence[Package], required: set[int], budget: float) -> set[int]:
    """The positions of `required` and, going down by SIR, of each package that pays and fits with all it requires."""
    chosen, spent = set(required), sum(packages[k].first_cost for k in required)
    closed = {group for k in chosen for group in packages[k].groups}
    paying = [k for k, each in enumerate(packages) if each.net_savings > 0 and not each.obstacle]
    paying.sort(key=lambda k: packages[k].merit, reverse=True)
    # A package with requirements gets a second turn, since they may have been chosen after its first.
    for k in [*paying, *(k for k in paying if packages[k].requires)]:
        added = with_requirements(packages, [k], chosen)
        cost, gain = 0.0, 0.0
        groups: list[str] = []
        for j in added:
            cost, gain = cost + packages[j].first_cost, gain + packages[j].net_savings
            groups += packages[j].groups
        if gain > 0 and spent + cost <= budget + HALF_A_CENT and len(set(groups) - closed) == len(groups):
            chosen |= added
            closed.update(groups)
            spent += cost
    return chosen


def _best(
    packages: Sequence[Package], required: set[int], ranked: set[int], budget: float, progress: Progress | None
) -> Selection:
    """The packages that save most within the budget. The search starts from `ranked`, the choice of `_by_sir`."""
    gainful = [k for k, p in enumerate(packages) if not p.obstacle and (p.net_savings > 0 or p.first_cost < 0)]
    candidates = sorted(with_requirements(packages, gainful, required))
    if ranked.issuperset(candidates) and all(packages[k].net_savings > 0 for k in candidates):
        return _selection(packages, ranked)
    search = Search(packages, candidates, required, budget + HALF_A_CENT)
    taken, gap = search.run(np.array([k in ranked for k in candidates]), progress)
    return _selection(packages, [*required, *(candidates[k] for k in taken.nonzero()[0])], gap)


def _carried(screened: Sequence[Screened], packages: Sequence[Package], best: Selection) -> frozenset[int]:
    """Positions of money-losing measures whose loss their facility's chosen measures can cover, tried in SIR order."""
    surplus: dict[str, float] = defaultdict(float)
    for each in (screened[k] for k in best.positions):
        surplus[matching(each.measure.facility)] += each.net_savings
    closed = {matching(screened[k].measure.group) for k in best.positions} - {""}
    found = set()
    failing = [each for each in packages if each.net_savings < 0 and len(each.positions) == 1 and not each.obstacle]
    for package in sorted(failing, key=lambda each: each.merit, reverse=True):
        each = screened[position := package.positions[0]]
        facility = matching(each.measure.facility)
        is_free = position not in best.positions and not package.groups & closed
        is_ready = each.requires is None or each.requires in best.positions
        if is_free and is_ready and each.savings > 0 and surplus[facility] + each.net_savings >= 0:
            found.add(position)
            closed |= package.groups
            surplus[facility] += each.net_savings
    return frozenset(found)


@dataclass(frozen=True)
class Plan:
    """A screened portfolio, and what to do with its budget."""

    screened: Sequence[Screened]
    best: Selection
    ranked: Selection
    can_be_carried: frozenset[int]
    """Positions of measures that lose money alone, but whose loss the chosen measures at their facility can cover."""
    obstacles: dict[int, str]
    """A map from the position of each measure that has figures, but can never be chosen, to the reason."""

    @cached_property
    def chosen_groups(self) -> set[str]:
        return {matching(self.screened[k].measure.group) for k in self.best.positions} - {""}

    def one_of_each_group(self, positions: Iterable[int] | None = None) -> list[int]:
        """Positions of the measures with figures, keeping one of each group: the chosen one, or else the best."""
        best: dict[str | int, int] = {}
        for k in sorted(
            range(len(self.screened)) if positions is None else positions,
            key=lambda k: (k in self.best.positions, self.screened[k].compared_net_savings),
            reverse=True,
        ):
            if not self.screened[k].problem:
                best.setdefault(matching(self.screened[k].measure.group) or k, k)
        return sorted(best.values())

    @classmethod
    def of(cls, screened: Sequence[Screened], budget: float | None, progress: Progress | None = None) -> "Plan":
        """Choose among the screened measures. `progress` is given the fraction of the search's time limit used."""
        packages, limit = packages_of(screened), np.inf if budget is None else budget
        required = _must_do(screened, packages, limit)
        ranked = _by_sir(packages, required, limit)
        best = _best(packages, required, ranked, limit, progress)
        obstacles = {k: p.obstacle for p in packages if p.obstacle for k in p.positions if not screened[k].problem}
        return cls(screened, best, _selection(packages, ranked), _carried(screened, packages, best), obstacles)
