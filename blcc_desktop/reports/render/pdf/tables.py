"""Tables as strips: sized to their content, and wrapped where they must be."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, pairwise

from blcc_desktop.reports.document import Facts, Table, Weight
from blcc_desktop.reports.render.pdf.strips import Bond, Entry, Strip, bonded, row, spaced
from blcc_desktop.reports.render.pdf.tags import Tag, header_cell, row_of_cells
from blcc_desktop.reports.render.printed import PAD, SHORT_TABLE, WIDTH, fact_label_width, fact_lines, fit_columns
from blcc_desktop.reports.render.shapes import Shape, Type, box, rule
from blcc_desktop.reports.render.style import BAND, FLAG_FILL, INK, MUTED, RULE

_ROOMY = 16
"""The most rows that a table can have before its row padding is reduced."""
_GUTTER = 8.0


def _columns(table: Table, texts: list[list[str]], size: float) -> tuple[list[tuple[float, float, float]], float]:
    """A (left, right, alignment) for each column, where 1 is right-aligned, and the type size at which they fit."""
    # Text that follows a column of figures is set off from it.
    gaps = [_GUTTER if before and not this else 0 for before, this in pairwise([False, *table.numeric])]
    widths, size = fit_columns(table, texts, size, WIDTH - sum(gaps))
    rights = accumulate(width + gap for width, gap in zip(widths, gaps, strict=True))
    return [
        (right - width + PAD, right - PAD, 1.0 if is_numeric else 0.0)
        for right, width, is_numeric in zip(rights, widths, table.numeric, strict=True)
    ], size


def _header_backdrop(height: float) -> list[Shape]:
    return [box(0, 0, WIDTH, height, BAND), rule(0, WIDTH, height, MUTED, 0.6)]


def _row_backdrop(weight: Weight, height: float) -> list[Shape]:
    shapes: list[Shape] = [rule(0, WIDTH, height, RULE, 0.25)]
    if weight is Weight.TOTAL:
        shapes.append(rule(0, WIDTH, 0, INK, 0.8))
    elif weight is Weight.FLAGGED:
        shapes.insert(0, box(0, 0.3, WIDTH, height, FLAG_FILL))
    return shapes


def _held_together(rows: Sequence[list[Strip]]) -> list[Strip]:
    """The rows' strips, bonded so that a short table stays whole and a long one has two rows each side of a break."""
    if len(rows) > 1:
        bonded([rows[0][-1], rows[-2][-1]], Bond.TIGHT)
    strips = [strip for each in rows for strip in each]
    if len(rows) <= SHORT_TABLE:
        bonded(strips[:-1], Bond.LOOSE)
    return strips


def data_table(table: Table, tag: Tag, size: float, lead: float) -> list[Strip]:
    texts = table.texts()
    lead = min(lead, 1.5) if len(texts) > _ROOMY else lead
    columns, size = _columns(table, texts, size)
    padding, plain, bold = (lead * 0.8, lead * 1.2), Type(size), Type(size, True)
    top = Tag("TR", tag)
    entries = [
        Entry(header_cell(top, "Column") if words else Tag("TD", top), words, bold, *column)
        for words, column in zip(table.headers, columns, strict=True)
    ]
    header = bonded(row(entries, padding, _header_backdrop, sits_low=True), Bond.TIGHT)
    rows = []
    section: tuple[str, ...] = ()
    trail: tuple[str, ...]
    for each, line in zip(table.rows, texts, strict=True):
        backdrop = partial(_row_backdrop, each.weight)
        if each.weight is Weight.SECTION:
            cell = header_cell(Tag("TR", tag), "Row", len(columns))
            strips = bonded(row([Entry(cell, line[0], bold, PAD, WIDTH - PAD)], padding, backdrop), Bond.TIGHT)
            trail, section = (), (line[0],)
        else:
            type = bold if each.is_bold else plain
            cells = zip(row_of_cells(tag, line), line, columns, strict=True)
            strips = row([Entry(cell, words, type, *column) for cell, words, column in cells], padding, backdrop)
            trail = section
        for strip in strips:
            strip.header, strip.trail = header, trail
        rows.append(strips)
    return spaced([*header, *_held_together(rows)], lead * 1.5, lead * 3)


def facts_table(facts: Facts, tag: Tag, size: float, lead: float) -> list[Strip]:
    """Facts as strips, with two pairs side by side where they fit. To a screen reader each pair is a row."""
    label_width = fact_label_width(size)
    lines: list[list[Entry]] = []
    for pairs in fact_lines(facts, size):
        lines.append([])
        for place, (label, words) in enumerate(pairs):
            left, right = place * WIDTH / 2, (place + 1) * WIDTH / len(pairs)
            label_cell, value_cell = row_of_cells(tag, (label, words))
            lines[-1] += [
                Entry(label_cell, label, Type(size, colour=MUTED), left + PAD, left + label_width - PAD),
                Entry(value_cell, words, Type(size), left + label_width + PAD, right - PAD),
            ]
    backdrop = partial(_row_backdrop, Weight.NORMAL)
    return spaced(_held_together([row(line, (lead * 0.6, lead * 0.8), backdrop) for line in lines]), lead, lead * 3)
