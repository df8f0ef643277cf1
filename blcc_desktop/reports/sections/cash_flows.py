"""Cash flows year by year."""

from collections.abc import Sequence

from blcc_desktop.engine.measures import INVESTMENT, OPERATING, Outcome
from blcc_desktop.engine.results import Results
from blcc_desktop.model.choices import COSTS, Category
from blcc_desktop.reports.document import (
    Block,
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
from blcc_desktop.text.wording import quoted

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
