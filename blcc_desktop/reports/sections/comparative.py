"""One alternative against another."""

from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.decision import reversals
from blcc_desktop.reports.document import Block, Callout, Heading, Paragraph, Tiles, unless_empty
from blcc_desktop.reports.sections import charts
from blcc_desktop.reports.sections.breakdown import CategoryLines, sign_note, whole_year_paybacks
from blcc_desktop.reports.sections.cash_flows import contract_cover
from blcc_desktop.reports.sections.summary import measures, payback_start, unfinished_note
from blcc_desktop.reports.side_by_side import Measure
from blcc_desktop.text.wording import quoted

NO_RIVAL = Paragraph("The study has one alternative, so there is nothing to compare it with.")


def _pair_table(results: Results, comparison: Comparison) -> list[Block]:
    both = (comparison.base, comparison.alternative)
    lines = CategoryLines(results, both)
    columns = [*map(lines.costs, both), ("Savings", lines.savings(comparison))]
    return [*lines.tables(Measure("Present value", columns)), *sign_note(results)]


def pair(results: Results, comparison: Comparison) -> list[Block]:
    if not results.can_judge(comparison):
        return [Paragraph(unfinished_note(results))]
    notes = [comparison.ratios.why_not]
    if not (results.project.rules.is_financed or results.ecip):
        notes += [payback_start(results), *reversals(results, comparison)]
    return [
        Tiles(measures(results, comparison)),
        *_pair_table(results, comparison),
        *unless_empty(Paragraph.muted(*filter(None, notes))),
        charts.cumulative_savings(results, comparison),
    ]


def title_of(comparison: Comparison) -> str:
    return f"{quoted(comparison.alternative.name)} against {quoted(comparison.base.name)}"


def contract_covers(results: Results) -> list[Block]:
    blocks: list[Block] = []
    for comparison in results.judged if results.project.rules.is_financed else ():
        # The verdict and the warnings already say whether the savings cover the payments.
        figures = (block for block in contract_cover(results, comparison) if not isinstance(block, Callout))
        blocks += [Heading(f"Payments and savings of {quoted(comparison.alternative.name)} by year", 2), *figures]
    return blocks


def comparative(results: Results) -> list[Block]:
    """What each alternative saves against the base case, by category."""
    judged = results.judged
    if not judged:
        return [Paragraph(unfinished_note(results)) if results.comparisons else NO_RIVAL]
    if len(judged) == 1:
        savings = _pair_table(results, judged[0])
    else:
        lines = CategoryLines(results, results.contenders)
        columns = [(each.alternative.name, lines.savings(each)) for each in judged]
        note = f"Savings against {quoted(results.base.name)}, in present value. An added cost is negative."
        savings = [Paragraph.muted(note), *lines.tables(Measure("Savings", columns))]
    return [*savings, *whole_year_paybacks(results), *contract_covers(results)]
