"""The commands and buttons that open the windows for bills, time of use and demand by month."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from blcc_desktop.engine.bills.applying import can_set_base_use, with_bills
from blcc_desktop.formats.bills.columns import WATER, Supply
from blcc_desktop.model import site
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.tariff_edits import on_site_price
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.tariffs.bills_dialog import BillsDialog
from blcc_desktop.ui.editors.tariffs.tariff_dialogs import DemandDialog, PeriodsDialog
from blcc_desktop.ui.theme import LARGE, SMALL
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import action, button, row


def from_bills(parent: QWidget, study: OpenStudy, supply: Supply | None = None, is_pasted: bool = False) -> None:
    dialog = BillsDialog(parent, study.project, supply)
    if is_pasted:
        dialog.paste()
    if not dialog.ask():
        return
    project = study.project
    if dialog.bills is None:
        kept = tuple(each for each in project.bills if each.fuel is not dialog.supply)
        study.edit("Remove bills", project.replace(bills=kept))
        return
    with dialogs.telling_errors(parent, "The prices were not set."):
        study.edit("Set prices from bills", with_bills(project, dialog.bills))


def edit_periods(parent: QWidget, study: OpenStudy, fuel: Fuel = Fuel.ELECTRICITY) -> None:
    if (dialog := PeriodsDialog(parent, on_site_price(study.project, fuel), fuel)).ask():
        study.edit("Change the time-of-use periods", dialog.edited)


def edit_peaks(parent: QWidget, study: OpenStudy) -> None:
    if (dialog := DemandDialog(parent, on_site_price(study.project, Fuel.ELECTRICITY))).ask():
        study.edit("Change demand by month", dialog.edited)


def tariff_actions(menu: QMenu, parent: QWidget, study: OpenStudy, cost: UtilityCost) -> list[QAction]:
    """The commands for bills, time of use and demand, for the menu of a row that pays the site's price."""
    supply = site.supply_of(cost)
    actions = [action(menu, "From &bills…", lambda: from_bills(parent, study, supply or WATER), picture="open")]
    if supply:
        actions.append(action(menu, "Time of &use…", lambda: edit_periods(parent, study, supply)))
    if supply is Fuel.ELECTRICITY and can_set_base_use(study.project):
        actions.append(action(menu, "Demand by &month…", lambda: edit_peaks(parent, study)))
    return actions


class TariffButtons(QWidget):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        bills = button("From bills…", lambda: from_bills(self, study), picture="open")
        bills.setToolTip("Work out the prices from a year of electric, gas, oil or water bills")
        periods = button("Time of use…", lambda: edit_periods(self, study), "link")
        peaks = button("Demand by month…", lambda: edit_peaks(self, study), "link")
        self.setLayout(layout := row(bills, periods, peaks, None, gap=LARGE))
        layout.setContentsMargins(0, SMALL, 0, SMALL)
        peaks.setVisible(can_set_base_use(study.project))
