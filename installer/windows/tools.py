"""Finding and running the programs that the build needs."""

import hashlib
import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path

_DEBIAN_PACKAGES = {
    "x86_64-w64-mingw32-gcc": "gcc-mingw-w64-x86-64-win32",
    "x86_64-w64-mingw32-windres": "binutils-mingw-w64-x86-64",
    "makensis": "nsis",
    "wixl": "wixl",
    "msibuild": "msitools",
}


class BuildError(Exception):
    """Something that the person building can put right."""


def find(tool: str) -> str:
    # MinGW on Windows installs some of its tools without the target's prefix.
    if found := shutil.which(tool) or shutil.which(tool.removeprefix("x86_64-w64-mingw32-") + ".exe"):
        return found
    hint = f" On Debian, install {_DEBIAN_PACKAGES[tool]}." if tool in _DEBIAN_PACKAGES else ""
    raise BuildError(f"{tool} was not found.{hint}")


def run(*command: str | Path, folder: Path | None = None, variables: Mapping[str, str] | None = None) -> str:
    """Run a program, with `variables` added to its environment, and return what it printed."""
    environment = {**os.environ, **(variables or {})}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise BuildError(f"{Path(command[0]).name} failed:\n{(done.stdout + done.stderr)[-3000:]}")
    return done.stdout


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())
