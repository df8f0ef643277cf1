"""The grid's header, in which alternatives are named."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableView

from blcc_desktop.ui.widgets.tab_order import ENTER

_STEPS = {**dict.fromkeys(ENTER, 1), Qt.Key.Key_Tab: 1, Qt.Key.Key_Backtab: -1, Qt.Key.Key_Down: 0}


class NameHeader(QHeaderView):
    renamed = Signal(int, str)
    """Signals an alternative's id, and the name typed for it."""
    left = Signal(int, int)
    """Signals that a key ended the typing: the column, and where to go next (-1 left, 0 down, 1 right)."""

    def __init__(self, view: QTableView) -> None:
        super().__init__(Qt.Orientation.Horizontal, view)
        self.setSectionsClickable(True)
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 8)
        self._alternatives: Mapping[int, int] = {}
        self._named: int | None = None
        """The id of the alternative whose name is being typed."""
        self._box = QLineEdit(self, maxLength=2000)
        self._box.setAccessibleName("Name of the alternative")
        self._box.installEventFilter(self)
        self._box.hide()
        self.sectionResized.connect(self._place)

    @property
    def _column(self) -> int | None:
        return next((column for column, id_ in self._alternatives.items() if id_ == self._named), None)

    def follow(self, alternatives: Mapping[int, int]) -> None:
        """Set the alternative id of each column. An open name box moves with its alternative, or closes if it went."""
        self._alternatives = alternatives
        if self._named is not None and self._column is None:
            self._box.setModified(False)
            self.settle()
        self._place()

    def rename(self, column: int) -> None:
        self.settle()
        self._named = self._alternatives[column]
        self._box.setText(self.model().headerData(column, self.orientation()))
        self._box.selectAll()
        self._place()
        self._box.show()
        self._box.setFocus()

    def settle(self) -> None:
        named, self._named = self._named, None
        if named is None:
            return
        if self._box.hasFocus() and (view := self.parentWidget()):
            view.setFocus()
        self._box.hide()
        if self._box.isModified():
            self.renamed.emit(named, self._box.text().strip())

    def _place(self) -> None:
        if (column := self._column) is not None:
            self._box.setGeometry(self.sectionViewportPosition(column), 0, self.sectionSize(column), self.height())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and self.isActiveWindow():
            self.settle()
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and (column := self._column):
            key = Qt.Key(event.key())
            if key == Qt.Key.Key_Escape:
                self._box.setModified(False)
            if key in _STEPS or key == Qt.Key.Key_Escape:
                self.settle()
                self.left.emit(column, _STEPS.get(key, 0))
                return True
        return False
