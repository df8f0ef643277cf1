"""A study's present values for many settings of its inputs at once: the same streams, with an axis of draws."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from blcc_desktop.engine.discounting import study_rates
from blcc_desktop.engine.ledger import Ints
from blcc_desktop.engine.measures import INVESTMENT, OPERATING
from blcc_desktop.engine.outage_frequency import downtime_avoided
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.risk.levers import (
    CONSTRUCTION,
    DISCOUNT_RATE,
    OUTAGE_LEVERS,
    STUDY,
    Nature,
    common_fuels,
    financed_equipment,
    levers_of,
    nature_of,
    site_levers,
)
from blcc_desktop.engine.risk.varied_lives import bought_again, is_last_purchase, moved_by_life, successors
from blcc_desktop.engine.streams import Payment, Series, Streams, streams_of
from blcc_desktop.engine.timeline import Floats, Timeline
from blcc_desktop.model.choices import Category
from blcc_desktop.model.costs import NO_REPLACEMENT, Asset, Benefit, Capital, Cost, Replacement
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.options.risk import ESCALATION, SCALE, Lever
from blcc_desktop.model.span import Span
from blcc_desktop.text.due_dates import with_date_kept

LOWEST_RATE = -0.95
_PARTS = dict.fromkeys(INVESTMENT, 0) | dict.fromkeys(OPERATING, 1) | {Category.BENEFIT: 2}
Values = Mapping[Lever, Floats]
FieldsByCost = Mapping[int | None, Mapping[str, Floats]]
"""The draws of each varied field, by cost id. The study's own fields are under None."""
AmountsFinanced = dict[int, dict[int, Floats]]
"""The draws of each component's amount financed, by the component's id and then by the alternative's position."""


@dataclass(frozen=True)
class Totals:
    """Present values by alternative and draw. Alternatives are in the order of `Results.rivals`."""

    investment: Floats
    operating: Floats
    benefits: Floats

    @property
    def lcc(self) -> Floats:
        return self.investment + self.operating

    @property
    def net_cost(self) -> Floats:
        return self.lcc - self.benefits


def draw_groups(inputs: list[Ints]) -> Iterator[tuple[list[int], Ints | slice]]:
    """Group the draws by their values in `inputs`, as (values, draws' positions). Other dates need other streams."""
    if not inputs:
        yield [], slice(None)
        return
    numbers = np.array(inputs)
    order = np.lexsort(numbers)
    for members in np.split(order, np.flatnonzero(np.diff(numbers[:, order]).any(axis=0)) + 1):
        yield numbers[:, members[0]].tolist(), members


def _months(years: Floats) -> Ints:
    return np.asarray(np.rint(np.clip(years, 0, MAX_STUDY_YEARS) * 12), dtype=np.intp)


def _log_indices(stream: Payment | Series, times: Floats, shifts: Floats) -> Floats:
    """A stream's log price index, with a row for each shift in escalation. Prices listed by year are not shifted."""
    indices = stream.growth.log_indices(times, shifts, LOWEST_RATE)
    if isinstance(stream, Payment) or not stream.listed_until:
        return indices
    listed = np.minimum(times, stream.listed_until)
    return indices + stream.growth.log_index(listed) - stream.growth.log_indices(listed, shifts, LOWEST_RATE)


def _present_value_factors(stream: Payment | Series, timeline: Timeline, shifts: Floats, log_rate: Floats) -> Floats:
    """The present value of each dollar of a stream's amount, by draw. `log_rate` is ln(1 + real discount rate)."""
    if isinstance(stream, Payment):
        times = np.array([stream.time] if timeline.counts(stream.time) else [])
        weights = np.ones(len(times))
    else:
        times, weights = stream.intervals.times, stream.weights
    return np.asarray(np.exp(_log_indices(stream, times, shifts) - np.outer(log_rate, times)) @ weights)


def _span_changes(cost: Cost, months: Mapping[str, int]) -> dict[str, Any]:
    """A cost's field changes that set each span named in `months`. All but `start` are at least one month."""
    # A life or repeat of zero would mean "not given", and no loan is repaid in no time.
    changes: dict[str, Any] = {name: Span.of(each if name == "start" else each or 1) for name, each in months.items()}
    if isinstance(cost, Replacement) and changes.get("start", cost.start) != cost.start:
        changes["start_implied"] = False
    return changes


