"""Benefits, non-monetary quantities and tags. None of them is part of a life-cycle cost."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from blcc_desktop.engine.discounting import rates_of_return
from blcc_desktop.engine.measures import NEGLIGIBLE, Comparison, Outcome
from blcc_desktop.engine.results import Results
from blcc_desktop.model.costs import Benefit


@dataclass(frozen=True)
class BenefitMeasures:
    net_benefits: float
    bcr: float | None
    """The benefit-cost ratio: added benefits and operating savings, over added investment."""
    irrs: tuple[float, ...]
    """The internal rates of return, in the study's dollars. A cash flow that changes sign twice may have several."""


def benefit_measures(results: Results, comparison: Comparison) -> BenefitMeasures:
    """Net benefits in present-value dollars, BCR and IRR, against the base case (NIST TN 2225r1)."""
    base, ours, ledger = comparison.base, comparison.alternative, results.ledger
    added = ours.benefits - base.benefits
    signs = comparison.signs(ledger)
    signs[ours.benefit_rows] += 1
    signs[base.benefit_rows] -= 1
    times, positions = np.unique(ledger.time, return_inverse=True)
    net = np.bincount(positions, signs * ledger.amount, len(times)).astype(float)
    net[np.abs(net) < NEGLIGIBLE] = 0
    irrs = rates_of_return(net[None], times)[1]
    if results.rates.continuous:
        irrs = np.log1p(irrs)
    invested = comparison.added_investment
    bcr = (added + comparison.operating_savings) / invested if invested > NEGLIGIBLE else None
    return BenefitMeasures(comparison.net_savings + added, bcr, tuple(irrs.tolist()))


def quantity_totals(results: Results, outcome: Outcome) -> dict[tuple[str, str], float]:
    """The study-long total of each benefit's counted quantity, by (tag, unit). An untagged one's name is its tag."""
    project, streams = results.project, results.streams
    totals: dict[tuple[str, str], float] = defaultdict(float)
    owned = {cost.id for cost in results.costs_of(outcome.id)}
    for cost in project.costs:
        if isinstance(cost, Benefit) and cost.id in owned and (cost.unit or not cost.reach.is_money):
            if cost.once:
                total = cost.quantity if streams.timeline.counts(streams.charged(cost.start)) else 0.0
            else:
                total = float(streams.used(cost, cost.usage, "quantity").sum())
            for tag in dict.fromkeys(cost.tags) or [project.name_of(cost)]:
                totals[tag, cost.unit] += total
    return totals


def tag_values(results: Results, outcome: Outcome) -> dict[str, tuple[float, float]]:
    """A map from each tag to the present values of the alternative's (costs, benefits) that carry it."""
    ledger, costs = results.ledger, results.project.costs
    by_item = [
        np.bincount(ledger.item[rows], ledger.present_value[rows], len(costs))
        for rows in (outcome.rows, outcome.benefit_rows)
    ]
    tagged = {
        tag: [k for k, cost in enumerate(costs) if tag in cost.tags]
        for tag in dict.fromkeys(tag for cost in costs for tag in cost.tags)
    }
    return {tag: (float(by_item[0][items].sum()), float(by_item[1][items].sum())) for tag, items in tagged.items()}
