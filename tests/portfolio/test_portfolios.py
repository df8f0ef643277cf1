import csv
import io
import itertools
import random
from datetime import date

import openpyxl
import pytest
from pypdf import PdfReader

from blcc_desktop.data.library import data_for
from blcc_desktop.data.new_study import measures_of
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.portfolio import search
from blcc_desktop.engine.portfolio.screening import Screened, screen
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.formats.portfolios.audit_layout import find_layout
from blcc_desktop.formats.portfolios.lccp import FORMAT
from blcc_desktop.formats.portfolios.rows import read_measures
from blcc_desktop.formats.portfolios.study import as_study
from blcc_desktop.formats.portfolios.template import template
from blcc_desktop.formats.tables import read_grids
from blcc_desktop.model.choices import Module
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Measure, Portfolio
from tests.federal.test_federal_data import RESAVED
from tests.support import DATA, as_text, blcc, cents, example

TABLE = DATA / "measures.csv"
ROWS = list(csv.reader(TABLE.read_text(encoding="utf-8").splitlines()))
OPTIONS = ("--rate=0.03", "--years=25", "--release=2022", "--budget=900000")


def read(raw):
    return read_measures(find_layout(read_grids(raw)))


def portfolio(*measures):
    return Portfolio(rate=0.03, measures=measures, data=data_for(date(2022, 4, 1)))


def test_the_best_set_beats_the_sir_ranking_and_is_reported(capsys, tmp_path):
    found = blcc(capsys, "screen", TABLE, *OPTIONS, "--json", "-o", tmp_path / "a.lccp")
    first = found["measures"][0]
    assert [first[key] for key in ("net_savings", "sir", "levelized_cost", "simple_payback")] == pytest.approx(
        [52_826.2257, 1.252757, 0.087806, 12.76007], rel=1e-5
    )
    assert found["net_savings"] > found["net_savings_by_sir"]
    again = blcc(capsys, "screen", tmp_path / "a.lccp", "--json", "-o", tmp_path / "a.pdf")
    assert (again["measures"], again["selected"]) == (found["measures"], found["selected"])
    assert "$52,826" in PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    assert "highest SIR down would save" in blcc(capsys, "screen", TABLE, *OPTIONS, "-o", tmp_path / "a.xlsx")
    assert cents(first["net_savings"]) in [
        cell for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active.values for cell in row
    ]


def test_a_sample_of_every_released_format_opens(capsys):
    assert FORMAT.version == 3
    assert blcc(capsys, "screen", DATA / "formats" / "portfolio-1.lccp", "--json")["measures"][0][
        "net_savings"
    ] == cents(52_826.23)
    *ranked, roof = blcc(capsys, "screen", DATA / "formats" / "portfolio-3.lccp", "--json")["measures"]
    assert [each["net_savings"] for each in ranked] == cents([25_312.52, 15_312.52, 13_875.79])
    assert (ranked[1]["rules_not_met"], roof["first_cost"]) == (["436.14(b)"], None)


@pytest.mark.parametrize("seed", range(40))
def test_the_choice_equals_brute_force(seed):
    rng = random.Random(seed)
    screened = []
    for k in range(10):
        cost, measure = (
            rng.randint(0, 100) * 1000,
            Measure(must_do=k == 0 and seed % 2 == 0, group=rng.choice(["", "", "a", "B", "b"])),
        )
        screened.append(Screened(measure, cost, cost, cost * rng.uniform(0.7, 2), sir=rng.random()))
    budget = rng.randint(100, 400) * 1000

    def is_allowed(chosen):
        groups = [each.measure.group.lower() for each in chosen if each.measure.group]
        has_required = all(each in chosen for each in screened if each.measure.must_do)
        return has_required and len(set(groups)) == len(groups) and sum(each.first_cost for each in chosen) <= budget

    subsets = (chosen for size in range(11) for chosen in itertools.combinations(screened, size))
    best = Plan.of(screened, budget).best
    assert is_allowed([screened[k] for k in best.positions])
    assert best.net_savings == cents(
        max(sum(each.net_savings for each in chosen) for chosen in filter(is_allowed, subsets))
    )


def test_a_search_that_runs_out_of_time_states_its_gap(monkeypatch):
    monkeypatch.setattr(search, "SECONDS_TO_SOLVE", 0.0)
    screened = [Screened(Measure(), cost, cost, 2 * cost + 7, sir=2 + 7 / cost) for cost in range(1000, 1300)]
    assert Plan.of(screened, 100_001).best.gap > 0


def test_must_do_measures_that_cannot_fit_say_so():
    with pytest.raises(InputError, match="more than the budget"):
        Plan.of([Screened(Measure(must_do=True), 10)], 5)


@pytest.mark.parametrize("how", RESAVED)
def test_a_table_gives_the_same_measures_however_it_is_saved(how):
    def same(table):
        return [each.replace(name=each.name.lower()) for each in table.measures]

    assert same(read(RESAVED[how](ROWS))) == same(read(TABLE.read_bytes()))


