"""A dialog with a form of inputs on the left, and the answer calculated from them on the right."""

from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

from PySide6.QtWidgets import QPushButton, QWidget

from blcc_desktop.fields.field import Field, Group
from blcc_desktop.model.findings import InputError
from blcc_desktop.reports.document import Block, Callout, Tone
from blcc_desktop.ui.widgets.basics import page, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.dialogs import Dialog
from blcc_desktop.ui.widgets.form import Form

Values = SimpleNamespace


class Calculator(Dialog):
    no_answer = "No answer yet"

    def __init__(
        self,
        parent: QWidget,
        title: str,
        values: Values,
        fields: Callable[[Values], Sequence[Group]],
        answer: Callable[[Values], Sequence[Block]],
        size: tuple[int, int] = (880, 480),
        form_width: int = 430,
    ) -> None:
        super().__init__(parent, title, *size)
        self.values, self._fields, self._answer = values, fields, answer
        self.form, self.view = Form(label_width=118), BlocksView()
        self.forms, self._form_width = [self.form], form_width
        self.form.edited.connect(self._edit)
        self._needs_answer: Sequence[QPushButton] = ()

    def finish(self, *needs_answer: QPushButton, closer: str = "Close") -> None:
        """Lay the dialog out and fill it. The `needs_answer` buttons are enabled only while there is an answer."""
        self._needs_answer = needs_answer
        inputs = page(*self.forms)
        inputs.setFixedWidth(self._form_width)
        self.lay_out(row(inputs, page(self.view), gap=0), None, *needs_answer, self.closer(closer))
        self.refresh()
        self.forms[-1].focus()

    def ask_to(self, verb: str) -> bool:
        """Show the dialog with Cancel and a button labelled `verb`, and say whether that button was pressed."""
        self.finish(self.accepter(verb), closer="Cancel")
        return self.ask()

    def accept(self) -> None:
        for form in self.forms:
            if unusable := form.settle():
                form.focus(unusable.name)
                return
        super().accept()

    def refresh(self) -> None:
        self.form.present(self._fields(self.values), self.values)
        try:
            blocks, has_answer = self._answer(self.values), True
        except InputError as error:
            blocks, has_answer = [Callout(self.no_answer, str(error), Tone.CAUTION)], False
        self.view.set_blocks(blocks)
        for each in self._needs_answer:
            each.setEnabled(has_answer)

    def _edit(self, field: Field, value: Any) -> None:
        setattr(self.values, field.name, value)
        self.refresh()
