"""Dates that count from the service date or from 1 April, and the calendar basis."""

import re
from datetime import date

import pytest

from blcc_desktop import api
from blcc_desktop.data.new_study import new_study
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.curves import Curves, projection_schedule
from blcc_desktop.engine.timeline import Timeline
from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Basis, Module
from blcc_desktop.model.costs import Energy, OneOff, Yearly
from blcc_desktop.model.span import Span
from tests.support import DATA, cents, example, lcc, lccs, study


def test_repeats_count_from_the_service_date():
    repair = OneOff(amount=100, start=Span(1), repeat=Span(3))
    assert lcc(repair, construction=Span(2), study=Span(10)) == cents(sum(100 / 1.03**year for year in (3, 6, 9)))


@pytest.mark.parametrize(("day", "offset"), [(date(2024, 6, 10), (25, 26)), (date(2021, 4, 20), (-12, 5))])
def test_a_date_is_whole_months_and_then_days_from_the_base_date(day, offset):
    assert Timeline(study([], base_date=date(2022, 4, 15))).months_and_days(day) == offset


def test_before_a_projection_starts_its_first_rate_applies():
    power = Energy(quantity=1000, price=1.0)
    results = calculate(study([power], base_date=date(2020, 4, 1), study=Span(3)))
    first, second, *_ = results.streams.curves.series(power).prices
    assert results.outcomes[0].by_period().tolist() == cents([1000 * (second / first) ** year for year in (1, 2, 3)])


def test_an_outcome_is_found_by_its_alternatives_id():
    results = calculate(study([Yearly(amount=1)], [Yearly(amount=2)]))
    assert [results.outcome(each.id) for each in results.project.alternatives] == list(results.outcomes)


@pytest.mark.parametrize(
    ("base_date", "from_blcc"),
    [
        ("2022-04-01", [1_598_654.11, 924_763.01, 1_085_563.68]),
        ("2022-12-01", [1_620_217.13, 931_686.59, 1_131_598.89]),
        ("2023-03-01", [1_356_034.71, 772_109.98, 940_231.04]),
        ("2023-10-01", [1_146_485.65, 646_790.44, 777_699.80]),
    ],
)
def test_the_calendar_basis_agrees_with_the_real_blcc_on_any_date(base_date, from_blcc):
    answer = api.run(DATA / "calendar" / f"{base_date}.lcca", basis="calendar")
    assert [each["lcc"] for each in answer["alternatives"]] == pytest.approx(from_blcc, rel=0.0005)


POWER = Energy(quantity=100_000, price=0.1)


def test_on_1_april_the_calendar_basis_is_the_handbooks():
    assert lcc(POWER, basis=Basis.CALENDAR) == lcc(POWER, basis=Basis.HANDBOOK)


def test_on_the_calendar_basis_a_day_makes_no_jump_at_1_april():
    def jump(basis):
        before, after = (lcc(POWER, basis=basis, base_date=day) for day in (date(2023, 3, 31), date(2023, 4, 1)))
        return abs(after / before - 1)

    assert jump(Basis.CALENDAR) < 0.0002 < 0.002 < jump(Basis.HANDBOOK)


@pytest.mark.parametrize("module", Module)
def test_new_studies_and_the_examples_are_on_the_calendar_basis(module):
    assert new_study(module, date(2026, 12, 25)).basis is example(module).basis is Basis.CALENDAR


def test_a_file_that_names_no_basis_keeps_the_handbooks_figures(tmp_path):
    project, path = study([POWER], base_date=date(2022, 12, 1)), tmp_path / "old.lcca"
    path.write_bytes(re.sub(rb'"basis": "calendar",', b"", lcca.encode(project)))
    assert lccs(open_project(path)) == lccs(project.replace(basis=Basis.HANDBOOK)) != lccs(project)


@pytest.mark.parametrize("basis", Basis)
@pytest.mark.parametrize("base_date", [date(2020, 7, 1), date(2022, 12, 1), date(2024, 2, 1), date(2060, 5, 1)])
def test_a_projection_as_a_schedule_costs_what_the_projection_does(basis, base_date):
    settings = {"basis": basis, "base_date": base_date}
    series = Curves(study([], **settings)).series(POWER)
    schedule = projection_schedule(series, 2022, base_date, BASES[basis].prices_step_in_april)
    assert lcc(POWER.replace(escalation=schedule), **settings) == cents(lcc(POWER, **settings))
