"""Bills, periods, monthly peaks and tied terms in a study."""

import pytest
from pytest import approx

from blcc_desktop.data.rates import study_inflation
from blcc_desktop.data.restating import restated
from blcc_desktop.data.starting_points import from_job, from_study, jobs_for, without_amounts
from blcc_desktop.engine.bills.applying import with_bills, with_site_tariffs
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.consumption import consumption
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Fuel, Module, Timing, Unit
from blcc_desktop.model.costs import Energy, Water
from blcc_desktop.model.savings_record import SavingsRecord
from blcc_desktop.model.schedules import ByYear, Escalation
from blcc_desktop.model.span import Span
from blcc_desktop.model.tariff_edits import set_peaks, set_periods
from blcc_desktop.model.tariffs import Period
from blcc_desktop.reports.document import Table
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.text.sources import parse_source, source_words
from tests.bills.tariff import (
    GAS,
    ITEMIZED,
    KW,
    KWH,
    NAMES,
    OFF_PEAK,
    ON_PEAK,
    RATCHETED,
    THERMS,
    TIME_OF_USE,
    reading,
    times,
)
from tests.support import blcc, cents, codes, lcc, lccs, save_project, study

POWER = Fuel.ELECTRICITY
PERIODS = [Period("On-peak", 0.12), Period("Off-peak", 0.06)]


def billed(project, table, ratchet=0.0):
    return with_bills(project, reading(table, ratchet).bills.replace(is_base_use=True))


def job(name):
    return next(each for each in jobs_for(Module.FEMP) if each.name.startswith(name))


def test_bills_give_every_alternative_the_use_where_the_base_case_had_none(tmp_path):
    project = billed(study([], []), TIME_OF_USE, 0.8)
    whole = Energy(quantity=sum(KWH), price=(0.12 * sum(ON_PEAK) + 0.06 * sum(OFF_PEAK)) / sum(KWH))
    assert lccs(project) == cents([lcc(whole.replace(demand_charge=121_800))] * 2)
    used = [consumption(calculate(each), each.base.id) for each in (project, study([whole]))]
    assert {key: used[0].total(key) for key in used[0].by_period} == approx(
        {key: used[1].total(key) for key in used[1].by_period}
    )
    save_project(project, tmp_path / "study.lcca")
    assert open_project(tmp_path / "study.lcca") == project
    source = project.site_prices[0].price_source
    assert source_words(source) == "12 bills, January to December 2025" and parse_source(source.text) == source


def test_new_bills_replace_the_old_and_their_periods():
    project = billed(billed(study([]), TIME_OF_USE, 0.8), {"Month": NAMES, "kWh": KWH, "Total": times(0.1, KWH)})
    assert [(cost.name, cost.quantity, cost.price) for cost in project.costs] == [("Electricity", sum(KWH), 0.1)]
    assert len(project.bills) == 1


def test_a_starting_point_chosen_after_the_bills_takes_their_use_and_periods():
    project = billed(with_bills(study([]), reading(TIME_OF_USE, 0.8).bills), GAS)
    costs = {cost.name: cost for cost in with_site_tariffs(from_job(project, job("Heat pump"))).costs}
    assert (costs["Natural gas"].quantity, costs["Natural gas customer charge"].amount) == (sum(THERMS), 1020)
    assert costs["Heat pump electricity, off-peak"].price == 0.06


def test_bills_reprice_the_costs_of_a_blcc_file():
    project = study(*([Energy(fuel=Fuel.NATURAL_GAS, unit=Unit.MMBTU, quantity=q, price=5)] for q in (900, 700)))
    found = [(cost.quantity, cost.price) for cost in with_bills(project, reading(GAS).bills).costs]
    assert found == [(900, approx(8.4)), (700, approx(8.4))]


def test_water_bills_give_water_and_sewer():
    table = {"Month": NAMES, "Water (kgal)": KW, "Water charge": times(4, KW), "Sewer charge": times(6, KW)}
    assert lccs(billed(study([]), table)) == cents([lcc(Water(summer_use=sum(KW), summer_price=10))])


