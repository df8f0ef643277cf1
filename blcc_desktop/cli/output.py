"""Printing answers as JSON, for programs. It is ASCII, so no code page can spoil it."""

import json
import re

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


def json_text(answer: object) -> str:
    return json.dumps(answer, allow_nan=False, check_circular=False)


def print_json(answer: object) -> None:
    print(json_text(answer))


def _plain(value: object) -> object:
    """msgspec takes no subclass, such as numpy's float."""
    if isinstance(value, float):
        return float(value)
    if isinstance(value, str):
        return str(value)
    raise TypeError(f"{type(value).__name__} is not JSON")


def print_long_json(answer: object) -> None:
    """Five times as quick, for figures that are known to be finite: any other would be printed as null."""
    import msgspec

    try:
        text = msgspec.json.format(msgspec.json.encode(answer, enc_hook=_plain), indent=0).decode()
    except UnicodeError:  # A file's name may hold half a character.
        text = json_text(answer)
    print(text if text.isascii() else _NOT_ASCII.sub(lambda found: json.dumps(found[0])[1:-1], text))
