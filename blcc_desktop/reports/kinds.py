"""The reports on offer, each assembled from sections."""

import hashlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from string import ascii_uppercase

import msgspec

from blcc_desktop.data.rates import rates_edition
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.risk.monte_carlo import Simulation, simulate
from blcc_desktop.model.choices import Request
from blcc_desktop.model.costs import Benefit, Financing
from blcc_desktop.model.project import Project, ReportDetails
from blcc_desktop.model.record import Record
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.catalog import KINDS, SECTIONS
from blcc_desktop.reports.contract.section import contract_section, contract_terms
from blcc_desktop.reports.document import Block, Document, Facts, Heading, PageBreak, Paragraph, Table
from blcc_desktop.reports.sections import (
    backup_power,
    benefits,
    bills,
    breakdown,
    cash_flows,
    checklist,
    comparative,
    ecip,
    ercip,
    input_listing,
    method,
    quantities,
    summary,
    uncertainty,
)
from blcc_desktop.reports.sections.opening import analysts_sections, decision_box
from blcc_desktop.reports.sections.sensitivity import Tornado, sensitivity_section
from blcc_desktop.reports.sections.verified import NOTHING_VERIFIED, verified_section
from blcc_desktop.reports.tidying import edited
from blcc_desktop.version import PRODUCT_VERSION


def _outages_after_decision(results: Results) -> list[Block]:
    """The outage section without its table of availability, which the report's Decision section already shows."""
    shown = backup_power.availability_table(results)
    return [block for block in backup_power.outage_section(results) if block not in shown]


_Builder = Callable[[Results], list[Block]]
_BUILDERS: dict[str, _Builder] = {
    "checklist": checklist.checklist_section,
    "ecip": lambda results: ecip.ecip_lines(results, results.sheet(results.comparisons[0])),
    "outages": _outages_after_decision,
    "lowest": summary.ranking,
    "categories": breakdown.categories_section,
    "comparative": comparative.comparative,
    "contract": contract_section,
    "verified": verified_section,
    "benefits": benefits.benefits_section,
    "tax": benefits.tax_section,
    "detailed": breakdown.detailed,
    "cash-flow": cash_flows.cash_flows,
    "quantities": quantities.quantities_section,
    "input": input_listing.input_listing,
    "bills": bills.bills_section,
    "sources": checklist.sources_section,
}
"""By section key, the builder of each section that needs only the results. `_chosen_sections` adds the others."""
_MOST_WARNINGS = 10
"""The most warnings that a report's main part can hold. If there are more, all of them move to an appendix."""


def applies(section: str, project: Project) -> bool:
    """Whether the study has anything for this section of the full report."""
    is_ecip = project.rules.entered_as_savings
    risk = project.risk
    conditions = {
        "ecip": is_ecip,
        "ercip": project.request is not Request.NONE,
        "outages": project.outages.counted,
        "lowest": not is_ecip,
        "categories": not is_ecip,
        "contract": any(isinstance(cost, Financing) for cost in project.costs),
        "verified": any(each.savings.verified for each in project.alternatives),
        "benefits": any(isinstance(cost, Benefit) or cost.tags for cost in project.costs)
        or (project.outages.counted and project.outages.is_priced),
        "tax": project.tax.rate,
        "bills": project.bills,
        "sensitivity": risk.sensitivity or risk.break_evens or risk.scenarios,
        "uncertainty": risk.is_uncertain,
    }
    return bool(conditions.get(section, True))


def fingerprint(project: Project) -> str:
    """A hash of the study's inputs and data, such as `1A2B-3C4D`. It ignores `project.report` and import notes."""
    return fingerprint_of(project.without_import_notes().replace(report=ReportDetails()))


def fingerprint_of(record: Record) -> str:
    digest = hashlib.sha256(msgspec.json.encode(record)).hexdigest().upper()
    return f"{digest[:4]}-{digest[4:8]}"


def _provenance(project: Project) -> str:
    return (
        f"{PRODUCT_VERSION} · {rates_edition(project).name} rates, {project.data.prices.name} prices · "
        f"{project.basis} basis · inputs {fingerprint(project)}"
    )


def _titled(title: str, blocks: Sequence[Block]) -> list[Block]:
    return [Heading(title), *blocks] if blocks else []


def _description(project: Project) -> list[Block]:
    return [Paragraph(project.comment)] if project.comment.strip() else []


def _risk_analyses(
    results: Results, keys: Collection[str], progress: Progress
) -> tuple[Tornado | None, Simulation | None]:
    """The tornado and the simulation, each None unless the study asks for it and its section is among `keys`."""
    risk = results.project.risk
    tornado = Tornado.of(results) if "sensitivity" in keys and risk.sensitivity else None
    return tornado, simulate(results, progress) if "uncertainty" in keys and risk.is_uncertain else None


