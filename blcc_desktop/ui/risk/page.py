"""The sensitivity and risk page. Its figures are worked out in the background."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QListWidget, QWidget

from blcc_desktop.engine.results import Results
from blcc_desktop.engine.risk.levers import levers_of
from blcc_desktop.engine.risk.monte_carlo import simulate
from blcc_desktop.fields.field import Field, Group
from blcc_desktop.fields.levers import lever_field
from blcc_desktop.fields.study import SIMULATION_FIELDS, SWING_FIELDS
from blcc_desktop.progress import Progress
from blcc_desktop.reports.document import Block, Callout, Tone
from blcc_desktop.reports.sections import sensitivity, uncertainty
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.pages import Page
from blcc_desktop.ui.results.live_panel import BLOCKED
from blcc_desktop.ui.risk import questions
from blcc_desktop.ui.tasks import Task
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Label, Part, WhenShown, button, column, page, panel, row, tab_widget
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.form import Form

Work = Callable[[Results, Progress], Sequence[Block]]
_PAUSE_MS = 250


class _Analysis(Page):
    def __init__(self, study: OpenStudy, about: str, work: Work, groups: Sequence[Group] = (), *controls: Part) -> None:
        super().__init__(study)
        self._work, self._groups = work, groups
        self._worked_for: Results | None = None
        self.view, self._form = BlocksView(), Form(label_width=190)
        self._form.edited.connect(self._edit)
        self.forms = [self._form]
        self._task = Task(self)
        self._task.finished.connect(self._show)
        self._task.failed.connect(lambda error: self._show([Callout("No answer", str(error), Tone.CAUTION)]))
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._start)
        self._bar = dialogs.progress_bar(self._task)
        self._working = panel(row(Label("Working…", "muted", wrap=False), self._bar, button("Cancel", self._cancel)))
        self._again = button("Run it again", self._start, "link")
        self._working.hide()
        self._again.hide()
        inputs = [self._form, *controls] if groups else controls
        self.setLayout(column(page(Label(about, "muted"), *inputs, self._working, self._again, self.view)))

    def refresh(self) -> None:
        self._form.present(self._groups, self.study.project.risk)
        if self.study.results is None:
            self._task.cancel()
            self._show([BLOCKED])
        elif self.study.results is not self._worked_for:
            self._task.cancel()
            self._pause.start(0 if self._worked_for is None else _PAUSE_MS)
        self._worked_for = self.study.results

    def _start(self) -> None:
        if results := self.study.results:
            self._bar.setValue(0)
            self._working.show()
            self._again.hide()
            self._task.start(partial(self._work, results))

    def _cancel(self) -> None:
        self._task.cancel()
        self._show([])
        self._again.show()

    def _show(self, blocks: Sequence[Block]) -> None:
        self._working.hide()
        self.view.set_blocks(blocks)

    def _edit(self, field: Field, value: Any, run: Hashable) -> None:
        _set_risk(self.study, f"Change {field.label.lower()}", run, **self._form.changes(field))


def _set_risk(study: OpenStudy, label: str, run: Hashable = None, **changes: Any) -> None:
    study.edit(label, study.project.replace(risk=study.project.risk.replace(**changes)), run)


class _Questions(QWidget):
    """An editable list of the study's break-even questions, scenarios or uncertain inputs: the Risk field `name`."""

    def __init__(
        self,
        study: OpenStudy,
        name: str,
        noun: str,
        describe: Callable[[Results], Sequence[str]],
        ask: Callable[[QWidget, Results, Any], Any],
    ) -> None:
        super().__init__()
        self._study, self._name, self._noun, self._describe, self._ask = study, name, noun, describe, ask
        self.list = QListWidget()
        self.list.setAccessibleName(f"Each {noun}")
        self.list.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemActivated.connect(lambda: self._open(self.list.currentRow()))
        article = "an" if noun[0] in "aeiou" else "a"
        self._add = button(f"&Add {article} {noun}…", lambda: self._open(None), "primary", "add")
        self._for_chosen = [
            button("&Edit…", lambda: self._open(self.list.currentRow())),
            button("&Remove", self._remove),
        ]
        self.setLayout(column(self.list, row(self._add, *self._for_chosen, None)))
        WhenShown(self, self._refresh, study.calculated)

    @property
    def _entries(self) -> list[Any]:
        return list(getattr(self._study.project.risk, self._name))

    def _refresh(self) -> None:
        results, chosen = self._study.results, self.list.currentRow()
        self.list.clear()
        self.list.addItems(list(self._describe(results)) if results else [])
        count = self.list.count()
        self.list.setCurrentRow(min(max(chosen, 0), count - 1))
        self.list.setFixedHeight(min(count, 6) * max(self.list.sizeHintForRow(0), 0) + 2)
        self._add.setEnabled(results is not None)
        for widget in (self.list, *self._for_chosen):
            widget.setVisible(count > 0)

    def _open(self, position: int | None) -> None:
        entries, results = self._entries, self._study.fresh_results()
        if results and (made := self._ask(self, results, None if position is None else entries[position])):
            at = len(entries) if position is None else position
            entries[at : at + 1] = [made]
            _set_risk(self._study, f"Set {self._noun}", **{self._name: tuple(entries)})

    def _remove(self) -> None:
        entries = self._entries
        del entries[self.list.currentRow()]
        _set_risk(self._study, f"Remove {self._noun}", **{self._name: tuple(entries)})


