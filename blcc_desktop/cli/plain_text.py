"""Printing blocks as plain text, for people."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from blcc_desktop.reports.document import Block, Bullets, Callout, Facts, Heading, Paragraph, Table, Tiles
from blcc_desktop.text.wording import shortened, writable

_WIDTH, _CELL_WIDTH, _LONGEST_CELL = 100, 60, 400


def print_blocks(blocks: Iterable[Block]) -> None:
    for block in blocks:
        if lines := list(_lines(block)):
            print(writable("\n".join(lines)), end="\n\n")


def _lines(block: Block) -> Iterator[str]:
    match block:
        case Heading():
            yield from (block.text, "=-~"[block.level - 1] * min(_WIDTH, len(block.text)))
        case Paragraph():
            yield textwrap.fill(block.text, _WIDTH)
        case Callout():
            yield textwrap.fill(f"{block.title}. {block.text}", _WIDTH)
        case Bullets():
            yield from (
                textwrap.fill(item, _WIDTH, initial_indent="- ", subsequent_indent="  ") for item in block.items
            )
        case Facts() | Tiles():
            width = max((len(label) for label, _ in block.pairs), default=0)
            yield from (f"{label:{width}}  {value}" for label, value in block.pairs)
        case Table():
            yield from _table_lines(block)


def _wrapped(row: Sequence[str]) -> list[tuple[str, ...]]:
    """A table row as printed lines, each a tuple of cells. Long cells wrap, as cutting may hide what differs."""
    cells = (textwrap.wrap(shortened(cell, _LONGEST_CELL), _CELL_WIDTH) or [""] for cell in row)
    return list(zip_longest(*cells, fillvalue=""))


def _table_lines(table: Table) -> Iterator[str]:
    head, body = _wrapped(table.headers), [line for row in table.texts() for line in _wrapped(row)]
    widths = [max(map(len, column)) for column in zip(*head, *body, strict=True)]
    for line in (*head, ["-" * width for width in widths], *body):
        cells = zip(line, widths, table.numeric, strict=True)
        yield "  ".join(cell.rjust(w) if right else cell.ljust(w) for cell, w, right in cells).rstrip()
