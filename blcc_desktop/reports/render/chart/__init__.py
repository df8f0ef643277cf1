"""Charts, drawn by matplotlib. `figure.py` makes the figure, and `output.py` turns it into pixels, SVG or PDF shapes.

Importing this package loads matplotlib, which takes most of a second, so import it on first use.
"""

import logging
import os

from blcc_desktop.paths import user_folder


def _load_matplotlib() -> None:
    """Load matplotlib with its font cache in our own folder, and without its slow search of the machine's fonts.

    Where that folder can't be written, matplotlib uses a temporary one. Its warning about that is of no use to a user.
    """
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    wanted = {"MPLCONFIGDIR": str(user_folder() / "cache"), "MPL_IGNORE_SYSTEM_FONTS": "1"}
    before = {name: os.environ[name] for name in wanted if name in os.environ}
    os.environ.update(wanted)
    try:
        import matplotlib.font_manager  # noqa: F401
    finally:
        for name in wanted:
            del os.environ[name]
        os.environ.update(before)


_load_matplotlib()
