"""Figures that were once wrong, each against a closed formula or the same study entered another way."""

import random

import numpy as np
import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.contracts.savings_cover import cover
from blcc_desktop.engine.financing.schedule import plain_costs
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.engine.risk.monte_carlo import simulate
from blcc_desktop.engine.risk.sensitivity import break_even, swings
from blcc_desktop.engine.tax import after_tax
from blcc_desktop.model import edits
from blcc_desktop.model.choices import ConstructionInterest, Dollars, Module, Residual, Timing
from blcc_desktop.model.costs import Capital, Energy, Financing, Investment, Replacement, Water, Yearly
from blcc_desktop.model.findings import Status
from blcc_desktop.model.options.risk import SCALE, Distribution, Lever, Risk, Shape, Uncertainty
from blcc_desktop.model.project import Tax
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, Afterward, ByYear, Escalation
from blcc_desktop.model.span import Span
from blcc_desktop.reports.contract.options import other_ways_to_pay
from blcc_desktop.reports.contract.schedules import findings, savings_schedule
from blcc_desktop.reports.document import Figure, Table, Tiles, Weight
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.sections.sensitivity import tornado
from blcc_desktop.reports.sections.summary import comparison_table
from tests.engine.test_contracts import LEVEL, contract, ways
from tests.engine.test_financing import BUSY, CONVENTIONS, MILLION, financed, quoted
from tests.support import cents, example, lccs, study, upv

AT_5_PERCENT = {"discount_rate": 0.05, "rate_is_nominal": True, "inflation": 0.02}
RISING = Escalation.steady(0.05, nominal=True)


def listed(cost, field, years, afterward, dollars=Dollars.CURRENT):
    """The cost with its 5% rise typed out for the first years."""
    growth = 1.05 if dollars is Dollars.CURRENT else 1.05 / 1.02
    values = tuple(getattr(cost, field) * growth**year for year in range(1, years + 1))
    given = ByYear(field=field, values=values, dollars=dollars, afterward=afterward)
    return cost.replace(by_year=(given,), **{field: given.first})


@pytest.mark.parametrize("dollars", Dollars)
@pytest.mark.parametrize(
    ("years", "afterward"), [(20, Afterward.HOLD), (20, Afterward.STOP), *((n, Afterward.ESCALATE) for n in (1, 3, 8))]
)
@pytest.mark.parametrize(
    ("cost", "field"),
    [
        (Energy(quantity=4e6, price=0.1, escalation=RISING), "price"),
        (Energy(by_bill=True, bill=4e5, escalation=RISING), "bill"),
        (Water(summer_use=4e4, summer_price=10.0, escalation=RISING), "summer_price"),
    ],
)
def test_a_listed_tariff_is_not_delayed_with_the_project(cost, field, years, afterward, dollars):
    before = Energy(quantity=5e6, price=0.1, escalation=RISING)
    found = ways(MILLION.replace(rate=0.06), before, listed(cost, field, years, afterward, dollars), **AT_5_PERCENT)
    assert round(found.after_waiting(3) - found.outright) == 216_711


def test_upkeep_listed_in_current_dollars_is_delayed_at_the_same_real_price():
    overhaul = ByYear(field="amount", values=(0.0, 10_000.0), dollars=Dollars.CURRENT)
    plain, kept_up = (
        ways(MILLION, LEVEL, *costs, **AT_5_PERCENT) for costs in ([], [Yearly(amount=10_000, by_year=(overhaul,))])
    )
    assert kept_up.after_waiting(3) - plain.after_waiting(3) == cents(10_000 * 1.02**3 / 1.05**5)


MONTHLY = MILLION.replace(
    term=Span(20), payments_a_year=12, guarantee=0.9, construction_interest=ConstructionInterest.NONE
)
SAVED = LEVEL.replace(amount=110_000)
CUT_SHORT = {"construction": Span(1, 6), **AT_5_PERCENT}


def test_a_study_that_ends_inside_a_contract_year_pays_only_its_own_months():
    results = calculate(financed([SAVED], [MONTHLY], **CUT_SHORT))
    assert results.outcomes[1].lcc == cents(918_392.79)
    found = cover(results, results.judged[0])
    assert (found.payments[-1], found.guaranteed[-1]) == cents((6 * 6599.5574, 0.9 * 55_000))
    assert next(each.status for each in results.checks if each.rule == "436.36(b)") is Status.CONFIRM


@pytest.mark.parametrize("months", [1, 7, 12, 100, 179])
def test_a_yearly_loan_at_the_discount_rate_costs_its_price_wherever_the_study_ends(months):
    assert lccs(financed([MILLION], study=Span.of(months), **AT_5_PERCENT)) == cents([1e6])


@pytest.mark.parametrize(("basis", "timing"), CONVENTIONS)
@pytest.mark.parametrize("financing", [BUSY, quoted(MILLION, [1e5] * 15)])
@pytest.mark.parametrize("length", [Span(10, 5), Span(12, 3)])
def test_a_contract_cut_inside_a_year_has_the_same_cost_as_plain_costs(basis, timing, financing, length):
    settings = {"basis": basis, "timing": timing, "study": length}
    results = calculate(financed([financing], **settings))
    plain = financed(plain_costs(financing, results.timeline), **settings)
    assert lccs(plain) == cents([results.outcomes[0].lcc])


