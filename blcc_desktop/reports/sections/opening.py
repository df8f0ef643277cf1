"""What a report opens with: the decision, and then the sections that the analyst writes."""

from collections.abc import Iterator
from dataclasses import replace

from blcc_desktop.engine.consumption import ENERGY, WATER, consumption
from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.decision import reversals
from blcc_desktop.engine.risk.monte_carlo import Simulation
from blcc_desktop.engine.risk.sensitivity import advantage
from blcc_desktop.fields.levers import lever_field
from blcc_desktop.reports.document import Block, Callout, Paragraph, Tone
from blcc_desktop.reports.sections import summary
from blcc_desktop.reports.sections.quantities import unknown_quantities
from blcc_desktop.reports.sections.sensitivity import Tornado
from blcc_desktop.text.wording import listed, money, number, percent, quoted


def _quantities_saved(results: Results, best: Comparison) -> Iterator[str]:
    base, ours = (consumption(results, each.id) for each in (best.base, best.alternative))
    unknown = unknown_quantities(results, base, ours)
    changes = []
    for quantity, scale, unit, noun in ((ENERGY, 1, "MMBtu", "energy"), (WATER, 1000, "gallons", "water")):
        saved = (base.total(quantity) - ours.total(quantity)) / results.timeline.service_years
        is_partial = any(gap == quantity for use in (base, ours) for gap, _ in use.gaps)
        # A base case that buys none, such as a lease with services, may still use some.
        is_comparable = bool(results.ecip or base.total(quantity))
        if abs(saved) >= 0.5 and quantity not in unknown and is_comparable and not is_partial:
            amount = f"{number(round(abs(saved)) * scale, 0)} {unit}"
            changes.append(f"saves {amount} of {noun}" if saved > 0 else f"uses {amount} more {noun}")
    if changes:
        subject = "the project" if results.ecip else quoted(best.alternative.name)
        yield f"Each year, {subject} {listed(changes)}."


def _inputs_that_matter(results: Results, tornado: Tornado) -> str:
    swing = percent(results.project.risk.swing)
    if not tornado.flips:
        return f"No single input, moved by {swing}, changes the winner."
    labels = [lever_field(results.project, each.lever).label for each in tornado.flips]
    which = "any one of these" if len(labels) > 1 else "this input"
    return f"The winner changes if {which} is varied: {listed(labels, 'or', most=3)}."


def _share_words(chance: float) -> str:
    if chance in (0, 1):
        return "all" if chance else "none"
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else percent(chance, 0)


def _chance_of_losing(results: Results, best: Comparison, simulation: Simulation) -> str:
    positions = (results.rivals.index(each) for each in (best.alternative, best.base))
    chance = float((advantage(simulation.totals, *positions) < 0).mean())
    loser = "the project loses money" if results.ecip else f"{quoted(best.alternative.name)} loses to the base case"
    sentence = f"In the risk analysis, {loser} in {_share_words(chance)} of the draws"
    if len(results.contenders) > 2:
        winning = simulation.chances_lowest(simulation.totals.net_cost)[results.rivals.index(best.alternative)]
        sentence += f", and is the best of all in {_share_words(float(winning))}"
    return f"{sentence}."


def decision_box(results: Results, tornado: Tornado | None = None, simulation: Simulation | None = None) -> list[Block]:
    """The decision's blocks, with sentences added to the verdict on energy and water saved and what could change it."""
    verdict, *rest = summary.decision(results)
    best = summary.leading(results)
    if not (best and isinstance(verdict, Callout) and results.has_amounts):
        return [verdict, *rest]
    sentences = [verdict.text, *_quantities_saved(results, best)]
    if not results.ecip:
        sentences += list(reversals(results, best))[-1:]
    if tornado and tornado.swings:
        sentences.append(_inputs_that_matter(results, tornado))
    if simulation:
        sentences.append(_chance_of_losing(results, best, simulation))
    return [replace(verdict, text=" ".join(sentences)), *rest]


def _paragraphs(text: str) -> list[Block]:
    return [Paragraph(line.strip()) for line in text.splitlines() if line.strip()]


def _recommended(results: Results) -> list[Block]:
    """A callout of the alternative that the analyst recommends, if any, and what it costs beyond the cheapest."""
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


def analysts_sections(results: Results) -> dict[str, list[Block]]:
    """The sections that follow the decision, by title. One that the analyst left blank has no blocks."""
    report = results.project.report
    return {
        "Recommendation": [*_recommended(results), *_paragraphs(report.recommendation)],
        "Objective": _paragraphs(report.objective),
        "Alternatives considered and rejected": _paragraphs(report.rejected),
        "Factors that have no dollar value": _paragraphs(report.unpriced_factors),
    }
