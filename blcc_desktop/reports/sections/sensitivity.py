"""The tornado chart, net savings against the discount rate, break-even values and scenarios."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from blcc_desktop.engine.results import Results
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.engine.risk.levers import DISCOUNT_RATE, Nature, nature_of
from blcc_desktop.engine.risk.sensitivity import Swing, advantage, break_even, scenario_totals, search_range, swings
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.fields.levers import lever_field, value_words
from blcc_desktop.model.options.risk import BreakEvenQuestion, Risk, Scenario
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.document import (
    Block,
    Callout,
    Cell,
    Chart,
    Figure,
    Heading,
    Mark,
    Paragraph,
    Row,
    Series,
    Table,
    Tone,
    Weight,
    unless_empty,
)
from blcc_desktop.reports.sections.summary import on_cost_alone
from blcc_desktop.text.wording import counted, listed, money, percent, quoted

_MOST_BARS, _MOST_ROWS, _SCENARIOS_ACROSS, _MOST_LINES = 10, 30, 5, 6
BREAK_EVEN_HEADERS = ("Input", "Between", "As entered", "Break-even value", "Change")
LIFE_NOTE = "Replacements move with a varied life, and equipment that then fails within the study is bought again."


def measure_name(results: Results) -> str:
    return "Net benefits" if results.has_benefits else "Net savings"


def challengers(results: Results) -> list[int]:
    """The indexes in `results.rivals` of the alternatives that have costs and are not the base case."""
    return [k for k, outcome in enumerate(results.rivals) if outcome is not results.base and not outcome.is_empty]


def contest(results: Results) -> tuple[int, int | None]:
    """Indexes in `results.rivals`: (best other alternative, base case), or (base case, None) if there is no other."""
    rivals, others = results.rivals, challengers(results)
    if not others:
        return rivals.index(results.base), None
    return min(others, key=lambda k: rivals[k].lcc - rivals[k].benefits), rivals.index(results.base)


def _largest(found: Sequence[Swing], count: int, flips: Sequence[Swing]) -> list[Swing]:
    """The first `count` swings of `found`, plus up to `count // 2` smaller `flips`, which change the winner."""
    largest = found[:count]
    return [*largest, *[swing for swing in flips if swing not in largest][: count // 2]]


def _tornado_chart(results: Results, shown: Sequence[Swing], title: str, centre: float, winner: int) -> Chart:
    labels = [lever_field(results.project, swing.lever).label for swing in shown]
    return Chart(
        title=title,
        description=f"It is {money(centre)} as entered, and moves most with: {listed(labels[:3])}.",
        points=tuple(labels),
        bars=tuple(
            Series(name, tuple(swing.figures[side] - centre for swing in shown), side)
            for side, name in enumerate(("Input lower", "Input higher"))
        ),
        marks=tuple(
            Mark(k, swing.figures[side], "The winner changes")
            for k, swing in enumerate(shown)
            for side in (0, 1)
            if swing.winners[side] != winner
        ),
        value_title="Present value",
        horizontal=True,
        stacked=False,
        origin=centre,
    )


def _swing_row(results: Results, swing: Swing, winner: int) -> Row:
    field = lever_field(results.project, swing.lever)
    others = listed([results.rivals[each].name for each in dict.fromkeys(swing.winners) if each != winner])
    tried = " to ".join(value_words(field, swing.lever, value) for value in swing.values)
    return Row([field.label, tried, *map(Figure, swing.figures), others], Weight.FLAGGED if others else Weight.NORMAL)


def _swing_method(risk: Risk, found: Sequence[Swing]) -> str:
    method = (
        f"Each input was moved by {percent(risk.swing)} of its value, and each price change by "
        f"{percent(risk.escalation_swing)} a year, one at a time."
    )
    return f"{method} {LIFE_NOTE}" if any(swing.lever.field == "life" for swing in found) else method


class Tornado(NamedTuple):
    """What varying each input in turn does to the study."""

    swings: Sequence[Swing]
    centre: float
    """The result with no input varied: the best alternative's net savings with benefits, or a lone one's net cost."""
    winner: int
    """The index in `results.rivals` of the alternative that wins when no input is varied."""

    @property
    def flips(self) -> list[Swing]:
        return [swing for swing in self.swings if set(swing.winners) != {self.winner}]

    @classmethod
    def of(cls, results: Results, progress: Progress = no_progress) -> "Tornado":
        what_if, pair = WhatIf(results), contest(results)
        found, plain = swings(what_if, *pair, progress), what_if.totals({}, 1)
        return cls(found, float(advantage(plain, *pair)[0]), int(results.contested(plain.net_cost).argmin()))


def tornado(results: Results, progress: Progress = no_progress, varied: Tornado | None = None) -> list[Block]:
    varied = varied or Tornado.of(results, progress)
    (found, centre, winner), flips = varied, varied.flips
    rivals, (alternative, against) = results.rivals, contest(results)
    if not found:
        return [Paragraph("No input moves the result.")]
    shown, tabled = _largest(found, _MOST_BARS, flips), _largest(found, _MOST_ROWS, flips)
    method = _swing_method(results.project.risk, found)
    marked, flagged = (sum(swing in flips for swing in each) for each in (shown, tabled))
    if marked < len(flips):
        method = f"The chart marks the {marked} largest of them, and the table flags {flagged}. {method}"
    if flips:
        headline = Callout(f"The winner changes with {counted(len(flips), 'input')}", method, Tone.CAUTION)
    else:
        title = f"{quoted(rivals[winner].name)} wins whichever single input is varied"
        headline = Callout(title, method, Tone.PLAIN if rivals[winner].is_empty else Tone.GOOD)
    name = quoted(rivals[alternative].name)
    cost = "Life-cycle cost less benefits" if rivals[alternative].benefits else "Life-cycle cost"
    what = f"{cost} of {name}" if against is None else f"{measure_name(results)} from {name}"
    headers = ["Input", "Values tried", "At the lower value", "At the higher value", "Then the winner is"]
    return [
        Paragraph(method) if against is None else on_cost_alone(results, headline),
        _tornado_chart(results, shown, what, centre, winner),
        Table(headers, [_swing_row(results, swing, winner) for swing in tabled]),
    ]


def _rate_finding(name: str, rates: Floats, gains: Sequence[float]) -> str:
    pays = [gain > 0 for gain in gains]
    if (not pays[0]) not in pays:
        every = "every" if pays[0] else "no"
        return f"{quoted(name)} is cost-effective at {every} rate from {percent(rates[0])} to {percent(rates[-1])}."
    k = pays.index(not pays[0])
    turns = "stops being" if pays[0] else "becomes"
    return f"{quoted(name)} {turns} cost-effective between {percent(rates[k - 1])} and {percent(rates[k])}."


def rate_profile(results: Results) -> list[Block]:
    if not challengers(results):
        return []
    what_if, real = WhatIf(results), results.rates.real
    rates = np.linspace(min(0.0, real - 0.02), max(0.12, real + 0.05), 25)
    totals = what_if.totals({DISCOUNT_RATE: np.append(rates, real)}, len(rates) + 1)
    base = results.rivals.index(results.base)
    lines = {k: advantage(totals, k, base).tolist() for k in challengers(results)}
    shown = sorted(lines, key=lambda k: -lines[k][-1])[:_MOST_LINES]
    return [
        Chart(
            title=f"{measure_name(results)} against the discount rate",
            description=" ".join(_rate_finding(results.rivals[k].name, rates, lines[k][:-1]) for k in shown),
            points=tuple(percent(rate) for rate in rates),
            lines=tuple(Series(results.rivals[k].name, tuple(lines[k][:-1]), look) for look, k in enumerate(shown)),
            marks=tuple(Mark(real, lines[k][-1], f"At this study's {percent(real)}") for k in shown),
            point_title="Real discount rate",
            value_title=measure_name(results),
            positions=tuple(rates.tolist()),
            position_style=Figure(None, "percent"),
        )
    ]


def break_even_row(what_if: WhatIf, question: BreakEvenQuestion) -> Row:
    results = what_if.results
    one, other = results.outcome(question.alternative), results.outcome(question.against)
    field, now = lever_field(results.project, question.lever), what_if.levers[question.lever]
    value = break_even(what_if, question.lever, results.rivals.index(one), results.rivals.index(other))
    in_words, nature = partial(value_words, field, question.lever), nature_of(question.lever)
    if value is None:
        words = "None in the range searched"
        if nature is not Nature.AMOUNT:
            words += ", " + " to ".join(map(in_words, search_range(what_if, question.lever)[[0, -1]].tolist()))
    elif nature is Nature.YEARS:
        words = f"The other wins at {in_words(value)}"
    else:
        words = f"{in_words(value)} {field.unit}".strip()
    change = Figure(value / now - 1 if value is not None and now else None, "percent", 1)
    return Row([field.label, f"{one.name} and {other.name}", in_words(now), words, change])


def break_evens(results: Results) -> list[Block]:
    """The answers to the break-even questions whose input and alternatives are still in the study."""
    what_if, ids = WhatIf(results), {outcome.id for outcome in results.rivals}
    rows = [
        break_even_row(what_if, question)
        for question in results.project.risk.break_evens
        if question.lever in what_if.levers and {question.alternative, question.against} <= ids
    ]
    return unless_empty(Table(BREAK_EVEN_HEADERS, rows))


def scenario_results(results: Results, scenarios: tuple[Scenario, ...]) -> list[Block]:
    """Tables of the scenarios' results, side by side with those of the study as entered."""
    what_if, rivals = WhatIf(results), results.rivals
    blocks: list[Block] = []
    base = rivals.index(results.base)
    for first in range(0, len(scenarios), _SCENARIOS_ACROSS):
        shown = [Scenario("As entered", ()), *scenarios[first : first + _SCENARIOS_ACROSS]]
        totals = [scenario_totals(what_if, scenario) for scenario in shown]
        rows = [Row(["Life-cycle cost"], Weight.SECTION)]
        for k, outcome in enumerate(rivals):
            if outcome in results.outcomes:
                rows.append(Row([outcome.name, *(Figure(float(each.lcc[k, 0])) for each in totals)]))
        if others := challengers(results):
            rows.append(Row([measure_name(results)], Weight.SECTION))
            for k in others:
                rows.append(Row([rivals[k].name, *(Figure(float(advantage(each, k, base)[0])) for each in totals)]))
            winners: list[Cell] = [rivals[int(results.contested(each.net_cost).argmin())].name for each in totals]
            rows.append(Row(["Winner", *winners], Weight.TOTAL))
        blocks.append(Table(["Alternative", *(scenario.name for scenario in shown)], rows))
    return blocks


def scenario_words(results: Results, scenario: Scenario) -> str:
    levers = WhatIf(results).levers
    fields = [(each, lever_field(results.project, each.lever)) for each in scenario.settings if each.lever in levers]
    changes = [f"{field.label} is {value_words(field, each.lever, each.value)}" for each, field in fields]
    return "; ".join(changes) or "No change"


def sensitivity_section(results: Results, varied: Tornado | None) -> list[Block]:
    """The tornado and discount-rate charts, unless `varied` is None, then any break-even values and scenarios."""
    blocks = [*tornado(results, varied=varied), *rate_profile(results)] if varied else []
    if found := break_evens(results):
        blocks += [Heading("Break-even values", 2), *found]
    if scenarios := results.project.risk.scenarios:
        rows = [Row([each.name, scenario_words(results, each)]) for each in scenarios]
        blocks += [Heading("Scenarios", 2), Table(["Scenario", "What changes"], rows)]
        blocks += scenario_results(results, scenarios)
    return blocks
