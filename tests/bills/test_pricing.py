"""The prices that a year of bills gives."""

from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from blcc_desktop.engine.bills.prices import How
from blcc_desktop.model.tariffs import MonthlyDemand
from tests.bills.tariff import (
    DEMAND,
    ENERGY,
    FIXED,
    GAS,
    ITEMIZED,
    KW,
    KWH,
    NAMES,
    RATCHETED,
    THERMS,
    TIME_OF_USE,
    TOTAL,
    added,
    codes,
    priced,
    rows_of,
    times,
)

ROWS = rows_of(ITEMIZED)


def test_a_ratchet_gives_the_figures_of_sams_utility_rate_model():
    def cost(peaks, ratchet):
        return 15 * 12 * MonthlyDemand(tuple(peaks), ratchet).mean_billed

    assert (cost(KW, 0), cost(KW, 0.8), cost([400, *KW[1:]], 0.8)) == approx((109_650, 121_800, 121_800))


def test_billed_demand_is_taken_as_it_is():
    prices = priced(ITEMIZED | {"Billed kW": KW}, 0.8)
    assert (prices.billed_kw, prices.demand_rate) == (tuple(KW), 15)


@pytest.mark.parametrize("table", [TIME_OF_USE, {k: v for k, v in TIME_OF_USE.items() if "charge" not in k}])
def test_a_ratchet_that_was_not_given_is_noticed(table):
    assert "ratchet of 80%" in priced(table).remarks[0].message
    prices = priced(table, 0.8)
    assert (prices.billed_kw, prices.demand_rate, codes(prices)) == (tuple(RATCHETED), approx(15), [])


@pytest.mark.parametrize("listed", [{"Sales tax": times(0.05, TOTAL)}, {}])
def test_taxes_are_shared_out_in_proportion(listed):
    prices = priced(ITEMIZED | listed | {"Total": times(1.05, TOTAL)})
    assert (prices.price, prices.demand_rate, prices.fixed) == approx((0.063, 15.75, 6300))
    assert codes(prices) == ["charges-shared"]


def test_a_level_remainder_is_a_fixed_charge():
    prices = priced({name: values for name, values in ITEMIZED.items() if name != "Customer charge"})
    assert (prices.price, prices.fixed, codes(prices)) == (approx(0.06), approx(6000), ["fixed-unlisted"])


def test_a_fit_is_that_of_least_squares():
    totals = np.round(TOTAL + np.random.default_rng(3).normal(0, 8, 12), 2)
    fixed, price, rate = np.linalg.lstsq(np.column_stack([np.ones(12), KWH, KW]), totals)[0]
    prices = priced({"Month": NAMES, "kWh": KWH, "kW": KW, "Total": totals})
    assert prices.how is How.FITTED
    assert (prices.price, prices.demand_rate, prices.fixed) == approx((price, rate, 12 * fixed))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"kWh": times(400, KW), "kW": KW, "Total": times(39, KW)}, "in step with demand"),
        ({"kWh": KWH, "Total": added(ENERGY, [-2000] * 12)}, "negative"),
        ({"kWh": KWH, "Total": added(ENERGY, [9000, 12000] * 6)}, "too uncertain"),
    ],
)
def test_totals_that_cannot_be_parted_give_the_blended_price(table, cause):
    prices = priced({"Month": NAMES} | table)
    assert (prices.how, prices.demand_rate, prices.fixed) == (How.BLENDED, None, None)
    assert prices.price == approx(sum(table["Total"]) / sum(table["kWh"]))
    assert prices.remarks[-1].code == "blended-price" and cause in prices.remarks[-1].message


def test_a_tariff_with_no_fixed_charge_is_fitted():
    prices = priced({"Month": NAMES, "kWh": KWH, "kW": KW, "Total": added(times(0.061237, KWH), DEMAND)})
    assert (prices.how, prices.fixed) == (How.FITTED, approx(0, abs=1))


def test_a_missing_bill_is_named_and_the_rest_are_scaled():
    prices = priced(ROWS[:5] + ROWS[6:])
    assert prices.remarks[0] == ("bill-missing", "There is no bill for May 2025.", True)
    assert (prices.quantity, prices.fixed) == approx(((sum(KWH) - KWH[4]) * 12 / 11, 6000))


def test_a_repeated_bill_counts_once_and_a_corrected_one_replaces_it():
    assert (prices := priced([*ROWS, ROWS[4]])).quantity == sum(KWH) and codes(prices) == ["bill-repeated"]
    corrected = priced([*ROWS, ["Apr 2025", KWH[3] + 7, *ROWS[4][2:]]])
    assert corrected.quantity == sum(KWH) + 7 and "differ" in corrected.remarks[0].message


def test_dated_bills_are_scaled_to_365_days():
    starts = [date(2025, 1, 9) + timedelta(30 * k) for k in range(13)]
    rows = rows_of({"From": starts[:-1], "To": starts[1:], "Therms": THERMS, "Total": GAS["Total"]})
    assert (priced(rows).quantity, priced(rows).fixed) == approx((sum(THERMS) * 365 / 360, 1020))
    assert priced(rows[:3] + rows[4:]).remarks[0].message == "There is no bill for Mar 10, 2025 to Apr 9, 2025."


def test_quarterly_water_bills_with_sewer():
    use = [300, 420, 610, 350]
    table = {"Month": NAMES[2::3], "Water (kgal)": use, "Water charge": times(4, use), "Sewer charge": times(6, use)}
    prices = priced(table | {"Meter charge": FIXED[:4]})
    assert (prices.quantity, prices.price, prices.sewer_price, prices.fixed) == approx((1680, 4, 6, 2000))


def test_oil_deliveries_are_not_scaled_up():
    days, gallons = ["12/20/2024", "1/14/2025", "2/3/2025", "2/25/2025", "10/30/2025", "12/18/2025"], KW[:6]
    prices = priced({"Delivery date": days, "Gallons delivered": gallons, "Cost": times(3.1, gallons)})
    assert (prices.quantity, prices.price) == approx((sum(gallons[1:]), 3.1))
