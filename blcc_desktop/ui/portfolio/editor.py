"""The selected measure, edited beside the list."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from msgspec.structs import asdict
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame

from blcc_desktop.fields.field import Field, Group, Kind
from blcc_desktop.fields.measures import measure_groups, shared_fields, unknown_fields
from blcc_desktop.model.portfolio import measure_edits
from blcc_desktop.model.portfolio.records import Measure
from blcc_desktop.reports.portfolio.ranking import remarks, summary
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.theme import GAP
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Label, column, panel, scrolling
from blcc_desktop.ui.widgets.form import Form
from blcc_desktop.ui.widgets.inputs import NOT_USED, drop_unusable

_MIXED = "Various"


def _values(measure: Measure) -> SimpleNamespace:
    savings = {
        f"{name} {k}": value for k, each in enumerate(measure.savings, 1) for name, value in asdict(each).items()
    }
    return SimpleNamespace(**asdict(measure) | dict.fromkeys(unknown_fields(measure)), **savings, add=None)


def _for_several(measures: Sequence[Measure]) -> tuple[list[Group], SimpleNamespace]:
    fields, values = [], {}
    for field in shared_fields():
        value, *others = {getattr(measure, field.name) for measure in measures}
        if others and field.kind is Kind.CHOICE:
            field, value = replace(field, options=[(_MIXED, _MIXED), *field.options]), _MIXED
        elif others:
            field, value = replace(field, blank=_MIXED), ""
        fields.append(field)
        values[field.name] = value
    return [Group("", fields)], SimpleNamespace(**values)


class MeasureEditor(QFrame):
    def __init__(self, document: OpenPortfolio) -> None:
        super().__init__()
        self._document = document
        self._positions: Sequence[int] = ()
        self._dependents: Sequence[int] = ()
        """The indexes of the measures that required the selected one when this run of typing began."""
        self._run: Hashable = None
        self._before_run = Measure()
        self._had_total = False
        """Whether the selected measure has had `total_dollars`. The field then stays, to be cleared and typed again."""
        self._figures, self._remarks = Label(role="strong"), Label(role="caution")
        self.form = Form(label_width=88)
        self.form.edited.connect(self._edit)
        content = column(self._figures, self._remarks, self.form, None, margin=GAP + 4)
        self.setLayout(column(scrolling(panel(content, "side"))))
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 30 + 170)
        document.changed.connect(self._present)
        document.calculated.connect(self._show_figures)
        self.select(())

    def select(self, positions: Sequence[int]) -> None:
        self.form.settle()
        rejected = drop_unusable(self)
        self._positions, self._run, self._had_total = positions, None, False
        self._present()
        self._show_figures()
        if rejected:
            dialogs.tell(self, NOT_USED, rejected)

    def _present(self) -> None:
        portfolio = self._document.portfolio
        self._positions = [k for k in self._positions if k < len(portfolio.measures)]
        measures = [portfolio.measures[k] for k in self._positions]
        if len(measures) == 1:
            self._had_total |= measures[0].total_dollars is not None
            self.form.present(measure_groups(portfolio, measures[0], self._had_total), _values(measures[0]))
        elif measures:
            self.form.present(*_for_several(measures))
        self.form.setVisible(bool(measures))

    def _show_figures(self) -> None:
        document = self._document
        found = [each for k in self._positions if (each := document.figures_of(k))]
        words = []
        if len(self._positions) > 1:
            self._figures.show_text(document.total_words(self._positions))
        elif found:
            self._figures.show_text(summary(found[0]))
            words = remarks(found[0], document.obstacle(self._positions[0]))
        elif not self._positions:
            self._figures.show_text("Select a measure to edit it, or several to set what they share.")
        self._remarks.show_text("\n".join(words), "error" if words and found[0].problem else "caution")

    def _edit(self, field: Field, value: Any, run: Hashable) -> None:
        portfolio = self._document.portfolio
        if not self._positions or (value == _MIXED and field.kind is Kind.CHOICE):
            return
        measure, (name, _, number) = portfolio.measures[self._positions[0]], field.name.partition(" ")
        if run != self._run:
            self._run, self._before_run, screened = run, measure, self._document.screened[: len(portfolio.measures)]
            self._dependents = [k for k, each in enumerate(screened) if each.requires == self._positions[0]]
        changes = {name: value}
        if value is None and name in unknown_fields(self._before_run):
            changes = asdict(self._before_run)
        elif number:
            changes = {"savings": measure_edits.changed_savings(measure, int(number) - 1, name, value)}
        elif name == "total_dollars" and measure.total_dollars is None and "savings" in measure.unknown:
            changes["savings"] = measure.with_total(value).savings
        elif name == "add":
            changes = {"savings": (*measure.savings, measure_edits.new_saving(value))}
        elif name == "name" and value.strip():
            portfolio = measure_edits.change(portfolio, self._dependents, requires=value)
        label = field.label if name == "add" else f"Change {field.label.lower()}"
        self._document.edit(label, measure_edits.entered(portfolio, self._positions, **changes), run)
        if name == "add":
            # Once the new fields are laid out, so that they can be scrolled to.
            QTimer.singleShot(50, self, lambda: self.form.focus(f"quantity {len(measure.savings) + 1}"))
