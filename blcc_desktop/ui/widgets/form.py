"""A form made from field descriptions. It shows a record and reports edits; it never changes anything itself."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QGridLayout, QPushButton, QScrollArea, QWidget

from blcc_desktop.fields.field import Field, Group, Kind
from blcc_desktop.model.findings import Finding, Severity
from blcc_desktop.model.record import Record
from blcc_desktop.ui.theme import GAP, LARGE, icon
from blcc_desktop.ui.widgets.announcements import announce
from blcc_desktop.ui.widgets.basics import Label, button, column, panel
from blcc_desktop.ui.widgets.help import HELP_TOPIC
from blcc_desktop.ui.widgets.inputs import ChoiceInput, ImageInput, Input, LineInput, NotesInput
from blcc_desktop.ui.widgets.tab_order import ENTER, next_entry

InputMaker = Callable[[Field], Input]
_SIMPLE: dict[Kind, InputMaker] = {Kind.NOTES: NotesInput, Kind.CHOICE: ChoiceInput, Kind.IMAGE: ImageInput}


class _Line:
    def __init__(self, entry: Input) -> None:
        self.input = entry
        self.label, self.hint, self.message = Label(), Label(role="hint"), Label()
        self.label.setContentsMargins(0, 4, 0, 0)
        self.body = panel(column(entry, self.hint, self.message, gap=2))
        self.finding: Finding | None = None
        entry.problem_changed.connect(self.show_message)

    def show_message(self) -> None:
        problem, finding = self.input.problem, self.finding
        is_error = problem or (finding and finding.severity is Severity.ERROR)
        words = problem or (finding.message if finding else "")
        self.message.subject = self.input.field.label
        self.message.show_text(words, "error" if is_error else "caution")
        self.input.describe(words)


def _scroll_to(widget: QWidget) -> None:
    parent = widget.parentWidget()
    while parent and not isinstance(parent, QScrollArea):
        parent = parent.parentWidget()
    if isinstance(parent, QScrollArea):
        parent.ensureWidgetVisible(widget, 0, 4 * LARGE)


class Form(QWidget):
    edited = Signal(object, object, object)
    """Signals the field, its new value, and a `run` key that merges consecutive edits into one undo step, or None."""

    def __init__(self, makers: Mapping[Kind, InputMaker] | None = None, label_width: int = 150) -> None:
        super().__init__()
        self._makers = {**_SIMPLE, **(makers or {})}
        self._label_width = label_width
        self._lines: dict[str, _Line] = {}
        self._titles: dict[str, Label | QPushButton] = {}
        self._unfolded: dict[str, bool] = {}
        self._groups: Sequence[Group] = ()
        self._shape: list[tuple[str, list[str]]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(GAP)
        self._grid.setColumnStretch(1, 1)

    def present(self, groups: Sequence[Group], record: Any) -> None:
        self._groups = groups
        for group in groups:
            for field in group.fields:
                line = self._line(field)
                line.label.setText(field.label)
                line.hint.show_text(field.hint)
                line.input.present_from(field, record)
                line.input.setProperty(HELP_TOPIC, field.topic or field.name)
            if group.folded and group.title not in self._unfolded and isinstance(record, Record):
                self._unfolded[group.title] = not all(record.is_default(field.name) for field in group.fields)
        self._arrange()

    def changes(self, field: Field) -> dict[str, Any]:
        """The new values, by name, from this field's latest edit: its own, and others such as its typed arithmetic."""
        return self._lines[field.name].input.changes()

    def flag(self, findings: Sequence[Finding]) -> None:
        """Show the gravest finding about each field under it."""
        for name, line in self._lines.items():
            line.finding = next((finding for finding in findings if finding.place.field == name), None)
            line.show_message()

    def settle(self) -> Field | None:
        """Finish any typing. Gives the first field that holds something unusable."""
        for line in list(self._lines.values()):
            line.input.settle()
        return next((f for group in self._groups for f in group.fields if self._lines[f.name].input.problem), None)

    def focus(self, name: str = "") -> bool:
        """Put the focus on the field `name`, or on the first if it is blank. False if there is no such field."""
        found = [(group, field) for group in self._groups for field in group.fields if name in (field.name, "")]
        if not found:
            return False
        group, field = found[0]
        self._fold(group.title, True)
        line = self._lines[field.name]
        line.input.setFocus(Qt.FocusReason.TabFocusReason)
        if isinstance(line.input, LineInput):
            # Qt selects nothing if the box already had the focus, as the first one on a new page does.
            line.input.box.selectAll()
        if name:
            self._grid.activate()
            _scroll_to(line.body)
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """On Enter, go to the next field unless the text is invalid. In a dialog, Enter presses the default button."""
        if event.key() not in ENTER or isinstance(self.window(), QDialog):
            super().keyPressEvent(event)
        elif not any(line.input.problem and line.input.hasFocus() for line in self._lines.values()) and (
            following := next_entry(self.focusWidget())
        ):
            following.setFocus(Qt.FocusReason.TabFocusReason)
            _scroll_to(following)

    def _line(self, field: Field) -> _Line:
        line = self._lines.get(field.name)
        if line is None or line.input.field.kind is not field.kind:
            if line:
                line.label.deleteLater()
                line.body.deleteLater()
                self._shape = []
            entry = self._makers.get(field.kind, LineInput)(field)
            entry.edited.connect(lambda value, run: self.edited.emit(entry.field, value, run))
            line = self._lines[field.name] = _Line(entry)
            line.label.setFixedWidth(self._label_width)
            line.message.hide()
        return line

    def _fold(self, title: str, is_open: bool) -> None:
        self._unfolded[title] = is_open
        self._arrange()

    def _toggle(self, title: str) -> None:
        self._fold(title, not self._unfolded.get(title))
        announce(self._titles[title], self._titles[title].accessibleDescription())

    def _title(self, group: Group) -> QWidget:
        name = group.title
        if name not in self._titles:
            if group.folded:
                self._titles[name] = button(name, lambda: self._toggle(name), "fold")
            else:
                self._titles[name] = Label(name, "heading")
                self._titles[name].setContentsMargins(0, GAP if self._grid.count() else 0, 0, 0)
        title = self._titles[name]
        if isinstance(title, QPushButton):
            title.setIcon(icon("less" if self._unfolded.get(name) else "more"))
            title.setAccessibleDescription("Expanded" if self._unfolded.get(name) else "Collapsed")
        return title

    def _arrange(self) -> None:
        shape = [
            (group.title, [f.name for f in group.fields if not group.folded or self._unfolded.get(group.title)])
            for group in self._groups
        ]
        if shape == self._shape:
            return
        self._shape = shape
        placed = {
            widget for k in range(self._grid.count()) if (item := self._grid.itemAt(k)) and (widget := item.widget())
        }
        while self._grid.takeAt(0):
            pass
        order: list[QWidget] = []
        for group, (_, names) in zip(self._groups, shape, strict=True):
            if group.title:
                self._grid.addWidget(title := self._title(group), len(order), 0, 1, 2)
                order.append(title)
            for line in (self._lines[name] for name in names):
                self._grid.addWidget(line.label, len(order), 0, Qt.AlignmentFlag.AlignTop)
                self._grid.addWidget(line.body, len(order), 1)
                order += [line.label, line.body]
        for widget in placed.difference(order):
            widget.hide()
        for widget in order:
            widget.show()
        controls = (each for widget in order for each in (widget, *widget.findChildren(QWidget)))
        for first, second in pairwise(filter(self._is_tab_stop, controls)):
            QWidget.setTabOrder(first, second)

    def _is_tab_stop(self, widget: QWidget) -> bool:
        takes_tab = bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus)
        return takes_tab and widget.window() is self.window() and not widget.focusProxy()
