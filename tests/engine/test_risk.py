import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from blcc_desktop.engine.benefits import benefit_measures, quantity_totals, tag_values
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.review.errors import blocking_errors
from blcc_desktop.engine.risk.distributions import Sampler
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.engine.risk.levers import DISCOUNT_RATE, STUDY, Nature, common_fuels, nature_of
from blcc_desktop.engine.risk.monte_carlo import Spread, simulate
from blcc_desktop.engine.risk.sensitivity import break_even, swings
from blcc_desktop.engine.tax import after_tax
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module, Reach
from blcc_desktop.model.costs import ESCALATION_FIELDS, Benefit, Capital, Energy, Listed, OneOff, Replacement, Yearly
from blcc_desktop.model.findings import StudyError
from blcc_desktop.model.options.depreciation import Depreciation
from blcc_desktop.model.options.risk import (
    ESCALATION,
    PRICE_LEVEL,
    SCALE,
    Distribution,
    Lever,
    Risk,
    Shape,
    Uncertainty,
)
from blcc_desktop.model.project import Tax
from blcc_desktop.model.span import Span
from blcc_desktop.progress import no_progress
from blcc_desktop.ui.editors.schedules.descriptions import projection_as_schedule
from tests import strategies
from tests.support import blcc, cents, example, lccs, save_project, study, upv

UPV = upv(0.03, 20)


def put_back(project, lever, value):
    """Type the value into the study, as a user would."""
    if nature_of(lever) is Nature.YEARS:
        value = Span.of(round(12 * value))
    if lever.fuel:
        for cost in common_fuels(project)[lever.fuel]:
            field, own = (ESCALATION, value) if lever.field == ESCALATION else ("price", cost.price * value)
            project = put_back(project, Lever(cost.id, field), own)
        return project
    if lever.item is None:
        is_nominal = project.rate_is_nominal and lever != DISCOUNT_RATE
        return project.replace(rate_is_nominal=is_nominal, **{lever.field: value})
    changes, cost = {lever.field: value}, project.cost(lever.item)
    if isinstance(cost, Listed) and (given := cost.years_of(lever.field)):
        scaled = given.replace(values=tuple(each / given.first * value for each in given.values))
        changes["by_year"] = tuple(scaled if each is given else each for each in cost.by_year)
    if lever.field == ESCALATION:
        given = {
            f: getattr(cost, f) or projection_as_schedule(project, cost) for f in ESCALATION_FIELDS if hasattr(cost, f)
        }
        changes = {
            f: e.replace(steps=tuple(s.replace(value=s.value + value) for s in e.steps)) for f, e in given.items()
        }
    return edits.change(project, lever.item, **changes)


@given(strategies.studies)
def test_with_no_uncertainty_every_draw_is_the_plain_result(project):
    what_if = WhatIf(calculate(project))
    totals = what_if.totals({lever: np.full(3, value) for lever, value in what_if.levers.items()}, 3)
    assert totals.lcc.T.tolist() == [cents(lccs(project))] * 3


@given(strategies.studies, st.data())
def test_a_draw_equals_the_study_with_that_value_typed_in(project, data):
    what_if = WhatIf(calculate(project))
    lever = data.draw(
        st.sampled_from([each for each in what_if.levers if each.field not in (SCALE, ESCALATION, "life")])
    )
    values = np.array(
        [what_if.levers[lever], what_if.levers[lever] + (0.25 if nature_of(lever) is Nature.YEARS else 0.02)]
    )
    typed = put_back(project, lever, float(values[1]))
    assume(not blocking_errors(typed))
    assert what_if.totals({lever: values}, 2).lcc[:, 1].tolist() == cents(lccs(typed))


@pytest.mark.parametrize("module", [Module.FEMP, Module.ECIP, Module.OMB])
def test_each_break_even_value_put_back_gives_a_tie(module):
    results = calculate(project := example(module))
    what_if, comparison = WhatIf(results), results.comparisons[0]
    pair = (results.rivals.index(comparison.alternative), results.rivals.index(comparison.base))
    found = {lever: break_even(what_if, lever, *pair) for lever in what_if.levers if lever.field not in (SCALE, "life")}
    assert None in found.values()
    assert sum(value is not None for value in found.values()) > 8
    for lever, value in ((lever, value) for lever, value in found.items() if value is not None):
        saved = calculate(put_back(project, lever, value)).comparisons[0].net_savings
        assert saved <= 0 if nature_of(lever) is Nature.YEARS else saved == cents(0), lever


