import io
import zipfile
from datetime import date

import openpyxl
import pytest

from blcc_desktop.data import library
from blcc_desktop.data.plausibility import doubts
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.calculators.eerc import exact_rate, nist_rate
from blcc_desktop.engine.consumption import EMISSIONS, consumption
from blcc_desktop.formats.editions.edition_reader import find_editions, read_editions
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Fuel, Sector, Unit
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.findings import InputError
from blcc_desktop.reports.document import Heading, Table
from blcc_desktop.reports.export import render
from blcc_desktop.reports.federal.supplement import TABLES, TableRequest, supplement, table_blocks
from tests.support import DATA, SHARED, as_text, blcc, codes, lccs, needs_shared, price_rows, save_project, study, upv

NIST = SHARED / "nist" / "data"
BY_YEAR = [["Release Year", "Case", "Division", "Sector", "Year", "Electricity", "Propane", "Coal"]] + [
    [2025, "lowZTC", "New England", "Commercial", year, 30.125 + k, 20.5, ""]
    for k, year in enumerate(range(2024, 2056))
]
RATES = [
    ["Release Year", "Rate", "Year", "Real", "Nominal"],
    [2026, "DOE", 0, 0.03, 0.0506],
    [2026, "OMB", 10, "2%", "4.04%"],
]


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def editions(raw):
    return find_editions(raw, "test").editions


RESAVED = {
    "xlsx": workbook,
    "commas": lambda rows: as_text(rows, ",").encode(),
    "semicolons": lambda rows: as_text(rows, ";").replace(".", ",").encode("cp1252"),
    "utf-16": lambda rows: as_text(rows).replace("\n", "\r\n").encode("utf-16"),
    "title": lambda rows: as_text([["Energy prices, by year"], [], *rows], ";").encode("utf-8-sig"),
    "upper case": lambda rows: as_text(rows).upper().replace("LOWZTC", "lowZTC").encode(),
    "margin": lambda rows: workbook([["", *row] for row in rows]),
}


@pytest.mark.parametrize("how", RESAVED)
@pytest.mark.parametrize("rows", [price_rows(), BY_YEAR, RATES], ids=["blocks", "by-year", "rates"])
def test_tables_import_alike_however_they_are_saved(rows, how):
    assert editions(RESAVED[how](rows)) == editions(as_text(rows).encode())


def test_names_on_their_own_lines_with_spaces_between_prices():
    lines = [part for row in price_rows() for part in (row[:1], row[1:])]
    assert editions(as_text(lines, " ").encode()) == editions(as_text(price_rows()).encode())


def test_the_base_is_the_release_years_price():
    (edition,) = editions(as_text(BY_YEAR, ",").encode())
    assert (edition.name, edition.series[0].prices[0], len(edition.series)) == ("2025 (lowZTC)", 31.125, 2)


@pytest.mark.parametrize(
    ("cell", "words"), [(0, "above zero"), ("", "missing"), ("n/a", "not a number"), (-3, "above zero")]
)
def test_a_bad_price_is_refused_with_its_row(cell, words):
    blocks, by_year = price_rows(), [list(row) for row in BY_YEAR]
    blocks[6][4] = by_year[6][5] = cell
    for rows in (blocks, by_year):
        with pytest.raises(InputError, match=f"Row 7: the 202. price of .* electricity .*{words}"):
            editions(as_text(rows).encode())


def test_swapped_fuels_are_flagged_and_need_force(capsys, tmp_path):
    rows = price_rows()
    rows[6][0], rows[7][0], rows[8][1:] = rows[7][0], rows[6][0], rows[7][1:]
    (tmp_path / "bad.txt").write_text(as_text(rows), encoding="utf-8")
    assert "Northeast commercial electricity" in blcc(capsys, "data", "import", tmp_path / "bad.txt", status=1)
    assert 2025 not in library.installed().price_years
    assert blcc(capsys, "data", "import", "--json", "--force", tmp_path / "bad.txt")["release"] == 2025
    data = library.data_for(date(2025, 4, 1))
    assert "doubtful-prices" in codes(study([Energy(quantity=1, price=0.1)], location="Maine", data=data))


