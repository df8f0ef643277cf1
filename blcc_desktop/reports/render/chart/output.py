"""A chart's figure as a PNG picture, an SVG drawing, or shapes for a PDF's page. Sizes are in points."""

import io
import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform
from PIL import Image

from blcc_desktop.reports.document import Chart
from blcc_desktop.reports.render.chart.axes import positions_of
from blcc_desktop.reports.render.chart.figure import chart_figure
from blcc_desktop.reports.render.fonts import width_of
from blcc_desktop.reports.render.shapes import POINTS_PER_INCH, Area, Clipped, Lines, Point, Shape, Type, Words
from blcc_desktop.reports.render.style import PAPER, ChartTheme


class Picture(NamedTuple):
    image: Image.Image
    point_pixels: tuple[float, ...]
    """Each chart point's distance in pixels from the image's left edge, or from its top in a horizontal chart."""


def chart_picture(chart: Chart, width: float, height: float, dpi: float, theme: ChartTheme = PAPER) -> Picture:
    with chart_figure(chart, width, height, theme) as figure:
        figure.set_dpi(dpi)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        pixels = figure.axes[0].transData.transform(np.outer(positions_of(chart), (1, 1)))
    along = image.height - pixels[:, 1] if chart.horizontal else pixels[:, 0]
    return Picture(image, tuple(along.tolist()))


def chart_png(chart: Chart, width: float, height: float, dpi: float = 300) -> bytes:
    content = io.BytesIO()
    chart_picture(chart, width, height, dpi).image.save(content, "PNG", dpi=(dpi, dpi), compress_level=3)
    return content.getvalue()


def chart_svg(chart: Chart, width: float, height: float) -> bytes:
    """The chart as SVG. Its letters are outlines, so it looks the same on a machine that lacks our font."""
    content = io.BytesIO()
    with chart_figure(chart, width, height) as figure:
        canvas: Any = FigureCanvasSVG(figure)
        canvas.print_svg(content, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return content.getvalue()


def chart_shapes(chart: Chart, width: float, height: float) -> list[Shape]:
    renderer = _ShapeRenderer(width, height)
    with chart_figure(chart, width, height) as figure:
        figure.set_frameon(False)
        figure.draw(renderer)
    return renderer.shapes


def _type_of(font: FontProperties) -> Type:
    return Type(font.get_size_in_points(), font.get_weight() != "normal")


class _ShapeRenderer(RendererBase):
    """A matplotlib backend that collects our own shapes, so that a PDF's charts are vectors in its embedded fonts."""

    _FINENESS = 20
    """The factor by which curves are enlarged before they are cut into straight lines, so that they print smooth."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self._size = (width, height)
        self.shapes: list[Shape] = []

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        type = _type_of(prop)
        return width_of(s, type), 0.9 * type.size, 0.2 * type.size

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        self.shapes.append(Words(x, y, s, _type_of(prop)._replace(colour=to_hex(gc.get_rgb())), angle == 90))

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        outlines = self._outlines(path, transform)
        if not outlines:
            return
        if rgbFace is not None:
            self.shapes += [Area(outline, to_hex(rgbFace)) for outline in outlines]
        if hatch := gc.get_hatch_path():
            self._hatch(gc, hatch, outlines)
        if width := gc.get_linewidth():
            dashes = tuple((np.asarray(gc.get_dashes()[1] or (), dtype=float) / width).tolist())
            self.shapes.append(Lines(outlines, to_hex(gc.get_rgb()), width, dashes))

    def _outlines(self, path: Path, transform: Transform) -> list[list[Point]]:
        """The path as lists of points, with y measured from the top."""
        flipped = Affine2D().scale(1, -1).translate(0, self._size[1]).scale(self._FINENESS)
        polygons = path.to_polygons(transform + flipped, closed_only=False)
        return [(np.asarray(polygon) / self._FINENESS).tolist() for polygon in polygons]

    def _hatch(self, gc: GraphicsContextBase, hatch: Path, outlines: list[list[Point]]) -> None:
        """Fill the outlines with a hatch, by repeating the one-inch tile of lines that matplotlib gives."""
        inch, corners = POINTS_PER_INCH, np.concatenate(outlines)
        tile = (np.asarray(hatch.vertices) * (inch, -inch) + (0, inch)).reshape(-1, 2, 2)
        spans = (range(math.floor(each.min() / inch), math.ceil(each.max() / inch)) for each in corners.T)
        tiles = []
        for column, row in itertools.product(*spans):
            left, top = column * inch, row * inch
            lines = Lines(
                (tile + np.array((left, top))).tolist(), to_hex(gc.get_hatch_color()), gc.get_hatch_linewidth()
            )
            square = [(left, top), (left + inch, top), (left + inch, top + inch), (left, top + inch)]
            tiles.append(Clipped([square], [lines]))
        self.shapes.append(Clipped(outlines, tiles))
