"""Strips that offer the shortest way from an old study, or one with old prices, to a current one."""

from datetime import date

from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from blcc_desktop.data.updating import is_old, newest_data
from blcc_desktop.engine.review.editions import uses_projections
from blcc_desktop.text.wording import long_date
from blcc_desktop.ui.data.change_preview import take_newest_data, update_study
from blcc_desktop.ui.data.price_notice import PriceNotice, fetch_button
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.theme import GAP, LARGE, SMALL
from blcc_desktop.ui.widgets.basics import Grow, Label, WhenShown, button, column, row


def newer_prices_button(parent: QWidget, study: OpenStudy, role: str = "") -> QPushButton:
    if (year := newest_data(study.project).prices.year) > study.project.data.prices.year:
        return button(f"Use the {year} prices…", lambda: take_newest_data(parent.window(), study), role)
    return fetch_button(study.get_newest_data.emit, study.import_prices.emit, role)


class StudyNotice(QWidget):
    """A notice of newer energy prices, which takes no room while the study has the newest."""

    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study = study
        self._notice = PriceNotice(lambda: newer_prices_button(self, study))
        self.setLayout(column(self._notice))
        WhenShown(self, self._refresh, study.calculated)

    def _refresh(self) -> None:
        project = self._study.project
        self._notice.speak_of("This study's", project.data.prices.year, project.base_date)
        if project.rules.rate_source != "DOE" and not uses_projections(project):
            self._notice.hide()


class AgeNotice(QFrame):
    """An offer to update a study whose base date is a year or more past. It shows only after `set_wanted(True)`."""

    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study, self._words = study, Label()
        self._is_wanted = self._is_dismissed = False
        offer = button("Bring it up to date…", lambda: update_study(self.window(), study))
        layout = row(Grow(self._words), offer, button("Not now", self._dismiss))
        layout.setContentsMargins(LARGE, SMALL, GAP, SMALL)
        self.setLayout(layout)
        self.setProperty("role", "warn")
        study.changed.connect(self._refresh)

    def set_wanted(self, is_wanted: bool) -> None:
        self._is_wanted = is_wanted
        self._refresh()

    def _dismiss(self) -> None:
        self._is_dismissed = True
        self._refresh()

    def _refresh(self) -> None:
        project = self._study.project
        self._words.setText(f"This study's costs and dates are as of {long_date(project.base_date)}, over a year ago.")
        self.setVisible(self._is_wanted and not self._is_dismissed and is_old(project, date.today()))
