"""The main window, which shows the start screen or the one open document."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from blcc_desktop.text.wording import shortened
from blcc_desktop.ui.data.price_notice import PriceNotice, fetch_button
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.documents.state import OpenDocument
from blcc_desktop.ui.settings import Settings
from blcc_desktop.ui.shell.file_actions import FileActions
from blcc_desktop.ui.shell.menus import Menus
from blcc_desktop.ui.shell.start import StartScreen
from blcc_desktop.ui.theme import GAP, LARGE
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.announcements import announce
from blcc_desktop.ui.widgets.basics import Label
from blcc_desktop.version import PRODUCT

_other_windows: list["MainWindow"] = []
"""The windows opened beside the first, kept here so that Python does not garbage-collect them."""


class _Toast(Label):
    """A message shown for a few seconds. It floats over the window, so that nothing moves under the pointer."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(role="toast", wrap=False)
        self.setParent(window)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True, interval=6000)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def say(self, words: str) -> None:
        room = self.window().size()
        self.setText(self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideMiddle, room.width() * 2 // 3))
        self.adjustSize()
        self.move(LARGE, room.height() - self.height() - GAP)
        self.raise_()
        self.show()
        self._timer.start()
        announce(self, words)


class MainWindow(Host):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.undo_group.cleanChanged.connect(self._show_title)
        self.files = FileActions(self)
        self.menus = Menus(self, self.files)
        notice = PriceNotice(partial(fetch_button, self.menus.downloader.trigger, self.menus.importer.trigger))
        self.editions_changed.connect(notice.speak_of_installed)
        self.start = StartScreen(settings, self.files, self.menus.tools, notice)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start)
        self.setCentralWidget(self._stack)
        self._toast = _Toast(self)
        self.setAcceptDrops(True)
        self.setMinimumSize(860, 440)
        if not self.restoreGeometry(settings.geometry):
            room = self.screen().availableSize()
            self.resize(QSize(1360, 820).boundedTo(room - QSize(8, 40)))
        self.show_document(None)

    def show_document(self, document: OpenDocument | None, in_wizard: bool = False) -> None:
        old_document, old_view = self.document, self.view
        self.document, self.view = document, None
        is_study = False
        if document:
            from blcc_desktop.ui.documents.study import OpenStudy
            from blcc_desktop.ui.shell.opening import make_view

            if document is not old_document:
                document.setParent(self)
                document.changed.connect(self._show_title)
                self.undo_group.addStack(document.undo_stack)
                if isinstance(document, OpenStudy):
                    document.import_prices.connect(self.menus.importer.trigger)
                    document.get_newest_data.connect(self.menus.downloader.trigger)
            self.view = make_view(self, document, in_wizard, self.files.save, self.menus.export_pdf.trigger)
            self._stack.addWidget(self.view)
            is_study = isinstance(document, OpenStudy)
        self._stack.setCurrentWidget(self.view or self.start)
        self.undo_group.setActiveStack(document.undo_stack if document else None)  # type: ignore[arg-type]
        if old_view:
            self._stack.removeWidget(old_view)
            old_view.deleteLater()
        if old_document and old_document is not document:
            old_document.deleteLater()
        self.menus.enable_for(document is not None, is_study)
        self.menus.toolbar.setVisible(document is not None and not in_wizard)
        if self.view:
            self.view.take_focus()
        else:
            self.start.setFocus()
        self._show_title()

    def replace_document(self, document: OpenDocument) -> bool:
        if may_close := self.files.may_close():
            self.files.adopt(document)
            self.files.keep_safe()
        return may_close

    def open_beside(self, document: OpenDocument) -> None:
        other = MainWindow(self.settings)
        other.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        _other_windows.append(other)
        other.destroyed.connect(lambda: _other_windows.remove(other))
        other.files.adopt(document)
        # Offset so that both can be seen, and smaller where it would otherwise run off the screen.
        room, frame = self.screen().availableGeometry(), self.frameGeometry().translated(24, 24)
        overhang = QSize(frame.right() - room.right(), frame.bottom() - room.bottom()).expandedTo(QSize(0, 0))
        other.resize(self.size() - overhang)
        other.move(frame.topLeft())
        other.show()

    def settled_document(self) -> OpenDocument | None:
        if self.view:
            from blcc_desktop.ui.widgets.inputs import NOT_USED, drop_unusable

            self.view.settle()
            if rejected := drop_unusable(self.view):
                dialogs.tell(self, NOT_USED, rejected)
        return self.document

    def say(self, words: str) -> None:
        self._toast.say(words)
        self._show_title()

    def _show_title(self) -> None:
        document = self.document
        name = shortened(document.file_name or document.title, 80).replace("[*]", "[ * ]") if document else ""
        self.setWindowTitle(f"{name}[*] - {PRODUCT}" if document else f"{PRODUCT}[*]")
        self.setWindowModified(bool(document and document.is_modified))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.close())
        self.settings.geometry = bytes(self.saveGeometry().data())
        self.settings.save()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            QTimer.singleShot(0, self, self.files.check_disk)
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Later, so that Explorer is not kept waiting behind a dialog.
        QTimer.singleShot(0, self, lambda: self.files.open_dropped(paths))
