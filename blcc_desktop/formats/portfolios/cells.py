"""Reading one cell of an audit table."""

import contextlib
import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from blcc_desktop.data.places import letters
from blcc_desktop.data.spellings import find_sector, find_unit
from blcc_desktop.formats.header_words import Units, find_category, find_resource, parse_units, state_in, words_of
from blcc_desktop.formats.portfolios.columns import (
    DEMAND_PERIOD,
    FIGURES,
    OF_A_RESOURCE,
    ONCE,
    YEARLY,
    Column,
    Role,
    check_units,
)
from blcc_desktop.formats.table_cells import (
    is_blank,
    shows_dollars,
    shows_percent,
)
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_SPAN_YEARS
from blcc_desktop.model.portfolio.savings import Resource
from blcc_desktop.text.parsing import check_amount, check_rate
from blcc_desktop.text.wording import listed, quoted

Number = Callable[[str], float]
_COSTS_MORE = (Role.ADDED, Role.OM_COST)
_FREE = re.compile(r"(?i)no[- ]cost|free|nil|zero")
_UNKNOWN = re.compile(r"(?i)\W*(t\.?b\.?[dca]\b.*|to be .*|unknown|unk|varies|pending|not (yet )?\w+|\?)\W*")
_MARKS = re.compile(
    r"(?i)^(~|≈|\*+|approx\w*\.?|about|est\w*\.?|ca?\.) ?"
    r"|(?<=[\d)km]) ?([*†‡+¹²³⁴]+|\(?(est|approx)\w*\.?\)?|[(\[]\w[)\]])$"
)
_RANGE = re.compile(r"(?i)([\d.]+) ?(?:-|–|—|to) ?([\d.]+)( ?[a-z.]*)")
_FIGURE_THEN_UNIT = re.compile(r"([-+−$( ]*[\d.,]*\d\)?) ?([^\d.,].*)")


def read_figure(cell: str, column: Column, number: Number) -> tuple[float, Units]:
    """A cell's unscaled number, negated in an added-cost column, and its own units (`20 MWh`) or else its column's."""
    if type(cell) is str and cell.isdecimal() and column.role not in _COSTS_MORE:
        return number(cell), column.units
    if shows_percent(cell):
        raise InputError(f"{quoted(cell)} is shown as a percentage.")
    units = column.units
    try:
        value = number(cell)
    except InputError as error:
        if not (split := _FIGURE_THEN_UNIT.fullmatch(cell)):
            raise
        try:
            value, units = number(split[1]), parse_units(split[2])
        except InputError:
            raise error from None
        check_units(column.role, column.resource, units, split[2])
        if units == Units():
            raise
        if not units.times_a_year and column.role not in (Role.PRICE, Role.LIFE):
            units = replace(units, times_a_year=column.units.times_a_year)
    if shows_dollars(cell) and column.role in (Role.SAVED, Role.ADDED) and value and not units.is_money:
        if units.unit:
            raise InputError(f"{quoted(cell)} is in dollars, but the column is in {units.unit}.")
        units = replace(units, is_money=True)
    if column.role in _COSTS_MORE:
        if value < 0:
            raise InputError(f"{quoted(cell)} is negative, so it could be an increase or a saving.")
        value = -value
    return value, units


def price_in_dollars(resource: Resource, value: float, units: Units) -> float:
    """A price in dollars for one unit, with its scale applied. A price of demand is converted to a whole year's."""
    if resource is Resource.DEMAND and not units.times_a_year:
        raise InputError(DEMAND_PERIOD)
    return units.scaled(value) if resource is Resource.DEMAND else value * units.scale


def _read_escalation(cell: str, column: Column, number: Number) -> float:
    if "%" in cell or (column.units.is_percent and not shows_percent(cell)):
        return check_rate(number(cell.replace("%", "") if "%" in cell else cell) / 100)
    if abs(rate := number(cell)) > 0.2:
        raise InputError(f"{quoted(cell)} is unclear. Write 2% as 2% or 0.02.")
    return check_rate(rate)


def read_state(cell: str) -> str:
    if state := state_in(cell):
        return state
    raise InputError(f"{quoted(cell)} is not a state.")


def read_resource(cell: str) -> Resource | None:
    """The fuel or utility that a cell names, or None if it says O&M."""
    if (resource := find_resource(cell)) or words_of(cell) == ("om",):
        return resource
    raise InputError(f"{quoted(cell)} is not a fuel. Use {listed([each.label for each in Resource], 'or', 20)}.")


