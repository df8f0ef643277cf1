"""Amounts, quantities and prices that are given year by year."""

from datetime import date

import numpy as np
import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.consumption import Quantity, consumption
from blcc_desktop.engine.results import evaluate
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.fields.by_year import list_changes
from blcc_desktop.formats import lcca
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.formats.projects import decode_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Dollars, Module, Timing
from blcc_desktop.model.costs import Benefit, ContractPayment, Energy, Investment, Water, Yearly
from blcc_desktop.model.findings import InputError, StudyError
from blcc_desktop.model.kinds import yearly_fields
from blcc_desktop.model.options.risk import Lever
from blcc_desktop.model.record import Working
from blcc_desktop.model.schedules import NO_ESCALATION, Afterward, ByYear, Escalation
from blcc_desktop.model.span import Span
from blcc_desktop.reports.document import Table
from blcc_desktop.reports.sections.breakdown import detailed
from blcc_desktop.reports.sections.input_listing import input_listing
from blcc_desktop.text.year_lists import parse_cell, read_year_list
from tests.support import cents, codes, lcc, lccs, study, upv

PAYMENTS = (0.0, 412_345.67, 420_592.58, 429_004.43, 150_000.0)


def listed(cost, name, *values, **how):
    return cost.replace(**list_changes(cost, name, ByYear(field=name, values=values, **how)))


def esco(**how):
    return listed(
        ContractPayment(escalation=Escalation.steady(0.02)), "amount", *PAYMENTS, dollars=Dollars.CURRENT, **how
    )


def pasted(text, start=date(2027, 4, 1)):
    return read_year_list([line.split("\t") for line in text.split("\n")], start)


@pytest.mark.parametrize(
    "text",
    [
        "100\n$2,000\n3k",
        "100\t2000\t3000",
        "Payment\n100\n2000\n3000",
        "Payment\t100\t2000\t3000",
        "1\t100\n2\t2000\n3\t3000",
        "0\t$ -\n1\t100\n2\t2000\n3\t3000\n\nTotal\t5100",
        "Schedule TO-1\n\nYear\t\tPayment\nYear 1\t\t100\nYear 2\t\t2000\nYear 3\t\t3000",
        "Year\t2027\t2028\t2029\tTotal\nPayment\t100\t2000\t3000\t5100",
        "Year 1\tYear 2\tYear 3\n100\t2000\t3000",
        "FY27\t100\nFY28\t2000\nFY29\t3000",
        "Year 1 $100\nYear 2 $2,000\nYear 3 3,000",
    ],
)
def test_a_list_as_people_copy_it(text):
    assert [parse_cell(each) for each in pasted(text).texts] == [100, 2000, 3000]


def test_how_a_list_was_read_is_said():
    late = pasted("2029\t2030\n5\t9")
    assert (late.texts, late.notes) == (["0", "0", "5", "9"], ["“2029” was read as year 3, from Apr 2029."])
    assert pasted("FY2028\t5\nFY2029\t9", date(2027, 10, 1)).texts == ["5", "9"]
    assert pasted("5\n\n9").texts == ["5", "", "9"]
    assert "If it is a total" in pasted("5\n9\n14").notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no amounts"),
        ("Payments", "no amounts"),
        ("1\t5\t6\n2\t7\t8\n3\t9\t9", "one column or row"),
        ("1\t5\n3\t7\n4\t9", "does not follow"),
        ("2026\t5\n2027\t7\n2028\t9", "before this cost starts"),
        ("4/1/2027\t5\n4/1/2028\t7\n4/1/2029\t9", "not a year"),
        ("5\nn/a\n9", "Amount 2"),
        ("5\n3-4\n9", "range"),
        ("n/a\n5\n9", "Amount 1"),
        ("1\t2\n2\t3", "columns or rows"),
        ("Payment ($000)\n5\n9", "not plain amounts"),
        ("2027\t\n2028\t", "look like years"),
        ("1\n" * 201, "limit of 200"),
    ],
    ids=range(13),
)
def test_an_unclear_list_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        pasted(text)


@pytest.mark.parametrize("basis", [Basis.HANDBOOK, Basis.BLCC5])
@pytest.mark.parametrize("timing", [Timing.END, Timing.MID])
def test_a_payment_schedule_gives_exactly_its_dollars(basis, timing):
    settings = {"construction": Span(1, 3), "study": Span(5, 9), "basis": basis, "timing": timing}
    project = study([esco()], module=Module.FINANCED, dollars=Dollars.CURRENT, **settings)
    project = decode_project(lcca.encode(project))
    assert calculate(project).outcomes[0].by_period()[2:].tolist() == pytest.approx(PAYMENTS, abs=1e-6)
    assert lccs(project.replace(dollars=Dollars.CONSTANT)) == cents(lccs(project))


@pytest.mark.parametrize(
    ("afterward", "later"), [(Afterward.STOP, [0, 0]), (Afterward.HOLD, [30, 30]), (Afterward.ESCALATE, [33, 36.3])]
)
def test_what_follows_the_last_year(afterward, later):
    cost = listed(
        Yearly(escalation=Escalation.steady(0.1)), "amount", 10, 30, dollars=Dollars.CONSTANT, afterward=afterward
    )
    assert calculate(study([cost], study=Span(4))).outcomes[0].by_period().tolist() == pytest.approx([10, 30, *later])


@pytest.mark.parametrize("kind", [Yearly, Energy, Water, Benefit])
def test_a_level_list_in_any_field_equals_its_one_value(kind):
    def total(cost):
        return calculate(study([cost])).ledger.present_value.sum()

    names = yearly_fields(kind())
    cost = kind(escalation=NO_ESCALATION, **{name: 3.0 + k for k, name in enumerate(names)})
    for name in names:
        assert total(listed(cost, name, getattr(cost, name), afterward=Afterward.HOLD)) == cents(total(cost))
        assert total(listed(cost, name, getattr(cost, name))) != cents(total(cost))


