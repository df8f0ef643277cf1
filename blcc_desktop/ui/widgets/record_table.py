"""A form laid out as a small table: a row for each record, and a column for each typed field."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from blcc_desktop.fields.field import Field
from blcc_desktop.model.record import Record
from blcc_desktop.ui.theme import GAP, SMALL
from blcc_desktop.ui.widgets.basics import Label, column, discard
from blcc_desktop.ui.widgets.help import HELP_TOPIC
from blcc_desktop.ui.widgets.inputs import LineInput
from blcc_desktop.ui.widgets.tab_order import ENTER, next_entry

_LABEL_WIDTH = 150


class _Row:
    def __init__(self, fields: Sequence[Field]) -> None:
        self.label, self.message = Label(), Label(role="error")
        self.label.setFixedWidth(_LABEL_WIDTH)
        self.label.setContentsMargins(0, 4, 0, 0)
        self.cells = [LineInput(field) for field in fields]
        self.fault = ("", "")
        """The name of the record's invalid field and the error message, or two empty strings."""
        for cell in self.cells:
            cell.problem_changed.connect(self.show_message)

    def show_message(self) -> None:
        typed = [f"{cell.field.label}: {cell.problem}" for cell in self.cells if cell.problem]
        self.message.show_text("\n".join(typed) or self.fault[1])
        for cell in self.cells:
            cell.describe(cell.problem or (self.fault[1] if cell.field.name == self.fault[0] else ""))


class RecordTable(QWidget):
    edited = Signal(int, object, object, object)
    """Signals the row's index, the field, the record's new values by name, and the `run` key for merging undo steps."""

    def __init__(self, fields: Sequence[Field]) -> None:
        super().__init__()
        self._fields = [replace(field, unit="") for field in fields]
        self._headers = [f"{field.label} ({field.unit})" if field.unit else field.label for field in fields]
        self._rows: list[_Row] = []
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(GAP)
        self._grid.setVerticalSpacing(SMALL)
        for k, header in enumerate(self._headers, 1):
            self._grid.addWidget(Label(header, "muted"), 0, k, Qt.AlignmentFlag.AlignBottom)
            self._grid.setColumnStretch(k, 1)
        self.setLayout(column(self._grid))

    def present(self, records: Sequence[tuple[str, Record]], faults: Sequence[tuple[str, str]] = ()) -> None:
        """Show a row for each (label, record). `faults` has each row's invalid field name and error message."""
        while len(self._rows) > len(records):
            gone = self._rows.pop()
            for widget in (gone.label, gone.message, *gone.cells):
                discard(self._grid, widget)
        while len(self._rows) < len(records):
            self._add_row()
        for k, (row, (name, record)) in enumerate(zip(self._rows, records, strict=True)):
            row.label.setText(name)
            for cell, field, header in zip(row.cells, self._fields, self._headers, strict=True):
                cell.present_from(field, record)
                cell.box.setAccessibleName(f"{name}: {header}")
            row.fault = faults[k] if k < len(faults) else ("", "")
            row.show_message()

    def _add_row(self) -> None:
        position, row = len(self._rows), _Row(self._fields)
        line = 2 * position + 1
        self._grid.addWidget(row.label, line, 0, Qt.AlignmentFlag.AlignTop)
        for k, cell in enumerate(row.cells, 1):
            cell.setProperty(HELP_TOPIC, cell.field.name)
            cell.edited.connect(partial(self._edit, position, cell))
            self._grid.addWidget(cell, line, k, Qt.AlignmentFlag.AlignTop)
        self._grid.addWidget(row.message, line + 1, 1, 1, len(row.cells))
        self._rows.append(row)

    def _edit(self, position: int, cell: LineInput, _: object, run: object) -> None:
        self.edited.emit(position, cell.field, cell.changes(), run)

    def settle(self) -> Field | None:
        """Finish any typing. Gives the first field that holds something unusable."""
        for cell in [cell for row in self._rows for cell in row.cells]:
            cell.settle()
        return next((cell.field for row in self._rows for cell in row.cells if cell.problem), None)

    def focus(self, name: str) -> bool:
        """Focus the field `name`, in the first row where it is wrong or else the first row. False if there is none."""
        found = [(row, cell) for row in self._rows for cell in row.cells if cell.field.name == name]
        if found:
            _, cell = max(found, key=lambda pair: bool(pair[1].problem or pair[0].fault[0] == name))
            cell.setFocus(Qt.FocusReason.TabFocusReason)
        return bool(found)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter moves on, as in a form, unless what was typed can't be used."""
        is_stuck = any(cell.problem and cell.hasFocus() for row in self._rows for cell in row.cells)
        if event.key() not in ENTER:
            super().keyPressEvent(event)
        elif not is_stuck and (following := next_entry(self.focusWidget())):
            following.setFocus(Qt.FocusReason.TabFocusReason)
