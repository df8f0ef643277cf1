from PySide6.QtGui import QTextDocument, QTextTable
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from blcc_desktop.reports.document import Figure, Row, Table
from blcc_desktop.ui.widgets.clipboard import pasted_cells
from blcc_desktop.ui.widgets.table_view import TableView


def test_a_copied_table_pastes_as_a_table_and_as_cells_and_its_names_stay_text(qtbot):
    table = Table(["Name", "Cost"], [Row(["<b>A & B", Figure(-1250)]), Row(["=1+1", Figure(3)])])
    qtbot.addWidget(view := TableView(table, "Costs"))
    QTest.keySequence(view, "Ctrl+C")
    assert pasted_cells() == [["Name", "Cost"], ["<b>A & B", "-$1,250"], ["=1+1", "$3"]]
    memo = QTextDocument()
    memo.setHtml(QApplication.clipboard().mimeData().html())
    [pasted] = [frame for frame in memo.rootFrame().childFrames() if isinstance(frame, QTextTable)]
    cells = [[pasted.cellAt(row, k).firstCursorPosition().block().text() for k in (0, 1)] for row in range(3)]
    assert cells == [["Name", "Cost"], ["<b>A & B", "-$1,250"], ["\xa0=1+1", "$3"]]

    view.setCurrentIndex(view.model().index(0, 1))
    QTest.keySequence(view, "Ctrl+C")
    assert (pasted_cells(), QApplication.clipboard().mimeData().hasHtml()) == ([["-$1,250"]], False)
