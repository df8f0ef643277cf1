"""Rewrites a study in the plain costs that BLCC 5.3 can hold, and lists what would differ there."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate
from typing import TypeVar, assert_never

from msgspec import structs

from blcc_desktop.data.rates import study_inflation
from blcc_desktop.engine.discounting import real_rate, study_rates
from blcc_desktop.engine.financing.schedule import plain_costs
from blcc_desktop.engine.occurrences import is_displaced, occurrences, resale
from blcc_desktop.engine.streams import residual_value, streams_of
from blcc_desktop.engine.timeline import INSTANT, Timeline
from blcc_desktop.formats.blcc5 import codes
from blcc_desktop.formats.blcc5.assets import Assets
from blcc_desktop.formats.blcc5.prices_and_usage import prorated, real_from, without_escalation, without_lists
from blcc_desktop.formats.blcc5.utilities import Utilities
from blcc_desktop.formats.comments import with_sources
from blcc_desktop.model import site
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Basis, Markup, Payout, Residual, Timing
from blcc_desktop.model.costs import (
    ESCALATION_FIELDS,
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
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.kinds import DatedCost, YearlyCost, of_kind
from blcc_desktop.model.project import Project, ReportDetails
from blcc_desktop.model.schedules import Phase, Phasing
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.text.wording import percent, quoted

A = TypeVar("A", bound=Asset)
C = TypeVar("C", bound=Cost)


def _between(first: Span, last: Span, base_date: date) -> Span:
    """The span from `first` to `last`, which both count from the base date. It is zero if `last` is the earlier."""
    months, days = last.total_months - first.total_months, last.days - first.days
    if days < 0:
        months -= min(months, -days // 28 + 1)
        days = (last.after(base_date) - (first + Span.of(months)).after(base_date)).days
    return Span.of(months, days) if months >= 0 and days >= 0 else NO_TIME


def last_day(timeline: Timeline) -> Span:
    """The time from the service date to the study's last day."""
    day = Span.of(*timeline.months_and_days(timeline.date_at(timeline.end)))
    return _between(timeline.construction, day, timeline.base_date)


def at_mid_year(cost: DatedCost, timeline: Timeline) -> DatedCost:
    """The cost dated at the middle of its year. A replacement's life is adjusted so that it ends on the same date."""
    due = timeline.construction + cost.start
    middle = timeline.mid_year(timeline.after_base(due))
    if middle is None:
        return cost
    start = _between(timeline.construction, middle, timeline.base_date)
    if isinstance(cost, Replacement):
        life = cost.life and _between(timeline.construction + start, due + cost.life, timeline.base_date)
        return cost.replace(start=start, start_implied=False, life=life)
    return cost.replace(start=start)


def phases_at_mid_year(phasing: Phasing, timeline: Timeline) -> Phasing:
    dues = list(accumulate(phase.length for phase in phasing))
    moved = [timeline.mid_year(timeline.after_base(due)) or due for due in dues]
    if moved == dues:
        return phasing
    phases, elapsed = [], NO_TIME
    for due, phase in zip(moved, phasing, strict=True):
        phases.append(Phase(_between(elapsed, due, timeline.base_date), phase.value))
        elapsed += phases[-1].length
    return tuple(phases)


@dataclass(frozen=True)
class PlainStudy:
    project: Project
    """The study's settings, with the real discount rate filled in."""
    alternatives: list[tuple[str, str, list[Cost]]]
    """Each alternative's name, comment and costs, the base case first."""
    notes: list[str]


def expand(project: Project) -> PlainStudy:
    # BLCC's first screen would move any other day to the first of the month, as it opens the file.
    moved = timedelta(0 if BASES[project.basis].counts_days else project.base_date.day - 1)
    project = project.replace(base_date=project.base_date.replace(day=1))
    expander = _Expander(project, moved)
    ordered = sorted(project.alternatives, key=lambda alternative: alternative is not project.base)
    alternatives = [
        (
            project.name_of(each),
            each.comment,
            _with_one_investment([plain for cost in project.costs_of(each) for plain in expander.plain(cost)]),
        )
        for each in ordered
    ]
    notes = expander.notes
    rates = study_rates(project)
    settings = project.replace(discount_rate=rates.real)
    if rates.continuous:
        settings = project.replace(discount_rate=real_rate(rates.discount, rates.inflation), timing=Timing.END)
        notes.append("Continuous discounting is written as end-of-year, at the yearly rate that equals it.")
    elif project.has_nominal_rate:
        notes.append(f"The nominal discount rate is written as the real rate that equals it, {percent(rates.real, 4)}.")
    if project.timing is Timing.MID_ALL:
        settings = settings.replace(timing=Timing.MID)
        notes.append("BLCC's mid-year rule leaves one-off costs alone, so each is dated at the middle of its year.")
    if project.rules.is_financed and project.construction:
        notes.append("BLCC's Financed screens show no construction period, but it counts this one.")
    if tuple(ordered) != project.alternatives:
        notes.append(f"The base case, {quoted(project.name_of(project.base))}, is moved to the top.")
    if sum(len(each.costs) for each in project.alternatives) > len(project.costs):
        notes.append("Each alternative gets its own copy of a shared cost.")
    return PlainStudy(settings, alternatives, list(dict.fromkeys([*notes, *_left_out(project)])))


