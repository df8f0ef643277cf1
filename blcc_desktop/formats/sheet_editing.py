"""Setting cells in someone else's workbook. Only those cells' XML is rewritten, so the rest stays byte for byte."""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from html import escape

from blcc_desktop.formats.tables import open_zip, sheet_parts
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import writable

Value = str | float | None
"""A cell's new content. A value of None empties the cell."""
_DATA = re.compile(r"<sheetData\s*/>|<sheetData>(.*)</sheetData>", re.DOTALL)
_ROW = re.compile(r"<row\b([^>]*?)(?:/>|>(.*?)</row>)", re.DOTALL)
_CELL = re.compile(r"<c\b([^>]*?)(?:/>|>.*?</c>)", re.DOTALL)
_UNUSUAL = "The workbook is stored in an unusual way. Open it in Excel, save it, and try again."


def _attribute(tag: str, name: str) -> str:
    found = re.search(rf"\s{name}=[\"']([^\"']*)", tag)
    return found[1] if found else ""


def _cell(address: str, style: str, value: Value) -> str:
    start = f'<c r="{address}"' + (f' s="{style}"' if style else "")
    if value is None:
        return f"{start}/>"
    if isinstance(value, str):
        # An inline string is never a formula, and Excel would read _x0041_ in it as A.
        text = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(writable(value), quote=False))
        return f'{start} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    return f"{start}><v>{value:.15g}</v></c>"


def _row(number: int, before: re.Match[str] | None, values: Mapping[int, Value], styles: Mapping[int, str]) -> str:
    from openpyxl.utils import coordinate_to_tuple, get_column_letter

    cells = {}
    for cell in _CELL.finditer(before[2] or "" if before else ""):
        cells[coordinate_to_tuple(_attribute(cell[1], "r"))[1]] = cell[0]
    for column, value in values.items():
        if column in cells and "<f" in cells[column]:
            raise InputError(f"Cell {get_column_letter(column)}{number} holds a formula. Clear it, and try again.")
        if value is not None or column in cells:
            style = _attribute(cells[column].partition(">")[0], "s") if column in cells else styles.get(column, "")
            cells[column] = _cell(f"{get_column_letter(column)}{number}", style, value)
    attributes = re.sub(r"\sspans=\S+", "", before[1]) if before else f' r="{number}"'
    return f"<row{attributes}>{''.join(cells[column] for column in sorted(cells))}</row>"


def _edited(xml: str, changes: Mapping[int, Mapping[int, Value]]) -> str:
    if not (data := _DATA.search(xml)):
        raise InputError(_UNUSUAL)
    widest = max(max(values) for values in changes.values())
    styles = {
        column: _attribute(tag, "style")
        for tag in re.findall(r"<col\s[^>]*>", xml)
        for column in range(int(_attribute(tag, "min")), min(int(_attribute(tag, "max")), widest) + 1)
    }
    found = {int(_attribute(row[1], "r")): row for row in _ROW.finditer(data[1] or "")}
    rows = {number: row[0] for number, row in found.items()}
    rows |= {number: _row(number, found.get(number), values, styles) for number, values in changes.items()}
    head = re.sub(r'(<dimension ref="\w+:[A-Z]+)\d+', rf"\g<1>{max(rows)}", xml[: data.start()])
    return f"{head}<sheetData>{''.join(rows[number] for number in sorted(rows))}</sheetData>{xml[data.end() :]}"


def with_cells(raw: bytes, sheet: str, changes: Mapping[int, Mapping[int, Value]]) -> bytes:
    """A copy of a readable .xlsx workbook with `changes`, which are by row and then column, counted from 1."""
    content = io.BytesIO()
    with open_zip(raw) as source, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as target:
        try:
            part = sheet_parts(source)[sheet]
            for name in dict.fromkeys(source.namelist()):
                data = source.read(name)
                target.writestr(name, _edited(data.decode(), changes).encode() if name == part else data)
        except (ValueError, KeyError, zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError):
            raise InputError(_UNUSUAL) from None
    return content.getvalue()
