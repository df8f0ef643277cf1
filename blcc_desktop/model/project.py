"""A study: its settings, its alternatives and their costs."""

from collections.abc import Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.bills import Bills
from blcc_desktop.model.choices import Basis, Dollars, Module, Purpose, Request, Timing
from blcc_desktop.model.costs import Cost
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR, MAX_ALTERNATIVES, MAX_COSTS, MAX_SPAN_YEARS
from blcc_desktop.model.modules import MODULES, ModuleRules
from blcc_desktop.model.options.carbon import Carbon
from blcc_desktop.model.options.depreciation import Depreciation
from blcc_desktop.model.options.outages import Backup, Outages
from blcc_desktop.model.options.risk import Risk
from blcc_desktop.model.record import Amount, Rate, Record, Same, Share, Worked
from blcc_desktop.model.savings_record import SavingsRecord
from blcc_desktop.model.site import SitePrice
from blcc_desktop.model.span import NO_TIME, Span


class Alternative(Record, frozen=True, kw_only=True, cache_hash=True):
    id: int
    name: str = ""
    comment: str = ""
    costs: tuple[int, ...] = ()
    """Ids in `Project.costs`. A cost that several alternatives list is shared."""
    savings: SavingsRecord = SavingsRecord()
    backup: Backup = Backup()


@lru_cache(maxsize=4)
def _by_id(costs: Same[Cost]) -> dict[int, Cost]:
    return {cost.id: cost for cost in costs.items}


@lru_cache(maxsize=4)
def _owners(alternatives: Same[Alternative]) -> dict[int, list[int]]:
    """The positions of the alternatives that list each cost, by the cost's id."""
    found: dict[int, list[int]] = {}
    for position, alternative in enumerate(alternatives.items):
        for id_ in alternative.costs:
            found.setdefault(id_, []).append(position)
    return found


class Justification(Record, frozen=True):
    """The analyst's answer to one of the checklist's rules. It never changes whether the rule is met."""

    rule: str
    text: str
    written: date
    finding: str = ""
    """The check's statement when the justification was written."""
    digest: str = ""
    """A hash of the check's status and figures when this was justified, to detect later changes."""


class ReportDetails(Worked, frozen=True, kw_only=True):
    """What a report's header and signature block say, the analyst's words, and an ERCIP request.

    Nothing here changes a figure.
    """

    project_number: str = ""
    installation: str = ""
    fiscal_year: str = ""
    reviewer: str = ""
    agency: str = ""
    marking: str = ""
    logo: bytes = b""
    objective: str = ""
    rejected: str = ""
    """The alternatives that were considered and not costed, and why."""
    unpriced_factors: str = ""
    recommendation: str = ""
    recommended: int | None = None
    """The id of the alternative that the analyst recommends."""

    request: Request = Request.NONE
    first_submission: bool = False
    """Whether this is the first request, whose original figures are the current ones."""
    scope: str = ""
    original_cost: Amount | None = None
    original_sir: Amount | None = None
    original_payback: Amount | None = None
    original_mv_cost: Amount | None = None
    original_source: str = ""
    """Where the original figures came from."""
    mv_cost: Amount | None = None
    """The cost of measurement and verification over the economic life."""
    mv_plan: str = ""
    mv_funding: str = ""
    mission_assurance: str = ""
    critical_functions: str = ""
    vulnerabilities: str = ""
    justifications: tuple[Justification, ...] = ()


class Tax(Worked, frozen=True, kw_only=True):
    """Income tax, for owners who pay it. A rate of zero turns it off."""

    rate: Share = 0.0
    depreciation: Depreciation = Depreciation.MACRS_5
    nominal_rate: Rate | None = None
    """The owner's nominal discount rate. None means the study's; likewise `inflation`."""
    inflation: Rate | None = None


