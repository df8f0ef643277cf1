"""Printing answers as JSON, for programs. It is ASCII, so no code page can spoil it."""

import json


def json_text(answer: object) -> str:
    return json.dumps(answer, allow_nan=False, check_circular=False)


def print_json(answer: object) -> None:
    print(json_text(answer))
