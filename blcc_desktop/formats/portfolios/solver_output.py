"""Keeping the stray lines that the solver's C++ prints off standard output, where they would spoil JSON."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from blcc_desktop.engine.portfolio.screening import Screened
from blcc_desktop.engine.portfolio.selection import Plan

_lock = threading.Lock()
_kept: list[int] = []
"""A copy of the real standard output for each search that is running. Searches may overlap in the window."""


@contextmanager
def solver_silenced() -> Iterator[None]:
    import ctypes

    kept = None
    # A program with no console has no standard output to keep.
    with _lock, suppress(OSError):
        _kept.append(kept := os.dup(_kept[0] if _kept else 1))
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        if kept is not None:
            with _lock:
                _kept.remove(kept)
                if not _kept:
                    # The C library buffers the lines, which would otherwise appear on exit.
                    ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
                    os.dup2(kept, 1)
                os.close(kept)


def quiet_plan(
    screened: Sequence[Screened], budget: float | None, check: Callable[[float], None] | None = None
) -> Plan:
    """`Plan.of`, with nothing printed."""
    with solver_silenced():
        return Plan.of(screened, budget, check)
