"""The analyst's justifications of the checklist's findings."""

from datetime import date

from blcc_desktop.model.findings import Finding
from blcc_desktop.model.project import Justification, Project

COST_EFFECTIVE = "436.18(c)"


def justification_of(project: Project, check: Finding) -> Justification | None:
    return next((each for each in project.report.justifications if each.rule == check.rule), None)


def is_outdated(justification: Justification, check: Finding) -> bool:
    return justification.digest != check.digest


def justified(project: Project, check: Finding, text: str, today: date) -> Project:
    """The study with this justification for the check as it now stands. Blank text removes it."""
    kept = [each for each in project.report.justifications if each.rule != check.rule]
    if text.strip():
        kept.append(Justification(check.rule, text, today, check.statement, check.digest))
    return project.replace(report=project.report.replace(justifications=tuple(kept)))
