"""Editing a schedule: a short table of steps, with a plot of what they mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QWidget

from blcc_desktop.fields.field import REMAINING, Field, describe_steps
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_SCHEDULE_STEPS
from blcc_desktop.model.schedules import UsageStep
from blcc_desktop.reports.document import Chart
from blcc_desktop.text.parsing import parse_open_span
from blcc_desktop.text.wording import shortened
from blcc_desktop.ui.editors.schedules.table import ScheduleTable
from blcc_desktop.ui.theme import LARGE
from blcc_desktop.ui.widgets.basics import Label, button, column, row
from blcc_desktop.ui.widgets.chart_view import ChartView
from blcc_desktop.ui.widgets.clipboard import pasted_cells
from blcc_desktop.ui.widgets.dialogs import Dialog

Steps = Sequence[tuple[Any, Any]]


@dataclass(frozen=True)
class ScheduleKind:
    about: str
    columns: tuple[Field, Field]
    next_step: Callable[[Steps], tuple[Any, Any]]
    """What a newly added step holds."""
    chart: Callable[[Steps], Chart]
    dates: Callable[[Steps], Sequence[str]] | None = None
    """When each step starts, for a third column."""
    runs_on: bool = False
    """Whether the last step runs to the study's end, and so has no length."""
    may_be_empty: bool = False


def _runs_on(length: str) -> bool:
    try:
        return parse_open_span(length) is None
    except InputError:
        return False


class ScheduleDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, kind: ScheduleKind, steps: Steps, *above: QWidget) -> None:
        super().__init__(parent, title, 820, 460)
        self._kind = kind
        self.steps: Steps = steps
        # A step that is left alone keeps the decimals that are not shown.
        self._exact = {kind.columns[1].text(value): value for _, value in steps}
        headers = [f"{field.label} {f'({field.unit})' if field.unit else ''}".strip() for field in kind.columns]
        self.table = ScheduleTable("Steps", [*headers, "Date"] if kind.dates else headers, self._paste)
        self.table.itemChanged.connect(self._edited)
        self._reading, self._problem = Label(), Label(role="error")
        self._plot = ChartView(kind.chart(steps), 230)
        self._ok = self.accepter("OK")
        tools = row(button("&Add a step", self._add, picture="add"), button("&Remove", self._remove), None)
        sides = row(column(self.table, tools), column(self._plot, self._reading, None), gap=LARGE)
        sides.setStretch(0, 1)
        sides.setStretch(1, 1)
        self.lay_out(
            column(Label(kind.about, "muted"), *above, sides, self._problem, margin=LARGE),
            None,
            self._ok,
            self.closer("Cancel"),
        )
        self._fill([self._texts_of(step) for step in steps])
        self.table.setCurrentCell(0, 1)
        self.table.setFocus()

    def _texts_of(self, step: tuple[Any, Any]) -> list[str]:
        return [field.text(value) for field, value in zip(self._kind.columns, step, strict=True)]

    def _texts(self) -> list[list[str]]:
        return [[self.table.text(r, 0), self.table.text(r, 1)] for r in range(self.table.rowCount())]

    def _edited(self) -> None:
        """A length typed for the last step ends it, and a new step runs on with its share as it was."""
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

    def _paste(self) -> None:
        texts = self._texts()
        top, left = max(0, self.table.currentRow()), min(1, max(0, self.table.currentColumn()))
        for r, cells in enumerate(pasted_cells()[: MAX_SCHEDULE_STEPS + 1], top):
            if r == len(texts):
                texts.append(self._texts_of(self._kind.next_step(self.steps)))
            first = left if len(cells) == 1 else 0
            texts[r][first : first + len(cells[:2])] = cells[:2]
        self._fill(texts)

    def check(self) -> None:
        steps, problem = [], ""
        for number, texts in enumerate(self._texts(), 1):
            try:
                first, second = (field.parse(text) for field, text in zip(self._kind.columns, texts, strict=True))
                steps.append((first, self._exact.get(texts[1], second)))
            except InputError as error:
                problem = problem or f"Step {number}: {error}"
        if self._kind.runs_on and any(length is None for length, _ in steps[:-1]):
            problem = problem or "Only the last step can last for the remaining time."
        if len(steps) > MAX_SCHEDULE_STEPS:
            problem = f"A schedule has at most {MAX_SCHEDULE_STEPS:,} steps."
        self._problem.show_text(problem)
        self._ok.setEnabled(not problem)
        if not problem:
            self.steps = steps
            if self._kind.runs_on:
                self._reading.setText(shortened(describe_steps([UsageStep(*step) for step in steps]), 160))
            self._plot.set_chart(self._kind.chart(steps))
            for r, words in enumerate(self._kind.dates(steps) if self._kind.dates else ()):
                self.table.put(r, 2, words, editable=False)
