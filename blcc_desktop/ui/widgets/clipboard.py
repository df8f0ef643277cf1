"""Cells to and from the clipboard, as Excel and Word write and read them."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QMimeData, QModelIndex, QStringListModel
from PySide6.QtWidgets import QApplication, QTableView

from blcc_desktop.text.wording import writable

_LINE_BREAK = '<br style="mso-data-placement:same-cell">'
"""A line break inside a copied cell. Without its style, Excel would start a new row."""
_FIGURE = re.compile(r"-?\$?[\d,.]+%?")


def _as_text(cell: str) -> str:
    """The cell, with a leading space if Excel would otherwise run it, as it would =1+1. Pasting trims the space."""
    return f" {cell}" if cell.startswith(("=", "+", "-", "@")) and not _FIGURE.fullmatch(cell) else cell


def _html_cell(cell: str, is_header: bool) -> str:
    # HTML drops an ordinary leading space, so a name such as =1+1 is kept text by one that doesn't break.
    words = "&nbsp;" * (_as_text(cell) != cell) + _LINE_BREAK.join(map(escape, cell.splitlines()))
    align = ' align="right"' if _FIGURE.fullmatch(cell.removesuffix(" years")) else ""
    return f"<th>{words}</th>" if is_header else f"<td{align}>{words}</td>"


def _html_table(rows: Sequence[Sequence[str]], has_header: bool) -> str:
    lines = (
        f"<tr>{''.join(_html_cell(writable(cell), has_header and not number) for cell in row)}</tr>"
        for number, row in enumerate(rows)
    )
    table = f'<table border="1" cellpadding="3" style="border-collapse:collapse">{"".join(lines)}</table>'
    return f'<html><head><meta charset="utf-8"></head><body>{table}</body></html>'


def _new_content() -> QMimeData:
    # Qt must make the QMimeData: the clipboard outlives Python, and deleting one that Python made then crashes.
    maker = QStringListModel([""])
    content = maker.mimeData([maker.index(0)])
    content.clear()
    return content


def copy_cells(cells: Iterable[Sequence[str]], has_header: bool = False) -> None:
    """Copy rows as tab-separated text, and several cells also as HTML, which Word and Outlook paste as a table."""
    rows, text, content = list(cells), io.StringIO(), _new_content()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows([_as_text(cell) for cell in row] for row in rows)
    content.setText(text.getvalue())
    if sum(map(len, rows)) > 1:
        content.setHtml(_html_table(rows, has_header))
    QApplication.clipboard().setMimeData(content)


def copy_data(kind: str, data: bytes) -> None:
    content = _new_content()
    content.setData(kind, data)
    QApplication.clipboard().setMimeData(content)


def pasted_cells() -> list[list[str]]:
    text = QApplication.clipboard().text().rstrip("\r\n")
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), "excel-tab"))
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    return [[cell.strip() for cell in row] or [""] for row in rows]


def copy_selection(view: QTableView) -> None:
    """Copy the selected cells, or the whole table if none is selected. A whole table is copied with its headers."""
    model = view.model()
    indexes: list[QModelIndex] = view.selectedIndexes()
    rows = sorted({index.row() for index in indexes} or range(model.rowCount()))
    columns = sorted({index.column() for index in indexes} or range(model.columnCount()))
    cells = [[str(model.index(row, column).data() or "") for column in columns] for row in rows]
    if is_whole := (len(rows), len(columns)) == (model.rowCount(), model.columnCount()):
        cells.insert(0, [model.headerData(column, view.horizontalHeader().orientation()) for column in columns])
    copy_cells(cells, is_whole)
