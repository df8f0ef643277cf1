"""The ERCIP request: what 10 USC 2914 asks for beside the ECIP sheet."""

from dataclasses import replace

from blcc_desktop.engine.results import Results
from blcc_desktop.engine.versions.originals import request_figures
from blcc_desktop.fields.ercip import detail_fields
from blcc_desktop.fields.field import fields_in
from blcc_desktop.model.choices import Request
from blcc_desktop.model.ercip import ORIGINALS, asked, missing_items
from blcc_desktop.model.project import Project
from blcc_desktop.reports.document import Block, Callout, Facts, Figure, Heading, Paragraph, Row, Table, Tone
from blcc_desktop.reports.sections import backup_power
from blcc_desktop.reports.sections.verified import request_note
from blcc_desktop.text.parsing import parse_amount
from blcc_desktop.text.wording import fixed, listed

_NOT_GIVEN = "Not given"
_LINES = {
    "original_cost": ("Project cost, before salvage and rebates", Figure(None)),
    "original_sir": ("Savings-to-investment ratio (SIR)", Figure(None, "number", 2)),
    "original_payback": ("Simple payback, in years", Figure(None, "number", 2)),
    "original_mv_cost": ("Measurement and verification (M&V) cost", Figure(None)),
}


def missing_note(project: Project) -> list[Block]:
    if not (missing := missing_items(project)):
        return []
    text = f"10 USC 2914 also asks for {listed([item.words for item in missing])}."
    return [Callout("The request is not complete", text, Tone.CAUTION)]


def _change(then: float | None, now: float | None, places: int) -> float | None:
    """`now` less `then`, each first rounded to `places` as it is printed, so that the row can be checked by eye."""
    if then is None or now is None:
        return None
    return round(parse_amount(fixed(now, places)) - parse_amount(fixed(then, places)), places)


def _estimates(results: Results) -> list[Block]:
    project, report = results.project, results.project.report
    current = request_figures(results)
    rows = []
    for name in (name for name in ORIGINALS if name in asked(project)):
        (label, style), now, then = _LINES[name], current[name], getattr(report, name)
        shown = replace(style, value=now, blank=_NOT_GIVEN if "cost" in name else "None")
        if report.first_submission:
            rows.append(Row([label, shown, shown]))
        else:
            original = replace(style, value=then, blank=_NOT_GIVEN)
            rows.append(Row([label, original, shown, style.showing(_change(then, now, style.places))]))
    if report.first_submission:
        note = Paragraph.muted("This is the first submission, so the original figures are the current ones.")
        return [Table(["Estimate", "Original", "Current"], rows), note]
    blocks: list[Block] = [Table(["Estimate", "Original", "Current", "Change"], rows)]
    if report.original_source.strip():
        blocks.append(Paragraph.muted(f"Original figures: {report.original_source}"))
    return blocks


def _answer(project: Project, name: str) -> list[Block]:
    """The analyst's text in the report field `name`, as a paragraph for each line typed, or else "Not given"."""
    lines = [line for line in getattr(project.report, name).splitlines() if line.strip()]
    return [Paragraph(line) for line in lines] or [Paragraph.muted(f"{_NOT_GIVEN}.")]


def request_section(results: Results, with_outages: bool = True) -> list[Block]:
    """The ERCIP request's page, which is empty unless the study makes a request."""
    project, report = results.project, results.project.report
    if project.request is Request.NONE:
        return []
    facts = [
        ("Project title", project.name.strip() or _NOT_GIVEN),
        ("Purpose", project.request.label),
        ("Location", ", ".join(filter(None, (report.installation.strip(), project.location))) or _NOT_GIVEN),
        ("Project number", report.project_number),
        ("Fiscal year", report.fiscal_year),
    ]
    blocks: list[Block] = [Facts([pair for pair in facts if pair[1]]), *missing_note(project)]
    blocks += [Heading("Scope of work", 2), *_answer(project, "scope")]
    blocks += [Heading("Original and current estimates", 2), *_estimates(results)]
    if project.request is Request.CONSERVATION:
        blocks += request_note(results)
    if project.request is Request.RESILIENCE:
        note = "For a resilience project, 10 USC 2914 asks for the rationale below, and not for an SIR or a payback."
        blocks.append(Paragraph.muted(note))
    labels = {field.name: field.label for field in fields_in(detail_fields(project))}
    for name in ("mv_plan", "mv_funding", "mission_assurance", "critical_functions", "vulnerabilities"):
        if name in labels:
            blocks += [Heading(labels[name], 2), *_answer(project, name)]
    return [*blocks, *backup_power.request_part(results)] if with_outages else blocks
