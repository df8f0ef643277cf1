"""The part of a financing's page that takes the vendor's whole schedule."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QWidget

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.contracts.vendor_columns import (
    proposal_basis,
    vendor_columns,
    with_proposal,
    without_financings,
)
from blcc_desktop.model import edits
from blcc_desktop.model.costs import Financing
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.schedules.savings_dialog import PROPOSAL, SavingsDialog, pasted_table
from blcc_desktop.ui.editors.schedules.table import is_paste
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Grow, Label, button, row
from blcc_desktop.ui.widgets.clipboard import pasted_cells


class VendorSchedule(QWidget):
    def __init__(
        self, study: OpenStudy, alternative: int | None, cost: int | None, settle: Callable[[], object]
    ) -> None:
        super().__init__()
        self._study, self._alternative, self._cost, self._settle = study, alternative, cost, settle
        about = Label("Estimated savings, guaranteed savings and payments by year. Ctrl+V pastes them all.", "hint")
        self.setLayout(row(button("Vendor's schedule…", self.edit, picture="grid"), Grow(about)))

    def refresh(self, form: QWidget) -> None:
        """Show this widget only if the cost is a financing, and then watch `form` for a pasted schedule."""
        is_financing = isinstance(edits.find(self._study.project, self._cost), Financing)
        self.setVisible(is_financing)
        for kind in (QLineEdit, QAbstractButton, QComboBox) if is_financing else ():
            for child in (*form.findChildren(kind), *self.findChildren(kind)):
                child.installEventFilter(self)

    def _is_schedule_copied(self) -> bool:
        try:
            return len(pasted_table(self._study.project, PROPOSAL).columns) > 1
        except InputError:
            # The dialog says what is wrong with it.
            return any(len(line) > 3 for line in pasted_cells()[:50]) and len(pasted_cells()) > 3

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if is_paste(event) and self._is_schedule_copied():
            self.edit(is_pasted=True)
            return True
        return False

    def edit(self, is_pasted: bool = False) -> None:
        self._settle()
        enter_schedule(self, self._study, self._alternative, self._cost, is_pasted)


def enter_schedule(
    parent: QWidget, study: OpenStudy, alternative: int | None, cost: int | None, is_pasted: bool
) -> None:
    project = study.project
    financing = edits.find(project, cost)
    if not isinstance(financing, Financing) or alternative is None:
        return
    with dialogs.telling_errors(parent, "The schedule can't be entered yet."):
        found = proposal_basis(calculate(without_financings(project)), alternative)
        columns, years = vendor_columns(found, financing), found.every_year[-1].year
        dialog = SavingsDialog(
            parent, project, PROPOSAL, columns, years, lambda given: with_proposal(found, project, financing, given)
        )
        if is_pasted:
            dialog.paste()
        if dialog.ask():
            study.edit("Enter the vendor's schedule", dialog.taken.project)


def took_pasted_schedule(parent: QWidget, study: OpenStudy, alternative: int | None) -> bool:
    """Whether the clipboard held a vendor's schedule, and was opened for the only financing or this alternative's."""
    project = study.project
    financings = of_kind(project.costs, Financing)
    if len(financings) > 1:
        financings = [each for each in financings if alternative in [owner.id for owner in project.owners(each.id)]]
    try:
        if len(financings) != 1 or len(pasted_table(project, PROPOSAL).columns) < 2:
            return False
    except InputError:
        return False
    enter_schedule(parent, study, project.owners(financings[0].id)[0].id, financings[0].id, is_pasted=True)
    return True
