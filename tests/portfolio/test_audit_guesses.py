"""An audit's reader proves each guess or asks, and its advice works. In these tables, a bar starts a new row."""

import ctypes
import os
import re

import pytest

from blcc_desktop.engine.portfolio.screening import Screened, by_sir
from blcc_desktop.formats.portfolios.solver_output import solver_silenced
from blcc_desktop.model.portfolio.records import Measure
from blcc_desktop.model.portfolio.technologies import Technology, suggested_category
from tests.portfolio.test_audit_tables import facts, table
from tests.support import blcc, cents, upv

HEADER = "Measure,Cost,Electric savings ($),Life"


@pytest.fixture
def run(capsys, tmp_path):
    def run(text, *options, status=0):
        (path := tmp_path / "audit.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        output = [] if status else ["--json"]
        return blcc(capsys, "screen", path, "--method=own-life", "--rate=0.03", *options, *output, status=status)

    return run


def as_advised(run, text):
    advice = re.search(r'--column "([^"]+)"', " ".join(run(text, status=1).split()))
    return run(text, f"--column={advice[1]}")["measures"][0]


@pytest.mark.parametrize("title", ["Avoided Capital Cost", "One-time O&M Savings ($)", "Avoided replacement cost"])
def test_what_is_saved_once_is_asked_about_and_then_counted_once(run, title):
    found = as_advised(run, f"Measure,Cost,O&M savings,Rebate,{title},Life|Boiler,100000,1000,5000,30000,15")
    assert (found["investment"], found["savings"]) == (65_000, cents(1000 * upv(0.03, 15)))


def test_dollars_in_thousands_are_read_and_a_saving_of_no_unit_is_asked_about(run):
    (led,) = table(f"All dollar figures in thousands|{HEADER},O&M savings|LED,100,12,15,1").measures
    assert (facts(led), led.life) == ({"cost": 100_000, "electricity": 12_000, "om": 1000}, 15)
    found = as_advised(run, "Dollars in thousands|Measure,Cost,Electric savings,Life|LED,120,12,15")
    assert (found["first_cost"], found["simple_payback"]) == (120_000, 10)


def test_an_empty_column_in_a_strange_unit_does_no_harm():
    assert table(f"{HEADER},Steam savings (M Lbs)|LED,900,100,15,0").measures[0].investment == 900


def test_a_unit_cost_is_refused_with_its_cause(run):
    assert "unit cost is not multiplied" in run("Measure,Qty,Unit Cost,kWh Savings,$/kWh|LED,5,2,9,.1", status=1)


def test_use_before_and_after_gives_the_saving():
    found = table("Measure,Cost,Existing kWh,Proposed kWh,$/kWh|LED,9000,30000,18000,0.1|Fan,700,5000,,0.1")
    assert [facts(each)["electricity"] for each in found.measures] == [1200, 500]
    assert [each.is_doubtful for each in found.rows.values()] == [False, True]


@pytest.mark.parametrize(
    "rows",
    [
        "VFD 1,50000,6000,15|VFD 2,50000,6000,15|Two pumps,100000,12000,15|LED,30000,5000,15",
        "Total energy wheel,100000,12000,15|VFD A,50000,6000,15|VFD B,50000,6000,15|Chiller,200000,24000,20",
    ],
)
def test_a_measure_that_is_a_multiple_of_its_neighbours_is_kept_and_marked(rows):
    found = table(f"{HEADER}|{rows}")
    assert (len(found.measures), found.checks) == (4, {})
    assert "equals the sum" in str(found.notes)


def test_a_total_on_thin_evidence_is_a_warning():
    found = table(f"{HEADER}|LED,5000,1300,10|Fans,7000,2600,15|Campus,12000,3900,13")
    ((words, agrees),) = found.checks.items()
    assert (len(found.measures), agrees, "row 4 (“Campus”)" in words) == (2, False, True)


def test_measures_that_are_done_or_not_wanted_take_no_budget():
    statuses = ["Completed 2023", "Not recommended", "Proposed", "Not completed", "Complete by 2028", ""]
    rows = "|".join(f"M{k},{1000 + k * k},{300 + k},15,{status}" for k, status in enumerate(statuses))
    found = table(f"{HEADER},Status|{rows}")
    assert [each.name for each in found.measures] == ["M2", "M3", "M4", "M5"]
    assert "row 2 (“M0”) and row 3 (“M1”)" in found.notes[-1]


def test_options_in_no_group_are_warned_of(run):
    rows = "AHU Option A,90,9,15|AHU - option B,70,8,15|Roof Option A,50,7,15|Fan alt 1,9,6,15,F|Fan alt 2,8,5,15,F"
    found = run(f"{HEADER},Group|{rows}")["measures"]
    assert ["may exclude each other" in str(each["warnings"]) for each in found] == [True, True, False, False, False]


def test_a_negative_incentive_leads_from_the_gross_cost_to_the_net():
    found = table("Measure,Gross cost,Incentive,Net cost,Electric savings ($)|LED,110000,(10000),100000,12000")
    assert facts(found.measures[0]) == {"cost": 100_000, "electricity": 12_000}
    assert "“Gross cost” was left out: it is the cost before the incentive" in found.notes[0]


def test_propane_follows_the_only_projection_that_there_is(run):
    text = "Measure,Cost,Propane savings ($),Life|Boiler,9000,1000,15"
    commercial, residential = (run(text, f"--sector={each}") for each in ("commercial", "residential"))
    assert commercial["net_savings"] == residential["net_savings"] > 0
    assert "only the residential price of LPG" in str(commercial["notes"])


def test_what_has_no_sir_is_ranked_by_net_savings():
    screened = [Screened(Measure(), savings=savings, sir=sir) for savings, sir in ((305, None), (900, 9), (536, None))]
    assert by_sir(screened) == [2, 0, 1]


def test_a_places_name_suggests_no_category():
    names = ["Motor pool retrofit", "Motor pool boiler", "Pump motors"]
    assert list(map(suggested_category, names)) == [None, Technology.BOILERS, Technology.MOTORS]


def test_the_solver_prints_nothing_even_where_searches_overlap(capfd):
    first, second = solver_silenced(), solver_silenced()
    first.__enter__()
    with second:
        first.__exit__(None, None, None)
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).puts(b"stray")
    os.write(1, b"answer")
    assert capfd.readouterr().out == "answer"
