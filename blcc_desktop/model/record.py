"""The base class of project data, and its kinds of number."""

from functools import cache
from typing import Annotated, Any, Generic, Self, TypeVar

import msgspec
from msgspec import Meta

from blcc_desktop.model.limits import (
    MAX_AMOUNT,
    MAX_FACTOR,
    MAX_RATE,
    MAX_WORKING_LENGTH,
)

HALF_A_CENT = 0.005
"""The smallest difference in dollars that shows in a figure."""
Amount = Annotated[float, Meta(ge=-MAX_AMOUNT, le=MAX_AMOUNT)]
"""Dollars, a unit price or a physical quantity."""
Rate = Annotated[float, Meta(gt=-1, le=MAX_RATE)]
"""A fraction a year: 0.03 is 3%."""
Factor = Annotated[float, Meta(ge=-MAX_FACTOR, le=MAX_FACTOR)]
"""A multiplier or share: 1.0 is 100%."""
Share = Annotated[float, Meta(ge=0, le=1)]
"""A fraction of a whole, from 0 to 1."""
_Item = TypeVar("_Item")


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Immutable data. Types and ranges are checked whenever a record is decoded from a file."""

    def is_default(self, name: str) -> bool:
        return bool(getattr(self, name) == _defaults(type(self)).get(name, ...))

    def replace(self, **changes: Any) -> Self:
        return msgspec.structs.replace(self, **changes)


class Source(Record, frozen=True, omit_defaults=True):
    """Where an input came from."""

    text: str = ""
    date: Annotated[str, Meta(pattern=r"^(\d{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12]\d|3[01]))?)?)?$")] = ""
    """The source's date, as exact as it is known: 2026, 2026-04 or 2026-04-15."""

    def __bool__(self) -> bool:
        return bool(self.text or self.date)


NO_SOURCE = Source()


class Working(Record, frozen=True):
    """The text typed for a field, kept if it says more than the value: `23.1*6000`, or `2038` for a due date."""

    field: str
    text: Annotated[str, Meta(max_length=MAX_WORKING_LENGTH)]


class Worked(Record, frozen=True, kw_only=True):
    """A record that keeps its `Working`s. They change no result, and may be stale: read them with `Field.working`."""

    workings: tuple[Working, ...] = ()

    def workings_without(self, *fields: str) -> tuple[Working, ...]:
        return tuple(each for each in self.workings if each.field not in fields)


@cache
def _defaults(kind: type[Record]) -> dict[str, Any]:
    return {field.name: field.default for field in msgspec.structs.fields(kind)}


class Same(Generic[_Item]):
    """A cache key that compares a tuple by identity, since hashing its items would scan the whole study."""

    def __init__(self, items: tuple[_Item, ...]) -> None:
        self.items = items

    def __hash__(self) -> int:
        return id(self.items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.items is self.items


def matching(name: str) -> str:
    """The name without case or extra spaces, which is the key by which names that people typed are matched."""
    return name and " ".join(name.casefold().split())
