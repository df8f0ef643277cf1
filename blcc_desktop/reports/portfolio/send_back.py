"""The page that goes back to a study's author: what changed on common ground, and what the review found."""

from dataclasses import replace
from datetime import date

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.portfolio.study_review import StudyReview, rerun, review_study
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.pricing import priced
from blcc_desktop.engine.versions.changes import changes_between
from blcc_desktop.fields.change_wording import describe_changes
from blcc_desktop.model.findings import InputError, Severity, Status, justification_of
from blcc_desktop.model.portfolio.records import Measure, Portfolio
from blcc_desktop.model.project import Project
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Callout,
    Document,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Row,
    Table,
    Tone,
    unless_empty,
)
from blcc_desktop.reports.kinds import study_document
from blcc_desktop.reports.portfolio.studies import common_ground_note, short_paths
from blcc_desktop.reports.versions import change_rows, effects_table
from blcc_desktop.text.wording import counted, listed, long_date, money, quoted

_MOST_FINDINGS = 20


def _headline(review: StudyReview) -> Callout:
    submitted, common = review.submitted, review.common
    if not (submitted and common):
        return Callout("The study can't be compared with the others", review.problem, Tone.CAUTION)
    before, after = money(submitted.net_savings), money(common.net_savings)
    title = f"Net savings are {before} as submitted, and {'the same' if before == after else after} on common ground"
    text = "The study fails no rule on its checklist."
    if review.failed_checks:
        text = f"As submitted, the study does not meet {listed(review.rules_not_met)}."
    if count := len(review.decisive_findings):
        text += f" {counted(count, 'finding')} would change its winner."
    return Callout(title, text, Tone.CAUTION if review.failed_checks or count else Tone.PLAIN)


def _both_figures(review: StudyReview) -> Table:
    both = [each for each in (review.submitted, review.common) if each]
    rows = [
        Row(["First cost", *(Figure(each.first_cost) for each in both)]),
        Row(["Net savings", *(Figure(each.net_savings) for each in both)]),
        Row(["SIR", *(Figure(each.sir, "number", 2) for each in both)]),
        Row(["Simple payback", *(Figure(each.simple_payback, "years", 1) for each in both)]),
    ]
    return Table(["Result", "As submitted", "Common ground"][: len(both) + 1], rows)


def _differences(submitted: Results, common: Results, review: StudyReview) -> list[Block]:
    """A table of each change from submitted to common ground and its effect on net savings, adding up to the total."""
    assert review.submitted and review.common
    first, last = review.submitted.alternative, review.common.alternative
    changes = changes_between(submitted, common, first)
    rows = list(change_rows([each for each in describe_changes(changes) if each.effect]))
    whole = round(round(review.common.net_savings, 2) - changes.before, 2) if first != last else changes.difference
    if first != last:
        names = review.submitted.alternative_name, review.common.alternative_name
        rows.append(Row(["Study", "Best alternative", *names, Figure(whole - changes.difference, places=2)]))
    if not rows:
        return [Paragraph("Nothing that common ground changes has any effect on this study's net savings.")]
    return [effects_table(["Where", "Input", "As submitted", "Common ground", "Effect on net savings"], rows, whole)]


def _rules(study: Project, review: StudyReview) -> list[Block]:
    items = []
    for check in review.failed_checks:
        given = justification_of(study, check)
        answer = f" The analyst's justification: {quoted(given.text)}" if given else ""
        items.append(f"{check.rule}, {check.title}: {check.priced_statement}{answer}")
    return unless_empty(Heading("Rules not met", 2), Bullets(items))


def _findings(submitted: Results) -> list[Block]:
    """Lists of the findings that would change the winner, and of other warnings. Rules not met are left out."""
    listed_here = [each for each in submitted.findings if each.status is not Status.NOT_MET]
    decisive = [each for each in listed_here if each.changes_winner]
    others = [each for each in listed_here if each.severity is Severity.WARNING and not each.changes_winner]
    blocks: list[Block] = []
    for title, findings in (("Findings that would change the winner", decisive), ("Warnings", others)):
        words = [each.printed for each in findings[:_MOST_FINDINGS]]
        if len(findings) > _MOST_FINDINGS:
            words.append(f"The study's own report lists {len(findings) - _MOST_FINDINGS:,} more.")
        blocks += unless_empty(Heading(title, 2), Bullets(words))
    return blocks


def page_to_send_back(portfolio: Portfolio, measure: Measure, progress: Progress = no_progress) -> Document:
    if not (study := measure.study):
        raise InputError("Only a study has figures as submitted and on common ground.")
    review = review_study(study, measure.alternative, portfolio.data)
    facts = {
        "Installation": measure.facility,
        "File": short_paths(portfolio).get(measure.file, ""),
        "Alternative": review.submitted.alternative_name if review.submitted else "",
        "Reviewed on": long_date(date.today()),
    }
    blocks: list[Block] = [_headline(review), Facts([pair for pair in facts.items() if pair[1]])]
    if review.submitted:
        submitted = priced(calculate(study))
        progress(0.3)
        blocks.append(_both_figures(review))
        if review.common:
            blocks += [Heading("What changed", 2), *_differences(submitted, rerun(study, portfolio.data)[0], review)]
        blocks += [*map(Paragraph, review.ground_notes), *_rules(study, review), *_findings(submitted)]
    blocks.append(common_ground_note(portfolio))
    # The page is the reviewer's, so it does not carry the author's name or logo. Any marking still applies.
    document = study_document(study, "Review of a submitted study", blocks)
    return replace(document, title=measure.label, author="", agency="", logo=b"")
