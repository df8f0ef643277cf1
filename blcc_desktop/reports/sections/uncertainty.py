"""The results of a Monte Carlo simulation."""

import math
from collections.abc import Iterator

import numpy as np

from blcc_desktop.engine.risk import distributions
from blcc_desktop.engine.risk.levers import levers_of, like_costs
from blcc_desktop.engine.risk.monte_carlo import Simulation, Spread
from blcc_desktop.engine.risk.sensitivity import advantage
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.fields.levers import distribution_words, lever_field
from blcc_desktop.model.project import Project
from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Callout,
    Chart,
    Figure,
    Heading,
    Paragraph,
    Row,
    Series,
    Table,
    Tone,
    unless_empty,
)
from blcc_desktop.reports.sections.sensitivity import LIFE_NOTE, challengers, contest, measure_name
from blcc_desktop.reports.sections.summary import on_cost_alone
from blcc_desktop.text.wording import counted, money, number, percent, quoted

_BINS, _CURVES = 40, 6
_SHARE = Figure(None, "percent", 1)
_SPREAD_HEADERS = ("Average", "Low (5%)", "Median", "High (95%)")
_CONFIDENCE = 1.96
"""The half-width of a 95% confidence interval, in standard errors."""


def uncertain_inputs(project: Project) -> Table:
    levers = levers_of(project)
    rows = []
    for each in project.risk.uncertainties:
        if each.lever in levers:
            field = lever_field(project, each.lever)
            rows.append(Row([field.label, distribution_words(field, each.distribution), each.group]))
        else:
            rows.append(Row(["No longer in the study"]))
    return Table(["Input", "Distribution", "Moves with group"], rows)


def _notes(simulation: Simulation) -> Iterator[str]:
    project = simulation.results.project
    risk, levers = project.risk, levers_of(project)
    margin = _CONFIDENCE * 0.5 / simulation.draws**0.5
    yield (
        f"{counted(simulation.draws, 'draw')} from seed {risk.seed}. One draw in twenty is below the low figure, "
        f"and one above the high. Dollars are rounded, and a chance may be off by {number(100 * margin, 1)} points."
    )
    if risk.spread:
        yield f"Each cost is triangular within ±{percent(risk.spread)} of its value."
    if risk.rate_spread:
        yield f"The discount rate and each price change are triangular within ±{percent(risk.rate_spread)} a year."
    if (risk.spread or risk.rate_spread) and like_costs(project):
        yield "Like costs in different alternatives share a draw: those of one fuel, of water, or of one kind and name."
    if any(each.lever.field == "life" for each in risk.uncertainties):
        yield LIFE_NOTE
    if simulation.results.comparisons and not project.rules.is_financed:
        yield "A draw that saves money with no added investment counts as an SIR above 1."
    if any(each.group for each in risk.uncertainties):
        yield f"Inputs in a group have a correlation of {percent(risk.correlation)}."
    if simulation.held_in_range:
        held = counted(simulation.held_in_range, "impossible value")
        yield f"Held at the nearest possible value: {held}, such as a negative price or life."
    for each in (each for each in risk.uncertainties if each.lever in levers):
        low, high = distributions.quantiles(each.distribution, np.array([1e-12, 1 - 1e-12]))
        margin = 1e-4 * (high - low) + 1e-12
        if not low - margin <= levers[each.lever] <= high + margin:
            yield f"The value entered for {lever_field(project, each.lever).label} lies outside its distribution."


def _rounded(values: Floats) -> list[float]:
    """The average and the 5th, 50th and 95th percentiles, without the digits that another seed would change."""
    spread = Spread.of(values)
    places = -math.floor(math.log10(spread.sd / 20)) if spread.sd > 20 else 6
    return [round(each, places) for each in (spread.mean, spread.p5, spread.p50, spread.p95)]


def _figures(values: Floats) -> list[Figure]:
    return list(map(Figure, _rounded(values)))


def _usual_range(values: Floats, style: Figure) -> str:
    low, middle, high = map(style.showing, _rounded(values)[1:])
    return f"Nine draws in ten lie between {low} and {high}, and the median is {middle}."


