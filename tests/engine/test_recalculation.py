"""What one calculation leaves laid out must never show in the next."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest

from blcc_desktop.data.library import installed
from blcc_desktop.engine import timeline
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Dollars, Module, Timing
from blcc_desktop.model.costs import Capital, Energy, OneOff, Yearly
from blcc_desktop.model.schedules import Escalation, usage_for
from blcc_desktop.model.span import Span
from tests.support import lccs, study

COSTS = [
    Capital(amount=9000, life=Span(30), residual_share=0.2),
    Energy(quantity=10_000, price=0.1, usage=usage_for(Span(12))),
    Yearly(amount=500, escalation=Escalation.steady(0.04, nominal=True)),
    OneOff(amount=700, start=Span(3), repeat=Span(4)),
]


def afresh(project):
    # Curves are kept by timeline, and streams by curves.
    timeline._timeline.cache_clear()
    return lccs(project)


def with_older_prices(project):
    return project.replace(data=project.data.replace(prices=installed().prices(2019)))


@pytest.mark.parametrize(
    "edit",
    [
        lambda project: project.replace(basis=Basis.BLCC5),
        lambda project: project.replace(timing=Timing.MID),
        lambda project: project.replace(base_date=date(2025, 10, 1)),
        lambda project: project.replace(construction=Span(2)),
        lambda project: project.replace(study=Span(21)),
        lambda project: project.replace(location="Arizona"),
        lambda project: project.replace(inflation=0.05),
        lambda project: project.replace(dollars=Dollars.CURRENT),
        lambda project: project.replace(module=Module.ECIP),
        lambda project: edits.change(project, project.costs[2].id, amount=501.0),
        with_older_prices,
    ],
)
def test_an_edited_study_has_the_figures_that_it_would_have_alone(edit):
    project = study(COSTS, basis=Basis.WEB, timing=Timing.MID_ALL)
    before, after = afresh(project), lccs(edit(project))
    assert after != before
    assert lccs(project) == before
    assert after == afresh(edit(project))


def test_studies_with_the_same_dates_can_be_calculated_at_once():
    projects = [study([cost.replace(start=Span(k)) for cost in COSTS[1:]]) for k in range(12)]
    expected = [afresh(project) for project in projects]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lccs, projects * 10)) == expected * 10


def test_a_costs_owner_is_the_studys_own_and_not_an_equal_studys():
    for project in (study(COSTS), study(COSTS)):
        assert project.owners(project.costs[0].id)[0] is project.alternatives[0]


def test_what_calculations_share_cannot_be_changed_by_one():
    results = calculate(study(COSTS))
    for (series,) in results.ledger.series.values():
        for shared in (series.weights, series.intervals.times, results.timeline.edges):
            with pytest.raises(ValueError, match="read-only"):
                shared[0] = 0
