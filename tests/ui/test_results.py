import re

import docx
import openpyxl
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QToolTip

from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.costs import Financing
from blcc_desktop.text.wording import money
from blcc_desktop.ui.tasks import Task
from blcc_desktop.ui.widgets.chart_view import ChartView
from blcc_desktop.ui.widgets.table_view import TableView
from tests.ui.user import plain


def test_every_tab_shows_the_engines_figures(user):
    user.example("FEMP")
    base, boilers, pumps = user.results.outcomes
    assert "“Condensing boilers” costs least" in user.sees()
    user.tab("Ranking")
    assert "0.51 | Condensing boilers" in user.sees()
    user.tab("Compare")
    user.choose("Alternative", "Ground-source")
    user.choose("Compared with", "Condensing")
    assert f"Life-cycle cost | {money(boilers.lcc)} | {money(pumps.lcc)}" in user.sees()
    user.tab("Breakdown")
    assert money(base.annual_value) in user.sees()
    user.tab("Cash flows")
    assert money(base.flows.sum() - boilers.flows.sum()) in user.sees()
    user.click("Discounted")
    assert money(base.lcc - boilers.lcc) in user.sees()
    user.choose("Compared with", "Nothing")
    assert money(boilers.lcc) in user.sees()
    user.tab("Energy and water")
    assert "Natural gas | therms | 96,000 | 68,500 | 27,500" in user.sees()
    user.choose("Compared with", "Nothing")
    assert "Natural gas | therms | 68,500 | 1,712,500" in user.sees()


def test_shortfall_years_are_marked(user):
    user.example("Financed")
    user.tab("Contract")
    assert "Guaranteed savings cover the payments in every year" in user.sees()
    payment = next(cost for cost in user.project.costs if isinstance(cost, Financing))
    user.window.document.edit("", edits.change(user.project, payment.id, payment=190_000))
    assert "Guaranteed savings fall short of the payment" in user.sees()
    assert re.search(r"8: Oct 2030, shortfall .* \| \$190,000", user.sees())


def test_any_figure_opens_its_working(user):
    user.example("FEMP")
    with user.answering("Close"):
        user.cell(user.all(TableView)[0], 1, 2, double=True)
    assert f"add up to {money(user.results.outcomes[1].lcc, 2)}" in user.last_dialog
    assert (
        "Boiler service | Yearly OM&R | Oct 1, 2023 | 1.0000 | $6,200.00 | 1.000000 | $6,200.00 | 0.970874"
        in user.last_dialog
    )
    for tile, words in (("SIR: 2.17", "added investment"), ("Simple payback: 9.0 years", "after 9.0 years")):
        with user.answering("Close"):
            user.click(tile)
        assert words in user.last_dialog


def test_charts_have_hover_values_and_can_be_copied_and_saved(user):
    user.example("MILCON ECIP")
    chart = user.all(ChartView)[0]
    user.qtbot.waitUntil(lambda: chart.is_drawn, timeout=30_000)
    QTest.mouseMove(chart, QPoint(5, 5))  # Qt sends nothing if the pointer is already in place.
    QTest.mouseMove(chart, QPoint(chart.width() - 5, 100))
    assert "Discounted: $510,519" in QToolTip.text()
    chart.setFocus()
    user.press("Right")
    assert "-$687,420" in plain(QToolTip.text())
    user.press("Ctrl+C")
    assert QApplication.clipboard().image().width() == 2250
    path = user.file("chart.svg")
    chart.actions()[1].trigger()
    assert b"<svg" in path.read_bytes()


def test_users_text_is_never_markup(user):
    user.example("OMB")
    user.select("Buy")
    user.fill(name="<b>A & B")
    assert "“<b>A & B” costs least" in user.sees()
    assert {label.textFormat() for label in user.all(QLabel) if label.text()} == {Qt.TextFormat.PlainText}


def test_preview_choose_sections_and_export(user):
    def export():
        user.wait_for("pages, US Letter")
        pages = len(user.front.pages.pdf)
        user.click("Inputs")
        user.qtbot.waitUntil(lambda: len(user.front.pages.pdf) < pages, timeout=60_000)
        user.choose("Report", "Lowest")
        for name, button in (("a.pdf", "Export PDF"), ("a.docx", "Word"), ("a.xlsx", "Excel"), ("a.html", "Web page")):
            user.file(name)
            user.click(button)
        user.click("Close")

    user.example("OMB")
    user.select("Report details")
    user.fill(marking="CUI")
    with user.answering(export):
        user.press("Ctrl+R")
    assert "Lowest life-cycle cost" in PdfReader(user.folder / "a.pdf").pages[0].extract_text()
    assert openpyxl.load_workbook(user.folder / "a.xlsx").sheetnames[:2] == ["Summary", "Ledger"]
    assert docx.Document(user.folder / "a.docx").sections[0].header.paragraphs[0].text == "CUI"
    assert "CUI" in (user.folder / "a.html").read_text(encoding="utf-8")


def test_print_goes_through_the_print_dialog(user, monkeypatch):
    def choose_a_printer(dialog):
        dialog.printer().setOutputFileName(str(user.folder / "printed.pdf"))
        return 1

    def wait():
        user.wait_for("2 pages")
        user.click("Close")

    monkeypatch.setattr(QPrintDialog, "exec", choose_a_printer)
    user.example("MILCON ECIP")
    with user.answering(wait):
        user.press("Ctrl+P")
    assert [page.images[0].image.width for page in PdfReader(user.folder / "printed.pdf").pages] == [2550, 2550]


def test_exporting_onto_a_read_only_file_says_so(user):
    user.example("MILCON ECIP")
    path = user.file("old.pdf")
    path.write_bytes(b"old")
    path.chmod(0o444)
    with user.answering("OK"):
        user.press("Ctrl+E")
    assert "read-only" in user.last_dialog
    assert path.read_bytes() == b"old"


def test_a_cancelled_export_writes_nothing(user, monkeypatch):
    def endless(_document, _suffix, _results, progress):
        while True:
            progress(0.5)

    monkeypatch.setattr("blcc_desktop.ui.reporting.report_dialog.render", endless)
    started = Task.start
    monkeypatch.setattr(
        Task, "start", lambda task, work: (task.progressed.connect(lambda: user.click("Cancel")), started(task, work))
    )
    user.example("MILCON ECIP")
    path = user.file("a.pdf")
    user.press("Ctrl+E")
    assert not path.exists()


def test_export_to_blcc_lists_what_differs_first(user):
    user.example("OMB")
    path = user.file("a.xml")
    with user.answering("Export"):
        user.menu("File", "Export to BLCC")
    assert "own copy of a shared cost" in user.last_dialog
    assert [each.name for each in open_project(path).alternatives] == ["Lease", "Buy"]
