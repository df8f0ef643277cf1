"""Runs whenever the packed Python starts."""

import os

from blcc_desktop.paths import user_folder

# This matplotlib has fewer fonts than others, so it must not share their list of fonts.
os.environ["MPLCONFIGDIR"] = str(user_folder() / "matplotlib")
