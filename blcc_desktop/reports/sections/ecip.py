"""The ECIP sheet: lines 1 to 8 of a funding request."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

from blcc_desktop.engine.ecip import EcipLine, EcipSheet
from blcc_desktop.engine.measures import INVESTMENT, OPERATING
from blcc_desktop.engine.results import Results
from blcc_desktop.model.choices import Category, Markup, Unit
from blcc_desktop.model.costs import Energy, Investment, Periodic, Water
from blcc_desktop.model.ercip import originals_in_use
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import FULL_USAGE, usage_for
from blcc_desktop.model.site import has_quantity
from blcc_desktop.model.span import ONE_YEAR, Span
from blcc_desktop.model.units import GALLONS, mmbtu_per_unit
from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Cell,
    Facts,
    Figure,
    Heading,
    PageBreak,
    Paragraph,
    Row,
    Signatures,
    Table,
    Tone,
    Trace,
    Weight,
)
from blcc_desktop.reports.sections.comparative import NO_RIVAL, title_of
from blcc_desktop.reports.sections.inputs import assumptions, identity
from blcc_desktop.reports.sections.method import warning_lines
from blcc_desktop.reports.sections.summary import unfinished_note
from blcc_desktop.text.wording import fixed, number, percent, quoted

_ENERGY = (Category.ENERGY, Category.DEMAND, Category.REBATE)
_WATER = (Category.WATER, Category.WATER_DISPOSAL)
_MOST_REPEATS = 3
_SUFFIXES = {Category.DEMAND: ", demand charges", Category.REBATE: ", rebate", Category.WATER_DISPOSAL: ", disposal"}


def signatures(project: Project) -> Signatures:
    return Signatures([("Prepared by", project.analyst), ("Reviewed by", project.report.reviewer)])


def ecip_pages(results: Results, file_name: str, today: date) -> list[Block]:
    """A page for each comparison, with its header and signature lines."""
    project = results.project
    header = [*identity(results, file_name, today)[1:], *assumptions(results)]
    blocks: list[Block] = []
    for comparison in results.comparisons if results.ecip else results.judged:
        what = ("Measure", comparison.alternative.name) if results.ecip else ("Comparison", title_of(comparison))
        blocks += [PageBreak(), Facts([what, *header]), *ecip_lines(results, results.sheet(comparison))]
        if results.findings:
            blocks.append(Bullets(warning_lines(results)))
        blocks.append(signatures(project))
    return blocks[1:] or [Facts(header), Paragraph(unfinished_note(results)) if results.comparisons else NO_RIVAL]


def ecip_lines(results: Results, sheet: EcipSheet) -> list[Block]:
    return [
        Heading("1. Investment", 2),
        _investment(results, sheet),
        Heading("2. Energy and water savings (+) or cost (−)", 2),
        _utilities(results, sheet),
        Heading("3. Non-energy savings (+) or cost (−)", 2),
        _non_energy(results, sheet),
        *_measures(results, sheet),
    ]


def _trace(sheet: EcipSheet, categories: Sequence[Category], line: EcipLine | None = None) -> Trace:
    period, cost = (line.period, line.cost.id) if line else (None, None)
    return Trace(sheet.comparison.alternative.id, sheet.comparison.base.id, tuple(categories), period, cost)


def _investment(results: Results, sheet: EcipSheet) -> Table:
    base, ours = sheet.comparison.base, sheet.comparison.alternative
    total = Figure(sheet.total_investment, trace=Trace(base.id, ours.id, INVESTMENT))
    if not results.ecip:
        added = {c: ours.present_values[c] - base.present_values[c] for c in INVESTMENT}
        rows = [Row([results.category_name(c), Figure(value)]) for c, value in added.items() if value]
        return Table(["Added cost", "Present value"], [*rows, Row(["Total investment", total], Weight.TOTAL)])
    parts = [cost for cost in results.project.costs if isinstance(cost, Investment)]
    sioh, design = "Supervision, inspection and overhead (SIOH)", "Design cost"
    if len(parts) == 1 and parts[0].markup is not Markup.DOLLARS:
        whole = "total cost" if parts[0].markup is Markup.OF_TOTAL else "construction cost"
        sioh += f", {percent(parts[0].sioh_share)} of {whole}"
        design += f", {percent(parts[0].design_share)} of {whole}"
    rows = [
        Row(["Construction cost", Figure(sum(part.construction for part in parts))]),
        Row([sioh, Figure(sum(part.markups[0] for part in parts))]),
        Row([design, Figure(sum(part.markups[1] for part in parts))]),
    ]
    if cybersecurity := sum(part.cybersecurity for part in parts):
        rows.append(Row(["Cybersecurity", Figure(cybersecurity)]))
    rows += [
        Row(["Total cost", Figure(sum(part.total_cost for part in parts))], Weight.SUBTOTAL),
        Row(["Less salvage value of existing equipment", Figure(sum(part.salvage for part in parts))]),
        Row(["Less public utility company rebate", Figure(sum(part.rebate for part in parts))]),
    ]
    if other := round(sheet.total_investment - sum(part.total for part in parts), 2):
        rows.append(Row(["Other capital and contract costs, in present value", Figure(other)]))
    return Table(["Item", "Amount"], [*rows, Row(["Total investment", total], Weight.TOTAL)])


def _quantity_is_converted(energy: Energy) -> bool:
    return energy.unit is not Unit.MMBTU and bool(mmbtu_per_unit(energy.fuel, energy.unit))


def _is_bill(line: EcipLine) -> bool:
    is_use = line.category in (Category.ENERGY, Category.WATER)
    return is_use and isinstance(line.cost, UtilityCost) and not has_quantity(line.cost)


def _stops_after(line: EcipLine) -> Span | None:
    """If its usage schedule does nothing but end it, which explains a low discount factor."""
    usage = getattr(line.cost, "disposal_usage" if line.category is Category.WATER_DISPOSAL else "usage", FULL_USAGE)
    length = usage[0].length
    return length if length and usage == usage_for(length) else None


def _name(results: Results, line: EcipLine) -> str:
    name = results.project.name_of(line.cost) + _SUFFIXES.get(line.category, "")
    cost = line.cost
    if _is_bill(line):
        name += ", in dollars with no quantity"
    elif isinstance(cost, Energy) and line.category is Category.ENERGY and _quantity_is_converted(cost):
        name += f", {number(cost.quantity * line.times_a_year, 0)} {cost.unit.plural}"
    if line.is_averaged and line.category in (*_ENERGY, *_WATER):
        name += ", averaged over the years of service"
    elif line.category in (*_ENERGY, *_WATER) and (length := _stops_after(line)):
        name += f", for {length}"
    return name if results.ecip else f"{name} ({'avoided' if line.avoided else 'new'})"


def _sums(label: str, sheet: EcipSheet, categories: Sequence[Category]) -> tuple[str, Figure, Figure]:
    lines = [line for line in sheet.lines if line.category in categories]
    discounted = Figure(sum(line.present_value for line in lines), trace=_trace(sheet, categories))
    return label, Figure(sum(line.amount for line in lines)), discounted


def _discounted(sheet: EcipSheet, line: EcipLine) -> list[Cell]:
    trace = _trace(sheet, [line.category], line)
    return [Figure(line.factor, "number", 3), Figure(line.present_value, trace=trace)]


def _quantity(results: Results, line: EcipLine) -> tuple[float, str] | None:
    """What a line saves in a year, in the sheet's units where it converts."""
    cost = line.cost
    sign = line.times_a_year * (1 if line.avoided or results.ecip else -1)
    if isinstance(cost, Energy) and line.category is Category.ENERGY:
        heat = mmbtu_per_unit(cost.fuel, cost.unit)
        return (sign * cost.quantity * heat, Unit.MMBTU.label) if heat else (sign * cost.quantity, cost.unit.plural)
    if isinstance(cost, Water):
        used, disposed = cost.summer_use + cost.winter_use, cost.summer_disposal + cost.winter_disposal
        return sign * (used if line.category is Category.WATER else disposed) * GALLONS.get(cost.unit, 0) / 1000, "kgal"
    return None


