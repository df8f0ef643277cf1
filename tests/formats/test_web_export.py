"""Writing web BLCC's files."""

import json
import re
from datetime import date
from functools import reduce
from operator import add

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import decode_project, open_project
from blcc_desktop.formats.web.export import to_web
from blcc_desktop.model.choices import Basis, Dollars, Fuel, Module, Payout, Residual, Timing, Unit
from blcc_desktop.model.costs import Benefit, Capital, Energy, Financing, OneOff, Replacement, Water, Yearly
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Tax
from blcc_desktop.model.schedules import Afterward, ByYear, Escalation, Phase, RateStep, UsageStep
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import money
from tests import strategies
from tests.formats.test_blcc5_export import EQUIPMENT
from tests.formats.test_web_import import FAULTS, SOUND
from tests.support import SHARED, blcc, cents, example, lccs, needs_shared, study
from tests.web_files import CURRENT, MID_YEAR, every_kind, opened


def tables(content):
    return {table["tableName"]: table["rows"] for table in json.loads(content)["data"]["data"]}


def assert_valid(content):
    """What the web app checks before it calculates, but for the ZIP code."""
    assert not re.search(rb"[:,\[](null|NaN|-?Infinity)[,\]}]", content)
    (project,), costs, alternatives = tables(content).values()
    assert 0 <= project["constructionPeriod"] <= 3
    assert 1 <= project["studyPeriod"] <= 43
    assert len(project["name"]) <= 50
    assert len(alternatives) >= 2
    assert all(row["costs"] for row in alternatives)
    assert sum(row["baseline"] for row in alternatives) == 1
    for row in costs:
        assert row["name"]
        assert row.get("initialOccurrence", 1) >= (0 if row["type"] == "Non-Recurring Contract" else 1)
        assert row.get("recurring", {"duration": 1})["duration"] >= 1
        assert "Capital" not in row["type"] or row["expectedLife"] >= 1
        if "phaseIn" in row:
            assert (reduce(add, row["phaseIn"]), len(row["phaseIn"])) == (1, project["constructionPeriod"] + 1)


def exported(project):
    """The life-cycle costs of the file, which must be ours or have been announced, and the notes."""
    content, notes = to_web(project)
    assert_valid(content)
    back = decode_project(content)
    assert not [note for note in back.import_differences if "quantity once" not in note]
    theirs = lccs(back)[: len(project.alternatives)]
    for here, there in zip(lccs(project), theirs, strict=True):
        assert here == cents(there) or f"life-cycle cost of {money(there, 2)}," in " ".join(notes)
    return theirs, " ".join(notes)


def assert_same(project):
    theirs, notes = exported(project)
    assert theirs == cents(lccs(project))
    assert "By the web app's rules" not in notes
    return notes


@pytest.mark.parametrize("name", SOUND | FAULTS)
@pytest.mark.parametrize("extra", [{}, MID_YEAR | CURRENT], ids=["as given", "mid-year and current"])
def test_a_web_file_keeps_its_cost_and_loses_its_faults(name, extra):
    item, settings, *_ = (SOUND | FAULTS)[name]
    assert_same(opened(item, **settings | extra))


@needs_shared
@pytest.mark.parametrize("path", sorted((SHARED / "nist" / "web").glob("*.blcc")), ids=lambda path: path.stem)
def test_reference_files_keep_their_cost_through_lcca(path):
    assert_same(decode_project(lcca.encode(open_project(path))))


def test_inputs_go_back_as_they_were_typed():
    before, after = tables(every_kind()), tables(to_web(decode_project(every_kind())).content)
    assert after["projects"][0]["location"] == before["projects"][0]["location"]
    for position in (1, 3, 4, 5, 7):
        typed = {key: value for key, value in before["costs"][position].items() if key not in ("id", "recurring")}
        assert any(row.items() >= typed.items() for row in after["costs"]), typed


