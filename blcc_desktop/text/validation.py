"""msgspec's complaints about a file or a record, in the product's own words."""

import json
import re
from typing import Any

from blcc_desktop.text.wording import listed, number

_TYPES = {
    "array": "a list",
    "bool": "true or false",
    "bytes": "an encoded picture",
    "date": "a date",
    "float": "a number",
    "int": "a whole number",
    "null": "empty",
    "object": "a group of named values",
    "str": "text",
}
_BOUNDS = {"<=": "at most", ">=": "at least", "<": "below", ">": "above"}
_REWORDED = {
    r"Object missing required field `(.*)`": r"“\1” is missing",
    r"Object contains unknown field `(.{0,60}).*`": r"“\1” is not a known field",
    r"Invalid (enum )?value .*": "it is not one of the choices",
    r"Invalid RFC3339 encoded date|Expected `str` matching regex .*": "it must be a date such as 2026-04-15",
    r"Invalid base64 encoded string": "the encoded picture is damaged",
    r"(Number|Integer value) out of range": "the number is too large",
    r"JSON is malformed.*|Input data was truncated": "it is damaged or cut short",
}


def _cause(complaint: str, value: Any) -> str:
    if match := re.fullmatch(r"Expected `(array|str)` of (?:at \w+ )?length ([<>]=)? ?(\d+).*", complaint):
        bound, noun = _BOUNDS.get(match[2], "exactly"), "items" if match[1] == "array" else "characters"
        has = f", and has {len(value):,}" if isinstance(value, list | tuple | str) else ""
        return f"it must have {bound} {int(match[3]):,} {noun.removesuffix('s') if match[3] == '1' else noun}{has}"
    if match := re.fullmatch(r"Expected `(?:int|float)` ([<>]=?) (\S+)", complaint):
        return f"it must be {_BOUNDS[match[1]]} {number(float(match[2]))}"
    if match := re.fullmatch(r"Expected `([\w |]+)`, got .*", complaint):
        return f"it must be {listed([_TYPES.get(kind, kind) for kind in match[1].split(' | ')], 'or')}"
    for pattern, words in _REWORDED.items():
        if match := re.fullmatch(pattern, complaint, re.DOTALL):
            return match.expand(words)
    return complaint


def explain(error: Exception, content: Any = None) -> str:
    """A sentence with the error's place and cause. Given the refused `content`, it names the item and its value."""
    complaint, has_address, address = str(error).rpartition(" - at `$")
    if not has_address:
        cause = _cause(str(error), content)
        return f"{cause[:1].upper()}{cause[1:]}."
    address = address.removesuffix("`").removeprefix(".")
    value, name = content, ""
    for key in re.findall(r"\w+", address):
        is_index = isinstance(value, list | tuple) and key.isdecimal()
        value = value[int(key)] if is_index else value.get(key) if isinstance(value, dict) else None
        if isinstance(value, dict) and isinstance(value.get("name"), str):
            name = f" ({value['name']:.60})"
    found = "" if content is None or isinstance(value, dict | list | tuple) else f"; found {json.dumps(value):.60}"
    return f"At {address}{name}: {_cause(complaint, value)}{found}."
