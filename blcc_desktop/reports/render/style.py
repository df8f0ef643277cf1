"""The colours and fonts that every format shares."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

INK = "#1b1f24"
MUTED = "#57606a"
RULE = "#c9d1d9"
BAND = "#eef2f6"
ACCENT = "#0b5cad"
FLAG_FILL = "#fdf4e3"
"""The fill of a flagged row, and of a callout that cautions."""


@dataclass(frozen=True)
class ChartTheme:
    paper: str = "#ffffff"
    ink: str = INK
    muted: str = MUTED
    grid: str = "#e3e8ed"
    # Neighbours differ in lightness and in hatching, so that they can be told apart in greyscale.
    colours: tuple[str, ...] = ("#17477a", "#f0a830", "#4f9d69", "#a9d3f0", "#b5483a", "#8a6fc0", "#d5d9de")

    def colour_of(self, look: int) -> str:
        return self.colours[look % len(self.colours)]


PAPER = ChartTheme()
FONT_FAMILY = "Source Sans Pro"


def _package_folder(name: str) -> Path:
    """Where a package is installed, found without importing it."""
    spec = find_spec(name)
    assert spec and spec.origin
    return Path(spec.origin).parent


def text_font(bold: bool = False) -> Path:
    return _package_folder("font_source_sans_pro") / "files" / f"SourceSansPro-{'Semibold' if bold else 'Regular'}.ttf"


def fallback_font() -> Path:
    """The font for symbols and scripts that the text font lacks."""
    return _package_folder("matplotlib") / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf"
