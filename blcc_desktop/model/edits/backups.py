"""Changing a study's outages and backups."""

from typing import Any

from blcc_desktop.model.edits.values import change
from blcc_desktop.model.options.outages import Backup, Outage, Outages
from blcc_desktop.model.project import Project


def change_outage(project: Project, row: int, **changes: Any) -> Project:
    """Set fields of the kind of outage at index `row`, adding blank rows if the table is too short."""
    kinds = [*project.outages.kinds, *[Outage()] * (row + 1 - len(project.outages.kinds))]
    kinds[row] = kinds[row].replace(**changes)
    return project.replace(outages=project.outages.replace(kinds=tuple(kinds)))


def change_backup(project: Project, alternative_id: int | None, **changes: Any) -> Project:
    """Set fields of an alternative's backup power or, if the id is None, of the backup before an ECIP project."""
    if alternative_id is None:
        return project.replace(outages=project.outages.replace(existing=project.outages.existing.replace(**changes)))
    return change(project, alternative_id, backup=project.alternative(alternative_id).backup.replace(**changes))


def without_outages(project: Project) -> Project:
    bare = tuple(each.replace(backup=Backup()) for each in project.alternatives)
    return project.replace(outages=Outages(), alternatives=bare)
