"""Catching monthly figures that are pasted into a cost, which would otherwise be read as one figure a year."""

from contextlib import suppress

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from blcc_desktop.formats.bills.bills_layout import layout_of
from blcc_desktop.formats.bills.columns import DOLLARS, Role
from blcc_desktop.formats.bills.dates import is_date, is_day_first, read_dates
from blcc_desktop.formats.table_cells import is_figure
from blcc_desktop.formats.tables import Grid
from blcc_desktop.model import edits, site
from blcc_desktop.model.costs import Cost, Yearly
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.text.parsing import check_amount, parse_amount
from blcc_desktop.text.wording import number
from blcc_desktop.text.year_lists import Cells
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.schedules.by_year_dialog import ByYearInput
from blcc_desktop.ui.editors.schedules.table import is_paste
from blcc_desktop.ui.editors.tariffs.commands import edit_peaks, from_bills
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.clipboard import pasted_cells

_SUMMED = (*site.QUANTITIES, "amount", "bill", "demand_charge")
_ADD, _BILLS, _PEAKS, _NOT_MONTHS = "&Add them up", "From &bills…", "&Demand by month…", "They are &not months"


def _names_months(cells: Cells) -> bool:
    """Whether a row, or one of the first three columns, has dates in six or more different months of the year."""
    lines = [*cells[:60], *([row[k] for row in cells[:60] if k < len(row)] for k in range(3))]
    for dates in ([cell for cell in line[:60] if is_date(cell)] for line in lines):
        with suppress(InputError):
            if len({read_dates(cell, is_day_first(dates))[1].month for cell in dates}) >= 6:
                return True
    return False


def _twelve_figures(cells: Cells) -> list[float]:
    """The twelve figures of a pasted row or column, which may have month labels and a total. Otherwise empty."""
    lines = cells if len(cells) > len(cells[0]) else list(zip(*cells, strict=False))
    dated = [line for line in lines if any(map(is_date, line))]
    found = [[cell for cell in line if is_figure(cell) and not is_date(cell)] for line in dated or lines]
    with suppress(InputError):
        if sum(map(len, found)) == 12 and max(map(len, found)) == 1:
            return [parse_amount(line[0]) for line in found if line]
    return []


def _are_bills(cells: Cells) -> bool:
    with suppress(InputError):
        layout = layout_of(Grid(list(map(list, cells))))
        return bool(layout.columns.having(Role.USE) and layout.columns.having(*DOLLARS))
    return False


def took_monthly_paste(parent: QWidget, study: OpenStudy, cost: Cost | None, field: str) -> bool:
    """Whether the clipboard held monthly figures, and a dialog dealt with them. `field` names the field pasted into."""
    cells = pasted_cells()
    if not cells or not isinstance(cost, UtilityCost | Yearly | None):
        return False
    names_months, figures = _names_months(cells), _twelve_figures(cells)
    if names_months and _are_bills(cells):
        from_bills(parent, study, is_pasted=True)
        return True
    is_demand = field == "demand_kw" and not study.project.rules.entered_as_savings
    can_add = bool(cost and figures and field in _SUMMED)
    if not (names_months or (figures and cost and (can_add or is_demand))):
        return False
    answers = [_ADD] * can_add + [_PEAKS] * is_demand + [_BILLS] + [_NOT_MONTHS] * (not names_months) + ["Cancel"]
    title = "These figures are by month." if names_months else "Are these twelve figures the months of one year?"
    text = f"They add up to {number(sum(figures), 2)} a year. " * can_add
    answer = dialogs.ask(
        parent, title, f"{text}With each month's use and dollars, From bills gives the prices too.", *answers
    )
    if cost and answer == _ADD:
        with dialogs.telling_errors(parent, "Nothing was pasted."):
            total = check_amount(round(sum(figures), 6))
            study.edit("Paste a year's total", edits.change(study.project, cost.id, **{field: total}))
    elif answer == _PEAKS:
        edit_peaks(parent, study)
    elif answer == _BILLS:
        from_bills(parent, study, is_pasted=names_months)
    return answer != _NOT_MONTHS


class CostAmountInput(ByYearInput):
    """An amount or a quantity on a cost's page, which looks out for pasted months."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_pasted = watched is self.box and is_paste(event)
        if is_pasted and took_monthly_paste(self.window(), self.study, self.record, self.field.name):
            return True
        return super().eventFilter(watched, event)
