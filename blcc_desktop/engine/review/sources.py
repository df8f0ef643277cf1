"""Where a study's inputs came from: their sources (10 CFR 436.15), and what its file lost on import."""

from collections.abc import Iterator
from functools import partial

from blcc_desktop.data.sources import SourcedInput
from blcc_desktop.engine.review.context import Review
from blcc_desktop.engine.review.errors import where
from blcc_desktop.model.findings import Citation, Finding, Link, Place, Status, check, warning
from blcc_desktop.model.project import Project
from blcc_desktop.text.advice import advice_in, without_advice
from blcc_desktop.text.wording import counted


def input_sources(review: Review) -> Iterator[Finding]:
    key = [each.input for each in review.inputs if each.is_key]
    if not key:
        return
    lacking = [each for each in key if not each.source]
    citation = Citation("436.15" if review.is_under_part_436 else "Good practice", "Inputs and sources")
    found = partial(check, citation, figures=sorted((each.noun, each.cost.name) for each in lacking))
    if not lacking:
        yield found(Status.MET, "Every input that matters most has a source. The input listing gives their values.")
        return
    links = [Link(input_words(review.project, each), Place(each.cost.id, each.field)) for each in lacking]
    if not any(each.input.source for each in review.inputs):
        yield found(Status.CONFIRM, "No input has a source.", links)
    else:
        verb = "has" if len(lacking) == 1 else "have"
        yield found(Status.CONFIRM, f"{counted(len(lacking), 'input')} among the largest {verb} no source.", links)


def input_words(project: Project, each: SourcedInput) -> str:
    return f"{each.noun.capitalize()} of {where(project, each.cost)}"


def import_findings(project: Project) -> Iterator[Finding]:
    """Warnings from the import notes that the study keeps. They are given even if errors stop its calculation."""
    for code, notes in (("not-imported", project.import_notes), ("calculated-as-meant", project.import_differences)):
        for each in notes:
            yield warning(code, without_advice(each), field="import_notes", advice=advice_in(each))


def import_notes(review: Review) -> Iterator[Finding]:
    return import_findings(review.project)
