"""The document tree. Text in it is always plain text, never markup."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from blcc_desktop.engine.measures import Comparison
from blcc_desktop.model.choices import Category
from blcc_desktop.text import wording

if TYPE_CHECKING:
    pass

NO_VALUE = "–"


@dataclass(frozen=True)
class Trace:
    """A reference to the ledger rows that a figure was calculated from, so that its working can be shown."""

    outcome: int
    against: int | None = None
    """If the figure is a saving, the id of the alternative from whose costs those of `outcome` are subtracted."""
    categories: tuple[Category, ...] = ()
    period: int | None = None
    cost: int | None = None
    discounted: bool = True
    measure: Literal["sum", "annual", "ratios", "payback", "ecip"] = "sum"

    @classmethod
    def saving(cls, comparison: "Comparison", categories: tuple[Category, ...] = (), **details: Any) -> "Trace":
        """The trace of a saving: the base case's costs less the alternative's."""
        return cls(comparison.alternative.id, comparison.base.id, categories, **details)

    @classmethod
    def added_cost(cls, comparison: "Comparison", categories: tuple[Category, ...]) -> "Trace":
        """The trace of an added cost: the alternative's costs less the base case's."""
        return cls(comparison.base.id, comparison.alternative.id, categories)


@dataclass(frozen=True)
class Figure:
    """A number with its display format, kept apart from text so that a workbook can store it as a number."""

    value: float | None
    style: Literal["money", "number", "percent", "year", "years"] = "money"
    places: int = 0
    trace: Trace | None = None
    blank: str = NO_VALUE

    @classmethod
    def unit_price(cls, value: float) -> "Figure":
        return cls(value, places=wording.unit_price_places(value))

    def showing(self, value: float | None) -> "Figure":
        """Another value, written in this figure's style."""
        return Figure(value, self.style, self.places, blank=self.blank)

    def __str__(self) -> str:
        if self.value is None:
            return self.blank
        if self.style == "money":
            return wording.money(self.value, self.places)
        if self.style == "percent":
            return wording.percent(self.value, self.places, self.places)
        if self.style == "year":
            return f"Year {self.value:.0f}"
        if self.style == "years" and not self.value:
            return "At once"
        return wording.fixed(self.value, self.places) + (" years" if self.style == "years" else "")


Cell = str | Figure


def known(value: float) -> float | None:
    """A value from an array or a series, or None where that holds NaN for a missing one."""
    return None if math.isnan(value) else float(value)


def _is_filled(cell: Cell) -> bool:
    if isinstance(cell, Figure):
        return cell.value is not None or cell.blank not in ("", NO_VALUE)
    return bool(cell)


class Tone(Enum):
    PLAIN = auto()
    MUTED = auto()
    GOOD = auto()
    CAUTION = auto()


class Weight(Enum):
    NORMAL = auto()
    SECTION = auto()
    """A row that is only a caption. The text of its first cell spans the table."""
    SUBTOTAL = auto()
    TOTAL = auto()
    FLAGGED = auto()


@dataclass(frozen=True)
class Row:
    cells: Sequence[Cell]
    weight: Weight = Weight.NORMAL

    @property
    def is_bold(self) -> bool:
        return self.weight in (Weight.SECTION, Weight.SUBTOTAL, Weight.TOTAL)


@dataclass(frozen=True)
class Table:
    """Rows under headers. A column that holds any figure is right-aligned, and a row may lack its last cells."""

    headers: Sequence[str]
    rows: Sequence[Row]

    @cached_property
    def numeric(self) -> list[bool]:
        found = {i for row in self.rows for i, cell in enumerate(row.cells) if isinstance(cell, Figure)}
        return [i in found for i in range(len(self.headers))]

    def share_out(self, least: Sequence[float], wanted: Sequence[float], room: float) -> list[float]:
        """Column widths that fill `room`. Each grows from `least` toward `wanted`, text columns before figures."""
        numeric = self.numeric
        widths, spare = list(least), max(0.0, room - sum(least))
        for turn in (False, True):
            lacks = [
                max(0.0, w - have) if n == turn else 0.0 for w, have, n in zip(wanted, widths, numeric, strict=True)
            ]
            given, lacking = min(spare, sum(lacks)), sum(lacks) or 1
            widths = [have + given * lack / lacking for have, lack in zip(widths, lacks, strict=True)]
            spare -= given
        return [have + spare * (1 if k else 2) / (len(widths) + 1) for k, have in enumerate(widths)]

    def texts(self) -> list[list[str]]:
        return [[*map(str, row.cells), *[""] * (len(self.headers) - len(row.cells))] for row in self.rows]

    def without_empty_columns(self) -> "Table":
        """The table less the columns that hold nothing, other than its first."""
        columns = range(len(self.headers))
        kept = [k for k in columns if not k or any(k < len(r.cells) and _is_filled(r.cells[k]) for r in self.rows)]
        if len(kept) == len(columns):
            return self
        rows = [Row([row.cells[k] for k in kept if k < len(row.cells)], row.weight) for row in self.rows]
        return Table([self.headers[k] for k in kept], rows)


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Tone = Tone.PLAIN

    @classmethod
    def muted(cls, *sentences: str) -> "Paragraph":
        return cls(" ".join(sentences), Tone.MUTED)


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Callout:
    title: str
    text: str
    tone: Tone = Tone.PLAIN


