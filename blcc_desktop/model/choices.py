"""Closed lists of choices. Values are stored in project files, so they never change."""

from enum import StrEnum
from typing import Self


class Choice(StrEnum):
    """A stored value with the words that users see."""

    label: str

    def __new__(cls, value: str, label: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.label = label
        return member


class Module(Choice):
    FEMP = "femp", "FEMP energy project"
    FINANCED = "financed", "Financed project"
    OMB = "omb", "OMB non-energy project"
    MILCON_ENERGY = "milcon-energy", "MILCON energy project"
    ECIP = "ecip", "MILCON ECIP project"
    MILCON_NON_ENERGY = "milcon-non-energy", "MILCON non-energy project"


class Basis(Choice):
    CALENDAR = "calendar", "Agrees with BLCC 5.3"
    HANDBOOK = "handbook", "Agrees with NIST's factor tables"
    BLCC5 = "blcc5", "Same as BLCC 5.3, to the cent"
    WEB = "web", "Same as web BLCC"


class Dollars(Choice):
    CONSTANT = "constant", "Constant dollars"
    CURRENT = "current", "Current dollars"


class Timing(Choice):
    END = "end-of-year", "End of year"
    MID = "mid-year", "Mid-year"
    MID_ALL = "mid-year-all", "Mid-year, and one-off costs too"
    START = "start-of-year", "Start of year"
    CONTINUOUS = "continuous", "Continuous"


class Purpose(Choice):
    COST_EFFECTIVENESS = "cost-effectiveness", "Cost-effectiveness or lease-purchase"
    PUBLIC_INVESTMENT = "public-investment", "Public investment or regulation"


class Request(Choice):
    """The purpose of an ERCIP funding request, which decides what 10 USC 2914 requires it to state."""

    NONE = "none", "No request"
    CONSERVATION = "conservation", "Energy conservation"
    RESILIENCE = "resilience", "Energy resilience or security"


class Fuel(Choice):
    ELECTRICITY = "electricity", "Electricity"
    NATURAL_GAS = "natural-gas", "Natural gas"
    DISTILLATE_OIL = "distillate-oil", "Distillate oil"
    RESIDUAL_OIL = "residual-oil", "Residual oil"
    LPG = "lpg", "LPG"
    COAL = "coal", "Coal"
    STEAM = "steam", "Steam"
    CHILLED_WATER = "chilled-water", "Chilled water"
    OTHER = "other", "Other fuel"

    @property
    def has_projection(self) -> bool:
        """Whether DOE projects its price."""
        return self not in (Fuel.STEAM, Fuel.CHILLED_WATER, Fuel.OTHER)

    @property
    def in_sentence(self) -> str:
        return self.label if self is Fuel.LPG else self.label.lower()


class Sector(Choice):
    RESIDENTIAL = "residential", "Residential"
    COMMERCIAL = "commercial", "Commercial"
    INDUSTRIAL = "industrial", "Industrial"


class Unit(Choice):
    KWH = "kwh", "kWh"
    MWH = "mwh", "MWh"
    THERM = "therm", "therm"
    DEKATHERM = "dth", "Dth"
    MMBTU = "mmbtu", "MMBtu"
    MJ = "mj", "MJ"
    GJ = "gj", "GJ"
    TON_HOUR = "ton-hour", "ton-hour"
    GALLON = "gallon", "gallon"
    KILOGALLON = "1000-gallons", "thousand gallons"
    LITER = "liter", "liter"
    KILOLITER = "1000-liters", "thousand liters"
    CUBIC_FOOT = "cubic-foot", "cubic foot"
    CCF = "ccf", "CCF"
    MCF = "mcf", "Mcf"
    CUBIC_METER = "cubic-meter", "cubic meter"
    POUND = "pound", "pound"
    KILOPOUND = "1000-pounds", "thousand pounds"
    KILOGRAM = "kg", "kg"

    @property
    def plural(self) -> str:
        """The unit's name after a quantity, as in "20 therms". Its label is the name after "per"."""
        if self is Unit.CUBIC_FOOT:
            return "cubic feet"
        is_word = self in (Unit.THERM, Unit.TON_HOUR, Unit.GALLON, Unit.LITER, Unit.CUBIC_METER, Unit.POUND)
        return f"{self.label}s" if is_word else self.label


class Payout(Choice):
    """When an initial cost is paid."""

    BASE_DATE = "base-date", "All on the base date"
    MIDPOINT = "midpoint", "At the midpoint of construction"
    EVEN = "even", "Evenly over construction"
    PHASED = "phased", "On my own schedule"


class Residual(Choice):
    """How a residual value is found."""

    SHARE = "share", "A share of the cost"
    DOLLARS = "dollars", "A dollar amount"
    STRAIGHT_LINE = "straight-line", "Straight line, from the life left"


class Markup(Choice):
    """How ECIP's design cost and SIOH (supervision, inspection and overhead) are entered."""

    DOLLARS = "dollars", "Dollar amounts"
    OF_CONSTRUCTION = "share-of-construction", "Shares of construction cost"
    OF_TOTAL = "share-of-total", "Shares of total cost"


class Reach(Choice):
    """Who gains from a benefit."""

    DIRECT = "direct", "Direct benefit or revenue"
    INDIRECT = "indirect", "Indirect"
    EXTERNAL = "externality", "Externality"
    NON_MONETARY = "non-monetary", "A quantity, not money"

    @property
    def is_money(self) -> bool:
        return self is not Reach.NON_MONETARY


class CarbonPath(Choice):
    NONE = "none", "None"
    OWN = "own", "My own prices"
    IWG_5 = "iwg-2021-5", "2021 federal, 5% average (withdrawn)"
    IWG_3 = "iwg-2021-3", "2021 federal, 3% average (withdrawn)"
    IWG_3_HIGH = "iwg-2021-3-p95", "2021 federal, 3% 95th percentile (withdrawn)"


class ConstructionInterest(Choice):
    """When a loan starts to bear interest. Interest up to the service date is added to the amount owed."""

    FROM_START = "from-start", "From the base date"
    FROM_MIDPOINT = "from-midpoint", "From the midpoint of construction"
    NONE = "none", "None, or it is in the price"

    @property
    def share(self) -> float:
        """The fraction of the construction period for which the loan bears interest."""
        return {"from-start": 1.0, "from-midpoint": 0.5, "none": 0.0}[self]


class Category(Choice):
    """The kinds of amount in a ledger. The values key `present_values` in JSON, which merges the two residuals."""

    INITIAL = "initial", "Initial cost"
    REPLACEMENT = "replacement", "Replacements"
    RESIDUAL = "residual", "Residual value, components"
    REPLACEMENT_RESIDUAL = "replacement_residual", "Residual value, replacements"
    ENERGY = "energy", "Energy use"
    DEMAND = "demand", "Demand charges"
    REBATE = "rebate", "Utility rebates"
    WATER = "water", "Water use"
    WATER_DISPOSAL = "water_disposal", "Water disposal"
    OMR_RECURRING = "omr_recurring", "Yearly OM&R"
    OMR_NONRECURRING = "omr_nonrecurring", "One-off OM&R"
    CONTRACT_RECURRING = "contract_recurring", "Contract payments"
    CONTRACT_NONRECURRING = "contract_nonrecurring", "One-off contract costs"
    BENEFIT = "benefit", "Benefits"
    NON_MONETARY = "non_monetary", "Non-monetary"


COSTS = tuple(category for category in Category if category not in (Category.BENEFIT, Category.NON_MONETARY))
"""The categories that add up to a life-cycle cost: all but benefits and non-monetary quantities."""
