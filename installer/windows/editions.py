"""Editions of federal data that go into the packages beside the bundled ones."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from windows.product import ROOT
from windows.tools import BuildError

LATEST = "latest"
_BUNDLED = ROOT / "resources" / "data"


def gather(wanted: Iterable[str], source: str | None, scratch: Path) -> list[Path]:
    """Each is a file, or `latest`. The app's own commands read and check them, into an empty data folder."""
    for each in wanted:
        if each == LATEST:
            action = ["update", "--source", source] if source else ["update"]
        else:
            action = ["import", str(Path(each).absolute())]
        command = [sys.executable, "-m", "blcc_desktop.cli", "data", *action]
        # Not `run`, which would hide the notes and doubts that these commands print.
        if subprocess.run(command, cwd=ROOT, env=os.environ | {"BLCC_DATA_DIR": str(scratch)}).returncode:
            raise BuildError(f"--data {each} failed, as said above. It needs a Python that has the app's libraries.")
    return sorted(scratch.glob("editions/*.lccdata"))


def newest_known() -> int:
    """Read as text, since a build without --data needs none of the app's libraries."""
    text = (ROOT / "blcc_desktop" / "data" / "issued_editions.py").read_text(encoding="utf-8")
    return int(re.findall(r"^NEWEST_KNOWN = (\d+)", text, re.MULTILINE)[0])


def stale_warning(added: Iterable[Path]) -> str:
    """Empty if the packages will have the newest known prices."""
    names = (re.fullmatch(r"prices-(\d+)", path.stem) for path in (*_BUNDLED.iterdir(), *added))
    year, known = max(int(name[1]) for name in names if name), newest_known()
    if year >= known:
        return ""
    rule = "!" * 100
    return (
        f"{rule}\nWARNING: these packages have {year} energy prices, and NIST has issued {known} ones.\n"
        f"Every new study will start with a warning. Build with --data {LATEST}, or --data FILE.\n{rule}\n"
    )
