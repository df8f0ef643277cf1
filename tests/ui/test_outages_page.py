"""Outages and backup power, by clicks and keys."""

from PySide6.QtWidgets import QApplication

from blcc_desktop.model.options.outages import Backup
from tests.engine.test_outages import backed
from tests.support import save_project


def fill_outages(user, *kinds):
    for row, (often, long) in enumerate(kinds, 1):
        user.fill(**{f"Outage {row}: How often (a year)": often, f"Outage {row}: How long (hours)": long})


def test_the_starting_point_leads_through_an_outages_step_to_a_verdict(user):
    user.click("New FEMP study")
    assert "Outages" not in user.sees()
    user.fill(location="Ohio", start_from="Backup power")
    user.click("Next")
    user.click("Next")
    user.select("Generators and controls")
    user.fill(amount="400k")
    user.click("Next")
    fill_outages(user, ("2", "60 min"), ("1/5", "1 day"), ("0.02", "14 days"))
    assert QApplication.focusWidget().accessibleName() == "Outage 4: How often (a year)"
    assert "“One generator” is the cheapest way to 99.9% availability" in user.sees()
    assert "One generator | Yes | 99.987% | 1.17 | 72.6%" in user.sees()
    user.click("Remove outages from this study")
    assert "Outages" not in user.sees()
    user.menu("Edit", "Undo")
    assert "4.  Outages" in user.sees()
    assert len(user.project.outages.counted) == 3


def test_any_study_can_add_outages_and_ecip_has_a_backup_before_and_after(user):
    user.example("MILCON ECIP")
    user.menu("Study", "Add", "Outages")
    fill_outages(user, ("1", "24"))
    user.fill(**{"Before the project: Storage (hours)": "4", "After the project: Generators": "2"})
    assert user.project.outages.existing == Backup(storage_hours=4)
    assert user.project.base.backup == Backup(generators=2)
    assert "Before the project | No | 99.7717% | 20.00" in user.sees()


def test_impossible_input_gets_a_message_at_its_field(user):
    save_project(backed(), path := user.file("study.lcca"))
    user.open(path)
    user.select("Outages")
    user.fill(**{"Alternative 3: Needed": "3"})
    assert "More generators are needed (3) than there are (2)." in user.sees()
    assert user.results is None
    user.fill(**{"Alternative 3: Needed": "2", "Outage 3: How often (a year)": "30"})
    assert "The outages come to 10,086.8 hours a year, and a year has 8,760." in user.sees()
    user.fill(**{"Alternative 2: Fuel (hours)": "plenty"})
    assert "Fuel: “plenty” is not a number" in user.sees()
    assert user.project.alternatives[1].backup.fuel_hours is None
    user.press("Shift+Tab Escape")


def test_the_wizard_adds_its_outages_step_on_request(user):
    user.click("New FEMP study")
    user.menu("Study", "Add", "Outages")
    assert "Step 4 of 5" in user.sees()
    assert QApplication.focusWidget().accessibleName() == "Outage 1: How often (a year)"
