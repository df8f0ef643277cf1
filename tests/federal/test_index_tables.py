"""Importing tables of indices, and what the calculators say about their prices."""

from datetime import date

import openpyxl
import pytest

from blcc_desktop.data import library
from blcc_desktop.data.plausibility import doubts
from blcc_desktop.formats.editions.edition_reader import find_editions, read_editions
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.findings import InputError
from blcc_desktop.reports.federal.editions import price_blocks
from tests.federal.test_federal_data import RESAVED, editions
from tests.support import DATA, as_text, blcc

PRICES = library.bundled("prices-2022")
AREAS = {
    "Northeast": "Census Region 1 (Connecticut, Maine,\nNew York, Vermont)",
    "Midwest": "Census Region 2 (Illinois, North Dakota, Ohio,\nSouth Dakota, Wisconsin)",
    "South": "Census Region 3 (Alabama, Texas, Virginia,\nWest Virginia)",
    "West": "Census Region 4 (Alaska, Wyoming)",
    "U.S. Average": "United States Average",
}
YEARS = range(2022, 2053)


def indices(series, places=None):
    return [round(price / series.prices[0], places or 15) for price in series.prices]


def ratios(edition):
    return {(s.area, s.sector, s.fuel): pytest.approx(s.prices, abs=1e-12) for s in edition.series}


def expected(places=None):
    return {(s.area, s.sector, s.fuel): tuple(indices(s, places)) for s in PRICES.series}


def ca_tables(separator=" ", base="(April 1, 2022 = 1.00)"):
    """Laid out as the supplement prints them: an area to a table, and 15 years to a page."""
    lines = []
    for number, (area, title) in enumerate(AREAS.items(), 1):
        for page, more in ((slice(1, 16), "."), (slice(16, 31), ", continued.")):
            lines += [f"Table Ca-{number}{more} Projected fuel price indices (excluding general inflation), by sector."]
            lines += [title, f"Projected April 1 Fuel Price Indices {base}"]
            lines += [separator.join(map(str, ["Sector and Fuel", *YEARS[page]]))]
            for sector in Sector:
                lines.append(sector.label)
                for s in (s for s in PRICES.series if (s.area, s.sector) == (area, sector)):
                    lines.append(separator.join([s.fuel.label, *(f"{index:.2f}" for index in indices(s, 2)[page])]))
            lines += ["Transportation", separator.join(["Motor Gasoline", *["1.05"] * 15]), str(40 + number)]
    return "\n".join(lines) + "\n"


def flat_rows(scale=1.0):
    """A series to a row, with the area and sector in merged cells."""
    rows, last = [["Year", "Census Region", "Sector", "Fuel", *YEARS]], None
    for s in PRICES.series:
        names = ["", ""] if (s.area, s.sector) == last else [s.area, s.sector.label]
        rows.append([2022, *names, s.fuel.label, *(index * scale**k for k, index in enumerate(indices(s)))])
        last = (s.area, s.sector)
    return rows


def data_set(series=PRICES.series, start=2023):
    oils = {Fuel.DISTILLATE_OIL: "FuelOilNo1", Fuel.RESIDUAL_OIL: "FuelOilNo2"}
    return "! Indices\n" + "".join(
        f"LifeCycleCost:UsePriceEscalation,\n {s.area} {s.sector.label}-{oils.get(s.fuel, s.fuel.label)}, !- Name\n"
        f" Electricity, {start}, January,\n {', '.join(map(str, indices(s, 4)[1:]))};\n"
        for s in series
    )


@pytest.mark.parametrize("separator", [" ", "\t"])
@pytest.mark.parametrize("base", ["(April 1, 2022 = 1.00)", ""])
def test_ca_tables_pasted_page_after_page(separator, base):
    found = find_editions(ca_tables(separator, base).encode(), "test")
    (edition,) = found.editions
    assert (edition.year, ratios(edition), doubts(edition)) == (2022, expected(2), [])
    assert ["two decimals" in found.notes[-1], "taken as the 2022" in found.notes[0]] == [True, not base]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Census Region 2", "", "no Census region"),
        ("\nResidential\n", "\n", "no sector"),
        (" 1.02 ", " ", "is missing"),
        (" 1.02 ", " 1.02 1.02 ", "more figures"),
        (" 1.02 ", " 1.o2 ", "not a number"),
        ("2022 = 1", "2021 = 1", "both 2021 and 2022"),
    ],
)
def test_a_damaged_paste_is_refused(old, new, words):
    text = ca_tables().replace(old, new, 1)
    with pytest.raises(InputError, match=words):
        editions(text.encode())


