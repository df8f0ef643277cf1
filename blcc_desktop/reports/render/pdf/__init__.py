"""A document as a tagged US Letter PDF, with embedded fonts, vector charts and bookmarks."""

import itertools
import math
import threading
from collections.abc import Sequence

from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.document import Block, Document, Heading, PageBreak
from blcc_desktop.reports.render.fonts import cut
from blcc_desktop.reports.render.pdf.blocks import Typesetter
from blcc_desktop.reports.render.pdf.furniture import Furniture
from blcc_desktop.reports.render.pdf.pages import Page, paginate
from blcc_desktop.reports.render.pdf.painter import Painter
from blcc_desktop.reports.render.pdf.strips import Entry, Part, Strip, height_of, paragraph, written
from blcc_desktop.reports.render.pdf.tags import Tag
from blcc_desktop.reports.render.printed import PAD, WIDTH
from blcc_desktop.reports.render.shapes import Type, rule
from blcc_desktop.reports.render.style import ACCENT, RULE

_FORM_SIZES = ((9.5, 2.0), (9.0, 1.6), (8.5, 1.3), (8.0, 1.0), (7.5, 0.8), (7.0, 0.6))
"""(type size, row padding) pairs in points, tried in turn until a one-page form fits its page."""
_LAYOUT_SHARE = 0.3
# Reportlab keeps state in its registered fonts, and the window renders on background threads.
_ONE_AT_A_TIME = threading.Lock()


def _title(document: Document, root: Tag, size: float) -> list[Strip]:
    size *= 0.6 if len(document.title) > 120 else 1
    subtitle = paragraph(Entry(Tag("P", root), document.subtitle, Type(8 + size / 6, True, ACCENT)))
    title = paragraph(Entry(Tag("H1", root), document.title or document.subtitle, Type(size, True)), 1, 3)
    title[0].bookmark = "" if document.cover else document.title
    return [*subtitle, *title, Strip(1.2, [(None, [rule(0, WIDTH, 0.6, ACCENT, 1.2)])], after=size / 4)]


def _form(document: Document, blocks: Sequence[Block], root: Tag, height: float, is_first: bool) -> list[Strip]:
    """A form's strips in the largest type that fits one page, or else at 9 points. `is_first` adds the title."""
    for size, lead in (*_FORM_SIZES, _FORM_SIZES[1]):
        strips = [*(_title(document, root, 15) if is_first else ()), *Typesetter(root, size, lead).strips(blocks)]
        if height_of(strips) < height:
            break
    strips[0].starts_page = True
    return strips


def _contents(entries: Sequence[tuple[str, int]], root: Tag) -> list[Strip]:
    """The table of contents: each section and its page, down two columns."""
    whole, type, step, gap = Tag("TOC", root), Type(9), 13.5, 16.0
    rows = math.ceil(len(entries) / 2)
    parts: list[Part] = []
    for place, (title, page) in enumerate(entries):
        left, top = place // rows * (WIDTH + gap) / 2, place % rows * step
        right = left + (WIDTH - gap) / 2
        name = Entry(Tag("P", Tag("TOCI", whole)), title, type, left + PAD, right - PAD)
        parts += [
            (None, [rule(left, right, top + step, RULE, 0.25)]),
            written(name, [cut(title, right - left - 30, type)], top + 1.3),
            written(name._replace(align=1), [str(page)], top + 1.3),
        ]
    heading = paragraph(Entry(Tag("H2", root), "Contents", Type(9.5, True)), 6, 2)
    return [*heading, Strip(rows * step, parts, after=6)] if entries else []


def _pages(document: Document, root: Tag, height: float, progress: Progress) -> list[Page]:
    def paged(*parts: Sequence[Strip]) -> list[Page]:
        return list(paginate([strip for part in parts for strip in part], height, document.subtitle))

    if document.is_form:
        forms = itertools.groupby(document.blocks, lambda block: isinstance(block, PageBreak))
        pages = (list(blocks) for is_break, blocks in forms if not is_break)
        return paged(*(_form(document, blocks, root, height, not k) for k, blocks in enumerate(pages)))
    typesetter = Typesetter(root)
    body = typesetter.strips(document.blocks, progress)
    if not document.cover:
        return paged(_title(document, root, 17), body)
    front = [*_title(document, root, 20), *typesetter.strips([document.cover])]
    # The contents take the same room whatever their numbers, so a first pass can find those.
    sections = [(block.text, 0) for block in document.blocks if isinstance(block, Heading) and block.level == 1]
    sections = [
        (strip.bookmark, number)
        for number, page in enumerate(paged(front, _contents(sections, root), body), 1)
        for _, strip in page
        if strip.in_contents
    ]
    return paged(front, _contents(sections, root), body)


def render_pdf(document: Document, progress: Progress = no_progress) -> bytes:
    root = Tag("Document")
    furniture = Furniture(document, root)
    pages = _pages(document, root, furniture.body_height, lambda done: progress(done * _LAYOUT_SHARE))
    with _ONE_AT_A_TIME:
        painter = Painter(document.full_title, document.subtitle, document.author)
        for number, page in enumerate(pages, 1):
            progress(_LAYOUT_SHARE + (1 - _LAYOUT_SHARE) * (number - 1) / len(pages))
            furniture.draw_header(painter, number)
            for top, strip in page:
                painter.draw_strip(strip, furniture.body_top + top)
            furniture.draw_footer(painter, number, len(pages))
            painter.end_page()
        return painter.finish(root)
