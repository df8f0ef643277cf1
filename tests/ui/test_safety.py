import json
import subprocess
import sys
import time
from pathlib import Path

import pytest
import shiboken6
from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QComboBox, QTableView

from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Capital
from blcc_desktop.ui.app import survive_errors
from blcc_desktop.ui.documents.recovery import RecoveryCopy
from blcc_desktop.ui.log import log_path, start_log
from blcc_desktop.ui.settings import Settings
from blcc_desktop.ui.tasks import Task
from tests.support import DATA, example, save_project, study

EDIT_UNTIL_KILLED = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from blcc_desktop.paths import user_folder
from blcc_desktop.ui.settings import Settings
from blcc_desktop.ui.shell.window import MainWindow
app = QApplication([])
window = MainWindow(Settings())
window.files.open(Path(sys.argv[1]))
window.document.edit("", window.document.project.replace(name="Unsaved work"))
timer = QTimer(interval=50)
timer.timeout.connect(lambda: list(user_folder().glob("recovery/*.copy")) and print("autosaved", flush=True))
timer.start()
app.exec()
"""


@pytest.fixture
def edited(user):
    save_project(example(Module.OMB), user.file("study.lcca"))
    user.open(user.next_file)
    user.select("Project and site")
    user.fill(name="Mine")
    return user


def drop(window, path):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(path))])
    state = (Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(window, QDragEnterEvent(QPoint(9, 9), *state))
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), *state))
    QApplication.processEvents()


@pytest.mark.parametrize(
    ("answer", "is_open", "is_saved"), [("Cancel", True, False), ("Don't save", False, False), ("Save", False, True)]
)
def test_closing_asks_about_unsaved_changes(edited, answer, is_open, is_saved):
    with edited.answering(answer):
        edited.press("Ctrl+W")
    assert (edited.window.document is not None, open_project(edited.next_file).name == "Mine") == (is_open, is_saved)


def test_saving_over_someone_elses_change_asks_first(edited):
    theirs = edited.next_file
    save_project(example(Module.OMB).replace(name="Theirs"), theirs)
    copy = edited.file("copy.lcca")
    edited.window.files._is_asking = True  # Keep the window's own check, on activation, out of the way.
    with edited.answering("Save a copy"):
        edited.press("Ctrl+S")
    assert (open_project(theirs).name, open_project(copy).name) == ("Theirs", "Mine")


def test_a_change_on_disk_is_offered_when_the_window_comes_forward(edited):
    save_project(example(Module.OMB).replace(name="Theirs"), edited.next_file)
    with edited.answering("Load it"):
        QApplication.sendEvent(edited.window, QEvent(QEvent.Type.ActivationChange))
    assert edited.project.name == "Theirs"


def test_work_from_a_killed_process_is_offered_back(user):
    save_project(example(Module.OMB), path := user.file("study.lcca"))
    with subprocess.Popen([sys.executable, "-c", EDIT_UNTIL_KILLED, path], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline().strip() == b"autosaved"
            assert not list(RecoveryCopy.abandoned())
        finally:
            process.kill()
    with user.answering("Recover it"):
        user.window.files.start_up(None)
    assert user.window.isWindowModified()
    user.press("Ctrl+S")
    assert open_project(path).name == "Unsaved work"
    assert not list(RecoveryCopy.abandoned())


def test_an_unexpected_error_gives_a_dialog_and_a_log_and_the_work_survives(edited, monkeypatch, user_folder):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    start_log()
    survive_errors(edited.window.files.keep_safe)
    monkeypatch.setattr("blcc_desktop.ui.reporting.study_exports.report", lambda *_, **__: 1 / 0)
    with edited.answering("OK"):
        edited.press("Ctrl+E")
    assert "unexpected error" in edited.last_dialog
    assert "ZeroDivisionError" in log_path().read_text(encoding="utf-8")
    assert edited.project.name == open_project(next(user_folder.glob("recovery/*.copy"))).name == "Mine"


def test_a_dropped_blcc_file_opens_and_is_never_saved_over(user):
    source = user.folder / "old & é.xml"
    source.write_bytes(original := (DATA / "blcc5" / "femp-02.xml").read_bytes())
    drop(user.window, source)
    assert "$2,838,240" in user.sees()
    user.file("new")
    user.press("Ctrl+S Ctrl+W")
    assert source.read_bytes() == original
    user.click("old & é.xml")
    assert user.project == open_project(user.folder / "new.lcca")


def test_a_bad_file_is_refused_and_the_open_study_stays(edited):
    edited.file("bad.xml").write_text("<Project><Name>", encoding="utf-8")
    with edited.answering("OK"):
        edited.open(edited.next_file)
    assert "cut short" in edited.last_dialog
    assert edited.project.name == "Mine"


def test_layout_and_recent_files_are_remembered(edited):
    edited.window.view.splitter.moveSplitter(300, 1)
    edited.press("Ctrl+S")
    edited.window.close()
    edited.start()
    edited.menu("File", "Open recent", "study.lcca")
    edited.select("Project and site")
    assert edited.window.view.splitter.sizes()[0] == pytest.approx(300, abs=2)
    assert Settings.load().geometry


def test_settings_of_every_format_open_and_damaged_ones_are_set_aside(user_folder):
    user_folder.mkdir()
    (user_folder / "settings.json").write_bytes((DATA / "formats" / "settings-1.json").read_bytes())
    assert (Settings.load().theme, Settings.load().panes) == ("dark", [250, 300])
    (user_folder / "settings.json").write_bytes(b'{"theme": 3')
    assert Settings.load() == Settings()
    assert (user_folder / "settings.damaged").exists()


@pytest.mark.parametrize("panes", [[-99999999999, 5], [5, 10**30], [1, 2, 3]])
def test_an_impossible_setting_is_dropped_alone(user, user_folder, panes):
    user.window.close()
    stored = {"analyst": "Kim", "panes": panes, "recent": ["a\0b", "c.lcca"], "folder": "\0"}
    (user_folder / "settings.json").write_text(json.dumps(stored), encoding="utf-8")
    user.start()
    user.example("FEMP")
    assert user.window.settings == Settings(analyst="Kim", recent=["c.lcca"])


def test_work_is_recovered_without_a_path_that_no_file_can_have(user):
    copy = RecoveryCopy()
    assert copy.write(lcca.encode(study(name="Mine")), Path("a\0b.lcca"), (1, 2))
    copy.release()
    with user.answering("Recover it"):
        user.window.files.start_up(None)
    path = user.file("a.lcca")
    user.press("Ctrl+S")
    assert open_project(path).name == "Mine"


def test_a_study_that_would_not_open_again_replaces_neither_its_file_nor_its_copy(user):
    save_project(study([Capital(amount=1)]), path := user.file("a.lcca"))
    user.open(path)
    for amount in (2, 2e15):
        user.window.document.edit("Edit", study([Capital(amount=amount)]))
        user.window.files.keep_safe()
    with user.answering("OK"):
        user.press("Ctrl+S")
    assert "would not open again" in user.last_dialog
    assert [open_project(each).costs[0].amount for each in (path, user.window.files._copy.path)] == [1, 2]


def test_an_unusable_data_folder_stops_nothing(user, monkeypatch):
    (user.folder / "file").write_bytes(b"")
    monkeypatch.setenv("BLCC_DATA_DIR", str(user.folder / "file" / "folder"))
    user.window.close()
    user.start()
    user.window.files.start_up(None)
    user.click("New FEMP study")
    user.fill(name="Mine")
    user.window.files.keep_safe()
    assert "Autosave is not working" in user.sees()
    path = user.file("a.lcca")
    user.press("Ctrl+S")
    assert open_project(path).name == "Mine"


def test_recovered_work_does_not_replace_a_newer_file_in_silence(user):
    save_project(example(Module.OMB), path := user.file("study.lcca"))
    copy = RecoveryCopy()
    copy.write(path.read_bytes(), path, (path.stat().st_mtime_ns, path.stat().st_size))
    copy.release()
    save_project(example(Module.OMB).replace(name="Newer work"), path)
    user.window.files._is_asking = True
    with user.answering("Recover it"):
        user.window.files.start_up(None)
    with user.answering("Cancel"):
        user.press("Ctrl+S")
    assert open_project(path).name == "Newer work"


def test_saving_keeps_the_cell_that_is_being_typed(edited):
    edited.select("All costs")
    edited.cell(edited.find(QTableView, "All costs"), 0, 3)
    edited.press("F2 Ctrl+A")
    edited.type("777777")
    edited.press("Ctrl+S")
    assert "777777" in edited.next_file.read_text(encoding="utf-8")


def test_a_rejected_entry_is_never_dropped_in_silence(edited):
    edited.select("Dates and rates")
    before = edited.project
    edited.fill(study="soon")
    edited.press("Shift+Tab Escape")
    assert "It is still" not in edited.sees()
    for leave in (lambda: edited.press("Ctrl+S"), lambda: edited.select("Results")):
        edited.fill(study="soon")
        with edited.answering("OK"):
            leave()
        assert "“soon”" in edited.last_dialog
    assert edited.project == before


def test_a_state_is_chosen_by_its_postal_code(edited):
    edited.find(QComboBox, "State").setFocus()
    edited.type("nc")
    assert edited.project.location == "North Carolina"


def test_closing_a_window_while_its_work_reports_progress(qtbot):
    delivered = []
    for _ in range(2000):
        task = Task(owner := QObject())
        task.finished.connect(delivered.append)
        task.start(lambda progress: [progress(k / 50) for k in range(50)])
        time.sleep(0)
        shiboken6.delete(owner)
    task = Task(owner := QObject())
    with qtbot.waitSignal(task.finished):
        task.start(lambda _: None)
    assert delivered == []
