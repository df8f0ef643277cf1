"""What stands once above an audit table, such as `State: Ohio` or `Electricity: $0.10/kWh`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from blcc_desktop.data.spellings import find_sector
from blcc_desktop.formats.portfolios.columns import Column, Role
from blcc_desktop.formats.portfolios.headers import understand
from blcc_desktop.formats.portfolios.words import (
    find_resource,
    is_unit_word,
    parse_units,
    resource_sold_as,
    state_in,
    words_of,
)
from blcc_desktop.formats.table_cells import own_cells, shows_percent

_FOR_EVERY_ROW = (
    Role.STATE, Role.SECTOR, Role.FACILITY, Role.FACILITY_ID, Role.AGENCY, Role.AREA, Role.PRICE, Role.FUEL,
    Role.ESCALATION, Role.LIFE,
)  # fmt: skip


def _pairs(row: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Each label, its value, and any unit in the cell after."""
    cells = own_cells(row)
    while cells:
        label = cells.pop(0)
        inline = [
            re.fullmatch(r"\s*([^:=]+)[:=]\s*(\S.*?)\s*", part)
            for part in re.split(r"[;|]|(?:,|(?<!:)\s\s)(?=[^,:]+:)", label)
        ]
        if any(inline):
            yield from ((found[1].strip(), found[2], "") for found in inline if found)
        elif cells and (label.endswith(":") or understand(label).role or re.match(r"\W*\d", cells[0])):
            value = cells.pop(0)
            has_unit = cells and (words := words_of(cells[0])) and all(map(is_unit_word, words))
            yield label.rstrip(": "), value, cells.pop(0) if has_unit else ""


def _as_price(column: Column, value: str, unit: str) -> Column:
    """A fuel's bare name labels a price if what follows is in dollars for a unit."""
    text = unit or re.sub(r"^[^a-zA-Z/¢]*", "", value)
    is_per = "per" in words_of(text)
    if column.role is Role.SAVED and is_per and not column.unit and "saved" not in words_of(column.title):
        column = replace(column, role=Role.PRICE)
    if column.role is not Role.PRICE:
        return column
    column = replace(column, unit=unit or column.unit).checked()
    if column.resource is None and not column.doubt:
        sold_as = column.units.unit or next((parse_units(w).unit for w in words_of(text)[-1:] if is_unit_word(w)), "")
        return replace(column, resource=resource_sold_as(sold_as))
    return column


def _labelled(rows: Sequence[Sequence[str]]) -> Iterator[tuple[str, str, str]]:
    """Labels stand before their values, or in a row above them."""
    waiting = list(rows)
    while waiting:
        row = waiting.pop(0)
        labels = [cell for cell in row if cell]
        is_all_labels = len(labels) > 1 and all(understand(cell).role in _FOR_EVERY_ROW for cell in labels)
        if is_all_labels and waiting and not any(re.search(r":.*\w", cell) for cell in labels):
            yield from (
                (label, value, "") for label, value in zip(row, waiting.pop(0), strict=False) if label and value
            )
        else:
            yield from _pairs(row)


def _is_something_else(column: Column, value: str) -> bool:
    """Such as `Utility: Dominion`, `Rate schedule: GS-2`, `Location: Hangar 3` or `Rate: 3%`."""
    match column.role:
        case Role.FUEL:
            return not find_resource(value)
        case Role.SECTOR:
            return not find_sector(value)
        case Role.STATE:
            return words_of(column.title) == ("location",) and not state_in(value)
    return column.role is Role.PRICE and (shows_percent(value) or not re.match(r"\W*\d", value))


def facts_above(rows: Sequence[Sequence[str]]) -> tuple[list[tuple[Column, str]], list[str]]:
    """Each as a column and its one cell; and the labels of those that might matter and are not used."""
    facts, unused = [], []
    for label, value, unit in _labelled(rows):
        column = _as_price(understand(label), value, unit)
        if column.role in _FOR_EVERY_ROW and not column.doubt and not _is_something_else(column, value):
            facts.append((column, value))
        elif column.role in _FOR_EVERY_ROW or re.match(r"\W*\d", value):
            unused.append(label)
    return facts, unused
