"""Calculating an E3 request on the engine's ledger, for many random draws at once, with E3's own measures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from blcc_desktop.engine.discounting import discount_factors, rates_of_return
from blcc_desktop.engine.ledger import COLUMN, Ledger
from blcc_desktop.engine.measures import NEGLIGIBLE, adjusted_return, recovery
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.formats.e3.request import WHOLE_TARGETS, Bcn, Request, Variable, Variation
from blcc_desktop.model.choices import Category, Timing
from blcc_desktop.model.limits import MAX_E3_STEPS

_COMPARED = ("netBenefits", "netSavings", "sir", "irr", "airr", "dpp", "spp", "bcr")
_COMPARED_BY_TAG = ("deltaQuantity", "nsPercentQuantity", "nsDeltaQuantity", "nsElasticityQuantity")
BcnTest = Callable[[Bcn], bool]


def is_cost(bcn: Bcn) -> bool:
    return bcn.category not in (Category.BENEFIT, Category.NON_MONETARY)


def is_benefit(bcn: Bcn) -> bool:
    return bcn.category is Category.BENEFIT


@dataclass(frozen=True)
class UnitSeries:
    """A BCN's quantity and price factors at each time step, as if its own quantity and price were both 1."""

    quantities: Floats
    prices: Floats
    residual: float
    """The residual value with its sign reversed, so that adding it at the last step gives a credit."""
    keeps_values: bool
    """Whether `values` are counted. If not, the BCN consists of its residual value alone."""

    @property
    def values(self) -> Floats:
        return self.quantities * self.prices

    @property
    def with_residual(self) -> Floats:
        values = self.values.copy() if self.keeps_values else np.zeros_like(self.values)
        values[-1] += self.residual
        return values


def _factors(variation: Variation | None, steps: int) -> Floats:
    if variation is None:
        return np.ones(steps + 1)
    given = [0.0, *variation.values] if len(variation.values) == 1 else variation.values
    # A study period that is varied can outrun its list, whose last value then holds.
    values = np.array([*given, *given[-1:] * steps][: steps + 1])
    return np.cumprod(1 + values) if variation.compounds else values


def unit_series(bcn: Bcn, steps: int) -> UnitSeries:
    last = steps if bcn.end is None else min(bcn.end, steps)
    if not bcn.recurs:
        last = steps if bcn.quantity_variation else min(bcn.first, steps)
    occurs = np.arange(bcn.first, last + 1, bcn.interval if bcn.recurs else 1)
    quantities, prices = np.zeros(steps + 1), _factors(bcn.price_variation, steps)
    quantities[occurs] = _factors(bcn.quantity_variation, steps)[occurs]
    residual = 0.0
    if bcn.has_residual and len(occurs):
        bought = int(occurs[-1] if bcn.recurs and not bcn.residual_only else occurs[0])
        life = steps if bcn.life is None else bcn.life
        left = min(life, max(0, life - steps + max(0, bought - 1)))
        share = 1.0 if bcn.residual_only else left / life if life else 0.0
        residual = -float(quantities[bought] * prices[bought]) * share
    return UnitSeries(quantities, prices, residual, not (bcn.has_residual and bcn.residual_only))


def with_whole_numbers(request: Request, values: Mapping[Variable, float]) -> Request:
    """The request with new values for its whole-number variables, each cut to a whole number within its range."""
    for (id_, name), value in values.items():
        least = 1 if name in ("studyPeriod", "recur.interval") else 0
        count = int(min(max(value, least), MAX_E3_STEPS if id_ is None else 1e9))
        change: dict[str, Any] = {WHOLE_TARGETS[name]: count}
        if id_ is not None:
            change = {"bcns": request.bcns | {id_: replace(request.bcns[id_], **change)}}
        request = replace(request, **change)
    return request


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """A ratio as E3 gives it: with no positive denominator, infinite for a gain and otherwise NaN."""
    return np.where(bottom > NEGLIGIBLE, top / bottom, np.where(top > NEGLIGIBLE, np.inf, np.nan))


def _per(top: Floats, bottom: Floats) -> Floats:
    return np.where(bottom == 0, np.inf, top / bottom)


