"""The lines of the ECIP sheet. Savings are positive here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from blcc_desktop.engine.ledger import COLUMN, Ints, Ledger
from blcc_desktop.engine.measures import INVESTMENT, NEGLIGIBLE, Comparison, Ratios
from blcc_desktop.engine.streams import Payment, Series, Streams
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Category
from blcc_desktop.model.costs import ESCALATION_FIELDS, Cost, Periodic
from blcc_desktop.model.kinds import YearlyCost, terms_of
from blcc_desktop.model.schedules import FULL_USAGE, NO_ESCALATION

_SAME_WEIGHT = 1e-5
_QUANTITIES = {
    Category.ENERGY: ("usage", "quantity"),
    Category.DEMAND: ("usage", "demand_kw"),
    Category.WATER: ("usage", "summer_use", "winter_use"),
    Category.WATER_DISPOSAL: ("disposal_usage", "summer_disposal", "winter_disposal"),
}


@dataclass(frozen=True)
class EcipLine:
    cost: Cost
    category: Category
    avoided: bool
    """Whether this is a cost of the base case, which the project avoids."""
    amount: float
    """A yearly amount at base-date prices and before its usage schedule, or a one-off amount as escalated."""
    present_value: float
    time: float | None = None
    """When a one-off amount falls, in years from the base date. A yearly amount has no time."""
    period: int | None = None
    times_a_year: float = 1.0
    """How often a periodic cost's entered amount counts in a year."""
    is_averaged: bool = False
    """Whether `amount` is a mean over the years of service: of a list by year, or of a cost with its own dates."""
    is_steady: bool = False
    """Whether `amount` holds in every year of service, so that first-year savings are typical."""


@dataclass(frozen=True)
class EcipSheet:
    comparison: Comparison
    lines: tuple[EcipLine, ...]
    first_year_savings: float

    @property
    def total_investment(self) -> float:
        return self.comparison.added_investment

    @property
    def discounted_savings(self) -> float:
        return self.comparison.operating_savings

    @property
    def ratios(self) -> Ratios:
        return self.comparison.ratios

    @property
    def simple_payback(self) -> float | None:
        """Simple payback in years: investment over first-year savings, as on BLCC 5.3's ECIP report."""
        if self.first_year_savings <= NEGLIGIBLE or self.total_investment < 0:
            return None
        return self.total_investment / self.first_year_savings


def quantities_charged(cost: Periodic, category: Category, streams: Streams) -> Floats:
    """The energy, kW or water that a cost is charged for under `category` in each of its intervals."""
    usage, *names = _QUANTITIES[category]
    used = streams.used(cost, getattr(cost, usage), *names)
    return used / streams.intervals(cost).shares * streams.years_charged(cost)


def unescalated(cost: YearlyCost, streams: Streams) -> dict[Category, Floats]:
    """A cost's base-date dollars in each of its intervals, by category: as listed by year, but with no escalation."""
    level = cost.replace(**{name: NO_ESCALATION for name in ESCALATION_FIELDS if hasattr(cost, name)})
    found: dict[Category, Floats] = {}
    for each in (stream for stream in streams.of(level) if isinstance(stream, Series)):
        deflator = each.growth.index(each.intervals.times) if each.listed_until else 1.0
        found[each.category] = found.get(each.category, 0.0) + each.amount * each.weights * deflator
    return found


def _times_counted(cost: Periodic, series: Series, streams: Streams) -> float:
    """The cost's total use over the study, as a multiple of the quantity entered."""
    if not cost.by_year or series.category not in _QUANTITIES:
        return float(series.weights.sum())
    usage, *names = _QUANTITIES[series.category]
    entered = sum(getattr(cost, name) for name in names)
    return float(streams.used(cost, getattr(cost, usage), *names).sum() / entered) if entered else 0.0


def _as_listed(line: EcipLine, cost: YearlyCost, series: Series, sign: float, streams: Streams) -> EcipLine:
    """`line` for a cost listed by year, with its yearly mean in base-date dollars, before escalation and usage."""
    bare = cost.replace(**{term.usage: FULL_USAGE for term in terms_of(cost)})
    amounts, years = sign * unescalated(bare, streams)[line.category], streams.years_charged(cost)
    mean = float(amounts.sum() / years.sum())
    counted = _times_counted(bare, series, streams) / float(series.intervals.shares.sum())
    return replace(line, amount=mean, times_a_year=counted, is_averaged=not np.allclose(amounts, mean * years))


def _as_yearly(line: EcipLine, series: Series, sign: float, total: float, streams: Streams) -> EcipLine:
    cost, timeline = line.cost, streams.timeline
    assert isinstance(cost, Periodic)
    ends_early = cost.duration is not None and timeline.after_service(cost.duration) < timeline.end - INSTANT
    if cost.start or ends_early:
        years = timeline.service_years
        times = _times_counted(cost, series, streams) / years
        return replace(line, amount=sign * total / years, times_a_year=times, is_averaged=True)
    if isinstance(cost, YearlyCost) and cost.by_year:
        return _as_listed(line, cost, series, sign, streams)
    times = 1 / cost.interval.in_years
    is_steady = all(abs(weight - 1) <= _SAME_WEIGHT for weight in series.weights[:-1].tolist())
    return replace(line, amount=sign * series.amount * times, times_a_year=times, is_steady=is_steady)


def ecip_sheet(costs: Sequence[Cost], comparison: Comparison, streams: Streams, ledger: Ledger) -> EcipSheet:
    signs = comparison.signs(ledger)
    signs[ledger.in_categories(INVESTMENT)] = 0
    lines = (
        *_lines(costs, (signs > 0).nonzero()[0], True, streams, ledger),
        *_lines(costs, (signs < 0).nonzero()[0], False, streams, ledger),
    )
    first_year = sum(line.amount / (1 if line.time is None else streams.timeline.end) for line in lines)
    return EcipSheet(comparison, lines, float(first_year))


def _lines(costs: Sequence[Cost], rows: Ints, avoided: bool, streams: Streams, ledger: Ledger) -> Iterator[EcipLine]:
    sign = 1.0 if avoided else -1.0
    items = ledger.item[rows]
    for item in sorted(set(items.tolist())):
        cost, own_rows = costs[item], rows[items == item]
        # A financing may have savings during construction beside its payments, which are investment.
        operating = (stream for stream in streams.of(cost) if stream.category not in INVESTMENT)
        in_order = sorted(operating, key=lambda stream: COLUMN[stream.category])
        for category, stream in {stream.category: stream for stream in in_order}.items():
            found = own_rows[ledger.category[own_rows] == COLUMN[category]]
            values = (sign * ledger.present_value[found]).tolist()
            if isinstance(stream, Payment):
                for row, value in zip(found, values, strict=True):
                    amount, time = sign * float(ledger.amount[row]), float(ledger.time[row])
                    yield EcipLine(cost, category, avoided, amount, value, time, int(ledger.period[row]))
            else:
                line = EcipLine(cost, category, avoided, 0.0, sum(values))
                yield _as_yearly(line, stream, sign, float(ledger.amount[found].sum()), streams)
