from datetime import date

from pypdf import PdfReader
from PySide6.QtWidgets import QApplication

from blcc_desktop.data.library import data_for
from blcc_desktop.model.costs import Energy
from tests.support import save_project, study


def open_study(user, day=date(2022, 4, 1)):
    project = study([Energy(quantity=10_000, price=0.1)], base_date=day, data=data_for(day))
    save_project(project, user.file("annex.lcca"))
    user.open(user.next_file)


def test_an_exports_notes_can_be_copied_for_the_reviewer(user):
    def copy_and_cancel():
        user.click("Copy the list")
        user.click("Cancel")

    open_study(user)
    with user.answering(copy_and_cancel):
        user.menu("File", "Export to web BLCC")
    assert "\nEnter the site's ZIP code" in QApplication.clipboard().text()


def test_a_report_says_that_its_file_was_edited(user):
    open_study(user)
    user.select("Project and site")
    user.fill(name="Annex")
    path = user.file("summary.pdf")
    user.menu("File", "Export PDF")
    user.qtbot.waitUntil(path.exists)
    assert "annex.lcca (edited)" in PdfReader(path).pages[0].extract_text()
