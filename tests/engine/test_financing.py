"""Financing as an input: its schedule, and what the study charges for it."""

import random
from fractions import Fraction

import numpy as np
import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.financing.schedule import Schedule, plain_costs
from blcc_desktop.engine.measures import CONTRACT
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.formats import lcca
from blcc_desktop.model import edits
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Category, ConstructionInterest, Dollars, Module
from blcc_desktop.model.costs import Capital, ContractPayment, Financing
from blcc_desktop.model.findings import StudyError
from blcc_desktop.model.options.risk import Lever
from blcc_desktop.model.schedules import ByYear, UsageStep
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.reports.document import Facts
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.sections.breakdown import by_category
from blcc_desktop.reports.sections.summary import measures
from tests.support import cents, codes, lccs, study

MILLION = Financing(name="ESPC", amount=1_000_000, rate=0.05, term=Span(15))
BUSY = MILLION.replace(
    buy_down=50_000, term=Span(12, 7), payments_a_year=12, rise=0.025, services=20_000, services_rise=0.03
)
CONVENTIONS = [(basis, timing) for basis, rules in BASES.items() for timing in rules.timings]


def financed(*alternatives, **settings):
    return study(*alternatives, module=Module.FINANCED, **settings)


def quoted(financing, payments):
    given = ByYear(field="payment", values=tuple(payments), dollars=Dollars.CURRENT)
    return financing.replace(rate=0.0, payment=given.first, by_year=(given,))


def test_the_check_figures():
    yearly = Schedule(MILLION, NO_TIME)
    assert yearly.first_payment == cents(96_342.29)
    assert round(yearly.balances[4]) == 743_930
    assert yearly.interest[0] == cents(50_000)
    assert Schedule(MILLION.replace(payments_a_year=12), NO_TIME).first_payment == cents(7_907.94)


@pytest.mark.parametrize("seed", range(60))
def test_paying_the_schedule_payment_by_payment_leaves_nothing_owed(seed):
    draw = random.Random(seed)
    each_year = draw.choice([1, 12])
    months = draw.randint(1, 300) if each_year == 12 else 12 * draw.randint(1, 25)
    building = draw.randint(0, 2)
    financing = Financing(
        amount=draw.uniform(1e5, 2e8),
        buy_down=draw.uniform(0, 1e5),
        rate=draw.choice([0, 1, 1, 1]) * draw.uniform(0, 0.15),
        term=Span.of(months),
        payments_a_year=each_year,
        rise=draw.uniform(-0.03, 0.06),
        services=draw.uniform(0, 1e5),
    )
    schedule = Schedule(financing, Span(building))
    growth = 1 + Fraction(financing.rate) / each_year
    owed = Fraction(financing.borrowed) * growth ** (building * each_year)
    for year, (paid, services) in enumerate(zip(schedule.payments, schedule.services, strict=True)):
        count = min(12, months - 12 * year) * each_year // 12
        for _ in range(count):
            owed = owed * growth - Fraction(paid - services) / count
        assert float(owed) == cents(schedule.balances[year])
    assert float(owed) == cents(0)


@pytest.mark.parametrize(("choice", "added"), list(zip(ConstructionInterest, (102_500, 50_000, 0), strict=True)))
def test_interest_during_construction_is_added_to_the_loan(choice, added):
    assert Schedule(MILLION.replace(construction_interest=choice), Span(2)).construction_interest == cents(added)


@pytest.mark.parametrize(("basis", "timing"), CONVENTIONS)
def test_the_study_charges_what_the_schedule_promises(basis, timing):
    outcome = calculate(financed([BUSY], basis=basis, timing=timing, construction=Span(1, 3))).outcomes[0]
    charged = outcome.by_period(False, CONTRACT)
    assert charged[charged > 0] == cents(Schedule(BUSY, Span(1, 3)).payments)
    assert outcome.by_period(False, [Category.INITIAL])[0] == cents(50_000)


def test_constant_dollars_give_the_same_cost():
    assert lccs(financed([BUSY], dollars=Dollars.CONSTANT)) == cents(lccs(financed([BUSY])))


def test_a_balance_left_at_the_end_of_the_study_is_charged():
    project = financed([MILLION], study=Span(5))
    assert round(calculate(project).outcomes[0].by_period(False, [Category.RESIDUAL])[-1]) == 743_930
    assert "after-study" in codes(project)


@pytest.mark.parametrize(("basis", "timing"), CONVENTIONS)
@pytest.mark.parametrize("years", [Span(8, 5), Span(20)])
def test_its_plain_costs_have_the_same_ledger(basis, timing, years):
    settings = {"basis": basis, "timing": timing, "construction": Span(1, 3), "study": years}
    for financing in (BUSY, quoted(BUSY, [0, *[150_000] * 11])):
        ours = calculate(financed([financing], **settings))
        theirs = calculate(financed(plain_costs(financing, ours.timeline), **settings))
        assert theirs.outcomes[0].discounted_flows == cents(ours.outcomes[0].discounted_flows)


