"""A cost as the web app holds it: checked, with older files' fields under today's names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np

from blcc_desktop.engine.timeline import Floats
from blcc_desktop.formats.json_fields import (
    Fields,
    Reader,
    flag,
    number,
    one_of,
    rate,
    refuse,
    several,
    text,
    whole,
    words,
)
from blcc_desktop.formats.web import codes
from blcc_desktop.formats.web.codes import Kind
from blcc_desktop.formats.web.dexie import Row
from blcc_desktop.formats.web.missing_units import missing_unit_note
from blcc_desktop.model.choices import Fuel, Residual, Unit
from blcc_desktop.model.limits import MAX_SPAN_YEARS
from blcc_desktop.model.units import FUEL_UNITS
from blcc_desktop.text.wording import quoted

T = TypeVar("T")
ByStep = float | list[float] | None
"""A rate or multiplier as the web app holds it: one number, a list by year, or nothing."""
_RENAMED = {
    "annualRateOfChange": "rateOfChangeValue",
    "valueRateOfChange": "rateOfChangeValue",
    "occurrence": "initialOccurrence",
    "tag": "tags",
}
_FORMERLY_IN_RECURRING = ("rateOfChangeValue", "rateOfChangeUnits")
_NO_EFFECT = ("id", "$types", "location", "customEscalation", "emissions")
_LARGEST_GROWTH = 0.25
"""A cost's “rate of change of units” is taken as yearly growth if it is below this, and otherwise as a multiplier."""


def _fitted(values: ByStep, count: int) -> list[float]:
    """The values as a list of `count`. A short list's last value runs on."""
    given = values if isinstance(values, list) else [values or 0.0]
    return [*given, *[given[-1]] * count][:count]


class Frame(NamedTuple):
    """The project's settings that its costs depend on. A step is a whole year from the base date, 0 to `years`."""

    years: int
    construction: int
    inflation: float
    """General inflation, which is zero in constant dollars."""
    rate_rows: list[Fields]
    """The project's escalation rates, a row for each sector and year."""

    def compounded(self, rates: ByStep) -> Floats:
        """The index that these yearly rates give at each step, with step 0 as 1."""
        return np.cumprod([1.0, *(1 + each for each in _fitted(rates, self.years))], dtype=np.float64)


class Season(NamedTuple):
    is_summer: bool
    amount: float
    price: float


@dataclass
class WebCost:
    kind: Kind
    name: str
    description: str
    sign: float
    """The sign of the row's amounts: 1 for a cost and -1 for a saving."""
    amount: float = 0.0
    """The amount in dollars, or the price of one unit if the cost has a `quantity`."""
    quantity: float = 1.0
    unit: str = ""
    is_unit_assumed: bool = False
    tags: tuple[str, ...] = ()
    rates: ByStep = None
    multipliers: ByStep = None
    first: int = 0
    """The years from the service date until the cost first falls."""
    every: int = 0
    """The years between repeats. Zero means once."""
    duration: int | None = None
    has_zero_interval: bool = False
    financed: float = 0.0
    life: float | None = None
    phases: list[float] = field(default_factory=list)
    adjustment: float = 0.0
    residual: Residual = Residual.SHARE
    residual_value: float = 0.0
    fuel: Fuel = Fuel.OTHER
    sector: str = ""
    is_projected: bool = False
    """Whether `rates` are the project's, which the web app takes from DOE."""
    demand: float = 0.0
    rebate: float = 0.0
    usage: list[Season] = field(default_factory=list)
    disposal: list[Season] = field(default_factory=list)
    investment: dict[str, float] = field(default_factory=dict)
    is_older: bool = False
    notes: list[str] = field(default_factory=list)
    """What was lost or assumed. Each is the rest of a sentence that starts with the cost's name."""

    def steps(self, frame: Frame) -> range:
        """The steps within the study at which the cost falls."""
        if self.kind in (Kind.ENERGY, Kind.WATER):
            return range(frame.construction + 1, frame.years + 1)
        first, stop = frame.construction + self.first, frame.years + 1
        if not self.every:
            return range(first, min(first + 1, stop))
        return range(first, stop if self.duration is None else min(first + self.duration, stop), self.every)

    @property
    def means_growth(self) -> bool:
        """Whether `multipliers` were meant as yearly growth, though the web app multiplies by them."""
        if self.kind not in (Kind.OTHER, Kind.QUANTITY) or not self.multipliers:
            return False
        return bool(np.max(np.abs(self.multipliers)) < _LARGEST_GROWTH)

    def typed_multipliers(self, frame: Frame) -> Floats:
        """The multiplier at each step, as entered. Lists converted from BLCC 5.3 lack step 0, which copies step 1."""
        given = self.multipliers or 1.0
        if isinstance(given, list) and len(given) == frame.years:
            given = [given[0], *given]
        return np.array(_fitted(given, frame.years + 1))

    def meant_multipliers(self, frame: Frame) -> Floats:
        typed = self.typed_multipliers(frame)
        return frame.compounded(typed[1:].tolist() or None) if self.means_growth else typed


