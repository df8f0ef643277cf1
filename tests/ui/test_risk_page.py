from PySide6.QtWidgets import QTabWidget

from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.costs import Capital, Yearly
from blcc_desktop.reports.export import render
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.text.wording import money
from blcc_desktop.ui.widgets.chart_view import ChartView
from tests.reports.test_reports import text_of
from tests.support import DATA, study, upv
from tests.ui.editing.test_editing import opened

UPV = upv(0.03, 20)


def start(user):
    opened(user, study([Yearly(name="Upkeep", amount=1000)], [Capital(name="Plant", amount=13_000)]))
    user.select("Sensitivity and risk")


def saved_report(user):
    user.press("Ctrl+S")
    assert open_project(user.next_file) == user.project
    return text_of(
        render(build_report(user.results, sections=["sensitivity", "uncertainty", "benefits", "tax"]), ".pdf"), ".pdf"
    )


def test_sensitivity_shows_at_once_and_the_visit_changes_nothing(user):
    start(user)
    user.wait_for("The winner changes with 2 inputs")
    assert not user.window.isWindowModified()
    user.click("Include this in the report")
    assert [len(chart.chart.marks) for chart in user.all(ChartView)] == [2, 1]
    user.click("How far inputs are moved")
    user.fill(swing="10")
    user.wait_for("wins whichever single input is varied")
    assert "$900 to $1,100" in saved_report(user)


def test_break_even_and_scenarios(user):
    def ask():
        user.fill(lever="Plant: initial cost")
        user.click("Keep in the study")

    def describe():
        user.fill(name="Dear money", lever0="Discount rate", value0="7", lever1="Upkeep: amount", value1="1,100")
        user.click("Keep in the study")

    start(user)
    user.tab("Break-even")
    with user.answering(ask):
        user.click("Add a break-even question")
    user.wait_for(money(1000 * UPV))
    user.tab("Scenarios")
    with user.answering(describe):
        user.click("Add a scenario")
    user.wait_for(money(1100 * upv(0.07, 20) - 13_000))
    report = saved_report(user)
    assert "Break-even values" in report
    assert "Dear money" in report
    user.click("Remove")
    assert not user.project.risk.scenarios


def test_monte_carlo_runs_in_the_background_and_can_be_cancelled(user):
    def describe():
        user.fill(lever="Upkeep: amount", p0="2000")
        assert "must rise from low to high" in user.sees()
        user.fill(shape="A few listed", listed="$500; $1,500", weights="1; 3")
        user.click("Keep in the study")

    start(user)
    user.tab("Monte Carlo")
    with user.answering(describe):
        user.click("Add an uncertain input")
    user.wait_for("“Alternative 2” wins in 7")
    assert "Chance of being" in saved_report(user)
    user.click("Draws, seed and correlation")
    user.fill(rate_spread="1", draws="5M")
    user.wait_for("Working")
    user.click("Cancel")
    assert "Run it again" in user.sees()


def test_benefits_stay_out_of_the_way_until_there_are_some(user):
    start(user)
    user.select("Results")
    tabs = user.all(QTabWidget)[0]
    assert not tabs.isTabVisible(tabs.count() - 1)
    user.select("Alternative 2")
    user.menu("Study", "Add", "Benefit")
    user.fill(name="Rent", value="500")
    user.select("Results")
    assert "With benefits counted" in user.sees()
    user.tab("Benefits")
    assert money(1500 * UPV - 13_000) in user.sees()
    assert "Rent" in saved_report(user)


def test_income_tax(user):
    opened(user, study([Capital(amount=100_000)]))
    user.menu("Study", "Add", "Income tax")
    user.fill(rate="21", nominal_rate="5")
    assert "$81,633.36" in user.sees()
    assert "$81,633.36" in saved_report(user)


def test_an_e3_request_opens_as_a_study(user):
    user.open(DATA / "e3" / "hvac.json")
    assert "$612,798" in user.sees()
    assert "The MARR was left out." in user.sees()
