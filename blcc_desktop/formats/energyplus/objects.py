"""The LifeCycleCost and RunPeriod objects of an IDF or epJSON file, as named fields of text."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import quoted

PARAMETERS = "LifeCycleCost:Parameters"
RECURRING = "LifeCycleCost:RecurringCosts"
NONRECURRING = "LifeCycleCost:NonrecurringCost"
ESCALATION = "LifeCycleCost:UsePriceEscalation"
ADJUSTMENT = "LifeCycleCost:UseAdjustment"
_RUN_PERIOD = "runperiod"
_RUN_DATES = ("begin_month", "begin_day_of_month", "begin_year", "end_month", "end_day_of_month", "end_year")


class _Layout(NamedTuple):
    fields: tuple[str, ...]
    """The fields after the name, in IDF's order and epJSON's spelling."""
    list_key: str = ""
    entry_key: str = ""
    """In epJSON, the keys of the object's list of indices or multipliers, and of each entry in it."""


_COST = ("category", "cost", "start_of_costs", "years_from_start", "months_from_start")
_LAYOUTS = {
    PARAMETERS: _Layout((
        "discounting_convention", "inflation_approach", "real_discount_rate", "nominal_discount_rate", "inflation",
        "base_date_month", "base_date_year", "service_date_month", "service_date_year",
        "length_of_study_period_in_years", "tax_rate", "depreciation_method",
    )),
    RECURRING: _Layout((*_COST, "repeat_period_years", "repeat_period_months", "annual_escalation_rate")),
    NONRECURRING: _Layout(_COST),
    ESCALATION: _Layout(
        ("resource", "escalation_start_year", "escalation_start_month"), "escalations", "year_escalation"
    ),
    ADJUSTMENT: _Layout(("resource",), "multipliers", "year_multiplier"),
}  # fmt: skip
_KINDS = {kind.lower(): kind for kind in _LAYOUTS}
_PREFIX = "lifecyclecost:"
_TYPE_NAME = re.compile(r"[a-z][\w:-]*", re.ASCII)
_BURIED = re.compile(rf"(?:{'|'.join(_KINDS)})\s*,", re.IGNORECASE)
_OPENSTUDIO_OBJECT = re.compile(r"^[ \t]*OS:[\w:]+[ \t]*,", re.MULTILINE)
_NOT_A_MODEL = "This is not an EnergyPlus model in IDF or epJSON."


@dataclass(frozen=True)
class ModelObject:
    kind: str
    name: str
    place: str
    fields: dict[str, str]
    entries: list[str]
    """The price indices or use multipliers that follow the fields."""


class Contents(NamedTuple):
    objects: list[ModelObject]
    """The LifeCycleCost objects, in the order in which EnergyPlus takes them."""
    types: set[str]
    """The type of every object in the file, in lower case."""
    run_periods: list[list[str]]
    """The fields of `_RUN_DATES` in each RunPeriod, unchecked."""


def refuse_openstudio(text: str) -> None:
    """Refuse an OpenStudio model, which looks much like an IDF, and say what to use in its place."""
    if _OPENSTUDIO_OBJECT.search(text, 0, 20_000):
        raise InputError(
            "This is an OpenStudio model (.osm), which can't be read. Run its simulation in OpenStudio, "
            "then use in.idf and eplustbl.htm from its run folder."
        )


def read_objects(text: str) -> Contents:
    if not text.strip():
        raise InputError("The file is empty.")
    refuse_openstudio(text)
    return _read_epjson(text) if text.lstrip()[0] in "{[" else _read_idf(text)


