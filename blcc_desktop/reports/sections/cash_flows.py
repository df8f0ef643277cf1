"""Cash flows year by year."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from blcc_desktop.engine.contracts.savings_cover import by_year, cover, in_dollars, record_of
from blcc_desktop.engine.measures import CONTRACT, INVESTMENT, OPERATING, Comparison, Outcome
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import COSTS, Category, Dollars
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import Span
from blcc_desktop.reports.document import Block, Callout, Figure, Heading, Paragraph, Row, Table, Tone, Trace, Weight
from blcc_desktop.reports.sections import charts
from blcc_desktop.reports.sections.breakdown import used_categories
from blcc_desktop.reports.sections.summary import leading
from blcc_desktop.reports.side_by_side import MOST_COLUMNS, Measure, side_by_side
from blcc_desktop.text.wording import month_year, quoted
from blcc_desktop.text.year_labels import year_words

_YEAR = "Year beginning"


def _column(outcome: Outcome, base: Outcome | None, categories: tuple[Category, ...], discounted: bool) -> list[Figure]:
    """An alternative's costs, or its savings against `base`, as a figure for each year and then their total."""
    values = outcome.by_period(discounted, categories)
    values = base.by_period(discounted, categories) - values if base else values
    return [
        Figure(value, trace=Trace(outcome.id, base.id if base else None, categories, period, discounted=discounted))
        for period, value in [*enumerate(values.tolist()), (None, float(values.sum()))]
    ]


def year_labels(results: Results, total: str = "Total") -> list[Row]:
    """The row labels of a table by year: a one-cell row for each year's first month, then one that reads `total`."""
    return [*(Row([name]) for name in charts.period_names(results)), Row([total], Weight.TOTAL)]


def _flow_tables(results: Results, outcome: Outcome, base: Outcome | None, discounted: bool) -> list[Block]:
    def tables(*columns: tuple[str, tuple[Category, ...]]) -> list[Table]:
        figures = [(title, _column(outcome, base, categories, discounted)) for title, categories in columns]
        return side_by_side([_YEAR], year_labels(results), [Measure(_YEAR, figures)])

    name = results.category_name
    used = used_categories([outcome, base] if base else [outcome])
    each = [(name(category), (category,)) for category in used]
    total = ("Net savings" if base else "Total", COSTS)
    invested = [column for column in each if column[1][0] not in OPERATING]
    operating = [column for column in each if column[1][0] in OPERATING]
    subtotal = [("All operating", OPERATING)] if invested and len(operating) > 1 else []
    columns = [*invested, *operating, *subtotal, total]
    if len(columns) <= MOST_COLUMNS:
        return [*tables(*columns)]
    return [
        Heading("Operating savings" if base else "Operating costs", 3),
        *tables(*operating, ("All operating", OPERATING)),
        Heading("Investment saved, and net savings" if base else "Investment, and the total", 3),
        *tables(*invested, ("All investment", INVESTMENT), ("All operating", OPERATING), total),
    ]


def flows_of(results: Results, outcome: Outcome, base: Outcome | None, discounted: bool) -> list[Block]:
    if base:
        chart = charts.yearly_savings(results, results.compare(base, outcome), discounted)
    else:
        chart = charts.yearly_costs(results, outcome, discounted)
    return [chart, *_flow_tables(results, outcome, base, discounted)]


def _totals(results: Results, outcomes: Sequence[Outcome]) -> list[Table]:
    """Tables of each alternative's total cost by year, with its savings too if there are at most three alternatives."""
    measures = [Measure(_YEAR, [(outcome.name, _column(outcome, None, COSTS, False)) for outcome in outcomes])]
    if len(outcomes) <= 3:
        others = (outcome for outcome in outcomes if outcome is not results.base)
        savings = [(outcome.name, _column(outcome, results.base, COSTS, False)) for outcome in others]
        measures = [measures[0]._replace(title="Cost"), Measure("Savings", savings)]
    return side_by_side([_YEAR], year_labels(results), measures, most_together=6)


