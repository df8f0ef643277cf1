"""Each kind of block as reportlab flowables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, assert_never

from reportlab import platypus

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
)
from blcc_desktop.reports.render.pdf_tables import ALL, KEPT_WHOLE, data_table, facts_table, grid
from blcc_desktop.reports.render.pdf_text import text, width_of
from blcc_desktop.reports.render.style import ACCENT, BAND, INK, MUTED, TONES

POINTS_PER_INCH = 72


@dataclass
class Placement:
    """Where a chart goes. Charts are drawn afterwards, as vectors, over the space left for them."""

    chart: Chart
    width: float
    height: float
    page: int = 0
    corner: tuple[float, float] = (0, 0)


class _ChartSpace(platypus.Spacer):  # type: ignore[misc]
    def __init__(self, placement: Placement) -> None:
        super().__init__(placement.width, placement.height)
        self.placement = placement
        self.spaceBefore = self.spaceAfter = 5

    def draw(self) -> None:
        self.placement.page = self.canv.getPageNumber() - 1
        self.placement.corner = self.canv.absolutePosition(0, 0)


@dataclass
class Typesetter:
    width: float
    size: float = 9.5
    lead: float = 2.2
    """The padding of table rows, which other spaces follow."""
    placements: list[Placement] = field(default_factory=list)

    def flowables(self, blocks: Sequence[Block]) -> Iterator[Any]:
        for position, block in enumerate(blocks):
            if isinstance(block, Heading) and (position == 0 or not isinstance(blocks[position - 1], Heading)):
                yield platypus.CondPageBreak(self._opening_height(blocks[position : position + 4]))
            elif isinstance(block, Table) and not (position and isinstance(blocks[position - 1], Heading)):
                yield platypus.CondPageBreak(self._opening_height([block]))
            yield from self._of(block)

    def _opening_height(self, blocks: Sequence[Block]) -> float:
        """The room that a heading needs so that it is not stranded at the foot of a page."""
        height = 0.0
        for block in blocks:
            if isinstance(block, Chart):
                return height + block.height * POINTS_PER_INCH + 15
            if isinstance(block, Table) and len(block.rows) <= KEPT_WHOLE:
                return height + (len(block.rows) + 2) * (1.2 * self.size + 2 * self.lead)
            if not isinstance(block, Heading | Paragraph | Tiles | Callout):
                break
            height += self.size * (3.2 if isinstance(block, Heading | Paragraph) else 5.5)
        return height + 8 * self.size

    def _of(self, block: Block) -> Iterator[Any]:
        size, lead = self.size, self.lead
        match block:
            case Heading():
                scale, colour, before = {1: (1.55, ACCENT, 7), 2: (1.17, INK, 4), 3: (1.0, INK, 3)}[block.level]
                heading = text(block.text, size * scale, True, colour, space=(before * lead, lead * 1.2))
                heading.outline = block
                yield heading
            case Paragraph(tone=Tone.MUTED):
                yield text(block.text, size - 1, colour=MUTED, space=(0, lead * 2.5))
            case Paragraph():
                yield text(block.text, size, space=(lead, lead * 3))
            case Bullets():
                yield from (text(item, size - 0.5, space=(0, lead * 1.4), bullet=True) for item in block.items)
            case Callout():
                yield self._callout(block)
            case Tiles():
                yield self._tiles(block)
            case Facts():
                yield facts_table(block, self.width, size - 0.5, lead)
            case Table():
                yield data_table(block, self.width, size - 0.5, lead)
            case Chart():
                self.placements.append(Placement(block, self.width, block.height * POINTS_PER_INCH))
                yield _ChartSpace(self.placements[-1])
            case Signatures():
                yield self._signatures(block)
            case PageBreak():
                yield platypus.PageBreak()
            case _:
                assert_never(block)

    def _callout(self, callout: Callout) -> Any:
        edge, fill = TONES[callout.tone]
        words = [text(callout.title, self.size * 1.3, True, space=(0, 3)), text(callout.text, self.size)]
        commands = [
            ("BACKGROUND", *ALL, fill),
            ("LINEBEFORE", *ALL, 3, edge, 0),
            ("LEFTPADDING", *ALL, 11),
            ("TOPPADDING", *ALL, 6),
            ("BOTTOMPADDING", *ALL, 9),
        ]
        return grid([[words]], [self.width], commands, spaceBefore=4, spaceAfter=6)

    def _tiles(self, tiles: Tiles) -> Any:
        each = self.width / len(tiles.pairs)
        widest = max(width_of(str(figure), 1, True) for _, figure in tiles.pairs)
        size = min(self.size * 1.55, (each - 18) / widest)
        cells = [
            [text(label, self.size - 1, colour=MUTED), text(str(figure), size, True)] for label, figure in tiles.pairs
        ]
        commands = [
            ("BACKGROUND", *ALL, BAND),
            ("LINEAFTER", (0, 0), (-2, -1), 4, "#ffffff"),
            ("LEFTPADDING", *ALL, 10),
            ("TOPPADDING", *ALL, 5),
            ("BOTTOMPADDING", *ALL, 8),
        ]
        return grid([cells], [each] * len(cells), commands, spaceBefore=2, spaceAfter=7)

    def _signatures(self, signatures: Signatures) -> Any:
        gap, date_width = 12, 62
        name_width = (self.width + gap) / len(signatures.lines) - date_width - 2 * gap
        cells: list[Any] = []
        for role, name in signatures.lines:
            caption = text(f"{role}: {name}" if name else role, self.size - 1, colour=MUTED)
            cells += [caption, "", text("Date", self.size - 1, colour=MUTED), ""]
        rules = [("LINEABOVE", (column, 0), (column, 0), 0.6, INK) for column in range(0, len(cells), 2)]
        widths = [name_width, gap, date_width, gap] * len(signatures.lines)
        lines = grid([cells[:-1]], widths[:-1], [*rules, ("LEFTPADDING", *ALL, 0)])
        return grid(
            [[lines]], [self.width], [("TOPPADDING", *ALL, 28), ("LEFTPADDING", *ALL, 0), ("RIGHTPADDING", *ALL, 0)]
        )
