"""Slips in dollar residual values, inflation, demand, lists, bills and financed amounts are pointed out."""

import pytest

from blcc_desktop.model.choices import Basis, Module, Residual, Timing
from blcc_desktop.model.costs import Capital, ContractPayment, Energy, Financing, OneOff
from blcc_desktop.model.span import Span
from tests.strategies import with_list
from tests.support import codes, study

POWER = Energy(quantity=1000, price=0.1, demand_kw=5, demand_rate=10)
BILL = Energy(by_bill=True, bill=900)
PLANT = Capital(amount=1000, life=None, residual=Residual.DOLLARS, residual_amount=250)


@pytest.mark.parametrize(
    ("code", "sound", "slip"),
    [
        ("unlikely-residual", PLANT, PLANT.replace(residual_amount=2500)),
        ("unlikely-months", POWER, POWER.replace(demand_months=120)),
        ("unlikely-price", with_list(POWER, "price", [1, 1.1]), with_list(POWER, "price", [1, 110])),
        ("no-quantity", BILL, BILL.replace(bill=0)),
        ("list-stops", with_list(BILL, "bill", [1] * 20), with_list(BILL, "bill", [1] * 3)),
    ],
)
def test_a_slip_in_a_cost(code, sound, slip):
    assert [code in codes(study([cost, BILL])) for cost in (sound, slip)] == [False, True]


@pytest.mark.parametrize(("inflation", "is_doubted"), [(0.0, False), (0.04, False), (0.4, True), (0.0004, True)])
def test_a_slip_in_inflation(inflation, is_doubted):
    assert ("unlikely-rate" in codes(study([POWER], inflation=inflation))) is is_doubted


@pytest.mark.parametrize(
    ("repayment", "is_free"),
    [
        ([], True),
        ([Financing(amount=600)], True),
        ([Financing(amount=6000)], False),
        ([ContractPayment(amount=9)], False),
    ],
)
def test_an_amount_financed_that_nothing_repays(repayment, is_free):
    project = study([POWER], [Capital(financed=6000), *repayment], module=Module.FINANCED)
    assert ("never-repaid" in codes(project)) is is_free


@pytest.mark.parametrize(("timing", "is_dropped"), [(Timing.MID, True), (Timing.MID_ALL, False)])
def test_a_cost_moved_from_the_end_date_to_mid_year_is_not_said_to_be_dropped(timing, is_dropped):
    project = study([OneOff(amount=1, start=Span(20))], basis=Basis.BLCC5, timing=timing)
    assert ("cost-on-end-date" in codes(project)) is is_dropped
