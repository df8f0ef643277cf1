"""Each kind of block as strips."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import assert_never

from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Callout,
    Chart,
    Facts,
    Heading,
    PageBreak,
    Paragraph,
    Signatures,
    Table,
    Tiles,
    Tone,
    Trail,
    with_trails,
)
from blcc_desktop.reports.render.fonts import width_of
from blcc_desktop.reports.render.pdf.strips import (
    Bond,
    Entry,
    Part,
    Strip,
    bonded,
    lines_of,
    paragraph,
    row,
    spaced,
    written,
)
from blcc_desktop.reports.render.pdf.tables import data_table, facts_table
from blcc_desktop.reports.render.pdf.tags import Tag, row_of_cells
from blcc_desktop.reports.render.printed import WIDTH
from blcc_desktop.reports.render.shapes import POINTS_PER_INCH, Shape, Type, box, rule
from blcc_desktop.reports.render.style import ACCENT, BAND, INK, MUTED
from blcc_desktop.reports.render.tones import TONES

_HEADINGS = {1: (1.55, ACCENT, 7), 2: (1.17, INK, 4), 3: (1.0, INK, 3)}
"""By heading level: its size as a multiple of the text's, its colour, and the space above as a multiple of `lead`."""


def _belong_together(above: Block | None, below: Block) -> bool:
    """Whether two blocks should share a page, as a table does with its introduction and with its note."""
    is_note = isinstance(below, Paragraph) and below.tone is Tone.MUTED
    if is_note or isinstance(below, Signatures):
        return not isinstance(above, Paragraph)
    return isinstance(above, Paragraph) and isinstance(below, Table | Chart | Facts | Bullets)


def _ends_section(blocks: Sequence[Block], position: int) -> bool:
    """Whether the block at `position`, straight after a heading, is the whole of its section."""
    match blocks[position - 1 : position + 2]:
        case [Heading(level=own), _, Heading(level=following)]:
            return following <= own
    return False


def _chart(chart: Chart, tag: Tag, height: float) -> Strip:
    def draw(settled_height: float) -> list[Part]:
        from blcc_desktop.reports.render.chart.output import chart_shapes

        return [(tag, chart_shapes(chart, WIDTH, settled_height))]

    # A horizontal chart can shrink less, since each bar's label may take two lines.
    least = height * (0.88 if chart.horizontal else 0.75)
    return Strip(height, [], 5, 5, draw_to_fit=draw, least_height=least)


