"""Life-cycle cost and the measures that compare alternatives, as 10 CFR 436.19 to 436.23 define them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from blcc_desktop.engine.ledger import CATEGORIES, COLUMN, Ints, Ledger
from blcc_desktop.engine.timeline import Floats, Period
from blcc_desktop.model.choices import COSTS, Category

Number = TypeVar("Number", float, Floats)
RESIDUALS = (Category.RESIDUAL, Category.REPLACEMENT_RESIDUAL)
CAPITAL = (Category.INITIAL, Category.REPLACEMENT, *RESIDUALS)
CONTRACT = (Category.CONTRACT_RECURRING, Category.CONTRACT_NONRECURRING)
INVESTMENT = (*CAPITAL, *CONTRACT)
OPERATING = tuple(category for category in COSTS if category not in INVESTMENT)
NEGLIGIBLE = 1e-6
"""A difference of this many dollars or fewer is rounding."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """What one alternative costs."""

    id: int
    name: str
    rows: Ints
    """The ledger's rows that hold this alternative's costs."""
    benefit_rows: Ints
    benefits: float
    """The present value of the alternative's benefits."""
    flows: Floats
    """Undiscounted costs, by cash-flow year and category."""
    discounted_flows: Floats
    annuity_factor: float

    @property
    def is_empty(self) -> bool:
        return not len(self.rows) + len(self.benefit_rows)

    @cached_property
    def present_values(self) -> dict[Category, float]:
        return dict(zip(COSTS, self.discounted_flows.sum(axis=0)[: len(COSTS)].tolist(), strict=True))

    @cached_property
    def lcc(self) -> float:
        """The life-cycle cost, in present-value dollars (10 CFR 436.19)."""
        return sum(self.present_values.values())

    @property
    def annual_value(self) -> float:
        """Dollars a year with the same present value: Handbook 135's annual value."""
        return self.lcc / self.annuity_factor

    @cached_property
    def investment(self) -> float:
        return sum(self.present_values[category] for category in INVESTMENT)

    @property
    def operating(self) -> float:
        return self.lcc - self.investment

    def by_period(self, discounted: bool = False, categories: Sequence[Category] = COSTS) -> Floats:
        flows = self.discounted_flows if discounted else self.flows
        if categories is not COSTS:
            flows = flows[:, [COLUMN[category] for category in categories]]
        totals: Floats = flows.sum(axis=1)
        return totals


def tally(id_: int, name: str, rows: Ints, ledger: Ledger, periods: int, annuity_factor: float) -> Outcome:
    is_benefit = ledger.category[rows] == COLUMN[Category.BENEFIT]
    rows, benefit_rows = rows[~is_benefit], rows[is_benefit]
    shape = periods, len(CATEGORIES)
    cells = ledger.period[rows] * len(CATEGORIES) + ledger.category[rows]
    flows, discounted = (
        np.bincount(cells, values[rows], periods * len(CATEGORIES)).astype(float, copy=False).reshape(shape)
        for values in (ledger.amount, ledger.present_value)
    )
    benefits = float(ledger.present_value[benefit_rows].sum()) if len(benefit_rows) else 0.0
    return Outcome(id_, name, rows, benefit_rows, benefits, flows, discounted, annuity_factor)


@dataclass(frozen=True)
class Payback:
    """Payback in whole years, as BLCC gives it. `engine.payback` finds it to the day."""

    year: int | None = None
    """The first service year at whose end cumulative savings are not negative."""
    reversed_in: int | None = None
    """A later service year in which cumulative savings are negative again."""


def payback(savings: Floats, periods: Sequence[Period]) -> Payback:
    """Payback in whole years, from the savings in each cash-flow year."""
    ahead = (savings.cumsum() >= -NEGLIGIBLE).tolist()
    years = [(p.service_year, is_ahead) for p, is_ahead in zip(periods, ahead, strict=True) if p.service_year]
    first = next((year for year, is_ahead in years if is_ahead), None)
    if first is None:
        return Payback()
    return Payback(first, next((year for year, is_ahead in years if year > first and not is_ahead), None))


def recovery(savings: Floats) -> Floats:
    """The index at which each row's running sum first stops being negative. 0 if it never is, inf if it stays so."""
    is_behind = np.cumsum(savings, axis=-1) < -NEGLIGIBLE
    has_recovered = np.maximum.accumulate(is_behind, axis=-1) & ~is_behind
    without_recovery = np.where(is_behind.any(axis=-1), np.inf, 0)
    return np.where(has_recovered.any(axis=-1), has_recovered.argmax(axis=-1), without_recovery)


def adjusted_return(ratio: Number, rate: float, years: float) -> Number:
    """AIRR, a fraction a year: (1 + rate) x SIR^(1 / years) - 1 (10 CFR 436.22)."""
    return (1 + rate) * ratio ** (1 / years) - 1  # type: ignore[no-any-return]


class Ratios(NamedTuple):
    sir: float | None = None
    airr: float | None = None
    why_not: str = ""
    """A sentence that says why the SIR or AIRR is missing."""


def ratios(savings: float, investment: float, rate: float, years: float) -> Ratios:
    """SIR, savings over investment in present-value dollars (10 CFR 436.21), and AIRR over the study's years."""
    if investment <= NEGLIGIBLE:
        return Ratios(why_not="There is no SIR or AIRR, because there is no added investment over the whole study.")
    if savings < -NEGLIGIBLE:
        return Ratios(why_not="There is no SIR or AIRR, because operating costs go up, not down.")
    sir = max(savings, 0.0) / investment
    try:
        return Ratios(sir, adjusted_return(sir, rate, years))
    except OverflowError:
        return Ratios(sir, why_not="There is no AIRR, because the study is too short.")


@dataclass(frozen=True)
class Comparison:
    base: Outcome
    alternative: Outcome
    ratios: Ratios
    simple_payback: Payback
    discounted_payback: Payback

    @property
    def net_savings(self) -> float:
        """Net savings, in present-value dollars (10 CFR 436.20)."""
        return self.base.lcc - self.alternative.lcc

    @property
    def operating_savings(self) -> float:
        return self.base.operating - self.alternative.operating

    @property
    def added_investment(self) -> float:
        return self.alternative.investment - self.base.investment

    def savings(self, discounted: bool = False, categories: Sequence[Category] = COSTS) -> Floats:
        """The alternative's savings against the base in each cash-flow year."""
        return self.base.by_period(discounted, categories) - self.alternative.by_period(discounted, categories)

    def signs(self, ledger: Ledger) -> Floats:
        """A sign for each ledger row: 1 for a cost avoided, -1 for a cost added, and otherwise 0."""
        signs = np.zeros(len(ledger.item))
        signs[self.base.rows] += 1
        signs[self.alternative.rows] -= 1
        return signs
