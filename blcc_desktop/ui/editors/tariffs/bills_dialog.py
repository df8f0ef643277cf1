"""The window that reads a table of bills, lets the user correct the reading, and shows the prices that it gives."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QSplitter, QStackedWidget, QWidget

from blcc_desktop.engine.bills.applying import can_set_base_use, saved_bills
from blcc_desktop.engine.bills.prices import Prices, price_bills
from blcc_desktop.fields.field import options
from blcc_desktop.files import read_bytes
from blcc_desktop.formats.bills.bills_layout import Layout, find_layout, layout_of
from blcc_desktop.formats.bills.bills_reader import CellError, Reading, read_bills
from blcc_desktop.formats.bills.columns import SINGLE, WATER, Column, Role, Supply
from blcc_desktop.formats.tables import TABLE_FILES, Grid, read_grids, text_grid
from blcc_desktop.model.bills import Bills
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Project
from blcc_desktop.model.tariff_edits import energy_price
from blcc_desktop.model.units import units_of
from blcc_desktop.reports.document import Block, Callout, Heading, Paragraph, Row, Table, Tone
from blcc_desktop.reports.sections import bills as section
from blcc_desktop.text.wording import quoted, shortened
from blcc_desktop.ui.editors.tariffs.tariff_dialogs import RatchetBox
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, Grow, Label, action, button, column, literal, page, panel, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.help import HELP_TOPIC
from blcc_desktop.ui.widgets.sheet_preview import Look, Mark, SheetPreview

_SUPPLIES: list[tuple[Supply | None, str]] = [*options(Fuel), (WATER, "Water")]
_BY_PERIOD = (Role.USE, Role.USE_CHARGE)
_EMPTY: list[Block] = [
    Heading("Open or paste a year of bills"),
    Paragraph(
        "Give one meter's bills, with a row or a column for each. Each needs its month or dates, its use, and its "
        "total or its charges. Electric bills should have their kW too. A table like this one will do:"
    ),
    Table(
        ["Month", "kWh", "Peak kW", "Energy charge", "Demand charge", "Total"],
        [Row(["Jan 2025", "235,000", "500", "$14,100", "$7,500", "$22,100"]), Row(["Feb 2025", *"…" * 5])],
    ),
]


def _column_mark(each: Column) -> Mark:
    if each.role is Role.NONE:
        return Mark(each.role, each.role.label, Look.LEFT_OUT, each.remark)
    if each.period and each.role in _BY_PERIOD:
        return Mark(each.role, f"{each.period} {'use' if each.role is Role.USE else 'charge'}")
    return Mark(each.role, each.role.label)


def _row_marks(
    layout: Layout, reading: Reading | None, prices: Prices | None, faults: dict[int, str]
) -> dict[int, Mark]:
    rows = range(layout.header.stop, len(layout.grid.rows))
    marks = dict.fromkeys(rows, Mark(False, "Left out", Look.LEFT_OUT))
    for position, at in enumerate(reading.rows if reading else ()):
        marks[at] = Mark(True, "Bill")
        if prices and position in prices.year.repeats:
            marks[at] = Mark(True, "Repeat", Look.LEFT_OUT, "Another bill is for the same time.")
        elif prices and position not in prices.year.positions:
            marks[at] = Mark(True, "Older", Look.LEFT_OUT, "Only the latest year's bills count.")
    for at, fault in faults.items():
        marks[at] = Mark(True, "Check", Look.DOUBT, fault) if fault else Mark(True, "Bill")
    return marks


class BillsDialog(dialogs.Dialog):
    """The dialog that reads bills. Once accepted, `bills` are those to use, or None to remove the saved ones."""

    def __init__(self, parent: QWidget, project: Project, supply: Supply | None = None) -> None:
        super().__init__(parent, "Prices from bills", 1320, 680)
        self.setProperty(HELP_TOPIC, "bills")
        self.bills: Bills | None = None
        self._project, self._wanted = project, supply
        self._layout: Layout | None = None
        self._supply, self._unit, self._ratchet = ComboBox("Bills for"), ComboBox("Unit"), RatchetBox()
        self._supply.offer(_SUPPLIES, supply or Fuel.ELECTRICITY)
        self._supply.activated.connect(self._choose_supply)
        self._unit.activated.connect(self._choose_unit)
        self._ratchet.box.textEdited.connect(self._refresh)
        self._across = QCheckBox("The bills run &across, so the sheet is shown turned")
        self._across.clicked.connect(lambda is_across: self._read_again(is_across=is_across))
        self._period = QLineEdit(placeholderText="All hours", maxLength=24)
        self._period.setAccessibleName("The column's time-of-use period")
        self._period.setFixedWidth(120)
        self._period.textEdited.connect(lambda text: self._correct(self.sheet.selected_column, period=text.strip()))
        self.sheet: SheetPreview = self._preview()
        self._saved, self._view, self._left = BlocksView(), BlocksView(), QStackedWidget()
        self._left.addWidget(page(self._saved))
        self._left.addWidget(panel(column(self.sheet, margin=GAP + 4), "page"))
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(self._left)
        halves.addWidget(page(self._view))
        halves.setSizes([810, 510])
        base = quoted(shortened(project.name_of(project.base), 40)) if project.alternatives else ""
        self._base_use = QCheckBox("&Enter the whole year's use in " + literal(base))
        self._use, self._remove = self.accepter("Use these prices"), button("Remove these bills", self._drop, "link")
        opener = button("&Open…", self.open, picture="open")
        top = [opener, button("&Paste", self.paste, picture="copy"), Label("Bills for", wrap=False), self._supply]
        content = column(row(*top, self._unit, self._ratchet, self._across, None, margin=GAP + 4), Grow(halves), gap=0)
        self.lay_out(content, self._remove, None, self._base_use, self._use, self.closer("Cancel"))
        self.addAction(action(self, "Paste", self.paste, QKeySequence.StandardKey.Paste))
        self._base_use.setVisible(can_set_base_use(project))
        self._show_saved()
        opener.setFocus()

    def _preview(self) -> SheetPreview:
        sheet = SheetPreview([(True, "A bill"), (False, "Left out")], options(Role), self._period)
        sheet.sheet_chosen.connect(lambda grid: self._use_sheets([grid], self._layout.file if self._layout else ""))
        sheet.header_chosen.connect(lambda header: self._read_again(is_across=self._across.isChecked(), header=header))
        sheet.rows_marked.connect(self._mark_rows)
        sheet.column_marked.connect(lambda position, role: self._correct(position, role=role))
        sheet.column_selected.connect(self._show_column)
        return sheet

    @property
    def supply(self) -> Fuel | None:
        return self._supply.value if isinstance(self._supply.value, Fuel) else None

    def open(self) -> None:
        if path := dialogs.choose_to_open(self, "Open a table of bills", f"Tables ({TABLE_FILES})"):
            with dialogs.telling_errors(self, f"{path.name} can't be read."):
                self._take(read_grids(read_bytes(path)), path.name)

    def paste(self) -> None:
        with dialogs.telling_errors(self, "Nothing was pasted."):
            if not (text := QApplication.clipboard().text()).strip():
                raise InputError("Copy the table of bills first, with its header.")
            self._take([text_grid(text)], "")

    def _take(self, sheets: Sequence[Grid], file: str) -> None:
        self._use_sheets(sheets, file, is_new=True)
        self.sheet.table.setFocus()

    def _use_sheets(self, sheets: Sequence[Grid], file: str, is_new: bool = False) -> None:
        """Find and show the sheets' bills. If their unit doesn't suit the chosen fuel, use the sheet's own fuel."""
        layout = find_layout(sheets, file, self._wanted)
        if self._wanted and (own := layout_of(layout.sheet, file)).supply and layout.unit not in units_of(self._wanted):
            layout = own
        if is_new:
            self.sheet.offer_sheets(sheets)
        self._layout = layout
        self._refresh()

    def _read_again(self, **told: Any) -> None:
        if before := self._layout:
            self._layout = layout_of(before.sheet, before.file, before.supply, **told)
            self._layout.row_uses = before.row_uses if self._layout.is_across == before.is_across else {}
        self._refresh()

    def _choose_supply(self) -> None:
        self._wanted = self._supply.value
        if layout := self._layout:
            layout.supply = self._wanted
            self._read_again(is_across=layout.is_across, header=layout.header)
        else:
            self._show_saved()

    def _show_saved(self) -> None:
        saved, price = saved_bills(self._project, self.supply), energy_price(self._project, Fuel.ELECTRICITY)
        self._ratchet.show_share(saved.ratchet if saved else price.ratchet)
        self._refresh()

    def _choose_unit(self) -> None:
        if layout := self._layout:
            layout.unit, layout.supply = self._unit.value, self._supply.value
            self._refresh()

    def _mark_rows(self, rows: list[int], is_bill: bool) -> None:
        if self._layout:
            self._layout.row_uses |= dict.fromkeys(rows, is_bill)
            self._refresh()

    def _correct(self, position: int, **changes: Any) -> None:
        """Apply `changes` to the column at `position`. A role that only one column can have is removed from others."""
        if self._layout is None:
            return
        columns = self._layout.columns
        columns += [Column("")] * (position + 1 - len(columns))
        if changes.get("role") in SINGLE:
            columns.give(columns.having(changes["role"]), Role.NONE)
        columns[position] = replace(columns[position], remark="", **changes)
        self._refresh()

    def _show_column(self, position: int) -> None:
        shown = next(iter(self._layout.columns[position:] if self._layout else ()), Column(""))
        self._period.setVisible(shown.role in _BY_PERIOD)
        if self._period.text().strip() != shown.period:
            self._period.setText(shown.period)

    def _drop(self) -> None:
        self.bills = None
        super().accept()

    def accept(self) -> None:
        if self.bills:
            self.bills = self.bills.replace(is_base_use=self._base_use.isChecked())
            super().accept()

    def _refresh(self) -> None:
        layout, reading, prices, faults = self._layout, None, None, {}
        saved = None if layout else saved_bills(self._project, self.supply)
        blocks: list[Block] = [Paragraph.muted("The prices will show here, beside the blended price.")]
        try:
            reading = read_bills(layout) if layout else None
            if source := reading.bills if reading else saved:
                has_peaks = source.bills[0].peak_kw is not None
                prices = price_bills(source.replace(ratchet=self._ratchet.share if has_peaks else 0.0))
                blocks = section.summary(prices, reading.remarks if reading else ())
        except InputError as error:
            faults = dict.fromkeys(error.rows, "") | error.faults if isinstance(error, CellError) else {}
            advice = " Click a column's letter to say what it holds." * (reading is None and not faults and not saved)
            blocks = [Callout("There are no prices yet", f"{error}{advice}", Tone.CAUTION)]
        self.bills = prices.year.source if prices else None
        self._view.set_blocks(blocks)
        self._use.setEnabled(bool(prices))
        self._remove.setVisible(bool(saved))
        self._left.setCurrentIndex(bool(layout))
        self._show_choices(reading.bills if reading else saved)
        if layout:
            marks = _row_marks(layout, reading, prices, faults)
            self.sheet.show_sheet(layout.grid, layout.header, marks, list(map(_column_mark, layout.columns)))
        elif prices:
            self._saved.set_blocks([Heading("The bills in this study"), section.bill_table(prices)])
        else:
            self._saved.set_blocks(_EMPTY)

    def _show_choices(self, source: Bills | None) -> None:
        layout = self._layout
        supply = (source.fuel or WATER) if source else (layout and layout.supply) or self._supply.value
        self._supply.offer(_SUPPLIES, supply)
        unit = source.unit if source else layout and layout.unit
        self._unit.offer([(each, f"in {each.plural}") for each in units_of(supply)], unit)
        self._across.setChecked(bool(layout and layout.is_across))
        self._ratchet.setVisible(bool(source and source.bills[0].peak_kw is not None))
        for widget in (self._unit, self._across):
            widget.setVisible(bool(layout))
