"""Worksheets with typed cells: text is never taken for a formula, and figures keep a number format."""

import io
import re
import textwrap
from collections.abc import Sequence
from datetime import date
from typing import Any

import xlsxwriter

from blcc_desktop.reports.document import Cell, Document, Figure, Table, Weight
from blcc_desktop.reports.render.style import ACCENT, BAND, FLAG_FILL, MUTED, PAPER
from blcc_desktop.text.wording import shortened, writable
from blcc_desktop.version import INDEPENDENCE, PRODUCT_VERSION

EDITABLE = {"bg_color": "#fff8dc", "border": 1, "font_color": "#0000ff"}
_LONGEST_CELL = 32_767
_FIRST_WIDTH, _WIDTH = 42, 17
_WEIGHTS: dict[Weight, dict[str, Any]] = {
    Weight.NORMAL: {},
    Weight.SECTION: {"bold": True},
    Weight.SUBTOTAL: {"bold": True},
    Weight.TOTAL: {"bold": True, "top": 1},
    Weight.FLAGGED: {"bg_color": FLAG_FILL},
}


def _number_format(figure: Figure) -> str:
    decimals = "." + "0" * figure.places if figure.places else ""
    money = f'"$"#,##0{decimals};-"$"#,##0{decimals}'
    formats = {"money": money, "percent": f"0{decimals}%", "year": '"Year "0', "years": f'0{decimals}" years"'}
    return formats.get(figure.style, f"#,##0{decimals}")


def value_axis(style: Figure) -> dict[str, Any]:
    """XlsxWriter's options for a chart's axis of values, with the number format of `style`."""
    return {"num_format": _number_format(style), "major_gridlines": {"visible": True, "line": {"color": PAPER.grid}}}


def _lines_needed(cells: Sequence[Cell]) -> int:
    texts = ((cell, _WIDTH if k else _FIRST_WIDTH) for k, cell in enumerate(cells) if isinstance(cell, str))
    return max((len(textwrap.wrap(text, width + 1)) for text, width in texts if len(text) > width), default=1)


class Book:
    def __init__(self, document: Document) -> None:
        self.document = document
        self._buffer = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self.workbook.set_properties({"title": document.title, "author": document.author, "comments": PRODUCT_VERSION})
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def format(self, **look: Any) -> Any:
        key = tuple(sorted(look.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "top", **look})
        return self._formats[key]

    def sheet(self, title: str) -> "Sheet":
        """A new sheet, named after `title` as far as Excel's rules for names allow."""
        taken = {sheet.name.casefold() for sheet in self.workbook.worksheets()}
        wanted = shortened(re.sub(r"[\[\]:*?/\\']", " ", title), 28) or "Sheet"
        name = next(n for k in range(1, 999) if (n := f"{wanted} {k}" if k > 1 else wanted).casefold() not in taken)
        return Sheet(self, self.workbook.add_worksheet(name))

    def close(self) -> bytes:
        self.workbook.close()
        return self._buffer.getvalue()


class Sheet:
    """A worksheet that is written from the top down. `row` is the next free row, from 0."""

    def __init__(self, book: Book, worksheet: Any) -> None:
        self.book, self.worksheet = book, worksheet
        self.row = 0
        document = book.document
        marking = shortened(document.marking, 100).replace("&", "&&")
        worksheet.set_header(f"&C&B{marking}&B")
        worksheet.set_footer(f"&C&B{marking}&B&RPage &P of &N")
        worksheet.set_paper(1)
        worksheet.set_landscape()
        worksheet.fit_to_pages(1, 0)
        worksheet.hide_gridlines(2)
        worksheet.set_column(0, 0, _FIRST_WIDTH)
        worksheet.set_column(1, 40, _WIDTH)

    def put(self, column: int, cell: Cell, formula: str = "", /, **look: Any) -> None:
        """Write a cell in the current row. Given a formula, `cell` is the value shown until Excel recalculates."""
        if isinstance(cell, Figure):
            style = self.book.format(num_format=_number_format(cell), align="right", **look)
            value: float | str = cell.blank if cell.value is None else cell.value
        else:
            style, value = self.book.format(**look), writable(cell)[:_LONGEST_CELL]
        if formula:
            self.worksheet.write_formula(self.row, column, formula, style, value)
        elif isinstance(value, str):
            self.worksheet.write_string(self.row, column, value, style)
        else:
            self.worksheet.write_number(self.row, column, value, style)

    def put_date(self, row: int, column: int, day: date) -> None:
        self.worksheet.write_datetime(row, column, day, self.book.format(num_format="mmm d, yyyy"))

    def line(self, *cells: Cell, **look: Any) -> None:
        for column, cell in enumerate(cells):
            self.put(column, cell, **look)
        self.row += 1

    def term(self, label: str, figure: Figure, formula: str = "", is_editable: bool = False) -> str:
        """Write a labelled figure for formulas to refer to. Returns its cell's address."""
        self.put(0, label)
        self.put(1, figure, formula, **(EDITABLE if is_editable else {}))
        self.row += 1
        return f"$B${self.row}"

    def prose(self, words: str, **look: Any) -> None:
        """Write a paragraph, wrapped across the first six columns."""
        style = self.book.format(text_wrap=True, **look)
        self.worksheet.merge_range(self.row, 0, self.row, 5, "", style)
        self.worksheet.write_string(self.row, 0, writable(words)[:_LONGEST_CELL], style)
        lines = sum(len(line) // 125 + 1 for line in words.splitlines() or [""])
        self.worksheet.set_row(self.row, min(400, 15 * lines + 1))
        self.row += 1

    def title(self, words: str) -> None:
        document = self.book.document
        if banner := " · ".join(filter(None, (document.marking, document.agency))):
            self.line(banner, bold=True)
        self.line(f"{document.title}: {words}", bold=True, font_size=14, font_color=ACCENT)
        self.line(f"{document.provenance}. {INDEPENDENCE}", font_color=MUTED, font_size=9)
        self.row += 1

    def header(self, titles: Sequence[str], numeric: Sequence[bool]) -> None:
        look = {"bold": True, "bg_color": BAND, "bottom": 1, "text_wrap": True, "valign": "bottom"}
        for column, (title, is_numeric) in enumerate(zip(titles, numeric, strict=True)):
            self.put(column, title, align="right" if is_numeric else "left", **look)
        self.row += 1

    def table(self, table: Table) -> None:
        self.header(table.headers, table.numeric)
        for row in table.rows:
            # LibreOffice does not make room for wrapped text by itself.
            if row.weight is not Weight.SECTION and (lines := _lines_needed(row.cells)) > 1:
                self.worksheet.set_row(self.row, min(400, 15 * lines + 1))
            self.line(*row.cells, text_wrap=row.weight is not Weight.SECTION, **_WEIGHTS[row.weight])
        self.row += 1

    def freeze(self) -> None:
        """Freeze the rows written so far, to keep them in view, and repeat the last one on each printed page."""
        self.worksheet.freeze_panes(self.row, 0)
        self.worksheet.repeat_rows(self.row - 1)