class _TrackedFields(Fields):
    """Fields that remember which keys were never asked for."""

    def __init__(self, row: Row, address: str) -> None:
        super().__init__(row, address)
        self.unread = dict(row)

    def get(self, key: str, read: Reader[T], *default: Any) -> T:
        self.unread.pop(key, None)
        return super().get(key, read, *default)


def _by_step(read: Reader[float], blank: float) -> Reader[ByStep]:
    def read_any(value: Any, address: str) -> ByStep:
        if not isinstance(value, list):
            return read(value, address)
        return several(read)([blank if each is None else each for each in value], address) or None

    return read_any


def _word(known: Mapping[str, Any]) -> Reader[str]:
    return one_of({word: word for word in known})


def _residual_kind(value: Any, address: str) -> Residual:
    if not isinstance(value, str) or value not in codes.RESIDUALS:
        raise refuse(address, "% or $", value)
    return codes.RESIDUALS[value]


def _season(value: Any, address: str) -> Season:
    season = Fields(value, address)
    is_summer = season.get("season", one_of(codes.IS_SUMMER))
    return Season(is_summer, season.get("amount", number, 0.0), season.get("costPerUnit", number, 0.0))


def _modernized(older: Row) -> Row:
    """The row with old field names changed to current ones. If it has both, the current one wins, as in the web app."""
    row = {key: value for key, value in older.items() if value is not None}
    recurring = row.get("recurring")
    if isinstance(recurring, dict):
        row = {key: recurring[key] for key in _FORMERLY_IN_RECURRING if recurring.get(key) is not None} | row
    elif recurring is False:
        row = {key: value for key, value in row.items() if key not in ("recurring", "rateOfRecurrence")}
    elif recurring is True or "rateOfRecurrence" in row:
        row["recurring"] = {"rateOfRecurrence": row.pop("rateOfRecurrence", 1)}
    for old, new in _RENAMED.items():
        if old in row:
            row.setdefault(new, row.pop(old))
    if row.pop("costOrBenefit", None) == "Benefit":
        row.setdefault("costSavings", True)
    return row


def read_cost(saved: Row, frame: Frame, address: str) -> WebCost:
    modern = _modernized(saved)
    row = _TrackedFields(modern, address)
    kind = row.get("type", one_of(codes.KINDS))
    sign = -1.0 if row.get("costSavings", flag, False) else 1.0
    cost = WebCost(kind, row.get("name", words, ""), row.get("description", words, ""), sign)
    cost.is_older = saved["type"] != kind or any(value != saved.get(key) for key, value in modern.items())
    if kind is Kind.ERCIP:
        cost.investment = {ours: row.get(key, number, 0.0) for key, ours in codes.INVESTMENT_FIELDS.items()}
    elif kind in (Kind.ENERGY, Kind.WATER):
        _read_utility(cost, row, frame)
    else:
        _read_dated(cost, row, frame)
    cost.notes += [f"has no number for {quoted(path)}, which was taken as blank." for path in saved.get("$types", ())]
    unknown = [key for key, value in row.unread.items() if value and key not in _NO_EFFECT]
    cost.notes += [f"has the field {quoted(key)}, which was left out." for key in unknown]
    return cost


