"""The manual in docs, shown in a window of its own so that it needs neither a network nor a browser."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from blcc_desktop.paths import MANUAL
from blcc_desktop.ui.theme import GAP, LARGE
from blcc_desktop.ui.widgets.basics import button
from blcc_desktop.ui.widgets.dialog_frame import DialogFrame

FIRST_PAGE = "user-guide.md"
_PICTURE_WIDTH = 820


def anchor_of(heading: str) -> str:
    """The name by which Markdown links to a heading."""
    return re.sub(r"[^\w\- ]", "", heading.strip().casefold()).replace(" ", "-")


def _blocks(document: QTextDocument) -> list[QTextBlock]:
    return [document.findBlockByNumber(number) for number in range(document.blockCount())]


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """A picture of the manual, scaled to the page here because Qt's own scaling blurs its text."""
        picture, ratio = QImage(str(MANUAL / "images" / QUrl(name).fileName())), self.devicePixelRatioF()
        if picture.width() > _PICTURE_WIDTH:
            picture = picture.scaledToWidth(round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
        return picture


class ManualWindow(DialogFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "User guide", 940, 700)
        self._page = FIRST_PAGE
        self._visited: list[tuple[str, int]] = []
        """Each page that a link was followed from, and how far it was scrolled."""
        self.text = _Page(openLinks=False)
        self.text.setAccessibleName("User guide")
        self.text.anchorClicked.connect(self.follow)
        self._back = button("&Back", self._go_back)
        self.lay_out(self.text, self._back, None, self.closer())
        self._show(FIRST_PAGE)

    def follow(self, link: QUrl) -> None:
        """Go to a page or a heading of the manual. A link to anything else is not opened."""
        page = link.path() or self._page
        if link.scheme() or Path(page).name != page or not (MANUAL / page).is_file():
            return
        self._visited.append((self._page, self.text.verticalScrollBar().value()))
        self._show(page)
        for block in _blocks(document := self.text.document()):
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == link.fragment():
                self.text.verticalScrollBar().setValue(int(document.documentLayout().blockBoundingRect(block).top()))

    def _go_back(self) -> None:
        page, scrolled = self._visited.pop()
        self._show(page)
        self.text.verticalScrollBar().setValue(scrolled)

    def _show(self, page: str) -> None:
        self._page = page
        self.text.setMarkdown((MANUAL / page).read_text("utf-8"))
        document = self.text.document()
        document.setDocumentMargin(LARGE)
        for block in _blocks(document):
            self._space_out(block)
        # Laid out now, so that the page can be scrolled at once.
        document.size()
        self._back.setEnabled(bool(self._visited))

    def _space_out(self, block: QTextBlock) -> None:
        cursor, form = QTextCursor(block), block.blockFormat()
        if table := cursor.currentTable():
            frame = table.format()
            if not frame.topMargin():
                frame.setTopMargin(GAP)
                table.setFormat(frame)
        else:
            form.setTopMargin(LARGE if form.headingLevel() > 1 else 0)
            form.setBottomMargin(GAP / 2 if block.textList() else GAP)
            cursor.setBlockFormat(form)


def show_manual(parent: QWidget) -> None:
    """Open the user guide beside the window, so that its steps can be followed there."""
    window = parent.findChild(ManualWindow) or ManualWindow(parent)
    window.show()
    window.raise_()
