"""A page is a stack of strips: bands across it, such as a line of text or a table's row, that are never split."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from blcc_desktop.reports.document import Trail
from blcc_desktop.reports.render.fonts import placed, wrapped
from blcc_desktop.reports.render.pdf.tags import Tag
from blcc_desktop.reports.render.printed import WIDTH
from blcc_desktop.reports.render.shapes import Shape, Type

_LINES_TO_A_STRIP = 8
Part = tuple[Tag | None, Sequence[Shape]]
"""A (tag, shapes) pair. The tag tells a screen reader what the shapes are; with None, it skips them as artifacts."""


class Bond(IntEnum):
    """How strongly a page break is avoided between a strip and the next one."""

    FREE = 0
    LOOSE = 1
    """Avoid a break here, unless that would leave much of the page blank."""
    TIGHT = 2


@dataclass(slots=True)
class Strip:
    height: float
    parts: Sequence[Part]
    before: float = 0.0
    after: float = 0.0
    """The space below the strip. Between two strips, the larger of `after` and `before` is given."""
    bond: Bond = Bond.FREE
    starts_page: bool = False
    trail: Trail = ()
    header: Sequence["Strip"] = ()
    """The table header that is repeated above this strip when it starts a page."""
    bookmark: str = ""
    in_contents: bool = False
    draw_to_fit: Callable[[float], Sequence[Part]] | None = None
    """For a chart, a function from its final height to its parts. It may shrink to `least_height` to fit a page."""
    least_height: float = 0.0


class Entry(NamedTuple):
    """The text that one column of a strip holds."""

    tag: Tag | None
    text: str
    type: Type
    left: float = 0.0
    right: float = WIDTH
    align: float = 0.0


def written(entry: Entry, lines: Sequence[str], top: float) -> Part:
    x, type = entry.left + entry.align * (entry.right - entry.left), entry.type
    baseline = top + 0.95 * type.size
    return entry.tag, [placed(line, x, baseline + k * type.leading, type, entry.align) for k, line in enumerate(lines)]


def lines_of(entry: Entry) -> list[str]:
    return wrapped(entry.text, entry.right - entry.left + 0.01, entry.type)


def bonded(strips: list[Strip], bond: Bond) -> list[Strip]:
    for strip in strips:
        strip.bond = max(strip.bond, bond)
    return strips


def spaced(strips: list[Strip], before: float, after: float) -> list[Strip]:
    if strips:
        strips[0].before, strips[-1].after = before, after
    return strips


def paragraph(entry: Entry, before: float = 0.0, after: float = 0.0) -> list[Strip]:
    """A strip for each line of a paragraph. Neither the first line nor the last is left alone on a page."""
    strips = [Strip(entry.type.leading, [written(entry, [line], 0)]) for line in lines_of(entry)]
    if len(strips) > 1:
        bonded([strips[0], strips[-2]], Bond.TIGHT)
    return spaced(strips, before, after)


def row(
    entries: Sequence[Entry],
    padding: tuple[float, float],
    backdrop: Callable[[float], Sequence[Shape]] = lambda _: (),
    sits_low: bool = False,
) -> list[Strip]:
    """A row of entries as one strip, or several if it is very tall. `sits_low` aligns the entries at the bottom."""
    columns = [lines_of(entry) for entry in entries]
    count, leading = max(1, *map(len, columns)), entries[0].type.leading
    strips = []
    for start in range(0, count, _LINES_TO_A_STRIP):
        end = min(count, start + _LINES_TO_A_STRIP)
        top = padding[0] if start == 0 else 0.0
        height = top + (end - start) * leading + (padding[1] if end == count else 0.0)
        parts: list[Part] = [(None, backdrop(height))]
        for entry, lines in zip(entries, columns, strict=True):
            drop = (count - len(lines)) * leading if sits_low and count <= _LINES_TO_A_STRIP else 0.0
            parts.append(written(entry, lines[start:end], top + drop))
        strips.append(Strip(height, parts))
    bonded(strips[:-1], Bond.LOOSE)
    return strips


def height_of(strips: Sequence[Strip]) -> float:
    gaps = (max(above.after, below.before) for above, below in pairwise(strips))
    return sum(strip.height for strip in strips) + sum(gaps)
