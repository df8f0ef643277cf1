"""Sources, the site's prices, bills, demand, and residual values in dollars."""

import random
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest

from blcc_desktop.data.new_study import new_study
from blcc_desktop.data.sources import sourced_inputs
from blcc_desktop.data.spellings import find_unit
from blcc_desktop.data.starting_points import from_job, jobs_for, without_amounts
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.review.prices import stale_site_prices
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.fields.costs import cost_fields
from blcc_desktop.fields.levers import lever_field
from blcc_desktop.formats import lcca
from blcc_desktop.formats.blcc5 import xml_reader
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Fuel, Module, Residual, Unit
from blcc_desktop.model.costs import Capital, Energy, Investment, Replacement, Water, Yearly
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.options.risk import PRICE_LEVEL, Lever
from blcc_desktop.model.record import Source
from blcc_desktop.model.schedules import NO_ESCALATION
from blcc_desktop.model.span import Span
from blcc_desktop.model.units import mmbtu_per_unit
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.sections.input_listing import input_listing
from blcc_desktop.reports.sections.quantities import quantities_of, quantities_section
from blcc_desktop.text.sources import parse_source, source_words
from tests.support import cents, codes, lcc, lccs, study, upv


def with_blanks(count, kind=Energy, project=None):
    """A new cost in each of `count` alternatives, and their ids."""
    project = project or study(*[[]] * count)
    for alternative in project.alternatives:
        project = edits.add_cost(project, alternative.id, edits.blank_cost(project, alternative.id, kind))
    return project, [cost.id for cost in project.costs]


def prices(project):
    assert "site-price-differs" not in codes(project)
    return [cost.price for cost in project.costs]


@pytest.mark.parametrize(
    ("spelling", "fuel", "mmbtu"),
    [
        ("MCF", Fuel.NATURAL_GAS, 1.026),
        ("ccf", Fuel.NATURAL_GAS, 0.1026),
        ("dekatherms", Fuel.NATURAL_GAS, 1),
        ("MWh", Fuel.ELECTRICITY, 3.41214),
        ("thousand pounds of steam", Fuel.STEAM, 1.194),
        ("ton-hrs", Fuel.CHILLED_WATER, 0.012),
    ],
)
def test_billing_units(spelling, fuel, mmbtu):
    assert mmbtu_per_unit(fuel, find_unit(spelling)) == pytest.approx(mmbtu)


@pytest.mark.parametrize(
    ("typed", "text", "day"),
    [
        ("Acme quote 114, March 2026", "Acme quote 114", "2026-03"),
        ("Bill 3/14/2026", "Bill", "2026-03-14"),
        ("Tariff GS-2 (4 Sept 2025)", "Tariff GS-2", "2025-09-04"),
        ("Email of May 5, 2026.", "Email of", "2026-05-05"),
        ("RSMeans, 2025", "RSMeans", "2025"),
        ("Quote 2019", "Quote 2019", ""),
        ("Marketing 2020", "Marketing 2020", ""),
        ("Bill, February 30, 2026", "Bill, February 30, 2026", ""),
        ("Guide (EIA, 2023)", "Guide (EIA, 2023)", ""),
    ],
)
def test_a_date_at_the_end_of_a_source_is_its_date(typed, text, day):
    source = parse_source(typed)
    assert source == Source(text, day)
    assert parse_source(source_words(source)) == source


def test_inputs_that_need_a_source_name_a_site_price_once():
    project, (first, second) = with_blanks(2)
    project = edits.change(edits.change(project, first, price=0.1), second, price_source=Source("Bill", "2022"))
    project = edits.add_cost(project, project.base.id, Capital(life=Span(9)))
    assert [(each.noun, each.source.text) for each in sourced_inputs(project)] == [
        ("quantity", ""), ("price", "Bill"), ("quantity", ""), ("amount", ""), ("life", ""),
    ]  # fmt: skip
    listing = repr(input_listing(calculate(project)))
    assert "Bill, 2022" in listing
    assert "The site's price of electricity" in listing


