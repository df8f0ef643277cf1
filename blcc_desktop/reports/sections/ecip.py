"""The ECIP sheet: lines 1 to 8 of a funding request."""

from collections.abc import Iterator
from datetime import date

from blcc_desktop.engine.ecip import EcipSheet
from blcc_desktop.engine.measures import INVESTMENT, OPERATING
from blcc_desktop.engine.results import Results
from blcc_desktop.model.choices import Markup
from blcc_desktop.model.costs import Investment
from blcc_desktop.model.ercip import originals_in_use
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.reports.document import (
    Block,
    Cell,
    Facts,
    Figure,
    Heading,
    PageBreak,
    Paragraph,
    Row,
    Signatures,
    Table,
    Trace,
    Weight,
)
from blcc_desktop.reports.sections.comparative import NO_RIVAL, title_of
from blcc_desktop.reports.sections.ecip_savings import details, is_totalled, non_energy_table, utilities_table
from blcc_desktop.reports.sections.input_listing import assumptions, identity
from blcc_desktop.reports.sections.method import warnings
from blcc_desktop.reports.sections.summary import unfinished_note
from blcc_desktop.text.wording import fixed, money, number, percent, quoted

_KEY = (
    "Annual savings are unit cost × usage, at base-date prices. Discounted savings are savings × the discount factor, "
    "which includes price changes. Unit costs and factors are rounded here, so the last digits may differ by hand."
)
_KEY_TO_ONE_OFFS = " A non-annual amount is at the price of its own date."
_KEY_TO_TOTALS = " Each row's unit cost and factor are weighted means over its items, which are listed after the sheet."


def signatures(project: Project) -> Signatures:
    return Signatures([("Prepared by", project.analyst), ("Reviewed by", project.report.reviewer)])


def ecip_pages(results: Results, file_name: str, today: date) -> list[Block]:
    """A page for each comparison, with its header and signature lines."""
    project = results.project
    header = [*identity(results, file_name, today)[1:], *assumptions(results)]
    blocks: list[Block] = []
    for comparison in results.comparisons if results.ecip else results.judged:
        what = ("Measure", comparison.alternative.name) if results.ecip else ("Comparison", title_of(comparison))
        sheet = results.sheet(comparison)
        blocks += [PageBreak(), Facts([what, *header]), *_sheet(results, sheet)]
        blocks += [*warnings(results), signatures(project)]
        if behind := details(results, sheet):
            blocks += [PageBreak(), *behind]
    return blocks[1:] or [Facts(header), Paragraph(unfinished_note(results)) if results.comparisons else NO_RIVAL]


def ecip_lines(results: Results, sheet: EcipSheet) -> list[Block]:
    """Lines 1 to 8, and then the measures and items behind them if the sheet is totalled by fuel."""
    return [*_sheet(results, sheet), *details(results, sheet)]


def _sheet(results: Results, sheet: EcipSheet) -> list[Block]:
    totalled = is_totalled(results, sheet)
    key = _KEY + (_KEY_TO_ONE_OFFS if any(line.time is not None for line in sheet.lines) else "")
    return [
        Heading("1. Investment", 2),
        _investment(results, sheet),
        Heading("2. Energy and water savings (+) or cost (−)", 2),
        utilities_table(results, sheet, totalled),
        Heading("3. Non-energy savings (+) or cost (−)", 2),
        non_energy_table(results, sheet, totalled),
        *_lines_4_to_8(results, sheet),
        Paragraph.muted(key + (_KEY_TO_TOTALS if totalled else "")),
    ]


def _investment(results: Results, sheet: EcipSheet) -> Table:
    base, ours = sheet.comparison.base, sheet.comparison.alternative
    total = Figure(sheet.total_investment, trace=Trace.added_cost(sheet.comparison, INVESTMENT))
    if not results.ecip:
        added = {c: ours.present_values[c] - base.present_values[c] for c in INVESTMENT}
        rows = [Row([results.category_name(c), Figure(value)]) for c, value in added.items() if value]
        return Table(["Added cost", "Present value"], [*rows, Row(["Total investment", total], Weight.TOTAL)])
    parts = of_kind(results.project.costs, Investment)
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


def _first_year_working(results: Results, sheet: EcipSheet) -> str:
    yearly = sum(line.amount for line in sheet.lines if line.time is None)
    if not (once := sum(line.amount for line in sheet.lines if line.time is not None)):
        return "Annual savings of lines 2 and 3"
    years, sign = number(results.timeline.end, 2), "+" if once > 0 else "−"
    return f"{money(yearly)} annual {sign} ({money(abs(once))} non-annual ÷ the study period's {years} years)"


def _lines_4_to_8(results: Results, sheet: EcipSheet) -> Iterator[Block]:
    project, comparison = results.project, sheet.comparison
    simple, ratios = Trace.saving(comparison, measure="ecip"), Trace.saving(comparison, measure="ratios")
    payback = None if project.rules.is_financed else sheet.simple_payback
    first_year = Figure(sheet.first_year_savings, trace=simple)
    discounted = Figure(sheet.discounted_savings, trace=Trace.saving(comparison, OPERATING))
    years = number(results.timeline.end, 2)
    airr_working = f"{fixed(1 + results.rates.discount, 4)} × (line 6 ÷ line 1)^(1/{years}) − 1"
    lines: list[list[Cell]] = [
        ["4. First-year savings", _first_year_working(results, sheet), first_year],
        ["5. Simple payback, in years", "Line 1 ÷ line 4", Figure(payback, "number", 2, simple)],
        ["6. Total discounted operational savings", "Line 2 + line 3", discounted],
        ["7. Savings-to-investment ratio (SIR)", "Line 6 ÷ line 1", Figure(sheet.ratios.sir, "number", 2, ratios)],
        ["8. Adjusted internal rate of return (AIRR)", airr_working, Figure(sheet.ratios.airr, "percent", 2, ratios)],
    ]
    headers = ["Line", "How it is found", "Value"]
    originals = [None, project.report.original_payback, None, project.report.original_sir, None]
    if "original_sir" in originals_in_use(project) and any(value is not None for value in originals):
        headers[2:] = ["Original", "Current"]
        for line, value in zip(lines, originals, strict=True):
            line.insert(2, Figure(value, "number", 2, blank=""))
    yield Heading("4 to 8. Results", 2)
    yield Table(headers, [Row(line, Weight.SUBTOTAL if k == 3 else Weight.NORMAL) for k, line in enumerate(lines)])
    if sheet.ratios.why_not:
        yield Paragraph.muted(sheet.ratios.why_not)
    if payback is None and not project.rules.is_financed:
        name = quoted(comparison.alternative.name)
        yield Paragraph.muted(f"{name} has no simple payback: that needs an investment and first-year savings.")
