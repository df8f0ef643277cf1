"""Studies typed as a new user would, with no cost's form opened, beside the answer that plain arithmetic gives.

Each starts on April 1, 2022, when the federal real rate was 3%.
"""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from blcc_desktop.data.prices import PriceIndex
from blcc_desktop.formats.blcc5 import xml_reader
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.formats.projects import open_project
from blcc_desktop.formats.web.export import to_web
from blcc_desktop.model.choices import Fuel, Module, Sector
from blcc_desktop.model.costs import NO_REPLACEMENT, NO_RESIDUAL, OWN_SUPPLIER
from blcc_desktop.model.findings import Severity
from blcc_desktop.model.modules import MODULES
from blcc_desktop.ui.editors.grid.model import NOTE
from blcc_desktop.ui.editors.grid.sheet import FIRST_ALTERNATIVE, NAME
from tests.support import cents, lccs
from tests.ui.editing.test_grid import act, grid
from tests.ui.user import caption

POWER, GAS = Fuel.ELECTRICITY, Fuel.NATURAL_GAS


def begin(user, job=None, module=Module.FEMP, **dates):
    user.click(f"New {MODULES[module].short_name} study")
    user.fill(location="Ohio", **({"start_from": job} if job else {}))
    user.click("Next")
    user.fill(base_date="April 1, 2022", **dates)
    user.click("Next")
    if not job and module is not Module.ECIP:
        user.press("Return Return")


def here(user):
    """The cost and the label beside the cursor, and the number of its alternative."""
    view = grid(user)
    index = view.currentIndex()
    row = view.grid.row_at(index)
    if row is None:
        return None
    name = "Site" if row.is_site else view.grid.sheet.text(row, NAME)
    if row.is_site and getattr(row.line.model, "fuel", None) is GAS:
        name = "Site gas"
    return f"{name}: {row.entry.label}", 0 if row.is_site else index.column() - FIRST_ALTERNATIVE


def answer(user, known):
    """Press Enter down the grid, typing what is known where it is asked for. Enter must lead to all of it."""
    left = {(label, k): text for label, texts in known.items() for k, text in enumerate(texts.split("|")) if text}
    while left:
        place = here(user)
        assert place, f"Enter never came to {list(left)}"
        act(user, (left.pop(place, ""), "Return"))


def go(user, label, alternative=0):
    """By the arrow keys."""
    user.press("Ctrl+Home Right Right" + " Right" * alternative)
    while here(user)[0] != label:
        user.press("Down")
    return grid(user).currentIndex()


def choose(user, words):
    menu = QApplication.activePopupWidget()
    while not menu.activeAction() or caption(menu.activeAction().text()) != words:
        assert words in [caption(each.text()) for each in menu.actions()]
        user.press("Down")
    user.press("Return")


def prices(user, fuel):
    """DOE's real price in each year of the study, with the base date's as 1."""
    assert user.project.data.prices.year == 2022
    series = PriceIndex(user.project.data.prices).find("Ohio", Sector.COMMERCIAL, fuel).prices
    return [price / series[0] for price in series[1:]]


def yearly(amount, years, growth=None, rate=0.03, shift=0.0):
    """The present value of an amount at each year's end, or `shift` years before it."""
    growth = growth or [1] * years
    return sum(amount * growth[year - 1] / (1 + rate) ** (year - shift) for year in range(1, years + 1))


def bought(cost, first, life, years, rate=0.03):
    """The present value of buying something in year `first` and at each life's end, less what is left of the last."""
    times = range(first, years, life)
    left = (times[-1] + life - years) / life
    return sum(cost / (1 + rate) ** time for time in times) - cost * left / (1 + rate) ** years


def check(user, expected):
    """The window's life-cycle costs, and those of the files for NIST's two programs once they are read back."""
    assert lccs(user.project) == cents(expected)
    theirs = xml_reader.decode(to_blcc5(user.project).content.decode())
    assert lccs(theirs.replace(basis=user.project.basis)) == pytest.approx(expected, abs=0.5)
    # BLCC 5.3 counts time in days, which moves a total by about a ten-thousandth.
    assert lccs(theirs) == pytest.approx(expected, rel=2e-4)
    (path := user.folder / "web.json").write_bytes(to_web(user.project).content)
    assert lccs(open_project(path)) == pytest.approx(expected, abs=0.5)
    warned = {each.code for each in user.results.findings if each.severity <= Severity.WARNING}
    assert not warned & {NO_RESIDUAL, NO_REPLACEMENT, OWN_SUPPLIER, "life-and-repeat", "no-price", "no-quantity"}
    assert not grid(user).horizontalScrollBar().maximum()


