"""Drawing on a PDF's pages. Everything drawn is either tagged or marked as an artifact."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import LETTER
from reportlab.pdfgen.canvas import Canvas

from blcc_desktop.reports.render.fonts import REGULAR, advances, one_line, runs
from blcc_desktop.reports.render.pdf.strips import Strip
from blcc_desktop.reports.render.pdf.tags import Tag, write_structure
from blcc_desktop.reports.render.printed import WIDTH
from blcc_desktop.reports.render.shapes import Area, Clipped, Lines, Point, Shape, Type, Words
from blcc_desktop.text.wording import shortened
from blcc_desktop.version import PRODUCT_VERSION

PAGE_WIDTH, PAGE_HEIGHT = LETTER
_SIDE = (PAGE_WIDTH - WIDTH) / 2
# Encoding the PDF's streams as ASCII85 would only make them larger and slower.
rl_config.useA85 = False


@cache
def _rgb(colour: str) -> str:
    return "{:.3f} {:.3f} {:.3f}".format(*HexColor(colour).rgb())


def _path(points: Sequence[Point], top: float) -> str:
    first, *rest = (f"{_SIDE + x:.2f} {PAGE_HEIGHT - top - y:.2f}" for x, y in points)
    return f"{first} m " + " ".join(f"{point} l" for point in rest) + (" h" if rest[-1:] == [first] else "")


class Painter:
    """Draws shapes on the PDF. x runs from the left margin, and y down from `top` points below the paper's top edge."""

    def __init__(self, title: str, subject: str, author: str) -> None:
        advances(REGULAR)
        self._buffer = io.BytesIO()
        self._title = one_line(title)
        self._marked: list[list[Tag]] = [[]]
        self._encoded: dict[tuple[str, Type], str] = {}
        self._canvas = Canvas(self._buffer, LETTER, pdfVersion=(1, 7), initialFontName=REGULAR, lang="en-US")
        self._canvas.setTitle(self._title)
        self._canvas.setSubject(subject)
        self._canvas.setAuthor(author)
        self._canvas.setCreator(PRODUCT_VERSION)
        self._canvas.setViewerPreference("DisplayDocTitle", "true")

    def draw_strip(self, strip: Strip, top: float) -> None:
        if strip.bookmark:
            key = f"{len(self._marked)}-{top}"
            self._canvas.bookmarkHorizontalAbsolute(key, PAGE_HEIGHT - top + 20)
            self._canvas.addOutlineEntry(shortened(strip.bookmark, 90), key, len(strip.trail), closed=True)
        for tag, shapes in strip.draw_to_fit(strip.height) if strip.draw_to_fit else strip.parts:
            if tag and tag.alt:
                _set_bounds(tag, top, WIDTH, strip.height)
            self.draw(tag, shapes, top)

    def draw(self, tag: Tag | None, shapes: Sequence[Shape], top: float = 0.0, artifact: str = "/Type/Layout") -> None:
        if tag:
            tag.join()
        if shapes:
            with self._marking(tag, artifact):
                for shape in shapes:
                    self._shape(shape, top)

    def draw_image(self, tag: Tag | None, image: Any, top: float, width: float, height: float) -> None:
        if tag:
            tag.join()
            _set_bounds(tag, top, width, height)
        with self._marking(tag, "/Type/Pagination/Subtype/Header"):
            self._canvas.drawImage(image, _SIDE, PAGE_HEIGHT - top - height, width, height, "auto", True)

    def end_page(self) -> None:
        self._canvas.showPage()
        self._marked.append([])

    def finish(self, root: Tag) -> bytes:
        write_structure(self._canvas, root, self._marked[:-1], self._title)
        self._canvas.save()
        return self._buffer.getvalue()

    @contextmanager
    def _marking(self, tag: Tag | None, artifact: str) -> Iterator[None]:
        if tag:
            on_page = self._marked[-1]
            self._canvas.addLiteral(f"/{tag.role}<</MCID {len(on_page)}>>BDC")
            tag.kids.append((len(self._marked) - 1, len(on_page)))
            on_page.append(tag)
        else:
            self._canvas.addLiteral(f"/Artifact<<{artifact}>>BDC")
        yield
        self._canvas.addLiteral("EMC")

    def _shape(self, shape: Shape, top: float) -> None:
        match shape:
            case Words():
                self._words(shape, top)
            case Area():
                self._canvas.addLiteral(f"{_rgb(shape.colour)} rg {_path(shape.corners, top)} f")
            case Lines():
                dashes = " ".join(f"{length * shape.width:.2f}" for length in shape.dashes)
                paths = " ".join(_path(path, top) for path in shape.paths)
                self._canvas.addLiteral(f"{_rgb(shape.colour)} RG {shape.width} w 1 j [{dashes}] 0 d {paths} S")
            case Clipped():
                self._canvas.addLiteral(f"q {' '.join(_path(outline, top) for outline in shape.outlines)} W n")
                for inner in shape.shapes:
                    self._shape(inner, top)
                self._canvas.addLiteral("Q")

    def _words(self, words: Words, top: float) -> None:
        turn = "0 1 -1 0" if words.reads_upward else "1 0 0 1"
        place = f"{_SIDE + words.x:.2f} {PAGE_HEIGHT - top - words.y:.2f}"
        text = self._text_at_origin(words.text, words.type)
        self._canvas.addLiteral(f"q {turn} {place} cm {_rgb(words.type.colour)} rg {text} Q")

    def _text_at_origin(self, line: str, type: Type) -> str:
        """PDF code for a line of text. It is kept for reuse, since encoding is the slowest part of a long report."""
        if (line, type) not in self._encoded:
            text = self._canvas.beginText()
            # The space keeps a screen reader from running this line's last word into the next one's first.
            for font, run in runs(line + " ", type.bold):
                text.setFont(font, type.size)
                text.textOut(run)
            self._encoded[line, type] = text.getCode()
        return self._encoded[line, type]


def _set_bounds(figure: Tag, top: float, width: float, height: float) -> None:
    corners = (_SIDE, PAGE_HEIGHT - top - height, _SIDE + width, PAGE_HEIGHT - top)
    figure.attributes = "/O/Layout/Placement/Block/BBox[{:.1f} {:.1f} {:.1f} {:.1f}]".format(*corners)
