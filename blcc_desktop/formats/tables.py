"""Tables as people save them: workbooks, and text with any common encoding and separator.

`read_grids` reads a file and `text_grid` reads pasted text. Each sheet becomes a `Grid` of cells, which are text.
Hidden rows, columns and sheets are read too, and the grid says which they are.
"""

import csv
import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import cache, cached_property
from itertools import zip_longest
from typing import Any
from xml.etree import ElementTree

from blcc_desktop.files import decode_text
from blcc_desktop.formats.table_cells import Dollars, Formula, Percentage, Stored, merged_copy
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_TABLE_COLUMNS, MAX_TABLE_ROWS, MAX_UNPACKED_BYTES
from blcc_desktop.text.parsing import parse_amount
from blcc_desktop.text.wording import quoted

TABLE_FILES = "*.xlsx *.xlsm *.xls *.ods *.csv *.txt *.tsv"
"""The files that `read_grids` reads, as a file dialog's patterns."""
ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_SEPARATORS = ("\t", ";", ",", "|")
_SURELY_COMMA = re.compile(
    r"(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+|\d{1,3}(\.\d{3})+,\d+|\d{1,3}(\.\d{3}){2,})(e[+-]?\d+)?"
)
_SURELY_POINT = re.compile(
    r"(\d*\.(\d{1,2}|\d{4,})|(0|\d{4,})\.\d+|\d{1,3}(,\d{3})+\.\d+|\d{1,3}(,\d{3}){2,})(e[+-]?\d+)?"
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_ROUND_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d00")
_NO_RESULT = re.compile(rb'(?<!t="str")><f[^<]*</f>(<v ?/>|<v></v>)?</c>')
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell [^>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row (?=[^>]*hidden=[\"'](?:1|true))[^>]*?\br=[\"'](\d+)")
_HIDDEN_COLUMNS = re.compile(rb"<(?:\w+:)?col (?=[^>]*hidden=[\"'](?:1|true))(?=[^>]*min=.(\d+))(?=[^>]*max=.(\d+))")
_FAR_CELL = re.compile(rb"<(?:\w+:)?c [^>]*?r=[\"']([A-Z]{3}\d|[A-Z]+\d{6})[^>]*(?<!/)>")
_TOO_LARGE = f"The table is past the limit of {MAX_TABLE_ROWS:,} rows or {MAX_TABLE_COLUMNS} columns."
_MOST_MERGED_CELLS = 2_000_000
_SWAP_MARKS = str.maketrans(",.", ".,")


def _bare(cell: str) -> str:
    return re.sub(r"[\s$()%+−']|^-|(?<=\$)-", "", cell).lower()


@dataclass(frozen=True)
class Grid:
    """One sheet's cells. Rows and columns are counted from 0, except in `merged`."""

    rows: list[list[str]]
    """Each row's cells, stripped of spaces, with no empty ones at the end. The file's row 1 is first, even if blank."""
    sheet: str = ""
    separator: str = ""
    is_code_page: bool = False
    """Whether the file did not say how it is encoded, so that its accents were read as Western European."""
    merged: Sequence[tuple[int, int, int, int]] = ()
    """The left, top, right and bottom of each range of merged cells, counted from 1."""
    is_hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    may_hide_rows: bool = False
    """Whether the file is an .xls workbook, whose hidden rows can't be told from the others."""

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> str:
        """The cell's text, which is empty past the end of its row."""
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def unmerged(self) -> "Grid":
        """The same sheet, with each merged range filled from its first cell."""
        rows, filled = list(map(list, self.rows)) if self.merged else self.rows, 0
        for left, top, right, bottom in self.merged:
            first = "".join(rows[top - 1][left - 1 : left]) if 0 < top <= len(rows) else ""
            if not first:
                continue
            copy = merged_copy(rows[top - 1][left - 1])
            for position in range(top - 1, min(bottom, len(rows))):
                row, start, stop = rows[position], left if position == top - 1 else left - 1, min(right, self.width)
                row += [""] * (stop - len(row))
                row[start:stop] = [copy] * (stop - start)
                filled += 1 + stop - start
            if filled > _MOST_MERGED_CELLS:
                raise InputError(f"The sheet has more merged cells than the limit of {_MOST_MERGED_CELLS:,}.")
        return replace(self, rows=rows, merged=())

    def turned(self) -> "Grid":
        """The sheet with its columns as rows. Fill any merged ranges first."""
        rows = [list(cells) for cells in zip_longest(*self.rows, fillvalue="")]
        return replace(self, rows=rows, hidden_rows=self.hidden_columns, hidden_columns=self.hidden_rows)

    @property
    def of_sheet(self) -> str:
        """The words that name the sheet after a row's or a cell's address in a message. Empty for a text file."""
        return f" of sheet {quoted(self.sheet)}" if self.sheet else ""

    def place(self, position: int) -> str:
        return f"Row {position + 1}{self.of_sheet}"

    @cached_property
    def _decimal_mark(self) -> str:
        """The table's decimal mark, “.” or “,”, from cells that can be read only one way. Empty if it stays unclear."""
        marked = (c for row in self.rows for c in row if ("," in c or "." in c) and not isinstance(c, Stored))
        cells = list(map(cache(_bare), marked))
        commas, points = (sum(bool(sure.fullmatch(cell)) for cell in cells) for sure in (_SURELY_COMMA, _SURELY_POINT))
        if commas or points:
            return "," if commas > points else "."
        is_unclear = self.separator == ";" or (self.separator == "\t" and any(map(_ROUND_THOUSANDS.fullmatch, cells)))
        return "" if is_unclear else "."

    def only(self, columns: Iterable[int]) -> "Grid":
        """A grid of these columns alone, so that a column of labels such as 1.1 does not set the decimal mark."""
        wanted = sorted(columns)
        return replace(self, rows=[[row[k] for k in wanted if k < len(row)] for row in self.rows])

    def number(self, cell: str) -> float:
        """A cell's value, read with this table's decimal mark. Raises InputError if it is no number or is ambiguous."""
        if isinstance(cell, Stored):
            return parse_amount(cell)
        if len(cell) < 16 and cell.isascii() and cell.isdecimal():
            return float(cell)
        if isinstance(cell, Formula):
            raise InputError(f"The formula {quoted(cell)} has no saved result. Open the file in Excel and save it.")
        mark, bare = self._decimal_mark, _bare(cell)
        # Dollars are written with a comma for thousands, even among figures that have decimal commas.
        is_unclear = (mark == "," and "," in cell) if "$" in cell else mark == ""
        if is_unclear and _EITHER.fullmatch(bare):
            raise InputError(f"{quoted(cell)} could be thousands or decimals. Write it without a thousands mark.")
        if mark == "," and _SURELY_POINT.fullmatch(bare):
            raise InputError(f"{quoted(cell)} has a decimal point, but this table uses decimal commas.")
        # An accounting format shows zero as a dash.
        if bare == "" and "-" in cell:
            return 0.0
        try:
            return parse_amount(cell.translate(_SWAP_MARKS) if mark == "," else cell)
        except InputError as error:
            raise InputError(str(error).replace(quoted(cell.translate(_SWAP_MARKS)), quoted(cell))) from None


def column_letters(position: int) -> str:
    """A column's name in a spreadsheet: 0 is A, and 26 is AA."""
    more, last = divmod(position, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + last)


def _tidy(rows: Iterable[Iterable[str]]) -> list[list[str]]:
    tidied = []
    for row in rows:
        # Stripping a subclass, such as `Stored`, would turn it into a plain string.
        cells = [cell.strip(" \t\r\n\xa0\u200b\ufeff\x1a") if type(cell) is str else cell for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        tidied.append(cells)
        if len(tidied) > MAX_TABLE_ROWS or len(cells) > MAX_TABLE_COLUMNS:
            raise InputError(_TOO_LARGE)
    return tidied


def _split(text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t")
    try:
        return _tidy(reader)
    except csv.Error:
        cause = f"a cell has more than {csv.field_size_limit():,} characters. A closing quotation mark may be missing"
        raise InputError(f"Row {reader.line_num}: {cause}.") from None


def text_grid(text: str) -> Grid:
    """The cells of a CSV file's text, or of text pasted from a spreadsheet."""
    if text.count("\n") > MAX_TABLE_ROWS:
        raise InputError(_TOO_LARGE)
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text, re.IGNORECASE):
        return Grid(_split(text[declared.end() :], declared[1]), separator=declared[1])
    sample = re.sub(r'"[^"]*"', "", text[:60_000]).splitlines()[:200]
    # The real separator is on the most lines. A comma is last, since decimals and titles have them too.
    lines_with = {separator: sum(separator in line for line in sample) for separator in _SEPARATORS}
    separator = next(each for each in _SEPARATORS if lines_with[each] >= 0.6 * max(lines_with.values()))
    return Grid(_split(text, separator), separator=separator)


def open_zip(raw: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(raw))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError("The workbook or zip file is damaged or cut short.") from None
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"Unpacked, the file is larger than the limit of {MAX_UNPACKED_BYTES // 2**20} MB.")
    return archive


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's name, and where it is in the workbook's archive."""
    book, links = (ElementTree.fromstring(archive.read(f"xl/{n}")) for n in ("workbook.xml", "_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:] for link in links}
    return {
        sheet.get("name", ""): targets[link]
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }


def _value_text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value)
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return "" if value is None else str(value)


def _cell_text(cell: Any) -> str:
    text = _value_text(cell.value)
    if isinstance(text, Stored):
        shown = cell.number_format
        if "%" in shown:
            return Percentage(text)
        # [$-409] names a language, and [$$-409] is the dollar sign.
        return Dollars(text) if "$" in shown.replace("[$", "") else text
    return Formula(text) if text and cell.data_type == "f" else text


def _openpyxl_grids(raw: bytes, formulas: bool) -> Iterator[Grid]:
    import openpyxl
    from openpyxl.cell.read_only import EMPTY_CELL

    def texts(row: Sequence[Any]) -> Iterator[str]:
        # A formatted blank can be thousands of columns out.
        filled = [cell for cell in row if cell is not EMPTY_CELL and cell.value is not None]
        return map(_cell_text, row[: filled[-1].column if filled else 0])

    for sheet in openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=not formulas).worksheets:
        sheet.reset_dimensions()
        yield Grid(_tidy(map(texts, sheet.iter_rows())), sheet.title, is_hidden=sheet.sheet_state != "visible")


def _calamine_grids(raw: bytes) -> Iterator[Grid]:
    """A workbook's sheets as calamine reads them. It opens what openpyxl can't, but gives no number formats."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            if sheet.end and (sheet.end[0] >= MAX_TABLE_ROWS or sheet.end[1] >= MAX_TABLE_COLUMNS):
                raise InputError(_TOO_LARGE)
            rows = _tidy(map(_value_text, row) for row in sheet.to_python(skip_empty_area=False))
            merged = [(a[1] + 1, a[0] + 1, b[1] + 1, b[0] + 1) for a, b in sheet.merged_cell_ranges or ()]
            yield Grid(rows, about.name, merged=merged, is_hidden=about.visible != SheetVisibleEnum.Visible)


def _with_formulas(values: Grid, formulas: Grid) -> Grid:
    rows = zip(values.rows, formulas.rows, strict=True)
    return replace(values, rows=[[a or b for a, b in zip_longest(*pair, fillvalue="")] for pair in rows])


def _with_xlsx_layout(grid: Grid, xml: bytes) -> Grid:
    from openpyxl.utils import range_boundaries

    rows, spans = (_HIDDEN_ROW.findall(xml), _HIDDEN_COLUMNS.findall(xml)) if b"hidden=" in xml else ([], [])
    return replace(
        grid,
        merged=[range_boundaries(found.decode()) for found in _MERGED.findall(xml)],
        hidden_rows=frozenset(int(row) - 1 for row in rows),
        hidden_columns=frozenset(k for a, b in spans for k in range(int(a) - 1, min(int(b), MAX_TABLE_COLUMNS))),
    )


def _xlsx_grids(raw: bytes, archive: zipfile.ZipFile) -> list[Grid]:
    sheets = {sheet: archive.read(part) for sheet, part in sheet_parts(archive).items()}
    if any(xml.count(b"</row>") > MAX_TABLE_ROWS for xml in sheets.values()):
        raise InputError(_TOO_LARGE)
    try:
        grids = list(_openpyxl_grids(raw, formulas=False))
    except InputError:
        raise
    except Exception:  # openpyxl refuses a whole workbook for one odd style.
        grids = []
    if not grids:
        # Calamine sets memory aside for every cell up to the farthest.
        if any(_FAR_CELL.search(xml) for xml in sheets.values()):
            raise InputError(_TOO_LARGE)
        grids = list(_calamine_grids(raw))
    elif any(b"</f>" in xml and _NO_RESULT.search(xml) for xml in sheets.values()):
        grids = list(map(_with_formulas, grids, _openpyxl_grids(raw, formulas=True)))
    return [_with_xlsx_layout(grid, sheets[grid.sheet]) for grid in grids]


def _ods_attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _with_ods_layout(grid: Grid, table: ElementTree.Element) -> Grid:
    hidden, merged, top = set[int](), [], 0
    for row in table.iterfind(".//{*}table-row"):
        about, left = _ods_attributes(row), 0
        bottom = top + int(about.get("number-rows-repeated", 1))
        if about.get("visibility", "visible") != "visible":
            hidden.update(range(top, min(bottom, len(grid.rows))))
        for cell in map(_ods_attributes, row):
            across, down = (int(cell.get(f"number-{way}-spanned", 1)) for way in ("columns", "rows"))
            if across * down > 1:
                merged.append((left + 1, top + 1, left + across, top + down))
            left += int(cell.get("number-columns-repeated", 1))
        top = bottom
    return replace(grid, merged=merged, hidden_rows=frozenset(hidden))


def _workbook_grids(raw: bytes) -> list[Grid]:
    if raw.startswith(_OLD_EXCEL):
        return [replace(grid, may_hide_rows=True) for grid in _calamine_grids(raw)]
    with open_zip(raw) as archive, warnings.catch_warnings(action="ignore"):
        if "xl/workbook.xml" in archive.namelist():
            return _xlsx_grids(raw, archive)
        if "content.xml" not in archive.namelist():
            raise InputError("This is not an Excel workbook. Save it as .xlsx or .csv.")
        tables = ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}spreadsheet/{*}table")
        return list(map(_with_ods_layout, _calamine_grids(raw), tables))


def read_grids(raw: bytes) -> list[Grid]:
    """A grid for each sheet of an .xlsx, .xls or .ods workbook, or one grid for a text file."""
    if raw.startswith((ZIP, _OLD_EXCEL)):
        try:
            grids = _workbook_grids(raw)
        except (InputError, KeyboardInterrupt):
            raise
        except BaseException as error:  # The parsers raise anything, and a panic in calamine is no Exception.
            cause = "damaged" if raw.startswith(ZIP) else "password-protected or damaged"
            raise InputError(f"The workbook is {cause} ({type(error).__name__}). Save it as .xlsx or .csv.") from None
    else:
        text = decode_text(raw)
        grids = [replace(text_grid(text), is_code_page=not raw.isascii() and len(text) == len(raw))]
    if not any(any(grid.rows) for grid in grids):
        raise InputError("The file is empty.")
    return grids
