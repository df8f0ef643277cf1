import openpyxl
import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QPushButton

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.portfolio.common_ground import on_common_ground
from blcc_desktop.formats.portfolios.lccp import FORMAT
from blcc_desktop.model.choices import Module
from blcc_desktop.model.portfolio.records import Measure
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.text.wording import money
from blcc_desktop.ui.portfolio.measures_page import HEADERS
from blcc_desktop.ui.shell.window import MainWindow
from tests.portfolio.test_audit_exchange import small_template
from tests.portfolio.test_measures import own_life
from tests.portfolio.test_portfolios import ROWS
from tests.portfolio.test_shared_dollars import measure
from tests.support import DATA, as_text, example, example_path, price_rows
from tests.ui.test_safety import drop


def pick(user, menu, words):
    next(
        each for each in user.find(QPushButton, menu).menu().actions() if words in each.text().replace("&", "")
    ).trigger()


def start_with(user, rows):
    user.click("Portfolio of many measures")
    QApplication.clipboard().setText(as_text(rows))
    with user.answering("Import"):
        user.click("Paste")
    user.wait_for("The best choice is")
    return user.window.view.measures.table


def column(table, title):
    position = HEADERS.index(title)
    return [table.model().index(row, position).data() for row in range(table.model().rowCount())]


def test_from_a_dropped_table_to_a_saved_portfolio_and_a_pdf(user):
    with user.answering("Import"):
        drop(user.window, DATA / "measures.csv")
    user.tab("Method and prices")
    user.fill(method="Repurchase", budget="900k")
    user.wait_for("highest SIR down would save")
    saved, path = user.window.document.portfolio, user.file("audit.lccp")
    user.press("Ctrl+S Ctrl+W")
    user.open(path)
    assert user.window.document.portfolio == saved
    user.wait_for("The best choice is")
    user.tab("Ranking and choice")
    assert "By SIR only" in user.sees()
    assert "The repurchase rule buys it again in year 20" in user.sees()
    pdf = user.file("audit.pdf")
    user.press("Ctrl+E")
    assert "$52,826" in PdfReader(pdf).pages[0].extract_text()


def test_a_typed_measure_is_ranked_over_its_own_life(user):
    user.click("Portfolio of many measures")
    user.click("Add")
    user.type("Boiler")
    user.fill(investment="100k", life="24", om_savings="8000")
    user.wait_for("net savings of $35,484")
    table = user.window.view.measures.table
    assert (column(table, "Measure"), column(table, "SIR")) == (["Boiler"], ["1.35"])
    user.fill(add="Water")
    user.fill(**{"quantity 2": "100"})
    user.wait_for("Water has a quantity but no price")
    user.tab("Method and prices")
    user.fill(water="10")
    user.wait_for("net savings of $52,420")
    user.press("Ctrl+Z")
    user.wait_for("net savings of $35,484")


def test_pasted_rows_need_no_header_and_become_a_study(user):
    table = start_with(user, ROWS[1:3])
    user.cell(table, 0, 0)
    with user.answering("Open the study"):
        pick(user, "Make a study", "ECIP project, from the highlighted")
    assert "net savings of $52,826" in user.last_dialog
    (other,) = [
        w
        for w in QApplication.topLevelWidgets()
        if isinstance(w, MainWindow) and w.isVisible() and w is not user.window
    ]
    assert "net savings of $52,826" in other.document.project.comment
    assert f"gave {money(other.document.results.comparisons[0].net_savings)}" in other.document.project.comment
    other.close()
    user.click("Remove")
    user.click("Add")
    assert column(table, "Measure") == ["Building 107", "Measure 2"]


AUDIT = [
    ["Measure", "Building", "Cost", "Life", "Annual savings", "Requires"],
    ["Lights", "Depot", "10000", "10", "3000"],
    ["Windows", "Depot", "10000", "10", "1000"],
    ["Sensors", "Clinic", "1000", "10", "500", "Lights"],
]


RIVALS = [["Rooftop units", "100000", "10", "20000", "HVAC"], ["Ground loop", "300000", "25", "22000", "HVAC"]]


