import io
import os
import subprocess
import sys
from datetime import date
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pypdfium2
import pytest
from PIL import Image, ImageColor

from blcc_desktop.reports.document import Chart, Document, Figure, Mark, Series
from blcc_desktop.reports.export import render
from blcc_desktop.reports.render.chart.axes import value_ticks
from blcc_desktop.reports.render.chart.output import chart_picture, chart_png, chart_shapes, chart_svg
from blcc_desktop.reports.render.fonts import width_of
from blcc_desktop.reports.render.shapes import Area, Lines, Words
from blcc_desktop.reports.render.style import PAPER

YEARS = tuple(f"Apr {2022 + k}" for k in range(43))
LONG = "A name that goes on <and> on\x01 " * 9
CHARTS = {
    "nothing": Chart("", "", ()),
    "zeros": Chart("Zeros", "", ("a", "b"), (Series("x", (0, 0)), Series("y", (0, 0)))),
    "one point": Chart("One", "", ("a",), lines=(Series("x", (5,)),), origin=None),
    "one day": Chart("Day", "", ("a",), lines=(Series("x", (5,)),), positions=(738000,), dated=True),
    "one place twice": Chart("Same", "", ("a", "b"), (Series("x", (1, 2)),), positions=(7.0, 7.0)),
    "nearly flat": Chart("Flat", "", ("a", "b"), lines=(Series("x", (1e9, 1e9 + 1)),), origin=None),
    "huge": Chart("Huge", "", ("a", "b"), (Series("x", (-1e18, 3e17), 2),)),
    "not a number": Chart("Gap", "", ("a", "b"), lines=(Series("x", (float("nan"), 1)),)),
    "years": Chart(
        LONG,
        "",
        YEARS,
        tuple(Series(f"Cost {k}", (k - 2.5,) * 43, k) for k in range(7)),
        point_title=LONG,
        value_title=LONG,
    ),
    "names": Chart(LONG, "", (LONG, "", "b"), (Series(LONG, (1, 2, 3)),), marks=(Mark(0, 9, LONG),), horizontal=True),
}


def extent(words):
    length, size = width_of(words.text, words.type), words.type.size
    if words.reads_upward:
        return words.x - 0.75 * size, words.y - length, words.x + 0.2 * size, words.y
    return words.x, words.y - 0.75 * size, words.x + length, words.y + 0.2 * size


@pytest.mark.parametrize("width", [230, 512, 900])
@pytest.mark.parametrize("name", CHARTS)
def test_everything_is_inside_the_chart_and_no_words_collide(name, width):
    chart = CHARTS[name]
    height = chart.height * 72
    shapes = chart_shapes(chart, width, height)
    boxes = [extent(shape) for shape in shapes if isinstance(shape, Words) and shape.text]
    points = [corner for each in boxes for corner in (each[:2], each[2:])]
    points += [point for shape in shapes if isinstance(shape, Area) for point in shape.corners]
    points += [point for shape in shapes if isinstance(shape, Lines) for path in shape.paths for point in path]
    assert [(x, y) for x, y in points if not (-0.01 <= x <= width + 0.01 and 0 <= y <= height)] == []
    assert [
        (a, b) for a, b in combinations(boxes, 2) if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
    ] == []


def test_bars_stack_away_from_zero_and_end_where_the_axis_says():
    chart = Chart("", "", ("a",), (Series("x", (100,), 0), Series("y", (-100,), 1), Series("z", (200,), 3)))
    shapes = chart_shapes(chart, 500, 300)
    grid = [s.paths[0][0][1] for s in shapes if isinstance(s, Lines) and s.colour == PAPER.grid]
    levels = {s.text: min(grid, key=lambda y: abs(y - s.y)) for s in shapes if isinstance(s, Words)}
    # The legend's samples are drawn after the bars.
    areas = [s for s in reversed(shapes) if isinstance(s, Area)]
    bars = {s.colour: sorted((s.corners[0][1], s.corners[2][1])) for s in areas}
    for look, ends in ((0, ("$100", "$0")), (1, ("$0", "−$100")), (3, ("$300", "$100"))):
        assert bars[PAPER.colours[look]] == pytest.approx([levels[end] for end in ends], abs=0.3)


