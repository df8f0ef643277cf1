"""Waiting for a file's folder without freezing the window. Windows may take a minute to give up on a share."""

import threading
from pathlib import Path

from PySide6.QtWidgets import QWidget

from blcc_desktop.files import FileError
from blcc_desktop.progress import Progress
from blcc_desktop.ui.documents.state import Stamp, stamp_of
from blcc_desktop.ui.widgets import dialogs

_UNNOTICED_SECONDS = 0.5


def wait_for_folder(parent: QWidget, path: Path) -> bool:
    """False if the user gives up. A folder that fails at once is left to whatever reads or writes the file."""
    answers: list[Stamp | None] = []
    # A daemon, so that quitting does not wait for it.
    asking = threading.Thread(target=lambda: answers.append(stamp_of(path.parent)), daemon=True)
    asking.start()
    asking.join(_UNNOTICED_SECONDS)
    if answers:
        return True

    def wait(progress: Progress) -> bool:
        while asking.is_alive():
            progress(0)
            asking.join(0.1)
        return True

    if not dialogs.with_progress(parent, f"Waiting for the folder of {path.name}…", wait):
        return False
    if not any(answers):
        raise FileError(path, "Its folder can't be reached. Check the network connection.")
    return True
