"""Opening web BLCC's files."""

import json

import pytest

from blcc_desktop import api
from blcc_desktop.data.new_study import measures_of
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.engine.risk.monte_carlo import simulate
from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import decode_project
from blcc_desktop.model.choices import Basis, Module
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.options.risk import Risk
from blcc_desktop.model.schedules import Escalation
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import money
from tests.portfolio.test_portfolios import portfolio
from tests.support import cents, codes, lccs, upv
from tests.web_files import (
    CAPITAL,
    CURRENT,
    ERCIP,
    MID_YEAR,
    REPLACEMENT,
    asset,
    cost,
    document,
    energy,
    every_kind,
    omr,
    opened,
    other,
    water,
)


def pv(*steps, growth=1.0, rate=1.03):
    return sum((growth / rate) ** step for step in steps)


YEARS = range(1, 11)
RATE_ROWS = [
    {"sector": sector, "naturalGas": rate} for sector, rate in [("Industrial", 0.2), ("Commercial", 0.02)] * 10
]
SOUND = {
    "yearly": (omr(every=1, duration=4, first=3), {}, 100 * pv(3, 4, 5, 6)),
    "every third year": (omr(every=3, first=1), {}, 100 * pv(1, 4, 7, 10)),
    "every third, for a time": (omr(every=3, first=2, duration=6), {"constructionPeriod": 1}, 100 * pv(3, 6)),
    "from the service date": (omr(every=1, first=0, duration=3), {"constructionPeriod": 2}, 100 * pv(2, 3, 4)),
    "interval of zero": (omr(every=0, first=2), {}, 100 * pv(2)),
    "saving": (omr(first=10, costSavings=True), {}, -100 * pv(10)),
    "mid-year": (omr(first=4, rateOfChangeValue=0.02), MID_YEAR, 100 * 1.02**4 / 1.03**3.5),
    "no convention": (omr(first=4), {"discountingMethod": None}, 100 / 1.03**3.5),
    "mid-year, current": (energy(), MID_YEAR | CURRENT, 100 * pv(*YEARS, growth=1.02, rate=1.05) * 1.05**0.5),
    "mid-year residual": (asset(residual=0.5), MID_YEAR, 1000 - 500 * pv(10)),
    "demand ignores usage": (energy(useIndex=0.5, demandCharge=30, rebate=10), {}, 70 * upv(0.03, 10)),
    "usage by step": (energy(useIndex=[9, 9, 1] + [0] * 8), {"constructionPeriod": 1}, 100 * pv(2)),
    "gas's rates for steam": (
        energy(fuelType="Other (Steam, etc.)", escalation=None),
        {"projectEscalationRates": RATE_ROWS},
        100 * pv(*YEARS, growth=1.02),
    ),
    "tons": (energy(fuelType="Coal", unit="Ton", costPerUnit=90), {}, 90_000 * upv(0.03, 10)),
    "seasons": (water(), {}, 100 * upv(0.03, 10)),
    "multiplier": (other(rateOfChangeUnits=0.8), {}, 80 * upv(0.03, 10)),
    "fee before service": (
        cost("Non-Recurring Contract", cost=100, initialOccurrence=-1),
        {"constructionPeriod": 2},
        100 * pv(1),
    ),
    "dollars on no cost": (asset(residual=50, initialCost=0), {}, -50 * pv(10)),
}


@pytest.mark.parametrize(("item", "settings", "expected"), SOUND.values(), ids=SOUND)
def test_the_life_cycle_cost_is_the_web_apps(item, settings, expected):
    project = opened(item, **settings)
    assert lccs(project) == cents([expected])
    assert not project.import_differences
    assert ("spring added to summer" in " ".join(project.import_notes)) == (item["type"] == "Water")


