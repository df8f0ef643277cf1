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
"""A replacement that costs under this share of an asset is only a part of it."""
MOST_OF_IT = 0.5
"""A replacement that costs this share of an asset takes its place, so the asset's own life no longer counts."""
A_MONTH = 1 / 12 - 0.003
"""A month in years, less the day by which BLCC's counting can differ."""
_MOST_TRIED = 10
"""A replacement of no component is tried against so many units each side of its date, to keep a large study quick."""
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
        """The units that end this one's line of replacements, which is itself if it has none."""
        line, waiting = {self}, [self]
        while waiting:
            later = set(waiting.pop().successors) - line
            line |= later
            waiting += later
        return [unit for unit in line if not unit.successors]


def _last_purchases(costs: Sequence[Cost], timeline: Timeline) -> list[Unit]:
    """An alternative's assets in order of their last purchase. A purchase after the study is none."""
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
    """What a replacement of no component replaces: whatever wears out nearest its date, while its money lasts."""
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
    """An alternative's assets, each with the replacements that follow it. Mere parts are left out."""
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
    """The units that wear out at least so long before the study ends, and are not bought again."""
    return [each for each in units if not each.successors and each.worn_out < timeline.close - by_years + INSTANT]
