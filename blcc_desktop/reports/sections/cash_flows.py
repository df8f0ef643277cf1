"""Cash flows year by year."""

from collections.abc import Sequence

from blcc_desktop.engine.contracts.cover import cover
from blcc_desktop.engine.measures import CONTRACT, INVESTMENT, OPERATING, Comparison, Outcome
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import COSTS, Category
from blcc_desktop.reports.document import (
    Block,
    Callout,
    Cell,
    Figure,
    Heading,
    Paragraph,
    Row,
    Table,
    Tone,
    Trace,
    Weight,
)
from blcc_desktop.reports.sections import charts
from blcc_desktop.reports.sections.breakdown import used_categories
from blcc_desktop.reports.sections.summary import leading
from blcc_desktop.reports.side_by_side import MOST_COLUMNS, Measure, side_by_side
from blcc_desktop.text.wording import counted, listed, quoted

_YEAR = "Year beginning"


def _column(outcome: Outcome, base: Outcome | None, categories: tuple[Category, ...], discounted: bool) -> list[Cell]:
    """An alternative's costs, or its savings against `base`, in each year and in all."""
    values = outcome.by_period(discounted, categories)
    values = base.by_period(discounted, categories) - values if base else values
    return [
        Figure(value, trace=Trace(outcome.id, base.id if base else None, categories, period, discounted=discounted))
        for period, value in [*enumerate(values.tolist()), (None, float(values.sum()))]
    ]


def _years(results: Results) -> list[Row]:
    return [*(Row([name]) for name in charts.period_names(results)), Row(["Total"], Weight.TOTAL)]


def flow_tables(results: Results, outcome: Outcome, base: Outcome | None, discounted: bool) -> list[Block]:
    def tables(*columns: tuple[str, tuple[Category, ...]]) -> list[Table]:
        figures = [(title, _column(outcome, base, categories, discounted)) for title, categories in columns]
        return side_by_side([_YEAR], _years(results), [Measure(_YEAR, figures)])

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
    return [chart, *flow_tables(results, outcome, base, discounted)]


def _totals(results: Results, outcomes: Sequence[Outcome]) -> list[Table]:
    """Each alternative's total cost by year, and its savings too where there is room."""
    measures = [Measure(_YEAR, [(outcome.name, _column(outcome, None, COSTS, False)) for outcome in outcomes])]
    if len(outcomes) <= 3:
        others = (outcome for outcome in outcomes if outcome is not results.base)
        savings = [(outcome.name, _column(outcome, results.base, COSTS, False)) for outcome in others]
        measures = [measures[0]._replace(title="Cost"), Measure("Savings", savings)]
    return side_by_side([_YEAR], _years(results), measures)


def cash_flows(results: Results) -> list[Block]:
    outcomes, best = [outcome for outcome in results.outcomes if len(outcome.rows)], leading(results)
    if not outcomes:
        return []
    words = f"Amounts are escalated but not discounted, in {results.project.dollars.label.lower()}."
    chart = charts.yearly_savings(results, best) if best else charts.yearly_costs(results, outcomes[0])
    blocks: list[Block] = [Paragraph(words, Tone.MUTED), chart]
    if results.ecip:
        return [*blocks, Heading("Savings by year", 2), *flow_tables(results, outcomes[0], results.base, False)]
    if len(outcomes) > 1:
        blocks += [Heading("Total cost of each alternative by year", 2), *_totals(results, outcomes)]
    for outcome in outcomes:
        blocks += [Heading(f"Costs of {quoted(outcome.name)} by year", 2), *flow_tables(results, outcome, None, False)]
    return blocks


def contract_cover(results: Results, comparison: Comparison) -> list[Block]:
    """Whether each year's savings cover that year's contract payments."""
    found = cover(results, comparison)
    payments, savings, short = found.payments, found.estimated, found.short
    if not payments.any():
        return [Paragraph("This alternative adds no contract payments.", Tone.MUTED)]
    ours, base = comparison.alternative.id, comparison.base.id
    energy = charts.GROUPS["Energy"]
    columns: list[tuple[str, Floats, tuple[int, int, tuple[Category, ...]] | None]] = [
        ("Contract payments", payments, (base, ours, CONTRACT)),
        ("Energy savings", comparison.savings(False, energy), (ours, base, energy)),
        ("All operating savings", savings, (ours, base, OPERATING)),
        ("Savings less payments", savings - payments, (ours, base, (*OPERATING, *CONTRACT))),
        ("Net savings, with capital", comparison.savings(), (ours, base, ())),
    ]
    saved = "Savings"
    if found.share != 1:
        saved = "Guaranteed savings"
        columns[3:4] = [
            (saved, found.guaranteed, None),
            ("Guaranteed less payments", found.guaranteed - payments, None),
        ]
    names = charts.period_names(results)
    rows = []
    for k, name in enumerate(names):
        figures = (Figure(float(values[k]), trace=of and Trace(*of, k, discounted=False)) for _, values, of in columns)
        rows.append(
            Row([f"{name}, shortfall" if short[k] else name, *figures], Weight.FLAGGED if short[k] else Weight.NORMAL)
        )
    totals = (Figure(float(values.sum()), trace=of and Trace(*of, discounted=False)) for _, values, of in columns)
    years = [name for name, is_short in zip(names, short, strict=True) if is_short]
    finding = Callout(f"{saved} cover the payment in every year", "Amounts are not discounted.", Tone.GOOD)
    if years:
        title = f"{saved} fall short of the payment in {counted(len(years), 'year')}"
        finding = Callout(title, f"Year beginning: {listed(years, most=6)}. Amounts are not discounted.", Tone.CAUTION)
    return [
        finding,
        charts.payments_against_savings(results, comparison),
        Table([_YEAR, *(title for title, _, _ in columns)], [*rows, Row(["Total", *totals], Weight.TOTAL)]),
    ]
