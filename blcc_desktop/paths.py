"""Where bundled resources and the user's own data live."""

import os
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries resources and the manual inside the package; a checkout keeps them beside it.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
MANUAL = _PACKAGE / "manual" if (_PACKAGE / "manual").is_dir() else _PACKAGE.parent / "docs"
EDITION_SUFFIX = ".lccdata"
PACKED_RUNTIME = next((folder for folder in _PACKAGE.parents if folder.name == "blcc-runtime"), None)
"""The folder of the Python that the Windows packages bundle, or None if the program is not running from one."""


def user_folder() -> Path:
    """The folder for imported data, settings, recovery files and the log. It may not exist yet."""
    if override := os.environ.get("BLCC_DATA_DIR"):
        return Path(override)
    from platformdirs import user_data_path

    return user_data_path("BLCC Desktop", appauthor=False)


def site_folders() -> tuple[Path, ...]:
    """Where IT may put a policy and editions for everyone: beside the Windows program, and in the machine's folder."""
    beside = [PACKED_RUNTIME.parent] if PACKED_RUNTIME else []
    if override := os.environ.get("BLCC_SITE_DIR"):
        return (*beside, Path(override))
    return (*beside, _machine_folder())


@cache
def _machine_folder() -> Path:
    from platformdirs import site_data_path

    return site_data_path("BLCC Desktop", appauthor=False)
