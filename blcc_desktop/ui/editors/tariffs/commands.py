"""The commands that open those windows, and the buttons for them."""

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.bills.applying import can_set_base_use, with_bills
from blcc_desktop.model.choices import Fuel
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.tariffs.bills_dialog import BillsDialog
from blcc_desktop.ui.editors.tariffs.tables import DemandDialog, PeriodsDialog
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import button, row


def from_bills(parent: QWidget, study: OpenStudy, is_pasted: bool = False) -> None:
    dialog = BillsDialog(parent, study.project)
    if is_pasted:
        dialog.paste()
    if not dialog.ask():
        return
    project = study.project
    if dialog.bills is None:
        study.edit(
            "Remove bills", project.replace(bills=tuple(x for x in project.bills if x.fuel is not dialog.supply))
        )
        return
    with dialogs.telling_errors(parent, "The prices were not set."):
        study.edit("Set prices from bills", with_bills(project, dialog.bills))


def edit_periods(parent: QWidget, study: OpenStudy, fuel: Fuel = Fuel.ELECTRICITY) -> None:
    if (dialog := PeriodsDialog(parent, study.project, fuel)).ask():
        study.edit("Change the time-of-use periods", dialog.edited)


def edit_peaks(parent: QWidget, study: OpenStudy) -> None:
    if (dialog := DemandDialog(parent, study.project)).ask():
        study.edit("Change demand by month", dialog.edited)


class TariffButtons(QWidget):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        bills = button("From bills…", lambda: from_bills(self, study), picture="open")
        bills.setToolTip("Work out the prices from a year of electric, gas, oil or water bills")
        periods = button("Time of use…", lambda: edit_periods(self, study), "link")
        peaks = button("Demand by month…", lambda: edit_peaks(self, study), "link")
        self.setLayout(row(bills, periods, peaks))
        peaks.setVisible(can_set_base_use(study.project))
