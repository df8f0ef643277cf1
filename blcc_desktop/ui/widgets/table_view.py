"""A report's table on screen. Double-clicking a figure that has a `Trace` shows how it was worked out."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QSizePolicy, QTableView, QWidget

from blcc_desktop.reports.document import Figure, Table, Trace, Weight
from blcc_desktop.ui import theme
from blcc_desktop.ui.widgets.basics import action, tooltip
from blcc_desktop.ui.widgets.clipboard import copy_selection
from blcc_desktop.ui.widgets.tab_order import ENTER

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PADDING = 13
_MEASURED_ROWS = 150


def bold_font() -> QFont:
    font = QFont()
    font.setWeight(QFont.Weight.DemiBold)
    return font


def bold_metrics(widget: QWidget) -> QFontMetrics:
    return QFontMetrics(bold_font().resolve(widget.font()))


class FlatModel(QAbstractTableModel):
    """A table model whose subclass keeps `shape` up to date: the number of rows, and of columns."""

    shape: Sequence[int] = (0, 0)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape[1]


class _Model(FlatModel):
    table = Table([], [])
    numeric: tuple[bool, ...] = ()

    def show(self, table: Table) -> None:
        self.beginResetModel()
        self.table, self.numeric = table, tuple(table.numeric)
        self.shape = len(table.rows), len(table.headers)
        self.endResetModel()

    def cell(self, index: Index) -> str | Figure:
        cells = self.table.rows[index.row()].cells if index.isValid() else ()
        return cells[index.column()] if 0 <= index.column() < len(cells) else ""

    def trace(self, index: Index) -> Trace | None:
        cell = self.cell(index)
        return cell.trace if isinstance(cell, Figure) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        weight = self.table.rows[index.row()].weight
        if role == Role.DisplayRole:
            return str(self.cell(index))
        if role == Role.TextAlignmentRole:
            return RIGHT if self.numeric[index.column()] else LEFT
        if role == Role.FontRole and weight not in (Weight.NORMAL, Weight.FLAGGED):
            return bold_font()
        if role == Role.BackgroundRole and weight not in (Weight.NORMAL, Weight.SUBTOTAL):
            return QColor(theme.current().caution_fill if weight is Weight.FLAGGED else theme.current().band)
        if role == Role.ToolTipRole:
            cell = self.cell(index)
            if isinstance(cell, str):
                return tooltip(cell) if len(cell) > 18 else None
            return "Double-click to see the working" if cell.trace else None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.numeric):
            return None
        if role == Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if self.numeric[section] else Qt.AlignmentFlag.AlignLeft
            return side.value | Qt.AlignmentFlag.AlignBottom.value | Qt.TextFlag.TextWordWrap.value
        if role == Role.ToolTipRole:
            return tooltip(self.table.headers[section])
        return self.table.headers[section] if role == Role.DisplayRole else None


class PlainTable(QTableView):
    """A table with no grid lines or row numbers, which Tab leaves. Its actions make its context menu."""

    def __init__(self, model: QAbstractTableModel, name: str) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        model.setParent(self)
        self.setModel(model)
        self.setAccessibleName(name)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        self.setTabKeyNavigation(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


class TableView(PlainTable):
    traced = Signal(object)

    def __init__(self, table: Table, name: str, most_rows: int = 45) -> None:
        """The view is as tall as its rows up to `most_rows`, and scrolls past that."""
        self._model, self._most_rows = _Model(), most_rows
        super().__init__(self._model, name)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.doubleClicked.connect(self._open)
        self._working = action(self, "Show the &working", lambda: self._open(self.currentIndex()))
        self.selectionModel().currentChanged.connect(lambda at: self._working.setVisible(bool(self._model.trace(at))))
        self._working.setVisible(False)
        self.addActions([self._working, action(self, "&Copy", lambda: copy_selection(self), picture="copy")])
        self.set_table(table)

    @property
    def table(self) -> Table:
        return self._model.table

    def set_table(self, table: Table) -> None:
        self._model.show(table)
        self.clearSpans()
        metrics = bold_metrics(self)
        sample = [row for row in (*table.rows[:_MEASURED_ROWS], *table.rows[-1:]) if row.weight is not Weight.SECTION]
        self._least, self._wanted = [], []
        for k, header in enumerate(table.headers):
            texts = sorted((str(row.cells[k]) for row in sample if k < len(row.cells)), key=len)[-4:]
            content = max(map(metrics.horizontalAdvance, texts), default=0)
            word = min(110, max(map(metrics.horizontalAdvance, header.split()), default=0))
            self._least.append(max(word, content if self._model.numeric[k] else min(content, 100)) + _PADDING)
            self._wanted.append(max(min(content, 420), min(metrics.horizontalAdvance(header), 150)) + _PADDING)
        for k, each in enumerate(table.rows):
            if each.weight is Weight.SECTION and len(table.headers) > 1:
                self.setSpan(k, 0, 1, len(table.headers))
        self._fit()

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 80)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            copy_selection(self)
        elif event.key() in ENTER and self._model.trace(self.currentIndex()):
            self._open(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _open(self, index: QModelIndex) -> None:
        if trace := self._model.trace(index):
            self.traced.emit(trace)

    def _fit(self) -> None:
        rows, row_height = len(self.table.rows), self.verticalHeader().defaultSectionSize()
        scrolls = rows > self._most_rows
        room = self.width() - 2 - (self.verticalScrollBar().sizeHint().width() if scrolls else 0)
        widths = self.table.share_out(self._least, self._wanted, room)
        metrics, header = bold_metrics(self), self.horizontalHeader()
        tallest = 0
        for k, (width, title) in enumerate(zip(widths, self.table.headers, strict=True)):
            header.resizeSection(k, int(width))
            box = metrics.boundingRect(QRect(0, 0, int(width) - 11, 0), Qt.TextFlag.TextWordWrap, title)
            tallest = max(tallest, min(box.height(), 4 * metrics.lineSpacing()))
        header.setFixedHeight(tallest + 8)
        bar = self.horizontalScrollBar().sizeHint().height() if sum(map(int, widths)) > room else 0
        self.setFixedHeight(tallest + 10 + bar + row_height * min(rows, self._most_rows))
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(policy.ScrollBarAlwaysOn if scrolls else policy.ScrollBarAlwaysOff)