def test_the_tornado_is_ordered_and_marks_where_the_winner_changes():
    what_if = WhatIf(calculate(study([Yearly(amount=1000)], [Capital(amount=13_000), Yearly(amount=10)])))
    found = swings(what_if, 1, 0, no_progress)
    assert [swing.lever for swing in found[:2]] == [Lever(2, "amount"), Lever(4, "amount")]
    assert found[0].figures == cents((740 * UPV - 13_000, 1240 * UPV - 13_000))
    assert {swing.lever: swing.winners for swing in found}[DISCOUNT_RATE] == (1, 1)
    assert found[0].winners == (0, 1)


@pytest.mark.parametrize(
    ("shape", "parameters", "mean", "sd"),
    [
        (Shape.TRIANGULAR, (1, 2, 6), 3, math.sqrt(21 / 18)),
        (Shape.UNIFORM, (2, 8), 5, math.sqrt(3)),
        (Shape.NORMAL, (5, 2), 5, 2),
        (Shape.LOG_NORMAL, (1, 0.5), math.exp(1.125), math.sqrt(math.expm1(0.25)) * math.exp(1.125)),
        (Shape.EXPONENTIAL, (4,), 4, 4),
        (Shape.BETA, (2, 3, 0, 10), 4, 2),
        (Shape.WEIBULL, (2, 3), 3 * math.gamma(1.5), 3 * math.sqrt(1 - math.pi / 4)),
        (Shape.DISCRETE, (5, 1), 2, math.sqrt(3)),
        (Shape.BINOMIAL, (10, 0.3), 3, math.sqrt(2.1)),
    ],
)
def test_simulated_means_and_deviations_agree_with_closed_forms(shape, parameters, mean, sd):
    uncertain = Uncertainty(Lever(2, "amount"), Distribution(shape, parameters, (1, 3)))
    project = study([Yearly(amount=1)], risk=Risk(uncertainties=(uncertain,), draws=40_000))
    spread = Spread.of(simulate(calculate(project)).lcc[0])
    assert spread.mean == pytest.approx(mean * UPV, abs=4 * spread.error)
    assert spread.sd == pytest.approx(sd * UPV, rel=0.025)


def test_a_shared_cost_takes_one_draw_and_a_group_moves_together():
    shared = study([Yearly(amount=1000)], [], risk=Risk(spread=0.25))
    first, second = simulate(calculate(edits.share_cost(shared, 3, 2))).lcc
    assert first.tolist() == second.tolist()
    normal = Distribution(Shape.NORMAL, (0, 1))
    for correlation in (1, 0.6):
        drawn = Sampler([(normal, "gas"), (normal, "gas"), (normal, "")], 1, correlation).draw(20_000)
        assert np.corrcoef(drawn)[0, 1:] == pytest.approx([correlation, 0], abs=0.02)


def test_the_risk_command_is_seeded_and_matches_theory(capsys, tmp_path):
    save_project(study([Yearly(amount=1000)], [Capital(amount=1000 * UPV)]), path := tmp_path / "a.lcca")
    runs = [
        blcc(capsys, "risk", path, "--json", "--draws=20000", f"--seed={seed}", "--spread=0.25") for seed in (1, 1, 2)
    ]
    assert runs[0] == runs[1] != runs[2]
    for each in runs[0]["alternatives"]:
        assert (each["sd"], each["chance_lowest"]) == pytest.approx((250 * UPV / math.sqrt(6), 0.5), rel=0.03)
        assert each["p5"] == pytest.approx(1000 * UPV * (0.75 + 0.25 * math.sqrt(0.1)), rel=0.01)
    assert runs[0]["alternatives"][1]["chance_sir_above_one"] == runs[0]["alternatives"][1]["chance_lowest"]
    assert "must be from 1 to" in blcc(capsys, "risk", path, "--draws=999999999", status=1)


def test_deleting_a_cost_drops_the_questions_about_it():
    uncertain = Uncertainty(Lever(2, "amount"), Distribution(Shape.UNIFORM, (1, 2)))
    assert edits.remove_cost(study([Yearly()], risk=Risk(uncertainties=(uncertain,))), 1, 2).risk == Risk()


