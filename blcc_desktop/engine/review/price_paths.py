"""Energy whose price changes differently from the same energy's in another alternative, or from the site's."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from blcc_desktop.data.places import US_AVERAGE, find_state
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.errors import where
from blcc_desktop.model.costs import Cost, Energy
from blcc_desktop.model.findings import Finding, Place, Severity, warning
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import percent, quoted

_LEAST_GAP = 0.005
"""Less is the rounding of copied rates."""


def _by_tariff(costs: Iterable[Cost]) -> dict[object, dict[object, Energy]]:
    """A cost for each price change of each tariff. Another price or place may be another supplier's, so it is apart."""
    tariffs: dict[object, dict[object, Energy]] = {}
    for cost in costs:
        if not isinstance(cost, Energy) or any(given.dollars for given in cost.by_year):
            continue
        if (cost.price and cost.quantity) or cost.demand_cost:
            paths = tariffs.setdefault((cost.fuel, cost.state, cost.unit, cost.price), {})
            paths.setdefault(cost.escalation or cost.sector, cost)
    return tariffs


def _widest_gap(results: Results, one: Energy, other: Energy) -> float:
    """Between their prices in any year, as a share of the higher. Negative where the first is the lower."""
    times = results.timeline.edges
    first, second = (results.streams.curves.energy_growth(each).log_index(times) for each in (one, other))
    widest = float((first - second)[np.abs(first - second).argmax()])
    return math.copysign(math.expm1(-abs(widest)), widest)


def other_state_notes(project: Project) -> Iterator[Finding]:
    """A report names the study's state, so it must say where DOE's prices are those of another part of the country."""
    site = find_state(project.location)
    if site is None or site.name == US_AVERAGE:
        return
    for cost in project.costs:
        if not (isinstance(cost, Energy) and cost.state and cost.escalation is None):
            continue
        if (state := find_state(cost.state)) and state.division != site.division:
            message = f"{where(project, cost)} follows DOE's prices for {state.name}, but the site is in {site.name}."
            yield Finding("other-state", Severity.NOTE, message, Place(cost.id, "state"))


def price_path_warnings(results: Results) -> Iterator[Finding]:
    """One for each fuel. A path that only adds to the base case's, such as a solar contract's, is no slip."""
    project, by_id = results.project, results.project.costs_by_id()
    base = _by_tariff(by_id[id_] for id_ in project.base.costs)
    warned = set()
    for alternative in project.alternatives:
        if alternative.id == project.base.id:
            continue
        for tariff, paths in _by_tariff(by_id[id_] for id_ in alternative.costs).items():
            own = next((cost for path, cost in paths.items() if path not in base.get(tariff, paths)), None)
            theirs = next((cost for path, cost in base.get(tariff, {}).items() if path not in paths), None)
            if not (own and theirs) or own.fuel in warned:
                continue
            if abs(gap := _widest_gap(results, own, theirs)) > _LEAST_GAP:
                cheaper = quoted(project.name_of(alternative if gap < 0 else project.base))
                warned.add(own.fuel)
                message = (
                    f"{where(project, own)} has a different price change from {where(project, theirs)}, so the same "
                    f"{own.fuel.in_sentence} costs up to {percent(abs(gap), 1)} less in {cheaper}. "
                    "That tilts the comparison. Choose one price change for both."
                )
                yield warning("unequal-escalation", message, own.id, "escalation")
