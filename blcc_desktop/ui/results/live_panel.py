"""The verdict, headline figures and review list that stay beside the editor."""

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.results import Results
from blcc_desktop.reports.document import Block, Callout, Figure, Row, Table, Tiles, Tone, Trace, Weight
from blcc_desktop.reports.sections import summary
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.reporting.working import traceable
from blcc_desktop.ui.results.review_list import ReviewList
from blcc_desktop.ui.widgets.announcements import Announcer
from blcc_desktop.ui.widgets.basics import WhenShown, column, panel, scrolling

BLOCKED = Callout("No results yet", "Fix the errors in the list. You can save the study as it is.", Tone.CAUTION)


def _figures(results: Results | None) -> list[Block]:
    blocks: list[Block] = []
    if results is None or not len(results.ledger.time):
        return blocks
    if best := summary.leading(results):
        blocks.append(Tiles(summary.measures(results, best)))
    if not results.ecip:
        rows = [
            Row(
                [each.name, Figure(each.lcc, trace=Trace(each.id))],
                Weight.SUBTOTAL if each is results.winner else Weight.NORMAL,
            )
            for each in results.outcomes
        ]
        blocks.append(Table(["Alternative", "Life-cycle cost"], rows))
    return blocks


class LivePanel(QWidget):
    def __init__(self, study: OpenStudy, below: QWidget | None = None) -> None:
        super().__init__()
        self.view = traceable(study)
        self.setMinimumWidth(274)
        layout = column(scrolling(panel(column(self.view, ReviewList(study), None, margin=8, gap=12), "side")), gap=0)
        layout.setStretch(0, 1)
        if below:
            # Outside the scrolling part, so that warnings can't push it off the screen.
            layout.addWidget(panel(column(below, margin=8), "side"))
        self.setLayout(layout)
        self._study, self._announcer = study, Announcer(self)
        refresher = WhenShown(self, self._refresh)
        study.calculated.connect(refresher.request)
        study.priced.connect(refresher.request)

    def _refresh(self) -> None:
        results = self._study.results
        verdict = summary.verdict(results) if results else BLOCKED
        self.view.set_blocks([verdict, *_figures(results)])
        self._announcer.say(f"{verdict.title}. {verdict.text}")
