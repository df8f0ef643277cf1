"""A colleague's file is reviewed, corrected and sent back."""

import pytest

from blcc_desktop.data.sources import inputs_of
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.fields.field import describe_phases, describe_steps
from blcc_desktop.formats.blcc5.export import to_blcc5
from blcc_desktop.formats.projects import decode_project
from blcc_desktop.formats.web.export import to_web
from blcc_desktop.model.costs import Capital, Energy, Replacement
from blcc_desktop.model.findings import Status
from blcc_desktop.model.record import Source
from blcc_desktop.model.schedules import Escalation, Phase, RateStep
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span
from blcc_desktop.text.advice import without_advice
from tests.support import codes, study

GRID = Energy(name="Grid", quantity=9000, price=0.1)
DEMAND = Energy(name="Demand", demand_charge=500)
RISING = Escalation.steady(0.02)


def escalation_check(project):
    return next(check for check in calculate(project).checks if check.rule == "436.14(b)")


def test_one_price_that_changes_differently_in_two_alternatives_is_a_warning():
    project = study([GRID.replace(escalation=Escalation())], [GRID.replace(quantity=5000, escalation=RISING)])
    (found,) = [each for each in calculate(project).findings if each.code == "unequal-escalation"]
    assert f"up to {1 - 1.02**-20:.1%} less in “Alternative 1”" in found.message
    (turned,) = [each for each in calculate(project.replace(base_case=3)).findings if each.code == found.code]
    assert "less in “Alternative 1”" in turned.message
    assert found.place.item == project.costs[1].id
    assert without_advice(found.message).endswith("That tilts the comparison.")
    assert "unequal-escalation" in codes(study([DEMAND], [DEMAND.replace(escalation=RISING)]))


@pytest.mark.parametrize(
    "costs",
    [
        [GRID.replace(quantity=5000)],
        [GRID, GRID.replace(escalation=RISING)],
        [GRID.replace(price=0.08, escalation=RISING)],
        [GRID.replace(state="Texas")],
        [],
    ],
)
def test_another_supplier_or_place_may_have_its_own_price_change(costs):
    assert "unequal-escalation" not in codes(study([GRID], costs))


def test_the_checklist_links_every_cost_that_has_the_unsourced_rate():
    project = study([GRID.replace(escalation=RISING), DEMAND.replace(escalation=RISING)])
    places = [link.place for link in escalation_check(project).links]
    assert [place.item for place in places if place.field == "escalation"] == [cost.id for cost in project.costs]


def test_a_demand_charge_alone_needs_no_source_of_a_quantity_or_a_price():
    assert [each.noun for each in inputs_of(DEMAND)] == ["amount"]
    assert [each.noun for each in inputs_of(GRID.replace(demand_charge=500))] == ["quantity", "price"]


@pytest.mark.parametrize("export", [to_web, to_blcc5])
def test_sources_come_back_from_either_blcc(export):
    quote, bills = Source("Quote 114", "2026-03"), Source("Bills")
    chiller = Capital(name="Chiller", amount=900, life=Span(20), source=quote, comment="Roof\nSource of pride: none")
    project = study([GRID.replace(price_source=bills)], [chiller])
    back = {cost.name: cost for cost in decode_project(export(project).content).costs}
    assert (back["Chiller"].source, back["Chiller"].comment) == (quote, chiller.comment)
    assert (back["Grid"].price_source, back["Grid"].comment) == (bills, "")


def test_a_replacements_sources_do_not_come_back_as_its_components():
    known = {"source": Source("Quote"), "life_source": Source("Maker")}
    drives = Replacement(name="Drives", amount=50, start=Span(10), life=Span(10), component="Chiller", **known)
    back = decode_project(to_blcc5(study([Capital(name="Chiller", amount=900, life=Span(20)), drives])).content)
    assert not any(each.source for each in inputs_of(back.costs[0]))
    assert "Drives: Source of life: Maker" in back.costs[0].comment


def test_does_projection_comes_back_from_the_web_app_with_its_source():
    exported = to_web(study([GRID], [GRID.replace(quantity=5000)]))
    back = decode_project(exported.content)
    assert back.costs[0].escalation_source == Source("DOE's 2022 projection")
    assert escalation_check(back).status is not Status.NOT_MET
    assert "the same as here" in exported.notes[0]


def test_a_copy_of_does_projection_is_not_asked_to_be_the_suppliers():
    copy = GRID.replace(escalation=RISING, escalation_source=Source("DOE's projection, as saved by web BLCC"))
    check = escalation_check(study([copy]))
    assert check.status is Status.CONFIRM
    assert check.message.startswith("Real rates given as DOE's, but not those of the 2022 edition here: electricity 2%")
    assert "supplier" not in check.message


def test_schedules_read_briefly():
    steps = [RateStep(ONE_YEAR, 0.01), RateStep(ONE_YEAR, 0.02), RateStep(Span(5), 0.03), RateStep(None, 0.0)]
    assert describe_steps(steps) == "1%, 2% for 1 year each; 3% for 5 years; then 0%"
    phases = [Phase(NO_TIME, 0.25), Phase(ONE_YEAR, 0.5), Phase(ONE_YEAR, 0.25)]
    assert describe_phases(phases) == "25% on the base date; 50% after 1 year; 25% after 2 years"
