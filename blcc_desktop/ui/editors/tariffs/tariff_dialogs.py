"""The windows in which time-of-use periods and monthly peaks are typed, and the box for a demand ratchet."""

from collections.abc import Callable, Sequence
from itertools import product

from PySide6.QtWidgets import QLineEdit, QWidget

from blcc_desktop.engine.bills.applying import peaks_in_bills, with_source_of_peaks
from blcc_desktop.formats.bills.dates import is_date, read_dates
from blcc_desktop.model import tariff_edits
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.findings import InputError, naming
from blcc_desktop.model.project import Project
from blcc_desktop.model.tariffs import MOST_PERIODS, MonthlyDemand, Period
from blcc_desktop.reports.document import Figure, Row, Table
from blcc_desktop.text.arithmetic import parse_share_sum, parse_sum
from blcc_desktop.text.parsing import parse_share
from blcc_desktop.text.wording import MONTHS, number, percent, price, shortened
from blcc_desktop.ui.editors.schedules.table import TableDialog
from blcc_desktop.ui.theme import LARGE
from blcc_desktop.ui.widgets.basics import ComboBox, Grow, Label, column, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.clipboard import pasted_cells


class RatchetBox(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.box = QLineEdit(placeholderText="None")
        self.box.setAccessibleName("Ratchet")
        self.box.setToolTip("The least demand that is billed in any month, as a share of the year's highest peak")
        self.box.setFixedWidth(64)
        self.setLayout(row(Label("Ratchet", wrap=False), self.box, Label("of the highest peak", "muted", wrap=False)))

    def show_share(self, share: float) -> None:
        self.box.setText(percent(share) if share else "")

    @property
    def share(self) -> float:
        """The ratchet as a fraction. No tariff has a ratchet of 1% or less, so a typed 0.8 means 80%."""
        try:
            share = parse_share(self.box.text())
        except InputError:
            share = -1
        if not 0 <= share <= 1:
            raise InputError("The ratchet must be a share from 0% to 100%, such as 80%.")
        return round(share * 100, 12) if share <= 0.01 and "%" not in self.box.text() else share


def _figure(place: str, text: str, parse: Callable[[str], float] = parse_sum) -> float:
    with naming(place):
        return parse(text)


class _TariffDialog(TableDialog):
    """A dialog whose table has a fixed size. `edited` is the study as the table would leave it."""

    def __init__(
        self, parent: QWidget, project: Project, title: str, topic: str, size: tuple[int, int], headers: list[str]
    ) -> None:
        super().__init__(parent, title, topic, size, headers)
        self.project = self.edited = project
        self.table.itemChanged.connect(self.check)

    def _pasted(self) -> tuple[int, list[list[str]]]:
        """The row at which the paste starts, and its cells."""
        return self.table.currentRow(), pasted_cells()

    def paste(self) -> None:
        (top, cells), left = self._pasted(), self.table.currentColumn()
        bottom, right = top + len(cells), left + max(map(len, cells), default=0)
        if bottom > self.table.rowCount() or right > self.table.columnCount():
            self._problem.show_text("Nothing was pasted, since the cells go past the end of the table.")
        else:
            self._put(top, left, cells)

    def _put(self, top: int, left: int, cells: list[list[str]]) -> None:
        for y, texts in enumerate(cells, top):
            for x, text in enumerate(texts, left):
                self.table.put(y, x, text)
        self.check()

    def _problem_role(self) -> str:
        """The style of the problem message: "hint" while the cursor's column is empty, and "error" after that."""
        is_begun = any(self.table.text(y, self.table.currentColumn()) for y in range(self.table.rowCount()))
        return "error" if is_begun else "hint"


class PeriodsDialog(_TariffDialog):
    def __init__(self, parent: QWidget, project: Project, fuel: Fuel) -> None:
        own = tariff_edits.energy_price(project, fuel)
        headers = ["Period", f"Price per {own.unit.label}", "Share of use"]
        super().__init__(parent, project, f"{fuel.label} by time of use", "time_of_use", (640, 450), headers)
        self._fuel = fuel
        about = Label(
            "Each period gets a row in the grid, for each alternative's quantity. Quantities that you have already "
            "entered are divided by the shares. To go back to one price, empty the table."
        )
        self._arrange(about, self.table, self._problem)
        self.table.setRowCount(MOST_PERIODS)
        self.table.setCurrentCell(0, 1)
        shares = tariff_edits.period_shares(project, fuel) or [1 / len(own.periods) for _ in own.periods]
        rows = [[x.name, price(x.price), percent(share)] for x, share in zip(own.periods, shares, strict=True)]
        rows = rows or [["On-peak", "", ""], ["Off-peak", "", ""]]
        self._put(0, 0, rows + [["", "", ""]] * (MOST_PERIODS - len(rows)))

    def _read(self) -> None:
        rows = [[self.table.text(y, x).strip() for x in range(3)] for y in range(MOST_PERIODS)]
        rows = [texts for texts in rows if any(texts)]
        if not all(name and text for name, text, _ in rows) or len(rows) == 1:
            raise InputError("Give two or more periods, each with its name and its price.")
        if len({name.casefold() for name, *_ in rows}) < len(rows):
            raise InputError("Two periods have the same name.")
        periods = [Period(shortened(name, 24), _figure(name, text)) for name, text, _ in rows]
        shares = [_figure(name, text, parse_share_sum) if text else None for name, _, text in rows]
        found = self._with_blanks_filled(shares)
        self.edited = tariff_edits.set_periods(self.project, self._fuel, periods, [each / sum(found) for each in found])

    def _with_blanks_filled(self, shares: list[float | None]) -> list[float]:
        """Each period's fraction of the use. Blank shares split the remainder equally, and the total must be 1."""
        rest, blanks = 1 - sum(filter(None, shares)), shares.count(None)
        if blanks > 1 and self._has_quantities():
            raise InputError("Give each period's share of the use, to divide the quantities that you have entered.")
        found = [rest / blanks if share is None else share for share in shares]
        if shares and (min(found) < 0 or abs(sum(found) - 1) > 0.002):
            raise InputError("The shares must add up to 100%.")
        return found

    def _has_quantities(self) -> bool:
        return any(cost.quantity for use in tariff_edits.all_uses(self.project, self._fuel) for cost in use)


class DemandDialog(_TariffDialog):
    """The dialog for the whole meter's peak kW in each month, its ratchet, and each alternative's change in kW."""

    def __init__(self, parent: QWidget, project: Project) -> None:
        headers = [""] * len(project.alternatives)
        super().__init__(parent, project, "Demand by month", "monthly_demand", (960, 600), headers)
        self._order = [project.base, *(each for each in project.alternatives if each.id != project.base.id)]
        own = tariff_edits.energy_price(project, Fuel.ELECTRICITY)
        self._rate, self._ratchet = QLineEdit(price(own.demand_rate) if own.demand_rate else ""), RatchetBox()
        self._rate.setAccessibleName("Demand rate")
        self._rate.setFixedWidth(90)
        self._ratchet.show_share(own.ratchet)
        self._given, self._view = ComboBox("Other alternatives give"), BlocksView()
        self._given.offer([(True, "their change in kW"), (False, "their own peaks")], True)
        self._given.setMinimumContentsLength(16)
        self._given.activated.connect(self._show_peaks)
        for box in (self._rate, self._ratchet.box):
            box.textEdited.connect(self.check)
        about = Label(
            "Give the whole meter's peak in each month. A change is positive for added load, and negative for load "
            "saved. These take the place of any kW entered in the grid."
        )
        rate = Label("Demand rate", wrap=False), self._rate, Label("per kW a month", "muted", wrap=False)
        settings = row(*rate, self._ratchet, None, Label("Other alternatives give", wrap=False), self._given)
        halves = row(Grow(self.table, 5), Grow(column(self._view, None), 4), gap=LARGE)
        self._arrange(about, settings, halves, self._problem)
        self.table.setRowCount(12)
        self.table.setCurrentCell(0, 0)
        self.table.setVerticalHeaderLabels(MONTHS)
        known = [tariff_edits.peaks_of(project, each) for each in self._order]
        base = known[0].peaks if known[0] else peaks_in_bills(project)
        for y, x in product(range(12), range(len(known))):
            self.table.put(y, x, "")
        self._peaks: list[Sequence[float]] = [each.peaks if each and base else base for each in known]
        self._show_peaks()
        self.table.setCurrentCell(0, int(bool(base) and len(known) > 1))

    def _show_peaks(self) -> None:
        names = [shortened(self.project.name_of(each), 24) for each in self._order]
        kinds = ["Peak kW", *["Change in kW" if self._given.value else "Peak kW"] * (len(names) - 1)]
        self.table.setHorizontalHeaderLabels([f"{name}\n{kind}" for name, kind in zip(names, kinds, strict=True)])
        for x, peaks in enumerate(self._peaks):
            for y, (peak, base) in enumerate(zip(peaks, self._peaks[0], strict=True)):
                change = "+" * (peak > base) + number(peak - base, 6) * (peak != base)
                self.table.put(y, x, change if x and self._given.value else number(peak, 6))
        self.check()

    def _pasted(self) -> tuple[int, list[list[str]]]:
        """The starting row and the pasted peaks. A row is turned into a column, and labelled months are sorted."""
        top, cells = super()._pasted()
        if len(cells) < 12 <= len(cells[0] if cells else ()):
            cells = [list(each) for each in zip(*cells, strict=False)]
        dated = sorted((read_dates(texts[0])[1].month, texts[1:]) for texts in cells if is_date(texts[0]))
        if [month for month, _ in dated] == list(range(1, 13)):
            return 0, [texts for _, texts in dated]
        return (0 if len(cells) == 12 else top), cells

    def _read(self) -> None:
        self._view.set_blocks([])
        rate, ratchet = _figure("Demand rate", self._rate.text()), self._ratchet.share
        peaks = [list[float]() for _ in self._order]
        for y, month in enumerate(MONTHS):
            for x, found in enumerate(peaks):
                text = self.table.text(y, x).strip()
                if not text and not (x and self._given.value):
                    raise InputError(f"Give the peak for {month}.")
                found.append(_figure(month, text) + (peaks[0][y] if x and self._given.value else 0.0))
                if found[-1] < 0:
                    raise InputError(f"{month}: The peak can't be negative.")
        self._peaks = list(peaks)
        means = [MonthlyDemand(tuple(each), ratchet).mean_billed for each in peaks]
        rows = [
            Row([self.project.name_of(each), Figure(mean, "number", 1), Figure(12 * mean * rate)])
            for each, mean in zip(self._order, means, strict=True)
        ]
        self._view.set_blocks([Table(["Alternative", "Mean billed kW", "Charges a year"], rows)])
        if rate <= 0:
            raise InputError("Give the demand rate.")
        by_id = {each.id: monthly for each, monthly in zip(self._order, peaks, strict=True)}
        self.edited = with_source_of_peaks(tariff_edits.set_peaks(self.project, by_id, rate, ratchet))