VARYING = Escalation((RateStep(Span(3), 0.04), RateStep(None, -0.01)))
HALVED = (UsageStep(Span(5), 1.0), UsageStep(None, 0.5))
THIRDS = (Phase(Span(), 0.1), Phase(Span(1), 0.2), Phase(Span(1), 0.7))
OURS = {
    "DOE's prices": (Energy(quantity=900, price=110, unit=Unit.MWH, demand_kw=40, demand_rate=9), "Demand in kW"),
    "bill": (Energy(fuel=Fuel.STEAM, unit=Unit.MMBTU, by_bill=True, bill=700, escalation=VARYING), "one unit"),
    "rebate with usage": (Energy(quantity=10, price=0.1, rebate=60, usage=HALVED), "one unit"),
    "prices by year": (
        Energy(quantity=50, price=2, by_year=(ByYear(field="price", values=(2, 3, 5), dollars=Dollars.CURRENT),)),
        "Prices by year",
    ),
    "disposal": (
        Water(unit=Unit.CCF, summer_use=9, summer_price=3, winter_disposal=4, winter_disposal_price=7, usage=HALVED),
        "Split",
    ),
    "usage": (Yearly(amount=300, usage=HALVED, escalation=VARYING), "Split"),
    "service date": (OneOff(amount=300), "contract cost"),
    "straight line": (
        Replacement(amount=800, start=Span(7), repeat=Span(7), life=Span(7), residual=Residual.STRAIGHT_LINE),
        "became dollars",
    ),
    "early residual": (Capital(amount=500, life=Span(6), residual_share=0.3, disposal=20), "OM&R saving"),
    "life from service": (Capital(amount=500, life=Span(18), residual_share=0.3), "lengthened"),
    "phases": (Capital(amount=900, payout=Payout.PHASED, phasing=THIRDS, escalation=VARYING), "blank life"),
    "financing": (Financing(amount=9000, buy_down=500, rate=0.05, term=Span(22), services=80), "terms of financing"),
    "benefit": (Benefit(quantity=5, value=40), "lost their dollar values"),
}


@pytest.mark.parametrize("dollars", Dollars)
@pytest.mark.parametrize(("basis", "timing"), [(Basis.HANDBOOK, Timing.END), (Basis.WEB, Timing.MID_ALL)])
@pytest.mark.parametrize(("cost", "words"), OURS.values(), ids=OURS)
def test_our_own_features_become_equivalents_and_are_listed(cost, words, basis, timing, dollars):
    assert words in assert_same(study([cost], construction=Span(2), basis=basis, timing=timing, dollars=dollars))


def test_what_does_not_fit_is_listed():
    project = study([Yearly(amount=100)], [], study=Span(50, 6), tax=Tax(rate=0.2), name="x" * 60, location="Alaska")
    _, notes = exported(project)
    for words in (
        "By the web app's rules",
        "became 43 years",
        "income tax",
        "cut to 50",
        "Alaska",
        "cost of $0",
        "SIR",
    ):
        assert words in notes


@pytest.mark.parametrize("module", Module)
def test_each_example_is_valid_and_keeps_its_promise(module):
    project = example(module)
    assert exported(project)[0] == pytest.approx(lccs(project), rel=0.05)
    timing = Timing.END if project.timing is Timing.END else Timing.MID_ALL
    assert_same(project.replace(basis=Basis.WEB, timing=timing))


@given(strategies.studies, st.sampled_from(Basis))
def test_any_study_is_valid_and_keeps_its_promise(project, basis):
    exported(project.replace(basis=basis))


def test_convert_goes_there_and_back_and_prints_the_notes(tmp_path, capsys):
    (tmp_path / "a.blcc").write_bytes(every_kind(**CURRENT))
    assert "calculated as it was meant" in blcc(capsys, "convert", tmp_path / "a.blcc", tmp_path / "b.lcca")
    assert "Water became OM&R" in blcc(capsys, "convert", tmp_path / "b.lcca", tmp_path / "c.BLCC")
    assert lccs(open_project(tmp_path / "c.BLCC")) == cents(lccs(open_project(tmp_path / "a.blcc")))


