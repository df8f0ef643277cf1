"""Tables of bills as people lay them out."""

import calendar
import random
from datetime import date

import openpyxl
import pytest
from pytest import approx

from blcc_desktop.model.choices import Fuel, Unit
from blcc_desktop.model.findings import InputError
from tests.bills.tariff import (
    DEMAND,
    ENERGY,
    FIXED,
    GAS,
    GAS_TOTAL,
    ITEMIZED,
    KW,
    KWH,
    MONTHS,
    NAMES,
    OFF_PEAK,
    ON_PEAK,
    THERMS,
    TIME_OF_USE,
    TOTAL,
    added,
    codes,
    priced,
    reading,
    rows_of,
    times,
)
from tests.support import as_text, blcc

ENDS = [day.replace(day=calendar.monthrange(2025, day.month)[1]) for day in MONTHS]
ROWS = rows_of(ITEMIZED)
FIGURES = {name: values for name, values in ITEMIZED.items() if name != "Month"}


def assert_tariff(prices):
    found = prices.quantity, prices.price, prices.demand_rate, prices.fixed
    assert found == approx((sum(KWH), 0.06, 15, 6000))
    assert (prices.billed_kw, codes(prices)) == (tuple(KW), [])


def written(days, style):
    return [day.strftime(style) for day in days]


@pytest.mark.parametrize(
    "when",
    [
        *(
            {"Billing period": written(MONTHS, style)}
            for style in ("%B %Y", "%b-%y", "%y-%b", "%Y-%m", "%m/%Y", "%m/%y", "%Y%m", "%Y-%m-%d", "%b '%y", "%b%Y")
        ),
        *({"Date": written(MONTHS, style)} for style in ("%m/%d/%Y", "%d/%m/%Y", "%d.%m.%y", "%d-%b-%y", "%Y %B")),
        {"Read date": written(ENDS, "%m/%d/%y")},
        {"": NAMES},
        {"Date": [(day - date(1899, 12, 30)).days for day in MONTHS]},
        {"Year": [2025] + [""] * 11, "Month": written(MONTHS, "%B")},
        {"Year": [2025] * 12, "Month": list(range(1, 13))},
        {"FY": [2025] * 9 + [2026] * 3, "Month": written(MONTHS, "%b")},
        {"Start Date": written(MONTHS, "%m/%d/%Y"), "End Date": written(ENDS, "%m/%d/%Y"), "Days": [30] * 12},
        {"Service from": written(MONTHS, "%d/%m/%Y"), "Service to": written(ENDS, "%d/%m/%Y")},
        {"Previous read date": MONTHS, "Current read date": ENDS, "Due date": [date(2026, 2, 1)] * 12},
        {"Period": [f"{a:%m/%d/%Y} - {b:%m/%d/%Y}" for a, b in zip(MONTHS, ENDS, strict=True)]},
        {"Period": [f"{a:%b %d} to {b:%b %d, %Y}" for a, b in zip(MONTHS, ENDS, strict=True)]},
    ],
)
def test_months_and_dates_in_many_spellings(when):
    prices = priced(when | FIGURES)
    assert_tariff(prices)
    assert prices.year.description == "12 bills, January to December 2025"


@pytest.mark.parametrize(
    "headers",
    [
        "Bill month|Usage (kWh)|Peak demand (kW)|Energy ($)|Demand ($)|Fixed ($)|Total bill",
        "MONTH|KWH USED|MAX KW|KWH CHARGE|KW CHARGE|BASIC SERVICE CHARGE|AMOUNT DUE",
        "month|energy_kwh|demand_kw|energy_cost|demand_cost|fixed_cost|total_cost",
        "Period|Consumption|Billed demand|Usage charges|Demand charges|Service charge|Current charges",
        "Month|Electricity (kWh)|Demand|Electricity cost|Demand cost|Meter fee|Total electric cost",
        "Month|Total kWh|Billing kW|Total energy charges|Total demand charges|Monthly fee|Invoice amount",
        "Month|Kilowatt-hours|Kilowatts|Supply|Capacity charge|Customer|Bill",
        "Month|Use (K Wh)|Demand (K W)|Energy charge|Demand charge|Customer charge|Total",
        "Month|Billed kWh|Actual kW|Energy|Demand $|Facilities charge|Cost",
    ],
)
def test_headers_in_many_wordings(headers):
    assert_tariff(priced([headers.split("|"), *ROWS[1:]]))


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


