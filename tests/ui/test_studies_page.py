from pypdf import PdfReader
from PySide6.QtWidgets import QApplication, QFileDialog

from blcc_desktop.reports.portfolio.studies import HEADERS
from blcc_desktop.text.wording import money
from blcc_desktop.ui.shell.window import MainWindow
from tests.portfolio.test_reviewing_studies import FIVE_PERCENT, by_hand, chiller, inbox  # noqa: F401
from tests.support import save_project
from tests.ui.test_safety import drop


def column(user, title):
    model = user.window.view.studies.table.model()
    return [model.index(row, HEADERS.index(title)).data() for row in range(model.rowCount())]


def test_a_dropped_folder_becomes_a_ranked_pdf(user, inbox):  # noqa: F811
    (inbox / "cut.lcca").write_text("{", "utf-8")
    with user.answering("OK"):
        drop(user.window, inbox)
    assert "Not read: cut.lcca" in user.last_dialog
    user.fill(budget="200k")
    user.wait_for(f"has net savings of {money(by_hand() + 10_000)} on common ground")
    assert (column(user, "Study"), column(user, "Chosen")) == (["Sound", "Own prices"], ["Yes", ""])
    assert column(user, "Rules not met") == ["", "436.14(b)"]
    user.fill(ground="As submitted")
    user.wait_for(f"has net savings of {money(by_hand(0.05))} as submitted")
    assert "Of the chosen, 1 fails a rule" in user.sees()
    pdf = user.file("ranked.pdf")
    user.press("Ctrl+E")
    text = " ".join(PdfReader(pdf).pages[0].extract_text().split())
    assert "ranked as submitted" in text
    assert text.index("Own prices") < text.index("Sound")


def test_filtering_explaining_opening_and_refreshing(user, inbox, monkeypatch):  # noqa: F811
    def explain():
        user.wait_for("1 page")
        user.click("Close")

    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(inbox))
    user.click("Review a folder of studies")
    user.wait_for("2 of 2 studies")
    user.choose("Show", "Studies that fail a rule")
    assert column(user, "Study") == ["Own prices"]
    with user.answering(explain):
        user.click("What changed")
    user.cell(user.window.view.studies.table, 0, 0, double=True)
    (other,) = (
        w
        for w in QApplication.topLevelWidgets()
        if isinstance(w, MainWindow) and w.isVisible() and w is not user.window
    )
    assert (other.document.project.costs[0].escalation, other.document.path) == (FIVE_PERCENT, None)
    other.close()
    save_project(chiller("Own prices"), inbox / "north" / "own.LCCA")
    user.click("Refresh")
    user.wait_for("1 study corrected")
    user.qtbot.waitUntil(lambda: column(user, "Study") == [])
    user.choose("Show", "All")
    user.fill(**{"Search the studies": "sound"})
    assert column(user, "Installation") == ["Fort Adams"]
