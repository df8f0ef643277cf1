"""Old debts in a bill's total, and units that only the price can settle."""

import pytest
from pytest import approx

from blcc_desktop.engine.bills.prices import price_bills
from blcc_desktop.model.choices import Unit
from blcc_desktop.model.findings import InputError
from tests.bills.tariff import MONTHS, reading

USE = [9000, 8000, 6000, 3500, 1500, 800, 700, 700, 900, 2800, 5500, 8500]
CURRENT = [90 + 0.8 * each for each in USE]
UNPAID = [0, CURRENT[0], *[0] * 9, CURRENT[10]]
DUE = [a + b for a, b in zip(CURRENT, UNPAID, strict=True)]
LAST = [5000, *CURRENT[:-1]]
PAID = [a - b for a, b in zip(LAST, UNPAID, strict=True)]


@pytest.mark.parametrize(
    "dollars",
    [
        {"Previous balance": UNPAID, "Current charges": CURRENT, "Amount due": DUE},
        {"Current charges": CURRENT, "Total due": DUE},
        {"Past due": UNPAID, "Total": DUE},
        {"Late fee": UNPAID, "Amount due": DUE},
        {"Previous balance": LAST, "Amount due": CURRENT},
        {"Balance forward": LAST, "Payments received": PAID, "Amount due": DUE},
        {"Supply charge": [0.8 * x for x in USE], "Customer charge": [90] * 12, "Prior balance": UNPAID, "Total": DUE},
    ],
    ids=", ".join,
)
def test_what_was_owed_from_before_is_in_no_price(dollars):
    found = reading({"Month": MONTHS, "Therms": USE} | dollars)
    prices = price_bills(found.bills)
    assert (prices.price, prices.fixed) == approx((0.8, 1080))
    assert "balance-unclear" not in [each.code for each in found.remarks]


def test_a_balance_that_the_figures_cannot_place_is_a_warning():
    found = reading({"Month": MONTHS, "Therms": USE, "Previous balance": [500] * 12, "Total": CURRENT})
    assert [each.code for each in found.remarks] == ["balance-unclear"]


def test_the_price_shows_whether_mlb_is_a_thousand_pounds():
    def steam(unit, price):
        return reading({"Month": MONTHS, f"Steam ({unit})": USE, "Cost": [price * each for each in USE]}).bills

    assert (steam("Mlb", 20).unit, steam("Mlb", 20).bills[0].use) == (Unit.KILOPOUND, (9000,))
    with pytest.raises(InputError, match="Write the unit as million lb"):
        steam("Mlb", 20_000)
    assert (steam("million lb", 20_000).unit, steam("million lb", 20_000).bills[0].use) == (Unit.POUND, (9e9,))
