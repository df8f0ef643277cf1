"""Sharing strips out among pages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from blcc_desktop.reports.document import Trail, trail_words
from blcc_desktop.reports.render.fonts import cut
from blcc_desktop.reports.render.pdf.strips import Bond, Entry, Strip, height_of, paragraph
from blcc_desktop.reports.render.printed import WIDTH
from blcc_desktop.reports.render.shapes import Type
from blcc_desktop.reports.render.style import MUTED

Page = list[tuple[float, Strip]]
"""A page's strips, each paired with its distance from the top of the page's body."""
_MOST_BLANK = 0.45
"""The share of a page that may be left blank to keep things together."""
_CONTINUED = Type(9.5, True, MUTED)


def _continued(trail: Trail) -> list[Strip]:
    words = trail_words(tuple(cut(heading, WIDTH, _CONTINUED) for heading in trail))
    return paragraph(Entry(None, f"{words} (continued)", _CONTINUED), after=4)


def _carried_over(first: Strip, title: str, height: float) -> list[Strip]:
    """The "(continued)" heading and table header to repeat above `first`, untagged so a screen reader skips them."""
    header = [replace(strip, parts=[(None, shapes) for _, shapes in strip.parts]) for strip in first.header]
    if height_of(header) > height / 2:
        header = []
    if first.trail or header:
        return [*_continued(first.trail or (title,)), *header]
    return []


def _filled(strips: Sequence[Strip], start: int, carried: Sequence[Strip], height: float) -> Page:
    """A page of the `carried` strips and then as many from index `start` as fit in `height`, but at least one."""
    page: Page = []
    for position in range(start - len(carried), len(strips)):
        strip = carried[position - start] if position < start else strips[position]
        top = 0.0
        if page:
            above_top, above = page[-1]
            top = above_top + above.height + max(above.after, strip.before)
        room = height - top
        if strip.draw_to_fit and strip.height > room >= min(strip.least_height, 0.9 * height):
            strip = replace(strip, height=room)
        if position > start and (strip.starts_page or strip.height > room):
            break
        page.append((top, strip))
    return page


def _best_length(page: Page, least: int, height: float) -> int:
    """How many of the page's strips to keep, no fewer than `least`, so that it ends at the last good place to break."""
    for bond, most_blank in ((Bond.FREE, _MOST_BLANK), (Bond.LOOSE, 1.0)):
        for length in range(len(page), least - 1, -1):
            top, strip = page[length - 1]
            if top + strip.height < (1 - most_blank) * height:
                break
            if strip.bond <= bond:
                return length
    return len(page)


def paginate(strips: Sequence[Strip], height: float, title: str) -> Iterator[Page]:
    """Share the strips among pages. `title` heads a table that runs on to a new page under no heading."""
    start = 0
    while start < len(strips):
        carried = _carried_over(strips[start], title, height)
        page = _filled(strips, start, carried, height)
        end = start + len(page) - len(carried)
        if end < len(strips) and not strips[end].starts_page:
            page = page[: _best_length(page, len(carried) + 1, height)]
        yield page
        start += len(page) - len(carried)
