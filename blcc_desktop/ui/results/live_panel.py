"""The verdict, headline figures and review list that stay beside the editor."""

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.results import Results
from blcc_desktop.model.findings import Severity
from blcc_desktop.reports.document import Block, Callout, Figure, Row, Table, Tiles, Tone, Trace, Weight
from blcc_desktop.reports.sections import summary
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.reporting.working import traceable
from blcc_desktop.ui.results.review_list import ReviewList
from blcc_desktop.ui.widgets.announcements import Announcer
from blcc_desktop.ui.widgets.basics import Grow, WhenShown, column, panel, scrolling
from blcc_desktop.ui.widgets.blocks_view import BlocksView

BLOCKED = Callout("No results yet", "Fix the errors in the list. You can save the study as it is.", Tone.CAUTION)


def _figures(results: Results | None) -> list[Block]:
    blocks: list[Block] = []
    if results is None or not results.has_amounts:
        return blocks
    if best := summary.leading(results):
        blocks.append(Tiles(summary.measures(results, best)))
    if not results.ecip:
        rows = []
        for each in results.outcomes:
            weight = Weight.SUBTOTAL if each is results.winner else Weight.NORMAL
            rows.append(Row([each.name, Figure(each.lcc, trace=Trace(each.id))], weight))
        blocks.append(Table(["Alternative", "Life-cycle cost"], rows))
    return blocks


class LivePanel(QWidget):
    def __init__(self, study: OpenStudy, below: QWidget | None = None) -> None:
        """The panel of live results. The widget `below` is shown under them, except while there are warnings."""
        super().__init__()
        self._verdict, self.view, self._review = BlocksView(), traceable(study), ReviewList(study)
        self._parts = column(self._verdict, self.view, self._review, None, margin=8, gap=12)
        self._below = panel(column(below, margin=8), "side") if below else None
        self.setMinimumWidth(274)
        layout = column(Grow(scrolling(panel(self._parts, "side"))), gap=0)
        if self._below:
            layout.addWidget(self._below)
        self.setLayout(layout)
        self._study, self._announcer = study, Announcer(self)
        WhenShown(self, self._refresh, study.calculated, study.priced)

    def _refresh(self) -> None:
        results, findings = self._study.results, self._study.findings
        if self._study.awaits_prices and self._parts.indexOf(self._review) == 1:
            # An answer that was in doubt is not shown as settled while its warnings wait for their prices.
            return
        # A warning that changes the answer comes before the figures that it puts in doubt.
        is_in_doubt = any(finding.changes_winner for finding in findings)
        if self._parts.indexOf(self._review) != (position := 1 if is_in_doubt else 2):
            self._parts.removeWidget(self._review)
            self._parts.insertWidget(position, self._review)
        if self._below:
            self._below.setVisible(not (results and any(each.severity is Severity.WARNING for each in findings)))
        verdict = summary.verdict(results, above_warnings=is_in_doubt) if results else BLOCKED
        self._verdict.set_blocks([verdict])
        self.view.set_blocks(_figures(results))
        self._announcer.say(f"{verdict.title}. {verdict.text}")
