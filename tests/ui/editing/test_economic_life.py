"""ECIP's economic life is the period of service."""

from blcc_desktop.model.span import Span
from blcc_desktop.reports.sections.input_listing import assumptions


def test_construction_lengthens_the_study_and_keeps_the_life(user):
    user.click("New MILCON ECIP study")
    user.press("Alt+N")
    user.wait_for("Base date")
    user.fill(construction="1y")
    assert user.project.study == Span(21)
    user.fill(study="15y")
    user.fill(construction="1y 6m")
    assert (user.project.study, user.project.service_period) == (Span(16, 6), Span(15))
    assert "Study period: 16 years 6 months, with construction" in user.sees()
    printed = dict(assumptions(user.results))
    assert printed["Economic life"] == "15 years" and printed["Study period"].startswith("16 years 6 months")
