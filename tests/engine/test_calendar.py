"""Dates that count from something other than the base date."""

from datetime import date

import pytest

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.timeline import timeline_of
from blcc_desktop.model.costs import Energy, OneOff, Yearly
from blcc_desktop.model.span import Span
from tests.support import cents, lcc, study


def test_repeats_count_from_the_service_date():
    repair = OneOff(amount=100, start=Span(1), repeat=Span(3))
    assert lcc(repair, construction=Span(2), study=Span(10)) == cents(sum(100 / 1.03**year for year in (3, 6, 9)))


@pytest.mark.parametrize(("day", "offset"), [(date(2024, 6, 10), (25, 26)), (date(2021, 4, 20), (-12, 5))])
def test_a_date_is_whole_months_and_then_days_from_the_base_date(day, offset):
    assert timeline_of(study([], base_date=date(2022, 4, 15))).months_and_days(day) == offset


def test_before_a_projection_starts_its_first_rate_applies():
    power = Energy(quantity=1000, price=1.0)
    results = calculate(study([power], base_date=date(2020, 4, 1), study=Span(3)))
    first, second, *_ = results.streams.curves.series(power).prices
    assert results.outcomes[0].by_period().tolist() == cents([1000 * (second / first) ** year for year in (1, 2, 3)])


def test_an_outcome_is_found_by_its_alternatives_id():
    results = calculate(study([Yearly(amount=1)], [Yearly(amount=2)]))
    assert [results.outcome(each.id) for each in results.project.alternatives] == list(results.outcomes)
