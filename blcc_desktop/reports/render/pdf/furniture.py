"""Each page's header and footer. A screen reader hears their text once, on the first page or the last."""

from reportlab.lib.utils import ImageReader

from blcc_desktop.reports.document import Document
from blcc_desktop.reports.render.fonts import cut, one_line, placed, width_of
from blcc_desktop.reports.render.pdf.painter import PAGE_HEIGHT, Painter
from blcc_desktop.reports.render.pdf.tags import Tag
from blcc_desktop.reports.render.printed import LOGO_HEIGHT, WIDTH, logo_width, read_logo
from blcc_desktop.reports.render.shapes import Shape, Type, rule
from blcc_desktop.reports.render.style import MUTED, RULE
from blcc_desktop.text.wording import shortened
from blcc_desktop.version import INDEPENDENCE

_UNPRINTABLE = 36.0
"""Half an inch at the edge of the paper, which a printer may not reach."""
_MARKING_ROOM = 13.0
_HEADER, _FOOTER = "/Type/Pagination/Subtype/Header", "/Type/Pagination/Subtype/Footer"
_SMALL = Type(7.5, colour=MUTED)


class Furniture:
    def __init__(self, document: Document, root: Tag) -> None:
        self._document, self._root = document, root
        logo = read_logo(document.logo) if document.logo else None
        self._logo: ImageReader | None = ImageReader(logo) if logo else None
        self._logo_width = logo_width(logo) if logo else 0.0
        self._marking = one_line(shortened(document.marking, 200))
        self._edge = _UNPRINTABLE + (_MARKING_ROOM if self._marking else 0.0)
        self.body_top = self._edge + (LOGO_HEIGHT + 4 if self._logo else 18)
        self.body_height = PAGE_HEIGHT - self._edge - 26 - self.body_top

    def draw_header(self, painter: Painter, number: int) -> None:
        document, is_first = self._document, number == 1
        self._draw(painter, self._marking_at(_UNPRINTABLE + 10), _HEADER, is_first)
        left, baseline = 0.0, self.body_top - 9
        if self._logo:
            tag = Tag("Figure", self._root, alt=document.logo_text) if is_first else None
            painter.draw_image(tag, self._logo, self._edge, self._logo_width, LOGO_HEIGHT)
            left = self._logo_width + 8
        if agency := cut(document.agency, WIDTH * 0.55 - left, Type(9)):
            self._draw(painter, [placed(agency, left, baseline, Type(9))], _HEADER, is_first)
        if not is_first:
            title = cut(document.title, WIDTH * 0.43, _SMALL)
            self._draw(painter, [placed(title, WIDTH, baseline, _SMALL, 1)], _HEADER)

    def draw_footer(self, painter: Painter, number: int, count: int) -> None:
        foot = PAGE_HEIGHT - self._edge - 3
        page = placed(f"Page {number} of {count}", WIDTH, foot - 9, _SMALL, 1)
        self._draw(painter, [rule(0, WIDTH, foot - 18, RULE, 0.5), page], _FOOTER)
        provenance = placed(cut(self._document.provenance, WIDTH - 70, _SMALL), 0, foot - 9, _SMALL)
        self._draw(painter, [provenance, placed(INDEPENDENCE, 0, foot, _SMALL)], _FOOTER, number == count)
        self._draw(painter, self._marking_at(PAGE_HEIGHT - _UNPRINTABLE - 3), _FOOTER)

    def _marking_at(self, baseline: float) -> list[Shape]:
        if not self._marking:
            return []
        size = min(10.0, WIDTH / width_of(self._marking, Type(1, True)))
        return [placed(self._marking, WIDTH / 2, baseline, Type(size, True), 0.5)]

    def _draw(self, painter: Painter, shapes: list[Shape], place: str, is_heard: bool = False) -> None:
        painter.draw(Tag("P", self._root) if is_heard and shapes else None, shapes, artifact=place)
