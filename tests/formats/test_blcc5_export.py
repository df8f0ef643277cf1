"""What BLCC 5.3-22 needs of a file, as found by running it."""

import re
from datetime import date
from functools import reduce
from operator import add
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given

from blcc_desktop.data import library
from blcc_desktop.data.emissions import listed_factors
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.formats.projects import decode_project
from blcc_desktop.model.choices import Basis, Dollars, Fuel, Module, Payout, Residual, Timing, Unit
from blcc_desktop.model.costs import (
    Capital,
    ContractFee,
    Energy,
    Financing,
    Investment,
    OneOff,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.editions import EmissionEdition, EmissionFactors
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.schedules import NO_ESCALATION, Escalation, Phase, RateStep, UsageStep
from blcc_desktop.model.span import Span
from tests import strategies
from tests.support import cents, example, lccs, study

STEPPED = Escalation((RateStep(Span(1), 0.08), RateStep(Span(6), -0.01), RateStep(None, 0.03)))
LATE = Escalation((RateStep(None, 0.04),), start=date(2025, 1, 1))
POWER = Energy(quantity=90_000, price=0.1)
WATER = Water(summer_use=900, summer_price=4, winter_disposal=500, winter_disposal_price=6, escalation=STEPPED)
PUMP = Replacement(name="Pump", amount=8000, start=Span(8), life=Span(15), residual_share=0.2)
EQUIPMENT = [
    Capital(amount=400_000, life=Span(12), residual=Residual.STRAIGHT_LINE),
    Replacement(amount=400_000, start=Span(12), repeat=Span(12), life=Span(12), residual=Residual.STRAIGHT_LINE),
    POWER.replace(demand_kw=40, demand_rate=14, usage=tuple(UsageStep(Span(1), 0.99**year) for year in range(25))),
]
HEAT = {"kWh", "Therm", "MBtu", "MJ", "GJ"}
UNITS = {"DistOil": {"Liter", "Gallon"}, "NatGas": {"Cubic Feet", "Cubic Meters"}, "Electricity": set()}


def phased(*shares, **fields):
    phases = tuple(Phase(Span(months=5), share) for share in shares)
    plant = Capital(amount=50_000, life=Span(30), residual_share=0.1, payout=Payout.PHASED, phasing=phases)
    return plant.replace(**fields)


def its_study(*costs, **settings):
    return study(costs, **{"basis": Basis.BLCC5, **settings})


def notes(project):
    return "\n".join(to_blcc5(project).notes)


def assert_blcc_takes(content):
    root = fromstring(content)
    for portions in root.iter("Portions"):
        assert reduce(add, map(float, portions.text.split(","))) == 1
    assert not root.findall(".//CapitalReplacement/Comment")
    for utility in (*root.iter("EnergyUsage"), *root.iter("WaterUsage")):
        assert not {"Start", "Interval"} & {child.tag for child in utility}
        assert utility.findtext("Duration") in (None, "Remaining")
        assert not utility.findall(".//SimpleEscalation")
    for energy in root.iter("EnergyUsage"):
        assert energy.findtext("Units") in HEAT | UNITS[energy.findtext("FuelType")]
        assert len(energy.findtext("State")) > 2
    assert all(float(cost.text) > 0 for cost in root.iter("InitialCost"))
    assert all(abs(float(share.text)) <= 2 for share in root.iter("ResaleValueFactor"))
    assert not root.findall(".//CapitalComponent//VaryingEscalation")
    assert not root.findall(".//NonRecurringContractCost//VaryingEscalation")
    assert all("Remaining," not in lengths.text for lengths in root.iter("Intervals"))
    project = decode_project(content)
    for cost in project.costs:
        escalation = getattr(cost, "escalation", None)
        assert not (escalation and escalation.start and escalation.start > project.base_date)


EQUIVALENTS = {
    "phases that sum just below 1": phased(0.7, 0.2, 0.1),
    "even phases": Capital(amount=50_000, payout=Payout.EVEN),
    "half of the phases": phased(0.5),
    "phases past 100%": phased(0.6, 0.6),
    "a negative phase": phased(-0.3, 1.3),
    "stepped capital": phased(0.3, 0.7, escalation=STEPPED, residual_escalation=STEPPED),
    "negative capital": phased(0.3, 0.7, amount=-9000),
    "a residual past 200%": phased(1, residual_share=3),
    "a building already owned": Capital(life=None, residual=Residual.DOLLARS, residual_amount=2e6),
    "a disposal cost alone": Replacement(start=Span(4), life=Span(3), disposal=700, escalation=STEPPED),
    "a comment on a replacement": PUMP.replace(comment="Quoted"),
    "a stepped replacement": PUMP.replace(escalation=STEPPED, repeat=Span(7)),
    "a negative replacement": PUMP.replace(amount=-8000, escalation=LATE),
    "stepped upkeep": Yearly(amount=900, start=Span(1, 2), interval=Span(2), escalation=STEPPED),
    "a stepped one-off": OneOff(amount=900, start=Span(9), escalation=STEPPED),
    "a stepped fee": ContractFee(amount=900, start=Span(9), escalation=LATE),
    "a late escalation": POWER.replace(escalation=LATE),
    "an open first step": POWER.replace(usage=(UsageStep(None, 0.5), UsageStep(None, 1.0))),
    "a postal code": POWER.replace(state="tx"),
    "energy for some years": POWER.replace(start=Span(2), duration=Span(5)),
    "energy for part-years": POWER.replace(start=Span(0, 7), duration=Span(5, 2), rebate=40),
    "water every other year": WATER.replace(start=Span(1), duration=Span(9), interval=Span(2)),
    "thousand gallons of oil": POWER.replace(fuel=Fuel.DISTILLATE_OIL, unit=Unit.KILOGALLON),
    "pounds of steam": POWER.replace(fuel=Fuel.STEAM, unit=Unit.POUND, escalation=NO_ESCALATION),
    "financing past the study": Financing(amount=1e6, buy_down=1e5, rate=0.05, term=Span(22), services=900),
}


@pytest.mark.parametrize("case", EQUIVALENTS)
def test_an_equivalent_is_written(case):
    project = its_study(EQUIVALENTS[case], module=Module.FINANCED, construction=Span(0, 10), timing=Timing.MID)
    exported = to_blcc5(project)
    assert_blcc_takes(exported.content)
    assert lccs(project)[0]
    assert lccs(decode_project(exported.content, 2022)) == cents(lccs(project))
    assert "By BLCC's rules" not in " ".join(exported.notes)


@given(strategies.studies)
def test_any_study_is_written_as_blcc_takes_it(project):
    assert_blcc_takes(to_blcc5(project).content)


def test_contract_costs_are_omr_outside_the_financed_module():
    project = its_study(EQUIVALENTS["financing past the study"], EQUIVALENTS["a stepped fee"], module=Module.OMB)
    content = to_blcc5(project).content
    assert b"ContractCost" not in content
    assert lccs(decode_project(content)) == cents(lccs(project))


def test_ecip_has_one_component():
    project = its_study(Investment(construction=900), Investment(construction=100), phased(1), module=Module.ECIP)
    (component,) = fromstring(to_blcc5(project).content).iter("CapitalComponent")
    assert component.findtext("ConstructionCost") == "1000.0"
    assert "leave it out" in notes(project)


def test_whole_years_of_energy_become_plain_indices():
    root = fromstring(to_blcc5(study([EQUIVALENTS["energy for some years"]])).content)
    assert root.findtext(".//UsageIndex/Values") == "0.0,1.0,0.0"
    assert root.findtext(".//UsageIndex/Intervals") == "2 years 0 months,5 years 0 months,Remaining"


def test_a_replacements_comment_goes_to_its_component():
    content = to_blcc5(study([Capital(comment="Roof"), PUMP.replace(comment="Quoted", repeat=Span(5))])).content
    assert fromstring(content).findtext(".//CapitalComponent/Comment") == "Roof\nPump (1): Quoted"


@pytest.mark.parametrize("year", [2013, 2021, 2022])
@pytest.mark.parametrize("base_date", [date(2019, 2, 1), date(2026, 10, 1)])
def test_prices_that_blcc_lacks_are_written_out(year, base_date):
    project = its_study(POWER, base_date=base_date, data=library.data_for(base_date, year))
    content = to_blcc5(project).content
    assert (b"VaryingEscalation" in content) == (year != 2022)
    assert lccs(decode_project(content, 2022)) == cents(lccs(project))


def test_a_cost_on_the_end_date_is_kept_where_the_study_counts_it():
    project = study([OneOff(amount=1000, start=Span(20))])
    assert lccs(decode_project(to_blcc5(project).content)) == pytest.approx(lccs(project), rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"study": Span(41), "construction": Span(1)}, ""),
        ({"study": Span(40, 1)}, "more than 40 years"),
        ({"study": Span(45), "module": Module.OMB}, ""),
        ({"study": Span(26), "module": Module.FINANCED}, "more than 25 years"),
        ({"base_date": date(2022, 3, 1)}, "before April 1, 2022"),
        ({"discount_rate": 0.25}, ""),
        ({"discount_rate": 0.26}, "rate, 26%"),
        ({"discount_rate": -0.02}, "rate, -2%"),
        ({"discount_rate": -0.015, "dollars": Dollars.CURRENT, "inflation": 0.03}, "rate, -2.485%"),
    ],
)
def test_a_refusal_comes_first(settings, reason):
    first = to_blcc5(its_study(POWER, **settings)).notes[0]
    assert ("no report" in first) == bool(reason)
    assert reason in first


