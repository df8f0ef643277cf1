"""Bills and the starting points that need them, as a new user would enter them, beside plain arithmetic."""

import openpyxl
from pypdfium2 import PdfDocument
from PySide6.QtWidgets import QApplication, QLineEdit, QPushButton, QTableView, QTableWidget
from pytest import approx

from blcc_desktop.data.rates import study_inflation
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.findings import Severity
from tests.bills.tariff import GAS, ITEMIZED, KW, KWH, MONTHS, NAMES, THERMS, TIME_OF_USE, rows_of
from tests.support import as_text
from tests.ui.editing.test_grid import act
from tests.ui.editing.test_obvious_way import GAS as GAS_FUEL
from tests.ui.editing.test_obvious_way import POWER, answer, begin, bought, check, choose, go, prices, yearly

ADDED_KW = [260, 240, 170, 60, 0, 0, 0, 0, 0, 50, 140, 230]


def copy(rows):
    QApplication.clipboard().setText(as_text(rows_of(rows) if isinstance(rows, dict) else rows))


def workbook(path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in (("Electric", TIME_OF_USE), ("Gas", GAS)):
        sheet = book.create_sheet(name)
        rows = rows_of(table | {"Month": MONTHS})
        totals = [sum(values) for values in list(table.values())[1:]]
        for row in [[f"Building 12: {name.lower()} bills"], [], *rows, ["Total", *totals]]:
            sheet.append(row)
    book.save(path)


def warnings(user):
    return {each.code for each in user.results.findings if each.severity <= Severity.WARNING}


def test_a_workbook_of_time_of_use_bills_becomes_a_heat_pump_study_and_its_report(user):
    workbook(user.file("Bills.xlsx"))
    user.click("New FEMP study")
    user.fill(location="Ohio", start_from="Heat pump")

    def electric():
        user.click("Open")
        assert "fit a ratchet of 80%" in user.sees()
        user.fill(Ratchet="80%")
        assert "On-peak, per kWh | $0.12" in user.sees() and "Demand, per kW a month | $15.00" in user.sees()
        user.click("Use these prices")

    def gas():
        user.click("Open")
        user.choose("Sheet", "Gas")
        user.click("Enter the whole year's use in “Keep gas boiler”")
        user.click("Use these prices")

    def peaks():
        copy([[each] for each in ADDED_KW])
        user.press("Ctrl+V")
        user.click("OK")

    for dialog in (electric, gas):
        with user.answering(dialog):
            user.click("From bills")
    user.click("Next")
    user.fill(base_date="April 1, 2022", study="20")
    user.click("Next")
    known = {
        "Next boiler: Remaining life": "5",
        "Next boiler: Cost of what replaces it": "180k",
        "Next boiler: Life of what replaces it": "25",
        "Heat pump: Initial cost": "|420k",
        "Heat pump: Life": "|21",
        "Heat pump electricity, on-peak: Energy used": "|44500*29.3*0.8/3*0.3",
        "Heat pump electricity, off-peak: Energy used": "|44500*29.3*0.8/3*0.7",
        "Maintenance: Amount": "6000|4500",
    }
    answer(user, known)
    go(user, "Heat pump electricity, on-peak: Energy used", 1)
    with user.answering(peaks):
        user.press("Alt+Down")
        choose(user, "Demand by month")

    power, kwh = prices(user, POWER), sum(THERMS) * 29.3 * 0.8 / 3
    boiler = bought(180_000, 5, 25, 20) + yearly(0.84 * sum(THERMS), 20, prices(user, GAS_FUEL))
    boiler += yearly(1020 + 6000, 20) + yearly(121_800, 20, power)
    demand = 15 * sum(max(peak + added, 640) for peak, added in zip(KW, ADDED_KW, strict=True))
    pump = bought(420_000, 0, 21, 20) + yearly(kwh * (0.3 * 0.12 + 0.7 * 0.06) + demand, 20, power) + yearly(4500, 20)
    check(user, [boiler, pump])

    user.click("Next")
    path = user.file("Heat pump.lcca")
    user.click("Save")
    assert open_project(path) == user.project
    path = user.file("Heat pump.pdf")
    user.click("Finish")

    def export():
        user.wait_for("pages")
        user.click("Export PDF")
        user.qtbot.waitUntil(path.exists, timeout=60_000)
        user.click("Close")

    with user.answering(export):
        user.menu("File", "Report")

    text = " ".join(page.get_textpage().get_text_range() for page in PdfDocument(path))
    assert "Electricity: 12 bills, January to December 2025" in text and "Natural gas: 12 bills" in text


def test_solar_owned_against_a_ppa(user):
    begin(user, "Solar: own it", study="25")
    assert not warnings(user)
    known = {
        "PV system: Initial cost": "|1.1M",
        "PV system: Life": "|25",
        "Inverters: Cost": "|60k",
        "Inverters: Falls due": "|20",
        "Inverters: Life": "|20",
        "Electricity: Energy used": "700k",
        "Electricity: Output falls": "0.5%",
        "Site: Price": "0.11",
        "Solar power: Energy used": "||700k",
        "Solar power: Output falls": "||0.5%",
        "Solar power: Price": "||0.085",
        "Solar power: Price change": "||2% nominal",
        "Array upkeep: Amount": "|9500",
    }
    answer(user, known)
    inflation, output = study_inflation(user.project), [0.995**year for year in range(25)]
    bill = yearly(77_000, 25, [a * b for a, b in zip(output, prices(user, POWER), strict=False)])
    own = 1_100_000 + bought(60_000, 20, 20, 25) + yearly(9500, 25)
    ppa = yearly(59_500, 25, [share * 1.02**k / (1 + inflation) ** (k + 1) for k, share in enumerate(output)])
    check(user, [bill, own, ppa])


def test_recommissioning_is_done_again_as_its_savings_end(user):
    begin(user, "Controls or", study="10")
    assert not warnings(user)
    known = {
        "Controls or tune-up: Initial cost": "|45k",
        "Controls or tune-up: Life": "|4",
        "Electricity: Energy used": "1.2M|1.2M*0.9",
        "Site: Price": "0.07",
        "Natural gas: Energy used": "44500|44500*0.85",
        "Site gas: Price": "0.84",
        "Monitoring and tuning: Amount": "|2000",
    }
    answer(user, known)
    power, gas = yearly(84_000, 10, prices(user, POWER)), yearly(37_380, 10, prices(user, GAS_FUEL))
    expected = [power + gas, bought(45_000, 0, 4, 10) + 0.9 * power + 0.85 * gas + yearly(2000, 10)]
    check(user, expected)


def test_running_costs_change_when_the_old_equipment_is_replaced(user):
    begin(user, "Replace now", study="20")
    assert not warnings(user)
    known = {
        "Existing equipment: Remaining life": "6",
        "Existing equipment: Cost of what replaces it": "300k",
        "Existing equipment: Life of what replaces it": "20",
        "New equipment: Initial cost": "|300k",
        "New equipment: Life": "|20",
        "Energy, old equipment: Energy used": "620k",
        "Energy, new equipment: Energy used": "400k|400k",
        "Site: Price": "0.09",
        "Upkeep, old equipment: Amount": "11k",
        "Upkeep, new equipment: Amount": "5k|5k",
    }
    answer(user, known)
    power = prices(user, POWER)
    running = yearly(36_000, 20, power) + yearly(5000, 20)
    later = bought(300_000, 6, 20, 20) + running + yearly(19_800, 6, power) + yearly(6000, 6)
    check(user, [later, 300_000 + running])


def test_a_reading_is_corrected_and_the_saved_bills_are_removed(user):
    user.click("New MILCON ECIP study")
    rows = rows_of({"Month": NAMES, "Register 1": KWH, "kW": KW, "Total": ITEMIZED["Total"]})
    rows[3][2] = "see bill"
    copy(rows)

    def correct():
        user.press("Ctrl+V")
        assert "No column gives the use" in user.sees() and "whole year's use" not in user.sees()
        user.cell(user.find(QTableView, "Your sheet"), 3, 1)
        user.choose("The column holds", "Use")
        assert "Cell C4 (kW): “see bill” is not a number." in user.sees()
        user.choose("The row is", "Left out")
        assert "There is no bill for March 2025." in user.sees()
        user.click("Use these prices")

    with user.answering(correct):
        user.click("From bills")
    price = user.project.site_prices[0]
    assert (price.price, price.demand_rate, price.price_source.text) == (0.06, 15, "11 bills, January to December 2025")
    with user.answering("Remove these bills"):
        user.click("From bills")
    assert (user.project.bills, user.project.site_prices) == ((), (price,))


def test_pasted_months_are_not_taken_for_years(user):
    begin(user, "Lighting")
    go(user, "Electricity: Energy used")
    copy(ITEMIZED)

    def use_bills():
        user.click("Enter the whole year's use in “Keep existing lighting”")
        user.click("Use these prices")

    with user.answering(use_bills):
        user.press("Ctrl+V")
    old, new = (cost for cost in user.project.costs if hasattr(cost, "fuel"))
    assert (old.quantity, old.demand_cost, new.quantity, new.price) == (sum(KWH), approx(109_650), 0, 0.06)

    go(user, "Electricity: Energy used", 1)
    user.press("Alt+Return")
    user.find(QLineEdit, "quantity").setFocus()
    copy([[each] for each in THERMS])
    with user.answering("Add them up"):
        user.press("Ctrl+V")
    assert "44,500 a year" in user.last_dialog
    assert (user.project.cost(new.id).quantity, user.project.cost(new.id).by_year) == (44_500, ())
    with user.answering("They are not months", "OK"):
        user.find(QLineEdit, "quantity").setFocus()
        user.press("Ctrl+V")
    assert user.project.cost(new.id).years_of("quantity").values == tuple(THERMS)


def test_periods_are_typed_and_then_priced_in_the_grid(user):
    begin(user, "Lighting", study="10")
    answer(user, {"Electricity: Energy used": "500k|200k"})

    def periods():
        table = user.find(QTableWidget, "Electricity by time of use")
        user.type_in_cell(table, 0, 1, "0.12")
        user.type_in_cell(table, 1, 1, "0.06")
        assert "Give each period's share" in user.sees()
        user.type_in_cell(table, 0, 2, "40%")
        user.click("OK")

    go(user, "Site: Price")
    with user.answering(periods):
        user.press("Alt+Down")
        choose(user, "Time of use")
    go(user, "Site: Off-peak price")
    act(user, ("0.05", "Return"))
    check(user, [yearly(kwh * (0.4 * 0.12 + 0.6 * 0.05), 10, prices(user, POWER)) for kwh in (500_000, 200_000)])


def test_delete_empties_a_tariffs_cell_only_while_the_table_has_the_focus(user):
    user.click("New FEMP study")

    def periods():
        table = user.all(QTableWidget)[0]
        user.cell(table, 0, 0)
        user.find(QPushButton, "Cancel").setFocus()
        user.press("Del")
        assert table.text(0, 0) == "On-peak"
        table.setFocus()
        user.press("Del")
        assert table.text(0, 0) == ""
        user.click("Cancel")

    with user.answering(periods):
        user.click("Time of use")
