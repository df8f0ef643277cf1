"""The sample models are made up. Their tables and expected.json are the results of EnergyPlus 25.2."""

import json
import random
import re
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.energyplus.records import Run, Tables
from blcc_desktop.formats import lcca
from blcc_desktop.formats.energyplus.convert import frame_for, to_study
from blcc_desktop.formats.energyplus.model_reader import read_model
from blcc_desktop.formats.energyplus.own_totals import own_totals
from blcc_desktop.formats.energyplus.reconcile import reconcile
from blcc_desktop.formats.energyplus.runs import is_energyplus_file, read_run, table_beside
from blcc_desktop.formats.energyplus.table_reader import read_tables
from blcc_desktop.model.choices import Unit
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.options.depreciation import SCHEDULES, Depreciation
from blcc_desktop.model.span import Span
from tests.support import DATA, blcc, cents, upv

SAMPLES = DATA / "energyplus"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))
HOUSE = SAMPLES / "stock-units-inch-pound"
PARAMETERS = "LifeCycleCost:Parameters, P, EndOfYear, ConstantDollar, 0.05, , , January, 2024, January, 2024, 10;\n"


def sample(name):
    return read_run(SAMPLES / name / "in.idf", table_beside(SAMPLES / name / "in.idf"))


def typed(text, **bills):
    tables = Tables(bills={name: (cost / 12,) * 12 for name, cost in bills.items()}, use=dict.fromkeys(bills, 100.0))
    return Run(name="Typed", model=read_model(text), tables=tables, model_file="typed.idf", table_file="typed.csv")


def imported(*runs, doe_prices=False):
    """The study and its reconciliations, checked to add up and to survive saving."""
    frame = frame_for(runs, "Ohio", doe_prices, date(2024, 5, 6))
    project = to_study(runs, frame)
    assert lcca.decode(lcca.encode(project).decode()) == project
    assert project.tax.rate == frame.parameters.tax_rate
    found = [reconcile(run, frame) for run in runs]
    for each, outcome in zip(found, calculate(project).outcomes, strict=True):
        assert each.ours == pytest.approx(outcome.lcc)
        if each.theirs is not None:
            assert each.theirs + sum(r.amount for r in each.reasons) == pytest.approx(each.ours, abs=0.05, rel=1e-9)
    return project, found


def reasons(run, **options):
    return {reason.title: reason.amount for reason in imported(run, **options)[1][0].reasons}


def test_depreciation_schedules_recover_the_whole_cost():
    sums = {method: round(sum(SCHEDULES[method]), 12) for method in Depreciation}
    assert sums == dict.fromkeys(Depreciation, 1) | {Depreciation.NONE: 0}


@pytest.mark.parametrize("model", sorted(SAMPLES.glob("*/in.*")), ids=lambda path: path.parent.name + path.suffix)
def test_the_command_gives_energyplus_totals(capsys, model):
    for table in [[f"--table={path}"] for path in model.parent.glob("eplustbl.*")] or [[]]:
        answer = blcc(capsys, "energyplus", model, "--json", *table)
        for key, value in EXPECTED[model.parent.name].items():
            assert answer[key] == (value and pytest.approx(value, abs=0.06)), key
        assert bool(answer["notes"]) == (model.parent.name in ("competing-tariffs", "ignored-inputs"))


def test_the_command_says_when_bills_are_missing_or_from_another_run(capsys):
    assert "their bills are left out" in blcc(capsys, "energyplus", HOUSE / "in.idf")
    printed = blcc(capsys, "energyplus", HOUSE / "in.idf", "--table", SAMPLES / "competing-tariffs" / "eplustbl.csv")
    assert "prints a life-cycle cost of $146,956.31" in printed


@pytest.mark.parametrize("doe_prices", [False, True])
def test_every_run_becomes_an_alternative_whose_differences_add_up(doe_prices):
    runs = [sample(name) for name in EXPECTED]
    for first in range(len(runs)):
        project, _ = imported(*runs[first:], *runs[:first], doe_prices=doe_prices)
        assert project.base.name == runs[first].name
        assert project.study == Span(runs[first].parameters.years)