def test_filtering_bundling_and_renaming(user):
    table = start_with(user, AUDIT)
    assert column(table, "Chosen") == ["Yes", "If bundled", "Yes"]
    user.choose("Show facility", "Depot")
    assert "2 measures: first cost $20,000, net savings $14,121, SIR 1.71" in user.sees()
    user.cell(table, 0, 0)
    user.fill(name="LED lights")
    assert user.window.document.portfolio.measures[2].requires == "LED lights"
    table.setFocus()
    user.press("Ctrl+A")
    user.click("Bundle")
    user.fill(category="Lighting")
    user.wait_for("3 of 3 measures")
    assert column(table, "Chosen") == ["Yes", "Carried"]
    user.tab("Totals and bundles")
    assert "Bundle | 2 | $20,000 | $14,121 | 1.71 | Yes | Windows" in user.sees()
    assert "Lighting Improvements | 2 | $20,000" in user.sees()


def test_correcting_columns_the_template_and_measures_from_a_study(user):
    def match():
        assert "no single column for Investment" in user.sees()
        user.cell(user.front.sheet.table, 1, 1)
        user.fill(**{"The column holds": "Investment", "The column's unit": "$k"})
        assert "Investment, in dollars (× 1,000)" in user.sees()
        assert "Row 3, “Building 107”: Life" in user.sees()
        user.click("Import")

    user.click("Portfolio of many measures")
    text = as_text(ROWS[:3], ",").replace("Investment", "Outlay").replace(",20,", ",long,").replace("209000", "209")
    user.file("mine.csv").write_text(text, "utf-8")
    with user.answering(match):
        pick(user, "Import", "An audit")
    user.file("template.xlsx")
    pick(user, "Import", "template")
    with user.answering("Import"):
        pick(user, "Import", "An audit")
    user.next_file = example_path(Module.ECIP)
    pick(user, "Import", "Each alternative")
    user.wait_for("3 of 4 measures")
    table = user.window.view.measures.table
    of_study = (
        calculate(on_common_ground(example(Module.ECIP), user.window.document.portfolio.data)[0])
        .comparisons[0]
        .net_savings
    )
    assert column(table, "Net savings")[::3] == ["$52,826", money(of_study)]
    assert column(table, "First cost")[3].startswith("$")
    user.tab("Method and prices")
    user.fill(rate="5")
    user.tab("Measures")
    user.wait_for("Its study is discounted at 3% real, not the portfolio's 5%")


def test_an_audit_from_buildingsync_fills_the_cts_template(user):
    def identify():
        assert "A5 (Agency Designated Covered Facility ID), B5 (Sub-agency Acronym), F5" in user.sees()
        user.fill(identifier="D-1", agency="PBS", commissioning="Not applicable")
        assert "A5 (" not in user.sees()
        user.file("filled.xlsx")
        user.click("Save a filled copy")

    with user.answering("Import"):
        user.open(DATA / "buildingsync.xml")
    assert "For “Seal windows”, the file lacks a first cost." in user.last_dialog
    user.cell(user.window.view.measures.table, 3, 0)
    user.fill(investment="100")
    user.wait_for("4 of 4 measures")
    user.file("cts.xlsx").write_bytes(small_template())
    with user.answering(identify):
        user.click("Fill CTS")
    row = [cell.value for cell in openpyxl.load_workbook(user.folder / "filled.xlsx").worksheets[1][5]]
    assert row[:8] == ["D-1", "PBS", "Depot", "Evaluation: Depot", None, "NA", 80, 61_000]
    assert user.window.document.portfolio.facility("Depot").identifier == "D-1"


def test_newer_prices_are_offered_to_the_open_portfolio(user):
    start_with(user, ROWS[:3])
    assert "DOE's 2022 energy prices" in user.sees()
    user.file("encost.txt").write_text(as_text(price_rows()), "utf-8")
    with user.answering("Choose a file", "Import", "Use them"):
        user.press("Ctrl+I")
    assert user.window.document.portfolio.data.prices.year == 2025


def test_sorting_keeps_the_selected_measure(user):
    table = start_with(user, AUDIT)
    user.cell(table, 0, 0)
    table.sortByColumn(HEADERS.index("SIR"), Qt.SortOrder.DescendingOrder)
    assert column(table, "Measure") == ["Sensors", "Lights", "Windows"]
    user.fill(investment="50k")
    user.wait_for("0 of 3 measures")
    assert column(table, "First cost") == ["$1,000", "$50,000", "$10,000"]


