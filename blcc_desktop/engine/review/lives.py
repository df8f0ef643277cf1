"""Equipment that wears out before the study ends, or that has life left when it does."""

from collections.abc import Iterator, Sequence
from functools import partial

from blcc_desktop.engine.review.context import Review, answerable
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.review.purchases import A_MONTH, MOST_OF_IT, Unit, worn_out_early
from blcc_desktop.model import edits
from blcc_desktop.model.costs import Replacement
from blcc_desktop.model.findings import Finding, Fix, Place, Severity
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import counted


def _time_words(years: float) -> str:
    months = round(12 * years)
    return counted(round(years), "year") if months > 23 and months % 12 in (0, 11, 1) else str(Span.of(months))


def _severity(years: float) -> Severity:
    """A warning for a year or more of life missing or unused, else a note, which pricing may raise to a warning."""
    return Severity.WARNING if years > 1 - 0.01 else Severity.NOTE


def _buy_again(asset_id: int, life: Span, lacking: Sequence[int], project: Project) -> Project:
    """The study with the asset rebought after `life` in the alternatives whose ids are `lacking`, and in no other."""
    for owner in project.owners(asset_id):
        if owner.id not in lacking:
            project = edits.unshare_cost(project, owner.id, asset_id)
    return edits.buy_again(project.with_changed(project.cost(asset_id).replace(life=life)), asset_id)


def _straight_line(asset_id: int, life: Span | None, project: Project) -> Project:
    return edits.use_straight_line(project.with_changed(project.cost(asset_id).replace(life=life)), asset_id)


def equipment_lives(review: Review) -> Iterator[Finding]:
    """A finding for each asset that wears out and is not replaced, or that has life left but no residual value."""
    project, timeline = review.project, review.timeline
    worn: dict[int, tuple[Unit, list[int]]] = {}
    lasting: dict[int, Unit] = {}
    for alternative in project.alternatives:
        units = review.units[alternative.id]
        for unit in worn_out_early(units, timeline):
            worn.setdefault(unit.asset.id, (unit, []))[1].append(alternative.id)
        for unit in units:
            is_displaced = any(each.asset.value >= MOST_OF_IT * unit.asset.value for each in unit.successors)
            is_known = unit.asset.life or (unit.life and getattr(unit.asset, "repeat", None))
            has_life_left = is_known and unit.worn_out > timeline.close + A_MONTH
            if has_life_left and not (is_displaced or unit.asset.has_residual):
                lasting.setdefault(unit.asset.id, unit)
    for unit, lacking in worn.values():
        yield _missing_replacement(review, unit, lacking)
    for unit in lasting.values():
        yield _unused_life(review, unit)


def _missing_replacement(review: Review, unit: Unit, lacking: Sequence[int]) -> Finding:
    asset, gap = unit.asset, review.timeline.close - unit.worn_out
    assert unit.life
    lasts = f"wears out after {unit.life}" if asset.life else f"wears out if it too lasts {unit.life}"
    name = where(review.project, asset)
    statement = f"{name} {lasts}, {_time_words(gap)} before the study ends, and is not replaced."
    fix = Fix("Buy it again", partial(_buy_again, asset.id, unit.life, lacking), "If it is bought again")
    finding = Finding("missing-replacement", _severity(gap), statement, Place(asset.id, "life"), fix=fix)
    return answerable(finding, asset, "No replacement is meant")


def _unused_life(review: Review, unit: Unit) -> Finding:
    asset, left = unit.asset, unit.worn_out - review.timeline.close
    name = where(review.project, asset)
    statement = f"{name} has {_time_words(left)} left when the study ends, and no residual value."
    fix = Fix("Use straight line", partial(_straight_line, asset.id, unit.life), "With a straight-line value")
    finding = Finding("unused-life", _severity(left), statement, Place(asset.id, "residual"), fix=fix)
    return answerable(finding, asset, "No residual value is meant")


def repeats_against_lives(review: Review) -> Iterator[Finding]:
    for cost in of_kind(review.project.costs, Replacement):
        if cost.life and cost.repeat and cost.life != cost.repeat:
            is_early = cost.repeat.in_years < cost.life.in_years
            effect = "each unit is discarded with life left" if is_early else "there are gaps with no working unit"
            words = f"lasts {cost.life} but is bought every {cost.repeat}, so {effect}."
            yield review.slip("life-and-repeat", cost, "repeat", words)