def _read_yes(cell: str) -> bool:
    if letters(cell) not in ("yes", "y", "true", "1", "x", "no", "n", "false", "0"):
        raise InputError(f"{quoted(cell)} is neither yes nor no.")
    return letters(cell) in ("yes", "y", "true", "1", "x")


def _read_unit(cell: str) -> Units:
    """A Unit cell's units. A single word that is not known, such as bbl, is kept as a label."""
    if unit := find_unit(cell):
        return Units(unit=unit.label)
    try:
        return parse_units(cell)
    except InputError:
        if len(words := words_of(cell)) > 1 or "sqft" in words or "lifetime" in words:
            raise
        return Units(unit=str(cell))


def _read_price_unit(cell: str) -> Units:
    units = parse_units(cell if "per" in words_of(cell) else f"$/{cell}")
    check_units(Role.PRICE, None, units, cell)
    return units


_TEXT_READERS: dict[Role | None, Callable[[str], Any]] = {
    Role.FUEL: lambda cell: read_resource(cell) or Role.OM,
    Role.UNIT: _read_unit,
    Role.PRICE_UNIT: _read_price_unit,
    Role.STATE: read_state,
    Role.SECTOR: find_sector,
    Role.MUST_DO: _read_yes,
    Role.CATEGORY: find_category,
}
_NOT_FOUND: dict[Role | None, str] = {
    Role.SECTOR: "The portfolio's sector is used where it is not residential, commercial or industrial",
    Role.CATEGORY: "These categories are not among CTS's",
}


def _value(cell: str, column: Column, number: Number) -> Any:
    role = column.role
    if role is Role.AREA:
        return number(re.sub(r"(?i) ?(g?sf|sq\.? ?ft\.?|square feet)$", "", cell))
    if role not in FIGURES:
        return _TEXT_READERS.get(role, str)(cell)
    if role is Role.ESCALATION:
        return _read_escalation(cell, column, number)
    value, units = read_figure(cell, column, number)
    if role in OF_A_RESOURCE:
        return value, units
    if role in ONCE or role in YEARLY:
        return check_amount(units.scaled(value))
    years = value / (units.times_a_year or 1)
    if role is Role.LIFE and not 1 / 12 <= years <= MAX_SPAN_YEARS:
        raise InputError(f"{quoted(cell)} is not a life in years, from a month to {MAX_SPAN_YEARS}.")
    return years


class Reading(NamedTuple):
    value: Any = None
    """What the cell holds, or None if it is blank or can't be read."""
    remark: str = ""
    """What was assumed about the cell, as words that a list of the rows concerned can follow."""
    fault: str = ""
    is_unknown: bool = False
    """Whether the cell says that its figure is still to be determined."""


def _reread(cell: str, column: Column, number: Number) -> Reading | None:
    """A second try at a cell that is not a plain number: “TBD”, “free”, a range of lives or “~500”. Otherwise None."""
    if _UNKNOWN.fullmatch(cell):
        return Reading(is_unknown=True)
    if _FREE.fullmatch(cell) and column.role is not Role.LIFE:
        return Reading(_value("0", column, number))
    if column.role is Role.LIFE and (span := _RANGE.fullmatch(cell)):
        low = _value(min(span[1], span[2], key=number) + span[3], column, number)
        return Reading(low, "A range of lives is taken at its low end")
    if (bare := _MARKS.sub("", cell)) and bare != cell:
        return Reading(_value(bare, column, number), "A figure marked as rough, or with a footnote, is read as it is")
    return None


def cell_reader(column: Column, number: Number) -> Callable[[str], Reading]:
    """A function that reads the column's cells, and each distinct one only once."""

    @lru_cache(maxsize=None, typed=True)
    def read(cell: str) -> Reading:
        # An accounting format shows a cost of zero as a dash.
        if is_blank(cell) or (cell == "-" and column.role not in ONCE):
            return Reading()
        try:
            value = _value(cell, column, number)
            return Reading(value, _NOT_FOUND.get(column.role, "") if value is None else "")
        except InputError as error:
            if column.role in (Role.PAYBACK, Role.AREA):
                return Reading()
            with contextlib.suppress(InputError):
                if column.role in FIGURES and (reading := _reread(cell, column, number)):
                    return reading
            return Reading(fault=f"{column.title}: {error}")

    return read


def size_of(reading: Reading) -> float | None:
    """A reading's number with its scale applied and as a yearly amount, so that cells compare. None if it has none."""
    value: float | tuple[float, Units] | None = reading.value
    return value[1].scaled(value[0]) if isinstance(value, tuple) else value
