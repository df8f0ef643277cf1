"""Counting the totals of a BuildingSync package once, in place of the sums over its measures."""

import math
from collections.abc import Sequence

from blcc_desktop.model.portfolio.records import Measure
from blcc_desktop.text.wording import listed, money, quoted

_TOTALS = {"investment": "first cost", "incentive": "incentive", "om_savings": "O&M savings"}
_ROUNDING = 0.02
"""A package's savings may differ from its measures' by this fraction without a note."""


def _dollars(measure: Measure) -> float:
    return measure.total_dollars or sum(each.dollars or 0.0 for each in measure.savings)


class _Package:
    def __init__(self, measures: Sequence[Measure], totals: Measure) -> None:
        self.measures, self._totals, self._name = list(measures), totals, quoted(totals.name)
        self.notes: list[str] = []
        self.lumped: dict[str, list[str]] = {}
        """The names of the package's figures that were put whole on one measure, by that measure's quoted name."""

    def _carrier(self, positions: Sequence[int], what: str) -> int:
        """The position of the measure to hold a shared figure: the shortest-lived, so as not to overstate savings."""
        carrier = min(positions, key=lambda k: self.measures[k].life or math.inf)
        if len(positions) > 1:
            self.lumped.setdefault(quoted(self.measures[carrier].name), []).append(what)
        return carrier

    def _set(self, position: int, **changes: object) -> None:
        self.measures[position] = self.measures[position].replace(**changes)

    def count_savings(self) -> None:
        totals, lacking = self._totals, [k for k, each in enumerate(self.measures) if not each.has_dollars]
        own, whole = sum(map(_dollars, self.measures)), _dollars(totals)
        adds_dollars = whole - own > 1 if own else bool(whole)
        adds_quantities = totals.savings and not own and not any(each.savings for each in self.measures)
        if lacking and (adds_dollars or adds_quantities):
            source = totals
            if len(lacking) < len(self.measures) or not totals.savings:
                quantities = tuple(each for k in lacking for each in self.measures[k].savings)
                source = Measure(savings=quantities).with_total(whole - own)
            for k in lacking:
                self._set(k, savings=())
            self._set(self._carrier(lacking, "savings"), savings=source.savings, total_dollars=source.total_dollars)
        elif whole and not math.isclose(whole, own, rel_tol=_ROUNDING):
            self.notes.append(
                f"The package {self._name} saves {money(whole)} a year, but its measures' {money(own)} is what counts."
            )

    def count(self, field: str) -> None:
        """Make the measures' `field` (first cost, incentive or O&M savings) add up to the package's, if it has one."""
        whole, parts = getattr(self._totals, field), [getattr(each, field) for each in self.measures]
        own, lacking = sum(filter(None, parts)), [k for k, part in enumerate(parts) if part is None]
        if not whole:
            # Exports write zero for a total that was not entered, so it counts only where no measure has a figure.
            for k in lacking if whole == 0 and not own else ():
                self._set(k, **{field: 0.0})
            return
        if not own or (lacking and whole >= own):
            lacking = lacking or list(range(len(parts)))
            for k in lacking:
                self._set(k, **{field: 0.0})
            self._set(self._carrier(lacking, _TOTALS[field]), **{field: whole - own})
        elif abs(whole - own) >= 1:
            gross = sum(abs(part) for part in parts if part)
            for k, part in enumerate(parts):
                self._set(k, **{field: part and part + (whole - own) * abs(part) / gross})
            spread = ", and is shared among them in proportion" if len(parts) > 1 else ""
            self.notes.append(
                f"The package {self._name} gives its {_TOTALS[field]} as {money(whole)}. That counts in place of its "
                f"measures' {money(own)}{spread}."
            )


def with_package_totals(measures: Sequence[Measure], totals: Measure) -> tuple[list[Measure], list[str]]:
    """The measures with the package's figures, which `totals` holds, and notes on what that changed.

    Where a figure is not known by measure, the measures join the bundle that `totals` names.
    """
    package = _Package(measures, totals)
    package.count_savings()
    for field in _TOTALS:
        package.count(field)
    if not package.lumped:
        return package.measures, package.notes
    carried = "; ".join(f"its {listed(what)} on {name}" for name, what in package.lumped.items())
    note = (
        f"The package {quoted(totals.name)} does not give every figure by measure, so it is a bundle, with {carried}."
    )
    return [each.replace(bundle=totals.bundle) for each in package.measures], [*package.notes, note]