def test_lease_or_buy_credits_the_buildings_remaining_life(user):
    begin(user, "Lease or buy", Module.OMB, study="20", discount_rate="2%")
    known = {
        "Purchase: Initial cost": "|52M",
        "Purchase: Life": "|50",
        "Land: Initial cost": "|4M",
        "Imputed property taxes: Amount": "|300k",
        "Imputed insurance: Amount": "|50k",
        "Fit-out and moving: Initial cost": "1.5M|2M",
        "Rent: Amount": "3.2M",
        "Rent: Price change": "inflation",
        "Operation and upkeep: Amount": "200k|900k",
    }
    answer(user, known)
    lease = 1.5e6 + yearly(3.4e6, 20, rate=0.02)
    owning = 2e6 + 52e6 + 4e6 * (1 - 1 / 1.02**20) + yearly(1.25e6, 20, rate=0.02)
    check(user, [lease, owning - 52e6 * 30 / 50 / 1.02**20])
    residual = go(user, "Purchase: Residual value", 1)
    assert (residual.data(), residual.data(NOTE)) == ("Straight line: $31,200,000", "2042 · PV -$20,996,706")
    act(user, ("40M", "Return"))
    check(user, [lease, owning - 40e6 / 1.02**20])


def test_a_milcon_replacement_every_15_years_keeps_its_last_ones_value(user):
    begin(user, module=Module.MILCON_ENERGY, study="40")
    name = "Major repair and replacement"
    answer(user, {f"{name}: Cost": "1.9M", f"{name}: Falls due": "every 15 years", f"{name}: Life": "15"})
    check(user, [bought(1.9e6, 15, 15, 40), 0])


def test_lighting_has_one_price_and_a_demand_rate_that_brings_its_kw(user):
    begin(user, "Lighting", study="20")
    known = {
        "Fixtures and controls: Initial cost": "|180k",
        "Fixtures and controls: Life": "|15",
        "Electricity: Energy used": "420000|160000",
        "Site: Price": "0.11",
        "Site: Demand rate": "14",
        "Electricity: Billed demand": "105|45",
        "Lamps and labor: Amount": "6000|1500",
    }
    answer(user, known)
    power = prices(user, POWER)

    def expected(price, years=20):
        old = yearly(420_000 * price + 105 * 14 * 12, years, power) + yearly(6000, years)
        new = yearly(160_000 * price + 45 * 14 * 12, years, power) + yearly(1500, years)
        return [old, new + bought(180_000, 0, 15, years)]

    check(user, expected(0.11))
    cell = go(user, "Site: Price")
    assert grid(user).columnSpan(cell.row(), FIRST_ALTERNATIVE) == 2
    act(user, ("0.13", "Return"))
    check(user, expected(0.13))
    again = go(user, "Fixtures and controls: Bought again", 1)
    assert (again.data(), again.data(NOTE)) == ("$180,000", "2037 · PV $115,535")

    user.click("Back")
    user.fill(study="12")
    user.click("Next")
    check(user, expected(0.13, 12))
    assert not [row for row in grid(user).grid.sheet.rows if row.entry.label == "Bought again"]


@pytest.mark.parametrize(
    ("job", "thing", "fuel", "use", "site", "price"),
    [
        ("Boiler replacement", "Boiler", GAS, "Natural gas", "Site gas", 0.95),
        ("Chiller replacement", "Chiller", POWER, "Electricity", "Site", 0.1),
    ],
)
def test_existing_equipment_is_replaced_when_its_remaining_life_ends(user, job, thing, fuel, use, site, price):
    begin(user, job, study="25")
    assert here(user) == (f"{thing}: Initial cost", 1)
    old = f"Existing {thing.lower()}"
    known = {
        f"{thing}: Initial cost": "|240k",
        f"{thing}: Life": "|20",
        f"{old}: Remaining life": "6",
        f"{old}: Cost of what replaces it": "190k",
        f"{old}: Life of what replaces it": "15",
        f"{use}: Energy used": "90000|70000",
        f"{site}: Price": str(price),
        "Maintenance: Amount": "9000|5000",
    }
    demand = [0, 0]
    if fuel is POWER:
        known |= {"Site: Demand rate": "12", f"{use}: Billed demand": "200|150", f"{use}: Months billed": "5|5"}
        demand = [200 * 12 * 5, 150 * 12 * 5]
    answer(user, known)
    growth = prices(user, fuel)
    keep = bought(190_000, 6, 15, 25) + yearly(90_000 * price + demand[0], 25, growth) + yearly(9000, 25)
    new = bought(240_000, 0, 20, 25) + yearly(70_000 * price + demand[1], 25, growth) + yearly(5000, 25)
    check(user, [keep, new])


