"""Filling the user's copy of the CTS evaluation template."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.portfolio.screening import positions_by
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.fields.field import Field, Group, choice
from blcc_desktop.fields.measures import facility_fields
from blcc_desktop.files import read_bytes, write_atomically
from blcc_desktop.formats.portfolios.cts import Filling, Template
from blcc_desktop.reports.document import Block, Bullets, Callout, Figure, Heading, Row, Table, Tone
from blcc_desktop.text.wording import counted, shortened
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.calculator import Calculator, Values
from blcc_desktop.ui.widgets.form import Form

_SHOWN = {"First cost": 8, "MMBtu a year": 9, "Energy, $ a year": 10, "Water, kgal a year": 11, "Water, $ a year": 12}
_MOST_LISTED = 40


def _blocks(filling: Filling) -> list[Block]:
    title = f"{counted(len(filling.rows), 'row')} will be filled"
    finding = Callout(title, "Every cell that CTS requires has a value.", Tone.GOOD)
    if filling.unfilled:
        text = "CTS requires the cells below, which are still empty. Enter them here, or later in Excel."
        finding = Callout(title, text, Tone.CAUTION)
    rows = []
    for values in filling.rows.values():
        shown = (values[column] for column in _SHOWN.values())
        figures = (Figure(None if isinstance(value, str) else value, "number") for value in shown)
        rows.append(Row([str(values.get(3, "")), *figures]))
    notes: list[Block] = [Heading("Notes", 3), Bullets(filling.notes[:_MOST_LISTED])] if filling.notes else []
    return [finding, Bullets(filling.unfilled[:_MOST_LISTED]), Table(["Facility", *_SHOWN], rows), *notes]


class _CtsDialog(Calculator):
    """Shows what will be filled, and asks about each facility. The answers are kept in the portfolio."""

    no_answer = "Nothing can be filled"

    def __init__(self, parent: QWidget, document: OpenPortfolio, plan: Plan, template: Template) -> None:
        self._document, self._template, self.filling = document, template, Filling()
        self._scopes = {False: plan.one_of_each_group(), True: sorted(plan.best.positions)}
        self._names = list(positions_by(document.portfolio.measures, lambda measure: measure.facility))
        choices = Values(only_chosen=False, facility=self._names[0])
        super().__init__(parent, "Fill the CTS template", choices, self._choice_fields, self._fill, (1120, 600), 440)
        self._facility, self._save = Form(label_width=118), self.accepter("Save a filled copy…")
        self._facility.edited.connect(self._edit_facility)
        self.forms.append(self._facility)
        self.finish(self._save, closer="Cancel")

    def _choice_fields(self, _: Values) -> list[Group]:
        scopes = [(False, "All that the audit found"), (True, "Only the chosen")]
        names = [(name, shortened(name, 60) or "Measures with no facility") for name in self._names]
        scope = choice("only_chosen", "Measures", scopes, "One measure of each group is counted.", topic="cts")
        return [Group("", [scope, choice("facility", "Facility", names, topic="cts")])]

    def _fill(self, choices: Values) -> list[Block]:
        self.filling = self._template.filling(self._document.portfolio, self._scopes[choices.only_chosen])
        return _blocks(self.filling)

    def _edit_facility(self, field: Field, value: Any, run: Hashable) -> None:
        portfolio = self._document.portfolio
        facility = portfolio.facility(self.values.facility).replace(**{field.name: value})
        self._document.edit(f"Change {field.label.lower()}", portfolio.with_facility(facility), run)
        self.refresh()

    def refresh(self) -> None:
        self.filling = Filling()
        super().refresh()
        self._facility.present([Group("", facility_fields())], self._document.portfolio.facility(self.values.facility))
        self._save.setEnabled(bool(self.filling.rows))


def fill_cts(parent: QWidget, document: OpenPortfolio, plan: Plan) -> Path | None:
    """Ask for the user's template and fill a copy of it. Returns the file that was written, if any."""
    title = "Choose your copy of the CTS evaluation template"
    if source := dialogs.choose_to_open(parent, title, "Workbooks (*.xlsx)"):
        with dialogs.telling_errors(parent, "The template was not filled."):
            template = Template(read_bytes(source))
            dialog = _CtsDialog(parent, document, plan, template)
            name, kinds = f"{document.title} for CTS", {".xlsx": "Excel workbook"}
            if dialog.ask() and (path := dialogs.choose_to_save(parent, "Save the filled template", name, kinds)):
                write_atomically(path, template.filled(dialog.filling))
                return path
    return None
