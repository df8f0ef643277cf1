"""The list of measures, with its commands and filters, and the selected one beside it."""

from collections.abc import Callable
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QWidget

from blcc_desktop.engine.portfolio.screening import positions_by
from blcc_desktop.formats.portfolios.audit import Audit
from blcc_desktop.model.portfolio import measure_edits
from blcc_desktop.reports.portfolio.groupings import GROUPINGS
from blcc_desktop.text.wording import shortened
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.portfolio.editor import MeasureEditor
from blcc_desktop.ui.portfolio.table import CHOSEN, HEADERS, MeasureModel
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, Label, action, button, column, panel, row
from blcc_desktop.ui.widgets.clipboard import copy_selection

_EVERY = {"Facility": "All facilities", "Category": "All categories", "Funding": "All funding", "Goal": "All goals"}
_WIDEST = ("By SIR only", "$88,888,888", "$88,888,888", "88.88", "Payback")
_OPTIONAL = {"Facility": "facility", "Bundle": "bundle", "Funding": "funding", "Category": "technology", "Goal": "goal"}
"""Columns that are shown once any measure has them, the first ones first where room is short."""


class MeasuresPage(QWidget):
    def __init__(
        self, document: OpenPortfolio, importer: QWidget, paste: Callable[[], None], *exports: QWidget
    ) -> None:
        super().__init__()
        self._document, self._model = document, MeasureModel(document, self)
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
        self._kept: list[int] = []
        self._in_use: list[int] = []
        self._count = len(document.portfolio.measures)
        document.calculated.connect(self._refresh)
        self._refresh()
        self.select(self._model.positions[:1])

    def _make_table(self, paste: Callable[[], None]) -> QTableView:
        table = QTableView(wordWrap=False, showGrid=False)
        table.setTabKeyNavigation(False)
        table.setModel(self._model)
        table.setAccessibleName("Measures")
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = table.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        table.setSortingEnabled(True)
        for position, text in enumerate(_WIDEST, CHOSEN):
            header.resizeSection(position, self.fontMetrics().horizontalAdvance(text) + 20)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        keys = QKeySequence.StandardKey
        table.addAction(action(self, "&Copy", lambda: copy_selection(table), keys.Copy))
        table.addAction(action(self, "&Paste", paste, keys.Paste))
        table.addAction(action(self, "&Remove", self._remove, keys.Delete))
        for each in table.actions():
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        table.activated.connect(lambda: self.editor.form.focus())
        return table

    @property
    def selected(self) -> list[int]:
        """The portfolio's positions of the highlighted measures."""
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
        self._kept = self.selected
        self.editor.select(self._kept)
        self._remover.setEnabled(bool(self._kept))
        self._bundler.setEnabled(len(self._kept) > 1)

    def _restore_selection(self) -> None:
        count, before = len(self._document.portfolio.measures), self._count
        self._count = count
        self.select(self._kept if count == before else [min(k, count - 1) for k in self._kept[:1]])
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        measures = document.portfolio.measures
        self._in_use = [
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
        """Size the columns. Names share what the results leave, and a narrow window keeps only the main results."""
        table, metrics = self.table, self.fontMetrics()
        room = table.viewport().width() - sum(metrics.horizontalAdvance(text) + 20 for text in _WIDEST)
        least = 15 * metrics.averageCharWidth()
        shown = self._in_use[: max(0, int(room / least - 1.6))]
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
