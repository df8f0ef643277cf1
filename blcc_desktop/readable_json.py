"""JSON laid out for people: a value a line, but short objects and lists of numbers on one."""

import json
from typing import Any

import msgspec

_WIDTH = 100


def encode(value: object, on_one_line: bool = False) -> bytes:
    plain = msgspec.to_builtins(value)
    if on_one_line:
        return json.dumps(plain, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode("utf-8")
    return (_layout(plain, "") + "\n").encode("utf-8")


def _layout(value: Any, indent: str) -> str:
    flat = json.dumps(value, ensure_ascii=False, allow_nan=False)
    if len(flat) <= _WIDTH or not isinstance(value, dict | list | tuple):
        return flat
    inner = indent + " "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if all(isinstance(item, int | float) for item in value):
        return flat
    return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
