"""The tree of a study's pages, alternatives and costs."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QMenu,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from blcc_desktop.model import edits
from blcc_desktop.model.findings import Severity
from blcc_desktop.model.kinds import COST_KINDS
from blcc_desktop.model.project import Project
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.commands import Commands, Spot
from blcc_desktop.ui.editors.pages import Page
from blcc_desktop.ui.theme import GAP, icon
from blcc_desktop.ui.widgets.basics import action, column, row, tool_button, tooltip
from blcc_desktop.ui.widgets.table_view import Index, bold_font

_ICON_AND_PADDING, _MOST_LINES = 34, 3
SEVERITY_ICONS = {
    Severity.ERROR: ("error", "error"),
    Severity.WARNING: ("warning", "caution"),
    Severity.NOTE: ("note", "muted"),
}


class PageLine(NamedTuple):
    """A page of the study: its line in the outline, and how to make the page when it is first shown."""

    key: str
    title: str
    picture: str
    make: Callable[[OpenStudy], Page]
    is_used: Callable[[Project], object] | None = None
    """For an optional page, whether a study uses it. The page is listed once used, or chosen in the Add menu."""


class _Line(NamedTuple):
    spot: Spot
    text: str
    picture: tuple[str, str]
    about: str = ""


class _WrappingDelegate(QStyledItemDelegate):
    """Makes a line tall enough for its name."""

    def __init__(self, tree: QTreeWidget) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        size, tree = super().sizeHint(option, index), self._tree
        metrics = QFontMetrics(index.data(Qt.ItemDataRole.FontRole) or option.font)
        indent = tree.indentation() * (2 if index.parent().isValid() else 1)
        room = QRect(0, 0, max(1, tree.columnWidth(0) - indent - _ICON_AND_PADDING), 0)
        height = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, index.data() or "").height()
        lines = min(_MOST_LINES, max(1, round(height / metrics.lineSpacing())))
        return QSize(size.width(), size.height() + (lines - 1) * metrics.lineSpacing())


class Outline(QWidget):
    chosen = Signal(object, bool)
    """Signals the `Spot` chosen in the outline, and whether to start typing there."""

    def __init__(self, study: OpenStudy, above: Sequence[PageLine] = (), below: Sequence[PageLine] = ()) -> None:
        super().__init__()
        self._study, self._above, self._below = study, above, below
        self._lines: list[_Line] = []
        self._items: dict[Spot, QTreeWidgetItem] = {}
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setProperty("role", "side")
        self.tree = QTreeWidget()
        self.tree.ensurePolished()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(14)
        # Names often differ only at the end, as a measure's fuels do, so a long one takes more lines.
        self.tree.setWordWrap(True)
        self.tree.setItemDelegate(_WrappingDelegate(self.tree))
        self.tree.header().sectionResized.connect(self.tree.scheduleDelayedItemsLayout)
        self.tree.setAccessibleName("Outline of the study")
        self.tree.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(self._show_menu)
        self.tree.currentItemChanged.connect(self._current_changed)
        self.tree.itemChanged.connect(self._renamed)
        self.commands = Commands(study, self.tree, lambda: self.tree.editItem(self._items[self.spot]))
        self.commands.choose.connect(self.choose)
        self._asked_for: set[str] = set()
        self.commands.page_adders = [
            action(self, page.title, partial(self._reveal, page.key), picture=page.picture)
            for page in below
            if page.is_used
        ]

        adder = QPushButton(icon("add", "accent"), "Add ")
        adder.setAccessibleName("Add a cost or an alternative")
        menu = QMenu(adder)
        self.commands.fill_add_menu(menu)
        # Added late, since the wizard sets its own `page_adders` after the outline is made.
        menu.aboutToShow.connect(lambda: menu.addActions(self.commands.page_adders))
        adder.setMenu(menu)
        commands = self.commands
        tools = map(tool_button, (commands.duplicate, commands.up, commands.down, commands.delete))
        self.setLayout(column(row(adder, None, *tools, gap=0), self.tree, margin=GAP))
        self.setFocusProxy(self.tree)
        study.changed.connect(self._refresh)
        study.calculated.connect(self._refresh)
        self._refresh()

    @property
    def spot(self) -> Spot:
        return self.commands.spot

    def choose(self, spot: Spot, start_typing: bool = False) -> None:
        with QSignalBlocker(self.tree):
            self.tree.setCurrentItem(self._items[spot])
        self.commands.follow(spot)
        self.chosen.emit(spot, start_typing)

    def showEvent(self, event: QShowEvent) -> None:
        self.commands.follow(self.spot)

    def hideEvent(self, event: QHideEvent) -> None:
        self.commands.follow(self.spot)

    def lists(self, page: str) -> bool:
        return Spot(page) in self._items

    def spot_of(self, item: int) -> Spot | None:
        found = [spot for spot in self._items if spot.item == item]
        return self.spot if self.spot in found else next(iter(found), None)

    def _reveal(self, key: str) -> None:
        self._asked_for.add(key)
        self._refresh()
        self.choose(Spot(key), start_typing=True)

    def _page_lines(self, pages: Sequence[PageLine]) -> Iterator[_Line]:
        for page in pages:
            is_wanted = page.key in self._asked_for or page.key == self.spot.page
            if page.is_used is None or is_wanted or page.is_used(self._study.project):
                yield _Line(Spot(page.key), page.title, (page.picture, "muted"))

    def _wanted_lines(self) -> Iterator[_Line]:
        project = self._study.project
        flagged = {f.place.item: f.severity for f in reversed(self._study.findings) if f.severity <= Severity.WARNING}
        by_id = project.costs_by_id()
        uses = Counter(chain.from_iterable(alternative.costs for alternative in project.alternatives))
        shared = {id_ for id_, count in uses.items() if count > 1}
        kind_names = {kind: project.rules.kind_name(kind) for kind in set(map(type, project.costs))}
        yield from self._page_lines(self._above)
        for alternative in project.alternatives:
            is_base = alternative is project.base and len(project.alternatives) > 1
            picture = ("base" if is_base else "alternative", "accent")
            yield _Line(Spot("", alternative.id), project.name_of(alternative), picture, "Base case" if is_base else "")
            for cost in [by_id[id_] for id_ in alternative.costs]:
                picture = ("shared" if cost.id in shared else COST_KINDS[type(cost)].icon, "muted")
                about = kind_names[type(cost)] + (", shared" if cost.id in shared else "")
                if cost.id in flagged:
                    picture, about = SEVERITY_ICONS[flagged[cost.id]], f"{about}, needs review"
                yield _Line(Spot("", alternative.id, cost.id), project.name_of(cost), picture, about)
        yield from self._page_lines(self._below)

    def _refresh(self) -> None:
        before, self._lines = self._lines, list(self._wanted_lines())
        spots = [line.spot for line in self._lines]
        is_same_shape = spots == [line.spot for line in before]
        with QSignalBlocker(self.tree):
            if not is_same_shape:
                self._rebuild()
            for position, line in enumerate(self._lines):
                if not is_same_shape or line != before[position]:
                    item = self._items[line.spot]
                    item.setText(0, line.text)
                    item.setIcon(0, icon(*line.picture))
                    item.setToolTip(0, tooltip(f"{line.text}\n{line.about}".strip()))
                    item.setData(0, Qt.ItemDataRole.AccessibleDescriptionRole, line.about)
        if is_same_shape:
            self.commands.follow(self.spot)
        elif spots:
            # If the chosen line has gone, take the nearest one above it that is left.
            earlier = [line.spot for line in before]
            earlier = earlier[: earlier.index(self.spot) + 1] if self.spot in earlier else []
            self.choose(next((spot for spot in reversed(earlier) if spot in self._items), spots[0]))

    def _rebuild(self) -> None:
        folded = {spot for spot, item in self._items.items() if item.childCount() and not item.isExpanded()}
        scrolled = self.tree.verticalScrollBar().value()
        self.tree.clear()
        # Measuring every name would hold up a large study.
        self.tree.setUniformRowHeights(self._study.is_large)
        self._items = {}
        for spot, *_ in self._lines:
            parent = self._items[Spot("", spot.alternative)] if spot.cost else self.tree
            item = self._items[spot] = QTreeWidgetItem(parent)
            item.setData(0, Qt.ItemDataRole.UserRole, len(self._items) - 1)
            if spot.item:
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            if spot.item and not spot.cost:
                item.setFont(0, bold_font())
                item.setExpanded(spot not in folded)
        self.tree.verticalScrollBar().setValue(scrolled)

    def _spot_at(self, item: QTreeWidgetItem) -> Spot:
        return self._lines[int(item.data(0, Qt.ItemDataRole.UserRole))].spot

    def _current_changed(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.choose(self._spot_at(item))

    def _renamed(self, item: QTreeWidgetItem) -> None:
        if id_ := self._spot_at(item).item:
            self._study.edit("Rename", edits.change(self._study.project, id_, name=item.text(0)))

    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.commands.fill_menu(menu)
        menu.popup(self.tree.viewport().mapToGlobal(at))
