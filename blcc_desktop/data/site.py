"""Editions that one person puts out for everyone: in this computer's site folders, and on a share."""

import threading
from functools import cache
from pathlib import Path
from typing import NamedTuple

from blcc_desktop.data.policy import read_policy
from blcc_desktop.files import read_bytes
from blcc_desktop.model.findings import InputError
from blcc_desktop.paths import EDITION_SUFFIX, site_folders

SHARE_SECONDS = 10


class Files(NamedTuple):
    contents: tuple[tuple[Path, bytes], ...] = ()
    problems: tuple[str, ...] = ()

    def plus(self, other: "Files") -> "Files":
        return Files(self.contents + other.contents, self.problems + other.problems)


def read_folder(folder: Path, is_share: bool = False) -> Files:
    """Read a folder's edition files. A missing folder is a problem only if it is a share."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        if is_share:
            return _not_reached(folder, str(error.strerror))
        return Files() if isinstance(error, FileNotFoundError) else Files(problems=(f"{folder}: {error.strerror}.",))
    contents, problems = [], []
    for path in paths:
        if path.suffix.lower() == EDITION_SUFFIX:
            try:
                contents.append((path, read_bytes(path)))
            except InputError as error:
                problems.append(str(error))
        elif path.suffix.lower() in (".csv", ".xlsx"):
            problems.append(f"{path}: Only {EDITION_SUFFIX} files are read here. Import this one, then export it.")
    return Files(tuple(contents), tuple(problems))


def _not_reached(share: Path, why: str) -> Files:
    return Files(problems=(f"The share {share} was not reached, so its editions are not used: {why}.",))


class Site:
    """Edition files that IT supplies in folders or on a network share, read once a run. A thread reads the share."""

    def __init__(self, folders: tuple[Path, ...]) -> None:
        self._folders, self._policy = folders, read_policy()
        self._from_share = Files()
        self._reader: threading.Thread | None = None
        self.waits = True
        """Whether `files` waits for the network share. Commands wait; the window takes those files when they come."""
        self._settled: Files | None = None
        if share := self._policy.share:
            self._from_share = _not_reached(share, "it has not answered")
            self._reader = threading.Thread(target=self._read_share, args=(share,), daemon=True)
            self._reader.start()

    @property
    def is_reading(self) -> bool:
        return self._reader is not None and self._reader.is_alive()

    def _read_share(self, share: Path) -> None:
        self._from_share = read_folder(share, is_share=True)

    def files(self) -> Files:
        """The site's edition files, in order: a later file overrides an earlier one."""
        if self._settled is not None:
            return self._settled
        if self._reader and self.waits:
            self._reader.join(SHARE_SECONDS)
        is_final = self.waits or not self.is_reading
        files = Files(problems=self._policy.problems)
        for folder in self._folders:
            files = files.plus(read_folder(folder / "editions"))
        files = files.plus(self._from_share)
        if is_final:
            self._settled = files
        return files


_site = cache(Site)


def site() -> Site:
    return _site(site_folders())
