import shutil

import pytest
from PySide6.QtWidgets import QAbstractButton, QComboBox

from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Energy
from tests.support import DATA
from tests.ui.test_safety import drop

HOUSE = DATA / "energyplus" / "stock-units-inch-pound"
OTHER = DATA / "energyplus" / "ignored-inputs"


def add(user, path, button="Add a run"):
    user.next_file = path
    user.click(button)


def test_runs_become_an_unsaved_study_with_the_totals_that_were_shown(user):
    shown = []

    def gather():
        assert "Add a run to begin" in user.sees()
        assert not user.find(QAbstractButton, "Create study").isEnabled()
        add(user, OTHER / "in.idf")
        add(user, HOUSE / "in.idf")
        user.click("Make base case")
        user.fill(state="Colorado")
        shown.append(user.sees())
        user.click("Create study")

    with user.answering(gather):
        user.menu("File", "Import EnergyPlus")
    assert [each.name for each in user.project.alternatives] == [HOUSE.name, OTHER.name]
    assert user.project.location == "Colorado"
    assert user.window.document.is_modified
    assert f"{HOUSE.name} | $8,664.8" in shown[0]
    assert all(f"This study | ${outcome.lcc:,.2f}" in shown[0] for outcome in user.results.outcomes)
    assert "The study's dates and rates | " in shown[0]
    assert "“Never Charged” ($800) is left out" in shown[0]


def test_tables_alone_take_doe_prices(user):
    def accept():
        assert user.find(QComboBox, "doe_prices").currentText() == "DOE's projections"
        assert "Missing model | " in user.sees()
        user.press("Return")

    with user.answering(accept):
        drop(user.window, HOUSE / "eplustbl.csv")
    assert [(type(cost), cost.escalation) for cost in user.project.costs] == [(Energy, None)] * 2


def test_a_bad_file_is_named_and_tables_can_be_chosen_by_hand(user):
    model = shutil.copyfile(HOUSE / "in.idf", user.folder / "house.idf")
    bad = user.folder / "bad.idf"
    bad.write_text("LifeCycleCost:Parameters, P, Sometimes;", encoding="utf-8")

    def gather():
        assert "their bills are left out" in user.sees()
        with user.answering("OK"):
            add(user, bad)
        assert "“Sometimes” is not one of EndOfYear" in user.last_dialog
        add(user, HOUSE / "eplustbl.htm", "Table file")
        user.fill(doe_prices="DOE's")
        assert "their bills are left out" not in user.sees()
        assert "DOE's price projections | " in user.sees()
        user.click("Remove")
        assert "Add a run to begin" in user.sees()
        user.press("Esc")

    with user.answering(gather):
        drop(user.window, model)
    assert user.window.document is None


@pytest.mark.parametrize(("answers", "name"), [(["Don't save"], "Short Lease"), (["Cancel", "Cancel"], "")])
def test_unsaved_work_is_asked_about(user, answers, name):
    user.window.files.new(Module.FEMP)
    user.window.document.undo_stack.resetClean()
    with user.answering("Create study", *answers):
        drop(user.window, HOUSE / "in.idf")
    assert user.project.name == name
