"""The fields in which two versions of a record differ, found from the record itself so that none is missed."""

from typing import Any, TypeVar

from blcc_desktop.model.costs import Listed
from blcc_desktop.model.record import Record
from blcc_desktop.model.site import PRICES, QUANTITIES

Changed = TypeVar("Changed", bound=Record)
Names = tuple[str, ...]

_BOOKKEEPING = {"id", "workings", "hint", "asks", "meant", "release", "import_notes", "import_differences"}
_KEPT_FOR_EDITS = {"set_aside", "entered_in", "follows_life", "of_existing"}
_COMPARED_BY_ITEM = {"alternatives", "costs", "site_prices", "base_case", "by_year"}
_NOT_INPUTS = _BOOKKEEPING | _KEPT_FOR_EDITS | _COMPARED_BY_ITEM
_METERED = (*QUANTITIES, *PRICES, "bill", "unit", "value")
_GIVES_MEANING_TO = {
    "fuel": (*_METERED, "by_bill", "escalation", "sector"),
    "unit": (*_METERED, "by_bill"),
    "by_bill": _METERED,
    "markup": ("sioh", "design", "sioh_share", "design_share"),
    "residual": ("residual_share", "residual_amount"),
    "payment": ("rate", "term", "rise"),
    "payout": ("phasing",),
    "undated": ("start",),
    "rate_is_nominal": ("discount_rate",),
    "construction": ("study",),
}
"""A map from a field to the fields whose changes are grouped with its own, as a new unit changes quantity and price."""


def _value(record: Record, name: str) -> tuple[Any, Any]:
    years = record.years_of(name) if isinstance(record, Listed) else None
    return getattr(record, name), years and years.replace(workings=())


def differences(before: Record, after: Record) -> list[Names]:
    """The fields in which two records differ, grouped into changes: one field, or a few that belong together."""
    if before == after:
        return []
    inputs = (name for name in after.__struct_fields__ if name not in _NOT_INPUTS)
    left = [name for name in inputs if _value(before, name) != _value(after, name)]
    together = []
    for leader, dependants in _GIVES_MEANING_TO.items():
        if leader in left:
            together.append(tuple(name for name in left if name == leader or name in dependants))
            left = [name for name in left if name not in together[-1]]
    changes = [*together, *((name,) for name in left)]
    return sorted(changes, key=lambda names: after.__struct_fields__.index(names[0]))


def taking(record: Changed, source: Record, names: Names) -> Changed:
    """The record with these fields, and their lists by year, taken from `source`."""
    values = {name: getattr(source, name) for name in names}
    if isinstance(record, Listed) and isinstance(source, Listed):
        kept = (given for given in record.by_year if given.field not in names)
        values["by_year"] = (*kept, *(given for given in source.by_year if given.field in names))
    return record.replace(**values)
