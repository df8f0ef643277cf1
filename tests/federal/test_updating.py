"""Bringing a study up to date."""

import math
from datetime import date
from typing import get_args, get_type_hints

import pytest

from blcc_desktop.data import library
from blcc_desktop.data.restating import DOLLAR_FIELDS, restated
from blcc_desktop.data.updating import (
    Update,
    brought_up_to_date,
    existing_equipment,
    has_newer_data,
    inflation_since,
    is_old,
    odd_cases,
    with_newest_data,
)
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.formats import lcca
from blcc_desktop.model import edits, site
from blcc_desktop.model.choices import Dollars, Fuel, Module, Unit
from blcc_desktop.model.costs import (
    AuditedMeasure,
    Capital,
    ContractPayment,
    Cost,
    Energy,
    Financing,
    Investment,
    OneOff,
    Replacement,
    Yearly,
)
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.options.outages import Outage, Outages
from blcc_desktop.model.options.risk import Distribution, Lever, Risk, Scenario, Setting, Shape, Uncertainty
from blcc_desktop.model.record import Amount, Working
from blcc_desktop.model.schedules import ByYear, Escalation, RateStep
from blcc_desktop.model.span import Span
from tests.support import cents, example, lccs, study, upv

LATER = date(2025, 4, 1)
NOT_DOLLARS = {*site.QUANTITIES, "demand_kw", "demand_months", "co2", "so2", "nox"}


def updated(project, day=LATER, **choices):
    return brought_up_to_date(project, Update(day, **choices))


def test_every_amount_of_every_kind_is_known_to_be_dollars_or_not():
    for kind in (*get_args(Cost), *get_args(site.SitePrice)):
        hints = get_type_hints(kind, include_extras=True)
        amounts = {name for name, hint in hints.items() if hint in (Amount, Amount | None)}
        assert amounts
        assert amounts - NOT_DOLLARS <= set(DOLLAR_FIELDS), kind


@pytest.mark.parametrize("module", Module)
def test_restating_scales_every_life_cycle_cost_and_brings_no_warning(module):
    project = example(module)
    raised = restated(project, 1.0731)
    assert lccs(raised) == pytest.approx([1.0731 * each for each in lccs(project)], rel=1e-5)
    assert [f.code for f in calculate(raised).findings] == [f.code for f in calculate(project).findings]
    whole = updated(project)
    assert lcca.decode(lcca.encode(whole).decode()) == whole
    assert updated(whole) == whole


def test_amounts_rise_by_the_newest_editions_inflation_and_the_description_says_so():
    project = study([Capital(amount=1000), Yearly(amount=100)], comment="Boiler house.")
    assert project.data.rates.doe_inflation < 0
    assert inflation_since(project, LATER) == (round(1.015**3 - 1, 4), 0.015)
    after = updated(project)
    assert (after.base_date, after.data.rates.year) == (LATER, 2025)
    assert lccs(after) == [cents(1045.70 + 104.57 * upv(0.03, 20))]
    assert after.comment.startswith("Boiler house.\nAmounts were raised by 4.57% (inflation of 1.5% a year), from")
    assert updated(project.replace(inflation=0.1)).costs[0].amount == 1331
    assert updated(project, price_rise=0.0).costs == project.costs


def test_a_site_price_and_its_copies_in_other_units_rise_together():
    project = study([Energy(quantity=5000, follows_site=True)], [Energy(quantity=4, unit=Unit.MWH, follows_site=True)])
    project = edits.change_site_price(project, Fuel.ELECTRICITY, price=0.1234, demand_rate=14.0)
    after = updated(project, price_rise=0.0777)
    assert [(cost.quantity, cost.price) for cost in after.costs] == [(5000, 0.132988), (4, 132.988)]
    assert all(cost.follows_site and site.agrees(after.site_prices[0], cost) for cost in after.costs)


