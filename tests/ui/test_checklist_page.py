"""The checklist page, by clicks and keys."""

from PySide6.QtWidgets import QApplication

from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.span import Span
from tests.engine.test_checklist import SIX, lighting
from tests.support import save_project


def open_checklist(user, project):
    path = user.folder / "lighting.lcca"
    save_project(project, path)
    user.open(path)
    user.select("Checklist")
    return path


def test_the_suggested_period_is_applied_and_undone(user):
    open_checklist(user, lighting(study=Span(40)))
    assert "Not met: Study period" in user.sees()
    user.click("Use 20 years of service")
    assert user.project.study == Span(20)
    assert "Met: Study period" in user.sees()
    user.press("Ctrl+Z")
    user.click("Study period")
    assert QApplication.focusWidget().objectName() == "study"
    assert "436.14(d) gives a retrofit 20 years" in user.sees()


def test_a_link_leads_to_the_source_of_an_own_rate(user):
    open_checklist(user, lighting(energy={"escalation": SIX}))
    user.click("Give the source")
    user.type("Utility letter, March 2022")
    user.press("Tab")
    user.select("Checklist")
    assert "To confirm: Price escalation" in user.sees()


def test_a_justification_is_saved_and_asks_again_when_its_figures_change(user):
    path = open_checklist(user, lighting(study=Span(40)))
    user.click("Justify 436.14(d)")
    user.type("A new building")
    user.press("Ctrl+S")
    assert [each.text for each in open_project(path).report.justifications] == ["A new building"]
    assert "Not met: Study period" in user.sees()
    user.select("Dates and rates")
    user.fill(study="35")
    assert "justification for 436.14(d) have changed" in user.sees()
    user.select("Checklist")
    assert "when this check said: The study has 40 years" in user.sees()
    user.click("It still applies")
    assert "have changed" not in user.sees()
    assert "Not met: Study period" in user.sees()
