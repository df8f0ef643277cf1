"""The widget for each simple kind of field."""

import itertools
import time
from collections.abc import Callable, Hashable
from types import SimpleNamespace
from typing import Any

from PySide6.QtCore import QBuffer, QEvent, QObject, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QKeyEvent, QKeySequence, QMouseEvent, QPixmap
from PySide6.QtWidgets import QLabel, QLineEdit, QPlainTextEdit, QWidget

from blcc_desktop.data.places import find_state
from blcc_desktop.fields.field import NUMERIC, Field, Kind
from blcc_desktop.files import FileError, read_bytes
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.record import Worked
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, Label, button, column, row, set_role

NOT_USED = "What you typed was not used."
_WORDS = (Kind.TEXT, Kind.TAGS, Kind.SOURCE)
_NOTHING = object()
_visits = itertools.count()


class Input(QWidget):
    edited = Signal(object, object)
    """Signals the new value, and a `run` key that merges consecutive edits into one undo step, or None."""
    problem_changed = Signal()

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.value: Any = _NOTHING
        self.problem = ""
        """Why what was typed can't be used."""
        self._message = ""

    def present(self, field: Field, value: Any) -> None:
        raise NotImplementedError

    def present_from(self, field: Field, record: Any) -> None:
        self.present(field, getattr(record, field.name))

    def changes(self) -> dict[str, Any]:
        """The new values that the latest edit gives the record, by field name."""
        return {self.field.name: self.value}

    def settle(self) -> None:
        """Finish whatever is being typed."""

    def restore(self) -> None:
        """Drop text that can't be used, and show the value again."""

    def describe(self, message: str) -> None:
        """Set what a screen reader says when the field gets the focus: `message`, then the field's hint."""
        self._message = message
        control: QWidget = self
        while proxy := control.focusProxy():
            control = proxy
        if (words := f"{message} {self.field.hint}".strip()) != control.accessibleDescription():
            control.setAccessibleDescription(words)

    def _attach(self, control: QWidget) -> None:
        """Have `control` take this input's focus, and give it the field's name and hint for a screen reader."""
        self.setFocusProxy(control)
        control.setObjectName(self.field.name)
        control.setAccessibleName(" ".join(filter(None, (self.field.label, self.field.unit))))
        self.describe(self._message)

    def _emit(self, value: Any, run: Hashable = None) -> None:
        if value != self.value:
            self.value = value
            self.edited.emit(value, run)

    def _set_problem(self, problem: str) -> None:
        if problem != self.problem:
            self.problem = problem
            self.problem_changed.emit()


class _Typed(Input):
    """An input in which every keystroke is an edit, and one visit to the field is one undo step."""

    def __init__(self, field: Field, control: QLineEdit | QPlainTextEdit) -> None:
        super().__init__(field)
        self._run = next(_visits)
        control.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            self.settle()
        # Undo and redo belong to the document, not to the box that has the focus.
        keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
        return isinstance(event, QKeyEvent) and any(map(event.matches, keys))

    def settle(self) -> None:
        self._run = next(_visits)


class _ValueBox(QLineEdit):
    """A box in which a click selects the whole value, so that typing replaces it. A second click places the cursor."""

    _selects_all = False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._selects_all = not self.hasSelectedText() and not self.isModified()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._selects_all and not self.hasSelectedText():
            self.selectAll()


class LineInput(_Typed):
    def __init__(self, field: Field) -> None:
        self.box = (QLineEdit if field.kind in _WORDS else _ValueBox)(maxLength=2000)
        super().__init__(field, self.box)
        self.unit = Label(role="muted")
        self._reading = Label(role="hint")
        self._reading.hide()
        self.record: Any = None
        self._working = ""
        self._changes: dict[str, Any] = {}
        self._before_typing: dict[str, Any] | None = None
        """The values, by field name, from before this typing began. They are restored if the final text is invalid."""
        self.line = layout = row(self.box, self.unit)
        if field.kind not in _WORDS:
            self.box.setMinimumWidth(72)
            self.box.setMaximumWidth(self.fontMetrics().averageCharWidth() * 12 + 80)
            layout.setStretch(0, 100)
            layout.setStretch(1, 100)
            layout.addStretch(1)
        if field.kind in NUMERIC:
            self.box.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setLayout(column(layout, self._reading, gap=2))
        self.box.textEdited.connect(self._typed)
        self.box.returnPressed.connect(self.settle)

    def present(self, field: Field, value: Any) -> None:
        self.present_from(field, SimpleNamespace(**{field.name: value}))

    def present_from(self, field: Field, record: Any) -> None:
        self.field, self.record = field, record
        self._attach(self.box)
        self.unit.setText(field.unit)
        self.unit.setVisible(bool(field.unit))
        self.box.setPlaceholderText(field.blank)
        value, working = getattr(record, field.name), field.working(record)
        if (value, working) != (self.value, self._working):
            self.value, self._working, self._before_typing = value, working, None
            self.restore()

    def changes(self) -> dict[str, Any]:
        return self._changes

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self.problem:
            self._before_typing = None
            self.restore()
            return True
        is_handled = super().eventFilter(watched, event)
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut) and self._working and not self.problem:
            self.restore()
        return is_handled

    def restore(self) -> None:
        self.box.setText(self._working if self._working and self.box.hasFocus() else self.field.text(self.value))
        self.box.setCursorPosition(0)
        self._set_problem("")
        self._show_reading()

    def _show_reading(self) -> None:
        """For typed arithmetic, show under the box its value while the box has the focus, and the arithmetic if not."""
        other = self.field.text(self.value) if self.box.hasFocus() else self._working.removeprefix("=")
        is_shown = self._working and self.field.kind in NUMERIC
        self._reading.show_text(f"= {other or 0}" if is_shown else "")

    def _set_problem(self, problem: str) -> None:
        set_role(self.box, bool(problem), "invalid")
        super()._set_problem(problem)

    def _apply(self, changes: dict[str, Any]) -> None:
        held = {name: getattr(self.record, name) for name in changes}
        self._before_typing = held | (self._before_typing or {})
        is_same = changes == held and changes[self.field.name] == self.value
        self.value, self._changes = changes[self.field.name], changes
        has_workings = isinstance(self.record, Worked)
        self._working = self.field.working(self.record.replace(**changes)) if has_workings else ""
        self._show_reading()
        if not is_same:
            self.edited.emit(self.value, self._run)

    def _typed(self, text: str) -> None:
        if self._before_typing is None:
            self._before_typing = {self.field.name: self.value}
        try:
            changes = self.field.changes(self.record, text)
        except InputError:
            return  # It may be half typed. `settle` has the last word.
        self._set_problem("")
        self._apply(changes)

    def settle(self) -> None:
        if before := self._before_typing:
            try:
                self.field.parse(self.box.text())
            except InputError as error:
                # The start of the text may have parsed on the way, and must not stay in the study.
                self._apply(before)
                self._set_problem(f"{error} It is still {self.field.text(self.value) or self.field.blank or 'empty'}.")
            else:
                self.restore()
        self._before_typing = None
        super().settle()


