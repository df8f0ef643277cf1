"""Messages, questions, file choices and progress."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QProgressBar, QWidget

from blcc_desktop.model.findings import InputError
from blcc_desktop.progress import Progress
from blcc_desktop.ui.tasks import Task
from blcc_desktop.ui.theme import LARGE
from blcc_desktop.ui.widgets.basics import Label, action, breakable, column
from blcc_desktop.ui.widgets.dialog_frame import DialogFrame
from blcc_desktop.ui.widgets.help import show_help
from blcc_desktop.version import PRODUCT

_last_folder = ""


def _box(parent: QWidget | None, title: str, text: str, kind: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(kind, PRODUCT, breakable(f"{title}\n\n{text}".strip()), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def tell(parent: QWidget | None, title: str, text: str, details: str = "") -> None:
    box = _box(parent, title, text, QMessageBox.Icon.Warning)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def inform(parent: QWidget | None, title: str, text: str) -> None:
    box = _box(parent, title, text, QMessageBox.Icon.Information)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget | None, title: str, text: str, *answers: str) -> str:
    """Ask a question, and give the chosen one of `answers`. The first is the default, and Escape gives the last."""
    box = _box(parent, title, text, QMessageBox.Icon.Question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    return next((answer for answer, b in zip(answers, buttons, strict=True) if b is box.clickedButton()), answers[-1])


@contextmanager
def telling_errors(parent: QWidget, title: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        tell(parent, title, str(error))


def start_in(folder: str) -> None:
    global _last_folder
    _last_folder = folder


def _folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(_last_folder or documents)


def _chosen(name: str) -> Path | None:
    """The path that a file dialog gave, or None if it was cancelled. The next dialog starts beside that path."""
    if name:
        start_in(str(Path(name).parent))
    return Path(name) if name else None


def choose_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_folder()), f"{kinds};;All files (*)")
    return _chosen(name)


def choose_several(parent: QWidget, title: str, kinds: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_folder()), f"{kinds};;All files (*)")
    if names:
        start_in(str(Path(names[0]).parent))
    return list(map(Path, names))


def choose_folder(parent: QWidget, title: str) -> Path | None:
    # The next dialog starts outside it, so that what the user saves does not land among the files that were read.
    return _chosen(QFileDialog.getExistingDirectory(parent, title, str(_folder())))


def choose_to_save(parent: QWidget, title: str, suggested: str, kinds: Mapping[str, str]) -> Path | None:
    """Ask where to save, or give None if cancelled. `kinds` maps each allowed suffix to its file type's name."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    stem = " ".join(re.sub(r'[\\/:*?"<>|\x00-\x1f]', " ", suggested).split())[:80].rstrip(". ")
    first = next(iter(kinds))
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(_folder() / f"{stem}{first}"), ";;".join(filters))
    path = _chosen(name)
    if path is None or path.suffix.lower() in kinds:
        return path
    path = path.with_name(path.name + filters.get(chosen, first))
    if path.exists() and ask(parent, f"{path.name} already exists.", "", "Replace", "Cancel") != "Replace":
        return None
    return path


class Dialog(DialogFrame):
    """A dialog in which F1 opens the help on the field that has the focus."""

    def __init__(self, parent: QWidget | None, title: str, width: int, height: int) -> None:
        super().__init__(parent, title, width, height)
        self.addAction(action(self, "Help", lambda: show_help(self), "F1"))


def progress_bar(task: Task) -> QProgressBar:
    bar = QProgressBar(textVisible=False)
    bar.setAccessibleName("Progress")

    def show(done: float) -> None:
        bar.setMaximum(100)
        bar.setValue(round(100 * done))

    task.progressed.connect(show)
    return bar


def with_progress(parent: QWidget, title: str, work: Callable[[Progress], Any]) -> Any:
    """Do `work` in the background behind a Cancel button. Gives its result, or None if it was cancelled."""
    dialog = Dialog(parent, PRODUCT, 380, 130)
    task = Task(dialog)
    bar = progress_bar(task)
    # The bar only moves to and fro until the work reports its progress.
    bar.setMaximum(0)
    dialog.lay_out(column(Label(title), bar, margin=LARGE), None, dialog.closer("Cancel"))
    dialog.resize(dialog.width(), max(dialog.height(), dialog.heightForWidth(dialog.width())))
    outcome: list[Any] = []
    for signal in (task.finished, task.failed):
        signal.connect(outcome.append)
        signal.connect(dialog.accept)
    task.start(work)
    dialog.ask()
    task.cancel()
    if outcome and isinstance(outcome[0], InputError):
        raise outcome[0]
    return outcome[0] if outcome else None
