"""Takes every kind in the `Cost` union through each place that must know it. A new kind needs no entry here."""

from typing import get_args

import pytest

from blcc_desktop.data.restating import DOLLAR_FIELDS, restated
from blcc_desktop.data.sources import inputs_of
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.risk.levers import levers_of
from blcc_desktop.engine.versions.changes import changes_between
from blcc_desktop.fields.change_wording import describe_changes
from blcc_desktop.fields.costs import amount_fields, cost_fields
from blcc_desktop.fields.field import Kind
from blcc_desktop.fields.levers import lever_field
from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import decode_project
from blcc_desktop.formats.targets import TARGETS
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Capital, Cost
from blcc_desktop.model.kinds import COST_KINDS
from blcc_desktop.model.span import Span
from blcc_desktop.paths import RESOURCES
from blcc_desktop.reports.kinds import build_report
from blcc_desktop.reports.render.html import render_html
from blcc_desktop.ui.editors.grid.rows import grid_rows
from tests.support import lccs, study

NAME = "The cost on trial"


@pytest.fixture(params=get_args(Cost), ids=lambda kind: kind.__name__)
def kind(request):
    return request.param


@pytest.fixture
def project(kind):
    """A study whose last cost is of this kind, with its main amounts filled in through its own fields."""
    module = COST_KINDS[kind].modules[0]
    project = study([], module=module) if module is Module.ECIP else study([Capital(amount=900)], [], module=module)
    owner, cost_id = project.alternatives[-1].id, edits.next_id(project)
    project = edits.add_cost(project, owner, edits.blank_cost(project, owner, kind))
    changes = {field.name: 1000.0 for field in amount_fields(project, project.cost(cost_id))[:1]}
    changes |= {name: 2.0 for name in ("price", "summer_price", "value") if name in kind.__struct_fields__}
    changes |= {"start": Span(5)} if "undated" in kind.__struct_fields__ else {}
    return edits.change(project, cost_id, name=NAME, **changes)


def worth(project):
    """The present value of the cost on trial."""
    ledger = calculate(project).ledger
    return abs(ledger.present_value[ledger.item == len(project.costs) - 1].sum())


def main_field(project):
    return amount_fields(project, project.costs[-1])[0].name


def test_the_table_names_it_and_gives_the_outline_an_icon(kind):
    assert (RESOURCES / "icons" / f"{COST_KINDS[kind].icon}.svg").is_file()
    assert all(name in kind.__struct_fields__ for term in COST_KINDS[kind].terms for name in term.fields)


def test_its_streams_reach_the_ledger(project):
    assert worth(project) > 100


def test_a_saved_file_keeps_it(project):
    assert decode_project(lcca.encode(project)).costs == project.costs


def test_the_grid_has_a_row_for_its_amount(project):
    cost = project.costs[-1]
    assert main_field(project) in {row.entry.name for row in grid_rows(project) if cost in row.line.costs.values()}


@pytest.mark.parametrize("target", TARGETS, ids=lambda target: target.suffix)
def test_an_export_keeps_its_life_cycle_cost(project, target):
    exported = decode_project(target.export(project).content)
    assert lccs(exported)[-1] == pytest.approx(lccs(project)[-1], rel=1e-3)


def test_the_input_listing_shows_it(project):
    page = render_html(build_report(calculate(project), "input"))
    assert NAME in page and "1,000" in page


def test_the_full_report_shows_it(project):
    assert NAME in repr(build_report(calculate(project), "full"))


def test_its_amount_can_have_a_source(project):
    cost = project.costs[-1]
    names = {field.name for group in cost_fields(project, cost) for field in group.fields}
    assert {each.field for each in inputs_of(cost)} & names >= {"source"}


def test_risk_analysis_can_vary_its_amount(project):
    levers = [lever for lever in levers_of(project) if lever.item == project.costs[-1].id]
    assert main_field(project) in {lever.field for lever in levers}
    assert all(NAME in lever_field(project, lever).label for lever in levers if lever.field == main_field(project))


def test_restating_reaches_all_its_dollars(project):
    fields = (field for group in cost_fields(project, project.costs[-1]) for field in group.fields)
    assert {field.name for field in fields if field.kind is Kind.MONEY} <= set(DOLLAR_FIELDS)
    assert worth(restated(project, 2)) == pytest.approx(2 * worth(project))


def test_a_comparison_of_versions_words_a_change_in_its_amount(project):
    later = edits.change(project, project.costs[-1].id, **{main_field(project): 3000.0})
    words = repr(describe_changes(changes_between(calculate(project), calculate(later))))
    assert NAME in words and "3,000" in words
