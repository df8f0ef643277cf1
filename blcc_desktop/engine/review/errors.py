"""What stops a study from being calculated."""

from collections.abc import Iterator

from blcc_desktop.data.prices import NoProjection
from blcc_desktop.engine.curves import Curves
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.outage_frequency import backup_fault, named_backups, outages_fault
from blcc_desktop.engine.streams import residual_value
from blcc_desktop.model.costs import Cost, Energy, Financing, Investment, Listed, Periodic, Replacement
from blcc_desktop.model.findings import Finding, blocker
from blcc_desktop.model.kinds import DatedCost, yearly_fields
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import Afterward
from blcc_desktop.text.wording import quoted


def where(project: Project, cost: Cost) -> str:
    """The cost's name with its alternative's, such as `“Boiler” in “Keep existing system”`."""
    name = quoted(project.name_of(cost))
    owners = project.owners(cost.id)
    if len(project.alternatives) == 1 or len(owners) > 1:
        return name
    return f"{name} in {quoted(project.name_of(owners[0]))}"


def blocking_errors(project: Project) -> list[Finding]:
    return list(dict.fromkeys([*_study_errors(project), *_cost_errors(project), *_outage_errors(project)]))


def _study_errors(project: Project) -> Iterator[Finding]:
    if not project.study.total_months:
        yield blocker("no-study-period", "The study period must be at least a month.", field="study")
    elif project.study.in_years > MAX_STUDY_YEARS:
        message = f"The study period of {project.study} is past the limit of {MAX_STUDY_YEARS} years."
        yield blocker("study-too-long", message, field="study")
    elif project.service_date > project.last_day:
        message = f"The study period includes construction, so it must be longer than {project.construction}."
        yield blocker("no-service-period", message, field="study")
    if not project.alternatives:
        yield blocker("no-alternatives", "The study has no alternatives.")
    elif project.rules.entered_as_savings and len(project.alternatives) > 1:
        message = f"An ECIP study has one alternative, and this has {len(project.alternatives)}."
        yield blocker("ecip-alternatives", message, project.alternatives[1].id)


def _outage_errors(project: Project) -> Iterator[Finding]:
    if fault := outages_fault(project.outages):
        yield blocker("too-many-outages", fault, field="hours")
    for name, backup in named_backups(project):
        if fault := backup_fault(backup):
            yield blocker("too-few-generators", f"{quoted(name)}: {fault}", field="needed")


def _financing_fault(project: Project, financing: Financing) -> tuple[str, str] | None:
    """The name of an invalid field of a financing, and a message to follow the financing's name. None if valid."""
    for name in ("amount", "buy_down", "construction_payment", "payment", "services"):
        if getattr(financing, name) < 0:
            return name, "can't have a negative amount."
    for given in financing.by_year:
        if not (given.is_current and given.first and given.afterward is Afterward.STOP):
            return given.field, "needs a list by year with some amounts, in current dollars, and nothing after them."
    if financing.length.days or not 0 < financing.length.in_years <= MAX_STUDY_YEARS:
        return "term", f"needs a term in whole months, from 1 month to {MAX_STUDY_YEARS} years."
    if financing.buy_down > financing.amount:
        return "buy_down", "has a buy-down above its price."
    if financing.borrowed < 0 and (financing.amount or not financing.is_quoted):
        return "construction_payment", "pays more than its price before the loan starts."
    if financing.is_quoted and financing.borrowed <= 0:
        return "amount", "has a vendor's payments but nothing to repay. Enter the price."
    if financing.is_quoted and not Schedule(financing, project.construction).is_repaid:
        return "payment", "has payments that fit no interest rate. Check its price and its services."
    return None


def _has_dollars(cost: DatedCost) -> bool:
    if isinstance(cost, Replacement) and (cost.disposal or residual_value(cost, 0.0)):
        return True
    return bool(cost.amount)


def _cost_errors(project: Project) -> Iterator[Finding]:
    curves = Curves(project)
    for cost in project.costs:
        yield from _list_errors(project, cost)
        if isinstance(cost, Periodic) and not cost.interval.total_months:
            message = f"The interval of {where(project, cost)} must be at least a month."
            yield blocker("short-interval", message, cost.id, "interval")
        elif isinstance(cost, DatedCost) and cost.repeat and not cost.repeat.total_months:
            message = f"{where(project, cost)} can repeat once a month at most."
            yield blocker("short-interval", message, cost.id, "repeat")
        elif isinstance(cost, DatedCost) and cost.undated and _has_dollars(cost):
            message = f"{where(project, cost)} has no date. Say when it falls due, such as year 12 or 2038."
            yield blocker("no-date", message, cost.id, "start")
        elif isinstance(cost, Financing) and (fault := _financing_fault(project, cost)):
            yield blocker("financing", f"{where(project, cost)} {fault[1]}", cost.id, fault[0])
        elif isinstance(cost, Investment) and not cost.has_valid_shares:
            message = "SIOH and design together must be under 100% of the total cost."
            yield blocker("markup-too-large", message, cost.id, "design_share")
        elif isinstance(cost, Energy) and cost.escalation is None:
            try:
                curves.series(cost)
            except NoProjection as missing:
                if missing.field == "state" and not cost.state:
                    yield blocker("no-projection", str(missing), field="location")
                else:
                    yield blocker("no-projection", f"{where(project, cost)}: {missing}", cost.id, missing.field)


def _list_errors(project: Project, cost: Cost) -> Iterator[Finding]:
    for given in cost.by_year if isinstance(cost, Listed) else ():
        if given.field not in yearly_fields(cost) or getattr(cost, given.field) != given.first:
            message = f"{where(project, cost)} has a list by year that does not fit it. Enter the list again."
            yield blocker("broken-list", message, cost.id, given.field)
