"""Labels, buttons and layouts in the app's style. Labels are always plain text."""

import html
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, QSize, Qt, SignalInstance
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from blcc_desktop.ui.theme import GAP, LARGE, icon
from blcc_desktop.ui.widgets.announcements import announce
from blcc_desktop.ui.widgets.tab_order import ENTER


class Grow(NamedTuple):
    """A part of a row or column that takes the spare room. Several share it by their `weight`."""

    part: QWidget | QLayout
    weight: int = 1


Part = QWidget | QLayout | Grow | None
"""One item of a row or column. None is a stretch."""
_LONG_WORD = re.compile(r"(\S{24})(?=\S{4})")


def set_role(widget: QWidget, role: str | bool, name: str = "role") -> None:
    """Set a property that style.qss selects on, and restyle the widget."""
    if widget.property(name) != role:
        widget.setProperty(name, role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def breakable(text: str) -> str:
    """The text with invisible breaks in very long words, since Qt wraps only between words.

    A minus sign is joined to its dollars, or a line could end with it and leave a loss to read as a gain.
    """
    # With a template, `sub` imports on every call, which PySide's import hook makes slow.
    return _LONG_WORD.sub(lambda match: f"{match[1]}\u200b", text).replace("-$", "-\u2060$")


def tooltip(text: str) -> str:
    """Markup that shows exactly this text, since Qt guesses whether a tooltip is markup."""
    return "<qt>" + html.escape(breakable(text)).replace("\n", "<br>") + "</qt>" if text else ""


def literal(text: str) -> str:
    """The text escaped for a button or menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


class Label(QLabel):
    def __init__(self, text: str = "", role: str = "", wrap: bool = True) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("role", role)
        self.setText(text)
        self.subject = ""
        """The name of what this label's errors are about. A screen reader says it before the error."""

    def setText(self, text: str) -> None:
        super().setText(breakable(text))

    def show_text(self, text: str, role: str | None = None) -> None:
        """Show the text, or hide the label if there is none. A new error is announced to screen readers."""
        if is_new := breakable(text) != self.text():
            self.setText(text)
        self.setVisible(bool(text))
        if role is not None:
            set_role(self, role)
        if is_new and self.isVisible() and self.property("role") == "error":
            announce(self, f"{self.subject}: {text}" if self.subject else text)

    def minimumSizeHint(self) -> QSize:
        hint = super().minimumSizeHint()
        return QSize(min(hint.width(), 60), hint.height()) if self.wordWrap() else hint


class _Button(QPushButton):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Outside a dialog, Qt presses a button only on Space.
        if event.key() in ENTER:
            self.click()
        else:
            super().keyPressEvent(event)


def button(text: str, on_click: Callable[[], object], role: str = "", picture: str = "") -> QPushButton:
    made = _Button(text)
    made.setProperty("role", role)
    made.setAutoDefault(False)
    if picture:
        made.setIcon(icon(picture, {"primary": "on_accent", "link": "accent"}.get(role, "muted")))
    if role == "link":
        made.setCursor(Qt.CursorShape.PointingHandCursor)
    made.clicked.connect(lambda: on_click())
    return made


def short_link(short: str, whole: str, on_click: Callable[[], object], picture: str = "") -> QPushButton:
    """A link that shows users' text in its `short` form, and has the `whole` of it as a tooltip."""
    made = button(literal(short), on_click, "link", picture)
    made.setToolTip(tooltip(whole))
    return made


def action(
    owner: QObject,
    text: str,
    on_trigger: Callable[[], object],
    keys: str | QKeySequence.StandardKey = "",
    picture: str = "",
) -> QAction:
    made = QAction(text, owner)
    if picture:
        made.setIcon(icon(picture))
    made.setShortcut(QKeySequence(keys))
    made.triggered.connect(lambda: on_trigger())
    return made


def add_focus_actions(widget: QWidget, actions: Sequence[QAction]) -> None:
    """Give the widget actions whose keys work only while it has the focus."""
    for each in actions:
        each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    widget.addActions(actions)


def tool_button(of: QAction) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(of)
    made.setAccessibleName(of.iconText())
    return made


class ComboBox(QComboBox):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.setMaxVisibleItems(16)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._options: list[tuple[Any, str]] = []

    def offer(self, options: Sequence[tuple[Any, str]], chosen: Any) -> None:
        """Set the options and select `chosen`, or the first option if `chosen` is not among them."""
        if list(options) != self._options:
            self._options = list(options)
            self.clear()
            self.addItems([label for _, label in options])
        self.setCurrentIndex(next((k for k, (value, _) in enumerate(options) if value == chosen), 0))

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][0] if self._options else None

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling a form must never change a choice on the way past.
        event.ignore()


