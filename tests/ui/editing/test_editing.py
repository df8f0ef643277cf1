import random

import pytest
from PySide6.QtWidgets import QApplication, QLineEdit, QTableView, QTableWidget

from blcc_desktop.formats.projects import open_project
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Dollars, Fuel, Module, Unit
from blcc_desktop.model.costs import Capital, Energy, Yearly
from blcc_desktop.model.span import Span
from blcc_desktop.ui.results.review_list import ReviewItem
from blcc_desktop.ui.widgets.clipboard import pasted_cells
from tests.support import cents, example, lccs, save_project, study, upv


def opened(user, project):
    save_project(project, user.file("study.lcca"))
    user.open(user.next_file)


@pytest.fixture
def simple(user):
    base = [Yearly(name="Upkeep", amount=1000), Energy(name="Power", quantity=10_000, price=0.1)]
    opened(user, study(base, [Capital(name="Plant", amount=5000)], construction=Span()))
    return user


def names(project):
    return [[cost.name for cost in project.costs_of(each)] for each in project.alternatives]


def test_results_follow_each_keystroke_and_one_visit_is_one_undo_step(simple):
    simple.select("Plant")
    simple.find(QLineEdit, "amount").setFocus()
    simple.press("Ctrl+A")
    simple.type("7")
    assert "Alternative 2 | $7" in simple.sees()
    simple.type(",500")
    assert "Alternative 2 | $7,500" in simple.sees()
    simple.press("Ctrl+Z")
    assert simple.find(QLineEdit, "amount").text() == "$5,000"
    assert not simple.window.isWindowModified()
    simple.press("Ctrl+Y")
    assert lccs(simple.project)[1] == 7500


def test_add_duplicate_rename_reorder_and_delete(simple):
    simple.select("Upkeep")
    simple.press("Ctrl+D F2")
    simple.type("Filters")
    simple.press("Return Ctrl+Down")
    assert names(simple.project)[0] == ["Upkeep", "Power", "Filters"]
    simple.select("Upkeep")
    simple.press("Del")
    simple.select("Alternative 2")
    simple.press("Ctrl+D Ctrl+Up Ctrl+Up")
    assert names(simple.project) == [["Plant"], ["Power", "Filters"], ["Plant"]]
    assert simple.project.base.name == "Alternative 1"
    simple.click("Make this the base case")
    assert simple.results.base.name == "Alternative 2 copy"
    simple.press("Ctrl+Shift+A")
    simple.type("Solar")
    simple.menu("Study", "Add", "Water")
    assert (simple.project.alternatives[-1].name, names(simple.project)[-1]) == ("Solar", ["Water"])
    simple.select("Alternative 2 copy")
    simple.click("Delete")
    assert simple.results.base.name == "Alternative 1"


def test_a_shared_cost_changes_everywhere_and_a_copy_does_not(simple):
    simple.select("Power")
    simple.press("Ctrl+C")
    simple.select("Plant")
    simple.press("Ctrl+V")
    simple.select("Power")
    simple.menu("Study", "Copy to", "Alternative 2")
    simple.select("Upkeep")
    simple.menu("Study", "Share with", "Alternative 2")
    assert names(simple.project)[1] == ["Plant", "Power", "Power", "Upkeep"]
    before = lccs(simple.project)
    simple.fill(amount=1100)
    assert lccs(simple.project) == cents([each + 100 * upv(0.03, 20) for each in before])
    simple.click("Give this alternative its own copy")
    simple.fill(amount=1000)
    assert lccs(simple.project) == cents([before[0], before[1] + 100 * upv(0.03, 20)])


def test_the_grid_round_trips_through_excel_in_one_undo_step(simple):
    original = simple.project
    simple.select("All costs")
    simple.click("Copy all")
    copied = QApplication.clipboard().text()
    assert copied.splitlines()[-1] == "Upkeep\tYearly OM&R\tAmount, a year\t1000\t\t"
    edited = copied.replace("\t1000\t", "\t$1,200\t(300)") + "=Permit\tOne-off OM&R\t\t\t2k\r\n"
    QApplication.clipboard().setText(edited)
    simple.click("Paste")
    assert [cost.amount for cost in simple.project.costs_of(simple.project.alternatives[1])] == [5000, -300, 2000]
    simple.click("Copy all")
    assert "\n =Permit\t" in QApplication.clipboard().text()
    assert pasted_cells()[-1][0] == "=Permit"
    simple.press("Ctrl+Z")
    assert simple.project == original