def test_use_and_prices_come_from_inch_pound_tables():
    project, _ = imported(sample("stock-units-inch-pound"))
    power, gas = project.costs[-2:]
    assert (gas.unit, gas.quantity, gas.quantity * gas.price) == (Unit.THERM, cents(1087.84), cents(1431.97))
    assert (power.unit, power.quantity) == (Unit.KWH, pytest.approx(39304.21 / 3.41214, rel=1e-6))


def test_salvage_becomes_the_residual_value_of_what_was_bought():
    plant = imported(sample("macrs-10-nist-escalation"))[0].costs[0]
    assert (plant.name, plant.life, plant.amount * plant.residual_share) == ("Plant", Span(24, 11), cents(15004))


def test_electricity_on_several_meters_is_used_once():
    project, _ = imported(sample("competing-tariffs"))
    assert [cost.quantity for cost in project.costs[1:]] == [pytest.approx(48984, abs=2), 0, 0, 0]


def test_each_reason_has_its_own_amount():
    assert reasons(sample("ignored-inputs")) == {
        "Dates of one-off costs": cents(42000 * (1 - 1.035**-1) + 1500 * (1.035 ** -(119 / 12) - 1.035**-10)),
        "Costs on the last day": cents(-9000 / 1.035**10),
        "Escalation of recurring costs": cents(1200 * (upv(1.035 / 1.05 - 1, 10) - upv(0.035, 10))),
    }
    short = typed(PARAMETERS + "LifeCycleCost:UsePriceEscalation, E, Coal, 2024, , 1.1, 1.2;", Coal=1000)
    assert reasons(short) == {"Price indices that stop": cents(200 * (upv(0.05, 10) - upv(0.05, 2)))}


@pytest.mark.parametrize("timing", ["EndOfYear", "MidYear", "BeginningOfYear"])
def test_indices_and_multipliers_carry_over_exactly(timing):
    text = f"""LifeCycleCost:Parameters, P, {timing}, , 0.04, , , March, 2025, March, 2026, 4;
        LifeCycleCost:UsePriceEscalation, E, Water, 2024, , 1.5, 1.1, 0.9, 1.3, 1.4;
        LifeCycleCost:UseAdjustment, U, Water, 0.2, 0.5, 0.7;"""
    assert reasons(typed(text, Water=1200)) == {}


def test_the_last_escalation_and_first_adjustment_count_in_key_order():
    model = read_model(
        json.dumps(
            {
                "LifeCycleCost:UseAdjustment": {
                    name: {"resource": "Coal", "multipliers": [{"year_multiplier": value}, {}]}
                    for name, value in (("a", 2), ("B", 3))
                },
                "LifeCycleCost:UsePriceEscalation": {
                    name: {"resource": "Coal", "escalation_start_year": year}
                    for name, year in (("a", 2020), ("B", 2021))
                },
            }
        )
    )
    assert (model.multipliers_for("Coal"), model.indices_for("Coal").start_year) == ((3, 0), 2020)


def test_a_blank_study_length_is_zero_for_energyplus_and_the_default_for_the_study():
    run = typed("LifeCycleCost:Parameters, P; LifeCycleCost:NonrecurringCost, C, , 500;")
    project, [found] = imported(run)
    assert (own_totals(run).pv_by_year, found.theirs, found.ours, project.study) == ((), 0, 500, Span(25))


def test_tables_alone_give_the_dates_rates_bills_and_printed_total():
    project, [found] = imported(read_run(None, HOUSE / "eplustbl.htm"))
    assert (project.base_date, project.study, project.discount_rate) == (date(2024, 1, 1), Span(3), 0.05)
    assert (found.theirs, found.ours) == (8664.79, cents(3200.27 * upv(0.05, 3)))
    assert "It has no model" in project.import_notes[0]


