"""The levelized cost of a measure that switches fuels."""

from pytest import approx

from blcc_desktop.data.new_study import new_portfolio
from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.model.portfolio.records import Measure
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.reports.portfolio.ranking import summary
from tests.support import study, upv


def screened(gas_price, kwh=-300_000):
    savings = (
        Saving(resource=Resource.ELECTRICITY, quantity=kwh, price=0.08, escalation=0.0),
        Saving(resource=Resource.NATURAL_GAS, quantity=40_000, price=gas_price, escalation=0.0),
        Saving(resource=Resource.DEMAND, quantity=-50, price=120, escalation=0.0),
    )
    measure = Measure(name="Heat pump", investment=250_000, life=20, om_savings=1000, savings=savings)
    return screen(new_portfolio(study().data).replace(rate=0.03, measures=(measure,)))[0]


def test_it_is_the_price_of_the_saved_fuel_that_breaks_even():
    found = screened(0.84)
    assert found.levelized_cost == approx((250_000 / upv(0.03, 20) + 24_000 + 6000 - 1000) / 40_000)
    assert screened(found.levelized_cost).net_savings == approx(0, abs=1e-6)
    assert "$1.145 per therm of natural gas, with its other prices as entered" in summary(found)


def test_a_measure_that_saves_two_fuels_has_none():
    assert screened(0.84, kwh=1000).levelized_cost is None