def _chosen_sections(
    results: Results, keys: Collection[str], tornado: Tornado | None, simulation: Simulation | None
) -> dict[str, list[Block]]:
    builders: dict[str, _Builder] = _BUILDERS | {
        "sensitivity": partial(sensitivity_section, varied=tornado),
        "uncertainty": lambda _: uncertainty.uncertainty_section(simulation) if simulation else [],
        "ercip": partial(ercip.request_section, with_outages="outages" not in keys),
        "input": partial(input_listing.input_listing, with_sources="sources" not in keys),
    }
    if len(results.contenders) <= 2 and {"categories", "ecip"} & set(keys):
        # The category or ECIP section already shows a lone comparison's savings, and two alternatives need no ranking.
        builders |= {"comparative": comparative.contract_covers, "lowest": lambda _: []}
        if "contract" in keys:
            builders["comparative"] = lambda _: []
    return {key: [block for block in builders[key](results) if not _is_second_payback(block)] for key in keys}


def _is_second_payback(block: Block) -> bool:
    """Whether a block is the table of payback in BLCC 5.3's whole years, which the full report leaves out."""
    return isinstance(block, Table) and block.headers[0] == breakdown.WHOLE_YEAR_PAYBACK


def _full(results: Results, sections: Collection[str], progress: Progress) -> list[Block]:
    """The full report's blocks: a main part that is enough to approve the study by, then lettered appendices."""
    keys = [key for key in SECTIONS if key in sections and applies(key, results.project)]
    analyses = _risk_analyses(results, keys, progress)
    built = _chosen_sections(results, keys, *analyses)
    main = {"Decision": decision_box(results, *analyses), **analysts_sections(results)}
    main[SECTIONS["checklist"]] = built.pop("checklist", [])
    main["Assumptions"] = [*_description(results.project), Facts(input_listing.assumptions(results))]
    main["Assumptions"] += method.answered(results)
    appendices = {SECTIONS[key]: blocks for key, blocks in built.items() if blocks}
    part = main if len(results.findings) <= _MOST_WARNINGS else appendices
    part["Warnings"] = method.warnings(results, beside_checklist="checklist" in keys)
    appendices["Method and data sources"] = method.method(results)
    lettered = {f"Appendix {ascii_uppercase[k]}. {title}": each for k, (title, each) in enumerate(appendices.items())}
    return [block for title, blocks in (main | lettered).items() for block in _titled(title, blocks)]


def _body(results: Results, kind: str, progress: Progress) -> list[Block]:
    """The blocks of a report that is neither the full one nor a one-page form."""

    def titled(*keys: str) -> list[Block]:
        return [block for key in keys for block in _titled(SECTIONS[key], _BUILDERS[key](results))]

    match kind:
        case "summary":
            terms = _titled(SECTIONS["contract"], contract_terms(results))
            decision = decision_box(results, *_risk_analyses(results, SECTIONS, progress))
            return [*decision, *terms, *titled("outages", "categories", "benefits", "tax")]
        case "lowest":
            return [summary.verdict(results), *summary.ranking(results)]
        case "comparative":
            saved = _titled(SECTIONS["quantities"], quantities.quantity_totals(results))
            # With a lone comparison, its table has the costs of both.
            costs = titled("categories") if len(results.contenders) > 2 else []
            return [*decision_box(results), *costs, *titled("comparative"), *saved]
        case "detailed":
            used = _titled(SECTIONS["quantities"], quantities.quantity_totals(results))
            return [*breakdown.detailed(results), *used] or [summary.verdict(results)]
    return _BUILDERS[kind](results) or [summary.verdict(results)]


def build_report(
    results: Results,
    kind: str = "full",
    file_name: str = "",
    sections: Collection[str] = tuple(SECTIONS),
    progress: Progress = no_progress,
) -> Document:
    """Assemble a report of a `kind` in `KINDS`. `sections` has the keys of a full report's optional sections."""
    project, today = results.project, date.today()
    identity = input_listing.identity(results, file_name, today)
    blocks: list[Block]
    if kind == "ecip":
        blocks = ecip.ecip_pages(results, file_name, today)
        if request := _titled(SECTIONS["ercip"], ercip.request_section(results)):
            blocks += [PageBreak(), *request]
    elif kind == "checklist":
        blocks = [Facts(identity), summary.verdict(results), *checklist.checklist_page(results)]
        blocks.append(ecip.signatures(project))
    elif kind == "verified":
        blocks = [Facts(identity), *(verified_section(results) or [NOTHING_VERIFIED])]
    elif kind == "full":
        blocks = _full(results, sections, progress)
    else:
        blocks = [Facts([*identity, *input_listing.assumptions(results)]), *_description(project)]
        blocks += [*method.answered(results), *_body(results, kind, progress)]
        blocks += _titled("Warnings", method.warnings(results))
    subtitle = f"{KINDS[kind].title}, under {project.rules.authority}"
    cover = Facts(identity) if kind == "full" else None
    is_form = kind in ("ecip", "checklist", "verified")
    return replace(study_document(project, subtitle, blocks), cover=cover, kind=kind, is_form=is_form)


def study_document(project: Project, subtitle: str, blocks: Sequence[Block]) -> Document:
    return Document(
        title=project.title,
        subtitle=subtitle,
        blocks=list(edited(blocks)),
        provenance=_provenance(project),
        author=project.analyst,
        agency=project.report.agency,
        marking=project.report.marking,
        logo=project.report.logo,
    )
