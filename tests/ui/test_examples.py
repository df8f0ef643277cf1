"""The examples that ship with the program."""

import pytest

from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Module
from blcc_desktop.model.modules import MODULES
from blcc_desktop.paths import RESOURCES
from blcc_desktop.reports.answer import answer


@pytest.mark.parametrize("module", Module)
def test_an_example_is_fit_to_hand_in_but_for_the_age_of_its_prices(user, monkeypatch, module):
    monkeypatch.setattr("blcc_desktop.ui.shell.file_actions.RESOURCES", RESOURCES)
    user.example(MODULES[module].short_name)
    project, found = user.project, answer(user.results)
    assert project == open_project(RESOURCES / "examples" / f"{module}.lcca") == edits.follow_period(project)
    assert (project.module, project.basis) == (module, Basis.CALENDAR)
    assert [each["code"] for each in found["warnings"]] == ["stale-prices"]
    assert "not-met" not in [each["status"] for each in found["checks"]]
    assert project.report.objective and project.report.recommended
