"""A column of an audit table: what it holds, and in what unit."""

from dataclasses import dataclass, replace
from functools import cached_property

from blcc_desktop.data.saving_prices import KILOWATT, unit_of
from blcc_desktop.formats.header_words import Units, parse_units, words_of
from blcc_desktop.model.choices import Choice
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.savings import Resource
from blcc_desktop.text.wording import number, quoted


class Role(Choice):
    NAME = "name", "Measure"
    INVESTMENT = "investment", "Investment"
    LIFE = "life", "Life"
    SAVED = "saved", "Energy or water saved"
    ADDED = "added", "Added use"
    PRICE = "price", "Unit price"
    OVERALL = "overall", "Yearly savings"
    TOTAL = "total", "Total savings"
    OM = "om", "O&M savings"
    OM_COST = "om-cost", "Added O&M cost"
    INCENTIVE = "incentive", "Incentive"
    SALVAGE = "salvage", "Salvage"
    FUEL = "fuel", "Fuel"
    UNIT = "unit", "Unit"
    PRICE_UNIT = "price-unit", "Price's unit"
    ESCALATION = "escalation", "Escalation"
    STATE = "state", "State"
    SECTOR = "sector", "Sector"
    FACILITY = "facility", "Facility"
    CATEGORY = "category", "Category"
    MUST_DO = "must_do", "Must do"
    GROUP = "group", "Group"
    BUNDLE = "bundle", "Bundle"
    REQUIRES = "requires", "Requires"
    FUNDING = "funding", "Funding source"
    GOAL = "goal", "Energy goal"
    STATUS = "status", "Status"
    PAYBACK = "payback", "Payback, as a check"
    NUMBER = "number", "Measure number"
    FACILITY_ID = "identifier", "Facility ID"
    AGENCY = "agency", "Sub-agency"
    AREA = "square_feet", "Square feet"


DEMAND_PERIOD = "Say whether the price of demand is in $/kW-month or $/kW-year."
OF_A_RESOURCE = (Role.SAVED, Role.ADDED, Role.PRICE)
SAVINGS = (Role.SAVED, Role.OVERALL, Role.TOTAL, Role.OM)
YEARLY = (*SAVINGS, Role.ADDED, Role.OM_COST)
ONCE = (Role.INVESTMENT, Role.INCENTIVE, Role.SALVAGE)
FIGURES = (*YEARLY, *ONCE, Role.PRICE, Role.LIFE, Role.ESCALATION, Role.PAYBACK)


@dataclass(frozen=True)
class Column:
    title: str
    role: Role | None = None
    """What the column holds. A column with no role is left out."""
    resource: Resource | None = None
    """The fuel or utility of a saving or price. None means the one that each row names, or else no named fuel."""
    unit: str = ""
    doubt: str = ""
    """Why the column can't be read as `role` until the user says what it is."""
    rank: int = 0
    """Where two columns seem to hold the same thing, the one of lower rank is preferred."""
    remark: str = ""
    """Why the column is left out, if that is not obvious."""
    is_guessed: bool = True
    """Whether the role was guessed, rather than chosen by the user."""
    is_total: bool = False
    """Whether the column adds up or repeats other columns, whose figures must then not be counted twice."""
    pair: int | None = None
    """For a column of use before the measure, the position of the matching column of use after, and the reverse."""

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(words_of(self.title))

    @cached_property
    def units(self) -> Units:
        return parse_units(self.unit if self.role in FIGURES else "")

    @property
    def is_quantity(self) -> bool:
        return self.role in (Role.SAVED, Role.ADDED) and not self.units.is_money

    def checked(self) -> "Column":
        """A copy of the column whose `doubt` says why its unit does not fit its role, or is empty if it fits."""
        try:
            check_units(self.role, self.resource, self.units, self.unit)
        except InputError as error:
            return replace(self, doubt=str(error))
        return replace(self, doubt="")

    @property
    def label(self) -> str:
        if self.role in OF_A_RESOURCE:
            what = self.role if self.pair is None else "used before" if self.role is Role.SAVED else "used after"
            return f"{self.resource.label if self.resource else 'Energy'} {what}"
        return self.role.label if self.role else "Total" if self.is_total else "Left out"

    @property
    def reading(self) -> str:
        """Words for the user on how the column is read, such as “Investment, in dollars”, or why it is not."""
        if self.role is None:
            return f"Left out: {self.remark}" if self.remark else "Left out"
        if self.doubt or self.role not in FIGURES:
            return self.doubt or self.role.label
        what, units = self.label, self.units
        if self.role is Role.ESCALATION:
            return f"{what}, real"
        if self.role in (Role.LIFE, Role.PAYBACK):
            return f"{what}, in years" + (f" (÷ {units.times_a_year:g})" if (units.times_a_year or 1) != 1 else "")
        unit, factor = units.unit or "the row's unit", units.scaled(1)
        if self.role is Role.PRICE:
            unit = f"dollars per {units.unit or 'unit saved'}"
        elif not self.is_quantity:
            unit = "dollars"
        elif self.resource and not units.unit and (usual := unit_of(self.resource, "")):
            unit = f"{usual.label} unless the price or row has another unit"
        scaled = "" if factor == 1 else f" (× {number(factor)})"
        return f"{what}{' a year' if self.role in YEARLY else ''}, in {unit}{scaled}"


def check_units(role: Role | None, resource: Resource | None, units: Units, text: str) -> None:
    """Raises InputError if a figure in these units can't be what `role` says."""
    if role is Role.PRICE and resource is Resource.DEMAND and not units.times_a_year:
        raise InputError(DEMAND_PERIOD)
    if role and not _units_fit(role, resource, units):
        what = resource.label if resource and units.unit and unit_of(resource, units.unit) else role.label
        raise InputError(f"The unit {quoted(text)} is not understood for {quoted(what)}.")


def _units_fit(role: Role, resource: Resource | None, units: Units) -> bool:
    is_plain = not (units.unit or units.is_price or units.is_percent)
    if role in OF_A_RESOURCE:
        return _fits_resource(role, resource, units)
    if role in (Role.LIFE, Role.PAYBACK):
        return is_plain and not units.is_money and units.scale == 1
    if role is Role.ESCALATION:
        return not (units.unit or units.is_money) and units.scale == (units.times_a_year or 1) == 1
    return is_plain and not (role in ONCE and units.times_a_year)


def _fits_resource(role: Role, resource: Resource | None, units: Units) -> bool:
    """Whether a quantity or a price of `resource` can be given in these units."""
    unit = unit_of(resource, units.unit) if resource and units.unit else None
    is_demand = resource is Resource.DEMAND
    fits = (units.is_price or not units.unit) if role is Role.PRICE else not units.is_price
    fits &= not units.is_percent and (not units.unit or (units.unit == KILOWATT) == is_demand)
    fits &= not (resource and unit and resource.size_of(unit) is None)
    return fits
