"""Refusing an edit whose consequences would pass the model's limits, and so give a file that can't be opened."""

from collections.abc import Iterable

import msgspec

from blcc_desktop.model.costs import Asset, Cost
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_ALTERNATIVES, MAX_AMOUNT, MAX_COSTS, MAX_SPAN_YEARS
from blcc_desktop.model.project import Project
from blcc_desktop.model.site import SitePrice
from blcc_desktop.model.span import Span


def _excess(record: Cost | SitePrice) -> str:
    values: Iterable[object] = (*msgspec.structs.astuple(record), record.value if isinstance(record, Asset) else 0.0)
    for value in values:
        if isinstance(value, float) and not abs(value) <= MAX_AMOUNT:
            return f"an amount of {value:,.0f}, and the limit is {MAX_AMOUNT:,.0f}"
        if isinstance(value, Span) and value.years > MAX_SPAN_YEARS:
            return f"a time of {value}, and the limit is {MAX_SPAN_YEARS} years"
    return ""


def within_limits(before: Project, after: Project) -> Project:
    """Gives `after`, or raises InputError if something that differs from `before` is past a limit."""
    if len(after.alternatives) > MAX_ALTERNATIVES or len(after.costs) > MAX_COSTS:
        raise InputError(f"A study can hold {MAX_ALTERNATIVES:,} alternatives and {MAX_COSTS:,} costs at most.")
    unchanged = set(map(id, before.costs))
    for cost in after.costs:
        if id(cost) not in unchanged and (excess := _excess(cost)):
            raise InputError(f"That would give “{after.name_of(cost)}” {excess}.")
    if excess := next(filter(None, map(_excess, after.site_prices)), ""):
        raise InputError(f"That would give the site's prices {excess}.")
    return after
