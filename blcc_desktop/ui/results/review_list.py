"""The list of errors and warnings. Each links to its field, and has a button for its fix."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QLayout, QSizePolicy, QWidget

from blcc_desktop.model.findings import Finding, Severity
from blcc_desktop.text.wording import counted
from blcc_desktop.ui.data.price_notice import GET_NEWEST
from blcc_desktop.ui.data.study_notice import newer_prices_button
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.outline import SEVERITY_ICONS
from blcc_desktop.ui.theme import SMALL, icon
from blcc_desktop.ui.widgets.basics import Grow, Label, WhenShown, button, clear, column, literal, row
from blcc_desktop.ui.widgets.tab_order import ENTER

_SHOWN_AT_FIRST = 12


class FixButtons(QWidget):
    """A finding's two buttons: one applies its fix, and one says that the entry is intended. Each is one undo step."""

    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study = study
        self._finding: Finding | None = None
        self._buttons = [button("", partial(self._apply, 0)), button("", partial(self._apply, 1), "link")]
        self._layout = row(*self._buttons, None, gap=SMALL)
        self._layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        for each in self._buttons:
            self._layout.setAlignment(each, Qt.AlignmentFlag.AlignLeft)
        self.setLayout(self._layout)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Put the buttons side by side where they fit, and otherwise one above the other."""
        fits = sum(each.sizeHint().width() + SMALL for each in self._buttons if each.text()) <= self.width()
        self._layout.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)

    def offer(self, finding: Finding) -> None:
        self._finding, fixes = finding, (finding.fix, finding.answer)
        for each, fix in zip(self._buttons, fixes, strict=True):
            each.setText(literal(fix.label) if fix else "")
            each.setVisible(fix is not None)
        self.setVisible(any(fixes))

    def _apply(self, position: int) -> None:
        """Apply the fix (0) or the answer (1). It is looked up afresh, since the finding on screen may be stale."""
        results, shown = self._study.fresh_results(), self._finding
        for each in results.all_findings if results and shown else ():
            is_same = shown and (each.statement, each.place) == (shown.statement, shown.place)
            if is_same and (fix := (each.fix, each.answer)[position]):
                self._study.edit(fix.label, fix.apply(self._study.project))
                return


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
        words = column(text, fixes := FixButtons(study), gap=2)
        if has_link:
            words.addLayout(row(newer_prices_button(self, study, "link"), None))
        elif finding.code == "stale-prices" and not finding.fix:
            words.addLayout(row(button("Import newer prices…", study.import_prices.emit, "link"), None))
        layout = row(picture, Grow(words), margin=SMALL, gap=6)
        layout.setAlignment(picture, Qt.AlignmentFlag.AlignTop)
        self.setLayout(layout)
        fixes.offer(finding)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._study.go_to.emit(self.finding.place)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*ENTER, Qt.Key.Key_Space):
            self._study.go_to.emit(self.finding.place)
        else:
            super().keyPressEvent(event)


class ReviewList(QWidget):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study, self._most = study, _SHOWN_AT_FIRST
        self._shown: tuple[Finding, ...] | None = None
        self._title, self._items = Label(role="strong"), column(gap=0)
        self.setLayout(column(self._title, self._items, gap=SMALL))
        WhenShown(self, self._refresh, study.calculated, study.priced)

    def _refresh(self) -> None:
        findings = self._study.findings
        if self._study.awaits_prices and any(each.price for each in self._shown or ()):
            # The list would jump about at each key if its prices came and went.
            return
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