REAL = 1.05 / 1.02
BUILT = {"constructionPeriod": 2}
FAULTS = {
    "early residual": (
        asset(REPLACEMENT, 100, initialOccurrence=2, expectedLife=5),
        BUILT,
        1000 * pv(4) - 100 * pv(9),
        1000 * pv(4) - 100 * pv(*range(5, 11)),
        "in year 5",
    ),
    "never bought": (asset(REPLACEMENT, 100, initialOccurrence=12), {}, 0, -100 * pv(10), "never bought"),
    "residual of a saving": (
        asset(residual=0.1, costSavings=True),
        {},
        -1000 + 100 * pv(10),
        -1000 - 100 * pv(10),
        "is a saving",
    ),
    "escalated twice": (
        asset(residual=0.5, rateOfChangeValue=0.01),
        {},
        1000 - 500 * pv(10, growth=1.01),
        1000 - 500 * pv(10, growth=1.01**2),
        "twice",
    ),
    "cost adjustment": (
        asset(phaseIn=[0.5, 0, 0.5], costAdjustment=0.02),
        BUILT,
        500 * pv(0, 2, growth=1.02),
        500 * pv(0, 2) * 1.02**3,
        "every phase",
    ),
    "phases": (
        asset(phaseIn=[0, 0, 1]),
        BUILT | CURRENT,
        1000 * pv(2, rate=REAL),
        1000 * pv(2, rate=1.05),
        "later phases",
    ),
    "water": (water(), CURRENT, 100 * pv(*YEARS, rate=REAL), 100 * pv(*YEARS, rate=1.05), "leaves inflation out"),
    "no rate": (omr(rateOfChangeValue=None), CURRENT, 100 / REAL, 100 / 1.05, "leaves inflation out"),
    "list of rates": (omr(rateOfChangeValue=[0] * 10), CURRENT, 100 / REAL, 102 / REAL, "a year too much"),
    "cybersecurity": (cost("ERCIP", constructionCost=900, cybersecurity=40), ERCIP, 940, 860, "subtracts"),
    "demand": (energy(costSavings=True, demandCharge=30), ERCIP, -130 * pv(*YEARS), -70 * pv(*YEARS), "demand"),
    "units": (other(rateOfChangeUnits=0.02), {}, 100 * pv(*YEARS, growth=1.02), 2 * pv(*YEARS), "leaves 2%"),
}


@pytest.mark.parametrize(("item", "settings", "meant", "shown", "words"), FAULTS.values(), ids=FAULTS)
def test_a_fault_of_the_web_app_is_calculated_as_meant_and_sized(item, settings, meant, shown, words):
    project = opened(item, **settings)
    assert lccs(project) == cents([meant])
    total, cause = project.import_differences
    assert f"should give {money(shown, 2)}," in total
    assert words in cause
    assert f"{money(abs(shown - meant), 2)} too {'high' if shown > meant else 'low'}" in cause
    assert codes(project).count("calculated-as-meant") == 2


@pytest.mark.parametrize(
    ("item", "expected", "words"),
    [
        (energy(escalation=[0.01] * 10 + [0.5] * 2), 100 * pv(*YEARS, growth=1.01), "the first 10 were used"),
        (energy(useIndex=[1, 1] + [0] * 8), 100 * pv(1, 2), "from year 1 on"),
        (other(recurring={"rateOfRecurrence": 0}), 100 * pv(1), "counted once"),
        (cost("Other Non-Monetary", initialOccurrence=1, recurring={}), 0, "counts the quantity once"),
    ],
)
def test_what_the_web_app_cannot_calculate_opens_with_a_note(item, expected, words):
    project = opened(item)
    assert lccs(project) == cents([expected])
    (note,) = project.import_differences
    assert words in note


def test_inputs_stay_as_typed_and_survive_saving():
    project = decode_project(every_kind(**MID_YEAR, **CURRENT))
    assert (project.basis, project.discount_rate, project.rate_is_nominal) == (Basis.WEB, 0.05, True)
    assert (project.location, project.zip_code, project.base.name) == ("Ohio", "45433", "Old")
    burner = next(each for each in project.costs if getattr(each, "residual_amount", 0))
    assert (burner.start, burner.escalation, burner.residual_amount) == (Span(4), Escalation.steady(0.01), 200)
    assert len(project.owners(project.alternatives[0].costs[0])) == 2
    assert decode_project(lcca.encode(project)) == project
    assert "web-sir" in codes(project)


def test_risk_analysis_prices_amounts_as_the_basis_does():
    project = decode_project(every_kind(**MID_YEAR, **CURRENT))
    drawn = simulate(calculate(project.replace(risk=Risk(rate_spread=1e-9, draws=5)))).lcc
    assert drawn.mean(axis=1).tolist() == cents(lccs(project))


def test_ercip_drops_only_an_empty_base_case():
    alternatives = [{"name": "Base", "costs": [1], "ERCIPBaseCase": True, "baseline": True}, {"costs": [2, 3]}]
    costs = [cost("ERCIP"), cost("ERCIP", constructionCost=500), energy(costSavings=True)]
    project = opened(*costs, alternatives=alternatives, **ERCIP)
    assert calculate(project).ecip.discounted_savings == cents(100 * upv(0.03, 10))
    project = opened(omr(), *costs[1:], alternatives=alternatives, **ERCIP)
    assert project.module is Module.MILCON_ENERGY
    assert lccs(project) == cents([100 / 1.03, 500 - 100 * upv(0.03, 10)])