SUMS = [sum(each) for each in FIGURES.values()]
OLDER = [[row[0].replace("2025", "2024"), *(each * 0.9 for each in row[1:3]), 1, 2, 3, 6] for row in ROWS[1:]]
UNITS = ["", "kWh", "kW", "$", "$", "$", "$"]
WORDS = ["Month", "Energy", "Demand", "Energy", "Demand", "Customer", "Total"]


@pytest.mark.parametrize(
    "rows",
    [
        [["Building 12"], ["Account:", "555-1234", "Rate:", "GS-2"], ["Printed", "1/5/2026"], *ROWS],
        [*ROWS, ["Total", *SUMS], ["Average", *(each / 12 for each in SUMS)], [], ["Source: the utility, 2026"]],
        [*ROWS, ["", *SUMS]],
        [*ROWS, ["Jan-Dec 2025", *SUMS]],
        [ROWS[0], *OLDER, ["2024 total", *SUMS], [], ROWS[0], *ROWS[1:], ["2025", *SUMS], ["Jan 2026"]],
        [ROWS[0], *random.Random(1).sample(OLDER + ROWS[1:], 24)],
        [["Electric bills"], [], *turned([*ROWS, ["Total", *SUMS]])],
        turned([["", *WORDS[1:]], ["Unit", *UNITS[1:]], *ROWS[1:]]),
        [WORDS, UNITS, *ROWS[1:]],
        [["", "Quantities", "", "Charges"], ["Month", "kWh", "kW", "Energy", "Demand", "Customer", "Total"], *ROWS[1:]],
        rows_of({"Meter": [4471] * 12, "Account": [88012] * 12} | {k: v for k, v in ITEMIZED.items() if k != "Total"}),
        [["", "", *row[::-1]] for row in ROWS],
        rows_of(ITEMIZED | {"$/kWh": [0.1] * 12, "Load factor": ["61%"] * 12, "Previous balance": FIXED, "HDD": KW}),
        rows_of(ITEMIZED | {"kWh": [f"{each:,} kWh" for each in KWH], "kW": [f"{each} E" for each in KW]}),
        rows_of(ITEMIZED | {"Supply charge": times(0.04, KWH), "Delivery charge": times(0.02, KWH)}),
        rows_of({"Month": NAMES, "kWh": KWH, "kW": KW, "Demand charge": DEMAND, "Total": TOTAL}),
        rows_of({"Month": NAMES, "kWh": KWH, "kW": KW, "Energy charge": ENERGY, "Total": TOTAL}),
        rows_of({"Month": NAMES, "kWh": KWH, "kW": KW, "Energy cost": TOTAL}),
        rows_of({"Month": NAMES, "kWh": KWH, "kW": KW, "Supply $": ENERGY, "Delivery $": added(DEMAND, FIXED)}),
        rows_of({"Month": NAMES, "kWh": KWH, "kW": KW, "Cost": TOTAL, "Therms": THERMS, "Cost ": GAS_TOTAL}),
        rows_of(
            {"Month": written(MONTHS, "%b"), "2024 kWh": KW, "2024 $": FIXED}
            | {"2025 kWh": KWH, "2025 kW": KW, "2025 $": TOTAL}
        ),
    ],
)
def test_layouts(rows):
    assert_tariff(priced(rows))


