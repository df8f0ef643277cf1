"""A portfolio's totals by facility, category, funding source, goal and bundle, and its exclusive groups."""

from collections.abc import Callable

from blcc_desktop.engine.portfolio.screening import Total, positions_by
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.model.portfolio.records import Measure
from blcc_desktop.reports.document import Block, Cell, Figure, Heading, Paragraph, Row, Table, Weight, unless_empty
from blcc_desktop.text.wording import listed

GROUPINGS: dict[str, Callable[[Measure], str]] = {
    "Facility": lambda measure: measure.facility,
    "Category": lambda measure: measure.technology.label if measure.technology else "",
    "Funding": lambda measure: measure.funding,
    "Goal": lambda measure: measure.goal,
}


def _grouped(plan: Plan, key: Callable[[Measure], str]) -> dict[str, list[int]]:
    return positions_by([each.measure for each in plan.screened], key)


def _cells(total: Total) -> list[Cell]:
    return [Figure(total.first_cost), Figure(total.net_savings), Figure(total.sir, "number", 2)]


def _totals_by(plan: Plan, title: str) -> list[Block]:
    groups = _grouped(plan, GROUPINGS[title])
    if not any(groups):
        return []
    compatible = set(plan.one_of_each_group())

    def row(name: str, positions: list[int], weight: Weight = Weight.NORMAL) -> Row:
        every = Total.of(plan.screened[k] for k in positions if k in compatible)
        chosen = Total.of(plan.screened[k] for k in positions if k in plan.best.positions)
        counts = [Figure(total.count, "number") for total in (every, chosen)]
        return Row([name, counts[0], *_cells(every), counts[1], *_cells(chosen)], weight)

    names = sorted(groups, key=lambda name: (not name, name))
    rows = [row(name or "Not given", groups[name]) for name in names if compatible.intersection(groups[name])]
    headers = ["Measures", "First cost", "Net savings", "SIR", "Chosen", "First cost of chosen"]
    headers += ["Net savings of chosen", "SIR of chosen"]
    total = row("All", list(range(len(plan.screened))), Weight.TOTAL)
    return [Heading(f"By {title.lower()}", 2), Table([title, *headers], [*rows, total])]


def _bundles(plan: Plan) -> list[Block]:
    rows = []
    for name, positions in _grouped(plan, lambda measure: measure.bundle).items():
        if name:
            members = [plan.screened[k] for k in positions]
            total, is_chosen = Total.of(members), positions[0] in plan.best.positions
            failing = listed([each.label for each in members if each.net_savings < 0], most=5)
            cells = [name, Figure(len(members), "number"), *_cells(total), "Yes" if is_chosen else "No", failing]
            rows.append(Row(cells))
    headers = ["Bundle", "Measures", "First cost", "Net savings", "SIR", "Chosen", "Members that don't pay alone"]
    return unless_empty(Heading("Bundles", 2), Table(headers, rows).without_empty_columns())


def _paying_in_a_bundle(plan: Plan) -> list[Block]:
    rows = []
    for name, positions in _grouped(plan, GROUPINGS["Facility"]).items():
        if carried := [plan.screened[k] for k in positions if k in plan.can_be_carried]:
            bundle = Total.of([*carried, *(plan.screened[k] for k in positions if k in plan.best.positions)])
            names = listed([each.label for each in carried], most=8)
            rows.append(Row([names, name, Figure(Total.of(carried).first_cost), *_cells(bundle)]))
    headers = ["Measures", "Facility", "First cost", "Bundle's cost", "Bundle's net savings", "Bundle's SIR"]
    words = (
        "These measures do not pay by themselves. Bundled with the chosen measures of their facility, the whole "
        "still pays, though it saves less and needs more of the budget."
    )
    table = Table(headers, rows).without_empty_columns()
    return unless_empty(Heading("Measures that would pay in a bundle", 2), Paragraph.muted(words), table)


def _exclusive_groups(plan: Plan) -> list[Block]:
    rows = []
    for name, positions in _grouped(plan, lambda measure: measure.group).items():
        for position in positions:
            each = plan.screened[position]
            if common := each.over_one_period:
                years = [Figure(span, "number", 1 if span and span % 1 else 0) for span in (each.years, common.years)]
                dollars = map(Figure, (common.savings, common.investment, each.compared_net_savings))
                is_chosen = position in plan.best.positions
                rows.append(Row([each.label, name, *years, *dollars, "Yes" if is_chosen else "No"]))
    headers = ["Measure", "Group", "Life", "Period", "Savings", "Investment", "Net savings", "Chosen"]
    words = (
        "Measures that exclude each other are compared over the longest of their lives, in present value "
        "(10 CFR 436.14(d)(2)). Each is bought again as it wears out, and is credited with the life that it has left. "
        "Other tables show each over its own life."
    )
    return unless_empty(Heading("Groups compared over one period", 2), Paragraph.muted(words), Table(headers, rows))


def totals(plan: Plan) -> list[Block]:
    blocks = [block for title in GROUPINGS for block in _totals_by(plan, title)]
    if blocks and len(plan.one_of_each_group()) < Total.of(plan.screened).count:
        blocks.append(
            Paragraph.muted("These totals count one measure of each group: the chosen one, or else the best.")
        )
    return [*blocks, *_exclusive_groups(plan), *_bundles(plan), *_paying_in_a_bundle(plan)]