def falling(growth):
    return [each * 0.995**year for year, each in enumerate(growth)]


def test_solar_output_falls(user):
    begin(user, "Solar PV", study="25")
    known = {
        "PV system: Initial cost": "|1.1M",
        "PV system: Life": "|30",
        "Inverters: Cost": "|90k",
        "Inverters: Falls due": "|year 12",
        "Inverters: Life": "|12",
        "Electricity: Energy used": "750000",
        "Electricity: Output falls": "0.5%",
        "Site: Price": "0.12",
        "Array upkeep: Amount": "|9000",
    }
    answer(user, known)
    solar = bought(1.1e6, 0, 30, 25) + bought(90_000, 12, 12, 25) + yearly(9000, 25)
    check(user, [yearly(90_000, 25, falling(prices(user, POWER))), solar])


def test_a_ppas_price_and_its_rise_leave_the_base_case_alone(user):
    begin(user, study="20", inflation="2.5%")
    answer(user, {"Electricity: Energy used": "2M", "Site: Price": "0.12"})
    go(user, "Another supplier: Energy used", 1)
    act(user, ("2M", "Return"), ("0.095", "Return"), ("2% nominal", "Return"))
    ppa = yearly(190_000, 20, [(1.02 / 1.025) ** year for year in range(1, 21)])
    check(user, [yearly(240_000, 20, prices(user, POWER)), ppa])

    go(user, "Another supplier: Energy used", 1)
    user.press("Alt+Down")
    choose(user, "Output falls")
    act(user, ("0.5", "Return"))
    ppa = yearly(190_000, 20, falling([(1.02 / 1.025) ** year for year in range(1, 21)]))
    assert lccs(user.project) == cents([yearly(240_000, 20, prices(user, POWER)), ppa])


def test_water_fixtures_pay_for_the_sewer_too(user):
    begin(user, "Water fixtures", study="15")
    known = {
        "Fixtures: Initial cost": "|60k",
        "Fixtures: Life": "|20",
        "Water heating: Energy used": "4000|2800",
        "Site gas: Price": "1.10",
        "Water and sewer: Water": "2400|1300",
        "Water and sewer: Sewer": "2400|1300",
        "Site: Water price": "5.50",
        "Site: Sewer price": "7.25",
        "Site: Price change": "1% real",
    }
    answer(user, known)
    gas, water = prices(user, GAS), [1.01**year for year in range(1, 16)]
    keep = yearly(4400, 15, gas) + yearly(2400 * 12.75, 15, water)
    check(user, [keep, bought(60_000, 0, 20, 15) + yearly(3080, 15, gas) + yearly(1300 * 12.75, 15, water)])


def test_four_hvac_systems_each_have_their_own_life(user):
    begin(user, "New-building HVAC", study="30")
    systems = [(800, 15, 900, 30, 20), (950, 20, 780, 26, 18), (1100, 25, 860, 0, 16), (1400, 40, 700, 0, 12)]
    columns = ["|".join(f"{each[k]}{'' if k == 1 else 'k'}" for each in systems) for k in range(5)]
    labels = ["HVAC system: Initial cost", "HVAC system: Life", "Electricity: Energy used", "Natural gas: Energy used"]
    known = dict(zip([*labels, "Maintenance: Amount"], columns, strict=True))
    answer(user, known | {"Site: Price": "0.1", "Site gas: Price": "0.9"})
    power, gas = prices(user, POWER), prices(user, GAS)
    running = [
        yearly(kwh * 100, 30, power) + yearly(th * 900, 30, gas) + yearly(om * 1e3, 30) for *_, kwh, th, om in systems
    ]
    check(
        user, [bought(cost * 1e3, 0, life, 30) + rest for (cost, life, *_), rest in zip(systems, running, strict=True)]
    )


def test_a_vendors_proposal(user):
    begin(user, "A vendor's ESPC", Module.FINANCED, study="20", inflation="2%")
    known = {
        "Costs avoided: Amount": "130k",
        "Costs avoided: Price change": "3% nominal",
        "Financing: Price": "|1M",
        "Financing: Term and rate": "|15 years at 5%",
    }
    answer(user, known)
    nominal = 1.03 * 1.02 - 1
    payment = 1e6 * 0.05 / (1 - 1.05**-15)
    avoided = yearly(130_000, 20, [1.03**year for year in range(1, 21)], nominal)
    check(user, [avoided, yearly(payment, 15, rate=nominal)])