REAL = {
    "rounded": its_study(POWER, dollars=Dollars.CURRENT, inflation=0.025),
    "month-end": its_study(POWER, base_date=date(2023, 1, 31)),
    "days": its_study(POWER, PUMP, construction=Span(1, 10, 28), base_date=date(2022, 4, 1), timing=Timing.MID),
    "ecip": its_study(Investment(construction=900), Yearly(amount=700, start=Span(4)), module=Module.ECIP),
}
"""Each of the figures below is what BLCC 5.3-22 gave for that study's export."""


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("rounded", "nominal discount rate from 1.97% to 2.0%"),
        ("rounded", "assumes -1% inflation, against 2.5% here"),
        ("rounded", "cost of $123,652.44, not $123,994.32"),
        ("month-end", "life-cycle cost of $125,866.09, against"),
        ("month-end", "starts on January 1, 2023"),
        ("days", "life-cycle cost of $119,018.45, against"),
        ("ecip", "first-year savings of $700.00"),
    ],
)
def test_the_promised_figures_are_blccs(case, words):
    assert words in notes(REAL[case])


@pytest.mark.parametrize("module", Module)
def test_the_examples_are_exact_on_its_basis(module):
    assert not re.search("By BLCC's rules|no report", notes(example(module).replace(basis=Basis.BLCC5)))


