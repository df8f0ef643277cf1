"""Document blocks as widgets, so that the screen shows exactly what a report says."""

from collections.abc import Sequence
from typing import assert_never

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFormLayout, QFrame, QPushButton, QWidget

from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Callout,
    Chart,
    Facts,
    Figure,
    Heading,
    PageBreak,
    Paragraph,
    Signatures,
    Table,
    Tiles,
    Tone,
)
from blcc_desktop.ui.theme import GAP, LARGE, SMALL
from blcc_desktop.ui.widgets.basics import Gallery, Grow, Label, column, discard, panel, row, set_role
from blcc_desktop.ui.widgets.chart_view import ChartView
from blcc_desktop.ui.widgets.table_view import TableView

_CALLOUT_ROLES = {Tone.GOOD: "good", Tone.CAUTION: "warn"}


class CalloutView(QFrame):
    def __init__(self, callout: Callout) -> None:
        super().__init__()
        self._title, self._text = Label(role="heading"), Label()
        self.setLayout(column(self._title, self._text, margin=GAP + 2, gap=2))
        self.set_callout(callout)

    def set_callout(self, callout: Callout) -> None:
        self._title.setText(callout.title)
        self._text.setText(callout.text)
        set_role(self, _CALLOUT_ROLES.get(callout.tone, "plain"))


class Tile(QPushButton):
    """A headline figure. Pressing it opens its working."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "tile")
        self.setAutoDefault(False)
        self._label, self._value = Label(role="hint", wrap=False), Label(role="heading", wrap=False)
        self._box = column(self._label, self._value, margin=GAP - 2, gap=0)
        self.setLayout(self._box)
        self.figure = Figure(None)

    def set_figure(self, label: str, figure: Figure) -> None:
        self.figure = figure
        self._label.setText(label)
        self._value.setText(str(figure))
        self.setAccessibleName(f"{label}: {figure}")
        self.setToolTip("Click to see the working" if figure.trace else "")
        self.setCursor(Qt.CursorShape.PointingHandCursor if figure.trace else Qt.CursorShape.ArrowCursor)

    def sizeHint(self) -> QSize:
        return self._box.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return QSize(60, self._box.sizeHint().height())


class TilesView(Gallery):
    traced = Signal(object)

    def __init__(self, tiles: Tiles) -> None:
        super().__init__(120, gap=SMALL)
        self._tiles: list[Tile] = []
        self.set_tiles(tiles)

    def set_tiles(self, tiles: Tiles) -> None:
        if len(tiles.pairs) != len(self._tiles):
            self._tiles = [Tile() for _ in tiles.pairs]
            for tile in self._tiles:
                tile.clicked.connect(lambda _=False, clicked=tile: self._open(clicked))
            self.set_cells(self._tiles)
        for tile, pair in zip(self._tiles, tiles.pairs, strict=True):
            tile.set_figure(*pair)

    def _open(self, tile: Tile) -> None:
        if tile.figure.trace:
            self.traced.emit(tile.figure.trace)


class BlocksView(QWidget):
    traced = Signal(object)

    def __init__(self, blocks: Sequence[Block] = (), most_rows: int = 45) -> None:
        super().__init__()
        self._most_rows = most_rows
        self._shown: list[tuple[Block, QWidget]] = []
        self._column = column(gap=GAP + 2)
        self.setLayout(self._column)
        self.set_blocks(blocks)

    def set_blocks(self, blocks: Sequence[Block]) -> None:
        """Show these blocks. Widgets are updated where they can be, so that nothing flickers or loses focus."""
        before, self._shown = self._shown, []
        title = "Table"
        for position, block in enumerate(blocks):
            title = block.text if isinstance(block, Heading) else title
            old, widget = before[position] if position < len(before) else (None, None)
            if widget is None or not (old == block or self._update(widget, block)):
                if widget is not None:
                    discard(self._column, widget)
                widget = self._make(block, title)
                self._column.insertWidget(position, widget)
                widget.show()
            self._shown.append((block, widget))
        for _, widget in before[len(blocks) :]:
            discard(self._column, widget)

    @staticmethod
    def _update(widget: QWidget, block: Block) -> bool:
        match widget, block:
            case ChartView(), Chart():
                widget.set_chart(block)
            case TableView(), Table():
                widget.set_table(block)
            case TilesView(), Tiles():
                widget.set_tiles(block)
            case CalloutView(), Callout():
                widget.set_callout(block)
            case _:
                return False
        return True

    def _make(self, block: Block, title: str) -> QWidget:
        match block:
            case Heading():
                return Label(block.text, "heading" if block.level < 3 else "strong")
            case Paragraph():
                return Label(block.text, "hint" if block.tone is Tone.MUTED else "")
            case Bullets():
                lines = [row(Label("•", wrap=False), Grow(Label(item))) for item in block.items]
                for line in lines:
                    line.itemAt(0).setAlignment(Qt.AlignmentFlag.AlignTop)  # type: ignore[union-attr]
                return panel(column(*lines, gap=SMALL))
            case Callout():
                return CalloutView(block)
            case Facts():
                form = QFormLayout(horizontalSpacing=LARGE, verticalSpacing=SMALL)
                form.setContentsMargins(0, 0, 0, 0)
                for label, value in block.pairs:
                    form.addRow(Label(label, "muted", wrap=False), Label(str(value)))
                return panel(form)
            case Tiles() | Table():
                view = TilesView(block) if isinstance(block, Tiles) else TableView(block, title, self._most_rows)
                view.traced.connect(self.traced)
                return view
            case Chart():
                return ChartView(block)
            case Signatures() | PageBreak():
                return QWidget()
            case _:
                assert_never(block)
