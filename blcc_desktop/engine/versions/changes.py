"""The list of changes between two versions, each with its share of the change in net savings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial

from blcc_desktop.engine.results import Results
from blcc_desktop.engine.versions.differences import Names, differences, taking
from blcc_desktop.engine.versions.matching import Matching, Owners, Pair, match_versions
from blcc_desktop.engine.versions.walk import CostStep, Entry, Setting, SettingStep, value_steps
from blcc_desktop.model import site
from blcc_desktop.model.costs import Cost, Energy
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Record, Worked

_OUTSIDE_THE_COST = ("name", "comment", "analyst", "report", "risk", "carbon", "tax", "outages", "bills", "meant")
"""The names of the project's fields that can't affect a life-cycle cost, so a change to one is not valued."""


class What(Enum):
    FIELDS = auto()
    PRESENCE = auto()
    """An alternative or a cost was added or removed, or a cost is in other alternatives than it was."""
    BASE_CASE = auto()
    FOLLOWED = auto()
    """The alternative whose net savings are reported is not the same in both versions."""


@dataclass(eq=False)
class Change:
    what: What
    before: Record | None
    after: Record | None
    names: Names = ()
    owners: tuple[Owners, Owners] = (frozenset(), frozenset())
    """The alternatives that list a changed cost, before and after."""
    effect: float = 0.0
    """The change's share of the difference in net savings, or in a lone alternative's cost, in dollars to the cent."""


@dataclass(frozen=True)
class Changes:
    earlier: Results
    later: Results
    matching: Matching
    followed: tuple[int, int]
    """The id of the alternative whose figure is explained, in each version."""
    before: float
    after: float
    items: Sequence[Change]
    """The changes, whose effects add up to `difference`."""

    @property
    def explains_cost(self) -> bool:
        """Whether the figure explained is a life-cycle cost, since a lone alternative has no net savings."""
        return not self.later.comparisons

    @property
    def difference(self) -> float:
        return round(self.after - self.before, 2)


def _followed(results: Results, wanted: int | None) -> int:
    """The id of the alternative to explain: the one wanted, else the one that saves most, else the base case."""
    ranked = max(
        results.comparisons,
        key=lambda each: (each.alternative.id == wanted, results.can_judge(each), each.net_savings),
        default=None,
    )
    return ranked.alternative.id if ranked else results.project.base.id


def _set(source: Project, part: str, names: Names, setting: Setting) -> Setting:
    project = setting.project
    if not part:
        return replace(setting, project=taking(project, source, names))
    changed = taking(getattr(project, part), getattr(source, part), names)
    return replace(setting, project=project.replace(**{part: changed}))


def _project_changes(earlier: Project, later: Project) -> Iterator[tuple[Change, SettingStep | None]]:
    for names in differences(earlier, later):
        old, new = getattr(earlier, names[0]), getattr(later, names[0])
        if isinstance(old, Worked | StudyData) and isinstance(new, Worked | StudyData):
            found = [(Change(What.FIELDS, old, new, inner), names[0]) for inner in differences(old, new)]
        else:
            found = [(Change(What.FIELDS, earlier, later, names), "")]
        for change, part in found:
            yield change, None if names[0] in _OUTSIDE_THE_COST else partial(_set, later, part, change.names)


def _site_changes(earlier: Project, later: Project) -> dict[tuple[site.Supply, str], Change]:
    """The changes in the site's prices, by supply and field."""
    changes: dict[tuple[site.Supply, str], Change] = {}
    for supply in dict.fromkeys(map(site.supply_of, (*later.site_prices, *earlier.site_prices))):
        old, new = (site.price_or_blank(p.site_prices, supply) for p in (earlier, later))
        for names in differences(old, new):
            changes |= dict.fromkeys([(supply, name) for name in names], Change(What.FIELDS, old, new, names))
    return changes


def _cause(change: Change, at_site: dict[tuple[site.Supply, str], Change]) -> Change:
    """The site-price change that caused a cost's `change`, or `change` itself if there is none."""
    old, new = change.before, change.after
    if not (isinstance(old, UtilityCost) and isinstance(new, UtilityCost) and len(change.names) == 1):
        return change
    name = change.names[0]
    found = at_site.get((site.supply_of(new), name))
    is_periods_price = name == "price" and any(isinstance(cost, Energy) and cost.period for cost in (old, new))
    if not (found and old.follows_site and new.follows_site) or name == "unit" or is_periods_price:
        return change
    is_own_term = any(getattr(a, name) != getattr(b, name) for a, b in ((old, found.before), (new, found.after)))
    return change if name in site.TERMS and is_own_term else found


def _edit(source: Cost, names: Names, entry: Entry) -> Entry:
    return replace(entry, cost=taking(entry.cost, source, names))


def _cost_changes(
    pair: Pair[Cost], owners: tuple[Owners, Owners], kept: Owners
) -> tuple[Entry, list[tuple[Change, CostStep]]]:
    """A cost's starting `Entry`, and each change with its step. Only the `kept` alternatives can gain or lose it."""
    start, end = owners[0] | (owners[1] - kept), owners[1] | (owners[0] - kept)
    steps: list[tuple[Change, CostStep]] = []
    if start != end:
        steps.append((Change(What.PRESENCE, *pair, owners=owners), lambda entry: replace(entry, owners=end)))
    if pair.before and pair.after:
        for names in differences(pair.before, pair.after):
            steps.append((Change(What.FIELDS, *pair, names, owners), partial(_edit, pair.after, names)))
    return Entry(pair.before or pair.latest, start), steps