@pytest.mark.parametrize("database", [1, 4, 5, 6])
def test_an_older_file_gives_the_same_result_and_says_that_it_is_older(database):
    older = [
        cost("Capital", initialCost=1000, annualRateOfChange=0.01, residualValue={"approach": "$", "value": 90}),
        cost("Replacement Capital", initialCost=1000, initialOccurrence=3, annualRateOfChange=0.02),
        cost("Contract Implementation", cost=50, occurrence=2, valueRateOfChange=0.03),
        cost("Other", numberOfUnits=20, valuePerUnit=5, initialOccurrence=1, costOrBenefit="Benefit")
        | {"recurring": {"rateOfRecurrence": 1, "rateOfChangeValue": 0.01, "rateOfChangeUnits": 0.5}},
        cost("Non-Monetary", numberOfUnits=3, initialOccurrence=1, recurring=False, tag="Jobs"),
        cost("OMR", initialCost=10, initialOccurrence=5, rateOfRecurrence=5),
    ]
    project = opened(*older, database=database)
    assets = 1000 - 90 * pv(10, growth=1.01) + 1000 * pv(3, growth=1.02)
    assert lccs(project) == cents([assets + 50 - 50 * pv(*YEARS, growth=1.01) + 10 * pv(5, 10)])
    assert "older version" in project.import_differences[0]
    assert not project.import_notes


def test_values_marked_as_absent_are_not_zeros():
    marks = {"escalation": "undef", "demandCharge": "nan", "emissions": "arrayNonindexKeys"}
    item = energy(fuelType="Natural Gas", demandCharge="NaN", colour="red") | {"$types": marks}
    project = opened(item, projectEscalationRates=RATE_ROWS)
    assert lccs(project) == cents([100 * pv(*YEARS, growth=1.02)])
    assert ["demandCharge" in project.import_notes[0], "colour" in project.import_notes[1]] == [True, True]


def test_an_unfinished_project_opens_to_be_finished():
    project = opened(energy(), omr(every=1, duration=5), studyPeriod=None, analysisType=None)
    assert lccs(project.replace(study=Span(10))) == cents([100 * upv(0.03, 10) + 100 * upv(0.03, 5)])


GOOD = json.dumps(document(asset(CAPITAL)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (GOOD[:300], "damaged or cut short"),
        (GOOD.replace('"databaseVersion": 6', '"databaseVersion": 7'), "newer version of NIST's web app"),
        (GOOD.replace('"1.0.0"', '"2.0.0"'), "newer version of NIST's web app"),
        (GOOD.replace("dexie", "pixie"), "formatName must be dexie"),
        (GOOD.replace("BlccDatabase", "Recipes"), "another web app"),
        (GOOD.replace('"tableName": "costs"', '"tableName": "x"'), "no table of costs"),
        (GOOD.replace(CAPITAL, "Carbon"), '“Item”.*type must be .* but is "Carbon"'),
        (GOOD.replace('"initialCost": 1000', '"initialCost": "much"'), "“Item”.*initialCost must be a number"),
        (json.dumps(document(other(numberOfUnits=1e14, valuePerUnit=1e14))), "past the limits"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        decode_project(text.encode())


def test_a_portfolio_takes_its_net_savings():
    project = decode_project(every_kind(**MID_YEAR))
    (screened,) = screen(portfolio(*measures_of(project)))
    assert screened.net_savings == cents(calculate(project).comparisons[0].net_savings)


def test_the_api_opens_it(tmp_path):
    (tmp_path / "a.blcc").write_text(GOOD, encoding="utf-8-sig")
    answer = api.run(tmp_path / "a.blcc")
    assert (answer["basis"], answer["alternatives"][0]["lcc"]) == ("web", 1000)


def test_names_that_the_web_apps_converter_made_into_numbers_are_read():
    place = {"country": "United States of America", "state": "MA", "zipcode": 1731}
    alternatives = [{"name": 2, "description": True, "costs": [1]}]
    project = opened(omr(name=10.5, description=7), alternatives=alternatives, name=2024, analyst=0, location=place)
    assert (project.name, project.analyst, project.zip_code) == ("2024", "0", "01731")
    assert [(each.name, each.comment) for each in (project.base, *project.costs)] == [("2", "true"), ("10.5", "7")]


@pytest.mark.parametrize(("item", "assumed"), [(water, "thousand gallons"), (energy, "kWh")])
def test_a_missing_unit_changes_no_cost_and_says_what_to_do(item, assumed):
    project = opened(item(unit=None))
    assert lccs(project) == cents([100 * upv(0.03, 10)])
    assert any(f"shown in {assumed}" in note and "Choose its unit" in note for note in project.import_notes)
