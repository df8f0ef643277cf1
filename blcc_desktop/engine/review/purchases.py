"""Which replacement follows which asset, and when the last of them wears out."""

import math
from bisect import bisect, insort
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter

from blcc_desktop.engine.occurrences import occurrences
from blcc_desktop.engine.timeline import INSTANT, Timeline
from blcc_desktop.model.costs import Capital, Cost, Replacement
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.span import NO_TIME, Span

_LEAST_REPLACEMENT = 0.1
"""A replacement that costs under this fraction of an asset's cost replaces only a part of the asset."""
MOST_OF_IT = 0.5
"""A replacement that costs at least this fraction of an asset takes its place, so the asset's life left is ignored."""
A_MONTH = 1 / 12 - 0.003
"""A month in years, less the day by which BLCC's counting can differ."""
_MOST_TRIED = 10
"""How many assets on each side of its date are tried for a replacement that names no component, to bound the time."""
_WEAR = attrgetter("worn_out")


@dataclass(eq=False)
class Unit:
    """The last purchase of one asset in the study. Times are years from the base date."""

    asset: Capital | Replacement
    first_bought: float
    bought: float
    life: Span | None
    """The asset's own life. If that is blank, the time to its next repeat, or else the life of what it replaces."""
    successors: list["Unit"] = field(default_factory=list)

    @property
    def worn_out(self) -> float:
        return self.bought + self.life.in_years if self.life else math.inf

    def last_in_line(self) -> list["Unit"]:
        """The last units in this unit's chain of replacements: just itself, if nothing replaces it."""
        line, waiting = {self}, [self]
        while waiting:
            later = set(waiting.pop().successors) - line
            line |= later
            waiting += later
        return [unit for unit in line if not unit.successors]


def _last_purchases(costs: Sequence[Cost], timeline: Timeline) -> list[Unit]:
    """A `Unit` for each asset with a cost, in order of last purchase. Purchases after the study are ignored."""
    units = []
    for cost in costs:
        if isinstance(cost, Capital) and cost.value > 0:
            units.append(Unit(cost, timeline.service, timeline.service, cost.life))
        elif isinstance(cost, Replacement) and cost.value > 0:
            times = [timeline.after_service(due) for due in occurrences(cost, timeline)]
            if bought := [time for time in times if time < timeline.close - INSTANT]:
                life = cost.repeat if cost.life == NO_TIME else cost.life
                units.append(Unit(cost, bought[0], bought[-1], life))
    return sorted(units, key=lambda unit: (unit.bought, isinstance(unit.asset, Replacement)))


def _nearest_to_wear_out(unit: Unit, waiting: Sequence[Unit]) -> list[Unit]:
    """The units that a replacement with no component is taken to replace: the nearest to wear out that it pays for."""
    middle = bisect(waiting, unit.first_bought, key=_WEAR)
    near = waiting[max(0, middle - _MOST_TRIED) : middle + _MOST_TRIED]
    amount = unit.asset.value
    taken: list[Unit] = []
    for each in sorted(near, key=lambda u: (round(abs(u.worn_out - unit.first_bought)), abs(amount - u.asset.value))):
        if amount >= (MOST_OF_IT if taken else _LEAST_REPLACEMENT) * each.asset.value:
            taken.append(each)
            amount -= each.asset.value
    return taken


def units_of(project: Project, alternative: Alternative, timeline: Timeline) -> list[Unit]:
    """An alternative's assets, each linked to its replacements, without those of small parts. Empty if no lives."""
    costs = project.costs_of(alternative)
    if not any(getattr(cost, "life", None) or (isinstance(cost, Replacement) and cost.repeat) for cost in costs):
        return []
    components: dict[str, list[Unit]] = {}
    waiting: list[Unit] = []
    units = []
    for unit in _last_purchases(costs, timeline):
        if isinstance(unit.asset, Capital):
            components.setdefault(unit.asset.name, []).append(unit)
        elif unit.asset.component and (line := components.get(unit.asset.component)):
            replaced = [each for each in line if unit.asset.value >= _LEAST_REPLACEMENT * each.asset.value]
            if not any(isinstance(each.asset, Capital) for each in replaced):
                continue
            _follow(unit, replaced, waiting)
            line[:] = [*(each for each in line if isinstance(each.asset, Capital)), unit]
        else:
            _follow(unit, _nearest_to_wear_out(unit, waiting), waiting)
        units.append(unit)
        if unit.life:
            insort(waiting, unit, key=_WEAR)
    return units


def _follow(unit: Unit, replaced: Sequence[Unit], waiting: list[Unit]) -> None:
    for each in replaced:
        if each.life and not each.successors:
            waiting.remove(each)
        each.successors.append(unit)
    if replaced and unit.life == NO_TIME:
        unit.life = replaced[-1].life


def worn_out_early(units: Sequence[Unit], timeline: Timeline, by_years: float = A_MONTH) -> list[Unit]:
    """The units that wear out at least `by_years` before the study ends, and are not bought again."""
    return [each for each in units if not each.successors and each.worn_out < timeline.close - by_years + INSTANT]