@pytest.mark.parametrize("basis", [Basis.CALENDAR, Basis.HANDBOOK])
@pytest.mark.parametrize("dollars", Dollars)
@pytest.mark.parametrize("base_date", [date(2026, 3, 31), date(2026, 4, 1), date(2026, 12, 1)])
def test_equipment_with_a_life_costs_the_same_on_any_base_date(basis, dollars, base_date):
    assert_same(study(EQUIPMENT, basis=basis, dollars=dollars, base_date=base_date, study=Span(25)))


@pytest.mark.parametrize("timing", Timing)
@pytest.mark.parametrize("dollars", Dollars)
@pytest.mark.parametrize("construction", [Span(), Span(0, 7), Span(1, 2)])
def test_a_study_that_the_web_app_dates_differently_keeps_its_cost(timing, dollars, construction):
    costs = [*EQUIPMENT, Yearly(amount=900, escalation=VARYING), Water(summer_use=90, summer_price=4)]
    costs.append(strategies.with_list(costs[-2], "amount", [1, 1.2], Dollars.CURRENT, Afterward.ESCALATE))
    notes = assert_same(study(costs, timing=timing, dollars=dollars, construction=construction))
    is_dated_alike = timing in (Timing.END, Timing.CONTINUOUS) and not construction
    assert ("adjusted to keep their present value" in notes) != is_dated_alike


@pytest.mark.parametrize(
    ("fuel", "unit", "written"),
    [
        (Fuel.CHILLED_WATER, Unit.TON_HOUR, (12, "MBtu")),  # A ton of cooling is 12,000 Btu an hour.
        (Fuel.ELECTRICITY, Unit.MWH, (1_000_000, "kWh")),
        (Fuel.NATURAL_GAS, Unit.DEKATHERM, (1000, "MBtu")),
        (Fuel.NATURAL_GAS, Unit.CCF, (100_000, "Cubic feet")),
        (Fuel.NATURAL_GAS, Unit.MCF, (1_000_000, "Cubic feet")),
        (Fuel.STEAM, Unit.KILOPOUND, (1_000_000, "Pound")),
    ],
)
def test_a_unit_that_the_web_app_lacks_keeps_its_quantity(fuel, unit, written):
    project = study([Energy(fuel=fuel, unit=unit, quantity=1000, price=3, escalation=VARYING)])
    row = tables(to_web(project).content)["costs"][0]
    assert (row["annualConsumption"], row["unit"]) == written
    assert row["annualConsumption"] * row["costPerUnit"] == cents(3000)


@pytest.mark.parametrize(
    ("typed", "written", "words"),
    [
        ("45433", "45433", None),
        ("45433-7765", "45433", "written as 45433"),
        ("017312010", "01731", "written as 01731"),
        ("4543", None, "would reject “4543”"),
        ("96860-4421", "96860", "will reject the ZIP code 96860"),
        ("09012", "09012", "will reject"),
        ("", None, "Enter the site's ZIP code"),
    ],
)
def test_a_zip_code_is_written_as_five_digits_or_its_rejection_is_foretold(typed, written, words):
    content, notes = to_web(study([Yearly(amount=1)], zip_code=typed))
    assert tables(content)["projects"][0]["location"].get("zipcode") == written
    assert [words in note for note in notes if "ZIP" in note] == ([True] if words else [])


def test_a_file_that_would_not_open_again_is_not_written():
    project = study([Yearly(amount=1)], discount_rate=10.0, inflation=0.02)
    assert_same(project)
    with pytest.raises(InputError, match=r"would not open again.*nominalDiscountRate.*at most 10"):
        to_web(project.replace(dollars=Dollars.CURRENT))
