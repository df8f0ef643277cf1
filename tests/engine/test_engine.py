import math
from datetime import date

import pytest

from blcc_desktop.data.library import data_for
from blcc_desktop.data.rates import federal_rate
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.consumption import CO2, EMISSIONS, ENERGY, WATER, consumption
from blcc_desktop.engine.results import rank_by_investment
from blcc_desktop.model.choices import (
    Basis,
    CarbonPath,
    Dollars,
    Fuel,
    Markup,
    Module,
    Payout,
    Purpose,
    Residual,
    Timing,
    Unit,
)
from blcc_desktop.model.costs import Capital, ContractPayment, Energy, Investment, OneOff, Replacement, Water, Yearly
from blcc_desktop.model.findings import StudyError
from blcc_desktop.model.options.carbon import Carbon, YearValue
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, NO_ESCALATION, Escalation, Phase, RateStep, UsageStep
from blcc_desktop.model.span import Span
from tests.support import cents, codes, lcc, study, upv


@pytest.mark.parametrize(
    ("timing", "expected"),
    [
        (Timing.END, upv(0.03, 20)),
        (Timing.MID, upv(0.03, 20) * 1.03**0.5),
        (Timing.START, upv(0.03, 20) * 1.03),
        (Timing.CONTINUOUS, sum(math.exp(-0.03 * year) for year in range(1, 21))),
    ],
)
def test_discounting_conventions(timing, expected):
    assert lcc(Yearly(amount=1000), timing=timing) == cents(1000 * expected)


def test_a_yearly_cost_can_have_its_own_start_duration_and_interval():
    assert lcc(Yearly(amount=100, start=Span(2), duration=Span(6), interval=Span(2))) == cents(
        sum(100 / 1.03**year for year in (4, 6, 8))
    )


def test_escalation_waits_for_its_start_date():
    escalation = Escalation((RateStep(Span(2), 0.1), RateStep(None, 0.0)), start=date(2025, 4, 1))
    assert lcc(OneOff(amount=100, start=Span(4), escalation=escalation)) == cents(110 / 1.03**4)


def test_repeats_stop_before_the_end_date():
    assert lcc(OneOff(amount=100, start=Span(5), repeat=Span(5))) == cents(sum(100 / 1.03**t for t in (5, 10, 15)))


def test_straight_line_residual_goes_to_the_last_purchase():
    cost = Replacement(amount=800, start=Span(8), repeat=Span(8), life=Span(8), residual=Residual.STRAIGHT_LINE)
    assert lcc(cost) == cents(800 / 1.03**8 + 800 / 1.03**16 - 400 / 1.03**20)


@pytest.mark.parametrize(
    ("payout", "expected"),
    [(Payout.MIDPOINT, 1200 / 1.03), (Payout.EVEN, sum(50 / 1.03 ** (m / 12 + 15 / 365.25) for m in range(24)))],
)
def test_investment_during_construction(payout, expected):
    assert lcc(Capital(amount=1200, payout=payout), construction=Span(2)) == cents(expected)


def test_a_payment_fixed_in_current_dollars_never_moves():
    project = study([ContractPayment(amount=500, escalation=FIXED_IN_CURRENT_DOLLARS)], module=Module.FINANCED)
    assert calculate(project).outcomes[0].by_period().tolist() == cents([500] * 20)


@pytest.mark.parametrize(("markup", "total"), [(Markup.OF_CONSTRUCTION, 97_440), (Markup.OF_TOTAL, 100_000)])
def test_sioh_and_design_as_shares(markup, total):
    assert Investment(construction=84_000, markup=markup).total == cents(total)


def test_cybersecurity_adds_to_the_ecip_cost_and_a_rebate_is_a_saving():
    costs = [Investment(construction=1000, cybersecurity=200, salvage=50), Energy(rebate=100, escalation=NO_ESCALATION)]
    sheet = calculate(study(costs, module=Module.ECIP)).ecip
    assert (sheet.total_investment, sheet.first_year_savings, sheet.simple_payback) == (1150, 100, 11.5)


@pytest.mark.parametrize(("years", "rate"), [(2, -0.018), (15, -0.008), (50, -0.003)])
def test_omb_rates_are_interpolated_by_study_length(years, rate):
    assert federal_rate(study(module=Module.OMB, study=Span(years))).real == pytest.approx(rate)


def test_public_investment_is_discounted_at_seven_percent():
    assert lcc(Yearly(amount=1), module=Module.OMB, purpose=Purpose.PUBLIC_INVESTMENT) == pytest.approx(upv(0.07, 20))


@pytest.mark.parametrize(
    ("day", "editions"),
    [
        (date(2022, 3, 31), (2021, 2021)),
        (date(2020, 6, 1), (2019, 2020)),
        (date(2010, 1, 1), (2019, 2013)),
        (date(2026, 12, 1), (2025, 2022)),
    ],
)
def test_editions_in_force(day, editions):
    data = data_for(day)
    assert (data.rates.year, data.prices.year) == editions


def test_no_sir_without_added_investment_and_the_reason_is_given():
    (comparison,) = calculate(study([Yearly(amount=10)], [Yearly(amount=5)])).comparisons
    assert comparison.ratios.sir is None
    assert "no added investment" in comparison.ratios.why_not