def test_bills_come_from_the_life_cycle_report_without_a_tariff_summary():
    raw = (HOUSE / "eplustbl.csv").read_bytes()
    assert read_tables(raw.replace(b"Tariff Summary", b"Other"), False).bills == read_tables(raw, False).bills
    assert read_tables(raw.replace(b"NATURALGAS:FACILITY", b"MY METER"), False).bills == read_tables(raw, False).bills


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "code page and crlf": lambda text: text.replace("Yard", "Café").replace("\n", "\r\n").encode("cp1252"),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("table", ["eplustbl.htm", "eplustbl.csv"])
def test_files_as_people_save_them(tmp_path, save, table):
    for name in ("in.idf", table):
        (tmp_path / name).write_bytes(save((HOUSE / name).read_text(encoding="utf-8")))
    run, clean = read_run(tmp_path / "in.idf", table_beside(tmp_path / "in.idf")), sample(HOUSE.name)
    assert (run.model, run.tables) == (clean.model, clean.tables)


def test_a_table_saved_again_by_a_european_excel():
    text = (HOUSE / "eplustbl.csv").read_text(encoding="utf-8")
    lines = text.replace("January 2024", "Jan-24").replace("-- N/A --", "#NAME?").splitlines()
    saved = "\r\n".join(line + "," * (20 - line.count(",")) for line in lines).replace(",", ";").replace(".", ",")
    assert read_tables(saved.encode(), True) == read_tables(text.encode(), True)


def test_files_are_told_apart_and_tables_found(tmp_path):
    (tmp_path / "prices.csv").write_text("Year,Price\n", encoding="utf-8")
    for name in ("eplustbl.csv", "OfficeTable.html"):
        (tmp_path / name).write_bytes((HOUSE / ("eplustbl" + name[name.index(".") :][:4])).read_bytes())
    names = ("a.IDF", "a.epJSON", "eplustbl.csv", "OfficeTable.html", "prices.csv", "absent.htm")
    assert [is_energyplus_file(tmp_path / name) for name in names] == [True] * 4 + [False] * 2
    assert [table_beside(tmp_path / name).name for name in ("office.idf", "in.idf")] == [names[3], names[2]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("Version, 25.2;", "no LifeCycleCost:Parameters"),
        ("<html></html>", "not an EnergyPlus model"),
        ("[" * 100_000, "nested too deeply"),
        ('{"LifeCycleCost:Parameters": {"P": {"tax_rate": NaN}}}', "tax rate: “NaN” is not a plain number"),
        ('{"LifeCycleCost:Parameters": {"P": {"taxrate": 0.2}}}', "no field called “taxrate”"),
        (PARAMETERS.replace("10;", "1e9;"), "length of study period in years: it must be from 0 to 200"),
        (PARAMETERS.replace("0.05", "-1"), "real discount rate: “-1” is out of range"),
        (PARAMETERS.replace("0.05", "-0.9999").replace("10;", "200;"), "grow too large"),
        (PARAMETERS * 2, "Line 2, .* only one"),
        (PARAMETERS + "LifeCycleCost:RecurringCosts, R, , 5, , , , -1;", "Line 2, .*“R”, repeat period years"),
        (PARAMETERS + "LifeCycleCost:NonrecurringCost, N, , 1e999;", "cost: “1e999” is out of range"),
        (PARAMETERS + "LifeCycleCost:NonrecurringCost, N, , 66,000, BasePeriod, 0, 0;", "too many fields"),
        (PARAMETERS + "LifeCycleCost:NonrecurringCost, N, , 5", "Line 2: the last object has no semicolon"),
        (PARAMETERS + "LifeCycleCost:RecurringCost, R;", "no object called"),
        ("Version, 25.2\n" + PARAMETERS, "Line 1: “Version” runs into the next object"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_models_are_refused_with_the_place_and_cause(capsys, tmp_path, text, words):
    (tmp_path / "bad.idf").write_text(text, encoding="utf-8")
    assert re.search(f"bad.idf: .*{words}", blcc(capsys, "energyplus", tmp_path / "bad.idf", status=1))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("(none),1768.30", "(none),nan", "row “HOME POWER”, column “Annual Cost"),
        ("(none),1768.30", "(none),", "the figure is missing"),
        ("Natural Gas [kBtu]", "Natural Gas [cords]", "no known unit"),
        ("REPORT:,", "REPORT:,note,", "No energy use, tariffs or life-cycle cost"),
        ("REPORT:", "", "not an EnergyPlus table file"),
    ],
)
def test_bad_tables_are_refused_with_the_place_and_cause(old, new, words):
    with pytest.raises(InputError, match=words):
        read_tables((HOUSE / "eplustbl.csv").read_bytes().replace(old.encode(), new.encode()), False)