def test_typing_and_pasting_amounts_in_the_grid(simple):
    simple.select("All costs")
    grid = simple.find(QTableView, "All costs")
    simple.type_in_cell(grid, 4, 4, "4000")
    assert simple.project.costs[-1] == Energy(id=6, name="Power", quantity=4000, price=0.1)
    before = simple.project
    simple.cell(grid, 4, 3)
    QApplication.clipboard().setText("900\t50\nlots\t1\n")
    simple.press("Ctrl+V")
    assert "Pasted row 2: “lots” is not a number. Nothing was changed." in simple.sees()
    assert simple.project == before
    simple.press("Del")
    assert simple.project.costs[1].quantity == 0
    simple.cell(grid, 0, 0, double=True)
    assert simple.find(QLineEdit, "amount").text() == "$5,000"


def test_schedule_editors(simple):
    def schedule(*cells):
        def edit():
            table = simple.find(QTableWidget, "Steps")
            simple.click("Add a step")
            simple.type_in_cell(table, 0, 1, "x")
            assert "Step 1: “x” is not a number." in simple.sees()
            for cell in cells:
                simple.type_in_cell(table, *cell)
            simple.click("OK")

        return simple.answering(edit)

    simple.select("Upkeep")
    with schedule((0, 0, "10y"), (0, 1, "100")):
        simple.click("usage")
    with schedule((0, 0, "1"), (0, 1, "10%"), (1, 1, "0")):
        simple.fill(escalation="Rates that vary")
    assert simple.results.present_value_of(2) == cents(1100 * upv(0.03, 10))
    simple.select("Plant")
    simple.fill(payout="On my own")
    with schedule((0, 1, "40"), (1, 1, "60")):
        simple.click("phasing")
    assert lccs(simple.project)[1] == cents(2000 + 3000 / 1.03)


@pytest.mark.parametrize("basis", Basis)
def test_does_rates_become_a_schedule_with_the_same_result(user, basis):
    opened(user, example(Module.FEMP).replace(basis=basis))
    before = lccs(user.project)
    user.select("Natural gas")
    with user.answering("OK"):
        user.fill(escalation="Rates that vary")
    assert len(user.project.costs[0].escalation.steps) == 31
    assert lccs(user.project) == cents(before)


def test_helpers_spare_hand_arithmetic(simple):
    simple.select("Alternative 2")
    simple.click("Add Replacement")
    simple.fill(amount=800, start="8y", repeat="8y", life="8y", residual="Straight line")
    assert lccs(simple.project)[1] == cents(5000 + 800 / 1.03**8 + 800 / 1.03**16 - 400 / 1.03**20)
    simple.select("Power")
    simple.fill(fuel="Chilled water")
    power = simple.project.costs[1]
    assert (power.fuel, power.unit) == (Fuel.CHILLED_WATER, Unit.KWH)
    assert simple.results.present_value_of(power.id) == cents(1000 * upv(0.03, 20))


@pytest.mark.parametrize(
    ("field", "choice", "words"),
    [
        ("dollars", "Current", "Present values stay the same"),
        ("basis", "Same as", "move by up to"),
        ("prices", "2019", "2019 energy prices"),
    ],
)
def test_a_switch_shows_what_will_change_first(simple, field, choice, words):
    before = simple.project
    simple.select("Dates and rates")
    with simple.answering("Cancel"):
        simple.fill(**{field: choice})
    assert words in simple.last_dialog
    assert simple.project == before
    with simple.answering("Make the change"):
        simple.fill(**{field: choice})
    after = simple.project
    assert {
        "dollars": after.dollars is Dollars.CURRENT,
        "basis": after.basis is Basis.BLCC5,
        "prices": after.data.prices.year == 2019,
    }[field]


