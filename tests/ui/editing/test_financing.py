"""Financing, by clicks and keys."""

from PySide6.QtWidgets import QApplication

from blcc_desktop.model.costs import Capital
from blcc_desktop.model.span import Span
from blcc_desktop.ui.editors.grid.rows import grid_rows
from tests.engine.test_contracts import LEVEL
from tests.engine.test_financing import MILLION, financed
from tests.support import cents
from tests.ui.editing.test_editing import opened


def test_the_payment_follows_its_terms_and_is_what_the_study_charges(user):
    opened(user, financed([LEVEL], [Capital(financed=1e6)]))
    user.select("Alternative 2")
    user.click("Add Financing")
    user.fill(rate="5", term="15")
    for words in ("$96,342.29", "12 years", "$1,245,558"):
        assert words in user.sees()
    assert user.results.outcomes[1].by_period().tolist() == cents([96_342.29] * 15 + [0] * 5)
    user.fill(payments_a_year="Monthly")
    assert "$7,907.94" in user.sees()
    user.press("Ctrl+Z")
    assert "$96,342.29" in user.sees()
    user.fill(buy_down="2M")
    assert "has a buy-down above its price" in user.sees()


def test_a_vendors_schedule_is_pasted_and_shows_its_rate(user):
    opened(user, financed([LEVEL], [MILLION.replace(rate=0.03, term=Span(10))]))
    user.select("ESPC")
    QApplication.clipboard().setText("".join(f"Year {year}\t$96,342.29\n" for year in range(1, 16)))
    user.fill(payment="")
    user.press("Shift+Tab")
    with user.answering("OK"):
        user.press("Ctrl+V")
    assert "5.00%" in user.sees()
    assert "Interest rate" not in user.sees()
    user.select("Results")
    user.tab("Contract")
    assert "5: Apr 2026 | $96,342 | $0 | $40,013 | $56,329 | $743,930" in user.sees()


def test_the_grid_takes_the_term_and_the_rate():
    project = financed([MILLION])
    when = next(row.entry for row in grid_rows(project) if row.name == "term")
    assert when.write(project, MILLION) == "15 years at 5%"
    assert when.read(project, MILLION, "For 12y 6m at 4.25%") == {"term": Span(12, 6), "rate": 0.0425}