def metered():
    project = study([Energy(quantity=1000, follows_site=True)], [Energy(quantity=600, follows_site=True)])
    return edits.change_site_price(project, POWER, price=0.1)


def test_periods_keep_their_quantities_when_renamed_and_merge_when_dropped():
    project = set_periods(metered(), POWER, PERIODS, [0.25, 0.75])
    project = set_periods(project, POWER, [Period("Day", 0.2), Period("Night", 0.04)], [0.5, 0.5])
    found = [(cost.name, cost.quantity, cost.price) for cost in project.costs_of(project.base)]
    assert found == [("Electricity, day", 250, 0.2), ("Electricity, night", 750, 0.04)]
    assert [cost.price for cost in restated(project, 2).costs_of(project.base)] == [0.4, 0.08]
    merged = set_periods(project, POWER, [])
    assert [(cost.name, cost.quantity) for cost in merged.costs] == [("Electricity", 1000), ("Electricity", 600)]


def test_monthly_peaks_follow_the_sites_ratchet_until_a_kw_is_typed(tmp_path, capsys):
    project = metered()
    ids = [each.id for each in project.alternatives]
    project = set_peaks(project, dict(zip(ids, (KW, [400, *KW[1:]]), strict=True)), 15, 0.8)
    assert [cost.demand_cost for cost in project.costs] == approx([121_800, 121_800])
    tables = [each.texts() for each in build_report(calculate(project), "input").blocks if isinstance(each, Table)]
    assert ["Billed", *map(str, RATCHETED)] in tables[0]
    changed = edits.change_site_price(edits.change(project, project.costs[0].id, demand_kw=100), POWER, ratchet=0.0)
    assert [cost.demand_cost for cost in changed.costs] == approx([18_000, 109_650 - 1500])
    for name, each in (("a", project), ("b", set_periods(changed, POWER, PERIODS, [0.25, 0.75]))):
        save_project(each, tmp_path / f"{name}.lcca")
    compared = blcc(capsys, "compare", tmp_path / "a.lcca", tmp_path / "b.lcca", "--json")
    assert sum(each["effect"] for each in compared["changes"]) == cents(compared["difference"])


def test_a_demand_rate_beside_a_blended_price_is_priced_and_fixed():
    project = billed(study([]), {"Month": NAMES, "kWh": times(400, KW), "kW": KW, "Total": times(39, KW)})
    assert "demand-twice" not in codes(project)
    twice = edits.change(edits.change_site_price(project, POWER, demand_rate=15), project.costs[0].id, demand_kw=600)
    finding = next(each for each in calculate(twice).findings if each.code == "demand-twice")
    assert lccs(finding.fix.apply(twice)) == lccs(project) != lccs(twice)
    assert "demand-twice" not in codes(edits.change_site_price(twice, POWER, price=0.06))


@pytest.mark.parametrize("timing", [Timing.END, Timing.MID, Timing.START])
@pytest.mark.parametrize("construction", [0, 2])
def test_a_contract_price_starts_to_rise_in_its_second_year(timing, construction):
    settings = {"timing": timing, "construction": Span(construction), "inflation": 0.025, "study": Span(10)}
    project = study([Energy(quantity=1000, price=0.1, holds_first_year=True)], **settings)
    project = edits.change(project, project.costs[0].id, escalation=Escalation.steady(0.02, nominal=True))
    first = construction + {Timing.END: 1, Timing.MID: 0.5, Timing.START: 0}[timing]
    nominal = 1.03 * (1 + study_inflation(project))
    assert lccs(project) == cents([sum(100 * 1.02**k / nominal ** (first + k) for k in range(10 - construction))])


@pytest.mark.parametrize("years", [0, 6, 30])
def test_running_costs_follow_the_remaining_life_until_they_are_given_dates(years):
    project = from_job(study(), job("Replace now"))
    existing, _, _, old, new = project.costs_of(project.base)
    project = edits.change(edits.change(project, old.id, amount=100), new.id, amount=40)
    project = edits.change(project, existing.id, start=Span(years))
    assert lccs(project)[0] == cents(sum((100 if k <= years else 40) / 1.03**k for k in range(1, 21)))
    project = edits.change(edits.change(project, old.id, duration=Span(3)), existing.id, start=Span(9))
    assert (project.cost(old.id).duration, project.cost(new.id).start) == (Span(3), Span(9))


