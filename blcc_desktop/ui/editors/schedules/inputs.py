"""Form inputs for escalation and other schedules."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox

from blcc_desktop.fields.field import Field, Kind
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.options.carbon import YearValue
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS, NO_ESCALATION, Escalation, Phase, RateStep, UsageStep
from blcc_desktop.text.wording import long_date, shortened
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.schedules import descriptions
from blcc_desktop.ui.editors.schedules.by_year_dialog import ByYearInput
from blcc_desktop.ui.editors.schedules.dialog import ScheduleDialog
from blcc_desktop.ui.widgets.basics import ComboBox, Grow, Label, button, column, panel, row
from blcc_desktop.ui.widgets.form import InputMaker
from blcc_desktop.ui.widgets.inputs import Input, LineInput

_MODES = (
    ("inflation", "Follows inflation"),
    ("fixed", "Fixed in current dollars"),
    ("real", "A steady real rate, above inflation"),
    ("nominal", "A steady nominal rate, with inflation"),
    ("schedule", "Rates that vary by year…"),
)


def _mode_of(escalation: Escalation | None) -> str:
    if escalation is None:
        return "doe"
    if len(escalation.steps) > 1 or escalation.start:
        return "schedule"
    if escalation.steps[0].value:
        return "nominal" if escalation.nominal else "real"
    return "fixed" if escalation.nominal else "inflation"


class ScheduleInput(Input):
    """A schedule in words, with a button to edit it."""

    def __init__(self, study: OpenStudy, field: Field) -> None:
        super().__init__(field)
        self._study = study
        self._words = Label()
        self._opener = button("Edit…", self.edit)
        self.setLayout(row(Grow(self._words), self._opener))

    def present(self, field: Field, value: Any) -> None:
        self.field, self.value = field, value
        self._attach(self._opener)
        self._words.setText(shortened(field.describe(value), 110))

    def edit(self) -> None:
        project, kind = self._study.project, self.field.kind
        make: Callable[[Any, Any], object]
        if kind is Kind.YEAR_PATH:
            make, layout = YearValue, descriptions.year_path_kind(project, self.field)
            steps = [(point.year, point.value) for point in self.value] or [layout.next_step([])]
        else:
            make = UsageStep if kind is Kind.USAGE else Phase
            layout = (descriptions.usage_kind if kind is Kind.USAGE else descriptions.phasing_kind)(project)
            steps = [(step.length, step.value) for step in self.value]
        dialog = ScheduleDialog(self, self.field.label, layout, steps)
        if dialog.ask():
            self._emit(tuple(make(*step) for step in dialog.steps))


class EscalationInput(Input):
    """A choice of how a price changes, with the rate or the schedule that the choice needs."""

    def __init__(self, study: OpenStudy, field: Field) -> None:
        super().__init__(field)
        self._study = study
        self._record: Any = None
        self._mode = ""
        self._modes = ComboBox(field.label)
        self._modes.activated.connect(self._choose)
        self._rate = LineInput(self._rate_field())
        self._rate.edited.connect(lambda rate, run: self._emit(Escalation.steady(rate, self._mode == "nominal"), run))
        self._rate.problem_changed.connect(lambda: self._set_problem(self._rate.problem))
        self._words = Label(role="hint")
        self._schedule = panel(row(Grow(self._words), button("Edit…", self.edit)))
        self.setLayout(column(self._modes, self._rate, self._schedule, gap=4))

    def _rate_field(self) -> Field:
        unit = f"a year, {'nominal' if self._mode == 'nominal' else 'real'}"
        return Field(f"{self.field.name}_rate", f"{self.field.label} rate", Kind.RATE, unit)

    def present_from(self, field: Field, record: Any) -> None:
        self._record = record
        super().present_from(field, record)

    def present(self, field: Field, value: Any) -> None:
        # A steady rate of 0% equals a simpler choice, but the choice must not jump while a rate is being typed.
        if value != self.value or not self._mode:
            self._mode = _mode_of(value)
        self.field, self.value = field, value
        self._attach(self._modes)
        self._modes.offer([("doe", field.blank), *_MODES] if field.optional else _MODES, self._mode)
        self._rate.setVisible(self._mode in ("real", "nominal"))
        self._rate.present(self._rate_field(), value.steps[0].value if value else 0.0)
        self._schedule.setVisible(self._mode == "schedule")
        self._words.setText(shortened(field.describe(value), 110))

    def settle(self) -> None:
        self._rate.settle()

    def _choose(self) -> None:
        mode = self._modes.value
        if mode == "schedule":
            self.edit()
            return
        rate = self.value.steps[0].value if self.value else 0.0
        simple = {"doe": None, "inflation": NO_ESCALATION, "fixed": FIXED_IN_CURRENT_DOLLARS}
        self._mode = mode
        self._emit(simple.get(mode, Escalation.steady(rate, mode == "nominal")))
        self.present(self.field, self.value)

    def _projection(self) -> Escalation:
        """DOE's rates for the record in the form, which is an energy cost or the site's price of a fuel."""
        record = self._record
        energy = record if isinstance(record, Energy) else Energy(fuel=record.fuel, sector=record.sector)
        return descriptions.projection_as_schedule(self._study.project, energy)

    def edit(self) -> None:
        project = self._study.project
        given: Escalation = self.value or self._projection()
        nominal = QCheckBox("These rates are &nominal: they include inflation")
        nominal.setChecked(given.nominal)
        dated = QCheckBox(f"The steps &start on {long_date(given.start or project.base_date)}, not on the base date")
        dated.setChecked(given.start is not None)
        kind = descriptions.escalation_kind(project, lambda: given.start if dated.isChecked() else None)
        steps = [(step.length, step.value) for step in given.steps]
        dialog = ScheduleDialog(self, self.field.label, kind, steps, nominal, dated)
        dated.setVisible(given.start is not None)
        dated.toggled.connect(dialog.check)
        if dialog.ask():
            start = given.start if dated.isChecked() else None
            self._mode = "schedule"
            self._emit(Escalation(tuple(RateStep(*step) for step in dialog.steps), nominal.isChecked(), start))
        self.present(self.field, self.value)


def schedule_makers(study: OpenStudy) -> dict[Kind, InputMaker]:
    """The makers of a form's inputs for the kinds of field that can change from year to year."""
    return {
        Kind.ESCALATION: partial(EscalationInput, study),
        **dict.fromkeys((Kind.USAGE, Kind.PHASING, Kind.YEAR_PATH), partial(ScheduleInput, study)),
        **dict.fromkeys((Kind.MONEY, Kind.NUMBER), partial(ByYearInput, study)),
    }
