"""What every rule is given, and the parts that rules build their findings from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from blcc_desktop.data.rates import FederalRate, federal_rate, rates_edition, study_inflation
from blcc_desktop.data.sources import SourcedInput, sourced_inputs
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.review.purchases import Unit, units_of
from blcc_desktop.engine.timeline import Timeline
from blcc_desktop.model.costs import Capital, Cost, Financing, Investment
from blcc_desktop.model.editions import OmbEdition, RateEdition
from blcc_desktop.model.findings import Finding, Fix, Link, Place, Severity, warning
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.record import Record
from blcc_desktop.text.wording import listed, quoted_list

MOST_NAMED = 3
"""The most items that one finding names or links to."""
_MOST_KEY_INPUTS = 7
_LEAST_KEY_SHARE = 0.05
"""An input can be a key input only if its `stake` is over this fraction of the largest stake."""

Updater = Callable[[Project], Project]
"""Puts a study on the newest installed data. The engine reads no files, so its caller supplies this."""


class WeighedInput(Record, frozen=True):
    input: SourcedInput
    stake: float
    """The sum of the absolute present values of the rows of the input's cost, in dollars."""
    is_key: bool


@dataclass(frozen=True, eq=False)
class Review:
    """A calculated study, with what several rules need of it looked up once."""

    results: Results
    updater: Updater | None = None

    @property
    def project(self) -> Project:
        return self.results.project

    @property
    def timeline(self) -> Timeline:
        return self.results.timeline

    @cached_property
    def federal(self) -> FederalRate:
        return federal_rate(self.project)

    @cached_property
    def inflation(self) -> float:
        return study_inflation(self.project)

    @cached_property
    def rates_edition(self) -> RateEdition | OmbEdition:
        return rates_edition(self.project)

    @property
    def is_under_part_436(self) -> bool:
        return self.project.rules.rate_source == "DOE"

    @property
    def is_blank(self) -> bool:
        return not self.results.has_amounts

    @cached_property
    def utilities(self) -> list[UtilityCost]:
        return [cost for cost in self.project.costs if isinstance(cost, UtilityCost)]

    @cached_property
    def inputs(self) -> list[WeighedInput]:
        return weighed_inputs(self.results)

    @cached_property
    def stakes(self) -> dict[int, float]:
        return _stakes(self.results)

    @cached_property
    def units(self) -> dict[int, list[Unit]]:
        """A map from each alternative's id to its assets, each linked to its replacements."""
        return {each.id: units_of(self.project, each, self.timeline) for each in self.project.alternatives}

    def inputs_in(self, field: str) -> list[SourcedInput]:
        """The inputs whose source is recorded in the cost field named `field`, the most important first."""
        return [each.input for each in self.inputs if each.input.field == field]

    def names(self, *items: Cost | Alternative) -> str:
        """The items' names in quotes, as a list in a sentence."""
        return quoted_list((self.project.name_of(item) for item in items), most=MOST_NAMED)

    def slip(self, code: str, cost: Cost, field: str, words: str, advice: str = "") -> Finding:
        """A warning about a cost's field. `words` is the rest of a sentence that starts with the cost's name."""
        return warning(code, f"{where(self.project, cost)} {words}", cost.id, field, advice=advice)

    def links_to(self, fields: Sequence[tuple[Cost, str]]) -> list[Link]:
        return [Link(where(self.project, cost), Place(cost.id, field)) for cost, field in fields[:MOST_NAMED]]


def first_few(words: Iterable[str]) -> str:
    """The distinct words as a list in a sentence, cut short after `MOST_NAMED`."""
    return listed(list(dict.fromkeys(words)), most=MOST_NAMED)


def _say_meant(cost_id: int | None, code: str, project: Project) -> Project:
    if cost_id is None:
        return project.replace(meant=(*project.meant, code))
    cost = project.cost(cost_id)
    return project.with_changed(cost.replace(meant=cost.meaning(code)))


def answerable(finding: Finding, holder: Cost | Project, label: str, code: str = "") -> Finding:
    """The finding with a button to say that the entry is intended. Once that is said, it is unlisted and has no fix.

    The answer is saved in `holder.meant`, under the finding's code unless another is given.
    """
    code = code or finding.code
    if code in holder.meant:
        return replace(finding, severity=Severity.UNLISTED, advice="", fix=None, is_answered=True)
    cost_id = None if isinstance(holder, Project) else holder.id
    return replace(finding, answer=Fix(label, partial(_say_meant, cost_id, code)))


def _stakes(results: Results) -> dict[int, float]:
    """A map from each cost's id to the sum of its rows' absolute present values, so that credits add to it."""
    costs, ledger = results.project.costs, results.ledger
    sizes = np.bincount(ledger.item, np.abs(ledger.present_value), len(costs)).tolist()
    return {cost.id: size for cost, size in zip(costs, sizes, strict=False)}


def weighed_inputs(results: Results) -> list[WeighedInput]:
    """The study's inputs with their stakes: key inputs first, then by stake, with costs common to all last."""
    project, stakes = results.project, _stakes(results)
    lists = [set(alternative.costs) for alternative in project.alternatives]
    common = set.intersection(*lists) if len(lists) > 1 else set()
    least = _LEAST_KEY_SHARE * max((size for id_, size in stakes.items() if id_ not in common), default=0.0)
    investment = _largest_investment(results, stakes)
    weighed: list[WeighedInput] = []
    for rank, each in enumerate(sourced_inputs(project, lambda cost: (cost.id in common, -stakes[cost.id]))):
        stake = stakes[each.cost.id]
        is_large = stake > least and each.cost.id not in common
        is_key = (is_large and rank < _MOST_KEY_INPUTS) or (each.cost is investment and each.field == "source")
        weighed.append(WeighedInput(each, stake, is_key))
    return sorted(weighed, key=lambda each: not each.is_key)


def _largest_investment(results: Results, stakes: Mapping[int, float]) -> Cost | None:
    """The lowest-cost alternative's largest investment. It is the money asked for, so it is always a key input."""
    owned = {cost.id for cost in results.costs_of(results.lowest.id)}
    costs = (cost for cost in results.project.costs if cost.id in owned and stakes[cost.id])
    bought = (cost for cost in costs if isinstance(cost, Capital | Financing | Investment))
    return max(bought, key=lambda cost: stakes[cost.id], default=None)
