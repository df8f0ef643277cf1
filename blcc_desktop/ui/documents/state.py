"""An open document: an immutable value, its undo history and its file."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

Stamp = tuple[int, int]


def stamp_of(path: Path | None) -> Stamp | None:
    try:
        status = path.stat() if path else None
    except OSError:
        return None
    return (status.st_mtime_ns, status.st_size) if status else None


class _Edit(QUndoCommand):
    def __init__(self, owner: "OpenDocument", label: str, after: Any, run: Hashable) -> None:
        super().__init__(label)
        self._owner, self._before, self._after, self._run = owner, owner.value, after, run

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._run != self._run:
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True

    def redo(self) -> None:
        self._owner._become(self._after)

    def undo(self) -> None:
        self._owner._become(self._before)


class OpenDocument(QObject):
    changed = Signal()
    suffix = ""
    file_kind = ""
    """The name of the document's file type, for file dialogs."""

    def __init__(self, value: Any, path: Path | None = None, source: Path | None = None) -> None:
        super().__init__()
        self.value = value
        self.path = path
        """The file that Save writes, or None until the document has been saved in our own format."""
        self.source = source or path
        """The file that the document came from, in any format."""
        self.undo_stack = QUndoStack(self)
        self.stamp = stamp_of(self.path)
        """The file's time and size when it was last read or written."""

    @property
    def title(self) -> str:
        return str(self.value.title)

    @property
    def file_name(self) -> str:
        return self.source.name if self.source else ""

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def encode(self) -> bytes:
        raise NotImplementedError

    def edit(self, label: str, value: Any, run: Hashable = None) -> None:
        """Set the value as one undo step. Consecutive edits with the same `run` key, such as keystrokes, are merged."""
        if value != self.value:
            self.undo_stack.push(_Edit(self, label, value, run))

    def saved_as(self, path: Path) -> None:
        self.path = self.source = path
        self.stamp = stamp_of(path)
        self.undo_stack.setClean()

    def changed_on_disk(self) -> bool:
        return stamp_of(self.path) not in (self.stamp, None)

    def _become(self, value: Any) -> None:
        self.value = value
        self.changed.emit()
