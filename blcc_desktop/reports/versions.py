"""What changed between two versions of a study: as a report, and as JSON."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import takewhile
from typing import Any

from blcc_desktop.engine.results import Results
from blcc_desktop.engine.versions.changes import Changes
from blcc_desktop.fields.change_wording import Described, describe_changes
from blcc_desktop.model.project import Alternative
from blcc_desktop.reports.document import (
    Block,
    Callout,
    Document,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Row,
    Table,
    Tone,
    Weight,
)
from blcc_desktop.reports.kinds import fingerprint, study_document
from blcc_desktop.reports.sections.summary import measures
from blcc_desktop.text.wording import counted, long_date, money, quoted, shortened

_LONGEST_VALUE, _LEAD_IN = 400, 40
_SHARING = (
    "Changes act on each other: a higher price is worth more on a larger quantity. So they are made one at a time, "
    "first in one order and then in the reverse, and each is given the mean of its two effects. Two changes thus take "
    "half each of what they do only together, and the shares add up to the whole, to the cent. Inputs that make sense "
    "only together, such as a unit and its quantity, have one share."
)


def _figure_name(changes: Changes) -> str:
    return "life-cycle cost" if changes.explains_cost else "net savings"


def _followed_name(changes: Changes) -> str:
    return changes.later.outcome(changes.followed[1]).name


def _unfinished(changes: Changes) -> list[str]:
    """A warning for each version in which the compared alternative has no costs, and so seems to save everything."""
    versions = zip(("earlier", "later"), (changes.earlier, changes.later), changes.followed, strict=True)
    return [
        f"{quoted(results.outcome(id_).name)} has no costs in the {version} version, so it can't be judged there. "
        "These figures count it as costing nothing."
        for version, results, id_ in versions
        if results.is_unfinished(results.outcome(id_))
    ]


def _headline(changes: Changes, count: int) -> Callout:
    earlier, later = changes.earlier, changes.later
    if not count:
        return Callout("No input changed", "The two versions have the same inputs and the same data.")
    title = f"No change in {_figure_name(changes)}"
    if changes.difference:
        way = "rose" if changes.difference > 0 else "fell"
        title = f"{_figure_name(changes).capitalize()} {way} by {money(abs(changes.difference), 2)}"
    whose = quoted(_followed_name(changes))
    if not (later.ecip or changes.explains_cost):
        whose += f" against {quoted(later.base.name)}"
    text = (
        f"For {whose}: from {money(changes.before, 2)} to {money(changes.after, 2)}, after {counted(count, 'change')}."
    )
    if unfinished := _unfinished(changes):
        return Callout("The net savings can't be compared", " ".join([*unfinished, text]), Tone.CAUTION)
    if later.ecip or not (earlier.winner and later.winner):
        return Callout(title, text)
    ids = [(pair.before.id, pair.after.id) for pair in changes.matching.alternatives if pair.before and pair.after]
    if (earlier.winner.id, later.winner.id) in ids:
        return Callout(title, text)
    text += f" {quoted(later.winner.name)} now costs least, in place of {quoted(earlier.winner.name)}."
    return Callout(title, text, Tone.CAUTION)


def _excerpts(*texts: str) -> list[str]:
    """The texts cut to fit a cell. Long ones start a little before the place where they first differ."""
    same = sum(1 for _ in takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False)))
    start = max(0, same - _LEAD_IN) if max(map(len, texts)) > _LONGEST_VALUE else 0
    return [shortened(f"…{text[start:]}" if start else text, _LONGEST_VALUE) for text in texts]


def change_rows(described: Sequence[Described]) -> Iterator[Row]:
    """A row for each changed input: place, label, value before, value after, and dollar effect (once for a group)."""
    for change in described:
        for k, each in enumerate(change.inputs):
            effect = Figure(None, blank="counted above") if k else Figure(change.effect, places=2)
            yield Row(["" if k else change.place, each.label, *_excerpts(each.before, each.after), effect])


def effects_table(headers: Sequence[str], rows: Iterable[Row], total: float) -> Table:
    return Table(headers, [*rows, Row(["All changes", "", "", "", Figure(total, places=2)], Weight.TOTAL)])


def _measures(results: Results, id_: int) -> dict[str, Figure]:
    found = (each for each in results.judged if each.alternative.id == id_)
    return {label: replace(figure, trace=None) for each in found for label, figure in measures(results, each)}


def _cost(results: Results, alternative: Alternative | None) -> Figure:
    if alternative is None:
        return Figure(None)
    outcome = results.outcome(alternative.id)
    return Figure(None, blank="No costs") if results.is_unfinished(outcome) else Figure(outcome.lcc)


def _results_table(changes: Changes) -> Table:
    earlier, later = changes.earlier, changes.later
    old, new = _measures(earlier, changes.followed[0]), _measures(later, changes.followed[1])
    rows = [Row([label, old.get(label, Figure(None)), new.get(label, Figure(None))]) for label in new | old]
    for pair in () if later.ecip else changes.matching.alternatives:
        name = quoted((later if pair.after else earlier).project.name_of(pair.latest))
        rows.append(Row([f"Life-cycle cost of {name}", _cost(earlier, pair.before), _cost(later, pair.after)]))
    return Table(["Result", "Earlier", "Later"], rows)


def changes_report(changes: Changes, earlier_name: str, later_name: str) -> Document:
    described, figure = describe_changes(changes), _figure_name(changes)
    facts = [
        ("Earlier version", f"{earlier_name}, inputs {fingerprint(changes.earlier.project)}"),
        ("Later version", f"{later_name}, inputs {fingerprint(changes.later.project)}"),
        ("Items matched", "One to one: both files come from the same study" if changes.matching.by_id else "By name"),
        ("Prepared on", long_date(date.today())),
    ]
    blocks: list[Block] = [_headline(changes, len(described)), Facts(facts), _results_table(changes)]
    headers = ["Where", "Input", "Earlier", "Later"]
    if moving := [each for each in described if each.effect]:
        table = effects_table([*headers, "Effect"], change_rows(moving), changes.difference)
        blocks += [Heading(f"What moved the {figure}", 2), table, Paragraph.muted(_SHARING)]
    if others := [each for each in described if not each.effect]:
        table = Table(headers, [Row(row.cells[:-1]) for row in change_rows(others)])
        blocks += [Heading(f"Changes with no effect on the {figure}", 2), table]
    return study_document(changes.later.project, "What changed", blocks)


def changes_answer(changes: Changes) -> dict[str, Any]:
    return {
        "measure": "lcc" if changes.explains_cost else "net_savings",
        "alternative": _followed_name(changes),
        "matched_by": "id" if changes.matching.by_id else "name",
        "before": changes.before,
        "after": changes.after,
        "difference": changes.difference,
        "changes": [
            {"where": each.place, "inputs": [words._asdict() for words in each.inputs], "effect": each.effect}
            for each in describe_changes(changes)
        ],
        "warnings": _unfinished(changes),
    }
