"""`blcc-desktop [FILE]`: setting up Qt and opening the first window."""

import argparse
import contextlib
import logging
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from blcc_desktop.data.site import site
from blcc_desktop.paths import RESOURCES
from blcc_desktop.ui import tasks, theme
from blcc_desktop.ui.log import log_path
from blcc_desktop.ui.settings import Settings
from blcc_desktop.ui.shell.window import MainWindow
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.version import PRODUCT, __version__


def survive_errors(keep_safe: Callable[[], None]) -> None:
    """Install a handler for unexpected errors that logs each one, calls `keep_safe` to autosave, and tells the user."""
    log = logging.getLogger(__name__)
    is_showing = False

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        nonlocal is_showing
        # Nothing that fails in here may hide the error itself.
        with contextlib.suppress(Exception):
            log.error("Unexpected error", exc_info=(kind, error, trace))
        with contextlib.suppress(Exception):
            keep_safe()
        if is_showing:
            return
        is_showing = True
        try:
            dialogs.tell(
                QApplication.activeWindow(),
                f"{PRODUCT} met an unexpected error",
                f"Your work is still open. Save it, then try again. The details are in {log_path()}.",
                "".join(traceback.format_exception(kind, error, trace)),
            )
        finally:
            is_showing = False

    sys.excepthook = report


def prepare(app: QApplication, settings: Settings) -> None:
    app.setApplicationName(PRODUCT)
    app.setApplicationVersion(__version__)
    app.setWindowIcon(QIcon(str(RESOURCES / "icons" / "app.svg")))
    theme.install(app)
    theme.apply(settings.theme)
    tasks.collect_garbage_on_main_thread(app)
    # A keystroke needs the GIL many times, and by default waits 5 ms each time while a chart is being drawn.
    sys.setswitchinterval(0.001)
    app.aboutToQuit.connect(tasks.cancel_all)


def _preload() -> None:
    from blcc_desktop.ui.widgets.chart_view import preload

    preload()


def open_window() -> tuple[QApplication, MainWindow]:
    parser = argparse.ArgumentParser(prog="blcc-desktop", description=f"Open {PRODUCT}.")
    parser.add_argument("file", nargs="?", type=Path, help="a study to open")
    options, for_qt = parser.parse_known_args()
    site().waits = False
    app = QApplication([sys.argv[0], *for_qt])
    settings = Settings.load()
    prepare(app, settings)
    window = MainWindow(settings)
    survive_errors(window.files.keep_safe)
    window.show()
    QTimer.singleShot(0, lambda: window.files.start_up(options.file))
    QTimer.singleShot(300, _preload)
    return app, window