def _add(layout: QBoxLayout, part: Part) -> None:
    if part is None:
        layout.addStretch(1)
    elif isinstance(part, Grow):
        _add(layout, part.part)
        layout.setStretch(layout.count() - 1, part.weight)
    elif isinstance(part, QLayout):
        layout.addLayout(part)
    elif part.property("role") == "link":
        layout.addWidget(part, 0, Qt.AlignmentFlag.AlignLeft)
    else:
        layout.addWidget(part)


def _filled(layout: QBoxLayout, parts: Sequence[Part], margin: int, gap: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    for part in parts:
        _add(layout, part)
    return layout


def row(*parts: Part, margin: int = 0, gap: int = GAP) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, gap)


def column(*parts: Part, margin: int = 0, gap: int = GAP) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, gap)


def panel(layout: QLayout, role: str = "") -> QFrame:
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


class _PageArea(QScrollArea):
    def __init__(self, content: QLayout, widest: int) -> None:
        super().__init__(widgetResizable=True)
        self._content, self._widest = content, widest
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(panel(content, "page"))

    def resizeEvent(self, event: QResizeEvent) -> None:
        # Limit the width with a margin, since a maximum width would mislead Qt about how tall wrapped text is.
        spare = max(0, event.size().width() - self._widest) if self._widest else 0
        self._content.setContentsMargins(LARGE, LARGE, LARGE + spare, LARGE)
        super().resizeEvent(event)


def page(*parts: Part, widest: int = 0) -> QScrollArea:
    """A scrolling column of the parts, on the page's background colour. `widest` limits its pixels; 0 is no limit."""
    return _PageArea(column(*parts, None, margin=LARGE, gap=GAP + 4), widest)


def tab_widget(name: str, tabs: Mapping[str, QWidget]) -> QTabWidget:
    """Tabs with these titles and contents. `name` is what a screen reader calls them."""
    made = QTabWidget()
    made.tabBar().setAccessibleName(name)
    for title, tab in tabs.items():
        made.addTab(tab, title)
    return made


def discard(layout: QLayout, widget: QWidget) -> None:
    layout.removeWidget(widget)
    widget.hide()
    widget.deleteLater()


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            discard(layout, widget)
        elif inner := item.layout():
            clear(inner)


class Gallery(QWidget):
    """A grid of equally wide widgets, which wraps to more rows as its width shrinks."""

    def __init__(self, cell_width: int, cells: Sequence[QWidget] = (), gap: int = GAP) -> None:
        super().__init__()
        self._cell_width, self._across = cell_width, 0
        self._cells: Sequence[QWidget] = ()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(gap)
        self.set_cells(cells)

    def set_cells(self, cells: Sequence[QWidget]) -> None:
        clear(self._grid)
        self._cells, self._across = cells, 0
        self._arrange()

    def minimumSizeHint(self) -> QSize:
        return QSize(self._cell_width, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        gap = self._grid.spacing()
        most = max(1, (self.width() + gap) // (self._cell_width + gap))
        lines = max(1, -(-len(self._cells) // most))
        across = max(1, -(-len(self._cells) // lines))
        if across != self._across:
            self._across = across
            for position, cell in enumerate(self._cells):
                self._grid.addWidget(cell, *divmod(position, across))
            for each in range(self._grid.columnCount()):
                self._grid.setColumnStretch(each, 1 if each < across else 0)


class WhenShown(QObject):
    """Calls `refresh` on each request or signal, but while the widget is hidden puts that off until it is shown."""

    def __init__(self, widget: QWidget, refresh: Callable[[], object], *signals: SignalInstance) -> None:
        super().__init__(widget)
        self._widget, self._refresh, self._is_due = widget, refresh, True
        widget.installEventFilter(self)
        for signal in signals:
            signal.connect(self.request)

    def request(self) -> None:
        self._is_due = not self._widget.isVisible()
        if not self._is_due:
            self._refresh()

    def catch_up(self) -> None:
        if self._is_due:
            self._is_due = False
            self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and hasattr(self, "_is_due"):
            self.catch_up()
        return False
