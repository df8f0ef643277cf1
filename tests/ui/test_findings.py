"""Applying a finding's fix, or answering it, in the window."""

from PySide6.QtWidgets import QComboBox

from blcc_desktop.model.choices import Basis, Module
from blcc_desktop.model.costs import Yearly
from blcc_desktop.model.span import Span
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.widgets.help import FieldGuide
from tests.engine.test_findings import LEASE_OR_BUY
from tests.support import DATA, cents, study


def test_one_click_applies_a_priced_fix_and_one_undo_takes_it_back(user):
    user.window.show_document(OpenStudy(LEASE_OR_BUY))
    user.wait_for("costs $20,996,706 less and wins")
    user.click("Use straight line")
    assert user.results.outcomes[1].lcc == cents(52e6 * (1 - 0.6 / 1.02**20))
    assert "years left" not in user.sees()
    user.press("Ctrl+Z")
    assert user.project == LEASE_OR_BUY
    user.wait_for("less and wins")
    user.click("No residual value is meant")
    assert user.results.outcomes[1].lcc == 52e6 and "years left" not in user.sees()


def test_warnings_are_priced_after_an_edit_and_not_within_it(user, qtbot):
    user.window.show_document(document := OpenStudy(LEASE_OR_BUY))
    document.edit("Shorten", LEASE_OR_BUY.replace(study=Span(10)))
    assert not any(each.price for each in document.findings)
    qtbot.waitUntil(lambda: bool(document.findings[0].price), timeout=60_000)
    assert document.findings[0].price.effect == cents(-52e6 * 0.8 / 1.02**10)


def test_a_saved_handbook_study_switches_in_one_click(user):
    user.open(DATA / "calendar" / "2023-03-01.lcca")
    user.window.show_document(OpenStudy(user.project.replace(basis=Basis.HANDBOOK)))
    user.click("Agree with BLCC 5.3")
    assert user.project.basis is Basis.CALENDAR


def test_the_help_card_gives_way_to_a_warning(user):
    user.window.show_document(OpenStudy(study([Yearly(amount=1)], [Yearly(amount=2)])), in_wizard=True)
    assert user.all(FieldGuide)
    user.window.show_document(OpenStudy(LEASE_OR_BUY), in_wizard=True)
    user.wait_for("first warning below")
    assert not user.all(FieldGuide)


def test_a_new_building_gets_forty_years(user):
    user.window.show_document(OpenStudy(study([Yearly(amount=1)], module=Module.MILCON_ENERGY, construction=Span(1))))
    user.select("Dates and rates")
    user.choose("new_building", "Yes")
    assert (user.project.new_building, user.project.study) == (True, Span(41))


def test_the_analysts_words_are_typed_under_report_details(user):
    user.window.show_document(OpenStudy(LEASE_OR_BUY))
    user.select("Report details")
    user.fill(objective="House 200 staff.", recommended="Alternative 2")
    assert user.find(QComboBox, "recommended").currentText() == "Alternative 2"
    assert (user.project.report.objective, user.project.report.recommended) == ("House 200 staff.", 3)
