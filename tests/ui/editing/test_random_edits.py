"""Random edits in the real window, and the two faults that such a run once found."""

import os
import random

import pytest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Capital, Energy, Yearly
from blcc_desktop.model.findings import Place
from blcc_desktop.model.span import Span
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.grid.sheet import FIRST_ALTERNATIVE
from tests.support import example, study
from tests.ui.editing.test_editing import opened
from tests.ui.editing.test_grid import act, grid

TEXTS = (
    "0", "7", "15", "40M", "900000000M", "-500", "12*100", "0.5%", "2% real", "fixed", "none", "same", "straight line",
    "year 9", "2031", "every 4 years", "for 6 years", "999 years", "remaining", "Plant", "pears", " ",
)  # fmt: skip
KEYS = ("Del", "Ctrl+-", "Ctrl+Z", "Ctrl+Y", "Ctrl+Return", "Ctrl+C", "Ctrl+V", "Tab")
STEPS = int(os.environ.get("BLCC_EXAMPLES", 40))
FIGURES = ("amount", "quantity", "price", "life", "repeat", "decline", "residual_amount")
OPENS_A_DIALOG = ("…", "&Open")


def figures(document):
    results = document.fresh_results()
    return [outcome.lcc for outcome in results.outcomes] if results else [each.code for each in document.findings]


def pick_from_menu(user, chance):
    menu = QApplication.activePopupWidget()
    actions = [action for each in (menu, *menu.findChildren(type(menu))) for action in each.actions()]
    offered = [each for each in actions if each.text() and not any(word in each.text() for word in OPENS_A_DIALOG)]
    chance.choice(offered).trigger()
    menu.close()
    # With no window manager, nothing else gives the window its focus back.
    QApplication.processEvents()
    user.window.activateWindow()
    QApplication.processEvents()


def edit_on_a_page(user, chance):
    """A figure in one cost's form, or one of the outline's commands."""
    project, commands = user.project, user.window.view.commands
    cost = chance.choice(project.costs)
    user.window.view.go_to(Place(cost.id))
    boxes = [box.objectName() for box in user.all(QLineEdit) if box.objectName() in FIGURES]
    if boxes and chance.random() < 0.5:
        user.fill(**{chance.choice(boxes): chance.choice(["0", "7", "15"])})
    else:
        chance.choice([commands.duplicate, commands.delete, commands.up, commands.unshare]).trigger()
    user.window.view.open_page("grid")


def edit_at_random(user, chance, view):
    document, kind = user.window.document, chance.random()
    view.setFocus()
    assert QApplication.focusWidget() is view
    view.go(chance.randrange(view.grid.rowCount() - 1), chance.choice([0, *list(view.grid.sheet.alternatives) * 3]))
    if kind < 0.1 and user.project.costs:
        edit_on_a_page(user, chance)
    elif kind < 0.55:
        user.type(chance.choice(TEXTS))
        if chance.random() < 0.15:
            # As a click on the toolbar does, which leaves the editor open.
            document.undo_stack.undo()
        user.press("Return")
    elif kind < 0.75:
        user.press(chance.choice(KEYS))
    elif kind < 0.87:
        user.press("Alt+Down")
        pick_from_menu(user, chance)
    elif kind < 0.92:
        user.click("Add a saving" if user.project.rules.entered_as_savings else "Add a cost")
        pick_from_menu(user, chance)
    elif kind < 0.95 and len(user.project.alternatives) in (2, 3):
        user.click("Add an alternative")
    else:
        document.edit("Change the period", user.project.replace(study=Span(chance.choice([3, 15, 40]))))
    user.press("Escape")
    assert not QApplication.activePopupWidget()


@pytest.mark.parametrize(("seed", "module"), [(0, Module.FEMP), (1, Module.FINANCED), (2, Module.ECIP)])
def test_random_edits_can_be_saved_and_undone(user, seed, module):
    opened(user, example(module))
    user.select("All costs")
    start, chance, view, document = user.project, random.Random(seed), grid(user), user.window.document
    saved = document.path
    for step in range(1, STEPS + 1):
        edit_at_random(user, chance, view)
        if step % 20 == 0:
            user.press("Ctrl+S")
            assert open_project(saved) == user.project
            assert figures(OpenStudy(open_project(saved))) == figures(document)
    assert document.undo_stack.index() > STEPS / 10
    while document.undo_stack.canUndo():
        document.undo_stack.undo()
    assert user.project == start


def test_a_name_typed_for_an_alternative_that_is_then_undone_lands_nowhere(user):
    opened(user, study([Yearly(amount=1)], []))
    user.select("All costs")
    before = user.project
    user.click("Add an alternative")
    user.type("Heat pump")
    user.window.document.undo_stack.undo()
    user.press("Return")
    assert user.project == before


def test_an_amount_being_typed_never_lands_in_a_row_that_moved_under_it(user):
    opened(user, study([Capital(amount=900, follows_life=True), Yearly(name="Upkeep", amount=1)]))
    user.select("All costs")
    before, view = user.project, grid(user)
    user.cell(view, 1, FIRST_ALTERNATIVE)
    act(user, ("8", "Return Up"), ("123", ""))
    assert view.grid.row_at(view.currentIndex()).name == "residual"
    user.window.document.undo_stack.undo()
    user.press("Return")
    assert user.project == before


def test_an_edit_that_would_pass_a_limit_is_refused_in_the_form_and_in_the_grid(user):
    opened(user, study([Energy(name="Power", quantity=40e6, price=40e6)]))
    before = user.project
    user.select("Power")
    with user.answering("OK"):
        user.fill(by_bill="Dollars")
    assert "the limit is 1,000,000,000,000,000" in user.last_dialog
    assert user.find(QComboBox, "by_bill").currentText() == "Quantity and price"
    user.select("All costs")
    user.cell(grid(user), 3, FIRST_ALTERNATIVE - 1)
    user.press("Alt+Down")
    menu = QApplication.activePopupWidget()
    choices = (action for each in menu.findChildren(type(menu)) for action in each.actions())
    next(each for each in choices if each.text().startswith("Dollars")).trigger()
    menu.close()
    assert "the limit is" in user.sees()
    assert user.project == before