def test_dollar_signs_blank_rows_totals_and_other_headers():
    rows = [[row[1] if k == 0 else f"${int(row[1]):,}", row[0], *row[2:]] for k, row in enumerate(ROWS)]
    rows[0][:2] = ["First cost ($)", "ECM"]
    table = read(as_text([*rows[:3], [], *rows[3:], ["$3,199,000", "TOTAL"]]).encode())
    assert table.measures == read(TABLE.read_bytes()).measures
    assert table.notes[0] == "The rows add up to the sheet's own total in row 17 (“TOTAL”)."


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        (1, "lots", "Investment: “lots” is not a number"),
        (1, "", "It needs a first cost"),
        (2, "0", "not a life"),
        (5, "Peat", "Peat"),
    ],
)
def test_a_bad_row_is_named(capsys, tmp_path, column, text, words):
    rows = [list(row) for row in ROWS]
    rows[3][column] = text
    (tmp_path / "a.csv").write_text(as_text(rows, ","), encoding="utf-8")
    printed = blcc(capsys, "screen", tmp_path / "a.csv", *OPTIONS, status=1)
    assert "a.csv: Row 4, “Building 114”" in printed
    assert words in printed


def test_unknown_headers_are_matched_on_request_and_thousands_are_not_guessed(capsys, tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(TABLE.read_bytes().replace(b"Investment", b"Outlay"))
    assert "no single column for Investment" in blcc(capsys, "screen", path, status=1)
    assert len(blcc(capsys, "screen", path, "--column=investment=Outlay", "--json")["measures"]) == 14
    path.write_bytes(TABLE.read_bytes().replace(b"Investment", b"Investment ($k)"))
    assert blcc(capsys, "screen", path, "--json")["measures"][0]["first_cost"] == 209_000_000


def test_any_row_opens_as_a_study_with_the_same_figures():
    saved = portfolio(*read(TABLE.read_bytes()).measures, *read(template()).measures)
    for each in screen(saved):
        (comparison,) = calculate(as_study(saved, [each]).replace(base_date=date(2022, 4, 1))).comparisons
        assert (comparison.net_savings, comparison.ratios.airr) == pytest.approx((each.net_savings, each.airr))


def test_a_studys_alternatives_become_exclusive_measures():
    screened = screen(portfolio(*measures_of(project := example(Module.FEMP))))
    assert [each.net_savings for each in screened] == cents(
        [each.net_savings for each in calculate(project).comparisons]
    )
    assert Plan.of(screened, None).best.positions == {0}


def test_a_code_page_is_never_assumed_in_silence():
    text = TABLE.read_text(encoding="utf-8").replace("Building", "Bâtiment")
    assert read(text.encode("cp1252")).measures == read(text.encode()).measures
    assert ["code page" in " ".join(read(text.encode(each)).notes) for each in ("cp1252", "utf-8")] == [True, False]


@pytest.mark.parametrize("separator", [";", "\t"])
def test_row_numbers_do_not_set_the_decimal_mark(separator):
    table = read("No.;Measure;Investment;Savings\n1.1;LED;120.000;5".replace(";", separator).encode())
    assert "thousands or decimals" in table.errors[0]


def test_what_a_workbook_leaves_out_is_named():
    book = openpyxl.Workbook()
    for row in (
        ["Measure", "Investment", "Energy savings ($)", "Escalation (%)"],
        ["Seals", 100, 20, 0.02],
        ["Traps", 100, "=10*15"],
        ["Building 1 subtotal", "=SUM(B2:B3)", 170],
    ):
        book.active.append(row)
    book.active["D2"].number_format = book.active["XFD2"].number_format = "0%"
    book.create_sheet("Site 2").append(["Measure", "Investment"])
    book.save(content := io.BytesIO())
    table = read(content.getvalue())
    assert (table.measures[0].savings[0].escalation, table.measures[1].unknown) == (0.02, ("savings",))
    assert "“=10*15” has no saved result" in table.errors[0]
    assert ["Site 2" in table.notes[-2], "as a total: row 4" in table.notes[-1]] == [True, True]


def test_two_studies_with_one_title_do_not_exclude_each_other():
    first = measures_of(example(Module.FEMP))
    assert len(Plan.of(screen(portfolio(*first, *measures_of(first[0].study, first))), None).best.positions) == 2


def test_a_price_in_cents_is_questioned(capsys, tmp_path):
    rows = [ROWS[0], ["LED", "1000", "15", "Ohio", "Commercial", "Electricity", "500", "kWh", "9.5"]]
    (tmp_path / "a.csv").write_text(as_text(rows), encoding="utf-8")
    assert "Did you mean $0.095?" in " ".join(blcc(capsys, "screen", tmp_path / "a.csv").split())
