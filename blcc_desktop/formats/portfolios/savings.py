"""The savings in one row of an audit table, from its quantities, dollars, units and prices."""

from collections.abc import Sequence
from typing import Any

from msgspec import Struct, field

from blcc_desktop.data.saving_prices import conversion, unit_of, yearly_dollars
from blcc_desktop.data.spellings import find_unit
from blcc_desktop.formats.header_words import Units, resource_sold_as
from blcc_desktop.formats.portfolios.cells import price_in_dollars
from blcc_desktop.formats.portfolios.columns import Column, Role, check_units
from blcc_desktop.model.choices import Sector
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.text.parsing import check_amount

Figure = tuple[float, Units]
_PLAIN = Units()
_FREE = (0.0, _PLAIN)
_AMOUNTS, _OM = frozenset((Role.SAVED, Role.ADDED)), frozenset((Role.OM, Role.OM_COST))
PARTS_COUNT = "The total savings differ from the sum of their parts, and the parts count"


def mmbtu(resource: Resource, unit_text: str) -> float:
    """Million Btu in one unit of a fuel. It is 0 for water, demand and units that are not known."""
    unit = unit_of(resource, unit_text)
    return (resource.size_of(unit) or 0.0) if unit and resource.is_energy else 0.0


def is_close(one: float, other: float) -> bool:
    """Whether two figures agree, given that tables round their totals and their prices."""
    return abs(one - other) <= max(2.0, 0.02 * abs(one))


class RowSavings(Struct):
    """A row's figures, kept by resource. A resource of None stands for the row's own fuel."""

    fuel: Resource | None = None
    is_om: bool = False
    """Whether the row's Fuel cell says O&M."""
    unit: Units = _PLAIN
    price_unit: Units | None = None
    escalation: float | None = None
    amounts: list[tuple[Resource | None, float, Units]] = field(default_factory=list)
    prices: dict[Resource | None, Figure] = field(default_factory=dict)
    totals: dict[Role, float] = field(default_factory=dict)
    om: float = 0.0
    sector: Sector | None = None
    """The row's own sector, if it differs from that of the measure's first row."""
    has_energy_total: bool = False
    """Whether the row's quantity of no named fuel is a total that includes the named fuels' quantities."""

    def take(self, column: Column, value: Any) -> None:
        """Add the value that was read from one column's cell to the row's savings."""
        role = column.role
        if role in _AMOUNTS:
            self.amounts += [(column.resource, value[0], value[1])] if value[0] else []
            self.has_energy_total |= column.is_total
        elif role in _OM:
            self.om += value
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
        elif role and value:
            self.totals[role] = self.totals.get(role, 0.0) + value

    def _in_row_unit(self, units: Units) -> Units:
        """A column's `units`, completed from the row's Unit cell. Raises InputError if the two conflict."""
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
        """The saving with its price set. A price with no unit is per unit as typed, so it is divided by `scale`."""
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
        units = [self.unit, *(each for key, _, each in self.amounts if key is None), self.prices.get(None, _FREE)[1]]
        return self.fuel or next(filter(None, (resource_sold_as(each.unit) for each in units)), Resource.UNNAMED)

    def lines(self) -> list[Saving]:
        """The row's saving of each resource. Also adds dollars of no named fuel to `totals`, and O&M rows' to `om`."""
        found: dict[Resource, Saving] = {self.fuel: Saving(resource=self.fuel)} if self.fuel and self.totals else {}
        own = self._own_fuel()
        for key, value, units in self.amounts:
            units = self._in_row_unit(units) if key is None or len(self.amounts) == 1 else units
            amount, resource = check_amount(units.scaled(value)), key or own
            if key is None and self.is_om:
                self.om += amount
            elif units.is_money and key is None and not self.fuel:
                self.totals[Role.SAVED] = self.totals.get(Role.SAVED, 0.0) + amount
            elif units.is_money:
                before = found.get(resource) or Saving(resource=resource)
                found[resource] = before.replace(dollars=(before.dollars or 0.0) + amount)
            else:
                self._add_quantity(found, resource, amount, units, key is None)
        self._add_sewer(found)
        if self.has_energy_total:
            _take_named_fuels_from_total(found, own)
        return [self._escalated(saving) for saving in found.values()]

    def _add_sewer(self, found: dict[Resource, Saving]) -> None:
        """Add a sewer saving equal to the water saved, if the row has a sewer price but no sewer saving."""
        water = found.get(Resource.WATER)
        if water and water.quantity and Resource.SEWER in self.prices and Resource.SEWER not in found:
            sewer = Saving(resource=Resource.SEWER, quantity=water.quantity, unit=water.unit)
            found[Resource.SEWER] = self._priced(sewer, self.prices[Resource.SEWER], 1.0)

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
        # Energy of no named fuel has no usual unit.
        found[resource] = saving.replace(unit="unit") if resource is Resource.UNNAMED and not saving.unit else saving

    def _escalated(self, saving: Saving) -> Saving:
        resource = saving.resource
        is_meant = self.escalation is not None and (not resource.is_water or resource is self.fuel)
        escalation = self.escalation if is_meant else resource.starting_escalation
        if escalation is None and self.sector is None:
            return saving
        return saving.replace(escalation=escalation, sector=self.sector)


