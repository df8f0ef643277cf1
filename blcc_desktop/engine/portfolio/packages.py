"""Packages, which are chosen whole or not at all: each is a bundle of measures, or one measure in no bundle."""

from collections.abc import Iterable, Sequence

from msgspec import Struct, field

from blcc_desktop.engine.portfolio.screening import Screened, divide, merit
from blcc_desktop.model.record import matching
from blcc_desktop.text.wording import quoted

_JUST_LESS = 0.999


class Package(Struct):
    positions: list[int] = field(default_factory=list)
    first_cost: float = 0.0
    net_savings: float = 0.0
    investment: float = 0.0
    compared_net_savings: float = 0.0
    """The net savings by which the package is compared with the packages that it excludes."""
    gain: float = 0.0
    """What the search counts the package as worth: its net savings, unless `_mark_down_losers` lowers that."""
    must_do: bool = False
    groups: set[str] = field(default_factory=set)
    requires: set[int] = field(default_factory=set)
    """The positions of the packages that this one can't be chosen without."""
    obstacle: str = ""
    """A sentence that says why the package can never be chosen, or "" if it can."""

    @property
    def merit(self) -> tuple[float, float]:
        return merit(divide(self.net_savings + self.investment, self.investment), self.net_savings)

    def add(self, position: int, each: Screened) -> None:
        measure = each.measure
        self.positions.append(position)
        self.first_cost += each.first_cost
        self.net_savings += each.net_savings
        self.gain += each.net_savings
        self.compared_net_savings += each.compared_net_savings
        self.investment += each.investment
        self.must_do |= measure.must_do and not each.problem
        if each.problem:
            self.obstacle = f"It depends on {quoted(measure.name)}, which can't be worked out."
        if group := matching(measure.group):
            if group in self.groups:
                self.obstacle = f"Its bundle has two measures of the group {quoted(measure.group)}."
            self.groups.add(group)


def _mark_down_losers(packages: Sequence[Package]) -> None:
    """Lower a package's `gain` to just under that of a paying rival in its group that wins over a common period.

    A longer life then wins nothing within a group, while the winner competes for the budget on its own figures.
    """
    winners: dict[str, Package] = {}
    rivals = (each for each in packages if each.groups and each.net_savings > 0 and not each.obstacle)
    for package in sorted(rivals, key=lambda each: (each.compared_net_savings, each.net_savings), reverse=True):
        for better in (winners[group] for group in package.groups if group in winners):
            if package.gain >= better.gain and package.compared_net_savings < better.compared_net_savings:
                package.gain = _JUST_LESS * better.gain
        winners |= dict.fromkeys(package.groups, package)


def packages_of(screened: Sequence[Screened]) -> list[Package]:
    packages: list[Package] = []
    known: dict[str | int, int] = {}
    homes = []
    for position, each in enumerate(screened):
        homes.append(home := known.setdefault(matching(each.measure.bundle) or position, len(packages)))
        if home == len(packages):
            packages.append(Package())
        packages[home].add(position, each)
    dependents: dict[int, list[int]] = {}
    for each, home in zip(screened, homes, strict=True):
        if each.requires is not None and homes[each.requires] != home:
            packages[home].requires.add(homes[each.requires])
            dependents.setdefault(homes[each.requires], []).append(home)
    blocked = [k for k in dependents if packages[k].obstacle]
    for k in blocked:
        for dependent in dependents.get(k, ()):
            if not packages[dependent].obstacle:
                packages[dependent].obstacle = packages[k].obstacle
                blocked.append(dependent)
    _mark_down_losers(packages)
    return packages


def with_requirements(packages: Sequence[Package], start: Iterable[int], have: set[int]) -> set[int]:
    """The positions in `start` and of all packages that they require, however indirectly, less those in `have`."""
    found: set[int] = set()
    waiting = list(start)
    while waiting:
        if (k := waiting.pop()) not in have and k not in found:
            found.add(k)
            waiting += packages[k].requires
    return found
