"""Turning one version into another a change at a time, and valuing each change on the way."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from blcc_desktop.engine.results import evaluate
from blcc_desktop.engine.review.errors import blocking_errors
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.engine.versions.matching import Owners
from blcc_desktop.model.costs import Cost
from blcc_desktop.model.findings import StudyError
from blcc_desktop.model.project import Alternative, Project


@dataclass(frozen=True)
class Setting:
    """A version's inputs other than costs. The figure explained is alternative `plus`'s cost less `minus`'s."""

    project: Project
    plus: int | None
    minus: int | None


@dataclass(frozen=True)
class Entry:
    cost: Cost
    owners: Owners

    def sign(self, setting: Setting) -> int:
        added = 1 if setting.plus in self.owners else 0
        return added - 1 if setting.minus in self.owners else added


SettingStep = Callable[[Setting], Setting]
CostStep = Callable[[Entry], Entry]


def _present_values(project: Project, costs: Sequence[Cost]) -> Floats:
    """Each cost's present value under the project's settings, or NaN where it can't be calculated under them."""
    numbered = tuple(cost.replace(id=id_) for id_, cost in enumerate(costs, 1))
    owner = Alternative(id=0, costs=tuple(cost.id for cost in numbered))
    trial = project.replace(costs=numbered, alternatives=(owner,), base_case=None)
    with suppress(StudyError):
        if not blocking_errors(trial):
            results = evaluate(trial)
            rows = results.outcomes[0].rows
            return np.bincount(results.ledger.item[rows], results.ledger.present_value[rows], len(costs)).astype(float)
    if len(costs) == 1:
        return np.array([np.nan])
    half = len(costs) // 2
    return np.concatenate((_present_values(project, costs[:half]), _present_values(project, costs[half:])))


class _Walk:
    """A version part-way changed into another. Life-cycle cost is a sum, so one calculation values many changes."""

    def __init__(self, setting: Setting, entries: Sequence[Entry]) -> None:
        self._setting, self._entries = setting, list(entries)
        self._parts = np.zeros(len(entries))
        self._revalue(range(len(entries)))

    def _revalue(self, positions: Sequence[int]) -> Floats:
        """Recalculate the costs at `positions`, and give the change in each one's part of the figure explained.

        A cost that can't be calculated yet keeps its old value until a later change.
        """
        signs = np.array([self._entries[k].sign(self._setting) for k in positions], dtype=float)
        counted = signs.nonzero()[0]
        if len(counted):
            costs = [self._entries[positions[k]].cost for k in counted.tolist()]
            signs[counted] *= _present_values(self._setting.project, costs)
        moved: Floats = np.nan_to_num(signs - self._parts[list(positions)])
        self._parts[list(positions)] += moved
        return moved

    def change_setting(self, step: SettingStep) -> float:
        self._setting = step(self._setting)
        return float(self._revalue(range(len(self._entries))).sum())

    def change_costs(self, steps: Mapping[int, CostStep]) -> dict[int, float]:
        for position, step in steps.items():
            self._entries[position] = step(self._entries[position])
        return dict(zip(steps, self._revalue(list(steps)).tolist(), strict=True))


def value_steps(
    setting: Setting,
    entries: Sequence[Entry],
    setting_steps: Sequence[SettingStep],
    cost_steps: Sequence[Sequence[CostStep]],
    always_in_turn: Sequence[int],
) -> tuple[list[float], list[list[float]]]:
    """The dollars of each setting step and of each cost's steps: the mean of taking the steps forward and backward.

    Either order adds up to the whole, and any two steps take half each of what they do only together.
    The setting steps at `always_in_turn` keep that order both ways.
    """
    of_settings = [0.0] * len(setting_steps)
    of_costs = [[0.0] * len(steps) for steps in cost_steps]
    turns = range(len(setting_steps) + max(map(len, cost_steps), default=0))
    bare = replace(setting, project=setting.project.replace(costs=(), alternatives=(), base_case=None))
    for order in (turns, reversed(turns)):
        walk = _Walk(bare, entries)
        in_turn = iter(always_in_turn)
        for turn in (next(in_turn) if each in always_in_turn else each for each in order):
            if (k := turn - len(setting_steps)) < 0:
                of_settings[turn] += walk.change_setting(setting_steps[turn]) / 2
                continue
            due = {position: steps[k] for position, steps in enumerate(cost_steps) if k < len(steps)}
            for position, moved in walk.change_costs(due).items():
                of_costs[position][k] += moved / 2
    return of_settings, of_costs
