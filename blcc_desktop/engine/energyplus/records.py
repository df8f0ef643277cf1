"""An EnergyPlus run as EnergyPlus sees it: the model's LifeCycleCost objects, and what its tables print."""

from dataclasses import dataclass, field

from blcc_desktop.model.choices import Dollars, Timing
from blcc_desktop.model.options.depreciation import Depreciation

NET_ELECTRICITY = "ElectricityNet"
DEPRECIATED = ("Construction", "OtherCapital")
SALVAGE = "Salvage"


@dataclass(frozen=True, kw_only=True)
class Parameters:
    name: str = field(default="", compare=False)
    timing: Timing = Timing.END
    dollars: Dollars = Dollars.CONSTANT
    discount_rate: float = 0.0
    """The discount rate, a fraction a year: real in constant dollars, and nominal in current dollars."""
    inflation: float = 0.0
    """General inflation, which is zero in constant dollars."""
    base_year: int = 0
    base_month: int = 1
    months_to_service: int = 0
    years: int = 0
    tax_rate: float = 0.0
    depreciation: Depreciation = Depreciation.NONE


@dataclass(frozen=True, kw_only=True)
class EnteredCost:
    name: str
    category: str
    amount: float
    from_service: bool
    months_from_start: int
    repeat_months: int | None = None
    """The months between charges, or None for a nonrecurring cost. With zero, EnergyPlus never charges it."""
    escalation: float = 0.0

    def first_month(self, parameters: Parameters) -> int:
        """The month of the first charge, counted from the base date."""
        return self.months_from_start + (parameters.months_to_service if self.from_service else 0)


@dataclass(frozen=True)
class PriceIndices:
    resource: str
    start_year: int
    levels: tuple[float, ...]


@dataclass(frozen=True)
class UseAdjustment:
    resource: str
    multipliers: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Model:
    parameters: Parameters | None = None
    costs: tuple[EnteredCost, ...] = ()
    indices: tuple[PriceIndices, ...] = ()
    adjustments: tuple[UseAdjustment, ...] = ()
    has_tariffs: bool = False
    has_line_items: bool = False
    longest_run_days: int = 0
    """The length of the longest RunPeriod that names its years."""

    def indices_for(self, resource: str) -> PriceIndices | None:
        """The resource's price indices. Where the model has several, EnergyPlus takes the last."""
        return next((each for each in reversed(self.indices) if each.resource == resource), None)

    def multipliers_for(self, resource: str) -> tuple[float, ...]:
        """The resource's use multipliers. Where the model has several lists, EnergyPlus takes the first."""
        return next((each.multipliers for each in self.adjustments if each.resource == resource), ())


@dataclass(frozen=True, kw_only=True)
class Tariff:
    """A row of the Tariff Summary."""

    name: str
    meter: str
    resource: str
    """The resource that the meter counts, or the meter's name if it is a custom one."""
    group: str
    is_selected: bool
    is_qualified: bool
    annual_cost: float


@dataclass(frozen=True, kw_only=True)
class Tables:
    tariffs: tuple[Tariff, ...] = ()
    bills: dict[str, tuple[float, ...]] = field(default_factory=dict)
    """Dollars for each resource, January to December."""
    bills_are_averaged: bool = False
    """Whether some bills are a twelfth of the year's cost, for want of a Tariff Report."""
    use: dict[str, float] = field(default_factory=dict)
    """A year's use of each resource: million Btu, or gallons of water."""
    generated: float = 0.0
    """A year's electricity made on site, in million Btu."""
    surplus: float = 0.0
    """The part of `generated` that goes to the utility."""
    hours: int | None = None
    """The hours of simulation that the tables say they cover."""
    parameters: Parameters | None = None
    printed_lcc: float | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Run:
    """One simulation. It has a model, tables or both."""

    name: str
    model: Model = Model()
    tables: Tables = Tables()
    model_file: str = ""
    table_file: str = ""

    @property
    def parameters(self) -> Parameters | None:
        return self.model.parameters or self.tables.parameters


@dataclass(frozen=True)
class Totals:
    """A life-cycle cost as EnergyPlus reports it: before tax, after tax, and as present values by year."""

    lcc: float
    after_tax: float | None
    pv_by_year: tuple[float, ...]


@dataclass(frozen=True)
class Reason:
    title: str
    explanation: str
    amount: float
    """The dollars that this reason adds to EnergyPlus's life-cycle cost."""


@dataclass(frozen=True)
class Reconciliation:
    """A run's life-cycle cost before tax, by EnergyPlus and by this program. `reasons` add up to the difference."""

    name: str
    theirs: float | None
    """EnergyPlus's life-cycle cost, or None if the run has none."""
    ours: float
    reasons: tuple[Reason, ...] = ()
    theirs_after_tax: float | None = None
