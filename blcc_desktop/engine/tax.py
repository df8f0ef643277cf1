"""Income tax, for owners who pay it. All of it is worked in current dollars.

Operating and contract costs are deducted when paid. Capital is recovered only by depreciation, from the end of
its first year in service. When an asset's life or the study ends, its sale is taxed against the basis left.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from blcc_desktop.data.rates import federal_rate
from blcc_desktop.engine.discounting import Rates
from blcc_desktop.engine.measures import CAPITAL, Outcome
from blcc_desktop.engine.occurrences import occurrences, resale
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Category, Reach
from blcc_desktop.model.costs import Asset, Benefit, Cost, Replacement
from blcc_desktop.model.depreciation import SCHEDULES
from blcc_desktop.model.findings import Finding, Severity, StudyError
from blcc_desktop.model.span import NO_TIME, Span

_LARGEST_FACTOR = 1e30


@dataclass(frozen=True)
class AfterTax:
    """Present values. Tax saved is positive."""

    before_tax: float
    saved_on_expenses: float
    saved_by_depreciation: float
    saved_on_sales: float
    """Negative when assets sell for more than their remaining basis."""
    revenue_after_tax: float
    """Direct benefits, which are no part of the cost."""

    @property
    def cost(self) -> float:
        return self.before_tax - self.saved_on_expenses - self.saved_by_depreciation - self.saved_on_sales


def tax_rates(results: Results) -> Rates:
    """The owner's own nominal rate and inflation where given, else the study's."""
    tax = results.project.tax
    inflation = federal_rate(results.project).inflation if tax.inflation is None else tax.inflation
    if tax.nominal_rate is None:
        return Rates(results.rates.real, inflation, results.rates.continuous)
    return Rates((1 + tax.nominal_rate) / (1 + inflation) - 1, inflation)


def check_tax_rates(results: Results) -> None:
    rates, end = tax_rates(results), np.array([results.timeline.close])
    with np.errstate(all="ignore"):
        factors = np.array([rates.inflation_factors(end), rates.discount_factors(end)])
    if not factors.max() < _LARGEST_FACTOR:
        message = "The figures after tax grow too large to calculate. Check the owner's discount rate and inflation."
        raise StudyError(Finding("overflow", Severity.ERROR, message))


def after_tax(results: Results, outcome: Outcome) -> AfterTax:
    ledger, project, rates = results.ledger, results.project, tax_rates(results)
    current = ledger.amount / results.rates.inflation_factors(ledger.time) * rates.inflation_factors(ledger.time)
    values = current * rates.discount_factors(ledger.time)

    def total(categories: tuple[Category, ...]) -> float:
        return float(values[outcome.rows[ledger.in_categories(categories)[outcome.rows]]].sum())

    purchases = outcome.rows[ledger.in_categories((Category.INITIAL, Category.REPLACEMENT))[outcome.rows]]
    depreciated = written_off = 0.0
    for item in np.unique(ledger.item[purchases]).tolist():
        rows = purchases[ledger.item[purchases] == item]
        for times, deductions, sold, basis in _recovery(results, project.costs[item], ledger.time[rows], current[rows]):
            depreciated += float(deductions @ rates.discount_factors(times))
            written_off += basis * float(rates.discount_factors(np.array([sold]))[0])
    direct = [k for k, cost in enumerate(project.costs) if isinstance(cost, Benefit) and cost.reach is Reach.DIRECT]
    revenue = float(values[outcome.benefit_rows[np.isin(ledger.item[outcome.benefit_rows], direct)]].sum())
    rate, before = project.tax.rate, float(values[outcome.rows].sum())
    sales = rate * (written_off + total((Category.RESIDUAL,)))
    return AfterTax(before, rate * (before - total(CAPITAL)), rate * depreciated, sales, (1 - rate) * revenue)


def _recovery(
    results: Results, cost: Cost, paid_at: Floats, paid: Floats
) -> Iterator[tuple[Floats, Floats, float, float]]:
    """For each payment: when and how much it is depreciated, when the asset is sold, and the basis then left."""
    timeline = results.timeline
    own = cost.depreciation if isinstance(cost, Asset) else None
    shares = np.array(SCHEDULES[own or results.project.tax.depreciation])
    starts = occurrences(cost, timeline) if isinstance(cost, Replacement) else [NO_TIME] * len(paid)
    for start, time, amount in zip(starts, paid_at.tolist(), paid.tolist(), strict=False):
        sold = resale(cost, start, timeline).time if isinstance(cost, Asset) and cost.life else timeline.end
        times = np.array([timeline.after_service(start + Span(year)) for year in range(1, len(shares) + 1)])
        # A payment made after the asset entered service is depreciated from its own date.
        times += max(0.0, time - timeline.after_service(start))
        taken = times <= (timeline.close if sold == timeline.end else sold) + INSTANT
        yield times[taken], amount * shares[taken], max(sold, time), amount * (1 - float(shares[taken].sum()))
