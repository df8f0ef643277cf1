"""What a measure saves each year: fuels, water and demand."""

from functools import cached_property

from blcc_desktop.model.choices import Choice, Fuel, Sector, Unit
from blcc_desktop.model.record import Amount, Rate, Record
from blcc_desktop.model.units import FUEL_UNITS, GALLONS, mmbtu_per_unit


class Resource(Choice):
    """What a measure saves: a fuel, with the same value as in `Fuel`, or another part of a utility bill."""

    ELECTRICITY = Fuel.ELECTRICITY.value, Fuel.ELECTRICITY.label
    NATURAL_GAS = Fuel.NATURAL_GAS.value, Fuel.NATURAL_GAS.label
    DISTILLATE_OIL = Fuel.DISTILLATE_OIL.value, Fuel.DISTILLATE_OIL.label
    RESIDUAL_OIL = Fuel.RESIDUAL_OIL.value, Fuel.RESIDUAL_OIL.label
    LPG = Fuel.LPG.value, Fuel.LPG.label
    COAL = Fuel.COAL.value, Fuel.COAL.label
    STEAM = Fuel.STEAM.value, Fuel.STEAM.label
    CHILLED_WATER = Fuel.CHILLED_WATER.value, Fuel.CHILLED_WATER.label
    OTHER = Fuel.OTHER.value, Fuel.OTHER.label
    DEMAND = "demand", "Electric demand"
    WATER = "water", "Water"
    SEWER = "sewer", "Sewer"
    UNNAMED = "unnamed", "Unspecified fuel"

    @cached_property
    def fuel(self) -> Fuel | None:
        """The fuel whose price projection this resource follows."""
        if self is Resource.DEMAND:
            return Fuel.ELECTRICITY
        return next((fuel for fuel in Fuel if fuel.value == self.value), None)

    @cached_property
    def is_water(self) -> bool:
        return self in (Resource.WATER, Resource.SEWER)

    @cached_property
    def is_energy(self) -> bool:
        return not self.is_water and self is not Resource.DEMAND

    @cached_property
    def units(self) -> tuple[Unit, ...]:
        """The resource's units, the usual one first. Empty for demand, which is always in kW, priced by the year."""
        if self.is_water:
            return tuple(GALLONS)
        return FUEL_UNITS[self.fuel or Fuel.OTHER] if self.is_energy else ()

    @cached_property
    def starting_escalation(self) -> float | None:
        """The real escalation that a new saving starts with: zero for a fuel that DOE does not project."""
        return 0.0 if self in (Resource.STEAM, Resource.CHILLED_WATER, Resource.OTHER) else None

    def size_of(self, unit: Unit) -> float | None:
        """One `unit` in thousands of gallons for water, or in million Btu for energy. None if it does not convert."""
        if self.is_water:
            return GALLONS[unit] / 1000 if unit in GALLONS else None
        return mmbtu_per_unit(self.fuel or Fuel.OTHER, unit) if self.is_energy else None


class Saving(Record, frozen=True, kw_only=True, omit_defaults=True):
    """A measure's yearly saving of one resource, at base-date prices. It is negative if the measure uses more."""

    resource: Resource
    quantity: Amount = 0.0
    unit: str = ""
    """The quantity's unit. Empty means the resource's usual one."""
    price: Amount | None = None
    """Dollars for one unit. None means the portfolio's price."""
    dollars: Amount | None = None
    """The saving in dollars a year. If given, it counts in place of quantity times price."""
    escalation: Rate | None = None
    """The price's real escalation a year. None means DOE's projection for a fuel, and none for anything else."""
    sector: Sector | None = None
    """The sector whose price projection applies. None means the fuel's only projected sector, or else the measure's."""
    in_total: bool = False
    """Whether its dollars are a part of its measure's `total_dollars`."""


class Price(Record, frozen=True, kw_only=True):
    resource: Resource
    dollars: Amount
    unit: str = ""
