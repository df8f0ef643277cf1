"""The colours of callouts. They are not in `style.py`, so that the window can start without the document tree."""

from blcc_desktop.reports.document import Tone
from blcc_desktop.reports.render.style import ACCENT, BAND, FLAG_FILL, MUTED

TONES = {
    Tone.PLAIN: (ACCENT, "#edf4fb"),
    Tone.MUTED: (MUTED, BAND),
    Tone.GOOD: ("#1a7340", "#ebf6ef"),
    Tone.CAUTION: ("#9a5b00", FLAG_FILL),
}
"""The edge colour and the fill colour of each tone of callout."""
