"""Tax, ECIP payback and residual values where a convention decides the figure."""

import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.tax import after_tax
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.formats.projects import decode_project
from blcc_desktop.model.choices import Basis, Category, Dollars, Module, Payout, Reach, Residual
from blcc_desktop.model.costs import Benefit, Capital, ContractPayment, Energy, Investment, OneOff, Replacement, Yearly
from blcc_desktop.model.project import Tax
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, NO_ESCALATION, Escalation, Phase, UsageStep
from blcc_desktop.model.span import Span
from blcc_desktop.reports.document import Table
from blcc_desktop.reports.sections.ecip import ecip_lines
from tests.support import cents, codes, lccs, study, upv

TAX = Tax(rate=0.21, nominal_rate=0.08, inflation=0.025)
MACRS_5 = (0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576)


def taxed(*costs, **settings):
    results = calculate(study(costs, module=Module.FINANCED, tax=TAX, **settings))
    return after_tax(results, results.outcomes[0])


def depreciation(amount, delay=0):
    return sum(amount * share / 1.08 ** (year + delay) for year, share in enumerate(MACRS_5, 1))


@pytest.mark.parametrize("dollars", Dollars)
def test_a_fixed_payment_stays_fixed_under_the_owners_inflation(dollars):
    payment = ContractPayment(amount=10_000, escalation=FIXED_IN_CURRENT_DOLLARS)
    assert taxed(payment, dollars=dollars).cost == cents(77_563.36)
    rising = payment.replace(escalation=Escalation.steady(0.03, nominal=True))
    assert taxed(rising, dollars=dollars).cost == cents(7900 * upv(1.08 / 1.03 - 1, 20))


def test_of_a_loan_only_interest_is_deducted_and_the_asset_depreciates():
    yearly, balance, interest = 100_000 / upv(0.05, 10), 100_000, 0
    for year in range(1, 11):
        interest += 0.05 * balance / 1.08**year
        balance = 1.05 * balance - yearly
    payment = ContractPayment(amount=yearly, duration=Span(10), escalation=FIXED_IN_CURRENT_DOLLARS)
    costs = [Capital(financed=100_000), payment]
    assert taxed(*costs).cost == cents(yearly * upv(0.08, 10) - 0.21 * (interest + depreciation(100_000)))
    assert "loan-split" not in codes(study(costs, module=Module.FINANCED, tax=TAX))


def test_payments_that_do_not_cover_the_loan_are_all_principal():
    payment = ContractPayment(amount=1000, escalation=FIXED_IN_CURRENT_DOLLARS)
    assert taxed(Capital(financed=100_000), payment).saved_on_expenses == cents(0)


def test_an_unknown_split_of_a_payment_is_warned_of():
    payment = ContractPayment(amount=10_000)
    for costs in ([payment], [Capital(financed=50_000), payment, payment]):
        assert "loan-split" in codes(study(costs, module=Module.FINANCED, tax=TAX))
        assert "loan-split" not in codes(study(costs, module=Module.FINANCED))


def test_revenue_is_taxed_and_wider_benefits_are_not_revenue():
    revenue = Benefit(value=1000, escalation=FIXED_IN_CURRENT_DOLLARS)
    found = taxed(revenue, revenue.replace(reach=Reach.EXTERNAL, value=7))
    assert (found.revenue_after_tax, found.cost) == cents((790 * upv(0.08, 20), 0))


def test_a_late_payment_is_depreciated_from_its_own_date():
    late = Capital(amount=1000, payout=Payout.PHASED, phasing=(Phase(Span(3), 1.0),))
    assert taxed(late).saved_by_depreciation == cents(0.21 * depreciation(1000 * 1.025**3, delay=3))


def test_tax_on_several_purchases_is_the_sum_of_the_tax_on_each():
    loan = [Capital(financed=9000), ContractPayment(amount=900, escalation=FIXED_IN_CURRENT_DOLLARS)]
    parts = [[Capital(amount=1000, life=Span(3))], [Replacement(amount=500, start=Span(4), life=Span(2))], loan]
    assert taxed(*(cost for part in parts for cost in part)).cost == cents(sum(taxed(*part).cost for part in parts))


