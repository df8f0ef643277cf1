"""The engine's front door."""

from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.review.by_year import by_year_warnings
from blcc_desktop.engine.review.checklist.rules import check_warnings, checks_of
from blcc_desktop.engine.review.contracts import contract_warnings
from blcc_desktop.engine.review.conventions import convention_warnings
from blcc_desktop.engine.review.editions import data_warnings, projection_warnings
from blcc_desktop.engine.review.errors import blocking_errors
from blcc_desktop.engine.review.module_limits import module_warnings
from blcc_desktop.engine.review.outcomes import result_warnings
from blcc_desktop.engine.review.price_paths import other_state_notes, price_path_warnings
from blcc_desktop.engine.review.site_prices import site_price_warnings
from blcc_desktop.engine.review.slips import slip_warnings
from blcc_desktop.engine.review.traps import trap_warnings
from blcc_desktop.engine.tax import check_tax_rates
from blcc_desktop.model.findings import StudyError
from blcc_desktop.model.project import Project


def calculate(project: Project) -> Results:
    """A study's results with its checks and warnings, the gravest first. Raises StudyError if it has errors."""
    if errors := blocking_errors(project):
        raise StudyError(*errors, *data_warnings(project))
    results = evaluate(project)
    if project.tax.rate:
        check_tax_rates(results)
    checks = checks_of(results)
    findings = dict.fromkeys(
        (
            *check_warnings(project, checks),
            *trap_warnings(results),
            *slip_warnings(results),
            *by_year_warnings(results),
            *site_price_warnings(project),
            *price_path_warnings(results),
            *other_state_notes(project),
            *convention_warnings(results),
            *module_warnings(project),
            *projection_warnings(results),
            *contract_warnings(results),
            *result_warnings(results),
            *data_warnings(project),
        )
    )
    return results.reviewed(checks, tuple(sorted(findings, key=lambda finding: finding.severity)))
