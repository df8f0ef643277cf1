"""The pages that edit a study's own settings."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from blcc_desktop.data.library import data_for, installed
from blcc_desktop.data.rates import rates_edition
from blcc_desktop.engine.review.study_period import LONGEST_SERVICE
from blcc_desktop.fields import study as fields
from blcc_desktop.fields.ercip import purpose_fields
from blcc_desktop.fields.field import Field, Group, fields_in
from blcc_desktop.formats.portfolios.study import without_date_note
from blcc_desktop.model.project import Project
from blcc_desktop.reports.document import Block, Bullets, Heading
from blcc_desktop.reports.sections.benefits import tax_section
from blcc_desktop.text.due_dates import with_dates_kept
from blcc_desktop.ui.data.change_preview import change_with_preview, update_study
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.editors.schedules.inputs import schedule_makers
from blcc_desktop.ui.editors.site_prices import SitePrices
from blcc_desktop.ui.editors.starting_points import StartFrom
from blcc_desktop.ui.widgets.basics import Label, Part, WhenShown, button, column, page, panel, row
from blcc_desktop.ui.widgets.blocks_view import BlocksView
from blcc_desktop.ui.widgets.form import Form

FORM_WIDTH = 680
_PREVIEWED = ("dollars", "basis", "rates", "omb", "prices", "emissions")


class Page(QWidget):
    """A page of the study, which is refreshed when the study changes, but only while it can be seen."""

    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self.study = study
        self.forms: list[Form] = []
        self._typing: tuple[Hashable, Project, Project] | None = None
        """The latest edit's `run`, the study before that run, and the study that the edit gave."""
        self.refresher = WhenShown(self, self.refresh)
        study.changed.connect(self._project_changed)
        study.calculated.connect(self.refresher.request)

    def _project_changed(self) -> None:
        # A small study is recalculated at once, and that refreshes the page.
        if self.study.is_large:
            self.refresher.request()

    def refresh(self) -> None:
        raise NotImplementedError

    def typed_over(self, run: Hashable) -> Project:
        """The study that an edit starts from. Each keystroke of a `run` starts afresh, so that 6000 is never 600."""
        if self._typing and run is not None and run == self._typing[0] and self.study.project is self._typing[2]:
            return self._typing[1]
        return self.study.project

    def commit(self, label: str, changed: Project, run: Hashable) -> None:
        """Put in the study an edit that was made to `typed_over(run)`."""
        before = self.typed_over(run)
        self.study.edit(label, changed, run)
        self._typing = run, before, self.study.project

    def focus(self, field: str = "") -> None:
        for form in self.forms:
            if form.focus(field):
                return

    def settle(self) -> Field | None:
        """Finish any typing. Gives the first field that holds something unusable."""
        return next(filter(None, [form.settle() for form in self.forms]), None)


Section = tuple[str, Callable[[Project], Sequence[Group]]]
"""One form of a page: the name of a Project field ("" for the project itself), and a function giving its groups."""


class SettingsPage(Page):
    def __init__(
        self,
        study: OpenStudy,
        title: str,
        about: str,
        sections: Sequence[Section],
        *below: Part,
        above: Sequence[Part] = (),
    ) -> None:
        super().__init__(study)
        self._sections = sections
        for part, _ in sections:
            form = Form(schedule_makers(study))
            form.edited.connect(partial(self._edit, part, form))
            self.forms.append(form)
        heading = column(Label(title, "title"), Label(about, "muted"), gap=0)
        self.setLayout(column(page(heading, *above, *self.forms, *below, widest=FORM_WIDTH)))

    def has(self, name: str) -> bool:
        """Whether the page has a field of this name."""
        groups = [group for _, groups_of in self._sections for group in groups_of(self.study.project)]
        return any(field.name == name for field in fields_in(groups))

    def refresh(self) -> None:
        project = self.study.project
        for form, (part, groups) in zip(self.forms, self._sections, strict=True):
            form.present(groups(project), self.shown(part))
            form.flag([finding for finding in self.study.findings if finding.place.item is None])

    def shown(self, part: str) -> Any:
        """The record that the form for `part` shows: the project's field of that name, or if blank the project."""
        return getattr(self.study.project, part) if part else self.study.project

    def changed(self, project: Project, part: str, changes: dict[str, Any]) -> Project:
        """A copy of the project with `changes` made to its record named `part`, or to itself if `part` is blank."""
        if part:
            changes = {part: getattr(project, part).replace(**changes)}
        return project.replace(**changes)

    def _edit(self, part: str, form: Form, field: Field, _: Any, run: Hashable) -> None:
        label, changed = f"Change {field.label.lower()}", self.changed(self.typed_over(run), part, form.changes(field))
        if field.name in _PREVIEWED:
            change_with_preview(self, self.study, label, changed)
            self.refresh()
        else:
            self.commit(label, changed, run)


