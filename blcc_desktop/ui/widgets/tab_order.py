"""Making Tab and Enter go through controls in reading order, not in the order in which they were created."""

from collections.abc import Iterator
from functools import cmp_to_key
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def _reading_order(one: QWidget, other: QWidget) -> int:
    is_beside = one.y() <= other.geometry().bottom() and other.y() <= one.geometry().bottom()
    return one.x() - other.x() if is_beside else one.y() - other.y()


def tab_stops(parent: QWidget) -> Iterator[QWidget]:
    shown = [each for each in parent.children() if isinstance(each, QWidget) and each.isVisible()]
    for child in sorted(shown, key=cmp_to_key(_reading_order)):
        if child.isEnabled() and not child.isWindow():
            if child.focusPolicy() & Qt.FocusPolicy.TabFocus and not child.focusProxy():
                yield child
            else:
                yield from tab_stops(child)


def order_tabs(parent: QWidget) -> None:
    for first, second in pairwise(tab_stops(parent)):
        QWidget.setTabOrder(first, second)


def next_entry(after: QWidget) -> QWidget | None:
    """The widget that Enter goes to from `after`: the next text box, drop-down list, tile or primary button, if any."""
    stops = list(tab_stops(after.window()))
    for stop in stops[stops.index(after) + 1 :] if after in stops else ():
        if isinstance(stop, QLineEdit | QComboBox) or stop.property("role") in ("tile", "primary"):
            return stop
    return None
