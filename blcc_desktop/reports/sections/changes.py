"""What a change of settings or data would do to a study's results."""

from dataclasses import replace

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import Results
from blcc_desktop.model.findings import StudyError
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.reports.document import Block, Bullets, Callout, Figure, Heading, Row, Table, Tone
from blcc_desktop.reports.sections.inputs import assumptions
from blcc_desktop.reports.sections.summary import leading, measures
from blcc_desktop.text.wording import money, quoted


def what_changes(before: Results, changed: Project) -> list[Block]:
    try:
        after = calculate(changed)
    except StudyError as error:
        return [Callout("The study could not be calculated after this change", str(error), Tone.CAUTION)]
    pairs = list(zip(before.outcomes, after.outcomes, strict=True))
    figures = [
        (f"Life-cycle cost of {quoted(old.name)}", Figure(old.lcc, places=2), Figure(new.lcc, places=2))
        for old, new in pairs
    ]
    if before.ecip:
        figures = []
    if best := leading(before):
        same = after.compare(after.outcome(best.base.id), after.outcome(best.alternative.id))
        whose = "" if before.ecip else f" of {quoted(best.alternative.name)}"
        old_measures, new_measures = dict(measures(before, best)), dict(measures(after, same))
        figures += [
            (label + whose, old_measures.get(label, Figure(0.0)), new_measures.get(label, Figure(0.0)))
            for label in old_measures | new_measures
        ]
    figures += [
        (f"Undiscounted total of {quoted(old.name)}", Figure(float(old.flows.sum())), Figure(float(new.flows.sum())))
        for old, new in pairs
    ]
    rows = [Row([label, replace(old, trace=None), replace(new, trace=None)]) for label, old, new in figures]
    settings = zip(assumptions(before), assumptions(after), strict=True)
    moved = [f"{label}: from {old} to {new}." for (label, old), (_, new) in settings if old != new]
    if before.project.data.emissions != changed.data.emissions:
        moved.append(f"Emission factors: from {before.project.data.emissions.name} to {changed.data.emissions.name}.")
    blocks: list[Block] = [_headline(before, after), Bullets(moved), Table(["Result", "Now", "After the change"], rows)]
    known = {(finding.code, finding.place) for finding in before.findings}
    if new_warnings := [f.message for f in after.findings if (f.code, f.place) not in known]:
        blocks += [Heading("New warnings", 3), Bullets(new_warnings)]
    return blocks


def _headline(before: Results, after: Results) -> Callout:
    if after.lowest.id != before.lowest.id:
        text = f"{quoted(after.lowest.name)} would cost least, in place of {quoted(before.lowest.name)}."
        return Callout("The answer changes", text, Tone.CAUTION)
    largest = max(abs(new.lcc - old.lcc) for old, new in zip(before.outcomes, after.outcomes, strict=True))
    if largest < HALF_A_CENT:
        return Callout("Present values stay the same", "The amounts that you entered are not changed either.")
    return Callout("The answer stays the same", f"Life-cycle costs move by up to {money(largest, 2)}.")