def test_incremental_sir_is_against_the_best_cheaper_alternative():
    options = [(0, 1000), (2000, 500), (3000, 490), (4000, 200)]
    ranked = rank_by_investment(
        calculate(study(*([Capital(amount=cost), Yearly(amount=yearly)] for cost, yearly in options)))
    )
    assert [entry.step and entry.step.base.name[-1] for entry in ranked] == [None, "1", "2", "2"]
    assert ranked[-1].step.ratios.sir == pytest.approx(300 * upv(0.03, 20) / 2000)


@pytest.mark.parametrize(
    ("code", "costs", "settings"),
    [
        ("unlikely-price", [Energy(quantity=1, price=11)], {}),
        ("no-price", [Energy(quantity=1)], {}),
        ("unlikely-rate", [Yearly(amount=1)], {"discount_rate": 0.0003}),
        ("unlikely-rate", [Yearly(amount=1, escalation=Escalation.steady(0.0002))], {}),
        ("non-federal-rate", [Yearly(amount=1)], {"discount_rate": 0.05}),
        ("missing-replacement", [Capital(amount=1, life=Span(10))], {}),
        ("module-limit", [Yearly(amount=1)], {"study": Span(41)}),
        ("module-limit", [Yearly(amount=1)], {"timing": Timing.CONTINUOUS, "basis": Basis.BLCC5}),
        ("phasing-total", [Capital(amount=1, payout=Payout.PHASED, phasing=(Phase(Span(), 0.5),))], {}),
        ("after-study", [OneOff(amount=1, start=Span(21))], {}),
        ("stale-prices", [Energy(quantity=1, price=0.1)], {"base_date": date(2023, 5, 1)}),
        ("early-base-date", [Energy(quantity=1, price=0.1)], {"base_date": date(2022, 1, 1)}),
        ("borrowed-rates", [Yearly(amount=1)], {"base_date": date(2023, 4, 1), "dollars": Dollars.CURRENT}),
    ],
)
def test_warnings(code, costs, settings):
    assert code in codes(study(costs, **settings))
    assert codes(study([Yearly(amount=1), Energy(quantity=1, price=0.1), Capital(amount=1, life=Span(20))])) == []


def test_a_payback_that_reverses_is_reported():
    project = study([Yearly(amount=100)], [Capital(amount=150), OneOff(amount=5000, start=Span(5))])
    payback = calculate(project).comparisons[0].simple_payback
    assert (payback.year, payback.reversed_in) == (2, 6)
    assert "payback-reverses" in codes(project)


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (study(), "no alternatives"),
        (study([], study=Span()), "at least a month"),
        (study([], study=Span(999)), "limit of 200 years"),
        (study([], construction=Span(20)), "longer than 20 years"),
        (study([Yearly(interval=Span())]), "at least a month"),
        (study([Energy(fuel=Fuel.COAL)]), "Choose the industrial rate schedule"),
        (study([Energy(fuel=Fuel.STEAM)]), "Enter your own escalation"),
        (study([Energy()], location=""), "No state is chosen"),
        (study([Yearly(amount=1)], study=Span(200), discount_rate=-0.999), "too large"),
    ],
)
def test_a_study_that_cannot_be_calculated_says_why(project, words):
    with pytest.raises(StudyError, match=words):
        calculate(project)


def test_quantities_and_emissions():
    gas = Energy(fuel=Fuel.NATURAL_GAS, unit=Unit.THERM, quantity=10_000, price=1, nox=0.002)
    half_time = (UsageStep(Span(10), 1), UsageStep(None, 0))
    results = calculate(study([gas, Water(unit=Unit.GALLON, summer_use=3000, usage=half_time)]))
    use = consumption(results, results.outcomes[0].id)
    assert [use.total(each) for each in (ENERGY, WATER, CO2, EMISSIONS[2])] == pytest.approx([20_000, 30, 1061.2, 400])


def test_the_carbon_price_and_grid_index_stay_out_of_the_lcc():
    power = Energy(quantity=1000, price=0.1, co2=1.0)
    carbon = Carbon(path=CarbonPath.OWN, own_prices=(YearValue(2022, 50),), grid_index=(YearValue(2022, 0.5),))
    results = calculate(study([power], carbon=carbon))
    assert consumption(results, results.outcomes[0].id).carbon_cost == cents(25 * upv(0.03, 20))
    assert results.outcomes[0].lcc == lcc(power)


@pytest.mark.parametrize(("interval", "payback"), [(Span(5), 50), (Span(months=1), 10 / 12)])
def test_first_year_savings_average_other_intervals(interval, payback):
    costs = [Investment(construction=100_000), Yearly(amount=10_000, interval=interval)]
    assert calculate(study(costs, module=Module.ECIP)).ecip.simple_payback == pytest.approx(payback)


@pytest.mark.parametrize(("term", "is_cut"), [(20, False), (25, True)])
def test_a_loan_that_outlasts_the_study_is_flagged(term, is_cut):
    by_usage = ContractPayment(amount=1, usage=(UsageStep(Span(term), 1.0), UsageStep(None, 0.0)))
    for payment in (by_usage, ContractPayment(amount=1, duration=Span(term))):
        assert ("after-study" in codes(study([payment], module=Module.FINANCED))) == is_cut


def test_a_costs_owner_is_the_studys_own_and_not_an_equal_studys():
    for project in (study([Yearly(amount=1)]), study([Yearly(amount=1)])):
        assert project.owners(project.costs[0].id)[0] is project.alternatives[0]
