"""Which replacement follows which asset, and when the last of them wears out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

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


@dataclass(eq=False)
class Unit:
    """The last purchase of one asset in the study. Times are years from the base date."""

    asset: Capital | Replacement
    first_bought: float
    bought: float
    life: Span | None
    """The asset's own, or that of what it replaces if its own is blank."""
    successors: list["Unit"] = field(default_factory=list)
    is_part: bool = False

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

    @property
    def component(self) -> str:
        return self.asset.name if isinstance(self.asset, Capital) else self.asset.component


def _last_purchases(costs: Sequence[Cost], timeline: Timeline) -> list[Unit]:
    """An alternative's assets in order of their last purchase. A purchase after the study is none."""
    units = []
    for cost in costs:
        if isinstance(cost, Capital) and cost.value > 0:
            units.append(Unit(cost, timeline.service, timeline.service, cost.life))
        elif isinstance(cost, Replacement) and cost.value > 0:
            times = [timeline.after_service(due) for due in occurrences(cost, timeline)]
            if bought := [time for time in times if time < timeline.close - INSTANT]:
                units.append(Unit(cost, bought[0], bought[-1], cost.life))
    return sorted(units, key=lambda unit: (unit.bought, isinstance(unit.asset, Replacement)))


def _replaced_by(unit: Unit, earlier: Sequence[Unit], components: set[str]) -> list[Unit]:
    """The earlier units whose place a replacement takes."""
    assert isinstance(unit.asset, Replacement)
    amount, name = unit.asset.value, unit.asset.component
    if name in components:
        own = [each for each in earlier if each.component == name and not each.is_part]
        return [each for each in own if amount >= _LEAST_REPLACEMENT * each.asset.value]
    # One that names no component goes to what wears out nearest its date, for as long as its money lasts.
    waiting = [each for each in earlier if not (each.successors or each.is_part) and each.life]
    waiting.sort(
        key=lambda each: (round(abs(each.worn_out - unit.first_bought)), abs(math.log(amount / each.asset.value)))
    )
    taken: list[Unit] = []
    for each in waiting:
        if amount >= (MOST_OF_IT if taken else _LEAST_REPLACEMENT) * each.asset.value:
            taken.append(each)
            amount -= each.asset.value
    return taken


def units_of(project: Project, alternative: Alternative, timeline: Timeline) -> list[Unit]:
    """An alternative's assets, each with the replacements that follow it."""
    costs = project.costs_of(alternative)
    if not any(isinstance(cost, Capital | Replacement) and cost.life for cost in costs):
        return []
    units = _last_purchases(costs, timeline)
    components = {cost.name for cost in costs if isinstance(cost, Capital) and cost.name}
    by_component: dict[str, list[Unit]] = {}
    for position, unit in enumerate(units):
        if isinstance(unit.asset, Replacement):
            is_named = unit.component in components
            earlier = by_component.get(unit.component, []) if is_named else units[:position]
            replaced = _replaced_by(unit, earlier, components)
            unit.is_part = is_named and bool(earlier) and not replaced
            for each in replaced:
                each.successors.append(unit)
            if replaced and unit.life == NO_TIME:
                unit.life = replaced[-1].life
        by_component.setdefault(unit.component, []).append(unit)
    return [unit for unit in units if not unit.is_part]


def worn_out_early(units: Sequence[Unit], timeline: Timeline, by_years: float = A_MONTH) -> list[Unit]:
    """The units that wear out at least so long before the study ends, and are not bought again."""
    return [each for each in units if not each.successors and each.worn_out < timeline.close - by_years + INSTANT]