COSTS = st.tuples(
    st.sampled_from(["Construction", "Salvage", "Repair", "Replacement"]),
    st.integers(-9000, 9000),
    st.sampled_from(["BasePeriod", "ServicePeriod"]),
    st.integers(-1, 7),
    st.sampled_from([0, 0, 5]),
    st.sampled_from(["", "", "0, 0", "0, 1", "1, 0, 0.02", "1, 6"]),
)


@given(st.lists(COSTS, max_size=6), st.sampled_from(["MidYear", "BeginningOfYear", ""]), st.integers(2023, 2031))
def test_differences_add_up_for_any_costs(costs, timing, service_year):
    text = f"LifeCycleCost:Parameters, P, {timing}, CurrentDollar, , .06, .02, May, 2024, July, {service_year}, 6;"
    for *fields, repeat in costs:
        kind = "RecurringCosts" if repeat else "NonrecurringCost"
        text += f"LifeCycleCost:{kind}, C, {', '.join(map(str, fields))}, {repeat};"
    project, _ = imported(typed(text + "LifeCycleCost:UseAdjustment, U, Electricity, .5, 2, 3;", Electricity=900))
    assert calculate(project).rates.real == pytest.approx(1.06 / 1.02 - 1)


def test_damaged_files_import_or_are_refused(tmp_path):
    chance, outcomes = random.Random(7), set()
    folder = SAMPLES / "macrs-10-nist-escalation"
    junk = ["", "0", "-1", "1e-300", "1e14", "999", "-.999", "inf", "x", ";", '"', "[]", "2200"]
    for _ in range(150):
        paths = [folder / chance.choice(["in.idf", "in.epJSON"]), folder / "eplustbl.csv"]
        which = chance.randrange(2)
        cells = paths[which].read_text(encoding="utf-8").split(",")
        for _ in range(chance.randint(1, 4)):
            cells[chance.randrange(len(cells))] = chance.choice(junk)
        paths[which] = tmp_path / paths[which].name
        paths[which].write_text(",".join(cells), encoding="utf-8")
        try:
            imported(read_run(*paths))
            outcomes.add("imported")
        except InputError as error:
            assert str(error).startswith((str(tmp_path), str(folder)))
            outcomes.add("refused")
    assert outcomes == {"imported", "refused"}


def test_a_current_dollar_model_keeps_its_nominal_rate_and_inflation():
    parameters = "LifeCycleCost:Parameters, P, EndOfYear, CurrentDollar, , 0.08, 0.04, January, 2024, January, 2024, 2;"
    run = typed(parameters, Electricity=1000)
    results = calculate(to_study([run], frame_for([run], "Ohio", False, date(2024, 5, 6))))
    assert (results.rates.discount, results.rates.inflation) == pytest.approx((0.08, 0.04))
    assert results.outcomes[0].by_period().tolist() == cents([1040, 1081.6])


POWER = "POWER,Yes,Yes,ELECTRICITY:FACILITY,Buy,(none),1000.00"
PURCHASED = "POWER,Yes,Yes,ELECTRICITYPURCHASED:FACILITY,Buy,(none),1000.00"
TWO_YEARS = "RunPeriod, Run, 1, 1, 2023, 12, 31, 2024, , No;\n"


