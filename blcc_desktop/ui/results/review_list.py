"""Errors and warnings, each a step away from its field and from its fix."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QWidget

from blcc_desktop.model.findings import Finding, Fix, Severity
from blcc_desktop.text.wording import counted
from blcc_desktop.ui.data.price_notice import GET_NEWEST
from blcc_desktop.ui.data.study_notice import newer_prices_button
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.outline import SEVERITY_ICONS
from blcc_desktop.ui.theme import SMALL, icon
from blcc_desktop.ui.widgets.basics import Label, WhenShown, button, clear, column, literal, row

_AT_FIRST = 12


class FixButtons(QWidget):
    """A finding's fix, and the answer that its entry is meant. Each is one undo step."""

    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study = study
        self._fixes: list[Fix | None] = [None, None]
        self._buttons = [button("", partial(self._apply, k), "link") for k in range(2)]
        self.setLayout(column(*(row(each, None) for each in self._buttons), gap=0))

    def offer(self, finding: Finding) -> None:
        self._fixes = [finding.fix, finding.answer]
        for each, fix in zip(self._buttons, self._fixes, strict=True):
            each.setText(literal(fix.label) if fix else "")
            each.setVisible(fix is not None)
        self.setVisible(any(self._fixes))

    def _apply(self, position: int) -> None:
        # A large study's findings may still be those of before the last edit, whose costs may have gone.
        if (fix := self._fixes[position]) and self._study.is_calculated:
            self._study.edit(fix.label, fix.apply(self._study.project))


class ReviewItem(QFrame):
    def __init__(self, study: OpenStudy, finding: Finding) -> None:
        super().__init__()
        self._study, self.finding = study, finding
        self.setProperty("role", "finding")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(f"{finding.severity.name.title()}: {finding.message}")
        picture = Label(wrap=False)
        picture.setPixmap(icon(*SEVERITY_ICONS[finding.severity]).pixmap(17, 17))
        # A link that gets newer data stands in for the advice on how to get them.
        has_link = GET_NEWEST in finding.advice
        text = Label(finding.printed if has_link else finding.message, "strong" if finding.changes_winner else "")
        words = column(text, fixes := FixButtons(study), gap=0)
        if has_link:
            words.addLayout(row(newer_prices_button(self, study, "link"), None))
        elif finding.code == "stale-prices" and not finding.fix:
            words.addLayout(row(button("Import newer prices…", study.import_prices.emit, "link"), None))
        layout = row(picture, words, margin=SMALL, gap=6)
        layout.setAlignment(picture, Qt.AlignmentFlag.AlignTop)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        fixes.offer(finding)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._study.go_to.emit(self.finding.place)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._study.go_to.emit(self.finding.place)
        else:
            super().keyPressEvent(event)


class ReviewList(QWidget):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study, self._most = study, _AT_FIRST
        self._shown: tuple[Finding, ...] | None = None
        self._title, self._items = Label(role="strong"), column(gap=0)
        self.setLayout(column(self._title, self._items, gap=SMALL))
        refresher = WhenShown(self, self._refresh)
        study.calculated.connect(refresher.request)
        study.priced.connect(refresher.request)

    def _refresh(self) -> None:
        findings = self._study.findings
        counts = [
            counted(n, kind.name.lower()) for kind in Severity if (n := sum(f.severity is kind for f in findings))
        ]
        self._title.setText(f"To review: {', '.join(counts)}" if findings else "No errors or warnings")
        if findings[: self._most + 1] == self._shown:
            return
        self._shown = findings[: self._most + 1]
        clear(self._items)
        for finding in findings[: self._most]:
            self._items.addWidget(ReviewItem(self._study, finding))
        if len(findings) > self._most:
            self._items.addWidget(button("Show more", self._show_more, "link"))

    def _show_more(self) -> None:
        self._most *= 4
        self._refresh()