def test_the_first_price_typed_is_the_sites_and_another_overrides_it():
    project, (first, second, third) = with_blanks(3)
    for keystroke in (0, 0.08, 0.085):
        project = edits.change(project, second, price=keystroke)
    assert prices(project) == [0.085] * 3
    project = edits.change(project, third, price=0.2)
    project = edits.change(project, second, price=0.09, escalation=NO_ESCALATION)
    assert prices(project) == [0.09, 0.09, 0.2]
    assert [cost.escalation for cost in project.costs] == [NO_ESCALATION, NO_ESCALATION, None]
    project = edits.change_site_price(project, Fuel.ELECTRICITY, price=0.1)
    assert prices(edits.change(project, second, price=0.3)) == [0.1, 0.3, 0.2]
    assert prices(edits.change(project, third, follows_site=True)) == [0.1] * 3
    assert prices(edits.change(project, first, unit=Unit.MWH)) == [100, 0.1, 0.2]
    assert lcca.decode(lcca.encode(project).decode()) == project


def test_a_new_fuel_takes_its_own_site_price_and_never_the_old_one():
    project = edits.change_site_price(study([], []), Fuel.NATURAL_GAS, unit=Unit.MCF, price=10.26)
    project, (first, second) = with_blanks(2, project=project)
    project = edits.change(project, first, price=0.1)
    assert prices(edits.change(project, second, fuel=Fuel.DISTILLATE_OIL)) == [0.1, 0]
    project = edits.change(project, second, fuel=Fuel.NATURAL_GAS)
    assert (prices(project), project.cost(second).unit) == ([0.1, 10.26], Unit.MCF)
    assert prices(edits.change(project, second, unit=Unit.THERM)) == [0.1, 1]
    project = edits.change(project, first, fuel=Fuel.DISTILLATE_OIL)
    assert [price.fuel for price in project.site_prices] == [Fuel.NATURAL_GAS, Fuel.DISTILLATE_OIL]


def test_water_follows_the_site_in_its_own_unit():
    project, (first, second) = with_blanks(2, Water)
    project = edits.change(project, second, unit=Unit.CCF, summer_use=5)
    project = edits.change(edits.change(project, first, summer_price=4), first, winter_disposal_price=6)
    water = project.cost(second)
    assert (water.summer_price, water.winter_disposal_price) == pytest.approx((2.9922, 4.4883), abs=1e-4)


def test_no_run_of_edits_leaves_a_follower_with_another_price():
    chance = random.Random(1)
    choices = {
        "price": (0.0, 0.1, 2.0),
        "demand_rate": (0.0, 9.0),
        "quantity": (0.0, 50.0),
        "fuel": (Fuel.ELECTRICITY, Fuel.NATURAL_GAS),
        "unit": (Unit.KWH, Unit.MMBTU, Unit.GJ),
        "follows_site": (True, False),
        "by_bill": (True, False),
        "price_source": (Source("Bill"),),
    }
    start, ids = with_blanks(3)
    for _ in range(150):
        project = start
        for name in chance.choices(list(choices), k=12):
            change = {name: chance.choice(choices[name])}
            if (name == "price" or change == {"unit": Unit.MMBTU}) and chance.random() < 0.3:
                project = edits.change_site_price(project, chance.choice(choices["fuel"]), **change)
            else:
                project = edits.change(project, chance.choice(ids), **change)
            assert not list(stale_site_prices(SimpleNamespace(project=project))), change


def test_the_ecip_sheet_marks_a_saving_with_no_quantity():
    project = study([Investment(construction=9000), Energy(by_bill=True, bill=5000, demand_kw=9)], module=Module.ECIP)
    assert "only the dollars saved are known" in repr(build_report(calculate(project), "ecip"))
    assert "no-price" in codes(project)


def test_a_file_that_disagrees_with_its_site_price_says_so():
    project, (first, _) = with_blanks(2)
    text = lcca.encode(edits.change(project, first, price=0.125)).decode()
    assert "site-price-differs" in codes(lcca.decode(text.replace("0.125", "0.15", 1)))


def test_a_bill_and_demand_are_costs_that_quantities_leave_out():
    power = Energy(by_bill=True, bill=5000, demand_kw=100, demand_rate=8, demand_months=4, escalation=NO_ESCALATION)
    project = study([power, Water(name="Tap", by_bill=True, bill=700)], discount_rate=0.03)
    assert lccs(project) == [cents((5000 + 3200 + 700) * upv(0.03, 20))]
    assert "no-quantity" not in codes(project)
    results = calculate(project)
    notes = [block.text for block in quantities_of(results, results.outcomes[0])]
    assert notes[0].startswith("Energy and emission totals leave out “Energy”")
    assert notes[1].startswith("Water totals leave out “Tap”")
    assert [block.text for block in quantities_section(results)] == notes


