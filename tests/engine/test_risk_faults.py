"""Risk analysis on the inputs that most easily mislead."""

import numpy as np
import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.engine.risk.levers import DISCOUNT_RATE, STUDY
from blcc_desktop.engine.risk.monte_carlo import simulate, uncertainties
from blcc_desktop.engine.risk.sensitivity import swings
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Fuel, Module, Residual
from blcc_desktop.model.costs import NO_REPLACEMENT, Benefit, Capital, Energy, OneOff, Replacement, Water, Yearly
from blcc_desktop.model.options.risk import (
    ESCALATION,
    SCALE,
    BreakEvenQuestion,
    Distribution,
    Lever,
    Risk,
    Shape,
    Uncertainty,
)
from blcc_desktop.model.project import Alternative
from blcc_desktop.model.schedules import Escalation
from blcc_desktop.model.span import Span
from blcc_desktop.progress import no_progress
from blcc_desktop.reports.sections.sensitivity import break_even_row, tornado
from tests.support import cents, lcc, lccs, study, upv


def simulated(*alternatives, module=Module.FEMP, **risk):
    return simulate(calculate(study(*alternatives, module=module, risk=Risk(draws=2000, **risk))))


def with_life(years, *costs):
    """The life-cycle cost when the first cost's life is varied."""
    what_if = WhatIf(calculate(study(costs)))
    return what_if.totals({Lever(2, "life"): np.array([years], dtype=float)}, 1).lcc[0, 0]


def test_saving_with_no_added_investment_is_a_success():
    old, new = [Capital(name="A", amount=100_000), Yearly(amount=20_000)], [Yearly(amount=5000)]
    for price in (101_000, 50_000):
        simulation = simulated(old, [Capital(name="B", amount=price), *new], spread=0.1)
        assert simulation.chance_sir_above_one(1, 0) == 1
        assert simulation.chance_sir_above_one(0, 1) == 0
    assert simulation.chance_sir_above_one(0, 0) is None


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ([Energy(quantity=1e6, price=0.1)], [Energy(quantity=9e5, price=0.1)]),
        ([Energy(quantity=1e6, price=0.1)], [Energy(name=name, quantity=4.5e5, price=0.1) for name in "AB"]),
        ([Water(name="Old", summer_use=1e4, summer_price=10)], [Water(name="New", summer_use=9e3, summer_price=10)]),
        ([Yearly(name="Upkeep", amount=1e5)], [Yearly(name="upkeep ", amount=9e4)]),
    ],
)
def test_like_costs_share_the_blanket_draws(before, after):
    simulation = simulated(before, [*after, Capital(amount=50_000)], spread=0.25, rate_spread=0.01)
    assert simulation.chances_lowest(simulation.lcc) == [0, 1]


@pytest.mark.parametrize(
    "pair",
    [
        (Yearly(name="Rent", amount=1000), Yearly(name="Upkeep", amount=1000)),
        (Energy(quantity=1e4, price=0.1), Energy(fuel=Fuel.NATURAL_GAS, quantity=1e4, price=0.1)),
    ],
)
def test_unlike_costs_are_drawn_apart(pair):
    assert abs(np.corrcoef(simulated(*([cost] for cost in pair), spread=0.25).lcc)[0, 1]) < 0.1


def test_replacements_move_with_a_varied_life():
    def costs(life, *more):
        span = Span(life)
        again = Replacement(amount=800, start=span, life=span, repeat=span, residual=Residual.STRAIGHT_LINE)
        return Capital(name="Pump", amount=1000, life=span, residual_share=0.1), again.replace(component="Pump"), *more

    seal = Replacement(amount=50, start=Span(3), component="Pump")
    other = Replacement(amount=70, start=Span(8), component="Fan")
    for life in (6, 8, 11):
        assert with_life(life, *costs(8, seal, other)) == cents(lcc(*costs(life, seal, other)))
    assert with_life(6, *costs(8)) > lcc(*costs(8)) > with_life(11, *costs(8))