def _round_to_cents(changes: Sequence[Change], whole: float) -> None:
    """Round the effects so that they add up to `whole`. Odd cents go to the changes that rounding took most from."""
    exact = [100 * change.effect for change in changes]
    cents = [round(each) for each in exact]
    odd = round(100 * whole) - sum(cents)
    step = 1 if odd > 0 else -1
    for k in sorted(range(len(cents)), key=lambda k: (not exact[k], step * (cents[k] - exact[k])))[: abs(odd)]:
        cents[k] += step
    for change, amount in zip(changes, cents, strict=True):
        change.effect = amount / 100


def _alternative_changes(matching: Matching) -> Iterator[Change]:
    for pair in matching.alternatives:
        if pair.before and pair.after:
            yield from (Change(What.FIELDS, *pair, names) for names in differences(pair.before, pair.after))
        else:
            yield Change(What.PRESENCE, *pair)


def check_comparable(earlier: Project, later: Project) -> None:
    if earlier.rules.entered_as_savings != later.rules.entered_as_savings:
        raise InputError("Only one of the two is an ECIP study, whose amounts are savings, so they can't be compared.")


def _comparison_changes(
    old: Project, new: Project, matching: Matching, followed: tuple[int, int], is_cost: bool
) -> tuple[Setting, list[tuple[Change, SettingStep | None]]]:
    """The earlier version's `Setting`, and the steps for any change of base case or of the alternative explained."""
    was = {pair.before.id: k for k, pair in enumerate(matching.alternatives) if pair.before}
    now = {pair.after.id: k for k, pair in enumerate(matching.alternatives) if pair.after}
    first, last = was[followed[0]], now[followed[1]]
    steps: list[tuple[Change, SettingStep | None]] = []
    if is_cost:
        start, switch = Setting(old, first, None), partial(replace, plus=last)
    else:
        # An ECIP study's base case is doing nothing, which is none of its alternatives.
        base = None if old.rules.entered_as_savings else was[old.base.id]
        start, switch = Setting(old, base, first), partial(replace, minus=last)
        if base not in (None, now[new.base.id]):
            steps.append((Change(What.BASE_CASE, old.base, new.base), partial(replace, plus=now[new.base.id])))
    if first != last:
        steps.append((Change(What.FOLLOWED, old.alternative(followed[0]), new.alternative(followed[1])), switch))
    return start, steps


def _date_and_prices(changes: Sequence[Change]) -> list[int]:
    """The positions of the base date's and the price edition's changes: the date's first if it moves later."""
    dates = [k for k, each in enumerate(changes) if "base_date" in each.names]
    prices = [k for k, each in enumerate(changes) if isinstance(each.after, StudyData) and "prices" in each.names]
    if not (dates and prices):
        return []
    old, new = changes[dates[0]].before, changes[dates[0]].after
    assert isinstance(old, Project) and isinstance(new, Project)
    return dates + prices if new.base_date > old.base_date else prices + dates


def _valued(
    start: Setting,
    steps: Sequence[tuple[Change, SettingStep | None]],
    matching: Matching,
    at_site: dict[tuple[site.Supply, str], Change],
) -> list[Change]:
    """Every change between the versions, each with its effect."""
    kept = frozenset(k for k, pair in enumerate(matching.alternatives) if pair.before and pair.after)
    costs = [_cost_changes(pair, owners, kept) for pair, owners in zip(matching.costs, matching.owners, strict=True)]
    felt = [(change, step) for change, step in steps if step]
    of_settings, of_costs = value_steps(
        start,
        [entry for entry, _ in costs],
        [step for _, step in felt],
        [[step for _, step in own] for _, own in costs],
        _date_and_prices([change for change, _ in felt]),
    )
    for (change, _), effect in zip(felt, of_settings, strict=True):
        change.effect = effect
    items = [*(change for change, _ in steps), *dict.fromkeys(at_site.values()), *_alternative_changes(matching)]
    for (_, own), effects in zip(costs, of_costs, strict=True):
        for (change, _), effect in zip(own, effects, strict=True):
            cause = _cause(change, at_site)
            cause.effect += effect
            if cause is change:
                items.append(change)
    return items


def changes_between(earlier: Results, later: Results, alternative: int | None = None) -> Changes:
    """Compare two versions. `alternative` is the later version's id to explain, by default the one that saves most."""
    old, new, is_cost = earlier.project, later.project, not later.comparisons
    check_comparable(old, new)
    matching = match_versions(old, new)
    last = _followed(later, alternative)
    same = next((p.before.id for p in matching.alternatives if p.before and p.after and p.after.id == last), None)
    first = same if is_cost and same is not None else _followed(earlier, same)

    def figure(results: Results, id_: int) -> float:
        cost = results.outcome(id_).lcc
        return round(cost if is_cost else results.base.lcc - cost, 2)

    start, steps = _comparison_changes(old, new, matching, (first, last), is_cost)
    items = _valued(start, [*_project_changes(old, new), *steps], matching, _site_changes(old, new))
    before, after = figure(earlier, first), figure(later, last)
    _round_to_cents(items, after - before)
    return Changes(earlier, later, matching, (first, last), before, after, items)
