"""Typing in the cells of a table."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex
from PySide6.QtWidgets import QAbstractItemDelegate, QStyledItemDelegate, QTableView, QWidget


class CellDelegate(QStyledItemDelegate):
    def setEditorData(self, editor: QWidget, index: QModelIndex | QPersistentModelIndex) -> None:
        # Only once, or a calculation that finishes would overwrite what is being typed.
        if not editor.property("is_filled"):
            editor.setProperty("is_filled", True)
            super().setEditorData(editor, index)


def finish_cell_edits(parent: QWidget) -> None:
    """Commit any open cell editor. A shortcut such as Ctrl+S leaves one open, with its text not yet in the model."""
    for view in parent.findChildren(QTableView):
        if editor := view.indexWidget(view.currentIndex()):
            delegate = view.itemDelegate()
            delegate.commitData.emit(editor)
            delegate.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
