"""Tables of savings by year, laid out as vendors and M&V reports lay them out."""

import io
from datetime import date

import openpyxl
import pytest

from blcc_desktop.formats.savings.savings_reader import read_savings_table
from blcc_desktop.formats.tables import read_grids
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.savings_record import Column
from blcc_desktop.text.year_labels import contract_year

START = date(2023, 4, 1)
REPORT = {"guaranteed": {1: 88_000, 2: 90_000, 3: 92_000}, "verified": {1: 96_000, 2: 85_000}}
SCHEDULE = {
    "estimated": {0: 18_000, 1: 95_000, 2: 97_000},
    "guaranteed": {0: 17_000, 1: 88_000, 2: 90_000},
    "payment": {0: 16_999, 1: 87_999, 2: 89_999},
}


def read(content, wanted=Column.VERIFIED):
    raw = content.replace("|", "\t").replace(";;", "\n").encode() if isinstance(content, str) else content
    return read_savings_table(read_grids(raw), START, wanted)


@pytest.mark.parametrize(
    "text",
    [
        "Year|Guaranteed|Verified;;1|88000|96000;;2|90000|85000;;3|92000",
        "Verified savings, year 2;;Site:|Fort Example;;;;PY|Actual ($)|Guarantee ($);;PY3|TBD|92,000;;"
        "PY2|85,000|90,000;;PY1|96,000|88,000",
        "|Year 1|Year 2|Year 3|Total;;Guaranteed savings|88000|90000|92000|270000;;"
        "Measured savings|96000|85000|-|181000",
        "Fiscal year|Guaranteed|Verified|Variance|Verified %;;FY23|88000|96000|8000|109%;;"
        "FY24|90000|85000|(5000)|94%;;FY25|92000",
        "FY|Contract year|Guaranteed|Verified;;2031|1|88000|96000;;2032|2|90000|85000;;2033|3|92000;;||270000|181000",
        "Period|Guaranteed|Verified;;4/1/2023 - 3/31/2024|88000|96000;;Apr 2024 to Mar 2025|90000|85000;;"
        "2026-03-31|92000",
        "(in thousands);;Year|Guaranteed|Verified;;1|88|96;;2|90|85;;3|92|n/a;;* Year 2 had a chiller outage",
        "Year|Verified kWh|Verified energy $|Total verified $|Cumulative verified|Guaranteed;;"
        "1|9|1|96000|96000|88000;;2|9|1|85000|181000|90000;;3|||||92000",
        "Year|Guaranteed|Verified;;1|88000|96000;;Year|Guaranteed|Verified;;2|90000|85000*;;Subtotal|178000|181000;;"
        "3|92000",
        "Year Guaranteed Savings Verified Savings;;1 $88,000 $96,000;;2 $90,000 $85,000;;3 $92,000",
        "Year|ECM|Guaranteed|Verified;;1|LED|80000|90000;;1|Allen Hall|8000|6000;;2|LED|81000|80000;;"
        "2|Allen Hall|9000|5000;;2|Total|90000|85000;;3|LED|90000;;3|Allen Hall|2000",
        "Year|Guaranteed|Verified kWh|Verified energy savings|Verified O&M savings;;1|88000|9|90000|6000;;"
        "2|90000|9|85000|0;;3|92000",
        "Year|Cumulative guaranteed|Cumulative verified;;1|88000|96000;;2|178000|181000;;3|270000",
        "year,guaranteed_savings,VerifiedSavings;;1,88000,96000;;2,90000,85000;;3,92000,",
    ],
)
def test_a_report_reads_the_same_however_it_is_laid_out(text):
    assert read(text).columns == REPORT


