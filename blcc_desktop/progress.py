"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share done. It may raise to cancel the work."""


def no_progress(_: float) -> None:
    """For callers that don't show progress."""
