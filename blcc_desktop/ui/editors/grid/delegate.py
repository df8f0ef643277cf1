"""How a cell of the grid is drawn and typed in."""

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFocusEvent, QFont, QFontMetrics, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from blcc_desktop.ui import theme
from blcc_desktop.ui.editors.grid.model import NOTE, SPANS
from blcc_desktop.ui.widgets.table_view import Index, Role

PADDING, ICON = 5, 16
_NOTE_SCALE = 0.88


class GridDelegate(QStyledItemDelegate):
    def __init__(
        self, parent: QWidget, take: Callable[[QLineEdit], object], key: Callable[[QLineEdit, QKeyEvent], bool]
    ) -> None:
        """`take` saves the text of an editor that is being left. `key` says whether it handled an editor's key."""
        super().__init__(parent)
        self._take, self._key = take, key

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent, maxLength=2000)
        editor.setAccessibleName(index.model().headerData(index.column(), Qt.Orientation.Horizontal))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Only once, or a calculation that finishes would overwrite what is being typed.
        if not editor.property("is_filled"):
            editor.setProperty("is_filled", True)
            super().setEditorData(editor, index)

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(option.rect)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit):
            self._take(editor)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent) and event.reason() == Qt.FocusReason.ActiveWindowFocusReason:
            # A look at another window, such as the quote being typed from, leaves the editor open.
            return False
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and isinstance(watched, QLineEdit):
            return self._key(watched, event) or super().eventFilter(watched, event)
        return super().eventFilter(watched, event)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        metrics = QFontMetrics(option.font)
        if index.data(SPANS):
            return QSize(0, metrics.height())
        note = metrics.horizontalAdvance(index.data(NOTE) or "") * _NOTE_SCALE
        width = max(metrics.horizontalAdvance(index.data() or ""), round(note)) + 2 * PADDING + 4
        return QSize(width + ICON + PADDING if index.data(Role.DecorationRole) else width, 2 * metrics.height())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Draw the cell's text above its small note. Text that wraps onto both lines hides the note."""
        colours, state = theme.current(), QStyle.StateFlag
        painter.save()
        painter.setClipRect(option.rect)
        if fill := QColor(colours.selected) if option.state & state.State_Selected else index.data(Role.BackgroundRole):
            painter.fillRect(option.rect, fill)
        if option.state & state.State_HasFocus:
            painter.setPen(QPen(QColor(colours.accent), 2))
            painter.drawRect(option.rect.adjusted(1, 1, -1, -1))
        room = option.rect.adjusted(PADDING, 1, -PADDING, -1)
        if index.data(SPANS):
            room = self._bracket(painter, room, option.fontMetrics.horizontalAdvance(index.data() or ""), index)
        if picture := index.data(Role.DecorationRole):
            picture.paint(painter, QRect(room.left(), room.center().y() - ICON // 2 + 1, ICON, ICON))
            room.setLeft(room.left() + ICON + PADDING)
        text, note = " ".join((index.data() or "").split()), index.data(NOTE)
        flags = int(index.data(Role.TextAlignmentRole))
        painter.setFont(option.font)
        painter.setPen(index.data(Role.ForegroundRole) or QColor(colours.ink))
        metrics, wrapped = painter.fontMetrics(), flags | Qt.TextFlag.TextWordWrap.value
        is_long = metrics.horizontalAdvance(text) > room.width()
        if is_long and room.contains(metrics.boundingRect(room, wrapped, text)):
            painter.drawText(room, wrapped, text)
        elif not note:
            self._write(painter, room, flags, text)
        else:
            half = room.height() // 2
            self._write(painter, room.adjusted(0, 0, 0, -half), flags, text)
            small = QFont(option.font)
            small.setPointSizeF(small.pointSizeF() * _NOTE_SCALE)
            painter.setFont(small)
            painter.setPen(QColor(colours.muted))
            self._write(painter, room.adjusted(0, half, 0, 0), flags, note)
        painter.restore()

    @staticmethod
    def _bracket(painter: QPainter, room: QRect, text_width: int, index: Index) -> QRect:
        """Draw a line on each side of a value that spans columns, to show its reach. Gives the space left for text."""
        wanted = text_width + 4 * PADDING + (ICON + PADDING if index.data(Role.DecorationRole) else 0)
        arm, middle = max(0, room.width() - wanted) // 2, room.center().y()
        painter.setPen(QColor(theme.current().edge))
        for end, inward in ((room.left(), arm), (room.right(), -arm)) if arm else ():
            painter.drawLine(end, middle, end + inward, middle)
            painter.drawLine(end, middle - 4, end, middle + 4)
        return room.adjusted(arm, 0, -arm, 0)

    @staticmethod
    def _write(painter: QPainter, room: QRect, flags: int, text: str) -> None:
        painter.drawText(room, flags, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room.width()))
