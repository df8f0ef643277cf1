"""The savings in one row of an audit table, from its quantities, dollars, units and prices."""

from typing import Any

from msgspec import Struct, field

from blcc_desktop.data.saving_prices import conversion, unit_of
from blcc_desktop.data.spellings import find_unit
from blcc_desktop.formats.portfolios.cells import price_in_dollars
from blcc_desktop.formats.portfolios.columns import Column, Role, check_units
from blcc_desktop.formats.portfolios.words import Units, resource_sold_as
from blcc_desktop.model.choices import Sector
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.text.parsing import check_amount

Figure = tuple[float, Units]
_OF_USE = (Role.SAVED, Role.ADDED)
_PLAIN = Units()


class RowSavings(Struct):
    """Figures are kept by resource. None stands for the row's own fuel."""

    fuel: Resource | None = None
    is_om: bool = False
    """The row's Fuel cell says O&M."""
    unit: Units = _PLAIN
    price_unit: Units | None = None
    escalation: float | None = None
    amounts: list[tuple[Resource | None, float, Units]] = field(default_factory=list)
    prices: dict[Resource | None, Figure] = field(default_factory=dict)
    totals: dict[Role, float] = field(default_factory=dict)
    om: float = 0.0
    sector: Sector | None = None
    """Only where it is not the measure's."""

    def take(self, column: Column, value: Any) -> None:
        """`value` is what a `CellReader` made of the column's cell."""
        role = column.role
        if role in _OF_USE:
            amount, units = value
            if amount:
                self.amounts.append((column.resource, amount, units))
        elif role is Role.PRICE:
            self.prices[column.resource] = value
        elif role is Role.FUEL:
            self.is_om = value is Role.OM
            self.fuel = None if self.is_om else value
        elif role is Role.PRICE_UNIT or (role is Role.UNIT and value.is_price):
            self.price_unit = value
        elif role is Role.UNIT:
            self.unit = value
        elif role is Role.ESCALATION:
            self.escalation = value
        elif role in (Role.OM, Role.OM_COST):
            self.om += value
        elif role and value:
            self.totals[role] = value

    def _in_row_unit(self, units: Units) -> Units:
        """The units of a figure whose column leaves them to the Unit cell."""
        own = self.unit
        if own is _PLAIN or units.is_money:
            return units
        if units.unit:
            if find_unit(own.unit) and (own.unit, own.scale) != (units.unit, units.scale):
                raise InputError(f"Its Unit cell says {own.unit}, but the column of savings says {units.unit}.")
            return units
        check_units(Role.SAVED, self.fuel if self.fuel is Resource.DEMAND else None, own, own.unit or "%")
        if units.scale == 1 and not units.times_a_year:
            return own
        period = own.times_a_year or units.times_a_year
        return Units(own.is_money, unit=own.unit, scale=own.scale * units.scale, times_a_year=period)

    def _priced(self, saving: Saving, price: Figure, scale: float) -> Saving:
        """A price with no unit of its own is for the unit that the quantity was given in, before `scale`."""
        (value, units), resource = price, saving.resource
        if not units.unit and self.price_unit:
            units = self.price_unit
        dollars = price_in_dollars(resource, value, units)
        if not units.unit:
            return saving.replace(price=check_amount(dollars / scale))
        unit = saving.unit or units.unit
        if unit != units.unit and resource_sold_as(units.unit) not in (None, resource) and unit_of(resource, unit):
            raise InputError(f"{resource.label} is in {unit}, but its price is per {units.unit}.")
        return saving.replace(unit=unit, price=check_amount(dollars * conversion(resource, unit, units.unit)))

    def _own_fuel(self) -> Resource:
        if self.fuel:
            return self.fuel
        units = [
            self.unit,
            *(each for key, _, each in self.amounts if key is None),
            self.prices.get(None, (0, _PLAIN))[1],
        ]
        return next(filter(None, (resource_sold_as(each.unit) for each in units)), Resource.UNNAMED)

    def lines(self) -> list[Saving]:
        """Dollars of no named fuel go to `totals` instead, and those of an O&M row to `om`."""
        found: dict[Resource, Saving] = {self.fuel: Saving(resource=self.fuel)} if self.fuel and self.totals else {}
        own = self._own_fuel()
        for key, value, units in self.amounts:
            units = self._in_row_unit(units) if key is None or len(self.amounts) == 1 else units
            amount, resource = check_amount(value * units.scale * (units.times_a_year or 1)), key or own
            if key is None and self.is_om:
                self.om += amount
            elif units.is_money and key is None and not self.fuel:
                self.totals[Role.SAVED] = self.totals.get(Role.SAVED, 0.0) + amount
            elif units.is_money:
                before = found.get(resource) or Saving(resource=resource)
                found[resource] = before.replace(dollars=(before.dollars or 0.0) + amount)
            else:
                self._add_quantity(found, resource, amount, units, key is None)
        water = found.get(Resource.WATER)
        if water and water.quantity and Resource.SEWER in self.prices and Resource.SEWER not in found:
            sewer = Saving(resource=Resource.SEWER, quantity=water.quantity, unit=water.unit)
            found[Resource.SEWER] = self._priced(sewer, self.prices[Resource.SEWER], 1.0)
        return [self._escalated(saving) for saving in found.values()]

    def _add_quantity(
        self, found: dict[Resource, Saving], resource: Resource, amount: float, units: Units, is_own: bool
    ) -> None:
        before = found.get(resource) or Saving(resource=resource)
        if before.quantity:
            amount *= conversion(resource, units.unit or before.unit, before.unit)
            found[resource] = before.replace(quantity=check_amount(before.quantity + amount))
            return
        saving = before.replace(quantity=amount, unit=units.unit)
        is_the_only_saving = len(self.amounts) == 1 and not self.fuel
        own_price = self.prices.get(None) if is_own or (is_the_only_saving and resource not in self.prices) else None
        if price := own_price or self.prices.get(resource):
            saving = self._priced(saving, price, units.scale if units.unit else 1.0)
        found[resource] = saving

    def _escalated(self, saving: Saving) -> Saving:
        resource = saving.resource
        is_meant = self.escalation is not None and (not resource.is_water or resource is self.fuel)
        escalation = self.escalation if is_meant else resource.starting_escalation
        if escalation is None and self.sector is None:
            return saving
        return saving.replace(escalation=escalation, sector=self.sector)
