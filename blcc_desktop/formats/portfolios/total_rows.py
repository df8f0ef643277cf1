"""Finding a table's rows that add up other rows, by arithmetic. A label such as “Total” lowers the proof needed."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

_SURELY_TOTAL = re.compile(
    r"(?i)\W*(grand |project )?(totals?|sum|averages?)\W*((all|for|of|recommended|measures|ecms|eems)\b.*|[(:–-] ?.*)?"
    r"|.*\bsub[- ]?totals?\b.*|.* totals?\W*|all (recommended |proposed )?(measures|ecms|eems|projects)\W*"
)
_SAYS_TOTAL = re.compile(r"(?i)\btotals?\b")
_HINTS_AT_TOTAL = re.compile(r"(?i)\b((sub)?totals?|sum|averages?|all|combined|overall|package|bundle)\b")
_MOST_STARTS, _FEW_ROWS = 200, 3
_ONLY_A_FUEL = frozenset({"fuel"})


class Line(NamedTuple):
    """The parts of a table's row that are needed to tell whether it is a total."""

    position: int
    label: str
    figures: dict[int, float]
    """The costs and savings that the row gives, by column."""
    traits: frozenset[str]
    """Which of a name, a number, a life and a fuel the row has. A total often lacks some that a measure has."""
    section: object
    """A value that changes at a heading, a blank row or a new facility, where a sum may start."""
    unknown: Sequence[int] = ()
    """The columns in which the row's figure is not known, such as TBD. A total may or may not include one there."""


class Total(NamedTuple):
    rows: int
    """How many rows the total adds up, without those that only continue a measure."""
    misses: dict[int, float]
    """For each column in which the total does not match its rows, what those rows really add up to."""
    is_by_sum_alone: bool = False
    unchecked: Collection[int] = ()
    """The columns that can't be checked, since the total exceeds the sum and one of the rows has an unknown figure."""
    is_thin: bool = False
    """Whether the evidence is weak: the row looks like a measure, and merely equals the sum of three rows or fewer."""
    is_multiple: bool = False
    """Whether a thin, unlabelled total is just a multiple of the row beside it, as two pumps are of one pump."""


class _Start(NamedTuple):
    """Running totals at a point in the table: the count of rows so far, and their sums and unknown cells by column."""

    rows: int
    sums: dict[int, float]
    unknown: Counter[int]


def _as_total(line: Line, start: _Start, end: _Start, is_plain: bool) -> Total:
    rows, missed, unchecked = end.rows - start.rows, {}, []
    for k, figure in line.figures.items():
        added = end.sums.get(k, 0.0) - start.sums.get(k, 0.0)
        # Each row may have been rounded to a whole number.
        if abs(figure - added) > min(rows / 2 + 0.5, 0.02 * abs(figure)) + 0.001 * abs(figure) + 1e-6:
            if end.unknown[k] > start.unknown[k] and figure > added:
                unchecked.append(k)
            else:
                missed[k] = added
    return Total(rows, missed, is_plain, unchecked)


def _is_near(line: Line, starts: Sequence[_Start], end: _Start) -> bool:
    """Whether any of the row's figures is within 3% of a sum from one of `starts`. It quickly rules out most rows."""
    for start in starts:
        for k, figure in line.figures.items():
            if abs(figure - end.sums.get(k, 0.0) + start.sums.get(k, 0.0)) < 0.03 * abs(figure):
                return True
    return False


def _is_proved(line: Line, total: Total, least_rows: int, is_said: bool) -> bool:
    """Whether the figures show the row to be this total. `is_said`: its label, or lack of a name, says so too."""
    agreeing = sum(bool(x) and k not in total.misses and k not in total.unchecked for k, x in line.figures.items())
    if total.is_by_sum_alone:
        return total.rows >= least_rows and agreeing >= max(3 * len(total.misses), 1 if total.rows > 2 else 2)
    # A total may allow for the measures' effects on each other, or be out of date.
    is_near = all(abs(line.figures[k] - added) <= 0.25 * abs(added) for k, added in total.misses.items())
    return bool(total.rows > 1 and is_near and (agreeing or is_said) if total.misses else agreeing)


