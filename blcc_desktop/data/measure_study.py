"""A new portfolio, and the measures that a full study gives it."""

import itertools
from collections.abc import Iterable

from blcc_desktop.data.places import US_AVERAGE
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.portfolio.records import Ground, Measure, Method, Portfolio
from blcc_desktop.model.project import Project


def new_portfolio(data: StudyData, name: str = "") -> Portfolio:
    rate = data.rates.doe_real
    return Portfolio(name=name, method=Method.OWN_LIFE, rate=rate, state=US_AVERAGE, ground=Ground.COMMON, data=data)


def measures_of(study: Project, beside: Iterable[Measure] = ()) -> list[Measure]:
    """A measure for each alternative but the base case. They exclude one another, and none of `beside`."""
    others = [each for each in study.alternatives if study.rules.entered_as_savings or each is not study.base]
    taken = {measure.group.strip().casefold() for measure in beside}
    names = (study.title if k == 1 else f"{study.title} ({k})" for k in itertools.count(1))
    group = next(name for name in names if name.strip().casefold() not in taken) if len(others) > 1 else ""
    common = Measure(facility=study.report.installation.strip(), group=group, study=study)
    return [common.replace(name=f"{study.title}: {study.name_of(each)}", alternative=each.id) for each in others]