def test_tax_deducts_only_the_interest_of_the_months_within_the_study():
    results = calculate(financed([MONTHLY], study=Span(0, 6), tax=Tax(rate=0.2, nominal_rate=0.0)))
    owed, interest = 1e6, 0.0
    for _ in range(6):
        interest += owed * 0.05 / 12
        owed += owed * 0.05 / 12 - 6599.5574
    assert after_tax(results, results.outcomes[0]).saved_on_expenses == cents(0.2 * interest)


@pytest.mark.parametrize(("term", "words"), [(20, "all of year 19, or the later years"), (19, "all of year 19")])
def test_the_contract_report_sets_part_of_a_years_savings_against_that_parts_payments(term, words):
    found = contract(MONTHLY.replace(term=Span(term)), SAVED, **CUT_SHORT)
    assert findings(found)[0].title == f"The study ends too soon to test {words}"
    table = savings_schedule(found)[0]
    assert "Other contract costs" not in table.headers
    guaranteed, paid, left = (cell.value for cell in table.rows[-2].cells[2:])
    assert (paid, left) == cents((6 * found.schedule.first_payment, guaranteed - paid))


@pytest.mark.parametrize("dollars", Dollars)
@pytest.mark.parametrize("inflation", [None, 0.0, 0.025])
def test_tax_uses_a_typed_nominal_rate_whatever_the_owners_inflation(inflation, dollars):
    lease = Yearly(amount=10_000, escalation=FIXED_IN_CURRENT_DOLLARS)
    tax = Tax(rate=0.21, inflation=inflation)
    results = calculate(study([lease], discount_rate=0.08, rate_is_nominal=True, tax=tax, dollars=dollars))
    assert after_tax(results, results.outcomes[0]).cost == cents(77_563.36) == 7900 * upv(0.08, 20)


PLANT = Capital(financed=1.5e6, life=Span(40), residual=Residual.STRAIGHT_LINE)
ESPC = MILLION.replace(amount=1.5e6)
IN_CONSTANT_DOLLARS = {"inflation": 0.02, "dollars": Dollars.CONSTANT}


def priced(price=1.5e6, plant=PLANT):
    bought = plant.replace(financed=plant.financed * price / 1.5e6)
    return financed([Yearly(amount=100_000)], [bought, ESPC.replace(amount=price)], **IN_CONSTANT_DOLLARS)


def test_a_financings_price_moves_the_residual_value_of_what_it_buys():
    project = priced()
    price, what_if = Lever(project.costs[2].id, "amount"), WhatIf(calculate(project))
    assert round(break_even(what_if, price, 1, 0)) == 2_068_848
    assert Lever(project.costs[1].id, "financed") not in [each.lever for each in swings(what_if, 1, 0, lambda _: None)]
    risk = Risk(uncertainties=(Uncertainty(price, Distribution(Shape.UNIFORM, (1.5e6, 2.5e6))),))
    simulation = simulate(calculate(project.replace(risk=risk)))
    assert simulation.chances_lowest(simulation.lcc)[1] == pytest.approx(0.5688, abs=0.015)


@pytest.mark.parametrize("plant", [PLANT, PLANT.replace(financed=1e6, amount=2e5)])
@pytest.mark.parametrize(("field", "value"), [("amount", 1.8e6), (SCALE, 1.2)])
@pytest.mark.parametrize("others", [{}, {Lever(None, "discount_rate"): np.array([0.03])}])
def test_a_varied_price_gives_what_typing_it_in_both_places_gives(plant, field, value, others):
    project = priced(plant=plant)
    totals = WhatIf(calculate(project)).totals({Lever(project.costs[2].id, field): np.array([value]), **others}, 1)
    assert totals.lcc[:, 0].tolist() == cents(lccs(priced(1.8e6, plant)))


def test_an_amount_financed_that_is_varied_itself_is_not_moved_twice():
    project = priced()
    levers = (Lever(project.costs[1].id, "financed"), Lever(project.costs[2].id, "amount"))
    totals = WhatIf(calculate(project)).totals(dict.fromkeys(levers, np.array([1.8e6])), 1)
    assert totals.lcc[:, 0].tolist() == cents(lccs(priced(1.8e6)))


def test_equipment_that_two_offers_share_follows_only_the_price_of_its_own():
    project = edits.add_alternative(priced())
    project = edits.add_cost(project, project.alternatives[2].id, ESPC.replace(rate=0.06))
    *others, offer = project.alternatives
    project = project.replace(alternatives=(*others, offer.replace(costs=(project.costs[1].id, *offer.costs))))
    totals = WhatIf(calculate(project)).totals({Lever(project.costs[2].id, "amount"): np.array([1.8e6])}, 1)
    assert totals.lcc[:, 0].tolist() == cents([*lccs(priced(1.8e6)), lccs(project)[2]])


