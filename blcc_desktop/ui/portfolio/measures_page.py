"""The list of measures, with its commands and filters, and the selected one beside it."""

from collections.abc import Callable, Mapping
from itertools import groupby
from operator import attrgetter

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from blcc_desktop.engine.portfolio.screening import positions_by
from blcc_desktop.formats.portfolios.audit import Audit
from blcc_desktop.model.portfolio import measure_edits
from blcc_desktop.model.portfolio.records import Measure
from blcc_desktop.model.record import matching
from blcc_desktop.reports.document import Cell, Figure
from blcc_desktop.reports.portfolio.groupings import GROUPINGS
from blcc_desktop.reports.portfolio.ranking import choice, figures, remarks
from blcc_desktop.text.wording import shortened
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.portfolio.editor import MeasureEditor
from blcc_desktop.ui.portfolio.table import RowsModel, rows_table
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, Label, action, button, column, panel, row
from blcc_desktop.ui.widgets.clipboard import copy_selection

HEADERS = ("Measure", *GROUPINGS, "Bundle", "Chosen", "First cost", "Net savings", "SIR", "Payback")
CHOSEN = HEADERS.index("Chosen")
_TEXTS: list[Callable[[Measure], str]] = [attrgetter("label"), *GROUPINGS.values(), attrgetter("bundle")]
_EVERY = {
    "Facility": "All facilities",
    "Category": "All categories",
    "Funding": "All funding",
    "Goal": "All goals",
}
_WIDEST = ("By SIR only", "$88,888,888", "$88,888,888", "88.88", "Payback")
_OPTIONAL = {"Facility": "facility", "Bundle": "bundle", "Funding": "funding", "Category": "technology", "Goal": "goal"}
"""Each optional column's title and Measure field. It shows once any measure has a value; the first get room first."""


class _MeasureModel(RowsModel):
    """The table model of measures. It is sorted and filtered on request or when the count changes, not on each edit."""

    def __init__(self, document: OpenPortfolio) -> None:
        super().__init__(HEADERS)
        self._document, self._measures = document, document.portfolio.measures
        self._filters: Mapping[str, str] = {}
        self._arrange()
        document.changed.connect(self._reload)
        document.calculated.connect(self._reload)

    def _reload(self) -> None:
        before, self._measures = self._measures, self._document.portfolio.measures
        if len(before) != len(self._measures) or (self._awaits_figures and self._document.plan):
            self._arrange()
        elif self.positions:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.positions) - 1, len(HEADERS) - 1))

    def show_only(self, filters: Mapping[str, str]) -> None:
        """Show only the measures that have the facility, category, funding or goal in `filters`."""
        self._filters = filters
        self._arrange()

    def _arranged(self) -> list[int]:
        positions = [
            position
            for position, measure in enumerate(self._measures)
            if all(matching(GROUPINGS[name](measure)) == matching(wanted) for name, wanted in self._filters.items())
        ]
        self._awaits_figures = self._sort_column >= CHOSEN and not self._document.plan
        return positions if self._awaits_figures else self._sorted(positions)

    def _cell(self, position: int, column: int) -> Cell:
        measure, plan = self._measures[position], self._document.plan
        found = self._document.figures_of(position)
        if column < CHOSEN:
            return found.label if found and column == 0 else _TEXTS[column](measure)
        if column == CHOSEN:
            return choice(plan, position) if plan else ""
        return figures(found)[column - CHOSEN - 1] if found else Figure(None, blank="")

    def _side(self, column: int) -> Qt.AlignmentFlag:
        return Qt.AlignmentFlag.AlignRight if column > CHOSEN else Qt.AlignmentFlag.AlignLeft

    def _remarks(self, position: int) -> tuple[list[str], bool]:
        found = self._document.figures_of(position)
        return (remarks(found, self._document.obstacle(position)), bool(found.problem)) if found else ([], False)


