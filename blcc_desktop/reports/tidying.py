"""The last pass over a report's blocks: it drops repeated or flat charts and empty columns, and shortens tables."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

from blcc_desktop.reports.document import Block, Chart, Document, Figure, Row, Table, Weight
from blcc_desktop.reports.side_by_side import MOST_COLUMNS
from blcc_desktop.text.wording import writable

_YEAR_HEADERS = ("Year", "Year beginning")
_FLAT = 0.005
"""A series that moves by less than this share of its size looks level."""
_SHORTEST_RUN = 4
"""The fewest consecutive years with identical figures that are merged into one row."""
_ROWS_DOWN = 6
"""The fewest rows in each part when a long table is split into parts set side by side."""


def _is_level(chart: Chart) -> bool:
    """Whether no series moves. NaN is a gap in a line, and a bar of no height."""
    every = [[0.0 if math.isnan(value) else value for value in series.values] for series in chart.bars]
    every += [[value for value in series.values if not math.isnan(value)] for series in chart.lines]
    return not any(max(values) - min(values) > _FLAT * max(map(abs, values)) for values in every if values)


def edited(blocks: Iterable[Block]) -> Iterator[Block]:
    """The blocks without repeated charts, level charts or empty columns."""
    shown: set[Chart] = set()
    for block in blocks:
        if isinstance(block, Table):
            yield block.without_empty_columns()
        elif not isinstance(block, Chart):
            yield block
        elif block not in shown and not _is_level(block):
            shown.add(block)
            yield block


def _merged_years(table: Table) -> Table:
    """The table with each run of years that read the same merged into one row."""

    def reading(row: Row) -> tuple[object, ...]:
        cells = (round(c.value or 0, c.places + 2) if isinstance(c, Figure) else c for c in row.cells[1:])
        return (row.weight, *cells)

    rows = []
    for _, alike in itertools.groupby(table.rows, reading):
        run = list(alike)
        if len(run) >= _SHORTEST_RUN:
            first, last = run[0], run[-1]
            run = [Row([f"{first.cells[0]} to {last.cells[0]}, each year", *first.cells[1:]], first.weight)]
        rows += run
    return replace(table, rows=rows)


def _folded(table: Table) -> Table:
    """A long, narrow table split into parts set side by side. One with any bold or flagged row is left as it is."""
    folds = min(MOST_COLUMNS // len(table.headers), len(table.rows) // _ROWS_DOWN)
    if folds < 2 or any(row.weight is not Weight.NORMAL for row in table.rows):
        return table
    down = math.ceil(len(table.rows) / folds)
    rows = [Row([cell for row in table.rows[k::down] for cell in row.cells]) for k in range(down)]
    return replace(table, headers=[*table.headers] * folds, rows=rows)


def for_reading(document: Document) -> Document:
    """The document with its tables by year shortened. A workbook skips this, so that its columns can be summed."""
    blocks = [
        _folded(_merged_years(block)) if isinstance(block, Table) and block.headers[0] in _YEAR_HEADERS else block
        for block in document.blocks
    ]
    return replace(document, blocks=blocks)


def cleaned(part: Any) -> Any:
    """A document, or any part of one, without the control characters that would spoil a file."""
    if isinstance(part, str):
        return writable(part)
    if isinstance(part, list | tuple):
        return tuple(map(cleaned, part))
    if is_dataclass(part) and not isinstance(part, Figure | type):
        return replace(part, **{field.name: cleaned(getattr(part, field.name)) for field in fields(part)})
    return part
