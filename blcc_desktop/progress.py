"""The callback by which slow work reports its progress."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""A function that long work calls with the share done, 0 to 1. It may raise to cancel the work."""


def no_progress(_: float) -> None:
    """Ignore progress, for callers that don't show it."""