class Project(Worked, frozen=True, kw_only=True):
    """A whole study. It may be unfinished: `engine.review` says what stops a calculation."""

    name: str = ""
    comment: str = ""
    analyst: str = ""
    location: str = ""
    zip_code: str = ""
    """The site's ZIP code, which only NIST's web app needs."""
    module: Module
    purpose: Purpose = Purpose.COST_EFFECTIVENESS
    basis: Basis = Basis.HANDBOOK
    dollars: Dollars = Dollars.CONSTANT
    timing: Timing = Timing.END
    base_date: date
    construction: Span = NO_TIME
    study: Span
    """The study period, counted from the base date, so that it includes construction."""
    new_building: bool | None = None
    """Whether the study is of a new building, whose period 10 CFR 436.14(d)(3) gives. None if it does not say."""
    discount_rate: Rate | None = None
    """The discount rate as typed; `study_rates` gives the real one. None means the federal rate in `data`."""
    rate_is_nominal: bool = False
    inflation: Rate | None = None
    """General inflation, a fraction a year. None means the federal rate in `data`."""
    site_prices: tuple[SitePrice, ...] = ()
    bills: tuple[Bills, ...] = ()
    """The bills that the site's prices were worked out from, one set for each fuel. They change no result."""
    carbon: Carbon = Carbon()
    tax: Tax = Tax()
    outages: Outages = Outages()
    risk: Risk = Risk()
    report: ReportDetails = ReportDetails()
    import_notes: tuple[str, ...] = ()
    """Notes on what could not be imported from the file that this study came from."""
    import_differences: tuple[str, ...] = ()
    """Notes on where web BLCC's figures for the imported file differ, because it does not calculate what was meant."""
    meant: tuple[str, ...] = ()
    """The codes of the findings about the whole study that the user has answered by saying that it is intended."""
    base_case: int | None = None
    """The id of the alternative that is the base case. None means the first."""
    alternatives: Annotated[tuple[Alternative, ...], Meta(max_length=MAX_ALTERNATIVES)] = ()
    costs: Annotated[tuple[Cost, ...], Meta(max_length=MAX_COSTS)] = ()
    data: StudyData

    def __post_init__(self) -> None:
        if not FIRST_YEAR <= self.base_date.year <= LAST_YEAR:
            raise ValueError(f"The base date must be in the years {FIRST_YEAR} to {LAST_YEAR}")
        cost_ids = {cost.id for cost in self.costs}
        alternative_ids = {alternative.id for alternative in self.alternatives}
        if len(cost_ids | alternative_ids) != len(self.costs) + len(self.alternatives):
            raise ValueError("Two costs or alternatives have the same id")
        if self.base_case is not None and self.base_case not in alternative_ids:
            raise ValueError(f"The base case has id {self.base_case}, but no alternative does")
        if stray := cost_ids ^ {id_ for alternative in self.alternatives for id_ in alternative.costs}:
            raise ValueError(f"Cost {min(stray)} must be both defined and listed by an alternative")
        for alternative in self.alternatives:
            if len(set(alternative.costs)) != len(alternative.costs):
                raise ValueError(f"Alternative {alternative.id} lists a cost twice")

    @property
    def rules(self) -> ModuleRules:
        return MODULES[self.module]

    @property
    def title(self) -> str:
        return self.name.strip() or "Untitled study"

    @property
    def request(self) -> Request:
        """The study's ERCIP request. Only an ECIP study makes one."""
        return self.report.request if self.module is Module.ECIP else Request.NONE

    @property
    def uses_outages(self) -> bool:
        """Whether anything about outages or backup power has been entered."""
        return not (self.is_default("outages") and all(each.is_default("backup") for each in self.alternatives))

    @property
    def has_nominal_rate(self) -> bool:
        return self.rate_is_nominal and self.discount_rate is not None

    @property
    def service_date(self) -> date:
        return self.construction.after(self.base_date)

    @property
    def service_period(self) -> Span:
        """The study period less construction, which ECIP calls the economic life."""
        end = self.study.after(self.base_date)
        for months in range(self.study.total_months - self.construction.total_months, -1, -1):
            days = (end - (self.construction + Span.of(months)).after(self.base_date)).days
            if days >= 0:
                return Span.of(months, days)
        return NO_TIME

    def with_service_period(self, life: Span) -> "Project":
        study = self.construction + life
        return self.replace(study=study if study.in_years <= MAX_SPAN_YEARS else Span(MAX_SPAN_YEARS))

    @property
    def last_day(self) -> date:
        return self.study.after(self.base_date) - timedelta(1)

    @property
    def base(self) -> Alternative:
        return self.alternatives[0] if self.base_case is None else self.alternative(self.base_case)

    def with_changed(self, *costs: Cost) -> "Project":
        """The study with these costs in place of those with their ids. Unlike `edits.change`, it updates no more."""
        by_id = {cost.id: cost for cost in costs}
        return self.replace(costs=tuple(by_id.get(each.id, each) for each in self.costs)) if costs else self

    def without_import_notes(self) -> "Project":
        return self.replace(import_notes=(), import_differences=())

    def alternative(self, id_: int) -> Alternative:
        return {alternative.id: alternative for alternative in self.alternatives}[id_]

    def cost(self, id_: int) -> Cost:
        return self.costs_by_id()[id_]

    def costs_by_id(self) -> Mapping[int, Cost]:
        return _by_id(Same(self.costs))

    def costs_of(self, alternative: Alternative) -> list[Cost]:
        by_id = self.costs_by_id()
        return [by_id[id_] for id_ in alternative.costs]

    def owners(self, cost_id: int) -> list[Alternative]:
        return [self.alternatives[position] for position in _owners(Same(self.alternatives)).get(cost_id, ())]

    def costs_beside(self, cost_id: int) -> list[Cost]:
        """All costs, without repeats, of the alternatives that include the cost `cost_id`."""
        return list({cost.id: cost for owner in self.owners(cost_id) for cost in self.costs_of(owner)}.values())

    def name_of(self, item: Alternative | Cost) -> str:
        """The item's name, or words for it when it has none."""
        if item.name.strip():
            return item.name
        if isinstance(item, Alternative):
            return f"Alternative {self.alternatives.index(item) + 1}"
        return self.rules.kind_name(type(item))
