"""Finding the rows of a table that add up other rows, by their sums. Words only say how much proof is needed."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

_SURELY_TOTAL = re.compile(
    r"(?i)\W*(grand |project )?(totals?|sum|averages?)\W*((all|for|of|recommended|measures|ecms|eems)\b.*|[(:–-] ?.*)?"
    r"|.*\bsub[- ]?totals?\b.*|.* totals?\W*|all (recommended |proposed )?(measures|ecms|eems|projects)\W*"
)
_SAYS_TOTAL = re.compile(r"(?i)\btotals?\b")
_HINTS_AT_TOTAL = re.compile(r"(?i)\b((sub)?totals?|sum|averages?|all|combined|overall|package|bundle)\b")
_MOST_STARTS = 200


class Line(NamedTuple):
    """A row, as far as sums are concerned."""

    position: int
    label: str
    figures: dict[int, float]
    """The costs and savings that the row gives, by column."""
    traits: frozenset[str]
    """Which of a name, a number, a life and a fuel the row has. A total often lacks some that a measure has."""
    section: object
    """A value that changes at a heading, a blank row or a new facility, where a sum may start."""


class Total(NamedTuple):
    rows: int
    """How many rows the total adds up, without those that only continue a measure."""
    misses: dict[int, float]
    """The sum of those rows, for each column where the total is not that sum."""
    is_by_sum_alone: bool = False


def _misses(line: Line, rows: int, sums: dict[int, float], before: dict[int, float]) -> dict[int, float]:
    missed = {}
    for k, figure in line.figures.items():
        added = sums.get(k, 0.0) - before.get(k, 0.0)
        # Each row may have been rounded to a whole number.
        if abs(figure - added) > min(rows / 2 + 0.5, 0.02 * abs(figure)) + 0.001 * abs(figure) + 1e-6:
            missed[k] = added
    return missed


def _is_proved(line: Line, total: Total, least_rows: int) -> bool:
    agreeing = sum(bool(figure) and k not in total.misses for k, figure in line.figures.items())
    if total.is_by_sum_alone:
        return total.rows >= least_rows and agreeing >= max(3 * len(total.misses), 1 if total.rows > 2 else 2)
    # A total may allow for the measures' effects on each other, or be out of date.
    is_near = all(abs(line.figures[k] - added) <= 0.25 * abs(added) for k, added in total.misses.items())
    is_said = "name" not in line.traits or _SAYS_TOTAL.search(line.label)
    return bool(total.rows > 1 and is_near and (agreeing or is_said) if total.misses else agreeing)


def _scan(
    lines: Iterable[Line], known: dict[int, Total], measures: Collection[int], is_upward: bool
) -> dict[int, Total]:
    """The totals of the rows that come before them in `lines`, other than those `known` and the sure `measures`."""
    found, count, previous = {}, 0, None
    sums: dict[int, float] = {}
    starts = [(count, sums)]
    for line in lines:
        previous = previous or line
        is_hinted = bool(_HINTS_AT_TOTAL.search(line.label))
        is_sure = is_hinted and bool(_SURELY_TOTAL.fullmatch(line.label))
        lacks = previous.traits - line.traits if "fuel" not in line.traits and line.label != previous.label else ()
        is_sure |= bool(is_hinted and "life" in lacks and _SAYS_TOTAL.search(line.label))
        is_plain = not (is_hinted or lacks)
        if line.position not in known and line.position not in measures:
            tried = [starts[0], *starts[1:][-2:]] if is_plain else [starts[0], *starts[-_MOST_STARTS:]]
            totals = [Total(count - n, _misses(line, count - n, sums, at), is_plain) for n, at in tried if count > n]
            least_rows = 3 if is_upward and line.traits == previous.traits else 2
            if proved := [each for each in totals if _is_proved(line, each, least_rows)] or totals * is_sure:
                found[line.position] = min(proved, key=lambda each: (len(each.misses), _gap(line, each)))
        is_total = (is_sure and line.position not in measures) or line.position in found or line.position in known
        if (is_total or line.section != previous.section) and starts[-1][0] < count:
            starts.append((count, sums))
        if is_total:
            found.setdefault(line.position, Total(0, dict.fromkeys(line.figures, 0.0)))
        else:
            sums = sums | {k: sums.get(k, 0.0) + figure for k, figure in line.figures.items()}
            count, previous = count + bool(line.figures and line.traits - {"fuel"}), line
    return found | known


def _gap(line: Line, total: Total) -> float:
    return sum(abs(line.figures[k] - added) / (abs(line.figures[k]) + 1) for k, added in total.misses.items())


def _both_ways(lines: Sequence[Line], measures: Collection[int]) -> dict[int, Total]:
    above = {k: total for k, total in _scan(reversed(lines), {}, measures, True).items() if not total.misses}
    return _scan(lines, above, measures, False)


def find_totals(lines: Sequence[Line], measures: Collection[int], hidden: Collection[int]) -> dict[int, Total]:
    """The total rows, by position. `measures` are rows that the user says are no totals.

    A total may stand under its rows or over them, and may or may not count the `hidden` rows. A row that equals a sum
    by chance is told from a subtotal by whether a later total counts it.
    """
    choices = [[line for line in lines if line.position not in hidden], lines] if hidden else [lines]
    answers = [_both_ways(each, measures) for each in choices]
    for each, totals in list(zip(choices, answers, strict=True)):
        chance = [k for k, total in totals.items() if total.is_by_sum_alone]
        if chance and any(total.misses for total in totals.values()):
            answers.append(_both_ways(each, {*measures, *chance}))
    return min(answers, key=lambda totals: (sum(len(total.misses) for total in totals.values()), -len(totals)))
