"""Which alternatives and costs of two versions are the same ones."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from blcc_desktop.model.costs import Cost, Investment
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.record import matching

Item = TypeVar("Item", bound=Alternative | Cost)
Owners = frozenset[int]
"""The alternatives that list a cost, as positions in `Matching.alternatives`."""
_EARLIER, _LATER = 0, 1


class Pair(NamedTuple, Generic[Item]):
    """An alternative or a cost in each of two versions. `before` or `after` is None if that version lacks it."""

    before: Item | None
    after: Item | None

    @property
    def latest(self) -> Item:
        item = self.after or self.before
        assert item is not None
        return item


@dataclass(frozen=True)
class Matching:
    by_id: bool
    """Whether the versions share a history, so that an id means the same item in both."""
    alternatives: Sequence[Pair[Alternative]]
    costs: Sequence[Pair[Cost]]
    owners: Sequence[tuple[Owners, Owners]]
    """The alternatives that list each of `costs`, before and after."""


def _name(item: Alternative | Cost) -> str:
    return "" if isinstance(item, Investment) else matching(item.name)


def _uniquely_named(project: Project) -> dict[Hashable, Alternative | Cost]:
    named: list[tuple[Hashable, Alternative | Cost]] = [(_name(each), each) for each in project.alternatives]
    for owner in project.alternatives:
        named += [((_name(owner), type(cost), _name(cost)), cost) for cost in project.costs_of(owner)]
    counts = Counter(key for key, _ in named)
    return {key: item for key, item in named if counts[key] == 1}


def share_a_history(earlier: Project, later: Project) -> bool:
    """Whether ids mean the same in both: most items of one name keep their id, and none differs only in its id."""
    before, after = _uniquely_named(earlier), _uniquely_named(later)
    both = [(before[key], after[key]) for key in before.keys() & after.keys()]
    moved = [(old, new) for old, new in both if old.id != new.id]
    return 2 * len(moved) < len(both) and not any(old.replace(id=new.id) == new for old, new in moved)


def _paired(
    before: Sequence[Item], after: Sequence[Item], keys: Sequence[Callable[[Item, int], Hashable]]
) -> list[Pair[Item]]:
    """Pair two versions' items, trying each key in turn on those still unpaired. Removed items come last."""
    left: dict[int, Item] = {item.id: item for item in before}
    found: dict[int, Item] = {}
    for key in keys:
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for item in left.values():
            waiting[key(item, _EARLIER)].append(item.id)
        for item in after:
            if item.id not in found and (ids := waiting.get(key(item, _LATER))):
                found[item.id] = left.pop(ids.popleft())
    return [Pair(found.get(item.id), item) for item in after] + [Pair(item, None) for item in left.values()]


def _owners(alternatives: Sequence[Alternative | None]) -> dict[int, Owners]:
    owners: dict[int, Owners] = defaultdict(frozenset)
    for position, alternative in enumerate(alternatives):
        for id_ in alternative.costs if alternative else ():
            owners[id_] |= {position}
    return owners


def match_versions(earlier: Project, later: Project) -> Matching:
    by_id, bases = share_a_history(earlier, later), (earlier.base, later.base)
    alternative_keys: list[Callable[[Alternative, int], Hashable]] = [
        lambda alternative, _: _name(alternative),
        # A base case that was renamed is still the base case.
        lambda alternative, side: "base" if alternative is bases[side] else side,
    ]
    if by_id:
        alternative_keys.insert(0, lambda alternative, _: alternative.id)
    alternatives = _paired(earlier.alternatives, later.alternatives, alternative_keys)

    owners = (_owners([pair.before for pair in alternatives]), _owners([pair.after for pair in alternatives]))
    cost_keys: list[Callable[[Cost, int], Hashable]] = [
        # Among costs of one name, those that did not change pair off first.
        lambda cost, side: (cost.replace(id=0), owners[side][cost.id]),
        lambda cost, side: (type(cost), _name(cost), min(owners[side][cost.id])),
    ]
    if by_id:
        cost_keys.insert(0, lambda cost, _: (type(cost), cost.id))
    costs = _paired(earlier.costs, later.costs, cost_keys)

    def owners_of(cost: Cost | None, side: int) -> Owners:
        return owners[side][cost.id] if cost else frozenset()

    listed = [(owners_of(pair.before, _EARLIER), owners_of(pair.after, _LATER)) for pair in costs]
    return Matching(by_id, alternatives, costs, listed)
