"""Guaranteed savings against the payments in each year (42 USC 8287(a)(2)(B); see also 10 CFR 436.36(b))."""

from dataclasses import dataclass, replace

import numpy as np

from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.ledger import Mask
from blcc_desktop.engine.measures import CONTRACT, OPERATING, Comparison, Outcome
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.costs import Financing, OneOff
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.model.savings_record import SavingsRecord, Years
from blcc_desktop.text.year_labels import year_words


@dataclass(frozen=True)
class Cover:
    """An alternative's added payments and its savings in each year, from `first_year`."""

    payments: Floats
    """The added contract costs in each contract year."""
    estimated: Floats
    """The estimated operating savings in each contract year."""
    listed: Floats
    """The guaranteed savings in each year for which they are entered in dollars, and otherwise NaN."""
    share: float
    """The fraction of estimated savings that is guaranteed in the other years, 0 to 1."""
    first_year: int = 1
    """The first contract year listed: 0 if construction has savings or a payment, and otherwise 1."""

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.payments))

    @property
    def in_service(self) -> "Cover":
        """The same figures without those of construction."""
        kept = slice(1 - self.first_year, None)
        return Cover(self.payments[kept], self.estimated[kept], self.listed[kept], self.share)

    @property
    def from_construction(self) -> "Cover":
        """The same figures with a year 0, even if it is empty."""
        before = (self.first_year, 0)
        listed = np.pad(self.listed, before, constant_values=np.nan)
        return Cover(np.pad(self.payments, before), np.pad(self.estimated, before), listed, self.share, first_year=0)

    @property
    def is_listed(self) -> Mask:
        return ~np.isnan(self.listed)

    @property
    def has_guarantee(self) -> bool:
        """Whether a guarantee has been entered. Without one, the whole estimate is tested."""
        return self.share < 1 or bool(self.is_listed.any())

    @property
    def guaranteed(self) -> Floats:
        return np.where(self.is_listed, self.listed, self.share * self.estimated)

    @property
    def short(self) -> Mask:
        return (self.payments > 0) & (self.guaranteed < self.payments - HALF_A_CENT)

    def years_where(self, wanted: Mask) -> list[int]:
        return [year for year, is_wanted in zip(self.years, wanted, strict=True) if is_wanted]

    @property
    def sentence(self) -> str:
        """A sentence for the verdict that says whether the savings cover the contract payments in every year."""
        savings = "Guaranteed savings" if self.has_guarantee else "Savings"
        if short := self.years_where(self.short):
            return f"{savings} fall short of the contract payments in {year_words(short)}."
        return f"{savings} cover the contract payments in every year of the study."


def financings_of(results: Results, outcome: Outcome) -> list[Financing]:
    """An alternative's financings that have anything to pay."""
    return [each for each in of_kind(results.costs_of(outcome.id), Financing) if each.amount or each.services]


def added_financings(results: Results, comparison: Comparison) -> list[Financing]:
    shared = financings_of(results, comparison.base)
    return [each for each in financings_of(results, comparison.alternative) if each not in shared]


def record_of(results: Results, comparison: Comparison) -> SavingsRecord:
    """The alternative's guaranteed and verified savings. Empty unless the comparison is against the base case."""
    is_against_base = comparison.base.id == results.base.id != comparison.alternative.id
    return results.project.alternative(comparison.alternative.id).savings if is_against_base else SavingsRecord()


def in_dollars(results: Results, comparison: Comparison, dollars: Dollars) -> tuple[Results, Comparison]:
    """The results and the comparison in constant or current `dollars`, recalculated if the study's differ."""
    if results.project.dollars is dollars:
        return results, comparison
    results = evaluate(results.project.replace(dollars=dollars))
    return results, results.compare(results.outcome(comparison.base.id), results.outcome(comparison.alternative.id))


def by_year(results: Results, by_period: Floats) -> Floats:
    """Amounts by cash-flow year, regrouped: all of construction at position 0, and service year n at position n."""
    return np.bincount([period.service_year for period in results.periods], by_period).astype(float)


def savings_by_year(results: Results, comparison: Comparison, discounted: bool = False) -> Floats:
    """Operating savings during construction, and then in each year of service."""
    savings = by_year(results, comparison.savings(discounted, OPERATING))
    if results.periods[0].service_year:
        # A study with no construction period books the base date in year 1.
        ours, theirs = (financings_of(results, outcome) for outcome in (comparison.alternative, comparison.base))
        early = sum(each.construction_savings for each in ours) - sum(each.construction_savings for each in theirs)
        savings[:2] += (early, -early)
    return savings


def as_array(years: Years, count: int) -> Floats:
    """The first `count` of a savings record's yearly amounts as an array, with NaN for those not given."""
    return np.array([*years, *[None] * count][:count], dtype=float)


def cover(results: Results, comparison: Comparison) -> Cover:
    """Each year's added payments and savings: in the study's dollars, or current ones if a guarantee is listed.

    All savings count if there is no guarantee. Of several financings, the lowest guaranteed fraction applies.
    """
    guaranteed = record_of(results, comparison).guaranteed
    if guaranteed:
        results, comparison = in_dollars(results, comparison, Dollars.CURRENT)
    financings = added_financings(results, comparison)
    payments, estimated = by_year(results, -comparison.savings(False, CONTRACT)), savings_by_year(results, comparison)
    payments[0] += sum(each.construction_payment for each in financings)
    listed = as_array(guaranteed, len(payments))
    if guaranteed and financings:
        # If the study ends within a year of the contract, that year's guarantee is prorated as its payments are.
        longest = max(financings, key=lambda each: each.length.in_years)
        paid = Schedule(longest, results.project.construction).shares_paid(results.timeline.service_years)
        listed[1 : len(paid) + 1] *= paid[: len(listed) - 1]
    share = min((each.guarantee for each in financings), default=1.0)
    found = Cover(payments, estimated, listed, share, first_year=0)
    return found if payments[0] or estimated[0] or listed[0] > 0 else found.in_service


def doubtful_savings(results: Results, comparison: Comparison, found: Cover) -> list[OneOff]:
    """The one-off savings dated on the service date, if savings cover the payments only with their help.

    They may really be savings during construction, which do not count toward year 1.
    """
    project, ledger = results.project, results.ledger
    if not project.construction:
        return []
    avoided = set(ledger.item[comparison.signs(ledger) > 0].tolist())
    items = {
        item: cost
        for item, cost in enumerate(project.costs)
        if isinstance(cost, OneOff) and item in avoided and cost.amount > 0 and not (cost.start or cost.repeat)
    }
    if not items:
        return []
    once = by_year(results, ledger.by_period(np.flatnonzero(np.isin(ledger.item, list(items))), len(results.periods)))
    is_needed = replace(found, estimated=found.estimated - once[found.first_year :]).short & ~found.short
    return list(items.values()) if is_needed.any() else []