@pytest.mark.parametrize("module", [Module.FEMP, Module.FINANCED, Module.MILCON_ENERGY, Module.ECIP])
def test_every_starting_point_takes_time_of_use_bills(module):
    for each in jobs_for(module):
        project = billed(from_job(study(module=module), each), TIME_OF_USE, 0.8)
        power = [
            cost for cost in project.costs if isinstance(cost, Energy) and cost.fuel is POWER and cost.follows_site
        ]
        assert {(cost.period, cost.price) for cost in power} <= {("On-peak", 0.12), ("Off-peak", 0.06)}
        assert "site-price-differs" not in codes(project)


def test_making_one_periods_price_the_sites_keeps_the_other_periods_and_the_ratchet():
    project = edits.change_site_price(set_periods(metered(), POWER, PERIODS, [0.25, 0.75]), POWER, ratchet=0.8)
    on_peak = project.costs_of(project.base)[0].id
    project = edits.change(project, on_peak, price=0.2)
    project = edits.make_site_price(project, project.cost(on_peak))
    assert [[cost.price for cost in project.costs_of(each)] for each in project.alternatives] == [[0.2, 0.06]] * 2
    (price,) = project.site_prices
    assert (price.periods, price.ratchet) == ((Period("On-peak", 0.2), PERIODS[1]), 0.8)


@pytest.mark.parametrize("is_base_use", [False, True])
def test_water_bills_in_another_unit_leave_the_sewer_cost_as_it_was(is_base_use):
    gallons = 1000 * sum(KW)
    water = Water(unit=Unit.GALLON, summer_use=gallons, summer_disposal=gallons, follows_site=True)
    prices = {"unit": Unit.GALLON, "summer_price": 0.004, "summer_disposal_price": 0.008}
    project = edits.change_site_price(study([water]), None, **prices)
    bills = reading({"Month": NAMES, "Water (kgal)": KW, "Water charge": times(4, KW)}).bills
    (after,) = with_bills(project, bills.replace(is_base_use=is_base_use)).costs
    assert (after.use_cost, after.disposal_cost) == approx((0.004 * gallons, 0.008 * gallons))


def test_another_period_keeps_the_demand_of_every_period():
    project = edits.change_site_price(set_periods(metered(), POWER, PERIODS, [0.5, 0.5]), POWER, demand_rate=10)
    on_peak, off_peak = project.costs_of(project.base)
    project = edits.change(project, on_peak.id, demand_kw=100)
    project = edits.change(project, off_peak.id, demand_kw=40, demand_months=6)
    project = set_periods(project, POWER, [*PERIODS, Period("Shoulder", 0.09)], [0.25, 0.5, 0.25])
    assert sum(cost.demand_cost for cost in project.costs_of(project.base)) == approx(10 * (100 * 12 + 40 * 6))


@pytest.mark.parametrize("terms", [{"start": Span(10)}, {"decline": 0.1}, {"escalation": Escalation.steady(0.05)}, {}])
def test_dropping_periods_keeps_each_ones_terms_and_alternatives(terms):
    project = set_periods(metered(), POWER, [Period("Day", 0.1), Period("Night", 0.1)], [0.25, 0.75])
    (day, night), other = project.base.costs, project.alternatives[1]
    if not terms:
        project = edits.share_cost(edits.remove_cost(project, other.id, other.costs[0]), other.id, day)
    project = edits.change(project, night, **terms)
    assert lccs(set_periods(project, POWER, [])) == cents(lccs(project))


def test_a_quantity_listed_by_year_keeps_its_period_when_that_is_renamed():
    project = set_periods(metered(), POWER, PERIODS, [0.25, 0.75])
    project = edits.change(project, project.base.costs[0], by_year=(ByYear(field="quantity", values=(250, 200)),))
    renamed = set_periods(project, POWER, [Period("Day", 0.12), Period("Night", 0.06)], [0.25, 0.75])
    assert lccs(renamed) == cents(lccs(project))


