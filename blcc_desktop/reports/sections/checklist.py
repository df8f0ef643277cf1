"""The checklist, and the sources of a study's inputs."""

from collections import Counter
from collections.abc import Iterator

from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.context import WeighedInput, weighed_inputs
from blcc_desktop.engine.review.decision import REQUEST
from blcc_desktop.engine.review.sources import input_words
from blcc_desktop.model.findings import COST_EFFECTIVE, Finding, Status, is_outdated, justification_of
from blcc_desktop.model.project import Project
from blcc_desktop.reports.document import Block, Bullets, Cell, Figure, Heading, Paragraph, Row, Table, Weight
from blcc_desktop.reports.sections.method import warning_lines
from blcc_desktop.text.sources import source_words
from blcc_desktop.text.wording import counted, listed, short_date

_STAKE = "The value at stake is the present value of the input's cost, with credits counted as positive."
_MOST_WARNINGS = 3
"""The most warnings that the one-page checklist has room for."""


def unmet_note(results: Results) -> str:
    """Sentences for the verdict that name the rules not met, except cost-effectiveness, which the verdict covers."""
    rules = [each.rule for each in results.checks if each.status is Status.NOT_MET and each.rule != COST_EFFECTIVE]
    others = [rule for rule in rules if rule != REQUEST.rule]
    sentences = [f"The study does not meet {listed(others, 'or')}."] if others else []
    return " ".join(sentences + ["The ERCIP request has blank fields."] * (REQUEST.rule in rules))


def tally(results: Results) -> str:
    counts = Counter(check.status for check in results.checks)
    parts = [f"{counts[status]} {status.label.lower()}" for status in Status if counts[status]]
    return f"{counted(len(results.checks), 'check')}: {listed(parts)}."


def scope_note(project: Project) -> str:
    if project.rules.rate_source != "DOE":
        return (
            "10 CFR 436 does not govern this study. Sections are those of OMB Circular A-94 of 1992. "
            "No other part of it, and no agency rule, was checked."
        )
    return (
        "Sections are those of 10 CFR. A rule is met only where the study's figures show it. Not checked: "
        "whether the inputs and sources are true, the presumptions of 436.13, and agency rules."
    )


def _rows(project: Project, check: Finding) -> Iterator[Row]:
    """A check's row, and one for any justification, so that the analyst's words are never taken for the check's."""
    weight = Weight.FLAGGED if check.status is Status.NOT_MET else Weight.NORMAL
    yield Row([f"{check.rule}: {check.title}", (check.status or Status.CONFIRM).label, check.priced_statement], weight)
    if given := justification_of(project, check):
        label, text = f"Justification, {short_date(given.written)}", " ".join(given.text.split())
        if not is_outdated(given, check):
            yield Row([label, "", text], weight)
        elif check.status is not Status.MET:
            yield Row([label, "Out of date", f"Written for figures that have since changed: {text}"], Weight.FLAGGED)


def _checks_table(results: Results) -> Table:
    rows = [row for check in results.checks for row in _rows(results.project, check)]
    return Table(["Rule", "Status", "Finding"], rows)


def checklist_section(results: Results) -> list[Block]:
    """The checklist in its short form, for the main part of a full report."""
    project = results.project
    blocks: list[Block] = [_checks_table(results)]
    lacking = [each.input for each in weighed_inputs(results) if each.is_key and not each.input.source]
    if lacking:
        names = "; ".join(input_words(project, each) for each in lacking)
        blocks.append(Paragraph(f"Inputs that matter most and have no source: {names}."))
    return [*blocks, _note(results)]


def _note(results: Results) -> Paragraph:
    return Paragraph.muted(tally(results), scope_note(results.project))


def checklist_page(results: Results) -> list[Block]:
    blocks: list[Block] = [_checks_table(results), _note(results)]
    if key := [each for each in weighed_inputs(results) if each.is_key]:
        blocks += [
            Heading("The inputs that matter most", 2),
            _sources_table(results.project, key),
            Paragraph.muted(_STAKE),
        ]
    if lines := warning_lines(results, beside_checklist=True):
        if len(lines) > _MOST_WARNINGS:
            lines[_MOST_WARNINGS - 1 :] = [f"The full report has {len(lines) - _MOST_WARNINGS + 1} more."]
        blocks += [Heading("Warnings", 2), Bullets(lines)]
    return blocks


def _sources_table(project: Project, inputs: list[WeighedInput]) -> Table:
    rows = []
    for each in inputs:
        source = each.input.source
        cells: list[Cell] = [input_words(project, each.input), source_words(source) or "None given", Figure(each.stake)]
        rows.append(Row(cells, Weight.FLAGGED if each.is_key and not source else Weight.NORMAL))
    return Table(["Input", "Source", "Value at stake"], rows)


def sources_section(results: Results) -> list[Block]:
    """A table of the inputs that have a source, and a note that counts those that have none."""
    inputs = weighed_inputs(results)
    sourced = [each for each in inputs if each.input.source]
    lacking = len(inputs) - len(sourced)
    if not sourced:
        return [Paragraph(f"No source is given for the study's {counted(lacking, 'input')}.")] if inputs else []
    note = f"{_STAKE} No source is given for {counted(lacking, 'other input')}." if lacking else _STAKE
    return [_sources_table(results.project, sourced), Paragraph.muted(note)]
