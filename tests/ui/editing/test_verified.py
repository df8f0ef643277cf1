"""A contract from its proposal to its verified savings, and verified savings for an ERCIP update."""

import pytest
from pypdfium2 import PdfDocument
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication, QTableWidget, QTabWidget

from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Module, Request, Timing
from blcc_desktop.model.costs import Investment, Yearly
from blcc_desktop.reports.document import Table
from blcc_desktop.reports.sections.ercip import request_section
from tests import proposal
from tests.support import cents, study, upv
from tests.ui.editing.test_editing import opened


def paste(user, text, answer="OK"):
    QApplication.clipboard().setText(text)
    with user.answering(answer):
        user.press("Ctrl+V")


def type_years(user, *texts):
    def answer():
        for text in texts:
            user.type(text)
            user.press("Return")
        user.click("OK")

    with user.answering(answer):
        user.click("Enter verified savings")


def test_a_proposal_is_pasted_tested_saved_reopened_verified_and_printed(user, monkeypatch):
    opened(user, proposal.unquoted_study())
    blank = user.project
    user.select("ESPC")
    user.window.view.stack.page.focus("amount")
    paste(user, proposal.schedule_text())
    assert user.results.comparisons[0].net_savings == cents(proposal.NET_SAVINGS)
    assert "Guaranteed savings cover the contract payments in every year" in user.sees()
    pasted = user.project
    user.menu("Edit", "Undo")
    assert user.project == blank
    user.menu("Edit", "Redo")
    user.select("Results")
    tabs = user.all(QTabWidget)[0]
    assert "Payments" not in map(tabs.tabText, range(tabs.count()))
    user.tab("Contract")
    assert "Construction | $180,000 | $180,000 | $179,999 | $1" in user.sees()
    user.press("Ctrl+S")
    user.window.files.adopt(None)
    user.open(user.file("study.lcca"))
    assert user.project == pasted

    user.select("Verified savings")
    type_years(user, *map(str, proposal.VERIFIED.values()))
    assert "fall short of the guarantee in year 3, by $45,912" in user.sees()
    assert f"${proposal.NET_SAVINGS_AT_RATE:,.0f}".replace("$-", "-$") in user.sees()
    assert user.results.comparisons[0].net_savings == cents(proposal.NET_SAVINGS)

    def choose_a_printer(dialog):
        dialog.printer().setOutputFileName(str(user.folder / "printed.pdf"))
        return QPrintDialog.DialogCode.Accepted

    monkeypatch.setattr(QPrintDialog, "exec", choose_a_printer)

    def preview():
        user.wait_for("1 page, US Letter")
        user.click("Print")
        user.click("Close")

    with user.answering(preview):
        user.click("Report")
    assert len(PdfDocument(user.folder / "printed.pdf")) == 1


def test_a_schedule_with_a_missing_year_is_explained_and_can_be_mended(user):
    opened(user, proposal.unquoted_study())
    user.select("ESPC")
    user.window.view.stack.page.focus("payment")

    def mend():
        assert "are missing for year 7" in user.sees()
        table = user.all(QTableWidget)[0]
        for column, amounts in enumerate((proposal.ESTIMATED, proposal.GUARANTEED, proposal.PAYMENTS), 1):
            user.type_in_cell(table, 7, column, f"{amounts[7]}+{5 * (column == 3)}")
        user.click("OK")

    paste(user, "\n".join(line for line in proposal.schedule_text().splitlines() if not line.startswith("7\t")), mend)
    assert "fall short of the contract payments in year 7." in user.sees()


def test_a_schedule_is_opened_from_a_file_before_the_price_is_known(user):
    opened(user, edits.change(blank := proposal.unquoted_study([Yearly()]), blank.costs[-1].id, amount=0.0))
    user.select("ESPC")
    user.file("schedule.txt").write_text(proposal.schedule_text(), "utf-16")

    def answer():
        user.click("Open a table")
        assert "need the contractor's price" in user.sees()
        user.click("OK")

    with user.answering(answer):
        user.click("Vendor's schedule")
    assert "Enter the price" in user.sees()
    user.fill(amount="10.26M")
    assert user.results.comparisons[0].net_savings == cents(proposal.NET_SAVINGS)
    user.select("Verified savings")
    user.window.view.stack.page.focus()
    paste(user, "\n".join(f"${each:,}" for each in proposal.VERIFIED.values()))
    assert "in year 3, by $45,912" in user.sees()


def test_an_ercip_update_takes_its_current_figures_from_verified_savings(user):
    project = study([Investment(construction=1e6), Yearly(amount=100_000)], module=Module.ECIP, discount_rate=0.03)
    project = project.replace(timing=Timing.END, basis=Basis.HANDBOOK)
    opened(user, project.replace(report=project.report.replace(request=Request.CONSERVATION, original_sir=1.6)))
    user.select("Verified savings")
    user.window.view.stack.page.focus()
    paste(user, "Year\tActual savings\n1\t$80,000\n2\t$80,000")
    assert f"the SIR is {0.08 * upv(0.03, 20):.2f}, against an estimate of {0.1 * upv(0.03, 20):.2f}" in user.sees()

    def current():
        table = next(block for block in request_section(user.results) if isinstance(block, Table))
        return [row.cells[2].value for row in table.rows[1:3]]

    assert current() == pytest.approx([0.1 * upv(0.03, 20), 10])
    user.select("ERCIP request")
    user.fill(first_submission="An update", updates_request="From the verified")
    assert current() == pytest.approx([0.08 * upv(0.03, 20), 12.5])
    user.fill(first_submission="The first")
    assert current() == pytest.approx([0.1 * upv(0.03, 20), 10])
