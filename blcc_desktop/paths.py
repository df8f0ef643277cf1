"""Where bundled resources and the user's own data live."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries resources inside the package; a checkout keeps them beside it.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"


def user_folder() -> Path:
    """The folder for imported data, settings, recovery files and the log. It may not exist yet."""
    if override := os.environ.get("BLCC_DATA_DIR"):
        return Path(override)
    from platformdirs import user_data_path

    return user_data_path("BLCC Desktop", appauthor=False)
