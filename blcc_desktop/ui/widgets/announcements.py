"""Telling a screen reader what changed away from the focus."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent
from PySide6.QtWidgets import QWidget

PAUSE_MILLISECONDS = 1000


def announce(widget: QWidget, words: str) -> None:
    QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(widget, words))


class Announcer(QTimer):
    """Reads changing text out to a screen reader once typing pauses, unless it is the same as last time."""

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget, singleShot=True, interval=PAUSE_MILLISECONDS)
        self._widget, self._words, self._said = widget, "", ""
        self.timeout.connect(self._speak)

    def say(self, words: str) -> None:
        self._words = words
        self.start()

    def _speak(self) -> None:
        if self._words != self._said:
            self._said = self._words
            announce(self._widget, self._words)
