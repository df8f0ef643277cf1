import json
import shutil
from datetime import date

import openpyxl
import pytest

from blcc_desktop.data.library import data_for
from blcc_desktop.data.new_study import measures_of, new_portfolio
from blcc_desktop.engine.portfolio.common_ground import on_common_ground
from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.formats.portfolios import study_folders
from blcc_desktop.formats.portfolios.lccp import FORMAT
from blcc_desktop.formats.portfolios.study_folders import merge, read_submissions, refresh
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Dollars, Fuel, Module, Unit
from blcc_desktop.model.costs import OWN_SUPPLIER, Capital, Energy, Yearly
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio import measure_edits
from blcc_desktop.model.portfolio.records import Ground, Measure
from blcc_desktop.model.project import ReportDetails
from blcc_desktop.model.record import Source
from blcc_desktop.model.schedules import Afterward, ByYear, Escalation
from blcc_desktop.model.span import Span
from blcc_desktop.reports.document import Table
from blcc_desktop.reports.export import render
from blcc_desktop.reports.portfolio.ranking import portfolio_cautions
from blcc_desktop.reports.portfolio.report import portfolio_report
from blcc_desktop.reports.portfolio.send_back import page_to_send_back
from tests.support import DATA, blcc, cents, example, save_project, study

EDITIONS = data_for(date(2022, 4, 1), 2022)
FIVE_PERCENT = Escalation.steady(0.05)


def chiller(name="Chiller", cost=150_000, at="Fort Adams", power=None, **settings):
    """Saves $12,000 of electricity a year for 20 years."""
    use = [Energy(quantity=kwh, price=0.1, **power or {}) for kwh in (240_000, 120_000)]
    settings = {"basis": Basis.HANDBOOK, "report": ReportDetails(installation=at), **settings}
    return study([use[0]], [Capital(amount=cost, life=Span(20)), use[1]], name=name, **settings)


def by_hand(growth=None, rate=0.03):
    """The chiller's net savings, on DOE's 2022 prices for Ohio unless they grow steadily."""
    prices = next(
        each.prices
        for each in EDITIONS.prices.series
        if (each.area, each.sector, each.fuel) == ("Midwest", "commercial", "electricity")
    )
    index = [prices[year] / prices[0] if growth is None else (1 + growth) ** year for year in range(21)]
    return sum(12_000 * index[year] / (1 + rate) ** year for year in range(1, 21)) - 150_000


def of(*studies, **settings):
    measures = tuple(Measure(name=each.name, study=each, file=f"{each.name}.lcca") for each in studies)
    return new_portfolio(EDITIONS).replace(measures=measures, **settings)


@pytest.fixture
def inbox(tmp_path):
    (folder := tmp_path / "inbox" / "north").mkdir(parents=True)
    save_project(chiller("Sound", 140_000), folder.parent / "sound.lcca")
    save_project(chiller("Own prices", power={"escalation": FIVE_PERCENT}), folder / "own.LCCA")
    (folder.parent / "letter.txt").write_text("Please find enclosed", "utf-8")
    return folder.parent


def read(folder):
    return merge(new_portfolio(EDITIONS), read_submissions([folder])).portfolio


@pytest.mark.parametrize(
    ("changes", "submitted", "common", "rules"),
    [
        ({}, by_hand(), by_hand(), []),
        ({"power": {"escalation": FIVE_PERCENT, "meant": (OWN_SUPPLIER,)}}, by_hand(0.05), by_hand(0.05), []),
        ({"discount_rate": 0.005}, by_hand(rate=0.005), by_hand(), ["436.14(a)"]),
        ({"power": {"escalation": FIVE_PERCENT}}, by_hand(0.05), by_hand(), ["436.14(b)"]),
        (
            {"power": {"escalation": FIVE_PERCENT, "escalation_source": Source("The utility's letter")}},
            by_hand(0.05),
            by_hand(0.05),
            [],
        ),
        (
            {"power": {"escalation": FIVE_PERCENT, "escalation_source": Source("DOE's projection, as saved")}},
            by_hand(0.05),
            by_hand(),
            [],
        ),
        (
            {
                "power": {
                    "by_year": (
                        ByYear(field="price", values=(0.1,), dollars=Dollars.CONSTANT, afterward=Afterward.HOLD),
                    )
                }
            },
            by_hand(0.0),
            by_hand(),
            ["436.14(b)"],
        ),
    ],
)
def test_each_study_is_shown_as_it_came_and_on_common_ground(changes, submitted, common, rules):
    (each,) = screen(of(chiller(**changes)))
    assert [each.review.submitted.net_savings, each.net_savings] == cents([submitted, common])
    assert each.review.rules_not_met == rules
    assert each.label.endswith("(fails a rule)") == bool(rules)
    assert screen(of(chiller(**changes), ground=Ground.SUBMITTED))[0].net_savings == cents(submitted)