def tables_with(*tariffs, heat=0, solar=0, surplus=0, hours=8760):
    return "\n".join(
        [
            "Program Version:,EnergyPlus, Version 25.2.0",
            "REPORT:,Annual Building Utility Performance Summary",
            f"Values gathered over      {hours}.00 hours",
            "End Uses",
            ",,Electricity [GJ],District Heating Water [GJ]",
            f",Total End Uses,36.00,{heat}",
            "Electric Loads Satisfied",
            ",,Electricity [GJ],Percent Electricity [%]",
            f",Total On-Site Electric Sources,{solar},0",
            f",Surplus Electricity Going To Utility,{surplus},0",
            "REPORT:,Economics Results Summary Report",
            "Tariff Summary",
            ",,Selected,Qualified,Meter,Buy or Sell,Group,Annual Cost ($)",
            *(f",{tariff}" for tariff in tariffs),
        ]
    )


TRAPS = {
    "old meter name": (
        "",
        tables_with(POWER, "HEAT,Yes,Yes,DISTRICTHEATING:FACILITY,Buy,(none),0.00", heat=500),
        r"uses 474 MMBtu.*DistrictHeatingWater:FACILITY",
    ),
    "no charges": (
        "",
        tables_with(POWER, "HEAT,Yes,Yes,DISTRICTHEATINGWATER:FACILITY,Buy,(none),0.00", heat=500),
        "District hot water costs nothing.*Check the tariff",
    ),
    "rider": ("", tables_with("MAIN,No,Yes,ELECTRICITY:FACILITY,Buy,(none),5000.00", POWER), r"MAIN.*5,000.*POWER"),
    "unqualified": ("", tables_with("BIG,No,No,ELECTRICITY:FACILITY,Buy,(none),50.00", POWER), "BIG.*not qualify"),
    "solar": ("", tables_with(POWER, solar=18), "makes 5,000 kWh a year and lowers no bill"),
    "surplus": ("", tables_with(PURCHASED, solar=18, surplus=3.6), "sends 1,000 kWh.*earns nothing"),
    "two years in the tables": ("", tables_with(POWER, hours=17520), "17,520 hours, or 2 years"),
    "two years in the model": (TWO_YEARS, tables_with(POWER), "covers 2 years.*2 times too high"),
}


def command_on(capsys, folder, model, tables):
    (folder / "in.idf").write_text(PARAMETERS + model, encoding="utf-8")
    (folder / "eplustbl.csv").write_text(tables, encoding="utf-8")
    return blcc(capsys, "energyplus", "--json", folder / "in.idf", "--table", folder / "eplustbl.csv")


@pytest.mark.parametrize("trap", TRAPS)
def test_a_trap_keeps_energyplus_total_and_gets_a_note(capsys, tmp_path, trap):
    model, tables, words = TRAPS[trap]
    found = command_on(capsys, tmp_path, model, tables)
    assert found["lcc"] == cents(1000 * upv(0.05, 10))
    (note,) = found["notes"]
    assert re.search(words, note)
    project, _ = imported(read_run(tmp_path / "in.idf", tmp_path / "eplustbl.csv"))
    assert re.search(words, " ".join(project.import_notes))


@pytest.mark.parametrize(
    ("model", "tables"),
    [
        (TWO_YEARS.replace("2023", "2024"), tables_with(POWER, "RIDER,Yes,Yes,ELECTRICITY:FACILITY,Buy,Riders,0.00")),
        ("RunPeriod, Run, 1, 1, , 12, 31, , Sunday;", tables_with(PURCHASED, solar=18)),
        ("", tables_with(POWER.replace("ELECTRICITY", "ELECTRICITYNET"), solar=18, surplus=3.6)),
    ],
)
def test_sound_tariffs_get_no_note(capsys, tmp_path, model, tables):
    assert command_on(capsys, tmp_path, model, tables)["notes"] == []


def test_a_fuel_with_no_tariff_gets_a_note(capsys, tmp_path):
    (note,) = command_on(capsys, tmp_path, "", tables_with(POWER, heat=500))["notes"]
    assert "District hot water costs nothing" in note


def test_the_length_of_a_run_is_read_from_epjson():
    dates = {"begin_month": 1, "begin_day_of_month": 1, "begin_year": 2021, "end_month": 12, "end_day_of_month": 31}
    assert read_model(json.dumps({"RunPeriod": {"Run": dates | {"end_year": 2022}}})).longest_run_days == 730
