"""Errors and warnings, each a step away from its field."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QWidget

from blcc_desktop.model.findings import Finding, Severity
from blcc_desktop.text.advice import without_advice
from blcc_desktop.text.wording import counted
from blcc_desktop.ui.data.price_notice import GET_NEWEST
from blcc_desktop.ui.data.study_notice import newer_prices_button
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.outline import SEVERITY_ICONS
from blcc_desktop.ui.theme import SMALL, icon
from blcc_desktop.ui.widgets.basics import Label, WhenShown, button, clear, column, row

_AT_FIRST = 12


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
        # Only the window knows whether newer prices are installed, so its link stands for the message's advice.
        has_link = GET_NEWEST in finding.message and finding.place.item is None
        words = column(Label(without_advice(finding.message) if has_link else finding.message), gap=0)
        if has_link:
            words.addLayout(row(newer_prices_button(self, study, "link")))
        elif finding.code == "stale-prices":
            words.addLayout(row(button("Import newer prices…", study.import_prices.emit, "link")))
        layout = row(picture, words, margin=SMALL, gap=6)
        layout.setAlignment(picture, Qt.AlignmentFlag.AlignTop)
        layout.setStretch(1, 1)
        self.setLayout(layout)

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
        study.calculated.connect(WhenShown(self, self._refresh).request)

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