def _weighed(total: Total, line: Line, beside: Line) -> Total:
    """The total with `is_thin` and `is_multiple` set, for a row that only its sum marks as a total."""
    if total.rows > _FEW_ROWS:
        return total
    shares = [beside.figures.get(k, 0.0) / figure for k, figure in line.figures.items() if figure]
    return total._replace(is_thin=True, is_multiple=total.is_by_sum_alone and max(shares) - min(shares) < 1e-3)


def _after(so_far: _Start, line: Line) -> _Start:
    """The running sums with one more measure's row added."""
    sums = so_far.sums.copy()
    for k, figure in line.figures.items():
        sums[k] = sums.get(k, 0.0) + figure
    is_counted = bool(line.figures or line.unknown) and not line.traits <= _ONLY_A_FUEL
    unknown = so_far.unknown + Counter(line.unknown) if line.unknown else so_far.unknown
    return _Start(so_far.rows + is_counted, sums, unknown)


class _Signs(NamedTuple):
    """What a row's words and empty cells say about its being a total, before any sum is tried."""

    is_plain: bool
    """Whether the row looks like an ordinary measure: no word such as “total”, and no cell missing."""
    lacks_traits: bool
    """Whether the row lacks a cell that the measure before it has, such as a life."""
    is_said: bool
    is_sure: bool


def _signs_of(line: Line, previous: Line) -> _Signs:
    is_hinted = bool(_HINTS_AT_TOTAL.search(line.label))
    lacks = previous.traits - line.traits if "fuel" not in line.traits and line.label != previous.label else ()
    says_total = is_hinted and bool(lacks and _SAYS_TOTAL.search(line.label))
    is_sure = (is_hinted and bool(_SURELY_TOTAL.fullmatch(line.label))) or (says_total and "life" in lacks)
    is_said = is_sure or says_total or "name" not in line.traits
    return _Signs(not (is_hinted or lacks), bool(lacks), is_said, is_sure)


def _best_total(
    line: Line, previous: Line, signs: _Signs, starts: Sequence[_Start], so_far: _Start, is_upward: bool
) -> Total | None:
    """The `Total` that fits the row best, among the sums from each of `starts`, or None if the row is a measure."""
    tried = [starts[0], *starts[max(1, len(starts) - (2 if signs.is_plain else _MOST_STARTS)) :]]
    if signs.is_plain and not _is_near(line, tried, so_far):
        return None
    totals = [_as_total(line, start, so_far, signs.is_plain) for start in tried if so_far.rows > start.rows]
    least_rows = 3 if is_upward and line.traits == previous.traits else 2
    proved = [each for each in totals if _is_proved(line, each, least_rows, signs.is_said)] or totals * signs.is_sure
    if not proved:
        return None
    best = min(proved, key=lambda x: (len(x.misses), len(x.unchecked), _gap(line, x)))
    return best if signs.is_said or signs.lacks_traits else _weighed(best, line, previous)


def _scan(
    lines: Iterable[Line], known: dict[int, Total], measures: Collection[int], is_upward: bool
) -> dict[int, Total]:
    """The rows that add up earlier rows of `lines`, by position, plus those `known`. Rows in `measures` never do."""
    found, previous, so_far = {}, None, _Start(0, {}, Counter())
    starts = [so_far]
    for line in lines:
        previous = previous or line
        signs = _signs_of(line, previous)
        is_open = line.position not in known and line.position not in measures
        if is_open and (total := _best_total(line, previous, signs, starts, so_far, is_upward)) is not None:
            found[line.position] = total
        is_total = (signs.is_sure and line.position not in measures) or line.position in found or line.position in known
        if (is_total or line.section != previous.section or not previous.traits) and starts[-1] is not so_far:
            starts.append(so_far)
        if is_total:
            found.setdefault(line.position, Total(0, dict.fromkeys(line.figures, 0.0)))
            continue
        so_far, previous = _after(so_far, line), line
    return found | known


def _gap(line: Line, total: Total) -> float:
    return sum(abs(line.figures[k] - added) / (abs(line.figures[k]) + 1) for k, added in total.misses.items())


def _both_ways(lines: Sequence[Line], measures: Collection[int]) -> dict[int, Total]:
    def above(known: dict[int, Total]) -> dict[int, Total]:
        return {k: total for k, total in _scan(reversed(lines), known, measures, True).items() if not total.misses}

    found = _scan(lines, above({}), measures, False)
    # A total over its rows may add up only once the subtotals under them are known.
    return found | above(found) if found else found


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
