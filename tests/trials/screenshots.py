"""Remake the pictures in docs/images: python tests/trials/screenshots.py"""

import os
import tempfile
import time
from datetime import date
from pathlib import Path

from pypdfium2 import PdfDocument
from PySide6.QtWidgets import QApplication

from blcc_desktop.data.new_study import new_study
from blcc_desktop.data.starting_points import from_job, jobs_for
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Fuel, Module
from blcc_desktop.model.costs import Capital, Yearly
from blcc_desktop.model.findings import Place
from blcc_desktop.model.span import Span
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.ui.app import prepare
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.reporting.pdf_pages import page_image
from blcc_desktop.ui.settings import Settings
from blcc_desktop.ui.shell.window import MainWindow
from blcc_desktop.ui.widgets.chart_view import ChartView

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"


def lighting():
    """The study that docs/costs.md goes through."""
    project = new_study(Module.FEMP, date(2022, 4, 1)).replace(location="Ohio", study=Span(20))
    project = from_job(project, next(job for job in jobs_for(Module.FEMP) if job.name == "Lighting"))
    project = edits.change_site_price(project, Fuel.ELECTRICITY, price=0.11, demand_rate=14.0)
    typed = [
        {"quantity": 420_000.0, "demand_kw": 105.0},
        {"amount": 6000.0},
        {"amount": 180_000.0, "life": Span(15)},
        {"quantity": 160_000.0, "demand_kw": 45.0},
        {"amount": 1500.0},
    ]
    for cost, fields in zip(project.costs, typed, strict=True):
        project = edits.change(project, cost.id, **fields)
    return project


def lease_or_buy():
    project = new_study(Module.OMB, date.today()).replace(name="Lease or buy", location="Ohio", alternatives=())
    costs = {"Lease": Yearly(name="Rent", amount=2.4e6), "Buy": Capital(name="Building", amount=52e6, life=Span(50))}
    for name, cost in costs.items():
        project = edits.add_alternative(project, name)
        project = edits.add_cost(project, project.alternatives[-1].id, cost)
    return project


def save(window, name):
    for waited in range(2000):
        QApplication.processEvents()
        time.sleep(0.01)
        if waited > 20 and all(chart.is_drawn for chart in window.findChildren(ChartView) if chart.isVisible()):
            break
    window.grab().save(str(IMAGES / f"{name}.png"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BLCC_DATA_DIR"] = folder
        prepare(app := QApplication([]), Settings(theme="light"))
        window = MainWindow(Settings())
        window.resize(1366, 620)
        window.show()
        save(window, "start")
        window.resize(1366, 728)
        window.files.open_example(Module.FEMP)
        save(window, "results")
        window.view.go_to(Place(window.document.project.alternatives[1].costs[1], "price"))
        save(window, "workspace")
        window.view.open_page("checklist")
        save(window, "checklist")
        window.show_document(OpenStudy(lighting()), in_wizard=True)
        window.view.go(2)
        save(window, "costs")
        window.resize(1366, 480)
        window.show_document(OpenStudy(lease_or_buy()))
        window.document.fresh_results()
        save(window, "warning")
        window.files.open_example(Module.ECIP)
        sheet = PdfDocument(render(build_report(window.document.results, "ecip"), ".pdf"))
        page_image(sheet, 0, 680).save(str(IMAGES / "ecip-sheet.png"))
