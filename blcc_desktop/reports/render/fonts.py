"""Measuring text, and breaking or cutting it to fit."""

import itertools
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from blcc_desktop.reports.render.shapes import Type, Words
from blcc_desktop.reports.render.style import fallback_font, text_font
from blcc_desktop.text.wording import writable

REGULAR, BOLD, FALLBACK = "Text", "Text-Bold", "Fallback"


@cache
def advances(font: str) -> dict[str, float]:
    """The width of each character that the font has, at size 1. Registers the font with reportlab."""
    loaded = TTFont(font, str(fallback_font() if font == FALLBACK else text_font(font == BOLD)))
    pdfmetrics.registerFont(loaded)
    # Skip characters beyond 16 bits, which reportlab can't map back to Unicode for a PDF reader.
    return {chr(code): width / 1000 for code, width in loaded.face.charWidths.items() if code <= 0xFFFF}


def _spelled(character: str) -> str:
    """A character's Unicode number, shown where no font has the character, so that nothing vanishes."""
    return f"[U+{ord(character):04X}]"


def one_line(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFC", writable(text)).split())
    return text if text.isprintable() else "".join(c if c.isprintable() else _spelled(c) for c in text)


def runs(line: str, bold: bool) -> Iterator[tuple[str, str]]:
    """The line as (font name, text) pieces, using the fallback font for characters that the main font lacks."""
    font = BOLD if bold else REGULAR
    for is_covered, run in itertools.groupby(line, advances(font).__contains__):
        if is_covered:
            yield font, "".join(run)
        else:
            yield FALLBACK, "".join(c if c in advances(FALLBACK) else _spelled(c) for c in run)


def drawable(text: str) -> str:
    """The text on one line, with each character that the fonts lack shown by its number."""
    return "".join(run for _, run in runs(one_line(text), bold=False))


@lru_cache(maxsize=4096)
def _unit_width(line: str, bold: bool) -> float:
    return sum(sum(map(advances(font).__getitem__, run)) for font, run in runs(line, bold))


def width_of(line: str, type: Type) -> float:
    return _unit_width(line, type.bold) * type.size


def placed(line: str, x: float, y: float, type: Type, align: float = 0.0) -> Words:
    """A line of text at x, y. `align` is the fraction of it left of x: 0.5 centres it, and 1 ends it there."""
    return Words(x - align * width_of(line, type) if align else x, y, line, type)


def _fitting_length(line: str, room: float, type: Type) -> int:
    """How many characters fit in `room`. It is at least one, so that breaking a line always makes progress."""
    edges = itertools.accumulate(width_of(character, type) for character in line)
    return max(1, sum(1 for _ in itertools.takewhile(lambda edge: edge <= room, edges)))


def cut(text: str, room: float, type: Type) -> str:
    """The text on one line, ending in an ellipsis if it is too long."""
    line = one_line(text)
    if width_of(line, type) <= room:
        return line
    return line[: _fitting_length(line, room - width_of("…", type), type)].rstrip() + "…"


def wrapped(text: str, room: float, type: Type) -> list[str]:
    """The text as lines that fit `room`, broken between words where possible."""
    lines = []
    for line in map(one_line, text.splitlines()):
        if width_of(line, type) > room:
            while (length := _fitting_length(line, room, type)) < len(line):
                space = line.rfind(" ", 0, length + 1)
                end = space if space > 0 else length
                lines.append(line[:end])
                line = line[end:].lstrip()
        lines.append(line)
    return lines
