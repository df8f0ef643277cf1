"""Starts the app, and says so if it can't. Qt is loaded late, since it may be what fails."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from blcc_desktop import win32
from blcc_desktop.ui.log import log_path, start_log
from blcc_desktop.version import PRODUCT

_log = logging.getLogger(__name__)


def _tell(cause: str) -> None:
    words = (
        f"{PRODUCT} could not start.\n\n{cause[:600]}\n\n"
        "Security software may have blocked or removed one of its files. Install it again, or give your IT staff "
        f"this log: {log_path()}"
    )
    if win32.IS_WINDOWS:
        win32.show_error(PRODUCT, words)
    else:
        print(words, file=sys.stderr)


@contextmanager
def _hearing_qt() -> Iterator[None]:
    """Report Qt's fatal messages. Without its platform plugin Qt ends the process, and raises no exception."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    said: list[str] = []

    def hear(kind: QtMsgType, _: object, words: str) -> None:
        said.append(words)
        if kind == QtMsgType.QtFatalMsg:
            _log.critical("Qt could not start\n%s", "\n".join(said))
            _tell(said[0])
            os._exit(1)

    qInstallMessageHandler(hear)
    try:
        yield
    finally:
        qInstallMessageHandler(None)


def main() -> int:
    # Our arrays are small, and numpy starts sooner without a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    start_log()
    try:
        with _hearing_qt():
            from blcc_desktop.ui.app import open_window

            app, _window = open_window()
    except Exception as error:
        _log.critical("The window could not be opened", exc_info=True)
        _tell(f"{type(error).__name__}: {error}")
        return 1
    return app.exec()