def test_quotes_rise_with_the_rest_or_stay():
    rent = ByYear(field="amount", values=(100.0, 110.0), dollars=Dollars.CURRENT)
    upkeep = rent.replace(dollars=Dollars.CONSTANT)
    costs = [
        Capital(financed=1000),
        Financing(amount=1000, rate=0.05, services=10),
        ContractPayment(amount=50),
        Energy(quantity=1, price=0.1, escalation=Escalation.steady(0.02, nominal=True)),
        Yearly(amount=100, by_year=(rent,)),
        Yearly(amount=100, by_year=(upkeep,)),
    ]
    project = study(costs, module=Module.FINANCED)
    bought, loan, payment, ppa, *lists = updated(project, price_rise=0.1).costs
    assert (bought.financed, loan.amount, loan.rate, loan.services) == (1100, 1100, 0.05, 11)
    assert (payment.amount, ppa.price) == (55, 0.11)
    assert [(each.amount, each.by_year[0].values) for each in lists] == [(110, (110, 121))] * 2
    kept = updated(project, price_rise=0.1, keeps_quotes=True).costs
    assert kept == (*project.costs[:5], lists[1])


def test_the_costs_of_an_outage_are_restated_with_their_scenarios():
    outages = Outages(kinds=(Outage(frequency=2, hours=6),), cost_per_outage=1000, cost_per_hour=45_000)
    settings = (Setting(Lever(None, "cost_per_hour"), 60_000), Setting(Lever(None, "discount_rate"), 0.05))
    project = study(
        [Yearly(amount=100)], outages=outages, risk=Risk(scenarios=(Scenario(name="Dear", settings=settings),))
    )
    after = updated(project, price_rise=0.1)
    assert after.outages == outages.replace(cost_per_outage=1100, cost_per_hour=49_500)
    assert [each.value for each in after.risk.scenarios[0].settings] == [66_000, 0.05]


def test_a_listed_quantity_is_not_restated():
    output = ByYear(field="quantity", values=(100.0, 90.0))
    (cost,) = updated(study([Energy(quantity=100, price=1, by_year=(output,))]), price_rise=0.5).costs
    assert (cost.by_year, cost.price) == ((output,), 1.5)


def test_a_date_typed_as_a_year_stays_and_one_that_has_passed_is_named():
    def due(year):
        return OneOff(name=str(year), amount=1, start=Span(year - 2022), workings=(Working("start", str(year)),))

    project = study([Capital(amount=1), due(2030), due(2023), OneOff(amount=1, start=Span(8))])
    assert [cost.start for cost in updated(project).costs[1:]] == [Span(5), Span(), Span(8)]
    odd = odd_cases(project, Update(LATER))
    assert ([cost.name for cost in odd.typed_dates], [cost.name for cost in odd.overdue]) == (["2030"], ["2023"])


def test_existing_equipment_is_older_and_new_equipment_is_not():
    old = [
        Capital(name="Old boiler", life=Span(8)),
        Replacement(name="Next boiler", amount=9, start=Span(8), life=Span(25)),
        OneOff(name="Retube", amount=2, start=Span(2), repeat=Span(5)),
    ]
    new = [Capital(amount=20, life=Span(15)), Replacement(amount=20, start=Span(15))]
    project = study(old, new)
    assert [cost.name for cost in existing_equipment(project)] == ["Old boiler", "Next boiler", "Retube"]
    boiler, following, retube, *others = updated(project, price_rise=0.0).costs
    assert (boiler.life, following.start, following.life, retube.start) == (Span(5), Span(5), Span(25), Span(4))
    assert tuple(others) == project.costs[3:]
    assert updated(project, price_rise=0.0, ages_equipment=False).costs == project.costs
    assert len(odd_cases(project, Update(date(2031, 4, 1))).overdue) == 2


def test_a_dated_price_change_stays_unless_it_waits_for_the_service_date():
    tariff = Escalation((RateStep(Span(4), 0.05), RateStep(None, 0.0)), start=date(2022, 1, 1))
    waiting = Escalation((RateStep(None, 0.02),), start=date(2023, 4, 1))
    project = study([Yearly(amount=1, escalation=tariff), Yearly(amount=1, escalation=waiting)], construction=Span(1))
    assert [cost.escalation.start for cost in updated(project).costs] == [tariff.start, date(2026, 4, 1)]
    assert odd_cases(project, Update(LATER)).dated_escalations == [project.costs[0]]