def test_bundled_editions_are_plausible():
    assert [doubt for edition in library.installed().all().editions for doubt in doubts(edition)] == []


def test_a_saved_study_keeps_its_results_whatever_is_installed(capsys, tmp_path):
    library.install(*editions(as_text(price_rows()).encode()))
    base_date = date(2025, 4, 1)
    project = study([Energy(quantity=10_000, price=0.1)], base_date=base_date, data=library.data_for(base_date))
    save_project(project, tmp_path / "a.lcca")
    expected = pytest.approx([1000 * upv(1.03 / 1.01 - 1, 20)], rel=1e-5)
    library.install(*editions(as_text(price_rows(growth=0.02)).encode()))
    assert lccs(open_project(tmp_path / "a.lcca")) == expected
    blcc(capsys, "data", "export", "prices-2025", tmp_path / "mine.lccdata")
    blcc(capsys, "data", "remove", "prices-2025")
    assert "prices-2025" not in blcc(capsys, "data", "list")
    assert lccs(open_project(tmp_path / "a.lcca")) == expected
    assert read_editions(tmp_path / "mine.lccdata").editions == editions(as_text(price_rows(growth=0.02)).encode())


def test_stored_editions_of_every_format_open_and_a_damaged_one_is_left_alone(user_folder):
    (user_folder / "editions").mkdir(parents=True)
    (user_folder / "editions" / "prices-2031.lccdata").write_bytes(b"{ broken")
    (user_folder / "editions" / "sample.lccdata").write_bytes((DATA / "formats" / "data-1.lccdata").read_bytes())
    installed = library.installed()
    assert sorted(installed.imported) == ["emissions", "prices-2025-lowztc", "rates-2026"]
    assert "prices-2031" in installed.damaged[0]
    assert (user_folder / "editions" / "prices-2031.lccdata").exists()


def test_blcc_data_inside_its_jar_with_sulfur_multiplied_in():
    prices = ",".join(str(10 + k) for k in range(31))
    jar, outer = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(jar, "w") as archive:
        archive.writestr(
            "data/DOEPrices.data",
            "<DOEPrices><Date>April 1, 2026</Date><Entries><DOEPrice><Region>MidWest</Region>"
            "<FuelType>DistOil</FuelType>"
            f"<RateSchedule>Commercial</RateSchedule><Prices>{prices}</Prices></DOEPrice></Entries></DOEPrices>",
        )
        archive.writestr(
            "data/Emissions.data",
            "<EmissionsRates><Fuels><Fuel><FuelType>DistOil</FuelType><SulfurPercent>0.5</SulfurPercent>"
            "<CO2Factor>70</CO2Factor><SOxFactor>0.4</SOxFactor><Entries><Entry><Subtype>Boiler"
            "</Subtype><NOxFactor>0.1</NOxFactor></Entry></Entries></Fuel><Fuels></EmissionsRates>",
        )
    with zipfile.ZipFile(outer, "w") as archive:
        archive.writestr("BLCC5/blcc5.jar", jar.getvalue())
    for edition in editions(outer.getvalue()):
        library.install(edition)
    oil = Energy(fuel=Fuel.DISTILLATE_OIL, unit=Unit.GJ, quantity=100, price=20, emissions_source="Boiler")
    results = calculate(study([oil], data=library.data_for(date(2026, 4, 1))))
    assert [consumption(results, 1).total(gas) for gas in EMISSIONS] == pytest.approx([140, 400, 200])


def test_a_zip_bomb_is_refused_unopened():
    bomb = io.BytesIO()
    with (
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a.xml", "w") as part,
    ):
        for _ in range(300):
            part.write(bytes(2**20))
    with pytest.raises(InputError, match="Unpacked"):
        editions(bomb.getvalue())