def test_an_older_edition_is_replaced_or_else_named():
    old = chiller(data=data_for(date(2019, 4, 1)))
    assert screen(of(old))[0].net_savings == cents(by_hand())
    assert "Other editions" not in str(portfolio_cautions(of(old)))
    assert "1 study: 2019 rates, 2019 prices" in str(portfolio_cautions(of(old, ground=Ground.SUBMITTED)))


def test_what_common_ground_cannot_replace_is_said():
    nowhere, notes = on_common_ground(chiller(location="", power={"escalation": FIVE_PERCENT}), EDITIONS)
    assert (nowhere.costs[0].escalation, "U.S. average" in notes[0]) == (None, True)
    coal = {"escalation": FIVE_PERCENT, "fuel": Fuel.COAL, "unit": Unit.MMBTU}
    kept, notes = on_common_ground(chiller(power=coal), EDITIONS)
    assert (kept.costs[0].escalation, "keeps its own prices for coal" in notes[0]) == (FIVE_PERCENT, True)


def test_the_choice_follows_the_ground_and_distant_dates_and_copies_are_flagged():
    inflated, sound = chiller("Inflated", power={"escalation": FIVE_PERCENT}), chiller("Sound", 140_000)
    chosen = [Plan.of(screen(of(inflated, sound, ground=ground)), 200_000).best.positions for ground in Ground]
    assert chosen == [{1}, {0}]
    late = of(sound, sound, chiller("Late", base_date=date(2023, 5, 1)), chiller("Near", base_date=date(2023, 4, 1)))
    words = [" ".join(each.cautions) for each in screen(late)]
    assert ["counted twice" in each for each in words] == [True, True, False, False]
    assert ["over a year" in each for each in words] == [False, False, True, False]
    assert "their dollars differ" in str(portfolio_cautions(late))
    scattered = of(*(chiller(str(year), base_date=date(year, 4, 1)) for year in (2022, 2024, 2026, 2028)))
    assert "over a year" not in str([each.cautions for each in screen(scattered)])
    assert "their dollars differ" in str(portfolio_cautions(scattered))


def test_what_changed_adds_up_even_where_another_alternative_leads():
    power = Energy(quantity=120_000, price=0.1, escalation=FIVE_PERCENT)
    options = [power, Yearly(amount=5000)], [Capital(amount=150_000), Yearly(amount=5000)], [power, Capital(amount=100)]
    portfolio = of(study(*options, discount_rate=0.02, name="Three ways"))
    review = screen(portfolio)[0].review
    assert review.submitted.alternative != review.common.alternative
    page = page_to_send_back(portfolio, portfolio.measures[0])
    *changes, total = [row.cells for each in page.blocks if isinstance(each, Table) for row in each.rows][4:]
    difference = pytest.approx(review.common.net_savings - review.submitted.net_savings, abs=0.02)
    assert [sum(cells[-1].value for cells in changes), total[-1].value] == [difference, difference]
    assert "436.14(a), Discount rate" in render(page, ".html").decode()


def test_a_finding_that_would_change_the_winner_is_given_and_sent_back():
    # With half of its life left, the plant is worth 100,000 / 1.03**20 = $55,368 at the end.
    sound = chiller()
    portfolio = of(sound, edits.change(sound, sound.costs[1].id, amount=200_000, life=Span(40)))
    none, (found,) = (each.review.decisive_findings for each in screen(portfolio))
    assert (none, found.code, found.price.effect) == ((), "unused-life", cents(-100_000 / 1.03**20))
    for report in (
        page_to_send_back(portfolio, portfolio.measures[1]),
        portfolio_report(portfolio, Plan.of(screen(portfolio), None)),
    ):
        assert "$55,368 less and wins" in render(report, ".html").decode()


def test_a_refresh_keeps_the_users_settings(inbox):
    save_project(chiller("Unwanted"), inbox / "unwanted.lcca")
    save_project(chiller("Withdrawn"), inbox / "withdrawn.lcca")
    portfolio = read(inbox)
    assert [each.name for each in portfolio.measures] == ["Sound", "Unwanted", "Withdrawn", "Own prices"]
    portfolio = measure_edits.change(portfolio, [0, 3], must_do=True, funding="ERCIP")
    portfolio = measure_edits.remove(measure_edits.change(portfolio, [0], name="My name"), [1])
    portfolio = FORMAT.decode(FORMAT.encode(portfolio).decode())
    save_project(chiller("Sound", 130_000, "Fort Baker"), inbox / "sound.lcca")
    (inbox / "north" / "own.LCCA").unlink()
    (inbox / "withdrawn.lcca").unlink()
    save_project(chiller("Own prices"), inbox / "own v2.lcca")
    save_project(chiller("Late"), inbox / "late.lcca")
    merged = refresh(portfolio)
    assert (merged.added, merged.corrected, merged.gone) == (["Late"], ["My name", "Own prices"], ["Withdrawn"])
    assert [(m.name, m.facility, m.must_do, m.funding) for m in merged.portfolio.measures] == [
        ("My name", "Fort Baker", True, "ERCIP"),
        ("Own prices", "Fort Adams", True, "ERCIP"),
        ("Late", "Fort Adams", False, ""),
    ]
    assert [each.net_savings for each in screen(merged.portfolio)] == cents([by_hand() + 20_000, *[by_hand()] * 2])
    assert merge(merged.portfolio, read_submissions([inbox / "unwanted.lcca"])).added == ["Unwanted"]


