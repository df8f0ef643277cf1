"""Remake the Windows icon and the installer's picture from resources/icons/app.svg."""

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from windows.product import ICON, ROOT, SIDEBAR

SIZES = (256, 64, 48, 40, 32, 24, 20, 16)


def drawn(size: int) -> Image.Image:
    image = QImage(size, size, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icons" / "app.svg")).render(painter)
    return Image.frombytes("RGBA", (size, size), bytes(image.constBits()))


if __name__ == "__main__":
    largest, *others = map(drawn, SIZES)
    largest.save(ICON, sizes=[(size, size) for size in SIZES], append_images=others)
    sidebar, mark = Image.new("RGB", (164, 314), "#e8f0fa"), drawn(96)
    sidebar.paste(mark, (34, 40), mark)
    sidebar.quantize().save(SIDEBAR)