def test_a_period_that_keeps_its_name_keeps_its_quantity_in_any_order():
    project = set_periods(metered(), POWER, PERIODS, [0.25, 0.75])
    assert lccs(set_periods(project, POWER, [PERIODS[1], Period("Peak", 0.12)], [0.75, 0.25])) == cents(lccs(project))


def test_ones_own_starting_point_pays_the_mean_price_of_periods_typed_before_it():
    project = with_site_tariffs(from_study(set_periods(study([]), POWER, PERIODS, [0.25, 0.75]), metered()))
    assert [sum(c.use_cost for c in project.costs_of(each)) for each in project.alternatives] == approx([75, 45])


def test_the_bills_use_is_entered_once_whatever_the_periods_of_the_base_case():
    project = set_periods(billed(study([]), ITEMIZED), POWER, PERIODS, [0.25, 0.75])
    started = with_site_tariffs(from_job(project, None))
    assert lccs(started) == cents(lccs(project) * 2)
    two_rows = billed(study([Energy(follows_site=True)] * 2), TIME_OF_USE, 0.8)
    assert sum(cost.quantity for cost in two_rows.costs) == sum(KWH)


@pytest.mark.parametrize("position, demand", [(0, {"demand_charge": 100_000}), (1, {"demand_kw": 600})])
def test_the_bills_demand_takes_the_place_of_the_base_cases(position, demand):
    project = set_periods(metered(), POWER, PERIODS, [0.25, 0.75])
    project = billed(edits.change(project, project.base.costs[position], **demand), TIME_OF_USE, 0.8)
    assert sum(cost.demand_cost for cost in project.costs_of(project.base)) == approx(121_800)


def test_bills_with_only_billed_kw_leave_the_sites_ratchet():
    project = set_peaks(metered(), {each.id: KW for each in metered().alternatives}, 15, 0.8)
    table = {"Month": NAMES, "kWh": KWH, "Billed kW": RATCHETED, "Energy charge": times(0.06, KWH)}
    project = with_bills(project, reading(table | {"Demand charge": times(15, RATCHETED)}).bills)
    assert [cost.demand_cost for cost in project.costs] == approx([121_800] * 2)


def test_bills_in_another_unit_convert_the_costs_own_emission_factor():
    (cost,) = billed(study([Energy(quantity=1000, unit=Unit.MWH, price=100, co2=400)]), ITEMIZED).costs
    assert cost.quantity * cost.co2 == approx(0.4 * sum(KWH))


def test_a_starting_point_without_amounts_has_no_savings_of_the_study_it_came_from():
    project, promised = metered(), SavingsRecord(guaranteed=(None, 900.0), verified=(None, 950.0))
    project = edits.change(project, project.alternatives[1].id, savings=promised)
    assert from_study(study(), without_amounts(project)).alternatives[1].savings == SavingsRecord()


def test_choosing_another_period_takes_its_price_in_the_cost_that_set_the_sites():
    project = set_periods(study([]), POWER, PERIODS, [0.25, 0.75])
    project = edits.add_cost(project, project.base.id, Energy(quantity=100, price=0.2, period="On-peak"))
    project = edits.change(edits.make_site_price(project, project.costs[0]), project.costs[0].id, period="Off-peak")
    assert project.costs[0].price == project.site_prices[0].periods[1].price == 0.06


def test_dropping_periods_keeps_each_ones_list_by_year():
    project = set_periods(metered(), POWER, PERIODS, [0.25, 0.75])
    for id_ in project.base.costs:
        project = edits.change(project, id_, rebate=5, by_year=(ByYear(field="rebate", values=(5, 3)),))
    assert lccs(set_periods(project, POWER, [])) == cents(lccs(project))


@pytest.mark.parametrize("field", ["winter_use", "winter_disposal"])
def test_winter_water_typed_after_the_bills_is_not_free_without_a_warning(field):
    table = {"Month": NAMES, "Water (kgal)": KW, "Water charge": times(4, KW), "Sewer charge": times(6, KW)}
    project = billed(study([]), table)
    assert "no-price" not in codes(project)
    assert "no-price" in codes(edits.change(project, project.costs[0].id, **{field: 100.0}))
