"""Starting, opening, saving and closing documents, without ever losing work."""

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from blcc_desktop.data.new_study import new_study
from blcc_desktop.files import FileError, write_atomically
from blcc_desktop.model.choices import Module
from blcc_desktop.model.findings import InputError
from blcc_desktop.paths import RESOURCES
from blcc_desktop.progress import Progress
from blcc_desktop.text.wording import long_date, quoted
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.documents.recovery import RecoveryCopy
from blcc_desktop.ui.documents.state import OpenDocument, Stamp, stamp_of
from blcc_desktop.ui.tasks import Task
from blcc_desktop.ui.widgets import dialogs

AUTOSAVE_MILLISECONDS = 2000
_UNNOTICED_SECONDS = 0.5
# Its own thread, so that waiting for a share holds up no calculation.
_DISK = ThreadPoolExecutor(1, "disk")
_NOT_SAVED = "It was not saved. Your work is still open."
_OPENABLE = (
    "Studies, portfolios, audits, BLCC files and E3 requests "
    "(*.lcca *.lccp *.blcc *.xml *.json *.xlsx *.xls *.ods *.csv)"
)


def wait_for_folder(parent: QWidget, path: Path) -> bool:
    """Wait for a file's folder to answer, as a network share may take a minute. False if the user cancels."""
    answers: list[Stamp | None] = []
    # A daemon, so that quitting does not wait for it.
    asking = threading.Thread(target=lambda: answers.append(stamp_of(path.parent)), daemon=True)
    asking.start()
    asking.join(_UNNOTICED_SECONDS)
    if answers:
        return True

    def wait(progress: Progress) -> bool:
        while asking.is_alive():
            progress(0)
            asking.join(0.1)
        return True

    if not dialogs.with_progress(parent, f"Waiting for the folder of {path.name}…", wait):
        return False
    if not any(answers):
        raise FileError(path, "Its folder can't be reached. Check the network connection.")
    return True


def _read(path: Path) -> OpenDocument:
    # The engine is loaded only now, so that the start screen appears sooner.
    from blcc_desktop.ui.shell.opening import read_document

    return read_document(path)


