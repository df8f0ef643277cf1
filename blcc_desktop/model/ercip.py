"""What 10 USC 2914(b) asks of an ERCIP request, and what a study has yet to give."""

from typing import NamedTuple

from blcc_desktop.model.choices import Module, Request
from blcc_desktop.model.costs import Investment
from blcc_desktop.model.findings import Place
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.project import Project

_ALWAYS = {"installation": "the location", "scope": "the scope of work", "original_cost": "the original cost"}
_ASKED: dict[Request, dict[str, str]] = {
    Request.NONE: {},
    Request.CONSERVATION: {
        **_ALWAYS,
        "original_sir": "the original SIR",
        "original_payback": "the original payback",
        "original_mv_cost": "the original M&V cost",
        "mv_cost": "the current M&V cost",
        "mv_plan": "the M&V plan",
        "mv_funding": "the source of M&V funding",
    },
    Request.RESILIENCE: {
        **_ALWAYS,
        "mission_assurance": "how it serves mission assurance",
        "critical_functions": "the critical functions that it supports",
        "vulnerabilities": "the vulnerabilities that it meets",
    },
}
ORIGINALS = ("original_cost", "original_sir", "original_payback", "original_mv_cost")


class MissingItem(NamedTuple):
    words: str
    place: Place


def asked(project: Project) -> dict[str, str]:
    """A map from each `project.report` field that the study's ERCIP request needs to its name in a sentence."""
    return _ASKED[project.request]


def originals_in_use(project: Project) -> list[str]:
    """The names of the `report` fields for first-submission figures (cost, SIR, payback, M&V) that the study prints."""
    report = project.report
    if report.first_submission:
        return []
    if project.request is not Request.NONE:
        return [name for name in ORIGINALS if name in asked(project)]
    has_any = report.original_sir is not None or report.original_payback is not None
    return ["original_sir", "original_payback"] if has_any or project.module is Module.ECIP else []


def current_cost(project: Project) -> float:
    """An ERCIP request's current cost: the dollars of investment on the ECIP sheet, before salvage and rebates."""
    return sum(cost.total_cost for cost in of_kind(project.costs, Investment) if cost.has_valid_shares)


def missing_items(project: Project) -> list[MissingItem]:
    """The items that the study's ERCIP request still lacks. A study that makes no request lacks none."""
    if project.request is Request.NONE:
        return []
    missing = [] if project.name.strip() else [MissingItem("the project title", Place(field="name"))]
    for name, words in asked(project).items():
        if name in ORIGINALS and project.report.first_submission:
            continue
        value = getattr(project.report, name)
        if value is None or not str(value).strip():
            missing.append(MissingItem(words, Place(field=name)))
    if not current_cost(project):
        investment = next((cost.id for cost in of_kind(project.costs, Investment)), None)
        missing.append(MissingItem("the current cost", Place(investment, "construction")))
    return missing
