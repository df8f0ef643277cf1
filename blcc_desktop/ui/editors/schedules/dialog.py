"""Editing a schedule: a short table of steps, with a plot of what they mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QWidget

from blcc_desktop.fields.field import REMAINING, Field, describe_steps
from blcc_desktop.model.findings import InputError, naming
from blcc_desktop.model.limits import MAX_SCHEDULE_STEPS
from blcc_desktop.model.schedules import UsageStep
from blcc_desktop.reports.document import Chart
from blcc_desktop.text.parsing import parse_open_span
from blcc_desktop.text.wording import shortened
from blcc_desktop.ui.editors.schedules.table import TableDialog
from blcc_desktop.ui.theme import LARGE
from blcc_desktop.ui.widgets.basics import Grow, Label, button, column, row
from blcc_desktop.ui.widgets.chart_view import ChartView
from blcc_desktop.ui.widgets.clipboard import pasted_cells

Steps = Sequence[tuple[Any, Any]]


@dataclass(frozen=True)
class ScheduleKind:
    """How the dialog words, extends and plots one kind of schedule."""

    about: str
    columns: tuple[Field, Field]
    next_step: Callable[[Steps], tuple[Any, Any]]
    """Gives the two values of a newly added step, from the steps so far."""
    chart: Callable[[Steps], Chart]
    dates: Callable[[Steps], Sequence[str]] | None = None
    """Gives each step's date as text, for a third column: when it starts, or for phasing when it is paid."""
    runs_on: bool = False
    """Whether the last step runs to the study's end, and so has no length."""
    may_be_empty: bool = False


def _runs_on(length: str) -> bool:
    try:
        return parse_open_span(length) is None
    except InputError:
        return False


class ScheduleDialog(TableDialog):
    def __init__(self, parent: QWidget, title: str, kind: ScheduleKind, steps: Steps, *above: QWidget) -> None:
        headers = [field.heading for field in kind.columns] + (["Date"] if kind.dates else [])
        super().__init__(parent, title, "", (820, 460), headers, can_clear=False)
        self._kind = kind
        self.steps: Steps = steps
        # A step that is left alone keeps the decimals that are not shown.
        self._exact = {kind.columns[1].text(value): value for _, value in steps}
        self.table.setAccessibleName("Steps")
        self.table.itemChanged.connect(self._edited)
        self._reading, self._plot = Label(), ChartView(kind.chart(steps), 230)
        tools = row(button("&Add a step", self._add, picture="add"), button("&Remove", self._remove), None)
        sides = row(Grow(column(self.table, tools)), Grow(column(self._plot, self._reading, None)), gap=LARGE)
        self._arrange(Label(kind.about, "muted"), *above, sides, self._problem)
        self._fill([self._texts_of(step) for step in steps])
        self.table.setCurrentCell(0, 1)

    def _texts_of(self, step: tuple[Any, Any]) -> list[str]:
        return [field.text(value) for field, value in zip(self._kind.columns, step, strict=True)]

    def _texts(self) -> list[list[str]]:
        return [[self.table.text(r, 0), self.table.text(r, 1)] for r in range(self.table.rowCount())]

    def _edited(self) -> None:
        """Recheck the table. If the open-ended last step got a length, first add a new one with the same value."""
        last = self.table.rowCount() - 1
        if self._kind.runs_on and not _runs_on(self.table.text(last, 0)):
            self.table.setRowCount(last + 2)
            self.table.put(last + 1, 0, REMAINING)
            self.table.put(last + 1, 1, self.table.text(last, 1))
        self.check()

    def _fill(self, texts: list[list[str]]) -> None:
        self.table.setRowCount(len(texts))
        for r, (first, second) in enumerate(texts):
            runs_on = self._kind.runs_on and r == len(texts) - 1
            if self._kind.runs_on and (runs_on or first == REMAINING):
                first = REMAINING if runs_on else "1 year"
            self.table.put(r, 0, first)
            self.table.put(r, 1, second)
        self.check()

    def _add(self) -> None:
        self._fill([*self._texts(), self._texts_of(self._kind.next_step(self.steps))])
        count = self.table.rowCount()
        self.table.setCurrentCell(max(0, count - 2 if self._kind.runs_on else count - 1), 0)
        self.table.setFocus()

    def _remove(self) -> None:
        texts = self._texts()
        if len(texts) > (0 if self._kind.may_be_empty else 1):
            del texts[self.table.currentRow()]
            self._fill(texts)

    def paste(self) -> None:
        texts = self._texts()
        top, left = max(0, self.table.currentRow()), min(1, max(0, self.table.currentColumn()))
        for r, cells in enumerate(pasted_cells()[: MAX_SCHEDULE_STEPS + 1], top):
            if r == len(texts):
                texts.append(self._texts_of(self._kind.next_step(self.steps)))
            first = left if len(cells) == 1 else 0
            texts[r][first : first + len(cells[:2])] = cells[:2]
        self._fill(texts)

    def _read(self) -> None:
        kind, steps = self._kind, []
        for number, texts in enumerate(self._texts(), 1):
            with naming(f"Step {number}"):
                first, second = (field.parse(text) for field, text in zip(kind.columns, texts, strict=True))
            steps.append((first, self._exact.get(texts[1], second)))
            if len(steps) > MAX_SCHEDULE_STEPS:
                raise InputError(f"A schedule has at most {MAX_SCHEDULE_STEPS:,} steps.")
        if kind.runs_on and any(length is None for length, _ in steps[:-1]):
            raise InputError("Only the last step can last for the remaining time.")
        self.steps = steps
        if kind.runs_on:
            self._reading.setText(shortened(describe_steps([UsageStep(*step) for step in steps]), 160))
        self._plot.set_chart(kind.chart(steps))
        for r, words in enumerate(kind.dates(steps) if kind.dates else ()):
            self.table.put(r, 2, words, editable=False)
