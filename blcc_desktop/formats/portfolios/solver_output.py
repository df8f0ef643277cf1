"""Hiding the stray lines that the solver's C++ code prints to standard output, where they would spoil JSON."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from blcc_desktop.engine.portfolio.screening import Screened
from blcc_desktop.engine.portfolio.selection import Plan

_lock = threading.Lock()
_kept: list[int] = []
"""A duplicate file descriptor of the real standard output for each running search. The window may run several."""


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
    """The plan of measures within the budget that `Plan.of` gives, with the solver's stray output hidden."""
    with solver_silenced():
        return Plan.of(screened, budget, check)