def test_months_without_years_keep_their_order():
    fiscal = [ROWS[0], *([row[0][:3], *row[1:]] for row in ROWS[10:] + ROWS[1:10])]
    for rows in (fiscal, [fiscal[0], *fiscal[:0:-1]]):
        prices = priced(rows)
        assert prices.year.description == "12 bills, October to September"
        assert prices.billed_kw == (*KW[9:], *KW[:9])


@pytest.mark.parametrize(
    ("header", "file", "price", "fuel", "unit", "scale"),
    [
        ("Use (Dth)", "", 8.4, Fuel.NATURAL_GAS, Unit.DEKATHERM, 1),
        ("Mcf", "", 8.4, Fuel.NATURAL_GAS, Unit.MCF, 1),
        ("Gas (CCF)", "", 8.4, Fuel.NATURAL_GAS, Unit.CCF, 1),
        ("CCF", "", 0.84, Fuel.NATURAL_GAS, Unit.CCF, 1),
        ("CCF", "", 5, None, Unit.CCF, 1),
        ("HCF", "water_2025.csv", 0.84, None, Unit.CCF, 1),
        ("Water (1,000 gal)", "", 5, None, Unit.KILOGALLON, 1),
        ("kgal", "", 5, None, Unit.KILOGALLON, 1),
        ("Gallons", "", 0.01, None, Unit.GALLON, 1),
        ("Gallons", "", 3.2, Fuel.DISTILLATE_OIL, Unit.GALLON, 1),
        ("#2 fuel oil (gal)", "", 3.2, Fuel.DISTILLATE_OIL, Unit.GALLON, 1),
        ("Propane gallons", "", 2, Fuel.LPG, Unit.GALLON, 1),
        ("Steam (klb)", "", 20, Fuel.STEAM, Unit.KILOPOUND, 1),
        ("kWh (thousand Watt-hours)", "", 0.06, Fuel.ELECTRICITY, Unit.KWH, 1),
        ("MWh", "", 60, Fuel.ELECTRICITY, Unit.MWH, 1),
        ("Thousand kWh", "", 60, Fuel.ELECTRICITY, Unit.KWH, 1000),
        ("Usage", "Natural gas.xlsx", 0.84, Fuel.NATURAL_GAS, Unit.THERM, 1),
    ],
)
def test_fuels_and_units(header, file, price, fuel, unit, scale):
    prices = priced({"Month": NAMES, header: THERMS, "Amount": added(times(price, THERMS), [85] * 12)}, file=file)
    assert (prices.year.source.fuel, prices.year.source.unit) == (fuel, unit)
    assert (prices.quantity, prices.price, prices.fixed) == approx((sum(THERMS) * scale, price / scale, 1020))


def test_a_guess_at_the_fuel_is_said():
    assert [each.code for each in reading({"Month": NAMES, "CCF": THERMS, "Total": GAS_TOTAL}).remarks] == [
        "fuel-assumed"
    ]


def test_one_fuel_of_several_is_read():
    table = {"Month": NAMES, "kWh": KWH, "Electric cost": TOTAL, "CCF": KW, "Gas therms": THERMS, "Gas cost": GAS_TOTAL}
    prices = priced(table | {"Total": added(TOTAL, GAS_TOTAL)}, supply=Fuel.NATURAL_GAS)
    assert (prices.quantity, prices.price) == approx((sum(THERMS), 0.84))


def test_a_column_of_units():
    table = {"Start Date": MONTHS, "End Date": ENDS, "Usage/Quantity": THERMS, "Usage Units": ["therms"] * 12}
    prices = priced(table | {"Cost ($)": GAS_TOTAL})
    assert (prices.year.source.fuel, prices.price) == (Fuel.NATURAL_GAS, approx(0.84))


