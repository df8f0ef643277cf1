"""The six modules, as a table of defaults, limits and terms."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from blcc_desktop.model.choices import Category, Dollars, Module, Payout, Timing
from blcc_desktop.model.costs import Cost
from blcc_desktop.model.kinds import COST_KINDS


@dataclass(frozen=True, kw_only=True)
class ModuleRules:
    module: Module
    short_name: str
    when: str
    """One sentence on when the module applies."""
    authority: str
    rate_source: Literal["DOE", "OMB"]
    dollars: Dollars = Dollars.CONSTANT
    timing: Timing = Timing.END
    payout: Payout = Payout.BASE_DATE
    default_years: int = 25
    max_service_years: int | None = None
    has_purpose: bool = False
    is_financed: bool = False
    """Whether contract payments take the place of investment, so that there is no SIR, AIRR or payback."""
    entered_as_savings: bool = False
    """Whether a study has just one alternative, whose amounts are savings against doing nothing."""
    first_alternatives: tuple[str, ...] = ("Keep existing system", "Proposed project")
    service_date: str = "Service date"
    category_names: Mapping[Category, str] = field(default_factory=dict)

    @property
    def kinds(self) -> tuple[type[Cost], ...]:
        """The module's usual kinds of cost."""
        return tuple(kind for kind, about in COST_KINDS.items() if about.is_offered and self.module in about.modules)

    def kind_name(self, kind: type[Cost]) -> str:
        return COST_KINDS[kind].module_names.get(self.module, COST_KINDS[kind].name)

    def category_name(self, category: Category) -> str:
        return self.category_names.get(category, category.label)


_FEMP_RULE = "10 CFR 436, Subpart A"
_OMB_RULE = "OMB Circular A-94"
_OCCUPANCY = "Beneficial occupancy date"
_MILCON_CATEGORIES = {
    Category.REPLACEMENT: "Major repair and replacement",
    Category.OMR_RECURRING: "Routine yearly OM&R",
    Category.OMR_NONRECURRING: "Routine one-off OM&R",
}

_TABLE = (
    ModuleRules(
        module=Module.FEMP,
        short_name="FEMP",
        when="An energy, water or renewable project that a federal agency pays for with its own funds.",
        authority=_FEMP_RULE,
        rate_source="DOE",
        max_service_years=40,
    ),
    ModuleRules(
        module=Module.FINANCED,
        short_name="Financed",
        when="An energy or water project that a contractor or utility finances, as in an ESPC or UESC.",
        authority=_FEMP_RULE,
        rate_source="DOE",
        dollars=Dollars.CURRENT,
        default_years=20,
        max_service_years=40,
        is_financed=True,
        first_alternatives=("Keep existing system", "Financed project"),
    ),
    ModuleRules(
        module=Module.OMB,
        short_name="OMB",
        when="A federal decision that is not mainly about energy or water, such as whether to lease or buy.",
        authority=_OMB_RULE,
        rate_source="OMB",
        default_years=20,
        has_purpose=True,
        first_alternatives=("Status quo", "Proposed project"),
    ),
    ModuleRules(
        module=Module.MILCON_ENERGY,
        short_name="MILCON Energy",
        when="A military construction project whose design alternatives differ in energy or water use.",
        authority=_FEMP_RULE,
        rate_source="DOE",
        timing=Timing.MID,
        payout=Payout.MIDPOINT,
        max_service_years=40,
        service_date=_OCCUPANCY,
        category_names=_MILCON_CATEGORIES,
    ),
    ModuleRules(
        module=Module.ECIP,
        short_name="MILCON ECIP",
        when="One military retrofit, entered as its savings, for an ECIP or ERCIP funding request.",
        authority=_FEMP_RULE,
        rate_source="DOE",
        timing=Timing.MID,
        default_years=20,
        max_service_years=40,
        entered_as_savings=True,
        first_alternatives=("Proposed project",),
        service_date=_OCCUPANCY,
        category_names={
            Category.INITIAL: "Investment",
            Category.OMR_RECURRING: "Yearly non-energy",
            Category.OMR_NONRECURRING: "One-off non-energy",
        },
    ),
    ModuleRules(
        module=Module.MILCON_NON_ENERGY,
        short_name="MILCON Non-Energy",
        when="A military construction project whose main purpose is not to save energy or water.",
        authority=_OMB_RULE,
        rate_source="OMB",
        timing=Timing.MID,
        payout=Payout.MIDPOINT,
        first_alternatives=("Status quo", "Proposed project"),
        service_date=_OCCUPANCY,
        category_names=_MILCON_CATEGORIES,
    ),
)
MODULES = {rules.module: rules for rules in _TABLE}