@dataclass
class Typesetter:
    root: Tag
    size: float = 9.5
    lead: float = 2.2
    """The padding of table rows, in points. Most spaces between blocks are multiples of it."""

    def strips(self, blocks: Sequence[Block], progress: Progress = no_progress) -> list[Strip]:
        strips: list[Strip] = []
        above: Block | None = None
        for done, (block, trail) in enumerate(with_trails(blocks)):
            progress(done / len(blocks))
            if not (own := self._block(block, trail)):
                if isinstance(block, PageBreak):
                    above = block
                continue
            for strip in own:
                strip.trail = trail + strip.trail
            own[0].starts_page = isinstance(above, PageBreak)
            if _belong_together(above, block):
                bonded(strips[-1:], Bond.LOOSE)
            if isinstance(above, Heading) and isinstance(block, Paragraph) and not _ends_section(blocks, done):
                bonded(own, Bond.LOOSE)
            strips += own
            above = block
        return strips

    def _block(self, block: Block, trail: Trail) -> list[Strip]:
        size, lead = self.size, self.lead
        match block:
            case Heading():
                return self._heading(block, trail)
            case Paragraph(tone=Tone.MUTED):
                return paragraph(Entry(Tag("P", self.root), block.text, Type(size - 1, colour=MUTED)), 0, lead * 2.5)
            case Paragraph():
                return paragraph(Entry(Tag("P", self.root), block.text, Type(size)), lead, lead * 3)
            case Bullets():
                return self._bullets(block)
            case Callout():
                return self._callout(block)
            case Tiles():
                return [self._tiles(block)]
            case Facts():
                return facts_table(block, Tag("Table", self.root), size - 0.5, lead)
            case Table():
                return data_table(block, Tag("Table", self.root), size - 0.5, lead)
            case Chart():
                return [_chart(block, Tag("Figure", self.root, alt=block.alt_text), block.height * POINTS_PER_INCH)]
            case Signatures():
                return self._signatures(block)
            case PageBreak():
                return []
            case _:
                assert_never(block)

    def _heading(self, heading: Heading, trail: Trail) -> list[Strip]:
        scale, colour, before = _HEADINGS[heading.level]
        words = heading.text.strip() or "Untitled"
        entry = Entry(Tag(f"H{len(trail) + 2}", self.root), words, Type(self.size * scale, True, colour))
        strips = paragraph(entry, before * self.lead, self.lead * 1.2)
        strips[0].bookmark = words if heading.level < 3 else ""
        strips[0].in_contents = heading.level == 1
        return bonded(strips, Bond.TIGHT)

    def _bullets(self, bullets: Bullets) -> list[Strip]:
        whole, type = Tag("L", self.root, "/O/List/ListNumbering/Disc"), Type(self.size - 0.5)
        strips = []
        for words in filter(None, bullets.items):
            item = Tag("LI", whole)
            lines = paragraph(Entry(Tag("LBody", item), words, type, type.size), 0, self.lead * 1.4)
            lines[0].parts = [written(Entry(Tag("Lbl", item), "•", type), ["•"], 0), *lines[0].parts]
            strips += lines
        return strips

    def _callout(self, callout: Callout) -> list[Strip]:
        edge, fill = TONES[callout.tone]
        whole = Tag("Div", self.root)

        def backdrop(height: float) -> list[Shape]:
            # Each strip reaches into the next, or a viewer would show a hairline between them.
            return [box(0, 0, WIDTH, height + 1, fill), box(0, 0, 3, height + 1, edge)]

        def part(words: str, type: Type, padding: tuple[float, float]) -> list[Strip]:
            return row([Entry(Tag("P", whole) if words else None, words, type, 12, WIDTH - 6)], padding, backdrop)

        title = bonded(part(callout.title, Type(self.size * 1.3, True), (7, 3)), Bond.TIGHT)
        return spaced([*title, *part(callout.text, Type(self.size), (0, 7))], 4, 7)

    def _tiles(self, tiles: Tiles) -> Strip:
        gap, inset = 4, 9
        step = (WIDTH + gap) / len(tiles.pairs)
        room = step - gap - 2 * inset
        widest = max(width_of(str(figure), Type(1, True)) for _, figure in tiles.pairs)
        small, large = Type(self.size - 1, colour=MUTED), Type(min(self.size * 1.55, room / widest), True)
        whole, pairs = Tag("Table", self.root), []
        for place, (label, figure) in enumerate(tiles.pairs):
            label_cell, figure_cell = row_of_cells(whole, (label, str(figure)))
            column = (place * step + inset, place * step + inset + room)
            pairs.append((Entry(label_cell, label, small, *column), Entry(figure_cell, str(figure), large, *column)))
        middle = 6 + small.leading * max(len(lines_of(label)) for label, _ in pairs)
        height = middle + large.leading + 6
        parts: list[Part] = [(None, [box(k * step, 0, (k + 1) * step - gap, height, BAND) for k in range(len(pairs))])]
        for above, below in pairs:
            parts += [written(above, lines_of(above), 6), written(below, [below.text], middle)]
        return Strip(height, parts, before=2, after=7, bond=Bond.LOOSE)

    def _signatures(self, signatures: Signatures) -> list[Strip]:
        gap, date_width, room_to_sign = 12, 62, 28
        step, type = (WIDTH + gap) / len(signatures.lines), Type(self.size - 1, colour=MUTED)
        entries = []
        for place, (role, name) in enumerate(signatures.lines):
            left, right = place * step, (place + 1) * step - gap
            entries += [
                Entry(Tag("P", self.root), f"{role}: {name}" if name else role, type, left, right - date_width - gap),
                Entry(Tag("P", self.root), "Date", type, right - date_width, right),
            ]
        rules = [rule(entry.left, entry.right, room_to_sign, INK, 0.6) for entry in entries]
        return row(entries, (room_to_sign + 3, 0), lambda _: rules)
