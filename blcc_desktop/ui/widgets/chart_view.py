"""A chart on screen. It is drawn on a background thread, so typing never waits for it."""

import importlib
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QApplication, QMenu, QSizePolicy, QToolButton, QToolTip, QWidget

from blcc_desktop.files import write_atomically
from blcc_desktop.reports.document import Chart
from blcc_desktop.reports.render.shapes import POINTS_PER_INCH
from blcc_desktop.reports.render.style import ChartTheme
from blcc_desktop.ui import theme
from blcc_desktop.ui.tasks import Task
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import action, add_focus_actions, column, row, tooltip

_DRAWING_THREAD = ThreadPoolExecutor(1, "chart")
_PIXELS_PER_INCH = 100
_SHORT_PAUSE, _TYPING_PAUSE = 60, 250
"""Milliseconds before drawing. A changed chart waits for typing to pause, since drawing would slow the keys."""
_EXPORT_WIDTH = 7.5
"""The width of a copied or saved chart, in inches."""


def preload() -> None:
    """Load matplotlib and the PDF writer in the background, so that the first chart or preview need not wait."""

    def load() -> None:
        importlib.import_module("blcc_desktop.reports.render.pdf")
        _drawn(Chart("Title", "", ("Label",)), QSize(200, 100), 1, ChartTheme())

    _DRAWING_THREAD.submit(load)


def _as_file(chart: Chart, suffix: str) -> bytes:
    from blcc_desktop.reports.render.chart.output import chart_png, chart_svg

    write = chart_svg if suffix == ".svg" else chart_png
    return write(chart, _EXPORT_WIDTH * POINTS_PER_INCH, chart.height * 1.25 * POINTS_PER_INCH)


def _drawn(chart: Chart, size: QSize, pixel_ratio: float, colours: ChartTheme) -> tuple[QImage, list[float]]:
    """The chart's image at this size, and each data point's position in pixels along the category axis."""
    from blcc_desktop.reports.render.chart.output import chart_picture

    width, height = (side * POINTS_PER_INCH / _PIXELS_PER_INCH for side in (max(size.width(), 200), size.height()))
    picture, point_pixels = chart_picture(chart, width, height, _PIXELS_PER_INCH * pixel_ratio, colours)
    pixels = picture.tobytes()
    image = QImage(pixels, picture.width, picture.height, 3 * picture.width, QImage.Format.Format_RGB888).copy()
    image.setDevicePixelRatio(pixel_ratio)
    return image, [pixel / pixel_ratio for pixel in point_pixels]


class ChartView(QWidget):
    def __init__(self, chart: Chart, height: int = 0) -> None:
        super().__init__()
        self._image: QImage | None = None
        self._pixels: list[float] = []
        self._point: int | None = None
        self._fixed_height = height
        self._task = Task(self, _DRAWING_THREAD)
        self._task.finished.connect(self._show)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._draw)
        theme.changed.connect(self._draw_soon)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy = action(self, "&Copy chart", self.copy, QKeySequence.StandardKey.Copy, "copy")
        add_focus_actions(self, [copy, action(self, "&Save chart…", self.save, picture="export")])
        menu = QMenu(self)
        menu.addActions(self.actions())
        opener = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        opener.setIcon(theme.icon("copy"))
        opener.setMenu(menu)
        opener.setToolTip("Copy or save this chart")
        opener.setAccessibleName(opener.toolTip())
        self.setLayout(column(row(None, opener), None))
        self.set_chart(chart)

    def set_chart(self, chart: Chart) -> None:
        if chart != getattr(self, "chart", None):
            self.chart, self._point = chart, None
            self.setFixedHeight(self._fixed_height or round(chart.height * _PIXELS_PER_INCH))
            self.setAccessibleName(chart.title or "Chart")
            self.setAccessibleDescription(chart.description)
            self._pause.start(_SHORT_PAUSE if self._image is None else _TYPING_PAUSE)

    @property
    def is_drawn(self) -> bool:
        return self._image is not None and not (self._pause.isActive() or self._task.is_running)

    def sizeHint(self) -> QSize:
        return QSize(360, self.height())

    def copy(self) -> None:
        QApplication.clipboard().setImage(QImage.fromData(_as_file(self.chart, ".png")))

    def save(self) -> None:
        kinds = {".png": "PNG picture", ".svg": "SVG drawing"}
        if path := dialogs.choose_to_save(self, "Save chart", self.chart.title or "Chart", kinds):
            with dialogs.telling_errors(self, "The chart was not saved."):
                write_atomically(path, _as_file(self.chart, path.suffix.lower()))

    def values_at(self, point: int) -> str:
        table = self.chart.table()
        first, *cells = table.rows[point].cells
        values = (f"{name}: {cell}" for name, cell in zip(table.headers[1:], cells, strict=True))
        return "\n".join([str(first), *values])

    def _draw_soon(self) -> None:
        self._pause.start(_SHORT_PAUSE)

    def _draw(self) -> None:
        if self.isVisible():
            draw = partial(_drawn, self.chart, self.size(), self.devicePixelRatioF(), theme.current().chart)
            self._task.start(lambda _: draw())

    def _show(self, drawn: tuple[QImage, list[float]]) -> None:
        self._image, self._pixels = drawn
        self.update()

    def _point_to(self, point: int | None) -> None:
        if point == self._point:
            return
        self._point = point
        self.update()
        if point is None:
            QToolTip.hideText()
            return
        along = round(self._pixels[point])
        spot = QPoint(self.width() // 2, along) if self.chart.horizontal else QPoint(along + 8, self.height() // 4)
        QToolTip.showText(self.mapToGlobal(spot), tooltip(self.values_at(point)), self)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.DevicePixelRatioChange):
            self._draw_soon()
        elif event.type() in (QEvent.Type.Leave, QEvent.Type.FocusOut):
            self._point_to(None)
        return super().event(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        along = event.position().y() if self.chart.horizontal else event.position().x()
        if self.is_drawn and self._pixels:
            self._point_to(min(range(len(self._pixels)), key=lambda point: abs(self._pixels[point] - along)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left.value: -1, Qt.Key.Key_Right.value: 1}.get(event.key())
        if step and self.is_drawn and self._pixels:
            self._point_to(0 if self._point is None else (self._point + step) % len(self._pixels))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            if self._image is None:
                painter.setPen(QColor(colours.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Drawing the chart…")
                return
            painter.drawImage(0, 0, self._image)
            painter.setPen(QPen(QColor(colours.accent), 1, Qt.PenStyle.DotLine))
            if self.hasFocus():
                painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -1, -1))
            if self._point is not None:
                along = round(self._pixels[self._point])
                if self.chart.horizontal:
                    painter.drawLine(self.width() // 3, along, self.width() - 20, along)
                else:
                    painter.drawLine(along, 50, along, self.height() - 45)
