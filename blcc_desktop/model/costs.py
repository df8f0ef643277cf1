"""The kinds of cost. Amounts are in base-date dollars; in an ECIP study all but the investment are savings."""

from typing import Annotated, Literal

from msgspec import Meta

from blcc_desktop.model.choices import ConstructionInterest, Fuel, Markup, Payout, Reach, Residual, Sector, Unit
from blcc_desktop.model.options.depreciation import Depreciation
from blcc_desktop.model.record import NO_SOURCE, Amount, Factor, Record, Share, Source, Worked
from blcc_desktop.model.schedules import (
    ALL_AT_ONCE,
    FULL_USAGE,
    NO_ESCALATION,
    ByYear,
    Escalation,
    Phase,
    Phasing,
    Usage,
)
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span
from blcc_desktop.model.tariffs import MonthlyDemand

NO_RESIDUAL, NO_REPLACEMENT = "unused-life", "missing-replacement"
OWN_SUPPLIER, TYPED_ZERO, NO_DEMAND = "unequal-price", "zero", "no-demand"
"""Codes for `BaseCost.meant`: the user intends a price other than the site's, a zero, or no demand charge."""


class BaseCost(Worked, frozen=True, kw_only=True, tag_field="kind"):
    id: int = 0
    name: str = ""
    comment: str = ""
    tags: tuple[str, ...] = ()
    source: Source = NO_SOURCE
    """Where the cost's amount or quantity came from."""
    hint: str = ""
    """A starting point's advice on what to enter. No report shows it."""
    asks: tuple[str, ...] = ()
    """The names of fields that get a row in the grid even while they are blank. They change no result."""
    meant: tuple[str, ...] = ()
    """The codes of the findings about this cost that the user has answered by saying that the entry is intended."""

    def meaning(self, code: str, is_meant: bool = True) -> tuple[str, ...]:
        """A new value for `meant`, with `code` added if `is_meant`, and otherwise removed."""
        others = tuple(each for each in self.meant if each != code)
        return self.meant if is_meant == (code in self.meant) else (*others, code) if is_meant else others


class Asset(BaseCost, frozen=True, kw_only=True):
    """Something bought that may still have value when its life or the study ends."""

    amount: Amount = 0.0
    escalation: Escalation = NO_ESCALATION
    life: Span | None = NO_TIME
    """The expected life. Zero means not given; None means that the asset outlasts the study."""
    life_source: Source = NO_SOURCE
    follows_life: bool = False
    """Whether edits derive its replacements and a straight-line residual value from its life. See `edits.lives`."""
    residual: Residual = Residual.SHARE
    residual_share: Factor = 0.0
    residual_amount: Amount = 0.0
    disposal: Amount = 0.0
    """The cost of removing it, paid when its residual value is credited."""
    depreciation: Depreciation | None = None
    """How the asset is depreciated for income tax. None means the project's method."""

    @property
    def value(self) -> float:
        """The cost that the residual value is a share of."""
        return self.amount

    @property
    def in_service(self) -> Span:
        """The time from the service date until the asset is first used."""
        return self.start if isinstance(self, Replacement) else NO_TIME

    @property
    def has_residual(self) -> bool:
        """Whether a residual value has been given, or a rule for finding one."""
        given = self.residual_amount if self.residual is Residual.DOLLARS else self.residual_share
        return self.residual is Residual.STRAIGHT_LINE or bool(given)


class Capital(Asset, frozen=True, kw_only=True, tag="capital"):
    financed: Amount = 0.0
    """The dollars of its price that are paid through a contract. Here they count only toward residual value."""
    payout: Payout = Payout.BASE_DATE
    phasing: Phasing = ALL_AT_ONCE
    residual_escalation: Escalation = NO_ESCALATION
    set_aside: "Replacement | None" = None
    """The user's edited repurchase of this component, kept while none falls in the study. No result uses it."""

    @property
    def value(self) -> float:
        return self.amount + self.financed

    def phases(self, construction: Span) -> Phasing:
        months = construction.total_months
        if self.payout is Payout.PHASED:
            return self.phasing
        if self.payout is Payout.MIDPOINT:
            return (Phase(construction.half, 1.0),)
        if self.payout is Payout.EVEN and months:
            first = Phase(Span(days=15), 1 / months)
            return (first, *[Phase(Span(months=1), 1 / months)] * (months - 1))
        return ALL_AT_ONCE