class Run:
    """A request's calculation, in arrays with a row for each draw. Use it with numpy's float warnings off."""

    def __init__(self, request: Request, drawn: Mapping[Variable, Floats] | None = None, draws: int = 1) -> None:
        def column(variable: Variable) -> Floats:
            return np.broadcast_to((drawn or {}).get(variable, request.value_of(variable)), draws)[:, None]

        self.request = request
        self._width = request.steps + 1
        steps = np.arange(self._width)
        self._times = np.maximum(steps - 0.5, 0) if request.timing is Timing.MID else steps.astype(float)
        self._positions = {id_: position for position, id_ in enumerate(request.bcns)}
        series = {id_: unit_series(bcn, request.steps) for id_, bcn in request.bcns.items()}
        sizes = {id_: column((id_, "quantity")) * column((id_, "quantityValue")) for id_ in series}
        self.quantities = {id_: column((id_, "quantity")) * each.quantities for id_, each in series.items()}
        self.values = {id_: sizes[id_] * each.values for id_, each in series.items()}
        count = len(series)
        self._ledger = Ledger(
            item=np.repeat(np.arange(count), self._width),
            category=np.repeat([COLUMN[bcn.category] for bcn in request.bcns.values()], self._width),
            period=np.tile(steps, count),
            time=np.tile(self._times, count),
            base_amount=np.hstack(
                [np.empty((draws, 0)), *(sizes[id_] * each.with_residual for id_, each in series.items())]
            ),
            escalation=np.ones(count * self._width),
            discount=np.tile(self._factors(column((None, request.rate_key))), count),
        )

    def _factors(self, rate: Floats | float) -> Floats:
        return discount_factors(rate, self._times, self.request.timing is Timing.CONTINUOUS)

    def flows_of(self, ids: list[int], discounted: bool) -> Floats:
        rows = np.isin(self._ledger.item, [self._positions[id_] for id_ in ids]).nonzero()[0]
        return self._ledger.by_period(rows, self._width, discounted)

    def flows(self, alternative: int, discounted: bool, *tests: BcnTest) -> Floats:
        """The sum, by draw and time step, of the alternative's BCNs for which all of `tests` are true."""
        ids = [bcn.id for bcn in self._bcns(alternative) if all(test(bcn) for test in tests)]
        return self.flows_of(ids, discounted)

    def _bcns(self, alternative: int) -> list[Bcn]:
        return [self.request.bcns[id_] for id_ in self.request.alternatives[alternative][1]]

    def tags(self, alternative: int) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for bcn in self._bcns(alternative):
            for tag in bcn.tags:
                found.setdefault(tag, []).append(bcn.id)
        return found

    def tag_quantities(self, alternative: int) -> dict[str, Floats]:
        return {
            tag: np.sum([self.quantities[id_] for id_ in ids], axis=0) for tag, ids in self.tags(alternative).items()
        }

    def _by_kind(self, alternative: int, discounted: bool) -> Floats:
        """The flows of an alternative's benefits, investment costs and other costs, stacked in that order."""
        kinds: list[BcnTest] = [is_benefit, lambda b: is_cost(b) and b.invest, lambda b: is_cost(b) and not b.invest]
        return np.array([self.flows(alternative, discounted, kind) for kind in kinds])

    def measures(self, alternative: int) -> dict[str, Any]:
        """An alternative's measures: each an array by draw, such arrays by tag, or None. A missing IRR is NaN."""
        benefits, invested, other = self._by_kind(alternative, True).sum(axis=2)
        quantities = {tag: each.sum(axis=1) for tag, each in self.tag_quantities(alternative).items()}
        found: dict[str, Any] = {
            "totalBenefits": benefits,
            "totalCosts": invested + other,
            "totalCostsInvest": invested,
            "totalCostNonInvest": other,
            "totalTagFlows": {tag: self.flows_of(ids, True).sum(axis=1) for tag, ids in self.tags(alternative).items()},
            **dict.fromkeys(_COMPARED),
            "quantitySum": quantities,
            **dict.fromkeys(_COMPARED_BY_TAG),
        }
        if alternative == self.request.base:
            return found
        found |= self._compared(alternative)
        before = {tag: each.sum(axis=1) for tag, each in self.tag_quantities(self.request.base).items()}
        changes = {tag: total - before.get(tag, 0.0) for tag, total in quantities.items()}
        saved = found["netSavings"]
        per_share = {
            tag: np.where(before.get(tag, 0.0) == 0, np.inf, _per(saved * before.get(tag, 0.0), change))
            for tag, change in changes.items()
        }
        return found | {
            "deltaQuantity": changes,
            "nsPercentQuantity": per_share,
            "nsDeltaQuantity": {tag: _per(saved, change) for tag, change in changes.items()},
            "nsElasticityQuantity": {
                tag: np.where(np.isinf(v), v, _per(v, invested + other)) for tag, v in per_share.items()
            },
        }

    def _compared(self, alternative: int) -> dict[str, Floats]:
        request = self.request
        plain, discounted = (self._by_kind(alternative, d) - self._by_kind(request.base, d) for d in (False, True))
        benefits, invested, other = discounted.sum(axis=2)
        net, discounted_net = (parts[0] - parts[1] - parts[2] for parts in (plain, discounted))
        returns, outlay = (flow @ self._factors(request.reinvestment) for flow in (plain[0] - plain[2], plain[1]))
        ratio = _ratio(returns, outlay)
        if request.timing is Timing.CONTINUOUS:
            airr = np.where(
                np.isfinite(ratio) & (ratio > 0), request.reinvestment + np.log(ratio) / request.steps, np.nan
            )
        else:
            airr = np.where(ratio >= 0, adjusted_return(np.abs(ratio), request.reinvestment, request.steps), np.nan)
        return {
            "netBenefits": benefits - invested - other,
            "netSavings": -invested - other,
            "sir": _ratio(-other, invested),
            "irr": self._irr(net),
            "airr": airr,
            "dpp": recovery(discounted_net),
            "spp": recovery(net),
            "bcr": _ratio(benefits - other, invested),
        }

    def _irr(self, net: Floats) -> Floats:
        """The IRR of each draw. Where there are several, it is the lowest that is not negative, else the highest."""
        rows, roots = rates_of_return(np.nan_to_num(net), np.arange(float(self._width)))
        best_last = np.lexsort((-np.abs(roots), roots >= 0))
        irr = np.full(len(net), np.nan)
        irr[rows[best_last]] = roots[best_last]
        irr[np.abs(net.sum(axis=1)) < NEGLIGIBLE] = 0.0
        return np.log1p(irr) if self.request.timing is Timing.CONTINUOUS else irr
