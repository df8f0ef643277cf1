"""The public samples of audits, and the CTS template."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.worksheet.datavalidation import DataValidation

from blcc_desktop.formats.portfolios.cts import HEADERS, UPLOAD_SHEET, Template
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Commissioning, Facility, Measure
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.model.portfolio.technologies import Technology
from tests.portfolio.test_measures import MEASURES, own_life
from tests.support import SHARED, blcc, cents, needs_shared

SAMPLES = SHARED / "nist" / "audits"


@needs_shared
@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("buildingsync-ashrae-211.xml", 0, "of 9 measures"),
        ("buildingsync-audit-template.xml", 0, "of 2 measures"),
        ("buildingsync-gsa.xml", 0, "5 of 5 measures. It takes $1,089,271"),
        ("ashrae-211-example.xlsx", 1, "“Weatherstripping”: It needs a first cost, which may be 0; and a price or"),
    ],
)
def test_each_public_sample_imports_or_says_what_is_missing(capsys, name, status, words):
    assert words in blcc(capsys, "screen", SAMPLES / name, "--method=own-life", status=status)


def small_template(*rows):
    book = openpyxl.Workbook()
    book.active.title = "Instructions"
    upload, current = book.create_sheet(UPLOAD_SHEET), book.create_sheet("Current Active Evaluation")
    for sheet in (upload, current):
        for row in (["Key"], ["Findings"], [*HEADERS, *(each.label for each in Technology)], ["Units"]):
            sheet.append(row)
    for row in rows:
        upload.append(row)
    current.append(["CL-2", "PBS", "Clinic"])
    upload.add_data_validation(DataValidation(type="list", formula1='"Y,N,NA"', sqref="F5:F99"))
    upload["H9"].number_format = "#,##0"
    book.save(content := io.BytesIO())
    return content.getvalue()


def audited():
    pump, boiler, fixtures, _ = MEASURES
    depot = Facility(name="=Depot", identifier="D-1", agency="PBS", commissioning=Commissioning.YES, square_feet=8e4)
    return own_life(
        pump.replace(facility="=Depot", category=Technology.HVAC),
        boiler.replace(facility="=depot"),
        fixtures.replace(facility="Clinic", category=Technology.WATER),
    ).replace(facilities=(depot,))


def test_cts_gets_a_row_for_each_facility_and_nothing_else_changes():
    template = Template(raw := small_template())
    filled = template.filled(filling := template.filling(audited(), range(3)))
    sheet = openpyxl.load_workbook(io.BytesIO(filled))[UPLOAD_SHEET]
    depot, clinic = ([cell.value for cell in sheet[row]] for row in (5, 6))
    assert depot[:8] == ["D-1", "PBS", "=Depot", "Evaluation: =Depot", None, "Y", 80, 130_000]
    assert sheet["C5"].data_type == "s"
    assert depot[8:16] == [cents(214.70), 500, 0, 0, None, None, 8000, 4293.93]
    assert depot[16] == cents(30_000 - 21_596.81)
    assert {sheet.cell(3, k + 1).value: n for k, n in enumerate(depot) if k >= 20 and n} == {
        Technology.HVAC.label: 1,
        Technology.BOILERS.label: 1,
    }
    assert (clinic[:2], clinic[8:12], clinic[17]) == (["CL-2", "PBS"], [None, 550, 150, 1350], 1875)
    (unfilled,) = filling.unfilled
    assert [cell in unfilled for cell in ("A6", "F6", "G6", "I6", "K6")] == [False, True, True, True, False]
    before, after = (zipfile.ZipFile(io.BytesIO(each)) for each in (raw, filled))
    assert [name for name in before.namelist() if before.read(name) != after.read(name)] == ["xl/worksheets/sheet2.xml"]
    assert (str(sheet.data_validations.dataValidation[0].sqref), sheet["H9"].number_format) == ("F5:F99", "#,##0")


def test_a_facility_keeps_its_row_and_other_rows_are_left_alone():
    template = Template(
        small_template(["X-9", "FS", "Lodge", *[1] * 20], ["CL-2", "", "", "FY26", "", "NA", 12, *[7] * 20])
    )
    sheet = openpyxl.load_workbook(io.BytesIO(template.filled(template.filling(audited(), range(3)))))[UPLOAD_SHEET]
    assert [[sheet.cell(row, k).value for k in (3, 4, 7, 8, 21)] for row in (5, 6, 7)] == [
        ["Lodge", 1, 1, 1, 1],
        ["Clinic", "FY26", 12, 2000, None],
        ["=Depot", "Evaluation: =Depot", 80, 130_000, 1],
    ]


def test_dollars_and_a_price_give_cts_its_quantity():
    saved = own_life(Measure(savings=(Saving(resource=Resource.ELECTRICITY, dollars=2000),)))
    assert Template(small_template()).filling(saved, [0]).rows[5][9] == 68.243


def test_a_template_with_other_columns_is_refused():
    book = openpyxl.load_workbook(io.BytesIO(small_template()))
    book[UPLOAD_SHEET].insert_cols(9)
    book.save(content := io.BytesIO())
    with pytest.raises(InputError, match="Column 9 of row 3"):
        Template(content.getvalue())


def test_the_command_fills_cts_with_one_measure_of_each_group(capsys, tmp_path):
    template, table, out = (tmp_path / name for name in ("cts.xlsx", "a.csv", "out.xlsx"))
    template.write_bytes(small_template())
    table.write_text("Measure,Cost,Savings,Group\nA,100,10,g\nB,200,90,g\nC,4000,1", encoding="utf-8")
    assert "CTS requires these empty cells. Row 5" in blcc(capsys, "screen", table, "--cts", template, "-o", out)
    assert openpyxl.load_workbook(out)[UPLOAD_SHEET]["H5"].value == 4200
    assert "--cts needs -o" in blcc(capsys, "screen", table, "--cts", template, status=1)


@pytest.mark.parametrize("resource", [Resource.WATER, Resource.DEMAND])
def test_a_quantity_of_water_or_demand_does_not_stand_for_the_energy_saved(resource):
    savings = Saving(resource=Resource.UNNAMED, dollars=500), Saving(resource=resource, quantity=20, dollars=100)
    filling = Template(small_template()).filling(own_life(Measure(savings=savings)), [0])
    assert (filling.rows[5][9], filling.rows[5][16]) == (None, None)
    assert "the energy saved needs a quantity" in filling.notes[0]