def test_an_ecip_request_keeps_its_original_figures_shares_and_life():
    project = example(Module.ECIP)
    project = project.replace(report=project.report.replace(original_cost=5e5, mv_cost=1000.0))
    after = updated(project, date(2024, 10, 1), price_rise=0.1)
    assert (after.report.original_cost, after.report.mv_cost) == (5e5, 1100)
    assert after.service_period == project.service_period
    assert calculate(after).ecip.total_investment == cents(1.1 * calculate(project).ecip.total_investment)
    assert [cost.start for cost in after.costs if isinstance(cost, OneOff)] == [Span(3), Span(12)]


def test_ranges_and_scenarios_in_dollars_are_restated():
    project = study([Capital(amount=100, life=Span(20))])
    amount, life = (Lever(project.costs[0].id, name) for name in ("amount", "life"))
    given = {Shape.TRIANGULAR: (90, 100, 120), Shape.BETA: (2, 3, 90, 120), Shape.LOG_NORMAL: (4.0, 0.1)}
    risk = Risk(
        scenarios=(Scenario("High", (Setting(amount, 150), Setting(life, 15))),),
        uncertainties=tuple(Uncertainty(amount, Distribution(*each)) for each in given.items()),
    )
    after = restated(project.replace(risk=risk), 2).risk
    assert [each.value for each in after.scenarios[0].settings] == [300, 15]
    expected = [(180, 200, 240), (2, 3, 180, 240), (4 + math.log(2), 0.1)]
    assert [each.distribution.parameters for each in after.uncertainties] == expected


def test_a_typed_copy_of_the_old_federal_rate_gives_way_and_an_own_rate_stays():
    project = study([Yearly(amount=1)], module=Module.OMB)
    federal = calculate(project).rates.real
    assert calculate(updated(project.replace(discount_rate=federal))).rates.real == pytest.approx(0.022)
    assert updated(project.replace(discount_rate=0.05)).discount_rate == 0.05


def test_an_earlier_date_and_an_amount_past_the_limit_are_refused():
    with pytest.raises(InputError, match="can't be before"):
        updated(study([]), date(2021, 1, 1))
    with pytest.raises(InputError, match="would pass the limit"):
        updated(study([Capital(amount=1e15)]))


def test_a_study_is_old_after_a_year():
    assert [is_old(study(), day) for day in (date(2023, 3, 31), date(2023, 4, 1))] == [False, True]


@pytest.mark.parametrize("name", ["doe_real", "doe_inflation"])
def test_a_rate_that_was_revised_by_a_small_amount_is_taken(name):
    project = study([Yearly(amount=1)])
    assert not has_newer_data(project)
    revised = project.data.rates.replace(**{name: getattr(project.data.rates, name) + 0.0001})
    library.install(revised)
    assert with_newest_data(project).data.rates == revised


def test_a_repurchase_that_is_set_aside_is_restated_with_its_component():
    project = study([Capital(name="Pump", amount=1000, life=Span(25), set_aside=Replacement(amount=700, disposal=50))])
    kept = restated(project, 2).costs[0].set_aside
    assert (kept.amount, kept.disposal) == (1400, 100)


def test_an_ecip_studys_measures_are_restated_with_its_investment():
    investment = Investment(construction=1000, measures=(AuditedMeasure("Lamps", 600, Span(10)),))
    (after,) = restated(study([investment], module=Module.ECIP), 2).costs
    assert (after.construction, after.measures[0].cost) == (2000, 1200)


def test_running_costs_change_over_when_the_older_equipment_is_replaced():
    def replaced_in(year):
        existing = Replacement(amount=1000, start=Span(year), of_existing=True)
        old = Yearly(amount=100, runs="until-replaced", duration=Span(year))
        return study([existing, old, Yearly(amount=40, runs="once-replaced", start=Span(year))])

    assert updated(replaced_in(6), price_rise=0.0).costs == replaced_in(3).costs
