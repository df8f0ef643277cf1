import pytest

from blcc_desktop.data.shared_dollars import share_out
from blcc_desktop.model.portfolio.records import Measure
from blcc_desktop.model.portfolio.savings import Price, Resource, Saving

RESOURCES = {
    "kwh": Resource.ELECTRICITY,
    "therms": Resource.NATURAL_GAS,
    "oil": Resource.DISTILLATE_OIL,
    "kw": Resource.DEMAND,
    "kgal": Resource.WATER,
}


def measure(total, facility="", **quantities):
    savings = tuple(Saving(resource=RESOURCES[name], quantity=quantity) for name, quantity in quantities.items())
    return Measure(facility=facility, savings=savings).with_total(total)


def last_shares(*measures, prices=()):
    return [each.dollars for each in share_out(measures, prices).savings[len(measures) - 1]]


def test_rows_with_one_fuel_price_the_rows_with_several():
    rows = [measure(100, kwh=1000), measure(80, therms=100), measure(2600, therms=-500, oil=1000)]
    assert last_shares(*rows) == pytest.approx([-400, 3000])
    implied = {each.resource: each.dollars for each in share_out(rows).implied_prices}
    assert implied == pytest.approx({Resource.ELECTRICITY: 0.1, Resource.NATURAL_GAS: 0.8, Resource.DISTILLATE_OIL: 3})


def test_demand_and_water_get_their_shares():
    rows = [measure(100, kwh=1000), measure(700, kwh=1000, kw=5), measure(90, kgal=10)]
    assert last_shares(*rows, measure(485, kwh=2000, kw=2, kgal=5)) == pytest.approx([200, 240, 45])


def test_given_prices_come_first_and_the_total_still_counts():
    prices = [Price(resource=Resource.ELECTRICITY, dollars=300, unit="MWh")]
    rows = [measure(100, kwh=1000), measure(100, therms=100), measure(800, kwh=1000, therms=100)]
    assert last_shares(*rows) == pytest.approx([400, 400])
    assert last_shares(*rows, prices=prices) == pytest.approx([600, 200])


def test_dollars_entered_for_one_fuel_come_out_of_the_total():
    both = measure(800, kwh=1000, therms=100)
    both = both.replace(savings=(both.savings[0].replace(dollars=500), both.savings[1]))
    assert last_shares(both) == [500, 300]


def test_prices_are_solved_for_when_every_row_has_several_fuels():
    assert last_shares(measure(180, kwh=1000, therms=100), measure(260, kwh=5000, therms=-300)) == pytest.approx(
        [500, -240]
    )


def test_rows_in_one_proportion_settle_no_price():
    assert last_shares(measure(180, kwh=1000, therms=100), measure(361, kwh=2000, therms=201)) == [0, 0, 361]


def test_a_facility_has_its_own_prices():
    rows = [measure(100, "A", kwh=1000), measure(100, "A", kwh=1000), measure(300, "B", kwh=1000)]
    rows += [measure(100, "A", therms=100), measure(400, "B", kwh=1000, therms=100)]
    assert last_shares(*rows) == pytest.approx([300, 100])


def test_a_total_for_energy_leaves_water_to_its_own_price():
    assert last_shares(measure(0, kwh=1000, kgal=10).with_total(100, energy_only=True)) == [100, None]