def _kind(written: str, place: str) -> str | None:
    if written.lower().startswith(_PREFIX) and written.lower() not in _KINDS:
        raise InputError(f"{place}: EnergyPlus has no object called {quoted(written)}.")
    return _KINDS.get(written.lower())


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """The line number on which each object of an IDF file starts, and the object's text without comments."""
    *whole, rest = re.sub(r"![^\n]*", "", re.sub(r"\r\n?", "\n", text).replace("\ufeff", "")).split(";")
    line = 1
    for position, statement in enumerate([*whole, rest.replace("\x1a", "")]):
        if body := statement.strip():
            first = line + statement[: statement.index(body[0])].count("\n")
            if body.startswith("##"):
                raise InputError(f"Line {first}: this is a macro. Use the IDF that EP-Macro makes from this file.")
            if not _TYPE_NAME.fullmatch(written := body.partition(",")[0].strip().lower()):
                raise InputError(f"Line {first}: {quoted(written)} is not a type of object. {_NOT_A_MODEL}")
            if position == len(whole):
                raise InputError(f"Line {first}: the last object has no semicolon. The file may be cut short.")
            yield first, body
        line += statement.count("\n")


def _read_idf(text: str) -> Contents:
    found = Contents([], set(), [])
    for line, body in _statements(text):
        written, _, rest = (part.strip() for part in body.partition(","))
        found.types.add(written.lower())
        if _BURIED.search(rest):
            raise InputError(f"Line {line}: {quoted(written)} runs into the next object. End it with a semicolon.")
        if written.lower() == _RUN_PERIOD:
            found.run_periods.append(rest.split(",")[1 : 1 + len(_RUN_DATES)])
        if kind := _kind(written, f"Line {line}"):
            name, *values = (value.strip() for value in rest.split(","))
            layout, place = _LAYOUTS[kind], f"Line {line}, {kind} {quoted(name)}"
            entries = values[len(layout.fields) :]
            if any(entries) and not layout.list_key:
                raise InputError(f"{place}: it has too many fields. Look for a comma in a name or number.")
            fields = dict(zip(layout.fields, values, strict=False))
            found.objects.append(ModelObject(kind, name, place, fields, entries))
    if not found.types:
        raise InputError("The file holds only comments.")
    return found


def _read_epjson(text: str) -> Contents:
    try:
        # Numbers stay text, so that both formats share one check of them.
        document = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}: the file is damaged or cut short ({error.msg}).") from None
    except RecursionError:
        raise InputError("The file is damaged: it is nested too deeply.") from None
    if not (isinstance(document, dict) and document and all(isinstance(each, dict) for each in document.values())):
        raise InputError(_NOT_A_MODEL)
    objects = [
        _json_object(kind, name, named[name])
        for written, named in document.items()
        if (kind := _kind(written, "At the top level"))
        for name in sorted(named)
    ]
    periods = (each for written, named in document.items() if written.lower() == _RUN_PERIOD for each in named.values())
    dates = [[str(each.get(field)) for field in _RUN_DATES] for each in periods if isinstance(each, dict)]
    return Contents(objects, {written.lower() for written, named in document.items() if named}, dates)


def _json_object(kind: str, key: str, values: Any) -> ModelObject:
    name = key.encode(errors="replace").decode()  # JSON can spell half a character, which no file could hold.
    layout, place = _LAYOUTS[kind], f"{kind} {quoted(name)}"

    def texts(holder: Any, keys: tuple[str, ...], others: tuple[str, ...] = ()) -> dict[str, str]:
        if not isinstance(holder, dict):
            raise InputError(f"{place}: expected named fields between braces.")
        for each, value in holder.items():
            if each not in (*keys, *others) and not each.startswith("idf_"):
                raise InputError(f"{place}: EnergyPlus has no field called {quoted(each)}.")
            if each in keys and not isinstance(value, str):
                raise InputError(f"{place}: {each} must be a number or text.")
        return {each: holder.get(each, "").strip() for each in keys}

    fields = texts(values, layout.fields, (layout.list_key, "name", "lcc_price_escalation_name"))
    rows = values.get(layout.list_key, [])
    if not isinstance(rows, list):
        raise InputError(f"{place}: {layout.list_key} must be a list.")
    return ModelObject(kind, name, place, fields, [texts(row, (layout.entry_key,))[layout.entry_key] for row in rows])
