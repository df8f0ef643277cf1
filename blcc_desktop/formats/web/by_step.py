"""The web app's rates and multipliers, laid on the steps of a study."""

from itertools import groupby

import numpy as np

from blcc_desktop.engine.timeline import Floats
from blcc_desktop.formats.web.codes import Kind
from blcc_desktop.formats.web.rows import ByStep, Frame, WebCost
from blcc_desktop.model.schedules import FULL_USAGE, Escalation, RateStep, Usage, UsageStep
from blcc_desktop.model.span import Span

LARGEST_GROWTH = 0.25
"""A rate of change of units below this was meant as yearly growth. From here up it is a multiplier."""


def _fitted(values: ByStep, count: int) -> list[float]:
    """The values as a list of `count`. A short list's last value runs on."""
    given = values if isinstance(values, list) else [values or 0.0]
    return [*given, *[given[-1]] * count][:count]


def compounded(rates: ByStep, frame: Frame) -> Floats:
    """The index at each step, with step 0 as 1."""
    return np.cumprod([1.0, *(1 + rate for rate in _fitted(rates, frame.years))], dtype=np.float64)


def typed_multipliers(cost: WebCost, frame: Frame) -> Floats:
    """The multiplier at each step. The web app's conversion of BLCC 5.3 files leaves step 0 out."""
    given = cost.multipliers or 1.0
    if isinstance(given, list) and len(given) == frame.years:
        given = [given[0], *given]
    return np.array(_fitted(given, frame.years + 1))


def means_growth(cost: WebCost) -> bool:
    if cost.kind not in (Kind.OTHER, Kind.QUANTITY) or not cost.multipliers:
        return False
    return bool(np.max(np.abs(cost.multipliers)) < LARGEST_GROWTH)


def meant_multipliers(cost: WebCost, frame: Frame) -> Floats:
    typed = typed_multipliers(cost, frame)
    return compounded(typed[1:].tolist() or None, frame) if means_growth(cost) else typed


def _runs(values: list[float]) -> list[tuple[Span | None, float]]:
    runs = [(len(list(run)), value) for value, run in groupby(values)]
    return [*((Span(years), value) for years, value in runs[:-1]), (None, runs[-1][1])]


def as_escalation(rates: ByStep) -> Escalation:
    given = rates if isinstance(rates, list) else [rates or 0.0]
    return Escalation(tuple(RateStep(*run) for run in _runs(given)))


def as_usage(multipliers: Floats, frame: Frame) -> Usage:
    in_service = multipliers[frame.construction + 1 :].tolist()
    return tuple(UsageStep(*run) for run in _runs(in_service)) if in_service else FULL_USAGE
