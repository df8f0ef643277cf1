"""A portfolio's verdict, ranking and warnings, as blocks."""

from collections.abc import Callable, Sequence
from datetime import date

import numpy as np

from blcc_desktop.data.saving_prices import unit_label
from blcc_desktop.data.shared_dollars import share_out
from blcc_desktop.engine.portfolio.cautions import assumptions, series_used
from blcc_desktop.engine.portfolio.common_ground import buys_energy
from blcc_desktop.engine.portfolio.screening import Screened, Total, by_sir, levelized_line
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.engine.portfolio.study_cautions import counted_studies
from blcc_desktop.engine.review.editions import price_warnings
from blcc_desktop.model.portfolio.records import Ground, Portfolio
from blcc_desktop.model.portfolio.savings import Price, Resource
from blcc_desktop.model.record import matching
from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Callout,
    Cell,
    Chart,
    Figure,
    Heading,
    Mark,
    Paragraph,
    Row,
    Series,
    Table,
    Tone,
    Weight,
    unless_empty,
)
from blcc_desktop.reports.federal.calculator_answers import PricesUsed
from blcc_desktop.text.advice import without_advice
from blcc_desktop.text.wording import counted, fixed, listed, money, number, percent, quoted, unit_price

CHOICES = {
    "Carried": "it does not pay by itself, but is chosen with its bundle or with a measure that requires it",
    "If bundled": "it does not pay by itself, but would in a bundle with its facility's chosen measures",
    "Excluded": "it pays, but another measure of its group is the better choice",
    "By SIR only": "funding from the highest SIR down would take it, but another set saves more with the budget",
}
_MOST_POINTS = 300
_MOST_LISTED = 100


def figures(each: Screened) -> list[Figure]:
    if each.problem:
        return [Figure(None if each.measure.study else each.measure.investment), *[Figure(None)] * 3]
    return [
        Figure(each.first_cost),
        Figure(each.net_savings),
        Figure(each.sir, "number", 2),
        Figure(each.simple_payback, "number", 1),
    ]


def choice(plan: Plan, position: int) -> str:
    """A measure's text in the Chosen column: "Yes", "Must do", a key of `CHOICES`, or blank if simply not chosen."""
    each = plan.screened[position]
    if position not in plan.best.positions:
        if position in plan.can_be_carried:
            return "If bundled"
        if position in plan.ranked.positions:
            return "By SIR only"
        return "Excluded" if each.net_savings > 0 and matching(each.measure.group) in plan.chosen_groups else ""
    if each.measure.must_do:
        return "Must do"
    return "Yes" if each.net_savings >= 0 else "Carried"


def common_editions(portfolio: Portfolio) -> str:
    data = portfolio.data
    words = f"DOE's {data.rates.name} rates ({percent(data.rates.doe_real)} real) and {data.prices.name} prices"
    uses_omb = any(study.rules.rate_source == "OMB" for study in portfolio.studies)
    return f"{words}, and OMB's {data.omb_edition.name} rates" if uses_omb else words


def ground_name(portfolio: Portfolio) -> str:
    return "on common ground" if portfolio.ground is Ground.COMMON else "as submitted"


def ground_words(portfolio: Portfolio) -> str:
    if portfolio.ground is Ground.COMMON:
        return f"on common ground: {common_editions(portfolio)}"
    return "as submitted, each on its own rates and prices"


def _counted_measures(count: int) -> str:
    return counted(count, "measure")


