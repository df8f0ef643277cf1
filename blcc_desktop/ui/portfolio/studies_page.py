"""The review of submitted studies: a row for each, with the commands that bring them in and send them back."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QTableView, QWidget

from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.engine.portfolio.study_cautions import counted_studies
from blcc_desktop.formats.portfolios.study_folders import STUDY_SUFFIXES, Merged, merge, read_submissions, refresh
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio import measure_edits
from blcc_desktop.model.portfolio.records import Measure, Portfolio
from blcc_desktop.progress import Progress
from blcc_desktop.reports.document import Bullets, Paragraph
from blcc_desktop.reports.portfolio import studies
from blcc_desktop.reports.portfolio.ranking import remarks
from blcc_desktop.reports.portfolio.send_back import page_to_send_back
from blcc_desktop.text.wording import counted, listed, quoted, shortened
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.portfolio.study_table import FILTERS, StudyModel
from blcc_desktop.ui.reporting.report_dialog import PreviewDialog
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, Label, action, button, column, page, panel, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.clipboard import copy_selection
from blcc_desktop.ui.widgets.help import HELP_TOPIC

_WIDEST = {
    studies.MODULE: "MILCON Energy",
    studies.EDITIONS: "rates / prices",
    studies.RANK: "Rank",
    studies.CHOSEN: "By SIR only",
    studies.FIRST_COST: "$88,888,888",
    **dict(zip(studies.BOTH_FIGURES, ("-$88,888,888", "submitted") * 2, strict=True)),
    studies.RULES: "436.14(a), 436…",
}
_SHARES = {studies.STUDY: 0.46, studies.INSTALLATION: 0.26, studies.FINDINGS: 0.28}
"""How the other columns share the width that is left."""


def _read(source: Callable[[Progress], Merged], progress: Progress) -> Merged:
    """Read the files and review them, so that the bar covers both and the table fills at once."""
    merged = source(lambda done: progress(0.4 * done))
    screen(merged.portfolio, lambda done: progress(0.4 + 0.6 * done))
    return merged


def _added(portfolio: Portfolio, paths: Sequence[Path], progress: Progress) -> Merged:
    found = read_submissions(paths, progress)
    if not (found.studies or found.unread):
        raise InputError(f"No file there ends in {listed(STUDY_SUFFIXES, 'or')}.")
    title = paths[0].absolute().name if len(paths) == 1 and paths[0].is_dir() else ""
    return merge(portfolio.replace(name=portfolio.name or title), found)


def _outcome(merged: Merged) -> str:
    changes = {"added": merged.added, "corrected": merged.corrected, "gone from the folder": merged.gone}
    words = [f"{counted_studies(len(names))} {what}" for what, names in changes.items() if names]
    others = f" Passed over, as not studies: {listed(merged.passed_over, most=3)}." if merged.passed_over else ""
    return f"{listed(words) or 'No study has changed'}.{others}"


class StudiesPage(QWidget):
    def __init__(self, window: Host, document: OpenPortfolio, importer: QWidget, to_excel: Callable[[], None]) -> None:
        super().__init__()
        self._window, self._document, self._model = window, document, StudyModel(self)
        self.setProperty(HELP_TOPIC, "reviewing-studies")
        self.table = self._make_table()
        self._shown: list[Measure] = []
        self._kept: int | None = None
        self._which, self._search = ComboBox("Show"), QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self._which.offer([(name, name) for name in FILTERS], next(iter(FILTERS)))
        self._which.setMinimumContentsLength(20)
        self._search.setAccessibleName("Search the studies")
        self._search.setMaximumWidth(200)
        self._which.activated.connect(self._filter)
        self._search.textChanged.connect(self._filter)
        self._refresher = button("Re&fresh", self._refresh)
        self._refresher.setToolTip("Read the folders again, for new and corrected files")
        self._for_a_row = [button("&Open", self._open), button("&What changed…", self._explain)]
        self._unread = button("", self._list_unread, "link", "warning")
        self._remarks, self._total = Label(role="caution", wrap=False), Label(role="muted", wrap=False)
        self._remarks.setMinimumWidth(1)
        tools = [importer, self._refresher, *self._for_a_row, button("E&xcel…", to_excel)]
        foot = column(self._remarks, row(self._total, None, self._unread), gap=0)
        content = column(row(*tools, None, self._search, self._which), self.table, foot, margin=GAP + 4)
        self.setLayout(column(panel(content, "page")))
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self._model.modelReset.connect(self._restore_selection)
        document.calculated.connect(self._present)
        self._present()

    def _make_table(self) -> QTableView:
        table = QTableView(wordWrap=False, showGrid=False)
        table.setTabKeyNavigation(False)
        table.setModel(self._model)
        table.setAccessibleName("Studies")
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = table.horizontalHeader()
        header.setHighlightSections(False)
        header.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 8)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        table.setSortingEnabled(True)
        table.addActions(
            [
                action(self, "&Open the study", self._open),
                action(self, "&What changed…", self._explain),
                action(self, "&Copy", lambda: copy_selection(table), QKeySequence.StandardKey.Copy),
                action(self, "&Remove from the portfolio", self._remove, QKeySequence.StandardKey.Delete),
            ]
        )
        for each in table.actions():
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        table.activated.connect(self._open)
        return table

    def resizeEvent(self, event: QResizeEvent) -> None:
        metrics = self.fontMetrics()
        widths = {name: metrics.horizontalAdvance(text) + 16 for name, text in _WIDEST.items()}
        room = max(self.table.viewport().width() - sum(widths.values()), 48 * metrics.averageCharWidth())
        widths |= {name: int(share * room) for name, share in _SHARES.items()}
        for position, name in enumerate(studies.HEADERS):
            self.table.setColumnWidth(position, widths[name])

    def _present(self) -> None:
        document, portfolio = self._document, self._document.portfolio
        self._refresher.setEnabled(bool(portfolio.study_paths))
        self._unread.setText(f"{counted(len(portfolio.unread), 'file')} could not be read…")
        self._unread.setVisible(bool(portfolio.unread))
        if len(document.screened) == len(portfolio.measures):
            self._shown = list(portfolio.measures)
            cells = studies.ranked_cells(portfolio, document.screened, document.plan) if portfolio.studies else {}
            self._model.show(cells, document.screened)

    def _filter(self) -> None:
        self._model.show_only(self._which.value, self._search.text())

    @property
    def _selected(self) -> list[int]:
        """The portfolio's positions of the highlighted studies. There are none while the table is out of date."""
        rows = sorted(index.row() for index in self.table.selectionModel().selectedRows())
        is_current = self._shown == list(self._document.portfolio.measures)
        return [self._model.positions[k] for k in rows] if is_current else []

    def _restore_selection(self) -> None:
        if positions := self._model.positions:
            self.table.selectRow(positions.index(self._kept) if self._kept in positions else 0)
        self._follow_selection()
        self._total.setText(self._document.total_words(positions))

    def _follow_selection(self) -> None:
        selected = self._selected
        self._kept = selected[0] if selected else self._kept
        for each in self._for_a_row:
            each.setEnabled(len(selected) == 1)
        found = self._document.figures_of(selected[0]) if len(selected) == 1 else None
        words = " ".join(remarks(found, self._document.obstacle(selected[0]))) if found else ""
        self._remarks.setText(self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, self.table.width()))

    def _open(self) -> None:
        """The study opens as a copy that has no file, so that saving it can't change what was submitted."""
        for position in self._selected[:1]:
            if study := self._shown[position].study:
                self._window.open_beside(OpenStudy(study))

    def _explain(self) -> None:
        for position in self._selected[:1]:
            measure, dialog = self._shown[position], PreviewDialog(self, "What changed")
            name = f"{shortened(measure.label, 55)} - Review"
            dialog.preview(name, partial(page_to_send_back, self._document.portfolio, measure))
            dialog.ask()

    def _remove(self) -> None:
        self._document.edit("Remove studies", measure_edits.remove(self._document.portfolio, self._selected))

    def _list_unread(self) -> None:
        self._tell("These files could not be read.", studies.unread_files(self._document.portfolio))

    def _tell(self, heading: str, notes: list[str]) -> None:
        dialog = dialogs.Dialog(self, "Reading the studies", 720, 320)
        blocks = BlocksView([Paragraph(heading), Bullets(notes)])
        dialog.lay_out(page(blocks), None, dialog.accepter("OK"))
        dialog.ask()

    def add(self, paths: Sequence[Path]) -> None:
        self._take("Add studies", partial(_added, self._document.portfolio, paths))

    def _refresh(self) -> None:
        self._take("Refresh studies", partial(refresh, self._document.portfolio))

    def _take(self, label: str, source: Callable[[Progress], Merged]) -> None:
        with dialogs.telling_errors(self, "No studies were read."):
            if not (merged := dialogs.with_progress(self, "Reading the studies…", partial(_read, source))):
                return
            self._document.edit(label, merged.portfolio)
            notes = [f"Not read: {words}" for words in studies.unread_files(merged.portfolio)]
            notes += [f"{quoted(name)} was removed, since its file has gone." for name in merged.gone]
            if notes:
                self._tell(_outcome(merged), notes)
            else:
                self._window.say(_outcome(merged))
