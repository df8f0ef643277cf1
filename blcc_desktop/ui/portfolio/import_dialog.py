"""The window that shows how an audit's sheet is read, lets the user correct that, and shows what will be imported."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QSplitter, QWidget

from blcc_desktop.data.shared_dollars import share_out
from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.fields.field import options
from blcc_desktop.formats.portfolios.audit import Audit
from blcc_desktop.formats.portfolios.audit_layout import Layout, Use, find_layout, layout_under
from blcc_desktop.formats.portfolios.columns import FIGURES, OF_A_RESOURCE, Column, Role
from blcc_desktop.formats.portfolios.headers import as_told
from blcc_desktop.formats.portfolios.rows import RowAccount, read_measures
from blcc_desktop.formats.tables import Grid
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Portfolio
from blcc_desktop.model.portfolio.savings import Resource
from blcc_desktop.reports.document import Block, Bullets, Callout, Figure, Row, Table, Tone
from blcc_desktop.reports.portfolio.ranking import price_words, remarks
from blcc_desktop.text.wording import counted, listed, quoted
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets.basics import ComboBox, column, page, panel
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.dialogs import Dialog, telling_errors
from blcc_desktop.ui.widgets.help import HELP_TOPIC
from blcc_desktop.ui.widgets.sheet_preview import Look, Mark, SheetPreview

_PREVIEWED, _MOST_LISTED = 30, 30
_LOOKS = {Use.USED: Look.USED, Use.TOTAL: Look.TOTAL, Use.LEFT_OUT: Look.LEFT_OUT}
_COLUMN_CHOICES = [(Use.LEFT_OUT, "Nothing: leave it out"), (Use.TOTAL, "A total, not counted"), *options(Role)]


def _implied_prices(portfolio: Portfolio, audit: Audit) -> list[Block]:
    prices = [
        f"{x.resource.label.lower()} at {price_words(x)}"
        for x in share_out(audit.measures, portfolio.prices).implied_prices
    ]
    text = f"The rows imply {listed(prices)}. Prices that you enter in Method and prices take their place."
    return [Callout("Dollars are shared among fuels", text)] if prices else []


def _summary(portfolio: Portfolio, audit: Audit, checks: Mapping[str, bool]) -> list[Block]:
    """Blocks that preview the import. `checks` maps each comparison with the sheet's figures to whether it agrees."""
    merged = audit.added_to(portfolio)
    screened = screen(merged)[len(portfolio.measures) :]
    words = list(checks)
    if unfinished := sum(bool(each.problem) for each in screened):
        words.append(f"{unfinished:,} can't be ranked until you fill in what is missing.")
    doubts: dict[str, list[str]] = {}
    for each in screened:
        for remark in remarks(each):
            doubts.setdefault(remark, []).append(quoted(each.measure.name))
    found = [f"{listed(names, most=3)}: {remark}" for remark, names in doubts.items()]
    notes = [note for note in audit.notes if note not in checks]
    rows = [
        Row([x.measure.name, Figure(x.measure.investment), Figure(None if x.problem else x.yearly_savings)])
        for x in screened[:_PREVIEWED]
    ]
    tone = Tone.CAUTION if audit.errors or found or not all(checks.values()) else Tone.GOOD
    title = f"{counted(len(screened), 'measure')} can be imported"
    return [
        Callout(title, " ".join(words) or "Check the figures below against your own.", tone),
        *_implied_prices(portfolio, audit),
        Bullets([*audit.errors[:_MOST_LISTED], *found[:_MOST_LISTED], *notes[:_MOST_LISTED]]),
        Table(["Measure", "First cost", "Saves a year"], rows),
    ]


def confirm_audit(parent: QWidget, portfolio: Portfolio, audit: Audit) -> bool:
    """Ask whether to import a file that has no columns to match, such as a BuildingSync audit."""
    blocks = _summary(portfolio, audit, {})
    dialog = Dialog(parent, "Import measures", 820, 600)
    dialog.lay_out(page(BlocksView(blocks)), None, dialog.accepter("Import"), dialog.closer("Cancel"))
    return dialog.ask()


def _column_mark(each: Column) -> Mark:
    if each.doubt:
        return Mark(None, "Choose…", Look.DOUBT, each.doubt)
    if each.role:
        return Mark(each.role, each.label, Look.USED, each.reading if each.role in FIGURES else "")
    use = Use.TOTAL if each.is_total else Use.LEFT_OUT
    return Mark(use, each.label, _LOOKS[use], each.reading if each.remark else "")


