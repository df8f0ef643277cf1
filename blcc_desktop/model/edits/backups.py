"""Changing a study's outages and backups."""

from typing import Any

from blcc_desktop.model.edits.values import change
from blcc_desktop.model.options.outages import Backup, Outage, Outages
from blcc_desktop.model.project import Project


def change_outage(project: Project, row: int, **changes: Any) -> Project:
    """Change a row of the site's table, which grows by blank rows to reach it."""
    kinds = [*project.outages.kinds, *[Outage()] * (row + 1 - len(project.outages.kinds))]
    kinds[row] = kinds[row].replace(**changes)
    return project.replace(outages=project.outages.replace(kinds=tuple(kinds)))


def change_backup(project: Project, alternative_id: int | None, **changes: Any) -> Project:
    """Change an alternative's backup, or with None the backup before an ECIP project."""
    if alternative_id is None:
        return project.replace(outages=project.outages.replace(existing=project.outages.existing.replace(**changes)))
    return change(project, alternative_id, backup=project.alternative(alternative_id).backup.replace(**changes))


def without_outages(project: Project) -> Project:
    bare = tuple(each.replace(backup=Backup()) for each in project.alternatives)
    return project.replace(outages=Outages(), alternatives=bare)
