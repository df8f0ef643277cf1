"""Reading files into sheets of cells."""

import io
import zipfile
from datetime import datetime

import openpyxl
import pytest

from blcc_desktop.formats.table_cells import as_shown
from blcc_desktop.formats.tables import column_letters, read_grids
from blcc_desktop.model.findings import InputError
from tests.support import DATA

ROWS = [["Title"], ["Name", "Cost", "Day"], ["A", "1200.5", "2024-03-01"], ["B", "7"]]


def workbook():
    book = openpyxl.Workbook()
    book.active.title = "Draft"
    book.active.append(["Old", 1])
    book.active.sheet_state = "hidden"
    sheet = book.active = book.create_sheet("Final")
    for row in (["Title"], ROWS[1], ["A", 1200.5, datetime(2024, 3, 1)], ["B", 7]):
        sheet.append(row)
    sheet.merge_cells("A1:C1")
    sheet["B3"].number_format = '"$"#,##0'
    sheet["A1"].font = openpyxl.styles.Font(color="FF112233")
    sheet.row_dimensions[4].hidden = sheet.column_dimensions["C"].hidden = True
    book.save(content := io.BytesIO())
    return content.getvalue()


def rewritten(raw, *changes):
    with zipfile.ZipFile(io.BytesIO(raw)) as source, zipfile.ZipFile(content := io.BytesIO(), "w") as target:
        for name in source.namelist():
            part = source.read(name)
            for old, new in changes:
                part = part.replace(old, new)
            target.writestr(name, part)
    return content.getvalue()


STRICT = (
    (b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"),
    (b"schemas.openxmlformats.org/officeDocument/2006/rel", b"purl.oclc.org/ooxml/officeDocument/rel"),
)
ODD_COLOUR = (b"FF112233", b"12345")
SAVED = {
    "xlsx": workbook,
    "strict": lambda: rewritten(workbook(), *STRICT),
    "odd colour": lambda: rewritten(workbook(), ODD_COLOUR),
    # These two are the same workbook, saved by LibreOffice.
    "ods": (DATA / "sheets.ods").read_bytes,
    "xls": (DATA / "sheets.xls").read_bytes,
}


@pytest.mark.parametrize("kind", SAVED)
def test_each_kind_of_workbook_gives_the_same_cells_and_names_what_is_hidden(kind):
    draft, final = read_grids(SAVED[kind]())
    assert (draft.sheet, draft.is_hidden, final.is_hidden) == ("Draft", True, False)
    assert (final.rows, list(final.merged)) == (ROWS, [(1, 1, 3, 1)])
    assert (final.hidden_rows, final.may_hide_rows) == ((set(), True) if kind == "xls" else ({3}, False))


def test_hidden_columns_and_dollar_formats_are_kept():
    final = read_grids(workbook())[1]
    assert (final.hidden_columns, as_shown(final.cell(2, 1)), final.cell(3, 2)) == ({2}, "$1,200.5", "")
    assert [column_letters(k) for k in (0, 25, 26, 702)] == ["A", "Z", "AA", "AAA"]


def test_a_far_cell_or_a_cut_file_is_refused():
    with pytest.raises(InputError, match="past the limit"):
        read_grids(rewritten(workbook(), ODD_COLOUR, (b'r="B4"', b'r="XFD1000000"')))
    with pytest.raises(InputError, match="damaged"):
        read_grids(SAVED["xls"]()[:700])
