"""A vendor's proposal pasted, checked and countered."""

import pytest
from PySide6.QtWidgets import QApplication

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.versions.changes import changes_between
from blcc_desktop.fields.change_wording import describe_changes
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.costs import Financing, Yearly
from blcc_desktop.model.schedules import Afterward, ByYear
from blcc_desktop.model.span import Span
from blcc_desktop.text.year_lists import SeveralListsError
from tests.engine.test_by_year import pasted
from tests.engine.test_financing import financed
from tests.ui.editing.test_editing import opened

SAVINGS = [round(470_000 * 1.025**k) for k in range(17)]
PAYMENTS = [round(440_000 * 1.025**k) + (25_000 if k == 8 else 0) for k in range(17)]
ROWS = [
    ("Year", "Estimated savings", "Contractor payments"),
    ("Implementation Period", "$62,000", "$58,000"),
    *((str(year), f"${a:,}", f"${b:,}") for year, (a, b) in enumerate(zip(SAVINGS, PAYMENTS, strict=True), 1)),
    ("Total", "$9,868,425", "$9,263,481"),
]


def text_of(rows):
    return "\n".join(map("\t".join, rows))


def proposal():
    saved = ByYear(field="amount", values=tuple(SAVINGS), dollars=Dollars.CURRENT, afterward=Afterward.STOP)
    loan = Financing(name="ESPC", amount=4.6e6, services=22_000, services_rise=0.025, guarantee=0.95)
    return financed([Yearly(amount=SAVINGS[0], by_year=(saved,))], [loan]).replace(construction=Span(1, 6))


def paste_on(user, field, rows):
    QApplication.clipboard().setText(text_of(rows))
    user.window.view.stack.page.focus(field)
    with user.answering("OK"):
        user.press("Ctrl+V")


def paste_table(user, field, title):
    def choose():
        assert "2 lists of amounts" in user.sees()
        user.choose("List to paste", title)
        user.last_dialog = user.sees()
        user.click("OK")

    QApplication.clipboard().setText(text_of(ROWS))
    user.window.view.stack.page.focus(field)
    with user.answering(choose):
        user.press("Ctrl+V")


@pytest.mark.parametrize("rows", [ROWS, list(zip(*ROWS, strict=True)), [("Schedule TO-1",), *ROWS]])
def test_a_table_offers_its_lists_by_title(rows):
    with pytest.raises(SeveralListsError) as several:
        pasted(text_of(rows))
    assert several.value.titles == ["Estimated savings", "Contractor payments"]


@pytest.mark.parametrize("row", ["Construction\t50", "Year 0\t50", "Implementation period $50"])
def test_a_row_before_year_1_is_kept_apart(row):
    found = pasted(f"{row}\n1\t100\n2\t200")
    assert (found.in_construction, found.texts) == (50, ["100", "200"])


def test_a_proposal_is_pasted_whole_and_countered(user):
    opened(user, proposal())
    user.select("ESPC")
    paste_on(user, "payment", ROWS)
    assert "savings of $62,000 and payment of $58,000 count on the base date" in user.last_dialog
    offered = user.project
    # 6.547% and $433,491.87 were solved apart from the engine, from payments 2.5, 3.5, ... years away.
    for words in ("6.55%", "Shortest term\n17 years", "fall short of the contract payments in year 9."):
        assert words in user.sees()
    user.click("Counter with your own terms")
    loan = user.project.costs[-1]
    assert (loan.rate, loan.term, loan.rise, loan.paid_first, loan.by_year) == (0.06547, Span(17), 0.025, 58_000, ())
    user.type("5.25")
    user.press("Tab")
    assert "Shortest term\n15 years" in user.sees()
    user.fill(term="15")
    assert "$433,491.87" in user.sees()
    (change,) = describe_changes(changes_between(calculate(offered), user.results))
    assert change.inputs[:2] == [
        ("Interest rate", "6.547% nominal, implied", "5.25% nominal"),
        ("Term", "17 years", "15 years"),
    ]


def test_other_amounts_during_construction_are_left_out_with_a_word(user):
    opened(user, proposal())
    user.select("ESPC")
    paste_on(user, "services", [row[:2] for row in ROWS])
    assert "The $62,000 during construction was left out" in user.last_dialog
    loan = user.project.costs[-1]
    assert (loan.buy_down, list(loan.years_of("services").values)) == (0, SAVINGS)


def test_a_payment_in_construction_with_no_savings_against_it_fails_the_test(user):
    opened(user, proposal())
    user.select("ESPC")
    paste_on(user, "payment", [row[::2] for row in ROWS])
    assert "fall short of the contract payments in construction and year 9." in user.sees()


def test_savings_pasted_over_a_list_are_told_where_construction_goes(user):
    opened(user, proposal())
    user.select("Yearly OM&R")
    paste_table(user, "amount", "Estimated savings")
    assert "paste the whole schedule on the financing's page" in user.last_dialog


def test_a_schedule_pasted_into_the_grid_is_pointed_to_its_place(user):
    opened(user, proposal())
    user.select("All costs")
    grid = user.window.view.stack.page.view
    row = next(k for k, each in enumerate(grid.grid.sheet.rows) if each.line.costs)
    user.cell(grid, row, min(grid.grid.sheet.alternatives))
    QApplication.clipboard().setText("\n".join(map(str, PAYMENTS)))
    user.press("Ctrl+V")
    assert "Nothing was changed. For amounts by year, press Alt+Enter" in user.sees()


def test_a_schedule_pasted_into_the_grid_goes_to_the_financing(user):
    user.click("New Financed study")
    user.fill(location="Ohio", start_from="A vendor's")
    user.click("Next")
    user.click("Next")
    financing = next(cost for cost in user.project.costs if isinstance(cost, Financing))
    user.window.document.edit("Price", edits.change(user.project, financing.id, amount=4.6e6))
    QApplication.clipboard().setText(text_of([*ROWS[:-1]]))
    with user.answering("OK"):
        user.click("Paste")
    assert user.project.cost(financing.id).years_of("payment").values == tuple(PAYMENTS)
