from datetime import date

import openpyxl
import pytest
from PySide6.QtWidgets import QApplication

from blcc_desktop.data import library
from blcc_desktop.formats.editions.edition_reader import read_editions
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Fuel, Module, Sector
from blcc_desktop.model.costs import Energy, Financing, OneOff
from blcc_desktop.model.record import Working
from blcc_desktop.model.span import Span
from blcc_desktop.ui.widgets.chart_view import ChartView
from tests.portfolio.test_measures import MEASURES, made_of
from tests.strategies import with_list
from tests.support import as_text, example, lccs, price_rows, save_project, study, upv
from tests.ui.test_safety import drop


def test_the_stale_prices_notice_leads_to_an_import_and_an_update(user):
    save_project(study([Energy(quantity=10_000, price=0.1)], base_date=date(2025, 6, 1)), user.file("a.lcca"))
    user.open(user.next_file)
    user.file("prices.txt").write_text(as_text(price_rows()), encoding="utf-8")
    with user.answering("Choose a file", "Import", "Make the change"):
        user.click("Import newer prices")
    assert "2025 rates, 2025 energy prices" in user.last_dialog
    assert lccs(user.project) == pytest.approx([1000 * upv(1.03 / 1.01 - 1, 20)], rel=1e-5)
    assert "No errors or warnings" in user.sees()


def test_a_dropped_file_is_shown_before_it_is_saved(user):
    user.file("prices.csv").write_text(as_text(price_rows(), ","), encoding="utf-8")
    with user.answering("Cancel"):
        drop(user.window, user.next_file)
    assert "45 series for 4 regions, 2025 to 2055" in user.last_dialog
    assert not library.installed().imported


def test_the_data_manager(user):
    def add_rates():
        user.fill(doe_inflation="1.8", real_30="2.5")
        user.click("Save the rates")

    def manage():
        user.choose("Area", "West")
        assert "West, commercial" in user.all(ChartView)[0].chart.title
        QApplication.clipboard().setText(as_text(price_rows()))
        with user.answering("Paste cells", "Import"):
            user.click("Import")
        user.file("mine")
        user.click("Export")
        with user.answering("Remove"):
            user.click("Remove")
        with user.answering(add_rates):
            user.click("Add a year's rates")
        user.click("Close")

    with user.answering(manage):
        user.click("Data manager")
    assert read_editions(user.folder / "mine.lccdata").editions[0].year == 2025
    (rates,) = library.installed().imported.values()
    assert (rates.year, rates.doe_inflation, rates.omb[-1].real) == (2026, 0.018, 0.025)


def test_the_factor_calculator_and_tables(user):
    def calculate():
        user.fill(fuel="As DOE projects natural gas", state="New Mexico", amount="1000")
        assert "| 18.63" in user.sees()
        user.click("Close")

    def export():
        user.file("tables.xlsx")
        user.click("Excel")
        user.click("Close")

    def browse():
        user.fill(table="Ba", area="West", years="25")
        assert "18.63" in user.sees().splitlines()[-1]
        with user.answering(export):
            user.click("Print or export all tables")
        user.click("Close")

    with user.answering(calculate):
        user.click("Factor calculator")
    with user.answering(browse):
        user.click("Factor tables")
    assert len(openpyxl.load_workbook(user.folder / "tables.xlsx").sheetnames) == 7


def test_eerc_sets_a_contract_payments_rate(user):
    def find_rate():
        user.fill(NATURAL_GAS="30")
        assert "They add up to 130%" in user.sees()
        user.fill(ELECTRICITY="70")
        user.click("Use the nominal rate")

    user.example("Financed")
    user.select("ESPC financing")
    with user.answering(find_rate):
        user.click("Find a contract escalation rate (EERC)")
    assert 0.01 < next(cost for cost in user.project.costs if isinstance(cost, Financing)).rise < 0.03


def test_a_carbon_price_is_shown_apart_and_saved(user):
    user.example("FEMP")
    before = lccs(user.project)
    user.menu("Study", "Add", "Carbon")
    user.fill(path="My own")
    with user.answering("OK"):
        user.click("own_prices")
    user.select("Results")
    user.tab("Energy and water")
    assert "Net savings with carbon, not a federal measure" in user.sees()
    path = user.file("a.lcca")
    user.press("Ctrl+S")
    assert open_project(path).carbon.prices
    assert lccs(open_project(path)) == before


def test_eerc_starts_from_the_studys_inflation_and_its_use_by_year(user):
    def look():
        values = user.front.values
        assert (values.inflation, values.ELECTRICITY, values.NATURAL_GAS) == (0.04, 0.2, 0.8)
        user.click("Cancel")

    power = with_list(Energy(quantity=1000, price=0.1), "quantity", [1, 1, 0.5])
    gas = Energy(fuel=Fuel.NATURAL_GAS, by_bill=True, bill=100)
    loan = Financing(name="Loan", amount=500, term=Span(10))
    save_project(study([power, gas], [loan], module=Module.FINANCED, inflation=0.04), user.file("a.lcca"))
    user.open(user.next_file)
    user.select("Loan")
    with user.answering(look):
        user.click("Find a contract escalation rate (EERC)")


def test_a_cost_due_in_a_named_year_keeps_it_when_pasted_into_another_study(user):
    roof = OneOff(name="Roof", amount=1, start=Span(16), workings=(Working("start", "2038"),))
    save_project(study([roof]), user.file("a.lcca"))
    user.open(user.next_file)
    user.select("Roof")
    user.menu("Study", "Copy cost")
    save_project(study([], base_date=date(2026, 4, 1)), user.file("b.lcca"))
    user.open(user.next_file)
    user.select("Alternative 1")
    user.menu("Study", "Paste cost")
    assert user.project.costs[0].start == Span(12)


def test_the_note_on_a_backdated_study_goes_when_the_date_is_entered(user):
    note = "The base date was set to April 1, 2022, when the portfolio's prices start."
    save_project(
        made_of(MEASURES[0]).replace(base_date=date(2022, 4, 1), import_notes=(note,)), user.file("audit.lcca")
    )
    user.open(user.next_file)
    user.wait_for("The base date was set to April 1, 2022")
    user.select("Dates and rates")
    user.fill(base_date="June 1, 2022")
    assert user.project.import_notes == ()


def test_another_state_clears_the_zip_code_until_it_is_undone(user):
    save_project(example(Module.FEMP).replace(location="Colorado", zip_code="80305"), user.file("web.lcca"))
    user.open(user.next_file)
    user.select("Project and site")
    user.fill(analyst="Me")
    assert user.project.zip_code == "80305"
    user.fill(location="Georgia")
    assert (user.project.location, user.project.zip_code) == ("Georgia", "")
    user.menu("Edit", "Undo")
    assert (user.project.location, user.project.zip_code) == ("Colorado", "80305")


def test_eerc_starts_from_the_sites_fuels_and_main_sector_where_no_energy_is_saved(user):
    def look():
        values = user.front.values
        assert (values.NATURAL_GAS, values.ELECTRICITY, values.sector) == (0.9, 0.1, Sector.INDUSTRIAL)
        user.click("Cancel")

    gas = Energy(fuel=Fuel.NATURAL_GAS, by_bill=True, bill=900, sector=Sector.INDUSTRIAL)
    bills = [gas, Energy(by_bill=True, bill=100)]
    loan = Financing(name="Loan", amount=500, term=Span(10))
    save_project(study(bills, [*bills, loan], module=Module.FINANCED), user.file("a.lcca"))
    user.open(user.next_file)
    user.select("Loan")
    with user.answering(look):
        user.click("Find a contract escalation rate (EERC)")
