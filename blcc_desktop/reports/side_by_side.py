"""Tables with a column for each alternative."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from blcc_desktop.reports.document import Cell, Row, Table

MOST_COLUMNS = 9
"""The most columns of figures that fit across a page."""
_MOST_TOGETHER = 4
"""The most columns of figures in a table that holds several `Measure`s. With more, long headers would stack up."""


class Measure(NamedTuple):
    """One kind of figure, such as present value, with a column for each alternative."""

    title: str
    columns: Sequence[tuple[str, Sequence[Cell]]]
    """A (name, cells) pair for each alternative's column. If the name is blank, `title` heads the column."""


def _parts(measure: Measure) -> Iterator[Measure]:
    """Split a measure's columns into as few parts of like size as fit a page's width."""
    count = len(measure.columns)
    parts = math.ceil(count / MOST_COLUMNS)
    for k in range(parts):
        yield measure._replace(columns=measure.columns[k * count // parts : (k + 1) * count // parts])


def _table(headers: Sequence[str], labels: Sequence[Row], measures: Sequence[Measure]) -> Table:
    columns = [(name, measure.title, cells) for measure in measures for name, cells in measure.columns]
    if len(measures) == 1 and columns[0][0]:
        titles = [measures[0].title, *headers[1:], *(name for name, _, _ in columns)]
    else:
        titles = [*headers, *(f"{name}: {title.lower()}" if name else title for name, title, _ in columns)]
    rows = [Row([*row.cells, *(cells[k] for _, _, cells in columns)], row.weight) for k, row in enumerate(labels)]
    return Table(titles, rows)


def side_by_side(
    headers: Sequence[str], labels: Sequence[Row], measures: Sequence[Measure], most_together: int = _MOST_TOGETHER
) -> list[Table]:
    """Tables with row `labels` on the left, under `headers`, then the measures. Measures share a table if they fit."""
    tables: list[list[Measure]] = []
    for part in (part for measure in measures for part in _parts(measure)):
        if tables and sum(len(each.columns) for each in (*tables[-1], part)) <= most_together:
            tables[-1].append(part)
        else:
            tables.append([part])
    return [_table(headers, labels, each) for each in tables]
