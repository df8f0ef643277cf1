"""What the PDF and the Word document lay out alike: the columns of tables, lists of facts, and the agency's logo."""

import io

from PIL import Image

from blcc_desktop.model.findings import InputError
from blcc_desktop.reports.document import Facts, Table, Weight
from blcc_desktop.reports.render.fonts import width_of
from blcc_desktop.reports.render.shapes import Type

WIDTH = 512.0
"""The width between the side margins, in points."""
PAD = 4.0
"""The space at each side of a cell's text."""
SHORT_TABLE = 20
"""A table of up to this many rows starts a new page rather than be split."""
LOGO_HEIGHT, _WIDEST_LOGO = 20.0, 90.0
_SMALLEST_TYPE = 5.5


def _widths(table: Table, texts: list[list[str]], size: float, total: float) -> list[float] | None:
    """Column widths at a type size, or None if they can't fit. Figures never wrap; text columns share the rest."""
    body = [line for line, each in zip(texts, table.rows, strict=True) if each.weight is not Weight.SECTION]
    least, wanted = [], []
    bold = Type(size, True)
    for column, (header, is_numeric) in enumerate(zip(table.headers, table.numeric, strict=True)):
        longest = sorted({line[column] for line in body}, key=lambda words: (len(words), words))[-6:]
        content = max((width_of(words, bold) for words in longest), default=0.0)
        word = min(max((width_of(word, bold) for word in header.split()), default=0.0), 7 * size)
        least.append(max(word, content if is_numeric else min(content, 9 * size)) + 2 * PAD + 0.5)
        wanted.append(max(min(content, total / 2), min(width_of(header, bold), 14 * size)) + 2 * PAD + 0.5)
    if sum(least) > total:
        return None if size > _SMALLEST_TYPE else [width * total / sum(least) for width in least]
    return table.share_out(least, wanted, total)


def fit_columns(table: Table, texts: list[list[str]], size: float, total: float = WIDTH) -> tuple[list[float], float]:
    """Column widths that add up to `total`, and the largest type size, up to `size`, at which the texts fit them."""
    while (widths := _widths(table, texts, size, total)) is None:
        size -= 0.5
    return widths, size


def fact_label_width(size: float) -> float:
    return min(WIDTH * 0.21, 12.5 * size)


def fact_lines(facts: Facts, size: float) -> list[list[tuple[str, str]]]:
    """The labels and values on each line: two pairs side by side, or one whose value is long."""
    lines: list[list[tuple[str, str]]] = []
    has_room = False
    for label, value in facts.pairs:
        is_long = width_of(str(value), Type(size)) > 1.7 * (WIDTH / 2 - fact_label_width(size))
        if is_long or not has_room:
            lines.append([])
        lines[-1].append((label, str(value)))
        has_room = not is_long and len(lines[-1]) == 1
    return lines


def read_logo(content: bytes) -> Image.Image:
    try:
        logo = Image.open(io.BytesIO(content))
        logo.load()
    except Exception as error:  # Image decoders raise many kinds.
        raise InputError("The logo is not a readable picture. Choose it again under Report details.") from error
    return logo


def logo_width(logo: Image.Image) -> float:
    """The logo's printed width, in points."""
    return min(_WIDEST_LOGO, LOGO_HEIGHT * logo.width / logo.height)
