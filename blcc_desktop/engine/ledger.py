"""The ledger: every cost as rows of dated amounts. All measures, charts and reports are sums over it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from blcc_desktop.engine.discounting import Rates
from blcc_desktop.engine.occurrences import repeat_count
from blcc_desktop.engine.streams import Payment, Series, Streams
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.model.choices import Category
from blcc_desktop.model.costs import Cost
from blcc_desktop.model.findings import StudyError, blocker
from blcc_desktop.model.limits import MAX_LEDGER_ROWS

Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
CATEGORIES = tuple(Category)
COLUMN = {category: column for column, category in enumerate(CATEGORIES)}


@dataclass(frozen=True)
class Ledger:
    """Parallel arrays with a row for each amount. Costs and benefits are positive, and credits negative."""

    item: Ints
    """The position of each row's cost in the list that the ledger was built from."""
    category: Ints
    """The position of each row's category in CATEGORIES."""
    period: Ints
    time: Floats
    base_amount: Floats
    """Each row's amount in base-date dollars, after usage and proration."""
    escalation: Floats
    """Each row's price index from the base date, with inflation if the study is in current dollars."""
    discount: Floats
    series: Mapping[int, Sequence[Series]] = field(default_factory=dict)
    """Each periodic cost's `Series`, by the cost's position. Their rows come before those of one-off amounts."""

    @cached_property
    def amount(self) -> Floats:
        return self.base_amount * self.escalation

    @cached_property
    def present_value(self) -> Floats:
        return self.amount * self.discount

    @cached_property
    def spans(self) -> tuple[Floats, Floats]:
        """The start times and the end times of what the rows pay for. A one-off amount starts and ends at its time."""
        intervals = [each.intervals for own in self.series.values() for each in own]
        starts, ends = [each.starts for each in intervals], [each.ends for each in intervals]
        once = self.time[sum(map(len, starts)) :]
        return np.concatenate((*starts, once)), np.concatenate((*ends, once))

    def by_period(self, rows: Ints, periods: int, discounted: bool = False) -> Floats:
        """The sum of these rows in each period. An axis of draws in front of the amounts is kept."""
        values = self.present_value if discounted else self.amount
        sums = np.zeros((*values.shape[:-1], periods))
        if len(rows):
            ordered = rows[np.argsort(self.period[rows], kind="stable")]
            found, firsts = np.unique(self.period[ordered], return_index=True)
            sums[..., found] = np.add.reduceat(values[..., ordered], firsts, axis=-1)
        return sums

    def in_categories(self, categories: Sequence[Category]) -> Mask:
        wanted = np.zeros(len(CATEGORIES), dtype=bool)
        wanted[[COLUMN[category] for category in categories]] = True
        return wanted[self.category]


def _check_size(rows: float) -> None:
    if rows > MAX_LEDGER_ROWS:
        message = f"The study has more dated amounts than the limit of {MAX_LEDGER_ROWS:,}."
        raise StudyError(blocker("too-large", message))


def build_ledger(costs: Sequence[Cost], streams: Streams, rates: Rates) -> Ledger:
    # Repeats are slow to list, so they are counted first.
    _check_size(sum(repeat_count(cost, streams.timeline) for cost in costs))
    # Single payments are gathered in lists, since an array for each would cost more than the sums do.
    payments: list[tuple[int, int, float, float, float]] = []
    labels: list[tuple[int, int, int]] = []
    blocks: list[tuple[Floats, Floats, Floats, Floats]] = []
    series: dict[int, list[Series]] = {}
    rows = 0
    for item, cost in enumerate(costs):
        for stream in streams.of(cost):
            column = COLUMN[stream.category]
            if isinstance(stream, Payment):
                payments.append((item, column, stream.time, stream.amount, stream.growth.log_index_at(stream.time)))
            else:
                times = stream.intervals.times
                labels.append((item, column, len(times)))
                amounts = stream.amount * stream.weights
                blocks.append((times, stream.intervals.within, amounts, stream.growth.log_index(times)))
                series.setdefault(item, []).append(stream)
                rows += len(times)
        _check_size(rows + len(payments))

    single = np.array(payments, dtype=float).reshape(-1, 5).T
    items, columns, counts = np.array(labels, dtype=np.intp).reshape(-1, 3).T
    blocks.append((single[2], single[2], single[3], single[4]))
    time, within, base_amount, log_growth = (np.concatenate(column) for column in zip(*blocks, strict=True))
    return Ledger(
        item=np.concatenate((items.repeat(counts), single[0].astype(np.intp))),
        category=np.concatenate((columns.repeat(counts), single[1].astype(np.intp))),
        period=streams.timeline.edges[:-1].searchsorted(within + INSTANT) - 1,
        time=time,
        base_amount=base_amount,
        escalation=np.exp(log_growth) * rates.inflation_factors(time),
        discount=rates.discount_factors(time),
        series=series,
    )
