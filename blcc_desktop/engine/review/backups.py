"""Warnings about likely mistakes in a study's outages and backups. Impossible entries are caught in `errors.py`."""

from collections.abc import Iterator
from math import ceil

from blcc_desktop.engine.measures import OPERATING
from blcc_desktop.engine.outage_frequency import backups, base_backup
from blcc_desktop.engine.review.context import Review, answerable
from blcc_desktop.model.findings import Finding, note, warning
from blcc_desktop.text.wording import number


def unfinished_outages(review: Review) -> Iterator[Finding]:
    project, outages = review.project, review.project.outages
    for row, kind in enumerate(outages.kinds, 1):
        if bool(kind.frequency) != bool(kind.hours):
            field, lack = ("hours", "length") if kind.frequency else ("frequency", "frequency")
            yield warning("incomplete-outage", f"Outage {row} has no {lack}, so it is not counted.", field=field)
    if review.is_blank:
        return
    has_backup = any(each.generators or each.storage_hours for each in backups(project))
    if not outages.counted and (has_backup or outages.is_priced):
        statement = "No grid outages have been entered, so backup power counts for nothing."
        yield warning("no-outages", statement, field="frequency", advice="Say how often they come, and for how long.")
    elif outages.counted and review.results.judged and len(set(backups(project))) == 1:
        statement = "No alternative changes the backup power, so outages do not affect the choice."
        yield note("same-backup", statement, field="generators")


def hopeful_backups(review: Review) -> Iterator[Finding]:
    project = review.project
    if not project.outages.counted:
        return
    if any(each.generators and each.fuel_hours is None for each in backups(project)):
        statement = "Generators with no hours of fuel are taken to be resupplied throughout any outage."
        found = warning("unlimited-fuel", statement, field="fuel_hours", advice="Enter the hours of fuel on site.")
        yield answerable(found, project, "Resupply is assured")
    adds_generators = review.results.ecip and project.base.backup.generators > base_backup(project).generators
    ledger = review.results.ledger
    if adds_generators and not review.is_blank and not (ledger.amount[ledger.in_categories(OPERATING)] > 0).any():
        statement = "The project adds generators, but no cost of fuel, testing or upkeep."
        advice = "In an ECIP study, enter those as negative savings."
        found = warning("no-running-costs", statement, project.base.id, advice=advice)
        yield answerable(found, project, "It adds none")


def part_hours(review: Review) -> Iterator[Finding]:
    project = review.project
    for kind in project.outages.counted:
        if any(kind.hours <= each.storage_hours < ceil(kind.hours) for each in backups(project)):
            statement = (
                f"Storage would carry the outages of {number(kind.hours, 3)} hours, but time is counted in whole "
                "hours, so it is not credited with all of them."
            )
            yield note("part-hour-storage", statement, field="storage_hours")
