from datetime import date

import pytest
from PySide6.QtWidgets import QApplication

from blcc_desktop.data import library
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Yearly
from blcc_desktop.model.editions import OmbEdition
from tests.federal.test_index_tables import ca_tables, data_set
from tests.support import save_project, study
from tests.ui.test_safety import drop


def test_pasted_indices_and_a_dropped_data_set_are_shown_as_indices(user):
    QApplication.clipboard().setText(ca_tables())
    with user.answering("Paste cells", "Cancel"):
        user.menu("Data", "Import prices")
    assert "two decimals" in user.last_dialog
    user.file("LCCusePriceEscalationDataSet2023.idf").write_text(data_set(start=2024), encoding="utf-8")
    with user.answering("Import"):
        drop(user.window, user.next_file)
    assert "65 series of indices for 4 regions, 2023 to 2053" in user.last_dialog
    assert list(library.installed().imported) == ["prices-2023"]


def test_an_omb_study_is_updated_to_ombs_own_year_and_can_go_back(user):
    day = date(2026, 12, 1)
    earlier = library.data_for(day).replace(omb=None)
    save_project(study([Yearly(amount=100)], module=Module.OMB, base_date=day, data=earlier), user.file("a.lcca"))
    user.open(user.next_file)
    assert "no federal rates for 2026" in user.sees()

    def keep_the_date():
        user.fill(base_date="December 1, 2026")
        assert "to 2026 rates" in user.sees()
        user.click("Update the study")

    with user.answering(keep_the_date):
        user.menu("Data", "Update")
    assert (user.results.rates.real, user.results.findings) == (pytest.approx(0.02), ())
    user.select("Dates and rates")
    for year, rate in (("2025", 0.022), ("2024", 0.025)):
        with user.answering("Make the change"):
            user.choose("Discount rates", year)
        assert (user.results.rates.real, user.results.findings) == (pytest.approx(rate), ())


def test_ombs_rates_can_be_typed_in_before_does_are_out(user):
    def add_rates():
        user.fill(doe_inflation="12")
        assert "far above" in user.sees()
        user.fill(year="2027", doe_real="", doe_inflation="", real_30="2.5")
        user.click("Save the rates")

    def manage():
        with user.answering(add_rates):
            user.click("Add a year's rates")
        user.click("Close")

    with user.answering(manage):
        user.click("Data manager")
    data = library.data_for(date(2027, 1, 1))
    assert (type(library.installed().edition("omb-2027")), data.omb.omb[-1].real) == (OmbEdition, 0.025)
    assert data.rates.year == 2025
