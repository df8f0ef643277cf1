"""Set up a private environment for this checkout, then start the app or run the tests.

    python installer/launch.py [FILE]
    python installer/launch.py --test [PYTEST OPTIONS]

It needs only Python 3.11 or later. The first run downloads the libraries; later runs need no network.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = Path(os.environ.get("BLCC_VENV", ROOT / ".venv"))
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(extras: str) -> None:
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    stamp = ENVIRONMENT / f"installed{extras}.txt"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print("Setting up. This takes a minute or two the first time.", flush=True)
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", f".{extras}"]
    if subprocess.call(install, cwd=ROOT):
        sys.exit("The libraries could not be installed. Check the network, and run this again.")
    stamp.write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("BLCC Desktop needs Python 3.11 or later.")
    if arguments[:1] == ["--test"]:
        set_up("[test,lint]")
        return subprocess.call([str(PYTHON), "-m", "pytest", "-n", "auto", *arguments[1:]], cwd=ROOT)
    set_up("")
    return subprocess.call([str(PYTHON), "-m", "blcc_desktop.ui", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
