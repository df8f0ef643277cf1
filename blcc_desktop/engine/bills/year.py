"""Which bills make up the latest year, and how they scale to exactly one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from blcc_desktop.model.bills import Bill, Bills
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import MONTHS, counted, listed, short_date

COUNTED = 12
_DAYS_A_MONTH = 365 / 12
_SLACK_DAYS = 7
"""Two bills are taken as consecutive if they overlap, or have a gap between them, of at most this many days."""
_DELIVERED = (Fuel.DISTILLATE_OIL, Fuel.RESIDUAL_OIL, Fuel.LPG, Fuel.COAL)


class Remark(NamedTuple):
    code: str
    message: str
    is_warning: bool = True


@dataclass(frozen=True)
class Year:
    """The bills that make up the latest year, oldest first."""

    source: Bills
    positions: tuple[int, ...]
    """The position of each counted bill in `source.bills`."""
    repeats: frozenset[int]
    """The positions of the bills that repeat another."""
    use_scale: float
    """The multiplier that turns the counted bills' total use into a year's."""
    bills_a_year: float
    remarks: tuple[Remark, ...]

    @property
    def bills(self) -> list[Bill]:
        return [self.source.bills[position] for position in self.positions]

    @property
    def description(self) -> str:
        """The counted bills in words, such as `12 bills, January to December 2025`."""
        first, last = self.bills[0].month, self.bills[-1].month
        start = MONTHS[first.month - 1] if first.year == last.year else month_name(self.source, first)
        end = month_name(self.source, last)
        return f"{counted(len(self.positions), 'bill')}, {end if first == last else f'{start} to {end}'}"


def month_name(source: Bills, day: date) -> str:
    return MONTHS[day.month - 1] + f" {day.year}" * source.has_years


def _without_repeats(source: Bills) -> tuple[list[int], list[Remark]]:
    """Bills' positions by date without repeats, and remarks on those. Of two that differ, the later row is kept."""
    bills, kept, same, differing = source.bills, list[int](), list[date](), list[date]()
    for position in sorted(range(len(bills)), key=lambda k: bills[k].end):
        bill, last = bills[position], bills[kept[-1]] if kept else None
        if last is None or not (bill.end == last.end or (bill.start and (last.end - bill.start).days > _SLACK_DAYS)):
            kept.append(position)
        elif (bill.use, bill.total) == (last.use, last.total):
            same.append(bill.month)
        else:
            differing.append(bill.month)
            kept[-1] = max(kept[-1], position)
    names = [listed([month_name(source, x) for x in dict.fromkeys(each)], most=4) for each in (same, differing)]
    if len(differing) > max(2, len(kept) / 4):
        raise InputError(f"There are different bills for the same time, as in {names[1]}. Give one meter at a time.")
    messages = [f"The bill for {names[0]} is repeated, and counts once."] * bool(same)
    messages += [f"Two bills for {names[1]} differ. Only the one lower in the table counts."] * bool(differing)
    return kept, [Remark("bill-repeated", message) for message in messages]


def _days(bills: Sequence[Bill]) -> int:
    """The total days that the bills cover. End dates count, unless the next bill usually starts on that same day."""
    spans = [(bill.start or bill.end, bill.end) for bill in bills]
    steps = [(start - end).days for (_, end), (start, _) in pairwise(spans)]
    counts_both_ends = steps.count(1) > steps.count(0) or (not steps and (spans[0][1] + timedelta(1)).day == 1)
    return max(1, sum((end - start).days + counts_both_ends for start, end in spans))


def _missing(source: Bills, bills: Sequence[Bill], months_apart: int) -> list[str]:
    gaps = []
    for before, after in pairwise(bills):
        if after.start and (after.start - before.end).days > _SLACK_DAYS:
            gaps.append(f"{short_date(before.end)} to {short_date(after.start)}")
        elif not after.start:
            steps = round((after.end - before.end).days / _DAYS_A_MONTH / months_apart)
            months = (before.end.month - 1 + k * months_apart for k in range(1, steps))
            gaps += [month_name(source, date(before.end.year + k // 12, k % 12 + 1, 1)) for k in months]
    return gaps


def _deliveries(source: Bills, kept: list[int], repeats: frozenset[int], remarks: list[Remark]) -> Year:
    """The last twelve months of a delivered fuel's bills, not scaled up: a month with no bill had no delivery."""
    last = source.bills[kept[-1]].end
    recent = tuple(k for k in kept if (last - source.bills[k].end).days < 365 - _DAYS_A_MONTH / 2)
    words = "Some months have no bill. They are taken to have had no delivery, so the year's use is not scaled up."
    return Year(source, recent, repeats, 1.0, len(recent), (*remarks, Remark("bill-missing", words)))


def latest_year(source: Bills) -> Year:
    kept, remarks = _without_repeats(source)
    repeats = frozenset(range(len(source.bills))).difference(kept)
    bills = [source.bills[position] for position in kept[-COUNTED:]]
    is_dated = all(bill.start for bill in bills)
    lengths = [(b.end - b.start).days for b in bills if b.start] or [(b.end - a.end).days for a, b in pairwise(bills)]
    # Water is often billed every second or third month.
    months_apart = max(1, round(median_low(lengths) / _DAYS_A_MONTH)) if is_dated or len(lengths) > 1 else 1
    gaps, bills_a_year = _missing(source, bills, months_apart), 12 / months_apart
    if source.fuel in _DELIVERED and not is_dated and (gaps or months_apart > 1 or min(lengths, default=30) < 20):
        return _deliveries(source, kept, repeats, remarks)
    if gaps:
        remarks.append(Remark("bill-missing", f"There is no bill for {listed(gaps, most=4)}."))
    if len(bills) < bills_a_year:
        words = f"The year's use is scaled up from {counted(len(bills), 'bill')}, so it may miss a season."
        remarks.append(Remark("short-year" if gaps else "bill-missing", words))
    if months_apart > 1:
        remarks.append(Remark("bill-interval", f"Each bill is taken to cover {months_apart} months.", False))
    scale = 365 / _days(bills) if is_dated else bills_a_year / len(bills)
    return Year(source, tuple(kept[-COUNTED:]), repeats, scale, bills_a_year, tuple(remarks))
