"""Opening the working behind a figure."""

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.results import Results
from blcc_desktop.reports.document import Trace
from blcc_desktop.reports.sections.working import working
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.widgets.basics import page
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.dialogs import Dialog


def show_working(parent: QWidget, results: Results, trace: Trace) -> None:
    dialog = Dialog(parent, "How this figure is worked out", 1060 if trace.measure in ("sum", "annual") else 760, 600)
    view = BlocksView(working(results, trace), most_rows=16)
    view.traced.connect(lambda deeper: show_working(dialog, results, deeper))
    dialog.lay_out(page(view))
    dialog.ask()


def traceable(study: OpenStudy) -> BlocksView:
    """An empty `BlocksView` in which opening a figure shows how it was worked out from the study's results."""
    view = BlocksView()
    view.traced.connect(lambda trace: show_working(view, study.results, trace) if study.results else None)
    return view
