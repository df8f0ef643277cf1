"""The user's own sheet, with a mark on each row and column that says how it is read and can be changed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any

from PySide6.QtCore import QRect, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QCursor
from PySide6.QtWidgets import QAbstractItemView, QMenu, QSpinBox, QTableView, QWidget

from blcc_desktop.formats.table_cells import Stored, as_shown, is_merged_copy, own_cells
from blcc_desktop.formats.tables import Grid, column_letters
from blcc_desktop.text.wording import shortened
from blcc_desktop.ui import theme
from blcc_desktop.ui.widgets.basics import ComboBox, Grow, Label, action, column, literal, row, tooltip
from blcc_desktop.ui.widgets.table_view import LEFT, RIGHT, FlatModel, Index, Role, bold_font, bold_metrics

Choices = Sequence[tuple[Any, str]]
"""Each value that the user can choose, with its label."""
_MEASURED_ROWS = 100
_WIDEST_COLUMN = 240


class Look(Enum):
    USED = auto()
    TOTAL = auto()
    LEFT_OUT = auto()
    DOUBT = auto()
    HEADER = auto()


@dataclass(frozen=True)
class Mark:
    """How a row or a column is read."""

    value: Any
    """The choice that is in force. If it is not among the choices, the user is asked to choose."""
    label: str
    """A few words, shown beside the row's number or under the column's letter."""
    look: Look = Look.USED
    note: str = ""
    """A sentence that says more, shown while the row or column is selected."""


_HEADER_LINES = 3
_UNMARKED, _HEADER = Mark(object(), "", Look.LEFT_OUT), Mark(object(), "Header", Look.HEADER)


class _Model(FlatModel):
    grid, header = Grid([]), range(0)
    row_marks: Mapping[int, Mark] = {}
    column_marks: Sequence[Mark] = ()

    def row_mark(self, position: int) -> Mark:
        return _HEADER if position in self.header else self.row_marks.get(position, _UNMARKED)

    def column_mark(self, position: int) -> Mark:
        return self.column_marks[position] if 0 <= position < len(self.column_marks) else _UNMARKED

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = self.grid.cell(index.row(), index.column())
        if role == Role.DisplayRole:
            return "" if is_merged_copy(cell) else " ".join(as_shown(cell).split())
        if role == Role.TextAlignmentRole:
            return RIGHT if isinstance(cell, Stored) or cell.strip("$()-~*")[:1].isdigit() else LEFT
        if role == Role.ToolTipRole:
            return tooltip(shortened(cell, 400)) if len(cell) > 12 else None
        of_row, of_column = self.row_mark(index.row()).look, self.column_mark(index.column()).look
        looks, colours = {of_row, of_column} if of_row is not Look.LEFT_OUT else {of_row}, theme.current()
        if role == Role.FontRole and of_row in (Look.HEADER, Look.TOTAL):
            return bold_font()
        if role == Role.ForegroundRole and Look.LEFT_OUT in looks:
            return QColor(colours.muted)
        if role == Role.BackgroundRole:
            fills = {Look.DOUBT: colours.caution_fill, Look.LEFT_OUT: colours.surface, Look.HEADER: colours.band}
            fills |= {Look.TOTAL: colours.band, Look.USED: colours.good_fill}
            return QColor(next(fill for look, fill in fills.items() if look in looks))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_row = orientation == Qt.Orientation.Vertical
        mark = self.row_mark(section) if is_row else self.column_mark(section)
        if role == Role.DisplayRole:
            hidden = " (hidden)" if section in (self.grid.hidden_rows if is_row else self.grid.hidden_columns) else ""
            if is_row:
                return f"{section + 1}  {mark.label}{hidden}"
            return f"{column_letters(section)}{hidden}\n{mark.label}"
        if role == Role.ForegroundRole and mark.look in (Look.LEFT_OUT, Look.DOUBT):
            return QColor(theme.current().caution if mark.look is Look.DOUBT else theme.current().muted)
        return tooltip(mark.note) if role == Role.ToolTipRole else None


class SheetPreview(QWidget):
    """A sheet with marks on how it is read. It reports the user's choices; its owner rereads and calls `show_sheet`.

    Rows and columns are counted from 0. `column_extras` stand beside the column's choice, for such things as its unit.
    """

    rows_marked = Signal(list, object)
    """The selected rows, and the value chosen for them."""
    column_marked = Signal(int, object)
    column_selected = Signal(int)
    header_chosen = Signal(object)
    """The header's rows, as a range, which is empty if the user says that there is no header."""
    sheet_chosen = Signal(object)
    """One of the grids given to `offer_sheets`."""

    def __init__(self, row_choices: Choices, column_choices: Choices, *column_extras: QWidget) -> None:
        super().__init__()
        self._row_choices, self._column_choices, self._model = row_choices, column_choices, _Model(self)
        self._grids: Sequence[Grid] = ()
        self._tall_rows = range(0)
        self.table = self._table()
        self._sheets, self._sheets_label = ComboBox("Sheet"), Label("Sheet", wrap=False)
        self._sheets.setMinimumContentsLength(20)
        self._sheets.activated.connect(lambda: self.sheet_chosen.emit(self._grids[self._sheets.value]))
        self._first, self._last = self._spin_box("First row of the header"), self._spin_box("Last row of the header")
        self._row_box, self._column_box = ComboBox("The row is"), ComboBox("The column holds")
        self._row_label, self._column_label = Label(wrap=False), Label(wrap=False)
        self._row_note, self._column_note = Label(role="hint"), Label(role="hint")
        self._row_box.activated.connect(lambda: self._mark_rows(self._row_box.value))
        self._column_box.activated.connect(lambda: self._mark_column(self._column_box.value))
        for label, box in ((self._row_label, self._row_box), (self._column_label, self._column_box)):
            label.setMinimumWidth(self.fontMetrics().horizontalAdvance("Column WW holds"))
            box.setMinimumContentsLength(18)
        header = Label("The header is rows", wrap=False), self._first, Label("to", wrap=False), self._last
        sheet_line = row(self._sheets_label, self._sheets, *header, None)
        column_line = row(self._column_label, self._column_box, *column_extras, Grow(self._column_note))
        row_line = row(self._row_label, self._row_box, Grow(self._row_note))
        self.setLayout(column(sheet_line, Grow(self.table), column_line, row_line))
        self.offer_sheets(())

    def _table(self) -> QTableView:
        table = QTableView()
        table.setModel(self._model)
        table.setAccessibleName("Your sheet")
        table.setTabKeyNavigation(False)
        table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        table.selectionModel().currentChanged.connect(self._show_selected)
        table.verticalHeader().sectionClicked.connect(lambda k: self._offer_menu(k, is_row=True))
        table.horizontalHeader().sectionClicked.connect(lambda k: self._offer_menu(k, is_row=False))
        return table

    def _spin_box(self, name: str) -> QSpinBox:
        box = QSpinBox()
        box.setKeyboardTracking(False)
        box.setSpecialValueText("None")
        box.setAccessibleName(name)
        box.setMinimumWidth(self.fontMetrics().averageCharWidth() * 7 + 24)
        box.valueChanged.connect(lambda: self._choose_header(box))
        return box

    def offer_sheets(self, grids: Sequence[Grid]) -> None:
        """Let the user choose among a workbook's sheets, where more than one has cells."""
        self._grids = [grid for grid in grids if any(grid.rows)]
        for widget in (self._sheets_label, self._sheets):
            widget.setVisible(len(self._grids) > 1)

    def show_sheet(self, grid: Grid, header: range, rows: Mapping[int, Mark], columns: Sequence[Mark]) -> None:
        """Show the sheet and its marks. What has no mark looks left out. The same `grid` object keeps the selection."""
        model = self._model
        if is_new := grid is not model.grid:
            model.beginResetModel()
        model.grid, model.header, model.row_marks, model.column_marks = grid, header, rows, columns
        if is_new:
            model.shape = len(grid.rows), grid.width
            model.endResetModel()
        names = [each.sheet + (" (hidden)" if each.is_hidden else "") for each in self._grids]
        shown = next((k for k, each in enumerate(self._grids) if each.sheet == grid.sheet), 0)
        self._sheets.offer(list(enumerate(names)), shown)
        first, last = (header.start + 1, header.stop) if header else (0, 0)
        for box, value in ((self._first, first), (self._last, last)):
            with QSignalBlocker(box):
                box.setMaximum(len(grid.rows))
                box.setValue(value)
        self._fit()
        if is_new:
            in_doubt = (k for k, mark in enumerate(columns) if mark.look is Look.DOUBT)
            self.select(min(header.stop, len(grid.rows) - 1), next(in_doubt, 0))
        self._show_selected()

    def select(self, row: int, column: int) -> None:
        self.table.setCurrentIndex(self._model.index(row, column))

    @property
    def selected_column(self) -> int:
        return max(0, self.table.currentIndex().column())

    def _fit(self) -> None:
        model, table = self._model, self.table
        width_of = bold_metrics(self).horizontalAdvance
        self._fit_columns(width_of)
        for at in {*self._tall_rows, *model.header}:
            height = max(self._wrapped_height(at, k) for k in range(model.grid.width)) if at in model.header else 0
            tallest = _HEADER_LINES * self.fontMetrics().lineSpacing() + 8
            table.setRowHeight(at, max(min(height, tallest), table.verticalHeader().defaultSectionSize()))
        self._tall_rows = model.header
        table.clearSpans()
        # A title runs on over the empty cells beside it, as it does in a spreadsheet.
        for at, cells in enumerate(model.grid.rows[: model.header.start] if model.grid.width > 1 else ()):
            if len(own_cells(cells)) == 1 and cells[0]:
                table.setSpan(at, 0, 1, model.grid.width)
        labels = {"Header", *(mark.label for mark in model.row_marks.values())}
        hidden = " (hidden)" if model.grid.hidden_rows else ""
        table.verticalHeader().setFixedWidth(max(width_of(f"{model.rowCount()}  {x}{hidden}") for x in labels) + 16)
        table.horizontalHeader().setFixedHeight(2 * self.fontMetrics().lineSpacing() + 10)
        for part in (table, table.verticalHeader(), table.horizontalHeader()):
            part.viewport().update()

    def _fit_columns(self, width_of: Callable[[str], int]) -> None:
        model, table, start = self._model, self.table, self._model.header.start
        sample = [k for k, cells in enumerate(model.grid.rows[start : start + _MEASURED_ROWS], start) if len(cells) > 1]
        for k in range(model.grid.width):
            texts = {at: as_shown(cell) for at in sample for cell in own_cells([model.grid.cell(at, k)])}
            body = sorted((text for at, text in texts.items() if at not in model.header), key=len)[-3:]
            # The header wraps, so that more of the columns are in sight.
            titles = [text for at, text in texts.items() if at in model.header]
            words = [word for title in titles for word in title.split()]
            label = model.headerData(k, Qt.Orientation.Horizontal).splitlines()
            wrapped = [width_of(title) // (_HEADER_LINES - 1) for title in titles]
            least = max([*map(width_of, [*body, *words, *label]), *wrapped])
            table.setColumnWidth(k, min(_WIDEST_COLUMN, least + 16))

    def _wrapped_height(self, at: int, k: int) -> int:
        room = QRect(0, 0, self.table.columnWidth(k) - 10, 0)
        text = self._model.data(self._model.index(at, k))
        return bold_metrics(self).boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() + 8

    def _show_selected(self) -> None:
        at, position = max(0, self.table.currentIndex().row()), self.selected_column
        self._row_label.setText(f"Row {at + 1} is")
        self._column_label.setText(f"Column {column_letters(position)} holds")
        for box, note, choices, mark in (
            (self._row_box, self._row_note, self._row_choices, self._model.row_mark(at)),
            (self._column_box, self._column_note, self._column_choices, self._model.column_mark(position)),
        ):
            is_known = any(value == mark.value for value, _ in choices)
            prompt = [] if is_known else [(_UNMARKED, "Choose…" if mark.look is Look.DOUBT else mark.label)]
            box.offer([*prompt, *choices], mark.value)
            note.show_text(mark.note or " ", "error" if mark.look is Look.DOUBT else "hint")
        self._row_box.setEnabled(at >= self._model.header.stop)
        self.column_selected.emit(position)

    def _offer_menu(self, section: int, is_row: bool) -> None:
        if is_row and section < self._model.header.stop:
            return
        choices, mark = (self._row_choices, self._mark_rows) if is_row else (self._column_choices, self._mark_column)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([action(menu, literal(label), partial(mark, value)) for value, label in choices])
        menu.popup(QCursor.pos())

    def _mark_rows(self, value: Any) -> None:
        spans = [range(each.top(), each.bottom() + 1) for each in self.table.selectionModel().selection().toList()]
        # Selecting a whole column, to mark it, does not select every row.
        rows = {k for span in spans if len(span) < self._model.rowCount() for k in span}
        if value is not _UNMARKED:
            self.rows_marked.emit(sorted(rows or {self.table.currentIndex().row()}), value)

    def _mark_column(self, value: Any) -> None:
        if value is not _UNMARKED:
            self.column_marked.emit(self.selected_column, value)

    def _choose_header(self, changed: QSpinBox) -> None:
        first, last = self._first.value(), self._last.value()
        if not 0 < first <= last:
            first = last = changed.value()
        self.header_chosen.emit(range(first - 1, last) if first else range(0))
