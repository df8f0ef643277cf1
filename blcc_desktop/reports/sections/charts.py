"""The standard charts of a study."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from blcc_desktop.engine.contracts.savings_cover import cover
from blcc_desktop.engine.measures import CONTRACT, RESIDUALS, Comparison, Outcome
from blcc_desktop.engine.results import WITH_BALANCE_OWED, Results
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import COSTS, Category, Dollars
from blcc_desktop.reports.document import Chart, Figure, Mark, Series
from blcc_desktop.text.wording import money, month_year, quoted, short_date

GROUPS: dict[str, tuple[Category, ...]] = {
    "Initial cost": (Category.INITIAL,),
    "Energy": (Category.ENERGY, Category.DEMAND, Category.REBATE),
    "OM&R": (Category.OMR_RECURRING, Category.OMR_NONRECURRING),
    "Water": (Category.WATER, Category.WATER_DISPOSAL),
    "Replacements": (Category.REPLACEMENT,),
    "Contract": CONTRACT,
    "Residual value": RESIDUALS,
}
_SAVINGS_NAMES = {"Initial cost": "Investment", "OM&R": "Non-energy"}
MOST_BARS = 12
_Flows = Callable[[bool, Sequence[Category]], Floats]
"""A function from (discounted, categories) to the sum of those categories' amounts in each year."""


def period_names(results: Results) -> tuple[str, ...]:
    return tuple(month_year(period.first_day) for period in results.periods)


def group_name(results: Results, title: str) -> str:
    if GROUPS.get(title) is RESIDUALS and results.has_balance_owed:
        return WITH_BALANCE_OWED
    return _SAVINGS_NAMES.get(title, title) if results.project.rules.entered_as_savings else title


def _by_group(results: Results, values: Callable[[Sequence[Category]], Floats]) -> tuple[Series, ...]:
    found = ((look, name, values(categories)) for look, (name, categories) in enumerate(GROUPS.items()))
    return tuple(Series(group_name(results, name), tuple(v.tolist()), look) for look, name, v in found if v.any())


def _from_whom(results: Results, comparison: Comparison) -> str:
    return "" if results.ecip else f" from {quoted(comparison.alternative.name)}"


def _yearly(results: Results, title: str, summary: str, flows: _Flows, discounted: bool) -> Chart:
    """A stacked bar chart of `flows` by year and cost group. `summary` is the first sentence of its alt text."""
    totals = flows(discounted, COSTS)
    names, high, low = period_names(results), int(totals.argmax()), int(totals.argmin())
    return Chart(
        title=title,
        description=f"{summary} They are highest in the year beginning {names[high]}, at {money(totals[high])}, "
        f"and lowest in that beginning {names[low]}, at {money(totals[low])}.",
        points=names,
        bars=_by_group(results, partial(flows, discounted)),
        point_title="Year beginning",
        value_title="Present value" if discounted else results.project.dollars.label,
    )


def yearly_costs(results: Results, outcome: Outcome, discounted: bool = False) -> Chart:
    summary = f"Costs come to {money(outcome.by_period(discounted).sum())} over the study."
    return _yearly(results, f"Yearly costs of {quoted(outcome.name)}", summary, outcome.by_period, discounted)


def yearly_savings(results: Results, comparison: Comparison, discounted: bool = False) -> Chart:
    title = f"Yearly savings (+) and added costs (−){_from_whom(results, comparison)}"
    summary = f"Savings less added costs come to {money(comparison.savings(discounted).sum())}."
    return _yearly(results, title, summary, comparison.savings, discounted)


def cumulative_savings(results: Results, comparison: Comparison) -> Chart:
    date_at = results.timeline.date_at
    lines, marks = [], []
    for look, (name, discounted) in enumerate((("Discounted", True), ("Undiscounted", False))):
        running = results.running_savings(comparison, discounted)
        lines.append(Series(name, tuple(running.values.tolist()), look))
        found = results.recovery(comparison, discounted)
        if found and found.time:
            day = date_at(found.time)
            text = f"{name if discounted else 'Simple'} payback: {Figure(found.years, 'years', 1)}, {month_year(day)}"
            # The ECIP sheet has its own simple payback, so an ECIP study's marks say "breaks even".
            if results.ecip:
                text = f"{name}: breaks even in {month_year(day)}"
            marks.append(Mark(day.toordinal(), 0.0, text))
    days = [date_at(time) for time in running.times.tolist()]
    reach = f"Discounted net savings reach {money(comparison.net_savings)} by the end."
    return Chart(
        title=f"Cumulative net savings{_from_whom(results, comparison)}",
        description=" ".join([reach, *(f"{mark.text}." for mark in marks)]),
        points=tuple(map(short_date, days)),
        positions=tuple(day.toordinal() for day in days),
        dated=True,
        lines=tuple(lines),
        marks=tuple(marks),
        point_title="Date",
        value_title="Net savings",
    )


def cost_breakdown(results: Results) -> Chart:
    finished = results.finished or results.outcomes
    cheapest = sorted(finished, key=lambda outcome: outcome.lcc)[:MOST_BARS]
    shown = [outcome for outcome in results.outcomes if outcome in cheapest]
    part = f", the lowest {MOST_BARS}" if len(shown) < len(finished) else ""
    ranked = "; ".join(f"{outcome.name}, {money(outcome.lcc)}" for outcome in cheapest)
    return Chart(
        title=f"Life-cycle cost by category{part}",
        description=f"From the lowest life-cycle cost up: {ranked}.",
        points=tuple(outcome.name for outcome in shown),
        bars=_by_group(results, lambda cs: np.array([o.by_period(True, cs).sum() for o in shown])),
        value_title="Present value",
        horizontal=True,
    )


def payments_against_savings(results: Results, comparison: Comparison) -> Chart:
    found = cover(results, comparison)
    payments, short = found.payments, found.short
    savings = "Guaranteed savings" if found.has_guarantee else "Operating savings"
    return Chart(
        title=f"Contract payments against savings from {quoted(comparison.alternative.name)}",
        description=f"{found.sentence} The payments come to {money(payments.sum())}.",
        points=tuple(map(str, found.years)),
        bars=tuple(
            Series(name, tuple(np.where(mask, payments, 0.0).tolist()), look)
            for name, mask, look in (("Payment, covered", ~short, 3), ("Payment, with a shortfall", short, 1))
            if payments[mask].any()
        ),
        lines=(Series(savings, tuple(_while_promised(found.guaranteed))),),
        point_title="Year" if found.first_year else "Year (0 is construction)",
        value_title=(Dollars.CURRENT if found.is_listed.any() else results.project.dollars).label,
    )


def _while_promised(savings: Floats) -> list[float]:
    """The yearly savings with trailing zeros turned to NaN, so that a guarantee's line ends and does not drop to 0."""
    years = len(np.trim_zeros(savings, "b")) or len(savings)
    return [*savings[:years].tolist(), *[math.nan] * (len(savings) - years)]
