"""A new study with its module's defaults."""

from datetime import date

from blcc_desktop.data.library import data_for
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Module
from blcc_desktop.model.costs import Investment
from blcc_desktop.model.modules import MODULES
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import Span


def new_study(module: Module, today: date) -> Project:
    rules = MODULES[module]
    base_date = today.replace(day=1)
    project = Project(
        module=module,
        basis=Basis.CALENDAR,
        dollars=rules.dollars,
        timing=rules.timing,
        base_date=base_date,
        study=Span(rules.default_years),
        data=data_for(base_date),
    )
    for name in rules.first_alternatives:
        project = edits.add_alternative(project, name)
    if rules.entered_as_savings:
        project = edits.add_cost(project, project.base.id, Investment(name="Investment"))
        project = project.replace(report=project.report.replace(first_submission=True))
    return project
