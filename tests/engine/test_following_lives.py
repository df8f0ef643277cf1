"""What follows from equipment's life, a site's price and a decline, through the edits that could break the tie."""

import random

import pytest

from blcc_desktop.data.starting_points import without_amounts
from blcc_desktop.data.typical_lives import LIVES, with_life
from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module, Residual
from blcc_desktop.model.costs import Capital, Energy, Financing, Replacement
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.schedules import NO_ESCALATION
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.ui.editors.grid import exchange
from blcc_desktop.ui.editors.grid.sheet import Sheet
from tests.support import CASES, cents, example, lccs, study, upv

PUMP = Capital(name="Pump", amount=1000, life=Span(15), follows_life=True)
AGAIN = 1 / 1.03**15 - 10 / 15 / 1.03**20
"""The present value of a dollar of replacement in year 15, less what is left of it after year 20."""


def typed(project, name, text, column=3):
    sheet = Sheet(project)
    sheet.set(next(row for row in sheet.rows if row.name == name and row.line.costs), column, text)
    return sheet.project


def over(project, years):
    return edits.follow_period(project.replace(study=Span(years)))


def test_a_replacement_follows_the_cost_name_and_life_of_its_component():
    project = study([PUMP])
    pump = project.costs[0].id
    for changes in ({"name": ""}, {"name": "Fan"}, {"amount": 2000.0}, {"life": NO_TIME}, {"life": Span(1)}):
        project = edits.change(project, pump, **changes)
    project = edits.change(project, pump, life=Span(15))
    assert [cost.name for cost in project.costs] == ["Fan", "Fan replacement"]
    assert lccs(project) == cents([2000 * (1 + AGAIN)])
    assert lccs(edits.change(project, pump, life=NO_TIME)) == [2000]
    assert not edits.remove_cost(project, project.base.id, pump).costs


def test_another_replacement_cost_outlasts_a_period_that_needs_none():
    project = typed(study([PUMP]), "repeat", "600")
    assert lccs(project) == cents([1000 + 600 * AGAIN])
    short = lcca.decode(lcca.encode(over(project, 2)).decode())
    assert lccs(short) == cents([1000 - 1000 * 13 / 15 / 1.03**2])
    assert lccs(over(short, 20)) == cents([1000 + 600 * AGAIN])


def test_a_replacement_that_was_deleted_or_moved_does_not_come_back():
    project = study([PUMP])
    again = project.costs[1].id
    assert lccs(over(edits.remove_cost(project, project.base.id, again), 20)) == [1000]
    assert len(over(edits.change(project, again, start=Span(12)), 20).costs) == 2


def test_sharing_copying_and_unsharing_bring_the_replacement():
    project = study([PUMP], [], [])
    (_, second, third), pump = (each.id for each in project.alternatives), project.costs[0]
    project = edits.add_cost(edits.share_cost(project, second, pump.id), third, pump)
    own = edits.next_id(project)
    project = edits.change(edits.unshare_cost(project, second, pump.id), own, amount=3000.0)
    assert lccs(project) == cents([cost * (1 + AGAIN) for cost in (1000, 3000, 1000)])


def test_a_residual_value_that_would_be_credited_at_each_replacement_is_asked_about():
    project = typed(study([PUMP]), "life", "8")
    with pytest.raises(InputError, match="replaced 2 times"):
        typed(project, "residual", "100")
    bought = 1000 * (1 + 1 / 1.03**8 + 1 / 1.03**16)
    assert lccs(typed(project, "residual", "100 each")) == cents([bought - 100 / 1.03**16 - 100 / 1.03**20])
    assert lccs(over(typed(project, "residual", "none"), 20)) == cents([bought])


def test_existing_equipment_that_outlasts_the_study_costs_nothing():
    old = Replacement(of_existing=True, follows_life=True, undated=True, amount=500, life=Span(10))
    for years in ("20", "22"):
        assert lccs(typed(study([old]), "start", years)) == cents([0])
    assert lccs(typed(study([old]), "start", "0")) == cents([500 + 500 / 1.03**10])


def test_ones_own_starting_point_keeps_its_one_replacement():
    blank = without_amounts(study([PUMP]))
    assert lccs(edits.change(blank, blank.costs[0].id, amount=500.0)) == cents([500 * (1 + AGAIN)])


def test_a_decline_follows_the_period_and_starts_with_its_cost():
    project = study([Energy(quantity=100, price=1, escalation=NO_ESCALATION, start=Span(2))], study=Span(5))
    project = over(edits.change(project, project.costs[0].id, decline=0.1), 20)
    assert lccs(project) == cents([sum(100 * 0.9 ** (year - 3) / 1.03**year for year in range(3, 21))])
    assert lccs(typed(project, "decline", "")) == cents([100 * (upv(0.03, 20) - upv(0.03, 2))])


