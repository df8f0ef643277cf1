"""Remake the Windows icon after a change to resources/icons/app.svg: `python installer/make_icon.py`."""

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from windows.product import ICON, ROOT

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