@pytest.mark.parametrize(
    ("extent", "style", "labels"),
    [
        ((-10, 1050), "money", ["$0", "$250", "$500", "$750", "$1k"]),
        ((1_000_000, 1_000_400), "money", ["$1,000,000", "$1,000,100", "$1,000,200", "$1,000,300", "$1,000,400"]),
        ((0.0, 0.07), "percent", ["0%", "2%", "4%", "6%"]),
        ((0.9, 3.1), "year", ["1", "2", "3"]),
    ],
)
def test_ticks_are_round_and_tell_their_values_apart(extent, style, labels):
    assert [label for _, label in value_ticks(extent, 5, Figure(None, style))] == labels


def words_of(chart):
    return [shape.text for shape in chart_shapes(chart, 500, 200) if isinstance(shape, Words)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("months", [1, 4, 11, 18, 35, 40, 12 * 25, 12 * 100])
def test_a_study_of_any_length_has_dates_on_its_axis(months):
    days = (first := date(2022, 10, 1).toordinal(), first + months * 30.5)
    chart = Chart("", "", ("a", "b"), lines=(Series("x", (0, 1)),), positions=days, dated=True)
    dates = [words for words in words_of(chart) if not words.startswith(("$", "−"))]
    assert len(dates) == len(set(dates)) >= (2 if months > 1 else 1)
    assert all(2022 <= int(words[-4:]) <= date.fromordinal(int(days[1])).year for words in dates)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["$5 to $9", r"$\frac$ \$", "_hidden", "<!-- & -->", "Ωμέγα ☃"])
def test_a_name_is_never_a_formula_or_markup(name):
    chart = Chart(name, "", (name,), (Series(name, (1,)), Series("y", (2,))), point_title=name, value_title=name)
    assert words_of(chart).count(name) == 5
    assert ElementTree.fromstring(chart_svg(chart, 500, 200)).tag.endswith("svg")
    assert Image.open(io.BytesIO(chart_png(chart, 144, 144))).size == (600, 600)


@pytest.mark.parametrize("horizontal", [False, True])
def test_hover_places_are_the_middles_of_the_bars(horizontal):
    bars = (Series("x", (5, 0, 0), 0), Series("y", (0, 5, 0), 1), Series("z", (0, 0, 5), 3))
    image, pixels = chart_picture(Chart("", "", ("a", "b", "c"), bars, horizontal=horizontal), 400, 200, 150)
    for series, along in zip(bars, pixels, strict=True):
        spot = (image.width / 2, along) if horizontal else (along, image.height / 2)
        assert image.getpixel(spot) == ImageColor.getrgb(PAPER.colour_of(series.look))


def test_a_pdf_hatches_a_bar_and_nothing_beside_it():
    def page(look):
        chart = Chart("", "A bar", ("a", "b"), (Series("x", (5, 0), look),))
        pdf = pypdfium2.PdfDocument(render(Document("A report", "", [chart], ""), ".pdf"))
        return np.asarray(pdf[0].render(scale=4).to_pil().convert("RGB"))

    def bar(pixels, look):
        return (pixels == ImageColor.getrgb(PAPER.colour_of(look))).all(axis=2)

    plain, hatched = page(0), page(2)
    assert 0.6 < bar(hatched, 2).sum() / bar(plain, 0).sum() < 0.9
    beside = np.flatnonzero(bar(plain, 0).any(axis=0)).max() + 4
    assert (plain[:, beside:] == hatched[:, beside:]).all()


def test_matplotlib_settings_neither_change_a_chart_nor_are_changed_by_it():
    usual = chart_svg(CHARTS["years"], 500, 200)
    with matplotlib.rc_context({"text.usetex": True, "axes.grid": True, "font.size": 30}):
        assert chart_svg(CHARTS["years"], 500, 200) == usual
        assert matplotlib.rcParams["font.size"] == 30


def test_matplotlib_loads_only_for_a_chart_and_needs_no_writable_user_folder(tmp_path):
    (tmp_path / "a file").touch()
    script = """
import sys
import blcc_desktop.ui.app
from blcc_desktop.reports.document import *
from blcc_desktop.reports.export import render
render(Document("A snowman, from the fallback font: \\u2603", "", [], ""), ".pdf")
assert "matplotlib" not in sys.modules
render(Document("A report", "", [Chart("", "A bar", ("a",), (Series("x", (1,)),))], ""), ".pdf")
assert "matplotlib" in sys.modules
"""
    environment = os.environ | {"BLCC_DATA_DIR": str(tmp_path / "a file" / "user")}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
