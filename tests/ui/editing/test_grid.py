"""Entering a study in the grid."""

import pytest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QTableView, QTableWidget

from blcc_desktop.data.sources import sourced_inputs
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Fuel, Module, Unit
from blcc_desktop.model.costs import Capital, Yearly
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import money
from blcc_desktop.ui.editors.grid.model import NOTE
from blcc_desktop.ui.editors.grid.sheet import source_of
from tests.support import DATA, cents, lccs, study, upv
from tests.ui.editing.test_editing import opened
from tests.ui.editing.test_wizards import begin

ENTER = "Return"
# An action is a key or a chord, with whatever value is typed before it. A key that only moves the cursor counts too.
PUMP_STUDY = [
    ("", ENTER),  # A new FEMP study
    ("Pump with a failing control valve", "Alt+N"),
    ("Dec 2026", ENTER),
    ("", "Return Return"),  # No construction, and no new building
    ("8", ENTER),
    ("8% nominal", ENTER),
    ("4%", "Alt+N"),
    ("Keep repairing the valve", ENTER),
    ("New valve", "Alt+A"),
    ("Trim the impeller", "Alt+A"),
    ("Variable drive", ENTER),
    *[(first_cost, ENTER) for first_cost in ("0", "5,000", "2,250", "21,500")],
    ("", "Left Down Down Down"),  # No lives, existing equipment or replacements
    *[(use, ENTER) for use in ("23.1*6000", "23.1*6000", "14*6000", "11.6*6000")],
    ("$0.08", ENTER),
    ("follows inflation", ENTER),
    ("", "Down Down Down"),  # No demand rate, other supplier or water
    *[(upkeep, ENTER) for upkeep in ("500 + 4,000", "500", "500", "1,000")],
    ("$2,500", "Ctrl+Return"),
    ("every 2 years through year 8", "Ctrl+Return"),
]
PUBLISHED_LCCS = [113_930, 91_827, 59_481, 74_313]


def act(user, *actions):
    for text, keys in actions:
        user.type(text)
        user.press(keys)
        if keys.startswith("Alt+"):
            # Qt shows the button pressed before it acts.
            user.qtbot.waitUntil(lambda: not any(each.isDown() for each in user.all(QAbstractButton)))


def grid(user):
    return user.find(QTableView, "All costs")


def totals(user, row=0):
    table = user.find(QTableWidget, "Totals")
    return [table.item(row, column).text() for column in grid(user).grid.sheet.alternatives]


def enter_pump_sources(user):
    for row, each in enumerate(grid(user).grid.sheet.rows):
        if each.line.costs and source_of(each) and each.name != "life":
            user.press("Ctrl+Home " + "Down " * row + "End")
            act(user, ("Published example", ENTER))


def test_the_pump_study_by_keyboard_alone(user):
    assert len(PUMP_STUDY) <= 35
    act(user, *PUMP_STUDY)
    assert lccs(user.project) == pytest.approx(PUBLISHED_LCCS, abs=0.5)
    assert totals(user) == list(map(money, PUBLISHED_LCCS))
    assert not grid(user).horizontalScrollBar().maximum()

    enter_pump_sources(user)
    saved = user.file("pump.lcca")
    user.press("Ctrl+S")
    typed, sample = open_project(saved), open_project(DATA / "formats" / "project-2.lcca")
    assert lccs(typed) == cents(lccs(sample))
    assert sourced_inputs(typed)
    assert all(each.source.text == "Published example" for each in sourced_inputs(typed))


@pytest.fixture
def simple(user):
    opened(user, study([Yearly(name="Upkeep", amount=1000)], [Capital(name="Plant", amount=5000)]))
    user.select("All costs")
    user.press("F6")
    return user


def test_a_row_is_added_in_place_with_its_fuel_and_unit(simple):
    simple.press("Ctrl+End Home")
    act(simple, ("Heating", ENTER))
    simple.press("Down Down Down Down Return")
    simple.press("Left Alt+Down Up Right Down Down Return Right Right")
    act(simple, ("100", ENTER), ("9", ENTER))
    gas = simple.project.costs[2]
    assert (gas.name, gas.fuel, gas.unit, gas.quantity, gas.price) == ("Heating", Fuel.NATURAL_GAS, Unit.MMBTU, 100, 9)
    assert simple.project.owners(gas.id) == [simple.project.alternatives[1]]


def test_a_cell_shows_its_present_value_and_its_working_and_keeps_bad_text(simple):
    simple.cell(grid(simple), 6, 3)
    act(simple, ("12*100", "Tab"), ("12 apples", ENTER))
    assert "Nothing was changed" in simple.sees()
    assert QApplication.focusWidget().text() == "12 apples"
    simple.press("Escape Left")
    cell = grid(simple).currentIndex()
    assert (cell.data(), cell.data(NOTE)) == ("$1,200", f"PV {money(1200 * upv(0.03, 20))}")
    assert totals(simple, 1) == ["Base case", money(1200 * upv(0.03, 20) - 5000)]
    simple.press("F2")
    assert QApplication.focusWidget().text() == "12*100"


def test_keys_rename_set_a_life_open_a_cost_and_delete_it(simple):
    act(simple, ("", "Right Up"), ("Heat pump", "Down Down"), ("15", "Up Tab"), ("Quote, 2022", "Tab"))
    plant = simple.project.costs[1]
    assert (simple.project.alternatives[1].name, plant.life, plant.source.date) == ("Heat pump", Span(15), "2022")
    simple.press("Up Home Del")
    assert [cost.name for cost in simple.project.costs] == ["Upkeep"]
    simple.press("Ctrl+Z Alt+Return")
    assert simple.find(QLineEdit, "amount").text() == "$5,000"


def test_ecip_savings(user):
    begin(user, Module.ECIP)
    user.fill(construction="100,000")
    user.click("Next")
    act(user, ("200000", ENTER), ("0.10", ENTER), ("inflation", ENTER), ("", "Down Down Down"), ("-5k", ENTER))
    assert "has no date" in user.sees()
    user.press("Up")
    assert "No totals yet." in user.sees()
    user.press("Down")
    act(user, ("year 5", ENTER))
    savings = 20_000 * upv(0.03, 10) * 1.03**0.5 - 5000 / 1.03**5
    assert user.results.ecip.discounted_savings == cents(savings)
    assert (totals(user), totals(user, 1)) == ([money(savings)], [f"{savings / 100_000:.2f}"])


def test_a_cell_left_with_unusable_text_says_so(simple):
    simple.type("12 apples")
    with simple.answering("OK"):
        simple.select("Results")
    assert "12 apples" in simple.last_dialog


def test_clearing_a_block_adds_nothing_and_one_pasted_value_fills_it(simple):
    before = simple.project
    simple.press("Down Down Shift+Down Shift+End Del")
    assert simple.project == before
    simple.press("Ctrl+Home Right Right Shift+Right")
    QApplication.clipboard().setText("$700")
    simple.press("Ctrl+V")
    assert lccs(simple.project) == cents([700 + 1000 * upv(0.03, 20), 700])