def test_replacements_entered_one_by_one_move_too():
    def costs(life):
        return Capital(amount=1000, life=Span(life)), *(
            Replacement(amount=900, start=Span(k * life), life=Span(life)) for k in (1, 2)
        )

    assert with_life(9, *costs(7)) == cents(lcc(*costs(9)))


def test_a_repeat_follows_its_own_life():
    def pump(life):
        return Replacement(amount=500, start=Span(2), life=Span(life), repeat=Span(life), residual_share=0.2)

    assert with_life(4, pump(6)) == cents(lcc(pump(4)))


def test_equipment_that_fails_early_is_bought_again():
    boiler = Capital(amount=1000, life=Span(25), residual_share=0.2)
    expected = 1000 + 800 / 1.03**16 - 750 / 1.03**20
    assert with_life(16, boiler) == cents(expected)
    assert expected > lcc(boiler) == cents(with_life(22, boiler))


def test_a_purchase_is_repeated_as_often_as_it_fails_at_its_own_escalation():
    pump = Replacement(amount=100, start=Span(5), life=Span(15), escalation=Escalation.steady(0.03))
    assert with_life(5, pump) == cents(300)
    assert with_life(15, pump) == cents(100)


@pytest.mark.parametrize(("component", "moved_to"), [("Pump", 7), ("", 9)])
def test_a_replacement_a_year_off_moves_only_if_it_names_the_component(component, moved_to):
    pump = Capital(name="Pump", amount=1000, life=Span(8))
    replacement = Replacement(amount=500, start=Span(9), component=component)
    assert with_life(6, pump, replacement) == cents(1000 + 500 / 1.03**moved_to)


def test_the_tornado_moves_dates_by_whole_months_and_drops_what_hardly_counts():
    costs = [OneOff(amount=10_000, start=Span(3, 2)), Yearly(amount=1)]
    found = swings(WhatIf(calculate(study(costs))), 0, None, no_progress)
    assert {swing.lever: swing.values for swing in found}[Lever(2, "start")] == pytest.approx((28 / 12, 4))
    assert Lever(3, "amount") not in [swing.lever for swing in found]


def test_a_drawn_price_below_zero_is_held_and_counted():
    def drawn(cost, field):
        return simulated([cost], uncertainties=(Uncertainty(Lever(2, field), Distribution(Shape.UNIFORM, (-1, 1))),))

    prices = drawn(Energy(quantity=1000, price=0.1), "price")
    assert prices.lcc.min() == cents(0)
    assert prices.held_in_range == (prices.lcc < 1e-6).sum() == pytest.approx(1000, abs=80)
    upkeep = drawn(Yearly(amount=0.5), "amount")
    assert upkeep.held_in_range == 0
    assert upkeep.lcc.min() < 0


def test_a_cost_with_id_zero_is_varied():
    project = study([]).replace(alternatives=(Alternative(id=1, costs=(0,)),), costs=(Yearly(id=0, amount=100),))
    totals = WhatIf(calculate(project)).totals({Lever(0, "amount"): np.array([300.0])}, 1)
    assert totals.lcc[0, 0] == cents(300 * upv(0.03, 20))


def test_a_break_even_past_the_search_says_what_was_searched():
    what_if = WhatIf(calculate(study([Yearly(amount=3000)], [Capital(amount=1000)])))
    row = break_even_row(what_if, BreakEvenQuestion(DISCOUNT_RATE, 3, 1))
    assert row.cells[3] == "None in the range searched, -50% to 100%"


def test_a_replacements_own_draws_add_to_what_its_components_life_does():
    pump, again = Capital(amount=1000, life=Span(8)), Replacement(amount=500, start=Span(8), life=Span(8))
    what_if = WhatIf(calculate(study([pump, again], study=Span(16))))
    values = {Lever(2, "life"): 6.0, Lever(3, "start"): 9.0, Lever(3, "life"): 30.0}
    totals = what_if.totals({lever: np.array([value]) for lever, value in values.items()}, 1)
    assert totals.lcc[0, 0] == cents(1000 + 500 / 1.03**7)


