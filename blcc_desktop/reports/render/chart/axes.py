"""A chart's axes: their ranges and labels, and the room that the labels leave for the plot. Lengths are in points.

matplotlib's locators choose the ticks. The margins are worked out here, since its layout engines can't shorten a
label, and double the time that a chart takes.
"""

import math
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.dates import MONTHLY, YEARLY, AutoDateLocator, num2date
from matplotlib.ticker import MaxNLocator

from blcc_desktop.reports.document import Chart, Figure
from blcc_desktop.reports.render.fonts import cut, drawable, width_of, wrapped
from blcc_desktop.reports.render.shapes import Type
from blcc_desktop.text import wording

TYPE = Type(9.5)
MARGIN = 2.0
_TICK_ROOM, _TITLE_ROOM = 17.0, 15.0
Ticks = list[tuple[float, str]]
Range = tuple[float, float]


def label(text: str, room: float, type: Type = TYPE) -> str:
    """The text on one line that fits `room`, in characters that the fonts have."""
    return cut(drawable(text), room, type)


def positions_of(chart: Chart) -> Sequence[float]:
    return chart.positions or range(len(chart.points))


def bar_breadth(chart: Chart) -> float:
    """The breadth of a bar, in the units of the chart's positions."""
    if chart.positions:
        return min((after - before for before, after in pairwise(chart.positions)), default=1.0)
    return 0.62 if chart.horizontal else 0.78


def _padded(values: Sequence[float], margin: float) -> Range:
    """The (low, high) of the values, widened at each end by `margin` of its length. A zero length is widened too."""
    finite = list(filter(math.isfinite, values))
    low, high = min(finite, default=0.0), max(finite, default=0.0)
    if math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-9):
        return (low - abs(low) * 0.05, high + abs(high) * 0.05) if abs(low) > 1e-9 else (0.0, 1.0)
    return low - margin * (high - low), high + margin * (high - low)


def _ranges(axes: Axes, chart: Chart) -> tuple[Range, Range]:
    """The (low, high) limits of the axis of positions, and those of the axis of values."""
    drawn = (axes.dataLim.intervalx.tolist(), axes.dataLim.intervaly.tolist())
    positions, values = drawn[::-1] if chart.horizontal else drawn
    values = _padded(values if chart.origin is None else [*values, chart.origin], 0.03 if chart.horizontal else 0.08)
    if chart.positions:
        return _padded([*positions, *chart.positions], 0.02), values
    return (-0.6, len(chart.points) - 0.4), values


def _tick_words(value: float, style: Figure, step: float, brief: bool) -> str:
    """A tick's label: short if `brief`, or else with enough decimals to tell apart ticks that differ by `step`."""
    places = max(0, math.ceil(-math.log10(step) - 1e-9))
    if style.style == "money":
        return wording.short_money(value) if brief else wording.money(value, max(2, places) if places else 0)
    if style.style == "percent":
        return wording.percent(value) if brief else wording.percent(value, places, places)
    return f"{value:.0f}" if style.style == "year" else wording.number(value, max(4, places))


def value_ticks(extent: Range, most: int, style: Figure) -> Ticks:
    """(value, label) pairs at round values in `extent`, at most `most` steps in all, formatted like `style`."""
    low, high = extent
    # Steps of 2.5 would put years and small counts at halves.
    steps = [1, 2, 2.5, 5, 10] if (high - low) / most >= 10 else [1, 2, 5, 10]
    located = MaxNLocator(most, steps=steps, integer=style.style == "year", min_n_ticks=1).tick_values(low, high)
    step = float(located[1] - located[0]) if len(located) > 1 else high - low
    values = [float(value) for value in located if low <= value <= high]
    labels = [_tick_words(value, style, step, brief=True) for value in values]
    if len(set(labels)) < len(labels) or (style.style == "money" and step < 1):
        labels = [_tick_words(value, style, step, brief=False) for value in values]
    return [(value, words.replace("-", "−")) for value, words in zip(values, labels, strict=True)]


