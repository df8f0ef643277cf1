"""Drives the real window by clicks and keys. Only the system's file dialogs are stood in for."""

import re
from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QMessageBox,
    QProgressBar,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItemIterator,
    QWidget,
)

from blcc_desktop.ui.settings import Settings
from blcc_desktop.ui.shell.window import MainWindow
from blcc_desktop.ui.widgets.table_view import TableView

LEFT = Qt.MouseButton.LeftButton


def plain(text):
    return text.replace("…", "").replace("\u200b", "").replace("\u2060", "").strip()


def caption(text):
    """Of a button or menu, where & marks a shortcut."""
    return plain(re.sub("&(.)", r"\1", text))


class User:
    def __init__(self, qtbot, monkeypatch, folder):
        self.qtbot, self.folder = qtbot, folder
        self.next_file = ""
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(self.next_file), ""))
        self._answers, self._failures, self._handling = [], [], []
        self._watch = QTimer(interval=15)
        self._watch.timeout.connect(self._notice_dialog)
        self._watch.start()
        self.start()

    def start(self, size=(1366, 700)):
        self.window = MainWindow(Settings.load())
        self.window.resize(*size)
        self.window.show()
        self._activate()

    def leave(self):
        self._watch.stop()
        self.window.files.adopt(None)
        self.window.close()
        self.window.deleteLater()
        if self._failures:
            raise self._failures[0]

    @property
    def front(self):
        return QApplication.activeModalWidget() or self.window

    @property
    def project(self):
        return self.window.document.project

    @property
    def results(self):
        return self.window.document.fresh_results()

    def _activate(self):
        if not self.front.isActiveWindow():
            self.front.activateWindow()
            QTest.qWaitForWindowActive(self.front)
        QApplication.processEvents()

    def _notice_dialog(self):
        if QApplication.activeModalWidget():
            # From a new timer, since this one can't fire again until it returns.
            QTimer.singleShot(0, self._answer)

    def _answer(self):
        # Whichever is in front now: an answer to one under a progress bar would block the work that it waits for.
        dialog = QApplication.activeModalWidget()
        if not dialog or dialog in self._handling or (dialog.height() < 200 and dialog.findChild(QProgressBar)):
            return
        self._handling.append(dialog)
        try:
            assert self._answers, f"An unexpected dialog says: {self.sees()}"
            answer = self._answers.pop(0)
            self._activate()
            self.last_dialog = self.sees()
            self.click(answer) if isinstance(answer, str) else answer()
            assert not dialog.isVisible(), f"A dialog was left open: {self.sees()}"
        except BaseException as failure:
            self._failures.append(failure)
            dialog.done(0)
        self._handling.remove(dialog)

    @contextmanager
    def answering(self, *answers):
        """For each dialog in turn: a button to click, or a function that deals with it."""
        waiting = len(self._answers)
        self._answers[:0] = answers
        yield
        self.qtbot.waitUntil(lambda: len(self._answers) <= waiting or bool(self._failures), timeout=20_000)
        if self._failures:
            raise self._failures.pop()
        self._activate()

    def all(self, kind):
        # Warnings get their prices a moment after an edit. A person would look at the window once they have.
        study = self.window.document
        if getattr(study, "awaits_prices", False) and study.is_calculated:
            study.fresh_results()
        QApplication.processEvents()
        return [w for w in self.front.findChildren(kind) if w.isVisible() and w.window() is self.front]

    def find(self, kind, name):
        def names(widget):
            text = widget.text() if isinstance(widget, QAbstractButton) else ""
            return {widget.objectName(), plain(widget.accessibleName()), caption(text)}

        found = [widget for widget in self.all(kind) if name in names(widget)]
        assert found, f"No {name!r} among {[names(widget) for widget in self.all(kind)]}"
        return found[0]

    def sees(self):
        if isinstance(self.front, QMessageBox):
            return plain(self.front.text())
        cells = [" | ".join(row) for view in self.all(TableView) for row in view.table.texts()]
        words = [plain(each.text()) for each in self.all(QLabel)]
        words += [caption(each.text()) for each in self.all(QAbstractButton)]
        return "\n".join(words + cells)

    def wait_for(self, words):
        self.qtbot.waitUntil(lambda: words in self.sees(), timeout=60_000)

    def click(self, name):
        target = self.find(QAbstractButton, name)
        assert target.isEnabled(), f"{name} is disabled"
        spot = target.rect().center()
        if target.inherits("QCheckBox"):
            spot.setX(6)
        QTest.mouseClick(target, LEFT, pos=spot)

    def press(self, keys):
        self._activate()
        for key in keys.split():
            combination = QKeySequence(key)[0]
            target = QApplication.activePopupWidget() or QApplication.focusWidget() or self.front
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
            QApplication.processEvents()

    def type(self, text):
        for character in text:
            QTest.keyClicks(QApplication.focusWidget(), character)

    def fill(self, **texts):
        for name, text in texts.items():
            box = self.find(QWidget, name)
            if isinstance(box, QComboBox):
                self.choose(name, text)
                continue
            QTest.mouseClick(box if isinstance(box, QLineEdit) else box.viewport(), LEFT)
            box.setFocus()
            self.press("Ctrl+A Del")
            self.type(str(text))
            self.press("Tab")

    def choose(self, name, text):
        box = self.find(QComboBox, name)
        position = box.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert position >= 0, f"No {text!r} in {name}"
        box.setFocus()
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(position, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self._activate()

    def menu(self, *path):
        menu = self.window.menuBar()
        for title in path:
            chosen = next(each for each in menu.actions() if caption(each.text()).startswith(title))
            assert chosen.isEnabled(), f"{title} is disabled"
            # Not QAction.menu(), which in PySide 6.9 takes the menu from its Python owner.
            if menu := next((each for each in menu.findChildren(QMenu) if each.title() == chosen.text()), None):
                menu.aboutToShow.emit()
        chosen.trigger()

    def select(self, text, occurrence=0):
        """A line of the outline."""
        tree = self.all(QTreeWidget)[0]
        item = [each.value() for each in QTreeWidgetItemIterator(tree) if each.value().text(0) == text][occurrence]
        tree.scrollToItem(item)
        tree.setFocus()
        QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(item).center())

    def tab(self, title):
        tabs = self.all(QTabWidget)[0]
        position = next(k for k in range(tabs.count()) if tabs.tabText(k) == title)
        QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(position).center())

    def cell(self, view, row, column, double=False):
        index = view.model().index(row, column)
        view.scrollTo(index)
        view.setFocus()
        QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
        if double:
            QTest.mouseDClick(view.viewport(), LEFT, pos=view.visualRect(index).center())

    def type_in_cell(self, view, row, column, text):
        self.cell(view, row, column)
        self.press("F2 Ctrl+A")
        self.type(text)
        self.press("Return")
        QApplication.processEvents()

    def open(self, path):
        self.next_file = path
        self.press("Ctrl+O")

    def example(self, short_name):
        self.click(f"Open the {short_name} example")

    def file(self, name):
        """The answer to the next file dialog."""
        self.next_file = self.folder / name
        return self.next_file
