"""Each alternative's totals, pinned under its column."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from blcc_desktop.engine.results import Results
from blcc_desktop.reports.document import Trace
from blcc_desktop.text.wording import fixed, money
from blcc_desktop.ui import theme
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.grid.sheet import FIRST_ALTERNATIVE, KIND, NAME
from blcc_desktop.ui.editors.grid.view import GridView
from blcc_desktop.ui.reporting.working import show_working
from blcc_desktop.ui.widgets.table_view import LEFT, RIGHT, bold_font

_TITLES = ("Life-cycle cost (present value)", "Net savings")
_SAVINGS_TITLES = ("Discounted savings (present value)", "Savings-to-investment ratio")


def _figures(results: Results, alternative: int) -> list[tuple[str, Trace]]:
    base, outcome = results.base, results.outcome(alternative)
    if sheet := results.ecip:
        ratio, trace = sheet.ratios.sir, Trace(alternative, base.id, measure="ratios")
        return [(money(sheet.discounted_savings), trace), ("None" if ratio is None else fixed(ratio, 2), trace)]
    lcc = (money(outcome.lcc), Trace(alternative))
    if outcome is base:
        return [lcc, ("Base case", Trace(alternative))]
    return [lcc, (money(results.compare(base, outcome).net_savings), Trace(alternative, base.id))]


class Totals(QTableWidget):
    def __init__(self, study: OpenStudy, above: GridView) -> None:
        super().__init__(len(_TITLES), 0)
        self._study, self._above = study, above
        self._traces: dict[tuple[int, int], Trace] = {}
        self.setAccessibleName("Totals")
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().hide()
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(height := self.fontMetrics().height() + 8)
        self.setFixedHeight(len(_TITLES) * height + 2)
        above.header.sectionResized.connect(self._align)
        above.horizontalScrollBar().valueChanged.connect(self.horizontalScrollBar().setValue)
        self.cellActivated.connect(self._show_working)

    def refresh(self) -> None:
        sheet, results = self._above.grid.sheet, self._study.results
        # One more column, which lies under the grid's scroll bar.
        self.setColumnCount(len(sheet.headers) + 1)
        self.hideColumn(KIND)
        self._traces = {}
        for row, title in enumerate(_SAVINGS_TITLES if sheet.original.rules.entered_as_savings else _TITLES):
            for column in range(self.columnCount()):
                self._put(row, column, title if column == NAME else "")
            if self.columnSpan(row, NAME) == 1:
                self.setSpan(row, NAME, 1, FIRST_ALTERNATIVE)
        known = {outcome.id for outcome in results.finished} if results else ()
        for column, alternative in sheet.alternatives.items():
            if results and alternative in known and results.has_amounts:
                is_lowest = len(results.outcomes) > 1 and results.lowest.id == alternative
                for row, (words, self._traces[row, column]) in enumerate(_figures(results, alternative)):
                    self._put(row, column, words, is_lowest)
            else:
                self._put(0, column, "–")
        self._align()

    def _put(self, row: int, column: int, words: str, is_lowest: bool = False) -> None:
        item, colours = QTableWidgetItem(words), theme.current()
        item.setTextAlignment(LEFT if column == NAME else RIGHT)
        item.setBackground(QColor(colours.good_fill if is_lowest else colours.band))
        if is_lowest:
            item.setToolTip("The lowest life-cycle cost")
        if row == 0:
            item.setFont(bold_font())
        self.setItem(row, column, item)

    def _align(self) -> None:
        for column in range(self.columnCount() - 1):
            self.setColumnWidth(column, self._above.columnWidth(column))

    def _show_working(self, row: int, column: int) -> None:
        if (results := self._study.fresh_results()) and (trace := self._traces.get((row, column))):
            show_working(self, results, trace)
