"""Autosaved copies of unsaved work, offered back after a crash."""

import contextlib
import json
import logging
import os
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile

from blcc_desktop.files import is_possible_path, write_atomically
from blcc_desktop.model.findings import InputError
from blcc_desktop.paths import user_folder
from blcc_desktop.ui.documents.state import Stamp


def _folder() -> Path:
    return user_folder() / "recovery"


class RecoveryCopy:
    """One window's autosave files: the document, a note of its original path, and a lock held while it is in use."""

    def __init__(self, name: str = "") -> None:
        self._stem = _folder() / (name or os.urandom(8).hex())
        self._lock = QLockFile(str(self._stem.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)
        self.path = self._stem.with_suffix(".copy")

    @classmethod
    def abandoned(cls) -> Iterator["RecoveryCopy"]:
        """The copies that no running window holds, newest first. Each is locked just before it is yielded."""
        try:
            paths = sorted(_folder().glob("*.copy"), key=lambda path: -path.stat().st_mtime)
        except OSError:
            return
        for path in paths:
            if (copy := cls(path.stem))._claim():
                yield copy

    def _claim(self) -> bool:
        """Try to lock the copy, and say whether that worked. Qt trusts an empty or foreign lock, so try removing it."""
        return self._lock.tryLock(0) or (self._lock.removeStaleLockFile() and self._lock.tryLock(0))

    @property
    def origin(self) -> tuple[Path | None, Stamp | None]:
        """The original file's path and (modified time, size) as noted with the copy, or (None, None) if unknown."""
        try:
            path, (changed, size) = json.loads(self._stem.with_suffix(".origin").read_bytes())
            return (Path(path), (changed, size)) if is_possible_path(path) else (None, None)
        except (OSError, ValueError, TypeError, RecursionError):
            return None, None

    def write(self, content: bytes, origin: Path | None, stamp: Stamp | None) -> bool:
        try:
            _folder().mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self._stem.with_suffix(".origin"), json.dumps([origin and str(origin), stamp]).encode())
            write_atomically(self.path, content)
        except (OSError, InputError) as error:
            logging.getLogger(__name__).warning("Autosave failed: %s", error)
            return False
        return True

    def release(self) -> None:
        """Unlock the copy without deleting it, so that it is offered for recovery again."""
        self._lock.unlock()

    def set_aside(self) -> None:
        """Keep an unreadable copy, but stop offering it."""
        with contextlib.suppress(OSError):
            self.path.replace(self._stem.with_suffix(".damaged"))
        self.release()

    def discard(self) -> None:
        for suffix in (".copy", ".origin"):
            with contextlib.suppress(OSError):
                self._stem.with_suffix(suffix).unlink()
        self.release()