class FileActions(QObject):
    def __init__(self, window: Host) -> None:
        super().__init__(window)
        self._window = window
        self._copy = RecoveryCopy()
        self._is_asking = False
        self._autosave = QTimer(self, singleShot=True, interval=AUTOSAVE_MILLISECONDS)
        self._autosave.timeout.connect(self.keep_safe)
        self._disk_check = Task(self, _DISK)
        self._disk_check.finished.connect(self._offer_reload)
        dialogs.start_in(window.settings.folder)

    def start_up(self, path: Path | None) -> None:
        if not self._offer_recovery() and path:
            self.open(path)

    def new(self, module: Module) -> None:
        from blcc_desktop.ui.documents.study import OpenStudy

        if self.may_close():
            project = new_study(module, date.today()).replace(analyst=self._window.settings.analyst)
            self.adopt(OpenStudy(project), in_wizard=True)

    def open(self, path: Path | None = None) -> None:
        from blcc_desktop.ui.shell.opening import ask_what_is_missing, import_other

        path = path or dialogs.choose_to_open(self._window, "Open", _OPENABLE)
        if path is None:
            return
        with dialogs.telling_errors(self._window, "The file could not be opened."):
            if not wait_for_folder(self._window, path) or import_other(self._window, path):
                return
            document = _read(path)
            if self.may_close():
                # Saving the document that is being closed may have changed this very file.
                self.adopt(_read(path) if document.changed_on_disk() else document)
                self._window.settings.remember(path)
                dialogs.start_in(str(path.resolve().parent))
                ask_what_is_missing(self._window)

    def open_dropped(self, paths: Sequence[Path]) -> None:
        """Open a dropped file. Several studies, or one dropped on a portfolio of studies, go into a portfolio."""
        from blcc_desktop.ui.shell.opening import are_for_review, review_studies

        if are_for_review(self._window, paths):
            review_studies(self._window, paths)
        else:
            self.open(paths[0])

    def open_example(self, module: Module) -> None:
        if self.may_close():
            example = _read(RESOURCES / "examples" / f"{module}.lcca")
            example.path = example.source = None
            self.adopt(example)

    def adopt(self, document: OpenDocument | None, in_wizard: bool = False) -> None:
        """Show `document`, or the start screen for None, dropping unsaved work. The caller checks `may_close` first."""
        self._autosave.stop()
        self._disk_check.cancel()
        self._copy.discard()
        if document:
            document.changed.connect(self._schedule_autosave)
        self._window.show_document(document, in_wizard)

    def close(self) -> bool:
        if may_close := self.may_close():
            self.adopt(None)
        return may_close

    def may_close(self) -> bool:
        document = self._window.settled_document()
        if document is None or not document.is_modified:
            return True
        title = f"Save the changes to {quoted(document.title)}?"
        answer = dialogs.ask(self._window, title, "", "&Save", "&Don't save", "Cancel")
        return self.save() if answer == "&Save" else answer != "Cancel"

    def save(self) -> bool:
        document = self._window.settled_document()
        if document is None or document.path is None:
            return self.save_as()
        with dialogs.telling_errors(self._window, _NOT_SAVED):
            return wait_for_folder(self._window, document.path) and self._save_over(document, document.path)
        return False

    def _save_over(self, document: OpenDocument, path: Path) -> bool:
        if document.changed_on_disk():
            title = f"{path.name} was changed by someone else since you opened it."
            answer = dialogs.ask(self._window, title, "", "Save a &copy…", "&Overwrite", "Cancel")
            if answer != "&Overwrite":
                return answer != "Cancel" and self.save_as()
        return self._write(document, path)

    def save_as(self) -> bool:
        if not (document := self._window.settled_document()):
            return False
        name = document.source.stem if document.source else document.title
        path = dialogs.choose_to_save(self._window, "Save as", name, {document.suffix: document.file_kind})
        return path is not None and self._write(document, path)

    def _write(self, document: OpenDocument, path: Path) -> bool:
        with dialogs.telling_errors(self._window, _NOT_SAVED):
            write_atomically(path, document.encode())
            document.saved_as(path)
            self._disk_check.cancel()
            self._copy.discard()
            settings = self._window.settings
            settings.analyst = getattr(document.value, "analyst", "") or settings.analyst
            settings.remember(path)
            self._window.say_saved(path)
            return True
        return False

    def check_disk(self) -> None:
        """Offer to reload the open file if it changed on disk. Checked in the background, since shares can be slow."""
        document = self._window.document
        if document and (path := document.path) and not self._disk_check.is_running:
            self._disk_check.start(lambda _: stamp_of(path))

    def _offer_reload(self, stamp: Stamp | None) -> None:
        document = self._window.document
        # Closing a dialog brings the window to the front, and so another check.
        if QApplication.activeModalWidget() or self._is_asking:
            return
        if not (document and document.path) or stamp in (document.stamp, None):
            return
        self._is_asking = True
        lost = "Loading it discards your unsaved changes." if document.is_modified else ""
        answer = dialogs.ask(self._window, f"{document.path.name} has changed on disk.", lost, "&Load it", "&Keep mine")
        self._is_asking = False
        document.stamp = stamp
        document.undo_stack.resetClean()
        if answer == "&Load it":
            with dialogs.telling_errors(self._window, "The file could not be opened."):
                self.adopt(_read(document.path))

    def _schedule_autosave(self) -> None:
        if not self._autosave.isActive():
            self._autosave.start()

    def keep_safe(self) -> None:
        document = self._window.document
        if not (document and document.is_modified):
            self._copy.discard()
            return
        try:
            if not self._copy.write(document.encode(), document.path, document.stamp):
                self._window.say("Autosave is not working, so save your work often.")
        except InputError as error:
            # The document can't be encoded, so the previous recovery copy is kept.
            self._window.say(str(error))

    def _offer_recovery(self) -> bool:
        for copy in RecoveryCopy.abandoned():
            with dialogs.telling_errors(self._window, "Unsaved work was found, but it could not be read."):
                document = _read(copy.path)
                when = datetime.fromtimestamp(copy.path.stat().st_mtime)
                title = f"{quoted(document.title)} has work that was not saved."
                text = f"The program stopped unexpectedly. This copy is from {long_date(when)} at {when:%H:%M}."
                answer = dialogs.ask(self._window, title, text, "&Recover it", "&Discard it", "Ask me later")
                if answer == "&Recover it":
                    document.path, document.stamp = copy.origin
                    document.source = document.path
                    document.undo_stack.resetClean()
                    self.adopt(document)
                    self._copy = copy
                    return True
                if answer == "&Discard it":
                    copy.discard()
                copy.release()
                continue
            copy.set_aside()
        return False