def test_a_financing_keeps_up_with_the_amount_financed_until_it_has_another_price():
    project = typed(study([Capital(), Financing()], module=Module.FINANCED), "financed", "900")
    assert project.costs[1].amount == 900
    project = typed(edits.change(project, project.costs[1].id, amount=950.0), "financed", "800")
    assert project.costs[1].amount == 950


def test_a_files_costs_that_agree_on_a_price_have_one_cell_and_those_that_differ_have_their_own():
    def priced(*prices):
        return study(*([Energy(name="Power", quantity=10, price=price)] for price in prices))

    assert [cost.price for cost in typed(priced(0.1, 0.1), "price", "0.2").costs] == [0.2, 0.2]
    assert [cost.price for cost in typed(priced(0.1, 0.3), "price", "0.2").costs] == [0.2, 0.3]


def test_a_saved_study_gains_no_cost_from_a_new_period_or_from_its_own_copy():
    for project in (*map(example, Module), *map(open_project, CASES[:10])):
        assert edits.follow_period(project) == project
        sheet = Sheet(project)
        exchange.paste(sheet, 0, 0, exchange.copy_all(sheet))
        assert sheet.project == project


def test_no_cell_changes_an_alternative_that_it_does_not_span():
    chance, compared = random.Random(3), 0
    texts = ("9", "25", "0.2", "2% real", "none", "year 6", "for 5 years", "")
    project = study([PUMP, Energy(name="Power", quantity=5, price=0.1)], [PUMP], [Energy(quantity=5, price=0.3)])
    for _ in range(150):
        sheet = Sheet(project)
        row, column = chance.choice(sheet.rows), chance.choice(list(sheet.alternatives))
        try:
            sheet.set(row, column, chance.choice(texts) if sheet.is_editable(row, column) else "")
            before, after = lccs(project), lccs(sheet.project)
        except InputError:
            continue
        if not row.is_site:
            del before[column - 3], after[column - 3]
            assert after == cents(before), row
            compared += 1
        project = sheet.project
    assert compared > 40


def test_a_decline_starts_when_the_existing_equipment_is_replaced():
    old = Replacement(of_existing=True, start=Span(5))
    project = study([old, Energy(quantity=100, price=1, escalation=NO_ESCALATION, decline=0.1)])
    project = edits.change(project, project.costs[1].id, runs="once-replaced")
    for left, each in ((5, project), (8, typed(project, "start", "8"))):
        assert lccs(each) == cents([sum(100 * 0.9 ** (year - left - 1) / 1.03**year for year in range(left + 1, 21))])


@pytest.mark.parametrize("changes", [{"disposal": 300.0}, {"residual": Residual.SHARE}])
def test_a_replacements_own_disposal_or_lack_of_residual_outlasts_a_period_that_needs_none(changes):
    project = study([PUMP])
    project = edits.change(project, project.costs[1].id, **changes)
    assert lccs(over(over(project, 2), 20)) == cents(lccs(project))


def test_two_components_of_one_name_and_life_keep_their_own_replacements():
    project = study([Capital(name="Fan"), PUMP])
    fan, pump, _ = (cost.id for cost in project.costs)
    for after in (fan, pump):
        both = edits.add_cost(project, project.base.id, PUMP.replace(amount=3000.0), after)
        assert lccs(both) == cents([4000 * (1 + AGAIN)])
        assert lccs(edits.change(both, pump, amount=2000.0)) == cents([5000 * (1 + AGAIN)])
    longer = study([PUMP.replace(life=Span(20)), PUMP.replace(amount=3000.0)])
    assert lccs(typed(longer, "life", "15")) == cents([4000 * (1 + AGAIN)])
    once = typed(study([PUMP, PUMP.replace(amount=3000.0)]), "repeat", "none")
    assert lccs(over(once, 20)) == cents([1000 + 3000 * (1 + AGAIN)])


def test_a_second_typical_life_moves_every_replacement_that_the_first_brought():
    def picked(project, years):
        return with_life(project, project.costs[0], next(each for each in LIVES if each.years == years), True, True)

    assert lccs(picked(picked(study([Capital(amount=1000)]), 10), 15)) == cents([1000 * (1 + AGAIN)])
    project = study([Capital(name="Heater", amount=1000)], [])
    second = project.alternatives[1].id
    project = picked(edits.share_cost(project, second, project.costs[0].id), 10)
    project = edits.unshare_cost(project, second, project.costs[1].id)
    assert lccs(picked(project, 15)) == cents([1000 * (1 + AGAIN)] * 2)
    assert lccs(picked(project, 20)) == [1000, 1000]
