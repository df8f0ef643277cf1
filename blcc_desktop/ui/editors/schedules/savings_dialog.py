"""Typing, pasting or opening a vendor's schedule, or verified savings, with all its columns at once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QApplication, QTableWidgetItem, QWidget

from blcc_desktop.engine.contracts.vendor_columns import Taken
from blcc_desktop.fields.by_year import service_year_dates
from blcc_desktop.files import read_bytes
from blcc_desktop.formats.savings.savings_reader import SavingsTable, read_savings_table
from blcc_desktop.formats.tables import TABLE_FILES, read_grids, text_grid
from blcc_desktop.model.findings import InputError, naming
from blcc_desktop.model.project import Project
from blcc_desktop.model.savings_record import Column, Columns
from blcc_desktop.text.wording import money, price
from blcc_desktop.text.year_labels import year_words
from blcc_desktop.text.year_lists import parse_cell, read_year_list
from blcc_desktop.ui.editors.schedules.table import TableDialog
from blcc_desktop.ui.theme import GAP, LARGE
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Label, button, column, panel, row, scrolling
from blcc_desktop.ui.widgets.clipboard import pasted_cells


class Purpose(NamedTuple):
    """What a table of savings is for: a vendor's proposal, or a yearly report."""

    title: str
    about: str
    topic: str
    shown: Sequence[Column]
    typed: Sequence[Column]
    """The columns that can be edited. The last is the main one, which a pasted or opened table is expected to have."""
    keeps_other_years: bool
    """Whether a pasted table adds to the years already there, as a yearly report does, instead of replacing them."""


PROPOSAL = Purpose(
    "Vendor's schedule",
    "Paste or open the schedule with its titles, as the vendor prints it, or type it. Amounts are in current dollars.",
    "vendor_schedule",
    (Column.ESTIMATED, Column.GUARANTEED, Column.PAYMENT),
    (Column.PAYMENT, Column.GUARANTEED, Column.ESTIMATED),
    keeps_other_years=False,
)
REPORT = Purpose(
    "Verified savings",
    "Type each year's verified savings, or paste or open a table with its titles. Leave the years to come blank.",
    "verified_savings",
    (Column.ESTIMATED, Column.GUARANTEED, Column.VERIFIED),
    (Column.GUARANTEED, Column.VERIFIED),
    keeps_other_years=True,
)


def pasted_table(project: Project, purpose: Purpose) -> SavingsTable:
    return read_savings_table([text_grid(QApplication.clipboard().text())], project.service_date, purpose.typed[-1])


