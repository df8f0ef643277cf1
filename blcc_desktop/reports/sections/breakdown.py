"""Life-cycle costs by category and by item."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from blcc_desktop.engine.ecip import quantities_charged, unescalated
from blcc_desktop.engine.ledger import CATEGORIES, COLUMN
from blcc_desktop.engine.measures import INVESTMENT, OPERATING, Comparison, Outcome
from blcc_desktop.engine.results import Results
from blcc_desktop.model.choices import COSTS, Category
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.site import rounded_price
from blcc_desktop.reports.document import Block, Cell, Figure, Heading, Paragraph, Row, Table, Trace, Weight
from blcc_desktop.reports.sections.charts import GROUPS, cost_breakdown, group_name
from blcc_desktop.reports.side_by_side import Measure, side_by_side
from blcc_desktop.text.wording import long_date, money

WHOLE_YEAR_PAYBACK = "Payback in whole years of service, as in BLCC 5.3"
SAVINGS_NOTE = Paragraph.muted("These are net costs against doing nothing, so savings are negative.")
_ONLY_DOLLARS = {
    Category.ENERGY: "bill",
    Category.WATER: "bill",
    Category.DEMAND: "demand_charge",
    Category.REBATE: "rebate",
}
"""The field that holds each category's dollars for which no quantity is known."""


def used_categories(outcomes: Sequence[Outcome]) -> list[Category]:
    return [c for column, c in enumerate(CATEGORIES) if any(outcome.flows[:, column].any() for outcome in outcomes)]


def sign_note(results: Results) -> list[Block]:
    return [SAVINGS_NOTE] if results.project.rules.entered_as_savings else []


def _value_cells(
    outcome: Outcome, value: float, categories: tuple[Category, ...], cost: int | None = None
) -> list[Cell]:
    return [
        Figure(value, trace=Trace(outcome.id, None, categories, cost=cost)),
        Figure(value / outcome.annuity_factor, trace=Trace(outcome.id, None, categories, cost=cost, measure="annual")),
    ]


class CategoryLines:
    """Builds tables with a row for each cost category that the alternatives use, plus subtotals and the total."""

    def __init__(self, results: Results, outcomes: Sequence[Outcome]) -> None:
        used, name = used_categories(outcomes), results.category_name
        lines: list[tuple[str, tuple[Category, ...], Weight]] = []
        for title, group in (("All investment", INVESTMENT), ("All operating costs", OPERATING)):
            if parts := [(name(category), (category,), Weight.NORMAL) for category in group if category in used]:
                lines += [*parts, (title, group, Weight.SUBTOTAL)]
        lines.append(("Life-cycle cost", COSTS, Weight.TOTAL))
        self._labels = [Row([title], weight) for title, _, weight in lines]
        self._categories = [categories for _, categories, _ in lines]

    def costs(self, outcome: Outcome, annual: bool = False) -> tuple[str, list[Cell]]:
        pairs = (_value_cells(outcome, float(outcome.by_period(True, cs).sum()), cs) for cs in self._categories)
        return outcome.name, [yearly if annual else present for present, yearly in pairs]

    def savings(self, comparison: Comparison) -> list[Cell]:
        return [
            Figure(float(comparison.savings(True, categories).sum()), trace=Trace.saving(comparison, categories))
            for categories in self._categories
        ]

    def tables(self, *measures: Measure) -> list[Table]:
        return side_by_side(["Category"], self._labels, measures)


def by_category(results: Results) -> list[Block]:
    """Tables of each category's present and annual value, with the savings too if there is just one comparison."""
    outcomes, judged = results.finished, results.judged
    if not used_categories(outcomes):
        return []
    lines = CategoryLines(results, outcomes)
    measures = [Measure("Present value", [lines.costs(outcome) for outcome in outcomes])]
    if len(judged) == 1 and not results.ecip:
        measures.append(Measure("Savings, present value", [("", lines.savings(judged[0]))]))
    measures.append(Measure("Annual value", [lines.costs(outcome, annual=True) for outcome in outcomes]))
    return [*lines.tables(*measures), *sign_note(results)]


def whole_year_paybacks(results: Results) -> list[Block]:
    """Payback as BLCC 5.3 gives it, for a reviewer who runs the study there."""
    if results.ecip or results.project.rules.is_financed:
        return []
    rows = []
    for each in results.judged:
        years = (Figure(found.year, "year", blank="Never") for found in (each.simple_payback, each.discounted_payback))
        rows.append(Row([each.alternative.name, *years]))
    return [Table([WHOLE_YEAR_PAYBACK, "Simple", "Discounted"], rows)]


def categories_section(results: Results) -> list[Block]:
    if not (tables := by_category(results)):
        return []
    paybacks = whole_year_paybacks(results) if len(results.contenders) == 2 else []
    return [*tables, cost_breakdown(results), *paybacks]


