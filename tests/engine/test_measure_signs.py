"""Terms that a formula can lose, or take with the wrong sign, without any total looking odd."""

import math

import pytest

from blcc_desktop.data.library import installed
from blcc_desktop.data.prices import PriceIndex
from blcc_desktop.engine.benefits import benefit_measures, quantity_totals
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.calculators.eerc import contract_rate
from blcc_desktop.engine.consumption import CO2, DISPOSAL, ENERGY, consumption
from blcc_desktop.engine.measures import OPERATING
from blcc_desktop.engine.results import rank_by_investment
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.engine.risk.sensitivity import advantage
from blcc_desktop.model import edits
from blcc_desktop.model.choices import CarbonPath, Fuel, Module, Reach, Sector, Timing, Unit
from blcc_desktop.model.costs import Benefit, Capital, Energy, Water, Yearly
from blcc_desktop.model.options.carbon import Carbon, YearValue
from blcc_desktop.model.span import Span
from blcc_desktop.reports.answer import answer
from tests.support import blcc, cents, study, upv


def test_the_base_cases_benefits_count_against_an_alternative():
    results = calculate(study([Benefit(value=40)], [Capital(amount=500), Benefit(value=100)]))
    found, gain = benefit_measures(results, results.comparisons[0]), 60 * upv(0.03, 20)
    assert (found.net_benefits, found.bcr) == pytest.approx((gain - 500, gain / 500))
    assert 60 * upv(found.irrs[0], 20) == cents(500)
    assert answer(results)["comparisons"][0]["net_benefits"] == cents(gain - 500)
    assert advantage(WhatIf(results).totals({}, 1), 1, 0)[0] == cents(gain - 500)


def test_upkeep_saved_lowers_the_break_even_price(capsys, tmp_path):
    header = "Measure,Investment,Life,State,Sector,Fuel,Energy saved,Unit,Unit price,O&M savings,Escalation"
    row = "Lamps,10000,20,Ohio,Commercial,Electricity,5000,kWh,0.10,300,0%"
    (table := tmp_path / "measures.csv").write_text(f"{header}\n{row}\n", encoding="utf-8")
    (measure,) = blcc(capsys, "screen", table, "--json", "--rate=0.03", "--years=20")["measures"]
    assert measure["levelized_cost"] == pytest.approx((10_000 / upv(0.03, 20) - 300) / 5000)


def test_irr_counts_the_base_cases_costs_once_and_a_shared_cost_not_at_all():
    project = study([Yearly(amount=100), Yearly(amount=55)], [Capital(amount=1000)])
    results = calculate(project := edits.share_cost(project, 4, 3))
    (irr,) = benefit_measures(results, results.comparisons[0]).irrs
    assert 100 * upv(irr, 20) == cents(1000)
    results = calculate(project.replace(timing=Timing.CONTINUOUS))
    assert benefit_measures(results, results.comparisons[0]).irrs == pytest.approx([math.log1p(irr)])


def test_quantities_with_one_tag_add_up_with_a_part_year_prorated():
    hours = Benefit(reach=Reach.NON_MONETARY, quantity=10, tags=("Outages",))
    costs = [hours, hours.replace(once=True, start=Span(1)), hours.replace(once=True, start=Span(9))]
    results = calculate(study(costs, study=Span(2, 6)))
    assert quantity_totals(results, results.outcomes[0]) == {("Outages", ""): pytest.approx(35)}


@pytest.mark.parametrize(("module", "sign"), [(Module.FEMP, 1), (Module.ECIP, -1)])
def test_use_falls_in_its_own_year_and_savings_are_negative_use(module, sign):
    water = Water(unit=Unit.GALLON, summer_disposal=3000, winter_disposal=1000)
    oil = Energy(fuel=Fuel.DISTILLATE_OIL, unit=Unit.GALLON, quantity=1000, price=3, start=Span(1))
    results = calculate(study([water, oil], module=module, study=Span(2, 6)))
    used = consumption(results, 1).by_period
    assert (sign * used[DISPOSAL]).tolist() == pytest.approx([4, 4, 2])
    for energy in (ENERGY, ENERGY._replace(fuel=Fuel.DISTILLATE_OIL)):
        assert (sign * used[energy]).tolist() == pytest.approx([0, 138, 69])


def test_carbon_follows_the_price_and_the_grid_of_each_calendar_year():
    prices, grid = (YearValue(2022, 10), YearValue(2023, 30)), (YearValue(2022, 1), YearValue(2023, 0.5))
    carbon = Carbon(path=CarbonPath.OWN, own_prices=prices, grid_index=grid)
    power = Energy(quantity=1000, price=0.1, co2=1.0)
    found = consumption(calculate(study([power, power], study=Span(2), carbon=carbon)), 1)
    assert found.by_period[CO2].tolist() == pytest.approx([2, 1])
    assert found.carbon_cost == cents(2 * 10 / 1.03 + 30 / 1.03**2)
    plain = consumption(calculate(study([power], study=Span(2))), 1)
    assert (plain.total(CO2), plain.carbon_cost) == pytest.approx((2, 0))


def test_alternatives_are_ranked_by_cost_and_listed_by_investment():
    options = [(500, 100), (0, 150), (900, 10)]
    ranked = rank_by_investment(calculate(study(*([Capital(amount=c), Yearly(amount=y)] for c, y in options))))
    assert [(each.outcome.name[-1], each.rank) for each in ranked] == [("2", 3), ("1", 2), ("3", 1)]


def test_a_carbon_price_adds_its_dollars_per_million_btu_to_a_contract_rate():
    prices, gas = installed().prices(2022), Fuel.NATURAL_GAS
    carbon = ((YearValue(2022, 100),), installed().emissions())
    found = contract_rate(prices, "Ohio", Sector.COMMERCIAL, 2022, 1, 0.02, {gas: 1}, carbon)
    first, second, *_ = PriceIndex(prices).find("Ohio", Sector.COMMERCIAL, gas).prices
    assert found.exact_real == pytest.approx((second + 5.306) / first - 1)
    assert found.nominal(exact=True) == pytest.approx(1.02 * (second + 5.306) / first - 1)


def test_the_ecip_sheet_of_two_alternatives_credits_what_is_avoided_and_skips_what_is_shared():
    project = study([Yearly(amount=300), Yearly(amount=55)], [Capital(amount=1000), Yearly(amount=100)])
    results = calculate(edits.share_cost(project, 4, 3))
    sheet = results.sheet(comparison := results.comparisons[0])
    assert [(line.avoided, line.amount) for line in sheet.lines] == [(True, 300), (False, -100)]
    assert sheet.simple_payback == pytest.approx(5)
    assert comparison.savings().tolist() == pytest.approx([-800, *[200] * 19])
    assert comparison.savings(True, OPERATING).sum() == cents(200 * upv(0.03, 20))


def test_an_ecip_line_counts_its_quantity_as_often_as_its_amount():
    costs = [Yearly(amount=100, start=Span(15)), Yearly(amount=100, interval=Span(4))]
    lines = calculate(study(costs, module=Module.ECIP)).ecip.lines
    assert [(line.amount, line.times_a_year, line.is_averaged) for line in lines] == [
        (25, 0.25, True),
        (25, 0.25, False),
    ]
