"""How often, and for how long, a backup leaves the critical load without power."""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, comb

import numpy as np

from blcc_desktop.engine.measures import Number
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import Reach
from blcc_desktop.model.costs import Benefit
from blcc_desktop.model.options.outages import HOURS_A_YEAR, Backup, Outage, Outages
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import number

AVOIDED_LOSS = "Outage losses avoided"
BEFORE, AFTER = "Before the project", "After the project"


def outages_fault(outages: Outages) -> str:
    """A sentence that says why the site's outages are impossible, or "" if they are possible."""
    if outages.grid_hours <= HOURS_A_YEAR + 1e-9:
        return ""
    return f"The outages come to {number(outages.grid_hours, 2)} hours a year, and a year has {HOURS_A_YEAR:,}."


def backup_fault(backup: Backup) -> str:
    """A sentence if a backup needs more generators than it has, or "". Needing one and having none is allowed."""
    if backup.needed <= max(backup.generators, 1):
        return ""
    return f"More generators are needed ({backup.needed}) than there are ({backup.generators})."


def survival(backup: Backup, hours: Floats) -> Floats:
    """The chance that the load is still carried after each of these hours of an outage."""
    running = np.maximum(hours - backup.storage_hours, 0.0)
    one = backup.availability * (1 - backup.start_failure) * (1 - 1 / backup.mttf) ** running
    count, enough = backup.generators, np.zeros(len(hours))
    for alive in range(backup.needed, count + 1):
        enough += float(comb(count, alive)) * one**alive * (1 - one) ** (count - alive)
    if backup.fuel_hours is not None:
        enough[running > backup.fuel_hours] = 0.0
    return np.where(hours <= backup.storage_hours, 1.0, np.minimum(enough, 1.0))


def chance_of_lasting(backup: Backup, days: float) -> float:
    return float(survival(backup, np.array([24.0 * days]))[0])


@dataclass(frozen=True)
class Downtime:
    """What the critical load can expect in a year."""

    failures: float
    """The number of times that the load loses power."""
    hours: float

    @property
    def availability(self) -> float:
        return 1 - self.hours / HOURS_A_YEAR

    def loss(self, cost_per_outage: Number, cost_per_hour: Number) -> Number:
        """The expected loss, in dollars a year."""
        return self.failures * cost_per_outage + self.hours * cost_per_hour

    def __sub__(self, other: "Downtime") -> "Downtime":
        return Downtime(self.failures - other.failures, self.hours - other.hours)


@lru_cache(maxsize=256)
def downtime(kinds: tuple[Outage, ...], backup: Backup) -> Downtime:
    """The failures and the hours without power that a backup leaves in a year.

    With S as `survival`, a failure in hour h of a D-hour outage has the chance S(h - 1) - S(h), and loses D - h + 1.
    """
    failures = hours = 0.0
    for kind in kinds:
        whole_hours = np.arange(ceil(kind.hours) + 1.0)
        chances = -np.diff(survival(backup, whole_hours))
        failures += kind.frequency * float(chances.sum())
        hours += kind.frequency * float(chances @ (kind.hours - whole_hours[:-1]))
    return Downtime(failures, hours)


def base_backup(project: Project) -> Backup:
    return project.outages.existing if project.rules.entered_as_savings else project.base.backup


def backups(project: Project) -> list[Backup]:
    """Each alternative's backup power. In an ECIP study, the site's existing backup comes first."""
    before = [project.outages.existing] if project.rules.entered_as_savings else []
    return [*before, *(each.backup for each in project.alternatives)]


def named_backups(project: Project) -> list[tuple[str, Backup]]:
    """Each of `backups` with a name: its alternative's, or in ECIP "Before the project" or "After the project"."""
    names = [project.name_of(each) for each in project.alternatives]
    if project.rules.entered_as_savings:
        names = [BEFORE, *[AFTER] * len(names)]
    return list(zip(names, backups(project), strict=True))


def downtime_avoided(project: Project) -> dict[int, Downtime]:
    """The yearly downtime avoided against the base case, by the id of each alternative whose backup differs from it."""
    kinds = project.outages.kinds
    if not (project.outages.counted and project.alternatives):
        return {}
    base = base_backup(project)
    others = (each for each in project.alternatives if each.backup != base)
    return {each.id: downtime(kinds, base) - downtime(kinds, each.backup) for each in others}


def avoided_losses(project: Project) -> list[Benefit]:
    """Each alternative's avoided loss as a yearly benefit from the service date. It has the alternative's id."""
    costs = project.outages.cost_per_outage, project.outages.cost_per_hour
    return [
        Benefit(id=id_, name=AVOIDED_LOSS, reach=Reach.INDIRECT, value=avoided.loss(*costs))
        for id_, avoided in downtime_avoided(project).items()
    ]