def test_each_repeat_is_depreciated_until_it_is_sold():
    pump = Replacement(amount=1000, start=Span(10), repeat=Span(7), life=Span(7))
    singles = [pump.replace(start=Span(year), repeat=Span()) for year in (10, 17)]
    assert taxed(pump) == taxed(*singles)
    last, paid = taxed(singles[1]), 1000 * 1.025**17
    assert last.saved_on_sales == cents(0.21 * paid * sum(MACRS_5[3:]) / 1.08**20)


def ecip(*savings):
    return study([Investment(construction=100_000), *savings], module=Module.ECIP)


@pytest.mark.parametrize(
    ("saving", "payback"),
    [
        (Yearly(amount=50_000, start=Span(19), duration=Span(1)), 40),
        (OneOff(amount=50_000, start=Span(19)), 40),
        (Yearly(amount=10_000, duration=Span(5)), 40),
        (Yearly(amount=10_000, start=Span(10)), 20),
        (Energy(quantity=1e5, price=0.1, escalation=NO_ESCALATION, start=Span(15)), 40),
        (Yearly(amount=10_000, duration=Span(20), escalation=Escalation.steady(0.02)), 10),
    ],
)
def test_a_saving_with_its_own_start_or_end_counts_as_one_offs_do(saving, payback):
    assert calculate(ecip(saving)).ecip.simple_payback == pytest.approx(payback)


def test_a_usage_schedule_keeps_line_4_and_warns_of_a_later_payback():
    def scheduled(*steps):
        return ecip(Yearly(amount=50_000, usage=tuple(UsageStep(*step) for step in steps)))

    late, never = scheduled((Span(10), 0), (None, 1)), scheduled((Span(1), 1), (None, 0))
    for project in (late, never, scheduled((None, 0.5))):
        assert calculate(project).ecip.simple_payback == 2
        assert "late-payback" in codes(project)
    assert "late-payback" not in codes(scheduled((Span(1), 0.9), (None, 1)))
    assert "late-payback" not in codes(ecip(Yearly(amount=7000, escalation=Escalation.steady(-0.03))))


def test_many_repeats_stand_as_one_line_of_the_ecip_sheet():
    results = calculate(ecip(OneOff(name="Filters", amount=50, start=Span(1), repeat=Span(1))))
    rows = [row for block in ecip_lines(results, results.ecip) if isinstance(block, Table) for row in block.texts()]
    assert [row for row in rows if row[0] == "Filters"] == [
        ["Filters", "19 times, Apr 2023 to Apr 2041", "$950", f"{upv(0.03, 19) / 19:.3f}", "$716"]
    ]


PUMP = Replacement(amount=10_000, start=Span(5), repeat=Span(5), life=Span(20), residual=Residual.STRAIGHT_LINE)


def residual(cost, **settings):
    return calculate(study([cost], **settings)).outcomes[0].present_values[Category.REPLACEMENT_RESIDUAL]


def test_only_the_unit_in_place_has_life_left():
    assert residual(PUMP, discount_rate=0.0) == cents(-7500)
    salvaged = PUMP.replace(residual=Residual.SHARE, residual_share=0.1)
    for life in (Span(20), Span(), None):
        assert residual(salvaged.replace(life=life)) == cents(-sum(1000 / 1.03**year for year in (10, 15, 20)))


def test_a_life_and_a_repeat_that_disagree_are_warned_of():
    found = {years: "life-and-repeat" in codes(study([PUMP.replace(life=Span(years))])) for years in (0, 3, 5, 20)}
    assert found == {0: False, 3: True, 5: False, 20: True}


@pytest.mark.parametrize("cost", [PUMP, PUMP.replace(residual=Residual.SHARE, residual_share=0.1)])
def test_discarded_units_are_exported_with_the_same_value(cost):
    project = study([cost], basis=Basis.BLCC5)
    assert lccs(decode_project(to_blcc5(project).content)) == cents(lccs(project))
