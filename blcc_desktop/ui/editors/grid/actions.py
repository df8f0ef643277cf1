"""What can be done in the grid. Each action is one undo step, and is done whole or not at all."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from blcc_desktop.fields.costs import own_fields
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import Energy, Investment, Replacement
from blcc_desktop.model.findings import InputError, Place, naming
from blcc_desktop.model.kinds import COST_KINDS, Equipment, UtilityCost, yearly_fields
from blcc_desktop.text.wording import counted, listed, shortened
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.grid import exchange
from blcc_desktop.ui.editors.grid.model import GridModel
from blcc_desktop.ui.editors.grid.rows import (
    EXISTING,
    GridRow,
    Line,
    existing_equipment,
    hidden_entries,
    new_line,
    with_own_price,
)
from blcc_desktop.ui.editors.grid.sheet import FIRST_ALTERNATIVE, KIND, NAME, UNIT, Sheet
from blcc_desktop.ui.editors.grid.view import GridView
from blcc_desktop.ui.editors.life_dialog import pick_life
from blcc_desktop.ui.editors.schedules.vendor_schedule import took_pasted_schedule
from blcc_desktop.ui.editors.tariffs.commands import tariff_actions
from blcc_desktop.ui.editors.tariffs.pasting import took_monthly_paste
from blcc_desktop.ui.widgets.basics import action, add_focus_actions, literal
from blcc_desktop.ui.widgets.clipboard import copy_cells, pasted_cells

_CHOSEN_IN_PLACE = ("fuel", "unit", "by_bill")


class GridActions(QObject):
    said = Signal(str, str)
    """Signals a message on how an action went, and its style: "hint" or "error"."""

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
        add_focus_actions(view, [*self._on_cells, action(self, "Choices", self.show_menu, "Alt+Down")])
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(lambda: self.show_menu())
        view.doubleClicked.connect(self._double_clicked)
        view.header.renamed.connect(self._rename)

    def _do(self, label: str, work: Callable[[Sheet], object], advice: str = "") -> bool:
        """Run `work` on a new `Sheet` as one undo step, and say whether it succeeded. If not, show the error."""
        sheet = Sheet(self._study.project)
        try:
            work(sheet)
            edits.within_limits(sheet.original, sheet.project)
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

    def _rename(self, alternative: int, name: str) -> None:
        if edits.find(self._study.project, alternative):
            self._study.edit("Rename", edits.change(self._study.project, alternative, name=name))

    def add_alternative(self) -> None:
        self.view.header.settle()
        self._study.edit("Add alternative", edits.add_alternative(self._study.project))
        self.view.rename(max(self.grid.sheet.alternatives))

    def _lines_to_add(self) -> Iterator[tuple[str, Line]]:
        project = self._study.project
        for kind in project.rules.kinds:
            if kind is Replacement:
                yield EXISTING, existing_equipment(project)
            if kind is Energy:
                yield from ((fuel.label, new_line(project, kind, fuel)) for fuel in Fuel)
                yield "Electricity from another supplier", with_own_price(new_line(project, kind))
            else:
                yield project.rules.kind_name(kind), new_line(project, kind)

    def add_cost(self, name: str = "", under: QWidget | None = None) -> None:
        """Pop up a menu of the kinds of cost to add, below the widget `under` or else below the current cell."""
        menu = QMenu(self.view)
        for title, line in self._lines_to_add():
            picture = COST_KINDS[type(line.model)].icon
            menu.addAction(action(menu, literal(title), partial(self._add, name, line), picture=picture))
        self.view.setFocus()
        self._pop_up(menu, under)
        menu.setActiveAction(menu.actions()[0])

    def _add(self, name: str, line: Line) -> None:
        taken = (each.name for each in self._study.project.costs if type(each) is type(line.model))
        line.model = line.model.replace(name=name or edits.unused_name(line.model.name, taken))
        id_ = edits.next_id(self._study.project)
        if self._do("Add a cost", lambda sheet: sheet.hold(line)):
            self._go_to(id_, "", FIRST_ALTERNATIVE if name else NAME)
            if not name:
                self.view.edit(self.view.currentIndex())

    def _go_to(self, cost_id: int, name: str, column: int) -> None:
        """Move the cursor to the cost's row for the field `name`, or else to the cost's first row."""
        rows = [(k, row) for k, row in enumerate(self.grid.sheet.rows) if cost_id in row.line.ids.values()]
        self.view.setFocus()
        self.view.go(next((k for k, row in rows if row.name == name), rows[0][0]), column)

    def _pop_up(self, menu: QMenu, under: QWidget | None = None) -> None:
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        corner: QPoint = (under.rect() if under else self.view.visualRect(self.view.currentIndex())).bottomLeft()
        menu.popup((under or self.view.viewport()).mapToGlobal(corner))

    def show_menu(self, under: QWidget | None = None) -> None:
        """Show the menu of all that can be done with the cost under the cursor."""
        index, menu = self.view.currentIndex(), QMenu(self.view)
        if row := self.grid.row_at(index):
            self._offer_for_cost(menu, row, index.column())
            self._offer_rows(menu, row, index.row(), index.column())
            self._offer_choices(menu, row, index.row())
        if index.column() != UNIT or menu.isEmpty():
            menu.addSeparator()
            menu.addActions(self._on_cells)
        self.view.setFocus()
        self._pop_up(menu, under)

    def _offer_for_cost(self, menu: QMenu, row: GridRow, column: int) -> None:
        cost = self.grid.sheet.cost_at(row, column)
        if isinstance(cost, Equipment):
            menu.addAction(action(menu, "&Typical lives…", partial(pick_life, self.view, self._study, cost)))
        if isinstance(row.line.model, UtilityCost) and row.line.pays_site_price:
            menu.addActions(tariff_actions(menu, self.view, self._study, row.line.model))
        if isinstance(cost, UtilityCost) and not row.is_site:
            is_leaving = row.line.pays_site_price
            label = "Another supplier for this alternative" if is_leaving else "Use the site's price"
            menu.addAction(action(menu, label, partial(self._change_supplier, label, cost, is_leaving, column)))

    def _change_supplier(self, label: str, cost: UtilityCost, is_leaving: bool, column: int) -> None:
        project = self._study.project
        if is_leaving:
            self._study.edit(label, edits.use_another_supplier(project, cost))
        else:
            self._study.edit(label, edits.change(project, cost.id, follows_site=True))
        self._go_to(cost.id, "price" if isinstance(cost, Energy) else "summer_price", column)

    def _offer_rows(self, menu: QMenu, row: GridRow, position: int, column: int) -> None:
        cost = self.grid.sheet.cost_at(row, column)

        def ask(name: str) -> None:
            id_ = (cost or row.line.model).id or edits.next_id(self._study.project)
            self._do("Add a row", lambda sheet: sheet.ask(sheet.rows[position].line, name))
            owner = self._study.project.owners(id_)[0].id
            first = next(k for k, each in self.grid.sheet.alternatives.items() if each == owner)
            self._go_to(id_, name, column if cost else first)

        menu.addSeparator()
        for entry in hidden_entries(self._study.project, row.line):
            menu.addAction(action(menu, literal(entry.label), partial(ask, entry.name), picture="add"))
        menu.addSeparator()

    def _offer_choices(self, menu: QMenu, row: GridRow, position: int) -> None:
        def choose(name: str, value: object) -> None:
            self._do("Change a cost", lambda sheet: sheet.change(sheet.rows[position].line, **{name: value}))

        fields = own_fields(self._study.project, row.line.model)
        for field in (each for each in fields if each.name in _CHOSEN_IN_PLACE and each.options):
            choices = QMenu(field.label, menu)
            for value, words in field.options:
                choices.addAction(option := action(menu, literal(words), partial(choose, field.name, value)))
                option.setCheckable(True)
                option.setChecked(value == getattr(row.line.model, field.name))
            menu.addMenu(choices)

    def _double_clicked(self, index: QModelIndex) -> None:
        row = self.grid.row_at(index)
        if index.column() == UNIT:
            self.show_menu()
        elif index.column() == NAME and row and row.line.costs:
            self.open()
        elif self.grid.is_editable(index):
            self.view.edit(index)

    def open(self) -> None:
        """Go to the page of the cost under the cursor, which has all of its fields."""
        index = self.view.currentIndex()
        if not (row := self.grid.row_at(index)):
            return
        cost = self.grid.sheet.cost_at(row, index.column())
        id_ = (cost or row.line.model).id
        if not row.line.costs:
            id_ = edits.next_id(self._study.project)
            self._do("Add a cost", lambda sheet: sheet.hold(sheet.rows[index.row()].line))
        self._study.go_to.emit(Place(id_, row.name))

    def _chosen(self) -> tuple[list[int], list[int]]:
        """The indexes of the selected rows, without the last "Add a cost" row, and of the selected columns."""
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
        row = self.grid.row_at(self.grid.index(top, left))
        if self._took_in_a_dialog(cells, row, left):
            return
        before = self._counts()
        may_be_years = row and left in self.grid.sheet.alternatives and yearly_fields(row.line.model)
        advice = " For amounts by year, press Alt+Enter and paste them on the cost's page." if may_be_years else ""
        if self._do("Paste", lambda sheet: exchange.paste(sheet, top, left, cells), advice):
            added = [counted(n - before[noun], noun) for noun, n in self._counts().items() if n > before[noun]]
            self.said.emit(f"Pasted, with {listed(added)}." if added else "Pasted.", "hint")

    def _took_in_a_dialog(self, cells: exchange.Cells, row: GridRow | None, column: int) -> bool:
        """Whether the paste was monthly figures or a vendor's schedule, and a dialog opened here dealt with it."""
        sheet = self.grid.sheet
        cost = sheet.cost_at(row, column) if row and not row.is_site else None
        if took_monthly_paste(self.view, self._study, cost, row.name if row else ""):
            return True
        has_words = any(letter.isalpha() for texts in cells for text in texts for letter in text)
        is_schedule = has_words and not exchange.brings_labels(sheet, cells)
        return is_schedule and took_pasted_schedule(self.view, self._study, sheet.alternatives.get(column))

    def _counts(self) -> dict[str, int]:
        sheet = self.grid.sheet
        lines = sum(row.is_first for row in sheet.rows if row.line.costs)
        return {"new cost": lines, "new alternative": len(sheet.alternatives)}

    def _clear(self) -> None:
        """Empty the selected cells. Clearing a cost's name deletes the cost."""
        if NAME in self._chosen()[1]:
            self._delete()
        else:
            self._write(self.view.selectedIndexes(), "")

    def _delete(self) -> None:
        def work(sheet: Sheet) -> None:
            # The site's rows belong to no one cost.
            for line in (sheet.rows[k].line for k in self._chosen()[0] if not sheet.rows[k].is_site):
                if not isinstance(line.model, Investment):
                    sheet.remove(line)

        self._do("Delete cost", work)