@pytest.mark.parametrize("financing", [MILLION, BUSY.replace(term=Span(12))])
def test_a_vendors_schedule_shows_the_rate_that_it_implies(financing):
    own = Schedule(financing, Span(1, 6))
    vendors = Schedule(quoted(financing.replace(term=Span(3)), own.payments.round(2).tolist()), Span(1, 6))
    assert vendors.rate == pytest.approx(0.05, abs=1e-7)
    assert vendors.balances == pytest.approx(own.balances, abs=0.05)


@pytest.mark.parametrize(
    ("financing", "field", "value", "entered"),
    [
        (BUSY, "rate", 0.07, 0.07),
        (BUSY, "term", 9.5, Span(9, 6)),
        (BUSY, "term", 24, Span(24)),
        (BUSY.replace(term=Span(24)), "rate", 0.07, 0.07),
        (BUSY, "amount", 2e6, 2e6),
        (BUSY, "services", 5000, 5000),
        (BUSY.replace(term=Span(24), payment=90_000), "payment", 99_000, 99_000),
    ],
)
def test_risk_analysis_agrees_with_editing_the_input(financing, field, value, entered):
    project = financed([financing], construction=Span(1))
    what_if, id_ = WhatIf(calculate(project)), project.costs[0].id
    lever = Lever(id_, field)
    found = what_if.totals({lever: np.array([value, what_if.levers[lever], value])}, 3).lcc[0]
    edited = lccs(edits.change(project, id_, **{field: entered}))
    assert found == cents([*edited, *lccs(project), *edited])


@pytest.mark.parametrize(
    ("contract", "building", "is_warned"),
    [
        (MILLION, 0, False),
        (MILLION.replace(term=Span(25)), 0, False),
        (MILLION.replace(term=Span(24)), 2, True),
        (ContractPayment(amount=1, usage=(UsageStep(Span(15), 1), UsageStep(None, 0))), 0, False),
        (ContractPayment(amount=1, duration=Span(26)), 0, True),
        (ContractPayment(amount=1), 0, True),
    ],
)
def test_the_limit_of_25_years_is_the_contracts(contract, building, is_warned):
    assert ("module-limit" in codes(financed([contract], study=Span(30), construction=Span(building)))) == is_warned


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"term": NO_TIME}, "term"),
        ({"term": Span(1, 0, 5)}, "term"),
        ({"buy_down": 2e6}, "buy_down"),
        ({"amount": 0, "payment": 100}, "amount"),
        ({"payment": 100, "services": 200}, "payment"),
        ({"services": -1}, "services"),
    ],
)
def test_terms_that_make_no_schedule_are_refused_at_their_field(changes, field):
    with pytest.raises(StudyError) as refusal:
        calculate(financed([MILLION.replace(**changes)]))
    assert refusal.value.findings[0].place.field == field


def test_likely_slips_are_warned_of():
    assert "unlikely-rate" in codes(financed([MILLION.replace(rate=0.0005)]))
    assert "unlikely-rate" in codes(financed([quoted(MILLION, [50_000] * 15)]))
    assert "counted-twice" in codes(financed([MILLION, Capital(amount=1e6)]))
    assert not {"unlikely-rate", "counted-twice"} & set(codes(financed([MILLION, Capital(financed=1e6)])))


def test_it_is_saved():
    project = financed([quoted(BUSY, [1e5] * 15)], [BUSY])
    assert lcca.decode(lcca.encode(project).decode()) == project


@pytest.mark.parametrize(("years", "is_owed"), [(10, True), (15, False)])
def test_a_balance_owed_is_not_called_residual_value_alone(years, is_owed):
    plant = Capital(financed=1e6, life=Span(30), residual_share=0.1)
    results = calculate(financed([Capital(amount=5.0)], [MILLION, plant], study=Span(years)))
    lines = [row.cells[0] for row in by_category(results)[0].rows]
    assert ("Residual value and balance owed" in lines) == is_owed
    assert ("Residual value, components" in lines) != is_owed
    tiles = dict(measures(results, results.comparisons[0]))
    assert ("Less net balance owed" if is_owed else "Plus residual value") in tiles


def test_the_summary_gives_the_terms_of_the_deal():
    blocks = build_report(calculate(financed([Capital(amount=5.0)], [MILLION])), "summary").blocks
    facts = {label: value for block in blocks if isinstance(block, Facts) for label, value in block.pairs}
    assert (facts["Price"], facts["Interest rate"], facts["Term"]) == ("$1,000,000", "5% nominal", "15 years")


@pytest.mark.parametrize("period", [Span(10, 6), Span(14, 6)])
def test_the_warning_gives_the_balance_that_is_charged_when_the_study_ends_mid_year(period):
    results = calculate(financed([MILLION], study=period))
    charged = results.outcomes[0].by_period(False, [Category.RESIDUAL]).sum()
    (finding,) = (each for each in results.findings if each.code == "after-study")
    assert f"${charged:,.0f} still owed" in finding.statement
