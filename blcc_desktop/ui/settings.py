"""What the app remembers between runs. Damaged or unwritable settings never stop it."""

import contextlib
import logging
from pathlib import Path

import msgspec

from blcc_desktop import readable_json
from blcc_desktop.files import read_bytes, write_atomically
from blcc_desktop.model.findings import InputError
from blcc_desktop.paths import user_folder

MOST_RECENT = 10


def _path() -> Path:
    return user_folder() / "settings.json"


class Settings(msgspec.Struct):
    version: int = 1
    theme: str = "system"
    recent: list[str] = []
    folder: str = ""
    """Where the last file was opened or saved."""
    analyst: str = ""
    geometry: bytes = b""
    panes: list[int] = []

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
        except (OSError, InputError) as error:
            logging.getLogger(__name__).warning("Settings were not saved: %s", error)

    def remember(self, path: Path) -> None:
        name = str(path.resolve())
        self.recent = [name, *(other for other in self.recent if other != name)][:MOST_RECENT]
        self.folder = str(path.resolve().parent)
        self.save()
