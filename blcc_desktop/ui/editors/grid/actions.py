"""What can be done in the grid. Each action is one undo step, and is done whole or not at all."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from blcc_desktop.fields.costs import cost_fields
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import Cost, Energy, Investment
from blcc_desktop.model.findings import InputError, Place
from blcc_desktop.model.kinds import COST_KINDS, yearly_fields
from blcc_desktop.text.wording import counted, listed, shortened
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.grid import exchange
from blcc_desktop.ui.editors.grid.details import detail
from blcc_desktop.ui.editors.grid.model import GridModel
from blcc_desktop.ui.editors.grid.rows import GridRow, Line
from blcc_desktop.ui.editors.grid.sheet import FIRST_ALTERNATIVE, KIND, NAME, UNIT, Sheet, naming
from blcc_desktop.ui.editors.grid.view import GridView
from blcc_desktop.ui.widgets.basics import action, literal
from blcc_desktop.ui.widgets.clipboard import copy_cells, pasted_cells

_CHOSEN_IN_PLACE = ("fuel", "unit", "by_bill")


class GridActions(QObject):
    said = Signal(str, str)
    """Words on how an action went, and the role in which to show them."""

    def __init__(self, study: OpenStudy, parent: QObject) -> None:
        super().__init__(parent)
        self._study = study
        self.grid = GridModel(study)
        self.grid.setParent(self)
        self.view = view = GridView(self.grid, self._write)
        keys = QKeySequence.StandardKey
        self._on_cells = [
            action(self, "&Open this cost's page", self.open, "Alt+Return", "sliders"),
            action(self, "&Same for every alternative\tCtrl+Enter", view.same_for_all),
            action(self, "&Copy", self.copy, keys.Copy, "copy"),
            action(self, "&Paste", self.paste, keys.Paste),
            action(self, "C&lear", self._clear, keys.Delete),
            action(self, "&Delete this cost", self._delete, "Ctrl+-", "remove"),
        ]
        view.addActions([*self._on_cells, action(self, "Choices", self._show_menu, "Alt+Down")])
        for each in view.actions():
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(lambda: self._show_menu())
        view.doubleClicked.connect(self._double_clicked)
        view.header.renamed.connect(self._rename)

    def _do(self, label: str, work: Callable[[Sheet], object], advice: str = "") -> bool:
        sheet = Sheet(self._study.project)
        try:
            work(sheet)
        except InputError as error:
            self.said.emit(f"{error} Nothing was changed.{advice}", "error")
            return False
        self._study.edit(label, sheet.project)
        return True

    def _write(self, cells: Sequence[QModelIndex], text: str) -> bool:
        if len(cells) == 1 and self.grid.row_at(cells[0]) is None:
            if text.strip():
                self.add_cost(text.strip())
            return True

        def work(sheet: Sheet) -> None:
            for index in cells:
                if self.grid.row_at(index) and self.grid.is_editable(index):
                    row = sheet.rows[index.row()]
                    with naming(shortened(sheet.text(row, NAME), 60)):
                        sheet.set(row, index.column(), text)

        return self._do("Change a cost", work)

    def _rename(self, column: int, name: str) -> None:
        self._study.edit("Rename", edits.change(self._study.project, self.grid.sheet.alternatives[column], name=name))

    def add_alternative(self) -> None:
        self.view.header.settle()
        self._study.edit("Add alternative", edits.add_alternative(self._study.project))
        self.view.rename(max(self.grid.sheet.alternatives))

    def add_cost(self, name: str = "") -> None:
        """Ask for its kind."""
        menu, rules = QMenu(self.view), self._study.project.rules
        for kind in rules.kinds:
            title = literal(rules.kind_name(kind))
            if kind is Energy:
                fuels = menu.addMenu(title)
                fuels.addActions([action(menu, fuel.label, partial(self._add, name, kind, fuel)) for fuel in Fuel])
            else:
                menu.addAction(action(menu, title, partial(self._add, name, kind), picture=COST_KINDS[kind].icon))
        self.view.setFocus()
        self.view.go(self.grid.rowCount() - 1, NAME)
        self._pop_up(menu)
        menu.setActiveAction(menu.actions()[0])

    def _add(self, name: str, kind: type[Cost], fuel: Fuel | None = None) -> None:
        def work(sheet: Sheet) -> None:
            cost = exchange.offered_cost(sheet, kind, fuel)
            taken = (each.name for each in sheet.project.costs if type(each) is kind)
            sheet.hold(Line(cost.replace(name=name or edits.unused_name(cost.name, taken))))

        id_ = edits.next_id(self._study.project)
        self._do("Add a cost", work)
        self.view.setFocus()
        position = next(k for k, row in enumerate(self.grid.sheet.rows) if id_ in row.line.ids.values())
        self.view.go(position, FIRST_ALTERNATIVE if name else NAME)
        if not name:
            self.view.edit(self.view.currentIndex())

    def _pop_up(self, menu: QMenu) -> None:
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        corner: QPoint = self.view.visualRect(self.view.currentIndex()).bottomLeft()
        menu.popup(self.view.viewport().mapToGlobal(corner))

    def _show_menu(self) -> None:
        index, menu = self.view.currentIndex(), QMenu(self.view)
        if row := self.grid.row_at(index):
            self._offer_choices(menu, row, index.row())
        if index.column() != UNIT or menu.isEmpty():
            menu.addSeparator()
            menu.addActions(self._on_cells)
        self._pop_up(menu)

    def _offer_choices(self, menu: QMenu, row: GridRow, position: int) -> None:
        def choose(name: str, value: object) -> None:
            self._do("Change a cost", lambda sheet: sheet.change(sheet.rows[position].line, **{name: value}))

        groups = cost_fields(self._study.project, row.line.model, brief=True)
        for field in (each for group in groups for each in group.fields if each.name in _CHOSEN_IN_PLACE):
            choices = QMenu(field.label, menu)
            for value, words in field.options:
                choices.addAction(option := action(menu, literal(words), partial(choose, field.name, value)))
                option.setCheckable(True)
                option.setChecked(value == getattr(row.line.model, field.name))
            if field.options:
                menu.addMenu(choices)

    def _double_clicked(self, index: QModelIndex) -> None:
        row = self.grid.row_at(index)
        if index.column() == UNIT:
            self._show_menu()
        elif index.column() == NAME and row and row.line.costs:
            self.open()
        elif self.grid.is_editable(index):
            self.view.edit(index)

    def open(self) -> None:
        """Go to the page of the cost under the cursor, which has all of its fields."""
        index = self.view.currentIndex()
        if not (row := self.grid.row_at(index)):
            return
        cost, found = self.grid.sheet.cost_at(row, index.column()), detail(row, self.grid.sheet.heading(index.column()))
        id_ = (cost or row.line.model).id
        if not row.line.costs:
            id_ = edits.next_id(self._study.project)
            self._do("Add a cost", lambda sheet: sheet.hold(sheet.rows[index.row()].line))
        self._study.go_to.emit(Place(id_, found.field if found else row.amount.name))

    def _chosen(self) -> tuple[list[int], list[int]]:
        cells = self.view.selectedIndexes()
        rows = {index.row() for index in cells if self.grid.row_at(index)}
        return sorted(rows), sorted({index.column() for index in cells})

    def copy(self) -> None:
        sheet, (rows, columns) = self.grid.sheet, self._chosen()
        if NAME in columns and UNIT in columns:
            if len(rows) == len(sheet.rows) and len(columns) >= len(sheet.headers) - 1:
                return self.copy_all()
            columns = sorted({*columns, KIND})
            rows = [k for k in rows if sheet.rows[k].line.costs]
        return copy_cells([exchange.copied(sheet, sheet.rows[k], column) for column in columns] for k in rows)

    def copy_all(self) -> None:
        copy_cells(exchange.copy_all(self.grid.sheet))
        self.said.emit("Copied. Edit it in Excel, copy it with its header row, and paste it here.", "hint")

    def paste(self) -> None:
        cells, chosen = pasted_cells(), self.view.selectedIndexes()
        if not cells or not self.grid.sheet.alternatives:
            return
        top, left = min(((index.row(), index.column()) for index in chosen), default=(0, NAME))
        if len(cells) == len(cells[0]) == 1 and chosen:
            self._write(chosen, cells[0][0])
            return
        before = self._counts()
        row = self.grid.row_at(self.grid.index(top, left))
        may_be_years = row and left in self.grid.sheet.alternatives and yearly_fields(row.line.model)
        advice = " For amounts by year, press Alt+Enter and paste them on the cost's page." if may_be_years else ""
        if self._do("Paste", lambda sheet: exchange.paste(sheet, top, left, cells), advice):
            added = [counted(n - before[noun], noun) for noun, n in self._counts().items() if n > before[noun]]
            self.said.emit(f"Pasted, with {listed(added)}." if added else "Pasted.", "hint")

    def _counts(self) -> dict[str, int]:
        sheet = self.grid.sheet
        lines = sum(row.is_first for row in sheet.rows if row.line.costs)
        return {"new cost": lines, "new alternative": len(sheet.alternatives)}

    def _clear(self) -> None:
        """Delete on names deletes their costs."""
        if NAME in self._chosen()[1]:
            self._delete()
        else:
            self._write(self.view.selectedIndexes(), "")

    def _delete(self) -> None:
        def work(sheet: Sheet) -> None:
            for line in (sheet.rows[k].line for k in self._chosen()[0]):
                if not isinstance(line.model, Investment):
                    sheet.remove(line)

        self._do("Delete cost", work)
