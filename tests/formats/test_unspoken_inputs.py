"""Inputs that are left out, misread or refused are named, with the cause."""

import json

import pytest

from blcc_desktop.cli.main import main
from blcc_desktop.data.new_study import new_portfolio
from blcc_desktop.formats import lcca
from blcc_desktop.formats.portfolios import lccp
from blcc_desktop.formats.projects import decode_project
from blcc_desktop.model.costs import Capital, Energy, Water
from blcc_desktop.model.findings import InputError
from tests.support import DATA, blcc, cents, codes, save_project, study, upv

FAULTS = DATA / "faults"
PARAMETERS = "LifeCycleCost:Parameters,T,EndOfYear,ConstantDollar,0.03,,,January,2022,January,2022,10,0,None;"


def saved_in(name, encoding):
    return lcca.encode(study([Capital(amount=1)], name=name)).decode().encode(encoding, "ignore")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Котельная", "cp1251"), ("锅炉房", "gbk"), ("ボイラー表", "shift_jis"), ("表", "shift_jis"), ("보일러", "cp949")],
)
def test_another_code_page_is_noted_or_refused_by_name(name, encoding):
    try:
        words = " ".join(decode_project(saved_in(name, encoding)).import_notes)
    except InputError as error:
        words = str(error)
    assert "save the original as UTF-8" in words


@pytest.mark.parametrize(("name", "encoding"), [("Café – “São João”, 20 °C", "cp1252"), ("Котельная", "utf-16")])
def test_text_that_is_read_rightly_gets_no_note(name, encoding):
    project = decode_project(saved_in(name, encoding))
    assert (project.name, project.import_notes) == (name, ())


@pytest.mark.parametrize("command", ["run", "e3"])
def test_an_old_e3_request_is_named(capsys, tmp_path, command):
    (tmp_path / "old.json").write_text(json.dumps({"analysisObject": {"objToReport": [], "baseAlt": 0}}))
    assert "old format, version 1" in blcc(capsys, command, tmp_path / "old.json", status=1)


@pytest.mark.parametrize("command", ["run", "energyplus"])
def test_an_openstudio_model_is_named(capsys, command):
    words = blcc(capsys, command, FAULTS / "model.osm", status=1)
    assert "OpenStudio" in words and "in.idf" in words


@pytest.mark.parametrize(
    ("cost", "warns"),
    [
        (Energy(price=0.1), True),
        (Energy(price=0.1, demand_charge=900), True),
        (Water(summer_price=4), True),
        (Energy(demand_charge=900), False),
        (Energy(by_bill=True, bill=900), False),
        (Water(winter_use=10, winter_price=4), False),
    ],
)
def test_a_blank_consumption_is_warned_of(cost, warns):
    assert ("no-quantity" in codes(study([cost]))) == warns


def test_a_price_index_that_misses_its_bill_is_noted(capsys):
    found = blcc(capsys, "energyplus", "--json", FAULTS / "escalation.idf", "--table", FAULTS / "escalation-table.csv")
    assert found["lcc"] == cents(5427.59)
    assert ["misses the bills on ElectricityPurchased" in note for note in found["notes"]] == [True]


@pytest.mark.parametrize(
    ("cost", "cause"),
    [
        ("RecurringCosts,Filters,Maintenance,1000,ServicePeriod,0,0,0,0,", "repeat period of zero"),
        ("NonrecurringCost,Filters,Salvage,-1000,BasePeriod,10,0", "after the study"),
        ("NonrecurringCost,Filters,Construction,1000,BasePeriod,-1,0", "before the base date"),
    ],
)
def test_a_cost_that_energyplus_drops_is_noted(capsys, tmp_path, cost, cause):
    (tmp_path / "in.idf").write_text(f"{PARAMETERS}LifeCycleCost:{cost};")
    found = blcc(capsys, "energyplus", "--json", tmp_path / "in.idf")
    assert found["lcc"] == 0 and "Filters" in found["notes"][0] and cause in found["notes"][0]


@pytest.mark.parametrize("rate", ["-0.5%", "-.5%", "-0.005"])
def test_an_option_takes_a_negative_value(capsys, rate):
    assert blcc(capsys, "factor", "--json", "--rate", rate, "--years", 10)["upv"] == pytest.approx(upv(-0.005, 10))


def test_a_release_needs_its_prices_only_if_the_study_does(capsys, tmp_path):
    assert blcc(capsys, "run", "--json", "--release=2024", FAULTS / "lease.xml")["alternatives"][0]["lcc"] == 1000
    save_project(study([Energy(quantity=1000, price=0.1)]), tmp_path / "power.lcca")
    assert "No 2024 energy prices" in blcc(capsys, "run", "--release=2024", tmp_path / "power.lcca", status=1)
    assert "must be a year" in blcc(capsys, "run", "--release=24", FAULTS / "lease.xml", status=1)


def test_a_portfolio_in_another_code_page_is_noted(capsys, tmp_path):
    saved = lccp.FORMAT.encode(new_portfolio(study().data, "Котельная")).decode().encode("cp1251", "ignore")
    (tmp_path / "a.lccp").write_bytes(saved)
    assert "save the original as UTF-8" in blcc(capsys, "screen", tmp_path / "a.lccp", "--json")["notes"][0]
    assert "save the original as UTF-8" in lccp.read_lccp(saved)[0].import_notes[0]


def test_a_release_needs_its_prices_only_if_the_measures_do(capsys, tmp_path):
    table = tmp_path / "a.csv"
    table.write_text("Measure,Investment,O&M savings\nBelts,100,50\n", encoding="utf-8")
    assert blcc(capsys, "screen", table, "--release=2024", "--json")["net_savings"] == cents(50 * upv(0.03, 25) - 100)
    assert "No 2024 energy prices" in blcc(capsys, "screen", DATA / "measures.csv", "--release=2024", status=1)


def test_a_bad_row_gives_one_json_object_with_the_error_and_the_other_rows(capsys, tmp_path):
    table = tmp_path / "a.csv"
    table.write_text("Measure,Investment,O&M savings\nBelts,100,50\nFans,lots,50\n", encoding="utf-8")
    assert main(["screen", str(table), "--json"]) == 1
    answer = json.loads(capsys.readouterr().out)
    assert ("Fans" in answer["error"], answer["selected"]) == (True, ["Belts"])