def test_a_damaged_file_or_a_lost_folder_loses_no_study(inbox):
    portfolio = read(inbox)
    (inbox / "sound.lcca").write_text("{", "utf-8")
    after = refresh(portfolio).portfolio
    assert after.measures == portfolio.measures
    report = render(portfolio_report(after, Plan.of(screen(after), None)), ".html").decode()
    assert "sound.lcca: Line 1" in report
    assert "read before is still ranked" in report
    moved = shutil.move(inbox, inbox.with_name("moved"))
    with pytest.raises(InputError, match="can't be found"):
        refresh(portfolio)
    again = merge(portfolio, read_submissions([moved]))
    assert (again.added, again.portfolio.study_paths) == ([], (str(moved),))


def test_editions_are_stored_once_and_every_study_comes_back_whole():
    portfolio = of(
        *(chiller(f"No. {k}") for k in range(55)), example(Module.OMB).replace(data=data_for(date(2019, 4, 1)))
    )
    saved = FORMAT.encode(portfolio)
    assert len(json.loads(saved)["portfolio"]["study_data"]) == 2
    assert FORMAT.decode(saved.decode()) == portfolio
    with pytest.raises(InputError):
        FORMAT.decode(saved.decode().replace('"data":1', '"data":2'))


def test_the_command_names_bad_files_and_writes_the_table(inbox, tmp_path, capsys):
    (inbox / "cut.lcca").write_text('{"format": "blcc', "utf-8")
    shutil.copy(next((DATA / "traps").glob("*.xml")), inbox / "old.xml")
    before = {path: path.read_bytes() for path in inbox.rglob("*.*")}
    paths = inbox, inbox / "sound.lcca"
    answer = blcc(capsys, "review", *paths, "--release=2022", "--json", "-o", tmp_path / "all.xlsx", status=1)
    own = answer["studies"][-1]
    assert [own["net_savings"], own["rerun"]["net_savings"]] == cents([by_hand(0.05), by_hand()])
    assert (len(answer["studies"]), own["installation"], own["rules_not_met"]) == (3, "Fort Adams", ["436.14(b)"])
    assert answer["errors"][0]["file"].endswith("cut.lcca")
    assert answer["passed_over"] == [str(inbox / "letter.txt")]
    rows = list(openpyxl.load_workbook(tmp_path / "all.xlsx").worksheets[0].values)
    row = dict(zip(*(next(r for r in rows if r[0] == name) for name in ("Study", "Own prices")), strict=True))
    assert (row["Net savings, common ground"], row["Rules not met"]) == (cents(by_hand()), "436.14(b)")
    assert before == {path: path.read_bytes() for path in inbox.rglob("*.*")}


def test_too_many_files_and_none_are_refused(inbox, tmp_path, capsys, monkeypatch):
    (tmp_path / "empty").mkdir()
    assert "No file there ends in" in blcc(capsys, "review", tmp_path / "empty", status=1)
    monkeypatch.setattr(study_folders, "MOST_STUDIES", 1)
    assert "at most 5,000 files" in blcc(capsys, "review", inbox, status=1)


def test_studies_of_one_name_each_find_their_own_file_in_a_moved_folder(inbox):
    for cost in (100_000, 110_000, 120_000):
        save_project(chiller("Lighting", cost), inbox / f"{cost}.lcca")
    portfolio = measure_edits.change(read(inbox), [1], must_do=True)
    moved = shutil.move(inbox, inbox.with_name("moved"))
    after = merge(portfolio, read_submissions([moved])).portfolio
    assert [(each.study, each.must_do) for each in after.measures] == [(m.study, m.must_do) for m in portfolio.measures]
    (moved / "100000.lcca").unlink()
    (moved / "110000.lcca").rename(moved / "renamed.lcca")
    found = screen(refresh(after).portfolio)[:2]
    assert [(each.first_cost, each.measure.must_do) for each in found] == [(110_000, True), (120_000, False)]


def test_a_study_beside_its_own_alternatives_is_flagged():
    options = [Yearly(amount=5000)], [Capital(amount=10_000)], [Capital(amount=20_000)]
    portfolio = of(plant := study(*options, name="Plant"))
    (whole,), parts = portfolio.measures, [each.replace(file="Plant.lcca") for each in measures_of(plant)]

    def flagged(*measures):
        return ["counted twice" in str(each.cautions) for each in screen(portfolio.replace(measures=measures))]

    assert flagged(whole, *parts) == [True] * 3
    assert not any([*flagged(*parts), *flagged(whole.replace(group="plant"), *parts)])
