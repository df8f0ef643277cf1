"""The review of submitted studies: a row for each, with the commands that bring them in and send them back."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QTableView, QWidget

from blcc_desktop.engine.portfolio.screening import Screened, screen
from blcc_desktop.engine.portfolio.study_cautions import counted_studies
from blcc_desktop.formats.portfolios.study_folders import STUDY_SUFFIXES, Merged, merge, read_submissions, refresh
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio import measure_edits
from blcc_desktop.model.portfolio.records import Measure, Portfolio
from blcc_desktop.model.record import matching
from blcc_desktop.progress import Progress
from blcc_desktop.reports.document import Bullets, Cell, Paragraph
from blcc_desktop.reports.portfolio import studies
from blcc_desktop.reports.portfolio.ranking import remarks
from blcc_desktop.reports.portfolio.send_back import page_to_send_back
from blcc_desktop.text.wording import counted, listed, quoted, shortened
from blcc_desktop.ui import theme
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.portfolio.table import RowsModel, rows_table
from blcc_desktop.ui.reporting.report_dialog import show_preview
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, Label, action, button, column, page, panel, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.clipboard import copy_selection
from blcc_desktop.ui.widgets.help import HELP_TOPIC
from blcc_desktop.ui.widgets.table_view import Index, Role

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
"""The fraction of the remaining width that each column not in `_WIDEST` gets."""
Cells = Mapping[str, Cell]
FILTERS: dict[str, Callable[[Cells], object]] = {
    "All studies": lambda cells: True,
    "Chosen": lambda cells: cells[studies.CHOSEN] in ("Yes", "Must do", "Carried"),
    "Not chosen": lambda cells: not FILTERS["Chosen"](cells),
    "Studies that fail a rule": lambda cells: cells[studies.RULES],
    "Studies that fail no rule": lambda cells: not cells[studies.RULES],
    "Studies whose winner could change": lambda cells: cells[studies.FINDINGS],
}


class _StudyModel(RowsModel):
    header_flags = Qt.AlignmentFlag.AlignBottom.value | Qt.TextFlag.TextWordWrap.value

    def __init__(self) -> None:
        super().__init__(studies.HEADERS)
        self._cells: Mapping[int, Cells] = {}
        self._screened: list[Screened] = []
        self._filter, self._words = next(iter(FILTERS)), ""

    def show(self, cells: Mapping[int, Cells], screened: list[Screened]) -> None:
        self._cells, self._screened = cells, screened
        self._arrange()

    def show_only(self, which: str, words: str) -> None:
        """Show the studies that pass the filter `which`, and have each of the `words` somewhere in their row."""
        self._filter, self._words = which, matching(words)
        self._arrange()

    def _is_shown(self, cells: Cells) -> bool:
        text = " ".join(cell for cell in cells.values() if isinstance(cell, str)).casefold() if self._words else ""
        return bool(FILTERS[self._filter](cells)) and all(word in text for word in self._words.split())

    def _arranged(self) -> list[int]:
        positions = [position for position, cells in self._cells.items() if self._is_shown(cells)]
        if self._sort_column == studies.HEADERS.index(studies.RANK):
            # The studies come in order of rank, with those that have none last.
            return positions[::-1] if self._is_descending else positions
        return self._sorted(positions)

    def _cell(self, position: int, column: int) -> Cell:
        return self._cells[position][studies.HEADERS[column]]

    def _side(self, column: int) -> Qt.AlignmentFlag:
        """A column's alignment: figures right, the short texts next to them centred to stand clear, and others left."""
        header, align = studies.HEADERS[column], Qt.AlignmentFlag
        if header in (studies.RANK, studies.FIRST_COST, *studies.BOTH_FIGURES):
            return align.AlignRight
        return align.AlignHCenter if header in (studies.CHOSEN, studies.RULES) else align.AlignLeft

    def _remarks(self, position: int) -> tuple[list[str], bool]:
        return remarks(self._screened[position]), bool(self._screened[position].problem)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.BackgroundRole and self._screened[self.positions[index.row()]].fails_a_rule:
            return QColor(theme.current().caution_fill)
        return super().data(index, role)


