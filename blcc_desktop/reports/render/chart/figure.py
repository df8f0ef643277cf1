"""A chart block as a matplotlib figure. The figure has 72 dots to the inch, so every length here is in points."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from blcc_desktop.reports.document import Chart
from blcc_desktop.reports.render.chart.axes import MARGIN, TYPE, bar_breadth, label, lay_out_axes, positions_of
from blcc_desktop.reports.render.fonts import width_of
from blcc_desktop.reports.render.shapes import POINTS_PER_INCH, Type
from blcc_desktop.reports.render.style import FONT_FAMILY, PAPER, ChartTheme, text_font

# Each series differs from its neighbours in more than colour, so that a chart reads in greyscale.
_HATCHES = ("", "", "/////", "", "\\\\\\\\\\", "+++", "xxxx")
_DASHES = ("-", "--", ":", "-.")
_MARKERS = "oDs"
_TITLE = Type(11, bold=True)
_TITLE_HEIGHT, _LEGEND_ROW = 17.0, 13.0
_BUTTON_ROOM = 24.0
"""The room left for the button in the top right corner of a chart on screen."""
_LEGEND_KEY, _LEGEND_GAP = 2.5 * TYPE.size, 1.25 * TYPE.size

_SETTINGS: dict[str, Any] = {
    # Start from the defaults, so that no matplotlibrc file on the machine can change a chart.
    **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
    "text.parse_math": False,  # "$5 to $9" is a name, not a formula.
    "text.hinting": "no_hinting",
    "font.family": [FONT_FAMILY, "DejaVu Sans"],
    "font.size": TYPE.size,
    "hatch.linewidth": 0.5,
    "lines.solid_capstyle": "butt",
    "svg.hashsalt": "chart",
    "axes.axisbelow": True,
    **{f"axes.spines.{side}": False for side in ("left", "right", "top", "bottom")},
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.pad": 0.5,
    "ytick.major.pad": 1.5,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.labelspacing": 0.35,
    "legend.handlelength": 2,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": _LEGEND_GAP / TYPE.size,
}
# matplotlib's settings and fonts are global, and the window draws on several threads.
_ONE_AT_A_TIME = threading.Lock()
LegendEntry = tuple[Artist, str]

fontManager.addfont(text_font())
fontManager.addfont(text_font(bold=True))


@contextmanager
def chart_figure(chart: Chart, width: float, height: float, theme: ChartTheme = PAPER) -> Iterator[Figure]:
    """The chart's figure, at a size in points. Draw it inside the `with` block, where its settings hold."""
    colours = {"text.color": theme.ink, "grid.color": theme.grid, "figure.facecolor": theme.paper}
    colours |= dict.fromkeys(("axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), theme.muted)
    with _ONE_AT_A_TIME, matplotlib.rc_context(_SETTINGS | colours):  # type: ignore[arg-type]
        figure = Figure((width / POINTS_PER_INCH, height / POINTS_PER_INCH), POINTS_PER_INCH)
        axes = figure.add_axes((0, 0, 1, 1), frameon=False)
        entries = [*_add_bars(axes, chart, theme), *_add_lines(axes, chart, theme), *_add_marks(axes, chart, theme)]
        top = height - MARGIN
        if chart.title:
            title = label(chart.title, width - 2 * MARGIN - _BUTTON_ROOM, _TITLE)
            figure.text(MARGIN / width, (top - _TITLE.size) / height, title, size=_TITLE.size, weight="semibold")
            top -= _TITLE_HEIGHT
        if entries and (len(chart.bars) + len(chart.lines) > 1 or chart.marks):
            top -= _add_legend(figure, entries, top)
        lay_out_axes(axes, chart, top - 5)
        if chart.origin is not None:
            add_rule = axes.axvline if chart.horizontal else axes.axhline
            add_rule(chart.origin, color=theme.muted, linewidth=0.8, zorder=1.5)
        yield figure


def _placed(chart: Chart, positions: Any, values: Any) -> tuple[Any, Any]:
    """The positions and values as (x, y), which means swapping them in a horizontal chart."""
    return (values, positions) if chart.horizontal else (positions, values)


def _add_bars(axes: Axes, chart: Chart, theme: ChartTheme) -> Iterator[LegendEntry]:
    """Draw each series of bars as one patch. `Axes.bar` makes one for each bar, and takes several times as long."""
    positions, reach = np.array(positions_of(chart), float), bar_breadth(chart) / 2
    gains_end, losses_end = np.full((2, len(positions)), chart.origin or 0.0)
    for series in chart.bars:
        values = np.nan_to_num(np.array(series.values, float), posinf=0, neginf=0)
        starts = np.asarray(np.where(values > 0, gains_end, losses_end))
        if chart.stacked:
            gains_end, losses_end = gains_end + values.clip(min=0), losses_end + values.clip(max=0)
        if values.any():
            along = positions[:, None] + [-reach, reach, reach, -reach]
            across = starts[:, None] + values[:, None] * [0, 0, 1, 1]
            corners = np.stack(_placed(chart, along, across), axis=-1)[values != 0]
            patch = PathPatch(
                Path.make_compound_path_from_polys(corners),
                facecolor=theme.colour_of(series.look),
                edgecolor=theme.paper,
                linewidth=0.3,
                hatch=_HATCHES[series.look % len(_HATCHES)],
                snap=False,
            )
            axes.add_artist(patch)
            axes.update_datalim(corners.reshape(-1, 2))
            yield patch, series.name


def _add_lines(axes: Axes, chart: Chart, theme: ChartTheme) -> Iterator[LegendEntry]:
    for series in chart.lines:
        known = np.isfinite(series.values)
        line = Line2D(
            *_placed(chart, np.array(positions_of(chart))[known], np.array(series.values)[known]),
            color=theme.ink if chart.bars else theme.colour_of(series.look),
            linewidth=2,
            linestyle=_DASHES[series.look % len(_DASHES)],  # type: ignore[arg-type]
            marker="o" if known.sum() == 1 else "",
        )
        yield axes.add_line(line), series.name


def _add_marks(axes: Axes, chart: Chart, theme: ChartTheme) -> Iterator[LegendEntry]:
    """Draw the chart's marks. They are named in the legend, where their words can't collide with anything.

    They are solid and hollow by turns. The hollow ones are smaller, so that both show where they coincide.
    """
    for number, text in enumerate(dict.fromkeys(mark.text for mark in chart.marks)):
        marks, is_hollow = [mark for mark in chart.marks if mark.text == text], number % 2
        line = Line2D(
            *_placed(chart, [mark.position for mark in marks], [mark.value for mark in marks]),
            linestyle="",
            marker=_MARKERS[number % len(_MARKERS)],
            markersize=5.5 if is_hollow else 10.5,
            markerfacecolor=theme.paper if is_hollow else theme.ink,
            markeredgecolor=theme.ink if is_hollow else theme.paper,
            markeredgewidth=1,
            clip_on=False,
        )
        yield axes.add_line(line), text


def _add_legend(figure: Figure, entries: Sequence[LegendEntry], top: float) -> float:
    """Add a legend below `top`, in as few rows as fit the width. Returns the height that it takes."""
    width, height = figure.bbox.size
    room = width - 2 * MARGIN
    names = [label(name, min(room - _LEGEND_KEY, 220)) for _, name in entries]
    widths = np.array([_LEGEND_KEY + width_of(name, TYPE) + _LEGEND_GAP for name in names])
    for rows in range(1, len(names) + 1):
        columns = math.ceil(len(names) / rows)
        if sum(column.max() for column in np.array_split(widths, columns)) - _LEGEND_GAP <= room:
            break
    corner = (MARGIN / width, (top - 1) / height)
    figure.legend([artist for artist, _ in entries], names, ncols=columns, loc="upper left", bbox_to_anchor=corner)
    return rows * _LEGEND_ROW