def test_residual_value_in_dollars_and_disposal():
    plant = Capital(amount=9000, life=Span(30), residual=Residual.DOLLARS, residual_amount=2500, disposal=400)
    assert lcc(plant, discount_rate=0.03) == cents(9000 - 2100 / 1.03**20)
    pump = Replacement(start=Span(8), repeat=Span(8), life=Span(8), disposal=100)
    assert lcc(pump, discount_rate=0.03) == cents(100 / 1.03**16 + 100 / 1.03**20)


def test_risk_analysis_varies_the_new_amounts():
    power = Energy(by_bill=True, bill=5000, demand_kw=100, demand_rate=8)
    plant = Capital(amount=9000, residual=Residual.DOLLARS, residual_amount=2500, disposal=400)
    project = study([power, plant, Water(by_bill=True, bill=9)], [power])
    what_if = WhatIf(calculate(project))
    assert all(lever_field(project, lever).label for lever in what_if.levers if lever.field != "financed")
    for cost, name in zip(project.costs[:2] * 2, ("bill", "residual_amount", "demand_kw", "disposal"), strict=True):
        assert what_if.levers[Lever(cost.id, name)] == getattr(cost, name)
        varied = what_if.totals({Lever(cost.id, name): np.array([77.0])}, 1)
        assert varied.lcc[0, 0] == cents(lccs(edits.change(project, cost.id, **{name: 77.0}))[0])
    doubled = what_if.totals({Lever(None, PRICE_LEVEL, Fuel.ELECTRICITY): np.array([2.0])}, 1)
    assert doubled.lcc[0, 0] == cents(lccs(edits.change(project, project.costs[0].id, bill=10_000))[0])


def test_dollars_typed_as_a_share_are_refused():
    project = study([Capital()])
    fields = (field for group in cost_fields(project, project.costs[0]) for field in group.fields)
    share = next(field for field in fields if field.name == "residual_share")
    for typed in ("2500000", "500", "-500", "2500000%"):
        with pytest.raises(InputError, match="looks like dollars"):
            share.parse(typed)
    assert [share.parse(typed) for typed in ("25", "150%", "(150%)")] == [0.25, 1.5, -1.5]


@pytest.mark.parametrize(
    "cost",
    [
        Capital(amount=9000, life=Span(30), residual=Residual.DOLLARS, residual_amount=2500, residual_share=0.5),
        Capital(life=Span(30), residual=Residual.DOLLARS, residual_amount=2_500_000),
        Capital(amount=9000, life=Span(30), residual=Residual.STRAIGHT_LINE, disposal=400),
        Replacement(start=Span(8), repeat=Span(8), life=Span(8), disposal=100),
        Energy(by_bill=True, bill=5000, demand_kw=100, demand_rate=8),
        Energy(fuel=Fuel.NATURAL_GAS, unit=Unit.MCF, quantity=900, price=9),
        Water(by_bill=True, bill=700),
        Water(unit=Unit.CCF, summer_use=50, summer_price=4, winter_disposal=20, winter_disposal_price=6, bill=10),
        Yearly(amount=5, source=Source("Work orders", "2021")),
    ],
)
def test_blcc_gets_the_equivalent(cost):
    project = study([cost], basis=Basis.BLCC5)
    theirs = xml_reader.decode(to_blcc5(project).content.decode()).replace(data=project.data)
    assert lccs(project)[0]
    assert lccs(theirs) == [cents(lccs(project)[0])]
    assert any(each.source == Source("Work orders", "2021") for each in theirs.costs) == bool(cost.source)


@pytest.mark.parametrize("module", Module)
def test_starting_points_suit_their_module_and_hold_no_amount(module):
    blank = new_study(module, date(2022, 4, 1)).replace(location="Ohio")
    assert jobs_for(module)
    for job in jobs_for(module):
        project = from_job(blank, job)
        assert {type(cost) for cost in project.costs} <= {*project.rules.kinds, Investment}
        assert not len(calculate(project).ledger.time)
        assert from_job(project, None) == blank
        assert without_amounts(project) == project