def _date_ticks(days: Sequence[float], most: int) -> Ticks:
    """Ticks at the starts of years, or of months in a short study."""
    first, last = (datetime.fromordinal(int(day)).replace(tzinfo=UTC) for day in (days[0], days[-1]))
    if (last - first).days < 93:
        return [(first.toordinal(), wording.month_year(first))]
    locator = AutoDateLocator(minticks=3, maxticks={YEARLY: most, MONTHLY: 13})  # type: ignore[no-untyped-call]
    ticks = num2date(locator.tick_values(first, last))  # type: ignore[no-untyped-call]
    ticks = [day for day in ticks if first <= day <= last]
    are_years = all(day.month == 1 for day in ticks)
    return [(day.toordinal(), str(day.year) if are_years else wording.month_year(day)) for day in ticks]


def _point_ticks(chart: Chart, extent: Range, length: float) -> Ticks:
    if chart.dated:
        return _date_ticks(chart.positions, max(4, int(length / 32)))
    if chart.positions:
        return value_ticks(extent, max(3, int(length / 55)), chart.position_style)
    return list(enumerate(chart.points))


def _side_label(text: str, room: float, height: float) -> str:
    """A label left of the plot, on two lines if it is long and `height` allows."""
    first, *rest = wrapped(drawable(text), room, TYPE) or [""]
    return f"{first}\n{label(' '.join(rest), room)}" if rest and height >= 2.1 * TYPE.size else label(text, room)


def _widest(ticks: Ticks) -> float:
    return max((width_of(line, TYPE) for _, words in ticks for line in words.split("\n")), default=0.0)


def _thinned(ticks: Ticks, extent: Range, length: float) -> Ticks:
    """Every nth tick, with n just large enough that the labels don't touch on an axis `length` points long."""
    if len(ticks) < 2:
        return ticks
    apart = length * (ticks[1][0] - ticks[0][0]) / (extent[1] - extent[0])
    return ticks[:: math.ceil((_widest(ticks) + 9) / apart)]


def lay_out_axes(axes: Axes, chart: Chart, top: float) -> None:
    """Set the axes' limits, ticks and titles, and fit the plot and its labels below the height `top`."""
    width, height = axes.figure.bbox.size
    points, values = _ranges(axes, chart)
    side_title, foot_title = chart.value_title, chart.point_title
    if chart.horizontal:
        side_title, foot_title = foot_title, side_title
    bottom = MARGIN + _TICK_ROOM + (_TITLE_ROOM if foot_title else 0)
    tall = max(top - bottom, 10)
    if chart.horizontal:
        foot_range, side_range = values, points[::-1]
        foot, side = value_ticks(values, max(3, int(width / 80)), chart.style), _point_ticks(chart, points, tall)
    else:
        foot_range, side_range = points, values
        foot, side = _point_ticks(chart, points, width - 70), value_ticks(values, max(3, int(tall / 19)), chart.style)
    side = [(place, _side_label(words, width * 0.34, tall / len(side))) for place, words in side]
    foot = [(place, label(words, width * 0.34)) for place, words in foot]
    overhang = MARGIN + _widest(foot) / 2
    left = max(overhang, MARGIN + (_TITLE_ROOM if side_title else 0) + _widest(side) + 6)
    wide = width - left - max(overhang, 18)
    axes.set_position((left / width, bottom / height, wide / width, tall / height))
    for axis, ticks in ((axes.xaxis, _thinned(foot, foot_range, wide)), (axes.yaxis, side)):
        axis.set_ticks([place for place, _ in ticks], [words for _, words in ticks])
    axes.set(xlim=foot_range, ylim=side_range)
    axes.grid(axis="x" if chart.horizontal else "y", linewidth=0.7)
    axes.set_xlabel(label(foot_title, wide), va="bottom")
    axes.xaxis.set_label_coords(0.5, (MARGIN + 1 - bottom) / tall)
    axes.set_ylabel(label(side_title, tall + 10), va="top")
    axes.yaxis.set_label_coords((MARGIN - left) / wide, 0.5)