def test_a_demand_rate_given_with_the_site_brings_the_kw_row(user):
    user.click("New FEMP study")
    user.fill(location="Ohio", start_from="Lighting")
    user.click("Electricity")
    user.fill(price="0.11", demand_rate="14")
    user.click("Next")
    user.fill(base_date="April 1, 2022", study="20")
    user.click("Next")
    answer(user, {"Electricity: Energy used": "420000|0", "Electricity: Billed demand": "105|0"})
    check(user, [yearly(46_200 + 105 * 14 * 12, 20, prices(user, POWER)), 0])


def test_financed_lighting_is_repaid_and_then_bought_again(user):
    begin(user, "Lighting", Module.FINANCED, study="20", inflation="2%")
    known = {
        "Fixtures and controls: Amount financed": "|180k",
        "Fixtures and controls: Life": "|15",
        "Electricity: Energy used": "420000|160000",
        "Site: Price": "0.11",
        "Financing: Term and rate": "|10 years at 5%",
    }
    answer(user, known)
    power, loan = prices(user, POWER), yearly(180_000 * 0.05 / (1 - 1.05**-10), 10, rate=1.03 * 1.02 - 1)
    later = bought(180_000, 0, 15, 20) - 180_000
    check(user, [yearly(46_200, 20, power), yearly(17_600, 20, power) + loan + later])


def test_ecip_solar_savings_fall(user):
    begin(user, "Solar PV", Module.ECIP, study="20")
    user.fill(construction="1M")
    user.click("Next")
    known = {
        "Electricity: Energy saved": "750k",
        "Electricity: Output falls": "0.5",
        "Site: Price": "0.12",
        "Site: Price change": "inflation",
        "Array upkeep: Saving": "-9000",
        "Inverters: Saving": "-90k",
        "Inverters: Falls due": "year 12",
    }
    answer(user, known)
    savings = yearly(90_000, 20, falling([1] * 20), shift=0.5) - yearly(9000, 20, shift=0.5) - 90_000 / 1.03**12
    assert user.results.ecip.discounted_savings == cents(savings)


def test_ecip_savings_open_on_the_first_saving_and_no_row_moves(user):
    begin(user, module=Module.ECIP, study="20")
    user.fill(construction="500k", markup="Shares of construction", cybersecurity="10k")
    user.click("Next")
    view = grid(user)
    shares = [view.grid.index(row, FIRST_ALTERNATIVE) for row in (1, 2)]
    assert [(cell.data(), cell.data(NOTE)) for cell in shares] == [("6%", "$30,000"), ("10%", "$50,000")]
    assert here(user) == ("Electricity: Energy saved", 0)
    first = view.currentIndex()
    top = view.viewport().mapToGlobal(view.visualRect(first).topLeft()).y()
    known = {"Electricity: Energy saved": "600k", "Site: Price": "0.11", "Site: Price change": "inflation"}
    answer(user, known | {"Site: Demand rate": "14", "Electricity: Billed demand saved": "60"})
    assert view.viewport().mapToGlobal(view.visualRect(first).topLeft()).y() == top
    assert user.results.ecip.ratios.sir == pytest.approx(yearly(66_000 + 10_080, 20, shift=0.5) / 590_000)

    user.click("Add a saving")
    menu = QApplication.activePopupWidget()
    gas = next(each for each in menu.actions() if each.text() == "Natural gas")
    user.qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(gas).center())
    assert user.project.costs[-1].fuel is GAS


def test_a_replacement_every_fifteen_years_is_credited_its_life_left(user):
    begin(user, None, Module.OMB, study="40", discount_rate="3%")
    answer(user, {"Replacement: Cost": "1.9M", "Replacement: Falls due": "every 15 years"})
    assert lccs(user.project)[0] == cents(bought(1.9e6, 15, 15, 40))


def test_years_left_count_from_the_base_date_and_not_from_the_end_of_construction(user):
    begin(user, None, construction="9 months", study="25")
    known = {"Remaining life": "6", "Cost of what replaces it": "500k", "Life of what replaces it": "25"}
    answer(user, {f"Existing equipment: {label}": text for label, text in known.items()})
    assert go(user, "Existing equipment: Remaining life").data() == "6 years"
    assert lccs(user.project)[0] == cents(bought(500_000, 6, 25, 25))


def test_typing_in_a_grey_cell_says_why_nothing_happens(user):
    begin(user, "Lighting")
    before = user.project
    go(user, "Fixtures and controls: Life")
    user.type("15")
    assert "A grey cell takes nothing" in user.sees() and user.project == before


def test_sioh_and_design_may_be_typed_as_percentages(user):
    user.click("New MILCON ECIP study")
    user.fill(location="Ohio")
    user.click("Next")
    user.click("Next")
    user.fill(construction="850k", sioh="5.7%")
    assert QApplication.focusWidget().objectName() == "design_share"
    user.type("4%")
    assert user.results.ecip.total_investment == cents(850_000 * 1.097)
