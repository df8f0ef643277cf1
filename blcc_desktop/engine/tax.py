"""Income tax, for owners who pay it. All of it is worked in current dollars.

Operating and contract costs are deducted when paid (26 USC 162), but of a loan only the interest (26 USC 163). Capital,
borrowed or not, is recovered by depreciation from the end of its first year in service (26 USC 168). When an asset's
life or the study ends, its sale is taxed against the basis left (26 USC 1001).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from blcc_desktop.data.rates import study_inflation
from blcc_desktop.engine.discounting import Rates, rates_of_return, real_rate, study_rates
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.ledger import Ints, build_ledger
from blcc_desktop.engine.measures import CAPITAL, RESIDUALS, Outcome
from blcc_desktop.engine.occurrences import occurrences, resale
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.streams import streams_of
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Category, Dollars, Reach
from blcc_desktop.model.costs import Asset, Benefit, Capital, Cost, Financing, Replacement
from blcc_desktop.model.findings import StudyError, blocker
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.options.depreciation import SCHEDULES
from blcc_desktop.model.span import NO_TIME, Span

_LARGEST_FACTOR = 1e30


@dataclass(frozen=True)
class AfterTax:
    """An alternative's cost and its tax effects, in present value. Tax saved is positive."""

    before_tax: float
    saved_on_expenses: float
    saved_by_depreciation: float
    saved_on_sales: float
    """Tax saved when assets are sold. It is negative if they sell for more than their remaining basis."""
    revenue_after_tax: float
    """The present value, after tax, of direct benefits. They are no part of the cost."""

    @property
    def cost(self) -> float:
        return self.before_tax - self.saved_on_expenses - self.saved_by_depreciation - self.saved_on_sales


def tax_rates(results: Results) -> Rates:
    """The owner's own nominal rate and inflation where given, else the study's."""
    tax = results.project.tax
    inflation = study_inflation(results.project) if tax.inflation is None else tax.inflation
    if tax.nominal_rate is None:
        # A rate that was typed as nominal stays that nominal rate under the owner's inflation.
        return study_rates(results.project.replace(inflation=inflation, dollars=Dollars.CURRENT))
    return Rates(real_rate(tax.nominal_rate, inflation), inflation)


def check_tax_rates(results: Results) -> None:
    rates, end = tax_rates(results), np.array([results.timeline.close])
    with np.errstate(all="ignore"):
        factors = np.array([rates.inflation_factors(end), rates.discount_factors(end)])
    if not factors.max() < _LARGEST_FACTOR:
        message = "The figures after tax grow too large to calculate. Check the owner's discount rate and inflation."
        raise StudyError(blocker("overflow", message))


def amount_borrowed(costs: Iterable[Cost]) -> float:
    """The components' total amount financed, in dollars on the base date."""
    return sum(cost.financed for cost in of_kind(costs, Capital))


def principal_repaid(borrowed: float, times: Floats, payments: Floats) -> Floats:
    """Dollars of each payment that are not interest, at the rate at which the payments repay a loan made at time 0.

    Interest accrues on the balance owed, at a constant yield. `times` are in years, and rise.
    """
    if payments.sum() <= borrowed:
        return payments
    _, rates = rates_of_return(np.append(-borrowed, payments)[None], np.append(0.0, times))
    growth = 1 + (float(rates[-1]) if len(rates) else 0.0)
    balances = (borrowed - np.cumsum(payments * growth**-times)) * growth**times
    return -np.diff(np.maximum(balances, 0.0), prepend=borrowed)


@lru_cache(maxsize=1)
def _in_current_dollars(results: Results) -> Floats:
    """The ledger's amounts at the owner's inflation, under which a fixed payment stays fixed."""
    project, rates = results.project, tax_rates(results)
    return build_ledger(results.items, streams_of(project.replace(inflation=rates.inflation)), rates).amount


def after_tax(results: Results, outcome: Outcome) -> AfterTax:
    """Cost after tax = cost before tax - tax rate x (deductions + depreciation - gains on sale), in present value."""
    ledger, project, rates = results.ledger, results.project, tax_rates(results)
    current = _in_current_dollars(results)
    values = current * rates.discount_factors(ledger.time)

    def rows_of(*categories: Category) -> Ints:
        return outcome.rows[ledger.in_categories(categories)[outcome.rows]]

    costs = results.costs_of(outcome.id)
    financings = [item for item, cost in enumerate(project.costs) if isinstance(cost, Financing)]

    def unfinanced_rows_of(*categories: Category) -> Ints:
        rows = rows_of(*categories)
        return rows[~np.isin(ledger.item[rows], financings)]

    purchases = unfinanced_rows_of(Category.INITIAL, Category.REPLACEMENT)
    payments = unfinanced_rows_of(Category.CONTRACT_RECURRING)
    bought = []
    for item in np.unique(ledger.item[purchases]).tolist():
        rows = purchases[ledger.item[purchases] == item]
        bought.append((project.costs[item], ledger.time[rows], current[rows]))
    schedules = [Schedule(cost, project.construction) for cost in of_kind(costs, Financing)]
    principal = 0.0
    for schedule in schedules:
        times = results.streams.contract_years(schedule.financing).times
        repaid = schedule.principal_within(results.timeline.service_years)[: len(times)]
        principal += float(repaid @ rates.discount_factors(times))
    # Interest during construction is part of what the asset cost (26 USC 263A(f)).
    financed = sum(schedule.opening + schedule.financing.paid_first for schedule in schedules)
    if (borrowed := amount_borrowed(costs) - financed) > 0 and len(payments):
        payments = payments[np.argsort(ledger.time[payments], kind="stable")]
        repaid = principal_repaid(borrowed, ledger.time[payments], current[payments])
        principal += float(repaid @ rates.discount_factors(ledger.time[payments]))
        financed += borrowed
    if financed:
        bought += [(cost, np.zeros(1), np.array([amount])) for cost, amount in _financed_assets(costs, financed)]
    depreciated = written_off = 0.0
    for purchase in bought:
        for times, deductions, sold, basis in _recovery(results, *purchase):
            depreciated += float(deductions @ rates.discount_factors(times))
            written_off += basis * float(rates.discount_factors(np.array([sold]))[0])
    direct = [k for k, cost in enumerate(project.costs) if isinstance(cost, Benefit) and cost.reach is Reach.DIRECT]
    revenue = float(values[outcome.benefit_rows[np.isin(ledger.item[outcome.benefit_rows], direct)]].sum())
    rate, before = project.tax.rate, float(values[outcome.rows].sum())
    expenses = before - float(values[rows_of(*CAPITAL)].sum()) - principal
    sales = rate * (written_off + float(values[unfinanced_rows_of(*RESIDUALS)].sum()))
    return AfterTax(before, rate * expenses, rate * depreciated, sales, (1 - rate) * revenue)


def _financed_assets(costs: list[Cost], financed: float) -> Iterator[tuple[Cost, float]]:
    """Each asset that loans of `financed` dollars bought, with its dollars. Any rest goes to the first financing."""
    named = amount_borrowed(costs)
    share = financed / named if named > financed else 1.0
    yield from ((cost, cost.financed * share) for cost in of_kind(costs, Capital))
    if financings := of_kind(costs, Financing):
        yield financings[0], max(0.0, financed - named)


def _recovery(
    results: Results, cost: Cost, paid_at: Floats, paid: Floats
) -> Iterator[tuple[Floats, Floats, float, float]]:
    """For each payment for an asset: (depreciation times, depreciation amounts, time of sale, tax basis left)."""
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
