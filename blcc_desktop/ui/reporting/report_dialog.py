"""Choosing a report, previewing it, and printing or exporting it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from blcc_desktop.engine.results import Results
from blcc_desktop.files import write_atomically
from blcc_desktop.progress import Progress
from blcc_desktop.reports.catalog import FORMATS, KINDS, SECTIONS
from blcc_desktop.reports.document import Document
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import applies, build_report
from blcc_desktop.text.wording import counted
from blcc_desktop.ui.reporting.pdf_pages import PagesView, print_pdf
from blcc_desktop.ui.tasks import Task
from blcc_desktop.ui.theme import LARGE, SMALL
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, Grow, Label, Part, button, column, panel, row, scrolling

Builder = Callable[..., Document]
"""A function that builds a document. It takes the keyword `progress`."""


def _rendered(build: Builder, suffix: str, results: Results | None, progress: Progress) -> bytes:
    document = build(progress=lambda done: progress(0.2 * done))
    return render(document, suffix, results, lambda done: progress(0.2 + 0.8 * done))


def export_document(
    parent: QWidget, name: str, suffix: str, build: Builder, results: Results | None = None
) -> Path | None:
    """Ask where to save a document, and write it with a progress bar. Returns the path if it was written."""
    path = dialogs.choose_to_save(parent, "Export", name, {suffix: FORMATS[suffix]})
    if path is None:
        return None
    with dialogs.telling_errors(parent, "The report was not exported."):
        # Only the rendering can be cancelled, so a cancelled export never touches the file.
        work = partial(_rendered, build, suffix, results)
        if content := dialogs.with_progress(parent, f"Writing {path.name}…", work):
            write_atomically(path, content)
            return path
    return None


class PreviewDialog(dialogs.Dialog):
    """A preview of any document, with buttons to print and export it."""

    previewed = Signal()

    def __init__(
        self, parent: QWidget, title: str, results: Results | None = None, options: Sequence[Part] = ()
    ) -> None:
        super().__init__(parent, title, 1120, 700)
        self._results = results
        self._name = ""
        self._build: Builder | None = None
        self.pages = PagesView()
        self._task = Task(self)
        self._task.finished.connect(self._show)
        self._task.failed.connect(lambda error: self._show(None, str(error)))
        self.finished.connect(self._task.cancel)
        self._bar, self.status = dialogs.progress_bar(self._task), Label(role="muted")
        self._bar.setFixedWidth(120)
        self._print = button("&Print…", self.print, picture="print")
        content = row(self.pages, gap=0)
        if options:
            side = scrolling(panel(column(*options, None, margin=LARGE), "page"))
            side.setFixedWidth(300)
            content.insertWidget(0, side)
        self.lay_out(
            content,
            row(self._bar, Grow(self.status)),
            self._print,
            button("W&ord…", partial(self._export, ".docx")),
            button("&Web page…", partial(self._export, ".html")),
            button("E&xcel…", partial(self._export, ".xlsx")),
            button("&Export PDF…", partial(self._export, ".pdf"), "primary", "export"),
            self.closer(),
        )

    def preview(self, name: str, build: Builder) -> None:
        """Show the document that `build` makes. It is built in the background."""
        self._name, self._build = name, build
        self._print.setEnabled(False)
        self._bar.setValue(0)
        self._bar.show()
        self.status.setText("Preparing the preview…")
        self._task.start(partial(_rendered, build, ".pdf", None))

    def show_and_wait(self, then_print: bool = False) -> None:
        if then_print:
            self.previewed.connect(self.print, Qt.ConnectionType.SingleShotConnection)
        self.ask()

    def print(self) -> None:
        with dialogs.telling_errors(self, "The report was not printed."):
            print_pdf(self, self.pages.pdf, self._name)

    def _show(self, content: bytes | None, problem: str = "") -> None:
        self.pages.show_pdf(content)
        self._bar.hide()
        self._print.setEnabled(content is not None)
        self.status.setText(problem or f"{counted(len(self.pages.pdf or ()), 'page')}, US Letter")
        if content:
            self.previewed.emit()

    def _export(self, suffix: str) -> None:
        if self._build and (path := export_document(self, self._name, suffix, self._build, self._results)):
            self.status.setText(f"Saved {path.name}")


def show_preview(parent: QWidget, title: str, name: str, build: Builder, then_print: bool = False) -> None:
    """Preview one document in a dialog that has no options. `name` is suggested for its exported files."""
    dialog = PreviewDialog(parent, title)
    dialog.preview(name, build)
    dialog.show_and_wait(then_print)


class ReportDialog(PreviewDialog):
    def __init__(self, parent: QWidget, results: Results, file_name: str, kind: str) -> None:
        self.kinds, self._about = ComboBox("Report"), Label(role="hint")
        self.kinds.offer([(key, each.name) for key, each in KINDS.items()], kind)
        self._sections = {key: QCheckBox(title) for key, title in SECTIONS.items() if applies(key, results.project)}
        self._section_list = panel(column(Label("Include", "strong"), *self._sections.values(), gap=SMALL))
        note = Label("The agency, logo, marking and project number are under Report details, in the outline.", "hint")
        super().__init__(
            parent, "Reports", results, [Label("Report", "strong"), self.kinds, self._about, self._section_list, note]
        )
        self._report = partial(build_report, results, file_name=file_name)
        self._title = results.project.title
        for box in self._sections.values():
            box.setChecked(True)
            box.toggled.connect(self._refresh)
        self.kinds.activated.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        kind = self.kinds.value
        self._about.setText(KINDS[kind].about)
        self._section_list.setVisible(kind == "full")
        sections = [key for key, box in self._sections.items() if box.isChecked()]
        self.preview(f"{self._title[:55]} - {KINDS[kind].name}", partial(self._report, kind, sections=sections))