def _read_and_review(source: Callable[[Progress], Merged], progress: Progress) -> Merged:
    """Read the files with `source`, then review them ahead of time, so that one progress bar covers both."""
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
        self._window, self._document, self._model = window, document, _StudyModel()
        self.setProperty(HELP_TOPIC, "reviewing-studies")
        self.table = self._make_table()
        self._shown: list[Measure] = []
        self._last_selected: int | None = None
        self._which, self._search = ComboBox("Show"), QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self._which.offer([(name, name) for name in FILTERS], next(iter(FILTERS)))
        self._which.setMinimumContentsLength(20)
        self._search.setAccessibleName("Search the studies")
        self._search.setMaximumWidth(200)
        self._which.activated.connect(self._filter)
        self._search.textChanged.connect(self._filter)
        self._rereader = button("Re&fresh", self._reread)
        self._rereader.setToolTip("Read the folders again, for new and corrected files")
        self._for_a_row = [button("&Open", self._open), button("&What changed…", self._explain)]
        self._unread = button("", self._list_unread, "link", "warning")
        self._remarks, self._total = Label(role="caution", wrap=False), Label(role="muted", wrap=False)
        self._remarks.setMinimumWidth(1)
        tools = [importer, self._rereader, *self._for_a_row, button("E&xcel…", to_excel)]
        foot = column(self._remarks, row(self._total, None, self._unread), gap=0)
        content = column(row(*tools, None, self._search, self._which), self.table, foot, margin=GAP + 4)
        self.setLayout(column(panel(content, "page")))
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self._model.modelReset.connect(self._restore_selection)
        document.calculated.connect(self._present)
        self._present()

    def _make_table(self) -> QTableView:
        commands = [
            action(self, "&Open the study", self._open),
            action(self, "&What changed…", self._explain),
            action(self, "&Copy", lambda: copy_selection(self.table), QKeySequence.StandardKey.Copy),
            action(self, "&Remove from the portfolio", self._remove, QKeySequence.StandardKey.Delete),
        ]
        table = rows_table(self._model, "Studies", commands)
        table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        table.horizontalHeader().setFixedHeight(3 * self.fontMetrics().lineSpacing() + 8)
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
        self._rereader.setEnabled(bool(portfolio.study_paths))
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
        """The indexes in `portfolio.measures` of the highlighted studies. Empty while the table is out of date."""
        rows = sorted(index.row() for index in self.table.selectionModel().selectedRows())
        is_current = self._shown == list(self._document.portfolio.measures)
        return [self._model.positions[k] for k in rows] if is_current else []

    def _restore_selection(self) -> None:
        if positions := self._model.positions:
            self.table.selectRow(positions.index(self._last_selected) if self._last_selected in positions else 0)
        self._follow_selection()
        self._total.setText(self._document.total_words(positions))

    def _follow_selection(self) -> None:
        selected = self._selected
        self._last_selected = selected[0] if selected else self._last_selected
        for each in self._for_a_row:
            each.setEnabled(len(selected) == 1)
        found = self._document.figures_of(selected[0]) if len(selected) == 1 else None
        words = " ".join(remarks(found, self._document.obstacle(selected[0]))) if found else ""
        self._remarks.setText(self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, self.table.width()))

    def _open(self) -> None:
        """Open the selected study as a copy that has no file, so that saving it can't change what was submitted."""
        for position in self._selected[:1]:
            if study := self._shown[position].study:
                self._window.open_beside(OpenStudy(study))

    def _explain(self) -> None:
        for position in self._selected[:1]:
            measure = self._shown[position]
            name = f"{shortened(measure.label, 55)} - Review"
            show_preview(self, "What changed", name, partial(page_to_send_back, self._document.portfolio, measure))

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
        self._read_studies("Add studies", partial(_added, self._document.portfolio, paths))

    def _reread(self) -> None:
        self._read_studies("Refresh studies", partial(refresh, self._document.portfolio))

    def _read_studies(self, label: str, source: Callable[[Progress], Merged]) -> None:
        with dialogs.telling_errors(self, "No studies were read."):
            if not (merged := dialogs.with_progress(self, "Reading the studies…", partial(_read_and_review, source))):
                return
            self._document.edit(label, merged.portfolio)
            notes = [f"Not read: {words}" for words in studies.unread_files(merged.portfolio)]
            notes += [f"{quoted(name)} was removed, since its file has gone." for name in merged.gone]
            if notes:
                self._tell(_outcome(merged), notes)
            else:
                self._window.say(_outcome(merged))
