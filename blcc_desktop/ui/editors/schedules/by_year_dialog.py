"""Giving an amount, a quantity or a price year by year."""

import math
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QWidget

from blcc_desktop.engine.listed_amounts import year_factors
from blcc_desktop.fields import by_year
from blcc_desktop.fields.field import Field, Kind, options
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.costs import BaseYearly, Financing, Listed
from blcc_desktop.model.findings import InputError, naming
from blcc_desktop.model.kinds import Contract, terms_of
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Working
from blcc_desktop.model.schedules import Afterward, ByYear
from blcc_desktop.reports.document import Figure
from blcc_desktop.text.arithmetic import is_arithmetic
from blcc_desktop.text.wording import counted, shortened
from blcc_desktop.text.year_lists import Cells, SeveralListsError, YearList, parse_cell, read_year_list
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.schedules.descriptions import plot
from blcc_desktop.ui.editors.schedules.table import TableDialog, is_paste
from blcc_desktop.ui.theme import LARGE
from blcc_desktop.ui.widgets.basics import ComboBox, Grow, Label, button, column, panel, row
from blcc_desktop.ui.widgets.chart_view import ChartView
from blcc_desktop.ui.widgets.clipboard import pasted_cells
from blcc_desktop.ui.widgets.inputs import LineInput

_DOLLARS = (
    (Dollars.CURRENT, "Current dollars: what will really be paid, as in a contract"),
    (Dollars.CONSTANT, "Base-date dollars: inflation comes on top"),
)
_VALUE = 1


class ByYearDialog(TableDialog):
    """The dialog for a field's values by year. Once accepted, `given` is the list, or None to use a single value."""

    def __init__(self, parent: QWidget, project: Project, cost: Listed, field: Field) -> None:
        super().__init__(parent, f"{field.label} by year", "by_year", (860, 560), ["Dates", field.heading])
        self._project, self._cost, self._field = project, cost, field
        self._is_price = any(term.price == field.name for term in terms_of(cost))
        left = project.study.in_years - by_year.first_year(project, cost).in_years
        self._years = max(1, min(MAX_STUDY_YEARS, math.ceil(left - 1e-9)))
        self.given = cost.years_of(field.name)
        self.construction_payment = 0.0
        """A vendor's payment during construction, if one was pasted."""
        self._cells: Cells = ()
        self._lists = ComboBox("List to paste")
        self._lists.activated.connect(lambda: self._take(self._lists.value))
        self._lists.hide()

        self.table.setAccessibleName("Amounts by year")
        self.table.itemChanged.connect(self.check)
        self._dollars, self._afterward = ComboBox("Amounts are in"), ComboBox("After the last year given")
        self._plot = ChartView(plot("", [""], [0.0], Figure(None)), 230)
        self._total, self._notes = Label(), Label(role="caution")
        self._notes.hide()
        sides = row(
            Grow(column(self.table, row(button("&Paste", self.paste, picture="copy"), None))),
            Grow(column(self._plot, self._total, self._notes, self._lists, self._problem, None)),
            gap=LARGE,
        )
        about = "Type one for each year, or paste a column or a row from a spreadsheet, with or without its years."
        tools = [button("&Use one value for every year", self._drop)] if self.given else []
        self._arrange(Label(about, "muted"), self._choices(), sides, tools=tools)
        self._fill(self._texts_of(self.given) if self.given else [])
        self.table.setCurrentCell(0, _VALUE)

    def _choices(self) -> QFormLayout:
        given, is_money = self.given, self._field.kind is Kind.MONEY
        is_contract = isinstance(self._cost, Contract)
        dollars = Dollars.CURRENT if is_contract else self._project.dollars
        afterward = Afterward.STOP if isinstance(self._cost, BaseYearly | Financing) else Afterward.HOLD
        self._dollars.offer(_DOLLARS, given.dollars if given else dollars)
        offered = list(Afterward) if is_money else [Afterward.STOP, Afterward.HOLD]
        chosen = given.afterward if given else afterward
        self._afterward.offer(options(offered, chosen), chosen)
        layout = QFormLayout()
        if isinstance(self._cost, Financing):
            layout.addRow(Label("These are in current dollars. Year 1 follows construction."))
            return layout
        for box in (self._dollars, self._afterward) if is_money else (self._afterward,):
            layout.addRow(Label(box.accessibleName(), wrap=False), box)
            box.activated.connect(self.check)
        return layout

    def _texts_of(self, given: ByYear) -> list[str]:
        return [by_year.year_working(given, year) or self._shown(value) for year, value in enumerate(given.values, 1)]

    def _shown(self, value: float) -> str:
        """A year's value as text, with every decimal that it has."""
        text = by_year.value_text(self._field, value)
        return text if parse_cell(text) == value else repr(value)

    def _texts(self) -> list[str]:
        texts = [self.table.text(r, _VALUE).strip() for r in range(self.table.rowCount())]
        while texts and not texts[-1]:
            texts.pop()
        return texts

    def _fill(self, texts: list[str]) -> None:
        count = max(self._years, len(texts))
        self.table.setRowCount(count)
        self.table.setVerticalHeaderLabels([f"Year {year}" for year in range(1, count + 1)])
        for r in range(count):
            dates = by_year.year_dates(self._project, self._cost, r + 1)
            self.table.put(r, 0, dates if r < self._years else "After the study", editable=False)
            self.table.put(r, _VALUE, texts[r] if r < len(texts) else "")
        self.check()

    def paste(self) -> None:
        self._cells = pasted_cells()
        self._lists.hide()
        self._take(None)

    def _take(self, chosen: int | None) -> None:
        """Fill the table from the pasted cells. If those hold several lists, `chosen` is the position of one."""
        try:
            pasted = read_year_list(self._cells, by_year.year_start(self._project, self._cost, 1), chosen)
        except SeveralListsError as several:
            self._notes.show_text(str(several), "caution")
            self._lists.offer([(None, "Choose…"), *enumerate(shortened(each, 50) for each in several.titles)], None)
            self._lists.show()
            self._lists.setFocus()
            return
        except InputError as error:
            self._notes.show_text(f"Nothing was pasted. {error}", "error")
            return
        top = 0 if pasted.is_labelled else max(0, self.table.currentRow())
        texts = [self.table.text(r, _VALUE) for r in range(self.table.rowCount())]
        # A list replaces all that follows it, so that nothing is left over from a longer one.
        later = texts[top + 1 :] if len(pasted.texts) == 1 else []
        self._notes.show_text(" ".join([*self._take_construction(pasted), *pasted.notes]), "caution")
        tidy = [text if is_arithmetic(text) else self._shown(parse_cell(text)) for text in pasted.texts]
        self._fill([*texts[:top], *tidy, *later])

    def _take_construction(self, pasted: YearList) -> list[str]:
        """Set `construction_payment` from a pasted construction row. Gives a note on whether its amount was used."""
        amount = pasted.in_construction
        self.construction_payment = amount if self._field.name == "payment" and amount > 0 else 0.0
        if not amount:
            return []
        words = f"The {by_year.value_text(self._field, amount)} during construction"
        if self.construction_payment:
            return [f"{words} becomes the payment in construction, which savings in construction must cover."]
        if isinstance(self._cost, BaseYearly) and self._project.rules.is_financed:
            return [f"{words} was left out. To count it, paste the whole schedule on the financing's page."]
        return [f"{words} was left out."]

    def _clear(self) -> None:
        """Empty the value of each year that has any cell selected."""
        for r in {index.row() for index in self.table.selectedIndexes()}:
            self.table.put(r, _VALUE, "")
        self.check()

    def _drop(self) -> None:
        self.given, self.construction_payment = None, 0.0
        self.accept()

    def _typed_list(self) -> ByYear | None:
        values, workings = [], []
        for year, text in enumerate(self._texts(), 1):
            with naming(f"Year {year}"):
                if not text and self._is_price:
                    raise InputError("A price is missing. Type 0 if it is free.")
                values.append(parse_cell(text))
            if is_arithmetic(text):
                workings.append(Working(str(year), text))
        if len(values) > MAX_STUDY_YEARS:
            raise InputError(f"A list has at most {MAX_STUDY_YEARS} years.")
        if not values:
            return None
        return ByYear(
            field=self._field.name,
            values=tuple(values),
            dollars=self._dollars.value if self._field.kind is Kind.MONEY else None,
            afterward=self._afterward.value,
            workings=tuple(workings),
        )

    def _read(self) -> None:
        self.given = given = self._typed_list()
        count = self.table.rowCount()
        values = [0.0] * count
        words = "No years yet."
        if given:
            shown = given.replace(afterward=Afterward.STOP) if given.afterward is Afterward.ESCALATE else given
            values = (year_factors(shown, count) * given.first).tolist()
            total = by_year.value_text(self._field, round(math.fsum(given.values), 6))
            words = counted(len(given.values), "year") + (" given." if self._is_price else f" given, {total} in all.")
        self._total.setText(words)
        years = [str(by_year.year_start(self._project, self._cost, k + 1).year) for k in range(count)]
        style = Figure(None, "money" if self._field.kind is Kind.MONEY else "number", 2)
        self._plot.set_chart(plot(f"{self._field.label} in each year", years, values, style))