@dataclass(frozen=True)
class Facts:
    """Labels and values, two pairs to a line where they fit."""

    pairs: Sequence[tuple[str, Cell]]


@dataclass(frozen=True)
class Tiles:
    """A few headline figures."""

    pairs: Sequence[tuple[str, Figure]]


@dataclass(frozen=True)
class Signatures:
    """Lines to sign on. Each is a (role, name) pair, whose name may be blank."""

    lines: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class PageBreak:
    pass


@dataclass(frozen=True)
class Series:
    name: str
    values: tuple[float, ...]
    look: int = 0
    """The number that picks colour, hatching and dashes, so that a category looks the same in every chart."""


@dataclass(frozen=True)
class Mark:
    position: float
    value: float
    text: str


@dataclass(frozen=True)
class Chart:
    """Bars and lines over the same points."""

    title: str
    description: str
    """What the chart shows, for those who can't see it."""
    points: tuple[str, ...]
    bars: tuple[Series, ...] = ()
    lines: tuple[Series, ...] = ()
    marks: tuple[Mark, ...] = ()
    point_title: str = ""
    value_title: str = ""
    style: Figure = Figure(None)
    """A figure whose number format is used for the chart's values. Its own value is ignored."""
    positions: tuple[float, ...] = ()
    """Where the points lie on a numeric axis. Without them, points are evenly spaced and labelled."""
    position_style: Figure = Figure(None, "year")
    dated: bool = False
    """Whether the positions are days, numbered as `date.toordinal` does."""
    horizontal: bool = False
    stacked: bool = True
    origin: float | None = 0.0
    """The value from which bars are measured, and which the axis must include. None lets the axis fit the data."""

    @property
    def alt_text(self) -> str:
        return f"{self.title}. {self.description}" if self.title else self.description

    @property
    def height(self) -> float:
        """The chart's printed height, in inches."""
        return max(1.9, 1.15 + 0.3 * len(self.points)) if self.horizontal else 2.65

    def table(self) -> Table:
        """The chart's figures, for those who can't see or hover over the picture."""
        shown = [(series, self.origin or 0.0) for series in self.bars] + [(series, 0.0) for series in self.lines]
        rows = [
            Row([point, *(self.style.showing(known(series.values[k] + start)) for series, start in shown)])
            for k, point in enumerate(self.points)
        ]
        return Table([self.point_title or "Item", *(series.name for series, _ in shown)], rows)


Block = Heading | Paragraph | Bullets | Callout | Facts | Tiles | Table | Chart | Signatures | PageBreak


def unless_empty(*blocks: Block) -> list[Block]:
    """The blocks, or none of them if a table, list or paragraph among them has nothing in it."""
    for block in blocks:
        match block:
            case Table(rows=[]) | Bullets(items=[]) | Paragraph(text=""):
                return []
    return list(blocks)


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    blocks: Sequence[Block]
    provenance: str
    """The program version, data editions and fingerprint of the inputs, for the foot of every page."""
    author: str = ""
    agency: str = ""
    marking: str = ""
    logo: bytes = field(default=b"", repr=False)
    cover: Facts | None = None
    """The facts that stand under the title. A document that has them also gets a table of contents."""
    kind: str = ""
    """Which of a study's reports this is, as a key of `catalog.KINDS`. Other documents have none."""
    is_form: bool = False
    """Whether each part between page breaks is set compactly, to fit one page."""

    @property
    def full_title(self) -> str:
        return f"{self.title}: {self.subtitle}"

    @property
    def logo_text(self) -> str:
        return f"{self.agency} logo".strip()


Trail = tuple[str, ...]
"""The headings that something stands under, from the outermost."""


def with_trails(blocks: Iterable[Block]) -> Iterator[tuple[Block, Trail]]:
    """Each block, with the headings above it.

    Writers rank a heading by the length of its trail, since a skipped rank loses a screen reader's place.
    """
    above: list[Heading] = []
    for block in blocks:
        if isinstance(block, Heading):
            above = [heading for heading in above if heading.level < block.level]
        yield block, tuple(heading.text for heading in above)
        if isinstance(block, Heading):
            above.append(block)


def trail_words(trail: Trail) -> str:
    return " › ".join(trail)


def cents(value: float | None) -> Figure:
    return Figure(value, places=2)
