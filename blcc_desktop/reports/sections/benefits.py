"""Benefits, quantities, tags and income tax: what a study may have beside its federal life-cycle cost."""

from blcc_desktop.engine.benefits import benefit_measures, quantity_totals, tag_values
from blcc_desktop.engine.outage_frequency import avoided_losses
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.tax import after_tax, tax_rates
from blcc_desktop.model.choices import Category
from blcc_desktop.model.costs import Benefit
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.reports.document import Block, Figure, Heading, Paragraph, Row, Table, Trace, Weight, unless_empty
from blcc_desktop.text.wording import listed, percent, quoted

_BENEFIT = (Category.BENEFIT,)


def _measures(results: Results) -> list[Block]:
    rows, notes = [], ["BCR is added benefits and operating savings, over added investment."]
    by_id = {each.alternative.id: benefit_measures(results, each) for each in results.judged}
    for outcome in results.outcomes:
        benefits = Figure(outcome.benefits, trace=Trace(outcome.id, None, _BENEFIT))
        cells = [benefits, Figure(outcome.lcc, trace=Trace(outcome.id))]
        if found := by_id.get(outcome.id):
            only_irr = found.irrs[0] if len(found.irrs) == 1 else None
            irr = Figure(only_irr, "percent", 2, blank="Several" if found.irrs else "None")
            cells += [Figure(found.net_benefits), Figure(found.bcr, "number", 2), irr]
            if len(found.irrs) > 1:
                name, rates = quoted(outcome.name), listed([percent(rate) for rate in found.irrs])
                notes.append(f"{name} has an IRR of {rates}, so only its net benefits are a sure measure.")
        rows.append(Row([outcome.name, *cells]))
    compared = ["Net benefits", "BCR", "IRR"] if by_id else []
    return [Table(["Alternative", "Benefits", "Life-cycle cost", *compared], rows), Paragraph.muted(*notes)]


def _items(results: Results) -> list[Block]:
    project = results.project
    judged = {each.alternative.id for each in results.judged}
    avoided = {each.id: [each] for each in avoided_losses(project) if each.value and each.id in judged}
    rows = []
    for owner in project.alternatives:
        for cost in of_kind((*project.costs_of(owner), *avoided.get(owner.id, ())), Benefit):
            if cost.reach.is_money:
                value = Figure(results.present_value_of(cost.id), trace=Trace(owner.id, None, _BENEFIT, cost=cost.id))
                rows.append(Row([project.name_of(cost), project.name_of(owner), cost.reach.label, value]))
    return unless_empty(Table(["Benefit", "Alternative", "Kind", "Present value"], rows))


def _quantities(results: Results) -> list[Block]:
    before = quantity_totals(results, results.base)
    saved = {each.alternative.id: each.net_savings for each in results.judged}
    totals = {outcome: quantity_totals(results, outcome) for outcome in results.outcomes}
    rows = []
    for key in dict.fromkeys(key for found in totals.values() for key in found):
        name, unit = key
        for outcome, found in totals.items():
            change, compared = found[key] - before[key], []
            if outcome.id in saved:
                per_unit = saved[outcome.id] / change if change else None
                compared = [Figure(change, "number", 1), Figure(per_unit, places=2)]
            rows.append(Row([name, outcome.name, Figure(found[key], "number", 1), unit, *compared]))
    headers = ["Quantity", "Alternative", "Total", "Unit"]
    headers += ["Change from the base case", "Net savings per unit of change"]
    return unless_empty(Heading("Quantities over the study", 2), Table(headers, rows))


def _tags(results: Results) -> list[Block]:
    values = {outcome: tag_values(results, outcome) for outcome in results.outcomes}
    rows = [
        Row([tag, outcome.name, *map(Figure, found[tag])])
        for tag in values[results.outcomes[0]]
        for outcome, found in values.items()
        if any(found[tag])
    ]
    return unless_empty(Heading("Present values by tag", 2), Table(["Tag", "Alternative", "Costs", "Benefits"], rows))


def benefits_section(results: Results) -> list[Block]:
    """The tables of benefits, quantities and tags. A study that has only costs has none."""
    others = [*_items(results), *_quantities(results), *_tags(results)]
    return [*_measures(results), *others] if others else []


def tax_section(results: Results) -> list[Block]:
    tax, rates = results.project.tax, tax_rates(results)
    if not tax.rate:
        return []
    found = {outcome: after_tax(results, outcome) for outcome in results.rivals}
    lowest = min(results.contenders, key=lambda outcome: found[outcome].cost)
    has_revenue = any(each.revenue_after_tax for each in found.values())
    rows = []
    for outcome in results.outcomes:
        if results.is_unfinished(outcome):
            rows.append(Row([f"{outcome.name} (no costs)"]))
            continue
        each = found[outcome]
        values = [each.before_tax, -each.saved_on_expenses, -each.saved_by_depreciation, -each.saved_on_sales]
        saved = None if outcome is results.base else found[results.base].cost - each.cost
        cells = [*map(Figure, values), Figure(each.cost, places=2), Figure(saved, blank="")]
        if has_revenue:
            cells.append(Figure(each.revenue_after_tax))
        wins = outcome is lowest and len(results.contenders) > 1 and not outcome.is_empty
        rows.append(Row([outcome.name, *cells], Weight.SUBTOTAL if wins else Weight.NORMAL))
    taxes = ["Tax on expenses", "Tax on depreciation", "Tax on sales"]
    headers = ["Alternative", "Before tax", *taxes, "Cost after tax", "Net savings after tax"]
    if has_revenue:
        headers.append("Direct revenue after tax")
    note = (
        f"Present values at {percent(rates.discount, 3)} nominal, with {percent(rates.inflation)} inflation and "
        f"{percent(tax.rate)} tax; tax saved is negative. Operating and contract costs are deducted when paid, "
        "but of a loan only the interest. "
        f"Capital is recovered by depreciation ({tax.depreciation.label}, unless an item has its own), "
        "and its sale is taxed against the basis left. This is no part of a federal life-cycle cost."
    )
    return [Table(headers, rows), Paragraph.muted(note)]