def histogram(title: str, values: Floats, style: Figure, split_at_zero: bool = False) -> Chart:
    low, high = np.percentile(values, [0.05, 99.95])
    pad = 0.0 if high - low > 1e-9 * max(1.0, abs(high)) else max(abs(high) * 0.01, 1e-3)
    counts, edges = np.histogram(values, _BINS, (low - pad, high + pad))
    middles, shares = (edges[:-1] + edges[1:]) / 2, counts / len(values)
    sides = [("Share of draws", np.ones(_BINS, dtype=bool), 0)]
    if split_at_zero:
        sides = [("Gains", middles >= 0, 0), ("Losses", middles < 0, 1)]
    return Chart(
        title=title,
        description=_usual_range(values, style),
        points=tuple(str(style.showing(float(middle))) for middle in middles),
        bars=tuple(
            Series(name, tuple((shares * side).tolist()), look) for name, side, look in sides if shares[side].any()
        ),
        value_title="Share of draws",
        style=_SHARE,
        positions=tuple(middles.tolist()),
        position_style=style,
    )


def _cumulative(title: str, named: list[tuple[str, Floats]]) -> Chart:
    ordered = [(name, np.sort(values)) for name, values in named]
    low = min(values[len(values) // 2000] for _, values in ordered)
    high = max(values[-1 - len(values) // 2000] for _, values in ordered)
    grid = np.linspace(low - 0.02 * (high - low) - 1, high + 0.02 * (high - low) + 1, 61)
    return Chart(
        title=title,
        description=" ".join(f"{name}: {_usual_range(values, Figure(None))}" for name, values in named),
        points=tuple(money(value) for value in grid),
        lines=tuple(
            Series(name, tuple((np.searchsorted(values, grid, "right") / len(values)).tolist()), look)
            for look, (name, values) in enumerate(ordered)
        ),
        value_title="Chance",
        style=_SHARE,
        positions=tuple(grid.tolist()),
        position_style=Figure(None),
    )


def simulation_blocks(simulation: Simulation) -> list[Block]:
    results, totals = simulation.results, simulation.totals
    rivals, (best, base) = results.rivals, contest(results)
    chances = simulation.chances_lowest(simulation.lcc)
    costs = [
        Row([outcome.name, *_figures(simulation.lcc[k]), Figure(chances[k], "percent", 1)])
        for k, outcome in enumerate(rivals)
        if outcome in results.finished
    ]
    headers = ["Life-cycle cost", *_SPREAD_HEADERS, "Chance of being cheapest"]
    blocks: list[Block] = [] if results.ecip else [Table(headers, costs)]
    if base is None:
        blocks.append(histogram("Life-cycle cost, over all draws", simulation.lcc[best], Figure(None)))
    else:
        saved = {k: advantage(totals, k, base) for k in challengers(results)}
        rows = [
            Row([rivals[k].name, *_figures(values), Figure(simulation.chance_sir_above_one(k, base), "percent", 1)])
            for k, values in saved.items()
        ]
        winning = simulation.chances_lowest(totals.net_cost)
        winner, (_, low, _, high) = int(np.argmax(winning)), _rounded(saved[best])
        title = f"{quoted(rivals[winner].name)} wins in {percent(winning[winner], 1)} of the draws"
        what = f"{measure_name(results)} from {quoted(rivals[best].name)}"
        text = f"{what} lie between {money(low)} and {money(high)} in nine draws out of ten."
        is_clear = winning[winner] >= 0.9 and not rivals[winner].is_empty
        blocks.insert(0, on_cost_alone(results, Callout(title, text, Tone.GOOD if is_clear else Tone.CAUTION)))
        blocks.append(Table([measure_name(results), *_SPREAD_HEADERS, "Chance that SIR exceeds 1"], rows))
        blocks.append(histogram(f"{what}, over all draws", saved[best], Figure(None), split_at_zero=True))
    if results.ecip and base is not None:
        blocks.append(_cumulative("The chance that net savings are at most…", [("Net savings", saved[best])]))
    else:
        judged = [k for k, outcome in enumerate(rivals) if not results.is_unfinished(outcome)]
        likeliest = sorted(judged, key=lambda k: -chances[k])[:_CURVES]
        named = [(rivals[k].name, simulation.lcc[k]) for k in sorted(likeliest)]
        blocks.append(_cumulative("The chance that life-cycle cost is at most…", named))
    return [*blocks, Bullets(list(_notes(simulation)))]


def uncertainty_section(simulation: Simulation) -> list[Block]:
    about = Paragraph.muted("The study was recalculated many times, with its uncertain inputs drawn at random.")
    inputs = unless_empty(Heading("Uncertain inputs", 2), uncertain_inputs(simulation.results.project))
    return [about, *simulation_blocks(simulation), *inputs]
