"""Importing EnergyPlus runs: choose them, compare the totals, and make a study."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QWidget

from blcc_desktop.engine.energyplus.records import Run
from blcc_desktop.fields.field import Field, Group, choice
from blcc_desktop.formats.energyplus.convert import frame_for, to_study
from blcc_desktop.formats.energyplus.reconcile import reconcile
from blcc_desktop.formats.energyplus.runs import is_model_file, is_table_file, read_run, table_beside
from blcc_desktop.model.edits import unused_name
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Project
from blcc_desktop.reports.document import Block, Callout, Tone
from blcc_desktop.reports.sections.energyplus import comparison
from blcc_desktop.ui.data.price_fields import STATE, data_and_state, project_in
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Label, button, column, page, panel, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.form import Form

_RUN_FILES = "EnergyPlus models and tables (*.idf *.epJSON *.htm *.html *.csv)"
_TABLE_FILES = "EnergyPlus tables (*.htm *.html *.csv)"
_PRICE_OPTIONS = [(False, "The models' indices"), (True, "DOE's projections")]
_FIELDS = (
    replace(STATE, topic="location"),
    choice("doe_prices", "Prices", _PRICE_OPTIONS, topic="escalation"),
)
_START = Callout(
    "Add a run to begin",
    "Each EnergyPlus run becomes an alternative, and the first is the base case. A model (IDF or epJSON) gives the "
    "costs, dates and rates. Its table file (eplustbl, HTML or CSV) gives energy use and bills, and is found if it "
    "lies beside the model. Either will do alone.",
)


def _read_alone(path: Path) -> Run:
    is_table = not is_model_file(path) and (is_table_file(path) or path.suffix.lower() in (".htm", ".html", ".csv"))
    return read_run(None, path) if is_table else read_run(path, None)


def _read_with_table(model: Path) -> Run | None:
    table = table_beside(model)
    return read_run(model, table) if table else None


class EnergyPlusDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, state: str) -> None:
        super().__init__(parent, "Import EnergyPlus runs", 1060, 640)
        self.project: Project | None = None
        self._runs: list[Run] = []
        self._choices, self._prices_are_chosen = SimpleNamespace(state=state, doe_prices=False), False
        self._list, self._form, self._view = QListWidget(), Form(label_width=50), BlocksView()
        self._list.setAccessibleName("Runs")
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.currentRowChanged.connect(self._enable)
        self._form.edited.connect(self._choose)
        add = button("&Add a run…", self._ask_for_run, picture="add")
        self._table = button("&Table file…", self._ask_for_table)
        self._first = button("Make &base case", self._make_base_case)
        self._remove = button("&Remove", self._remove_run)
        self._create = self.accepter("&Create study")
        side = panel(column(Label("Runs", "heading"), self._list, self._form, margin=GAP + 4), "side")
        side.setFixedWidth(290)
        self.lay_out(
            row(side, page(self._view), gap=0),
            *(add, self._table, self._first, self._remove, None, self._create, self.closer("Cancel")),
        )
        self._refresh(0)
        add.setFocus()

    def add_file(self, path: Path) -> None:
        run = self._read(path, lambda: _read_alone(path))
        if run is None:
            return
        if run.model_file:
            # Damaged tables must not keep the model out, since others can be chosen for it.
            run = self._read(path, lambda: _read_with_table(path)) or run
        self._runs.append(replace(run, name=unused_name(run.name, (each.name for each in self._runs))))
        self._refresh(len(self._runs) - 1)
        self._create.setFocus()

    def _read(self, path: Path, read: Callable[[], Run | None]) -> Run | None:
        with dialogs.telling_errors(self, "The file could not be read."):
            run: Run | None = dialogs.with_progress(self, f"Reading {path.name}…", lambda _: read())
            return run
        return None

    def _ask_for_run(self) -> None:
        if path := dialogs.choose_to_open(self, "Add an EnergyPlus run", _RUN_FILES):
            self.add_file(path)

    def _ask_for_table(self) -> None:
        position = self._list.currentRow()
        old = self._runs[position]
        path = dialogs.choose_to_open(self, "Choose the run's table file", _TABLE_FILES)
        model = Path(old.model_file) if old.model_file else None
        if path and (run := self._read(path, lambda: read_run(model, path))):
            self._runs[position] = replace(run, name=old.name)
            self._refresh(position)

    def _make_base_case(self) -> None:
        self._runs.insert(0, self._runs.pop(self._list.currentRow()))
        self._refresh(0)

    def _remove_run(self) -> None:
        del self._runs[position := self._list.currentRow()]
        self._refresh(min(position, len(self._runs) - 1))

    def _choose(self, field: Field, value: Any) -> None:
        setattr(self._choices, field.name, value)
        self._prices_are_chosen |= field.name == "doe_prices"
        self._refresh(self._list.currentRow())

    def _enable(self) -> None:
        position = self._list.currentRow()
        self._table.setEnabled(position >= 0)
        self._remove.setEnabled(position >= 0)
        self._first.setEnabled(position > 0)
        self._create.setEnabled(self.project is not None)

    def _refresh(self, position: int) -> None:
        if not self._prices_are_chosen:
            has_own = not self._runs or any(run.model.parameters or run.model.indices for run in self._runs)
            self._choices.doe_prices = not has_own
        self._form.present([Group("", _FIELDS)], self._choices)
        self._list.clear()
        for run in self._runs:
            files = f"{Path(run.model_file).name or 'No model'}, {Path(run.table_file).name or 'no table file'}"
            self._list.addItem(f"{run.name}{' (base case)' if run is self._runs[0] else ''}\n{files}")
        self._list.setCurrentRow(position)
        self.project = None
        try:
            self._view.set_blocks(self._compare() if self._runs else [_START])
        except InputError as error:
            self._view.set_blocks([Callout("These runs can't be made into a study", str(error), Tone.CAUTION)])
        self._enable()

    def _compare(self) -> list[Block]:
        frame = frame_for(self._runs, self._choices.state, self._choices.doe_prices, date.today())
        project = to_study(self._runs, frame)
        blocks = comparison([reconcile(run, frame) for run in self._runs], project.import_notes)
        self.project = project
        return blocks


def import_energyplus(window: Host, path: Path | None = None) -> None:
    dialog = EnergyPlusDialog(window, data_and_state(project_in(window))[1])
    if path:
        dialog.add_file(path)
    # Cancelling the question about unsaved work comes back to the runs, which took effort to gather.
    while dialog.exec() and dialog.project:
        study = OpenStudy(dialog.project.replace(analyst=window.settings.analyst))
        study.undo_stack.resetClean()
        if window.replace_document(study):
            break
    dialog.deleteLater()