@pytest.mark.parametrize(
    "table",
    [
        TIME_OF_USE,
        TIME_OF_USE | {"Total kWh": KWH, "Energy charge": added(times(0.12, ON_PEAK), times(0.06, OFF_PEAK))},
        {name: values for name, values in TIME_OF_USE.items() if "charge" not in name},
        {"Month": NAMES, "Peak kWh": ON_PEAK, "kWh": KWH, "kW": KW, "Total": TIME_OF_USE["Total"]},
        [
            ["", "On peak", "", "Off peak"],
            ["Month", "kWh", "$", "kWh", "$"],
            *zip(NAMES, ON_PEAK, times(0.12, ON_PEAK), OFF_PEAK, times(0.06, OFF_PEAK), strict=True),
        ],
    ],
)
def test_time_of_use(table):
    prices = priced(table, 0.8)
    assert prices.year.source.periods[0] == "On-peak"
    assert (*prices.quantities, *prices.use_prices) == approx((sum(ON_PEAK), sum(OFF_PEAK), 0.12, 0.06))


def changed(row, column, cell, rows=ROWS):
    copy = [list(each) for each in rows]
    copy[row][column] = cell
    return copy


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (changed(3, 1, "see bill"), r"Cell B4 \(kWh\): “see bill” is not a number"),
        (turned(changed(3, 1, "see bill")), r"Cell D2 \(kWh\)"),
        (changed(3, 1, ""), r"Cell B4 \(kWh\): It is blank"),
        (changed(3, 1, "$5"), "Cell B4 .* is in dollars"),
        (changed(3, 1, "236 MWh"), "Cell B4 .* not in the column's unit"),
        (changed(3, 0, "Mrach 2025"), "Cell A4 .* is not a month or a date"),
        (changed(3, 0, ""), "Cell A4 .* has no month or date"),
        (changed(3, 0, "March"), "Cell A4: The month has no year"),
        (changed(3, 4, "n/a", rows_of(TIME_OF_USE)), r"Cell E4 \(On-peak charge\): It is blank"),
        (changed(3, 1, "", rows_of(TIME_OF_USE)), r"Cell B4 \(On-peak kWh\): It is blank"),
        (changed(3, 2, "-5"), "Cell C4 .* negative demand"),
        ([row[:3] for row in ROWS], "No column gives dollars"),
        ([row[1:] for row in ROWS], "No column gives each bill's month"),
        (
            rows_of({"Month": NAMES, "Meter A kWh": KWH, "Meter B kWh": KWH, "Total": TOTAL}),
            "each seem to give the use",
        ),
        (rows_of({"Month": NAMES, "Use": KWH, "Total": TOTAL}), "neither its fuel nor its unit"),
        ([*ROWS, *([row[0], 5, *row[2:]] for row in ROWS[1:])], "one meter at a time"),
        ([ROWS[0], *ROWS[1:] * 834], "limit of 10,000 bills"),
    ],
)
def test_a_table_that_cannot_be_read_says_where_and_why(rows, words):
    with pytest.raises(InputError, match=words):
        priced(rows)


def test_the_command_reads_the_right_sheet_of_a_workbook(tmp_path, capsys):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the meters", "None"])
    for name, table in (("Main meter", ITEMIZED | {"Month": MONTHS}), ("Boiler house", GAS)):
        sheet = book.create_sheet(name)
        for row in [["Bills for 2025"], *rows_of(table)]:
            sheet.append(row)
        sheet.merge_cells("A1:C1")
    book.save(path := tmp_path / "bills.xlsx")
    answer = blcc(capsys, "bills", path, "--json")
    assert (answer["fuel"], answer["how"], answer["bills"], answer["warnings"]) == ("electricity", "itemized", 12, [])
    assert (answer["price"], answer["blended_price"]) == approx((0.06, sum(TOTAL) / sum(KWH)))
    assert "$0.84" in blcc(capsys, "bills", path, "--fuel", "gas")


def test_the_command_names_the_file(tmp_path, capsys):
    (path := tmp_path / "bills.csv").write_text(as_text(changed(3, 1, "x"), ","), encoding="utf-8")
    assert "bills.csv: Cell B4" in blcc(capsys, "bills", path, status=1)
    assert "share from 0 to 1" in blcc(capsys, "bills", path, "--ratchet", "8", status=1)
