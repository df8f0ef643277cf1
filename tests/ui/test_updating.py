"""Bringing a study up to date in the window."""

from datetime import date

import pytest

from blcc_desktop.data import library
from blcc_desktop.model.costs import Capital, Energy, Replacement, Yearly
from blcc_desktop.model.span import Span
from blcc_desktop.ui.data import change_preview, study_notice
from blcc_desktop.ui.documents.study import OpenStudy
from tests.support import cents, lccs, study, upv


@pytest.fixture
def set_today(monkeypatch):
    def set_to(day):
        for module in (change_preview, study_notice):
            monkeypatch.setattr(module, "date", type("Date", (date,), {"today": staticmethod(lambda: day)}))

    return set_to


def test_an_old_study_is_brought_up_to_date_in_one_undo_step(user, set_today):
    set_today(date(2025, 4, 20))
    project = study([Yearly(amount=1000), Replacement(name="Boiler", amount=5000, start=Span(8))], [Capital(amount=9)])
    user.window.show_document(OpenStudy(project))

    def update():
        assert "Costs and prices rise by 4.57%" in user.sees()
        user.fill(price_rise="10%")
        assert "“Boiler”." in user.sees()
        assert f"${1100 * upv(0.03, 20) + 5500 / 1.03**5:,.2f}" in user.sees()
        assert user.project == project
        with user.answering("Close"):
            user.click("List every change")
        user.click("Update the study")

    with user.answering(update):
        user.click("Bring it up to date")
    assert (user.project.base_date, user.project.data.rates.year) == (date(2025, 4, 1), 2025)
    assert lccs(user.project) == [cents(1100 * upv(0.03, 20) + 5500 / 1.03**5), cents(9.9)]
    assert "over a year ago" not in user.sees()
    user.press("Ctrl+Z")
    assert user.project == project
    user.click("Not now")
    assert "over a year ago" not in user.sees()


def test_an_earlier_base_date_is_refused_at_its_field(user, set_today):
    set_today(date(2025, 4, 20))
    user.window.show_document(OpenStudy(study([Energy(quantity=1000, price=0.1)], base_date=date(2024, 4, 1))))

    def try_earlier():
        assert "The 2024 prices are not installed" in user.sees()
        user.fill(base_date="May 1, 2020")
        user.click("Update the study")
        assert "It can't be before April 1, 2024." in user.sees()
        user.click("Cancel")

    with user.answering(try_earlier):
        user.menu("Data", "Update")
    assert not user.window.document.is_modified


@pytest.mark.parametrize(
    ("today", "button", "words"),
    [
        (date(2022, 4, 20), "OK", "This study is up to date"),
        (date(2023, 4, 1), "Cancel", "New base date"),
    ],
)
def test_only_a_current_study_is_called_up_to_date(user, set_today, today, button, words):
    set_today(today)
    user.window.show_document(OpenStudy(study([Yearly(amount=1)])))
    with user.answering(button):
        user.menu("Data", "Update")
    assert words in user.last_dialog


def test_a_study_whose_prices_are_not_installed_is_not_called_up_to_date(user, set_today):
    set_today(day := date(2024, 6, 1))
    user.window.show_document(
        OpenStudy(study([Energy(quantity=1, price=1)], base_date=day, data=library.data_for(day)))
    )
    with user.answering("OK"):
        user.menu("Data", "Update")
    assert "The 2024 prices are not installed" in user.last_dialog


def test_a_rate_that_was_revised_by_a_small_amount_is_offered(user, set_today):
    set_today(date(2022, 4, 20))
    project = study([Yearly(amount=1_000_000)])
    library.install(project.data.rates.replace(doe_real=0.0301))
    user.window.show_document(OpenStudy(project))
    with user.answering("Update the study"):
        user.menu("Data", "Update")
    assert lccs(user.project) == [cents(1_000_000 * upv(0.0301, 20))]