@needs_shared
def test_nists_own_files(capsys):
    for name in ("ENCOST-2022.txt", "DOEPrices.data"):
        assert set(read_editions(NIST / name).editions[0].series) == set(library.bundled("prices-2022").series)
    for path in NIST.iterdir():
        printed = blcc(capsys, "data", "import", path, status=int("withdrawn" in path.name))
        assert ("Midwest commercial electricity" in printed) == ("withdrawn" in path.name)


@pytest.mark.parametrize(
    ("options", "key", "printed"),
    [
        ("--years=8", "spv", 0.789),
        ("--years=25 --delay=3", "upv", 15.935),
        ("--years=25 --escalation=2%", "upv", 22.08),
        ("--years=25 --fuel=natural-gas --sector=commercial --state=NM --release=2022", "upv", 18.63),
        ("--years=25 --life=10 --rate=0.07", "pif", 1.77),
    ],
)
def test_factors_match_the_published_tables(capsys, options, key, printed):
    assert blcc(capsys, "factor", "--json", "--rate=0.03", *options.split())[key] == pytest.approx(printed, abs=0.005)


@pytest.mark.parametrize("rate", [-0.03, -0.002, 0.0, 0.004, 0.05])
def test_eerc_finds_a_steady_rate_again(rate):
    total = sum((1 + rate) ** year for year in range(1, 21))
    assert exact_rate(total, 20) == pytest.approx(rate, abs=1e-12)
    assert nist_rate(total, 20) == pytest.approx(rate, abs=0.0003)


def test_eerc_weights_fuels_and_a_carbon_price_raises_it(capsys):
    library.install(*editions(as_text(price_rows()).encode()))
    options = [
        "eerc",
        "--json",
        "--release=2025",
        "--state=VA",
        "--sector=commercial",
        "--start=2025",
        "--years=10",
        "--share=electricity=0.7",
    ]
    assert "add up to 70%" in blcc(capsys, *options, status=1)["error"]
    plain = blcc(capsys, *options, "--share=natural-gas=0.3")
    assert (plain["exact_real"], plain["nominal"]) == pytest.approx((0.01, 1.01 * 1.023 - 1), abs=1e-4)
    assert blcc(capsys, *options, "--share=natural-gas=0.3", "--carbon=iwg-2021-3")["real"] > 0.02


def test_supplement_tables_give_the_printed_figures():
    request = TableRequest(library.data_for(date(2022, 4, 1)), 30, area="West")

    def cell(key, row, header, table=0):
        found = [block for block in table_blocks(request, key) if isinstance(block, Table)][table]
        return str(found.rows[row].cells[next(k for k, title in enumerate(found.headers) if header in title)])

    assert [cell("A", 4, "SPV, OMB"), cell("A", 24, "UPV, OMB"), cell("A", 24, "2%", 1)[:2]] == [
        "1.073",
        "26.002",
        "13",
    ]
    assert cell("Ba", 24, "Com. natural gas") == "18.63"
    series = next(
        s for s in request.data.prices.series if (s.area, s.sector, s.fuel) == ("West", Sector.INDUSTRIAL, Fuel.COAL)
    )
    ratio = series.prices[5] / series.prices[0]
    assert [cell("Ca", 4, "coal"), cell("S", 4, "coal")] == [f"{ratio:.2f}", f"{ratio * 0.99**5:.2f}"]
    assert cell("Cb", 0, "coal") == f"{ratio**0.2 - 1:.1%}"
    assert cell("D", 7, "3% average") == "$62"
    document = supplement(request, TABLES)
    assert [block.text for block in document.blocks if isinstance(block, Heading) and block.level == 1] == list(
        TABLES.values()
    )
    assert len(openpyxl.load_workbook(io.BytesIO(render(document, ".xlsx"))).sheetnames) == len(TABLES)
    assert render(document, ".pdf").startswith(b"%PDF")
