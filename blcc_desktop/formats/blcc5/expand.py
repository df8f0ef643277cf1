"""Rewrites a study in the plain costs that BLCC 5.3 can hold, and lists what would differ there."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from blcc_desktop.data.rates import study_inflation
from blcc_desktop.engine.discounting import study_rates
from blcc_desktop.engine.financing.plain import plain_costs
from blcc_desktop.engine.occurrences import is_displaced, occurrences, resale
from blcc_desktop.engine.streams import residual_value, streams_of
from blcc_desktop.engine.timeline import INSTANT
from blcc_desktop.formats.blcc5.assets import STEADY_NOTE, Assets
from blcc_desktop.formats.blcc5.dates import at_mid_year, last_day, phases_at_mid_year
from blcc_desktop.formats.blcc5.escalations import real_from, steady
from blcc_desktop.formats.blcc5.indices import without_escalation, without_lists
from blcc_desktop.formats.blcc5.modules import as_counted, with_one_investment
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
    Cost,
    Energy,
    Financing,
    Investment,
    OneOff,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.kinds import DatedCost, YearlyCost
from blcc_desktop.model.options.risk import Risk
from blcc_desktop.model.project import Project, ReportDetails
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.text.wording import percent, quoted

A = TypeVar("A", bound=Asset)


@dataclass(frozen=True)
class PlainStudy:
    project: Project
    """For its settings, with the real discount rate filled in."""
    alternatives: list[tuple[str, str, list[Cost]]]
    """Name, comment and costs, the base case first."""
    notes: list[str]


def expand(project: Project) -> PlainStudy:
    expander = _Expander(project)
    ordered = sorted(project.alternatives, key=lambda alternative: alternative is not project.base)
    alternatives = [
        (
            project.name_of(each),
            each.comment,
            with_one_investment([plain for cost in project.costs_of(each) for plain in expander.plain(cost)]),
        )
        for each in ordered
    ]
    notes = expander.notes
    rates = study_rates(project)
    settings = project.replace(discount_rate=rates.real)
    if rates.continuous:
        settings = project.replace(discount_rate=(1 + rates.discount) / (1 + rates.inflation) - 1, timing=Timing.END)
        notes.append("Continuous discounting is written as end-of-year, at the yearly rate that equals it.")
    elif project.rate_is_nominal and project.discount_rate is not None:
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
    if project.report != ReportDetails():
        notes.append("BLCC has no place for the report details, such as the project number and logo.")
    if project.carbon.prices or project.carbon.grid_index:
        notes.append("BLCC has no place for the carbon price or the grid index.")
    if project.risk != Risk():
        notes.append("BLCC has no place for the sensitivity and risk analyses.")
    if project.tax.rate:
        notes.append("BLCC has no place for income tax.")
    return PlainStudy(settings, alternatives, list(dict.fromkeys(notes)))


class _Expander:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._streams = streams_of(project.replace(basis=Basis.BLCC5))
        self._timeline = self._streams.timeline
        self._inflation = study_inflation(project)
        self.notes: list[str] = []
        self._assets = Assets(self._streams, self.notes)
        self._utilities = Utilities(project, self.notes)

    def plain(self, cost: Cost) -> Iterator[Cost]:
        name = quoted(self._project.name_of(cost))
        if isinstance(cost, Benefit):
            self.notes.append(f"BLCC has no benefits or quantities, so {name} is left out.")
            return
        if isinstance(cost, Financing):
            self.notes.append(f"BLCC has no financing terms, so {name} is written as the payments that they give.")
            for payments in plain_costs(cost, self._timeline):
                yield from self.plain(payments)
            return
        if cost.tags:
            self.notes.append("BLCC has no place for tags.")
        cost = with_sources(cost)
        parts: Iterable[Cost] = [cost]
        if isinstance(cost, YearlyCost) and cost.by_year:
            self.notes.append(f"The amounts by year of {name} are written as usage indices, at the same cost.")
            if any(given.field in site.PRICES for given in cost.by_year):
                self.notes.append(
                    f"Those of {name} include its prices, so BLCC's quantities and emissions will differ."
                )
            parts = without_lists(cost, self._streams)
        for part in parts:
            if counted := as_counted(part, self._project.rules, name, self.notes):
                yield from self._by_kind(self._with_real_rates(counted), name)

    def _by_kind(self, cost: Cost, name: str) -> Iterator[Cost]:
        if isinstance(cost, Capital):
            phasing = cost.phases(self._project.construction)
            if cost.payout is Payout.PHASED:
                phasing = phases_at_mid_year(phasing, self._timeline)
            phased = cost.replace(payout=Payout.PHASED, phasing=phasing)
            yield from self._assets.capital(self._with_fixed_residual(phased, NO_TIME), name)
        elif isinstance(cost, DatedCost):
            yield from self._each_time(cost, name)
        elif isinstance(cost, Energy):
            yield self._utilities.energy(cost, name)
        elif isinstance(cost, Water):
            yield from self._utilities.water(cost, name)
        elif isinstance(cost, Yearly) and len(cost.escalation.steps) > 1:
            self.notes.append(f"The stepped price change of {name} is written as usage indices, at the same cost.")
            yield without_escalation(cost, self._streams)
        elif isinstance(cost, Investment):
            sioh, design = cost.markups
            if cost.cybersecurity:
                self.notes.append("BLCC has no cybersecurity line, so it is added to the construction cost.")
            construction = cost.construction + cost.cybersecurity
            yield cost.replace(
                construction=construction, markup=Markup.DOLLARS, sioh=sioh, design=design, cybersecurity=0.0
            )
        else:
            yield cost

    def _with_real_rates(self, cost: Cost) -> Cost:
        given = {field: found for field in ESCALATION_FIELDS if (found := getattr(cost, field, None))}
        if any(escalation.nominal for escalation in given.values()):
            self.notes.append(
                "Nominal price changes are written as the real rates that equal them at this study's inflation."
            )
        base_date = self._project.base_date
        return cost.replace(**{field: real_from(each, base_date, self._inflation) for field, each in given.items()})

    def _each_time(self, cost: Replacement | OneOff | ContractFee, name: str) -> Iterator[Cost]:
        starts = occurrences(cost, self._timeline)
        if len(starts) > 1:
            self.notes.append(f"{name} repeats, so it is written as {len(starts)} separate costs.")
        if isinstance(cost, Replacement) and cost.comment:
            self.notes.append("BLCC has no comments on replacements, so they are added to their component's.")
        for number, start in enumerate(starts, 1):
            each = cost
            if cost.repeat:
                comment = cost.comment if number == 1 else ""
                each = cost.replace(repeat=NO_TIME, start=start, name=f"{cost.name} ({number})", comment=comment)
            if self._is_dropped(start):
                self.notes.append(f"BLCC would drop {name} on the study's end date, so it is dated a day earlier.")
                start = last_day(self._timeline)
                each = each.replace(start=start)
            elif self._streams.charged(start) < self._timeline.service - INSTANT:
                self.notes.append(f"BLCC can't date {name} before service starts, so it is not moved to mid-year.")
            if isinstance(each, Replacement):
                if is_displaced(each.replace(repeat=cost.repeat), start, self._timeline):
                    each = each.replace(life=cost.repeat)
                each = each.replace(start_implied=each.start_implied and each.start == cost.start and not cost.repeat)
                bought = at_mid_year(self._with_fixed_residual(each, start), self._timeline)
                yield from self._assets.replacement(bought, name)
            else:
                yield self._with_steady_rate(at_mid_year(each, self._timeline))

    def _is_dropped(self, start: Span) -> bool:
        """Whether BLCC leaves out a cost at this time that the study's own basis counts."""
        if BASES[self._project.basis].counts_days:
            return False
        return abs(self._streams.charged(start) - self._timeline.close) < INSTANT

    def _with_steady_rate(self, cost: OneOff | ContractFee) -> Cost:
        if len(cost.escalation.steps) > 1:
            self.notes.append(STEADY_NOTE)
        due = min(self._timeline.after_service(cost.start), self._timeline.close)
        return cost.replace(escalation=steady(cost.escalation, due, self._streams.curves))

    def _with_fixed_residual(self, asset: A, in_service: Span) -> A:
        """In dollars, and net of any disposal cost."""
        if asset.residual is Residual.DOLLARS or asset.disposal:
            self.notes.append("Residual values in dollars, less any disposal cost, are written as shares of the cost.")
        elif asset.residual is Residual.STRAIGHT_LINE:
            self.notes.append("Straight-line residual values are written as fixed shares of the cost.")
        net = residual_value(asset, resale(asset, in_service, self._timeline).share) - asset.disposal
        # BLCC would credit these where the study's basis does not, unless they are spelled out.
        rules = BASES[self._project.basis]
        if not (rules.credits_unbought_replacements or self._timeline.counts(self._timeline.after_service(in_service))):
            net = 0.0
        if rules.blank_life_lasts and asset.life == NO_TIME and net:
            asset = asset.replace(life=self._project.study)
        return asset.replace(residual=Residual.DOLLARS, residual_amount=net, disposal=0.0)