def test_the_review_list_jumps_to_the_field_and_an_unfinished_study_saves(user):
    coal = Energy(name="Coal", fuel=Fuel.COAL, unit=Unit.MMBTU, quantity=1, price=3)
    opened(user, study([Energy(name="Power", quantity=1, price=11), coal], location=""))
    for words, field, fix in [
        ("No state", "location", "Ohio"),
        ("industrial", "sector", "Industrial"),
        ("Did you mean $0.11", "price", "0.11"),
    ]:
        user.press("Ctrl+S")
        assert open_project(user.next_file) == user.project
        next(item for item in user.all(ReviewItem) if words in item.finding.message).setFocus()
        user.press("Return")
        assert QApplication.focusWidget().objectName() == field
        user.fill(**{field: fix})
    assert "No errors or warnings" in user.sees()


def test_a_large_study_is_recalculated_after_the_typing(user):
    opened(user, study([Yearly(name=f"Cost {k}", amount=1) for k in range(250)]))
    user.select("Cost 0")
    stale = user.window.document.results
    user.find(QLineEdit, "amount").setFocus()
    user.press("Ctrl+A 9")
    assert user.window.document.results is stale
    user.wait_for(f"${258 * upv(0.03, 20):,.0f}")


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_undo_redo_save_and_reopen(user, seed):
    rng = random.Random(seed)
    opened(user, original := example([Module.FEMP, Module.FINANCED, Module.ECIP][seed]))
    outline = user.window.view.outline
    for _ in range(40):
        project = user.project
        outline.choose(outline.spot_of(rng.choice([*project.alternatives, *project.costs]).id))
        outline.setFocus()
        boxes = [box.objectName() for box in user.all(QLineEdit)]
        commands = [each for each in (*outline.tree.actions(), *outline.commands.adders.values()) if each.isEnabled()]
        if rng.random() < 0.5:
            user.fill(**{rng.choice(boxes): rng.choice(["3", "12", "0.5", "", "x"])})
            user.press("Shift+Tab Escape")
        else:
            rng.choice([each for each in commands if each is not outline.commands.rename]).trigger()
    edited, steps = user.project, user.window.document.undo_stack.count()
    assert steps > 15
    user.press("Ctrl+Z " * steps)
    assert user.project == original
    user.press("Ctrl+Y " * steps + "Ctrl+S Ctrl+W Ctrl+O")
    assert user.project == edited


def test_renaming_a_component_keeps_its_parts_with_it():
    project = study([Capital(name="Old"), Yearly(component="Old")])
    assert edits.change(project, project.costs[0].id, name="New").costs[1].component == "New"


def with_own_replacement_cost(amount):
    project = study([Capital(name="Pump", amount=1000, life=Span(15), follows_life=True)], [])
    return edits.change(project, project.costs[1].id, amount=amount)


def test_a_copy_of_equipment_keeps_its_own_replacement_cost(user):
    opened(user, with_own_replacement_cost(600.0))
    one = lccs(user.project)[0]
    user.select("Pump")
    user.press("Ctrl+C")
    user.menu("Study", "Copy to", "Alternative 2")
    user.press("Ctrl+D")
    assert lccs(user.project) == cents([2 * one, one])
    user.select("Alternative 2")
    user.press("Ctrl+V")
    assert lccs(user.project) == cents([2 * one, 2 * one])


def test_a_half_typed_cost_leaves_no_trace(user):
    opened(user, with_own_replacement_cost(600.0))
    user.select("Pump")
    user.fill(amount="6000")
    assert [cost.amount for cost in user.project.costs] == [6000, 600]


def test_a_half_typed_period_leaves_no_trace(user):
    project = with_own_replacement_cost(600.0)
    (pump, again), second = project.costs, project.alternatives[1].id
    project = edits.unshare_cost(edits.share_cost(project, second, pump.id), second, again.id)
    opened(user, project := edits.change(project, project.costs[-1].id, amount=900.0))
    user.select("Dates and rates")
    user.fill(study="25")
    assert user.project == project.replace(study=Span(25))
