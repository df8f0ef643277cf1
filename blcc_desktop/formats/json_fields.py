"""Reading a JSON object so that every complaint names its field."""

import json
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from blcc_desktop.data.places import letters
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_AMOUNT, MAX_RATE
from blcc_desktop.text.wording import listed

T = TypeVar("T")
Reader = Callable[[Any, str], T]
"""A function that checks and converts a value, given the value and its address."""
_REQUIRED: Any = object()


def refuse(address: str, wanted: str, value: Any) -> InputError:
    return InputError(f"{address} must be {wanted}, but is {json.dumps(value):.60}.")


def number(value: Any, address: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= MAX_AMOUNT:
        raise refuse(address, "a number", value)
    return float(value)


def rate(value: Any, address: str) -> float:
    if not -1 < number(value, address) <= MAX_RATE:
        raise refuse(address, f"a fraction above -1 and at most {MAX_RATE:g}", value)
    return float(value)


def whole(least: int = -(2**63), most: int = 2**63) -> Reader[int]:
    def read(value: Any, address: str) -> int:
        if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most or value % 1:
            raise refuse(address, f"a whole number from {least} to {most}" if most < 2**63 else "a whole number", value)
        return int(value)

    return read


def text(value: Any, address: str) -> str:
    if not isinstance(value, str):
        raise refuse(address, "text", value)
    return value.encode("utf-8", "replace").decode()


def words(value: Any, address: str) -> str:
    """The value as text. A number or truth value is accepted, since programs convert text that looks like one."""
    return json.dumps(value) if isinstance(value, int | float) else text(value, address)


def flag(value: Any, address: str) -> bool:
    if value not in (True, False):
        raise refuse(address, "true or false", value)
    return bool(value)


def one_of(options: Mapping[str, T]) -> Reader[T]:
    def read(value: Any, address: str) -> T:
        for word, meaning in options.items():
            if isinstance(value, str) and letters(value) == letters(word):
                return meaning
        raise refuse(address, listed(list(options), "or", most=20), value)

    return read


def several(read: Reader[T]) -> Reader[list[T]]:
    """A reader of a list whose items `read` reads. A single value is taken as a list of one."""

    def read_all(value: Any, address: str) -> list[T]:
        if not isinstance(value, list):
            return [read(value, address)]
        return [read(each, f"{address}[{position}]") for position, each in enumerate(value)]

    return read_all


class Fields:
    """A JSON object with its address in the file, such as `bcnObjects[2].recur`."""

    def __init__(self, value: Any, address: str) -> None:
        if not isinstance(value, dict):
            raise refuse(address or "The request", "an object", value)
        self._values, self._prefix = value, f"{address}." if address else ""

    def address(self, key: str) -> str:
        return self._prefix + key

    def get(self, key: str, read: Reader[T], default: Any = _REQUIRED) -> T:
        """The value at `key`, checked by `read`. If it is absent or null: `default`, or InputError if none is given."""
        if self._values.get(key) is not None:
            return read(self._values[key], self.address(key))
        if default is _REQUIRED:
            raise InputError(f"{self.address(key)} is missing.")
        return cast(T, default)

    def maybe(self, key: str, read: Reader[T]) -> T | None:
        return None if self._values.get(key) is None else self.get(key, read)