def measures_of(*costs):
    results = calculate(study([], costs))
    return benefit_measures(results, results.comparisons[0])


def test_benefits_give_their_own_measures_and_leave_the_lcc_alone():
    costs = [Capital(amount=1000, tags=("A",)), Yearly(amount=20), Benefit(quantity=10, value=12, tags=("A",))]
    found = measures_of(*costs)
    assert (found.net_benefits, found.bcr) == pytest.approx((100 * UPV - 1000, UPV / 10))
    assert 100 * upv(found.irrs[0], 20) == cents(1000)
    results = calculate(
        study([*costs, Benefit(name="Outages", reach=Reach.NON_MONETARY, quantity=3, unit="hours", value=9)])
    )
    assert results.outcomes[0].lcc == cents(1000 + 20 * UPV)
    assert tag_values(results, results.outcomes[0]) == {"A": cents((1000, 120 * UPV))}
    assert quantity_totals(results, results.outcomes[0]) == {("Outages", "hours"): pytest.approx(60)}


def test_irr_finds_negative_and_multiple_roots_or_none():
    def gain(amount, year):
        return Benefit(value=amount, once=True, start=Span(year))

    assert measures_of(Capital(amount=100), gain(80, 1)).irrs == pytest.approx([-0.2])
    assert measures_of(Capital(amount=100), gain(230, 1), OneOff(amount=132, start=Span(2))).irrs == pytest.approx(
        [0.1, 0.2]
    )
    assert measures_of(gain(5, 1), gain(5, 2)).irrs == ()


def taxed(*costs, inflation=0.02):
    results = calculate(study(costs, tax=Tax(rate=0.21, nominal_rate=0.05, inflation=inflation)))
    return after_tax(results, results.outcomes[0]).cost


@pytest.mark.parametrize("inflation", [0, 0.03])
def test_depreciation_is_in_current_dollars(inflation):
    assert taxed(Capital(amount=100_000), inflation=inflation) == cents(81_633.36)


def test_operating_costs_are_deducted_and_a_replacement_is_depreciated_from_its_own_date():
    assert taxed(Yearly(amount=1000)) == cents(790 * upv(1.05 / 1.02 - 1, 20))
    assert taxed(Replacement(amount=100_000, start=Span(5))) == cents(
        taxed(Capital(amount=100_000)) * (1.02 / 1.05) ** 5
    )


def test_a_sale_is_taxed_against_the_remaining_basis():
    sold = 60_000 * 1.02**2
    expected = 100_000 - 0.21 * (20_000 / 1.05 + 32_000 / 1.05**2) - (sold - 0.21 * (sold - 48_000)) / 1.05**2
    assert taxed(Capital(amount=100_000, life=Span(2), residual_share=0.6)) == cents(expected)
    land = Capital(amount=100, life=None, residual_share=1, depreciation=Depreciation.NONE)
    assert taxed(land, inflation=0) == cents(100 - 100 / 1.05**20)


def test_a_varied_study_length_takes_ombs_rate_for_that_length():
    project = example(Module.OMB)
    totals = WhatIf(calculate(project)).totals({STUDY: np.array([15.0, 25.0])}, 2)
    assert totals.lcc.T.tolist() == [cents(lccs(project.replace(study=Span(years)))) for years in (15, 25)]


def test_tax_rates_that_overflow_are_refused():
    with pytest.raises(StudyError, match="owner's discount rate"):
        calculate(study([Yearly(amount=1)], study=Span(200), tax=Tax(rate=0.3, nominal_rate=-0.99)))


def test_one_tariff_moves_in_every_alternative_at_once():
    project = study([Energy(quantity=1000, price=0.1)], [Energy(quantity=900, price=0.1), Capital(amount=50)])
    found = {swing.lever.field: swing for swing in swings(WhatIf(calculate(project)), 1, 0, no_progress)}
    assert "price" not in found
    assert found[PRICE_LEVEL].winners == found[ESCALATION].winners == (1, 1)
    base, other = lccs(put_back(project, found[PRICE_LEVEL].lever, 0.75))
    assert found[PRICE_LEVEL].figures[0] == cents(base - other)
