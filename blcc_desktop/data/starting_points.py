"""Starting points: the alternatives and blank costs of common kinds of project (jobs), for a new study."""

import tomllib
from collections.abc import Iterable
from functools import cache

import msgspec

from blcc_desktop.model import edits, site
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import (
    OWN_SUPPLIER,
    TYPED_ZERO,
    Asset,
    Capital,
    Cost,
    Energy,
    Financing,
    Investment,
)
from blcc_desktop.model.edits.lives import repurchases_of
from blcc_desktop.model.edits.lookup import rebuilt
from blcc_desktop.model.kinds import DatedCost, UtilityCost
from blcc_desktop.model.options.outages import Backup, Outages
from blcc_desktop.model.options.risk import Risk
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Record
from blcc_desktop.model.savings_record import SavingsRecord
from blcc_desktop.model.schedules import FIXED_IN_CURRENT_DOLLARS
from blcc_desktop.model.tied_terms import with_tied_terms
from blcc_desktop.paths import RESOURCES
from blcc_desktop.text.due_dates import with_dates_kept

_COMMON = "common-jobs"
_FINANCING = Financing(name="Financing", hint="From the contractor's proposal. A payment schedule can be pasted in.")
# The fields that `without_amounts` keeps: they say how a cost is entered, not how much it is or when it is due.
_SHAPE = (
    "id", "name", "hint", "tags", "component", "fuel", "unit", "sector", "by_bill", "residual", "residual_share",
    "life", "life_source", "repeat", "interval", "reach", "once", "markup", "asks", "of_existing", "follows_life",
    "period", "runs", "holds_first_year", "co2", "so2", "nox",
)  # fmt: skip


class _Option(Record, frozen=True):
    name: str
    costs: tuple[Cost, ...]
    like: tuple[str, ...] = ()
    """The names of further alternatives that start with copies of the same costs."""
    backup: Backup = Backup()


class Job(Record, frozen=True):
    name: str
    modules: tuple[Module, ...]
    alternative: tuple[_Option, ...]
    savings: tuple[Cost, ...] = ()
    backup: Backup = Backup()
    """The backup power that the project provides, if the job is used for an ECIP study."""


@cache
def jobs_for(module: Module) -> tuple[Job, ...]:
    """The starting points in resources/starting-points that suit the module, with the common ones first."""
    paths = sorted((RESOURCES / "starting-points").glob("*.toml"), key=lambda path: (path.stem != _COMMON, path.name))
    tables = (tomllib.loads(path.read_text("utf-8")) for path in paths)
    return tuple(job for table in tables for job in msgspec.convert(table["job"], list[Job]) if module in job.modules)


def _with_alternative(project: Project, name: str, costs: Iterable[Cost], backup: Backup) -> Project:
    project = edits.add_alternative(project, name)
    project = edits.change(project, project.alternatives[-1].id, backup=backup)
    for cost in costs:
        project = edits.add_cost(project, project.alternatives[-1].id, _in_study(project, cost))
    return project


def _in_study(project: Project, cost: Cost) -> Cost:
    """A starting point's cost fitted to the study: the site's prices, the module's `payout`, and no due date."""
    if isinstance(cost, UtilityCost):
        if isinstance(cost, Energy) and not cost.fuel.has_projection:
            cost = cost.replace(escalation=site.blank_price(cost.fuel).escalation)
        return cost if OWN_SUPPLIER in cost.meant else site.joined(project.site_prices, cost)
    if isinstance(cost, Asset) and not cost.life:
        # Something that keeps a share of its value and has no life, as land does, outlasts the study.
        cost = cost.replace(follows_life=True, life=None if cost.residual_share else cost.life)
    if isinstance(cost, DatedCost):
        return cost.replace(undated=True)
    return cost.replace(payout=project.rules.payout) if isinstance(cost, Capital) else cost


def from_job(project: Project, job: Job | None) -> Project:
    """The study with its alternatives and costs replaced by the job's or, with no job, by the module's blank ones."""
    rules, project = project.rules, rebuilt(project, alternatives=())
    if rules.entered_as_savings:
        rows = [Investment(name="Investment"), *(job.savings if job else ())]
        name, backup = (job.name, job.backup) if job else (rules.first_alternatives[0], Backup())
        return _with_alternative(project, name, rows, backup)
    for option in job.alternative if job else [_Option(name, ()) for name in rules.first_alternatives]:
        is_financed = job and rules.is_financed and project.alternatives
        for name in (option.name, *option.like):
            costs = (*option.costs, _FINANCING) if is_financed else option.costs
            project = _with_alternative(project, name, costs, option.backup)
    return with_tied_terms(project)


def from_study(project: Project, saved: Project) -> Project:
    """The study with the alternatives and costs of `saved`. Where both have a site price, that of `project` wins."""
    started = project.replace(
        alternatives=saved.alternatives,
        costs=saved.costs,
        base_case=saved.base_case,
        site_prices=saved.site_prices,
        outages=saved.outages if project.is_default("outages") else project.outages,
        risk=rebuilt(project, alternatives=()).risk,
    )
    for price in project.site_prices:
        started = edits.set_site_price(started, price.replace(entered_in=None))
    return edits.follow_period(with_dates_kept(started))


def without_amounts(project: Project) -> Project:
    """The study with its rows, units and lives, but no amounts, prices or due dates."""
    alternatives = tuple(each.replace(savings=SavingsRecord()) for each in project.alternatives)
    bare = project.replace(alternatives=alternatives, site_prices=(), risk=Risk(), outages=Outages())
    tied = {again.id for cost in project.costs for again in repurchases_of(project, cost)}

    def emptied(cost: Cost) -> Cost:
        shape = {name: getattr(cost, name) for name in _SHAPE if name in cost.__struct_fields__}
        if shape.get("holds_first_year"):
            shape["escalation"] = FIXED_IN_CURRENT_DOLLARS
        row = type(cost)(meant=tuple(code for code in cost.meant if code != TYPED_ZERO), **shape)
        # A repurchase is known by its dates, which are its component's life.
        return row.replace(start=shape["life"]) if cost.id in tied else _in_study(bare, row)

    return with_tied_terms(bare.replace(costs=tuple(map(emptied, bare.costs))))


def is_untouched(project: Project, started: Project) -> bool:
    """Whether the study's alternatives and costs equal those of `started`, apart from the effects of site prices."""
    for price in project.site_prices:
        started = edits.set_site_price(started, price)
    return (project.alternatives, project.costs) == (started.alternatives, started.costs)
