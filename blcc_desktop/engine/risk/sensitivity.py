"""One input at a time: swings, break-even values, and named scenarios."""

from dataclasses import dataclass

import numpy as np

from blcc_desktop.engine.risk.draws import Totals, WhatIf
from blcc_desktop.engine.risk.levers import (
    CONSTRUCTION,
    STUDY,
    Nature,
    loan_limits,
    moved_with_fuel,
    moved_with_price,
    nature_of,
)
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.options.risk import ESCALATION, SCALE, Lever, Scenario
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.progress import Progress

_SIGNIFICANT = 0.01
"""The fraction of the largest swing below which an input is not reported."""


@dataclass(frozen=True)
class Swing:
    lever: Lever
    values: tuple[float, float]
    figures: tuple[float, float]
    """The `advantage` at the low and at the high value: net savings, or net cost if there is no rival."""
    winners: tuple[int, int]
    """The winner at the low and at the high value, as positions in `Results.rivals`."""

    @property
    def size(self) -> float:
        return abs(self.figures[1] - self.figures[0])


def advantage(totals: Totals, alternative: int, against: int | None) -> Floats:
    """By draw, the net savings of `alternative` over `against`, with benefits. If `against` is None, its net cost."""
    costs = totals.net_cost
    return np.asarray(costs[alternative] if against is None else costs[against] - costs[alternative])


def swings(what_if: WhatIf, alternative: int, against: int | None, progress: Progress) -> list[Swing]:
    """The inputs that move the result or change the winner, the largest first."""
    project, risk = what_if.results.project, what_if.results.project.risk
    winner = int(what_if.results.contested(what_if.totals({}, 1).net_cost).argmin())
    found, skipped = [], {STUDY, *moved_with_fuel(project), *moved_with_price(project)}
    skipped -= {lever for lever in what_if.followers if lever.field == "demand_rate"}
    skipped.update(*what_if.followers.values())
    for done, (lever, value) in enumerate(what_if.levers.items()):
        progress(done / len(what_if.levers))
        if lever.field == SCALE or lever in skipped or not (value or lever.field == ESCALATION):
            continue
        step = risk.escalation_swing if lever.field == ESCALATION else abs(value) * risk.swing
        values = np.array([value - step, value + step])
        if nature_of(lever) is Nature.YEARS:
            values = np.rint(values * 12) / 12
        if limits := loan_limits(project, lever):
            values = np.clip(values, *limits)
        totals = what_if.totals({lever: values}, 2)
        low, high = advantage(totals, alternative, against).tolist()
        first, second = what_if.results.contested(totals.net_cost).argmin(axis=0).tolist()
        found.append(Swing(lever, (float(values[0]), float(values[1])), (low, high), (first, second)))
    least = max(HALF_A_CENT, _SIGNIFICANT * max((swing.size for swing in found), default=0))
    kept = (swing for swing in found if swing.size >= least or set(swing.winners) != {winner})
    return sorted(kept, key=lambda swing: -swing.size)


def search_range(what_if: WhatIf, lever: Lever) -> Floats:
    """The values, rising, among which a break-even is looked for."""
    value, project = what_if.levers[lever], what_if.results.project
    nature = nature_of(lever)
    if limits := loan_limits(project, lever):
        return np.linspace(*limits, 401)
    if nature is Nature.RATE:
        return np.linspace(-0.5, 1.0, 601)
    if nature is Nature.YEARS:
        first = 1 if lever.field in ("life", "term") else 0
        if lever == STUDY:
            first = project.construction.total_months + 1
        study = project.study.in_years
        years = study if lever == CONSTRUCTION else min(MAX_STUDY_YEARS, 2 * max(value, study))
        return np.arange(first, round(12 * years)) / 12
    # Amounts act linearly, so the ends are enough. They keep their sign: a negative price means nothing.
    return np.array(sorted((0.0, (value or 1.0) * (10 if nature is Nature.SHARE else 1e9))))


def break_even(what_if: WhatIf, lever: Lever, alternative: int, against: int) -> float | None:
    """The lever's value, nearest the entered one, at which two alternatives cost the same, or None.

    Spans move by whole months, so for them it is the first month at which the winner changes.
    """
    value = what_if.levers[lever]

    def gaps(values: Floats) -> Floats:
        return advantage(what_if.totals({lever: values}, len(values)), alternative, against)

    grid = search_range(what_if, lever)
    grid = np.unique(np.append(grid, round(value * 12) / 12 if nature_of(lever) is Nature.YEARS else value))
    found = gaps(grid)
    crossings = np.flatnonzero((found[:-1] > 0) != (found[1:] > 0))
    if not len(crossings) or np.ptp(found) < HALF_A_CENT:
        return None
    nearest = crossings[np.minimum(abs(grid[crossings] - value), abs(grid[crossings + 1] - value)).argmin()]
    low, high = float(grid[nearest]), float(grid[nearest + 1])
    if nature_of(lever) is Nature.YEARS:
        return high if value < (low + high) / 2 else low
    from scipy.optimize import brentq

    return float(brentq(lambda x: gaps(np.array([x]))[0], low, high, xtol=1e-15, rtol=1e-15, maxiter=300, disp=False))


def scenario_totals(what_if: WhatIf, scenario: Scenario) -> Totals:
    settings = (each for each in scenario.settings if each.lever in what_if.levers)
    return what_if.totals({each.lever: np.array([each.value]) for each in settings}, 1)
