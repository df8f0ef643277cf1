"""Ranking alternatives by whether each further step of investment pays."""

from dataclasses import dataclass

from blcc_desktop.engine.measures import Comparison, Outcome
from blcc_desktop.engine.results import Results


@dataclass(frozen=True)
class RankedAlternative:
    outcome: Outcome
    rank: int
    """The alternative's place by life-cycle cost, from 1."""
    step: Comparison | None
    """The comparison with the best of the alternatives that invest less. Its SIR is the incremental SIR."""


def rank_by_investment(results: Results) -> list[RankedAlternative]:
    """The alternatives by rising investment. The last step that saves money leads to the lowest life-cycle cost."""
    outcomes = results.contenders
    by_cost = sorted(outcomes, key=lambda outcome: round(outcome.lcc, 2))
    ranked = []
    best: Outcome | None = None
    for outcome in sorted(outcomes, key=lambda outcome: (outcome.investment, outcome.lcc)):
        step = results.compare(best, outcome) if best else None
        ranked.append(RankedAlternative(outcome, by_cost.index(outcome) + 1, step))
        if best is None or outcome.lcc < best.lcc:
            best = outcome
    return ranked
