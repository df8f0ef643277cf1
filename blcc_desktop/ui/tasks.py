"""Work done off the main thread, with progress, cancelling, and stale results dropped."""

import gc
import threading
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from blcc_desktop.model.findings import InputError
from blcc_desktop.progress import Progress

_GENERAL = ThreadPoolExecutor(3, "task")
_QUITTING = threading.Event()


class _Cancelled(BaseException):
    """Stops cancelled work. It is not an Exception, so that no library on the way up can swallow or rewrap it."""


class _Relay(QObject):
    """Carries calls to the main thread. It outlives every task: emitting from one that is being closed crashes."""

    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, call: Callable[[], None]) -> None:
        call()


_RELAY = _Relay()


def _stop(running: list[threading.Event]) -> None:
    while running:
        running.pop().set()


class Task(QObject):
    """Runs one piece of work at a time. Starting another cancels the one before."""

    progressed = Signal(float)
    finished = Signal(object)
    failed = Signal(object)
    """Carries the InputError that stopped the work. Other errors send a generic one, and raise on the main thread."""

    def __init__(self, parent: QObject, executor: Executor = _GENERAL) -> None:
        super().__init__(parent)
        self._executor = executor
        running: list[threading.Event] = []
        self._running = running
        self.destroyed.connect(lambda: _stop(running))

    @property
    def is_running(self) -> bool:
        return bool(self._running)

    def start(self, work: Callable[[Progress], Any], pause: int = 0) -> None:
        """Run `work` after `pause` milliseconds. Work that is cancelled during its pause is never called."""
        self.cancel()
        self._running.append(stop := threading.Event())
        submit = partial(self._executor.submit, self._run, work, stop)
        if pause:
            QTimer.singleShot(pause, self, submit)
        else:
            submit()

    def cancel(self) -> None:
        _stop(self._running)

    def _run(self, work: Callable[[Progress], Any], stop: threading.Event) -> None:
        reported = 0.0

        def tell(kind: str, value: object) -> None:
            _RELAY.posted.emit(partial(self._deliver, stop, kind, value))

        def progress(done: float) -> None:
            nonlocal reported
            if stop.is_set() or _QUITTING.is_set():
                raise _Cancelled
            if done > reported + 0.01:
                tell("progress", reported := done)

        try:
            progress(0)
            tell("result", work(progress))
        except _Cancelled:
            pass
        except Exception as error:
            tell("error", error)

    def _deliver(self, stop: threading.Event, kind: str, value: Any) -> None:
        if stop.is_set():
            return
        if kind == "progress":
            self.progressed.emit(value)
            return
        self._running.clear()
        if kind == "result":
            self.finished.emit(value)
        elif isinstance(value, InputError):
            self.failed.emit(value)
        else:
            self.failed.emit(InputError("An unexpected error stopped this work."))
            raise value


def cancel_all() -> None:
    """Stop all work on quitting, which would otherwise keep the process alive with no window."""
    _QUITTING.set()


def collect_garbage_on_main_thread(app: QObject) -> None:
    """Collect garbage from a timer. Python would do it on any thread, and a widget destroyed there crashes Qt."""

    def collect() -> None:
        due = [generation for generation, count in enumerate(gc.get_count()) if count > gc.get_threshold()[generation]]
        if due:
            gc.collect(max(due))

    gc.disable()
    timer = QTimer(app, interval=500)
    timer.timeout.connect(collect)
    timer.start()
