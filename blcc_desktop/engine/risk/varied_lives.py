"""What follows from a varied life: its replacements move with it, and whatever fails early is bought again."""

from collections.abc import Iterator, Sequence

import numpy as np

from blcc_desktop.engine.timeline import INSTANT, Floats, Timeline
from blcc_desktop.model.choices import Residual
from blcc_desktop.model.costs import Asset, Cost, Replacement
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import NO_TIME

_SLACK = 1.0
"""How many years before or after its component wears out a replacement may be planned, and still replace it."""


def _worn_out(asset: Asset) -> float:
    """When an asset wears out, in years from the service date."""
    return (asset.in_service + (asset.life or NO_TIME)).in_years


def _neighbours(project: Project, asset: Asset) -> list[Replacement]:
    """The later replacements in an asset's alternatives that are, or may be, part of the same component."""
    family = asset.component if isinstance(asset, Replacement) else asset.name
    beside = of_kind(project.costs_beside(asset.id), Replacement)
    later = (each for each in beside if each.start.in_years > asset.in_service.in_years)
    return [each for each in later if each.component in (family, "")]


def _takes_over(replacement: Replacement, asset: Asset) -> bool:
    slack = _SLACK if replacement.component else 0.0
    return bool(asset.life) and abs(replacement.start.in_years - _worn_out(asset)) <= slack + INSTANT


def successors(project: Project, asset: Asset) -> list[Replacement]:
    """The chain of replacements that starts when the asset wears out. Earlier replacements of parts are left out."""
    chain: list[Replacement] = []
    for each in sorted(_neighbours(project, asset), key=lambda replacement: replacement.start.in_years):
        if (chain and each.component) or any(_takes_over(each, earlier) for earlier in (asset, *chain)):
            chain.append(each)
    return chain


def moved_by_life(asset: Asset, chain: Sequence[Replacement], lives: Floats) -> Iterator[tuple[int, str, Floats]]:
    """The changes that the asset's drawn `lives` make to it and its `chain`, as (cost id, field, years by draw)."""
    assert asset.life
    entered = asset.life.in_years
    change = lives - entered
    if isinstance(asset, Replacement) and asset.repeat:
        repeat = asset.repeat.in_years
        yield asset.id, "repeat", np.minimum(repeat, lives) if repeat < entered else repeat + change
    for each in chain:
        # One that falls after a whole number of lives is the same equipment again, as is one with the same life.
        generations = (each.start.in_years - asset.in_service.in_years) / entered
        is_like = abs(generations - round(generations)) < INSTANT
        yield each.id, "start", each.start.in_years + change * (generations if is_like else 1)
        yield from ((each.id, name, lives) for name in ("life", "repeat") if getattr(each, name) == asset.life)


def is_last_purchase(asset: Asset, chain: Sequence[Replacement], timeline: Timeline) -> bool:
    """Whether an asset, as entered, lasts to the study's end with nothing to replace it."""
    is_repeated = isinstance(asset, Replacement) and asset.repeat
    if not asset.life or chain or is_repeated:
        return False
    return timeline.after_service(asset.in_service + asset.life) >= timeline.close - INSTANT


def bought_again(varied: Asset, timeline: Timeline) -> list[Cost]:
    """A repeating replacement, with straight-line residual value, if the asset's life ends too soon. Else empty."""
    if not varied.life or timeline.after_service(due := varied.in_service + varied.life) >= timeline.close - INSTANT:
        return []
    again = Replacement(amount=varied.value, escalation=varied.escalation, residual=Residual.STRAIGHT_LINE)
    return [again.replace(start=due, life=varied.life, repeat=varied.life, disposal=varied.disposal)]
