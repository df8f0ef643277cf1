"""The replacements and the residual value that follow from equipment's life.

A capital component is bought again by its repurchase: a `Replacement` that names it, and whose start, repeat and life
are all the component's life. A replacement is bought again by its own repeat. The engine and the exports see only
these ordinary costs.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from blcc_desktop.model.choices import Residual
from blcc_desktop.model.costs import NO_REPLACEMENT, NO_RESIDUAL, Capital, Cost, Replacement
from blcc_desktop.model.edits.lookup import next_id, with_costs
from blcc_desktop.model.kinds import Equipment
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.model.tied_terms import with_declines, with_tied_terms

RESIDUAL_FIELDS = ("residual", "residual_share", "residual_amount")


def repurchases(costs: Sequence[Cost]) -> dict[int, Replacement]:
    """The repurchases among one alternative's costs, by the id of the component that each buys again."""
    waiting: dict[tuple[str, Span | None], list[Replacement]] = defaultdict(list)
    for cost in costs:
        # A replacement that follows its own life was entered for itself, whatever its dates.
        if (
            isinstance(cost, Replacement)
            and not cost.follows_life
            and cost.start == cost.repeat == cost.life != NO_TIME
        ):
            waiting[cost.component, cost.life].append(cost)
    places: dict[tuple[str, Span | None], list[int]] = defaultdict(list)
    for place, cost in enumerate(costs if waiting else ()):
        if isinstance(cost, Capital):
            places[cost.name, cost.life].append(place)
    paired: dict[int, Replacement] = {}
    for key, found in waiting.items():
        # Where components of one name and life outnumber the repurchases, those listed just above one have them.
        bought = sorted(places[key], key=lambda place: not any(each in found for each in costs[place + 1 : place + 2]))
        paired |= zip((costs[place].id for place in sorted(bought[: len(found)])), found, strict=False)
    return paired


def repurchases_of(project: Project, cost: Cost) -> list[Replacement]:
    """A capital component's repurchases, without repeats: at most one from each alternative that has the component."""
    if not (isinstance(cost, Capital) and cost.life):
        return []
    found = (repurchases(project.costs_of(owner)).get(cost.id) for owner in project.owners(cost.id))
    return list({each.id: each for each in found if each}.values())


def wears_out(project: Project, asset: Equipment) -> bool:
    """Whether the asset, as first bought, wears out before the study ends. False if its life is under a month."""
    if not asset.life or not asset.life.total_months:
        return False
    return (project.construction + asset.in_service + asset.life).in_years < project.study.in_years


def repurchase_name(project: Project, asset: Equipment) -> str:
    return f"{project.name_of(asset)} replacement"


def _equipment(project: Project, asset_id: int) -> Equipment:
    asset = project.cost(asset_id)
    assert isinstance(asset, Equipment)
    return asset


def _with_repurchase(project: Project, asset: Equipment, **residual: Any) -> Project:
    """The study with a `Replacement` that rebuys the asset as it wears out, in each of its alternatives without one."""
    assert asset.life
    again = Replacement(
        id=next_id(project),
        name=repurchase_name(project, asset),
        component=asset.component if isinstance(asset, Replacement) else asset.name,
        amount=asset.value,
        source=asset.source,
        tags=asset.tags,
        start=asset.in_service + asset.life,
        repeat=asset.life,
        life=asset.life,
        life_source=asset.life_source,
        disposal=asset.disposal,
        depreciation=asset.depreciation,
        **residual,
    )
    if isinstance(asset, Replacement):
        again = again.replace(escalation=asset.escalation)
    elif kept := asset.set_aside:
        dated = {name: getattr(again, name) for name in ("id", "name", "component", "start", "repeat", "life")}
        again = kept.replace(amount=kept.amount or again.amount, life_source=asset.life_source, **dated)
        project = project.with_changed(asset.replace(set_aside=None))
    for owner in project.owners(asset.id):
        if isinstance(asset, Replacement) or asset.id not in repurchases(project.costs_of(owner)):
            after = owner.costs.index(asset.id) + 1
            project = with_costs(project, owner.id, (*owner.costs[:after], again.id, *owner.costs[after:]), [again])
    return project


def _without_repurchase(project: Project, capital: Capital) -> Project:
    for owner in project.owners(capital.id):
        if again := repurchases(project.costs_of(owner)).get(capital.id):
            project = with_costs(project, owner.id, (id_ for id_ in owner.costs if id_ != again.id))
    return project