def _left_out(project: Project) -> Iterator[str]:
    if project.report.replace(first_submission=False) != ReportDetails():
        yield "BLCC has no place for the report details, such as the project number and logo."
    if project.carbon.prices or project.carbon.grid_index:
        yield "BLCC has no place for the carbon price or the grid index."
    if not project.is_default("risk"):
        yield "BLCC has no place for the sensitivity and risk analyses."
    if any(each.savings.guaranteed or each.savings.verified for each in project.alternatives):
        yield "BLCC has no place for guaranteed or verified savings."
    if project.tax.rate:
        yield "BLCC has no place for income tax."
    if project.uses_outages:
        yield "BLCC has no place for outages and backup power, so they and the losses avoided are left out."


def _with_one_investment(costs: list[Cost]) -> list[Cost]:
    """The costs with all investments added into one, since BLCC's ECIP report counts only the last."""
    found = of_kind(costs, Investment)
    if len(found) < 2:
        return costs
    totals = {field: sum(getattr(each, field) for each in found) for field in codes.INVESTMENT_AMOUNTS.values()}
    return [found[0].replace(**totals), *(cost for cost in costs if not isinstance(cost, Investment))]


class _Expander:
    """Rewrites one cost at a time. `moved` is how much earlier the dates of price schedules are to be written."""

    def __init__(self, project: Project, moved: timedelta) -> None:
        self._project, self._moved = project, moved
        # The study's own basis says what is owed, and BLCC's says how a file must put it.
        self._our_streams = streams_of(project)
        self._blcc_streams = streams_of(project.replace(basis=Basis.BLCC5))
        self._timeline = self._blcc_streams.timeline
        self._inflation = study_inflation(project)
        self.notes: list[str] = []
        self._assets = Assets(self._blcc_streams, self.notes)
        self._utilities = Utilities(project, self.notes, moved)

    def plain(self, cost: Cost) -> Iterator[Cost]:
        """The plain costs that replace this cost in BLCC's file. There are none if BLCC has no place for it."""
        name = quoted(self._project.name_of(cost))
        if cost.tags:
            self.notes.append("BLCC has no place for tags.")
        match cost:
            case Benefit():
                self.notes.append(f"BLCC has no benefits or quantities, so {name} is left out.")
            case Financing():
                self.notes.append(f"BLCC has no financing terms, so {name} is written as the payments that they give.")
                for payments in plain_costs(cost, self._our_streams.timeline):
                    yield from self.plain(payments)
            case Capital() | Replacement() if self._project.rules.entered_as_savings:
                self.notes.append(
                    f"BLCC's ECIP module has no place for {name}, so its investment and SIR leave it out."
                )
            case Capital():
                yield from self._capital(self._with_real_rates(with_sources(cost)), name)
            case Replacement() | OneOff() | ContractFee():
                yield from self._each_occurrence(self._with_real_rates(with_sources(cost)), name)
            case Energy() | Water() | Yearly() | ContractPayment():
                for part in self._without_lists(with_sources(cost), name):
                    yield from (self._prorated(each) for each in self._yearly(self._with_real_rates(part), name))
            case Investment():
                yield from self._investment(with_sources(cost), name)
            case _:
                assert_never(cost)

    def _capital(self, cost: Capital, name: str) -> Iterator[Capital]:
        phasing = cost.phases(self._project.construction)
        if cost.payout is Payout.PHASED:
            phasing = phases_at_mid_year(phasing, self._timeline)
        phased = cost.replace(payout=Payout.PHASED, phasing=phasing)
        return self._assets.capital(self._with_fixed_residual(phased, NO_TIME), name)

    def _investment(self, cost: Investment, name: str) -> Iterator[Capital | Investment]:
        if not self._project.rules.entered_as_savings:
            self.notes.append(f"{name} is written as a capital component.")
            yield from self._capital(Capital(name=cost.name, comment=cost.comment, amount=cost.total), name)
            return
        sioh, design = cost.markups
        if cost.cybersecurity:
            self.notes.append("BLCC has no cybersecurity line, so it is added to the construction cost.")
        construction = cost.construction + cost.cybersecurity
        yield cost.replace(
            construction=construction, markup=Markup.DOLLARS, sioh=sioh, design=design, cybersecurity=0.0
        )

    def _without_lists(self, cost: YearlyCost, name: str) -> Iterable[YearlyCost]:
        if not cost.by_year:
            return [cost]
        self.notes.append(f"The amounts by year of {name} are written as usage indices, at the same cost.")
        if any(given.field in site.PRICES for given in cost.by_year):
            self.notes.append(
                f"The indices of {name} include its prices, so BLCC's quantities and emissions will differ."
            )
        return without_lists(cost, self._our_streams)

    def _yearly(self, cost: YearlyCost, name: str) -> Iterator[YearlyCost]:
        if isinstance(cost, ContractPayment) and self._is_written_as_omr(name):
            cost = Yearly(**structs.asdict(cost))
        if isinstance(cost, Energy):
            yield self._utilities.energy(cost, name)
        elif isinstance(cost, Water):
            yield from self._utilities.water(cost, name)
        elif isinstance(cost, Yearly) and len(cost.escalation.steps) > 1:
            self.notes.append(f"The stepped price change of {name} is written as usage indices, at the same cost.")
            yield without_escalation(cost, self._our_streams)
        else:
            yield cost

    def _prorated(self, cost: YearlyCost) -> YearlyCost:
        streams = self._our_streams
        if not (streams.timeline.rules.prorates_part_years and streams.intervals(cost).ends_in_part):
            return cost
        self.notes.append(
            "BLCC charges a last part-year as a whole one, so that year's usage index is cut to match. "
            "That keeps the cost, and lowers BLCC's quantities and emissions for that year."
        )
        return prorated(cost, streams)

    def _is_written_as_omr(self, name: str) -> bool:
        """Whether a contract cost must be written as OM&R, as it must outside the Financed module. Adds a note."""
        if self._project.rules.is_financed:
            return False
        self.notes.append(
            f"Only BLCC's Financed module has contract costs, so {name} is written as OM&R. SIRs will differ."
        )
        return True

    def _with_real_rates(self, cost: C) -> C:
        given = {field: found for field in ESCALATION_FIELDS if (found := getattr(cost, field, None))}
        if any(escalation.nominal for escalation in given.values()):
            self.notes.append(
                "Nominal price changes are written as the real rates that equal them at this study's inflation."
            )
        moved = {field: each.replace(start=each.start and each.start - self._moved) for field, each in given.items()}
        base_date = self._project.base_date
        return structs.replace(
            cost, **{field: real_from(each, base_date, self._inflation) for field, each in moved.items()}
        )

    def _each_occurrence(self, cost: DatedCost, name: str) -> Iterator[Cost]:
        if isinstance(cost, ContractFee) and self._is_written_as_omr(name):
            cost = OneOff(**structs.asdict(cost))
        starts = occurrences(cost, self._our_streams.timeline)
        if len(starts) > 1:
            self.notes.append(f"{name} repeats, so it is written as {len(starts)} separate costs.")
        if isinstance(cost, Replacement) and cost.comment:
            self.notes.append("BLCC has no comments on replacements, so they are added to their component's.")
        for number, start in enumerate(starts, 1):
            each = self._with_fixed_residual(cost, start) if isinstance(cost, Replacement) else cost
            if cost.repeat:
                comment = cost.comment if number == 1 else ""
                each = each.replace(repeat=NO_TIME, start=start, name=f"{cost.name} ({number})", comment=comment)
            if self._is_dropped(start):
                self.notes.append(f"BLCC would drop {name} on the study's end date, so it is dated a day earlier.")
                each = each.replace(start=last_day(self._timeline))
            elif self._blcc_streams.charged(start) < self._timeline.service - INSTANT:
                self.notes.append(f"BLCC can't date {name} before service starts, so it is not moved to mid-year.")
            each = at_mid_year(each, self._timeline)
            if isinstance(each, Replacement):
                is_implied = each.start_implied and each.start == cost.start and not cost.repeat
                yield from self._assets.replacement(each.replace(start_implied=is_implied), name)
            else:
                yield self._assets.one_off(each)

    def _is_dropped(self, start: Span) -> bool:
        """Whether BLCC leaves out a cost due `start` after the service date, though the study's basis counts it."""
        ours, theirs = self._our_streams, self._blcc_streams
        return ours.timeline.counts(ours.charged(start)) and not theirs.timeline.counts(theirs.charged(start))

    def _with_fixed_residual(self, asset: A, in_service: Span) -> A:
        """The asset with its residual value as dollars net of disposal, and a life that ends when that is credited."""
        if asset.residual is Residual.DOLLARS or asset.disposal:
            self.notes.append("Residual values in dollars, less any disposal cost, are written as shares of the cost.")
        elif asset.residual is Residual.STRAIGHT_LINE:
            self.notes.append("Straight-line residual values are written as fixed shares of the cost.")
        timeline, life = self._our_streams.timeline, asset.life
        net = residual_value(asset, resale(asset, in_service, timeline).share) - asset.disposal
        if not (timeline.rules.credits_unbought_replacements or timeline.counts(timeline.after_service(in_service))):
            net = 0.0
        if isinstance(asset, Replacement) and is_displaced(asset, in_service, timeline):
            life = asset.repeat
        elif timeline.rules.blank_life_lasts and life == NO_TIME and net:
            life = self._project.study
        return asset.replace(life=life, residual=Residual.DOLLARS, residual_amount=net, disposal=0.0)