@pytest.mark.parametrize(
    ("module", "cost", "field", "is_held"),
    [
        (Module.FEMP, Capital(amount=1), "amount", True),
        (Module.FEMP, Capital(amount=-1), "amount", False),
        (Module.FEMP, Capital(amount=1), "residual_share", False),
        (Module.FEMP, Energy(quantity=1, price=0.1), "quantity", True),
        (Module.ECIP, Energy(quantity=1, price=0.1), "quantity", False),
        (Module.ECIP, Energy(quantity=1, price=0.1), "price", True),
    ],
)
def test_only_what_cannot_be_negative_is_held_and_every_batch_is_counted(module, cost, field, is_held):
    below_zero = Uncertainty(Lever(2, field), Distribution(Shape.UNIFORM, (-2, -1)))
    project = study([cost], module=module, risk=Risk(uncertainties=(below_zero,), draws=25_000))
    assert simulate(calculate(project)).held_in_range == (25_000 if is_held else 0)


def test_the_blanket_spreads_reach_each_rate_once_and_spare_what_was_entered():
    own = Uncertainty(Lever(6, SCALE), Distribution(Shape.UNIFORM, (1, 2)))
    power = Energy(quantity=1, price=0.1)
    risk = Risk(spread=0.1, rate_spread=0.01, uncertainties=(own,))
    found = uncertainties(WhatIf(calculate(study([power], [power, Yearly(), Yearly()], risk=risk))))
    assert {tuple(levers) for levers in found.values()} == {
        (DISCOUNT_RATE,),
        (Lever(None, ESCALATION, Fuel.ELECTRICITY),),
        (Lever(2, SCALE), Lever(4, SCALE)),
        *((Lever(id_, field),) for id_ in (5, 6) for field in (SCALE, ESCALATION)),
    }
    assert found[own] == [own.lever]


def test_a_groups_correlation_reaches_the_simulation():
    normal = Distribution(Shape.NORMAL, (100, 10))
    inputs = tuple(Uncertainty(Lever(id_, "amount"), normal, "upkeep") for id_ in (2, 4))
    lcc = simulated([Yearly(amount=100)], [Yearly(amount=100)], uncertainties=inputs, correlation=0.5).lcc
    assert np.corrcoef(lcc)[0, 1] == pytest.approx(0.5, abs=0.06)


def test_the_blanket_spread_spares_every_cost_that_follows_an_uncertain_site_price():
    water = Water(summer_use=1000, summer_price=10)
    project = study([water], [water])
    for cost in project.costs:
        project = edits.make_site_price(project, cost)
    of_site = Uncertainty(Lever(project.costs[-1].id, ESCALATION), Distribution(Shape.UNIFORM, (0.02, 0.04)))
    found = simulate(calculate(project.replace(risk=Risk(draws=20, rate_spread=0.01, uncertainties=(of_site,)))))
    assert found.lcc[0] == cents(found.lcc[1])


@pytest.mark.parametrize("meant", [(), (NO_REPLACEMENT,)])
@pytest.mark.parametrize("years", [15, 30, 45])
def test_a_longer_study_buys_equipment_again_as_it_does_when_typed(years, meant):
    plant = Capital(amount=100_000, life=Span(20), follows_life=True, meant=meant)
    project = edits.follow_period(study([plant]))
    found = WhatIf(calculate(project)).totals({STUDY: np.array([float(years)])}, 1).lcc[:, 0]
    assert found == cents(lccs(edits.follow_period(project.replace(study=Span(years)))))


def test_a_lone_alternatives_tornado_says_that_benefits_are_taken_off():
    chart = tornado(calculate(study([Capital(amount=100_000), Benefit(value=5000)])))[1]
    assert chart.origin == cents(100_000 - 5000 * upv(0.03, 20))
    assert chart.title.startswith("Life-cycle cost less benefits of")