class SavingsDialog(TableDialog):
    """A dialog of savings by year. `take` applies the columns to a copy of the study; `taken` is its latest result."""

    def __init__(
        self,
        parent: QWidget,
        project: Project,
        purpose: Purpose,
        columns: Columns,
        years: int,
        take: Callable[[Columns], Taken],
    ) -> None:
        headers = ["Dates", *(each.label for each in purpose.shown)]
        super().__init__(parent, purpose.title, purpose.topic, (1000, 660), headers)
        self._project, self._purpose, self._years, self._take = project, purpose, years, take
        self._own = columns
        self._others: Columns = {}
        """The columns of a pasted or opened table that can't be edited here. They are still passed to `take`."""
        self._reading: list[str] = []
        """Notes on how the latest table was read."""
        self.taken = Taken(project, [])
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.table.itemChanged.connect(self._typed_in)
        self._totals, self._notes = Label(), Label(role="muted")
        side = scrolling(panel(column(self._problem, self._totals, self._notes, None, margin=GAP)))
        side.setFixedWidth(280)
        paster = button("&Paste", self.paste, picture="copy")
        opener = button("&Open a table…", self.open_table, picture="open")
        self._arrange(Label(purpose.about, "muted"), row(self.table, side, gap=LARGE), tools=[paster, opener])
        self._fill(columns)
        wanted = purpose.typed[-1]
        following = max(columns.get(wanted, {}), default=0) + 1 if purpose.keeps_other_years else 1
        self.table.setCurrentCell(min(following, years), purpose.shown.index(wanted) + 1)

    def _fill(self, columns: Columns) -> None:
        last = max((year for amounts in columns.values() for year in amounts), default=0)
        years = range(max(self._years, last) + 1)
        self.table.setRowCount(len(years))
        self.table.setVerticalHeaderLabels([f"Year {year}" if year else "Construction" for year in years])
        for year in years:
            dates = service_year_dates(self._project, year) if year <= self._years else "After the study"
            self.table.put(year, 0, dates, editable=False)
            for k, each in enumerate(self._purpose.shown, 1):
                if each in self._purpose.typed:
                    amount = columns.get(each, {}).get(year)
                    self.table.put(year, k, "" if amount is None else price(amount))
                else:
                    amount = self._own[each].get(year)
                    self.table.put(year, k, money(amount) if amount else "", editable=False)
        self.check()

    def _typed(self) -> Columns:
        columns: Columns = {each: {} for each in self._purpose.typed}
        for each, amounts in columns.items():
            for year in range(self.table.rowCount()):
                if text := self.table.text(year, self._purpose.shown.index(each) + 1).strip():
                    with naming(f"{each.label} in {year_words([year])}"):
                        amounts[year] = parse_cell(text)
        return columns

    def _typed_in(self, item: QTableWidgetItem) -> None:
        with suppress(InputError), QSignalBlocker(self.table):
            if item.text().strip():
                item.setText(price(parse_cell(item.text())))
        self.check()

    def _read(self) -> None:
        totals, notes = [], []
        try:
            columns = self._typed()
            self.taken = self._take(self._others | columns)
            given = (each for each in self._purpose.shown if columns.get(each))
            totals = [f"{each.label}: {money(sum(columns[each].values()))}" for each in given]
            notes = list(self.taken.notes)
        finally:
            # A table that can't be used has no totals, but the notes on its reading stay.
            self._totals.show_text("\n".join(totals))
            self._notes.show_text("\n\n".join([*self._reading, *notes]))

    def _use(self, table: SavingsTable) -> None:
        purpose, columns = self._purpose, self._typed()
        if not table.columns.keys() & set(purpose.typed):
            raise InputError(f"The table has no {purpose.typed[-1].label.lower()}.")
        for each in columns.keys() & table.columns.keys():
            columns[each] = (columns[each] if purpose.keeps_other_years else {}) | table.columns[each]
        self._others = {each: amounts for each, amounts in table.columns.items() if each not in columns}
        self._reading = table.notes
        self._fill(columns)

    def _pasted_column(self) -> SavingsTable:
        """The clipboard's untitled list of amounts, as a table for the cursor's column or else the main column."""
        position = self.table.currentColumn() - 1
        target = self._purpose.shown[position] if position >= 0 else None
        if target is None or target not in self._purpose.typed:
            target = self._purpose.typed[-1]
        pasted = read_year_list(pasted_cells(), self._project.service_date)
        first = 1 if pasted.is_labelled else max(0, self.table.currentRow())
        amounts = {year: parse_cell(text) for year, text in enumerate(pasted.texts, first) if text}
        if pasted.in_construction:
            amounts[0] = pasted.in_construction
        kept = {} if pasted.is_labelled else self._typed()[target]
        return SavingsTable({target: kept | amounts}, pasted.notes)

    def paste(self) -> None:
        cells = pasted_cells()
        is_one_list = len(cells) == 1 or max(map(len, cells), default=1) == 1
        try:
            try:
                table = pasted_table(self._project, self._purpose)
            except InputError:
                if not is_one_list or any(cell.count("$") > 1 for line in cells for cell in line):
                    raise
                table = self._pasted_column()
            self._use(table)
        except InputError as error:
            self._problem.show_text(f"Nothing was pasted. {error}")

    def open_table(self) -> None:
        if path := dialogs.choose_to_open(self, "Open a table", f"Tables ({TABLE_FILES})"):
            try:
                grids = read_grids(read_bytes(path))
                self._use(read_savings_table(grids, self._project.service_date, self._purpose.typed[-1]))
            except InputError as error:
                self._problem.show_text(f"Nothing was taken from {path.name}. {error}")