def test_a_file_that_cannot_be_checked_is_not_written():
    runaway = Yearly(name="Upkeep", amount=1, escalation=Escalation((RateStep(Span(1), 0.0), RateStep(None, 3.0))))
    with pytest.raises(InputError, match=r"past a limit.*Upkeep"):
        to_blcc5(study([runaway]))


def blcc_file(alternative):
    return decode_project(
        "<Project><BaseDate>April 1, 2022</BaseDate><Duration>20 years</Duration><DiscountRate>0.03</DiscountRate>"
        f"<DiscountingMethod>1</DiscountingMethod><Alternatives><Alternative>{alternative}</Alternative></Alternatives>"
        "</Project>".encode(),
        2022,
    )


@pytest.mark.parametrize(
    ("life", "start", "due"),
    [
        ("0 years 120 months", "", date(2032, 7, 30)),
        ("2 years 18 months 9 days", "", date(2025, 10, 19)),
        ("20 years", "<Start>Remaining</Start>", None),
        ("Remaining", "", None),
    ],
)
def test_rare_replacement_dates_are_read_as_blcc_reads_them(life, start, due):
    project = blcc_file(
        f"<CapitalComponents><CapitalComponent><Duration>{life}</Duration><CapitalReplacements><CapitalReplacement>"
        f"<InitialCost>1000</InitialCost>{start}</CapitalReplacement></CapitalReplacements></CapitalComponent>"
        "</CapitalComponents>"
    )
    expected = 1000 / 1.03 ** ((due - project.base_date).days / 365.25) if due else 0
    assert lccs(project) == lccs(decode_project(to_blcc5(project).content)) == [cents(expected)]
    assert len(project.import_notes) == 1


def test_a_price_change_of_minus_100_percent_ends_a_payment():
    def payment(more):
        cost = f"<RecurringContractCost><Amount>9000</Amount>{more}</RecurringContractCost>"
        return blcc_file(f"<RecurringContractCosts>{cost}</RecurringContractCosts>")

    steps = "<Intervals>10 years 11 months,Remaining</Intervals><Values>0.0,-1.0</Values>"
    ended = payment(f"<Escalation><VaryingEscalation>{steps}</VaryingEscalation></Escalation>")
    assert lccs(ended) == cents(lccs(payment("<Duration>10 years</Duration>")))
    assert b"<Values>0.0,-1.0</Values>" in to_blcc5(ended.replace(module=Module.FINANCED)).content


