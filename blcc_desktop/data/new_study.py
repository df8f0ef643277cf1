"""A new study with its module's defaults, a new portfolio, and the measures that a study gives a portfolio."""

import itertools
from collections.abc import Iterable
from datetime import date

from blcc_desktop.data.library import data_for
from blcc_desktop.data.places import US_AVERAGE
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Module
from blcc_desktop.model.costs import Investment
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.modules import MODULES
from blcc_desktop.model.portfolio.records import Ground, Measure, Method, Portfolio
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


def new_portfolio(data: StudyData, name: str = "") -> Portfolio:
    rate = data.rates.doe_real
    return Portfolio(name=name, method=Method.OWN_LIFE, rate=rate, state=US_AVERAGE, ground=Ground.COMMON, data=data)


def measures_of(study: Project, beside: Iterable[Measure] = ()) -> list[Measure]:
    """A measure for each alternative but the base case, or ECIP's one. Several share a `group` that `beside` lacks."""
    others = [each for each in study.alternatives if study.rules.entered_as_savings or each is not study.base]
    taken = {measure.group.strip().casefold() for measure in beside}
    names = (study.title if k == 1 else f"{study.title} ({k})" for k in itertools.count(1))
    group = next(name for name in names if name.strip().casefold() not in taken) if len(others) > 1 else ""
    common = Measure(facility=study.report.installation.strip(), group=group, study=study)
    return [common.replace(name=f"{study.title}: {study.name_of(each)}", alternative=each.id) for each in others]