class ByYearInput(LineInput):
    """A number box that can hold a list by year instead. Pasting several cells, or F4, opens the list's dialog."""

    def __init__(self, study: OpenStudy, field: Field) -> None:
        super().__init__(field)
        self.study = study
        self._starter = button("By year", self.edit, "link")
        self._starter.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._starter.setToolTip("Type or paste one for each year (F4)")
        self._words, self._opener = Label(), button("Edit…", self.edit)
        self._opener.installEventFilter(self)
        self._list = panel(row(Grow(self._words), self._opener))
        self.line.addWidget(self._starter)
        self.line.insertWidget(0, self._list, 10_000)

    def present_from(self, field: Field, record: Any) -> None:
        super().present_from(field, record)
        self._words.setText(field.years)
        self._list.setVisible(bool(field.years))
        self._starter.setVisible(field.takes_years and not field.years)
        self._starter.setAccessibleName(f"{field.label} by year")
        self.box.setVisible(not field.years)
        if field.years:
            self.unit.hide()
            self.box.setObjectName("")
            self._attach(self._opener)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self.field.takes_years:
            is_list = is_paste(event) and sum(map(len, pasted_cells())) > 1
            if is_list or event.key() == Qt.Key.Key_F4:
                self.edit(is_list)
                return True
        return watched is self.box and super().eventFilter(watched, event)

    def edit(self, is_pasted: bool = False) -> None:
        self.settle()
        cost = self.record
        dialog = ByYearDialog(self, self.study.project, cost, self.field)
        if is_pasted:
            dialog.paste()
        if dialog.ask() and (dialog.given != cost.years_of(self.field.name) or dialog.construction_payment):
            self._changes = by_year.list_changes(cost, self.field.name, dialog.given)
            if dialog.construction_payment:
                self._changes["construction_payment"] = dialog.construction_payment
                if cost.buy_down == dialog.construction_payment:
                    # The same row was entered as the buy-down.
                    self._changes["buy_down"] = 0.0
            self.edited.emit(self.value, None)
            self.setFocus()
