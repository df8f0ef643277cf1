"""Lists by year, site prices and financings, as each analysis of a study sees them."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blcc_desktop.data.new_study import measures_of, new_portfolio
from blcc_desktop.data.starting_points import from_study
from blcc_desktop.data.typical_lives import LIVES, with_life
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.portfolio.screening import screen
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.engine.risk.levers import CONSTRUCTION
from blcc_desktop.engine.risk.monte_carlo import simulate
from blcc_desktop.engine.risk.sensitivity import break_even, swings
from blcc_desktop.engine.tax import after_tax
from blcc_desktop.fields.by_year import list_changes
from blcc_desktop.fields.levers import lever_field
from blcc_desktop.formats.portfolios.study import as_study
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Dollars, Fuel, Module, Residual, Timing, Unit
from blcc_desktop.model.costs import Capital, Energy, Financing, Investment, OneOff, Replacement, Water, Yearly
from blcc_desktop.model.findings import StudyError
from blcc_desktop.model.options.risk import ESCALATION, Distribution, Lever, Risk, Shape, Uncertainty
from blcc_desktop.model.portfolio.records import Ground, Measure, Method
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.model.project import Tax
from blcc_desktop.model.record import Working
from blcc_desktop.model.schedules import NO_ESCALATION, Afterward, ByYear, Escalation
from blcc_desktop.model.site import supply_of
from blcc_desktop.model.span import Span
from blcc_desktop.model.units import FUEL_UNITS, WATER_UNITS
from blcc_desktop.progress import no_progress
from blcc_desktop.reports.document import Table
from blcc_desktop.reports.sections.quantities import quantity_totals
from tests import strategies
from tests.strategies import with_list
from tests.support import cents, codes, lccs, study, upv

POWER = Energy(quantity=100_000, price=0.1, escalation=Escalation.steady(0.02))


def screened(project):
    return screen(new_portfolio(project.data).replace(measures=tuple(measures_of(project)), ground=Ground.SUBMITTED))


def drawn(project, lever, value):
    return WhatIf(calculate(project)).totals({lever: np.array([value])}, 1).lcc[:, 0].tolist()


@given(strategies.utilities, strategies.settings, st.data())
def test_a_level_list_gives_the_first_year_savings_of_one_value(cost, settings, data):
    settings |= {"module": Module.ECIP, "study": settings["study"] + Span(1)}

    def line_4(cost):
        return calculate(study([cost], **settings)).ecip.first_year_savings

    level = with_list(cost, data.draw(strategies.given_fields(cost)), [1.0], afterward=Afterward.ESCALATE)
    assert line_4(level) == cents(line_4(cost))


def test_a_listed_alternative_is_set_against_a_plain_base_case_at_the_same_prices():
    simulated = with_list(POWER, "quantity", [0.7, 0.9] * 10)
    project = study([POWER], [Capital(amount=8000), simulated], construction=Span(1), study=Span(21))
    (measure,) = screened(project.replace(dollars=Dollars.CURRENT))
    assert (measure.yearly_savings, measure.simple_payback) == pytest.approx((2000, 4))


def test_a_list_averages_only_its_own_line_of_the_ecip_sheet():
    saved = with_list(POWER.replace(rebate=400), "rebate", [1.0] * 5)
    lines = calculate(study([Investment(construction=1), saved], module=Module.ECIP)).ecip.lines
    assert [(line.amount, line.is_averaged) for line in lines] == [(cents(10_000), False), (cents(100), True)]


def test_first_year_savings_leave_out_the_inflation_in_a_list():
    power = with_list(POWER.replace(demand_charge=500), "price", [1.04**k for k in range(1, 11)], Dollars.CURRENT)
    sheet = calculate(study([power], module=Module.ECIP, timing=Timing.END, inflation=0.04, study=Span(10))).ecip
    assert [line.amount for line in sheet.lines] == cents([10_000, 500])


def test_an_empty_alternative_is_no_measure():
    empty, real = screened(study([POWER], [], [Capital(amount=8000)]))
    assert "no amounts" in empty.problem
    assert not real.problem


@pytest.mark.parametrize("afterward", Afterward)
def test_a_varied_price_change_leaves_listed_prices_alone(afterward):
    lease = with_list(Yearly(amount=1000), "amount", [1, 2], afterward=afterward)
    later = {Afterward.STOP: 0, Afterward.HOLD: upv(0.03, 18), Afterward.ESCALATE: 18}[afterward]
    assert drawn(study([lease]), Lever(2, ESCALATION), 0.03) == cents([1000 / 1.03 + 2000 * (1 + later) / 1.03**2])


def site_study():
    def costs(share, unit, size):
        power = POWER.replace(escalation=NO_ESCALATION, demand_kw=100 * share, demand_rate=10)
        water = Water(unit=unit, summer_use=1000 * share * size, summer_price=8 / size)
        return [cost.replace(follows_site=True) for cost in (power, water)]

    return study(costs(1, Unit.KILOGALLON, 1), costs(0.9, Unit.GALLON, 1000))


@pytest.mark.parametrize(("id_", "field", "value"), [(2, "price", 0.2), (2, "demand_rate", 4), (3, "summer_price", 9)])
def test_a_varied_site_price_reaches_the_costs_that_follow_it(id_, field, value):
    project = site_study()
    typed = lccs(edits.change(project, id_, **{field: value}))
    assert typed[1] != cents(lccs(project)[1])
    assert drawn(project, Lever(id_, field), value) == cents(typed)
    assert lever_field(project, Lever(id_, field)).label.endswith("(the site's)")


def test_sensitivity_never_raises_a_site_price_in_one_alternative_alone():
    found = {each.lever: each for each in swings(WhatIf(calculate(site_study())), 1, 0, no_progress)}
    assert not {Lever(6, "summer_price"), Lever(6, ESCALATION), Lever(5, "demand_rate")} & found.keys()
    assert found[Lever(3, "summer_price")].size == cents(800 / 2 * upv(0.03, 20))
    assert found[Lever(2, "demand_rate")].size == cents(1200 / 2 * upv(0.03, 20))


def test_a_varied_financing_stays_a_loan():
    loan = Financing(amount=1000, buy_down=900, rate=0.05, term=Span(10))
    below_zero = Uncertainty(Lever(4, "rate"), Distribution(Shape.UNIFORM, (-0.02, -0.01)))
    project = study([Capital(amount=950)], [loan], inflation=0.0, risk=Risk(uncertainties=(below_zero,), draws=5))
    found = simulate(results := calculate(project))
    assert (found.held_in_range, found.lcc[1].tolist()) == (5, cents([900 + 10 * upv(0.03, 10)] * 5))
    assert [break_even(WhatIf(results), Lever(4, name), 1, 0) for name in ("rate", "buy_down")] == [None, None]


@given(strategies.studies)
def test_every_input_that_can_be_varied_has_a_label(project):
    assert all(lever_field(project, lever).label for lever in WhatIf(calculate(project)).levers)


@given(strategies.studies)
def test_without_discounting_every_dollar_spent_is_deducted_once(project):
    results = calculate(project.replace(tax=Tax(rate=0.25, nominal_rate=0.0)))
    for taxed in (after_tax(results, outcome) for outcome in results.outcomes):
        assert taxed.cost == pytest.approx(0.75 * taxed.before_tax, rel=1e-9, abs=0.005)


@given(strategies.ecip_studies)
def test_the_ecip_lines_add_up_to_the_discounted_savings(project):
    sheet = calculate(project).ecip
    assert sum(line.present_value for line in sheet.lines) == cents(sheet.discounted_savings)


def test_a_life_typed_over_a_picked_one_moves_its_replacement():
    project = study([Capital(name="Heater", amount=1000)], discount_rate=0.0)
    project = with_life(project, project.cost(2), next(each for each in LIVES if each.years == 10), True, True)
    assert edits.change(project, 3, life=Span(6)).cost(3).repeat == Span(6)
    assert with_life(project, project.cost(2), LIVES[0], False, False).cost(3) == project.cost(3)
    for years in (4, 30, 8):
        expected = drawn(project, Lever(2, "life"), years)
        project = edits.change(project, 2, life=Span(years))
        assert [*lccs(project), *expected] == cents([1000 * 20 / years] * 2)
    assert not project.cost(3).life_source
    assert lccs(edits.change(project, 2, amount=500.0)) == cents([500 * 20 / 8])


@pytest.mark.parametrize("dollars", [{"disposal": 5}, {"residual": Residual.DOLLARS, "residual_amount": 5}])
def test_no_date_is_assumed_for_a_replacements_residual_value(dollars):
    with pytest.raises(StudyError, match="has no date"):
        calculate(study([Replacement(undated=True, **dollars)]))


def edited(project, draw):
    """After one of the edits that the window offers on energy and water."""
    owner = draw(st.sampled_from(project.alternatives))
    kind = draw(st.sampled_from([Energy, Energy, Water]))
    added = edits.add_cost(project, owner.id, edits.blank_cost(project, owner.id, kind))
    if not owner.costs:
        return added
    cost = project.cost(draw(st.sampled_from(owner.costs)))
    is_energy, value = isinstance(cost, Energy), draw(st.sampled_from([2.0, 7.0]))
    use, price = ("quantity", "price") if is_energy else ("summer_use", "summer_price")
    name = draw(st.sampled_from([use, price]))
    given = ByYear(field=name, values=(0.0, value, 3.0), dollars=Dollars.CONSTANT if name == price else None)
    changes = [
        {name: value},
        list_changes(cost, name, given),
        {"by_bill": not cost.by_bill},
        {"follows_site": not cost.follows_site},
        {"unit": draw(st.sampled_from(FUEL_UNITS[cost.fuel] if is_energy else WATER_UNITS))},
        {"fuel": draw(st.sampled_from([Fuel.ELECTRICITY, Fuel.NATURAL_GAS]))} if is_energy else {price: 0.0},
    ]
    others = [
        added,
        edits.add_cost(project, project.base.id, cost),
        edits.share_cost(project, project.base.id, cost.id),
        edits.remove_cost(project, owner.id, cost.id),
        edits.change_site_price(project, supply_of(cost), **{price: value}),
    ]
    return draw(st.sampled_from([*(edits.change(project, cost.id, **each) for each in changes), *others]))


@given(st.data())
def test_after_any_edits_prices_follow_the_site_and_a_copy_costs_the_same(data):
    project = study([], [])
    for _ in range(12):
        project = edited(project, data.draw)
        assert "site-price-differs" not in codes(project)
    before, last = lccs(project), project.alternatives[-1]
    assert lccs(edits.duplicate_alternative(project, last.id)) == cents([*before, before[-1]])
    for id_ in last.costs:
        assert lccs(edits.unshare_cost(project, last.id, id_)) == cents(before)


_MADE = (Module.ECIP, Module.FINANCED, Module.FEMP)
_SAVINGS = st.builds(
    Saving,
    resource=st.sampled_from([Resource[name] for name in ("ELECTRICITY", "DEMAND", "WATER", "SEWER", "UNNAMED")]),
    quantity=st.sampled_from([0.0, 50.0]),
    dollars=st.sampled_from([900.0, -200.0]),
    escalation=st.sampled_from([None, 0.02]),
)
_MEASURES = st.builds(
    Measure,
    investment=strategies.amounts,
    incentive=st.sampled_from([0.0, 1.0]),
    salvage=st.sampled_from([0.0, 300.0]),
    life=st.sampled_from([None, 7.0, 12.5, 60.0]),
    state=st.sampled_from(["", "Texas"]),
    savings=st.lists(_SAVINGS, min_size=1, max_size=3).map(tuple),
    om_savings=st.sampled_from([0.0, 100.0]),
)


@given(st.lists(_MEASURES, min_size=1, max_size=3), st.sampled_from(Method), st.sampled_from(_MADE))
def test_measures_keep_their_net_savings_as_a_study_and_back(measures, method, module):
    portfolio = new_portfolio(study().data).replace(measures=tuple(measures), method=method)
    chosen = screen(portfolio)
    (again,) = screened(as_study(portfolio, chosen, module).replace(base_date=date(2022, 4, 1), timing=Timing.END))
    assert again.net_savings == cents(sum(each.net_savings for each in chosen))


@pytest.mark.parametrize("module", _MADE)
def test_a_free_measure_makes_a_study_that_it_wins(module):
    saved = Saving(resource=Resource.ELECTRICITY, quantity=1000, price=0.1, escalation=0.0)
    portfolio = new_portfolio(study().data).replace(measures=(Measure(savings=(saved,), om_savings=50, life=10),))
    results = calculate(as_study(portfolio, screen(portfolio), module).replace(timing=Timing.END))
    assert results.winner is results.outcomes[-1]
    assert results.comparisons[0].net_savings == cents(150 * upv(0.03, 10))


def test_a_cost_due_in_a_named_year_stays_there():
    project = study([OneOff(amount=1000, start=Span(16), workings=(Working("start", "2038"),))])
    assert drawn(project, CONSTRUCTION, 2) == cents([1000 / 1.03**16])
    assert from_study(study(base_date=date(2026, 4, 1)), project).costs[0].start == Span(12)


def test_a_bill_in_one_alternative_is_not_taken_for_no_use():
    gas = Energy(fuel=Fuel.NATURAL_GAS, unit=Unit.THERM, quantity=100, price=1)
    results = calculate(study([POWER, gas], [Energy(by_bill=True, bill=9000), gas.replace(quantity=60)]))
    *_, table = (block for block in quantity_totals(results) if isinstance(block, Table))
    saved = {row.cells[0]: row.cells[-1].value for row in table.rows}
    assert (saved["Electricity"], saved["All energy"], saved["Natural gas"]) == (None, None, pytest.approx(80))


@pytest.mark.parametrize(("bill", "is_known"), [(500, True), (400, False)])
def test_a_cost_per_tonne_needs_the_emissions_of_all_the_energy_saved(bill, is_known):
    gas = Energy(fuel=Fuel.NATURAL_GAS, by_bill=True, bill=500)
    blocks = quantity_totals(calculate(study([POWER, gas], [POWER.replace(quantity=1), gas.replace(bill=bill)])))
    assert any("per tonne" in str(block) for block in blocks) is is_known