class Replacement(Asset, frozen=True, kw_only=True, tag="replacement"):
    start: Span = NO_TIME
    """The time from the service date until the replacement first falls due."""
    undated: bool = False
    """Whether the replacement was entered without a date, so that `start` means nothing yet."""
    start_implied: bool = False
    """Whether a BLCC 5.3 file gave no start, so its component's life was used. See `recounts_implied_months`."""
    repeat: Span = NO_TIME
    """The time between purchases while the study lasts. Zero means one purchase."""
    repeats_at_end: bool = False
    """Whether a repeat purchase that falls exactly on the study's end is counted."""
    component: str = ""
    """The name of the capital component that it belongs to. It groups costs and changes no result."""
    of_existing: bool = False
    """Whether it replaces equipment that is already there, so that `start` is that equipment's remaining life."""


class BaseOneOff(BaseCost, frozen=True, kw_only=True):
    amount: Amount = 0.0
    start: Span = NO_TIME
    undated: bool = False
    repeat: Span = NO_TIME
    repeats_at_end: bool = False
    escalation: Escalation = NO_ESCALATION


class OneOff(BaseOneOff, frozen=True, kw_only=True, tag="one-off-omr"):
    component: str = ""


class ContractFee(BaseOneOff, frozen=True, kw_only=True, tag="one-off-contract"):
    pass


class Listed(BaseCost, frozen=True, kw_only=True):
    """A cost with fields that can be given year by year."""

    by_year: tuple[ByYear, ...] = ()

    def years_of(self, name: str) -> ByYear | None:
        return next((given for given in self.by_year if given.field == name), None)

    def lists_without(self, *names: str) -> tuple[ByYear, ...]:
        """The cost's lists by year, less those of the fields with these names."""
        return tuple(given for given in self.by_year if given.field not in names)


class Periodic(Listed, frozen=True, kw_only=True):
    """A cost that recurs every `interval`. It begins `start` after the service date, and lasts for `duration`."""

    start: Span = NO_TIME
    duration: Span | None = None
    interval: Span = ONE_YEAR
    usage: Usage = FULL_USAGE
    decline: Annotated[float, Meta(ge=0, lt=1)] = 0.0
    """The fraction by which output falls each year after the first. Edits turn it into the `usage` schedule."""
    runs: Literal["", "until-replaced", "once-replaced"] = ""
    """Whether the cost stops or starts as existing equipment is replaced. Edits set `start` and `duration` from it."""


class BaseYearly(Periodic, frozen=True, kw_only=True):
    amount: Amount = 0.0
    escalation: Escalation = NO_ESCALATION


class Yearly(BaseYearly, frozen=True, kw_only=True, tag="yearly-omr"):
    component: str = ""


class ContractPayment(BaseYearly, frozen=True, kw_only=True, tag="yearly-contract"):
    pass


MOST_RISE = 0.5
"""The largest yearly rise or fall in a financing's payments or services, as a fraction."""
_Rise = Annotated[float, Meta(ge=-MOST_RISE, le=MOST_RISE)]