def _utilities(results: Results, sheet: EcipSheet) -> Table:
    rows = []
    for title, categories, unit in (("Energy subtotal", _ENERGY, "MMBtu"), ("Water subtotal", _WATER, "kgal")):
        used = 0.0
        for line in (line for line in sheet.lines if line.category in categories):
            cells: list[Cell] = ["", "", ""]
            if not _is_bill(line) and (saved := _quantity(results, line)):
                price = Figure(line.amount / saved[0] if saved[0] else None, places=5)
                cells = [price, Figure(saved[0], "number", 1), saved[1]]
                used += saved[0] if saved[1] == unit and line.category is categories[0] else 0
            rows.append(Row([_name(results, line), *cells, Figure(line.amount), *_discounted(sheet, line)]))
        label, amount, discounted = _sums(title, sheet, categories)
        rows.append(Row([label, "", Figure(used, "number", 1), unit, amount, "", discounted], Weight.SUBTOTAL))
    label, amount, discounted = _sums("Total", sheet, (*_ENERGY, *_WATER))
    rows.append(Row([label, "", "", "", amount, "", discounted], Weight.TOTAL))
    headers = ["Item", "Unit cost", "Usage savings", "Unit", "Annual savings", "Discount factor", "Discounted savings"]
    return Table(headers, rows)


