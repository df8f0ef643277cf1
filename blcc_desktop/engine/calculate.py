"""The engine's entry point: check a study for errors, calculate it, and review it."""

from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.review.context import Review, Updater
from blcc_desktop.engine.review.errors import blocking_errors
from blcc_desktop.engine.review.rules import findings_of
from blcc_desktop.engine.review.sources import import_findings
from blcc_desktop.engine.tax import check_tax_rates
from blcc_desktop.model.findings import StudyError
from blcc_desktop.model.project import Project


def calculate(project: Project, updater: Updater | None = None) -> Results:
    """A study's results with its findings, which `review.pricing` can then price. Raises StudyError if it has errors.

    With an `updater`, a finding about old data offers the newest installed as its fix.
    """
    if errors := blocking_errors(project):
        raise StudyError(*errors, *import_findings(project))
    results = evaluate(project)
    if project.tax.rate:
        check_tax_rates(results)
    return results.reviewed(findings_of(Review(results, updater)))