def test_tables_that_include_inflation_are_never_taken_for_real_indices():
    nominal = ca_tables().replace("Table Ca", "Table S").replace("(excluding general", "(including general")
    with pytest.raises(InputError, match="No table of real prices"):
        editions(nominal.encode())
    assert editions((ca_tables() + nominal.replace("1.0", "1.3").replace("= 1.30", "= 1")).encode()) == editions(
        ca_tables().encode()
    )


@pytest.mark.parametrize("how", RESAVED)
def test_a_series_to_a_row_however_it_is_saved(how):
    rows = [[cell.replace("U.S. Average", "USA") if isinstance(cell, str) else cell for cell in r] for r in flat_rows()]
    (edition,) = editions(RESAVED[how](rows))
    assert (edition.year, ratios(edition)) == (2022, expected())


def test_a_workbook_is_read_by_shape_and_prices_win_over_indices(tmp_path):
    book = openpyxl.Workbook()

    def read_with(name, rows):
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        book.save(tmp_path / "a.xlsx")
        return read_editions(tmp_path / "a.xlsx")

    book.create_sheet("Factors").append(["Division", "Sector", "Fuel", *range(1, 31)])
    book.create_sheet("Memo").append(["DOE Real Discount Rate", 0.03])
    with pytest.raises(InputError, match="No table of real prices"):
        read_with("Indices - Nominal", flat_rows(1.02))
    found = read_with("Indices - Real", flat_rows())
    assert (ratios(*found.editions), "Indices - Nominal" in found.notes[-1]) == (expected(), True)
    prices = [["Area", "Sector", "Fuel", *YEARS], *([s.area, s.sector, s.fuel, *s.prices] for s in PRICES.series)]
    assert read_with("Prices", prices).editions[0].series == PRICES.series


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_energyplus_data_set_gives_blccs_own_ratios(encoding):
    (edition,) = editions(data_set().encode(encoding))
    assert (edition.year, ratios(edition), doubts(edition)) == (2022, expected(), [])


def test_a_data_set_that_starts_in_its_own_year_and_one_that_is_not_nists():
    assert editions(("! April 1, 2012 to March 31, 2013\n" + data_set(start=2012)).encode())[0].year == 2012
    with pytest.raises(InputError, match=r"Line 2.*names like"):
        editions(data_set().replace("Northeast Residential", "Mine").encode())


def test_indices_are_never_taken_for_dollars(capsys):
    (edition,) = editions(as_text(flat_rows()).encode())
    library.install(edition)
    assert price_blocks(edition, "South", Sector.COMMERCIAL)[0].value_title == "Index, 2022 = 1"
    eerc = [
        "eerc",
        "--json",
        "--state=VA",
        "--sector=commercial",
        "--start=2022",
        "--years=10",
        "--share=electricity=1",
    ]
    assert "only indices" in blcc(capsys, *eerc, "--carbon=iwg-2021-3", status=1)["error"]
    from_indices = blcc(capsys, *eerc)["real"]
    library.remove("prices-2022")
    assert from_indices == pytest.approx(blcc(capsys, *eerc)["real"])


def test_one_fuel_of_indices_among_prices_is_no_slip():
    (edition,) = editions(as_text(flat_rows()).encode())
    pairs = zip(edition.series, PRICES.series, strict=True)
    mixed = PRICES.replace(series=tuple(index if index.fuel is Fuel.ELECTRICITY else real for index, real in pairs))
    assert doubts(mixed) == []
    assert [price_blocks(e, "South", Sector.COMMERCIAL)[0].lines[1].values[0] == 1 for e in (mixed, PRICES)] == [
        True,
        False,
    ]


@pytest.mark.parametrize("command", ["factor --rate=0.03 --fuel=gas", "eerc --start=2026 --share=gas=1"])
def test_the_calculators_name_their_edition_and_warn(capsys, command):
    arguments = [*command.split(), "--years=10", "--state=VA", "--sector=commercial"]
    answer = blcc(capsys, *arguments, "--json")
    assert (answer["release"], [each["code"] for each in answer["warnings"]]) == (2022, ["stale-prices"])
    assert "DOE's 2022 edition" in blcc(capsys, *arguments)
    library.install(PRICES.replace(year=date.today().year))
    assert blcc(capsys, *arguments, "--json", f"--release={date.today().year}")["warnings"] == []
    assert "warnings" not in blcc(capsys, "factor", "--json", "--rate=0.03", "--years=10")


def test_screening_names_its_edition_and_warns(capsys):
    answer = blcc(capsys, "screen", "--json", DATA / "measures.csv")
    assert (answer["release"], [each["code"] for each in answer["warnings"]]) == (2022, ["stale-prices"])
