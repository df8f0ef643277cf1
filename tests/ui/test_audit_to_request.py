"""From an audit's table to a study that is ready to hand in."""

import pytest
from PySide6.QtWidgets import QApplication, QLineEdit

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.formats.portfolios.lccp import FORMAT
from blcc_desktop.model.costs import Capital, Financing
from blcc_desktop.model.findings import Status
from blcc_desktop.model.span import Span
from blcc_desktop.reports.document import Table
from blcc_desktop.reports.sections.ecip import ecip_lines
from blcc_desktop.ui.shell.window import MainWindow
from tests.support import cents
from tests.ui.test_portfolio_view import pick

AUDIT = """State:,Colorado
Measure,Facility,Cost,Life,Electricity (kWh),Electricity ($),Gas (therms),Gas ($),O&M savings
LED,Depot,286000,15,412000,37080,,,4200
Boiler,Depot,300000,25,,,21400,17548,1200
"""


@pytest.fixture
def made(user):
    """Gives the window of a study made from the audit."""
    windows = []

    def make(module, *answers):
        with user.answering("Open the study", *answers):
            pick(user, "Make a study", f"{module} project, from the best")
        shown = (w for w in QApplication.topLevelWidgets() if isinstance(w, MainWindow) and w.isVisible())
        windows.extend(w for w in shown if w is not user.window)
        return windows[-1]

    path = user.file("Depot audit.csv")
    path.write_text(AUDIT, encoding="utf-8")
    with user.answering("Import"):
        user.open(path)
    yield make
    for window in windows:
        window.files.adopt(None)
        window.close()


def test_the_ecip_sheet_has_the_audits_own_savings_and_prices(made):
    results = made("ECIP").document.results
    sheet = results.sheet(results.comparisons[0])
    assert sheet.first_year_savings == cents(37_080 + 4200 + 17_548 + 1200)
    tables = (block for block in ecip_lines(results, sheet) if isinstance(block, Table))
    words = "\n".join(" | ".join(row) for table in tables for row in table.texts())
    assert "412,000 kWh, for 15 years | $26.38" in words
    assert "Natural gas, 21,400 therms | $8.20 | 2,140.0 | MMBtu | $17,548" in words
    assert "Boiler | 25 years | $300,000 | $18,748" in words
    assert "LED: O&M | Annual, for 15 years | $4,200 | 12.116" in words


def test_the_study_cites_the_audit_and_knows_its_site_and_scope(user, made):
    portfolio = user.window.document.portfolio
    assert FORMAT.decode(FORMAT.encode(portfolio).decode()).measures[0].source.text == "Depot audit.csv"
    project = made("ECIP").document.project
    assert (project.report.installation, project.report.scope) == ("Depot", "LED; Boiler.")
    assert next(check for check in calculate(project).checks if check.rule == "436.15").status is Status.MET


def test_a_financed_study_is_offered_its_financing(made):
    window = made("Financed", "Finance it")
    project = window.document.project
    (loan,) = (cost for cost in project.costs if isinstance(cost, Financing))
    assert (loan.amount, window.view.outline.spot.cost) == (586_000, loan.id)
    assert [(c.amount, c.financed) for c in project.costs if isinstance(c, Capital)] == [(0, 286_000), (0, 300_000)]


def test_it_can_be_paid_outright_and_its_window_stays_on_the_screen(user, made):
    room = user.window.screen().availableGeometry()
    user.window.move(room.topLeft())
    window = made("Financed", "Pay outright")
    assert window.document.results.comparisons[0].added_investment == 586_000
    assert window.width() <= max(window.minimumWidth(), room.width() - 24)


def test_the_wizard_asks_for_a_loans_terms_and_points_to_the_checklist(user):
    user.click("New Financed study")
    assert "Project number" not in user.sees()
    user.fill(location="Colorado")
    user.click("Next")
    user.click("Next")
    grid = user.window.view.step.stack.page.view
    assert grid.header.findChild(QLineEdit).width() == grid.columnWidth(grid.currentIndex().column())
    row = next(k for k in range(grid.grid.rowCount()) if grid.grid.index(k, 0).data() == "Financing")
    user.type_in_cell(grid, row, max(grid.grid.sheet.alternatives), "1M")
    user.type("12 years at 5%")
    user.press("Return")
    assert (user.project.costs[0].term, user.project.costs[0].rate) == (Span(12), 0.05)
    user.click("Next")
    assert "then Checklist" in user.sees()
