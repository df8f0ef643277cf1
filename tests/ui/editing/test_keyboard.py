"""Tab, Enter and clicks in the forms, and what stays in sight."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Capital, ContractPayment, Energy, OneOff
from blcc_desktop.model.span import Span
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.widgets.help import FieldGuide, topics
from tests.support import study
from tests.ui.editing.test_editing import opened
from tests.ui.user import LEFT


def focused():
    return QApplication.focusWidget().accessibleName() or QApplication.focusWidget().text()


def test_commands_leave_alone_what_is_not_on_screen(user):
    user.click("New FEMP study")
    before = user.project
    user.menu("Study", "Add")
    user.press("Ctrl+D Ctrl+Down")
    assert user.project == before
    assert not user.window.view.commands.delete.isEnabled()
    user.menu("Study", "Add", "Water")
    assert "Summer use" in user.sees()
    user.menu("Study", "Delete")
    assert user.project == before


def test_tab_and_enter_lead_from_a_name_to_the_cards(user):
    opened(user, study([]))
    user.select("Alternative 1")
    user.press("F6 Tab Tab")
    assert focused() == "Add Capital component"
    user.press("Shift+Tab Shift+Tab Return Return")
    assert isinstance(user.project.costs[0], Capital)
    user.press("Return")
    user.type("lots")
    user.press("Return")
    assert focused() == "Initial cost"


def test_enter_goes_through_a_step_to_next(user):
    user.click("New FEMP study")
    for _ in range(12):
        if focused() != "&Next":
            user.press("Return")
    user.press("Return")
    assert focused() == "Base date"


def test_typing_after_a_click_replaces_the_value(user):
    opened(user, study([OneOff(name="Overhaul", amount=1)]))
    user.select("Overhaul")
    QTest.mouseClick(user.find(QLineEdit, "start"), LEFT)
    user.type("12")
    assert user.project.costs[0].start == Span(12)


def test_field_help_gives_way_to_warnings(user):
    costs = [Energy(name=f"Meter {k}", quantity=1, price=11) for k in range(10)]
    user.window.show_document(OpenStudy(study(costs)), in_wizard=True)
    assert "Meter 0" in user.sees() and not user.all(FieldGuide)


def test_field_help_is_plain_and_wholly_on_screen(user):
    user.click("New FEMP study")
    (guide,) = user.all(FieldGuide)
    for key in topics():
        guide._show(key)
        assert "`" not in user.sees()
        assert guide.visibleRegion().boundingRect() == guide.rect()


def test_a_contracts_term_is_in_sight_and_says_how_long_it_runs(user):
    opened(user, study([ContractPayment(name="ESPC", amount=1000)], module=Module.FINANCED))
    user.select("ESPC")
    assert "With no term, it is paid until the study ends on March 31, 2042." in user.sees()
    user.fill(duration="10")
    assert "It ends on April 1, 2032." in user.sees()
