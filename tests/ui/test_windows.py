"""The window on a Windows desktop: shares, pooled machines, high contrast, screen readers, printers and exit."""

import io
import subprocess
import sys
import threading

import pytest
from pypdf import PdfReader, PdfWriter
from pypdfium2 import PdfDocument
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QAccessible
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QAbstractButton, QApplication, QProgressDialog, QPushButton, QTableView, QWidget

from blcc_desktop import win32
from blcc_desktop.model.choices import Module
from blcc_desktop.ui import theme
from blcc_desktop.ui.documents.recovery import RecoveryCopy
from blcc_desktop.ui.imports import energyplus
from blcc_desktop.ui.reporting import pdf_pages
from blcc_desktop.ui.widgets import announcements
from tests.support import DATA, example, example_path, save_project

USE_AND_QUIT = """
import os, sys, time
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from blcc_desktop.ui.shell.file_actions import FileActions
from blcc_desktop.ui.startup import main
from blcc_desktop.ui.tasks import Task

def endless(progress):
    while True:
        time.sleep(0.01)
        progress(0)

def use(files, path):
    sys.excepthook = lambda *error: (sys.__excepthook__(*error), os._exit(2))
    files.open(path)
    window = files.parent()
    outline = window.view.outline
    outline.choose(next(spot for spot in outline._items if spot.cost))
    outline.commands.copy.trigger()
    print(*QApplication.clipboard().mimeData().formats())
    Task(window).start(endless)
    QTimer.singleShot(50, QApplication.closeAllWindows)

FileActions.start_up = use
sys.exit(main())
"""


def test_the_program_exits_cleanly_with_a_cost_on_the_clipboard_and_work_under_way():
    command = [sys.executable, "-c", USE_AND_QUIT, example_path(Module.FEMP)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout.strip()) == (0, "application/x-blcc-desktop-cost"), done.stderr


@pytest.mark.parametrize("lock", [b"", b"4242\nBLCC Desktop\nPOOL-DESKTOP-17\n"], ids=["empty", "another machine's"])
def test_recovery_is_offered_whatever_an_unheld_lock_says(user, lock):
    copy = RecoveryCopy()
    copy.write(example_path(Module.OMB).read_bytes(), None, None)
    assert not list(RecoveryCopy.abandoned())
    copy.release()
    copy.path.with_suffix(".lock").write_bytes(lock)
    with user.answering("Recover it"):
        user.window.files.start_up(None)
    assert user.project.name == example(Module.OMB).name


def test_the_window_works_while_a_dropped_share_keeps_it_waiting(user, monkeypatch):
    asked, answered = threading.Event(), threading.Event()

    def stall(_):
        assert threading.current_thread() is not threading.main_thread()
        asked.set()
        answered.wait(20)
        return (1, 1)

    save_project(example(Module.OMB), user.file("study.lcca"))
    user.open(user.next_file)
    user.qtbot.waitUntil(lambda: not user.window.files._disk_check.is_running)
    monkeypatch.setattr("blcc_desktop.ui.shell.file_actions.stamp_of", stall)
    QApplication.sendEvent(user.window, QEvent(QEvent.Type.ActivationChange))
    user.qtbot.waitUntil(asked.is_set)
    user.select("Project and site")
    user.fill(name="Mine")
    with user.answering("Keep mine"):
        answered.set()
    assert user.project.name == "Mine"


@pytest.fixture
def slow_share(user, monkeypatch):
    """Call it with what the user does while waiting, and with the share's answer."""
    answered = threading.Event()

    def slow_down(act, stamp=(1, 1)):
        def stall(_):
            assert threading.current_thread() is not threading.main_thread()
            answered.wait(20)
            return stamp

        def when_waiting():
            if "Waiting for" in user.sees():
                watch.stop()
                act(answered)

        monkeypatch.setattr("blcc_desktop.ui.shell.file_actions.stamp_of", stall)
        watch.timeout.connect(when_waiting)
        watch.start()

    watch = QTimer(interval=20)
    yield slow_down
    watch.stop()
    answered.set()


def test_a_file_on_a_slow_share_opens_once_it_answers(user, slow_share):
    slow_share(threading.Event.set)
    user.open(example_path(Module.OMB))
    assert user.project.name == example(Module.OMB).name


def test_the_wait_for_a_dropped_share_can_be_given_up(user, slow_share):
    slow_share(lambda _: user.click("Cancel"))
    user.open(example_path(Module.OMB))
    assert user.window.document is None


