"""A model's LifeCycleCost objects, checked, and with EnergyPlus's defaults for blank fields."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from typing import TypeVar

from blcc_desktop.engine.energyplus.records import EnteredCost, Model, Parameters, PriceIndices, UseAdjustment
from blcc_desktop.formats.energyplus import objects
from blcc_desktop.formats.energyplus.objects import ModelObject
from blcc_desktop.formats.energyplus.resources import find_resource
from blcc_desktop.model.choices import Dollars, Timing
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR, MAX_COSTS, MAX_SPAN_YEARS, MAX_STUDY_YEARS
from blcc_desktop.model.options.depreciation import Depreciation
from blcc_desktop.text.parsing import check_amount, check_factor, check_rate
from blcc_desktop.text.wording import MONTHS, listed, quoted

T = TypeVar("T")
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_TIMINGS = {"EndOfYear": Timing.END, "MidYear": Timing.MID, "BeginningOfYear": Timing.START}
_DOLLARS = {"ConstantDollar": Dollars.CONSTANT, "CurrentDollar": Dollars.CURRENT}
_MONTHS = {name: number for number, name in enumerate(MONTHS, 1)}
_FROM_SERVICE = {"ServicePeriod": True, "BasePeriod": False}
_DEPRECIATION = {
    "None": Depreciation.NONE,
    **{f"ModifiedAcceleratedCostRecoverySystem-{n}year": Depreciation(f"macrs-{n}") for n in (3, 5, 7, 10, 15, 20)},
    **{f"StraightLine-{n}year": Depreciation(f"straight-line-{n}") for n in (27, 31, 39, 40)},
}
_CATEGORIES = {name: name for name in (
    "Maintenance", "Repair", "Operation", "Replacement", "MinorOverhaul", "MajorOverhaul", "OtherOperational",
    "Construction", "Salvage", "OtherCapital",
)}  # fmt: skip


class _Fields:
    """Reads an EnergyPlus object's fields. Each error names the object and the field."""

    def __init__(self, source: ModelObject) -> None:
        self._source = source

    def _error(self, name: str, cause: str) -> InputError:
        return InputError(f"{self._source.place}, {name.replace('_', ' ')}: {cause}")

    def _parse(self, name: str, text: str, check: Callable[[float], float]) -> float:
        if text and not _NUMBER.fullmatch(text):
            raise self._error(name, f"{quoted(text)} is not a plain number, such as 1250.5 or 0.03.")
        try:
            return check(float(text or 0))
        except InputError as error:
            raise self._error(name, f"{quoted(text)} is out of range. {error}") from None

    def number(self, name: str, check: Callable[[float], float] = check_amount, blank: str = "") -> float:
        return self._parse(name, self._source.fields.get(name) or blank, check)

    def count(self, name: str, least: int, most: int, blank: str = "") -> int:
        value = int(self.number(name, blank=blank))
        if not least <= value <= most:
            raise self._error(name, f"it must be from {least} to {most}, but is {value}.")
        return value

    def months(self, years: str, months: str, may_be_negative: bool, blank_years: str = "") -> int:
        least = -MAX_SPAN_YEARS if may_be_negative else 0
        whole_years = self.count(years, least, MAX_SPAN_YEARS, blank_years)
        return 12 * whole_years + self.count(months, 12 * least, 12 * MAX_SPAN_YEARS)

    def choice(self, name: str, options: Mapping[str, T], blank: str = "") -> T:
        """The option that a field names. A blank field takes `blank`, or else the first option."""
        text = self._source.fields.get(name) or blank or next(iter(options))
        for spelling, value in options.items():
            if spelling.lower() == text.lower():
                return value
        raise self._error(name, f"{quoted(text)} is not one of {listed(list(options), 'or')}.")

    def resource(self) -> str:
        text = self._source.fields.get("resource", "")
        if found := find_resource(text):
            return found
        raise self._error("resource", f"{quoted(text)} is not a resource, such as Electricity or NaturalGas.")

    def entries(self) -> tuple[float, ...]:
        return tuple(self._parse(f"entry {n}", text, check_factor) for n, text in enumerate(self._source.entries, 1))


def read_parameters(source: ModelObject) -> Parameters:
    fields = _Fields(source)
    dollars = fields.choice("inflation_approach", _DOLLARS)
    is_current = dollars is Dollars.CURRENT
    base_year, service_year = (fields.count(f"{which}_date_year", 0, LAST_YEAR) for which in ("base", "service"))
    base_month, service_month = (fields.choice(f"{which}_date_month", _MONTHS) for which in ("base", "service"))
    return Parameters(
        name=source.name,
        timing=fields.choice("discounting_convention", _TIMINGS),
        dollars=dollars,
        discount_rate=fields.number("nominal_discount_rate" if is_current else "real_discount_rate", check_rate),
        inflation=fields.number("inflation", check_rate) if is_current else 0.0,
        base_year=base_year,
        base_month=base_month,
        months_to_service=12 * (service_year - base_year) + service_month - base_month,
        years=fields.count("length_of_study_period_in_years", 0, MAX_STUDY_YEARS),
        tax_rate=fields.number("tax_rate", check_rate),
        depreciation=fields.choice("depreciation_method", _DEPRECIATION),
    )


def _cost(source: ModelObject) -> EnteredCost:
    fields, recurs = _Fields(source), source.kind == objects.RECURRING
    return EnteredCost(
        name=source.name,
        category=fields.choice("category", _CATEGORIES, "Maintenance" if recurs else "Construction"),
        amount=fields.number("cost"),
        from_service=fields.choice("start_of_costs", _FROM_SERVICE),
        months_from_start=fields.months("years_from_start", "months_from_start", True),
        repeat_months=fields.months("repeat_period_years", "repeat_period_months", False, "1") if recurs else None,
        escalation=fields.number("annual_escalation_rate", check_rate),
    )


def _days_in(run_period: list[str]) -> int:
    """The number of days in a RunPeriod, or 0 if it lacks two full dates, in which case it lasts a year at most."""
    try:
        month, day, year, end_month, end_day, end_year = (int(float(field)) for field in run_period)
        return (date(end_year, end_month, end_day) - date(year, month, day)).days + 1 if year >= FIRST_YEAR else 0
    except (ValueError, OverflowError):
        return 0


def read_model(text: str) -> Model:
    found, types, run_periods = objects.read_objects(text)
    if len(found) > MAX_COSTS:
        raise InputError(f"The model has more LifeCycleCost objects than the limit of {MAX_COSTS:,}.")

    def of(*kinds: str) -> list[ModelObject]:
        return [each for each in found if each.kind in kinds]

    parameters = of(objects.PARAMETERS)
    if len(parameters) > 1:
        raise InputError(f"{parameters[1].place}: a model may have only one of these.")
    return Model(
        parameters=read_parameters(parameters[0]) if parameters else None,
        costs=tuple(map(_cost, of(objects.RECURRING, objects.NONRECURRING))),
        indices=tuple(
            PriceIndices(fields.resource(), fields.count("escalation_start_year", 0, LAST_YEAR), fields.entries())
            for fields in map(_Fields, of(objects.ESCALATION))
        ),
        adjustments=tuple(
            UseAdjustment(fields.resource(), fields.entries()) for fields in map(_Fields, of(objects.ADJUSTMENT))
        ),
        has_tariffs="utilitycost:tariff" in types,
        has_line_items="componentcost:lineitem" in types,
        longest_run_days=max(map(_days_in, run_periods), default=0),
    )
