"""A PDF's pages on screen and on paper."""

import zlib
from collections.abc import Callable, Sequence

from pypdfium2 import PdfDocument
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QAbstractScrollArea, QProgressDialog, QWidget

from blcc_desktop.model.findings import InputError
from blcc_desktop.ui import theme

_LETTER = (612, 792)
_WIDEST = 860
_PRINT_DPI = 300


def page_image(pdf: PdfDocument, number: int, width: float) -> QImage:
    """A page as an image `width` pixels wide. Call it on the main thread only: pdfium is not thread-safe."""
    page = pdf[number]
    bitmap = page.render(scale=width / page.get_width(), rev_byteorder=True, prefer_bgrx=True)
    image = QImage(
        bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGBX8888
    ).copy()
    page.close()
    return image


class PagesView(QAbstractScrollArea):
    """A PDF's pages. Only those in view are drawn, so a long report opens as fast as a short one."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview of the report")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self.pdf: PdfDocument | None = None
        self._images: dict[int, QImage] = {}

    def show_pdf(self, content: bytes | None) -> None:
        self.pdf = PdfDocument(content) if content else None
        self.verticalScrollBar().setValue(0)
        self._fit()

    def _page_size(self) -> tuple[int, int]:
        width = max(100, min(_WIDEST, self.viewport().width() - 2 * theme.LARGE))
        return width, width * _LETTER[1] // _LETTER[0]

    def _fit(self) -> None:
        self._images = {}
        height = (self._page_size()[1] + theme.LARGE) * len(self.pdf or ()) + theme.LARGE
        self.verticalScrollBar().setRange(0, max(0, height - self.viewport().height()))
        self.verticalScrollBar().setPageStep(self.viewport().height())
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        width, height = self._page_size()
        pitch, top = height + theme.LARGE, self.verticalScrollBar().value()
        in_view = range(top // pitch, min(len(self.pdf or ()), (top + self.viewport().height()) // pitch + 1))
        pixels = width * self.devicePixelRatioF()
        self._images = {n: self._images[n] if n in self._images else page_image(self.pdf, n, pixels) for n in in_view}
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), QColor(theme.current().rule))
            for number, image in self._images.items():
                left = (self.viewport().width() - width) // 2
                # Unscaled, since fitting it to the page would drop a row of pixels.
                image.setDevicePixelRatio(self.devicePixelRatioF())
                painter.drawImage(left, theme.LARGE + number * pitch - top, image)


class _PackedPage:
    """A page's image, compressed. Unpacked, a page at the printer's resolution takes 34 MB."""

    def __init__(self, image: QImage) -> None:
        self._pixels = zlib.compress(image.constBits(), 1)
        self._shape = (image.width(), image.height(), image.bytesPerLine(), image.format())

    def image(self) -> QImage:
        pixels = zlib.decompress(self._pixels)
        return QImage(pixels, *self._shape).copy()


def print_pdf(parent: QWidget, pdf: PdfDocument, title: str) -> None:
    """Print the PDF through the system's print dialog."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(title)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    printer.setPageOrientation(QPageLayout.Orientation.Portrait)
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, len(pdf))
    if not dialog.exec():
        return
    printer.setFullPage(True)
    numbers = range(max(1, printer.fromPage()) - 1, min(printer.toPage() or len(pdf), len(pdf)))
    progress = QProgressDialog("Preparing the pages…", "Cancel", 0, 2 * len(numbers), parent, minimumDuration=500)
    progress.setWindowModality(Qt.WindowModality.WindowModal)
    try:
        # Qt can't take a job back from Windows, so nothing is sent until the last chance to cancel has passed.
        pages = []
        for done, number in enumerate(numbers):
            pages.append(_PackedPage(page_image(pdf, number, 8.5 * _PRINT_DPI)))
            progress.setValue(done)
            if progress.wasCanceled():
                return
        progress.setCancelButton(None)
        progress.setLabelText("Sending to the printer…")
        _send(pages, printer, lambda done: progress.setValue(len(pages) + done))
    finally:
        progress.reset()
        progress.deleteLater()


def _send(pages: Sequence[_PackedPage], printer: QPrinter, tell: Callable[[int], None]) -> None:
    painter = QPainter()
    if not painter.begin(printer):
        raise InputError("The printer could not be started.")
    paper = printer.paperRect(QPrinter.Unit.DevicePixel)
    scale = min(paper.width() / _LETTER[0], paper.height() / _LETTER[1])
    for done, page in enumerate(pages):
        tell(done)
        if done:
            printer.newPage()
        painter.drawImage(QRectF(0, 0, _LETTER[0] * scale, _LETTER[1] * scale), page.image())
    painter.end()
