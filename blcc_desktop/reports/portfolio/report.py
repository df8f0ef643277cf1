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
    Tone,
)
from blcc_desktop.reports.kinds import fingerprint_of
from blcc_desktop.reports.portfolio.groupings import totals
from blcc_desktop.reports.portfolio.ranking import (
    chart,
    filled_table,
    ground_words,
    implied_prices,
    key_to_choices,
    portfolio_cautions,
    ranking_table,
    verdict,
    warnings,
)
from blcc_desktop.reports.portfolio.studies import about_the_studies, review_report, study_tables
from blcc_desktop.reports.tidying import edited
from blcc_desktop.text.advice import without_advice
from blcc_desktop.text.wording import counted, money, percent, unit_price_places
from blcc_desktop.version import PRODUCT, __version__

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
        m = each.measure
        factor = each.pif if portfolio.method is Method.REPURCHASE else m.salvage and each.spv
        cells: list[Cell] = [m.name, Figure(m.life, "number", 1), Figure(each.years, "number", 1)]
        cells += [Figure(each.first_cost), Figure(m.incentive or None), Figure(m.salvage or None)]
        cells += [Figure(factor or None, "number", 3), Figure(each.investment), Figure(each.savings)]
        rows.append(Row(cells))
    factor_name = "PIF" if portfolio.method is Method.REPURCHASE else "SPV"
    headers = ["Measure", "Life", "Years counted", "First cost", "Incentive", "Salvage", factor_name]
    return filled_table([*headers, "Investment, present value", "Savings, present value"], rows)


def _savings(portfolio: Portfolio, ranked: Sequence[Screened]) -> Table:
    rows = []
    for each in ranked:
        m = each.measure
        lines: list[list[Cell]] = []
        for saving, dollars, factor in each.lines:
            basis = percent(saving.escalation or 0.0)
            if saving.resource.fuel and saving.escalation is None:
                basis = ", ".join(portfolio.area_of(m, saving))
            unit = unit_label(saving.resource, saving.unit) if saving.quantity else ""
            price = price_of(saving, portfolio.prices) if saving.dollars is None else None
            places = 4
            if saving.in_total and saving.quantity and dollars:
                places = unit_price_places(price := dollars / saving.quantity)
            quantity = Figure(saving.quantity or None, "number", 0 if abs(saving.quantity) >= 100 else 2)
            lines.append([saving.resource.label, quantity, unit, Figure(price, places=places), Figure(dollars), basis])
            lines[-1].append(Figure(factor, "number", 3))
        if m.om_savings:
            lines.append(["O&M", "", "", "", Figure(m.om_savings), percent(0), Figure(each.upv, "number", 3)])
        rows += [Row([m.name, *line]) for line in lines]
    headers = ["Measure", "Saves", "Quantity", "Unit", "Price", "Dollars a year", "Escalation", "UPV or UPV*"]
    return filled_table(headers, rows)


def _working(portfolio: Portfolio, plan: Plan) -> list[Block]:
    usable = (each for k in by_sir(plan.screened) if not (each := plan.screened[k]).problem)
    # Facilities often have measures of the same name, which the rank tells apart.
    ranked = [s.replace(measure=s.measure.replace(name=f"{k}. {s.label}")) for k, s in enumerate(usable, 1)]
    has_studies = any(each.measure.study for each in ranked)
    method = " ".join(
        [_METHODS[portfolio.method], _SAVINGS, *implied_prices(portfolio), _OF_STUDIES if has_studies else ""]
    )
    links = [
        Row([m.name, m.technology.label if m.technology else "", m.goal, m.bundle, m.requires, m.group])
        for m in (each.measure for each in ranked)
        if m.technology or m.goal or m.bundle or m.requires or m.group
    ]
    tables = {
        "Investments": _investments(portfolio, ranked),
        "Yearly savings": _savings(portfolio, ranked),
        "Categories and conditions": filled_table(
            ["Measure", "Category", "Goal", "Bundle", "Requires", "Group"], links
        ),
    }
    blocks: list[Block] = [Heading("Method and inputs"), Paragraph(method.strip(), Tone.MUTED)]
    for title, table in tables.items():
        if table.rows:
            blocks += [Heading(title, 2), table]
    return [*blocks, *import_notes(portfolio, without_advice)]


def import_notes(portfolio: Portfolio, wording: Callable[[str], str] = str) -> list[Block]:
    notes = list(map(wording, portfolio.import_notes))
    return [Heading("Notes from importing", 2), Bullets(notes)] if notes else []


def portfolio_report(portfolio: Portfolio, plan: Plan, progress: Progress = no_progress) -> Document:
    if portfolio.holds_only_studies:
        return review_report(portfolio, plan, progress)
    budget = "None" if portfolio.budget is None else money(portfolio.budget)
    facts = [("Method", portfolio.method.label), ("Discount rate", f"{percent(portfolio.rate, 3)} real")]
    facts += [("Budget", budget), ("Energy prices", portfolio.data.prices.name)]
    if portfolio.method is Method.REPURCHASE or any(m.life is None and not m.study for m in portfolio.measures):
        facts.append(("Period", counted(portfolio.years, "year")))
    if portfolio.studies:
        facts.append(("Studies ranked", ground_words(portfolio)))
    blocks: list[Block] = [Heading("Ranking"), Facts(facts)]
    if plan.screened:
        blocks += [verdict(portfolio, plan), ranking_table(plan), *key_to_choices(plan)]
    else:
        blocks.append(Paragraph("The portfolio has no measures."))
    blocks += [
        chart(plan),
        *warnings(plan, portfolio_cautions(portfolio, with_advice=False), without_advice),
        *totals(plan),
    ]
    if portfolio.studies:
        blocks += [Heading("Studies"), *study_tables(portfolio, plan), *about_the_studies(portfolio)]
    progress(0.5)
    data = f"{portfolio.data.prices.name} prices · handbook basis"
    return Document(
        title=portfolio.title,
        subtitle="Screening of energy measures",
        blocks=list(edited([*blocks, *_working(portfolio, plan)])),
        provenance=f"{PRODUCT} {__version__} · {data} · inputs {fingerprint_of(portfolio)}",
    )