def _row_mark(account: RowAccount) -> Mark:
    look = Look.DOUBT if account.is_doubtful else _LOOKS[account.use]
    return Mark(account.use, account.use.label + " (check)" * account.is_doubtful, look, account.reason)


class ImportDialog(Dialog):
    def __init__(self, parent: QWidget, portfolio: Portfolio, layout: Layout, grids: Sequence[Grid] = ()) -> None:
        super().__init__(parent, "Import measures", 1320, 660)
        self.setProperty(HELP_TOPIC, "audit-tables")
        self.audit = Audit()
        self._portfolio, self._layout, self._grids = portfolio, layout, grids
        self._resource, self._unit = ComboBox("The column's fuel"), QLineEdit(placeholderText="Unit")
        self._resource.setMinimumContentsLength(13)
        self._resource.activated.connect(lambda: self._correct(resource=self._resource.value))
        self._unit.setAccessibleName("The column's unit")
        self._unit.setToolTip("Such as $, $k, kWh, MWh/yr, therms, kgal or cents/kWh")
        self._unit.setFixedWidth(self._unit.fontMetrics().averageCharWidth() * 12 + 12)
        self._unit.textEdited.connect(lambda text: self._correct(unit=text.strip()))
        self.sheet = SheetPreview(options(Use), _COLUMN_CHOICES, self._resource, self._unit)
        self.sheet.offer_sheets(grids)
        self.sheet.sheet_chosen.connect(self._use_sheet)
        self.sheet.header_chosen.connect(self._use_header)
        self.sheet.rows_marked.connect(self._mark_rows)
        self.sheet.column_marked.connect(self._mark_column)
        self.sheet.column_selected.connect(self._show_column)
        self._view, self._import = BlocksView(), self.accepter("Import")
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(panel(column(self.sheet, margin=GAP + 4), "page"))
        halves.addWidget(page(self._view))
        halves.setSizes([940, 380])
        self.lay_out(halves, None, self._import, self.closer("Cancel"))
        self._refresh()
        (self._import if self.audit.measures else self.sheet.table).setFocus()

    def _use_sheet(self, grid: Grid) -> None:
        with telling_errors(self, "That sheet can't be read."):
            self._layout = find_layout(self._grids, sheet=grid.sheet)
        self._refresh()

    def _use_header(self, header: range) -> None:
        before = self._layout
        self._layout = replace(layout_under(before.grid, header, before.other_sheets), row_uses=before.row_uses)
        self._refresh()

    def _mark_rows(self, rows: list[int], use: Use) -> None:
        self._layout.row_uses |= dict.fromkeys(rows, use)
        self._refresh()

    def _mark_column(self, position: int, choice: Role | Use) -> None:
        columns = self._layout.columns
        columns += [Column("")] * (position + 1 - len(columns))
        if isinstance(choice, Use):
            columns[position] = Column(columns[position].title, is_total=choice is Use.TOTAL)
        else:
            # Only a figure other than life or payback can be in several columns; other roles move to this one.
            if choice not in FIGURES or choice in (Role.LIFE, Role.PAYBACK):
                columns[:] = [Column(each.title) if each.role is choice else each for each in columns]
            columns[position] = as_told(columns[position], Column("", choice))
        self._refresh()

    def _correct(self, **changes: Resource | str | None) -> None:
        columns, position = self._layout.columns, self.sheet.selected_column
        columns[position] = replace(columns[position], **changes).checked()  # type: ignore[arg-type]
        self._refresh()

    def _show_column(self, position: int) -> None:
        shown = next(iter(self._layout.columns[position:]), Column(""))
        self._resource.offer([(None, "The row's fuel"), *options(Resource)], shown.resource)
        self._resource.setVisible(shown.role in OF_A_RESOURCE)
        self._unit.setVisible(shown.role in FIGURES)
        if self._unit.text().strip() != shown.unit:
            self._unit.setText(shown.unit)

    def _refresh(self) -> None:
        layout, rows = self._layout, {}
        try:
            self.audit = audit = read_measures(layout)
            rows = {position: _row_mark(account) for position, account in audit.rows.items()}
            if not audit.measures:
                raise InputError("No row is used as a measure.")
            blocks = _summary(self._portfolio, audit, audit.checks)
        except InputError as error:
            text = f"{error} Click a column's letter to say what it holds."
            self.audit, blocks = Audit(), [Callout("Nothing can be imported yet", text, Tone.CAUTION)]
        self.sheet.show_sheet(layout.grid, layout.header, rows, list(map(_column_mark, layout.columns)))
        self._view.set_blocks(blocks)
        self._import.setEnabled(bool(self.audit.measures))