class Financing(Listed, frozen=True, kw_only=True, tag="financing"):
    """An ESPC, a UESC or another loan, repaid from the service date. Its amounts are in current dollars."""

    amount: Amount = 0.0
    """The price, before interest."""
    buy_down: Amount = 0.0
    construction_payment: Amount = 0.0
    """Dollars paid before year 1. They lower the loan as a buy-down does, but savings must cover them."""
    construction_savings: Amount = 0.0
    """Estimated dollars saved before year 1. Like `construction_payment`, they count on the base date."""
    rate: Annotated[float, Meta(ge=0, le=1)] = 0.0
    term: Span = Span(15)
    payments_a_year: Literal[1, 12] = 1
    rise: _Rise = 0.0
    construction_interest: ConstructionInterest = ConstructionInterest.FROM_START
    payment: Amount = 0.0
    """The first year's payments as a vendor quoted them, with services. If given, they imply the interest rate."""
    services: Amount = 0.0
    """The dollars paid for services, such as M&V and maintenance, in the first year."""
    services_rise: _Rise = 0.0
    guarantee: Share = 1.0
    """The fraction of estimated savings that is guaranteed, 0 to 1."""
    premium: Share = 0.0
    """The cancellation premium, as a fraction of the balance owed."""
    wait_years: Annotated[int, Meta(ge=0, le=40)] = 3
    """The years that the agency would wait for an appropriation, in the comparison with paying outright."""

    @property
    def paid_first(self) -> float:
        """The dollars of the price that are not borrowed: the buy-down plus the payment during construction."""
        return self.buy_down + self.construction_payment

    @property
    def borrowed(self) -> float:
        return self.amount - self.paid_first

    @property
    def is_quoted(self) -> bool:
        # In a risk analysis the payment is an array.
        return not isinstance(self.payment, int | float) or self.payment != 0

    @property
    def length(self) -> Span:
        """The repayment period: up to the last payment if the vendor's are listed by year, and otherwise `term`."""
        given = self.years_of("payment")
        return Span(given.last_year) if given else self.term

    def unquoted(self) -> "Financing":
        """A copy with the vendor's quoted payments cleared, and the same repayment period."""
        return self.replace(payment=0.0, by_year=self.lists_without("payment"), term=self.length)


class Utility(Periodic, frozen=True, kw_only=True):
    """Energy or water."""

    by_bill: bool = False
    """Whether the quantity is unknown, so that `bill` is entered in its place."""
    bill: Amount = 0.0
    follows_site: bool = False
    """Whether the cost's prices are copies of the site's, which `site_prices` keeps up to date."""
    price_source: Source = NO_SOURCE
    escalation_source: Source = NO_SOURCE
    """Where the price change came from, if it is not DOE's projection."""


class Energy(Utility, frozen=True, kw_only=True, tag="energy"):
    fuel: Fuel = Fuel.ELECTRICITY
    quantity: Amount = 0.0
    unit: Unit = Unit.KWH
    price: Amount = 0.0
    period: str = ""
    """The name of the site's time-of-use period whose price it follows. Empty means all hours."""
    demand_charge: Amount = 0.0
    demand_kw: Amount = 0.0
    demand_rate: Amount = 0.0
    """The demand charge, in dollars a kW a month."""
    demand_months: Amount = 12.0
    monthly_demand: MonthlyDemand | None = None
    """The monthly peaks that `demand_kw` was worked out from. They may be stale, so read them through `peaks`."""
    rebate: Amount = 0.0
    sector: Sector = Sector.COMMERCIAL
    state: str = ""
    """The state whose DOE price projection applies. Empty means the project's location."""
    escalation: Escalation | None = None
    """The price change over time. None means DOE's projection."""
    holds_first_year: bool = False
    """Whether a contract fixes the price for the first year. Edits then start a steady escalation in the second."""
    emissions_source: str = ""
    """The grid or burner whose emission factors apply. Empty means the state's grid, or any burner."""
    co2: Amount | None = None
    """The user's own emission factor in kg per `unit`, or None for the edition's; likewise `so2` and `nox`."""
    so2: Amount | None = None
    nox: Amount | None = None

    @property
    def use_cost(self) -> float:
        return self.quantity * self.price + self.bill

    @property
    def peaks(self) -> MonthlyDemand | None:
        """The cost's `monthly_demand`, or None if it has none, or its kW or months have been edited since."""
        given = self.monthly_demand
        return given if given and (self.demand_kw, self.demand_months) == (given.mean_billed, 12) else None

    def with_peaks(self, peaks: MonthlyDemand) -> "Energy":
        return self.replace(monthly_demand=peaks, demand_kw=peaks.mean_billed, demand_months=12.0)

    @property
    def demand_cost(self) -> float:
        return self.demand_charge + self.demand_kw * self.demand_rate * self.demand_months


