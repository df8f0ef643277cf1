"""A portfolio's report: its ranking and totals, then the factors and inputs behind them."""

from collections.abc import Callable, Sequence

from blcc_desktop.data.saving_prices import price_of, unit_label
from blcc_desktop.engine.portfolio.screening import Screened, by_sir
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.model.portfolio.records import LONGEST_LIFE, Method, Portfolio
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Cell,
    Document,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Row,
    Table,
    unless_empty,
)
from blcc_desktop.reports.kinds import fingerprint_of
from blcc_desktop.reports.portfolio import ranking
from blcc_desktop.reports.portfolio.groupings import totals
from blcc_desktop.reports.portfolio.studies import about_the_studies, review_report, study_tables
from blcc_desktop.reports.tidying import edited
from blcc_desktop.text.advice import without_advice
from blcc_desktop.text.wording import counted, money, percent
from blcc_desktop.version import PRODUCT_VERSION

_METHODS = {
    Method.OWN_LIFE: f"Each measure is studied over its own life, up to {LONGEST_LIFE} years (10 CFR 436.14(d)(1)), or "
    "over the period if it has none. Investment is the first cost, less the incentive and salvage × SPV.",
    Method.REPURCHASE: "Every measure is studied over the period. Investment is the first cost × PIF, which counts "
    "buying it again at the end of each life, less the incentive. Nothing left over at the end is credited.",
}
_SAVINGS = (
    "Savings are each fuel's yearly dollars × its UPV*, plus other yearly dollars × UPV. Payments fall at year ends. "
    "The chosen set has the most net savings whose first costs fit the budget (10 CFR 436.18(f))."
)
_OF_STUDIES = "A measure taken from a study is calculated as that study, over its own dates."


def _investments(portfolio: Portfolio, ranked: Sequence[Screened]) -> Table:
    rows = []
    for each in ranked:
        measure = each.measure
        factor = each.pif if portfolio.method is Method.REPURCHASE else measure.salvage and each.spv
        cells: list[Cell] = [measure.name, Figure(measure.life, "number", 1), Figure(each.years, "number", 1)]
        cells += [Figure(each.first_cost), Figure(measure.incentive or None), Figure(measure.salvage or None)]
        cells += [Figure(factor or None, "number", 3), Figure(each.investment), Figure(each.savings)]
        rows.append(Row(cells))
    factor_name = "PIF" if portfolio.method is Method.REPURCHASE else "SPV"
    headers = ["Measure", "Life", "Years counted", "First cost", "Incentive", "Salvage", factor_name]
    return Table([*headers, "Investment, present value", "Savings, present value"], rows)


def _savings(portfolio: Portfolio, ranked: Sequence[Screened]) -> Table:
    rows = []
    for each in ranked:
        measure = each.measure
        for saving, dollars, factor in each.lines:
            basis = percent(saving.escalation or 0.0)
            if saving.resource.fuel and saving.escalation is None:
                basis = ", ".join(portfolio.area_of(measure, saving))
            unit = unit_label(saving.resource, saving.unit) if saving.quantity else ""
            if saving.in_total and saving.quantity and dollars:
                price = Figure.unit_price(dollars / saving.quantity)
            else:
                price = Figure(price_of(saving, portfolio.prices) if saving.dollars is None else None, places=4)
            quantity = Figure(saving.quantity or None, "number", 0 if abs(saving.quantity) >= 100 else 2)
            cells: list[Cell] = [saving.resource.label, quantity, unit, price, Figure(dollars), basis]
            rows.append(Row([measure.name, *cells, Figure(factor, "number", 3)]))
        if measure.om_savings:
            cells = ["O&M", "", "", "", Figure(measure.om_savings), percent(0)]
            rows.append(Row([measure.name, *cells, Figure(each.upv, "number", 3)]))
    headers = ["Measure", "Saves", "Quantity", "Unit", "Price", "Dollars a year", "Escalation", "UPV or UPV*"]
    return Table(headers, rows)


def _conditions(ranked: Sequence[Screened]) -> Table:
    rows = []
    for measure in (each.measure for each in ranked):
        category = measure.technology.label if measure.technology else ""
        cells = [category, measure.goal, measure.bundle, measure.requires, measure.group]
        if any(cells):
            rows.append(Row([measure.name, *cells]))
    return Table(["Measure", "Category", "Goal", "Bundle", "Requires", "Group"], rows)


def _working(portfolio: Portfolio, plan: Plan) -> list[Block]:
    usable = (each for k in by_sir(plan.screened) if not (each := plan.screened[k]).problem)
    # Facilities often have measures of the same name, which the rank tells apart.
    ranked = [s.replace(measure=s.measure.replace(name=f"{k}. {s.label}")) for k, s in enumerate(usable, 1)]
    method = [_METHODS[portfolio.method], _SAVINGS, *ranking.implied_prices(portfolio)]
    if any(each.measure.study for each in ranked):
        method.append(_OF_STUDIES)
    return [
        Heading("Method and inputs"),
        Paragraph.muted(*method),
        *unless_empty(Heading("Investments", 2), _investments(portfolio, ranked)),
        *unless_empty(Heading("Yearly savings", 2), _savings(portfolio, ranked)),
        *unless_empty(Heading("Categories and conditions", 2), _conditions(ranked)),
        *import_notes(portfolio, without_advice),
    ]


def import_notes(portfolio: Portfolio, wording: Callable[[str], str] = str) -> list[Block]:
    return unless_empty(Heading("Notes from importing", 2), Bullets(list(map(wording, portfolio.import_notes))))


def portfolio_report(portfolio: Portfolio, plan: Plan, progress: Progress = no_progress) -> Document:
    if portfolio.holds_only_studies:
        return review_report(portfolio, plan, progress)
    budget = "None" if portfolio.budget is None else money(portfolio.budget)
    facts = [("Method", portfolio.method.label), ("Discount rate", f"{percent(portfolio.rate, 3)} real")]
    facts += [("Budget", budget), ("Energy prices", portfolio.data.prices.name)]
    lacks_a_life = any(each.life is None and not each.study for each in portfolio.measures)
    if portfolio.method is Method.REPURCHASE or lacks_a_life:
        facts.append(("Period", counted(portfolio.years, "year")))
    if portfolio.studies:
        facts.append(("Studies ranked", ranking.ground_words(portfolio)))
    blocks: list[Block] = [Heading("Ranking"), Facts(facts)]
    if plan.screened:
        blocks += [ranking.verdict(portfolio, plan), ranking.ranking_table(plan), *ranking.key_to_choices(plan)]
    else:
        blocks.append(Paragraph("The portfolio has no measures."))
    blocks += [ranking.chart(plan), *ranking.printed_warnings(portfolio, plan), *totals(plan)]
    if portfolio.studies:
        blocks += [Heading("Studies"), *study_tables(portfolio, plan), *about_the_studies(portfolio)]
    progress(0.5)
    data = f"{portfolio.data.prices.name} prices · handbook basis"
    return Document(
        title=portfolio.title,
        subtitle="Screening of energy measures",
        blocks=list(edited([*blocks, *_working(portfolio, plan)])),
        provenance=f"{PRODUCT_VERSION} · {data} · inputs {fingerprint_of(portfolio)}",
    )