@pytest.mark.parametrize(
    "text",
    [
        "SCHEDULE TO-1;;Guaranteed Cost Savings and Contractor Payments;;|(a)|(b)|(c);;"
        "Performance Period Year|Estimated Annual Cost Savings|Proposed Guaranteed Annual Cost Savings|"
        "Annual Contractor Payments;;"
        "|$|$|$;;ZERO (6)|18,000|17,000|16,999;;ONE|95,000|88,000|87,999;;TWO|97,000|90,000|89,999;;"
        "TOTALS|210,000|195,000|194,997",
        "|Estimated|Guaranteed|Contractor;;Year|savings|savings|payments;;Construction Period|18000|17000|(16999);;"
        "1|95000|88000|(87999);;2|97000|90000|(89999)",
        "Phase|Year|Total savings|Guaranteed|Debt service payment|Total payments;;Implementation||18000|17000||16999;;"
        "Performance|1|95000|88000|5|87999;;|2|97000|90000|5|89999",
        "Year|0|1|2;;Projected savings|18000|95000|97000;;Guaranteed savings|17000|88000|90000;;"
        "Payment|16999|87999|89999",
        "Estimated Savings Guaranteed Savings;;Payments;;Implementation Period $18,000 $17,000 $16,999;;"
        "Year 1 $95,000 $88,000 $87,999;;Year 2 $97,000 $90,000 $89,999",
    ],
)
def test_a_schedule_reads_the_same_however_it_is_laid_out(text):
    assert read(text, Column.ESTIMATED).columns == SCHEDULE


def test_a_workbook_is_read_from_the_sheet_that_has_verified_savings():
    book = openpyxl.Workbook()
    for row in (["Year", "Estimated", "Payments"], [1, 5, 4]):
        book.active.append(row)
    sheet = book.create_sheet("M&V")
    for row in (
        ["Year", "Annual savings"],
        [None, "Guaranteed", "Verified"],
        [1, 88e3, 96e3],
        [2, 9e4, 85e3],
        [3, 92e3],
    ):
        sheet.append(row)
    sheet.merge_cells("B1:C1")
    sheet.merge_cells("A1:A2")
    book.save(saved := io.BytesIO())
    table = read(saved.getvalue())
    assert (table.columns, table.notes) == (REPORT, ["Sheet “M&V” was read, and “Sheet” left out."])


def test_a_year_that_lacks_one_measures_amount_is_pointed_out():
    notes = read("Year|ECM|Verified;;1|LED|100;;1|Fans|50;;2|LED|100;;2|Fans|TBD").notes
    assert "Some rows have no amount for year 2, so those sums may be too low." in notes


def test_a_total_that_the_years_do_not_reach_is_pointed_out():
    notes = read("Year|Verified;;1|100;;3|100;;Total|300").notes
    assert notes == ["“Total” was left out.", "It has $300 of verified savings, but the years come to $200."]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Year|Verified;;1|100;;1|200", "Row 3, column A: “1” is year 1 again"),
        ("Year|ECM|Verified;;1|LED|100;;1|LED|200", "“1” is year 1 again"),
        ("Year|ECM|Guaranteed|Verified;;1|LED|90|100;;1|Fans|40|", "Only some rows of year 1 have verified savings"),
        ("Year|Cumulative verified;;1|100;;3|300", "lacks year 2"),
        ("Year|Verified;;1|100;;2|1o0", "Row 3, column B: “1o0” is not a number"),
        ("Year|1|2;;Verified|100|#REF!", "Row 2, column C: “#REF!” is not a number"),
        ("Year|Verified;;1|100;;|250", "Row 3, column A: The year is missing"),
        ("Year|Verified;;1|100;;Later|250", "“Later” is not a year"),
        ("Year|Verified;;2019|100", "is before year 1, which starts in Apr 2023"),
        ("Year|Verified energy|Verified electric;;1|100|5", "could each be the verified savings"),
        ("Year|Verified a month;;1|100", "not an amount for a year"),
        ("Year|Verified kWh;;1|100", "No savings by year"),
        ("1|100|200;;2|100|200", "No savings by year"),
    ],
)
def test_what_is_unclear_is_explained(text, words):
    with pytest.raises(InputError) as raised:
        read(text)
    assert words in str(raised.value)


@pytest.mark.parametrize(
    "label",
    ["3", "3.0", "Yr. 3", "3rd year", "Performance Year 3", "Year 3 (2025)", "THREE", "2025", "FY 25", "2025-26"],
)
def test_the_names_of_a_year(label):
    assert contract_year(label, START) == 3


def test_a_date_that_reads_two_ways_is_taken_only_where_the_year_is_sure():
    labels = ("4/1/2025", "01.04.2025", "5/6/2025", "2/6/2025")
    assert [contract_year(each, START) for each in labels] == [3, 3, 3, None]
    assert [contract_year(f"{year}-04-01", START) for year in range(2023, 2048)] == list(range(1, 26))
    assert [contract_year(f"{year}-03-31", START) for year in range(2024, 2049)] == list(range(1, 26))