class Water(Utility, frozen=True, kw_only=True, tag="water"):
    unit: Unit = Unit.KILOGALLON
    summer_use: Amount = 0.0
    summer_price: Amount = 0.0
    winter_use: Amount = 0.0
    winter_price: Amount = 0.0
    escalation: Escalation = NO_ESCALATION
    summer_disposal: Amount = 0.0
    summer_disposal_price: Amount = 0.0
    winter_disposal: Amount = 0.0
    winter_disposal_price: Amount = 0.0
    disposal_escalation: Escalation = NO_ESCALATION
    disposal_usage: Usage = FULL_USAGE

    @property
    def use_cost(self) -> float:
        return self.summer_use * self.summer_price + self.winter_use * self.winter_price + self.bill

    @property
    def disposal_cost(self) -> float:
        summer = self.summer_disposal * self.summer_disposal_price
        return summer + self.winter_disposal * self.winter_disposal_price


class Benefit(Periodic, frozen=True, kw_only=True, tag="benefit"):
    """A benefit, revenue or non-monetary quantity. It is never part of a life-cycle cost."""

    reach: Reach = Reach.DIRECT
    quantity: Amount = 1.0
    unit: str = ""
    value: Amount = 0.0
    """The benefit's worth, in dollars a unit."""
    once: bool = False
    """Whether the benefit comes only once, at `start`."""
    escalation: Escalation = NO_ESCALATION


class AuditedMeasure(Record, frozen=True):
    """One of the measures that an ECIP study was made from. Its costs are named `name: what it saves`."""

    name: str
    cost: Amount
    """The first cost, less any incentive and the present value of salvage."""
    life: Span


class Investment(BaseCost, frozen=True, kw_only=True, tag="ecip-investment"):
    """An ECIP study's investment, line 1 of its sheet. It counts on the base date, so it is never discounted."""

    construction: Amount = 0.0
    markup: Markup = Markup.DOLLARS
    sioh: Amount = 0.0
    design: Amount = 0.0
    sioh_share: Factor = 0.06
    design_share: Factor = 0.10
    cybersecurity: Amount = 0.0
    salvage: Amount = 0.0
    rebate: Amount = 0.0
    life_source: Source = NO_SOURCE
    """Where the study's economic life came from."""
    measures: tuple[AuditedMeasure, ...] = ()
    """The measures that the study was made from, for the table after the ECIP sheet. They change no result."""

    @property
    def has_valid_shares(self) -> bool:
        return self.markup is not Markup.OF_TOTAL or self.sioh_share + self.design_share < 1

    @property
    def markups(self) -> tuple[float, float]:
        """The SIOH (supervision, inspection and overhead) cost and the design cost, in dollars."""
        if self.markup is Markup.DOLLARS:
            return self.sioh, self.design
        base = self.construction
        if self.markup is Markup.OF_TOTAL:
            base = (self.construction + self.cybersecurity) / (1 - self.sioh_share - self.design_share)
        return base * self.sioh_share, base * self.design_share

    @property
    def total_cost(self) -> float:
        return self.construction + sum(self.markups) + self.cybersecurity

    @property
    def total(self) -> float:
        return self.total_cost - self.salvage - self.rebate


Cost = (
    Capital
    | Replacement
    | Energy
    | Water
    | Yearly
    | OneOff
    | ContractPayment
    | ContractFee
    | Financing
    | Benefit
    | Investment
)
ESCALATION_FIELDS = ("escalation", "residual_escalation", "disposal_escalation")
