"""Each made-up audit is read to the figures that it was made from, or the reader asks. None is misread."""

import os
from collections import Counter
from datetime import date

import pytest

from blcc_desktop.data.library import data_for
from blcc_desktop.data.new_study import new_portfolio
from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.formats.portfolios.audit_layout import find_layout
from blcc_desktop.formats.portfolios.rows import read_measures
from blcc_desktop.formats.tables import read_grids
from blcc_desktop.model.findings import InputError
from tests.portfolio.audit_generator import MadeUpAudit
from tests.support import blcc

TABLES = 5 * int(os.environ.get("BLCC_EXAMPLES", 40))
EMPTY = new_portfolio(data_for(date(2022, 4, 1)))


def differences(truth, each):
    measure = each.measure
    if truth.is_unknown and each.problem:
        return []
    found = {"cost": each.first_cost, "life": measure.life, "incentive": measure.incentive}
    found |= {"yearly": each.yearly_savings, "om": measure.om_savings}
    wanted = {"cost": truth.cost, "life": truth.life, "incentive": truth.incentive}
    wanted |= {"yearly": truth.dollars() + truth.om, "om": truth.om}
    # The reader says when it can't tell each fuel's share of one dollar figure.
    if not any("can't be shared" in words for words in each.cautions):
        found |= {str(line.saving.resource): line.dollars for line in each.lines if abs(line.dollars) > 1}
        wanted |= {resource: truth.dollars(resource) for resource in truth.quantities}
    return [] if found == pytest.approx(wanted, rel=0.002, abs=1) else [f"{truth.name}: {found}, not {wanted}"]


def outcome(made):
    """`read`, `asks`, or what was misread."""
    try:
        audit = read_measures(find_layout(read_grids(made.content())))
    except InputError:
        return "asks"
    truths = {(truth.name, truth.site): truth for truth in made.truths}
    faults, asks = [], False
    for place, each in zip(audit.places, screen(audit.added_to(EMPTY)), strict=True):
        truth = truths.pop((each.measure.name, each.measure.facility), None)
        wrong = differences(truth, each) if truth else [f"{each.measure.name} is no measure"]
        # A fault counts as a question only if that very row is marked, or can't be chosen and says why.
        is_marked = audit.rows[int(place.split()[1]) - 1].is_doubtful
        if is_marked or each.problem or "It has no savings." in each.cautions:
            asks |= bool(wrong)
        else:
            faults += wrong
    faults += [f"{name} was lost" for name, _ in truths]
    return faults[0] if faults else "asks" if asks else "read"


def test_made_up_audits_are_read_or_ask_and_none_is_misread():
    outcomes = {seed: outcome(MadeUpAudit(seed)) for seed in range(TABLES)}
    assert {seed: words for seed, words in outcomes.items() if words not in ("read", "asks")} == {}
    # Always asking would be no reader at all.
    assert Counter(outcomes.values())["read"] > 0.9 * TABLES


def read(*lines):
    return read_measures(find_layout(read_grids("\n".join(lines).encode())))


def test_the_headers_of_contract_schedules_and_summary_tables_are_understood():
    (boilers,) = read(
        "#,Description of ECM,Gas/Fuel Savings ($),Other energy savings ($/yr),Other energy-related O&M savings,Cost",
        "1.1,Boilers,4000,2000,500,90000",
    ).measures
    dollars = {str(each.resource): each.dollars for each in boilers.savings}
    assert (boilers.label, dollars, boilers.om_savings) == (
        "No. 1.1 Boilers",
        {"natural-gas": 4000, "other": 2000},
        500,
    )


def test_a_long_table_says_where_own_life_chooses_otherwise(tmp_path, capsys):
    # Bought again in year 24, each fails over 25 years. Over its own life it pays.
    rows = ["Measure,Cost,Life,O&M savings", *(f"M{k},{100_000 + k},24,8000" for k in range(3001))]
    (tmp_path / "long.csv").write_text("\n".join(rows), "utf-8")
    answer = blcc(capsys, "screen", tmp_path / "long.csv", "--json")
    assert (answer["selected"], "would add “M0”" in answer["notes"][0]) == ([], True)


def test_dollars_with_a_comma_among_decimal_commas_are_not_guessed():
    audit = read("Measure;Cost;Life;Annual savings ($)", "Fans;$9,000;12,5;1200,50")
    assert "could be thousands or decimals" in audit.errors[0]