def _opening_report_fields(project: Project) -> list[Group]:
    """The report fields of a new study's first page. The header group is folded, to keep the site's prices in view."""
    return [*purpose_fields(project), *(replace(group, folded=True) for group in fields.header_fields(project))]


class ProjectPage(SettingsPage):
    def __init__(self, study: OpenStudy, with_header: bool = False) -> None:
        """The Project and site page. `with_header`, for a new study, adds starting points and the report's fields."""
        self._prices = SitePrices(study)
        self._start = [StartFrom(study)] if with_header else []
        self._notes = BlocksView()
        dismiss = button("I have read these", lambda: study.edit("Dismiss notes", study.project.without_import_notes()))
        self._notice = panel(column(self._notes, row(dismiss, None), margin=12), "warn")
        sections: list[Section] = [("", fields.project_fields)]
        if with_header:
            sections.append(("report", _opening_report_fields))
        super().__init__(
            study, "Project and site", study.project.rules.when, sections, self._notice, self._prices, above=self._start
        )

    def settle(self) -> Field | None:
        return next(filter(None, [super().settle(), *(form.settle() for form in self._prices.forms.values())]), None)

    def has(self, name: str) -> bool:
        return name == "import_notes" or super().has(name)

    def refresh(self) -> None:
        super().refresh()
        self._prices.refresh()
        for start in self._start:
            start.refresh()
        project = self.study.project
        blocks: list[Block] = []
        for title, notes in (
            ("Where web BLCC's figures differ", project.import_differences),
            ("Changed or left out on opening the file", project.import_notes),
        ):
            if notes:
                blocks += [Heading(title, 3), Bullets(notes)]
        self._notes.set_blocks(blocks)
        self._notice.setVisible(bool(blocks))

    def changed(self, project: Project, part: str, changes: dict[str, Any]) -> Project:
        changed = super().changed(project, part, changes)
        # The old state's ZIP code would otherwise go into an export.
        return changed.replace(zip_code="") if project.location not in ("", changed.location) else changed


def _edition_fields(project: Project) -> list[Group]:
    return fields.edition_fields(project, installed())


class DatesPage(SettingsPage):
    def __init__(self, study: OpenStudy, follows_base_date: bool = False) -> None:
        """The page of dates and rates. With `follows_base_date`, a new base date also picks new default editions."""
        self._follows_base_date = follows_base_date
        tools = row(
            button("Import prices…", study.import_prices.emit, picture="data"),
            button("Update this study…", lambda: update_study(self, study)),
            None,
        )
        about = f"The defaults are those of the {study.project.rules.short_name} module."
        super().__init__(study, "Dates and rates", about, [("", fields.date_fields), ("data", _edition_fields)], tools)

    def shown(self, part: str) -> Any:
        """The section's record. In an ECIP study, the field for the study period shows the economic life."""
        project = self.study.project
        if not part and project.rules.entered_as_savings:
            return project.replace(study=project.service_period)
        return super().shown(part)

    def changed(self, project: Project, part: str, changes: dict[str, Any]) -> Project:
        changed = super().changed(project, part, changes)
        if project.rules.entered_as_savings and changes.keys() & {"study", "construction"}:
            changed = changed.with_service_period(changes.get("study", project.service_period))
        if changes.get("new_building"):
            changed = changed.with_service_period(LONGEST_SERVICE)
        if changed.service_date != project.service_date:
            changed = with_dates_kept(changed)
        if changed.base_date != project.base_date:
            changed = without_date_note(changed)
        if "base_date" in changes and self._follows_base_date and project.data == data_for(project.base_date):
            return changed.replace(data=data_for(changed.base_date))
        if changes.keys() & {"rates", "omb"}:
            return changed.replace(data=changed.data.replace(release=rates_edition(changed).year))
        return changed


def report_page(study: OpenStudy) -> SettingsPage:
    return SettingsPage(study, "Report details", "Nothing here changes a result.", [("report", fields.report_fields)])


def carbon_page(study: OpenStudy) -> SettingsPage:
    about = "Emissions appear under Results, Energy and water. A price on them is optional."
    return SettingsPage(study, "Carbon", about, [("carbon", fields.carbon_fields)])


class TaxPage(SettingsPage):
    def __init__(self, study: OpenStudy) -> None:
        self.view = BlocksView()
        about = "For owners and contractors who pay it. Federal studies leave it off."
        super().__init__(study, "Income tax", about, [("tax", fields.tax_fields)], self.view)

    def refresh(self) -> None:
        super().refresh()
        self.view.set_blocks(tax_section(self.study.results) if self.study.results else [])