def _break_even_names(results: Results) -> list[str]:
    project, levers = results.project, levers_of(results.project)
    return [
        lever_field(project, question.lever).label if question.lever in levers else "No longer in the study"
        for question in project.risk.break_evens
    ]


def _scenario_names(results: Results) -> list[str]:
    return [f"{each.name}: {sensitivity.scenario_words(results, each)}" for each in results.project.risk.scenarios]


def _uncertainty_names(results: Results) -> list[str]:
    return [" · ".join(filter(None, cells)) for cells in uncertainty.uncertain_inputs(results.project).texts()]


def _tornado(results: Results, progress: Progress) -> list[Block]:
    return [*sensitivity.tornado(results, progress), *sensitivity.rate_profile(results)]


def _simulation(results: Results, progress: Progress) -> list[Block]:
    return uncertainty.simulation_blocks(simulate(results, progress)) if results.project.risk.is_uncertain else []


class RiskPage(Page):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__(study)
        self._in_report = QCheckBox("&Include this in the report")
        self._in_report.clicked.connect(lambda wanted: _set_risk(study, "Change the report", sensitivity=wanted))
        break_evens = _Questions(
            study, "break_evens", "break-even question", _break_even_names, questions.ask_for_break_even
        )
        scenarios = _Questions(study, "scenarios", "scenario", _scenario_names, questions.ask_for_scenario)
        inputs = _Questions(
            study, "uncertainties", "uncertain input", _uncertainty_names, questions.ask_for_uncertainty
        )
        analyses = {
            "Sensitivity": _Analysis(
                study,
                "Which inputs matter, and could any one of them change the answer?",
                _tornado,
                SWING_FIELDS,
                self._in_report,
            ),
            "Break-even": _Analysis(
                study,
                "How far would an input have to move for two alternatives to tie?",
                lambda r, _: sensitivity.break_evens(r),
                (),
                break_evens,
            ),
            "Scenarios": _Analysis(
                study,
                "Change several inputs together, and see the results side by side.",
                lambda r, _: sensitivity.scenario_results(r, r.project.risk.scenarios),
                (),
                scenarios,
            ),
            "Monte Carlo": _Analysis(
                study,
                "How likely is each alternative to win? Give every cost a spread, or describe single inputs.",
                _simulation,
                SIMULATION_FIELDS,
                inputs,
            ),
        }
        self.tabs = tab_widget("Analyses", analyses)
        self.forms = [form for analysis in analyses.values() for form in analysis.forms]
        self.setLayout(column(panel(column(self.tabs), "page")))

    def refresh(self) -> None:
        self._in_report.setChecked(self.study.project.risk.sensitivity)

    def focus(self, field: str = "") -> None:
        self.tabs.setFocus()
