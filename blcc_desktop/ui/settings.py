"""What the app remembers between runs. Damaged or unwritable settings never stop it."""

import contextlib
import logging
from pathlib import Path

import msgspec

from blcc_desktop import readable_json
from blcc_desktop.files import is_possible_path, read_bytes, write_atomically
from blcc_desktop.model.findings import InputError
from blcc_desktop.paths import user_folder

MOST_RECENT = 10
_WIDEST_PANE = 100_000


def _path() -> Path:
    return user_folder() / "settings.json"


class Settings(msgspec.Struct):
    version: int = 1
    theme: str = "system"
    recent: list[str] = []
    folder: str = ""
    """The folder in which the last file was opened or saved."""
    analyst: str = ""
    geometry: bytes = b""
    panes: list[int] = []
    """The widths of the workspace's left and right panes, in pixels. Empty until the user has moved them."""

    def __post_init__(self) -> None:
        # A value that can't be used is dropped alone, so that the other settings are kept.
        if len(self.panes) != 2 or not all(0 < width < _WIDEST_PANE for width in self.panes):
            self.panes = []
        self.recent = [name for name in self.recent if is_possible_path(name)][:MOST_RECENT]
        self.folder = self.folder if is_possible_path(self.folder) else ""

    @classmethod
    def load(cls) -> "Settings":
        try:
            return msgspec.json.decode(read_bytes(_path()), type=cls)
        except InputError:
            return cls()
        except (msgspec.MsgspecError, RecursionError, UnicodeError):
            with contextlib.suppress(OSError):
                _path().replace(_path().with_suffix(".damaged"))
            return cls()

    def save(self) -> None:
        try:
            _path().parent.mkdir(parents=True, exist_ok=True)
            write_atomically(_path(), readable_json.encode(self))
        except (OSError, UnicodeError, InputError) as error:
            logging.getLogger(__name__).warning("Settings were not saved: %s", error)

    def remember(self, path: Path) -> None:
        name = str(path.resolve())
        self.recent = [name, *(other for other in self.recent if other != name)][:MOST_RECENT]
        self.folder = str(path.resolve().parent)
        self.save()
