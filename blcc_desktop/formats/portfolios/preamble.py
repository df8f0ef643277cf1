"""Facts given once above an audit table, for all its rows, such as `State: Ohio` or `Electricity: $0.10/kWh`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from blcc_desktop.formats.header_words import is_unit, physical_unit, resource_sold_as, words_of
from blcc_desktop.formats.portfolios.cells import cell_reader
from blcc_desktop.formats.portfolios.columns import Column, Role
from blcc_desktop.formats.portfolios.headers import understand
from blcc_desktop.formats.table_cells import own_cells, shows_percent

_FOR_EVERY_ROW = (
    Role.STATE, Role.SECTOR, Role.FACILITY, Role.FACILITY_ID, Role.AGENCY, Role.AREA, Role.PRICE, Role.FUEL,
    Role.ESCALATION, Role.LIFE,
)  # fmt: skip


def _pairs(row: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Each label in a row, its value, and any unit in the cell after."""
    cells = own_cells(row)
    while cells:
        label = cells.pop(0)
        parts = re.split(r"[;|]|(?:,|(?<!:)\s\s)(?=[^,:]+:)", label)
        inline = [re.fullmatch(r"\s*([^:=]+)[:=]\s*(\S.*?)\s*", part) for part in parts]
        if any(inline):
            yield from ((found[1].strip(), found[2], "") for found in inline if found)
        elif cells and (label.endswith(":") or understand(label).role or re.match(r"\W*\d", cells[0])):
            value = cells.pop(0)
            yield label.rstrip(": "), value, cells.pop(0) if cells and is_unit(cells[0]) else ""


def _as_price(column: Column, value: str, unit: str) -> Column:
    """The column, with a price's unit and fuel filled in. A bare fuel name labels a price if `value` is per unit."""
    text = unit or re.sub(r"^[^a-zA-Z/¢]*", "", value)
    is_per = "per" in words_of(text)
    if column.role is Role.SAVED and is_per and not column.unit and "saved" not in words_of(column.title):
        column = replace(column, role=Role.PRICE)
    if column.role is not Role.PRICE:
        return column
    column = replace(column, unit=unit or column.unit).checked()
    if column.resource is None and not column.doubt:
        sold_as = column.units.unit or physical_unit("".join(words_of(text)[-1:]))
        return replace(column, resource=resource_sold_as(sold_as))
    return column


def _labelled(rows: Sequence[Sequence[str]]) -> Iterator[tuple[str, str, str]]:
    """Each (label, value, unit) in the rows above the table. A value comes after its label or in the row below."""
    waiting = list(rows)
    while waiting:
        row = waiting.pop(0)
        labels = [cell for cell in row if cell]
        is_all_labels = len(labels) > 1 and all(understand(cell).role in _FOR_EVERY_ROW for cell in labels)
        if is_all_labels and waiting and not any(re.search(r":.*\w", cell) for cell in labels):
            yield from ((a, b, "") for a, b in zip(row, waiting.pop(0), strict=False) if a and b)
        else:
            yield from _pairs(row)


def _is_fact(column: Column, value: str) -> bool:
    """Whether the value fits its label and applies to every row, unlike `Utility: Dominion` or `Rate: 3%`."""
    if column.role is Role.PRICE:
        return bool(re.match(r"\W*\d", value)) and not shows_percent(value)
    is_chosen = column.role in (Role.FUEL, Role.SECTOR) or "location" in column.words
    return cell_reader(column, float)(value).value is not None if is_chosen else column.role in _FOR_EVERY_ROW


def facts_above(rows: Sequence[Sequence[str]]) -> tuple[list[tuple[Column, str]], list[str]]:
    """The facts in these rows, each as a column and its one cell; and the labels of figures that are not used."""
    facts, unused = [], []
    for label, value, unit in _labelled(rows):
        column = _as_price(understand(label), value, unit)
        if not column.doubt and _is_fact(column, value):
            facts.append((column, value))
        elif column.role in _FOR_EVERY_ROW or re.match(r"\W*\d", value):
            unused.append(label)
    return facts, unused
