"""The sections that the analyst writes: the objective, what was rejected or not priced, and the recommendation."""

from blcc_desktop.engine.results import Results
from blcc_desktop.reports.document import Block, Callout, Paragraph, Tone
from blcc_desktop.text.wording import money, quoted


def _paragraphs(text: str) -> list[Block]:
    return [Paragraph(line.strip()) for line in text.splitlines() if line.strip()]


def _recommended(results: Results) -> list[Block]:
    """The recommended alternative, and what it costs beyond the cheapest."""
    chosen = next((each for each in results.outcomes if each.id == results.project.report.recommended), None)
    if chosen is None:
        return []
    title, lowest = f"The analyst recommends {quoted(chosen.name)}", results.lowest
    if results.is_unfinished(chosen):
        return [Callout(title, "No costs are entered for it, so it can't be compared.", Tone.CAUTION)]
    extra = chosen.lcc - lowest.lcc
    if round(extra) <= 0:
        return [Callout(title, "It pays for itself." if results.ecip else "It has the lowest life-cycle cost.")]
    cheapest = "doing nothing" if results.ecip else f"{quoted(lowest.name)}, which costs least"
    text = (
        f"It costs {money(extra)} more in present value than {cheapest}. "
        f"That is {money(extra / chosen.annuity_factor)} a year over {results.project.study}."
    )
    return [Callout(title, text, Tone.CAUTION)]


def opening_sections(results: Results) -> dict[str, list[Block]]:
    """The sections that follow the decision, by title. One that the analyst left blank has no blocks."""
    report = results.project.report
    return {
        "Recommendation": [*_recommended(results), *_paragraphs(report.recommendation)],
        "Objective": _paragraphs(report.objective),
        "Alternatives considered and rejected": _paragraphs(report.rejected),
        "Factors that have no dollar value": _paragraphs(report.unpriced_factors),
    }
