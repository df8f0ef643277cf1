"""The agency's logo at the head of a printed page."""

import io

from PIL import Image

from blcc_desktop.model.findings import InputError

LOGO_HEIGHT, _WIDEST = 20.0, 90.0


def read_logo(content: bytes) -> Image.Image:
    try:
        logo = Image.open(io.BytesIO(content))
        logo.load()
    except Exception as error:  # Image decoders raise many kinds.
        raise InputError("The logo is not a readable picture. Choose it again under Report details.") from error
    return logo


def logo_width(logo: Image.Image) -> float:
    """The logo's printed width, in points."""
    return min(_WIDEST, LOGO_HEIGHT * logo.width / logo.height)