def verdict(portfolio: Portfolio, plan: Plan) -> Callout:
    best, lost = plan.best, plan.best.net_savings - plan.ranked.net_savings
    if not plan.screened:
        return Callout("No measures yet", "Import an audit or a folder of studies, paste rows, or add a measure.")
    count = counted_studies if portfolio.holds_only_studies else _counted_measures
    title = f"The best choice is {len(best.positions):,} of {count(len(plan.screened))}"
    text = _cost_and_savings(portfolio, plan)
    if failing := sum(plan.screened[k].fails_a_rule for k in best.positions):
        text += f" Of the chosen, {failing:,} {'fails' if failing == 1 else 'fail'} a rule."
    if lost >= 0.5:
        text += f" Simply funding from the highest SIR down would save {money(lost)} less."
    elif portfolio.budget is not None and lost > -0.5:
        text += " Simply funding from the highest SIR down would save as much."
    if best.gap >= 0.5:
        text += f" The search ran out of time: another set might save up to {money(best.gap)} more."
    if problems := sum(bool(each.problem) for each in plan.screened):
        text += f" {count(problems)} can't be ranked yet."
    if doubted := sum(bool(each.cautions) or k in plan.obstacles for k, each in enumerate(plan.screened)):
        text += f" There are warnings on {count(doubted)}."
    return Callout(title, text, Tone.CAUTION if problems or doubted or not best.positions else Tone.GOOD)


def _cost_and_savings(portfolio: Portfolio, plan: Plan) -> str:
    """The verdict's first sentence, which gives the first cost and the net savings of the best set of measures."""
    best = plan.best
    within = "" if portfolio.budget is None else f" of the {money(portfolio.budget)} budget"
    text = f"It takes {money(best.first_cost)}{within}, and has net savings of {money(best.net_savings)}"
    if portfolio.studies:
        text += f" {ground_name(portfolio)}"
        sir = Total.of(plan.screened[k] for k in best.positions).sir
        text += "" if sir is None else f", with an SIR of {fixed(sir, 2)}"
    return f"{text}."


def remarks(each: Screened, obstacle: str | None = None) -> list[str]:
    return list(filter(None, (each.problem, obstacle, *each.cautions)))


def summary(each: Screened) -> str:
    if each.problem:
        return ""
    words = f"Saves {money(each.yearly_savings)} a year. Over {number(each.years or 0, 1)} years, "
    words += f"that is worth {money(each.savings)}, for {money(each.investment)} invested."
    shares = [line for line in each.lines if line.saving.in_total and line.dollars]
    if len(shares) > 1:
        parts = [f"{money(line.dollars)} for {line.saving.resource.label.lower()}" for line in shares]
        words += f" Its total is shared as {listed(parts)}."
    if each.levelized_cost is not None and each.levelized_cost > 0 and (line := levelized_line(each.lines)):
        saving = line.saving
        held = f" of {saving.resource.label.lower()}, with its other prices as entered" * (len(each.lines) > 1)
        unit = unit_label(saving.resource, saving.unit)
        words += f" It breaks even at {money(each.levelized_cost, 3)} per {unit}{held}."
    if each.over_one_period:
        words += f" Against its group, over {number(each.over_one_period.years, 1)} years, its net savings are "
        words += f"{money(each.compared_net_savings)}."
    return words


def total_summary(plan: Plan, positions: Sequence[int]) -> str:
    compatible = plan.one_of_each_group(positions)
    total = Total.of(plan.screened[k] for k in compatible)
    has_rivals = total.count < sum(not plan.screened[k].problem for k in positions)
    count = counted_studies if all(plan.screened[k].review for k in positions) else _counted_measures
    which = count(total.count) + (", with one of each group" if has_rivals else "")
    sir = Figure(total.sir, "number", 2)
    words = f"{which}: first cost {money(total.first_cost)}, net savings {money(total.net_savings)}, SIR {sir}"
    return words if total.count else ""


def prices_used(portfolio: Portfolio) -> PricesUsed:
    edition, used = portfolio.data.prices, series_used(portfolio)
    if portfolio.ground is Ground.COMMON and any(map(buys_energy, portfolio.studies)):
        return PricesUsed(edition, tuple(price_warnings(edition, date.today(), used)))
    return PricesUsed.today(edition, used)


def portfolio_cautions(portfolio: Portfolio) -> list[str]:
    """The warnings that are not about one measure."""
    return [*(each.message for each in prices_used(portfolio).findings), *assumptions(portfolio)]


