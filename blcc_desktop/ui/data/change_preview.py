"""Showing what a change will do before making it, and the dialog that brings a study up to date."""

from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from blcc_desktop.data import updating
from blcc_desktop.data.issued_editions import is_worth_checking, newest_on
from blcc_desktop.data.rates import rates_edition
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.fields.field import Field, Group, Kind
from blcc_desktop.formats.portfolios.study import without_date_note
from blcc_desktop.model.project import Project
from blcc_desktop.reports.document import Block
from blcc_desktop.reports.sections.before_and_after import cost_names, update_preview, what_changes
from blcc_desktop.text.wording import long_date, percent
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.reporting.changes_dialog import show_changes
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import button, page
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.calculator import Calculator, Values

_TITLE = "Bring this study up to date"


def change_with_preview(parent: QWidget, study: OpenStudy, label: str, changed: Project) -> None:
    """Make the change if the user accepts its preview. A study with no figures yet changes at once."""
    results = study.fresh_results()
    if results and results.has_amounts:
        dialog = dialogs.Dialog(parent, label, 700, 520)
        content = page(BlocksView(what_changes(results, changed)))
        dialog.lay_out(content, None, dialog.accepter("Make the change"), dialog.closer("Cancel"))
        if not dialog.ask():
            return
    study.edit(label, changed)


def take_newest_data(parent: QWidget, study: OpenStudy) -> None:
    """Offer the newest editions for the study's base date, and change nothing else."""
    change_with_preview(parent, study, "Update this study's data", updating.with_newest_data(study.project))


def _update_fields(project: Project, values: Values) -> list[Group]:
    was = long_date(project.base_date)

    def too_early(_: str, day: date) -> str:
        return f"It can't be before {was}." if day < project.base_date else ""

    rise, rate = updating.inflation_since(project, values.base_date)
    passed = updating.time_passed(project, values.base_date)
    rise_hint = f"In all, since {was}."
    if passed:
        rise_hint += f" Left empty, it is {passed} of inflation at {percent(rate)} a year. "
        rise_hint += "That rate is a long-term forecast, so type the actual rise if you know it."
    date_hint = f"The study has {was}. Type that date to take only the newest data."
    fields = [
        Field("base_date", "New base date", Kind.DATE, hint=date_hint, topic="update", doubt=too_early),
        Field(
            "price_rise",
            "Prices rose by",
            Kind.RATE,
            hint=rise_hint,
            blank=f"{percent(rise)} (inflation)",
            optional=True,
            bounds=(-0.9, 10),
            topic="update",
        ),
    ]
    choices = {
        ("ages_equipment", "Existing equipment"): (
            updating.existing_equipment(project) if passed else [],
            ((True, "Is older, so it falls due sooner"), (False, "Has as many years left as before")),
        ),
        ("keeps_quotes", "Contract amounts"): (
            updating.quoted_costs(project) if passed or values.price_rise else [],
            ((False, "Rise with the rest"), (True, "Stay as they were quoted")),
        ),
    }
    fields += [
        Field(*names, Kind.CHOICE, hint=f"{cost_names(project, costs)}.", options=options, topic="update")
        for names, (costs, options) in choices.items()
        if costs
    ]
    return [Group("", fields)]


class _UpdateDialog(Calculator):
    def __init__(self, parent: QWidget, study: OpenStudy, update: updating.Update) -> None:
        self._project, self._results = study.project, study.fresh_results()
        fields = partial(_update_fields, study.project)
        super().__init__(parent, _TITLE, Values(**update._asdict()), fields, self._blocks, (1140, 660), 410)
        listing = [button("&List every change…", self._list_changes)] if self._results else []
        self.finish(*listing, self.accepter("Update the study"), closer="Cancel")

    def updated(self) -> Project:
        changed = updating.brought_up_to_date(self._project, updating.Update(**vars(self.values)))
        return changed if changed.base_date == self._project.base_date else without_date_note(changed)

    def _blocks(self, values: Values) -> list[Block]:
        return update_preview(self._project, self._results, updating.Update(**vars(values)))

    def _list_changes(self) -> None:
        assert self._results
        with dialogs.telling_errors(self, "The changes can't be listed."):
            show_changes(self, (self._results, "The study as it is"), (calculate(self.updated()), "The updated study"))


def _say_nothing_is_newer(parent: QWidget, project: Project) -> None:
    """Tell the user that there is nothing to update the study to, and whether NIST may have newer prices to get."""
    year, newest = project.data.prices.year, newest_on(date.today())
    remedy = "Choose Data > Get NIST's newest data, or import NIST's file."
    if year < newest:
        title, text = f"The {newest} prices are not installed.", f"This study has the prices of {year}. {remedy}"
    elif is_worth_checking(year, project.base_date):
        title = "Nothing newer is installed."
        text = f"This study's {year} prices are over 18 months old on its base date. {remedy}"
    else:
        title = "This study is up to date."
        text = f"Its base date is {long_date(project.base_date)}, and it has the newest installed data for that date: "
        text += f"{rates_edition(project).name} rates and {year} prices."
    dialogs.inform(parent, title, text)


def update_study(parent: QWidget, study: OpenStudy) -> None:
    """Open the update dialog. If accepted, move the dates, restate amounts and take the newest data, as one edit."""
    project = study.project
    update = updating.usual_update(project, date.today())
    if update.base_date == project.base_date and not updating.has_newer_data(project):
        _say_nothing_is_newer(parent, project)
    elif (dialog := _UpdateDialog(parent, study, update)).ask():
        study.edit(_TITLE, dialog.updated())
