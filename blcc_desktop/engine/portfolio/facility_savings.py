"""Each facility's savings of energy, water and other costs, as CTS asks for them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from blcc_desktop.data.saving_prices import quantity_of, unit_label, unit_of
from blcc_desktop.engine.portfolio.screening import Screened, positions_by, screen
from blcc_desktop.model.portfolio.records import Method, Portfolio
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.model.portfolio.technologies import Technology


@dataclass
class Sums:
    """The totals of one kind of saving. Energy is in million Btu, and water is in thousand gallons."""

    quantity: float = 0.0
    lifetime_quantity: float = 0.0
    dollars: float = 0.0
    present_value: float = 0.0
    without_quantity: list[str] = field(default_factory=list)
    """The names of the measures whose quantity is not known."""


@dataclass
class Findings:
    """One facility's totals of first cost and savings for CTS, with each measure counted over its own life."""

    facility: str
    first_cost: float = 0.0
    energy: Sums = field(default_factory=Sums)
    water: Sums = field(default_factory=Sums)
    other: Sums = field(default_factory=Sums)
    counts: Counter[Technology | None] = field(default_factory=Counter)
    from_studies: list[str] = field(default_factory=list)
    """The names of the measures that are whole studies, whose savings are in none of the sums."""
    suggested: int = 0
    """How many measures have a technology category that was guessed from their name."""
    assumed_units: set[str] = field(default_factory=set)
    unshared: list[str] = field(default_factory=list)
    """The names of measures whose one dollar figure covers energy and water, and could not be split between them."""


def _add(findings: Findings, portfolio: Portfolio, each: Screened) -> None:
    measure = each.measure
    findings.first_cost += each.first_cost
    findings.counts[measure.technology] += 1
    findings.suggested += measure.technology is not measure.category
    if measure.study:
        findings.from_studies.append(measure.name)
    findings.other.dollars += measure.om_savings
    findings.other.present_value += measure.om_savings * (each.upv or 0.0)
    for line in each.lines:
        sums = findings.water if line.saving.resource.is_water else findings.energy
        sums.dollars += line.dollars
        sums.present_value += line.dollars * line.factor
        if _has_own_quantity(line.saving, each):
            _add_quantity(findings, sums, portfolio, each, line.saving)
    totalled = [line for line in each.lines if line.saving.in_total]
    has_unpriced_water = any(line.saving.resource.is_water and not line.dollars for line in totalled)
    if has_unpriced_water and any(line.saving.resource is Resource.UNNAMED for line in totalled):
        findings.unshared.append(measure.name)


def _has_own_quantity(saving: Saving, each: Screened) -> bool:
    """Whether a saving's quantity counts. Not so for demand, sewage beside water, or a dollar total of other lines."""
    if saving.resource is Resource.SEWER:
        return not any(other.resource is Resource.WATER for other in each.measure.savings)
    if saving.resource is Resource.UNNAMED and not saving.quantity:
        others = (line.saving for line in each.lines if line.saving.quantity)
        return not any(other.resource.is_energy or (other.in_total and not other.dollars) for other in others)
    return saving.resource is not Resource.DEMAND


def _add_quantity(findings: Findings, sums: Sums, portfolio: Portfolio, each: Screened, saving: Saving) -> None:
    """Add a saving's million Btu or thousand gallons to the sums, or note that they are not known."""
    unit, quantity = unit_of(saving.resource, saving.unit), quantity_of(saving, portfolio.prices)
    unit_size = saving.resource.size_of(unit) if unit else None
    if unit_size is None or quantity is None:
        sums.without_quantity.append(each.measure.name)
        return
    if saving.quantity and not saving.unit:
        findings.assumed_units.add(f"{saving.resource.label} is in {unit_label(saving.resource, '')}")
    sums.quantity += quantity * unit_size
    sums.lifetime_quantity += quantity * unit_size * (each.years or 0.0)


def findings_of(portfolio: Portfolio, positions: Iterable[int]) -> list[Findings]:
    """Each facility's totals for the measures at `positions`, always over their own lives, as CTS asks."""
    screened = screen(portfolio.replace(method=Method.OWN_LIFE))
    counted = [screened[k] for k in sorted(positions)]
    found = []
    for facility, members in positions_by([each.measure for each in counted], lambda m: m.facility).items():
        found.append(findings := Findings(facility))
        for k in members:
            _add(findings, portfolio, counted[k])
    return found