class MeasuresPage(QWidget):
    def __init__(
        self, document: OpenPortfolio, importer: QWidget, paste: Callable[[], None], *exports: QWidget
    ) -> None:
        super().__init__()
        self._document, self._model = document, _MeasureModel(document)
        self.table, self.editor = self._make_table(paste), MeasureEditor(document)
        self._filters = {name: ComboBox(f"Show {name.lower()}") for name in GROUPINGS}
        for box in self._filters.values():
            box.setMinimumContentsLength(14)
            box.activated.connect(self._filter)
        self._total = Label(role="muted")
        self._remover, self._bundler = button("&Remove", self._remove), button("&Bundle", self._bundle)
        self._bundler.setToolTip("Have the selected measures chosen together, or not at all")
        editing = [button("&Paste", paste), button("&Add", self._add, picture="add"), self._remover, self._bundler]
        tools = row(importer, *editing, None, *exports)
        filters = row(*self._filters.values(), None)
        body = row(column(self.table, filters, self._total), self.editor, gap=GAP + 4)
        self.setLayout(column(panel(column(tools, body, margin=GAP + 4), "page")))
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self._model.modelReset.connect(self._restore_selection)
        self._last_selected: list[int] = []
        self._used_columns: list[int] = []
        self._count = len(document.portfolio.measures)
        document.calculated.connect(self._refresh)
        self._refresh()
        self.select(self._model.positions[:1])

    def _make_table(self, paste: Callable[[], None]) -> QTableView:
        keys = QKeySequence.StandardKey
        commands = [
            action(self, "&Copy", lambda: copy_selection(self.table), keys.Copy),
            action(self, "&Paste", paste, keys.Paste),
            action(self, "&Remove", self._remove, keys.Delete),
        ]
        table = rows_table(self._model, "Measures", commands)
        for position, text in enumerate(_WIDEST, CHOSEN):
            table.setColumnWidth(position, self.fontMetrics().horizontalAdvance(text) + 20)
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        table.activated.connect(lambda: self.editor.form.focus())
        return table

    @property
    def selected(self) -> list[int]:
        """The indexes in `portfolio.measures` of the highlighted rows, in ascending order."""
        selection = self.table.selectionModel().selection()
        parts = (selection.at(k) for k in range(selection.count()))
        rows = {k for part in parts for k in range(part.top(), part.bottom() + 1)}
        return sorted(self._model.positions[k] for k in rows)

    def select(self, positions: list[int]) -> None:
        wanted, selection, model = set(positions), QItemSelection(), self._model
        rows = [k for k, position in enumerate(model.positions) if position in wanted]
        # In runs, since Qt is slow with thousands of separate ranges.
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            run_rows = [k for _, k in run]
            selection.select(model.index(run_rows[0], 0), model.index(run_rows[-1], len(HEADERS) - 1))
        flags = QItemSelectionModel.SelectionFlag
        if rows:
            self.table.selectionModel().setCurrentIndex(model.index(rows[0], 0), flags.NoUpdate)
        self.table.selectionModel().select(selection, flags.ClearAndSelect)
        self._follow_selection()

    def _follow_selection(self) -> None:
        self._last_selected = self.selected
        self.editor.select(self._last_selected)
        self._remover.setEnabled(bool(self._last_selected))
        self._bundler.setEnabled(len(self._last_selected) > 1)

    def _restore_selection(self) -> None:
        count, before = len(self._document.portfolio.measures), self._count
        self._count = count
        self.select(self._last_selected if count == before else [min(k, count - 1) for k in self._last_selected[:1]])
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        measures = document.portfolio.measures
        self._used_columns = [
            HEADERS.index(title) for title, name in _OPTIONAL.items() if any(getattr(m, name) for m in measures)
        ]
        self._fit()
        for name, box in self._filters.items():
            wanted, labels = box.value, {*positions_by(measures, GROUPINGS[name])}
            labels.update([] if wanted is None else [wanted])
            box.offer([(None, _EVERY[name]), *((k, shortened(k, 60) or "Not given") for k in sorted(labels))], wanted)
            box.setVisible(any(labels) or wanted is not None)
        self._total.setText(document.total_words(self._model.positions))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """Size the columns, sharing spare width among text ones. A narrow window hides optional ones, then Payback."""
        table, metrics = self.table, self.fontMetrics()
        room = table.viewport().width() - sum(metrics.horizontalAdvance(text) + 20 for text in _WIDEST)
        least = 15 * metrics.averageCharWidth()
        shown = self._used_columns[: max(0, int(room / least - 1.6))]
        for position in range(1, CHOSEN):
            table.setColumnHidden(position, position not in shown)
            table.setColumnWidth(position, max(least, int(room / (len(shown) + 1.6))))
        table.setColumnHidden(HEADERS.index("Payback"), room < 1.6 * least)

    def _filter(self) -> None:
        self._model.show_only({name: box.value for name, box in self._filters.items() if box.value is not None})

    def append(self, label: str, audit: Audit, title: str = "") -> None:
        """Add an audit's measures to the portfolio. `title` names a portfolio that has no name yet."""
        before = self._document.portfolio
        after = audit.added_to(before).replace(name=before.name or title)
        self._document.edit(label, after if before.measures else measure_edits.with_shared_site(after))
        for box in self._filters.values():
            box.setCurrentIndex(0)
        self._filter()
        self.select([len(before.measures)])
        self.table.setFocus()

    def _add(self) -> None:
        with dialogs.telling_errors(self, "No measure was added."):
            self.append("Add measure", Audit([measure_edits.new_measure(self._document.portfolio)]))
            self.editor.form.focus("name")

    def _remove(self) -> None:
        self._document.edit("Remove measures", measure_edits.remove(self._document.portfolio, self.selected))

    def _bundle(self) -> None:
        self._document.edit("Bundle measures", measure_edits.bundle(self._document.portfolio, self.selected))
        self.editor.form.focus("bundle")
