"""The preview of a sheet, worked by keys."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QSpinBox

from blcc_desktop.formats.tables import text_grid
from blcc_desktop.ui.widgets.sheet_preview import Look, Mark, SheetPreview


def test_it_shows_marks_and_reports_each_change(qtbot):
    preview, heard = SheetPreview([("use", "Used"), ("skip", "Left out")], [("day", "Date"), ("sum", "Amount")]), []
    qtbot.addWidget(preview)
    for signal in (preview.rows_marked, preview.column_marked, preview.header_chosen):
        signal.connect(lambda *what: heard.append(what))
    columns = [Mark("day", "Date"), Mark(None, "Choose", Look.DOUBT)]
    preview.show_sheet(text_grid("Bills\nDay,Paid\nMay,5\nJune,6"), range(1, 2), {2: Mark("use", "Used")}, columns)
    model = preview.table.model()
    assert [model.headerData(k, Qt.Orientation.Vertical) for k in (1, 2)] == ["2  Header", "3  Used"]
    assert (model.headerData(0, Qt.Orientation.Horizontal), preview.selected_column) == ("A\nDate", 1)
    boxes = {box.accessibleName(): box for kind in (QComboBox, QSpinBox) for box in preview.findChildren(kind)}
    QTest.keyClick(boxes["The column holds"], Qt.Key.Key_End)
    QTest.keyClick(preview.table, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    QTest.keyClick(boxes["The row is"], Qt.Key.Key_End)
    QTest.keyClick(boxes["First row of the header"], Qt.Key.Key_Down)
    assert heard == [(1, "sum"), ([2, 3], "skip"), (range(2),)]
