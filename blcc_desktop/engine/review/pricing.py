"""What each finding's fix is worth, found by calculating the fixed study."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter

import numpy as np

from blcc_desktop.engine.ledger import Ledger, build_ledger
from blcc_desktop.engine.measures import Outcome
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.review.errors import blocking_errors
from blcc_desktop.model.choices import COSTS
from blcc_desktop.model.costs import Asset, Cost
from blcc_desktop.model.findings import Finding, InputError, Price, Severity
from blcc_desktop.model.project import Project
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.text.wording import money, quoted

MOST_PRICED = 20
_SETTINGS = attrgetter(
    "base_date", "construction", "study", "discount_rate", "inflation", "basis", "timing", "dollars", "location", "data"
)
"""A function that gets the fields of a study on which every cost's present value depends."""


def priced(results: Results, progress: Progress = no_progress) -> Results:
    """The results with what each finding's fix is worth. Only the twenty with the most at stake are priced."""
    fixable = [each for each in results.all_findings if each.fix and each.severity is not Severity.UNLISTED]
    if not fixable:
        return results
    pricer = _Pricer(results)
    chosen = sorted(fixable, key=pricer.stake, reverse=True)[:MOST_PRICED] if len(fixable) > MOST_PRICED else fixable
    found: dict[int, Finding] = {}
    for finding, after in pricer.costs_when_fixed(chosen, progress):
        price = pricer.price(finding, after)
        severity = Severity.WARNING if price.changes_winner else finding.severity
        found[id(finding)] = replace(finding, price=price, severity=severity)
    return results.reviewed(tuple(found.get(id(each), each) for each in results.all_findings))


def _present_values(ledger: Ledger, items: int) -> list[float]:
    """Each ledger item's present value, without benefits, which are no part of a life-cycle cost."""
    values: list[float] = np.bincount(ledger.item, ledger.present_value * ledger.in_categories(COSTS), items).tolist()
    return values


class _Pricer:
    def __init__(self, results: Results) -> None:
        self._results, self._project = results, results.project
        ids = [cost.id for cost in results.project.costs]
        self._values = dict(zip(ids, _present_values(results.ledger, len(ids)), strict=False))

    def stake(self, finding: Finding) -> float:
        """The size in dollars of the cost that a finding is about. Infinity for a check, or if there is no cost."""
        cost = self._project.costs_by_id().get(finding.place.item or 0)
        if cost is None or finding.citation:
            return math.inf
        return max(abs(self._values[cost.id]), cost.value if isinstance(cost, Asset) else 0.0)

    def price(self, finding: Finding, after: dict[int, float]) -> Price:
        """What the finding's fix is worth, given each alternative's life-cycle cost with the fix made."""
        assert finding.fix
        results = self._results
        # As in `Results.lowest`, the base case wins a tie to the cent.
        winner = min((results.base, *results.contenders), key=lambda each: round(after.get(each.id, 0.0), 2))
        concerned = self._concerned(finding, after)
        effect = after[concerned.id] - concerned.lcc
        changes_winner = len(results.contenders) > 1 and winner is not results.lowest
        words = self._words(finding, concerned, after, winner if changes_winner else None)
        return Price(effect, changes_winner, f"{finding.fix.supposing}, {words}.")

    def costs_when_fixed(
        self, findings: Sequence[Finding], progress: Progress
    ) -> Iterator[tuple[Finding, dict[int, float]]]:
        """Each finding with the life-cycle costs after its fix, by alternative's id. Fixes that fail are skipped."""
        old, settings = self._project, _SETTINGS(self._project)
        before = old.costs_by_id()
        edited: list[tuple[Finding, Project, list[Cost]]] = []
        for done, finding in enumerate(findings):
            progress(done / len(findings))
            assert finding.fix
            with suppress(InputError):
                fixed = finding.fix.apply(old)
                if _SETTINGS(fixed) == settings:
                    edited.append((finding, fixed, [cost for cost in fixed.costs if cost is not before.get(cost.id)]))
                elif not blocking_errors(fixed):
                    yield finding, {outcome.id: outcome.lcc for outcome in evaluate(fixed).outcomes}
        # Life-cycle cost adds over items, so only the costs that the fixes changed are laid out again, all at once.
        with suppress(InputError):
            costs = [cost for _, _, changed in edited for cost in changed]
            sums = iter(_present_values(build_ledger(costs, self._results.streams, self._results.rates), len(costs)))
            for finding, fixed, changed in edited:
                values = self._values | {cost.id: next(sums) for cost in changed}
                yield finding, {each.id: math.fsum(map(values.__getitem__, each.costs)) for each in fixed.alternatives}

    def _concerned(self, finding: Finding, after: dict[int, float]) -> Outcome:
        """The alternative that holds the finding's cost, or else the best one against the base case."""
        results, item = self._results, finding.place.item
        owners = [each.id for each in self._project.owners(item)] if item and not finding.citation else []
        if moved := [id_ for id_ in owners if abs(after[id_] - results.outcome(id_).lcc) >= 0.5] or owners:
            return results.outcome(moved[0])
        best = results.most_saving
        return best.alternative if best else results.outcomes[0]

    def _words(self, finding: Finding, concerned: Outcome, after: dict[int, float], winner: Outcome | None) -> str:
        results, name = self._results, quoted(concerned.name)
        is_study_wide = finding.place.item is None or bool(finding.citation)
        if results.ecip or (is_study_wide and concerned is not results.base):
            was, now = results.base.lcc - concerned.lcc, after.get(results.base.id, 0.0) - after[concerned.id]
            whose = "net savings" if results.ecip else f"the net savings of {name}"
            words = f"{whose} are {money(now)} in place of {money(was)}"
        else:
            effect = round(after[concerned.id] - concerned.lcc)
            change = f"{money(abs(effect))} {'more' if effect > 0 else 'less'}" if effect else "the same"
            words = f"{name} costs {change}"
            if winner is concerned:
                return f"{words} and wins"
        if winner is None:
            return words
        if results.ecip:
            return f"{words}, so the project {'no longer pays' if winner is results.base else 'pays'} for itself"
        return f"{words}, and {quoted(winner.name)} wins"
