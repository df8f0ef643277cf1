"""A strip that says newer energy prices are out, or likely to be, with the button that gets them."""

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QPushButton

from blcc_desktop.data import library
from blcc_desktop.data.issued_editions import NEWEST_KNOWN, is_worth_checking, newest_on
from blcc_desktop.data.policy import read_policy
from blcc_desktop.data.site import site
from blcc_desktop.ui.theme import GAP, LARGE
from blcc_desktop.ui.widgets.basics import Grow, Label, button, clear, row

GET_NEWEST = "Get NIST's newest data"


def fetch_button(download: Callable[[], object], import_file: Callable[[], object], role: str = "") -> QPushButton:
    """A button that downloads the newest data, or imports a file where IT has turned downloads off."""
    if read_policy().refusal:
        return button("Import newer prices…", import_file, role)
    return button(GET_NEWEST, download, role)


class PriceNotice(QFrame):
    """A strip about newer energy prices, which is hidden while there is nothing to say."""

    def __init__(self, make_button: Callable[[], QPushButton]) -> None:
        super().__init__()
        self._make_button = make_button
        self._words, self._button_place = Label(), row()
        layout = row(Grow(self._words), self._button_place)
        layout.setContentsMargins(LARGE, GAP, GAP, GAP)
        self.setLayout(layout)
        self.setProperty("role", "warn")
        self.hide()

    def speak_of(self, whose: str, year: int, day: date) -> None:
        """Show the notice if the prices of `year` may be out of date on `day`. Its text starts with `whose`."""
        words = ""
        if year < newest_on(day) == NEWEST_KNOWN:
            words = f"{whose} energy prices are from {year}. NIST's {NEWEST_KNOWN} prices may change the answer."
        elif year >= NEWEST_KNOWN and is_worth_checking(year, day):
            words = f"{whose} energy prices are from {year}. NIST may have issued newer ones."
        if words and library.installed().damaged:
            words += " Some editions could not be read; the Data manager says why."
        self._words.setText(words)
        clear(self._button_place)
        if words:
            self._button_place.addWidget(self._make_button())
        self.setVisible(bool(words))

    def speak_of_installed(self) -> None:
        if site().is_reading:
            QTimer.singleShot(1000, self, self.speak_of_installed)
        self.speak_of("The installed", library.installed().price_years[-1], date.today())
