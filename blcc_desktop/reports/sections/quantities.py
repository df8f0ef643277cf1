"""Energy, water and emissions."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from blcc_desktop.engine.consumption import (
    CO2,
    DISPOSAL,
    EMISSIONS,
    ENERGY,
    WATER,
    Consumption,
    Quantity,
    consumption,
    cost_per_tonne,
    has_unmetered_savings,
    unknown_savings,
)
from blcc_desktop.engine.measures import Comparison, Outcome
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import CarbonPath
from blcc_desktop.model.costs import Energy, Water
from blcc_desktop.reports.document import Block, Chart, Figure, Heading, Paragraph, Row, Series, Table, Weight, known
from blcc_desktop.reports.sections.cash_flows import year_labels
from blcc_desktop.reports.sections.charts import period_names
from blcc_desktop.reports.sections.summary import leading
from blcc_desktop.reports.side_by_side import Measure, side_by_side
from blcc_desktop.text.wording import listed, quoted

_TOTALS = (ENERGY, WATER, DISPOSAL, *EMISSIONS)
_STEADY = 0.01
"""The fraction by which yearly quantities may differ and still count as level. It allows for leap years."""


def _lines(uses: Collection[Consumption]) -> Iterator[tuple[str, Quantity, Weight]]:
    """(label, quantity, weight) for each row: fuels in their own units, then each total, after its parts if several."""
    found = list(dict.fromkeys(quantity for use in uses for quantity in use.by_period))
    for quantity in found:
        if quantity._replace(fuel=None) not in _TOTALS:
            yield quantity.name, quantity, Weight.NORMAL
    for total in (total for total in _TOTALS if total in found):
        parts = [(q.fuel, q) for q in found if q.fuel and q._replace(fuel=None) == total]
        for fuel, part in parts if len(parts) > 1 else ():
            if total is not ENERGY:
                yield f"{total.name} from {fuel.in_sentence}", part, Weight.NORMAL
            elif Quantity(fuel.label, total.unit) not in found:
                yield fuel.label, part, Weight.NORMAL
        yield total.name, total, Weight.SUBTOTAL


def _gap_notes(uses: Collection[Consumption]) -> Iterator[Block]:
    shown = {quantity for use in uses for quantity in use.by_period} | {ENERGY, CO2}
    for total in (total for total in _TOTALS if total in shown):
        if names := list(dict.fromkeys(quoted(name) for use in uses for gap, name in use.gaps if gap == total)):
            lacks = "heat content for that unit" if total is ENERGY else "emission factor"
            yield Paragraph.muted(f"{total.name} leaves out {listed(names, most=4)}: there is no {lacks}.")


def _bill_notes(results: Results, uses: Collection[Consumption]) -> Iterator[Block]:
    for kind, totals in ((Energy, "Energy and emission totals"), (Water, "Water totals")):
        billed = (cost for use in uses for cost in use.billed if isinstance(cost, kind))
        if names := list(dict.fromkeys(where(results.project, cost) for cost in billed)):
            yield Paragraph(f"{totals} leave out {listed(names, most=4)}, for which only the dollars are known.")


def _totals(results: Results, used: Sequence[Outcome], saved: Sequence[Comparison]) -> list[Block]:
    """Tables of the energy, water and emissions of each of `used`, and saved in each of `saved`, yearly and in all."""
    every = dict.fromkeys([*used, *(outcome for each in saved for outcome in (each.base, each.alternative))])
    uses = {outcome: consumption(results, outcome.id) for outcome in every}
    lines, notes = list(_lines(uses.values())), list(_bill_notes(results, uses.values()))
    if not lines:
        return notes
    totals = {outcome: np.array([use.total(quantity) for _, quantity, _ in lines]) for outcome, use in uses.items()}

    def savings(each: Comparison) -> Floats:
        unknown = unknown_quantities(results, uses[each.base], uses[each.alternative])
        is_unknown = [quantity in unknown for _, quantity, _ in lines]
        return np.where(is_unknown, np.nan, totals[each.base] - totals[each.alternative])

    kinds = {
        "Used": [(outcome.name, totals[outcome]) for outcome in used],
        "Saved": [(each.alternative.name, savings(each)) for each in saved],
    }
    measures = [
        Measure(f"{verb} {when}", [(name if len(found) > 1 else "", _figures(each / years)) for name, each in found])
        for when, years in (("a year", results.timeline.service_years), ("over the study", 1))
        for verb, found in kinds.items()
    ]
    labels = [Row([name, quantity.unit], weight) for name, quantity, weight in lines]
    tables = side_by_side(["Quantity", "Unit"], labels, measures)
    return [*tables, *_gap_notes(uses.values()), *notes, *_carbon(results, saved, uses)]


def _figures(values: Floats) -> list[Figure]:
    """The values as figures, with one decimal if nonzero and under 100 in size, else none. NaN becomes a blank."""
    return [Figure(known(value), "number", 1 if 0 < abs(value) < 100 else 0) for value in values.tolist()]


def unknown_quantities(results: Results, base: Consumption, ours: Consumption) -> set[Quantity]:
    """The quantities whose savings are unknown because just one side has a bill in dollars. Empty for ECIP."""
    return set() if results.ecip else unknown_savings(base, ours)


def quantities_of(results: Results, outcome: Outcome) -> list[Block]:
    return _totals(results, [outcome], [])


def quantities_saved(results: Results, comparison: Comparison) -> list[Block]:
    return _totals(results, [] if results.ecip else [comparison.base, comparison.alternative], [comparison])


def quantity_totals(results: Results) -> list[Block]:
    return _totals(results, [] if results.ecip else results.finished, results.judged)


def _carbon(results: Results, saved: Sequence[Comparison], uses: dict[Outcome, Consumption]) -> Iterator[Block]:
    carbon = results.project.carbon
    labels = [Row(["Net cost per tonne of CO₂ avoided (a saving is negative)"])]
    if carbon.prices:
        source = "the analyst's own prices" if carbon.path is CarbonPath.OWN else carbon.path.label
        labels += [
            Row(["Net savings by the federal method"]),
            Row([f"Value of the CO₂ avoided: {source}"]),
            Row(["Net savings with carbon, not a federal measure"], Weight.TOTAL),
        ]
    columns = []
    for each in saved:
        base, ours = uses[each.base], uses[each.alternative]
        per_tonne = cost_per_tonne(each.net_savings, base.total(CO2) - ours.total(CO2))
        if has_unmetered_savings(base, ours):
            per_tonne = None
        avoided = base.carbon_cost - ours.carbon_cost
        if (per_tonne is not None or carbon.prices) and CO2 not in unknown_quantities(results, base, ours):
            values = map(Figure, (each.net_savings, avoided, each.net_savings + avoided))
            columns.append((each.alternative.name, [Figure(per_tonne, places=2), *values]))
    yield from side_by_side([""], labels, [Measure("Carbon, in present value, apart from life-cycle cost", columns)])


def _is_steady(results: Results, amounts: Floats) -> bool:
    """Whether the amounts are level within 1% over the years of service, once any part-year is scaled to a year."""
    lengths = np.diff(results.timeline.edges)
    rates = (amounts / lengths)[[period.service_year > 0 for period in results.periods]]
    return not len(rates) or bool(np.ptp(rates) <= _STEADY * np.abs(rates).max() + 1e-9)


def quantities_by_year(results: Results, outcome: Outcome, base: Outcome | None) -> list[Block]:
    """A chart and tables of an alternative's yearly use, or savings against `base`. Level quantities are left out."""
    uses = [consumption(results, each.id) for each in filter(None, (base, outcome))]
    verb, nothing = "saved" if base else "used", np.zeros(len(results.periods))
    unknown = unknown_quantities(results, *uses) if base else set()
    every = {
        quantity: np.subtract.reduce([use.by_period.get(quantity, nothing) for use in uses])
        for _, quantity, _ in _lines(uses)
        if quantity.fuel is None and quantity not in unknown
    }
    columns = {quantity: amounts for quantity, amounts in every.items() if not _is_steady(results, amounts)}
    if not columns:
        return []
    blocks: list[Block] = [Heading(f"Quantities {verb} by {quoted(outcome.name)}, year by year", 2)]
    if lead := next((quantity for quantity in (ENERGY, WATER) if quantity in columns), None):
        what, amounts = "Energy" if lead is ENERGY else "Water", columns[lead]
        least, most, whole = (Figure(value, "number") for value in (amounts.min(), amounts.max(), amounts.sum()))
        blocks.append(
            Chart(
                title=f"{what} {verb} each year",
                description=f"{what} {verb} runs from {least} to {most} a year, and {whole} in all ({lead.unit}).",
                points=period_names(results),
                bars=(Series(f"{what} {verb}", tuple(amounts.tolist())),),
                point_title="Year beginning",
                value_title=lead.unit,
                style=Figure(None, "number", 1),
            )
        )
    labels = year_labels(results, f"Total {verb}")
    figures = [(f"{q.name}, {q.unit}", _figures(np.append(each, each.sum()))) for q, each in columns.items()]
    return [*blocks, *side_by_side([""], labels, [Measure("Year beginning", figures)])]


def quantities_section(results: Results) -> list[Block]:
    blocks, best = quantity_totals(results), leading(results)
    pairs = [(each.alternative, each.base) for each in results.judged]
    charted = best.alternative if best else results.base
    yearly = [
        block
        for outcome, base in [(results.base, None), *pairs]
        for block in quantities_by_year(results, outcome, base)
        if outcome is charted or not isinstance(block, Chart)
    ]
    if any(isinstance(block, Table) for block in blocks):
        which = "Quantities with no table by year" if yearly else "Use and emissions"
        blocks.append(Paragraph.muted(f"{which} are the same in every year of service."))
    return [*blocks, *yearly]