def price_words(price: Price) -> str:
    unit = unit_label(price.resource, price.unit) + ("-year" if price.resource is Resource.DEMAND else "")
    return f"{unit_price(price.dollars)} per {unit}"


def implied_prices(portfolio: Portfolio) -> list[str]:
    """A list of one sentence on the prices inferred to split dollar totals among fuels, or empty if none were."""
    prices = share_out(portfolio.measures, portfolio.prices).implied_prices
    words = listed([f"{price_words(each)} for {each.resource.label.lower()}" for each in prices], most=len(prices))
    return [f"One dollar figure is shared among fuels at the prices that the audit implies: {words}."] if prices else []


def warnings(plan: Plan, first: Sequence[str] = (), wording: Callable[[str], str] = str) -> list[Block]:
    """A Warnings section: `first`, then each distinct warning with its measures. `wording` rewrites each line."""
    names: dict[str, list[str]] = {}
    for position, each in enumerate(plan.screened):
        for words in remarks(each, plan.obstacles.get(position)):
            names.setdefault(words, []).append(quoted(each.label))
    found = [f"{listed(measures, most=8)}: {words}" for words, measures in names.items()]
    if len(found) > _MOST_LISTED:
        found[_MOST_LISTED:] = [f"{len(found) - _MOST_LISTED:,} more warnings are not listed."]
    return unless_empty(Heading("Warnings", 2), Bullets(list(map(wording, [*first, *found]))))


def printed_warnings(portfolio: Portfolio, plan: Plan) -> list[Block]:
    """The portfolio's warnings and its measures', as a report gives them: without their advice."""
    about_prices = [each.printed for each in prices_used(portfolio).findings]
    return warnings(plan, [*about_prices, *assumptions(portfolio)], without_advice)


def chart(plan: Plan) -> Chart:
    compatible = set(plan.one_of_each_group())
    ranked = [plan.screened[k] for k in by_sir(plan.screened) if k in compatible]
    spent = np.cumsum([0.0, *(each.first_cost for each in ranked)])
    saved = np.cumsum([0.0, *(each.net_savings for each in ranked)])
    shown = np.unique(np.linspace(0, len(ranked), _MOST_POINTS).astype(int)).tolist()
    marks = {"The best choice": plan.best}
    if plan.ranked.positions != plan.best.positions:
        marks["Highest SIR first"] = plan.ranked
    return Chart(
        title="Net savings against investment, adding measures in order of SIR",
        description=f"Net savings peak at {money(saved.max())}, for {money(spent[saved.argmax()])} invested.",
        points=tuple(f"{money(spent[k])}, through {ranked[k - 1].label}" if k else "Nothing" for k in shown),
        lines=(Series("Cumulative net savings", tuple(saved[shown].tolist())),),
        marks=tuple(Mark(each.first_cost, each.net_savings, name) for name, each in marks.items()),
        point_title="Cumulative first cost",
        value_title="Net savings",
        positions=tuple(spent[shown].tolist()),
        position_style=Figure(None),
    )


def key_to_choices(plan: Plan) -> list[Block]:
    used = {choice(plan, position) for position in range(len(plan.screened))}
    return unless_empty(Paragraph.muted(*(f"{name}: {meaning}." for name, meaning in CHOICES.items() if name in used)))


def ranking_table(plan: Plan) -> Table:
    rows = []
    for rank, position in enumerate(by_sir(plan.screened), 1):
        each = plan.screened[position]
        place = Figure(None if each.problem else rank, "number")
        cells: list[Cell] = [each.label, each.measure.facility, each.measure.funding, place, choice(plan, position)]
        cells += [*figures(each), Figure(each.airr, "percent", 1)]
        rows.append(Row(cells, Weight.SUBTOTAL if position in plan.best.positions else Weight.NORMAL))
    headers = ["Measure", "Facility", "Funding", "Rank", "Chosen", "First cost", "Net savings", "SIR", "Payback, years"]
    return Table([*headers, "AIRR"], rows).without_empty_columns()
