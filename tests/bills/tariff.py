"""A made-up year of bills on a known tariff."""

from datetime import date

from blcc_desktop.engine.bills.prices import price_bills
from blcc_desktop.formats.bills.bills_layout import find_layout
from blcc_desktop.formats.bills.bills_reader import read_bills
from blcc_desktop.formats.tables import text_grid
from tests.support import as_text

MONTHS = [date(2025, month, 1) for month in range(1, 13)]
KWH = [235000, 210000, 236600, 224000, 243200, 247900, 264000, 273000, 231200, 237800, 224400, 240000]
ON_PEAK = [70500, 65100, 75712, 73920, 82688, 86765, 95040, 101010, 76296, 73718, 67320, 69600]
OFF_PEAK = [whole - on for whole, on in zip(KWH, ON_PEAK, strict=True)]
KW = [500, 500, 520, 560, 640, 740, 800, 780, 680, 580, 510, 500]
RATCHETED = [max(peak, 640) for peak in KW]
THERMS = [9100, 8300, 6100, 3300, 1700, 1000, 900, 700, 800, 1500, 3900, 7200]
NAMES = [day.strftime("%b %Y") for day in MONTHS]


def times(price, quantities):
    return [round(price * each, 2) for each in quantities]


def added(*columns):
    return [round(sum(each), 2) for each in zip(*columns, strict=True)]


ENERGY, DEMAND, FIXED = times(0.06, KWH), times(15, KW), [500] * 12
TOTAL = added(ENERGY, DEMAND, FIXED)
GAS_TOTAL = added(times(0.84, THERMS), [85] * 12)
ITEMIZED = {"Month": NAMES, "kWh": KWH, "kW": KW, "Energy charge": ENERGY, "Demand charge": DEMAND}
ITEMIZED |= {"Customer charge": FIXED, "Total": TOTAL}
TIME_OF_USE = {"Month": NAMES, "On-peak kWh": ON_PEAK, "Off-peak kWh": OFF_PEAK, "Peak kW": KW}
TIME_OF_USE |= {"On-peak charge": times(0.12, ON_PEAK), "Off-peak charge": times(0.06, OFF_PEAK)}
TIME_OF_USE |= {"Demand charge": times(15, RATCHETED), "Customer charge": FIXED}
TIME_OF_USE["Total"] = added(*list(TIME_OF_USE.values())[4:])
GAS = {"Month": NAMES, "Therms": THERMS, "Total": GAS_TOTAL}


def rows_of(columns):
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def reading(table, ratchet=0.0, supply=None, file=""):
    rows = rows_of(table) if isinstance(table, dict) else table
    return read_bills(find_layout([text_grid(as_text(rows))], file, supply), ratchet)


def priced(table, ratchet=0.0, **more):
    return price_bills(reading(table, ratchet, **more).bills)


def codes(prices):
    return [remark.code for remark in prices.remarks]