def _occurrence(results: Results, line: EcipLine) -> str:
    if line.is_averaged and isinstance(line.cost, Periodic):
        lasts = f"For {line.cost.duration}" if line.cost.duration else "Annual"
        after = f" after {line.cost.start}" if line.cost.start else ""
        return f"{lasts}{after}, averaged over the years of service"
    if line.time is None:
        interval = line.cost.interval if isinstance(line.cost, Periodic) else ONE_YEAR
        words = "Annual" if interval == ONE_YEAR else f"Every {interval}, as a yearly amount"
        return f"{words}, for {length}" if (length := _stops_after(line)) else words
    months = round((line.time - results.timeline.service) * 12)
    return f"After {Span.of(months)}" if months else "At occupancy"


def _occurrences(results: Results, lines: Sequence[EcipLine]) -> list[tuple[str, EcipLine]]:
    """One cost's lines. Many repeats stand as their total, so that the sheet keeps to one page."""
    if len(lines) <= _MOST_REPEATS:
        return [(_occurrence(results, line), line) for line in lines]
    amount, value = sum(line.amount for line in lines), sum(line.present_value for line in lines)
    words = f"{len(lines)} times in all, first {_occurrence(results, lines[0]).lower()}"
    return [(words, replace(lines[0], amount=amount, present_value=value, period=None))]


def _non_energy(results: Results, sheet: EcipSheet) -> Table:
    rows = []
    kinds = (("Annually recurring", Category.OMR_RECURRING), ("Non-annually recurring", Category.OMR_NONRECURRING))
    for title, category in kinds:
        for _, lines in groupby((line for line in sheet.lines if line.category is category), lambda line: line.cost.id):
            for occurrence, line in _occurrences(results, list(lines)):
                rows.append(Row([_name(results, line), occurrence, Figure(line.amount), *_discounted(sheet, line)]))
        label, amount, discounted = _sums(f"{title} subtotal", sheet, [category])
        rows.append(Row([label, "", amount, "", discounted], Weight.SUBTOTAL))
    label, amount, discounted = _sums("Total", sheet, [category for _, category in kinds])
    rows.append(Row([label, "", amount, "", discounted], Weight.TOTAL))
    return Table(["Item", "Occurrence", "Savings or cost", "Discount factor", "Discounted savings"], rows)


def _measures(results: Results, sheet: EcipSheet) -> Iterator[Block]:
    pair = (sheet.comparison.alternative.id, sheet.comparison.base.id)
    simple, ratios = Trace(*pair, measure="ecip"), Trace(*pair, measure="ratios")
    project = results.project
    payback = None if project.rules.is_financed else sheet.simple_payback
    years = number(results.timeline.end, 2)
    discounted = Figure(sheet.discounted_savings, trace=_trace(sheet, OPERATING))
    lines: list[list[Cell]] = [
        [
            "4. First-year savings",
            f"Annual savings + non-annual ÷ {years} years",
            Figure(sheet.first_year_savings, trace=simple),
        ],
        ["5. Simple payback, in years", "Line 1 ÷ line 4", Figure(payback, "number", 1, simple)],
        ["6. Total discounted operational savings", "Line 2 + line 3", discounted],
        ["7. Savings-to-investment ratio (SIR)", "Line 6 ÷ line 1", Figure(sheet.ratios.sir, "number", 2, ratios)],
        [
            "8. Adjusted internal rate of return (AIRR)",
            f"{fixed(1 + results.rates.discount, 4)} × SIR^(1/{years}) − 1",
            Figure(sheet.ratios.airr, "percent", 2, ratios),
        ],
    ]
    headers = ["Line", "How it is found", "Value"]
    originals = [None, project.report.original_payback, None, project.report.original_sir, None]
    if "original_sir" in originals_in_use(project) and any(value is not None for value in originals):
        headers[2:] = ["Original", "Current"]
        for line, value in zip(lines, originals, strict=True):
            line.insert(2, Figure(value, "number", 1 if line is lines[1] else 2, blank=""))
    yield Heading("4 to 8. Results", 2)
    yield Table(headers, [Row(line, Weight.SUBTOTAL if k == 3 else Weight.NORMAL) for k, line in enumerate(lines)])
    if sheet.ratios.why_not:
        yield Paragraph(sheet.ratios.why_not, Tone.MUTED)
    if payback is None and not project.rules.is_financed:
        name = quoted(sheet.comparison.alternative.name)
        yield Paragraph(f"{name} has no simple payback: that needs an investment and first-year savings.", Tone.MUTED)
