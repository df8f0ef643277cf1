"""The checklist page: a card for each rule, with links to its fields and room for a justification."""

from collections.abc import Hashable, Sequence
from datetime import date
from functools import partial

from PySide6.QtWidgets import QFrame, QPushButton

from blcc_desktop.fields.field import Field, Kind
from blcc_desktop.model.findings import Finding, Link, Status, is_outdated, justification_of, justified
from blcc_desktop.reports.document import Heading
from blcc_desktop.reports.sections import checklist
from blcc_desktop.text.wording import long_date, shortened
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.pages import Page
from blcc_desktop.ui.results.live_panel import BLOCKED
from blcc_desktop.ui.results.review_list import FixButtons
from blcc_desktop.ui.theme import GAP, SMALL, icon
from blcc_desktop.ui.widgets.basics import Gallery, Grow, Label, button, column, page, panel, row, set_role, short_link
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.help import HELP_TOPIC
from blcc_desktop.ui.widgets.inputs import NotesInput

_LOOKS = {
    Status.NOT_MET: ("warning", "caution"),
    Status.CONFIRM: ("help", "accent"),
    Status.MET: ("check", "good"),
}
"""The icon name and theme colour for each status. Checks are listed in the order of these keys."""
_ORDER: list[Status | None] = [*_LOOKS]
_LINK_WIDTH, _LINK_LETTERS = 320, 48


class CheckCard(QFrame):
    def __init__(self, study: OpenStudy, check: Finding) -> None:
        super().__init__()
        self._study, self._check, self._is_writing = study, check, False
        self._picture, self._title, self._message = Label(wrap=False), Label(role="strong"), Label()
        self._links = Gallery(_LINK_WIDTH, gap=0)
        self._linked: tuple[Link, ...] = ()
        self._fixes = FixButtons(study)
        self._justify = button("Justify", self._start_writing, "link")
        self._justify.setAccessibleName(f"Justify {check.rule}")
        self._field = Field("justification", f"Justification for {check.rule}", Kind.NOTES)
        self._notes, self._about = NotesInput(self._field), Label(role="hint")
        self._notes.edited.connect(self._write)
        self._keep = button("It still applies", lambda: self._write(self._notes.value))
        heading = row(self._picture, Grow(self._title), self._justify, gap=6)
        below = row(Grow(self._about), self._keep)
        parts = (heading, self._message, self._links, self._fixes, self._notes, below)
        self.setLayout(column(*parts, margin=GAP, gap=2))

    def present(self, check: Finding) -> None:
        self._check, status = check, check.status or Status.CONFIRM
        set_role(self, "warn" if check.status is Status.NOT_MET else "card")
        self._picture.setPixmap(icon(*_LOOKS[status]).pixmap(17, 17))
        self._title.setText(f"{status.label}: {check.title}, {check.rule}")
        self._message.setText(check.priced_statement)
        self._show_links(check.links)
        self._fixes.offer(check)
        self._show_justification()

    def _show_links(self, links: Sequence[Link]) -> None:
        if tuple(links) != self._linked:
            self._linked = tuple(links)
            self._links.set_cells([panel(row(self._link(each), None)) for each in links])
        self._links.setVisible(bool(links))

    def _link(self, link: Link) -> QPushButton:
        made = short_link(shortened(link.words, _LINK_LETTERS), link.words, partial(self._study.go_to.emit, link.place))
        made.setAccessibleName(link.words)
        return made

    def _show_justification(self) -> None:
        given = justification_of(self._study.project, self._check)
        is_shown, is_stale = self._is_writing or bool(given), bool(given and is_outdated(given, self._check))
        self._notes.present(self._field, given.text if given else "")
        self._notes.setVisible(is_shown)
        self._justify.setVisible(not is_shown and self._check.status is not Status.MET)
        self._keep.setVisible(is_stale)
        if given and is_stale:
            words = f"The figures have changed since {long_date(given.written)}, when this check said: {given.finding}"
            self._about.show_text(words, "caution")
        else:
            words = "The justification is printed with this check, and never changes its status."
            self._about.show_text(words if is_shown else "", "hint")

    def _start_writing(self) -> None:
        self._is_writing = True
        self._notes.show()
        self._notes.setFocus()
        self._show_justification()

    def _write(self, text: str, run: Hashable = None) -> None:
        # The box stays when its last letter is deleted.
        self._is_writing = True
        self._study.edit("Change justification", justified(self._study.project, self._check, text, date.today()), run)


class ChecklistPage(Page):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__(study)
        self.setProperty(HELP_TOPIC, "checklist")
        study.priced.connect(self.refresher.request)
        self._cards: dict[str, CheckCard] = {}
        self._tally, self._list, self._sources = Label(role="muted"), column(gap=SMALL + 2), BlocksView()
        heading = column(Label("Checklist", "title"), self._tally, gap=0)
        scope = Label(checklist.scope_note(study.project), "hint")
        self.setLayout(column(page(heading, self._list, scope, self._sources)))

    def refresh(self) -> None:
        results = self.study.results
        checks = sorted(results.checks if results else (), key=lambda check: _ORDER.index(check.status))
        for position, check in enumerate(checks):
            if check.rule not in self._cards:
                self._cards[check.rule] = CheckCard(self.study, check)
            card = self._cards[check.rule]
            if self._list.indexOf(card) != position:
                self._list.removeWidget(card)
                self._list.insertWidget(position, card)
            card.present(check)
        for rule, card in self._cards.items():
            card.setVisible(any(check.rule == rule for check in checks))
        self._tally.show_text(checklist.tally(results) if results else "")
        sources = checklist.sources_section(results) if results else []
        self._sources.set_blocks([Heading("Sources of the inputs", 2), *sources] if sources else [])
        if results is None:
            self._sources.set_blocks([BLOCKED])

    def focus(self, field: str = "") -> None:
        if first := next((each for each in self.findChildren(QPushButton) if each.isVisible()), None):
            first.setFocus()