def _item_rows(results: Results, outcome: Outcome, category: Category) -> Iterator[Row]:
    project, ledger = results.project, results.ledger
    found = outcome.rows[ledger.category[outcome.rows] == COLUMN[category]]
    items, positions = np.unique(ledger.item[found], return_inverse=True)
    for item, value in zip(items, np.bincount(positions, ledger.present_value[found]).tolist(), strict=True):
        cost = project.costs[item]
        words = [project.name_of(cost), results.category_name(category), getattr(cost, "component", "")]
        yield Row([*words, *_value_cells(outcome, value, (category,), cost.id)])


def by_item(results: Results, outcome: Outcome) -> Table:
    rows = []
    for title, group in GROUPS.items():
        lines = [row for category in group for row in _item_rows(results, outcome, category)]
        if len(lines) > 1:
            cells = _value_cells(outcome, sum(outcome.present_values[category] for category in group), group)
            lines.append(Row([f"{group_name(results, title)} subtotal", "", "", *cells], Weight.SUBTOTAL))
        rows += lines
    rows.append(Row(["Life-cycle cost", "", "", *_value_cells(outcome, outcome.lcc, ())], Weight.TOTAL))
    return Table(["Cost", "Category", "Component", "Present value", "Annual value"], rows).without_empty_columns()


def _initial_payments(results: Results, outcome: Outcome) -> Iterator[Row]:
    """Rows for the dates on which initial costs are paid. There are none if all is paid on the base date."""
    ledger, project = results.ledger, results.project
    found = outcome.rows[ledger.in_categories([Category.INITIAL])[outcome.rows]]
    if not ledger.time[found].any():
        return
    runs = [list(rows) for _, rows in groupby(found, lambda k: (ledger.item[k], round(float(ledger.amount[k]), 2)))]
    for rows in runs:
        cost, amount = project.costs[ledger.item[rows[0]]], float(ledger.amount[rows[0]])
        days = [long_date(results.timeline.date_at(ledger.time[row])) for row in rows]
        when = days[0] if len(rows) == 1 else f"{len(rows)} payments of {money(amount)}, {days[0]} to {days[-1]}"
        paid = float(ledger.base_amount[rows].sum())
        whole = getattr(cost, "amount", paid)
        share = Figure(paid / whole if whole else None, "percent", 1)
        yield Row([outcome.name, project.name_of(cost), when, share, Figure(float(ledger.amount[rows].sum()))])
    if len(runs) > 1:
        yield Row([outcome.name, "Total", "", "", Figure(float(ledger.amount[found].sum()))], Weight.SUBTOTAL)


def _utility_averages(results: Results, outcome: Outcome) -> Iterator[Row]:
    project, streams = results.project, results.streams
    for cost in (each for each in results.costs_of(outcome.id) if isinstance(each, UtilityCost)):
        # A last part-year counts for its share of a year, on the bases that prorate it.
        years = float(streams.years_charged(cost).sum()) * cost.interval.in_years
        for category, amounts in unescalated(cost, streams).items() if years else ():
            dollars = float(amounts.sum()) / years
            cells: list[Cell] = [project.name_of(cost), results.category_name(category), "", "", ""]
            if not getattr(cost, _ONLY_DOLLARS.get(category, ""), 0):
                quantity, unit = float(quantities_charged(cost, category, streams).sum()) / years, cost.unit.plural
                if isinstance(cost, Energy) and category is Category.DEMAND:
                    quantity, unit = quantity * cost.demand_months, "kW-months"
                if quantity := -quantity if results.ecip else quantity:
                    price = Figure.unit_price(rounded_price(dollars / quantity))
                    cells[2:] = Figure(quantity, "number", 0 if abs(quantity) >= 100 else 1), unit, price
            yield Row([outcome.name, *cells, Figure(dollars)])


def detailed(results: Results) -> list[Block]:
    outcomes = [outcome for outcome in results.outcomes if len(outcome.rows)]
    blocks = sign_note(results) if outcomes else []
    for outcome in outcomes:
        blocks += [Heading(outcome.name, 2), by_item(results, outcome)]
    if rows := [row for outcome in outcomes for row in _initial_payments(results, outcome)]:
        blocks.append(Heading("Initial costs as paid, escalated but not discounted", 2))
        blocks.append(Table(["Alternative", "Component", "Date", "Share", "Amount"], rows))
    if rows := [row for outcome in outcomes for row in _utility_averages(results, outcome)]:
        blocks.append(Heading("Energy and water in an average year, at base-date prices", 2))
        blocks.append(Table(["Alternative", "Item", "Charge", "Quantity", "Unit", "Unit price", "Yearly cost"], rows))
    return blocks