def cash_flows(results: Results) -> list[Block]:
    outcomes, best = [outcome for outcome in results.outcomes if len(outcome.rows)], leading(results)
    if not outcomes:
        return []
    words = f"Amounts are escalated but not discounted, in {results.project.dollars.label.lower()}."
    chart = charts.yearly_savings(results, best) if best else charts.yearly_costs(results, outcomes[0])
    blocks: list[Block] = [Paragraph.muted(words), chart]
    if results.ecip:
        return [*blocks, Heading("Savings by year", 2), *_flow_tables(results, outcomes[0], results.base, False)]
    if len(outcomes) > 1:
        blocks += [Heading("Total cost of each alternative by year", 2), *_totals(results, outcomes)]
    for outcome in outcomes:
        blocks += [Heading(f"Costs of {quoted(outcome.name)} by year", 2), *_flow_tables(results, outcome, None, False)]
    return blocks


def year_name(project: Project, year: int) -> str:
    """A contract year's number and first month, such as `7: Apr 2028`. Year 0 is construction."""
    if not year:
        return "Construction"
    return f"{year}: {month_year((project.construction + Span(year - 1)).after(project.base_date))}"


def cover_row(project: Project, year: int, figures: Sequence[Figure], is_short: bool) -> Row:
    """The row of a contract year, which is flagged if the year's savings fall short of its payments."""
    name = year_name(project, year)
    return Row([f"{name}, shortfall", *figures], Weight.FLAGGED) if is_short else Row([name, *figures])


def contract_cover(results: Results, comparison: Comparison) -> list[Block]:
    """A finding, a chart and a table of whether each year's savings cover that year's contract payments."""
    found, own_dollars = cover(results, comparison), results.project.dollars
    if not found.payments.any():
        return [Paragraph.muted("This alternative adds no contract payments.")]
    if record_of(results, comparison).guaranteed:
        results, comparison = in_dollars(results, comparison, Dollars.CURRENT)
    project = results.project
    # A working shows the ledger's rows, which are in the study's dollars and have no year 0.
    is_traced = project.dollars is own_dollars and found.first_year == 1
    energy = by_year(results, comparison.savings(False, charts.GROUPS["Energy"]))
    net = by_year(results, comparison.savings())
    if found.first_year and project.construction:
        # The row for construction shows what is invested then.
        found = found.from_construction
    elif not (found.first_year or project.construction):
        # The base date is booked in year 1, but the row for construction has its own part of it.
        net[:2] += np.array([1, -1]) * (found.estimated[0] - found.payments[0])
    energy, net = energy[found.first_year :], net[found.first_year :]
    columns: list[tuple[str, Floats, Trace | None]] = [
        ("Contract payments", found.payments, Trace.added_cost(comparison, CONTRACT)),
        ("Energy savings", energy, Trace.saving(comparison, charts.GROUPS["Energy"])),
        ("All operating savings", found.estimated, Trace.saving(comparison, OPERATING)),
    ]
    if found.has_guarantee:
        columns.append(("Guaranteed savings", found.guaranteed, None))
        columns.append(("Guaranteed less payments", found.guaranteed - found.payments, None))
    else:
        margin = found.estimated - found.payments
        columns.append(("Savings less payments", margin, Trace.saving(comparison, (*OPERATING, *CONTRACT))))
    columns.append(("Net savings, with capital", net, Trace.saving(comparison)))
    period_of = {period.service_year: k for k, period in enumerate(results.periods) if period.service_year}

    def figure(value: float, trace: Trace | None, period: int | None = None) -> Figure:
        trace = replace(trace, period=period, discounted=False) if trace and is_traced else None
        return Figure(float(value), trace=trace)

    rows = []
    for k, (year, is_short) in enumerate(zip(found.years, found.short, strict=True)):
        figures = [figure(values[k], trace if year else None, period_of.get(year)) for _, values, trace in columns]
        rows.append(cover_row(project, year, figures, is_short))
    rows.append(Row(["Total", *(figure(values.sum(), trace) for _, values, trace in columns)], Weight.TOTAL))
    saved = "Guaranteed savings" if found.has_guarantee else "Savings"
    note = f"Amounts are in {project.dollars.label.lower()}, and not discounted."
    finding = Callout(f"{saved} cover the payment in every year", note, Tone.GOOD)
    if short := found.years_where(found.short):
        finding = Callout(f"{saved} fall short of the payment in {year_words(short)}", note, Tone.CAUTION)
    chart = charts.payments_against_savings(results, comparison)
    return [finding, chart, Table(["Year", *(title for title, _, _ in columns)], rows)]
