"""Word tables. They are written as XML, since python-docx takes minutes to fill a long table cell by cell."""

import math
from collections.abc import Sequence
from html import escape
from itertools import islice
from typing import NamedTuple

from docx.oxml.xmlchemy import BaseOxmlElement

from blcc_desktop.reports.document import Facts, Signatures, Table, Tiles, Weight
from blcc_desktop.reports.render.fonts import width_of
from blcc_desktop.reports.render.printed import PAD, SHORT_TABLE, WIDTH, fact_label_width, fact_lines, fit_columns
from blcc_desktop.reports.render.shapes import Type
from blcc_desktop.reports.render.style import BAND, FLAG_FILL, INK, MUTED, RULE
from blcc_desktop.reports.render.word.styles import element

_LONGEST_UNSPLIT_CELL = 500
"""The characters in a cell at which its row may split across pages. Word cuts off an unsplit row taller than a page."""
_WIDER = 1.25
"""The factor on the PDF's text widths. Half the extra is for Arial, and half for pasting into a narrower memo."""


def _twips(points: float) -> int:
    return round(20 * points)


def _border(side: str, colour: str, eighths: int) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:color="{colour[1:]}"/>'


def _fill(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour[1:]}"/>'


_RULED = _border("bottom", RULE, 2) + _border("insideH", RULE, 2)
_RIGHT_ALIGNED = f'<w:ind w:left="{-_twips(PAD)}"/><w:jc w:val="right"/>'
"""XML that right-aligns a figure, and lets it reach into its cell's left padding rather than wrap."""
_TOP_RULE = f"<w:tcBorders>{_border('top', INK, 6)}</w:tcBorders>"
_HEADER_CELL = f'{_fill(BAND)}<w:vAlign w:val="bottom"/>'
_CELL_LOOKS = {Weight.TOTAL: _TOP_RULE, Weight.FLAGGED: _fill(FLAG_FILL)}


class _Cell(NamedTuple):
    text: str
    type: Type
    look: str = ""
    """XML for the cell's borders and fill."""
    is_numeric: bool = False
    span: int = 1


class _Row(NamedTuple):
    cells: Sequence[_Cell]
    keep_with_next: bool = True
    is_header: bool = False


def _cell_xml(cell: _Cell, width: float, keep_with_next: bool) -> str:
    type = cell.type
    font = "<w:b/>" * type.bold + f'<w:color w:val="{type.colour[1:]}"/>' * (type.colour != INK)
    lines = "<w:br/>".join(f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in cell.text.splitlines())
    run = f'<w:r><w:rPr>{font}<w:sz w:val="{round(2 * type.size)}"/></w:rPr>{lines}</w:r>'
    layout = '<w:pStyle w:val="TableText"/>' + "<w:keepNext/>" * keep_with_next + _RIGHT_ALIGNED * cell.is_numeric
    size = f'<w:tcW w:w="{_twips(width)}" w:type="dxa"/>' + f'<w:gridSpan w:val="{cell.span}"/>' * (cell.span > 1)
    return f"<w:tc><w:tcPr>{size}{cell.look}</w:tcPr><w:p><w:pPr>{layout}</w:pPr>{run}</w:p></w:tc>"


def _row_xml(row: _Row, widths: Sequence[float]) -> str:
    columns = iter(widths)
    cells = "".join(_cell_xml(cell, sum(islice(columns, cell.span)), row.keep_with_next) for cell in row.cells)
    is_short = all(len(cell.text) < _LONGEST_UNSPLIT_CELL for cell in row.cells)
    return f"<w:tr><w:trPr>{'<w:cantSplit/>' * is_short}{'<w:tblHeader/>' * row.is_header}</w:trPr>{cells}</w:tr>"


def _table(rows: Sequence[_Row], widths: Sequence[float], name: str, borders: str = _RULED) -> BaseOxmlElement:
    """A table that takes the page's whole width, so that it also fits a memo that it is pasted into."""
    padding = "".join(f'<w:{side} w:w="{_twips(PAD)}" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{_twips(width)}"/>' for width in widths)
    options = (
        f'<w:tblW w:w="5000" w:type="pct"/><w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        f'<w:tblCellMar>{padding}</w:tblCellMar><w:tblLook w:firstRow="{rows[0].is_header:d}" w:firstColumn="1"/>'
        f'<w:tblCaption w:val="{escape(name[:255])}"/>'
    )
    body = "".join(_row_xml(row, widths) for row in rows)
    return element("tbl", content=f"<w:tblPr>{options}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{body}")


def data_table(table: Table, name: str, size: float) -> BaseOxmlElement:
    texts, numeric = table.texts(), table.numeric
    widths, measured_size = fit_columns(table, texts, size * _WIDER)
    size = math.floor(2 * measured_size / _WIDER + 0.01) / 2
    plain, bold = Type(size), Type(size, True)
    headers = [_Cell(words, bold, _HEADER_CELL, right) for words, right in zip(table.headers, numeric, strict=True)]
    rows = [_Row(headers, is_header=True)]
    for number, (row, line) in enumerate(zip(table.rows, texts, strict=True), 1):
        if row.weight is Weight.SECTION:
            rows.append(_Row([_Cell(line[0], bold, span=len(widths))]))
            continue
        type, look = bold if row.is_bold else plain, _CELL_LOOKS.get(row.weight, "")
        keeps = number < len(texts) and (len(texts) <= SHORT_TABLE or number in (1, len(texts) - 1))
        rows.append(_Row([_Cell(words, type, look, right) for words, right in zip(line, numeric, strict=True)], keeps))
    return _table(rows, widths, name)


def facts_table(facts: Facts, name: str, size: float) -> BaseOxmlElement:
    lines, rows = fact_lines(facts, size * _WIDER), []
    for number, line in enumerate(lines, 1):
        cells = []
        for label, value in line:
            cells += [_Cell(label, Type(size, colour=MUTED)), _Cell(value, Type(size), span=1 if line[1:] else 3)]
        rows.append(_Row(cells, number < len(lines) <= SHORT_TABLE))
    label_width = fact_label_width(size * _WIDER)
    return _table(rows, [label_width, WIDTH / 2 - label_width] * 2, name)


def tiles_table(tiles: Tiles, name: str, size: float) -> BaseOxmlElement:
    width = WIDTH / len(tiles.pairs)
    widest = max(width_of(str(figure), Type(_WIDER, True)) for _, figure in tiles.pairs)
    small, large = Type(size, colour=MUTED), Type(min(size * 1.55, (width - 4 * PAD) / widest), True)
    rows = [
        _Row([_Cell(label, small, _HEADER_CELL) for label, _ in tiles.pairs], is_header=True),
        _Row([_Cell(str(figure), large, _fill(BAND)) for _, figure in tiles.pairs], keep_with_next=False),
    ]
    return _table(rows, [width] * len(tiles.pairs), name, _border("insideV", "#ffffff", 24))


def signatures_table(signatures: Signatures, size: float) -> BaseOxmlElement:
    """An empty row to sign in, above each signer's role and the word "Date"."""
    labels = [words for role, name in signatures.lines for words in (f"{role}: {name}" if name else role, "Date")]
    rows = [
        _Row([_Cell("\n\n ", Type(size))] * len(labels)),
        _Row([_Cell(words, Type(size, colour=MUTED), _TOP_RULE) for words in labels], keep_with_next=False),
    ]
    widths = [WIDTH / len(signatures.lines) - 70, 70] * len(signatures.lines)
    return _table(rows, widths, "Signatures", _border("insideV", "#ffffff", 48))
