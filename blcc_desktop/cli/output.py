"""Printing answers as JSON for programs, and remarks for whoever runs them."""

import json
import sys


def json_text(answer: object) -> str:
    """The answer as a line of JSON. It is ASCII, so no code page can spoil it."""
    return json.dumps(answer, allow_nan=False, check_circular=False)


def print_json(answer: object) -> None:
    print(json_text(answer))


def print_remark(remark: object) -> None:
    """Print an error, a warning or a note to standard error, where it can't spoil the answer."""
    print(f"blcc: {remark}", file=sys.stderr)
