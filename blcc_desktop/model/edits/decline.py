"""Output that falls by a steady percentage a year, written out as the usage that the engine and the exports read."""

import math

from blcc_desktop.model.costs import Periodic
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import FULL_USAGE, Usage, UsageStep
from blcc_desktop.model.span import ONE_YEAR


def declining_usage(project: Project, cost: Periodic) -> Usage:
    """In full through the cost's first year, and (1 - decline) times the year before in each later one."""
    years = min(math.ceil(project.service_period.in_years - cost.start.in_years), MAX_STUDY_YEARS)
    if not cost.decline or years < 2:
        return FULL_USAGE
    shares = [round((1 - cost.decline) ** year, 12) for year in range(years)]
    between = (UsageStep(ONE_YEAR, share) for share in shares[1:-1])
    return (UsageStep(cost.start + ONE_YEAR, 1.0), *between, UsageStep(None, shares[-1]))


def with_declines(project: Project) -> Project:
    """The study with each decline written out to the end of its period."""
    falling = (cost for cost in project.costs if isinstance(cost, Periodic) and cost.decline)
    stale = {
        cost.id: cost.replace(usage=usage)
        for cost in falling
        if (usage := declining_usage(project, cost)) != cost.usage
    }
    return project.replace(costs=tuple(stale.get(cost.id, cost) for cost in project.costs)) if stale else project