def metered():
    energy = listed(
        Energy(demand_charge=70, escalation=NO_ESCALATION), "quantity", 1000, 2000, afterward=Afterward.HOLD
    )
    return listed(energy, "price", 0.1, 0.2, 0.3, dollars=Dollars.CONSTANT)


def test_use_and_price_by_year_multiply_and_leave_the_other_charges_alone():
    assert lcc(metered()) == cents(100 / 1.03 + 400 / 1.03**2 + 600 / 1.03**3 + 70 * upv(0.03, 20))
    used = consumption(calculate(study([metered()])), 1)
    assert used.total(Quantity("Electricity", "kWh")) == pytest.approx(39_000)


def test_risk_analysis_scales_every_year():
    results = calculate(study([esco()]))
    totals = WhatIf(results).totals({Lever(2, "amount"): np.array([1, 2]) * PAYMENTS[1]}, 2)
    assert totals.lcc[0].tolist() == cents([results.outcomes[0].lcc, 2 * results.outcomes[0].lcc])


def test_the_ecip_sheet_averages_a_list():
    saved = listed(Energy(price=0.1, escalation=NO_ESCALATION), "quantity", 1000, 3000)
    (line,) = calculate(study([Investment(construction=50), saved], module=Module.ECIP, study=Span(4))).ecip.lines
    assert (line.amount, line.times_a_year * saved.quantity) == pytest.approx((100, 1000))


def test_the_export_gives_the_same_cents():
    water = listed(Water(summer_use=9, summer_price=4, winter_disposal_price=2), "winter_disposal", 5, 0, 7)
    gas = listed(
        Energy(quantity=900, rebate=5), "price", 0.1, 0.3, dollars=Dollars.CURRENT, afterward=Afterward.ESCALATE
    )
    costs = [esco(afterward=Afterward.ESCALATE).replace(start=Span(2)), metered(), water, gas]
    project = study(*([cost] for cost in costs), module=Module.FINANCED, basis=Basis.BLCC5, construction=Span(1, 3))
    theirs = decode_project(to_blcc5(project).content).replace(data=project.data)
    assert [outcome.lcc for outcome in evaluate(theirs).outcomes] == cents(lccs(project))


def test_the_listing_has_every_year_and_its_working():
    workings = (Working("5", "=3*50k"), Working("4", "1+1"))
    table = next(b for b in input_listing(calculate(study([esco(workings=workings)]))) if isinstance(b, Table))
    assert table.headers[2] == "Amount (a year, current dollars)"
    assert table.texts()[3:] == [
        ["Year 4", "Apr 2025 to Mar 2026", "$429,004.43", ""],
        ["Year 5", "Apr 2026 to Mar 2027", "$150,000.00", "3*50k"],
    ]


def test_years_that_do_not_count_are_pointed_out():
    assert "after-study" in codes(study([esco()], study=Span(4)))
    assert "after-study" in codes(study([esco().replace(duration=Span(3))]))
    assert "after-study" not in codes(study([esco()]))
    assert "list-stops" in codes(study([metered()]))
    with pytest.raises(StudyError, match="does not fit"):
        calculate(study([esco().replace(amount=5.0)]))


def test_one_value_or_the_sites_price_takes_a_lists_place():
    project = study([esco()], [Energy(price=0.5, follows_site=True), metered()])
    project = edits.change(edits.change(project, 2, amount=5.0), 5, follows_site=True)
    assert project.cost(2).by_year == ()
    assert ([each.field for each in project.cost(5).by_year], project.cost(5).price) == (["quantity"], 0.5)


@pytest.mark.parametrize(
    ("length", "last", "is_warned"),
    [(Span(2, 1), 1200.0, True), (Span(2, 11), 1200.0, True), (Span(2, 1), 100.0, False), (Span(3), 1200.0, False)],
)
def test_a_whole_years_listed_dollars_in_a_last_part_year_are_warned_of(length, last, is_warned):
    saved = listed(Yearly(), "amount", 1200.0, 1200.0, last, dollars=Dollars.CURRENT)
    assert ("part-year-listed" in codes(study([saved], study=length))) == is_warned


POWER, HELD = Energy(quantity=1000, price=0.1), {"afterward": Afterward.HOLD}
DEARER = ["1,000", "kWh", "$0.195", "$195"]


@pytest.mark.parametrize(
    ("cost", "expected"),
    [
        (listed(POWER, "price", 0.1, 0.2, dollars=Dollars.CONSTANT, **HELD), DEARER),
        (listed(POWER, "price", 0.1, 0.2, dollars=Dollars.CONSTANT, afterward=Afterward.ESCALATE), DEARER),
        (listed(POWER, "quantity", 1000, 2000, **HELD), ["1,950", "kWh", "$0.10", "$195"]),
        (POWER.replace(interval=Span(months=1)), ["12,000", "kWh", "$0.10", "$1,200"]),
        (
            listed(Energy(demand_kw=100), "demand_rate", 10, 20, dollars=Dollars.CONSTANT, **HELD),
            ["1,200", "kW-months", "$19.50", "$23,400"],
        ),
        (
            listed(Water(summer_price=5, winter_use=50, winter_price=3), "summer_use", 100, 200, **HELD),
            ["245", "thousand gallons", "$4.592", "$1,125"],
        ),
    ],
)
def test_an_average_year_has_the_quantity_used_and_its_mean_price(cost, expected):
    assert [row[3:] for row in detailed(calculate(study([cost])))[-1].texts()] == [expected]