def _assume_unit(cost: WebCost, usual: Unit) -> None:
    if not cost.unit:
        cost.unit, cost.is_unit_assumed = codes.word_for(usual, codes.UNITS), True
        cost.notes.append(missing_unit_note(usual))


def _read_utility(cost: WebCost, row: Fields, frame: Frame) -> None:
    cost.unit = row.get("unit", _word(codes.UNITS), "")
    cost.rates = row.get("escalation", _by_step(rate, 0.0), None)
    cost.multipliers = row.get("useIndex", _by_step(number, 1.0), None)
    if cost.kind is Kind.WATER:
        cost.usage, cost.disposal = (row.get(key, several(_season), []) for key in ("usage", "disposal"))
        _assume_unit(cost, Unit.KILOGALLON)
        return
    cost.fuel = row.get("fuelType", one_of(codes.FUELS))
    _assume_unit(cost, FUEL_UNITS[cost.fuel][0])
    cost.sector = row.get("customerSector", _word(codes.SECTORS), "")
    cost.quantity, cost.amount = row.get("annualConsumption", number, 0.0), row.get("costPerUnit", number, 0.0)
    cost.demand, cost.rebate = row.get("demandCharge", number, 0.0), row.get("rebate", number, 0.0)
    if cost.rates is None:
        rows = [each for each in frame.rate_rows if each.maybe("sector", text) == cost.sector]
        projected = [each.maybe(codes.RATE_COLUMNS[cost.fuel], rate) for each in rows]
        cost.rates = [each or 0.0 for each in projected] or None
        cost.is_projected = any(projected)
        if not cost.is_projected:
            cost.notes.append(
                "has no price projection in the file, so its real price stays level. Advice: Check its price change."
            )


def _read_dated(cost: WebCost, row: Fields, frame: Frame) -> None:
    kind = cost.kind
    if kind is not Kind.QUANTITY:
        key = {Kind.FEE: "cost", Kind.OTHER: "valuePerUnit"}.get(kind, "initialCost")
        cost.amount = row.get(key, number, 0.0)
        cost.rates = row.get("rateOfChangeValue", _by_step(rate, 0.0), None)
    if kind is Kind.CAPITAL:
        cost.financed, cost.adjustment = row.get("amountFinanced", number, 0.0), row.get("costAdjustment", rate, 0.0)
        shares = row.get("phaseIn", _by_step(number, 0.0), None)
        cost.phases = [shares] if isinstance(shares, float) else shares or []
    else:
        earliest = -frame.construction if kind is Kind.FEE else 0
        first = row.maybe("initialOccurrence", whole(earliest, MAX_SPAN_YEARS))
        cost.first = 1 if first is None else first
        if first is None:
            cost.notes.append("has no year in the file, and was put in the first year of service.")
    if kind in (Kind.CAPITAL, Kind.REPLACEMENT):
        life = row.get("expectedLife", number, 0.0)
        if not 0 <= life <= MAX_SPAN_YEARS:
            raise refuse(row.address("expectedLife"), f"from 0 to {MAX_SPAN_YEARS} years", life)
        cost.life = life or None
        if residual := row.get("residualValue", Fields, None):
            cost.residual = residual.get("approach", _residual_kind)
            cost.residual_value = residual.get("value", number, 0.0)
    elif kind is not Kind.FEE and (recurring := row.get("recurring", Fields, None)):
        cost.every = recurring.get("rateOfRecurrence", whole(0, MAX_SPAN_YEARS), 0 if kind is Kind.OMR else 1)
        cost.duration = recurring.maybe("duration", whole(0, 2**31))
        cost.has_zero_interval = not cost.every and kind in (Kind.CONTRACT, Kind.OTHER)
    if kind in (Kind.OTHER, Kind.QUANTITY):
        cost.quantity, cost.unit = row.get("numberOfUnits", number, 0.0), row.get("unit", words, "")
        cost.tags = tuple(dict.fromkeys(filter(None, row.get("tags", several(words), []))))
        cost.multipliers = row.get("rateOfChangeUnits", _by_step(number, 0.0), None)