def _take_named_fuels_from_total(found: dict[Resource, Saving], own: Resource) -> None:
    """Replace a total of all energy with what is left of it after the named fuels, as a saving of `own`."""
    if total := found.pop(Resource.UNNAMED, None):
        named = sum(mmbtu(each.resource, each.unit) * each.quantity for each in found.values())
        rest = total.quantity - named / (mmbtu(total.resource, total.unit) or 1.0)
        found |= {} if is_close(total.quantity, total.quantity - rest) else {own: total.replace(quantity=rest)}


def _lacks_dollars(saving: Saving) -> bool:
    return saving.dollars is None and (saving.price is None or not saving.quantity)


def _all_have_dollars(savings: Sequence[Saving]) -> bool:
    return bool(savings) and not any(map(_lacks_dollars, savings))


def _worth(savings: Sequence[Saving]) -> float:
    return sum(yearly_dollars(each) or 0.0 for each in savings)


def _includes_om(lines: list[Saving], om: float, totals: dict[Role, float], role: Role, has_wider: bool) -> bool:
    """Whether the total for `role` includes the O&M savings, judged by the sums if they tell, or else by the role."""
    total = totals[role]
    if _all_have_dollars(lines) and om and is_close(total, _worth(lines) + om) != is_close(total, _worth(lines)):
        return is_close(total, _worth(lines) + om)
    if om and role is Role.OVERALL:
        return is_close(total, totals[Role.TOTAL]) if has_wider else not lines and total == om
    return role is Role.TOTAL


def with_totals(lines: list[Saving], om: float, totals: dict[Role, float]) -> tuple[list[Saving], float | None, str]:
    """The savings with the row's dollar totals counted once, the dollars that those `in_total` share, and a remark.

    A total's role says what it covers: energy (SAVED), every utility (OVERALL), or O&M as well (TOTAL).
    """
    role, *wider = (each for each in (Role.SAVED, Role.OVERALL, Role.TOTAL) if each in totals)
    total, is_valued = totals[role], _all_have_dollars(lines)
    has_om = _includes_om(lines, om, totals, role, bool(wider))
    total -= om if has_om else 0.0
    # A total of energy covers demand and water only if it adds up so, or if nothing else gives their dollars.
    covers_all = role is not Role.SAVED or (is_valued and is_close(total, _worth(lines)))
    outside = [each for each in lines if not (covers_all or each.resource.is_energy or _lacks_dollars(each))]
    beyond = totals[wider[-1]] - total - _worth(outside) if wider else 0.0
    beyond = 0.0 if not wider or is_close(total, total + beyond) else beyond - om
    remark = "Yearly savings are taken not to include O&M savings" if om and role is Role.OVERALL else ""
    remark = "" if has_om or wider or is_valued else remark
    if not is_close(total, total + beyond):
        lines, water = _with_rest_as_water(lines, beyond)
        outside, remark = outside + water, "" if water else PARTS_COUNT
    return _sharing(total, lines, outside, remark)


def _with_rest_as_water(lines: list[Saving], rest: float) -> tuple[list[Saving], list[Saving]]:
    """The savings with `rest` dollars given to the first water saving that has none, and a list of just that saving."""
    water = [each for each in lines if each.resource.is_water and _lacks_dollars(each)][:1]
    lines = [each.replace(dollars=rest) if each in water else each for each in lines]
    return lines, [each.replace(dollars=rest) for each in water]


def _sharing(
    total: float, lines: list[Saving], outside: list[Saving], remark: str
) -> tuple[list[Saving], float | None, str]:
    """The result of `with_totals`, once `total` dollars are assigned to the savings that are not in `outside`."""
    inside = [each for each in lines if each not in outside]
    if inside and all(each.dollars is not None for each in inside):
        return lines, None, remark if is_close(total, _worth(inside)) else PARTS_COUNT
    if len(inside) > 1:
        return [each.replace(in_total=each in inside) for each in lines], total, remark
    only = inside[0] if inside else Saving(resource=Resource.UNNAMED)
    return [*([only.replace(dollars=total)] if inside or total else []), *outside], None, remark
