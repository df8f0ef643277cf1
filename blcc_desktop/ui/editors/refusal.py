"""Telling the user that a form's edit was refused for what would follow from it."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from blcc_desktop.model.findings import InputError
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.inputs import NOT_USED


def refuse_edit(page: QWidget, error: InputError, show_again: Callable[[], object]) -> None:
    """`show_again` puts the study's own value back in the form."""

    def tell() -> None:
        dialogs.tell(page.window(), NOT_USED, f"{error} Nothing was changed.")
        show_again()

    # Not within the key or click that made the edit.
    QTimer.singleShot(0, page, tell)