def test_a_fuel_with_no_burner_has_the_first_ones_nox():
    factors = [
        EmissionFactors(Fuel.NATURAL_GAS, *each) for each in (("", 50), ("Boiler", 50, 0, 0.06), ("Stove", 50, 0, 0.04))
    ]
    project = study([])
    emissions = EmissionEdition(name="", source="", factors=tuple(factors))
    project = project.replace(data=project.data.replace(emissions=emissions))
    gas = Energy(fuel=Fuel.NATURAL_GAS, unit=Unit.MMBTU)
    assert [listed_factors(project, gas.replace(emissions_source=name)).nox for name in ("", "Stove")] == [0.06, 0.04]


def cost_in_blcc(project):
    return lccs(decode_project(to_blcc5(project).content, 2022))


@pytest.mark.parametrize("basis", [Basis.CALENDAR, Basis.HANDBOOK])
@pytest.mark.parametrize("release", [2021, 2022])
@pytest.mark.parametrize("base_date", [date(2022, 12, 1), date(2023, 3, 28), date(2023, 4, 1)])
def test_projected_prices_change_in_blcc_when_they_change_here(basis, release, base_date):
    steep = Energy(fuel=Fuel.DISTILLATE_OIL, unit=Unit.GALLON, quantity=9000, price=3)
    project = study([steep], [POWER], basis=basis, base_date=base_date, data=library.data_for(base_date, release))
    assert cost_in_blcc(project) == pytest.approx(lccs(project), rel=5e-4)


def test_a_repeating_replacement_with_a_blank_life_is_sold_as_the_next_is_bought():
    pump = Replacement(amount=100_000, start=Span(5), repeat=Span(5), residual_share=0.3)
    bought, sold = (sum(1.03**-year for year in years) for years in ((5, 10, 15, 20), (10, 15, 20, 22)))
    assert cost_in_blcc(study([pump], study=Span(22))) == pytest.approx([100_000 * bought - 30_000 * sold], rel=1e-4)


IN_MONTHS = {
    "equipment with a life": EQUIPMENT,
    "a replacement on the end date": [Yearly(amount=900), EQUIPMENT[1].replace(start=Span(20))],
    "water": [WATER],
    "upkeep that ends in a part-year": [Yearly(amount=900, start=Span(0, 2), duration=Span(5, 3))],
    "energy for part-years": [EQUIVALENTS["energy for part-years"]],
    "financing past the study": [EQUIVALENTS["financing past the study"]],
}


@pytest.mark.parametrize("case", IN_MONTHS)
@pytest.mark.parametrize("construction", [Span(), Span(0, 7)])
@pytest.mark.parametrize("timing", [Timing.END, Timing.MID])
def test_a_study_in_months_differs_only_by_the_count_of_days(case, construction, timing):
    project = study(IN_MONTHS[case], base_date=date(2026, 12, 1), construction=construction, timing=timing)
    assert cost_in_blcc(project) == pytest.approx(lccs(project), rel=3e-4)
    assert "counts time in days" in notes(project)


def test_the_count_of_days_is_not_blamed_for_another_difference():
    rising = Yearly(amount=9000, escalation=Escalation.steady(0.04))
    on_web_basis = notes(study([rising], basis=Basis.WEB, timing=Timing.MID_ALL))
    assert "prices it at the end of its year" in on_web_basis
    before_service = notes(study([OneOff(amount=9000)], construction=Span(2), timing=Timing.MID_ALL))
    assert "By BLCC's rules" in before_service
    assert "counts time in days" not in on_web_basis + before_service


@pytest.mark.parametrize(
    ("settings", "is_advised"),
    [({}, True), ({"base_date": date(2026, 12, 25)}, False), ({"study": Span(20, 6)}, False)],
)
def test_blccs_basis_is_advised_only_where_it_gives_the_same_cents_and_keeps_the_figures(settings, is_advised):
    said = notes(study([Yearly(amount=10_000)], **{"basis": Basis.CALENDAR} | settings))
    assert "counts time in days" in said
    assert ("For the same cents" in said) is is_advised