@pytest.mark.parametrize("building", [0, 2])
@pytest.mark.parametrize("dates", [{"duration": Span(10)}, {"start": Span(10)}])
def test_ecip_averages_a_dated_saving_over_the_years_of_service(building, dates):
    costs = [Investment(construction=600_000), Yearly(amount=100_000, **dates)]
    project = study(costs, module=Module.ECIP, construction=Span(building), study=Span(20 + building))
    assert calculate(project).ecip.first_year_savings == cents(50_000)


def test_of_several_financings_the_lowest_guarantee_is_tested():
    loans = [MILLION.replace(amount=5e5, guarantee=share) for share in (0.95, 0.75)]
    for order in (loans, loans[::-1]):
        found = contract(order[0], LEVEL, order[1])
        assert found.cover.guaranteed[0] == cents(90_000)
        assert found.short_years == list(range(1, 16))


def offered(financing, **settings):
    found = contract(financing, **AT_5_PERCENT, **settings)
    tiles, _, advice, _ = other_ways_to_pay(found.results, found.comparison)
    label, figure = tiles.pairs[0]
    return label, figure.value, advice.text


def test_a_monthly_loan_is_not_called_cheaper_than_cash_for_being_dated_at_year_ends():
    label, cost, advice = offered(MILLION.replace(payments_a_year=12))
    paid = sum(7907.93627 / 1.05 ** (month / 12) for month in range(1, 181))
    assert (label, cost) == ("Cost of financing, as paid", cents(paid - 1e6))
    assert f"financing costs ${paid - 1e6:,.0f} more than paying outright" in advice
    assert "even with no wait" not in advice


def test_a_loan_below_the_discount_rate_is_called_cheaper_than_cash_on_any_timing():
    for timing in (Timing.END, Timing.MID):
        _, cost, advice = offered(MILLION.replace(rate=0.049), timing=timing)
        assert cost < 0
        assert advice.endswith("Financing costs less than paying outright, even with no wait.")
    assert "even with no wait" not in offered(MILLION)[2]


@pytest.mark.parametrize("module", [Module.FEMP, Module.MILCON_ENERGY])
def test_the_sensitivity_text_counts_what_the_chart_marks_and_the_table_flags(module):
    headline, chart, table = tornado(calculate(example(module)))
    count = int(headline.title.split()[-2])
    marked = len({mark.position for mark in chart.marks})
    flagged = sum(row.weight is Weight.FLAGGED for row in table.rows)
    assert flagged == count > 1
    assert (marked == count) is (module is Module.FEMP)
    assert (f"marks the {marked} largest of them, and the table flags {flagged}" in headline.text) is (marked < count)


def random_financed_study(seed):
    draw = random.Random(seed)

    def alternative():
        dollars = draw.uniform(1e4, 5e5)
        choices = [
            Capital(amount=dollars, life=Span(draw.randint(10, 40)), residual=draw.choice(list(Residual))),
            Replacement(amount=dollars / 3, start=Span(draw.randint(1, 12)), life=Span(15), residual_share=0.2),
            Financing(amount=2 * dollars, rate=0.05, term=Span(draw.randint(5, 25)), buy_down=dollars / 10),
            Energy(quantity=dollars, price=0.1, demand_charge=dollars / 50),
        ]
        return [Yearly(amount=draw.uniform(1e3, 1e5)), *draw.sample(choices, draw.randint(0, 4))]

    lengths = {"construction": Span.of(draw.choice([0, 18])), "study": Span(draw.randint(8, 25))}
    return financed(*(alternative() for _ in range(draw.randint(2, 4))), **lengths)


def assert_adds_up(figures):
    """Net savings are operating savings, plus or less each later figure as its label says."""
    terms = [figure.value * (-1 if label.startswith("Less") else 1) for label, figure in figures[1:]]
    assert [label for label, _ in figures[:2]] == ["Net savings", "Operating savings"]
    assert all(label.startswith(("Plus", "Less")) for label, _ in figures[2:])
    assert figures[0][1].value == cents(sum(terms))


@pytest.mark.parametrize("seed", range(40))
def test_each_row_of_a_financed_comparison_adds_up_as_its_headings_say(seed):
    table = comparison_table(calculate(random_financed_study(seed)))[0]
    for row in table.rows[1:]:
        assert_adds_up(list(zip(table.headers[4:], row.cells[4:], strict=True)))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", ["full", "contract"])
def test_every_printed_total_is_the_sum_of_the_rows_above_it(seed, kind):
    checked = 0
    for block in build_report(calculate(random_financed_study(seed)), kind).blocks:
        if isinstance(block, Tiles) and block.pairs[0][0] == "Net savings":
            assert_adds_up(block.pairs)
        if not isinstance(block, Table) or block.rows[-1].cells[0] not in ("Total", "Life-cycle cost"):
            continue
        *rows, total = (row for row in block.rows if row.weight is not Weight.SUBTOTAL)
        for column, cell in enumerate(total.cells):
            if isinstance(cell, Figure):
                assert cell.value == cents(sum(row.cells[column].value for row in rows)), block.headers[column]
                checked += 1
    assert checked or not any(isinstance(cost, Financing) for cost in random_financed_study(seed).costs)