class NotesInput(_Typed):
    def __init__(self, field: Field) -> None:
        self.box = QPlainTextEdit(tabChangesFocus=True, undoRedoEnabled=False)
        super().__init__(field, self.box)
        self.box.setFixedHeight(self.fontMetrics().lineSpacing() * 3 + 20)
        self.setLayout(row(self.box))
        self.box.textChanged.connect(lambda: self._emit(self.box.toPlainText(), self._run))

    def present(self, field: Field, value: Any) -> None:
        self._attach(self.box)
        if value != self.value:
            self.value = value
            with QSignalBlocker(self.box):
                self.box.setPlainText(value)


class _StateBox(ComboBox):
    """A list of states that takes a postal code as well as the start of a name."""

    _typed, _typed_at = "", 0.0

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        is_next_letter = time.monotonic() - self._typed_at < 1
        self._typed = self._typed + event.text() if is_next_letter else event.text()
        self._typed_at = time.monotonic()
        state = find_state(self._typed) if len(self._typed) == 2 else None
        if state and (position := self.findText(state.name)) >= 0:
            self.setCurrentIndex(position)
            self.activated.emit(position)


class ChoiceInput(Input):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self.box = (_StateBox if field.name in ("location", "state") else ComboBox)(field.label)
        self.setLayout(row(self.box))
        self.box.activated.connect(lambda: self._emit(self.box.value))

    def present(self, field: Field, value: Any) -> None:
        self.field, self.value = field, value
        self._attach(self.box)
        self.box.offer(field.options, value)


class ImageInput(Input):
    _LARGEST = 400
    _SMOOTH_FIT = (Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._preview = QLabel()
        self._choose = button("Choose a picture…", self._pick)
        self._remove = button("Remove", lambda: self._emit(b""))
        self.setLayout(row(self._preview, self._choose, self._remove, None))

    def present(self, field: Field, value: Any) -> None:
        self.value = value
        self._attach(self._choose)
        picture = QPixmap.fromImage(QImage.fromData(value))
        self._preview.setPixmap(picture.scaled(90, 32, *self._SMOOTH_FIT) if value else picture)
        for widget in (self._preview, self._remove):
            widget.setVisible(bool(value))

    def _pick(self) -> None:
        if not (path := dialogs.choose_to_open(self, "Choose a logo", "Pictures (*.png *.jpg *.jpeg *.bmp *.gif)")):
            return
        with dialogs.telling_errors(self, "The logo was not changed."):
            image = QImage.fromData(read_bytes(path))
            if image.isNull():
                raise FileError(path, "This is not a picture that can be read.")
            if max(image.width(), image.height()) > self._LARGEST:
                image = image.scaled(self._LARGEST, self._LARGEST, *self._SMOOTH_FIT)
            buffer = QBuffer()
            image.save(buffer, "PNG")  # type: ignore[call-overload]
            self._emit(bytes(buffer.data().data()))


def drop_unusable(parent: QWidget) -> str:
    """Reset each input under `parent` that holds invalid text. Gives their errors to tell the user, or ""."""
    rejected = [entry for entry in parent.findChildren(Input) if entry.problem]
    words = "\n".join(f"{entry.field.label}: {entry.problem}" for entry in rejected)
    for entry in rejected:
        entry.restore()
    return words


def refuse_edit(page: QWidget, error: InputError, show_again: Callable[[], object]) -> None:
    """Say why an edit was refused, and call `show_again` to put the study's own value back in the form."""

    def tell() -> None:
        dialogs.tell(page.window(), NOT_USED, f"{error} Nothing was changed.")
        show_again()

    # Deferred, so that the dialog does not open during the key or click that made the edit.
    QTimer.singleShot(0, page, tell)