class WhatIf:
    """Recalculates a study with some of its inputs changed."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.levers = levers_of(results.project)
        project = results.project
        self._costs, self._fuels = project.costs_by_id(), common_fuels(project)
        self.followers = site_levers(project)
        self._owners: dict[int, list[int]] = defaultdict(list)
        owned = {alternative.id: alternative.costs for alternative in project.alternatives}
        for position, outcome in enumerate(results.rivals):
            for id_ in owned.get(outcome.id, ()):
                self._owners[id_].append(position)
        self._plain = np.array([[o.investment, o.operating, o.benefits] for o in results.rivals]).T[:, :, None]
        self._calendars: dict[tuple[Span, Span], tuple[Streams, float, list[Cost]]] = {}
        self._chains: dict[int, list[Replacement]] = {}
        self._financed = [
            financed_equipment([self._costs[id_] for id_ in owned.get(outcome.id, ())]) for outcome in results.rivals
        ]

    def totals(self, values: Values, count: int) -> Totals:
        """Each alternative's present values in `count` draws. Inputs that are not in `values` stay as entered."""
        by_cost = self._by_cost(values)
        financed = self._amounts_financed(by_cost)
        log_rate = self._log_rate(values.get(DISCOUNT_RATE, np.array([self.results.rates.real])))
        with np.errstate(all="ignore"):
            if None in by_cost:
                sums = self._all_costs(values, by_cost, financed, np.broadcast_to(log_rate, count), count)
            else:
                sums = np.repeat(self._plain, count, axis=2)
                for cost in (self._costs[id_] for id_ in (*by_cost, *financed.keys() - by_cost) if id_ is not None):
                    entered = self._cost(cost, {}, self.results.streams, log_rate, 1)
                    for owners, fields in self._by_owner(cost, by_cost, financed):
                        change = self._cost(cost, fields, self.results.streams, log_rate, count) - entered
                        sums[:, owners] += change[:, None]
        if not np.abs(sums).max(initial=0) < 1e100:
            raise InputError("The figures grow too large to calculate. Narrow the range of the rates.")
        return Totals(*sums)

    def _followed(self, values: Values) -> dict[Lever, Floats]:
        """The draws that each varied site price gives the other costs that follow it, each in its own unit."""
        return {
            follower: drawn if lever.field == ESCALATION else drawn * self.levers[follower] / self.levers[lever]
            for lever, drawn in values.items()
            for follower in self.followers.get(lever, ())
        }

    def _by_cost(self, values: Values) -> dict[int | None, dict[str, Floats]]:
        """The draws by cost id and field. A change to all of a fuel's prices is applied on top of a cost's own."""
        found: dict[int | None, dict[str, Floats]] = defaultdict(dict)
        varied = self._followed(values) | dict(values)
        for lever, drawn in sorted(varied.items(), key=lambda pair: bool(pair[0].fuel)):
            if lever.fuel is None:
                found[lever.item][lever.field] = drawn
                continue
            for cost in self._fuels[lever.fuel]:
                own = found[cost.id]
                if lever.field == ESCALATION:
                    own[ESCALATION] = own.get(ESCALATION, 0.0) + drawn
                else:
                    own["price"] = own.get("price", cost.price) * drawn
                    if cost.bill:
                        own["bill"] = own.get("bill", cost.bill) * drawn
        for lever, lives in values.items():
            if lever.item is not None and lever.field == "life":
                self._move_replacements(self._costs[lever.item], lives, found)
        return found

    def _amounts_financed(self, by_cost: FieldsByCost) -> AmountsFinanced:
        """The components' amounts financed, scaled with their financings' varied prices, for residual values.

        A component whose own amount financed or size is varied is left out, and keeps that value.
        """
        found: AmountsFinanced = defaultdict(dict)
        for owner, (components, financings) in enumerate(self._financed):
            varied = [(each, by_cost.get(each.id, {})) for each in financings]
            changes = [
                fields.get("amount", each.amount) * fields.get(SCALE, 1.0) - each.amount
                for each, fields in varied
                if fields.keys() & {"amount", SCALE}
            ]
            whole = max(sum(each.amount for each in financings), sum(each.financed for each in components))
            for each in components if changes else ():
                if not by_cost.get(each.id, {}).keys() & {"financed", SCALE}:
                    found[each.id][owner] = np.asarray(each.financed * (1 + sum(changes) / whole))
        return found

    def _by_owner(
        self, cost: Cost, by_cost: FieldsByCost, financed: AmountsFinanced
    ) -> Iterator[tuple[list[int], Mapping[str, Floats]]]:
        """Pairs of (alternatives' positions, the cost's draws by field). Its amount financed may differ in each."""
        fields, own = by_cost.get(cost.id, {}), financed.get(cost.id, {})
        yield [owner for owner in self._owners[cost.id] if owner not in own], fields
        for owner, amounts in own.items():
            yield [owner], {**fields, "financed": amounts}

    def _chain(self, asset: Asset) -> list[Replacement]:
        if asset.id not in self._chains:
            self._chains[asset.id] = successors(self.results.project, asset)
        return self._chains[asset.id]

    def _move_replacements(self, asset: Cost, lives: Floats, found: dict[int | None, dict[str, Floats]]) -> None:
        """Add to `found` the dates and lives of the asset's replacements for these `lives`. A life in `found` stays."""
        assert isinstance(asset, Asset)
        whole_months = np.maximum(_months(lives), 1) / 12
        for id_, name, years in moved_by_life(asset, self._chain(asset), whole_months):
            own = found[id_]
            if name == "start" and name in own:
                own[name] = own[name] + years - self.levers[Lever(id_, name)]
            elif id_ == asset.id or name not in own:
                own[name] = years

    def _log_rate(self, rate: Floats) -> Floats:
        """ln(1 + rate), or the rate itself if it is compounded continuously."""
        return rate if self.results.rates.continuous else np.log1p(np.maximum(rate, LOWEST_RATE))

    def _all_costs(
        self, values: Values, by_cost: FieldsByCost, financed: AmountsFinanced, log_rate: Floats, count: int
    ) -> Floats:
        """The present values by part (as in `_cost`), alternative and draw, with every cost calculated again."""
        sums = np.zeros((3, len(self.results.rivals), count))
        avoided = self._losses_avoided(values, count)
        spans = [lever for lever in (CONSTRUCTION, STUDY) if lever in values]
        for months, members in draw_groups([_months(values[lever]) for lever in spans]):
            lengths = {lever.field: Span.of(each) for lever, each in zip(spans, months, strict=True)}
            streams, rate, costs = self._calendar(lengths)
            size = len(log_rate[members])
            part = np.zeros((*sums.shape[:2], size))
            own_log_rate = log_rate[members] if DISCOUNT_RATE in values else self._log_rate(np.array([rate]))
            for cost in costs:
                for owners, varied in self._by_owner(cost, by_cost, financed):
                    fields = {name: drawn[members] for name, drawn in varied.items()}
                    found = self._cost(cost, fields, streams, own_log_rate, size)
                    for owner in owners:
                        part[:, owner] += found
            for owner, dollars in avoided.items():
                part[:, owner] += self._cost(Benefit(), {"value": dollars[members]}, streams, own_log_rate, size)
            sums[:, :, members] = part
        return sums

    def _losses_avoided(self, values: Values, count: int) -> dict[int, Floats]:
        """The outage losses avoided each year, by the alternative's position and draw."""
        if OUTAGE_LEVERS[0] not in self.levers:
            return {}
        frequency, *costs = (values.get(lever, np.full(count, self.levers[lever])) for lever in OUTAGE_LEVERS)
        avoided = downtime_avoided(self.results.project)
        return {
            position: frequency * avoided[outcome.id].loss(*costs)
            for position, outcome in enumerate(self.results.rivals)
            if outcome.id in avoided and not outcome.is_empty
        }

    def _calendar(self, spans: dict[str, Span]) -> tuple[Streams, float, list[Cost]]:
        """The streams, real rate and costs with these study and construction periods. OMB's rate depends on them."""
        entered = self.results.project
        project = entered.replace(**spans)
        if project.study.in_years <= project.construction.in_years:
            project = project.replace(study=project.construction + Span(months=1))
        key = (project.construction, project.study)
        if key not in self._calendars:
            # A date typed as a calendar date stays fixed, unless that text already disagrees with the cost's date.
            costs = [with_date_kept(project, c) if with_date_kept(entered, c) == c else c for c in entered.costs]
            self._calendars[key] = streams_of(project), study_rates(project).real, costs
        return self._calendars[key]

    def _with_repurchase(self, entered: Cost, varied: Cost, streams: Streams) -> list[Cost]:
        assert isinstance(entered, Asset) and isinstance(varied, Asset)
        again = bought_again(varied, streams.timeline)
        if again and is_last_purchase(entered, self._chain(entered), self.results.timeline):
            return [varied, *again]
        return [varied]

    def _cost(self, cost: Cost, fields: Mapping[str, Floats], streams: Streams, log_rate: Floats, count: int) -> Floats:
        """One cost's present values by draw, in three rows: investment, operating cost and benefit."""
        sums = np.zeros((3, count))
        follows_life = isinstance(cost, Capital) and cost.follows_life and NO_REPLACEMENT not in cost.meant
        may_wear_out = follows_life or "life" in fields
        spans = [name for name in fields if nature_of(Lever(cost.id, name)) is Nature.YEARS]
        for months, members in draw_groups([_months(fields[name]) for name in spans]):
            # Amounts become arrays, which the streams' arithmetic carries through.
            changes: dict[str, Any] = {name: drawn[members] for name, drawn in fields.items()}
            changes |= _span_changes(cost, dict(zip(spans, months, strict=True)))
            scale, shift = changes.pop(SCALE, 1.0), changes.pop(ESCALATION, np.zeros(1))
            own_log_rate = log_rate[members] if len(log_rate) > 1 else log_rate
            varied = cost.replace(**changes)
            purchases = self._with_repurchase(cost, varied, streams) if may_wear_out else [varied]
            for stream in (stream for each in purchases for stream in streams.uncut(each)):
                if np.any(stream.amount):
                    factors = _present_value_factors(stream, streams.timeline, shift, own_log_rate)
                    sums[_PARTS[stream.category], members] += stream.amount * scale * factors
        return sums
