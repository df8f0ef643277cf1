"""Choosing what a new study starts from, and saving one's own starting point."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from blcc_desktop.data import starting_points
from blcc_desktop.data.starting_points import Job
from blcc_desktop.engine.bills.applying import with_site_tariffs
from blcc_desktop.fields.field import Group, choice
from blcc_desktop.formats import own_starting_points
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import counted, quoted, quoted_list
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.theme import LARGE
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import Label, button, column, row
from blcc_desktop.ui.widgets.calculator import Values
from blcc_desktop.ui.widgets.form import Form

_Start = Job | Path | None


class StartFrom(QWidget):
    def __init__(self, study: OpenStudy) -> None:
        super().__init__()
        self._study = study
        self._applied: list[tuple[_Start, Project]] = [(None, study.project)]
        self.form = Form()
        self.form.edited.connect(lambda _, start: self._choose(start))
        self._remove = button("Remove this starting point", self._remove_chosen, "link", "remove")
        self.setLayout(column(self.form, row(None, self._remove), gap=0))

    @property
    def _current(self) -> tuple[_Start, Project]:
        """The starting point in use and the study that it gave. It is found by matching alternatives, to track Undo."""
        ids = [(each.name, each.costs) for each in self._study.project.alternatives]
        same = (pair for pair in reversed(self._applied) if ids == [(a.name, a.costs) for a in pair[1].alternatives])
        return next(same, self._applied[-1])

    def refresh(self) -> None:
        project, chosen = self._study.project, self._current[0]
        own = own_starting_points.saved(project.module)
        options: list[tuple[_Start, str]] = [(None, "An empty study")]
        options += [(job, job.name) for job in starting_points.jobs_for(project.module)]
        options += [(path, f"{name} (yours)") for name, path in own.items()]
        if isinstance(chosen, Path) and chosen not in own.values():
            options.append((chosen, "A starting point since removed"))
        hint = "A common job brings the right rows and units, for you to fill in."
        if chosen:
            names = quoted_list((project.name_of(each) for each in project.alternatives), most=4)
            hint = f"{counted(len(project.costs), 'row')} in {names}."
        field = choice("start_from", "Start from", options, hint=hint)
        self.form.present([Group("", [field])], Values(start_from=chosen))
        self._remove.setVisible(chosen in own.values())

    def _choose(self, start: _Start) -> None:
        with dialogs.telling_errors(self, "The starting point could not be used."):
            project = self._study.project
            if isinstance(start, Path):
                started = starting_points.from_study(project, own_starting_points.load(project.module, start))
            else:
                started = starting_points.from_job(project, start)
            started = with_site_tariffs(started)
            if self._may_replace():
                self._applied.append((start, started))
                self._study.edit("Change the starting point", started)
        self.refresh()

    def _may_replace(self) -> bool:
        project, given = self._study.project, self._current[1]
        if starting_points.is_untouched(project, given):
            return True
        title = "Replace the alternatives and costs that you have entered?"
        return dialogs.ask(self, title, "Undo brings them back.", "&Replace", "Cancel") == "&Replace"

    def _remove_chosen(self) -> None:
        path, title, text = self._current[0], "Remove this starting point?", "This study stays as it is."
        if isinstance(path, Path) and dialogs.ask(self, title, text, "Remove", "Cancel") == "Remove":
            with dialogs.telling_errors(self, "The starting point was not removed."):
                own_starting_points.remove(path)
            self.refresh()


def save_starting_point(parent: QWidget, project: Project) -> str:
    """Ask for a name and save the study as a starting point. Gives a message on what was done, if anything."""
    dialog = dialogs.Dialog(parent, "Save as a starting point", 480, 230)
    name = QLineEdit(project.name, maxLength=own_starting_points.LONGEST_NAME)
    name.setAccessibleName("Name")
    name.selectAll()
    amounts = QCheckBox("&Keep the amounts, due dates and prices too")
    about = f"New {project.rules.short_name} studies will offer its alternatives, rows, units and lives."
    save = dialog.accepter("Save")
    name.textChanged.connect(lambda text: save.setEnabled(bool(text.strip())))
    save.setEnabled(bool(name.text().strip()))
    content = column(Label(about), Label("Name", "strong"), name, amounts, None, margin=LARGE)
    dialog.lay_out(content, None, save, dialog.closer("Cancel"))
    if not dialog.ask():
        return ""
    title, kept = name.text(), project if amounts.isChecked() else starting_points.without_amounts(project)
    with dialogs.telling_errors(parent, "The starting point was not saved."):
        path = own_starting_points.path_of(project.module, title)
        question = f"{quoted(title)} already exists."
        if not path.exists() or dialogs.ask(parent, question, "", "Replace", "Cancel") == "Replace":
            own_starting_points.save(kept, path)
            return f"Saved the starting point {quoted(title)}"
    return ""