def test_measures_are_given_who_pays_and_totalled_by_it(user):
    table = start_with(user, AUDIT)
    for row, funding in enumerate(["ERCIP", "O&M funds", "ercip"]):
        user.cell(table, row, 0)
        user.fill(funding=funding, goal="Resilience")
    user.tab("Totals and bundles")
    user.wait_for("ERCIP | 2 | $11,000")
    assert "Resilience | 3 | $21,000" in user.sees()
    user.tab("Measures")
    user.choose("Show funding", "ERCIP")
    assert "2 measures: first cost $11,000" in user.sees()


def test_the_footer_counts_one_measure_of_a_group(user):
    start_with(user, [["Measure", "Cost", "Life", "O&M savings", "Group"], *RIVALS])
    user.wait_for("1 measure, with one of each group: first cost $100,000, net savings $70,604")
    user.tab("Totals and bundles")
    user.wait_for("Ground loop | HVAC | 25 | 25 | $383,089 | $300,000 | $83,089 | No")


def opened(user, *measures):
    user.file("a.lccp").write_bytes(FORMAT.encode(own_life(*measures).replace(prices=())))
    user.open(user.folder / "a.lccp")
    user.wait_for("The best choice is")


def test_an_unknown_figure_is_ranked_once_it_is_entered(user):
    opened(user, Measure(name="Chiller", investment=1000, life=10, unknown=("savings", "om_savings")))
    assert "It needs its yearly savings; and its O&M savings." in user.sees()
    user.fill(total_dollars="500")
    user.wait_for("It needs its O&M savings.")
    user.fill(om_savings="0")
    user.wait_for("net savings of $3,265")


def test_a_shared_total_follows_the_prices_that_are_entered(user):
    opened(user, measure(800, kwh=1000, therms=100), measure(100, kwh=1000), measure(100, therms=100))
    user.wait_for("Its total is shared as $400 for electricity and $400 for natural gas.")
    user.tab("Method and prices")
    user.fill(electricity="0.30")
    user.tab("Measures")
    user.wait_for("Its total is shared as $600 for electricity and $200 for natural gas.")


def test_a_total_can_be_cleared_and_typed_again(user):
    lights = measure(800, kwh=1000, therms=100)
    lights = lights.replace(savings=(*lights.savings, Saving(resource=Resource.WATER, dollars=50)))
    opened(user, lights)
    user.fill(total_dollars="900")
    edited = user.window.document.portfolio.measures[0]
    assert (edited.total_dollars, edited.om_savings, edited.savings) == (900, 0, lights.savings)


def test_a_requirement_follows_a_new_name_that_starts_as_another_measures(user):
    user.cell(start_with(user, AUDIT), 0, 0)
    user.window.view.measures.editor.form.focus("name")
    user.type("Windows")
    user.wait_for("1 measure can't be ranked yet")
    user.type(" and lights")
    assert user.window.document.portfolio.measures[2].requires == "Windows and lights"


@pytest.mark.parametrize("name", ["om_savings", "life"])
def test_an_unknown_figure_stays_unknown_after_a_slip_of_typing(user, name):
    opened(user, chiller := Measure(name="Chiller", investment=1000, unknown=(name,)))
    user.fill(**{name: "5x"})
    assert user.window.document.portfolio.measures == (chiller,)


def test_unknown_savings_are_not_entered_by_adding_an_empty_saving(user):
    opened(user, Measure(name="Chiller", investment=1000, life=10, om_savings=200, unknown=("savings",)))
    user.fill(add="Water")
    user.wait_for("Saving 1")
    user.qtbot.waitUntil(lambda: user.window.focusWidget().objectName() == "quantity 1")
    user.fill(**{"escalation 1": "1"})
    assert user.window.document.portfolio.measures[0].unknown == ("savings",)
    user.fill(**{"dollars 1": "300"})
    user.wait_for("Saves $500 a year")


def test_the_packages_of_two_buildingsync_files_are_separate_bundles(user):
    with user.answering("Import"):
        user.open(DATA / "buildingsync.xml")
    text = (DATA / "buildingsync.xml").read_text("utf-8")
    user.file("clinic.xml").write_text(text.replace("Depot", "Clinic").replace("Sealing", "SEALING"), "utf-8")
    with user.answering("Import"):
        pick(user, "Import", "An audit")
    bundles = [each.bundle for each in user.window.document.portfolio.measures if each.bundle]
    assert bundles == ["Sealing", "Sealing", "SEALING 2", "SEALING 2"]
