"""The figures that an ERCIP request gives twice: as first submitted, and as they are now."""

from blcc_desktop.engine.contracts.verification import verified_for_request
from blcc_desktop.engine.results import Results
from blcc_desktop.model.ercip import current_cost
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import quoted


def request_figures(results: Results) -> dict[str, float | None]:
    """An ECIP study's current cost, SIR, payback and M&V cost, keyed by the matching `original_*` field name."""
    assert results.ecip
    verified = verified_for_request(results)
    return {
        "original_cost": current_cost(results.project),
        "original_sir": verified.sir if verified else results.ecip.ratios.sir,
        "original_payback": (verified or results.ecip).simple_payback,
        "original_mv_cost": results.project.report.mv_cost,
    }


def with_originals(project: Project, earlier: Results, file_name: str) -> Project:
    """The study with an earlier version's results as its original figures. A figure that it lacks is left blank."""
    if not earlier.ecip:
        raise InputError(f"{quoted(file_name)} is not an ECIP study, so it has no figures for a request.")
    figures = {name: value and round(value, 4) for name, value in request_figures(earlier).items()}
    source = f"{file_name}, with {earlier.project.data.prices.name} energy prices"
    return project.replace(report=project.report.replace(first_submission=False, original_source=source, **figures))
