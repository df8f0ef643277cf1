"""The line-by-line working behind a figure."""

import math

import numpy as np

from blcc_desktop.engine.ledger import CATEGORIES
from blcc_desktop.engine.measures import INVESTMENT, OPERATING, Comparison
from blcc_desktop.engine.results import Results
from blcc_desktop.model.choices import COSTS
from blcc_desktop.reports.document import Block, Figure, Heading, Paragraph, Row, Table, Trace, Weight, cents
from blcc_desktop.reports.sections.charts import period_names
from blcc_desktop.reports.sections.comparative import title_of
from blcc_desktop.reports.sections.ecip import ecip_lines
from blcc_desktop.reports.sections.input_listing import rate_words
from blcc_desktop.reports.sections.method import PAYBACK
from blcc_desktop.text.wording import listed, month_year, quoted, short_date


def working(results: Results, trace: Trace) -> list[Block]:
    if trace.against is None or trace.measure in ("sum", "annual"):
        return _ledger_rows(results, trace)
    comparison = results.compare(results.outcome(trace.against), results.outcome(trace.outcome))
    if trace.measure == "ecip":
        return ecip_lines(results, results.sheet(comparison))
    return _ratios(results, comparison) if trace.measure == "ratios" else _payback(results, comparison)


def _subject(results: Results, trace: Trace) -> str:
    project = results.project
    groups = {INVESTMENT: "Investment", OPERATING: "Operating costs", COSTS: "All costs", (): "All costs"}
    what = groups.get(trace.categories) or listed([results.category_name(c) for c in trace.categories], most=3)
    if trace.cost is not None:
        item = quoted(project.name_of(next(cost for cost in results.items if cost.id == trace.cost)))
        what = f"{what} of {item}" if len(trace.categories) == 1 else item
    name = quoted(results.outcome(trace.outcome).name)
    whose = name if trace.against is None else f"{quoted(results.outcome(trace.against).name)} less {name}"
    when = "" if trace.period is None else f", year beginning {month_year(results.periods[trace.period].first_day)}"
    return f"{what}: {whose}{when}"


def _ledger_rows(results: Results, trace: Trace) -> list[Block]:
    ledger, project = results.ledger, results.project
    wanted = ledger.in_categories(trace.categories or COSTS)
    if trace.period is not None:
        wanted &= ledger.period == trace.period
    if trace.cost is not None:
        wanted &= ledger.item == [cost.id for cost in results.items].index(trace.cost)
    sides = [(trace.outcome, 1.0)] if trace.against is None else [(trace.against, 1.0), (trace.outcome, -1.0)]
    rows, amount, value = [], 0.0, 0.0
    for id_, sign in sides:
        outcome = results.outcome(id_)
        found = np.concatenate((outcome.rows, outcome.benefit_rows))
        found = found[wanted[found]]
        found = found[np.lexsort((ledger.time[found], ledger.category[found], ledger.item[found]))]
        if len(sides) > 1 and len(found) and not results.ecip:
            rows.append(Row([outcome.name if sign > 0 else f"Less {outcome.name}"], Weight.SECTION))
        for row in found.tolist():
            figures = (
                Figure(float(ledger.time[row]), "number", 4),
                cents(sign * float(ledger.base_amount[row])),
                Figure(float(ledger.escalation[row]), "number", 6),
                cents(sign * float(ledger.amount[row])),
                Figure(float(ledger.discount[row]), "number", 6),
                cents(sign * float(ledger.present_value[row])),
            )
            category = results.category_name(CATEGORIES[ledger.category[row]])
            day = short_date(results.timeline.date_at(ledger.time[row]))
            rows.append(Row([project.name_of(results.items[ledger.item[row]]), category, day, *figures]))
        amount += sign * float(ledger.amount[found].sum())
        value += sign * float(ledger.present_value[found].sum())
    rows.append(Row(["Total", *[""] * 5, cents(amount), "", cents(value)], Weight.TOTAL))

    total = cents(value if trace.discounted else amount)
    how = f"The {'present values' if trace.discounted else 'amounts'} below add up to {total}."
    if trace.measure == "annual":
        factor = results.base.annuity_factor
        how += (
            f" Divided by {Figure(factor, 'number', 6)}, the present value of $1 a year over the study, "
            f"that is {cents(value / factor)} a year."
        )
    note = f"Base amount × escalation = amount. Amount × discount factor at {rate_words(results)} = present value."
    steps = ["Base amount", "Escalation", "Amount", "Discount factor", "Present value"]
    table = Table(["Item", "Category", "Date", "Years", *steps], rows)
    return [Heading(_subject(results, trace), 2), Paragraph(how), Paragraph.muted(note), table]


def _ratios(results: Results, comparison: Comparison) -> list[Block]:
    ratios = comparison.ratios
    saved = Figure(comparison.operating_savings, places=2, trace=Trace.saving(comparison, OPERATING))
    invested = Figure(comparison.added_investment, places=2, trace=Trace.added_cost(comparison, INVESTMENT))
    rows = [
        Row(["Operating savings, in present value", saved]),
        Row(["Added investment, in present value", invested]),
        Row(["SIR = operating savings ÷ added investment", Figure(ratios.sir, "number", 4)], Weight.TOTAL),
        Row(["Discount rate, d", Figure(results.rates.discount, "percent", 4)]),
        Row(["Length of the study in years, n", Figure(results.timeline.end, "number", 4)]),
        Row(["AIRR = (1 + d) × SIR^(1/n) − 1", Figure(ratios.airr, "percent", 4)], Weight.TOTAL),
    ]
    reason = [Paragraph(ratios.why_not)] if ratios.why_not else []
    return [Heading(f"SIR and AIRR: {title_of(comparison)}", 2), *reason, Table(["Step", "Value"], rows)]


def _payback(results: Results, comparison: Comparison) -> list[Block]:
    plain, discounted = comparison.savings(), comparison.savings(True)
    found = {"Simple": results.recovery(comparison, False), "Discounted": results.recovery(comparison, True)}
    reached = {max(1, math.ceil(each.years)) for each in found.values() if each}
    date_at = results.timeline.date_at
    when = [
        f"{kind} payback comes after {Figure(each.years, 'years', 1)}, in {month_year(date_at(each.time))}."
        if each
        else f"There is no {kind.lower()} payback."
        for kind, each in found.items()
    ]
    rows = []
    for k, (name, period) in enumerate(zip(period_names(results), results.periods, strict=True)):
        cells = [
            Figure(period.service_year or None, "number"),
            Figure(float(plain[k]), trace=Trace.saving(comparison, period=k, discounted=False)),
            Figure(float(plain[: k + 1].sum())),
            Figure(float(discounted[k]), trace=Trace.saving(comparison, period=k)),
            Figure(float(discounted[: k + 1].sum())),
        ]
        rows.append(Row([name, *cells], Weight.SUBTOTAL if period.service_year in reached else Weight.NORMAL))
    return [
        Heading(f"Payback: {title_of(comparison)}", 2),
        Paragraph(" ".join(when)),
        Paragraph.muted(PAYBACK),
        Table(["Year beginning", "Service year", "Savings", "Cumulative", "Discounted savings", "Cumulative"], rows),
    ]
