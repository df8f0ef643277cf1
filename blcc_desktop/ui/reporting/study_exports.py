"""Handing a study on: as a report, on paper, or as another program's file."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from blcc_desktop.engine.results import Results
from blcc_desktop.files import write_atomically
from blcc_desktop.formats.targets import Target
from blcc_desktop.model.findings import StudyError
from blcc_desktop.reports.catalog import KINDS
from blcc_desktop.reports.document import Bullets, Heading
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.reporting.changes_dialog import ChangesDialog, choose_version
from blcc_desktop.ui.reporting.report_dialog import ReportDialog, export_document
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import button, page
from blcc_desktop.ui.widgets.blocks_view import BlocksView


def _results(parent: QWidget, study: OpenStudy) -> Results | None:
    results = study.fresh_results()
    if results is None:
        errors = str(StudyError(*study.findings))
        dialogs.tell(parent, "The study has errors, so there is nothing to report yet.", errors)
        study.go_to.emit(study.findings[0].place)
    return results


def _version_name(study: OpenStudy) -> str:
    """The study's file name as a report prints it, with "(edited)" added if there are unsaved changes."""
    return f"{study.file_name} (edited)" if study.file_name and study.is_modified else study.file_name


def report(parent: QWidget, study: OpenStudy, export_pdf: bool = False, then_print: bool = False) -> Path | None:
    """Open the report preview, or with `export_pdf` save the ECIP or full report. Gives that PDF's path, if any."""
    if not (results := _results(parent, study)):
        return None
    kind = "ecip" if results.ecip else "full"
    if export_pdf:
        name = f"{study.title[:55]} - {KINDS[kind].name}"
        return export_document(parent, name, ".pdf", partial(build_report, results, kind, _version_name(study)))
    ReportDialog(parent, results, _version_name(study), kind).show_and_wait(then_print)
    return None


def compare_versions(parent: QWidget, study: OpenStudy) -> None:
    if not (results := _results(parent, study)):
        return
    with dialogs.telling_errors(parent, "The versions could not be compared."):
        if saved := choose_version(parent, "Compare with a saved version"):
            ChangesDialog(parent, saved, (results, _version_name(study) or "The open study")).show_and_wait()


def _confirm_notes(parent: QWidget, title: str, notes: list[str]) -> bool:
    dialog = dialogs.Dialog(parent, title, 640, 420)
    content = page(BlocksView([Heading("What the reviewer should know", 2), Bullets(notes)]))
    copier = button("&Copy the list", partial(QApplication.clipboard().setText, "\n".join(notes)))
    exporter = dialog.accepter("Export…")
    dialog.lay_out(content, copier, None, exporter, dialog.closer("Cancel"))
    exporter.setFocus()
    return dialog.ask()


def export_to(parent: QWidget, study: OpenStudy, target: Target) -> Path | None:
    if not _results(parent, study):
        return None
    with dialogs.telling_errors(parent, "The study was not exported."):
        title, exported = f"Export to {target.name}", target.export(study.project)
        if exported.notes and not _confirm_notes(parent, title, exported.notes):
            return None
        if path := dialogs.choose_to_save(parent, title, study.title, {target.suffix: f"Project for {target.name}"}):
            write_atomically(path, exported.content)
            return path
    return None