def test_saving_to_a_dropped_share_says_so_and_keeps_the_work(user, slow_share):
    save_project(example(Module.OMB), path := user.file("study.lcca"))
    before = path.read_bytes()
    user.open(path)
    user.select("Project and site")
    user.fill(name="Mine")
    slow_share(threading.Event.set, stamp=None)
    with user.answering("OK"):
        user.press("Ctrl+S")
    assert "It was not saved" in user.last_dialog
    assert user.window.document.is_modified
    assert path.read_bytes() == before


def test_high_contrast_follows_windows_own_setting(app, monkeypatch):
    def call(_library, function, action, size, setting, _):
        assert (function, action, size) == ("SystemParametersInfoW", 0x42, 16)
        setting.contents.flags = flags

    monkeypatch.setattr(win32, "IS_WINDOWS", True)
    monkeypatch.setattr(win32, "_call", call)
    flags = 0x7F
    theme.apply("system")
    assert theme.current() is theme.THEMES["contrast"]
    flags = 0x7E
    app.applicationStateChanged.emit(Qt.ApplicationState.ApplicationActive)
    assert theme.current() is theme.THEMES["light"]


@pytest.fixture
def heard(monkeypatch):
    words = []
    monkeypatch.setattr(announcements, "PAUSE_MILLISECONDS", 20)
    monkeypatch.setattr(QAccessible, "updateAccessibility", lambda event: words.append(event.message()))
    return words


def description(widget):
    return QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Description)


def test_a_rejected_field_or_cell_is_announced_and_the_field_says_why_until_mended(user, heard):
    user.example("FEMP")
    user.select("Natural gas")
    user.fill(price="lots")
    box = user.find(QWidget, "price")
    (said,) = (words for words in heard if "“lots”" in words)
    assert said.startswith("Price") and "“lots”" in description(box)
    user.fill(price="1.1")
    assert "lots" not in description(box)
    user.select("All costs")
    user.cell(user.find(QTableView, "All costs"), 0, 3)
    QApplication.clipboard().setText("plenty")
    user.press("Ctrl+V")
    assert any("plenty" in words for words in heard)


def test_a_new_verdict_is_announced_once(user, heard):
    user.example("FEMP")
    user.select("Natural gas")
    user.qtbot.waitUntil(lambda: any("“Condensing boilers” costs least" in words for words in heard))
    user.fill(name="Gas")
    user.qtbot.wait(200)
    (first,) = heard
    user.fill(price="0")
    user.qtbot.waitUntil(lambda: heard[-1] != first)
    assert "costs least" in heard[-1]


def test_a_fold_gives_its_state(user, heard):
    user.example("FEMP")
    user.select("Natural gas")
    folds = (each for each in user.all(QAbstractButton) if each.property("role") == "fold")
    fold = next(each for each in folds if description(each) == "Collapsed")
    fold.click()
    assert description(fold) == heard[-1] == "Expanded"


@pytest.mark.parametrize("cancel_at", [0, 2, None])
def test_cancel_sends_nothing_to_a_printer_that_cannot_abort(app, tmp_path, monkeypatch, cancel_at):
    def choose_a_printer(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return 1

    def draw(pdf, number, _width):
        if number == cancel_at:
            parent.findChild(QProgressDialog).findChild(QPushButton).click()
        return page_image(pdf, number, 100)

    writer, content, parent, page_image = PdfWriter(), io.BytesIO(), QWidget(), pdf_pages.page_image
    for _ in range(3):
        writer.add_blank_page(612, 792)
    writer.write(content)
    monkeypatch.setattr(QPrintDialog, "exec", choose_a_printer)
    monkeypatch.setattr(QPrinter, "abort", lambda _: False)
    monkeypatch.setattr(pdf_pages, "page_image", draw)
    pdf_pages.print_pdf(parent, PdfDocument(content.getvalue()), "Report")
    printed = [len(PdfReader(path).pages) for path in tmp_path.glob("*.pdf")]
    assert printed == ([3] if cancel_at is None else [])


def test_energyplus_files_are_read_in_the_background(user, monkeypatch):
    threads, read_run = [], energyplus.read_run

    def read(*paths):
        threads.append(threading.current_thread())
        return read_run(*paths)

    monkeypatch.setattr(energyplus, "read_run", read)
    with user.answering("Create study"):
        user.open(DATA / "energyplus" / "stock-units-inch-pound" / "in.idf")
    assert threads and threading.main_thread() not in threads
