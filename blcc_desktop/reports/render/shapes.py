"""The shapes that a PDF's pages are drawn with. Lengths are in points, from the top left corner."""

from collections.abc import Sequence
from typing import NamedTuple

from blcc_desktop.reports.render.style import INK

POINTS_PER_INCH = 72
Point = tuple[float, float]


class Type(NamedTuple):
    size: float
    bold: bool = False
    colour: str = INK

    @property
    def leading(self) -> float:
        return 1.2 * self.size


class Words(NamedTuple):
    """One line of text, whose baseline starts at x, y."""

    x: float
    y: float
    text: str
    type: Type
    reads_upward: bool = False


class Area(NamedTuple):
    corners: Sequence[Point]
    colour: str


class Lines(NamedTuple):
    """Lines of one colour and width. Each path is drawn through its points."""

    paths: Sequence[Sequence[Point]]
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    """Lengths on and off, in line widths."""


class Clipped(NamedTuple):
    """Shapes that show only inside the outlines."""

    outlines: Sequence[Sequence[Point]]
    shapes: Sequence["Shape"]


Shape = Words | Area | Lines | Clipped


def box(left: float, top: float, right: float, bottom: float, colour: str) -> Area:
    return Area([(left, top), (right, top), (right, bottom), (left, bottom)], colour)


def rule(left: float, right: float, y: float, colour: str, width: float) -> Lines:
    return Lines([[(left, y), (right, y)]], colour, width)
