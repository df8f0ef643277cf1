"""Each kind of cost as streams of dated, base-date amounts."""

from collections.abc import Iterator, Sequence
from typing import assert_never

import numpy as np

from blcc_desktop.engine.curves import FLAT, Curves, Growth
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.listed_amounts import listed_parts, listed_until, unlisted_part, year_factors
from blcc_desktop.engine.occurrences import occurrences, resale
from blcc_desktop.engine.timeline import Floats, Intervals
from blcc_desktop.model.choices import Category, Payout, Residual
from blcc_desktop.model.costs import (
    Asset,
    Benefit,
    Capital,
    ContractFee,
    ContractPayment,
    Cost,
    Energy,
    Financing,
    Investment,
    OneOff,
    Periodic,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.kinds import YearlyCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Record
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, Escalation, Usage
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span


class Payment(Record, frozen=True, gc=False):
    """One amount on one date. Costs are positive and credits negative."""

    category: Category
    time: float
    amount: float
    growth: Growth


class Series(Record, frozen=True, gc=False):
    """A recurring amount: `amount` x `weights`, once in each interval."""

    category: Category
    intervals: Intervals
    amount: float
    weights: Floats
    growth: Growth
    listed_until: float = 0.0
    """The time up to which prices were given year by year, so that no change in escalation moves them."""


def residual_value(asset: Asset, share: float) -> float:
    """An asset's residual value in base-date dollars, before any disposal cost, at the share that `resale` finds."""
    return asset.residual_amount if asset.residual is Residual.DOLLARS else asset.value * share


def _is_zero(amount: object) -> bool:
    """Whether an amount is a plain zero. An array of a risk analysis's draws never is."""
    return isinstance(amount, float) and not amount


class Streams:
    """Turns a study's costs into payments and series."""

    def __init__(self, curves: Curves, entered_as_savings: bool) -> None:
        self.curves, self.timeline = curves, curves.timeline
        self._sign = -1.0 if entered_as_savings else 1.0

    def of(self, cost: Cost) -> Sequence[Payment | Series]:
        """A cost's payments and series, without those that are zero or fall after the study."""
        return [
            stream
            for stream in self.uncut(cost)
            if stream.amount and (isinstance(stream, Series) or self.timeline.counts(stream.time))
        ]

    def uncut(self, cost: Cost) -> Iterator[Payment | Series]:
        if getattr(cost, "by_year", None) and isinstance(cost, YearlyCost):
            return self._by_year(cost)
        return self._plain(cost)

    def _by_year(self, cost: YearlyCost) -> Iterator[Payment | Series]:
        yield from self._plain(unlisted_part(cost))
        for part in listed_parts(cost, self.timeline, self.curves):
            until = listed_until(cost, part.term, self.timeline)
            for series in self._plain(part.cost):
                assert isinstance(series, Series)
                yield series.replace(weights=series.weights * part.weights, listed_until=until)

    def _plain(self, cost: Cost) -> Iterator[Payment | Series]:
        match cost:
            case Capital():
                yield from self._capital(cost)
            case Replacement():
                yield from self._replacement(cost)
            case OneOff() | ContractFee():
                is_omr = isinstance(cost, OneOff)
                category = Category.OMR_NONRECURRING if is_omr else Category.CONTRACT_NONRECURRING
                growth = self.curves.growth(cost.escalation)
                for start in occurrences(cost, self.timeline):
                    yield Payment(category, self.charged(start), self._sign * cost.amount, growth)
            case Yearly() | ContractPayment():
                category = Category.OMR_RECURRING if isinstance(cost, Yearly) else Category.CONTRACT_RECURRING
                yield self._series(cost, category, cost.amount, cost.usage, self.curves.growth(cost.escalation))
            case Financing():
                yield from self._financing(cost)
            case Energy():
                growth = self.curves.energy_growth(cost)
                use = self._series(cost, Category.ENERGY, cost.use_cost, cost.usage, growth)
                yield use
                yield Series(Category.DEMAND, use.intervals, self._sign * cost.demand_cost, use.weights, growth)
                # A rebate is a credit, and on the ECIP sheet a saving: either way it lowers the cost.
                yield Series(Category.REBATE, use.intervals, -cost.rebate, use.weights, growth)
            case Water():
                growth = self.curves.growth(cost.escalation)
                yield self._series(cost, Category.WATER, cost.use_cost, cost.usage, growth)
                growth = self.curves.growth(cost.disposal_escalation)
                yield self._series(cost, Category.WATER_DISPOSAL, cost.disposal_cost, cost.disposal_usage, growth)
            case Benefit():
                growth = self.curves.growth(cost.escalation)
                amount = cost.quantity * cost.value if cost.reach.is_money else 0.0
                if cost.once:
                    yield Payment(Category.BENEFIT, self.charged(cost.start), amount, growth)
                else:
                    yield self._series(cost, Category.BENEFIT, self._sign * amount, cost.usage, growth)
            case Investment():
                yield Payment(Category.INITIAL, 0.0, cost.total, FLAT)
            case _:
                assert_never(cost)

    def charged(self, start: Span) -> float:
        return self.timeline.charged(self.timeline.after_service(start))

    def intervals(self, cost: Periodic) -> Intervals:
        return self.timeline.intervals(cost.start, cost.duration, cost.interval)

    def used(self, cost: Periodic, usage: Usage, *names: str) -> Floats:
        """The sum of the fields `names` in each of a cost's intervals, after usage. A part-year is always prorated."""
        intervals = self.intervals(cost)
        yearly = sum(getattr(cost, name) * year_factors(cost.years_of(name), len(intervals.times)) for name in names)
        return np.asarray(yearly * self.curves.mean_usage(usage, intervals) * intervals.shares)

    def years_charged(self, cost: Periodic) -> Floats:
        """The fraction of each of a cost's intervals that the basis charges for."""
        intervals = self.intervals(cost)
        return intervals.shares if self.timeline.rules.prorates_part_years else intervals.ones

    def _series(self, cost: Periodic, category: Category, amount: float, usage: Usage, growth: Growth) -> Series:
        intervals = self.intervals(cost)
        weights = self.curves.mean_usage(usage, intervals)
        if self.timeline.rules.prorates_part_years:
            weights = weights * intervals.shares
        return Series(category, intervals, self._sign * amount, weights, growth)

    def _capital(self, cost: Capital) -> Iterator[Payment]:
        growth = self.curves.growth(cost.escalation)
        months = days = 0
        for phase in cost.phases(self.timeline.construction):
            months, days = months + phase.length.total_months, days + phase.length.days
            time = self.timeline.offset(months, days)
            if cost.payout is Payout.PHASED:
                time = self.timeline.charged(time)
            yield Payment(Category.INITIAL, time, cost.amount * phase.value, growth)
            if not self.timeline.counts(time):
                break
        yield from self._retirement(cost, NO_TIME, cost.residual_escalation)

    def contract_years(self, financing: Financing) -> Intervals:
        """The years of a financing's term that begin within the study."""
        return self.timeline.intervals(NO_TIME, financing.length, ONE_YEAR)

    def _financing(self, cost: Financing) -> Iterator[Payment | Series]:
        schedule, years = Schedule(cost, self.timeline.construction), self.contract_years(cost)
        fixed, served = self.curves.growth(FIXED_IN_CURRENT_DOLLARS), self.timeline.service_years
        paid = schedule.shares_paid(served)[: len(years.times)]
        yield Payment(Category.INITIAL, 0.0, cost.paid_first, FLAT)
        yield Payment(Category.OMR_NONRECURRING, 0.0, -cost.construction_savings, FLAT)
        for charge in schedule.charges:
            yield Series(Category.CONTRACT_RECURRING, years, charge.size, charge.weights[: len(paid)] * paid, fixed)
        # Otherwise a term that outlasts the study would seem the cheaper for it.
        yield Payment(Category.RESIDUAL, self.timeline.end, schedule.owed_after(served), fixed)

    def _retirement(self, cost: Asset, in_service: Span, escalation: Escalation) -> list[Payment]:
        has_disposal = not _is_zero(cost.disposal)
        if not has_disposal and _is_zero(cost.residual_share) and cost.residual is Residual.SHARE:
            return []
        time, share = resale(cost, in_service, self.timeline)
        category = Category.REPLACEMENT_RESIDUAL if isinstance(cost, Replacement) else Category.RESIDUAL
        residual = Payment(category, time, -residual_value(cost, share), self.curves.growth(escalation))
        return [residual, residual.replace(amount=cost.disposal)] if has_disposal else [residual]

    def _replacement(self, cost: Replacement) -> Iterator[Payment]:
        growth = self.curves.growth(cost.escalation)
        for start in occurrences(cost, self.timeline):
            bought = self.charged(start)
            yield Payment(Category.REPLACEMENT, bought, cost.amount, growth)
            if self.timeline.counts(bought) or self.timeline.rules.credits_unbought_replacements:
                yield from self._retirement(cost, start, cost.escalation)


def streams_of(project: Project) -> Streams:
    return Streams(Curves(project), project.rules.entered_as_savings)