def put_aside(project: Project, capital: Capital) -> Project:
    """The study without the component's repurchase. If the user had edited that, it is kept in `set_aside`."""
    again = next(iter(repurchases_of(project, capital)), None)
    if again is None:
        return project
    has_own_cost = again.amount != capital.value
    has_own_residual = again.has_residual if NO_RESIDUAL in capital.meant else again.residual != Residual.STRAIGHT_LINE
    has_own_terms = (again.disposal, again.depreciation) != (capital.disposal, capital.depreciation)
    project = _without_repurchase(project, capital)
    if not (has_own_cost or has_own_residual or has_own_terms or again.comment or not again.is_default("escalation")):
        return project
    # An amount of zero means that the repurchase takes the component's cost at the time when it is restored.
    return project.with_changed(capital.replace(set_aside=again.replace(id=0, amount=again.amount * has_own_cost)))


def follow_life(project: Project, asset_id: int) -> Project:
    """The study with the asset's replacements and residual value made to match its life, if it `follows_life`."""
    asset = project.cost(asset_id)
    if not (isinstance(asset, Equipment) and asset.follows_life and asset.life):
        return project
    if not asset.has_residual and NO_RESIDUAL not in asset.meant:
        project = project.with_changed(asset := asset.replace(residual=Residual.STRAIGHT_LINE))
    is_replaced = NO_REPLACEMENT not in asset.meant
    if isinstance(asset, Replacement):
        is_due = is_replaced and not asset.repeat and asset.life and asset.life.total_months
        return project.with_changed(asset.replace(repeat=asset.life)) if is_due else project
    if not (is_replaced and wears_out(project, asset)):
        return put_aside(project, asset)
    if NO_RESIDUAL in asset.meant:
        return _with_repurchase(project, asset, meant=(NO_RESIDUAL,))
    return _with_repurchase(project, asset, residual=Residual.STRAIGHT_LINE)


def follow_period(project: Project) -> Project:
    """The study with its repurchases, tied dates and rates, and declining usage redone for its present period."""
    for cost in project.costs:
        if isinstance(cost, Capital) and cost.follows_life and cost.life:
            project = follow_life(project, cost.id)
    return with_declines(with_tied_terms(project))


def bought_again_by(project: Project, cost: Cost, alternative_id: int) -> Capital | None:
    """The capital component that `cost` buys again in this alternative, or None if `cost` is no repurchase."""
    if not (isinstance(cost, Replacement) and cost.repeat):
        return None
    costs = project.costs_of(project.alternative(alternative_id))
    ids = [id_ for id_, again in repurchases(costs).items() if again.id == cost.id]
    return next((each for each in costs if isinstance(each, Capital) and each.id in ids), None)


def set_residual(project: Project, asset_id: int, residual: Residual, value: float = 0.0) -> Project:
    """Set an asset's residual method, and its share or dollars to `value`. Zero records that none is intended."""
    asset = _equipment(project, asset_id)
    is_none = residual is not Residual.STRAIGHT_LINE and not value
    changed = asset.replace(
        residual=Residual.SHARE if is_none else residual,
        residual_share=value if residual is Residual.SHARE else 0.0,
        residual_amount=value if residual is Residual.DOLLARS else 0.0,
        meant=asset.meaning(NO_RESIDUAL, is_none),
        workings=asset.workings_without(*RESIDUAL_FIELDS),
    )
    return project.with_changed(changed)


def use_straight_line(project: Project, asset_id: int) -> Project:
    """Credit the share of the asset's life that is left when the study ends."""
    return set_residual(project, asset_id, Residual.STRAIGHT_LINE)


def buy_again(project: Project, asset_id: int) -> Project:
    """Buy the asset again at the same real price at each life's end, with a straight-line value for the last."""
    asset = _equipment(project, asset_id)
    asset = asset.replace(meant=asset.meaning(NO_REPLACEMENT, False))
    if isinstance(asset, Capital):
        return follow_life(project.with_changed(asset.replace(follows_life=True)), asset_id)
    if not asset.life:
        return project
    if asset.has_residual and asset.residual is not Residual.STRAIGHT_LINE and not asset.repeat:
        # Its own salvage value stays, so the later ones are a cost of their own.
        return _with_repurchase(project.with_changed(asset), asset, residual=Residual.STRAIGHT_LINE)
    project = project.with_changed(asset.replace(repeat=asset.life, follows_life=True))
    return project if NO_RESIDUAL in asset.meant else use_straight_line(project, asset_id)


def never_replace(project: Project, asset_id: int) -> Project:
    """Remove the asset's repurchase or repeat, and record that the user means it not to be replaced."""
    asset = _equipment(project, asset_id)
    asset = asset.replace(meant=asset.meaning(NO_REPLACEMENT))
    if isinstance(asset, Replacement):
        return project.with_changed(asset.replace(repeat=NO_TIME))
    return _without_repurchase(project, asset).with_changed(asset.replace(set_aside=None))
