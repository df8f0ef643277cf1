"""The bills in a sheet, read as its layout says."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import combinations, pairwise
from typing import TypeVar

import numpy as np

from blcc_desktop.engine.bills.year import Remark
from blcc_desktop.formats.bills import dates
from blcc_desktop.formats.bills.bills_layout import TOO_MANY, Layout
from blcc_desktop.formats.bills.columns import (
    DATES,
    DOLLARS,
    FIGURES,
    MLB,
    OWED,
    PARTS,
    WATER,
    Role,
    Supply,
    unit_named,
)
from blcc_desktop.formats.table_cells import is_blank, is_figure, shows_dollars, shows_percent
from blcc_desktop.model.bills import MAX_BILLS, Bill, Bills
from blcc_desktop.model.choices import Fuel, Unit
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.tariffs import MOST_PERIODS
from blcc_desktop.model.units import GALLONS, units_of
from blcc_desktop.text.parsing import check_amount
from blcc_desktop.text.wording import listed, money, quoted, quoted_list

_T = TypeVar("_T")
_SUMMARY = re.compile(
    r"(?i)total|\b(sum|average|avg|mean|median|annual|yearly|year|ytd|max\w*|min\w*|all|12.months?)\b"
    r"|^([fc]y ?\d+|q[1-4]\b.*|20\d\d|[a-z]{3,9}( \d+)? ?[-–] ?[a-z]{3,9} \d+)$"
)
_SUFFIX = re.compile(r"(?i)(.*[\d)]) ?(\*+|\(?(?:e|est\w*\.?|a|actual)\)?|cr|usd|kw|kva|[a-z][a-z .]*)")
_REST = "Other hours"
_MOST_FAULTS = 5
_MOST_OWED_COLUMNS = 4
_DEAREST_KILOPOUND = 500
"""The highest believable price of a thousand pounds of steam, in dollars. The usual price is some tens of dollars."""


@dataclass(frozen=True)
class Reading:
    bills: Bills
    rows: list[int]
    """The row of the layout's grid that each bill is in."""
    remarks: list[Remark]


class CellError(InputError):
    """Unreadable cells in a table of bills. `faults` has each bad row's first error; `rows` lists every bill's row."""

    def __init__(self, faults: dict[int, str], rows: list[int]) -> None:
        more = f" {len(faults) - _MOST_FAULTS:,} more can't be read." * (len(faults) > _MOST_FAULTS)
        super().__init__(" ".join(list(faults.values())[:_MOST_FAULTS]) + more)
        self.faults, self.rows = faults, rows


def _check_columns(layout: Layout) -> None:
    way = "row" if layout.is_across else "column"
    if sum(map(any, layout.grid.rows)) < 2:
        raise InputError("The table needs a header, and bills under it or beside it.")
    for wanted, what in (
        (DATES, "each bill's month or dates, under a header such as Month"),
        ((Role.USE,), "the use, under a header such as kWh or Therms"),
        (DOLLARS, "dollars, under a header such as Total or Energy charge"),
    ):
        if not layout.columns.having(*wanted):
            raise InputError(f"No {way} gives {what}.")
    uses = [layout.columns[k] for k in layout.columns.having(Role.USE)]
    if twice := [quoted(x.title) for x in uses if sum(each.period == x.period for each in uses) > 1]:
        raise InputError(f"{listed(twice, most=3)} each seem to give the use. Keep one, or name their periods.")
    if len(uses) > MOST_PERIODS:
        raise InputError(f"The table is past the limit of {MOST_PERIODS} time-of-use periods.")
    if not layout.columns.having(Role.TOTAL, Role.USE_CHARGE, Role.MIXED):
        raise InputError(f"No {way} gives the bill's total or its charge for use.")


class _Reader:
    def __init__(self, layout: Layout) -> None:
        self._layout, self._grid = layout, layout.grid
        self._at = {role: layout.columns.having(role) for role in Role}
        self._figures, self._dates = layout.columns.having(*FIGURES), layout.columns.having(*DATES)
        self.rows = [k for k in range(layout.header.stop, len(self._grid.rows)) if self._is_bill(k)]
        if len(self.rows) > MAX_BILLS:
            raise InputError(TOO_MANY)
        self._number = self._grid.only(self._figures).number
        self._day_first = dates.is_day_first([self._grid.cell(row, k) for row in self.rows for k in self._dates])
        self._uses = {layout.columns[k].period: k for k in self._at[Role.USE]}
        self.periods = [name for name in self._uses if name]
        if self.periods and "" in self._uses and self._adds_more(self._uses[""], [self._uses[x] for x in self.periods]):
            self.periods.append(_REST)
        self._sort_use_charges()

    def _sort_use_charges(self) -> None:
        """Sort the columns of use charges into one period's and those common to all. Drop any that sums the rest."""
        layout = self._layout
        charges = self._at[Role.USE_CHARGE]
        self._charges = {name: [k for k in charges if layout.columns[k].period == name] for name in self.periods}
        self._by_period = [k for each in self._charges.values() for k in each]
        self._common = [k for k in charges if k not in self._by_period]
        # “Energy charge” may be the sum of the charges beside it.
        self._common = [k for k in self._common if not self._is_sum(k, [x for x in charges if x != k])]

    def _is_bill(self, row: int) -> bool:
        if row in self._layout.row_uses:
            return self._layout.row_uses[row]
        cells = self._grid.rows[row]
        figures = [self._grid.cell(row, k) for k in self._figures]
        when = [self._grid.cell(row, k) for k in self._dates]
        if any(map(dates.is_date, when)):
            return not all(is_blank(cell) or cell == "-" for cell in figures)
        labels = [cell for k, cell in enumerate(cells) if not is_figure(cell) or k in self._dates]
        return any(map(is_figure, figures)) and not any(map(_SUMMARY.search, labels))

    def _total_of(self, positions: Sequence[int], rows: Sequence[int]) -> float:
        """The sum of these cells, to compare columns, or 0 if one is unreadable. Reading its bill reports that."""
        try:
            return sum(self._figure(row, k) or 0.0 for row in rows for k in positions)
        except InputError:
            return 0.0

    def _adds_more(self, whole: int, parts: Sequence[int]) -> bool:
        return self._total_of([whole], self.rows) > 1.001 * self._total_of(parts, self.rows)

    def _is_sum(self, whole: int, parts: Sequence[int]) -> bool:
        sums = self._total_of([whole], self.rows), self._total_of(parts, self.rows)
        return len(parts) > 1 and abs(sums[0] - sums[1]) < 1e-4 * sums[1]

    def is_unlabelled_total(self, row: int) -> bool:
        """Whether this is the last row, has no date, and adds up the bills above it."""
        if row in self._layout.row_uses or any(self._grid.cell(row, k) for k in self._dates) or row != self.rows[-1]:
            return False
        filled = [k for k in self._layout.columns.having(Role.USE, *DOLLARS) if self._grid.cell(row, k)]
        own, above = self._total_of(filled, [row]), self._total_of(filled, self.rows[:-1])
        return abs(own - above) < 1e-3 * above

    def _read(self, row: int, column: int, read: Callable[[str], _T]) -> _T:
        try:
            return read(self._grid.cell(row, column))
        except InputError as error:
            title = self._layout.columns[column].title
            raise InputError(f"{self._layout.cell_name(row, column)}{f' ({title})' * bool(title)}: {error}") from None

    def _value(self, cell: str, position: int, is_needed: bool) -> float | None:
        column = self._layout.columns[position]
        if is_blank(cell):
            if is_needed:
                raise InputError("It is blank. Give its figure, or leave the bill out.")
            return None
        if shows_percent(cell) or (shows_dollars(cell) and column.role not in (*DOLLARS, *OWED)):
            raise InputError(f"{quoted(cell)} is in {'percent' if shows_percent(cell) else 'dollars'}.")
        figure, suffix = found.groups() if not is_figure(cell) and (found := _SUFFIX.fullmatch(cell)) else (cell, "")
        unit = unit_named(suffix)[0]
        if unit and (column.role is not Role.USE or unit is not (column.unit or self._layout.unit)):
            raise InputError(f"{quoted(cell)} is not in the column's unit.")
        is_known = unit or re.fullmatch(r"(?i)\W*(e|est\w*|a|actual|cr|usd|kw|kva)?\W*", suffix)
        value = self._number(figure if is_known else cell) * column.scale * (-1 if suffix.lower() == "cr" else 1)
        if value < 0 and column.role in (Role.PEAK, Role.BILLED):
            raise InputError(f"{quoted(cell)} is a negative demand.")
        return check_amount(-abs(value) if column.role is Role.CREDIT else value)

    def _figure(self, row: int, column: int, is_needed: bool = False) -> float | None:
        return self._read(row, column, lambda cell: self._value(cell, column, is_needed))

    def _sum(self, row: int, positions: Sequence[int], is_needed: bool = False) -> float | None:
        figures = [self._figure(row, k, is_needed and len(positions) == 1) or 0.0 for k in positions]
        return check_amount(sum(figures)) if positions else None

    def _when(self, row: int) -> tuple[date | None, date]:
        def read(cell: str) -> tuple[date | None, date]:
            if not cell:
                raise InputError("The bill has no month or date.")
            return dates.read_dates(cell, self._day_first)

        at = self._at
        last = (at[Role.END] if at[Role.START] else []) or at[Role.MONTH] or at[Role.END] or at[Role.START]
        start, end = self._read(row, last[0], read)
        if at[Role.START] and at[Role.END]:
            start = self._read(row, at[Role.START][0], read)[1]
        if start and not timedelta(0) <= end - start <= timedelta(400):
            cause = "ends before it starts" if end < start else "covers more than a year"
            raise InputError(f"{self._layout.cell_name(row, last[0])}: The bill {cause}.")
        if end.year == dates.NO_YEAR and at[Role.YEAR]:
            end = end.replace(year=self._year(row, at[Role.YEAR][0], end.month))
        return start, end

    def _year(self, row: int, column: int, month: int) -> int:
        """A bill's calendar year, from its year cell or the nearest above. Federal fiscal years start in October."""

        def read(cell: str) -> int:
            if not (found := re.fullmatch(r"(?i)(?:[fc]y ?)?((?:19|20)?\d\d)", cell)):
                raise InputError(f"{quoted(cell)} is not a year.")
            is_fiscal = re.search(r"(?i)fy|fiscal", cell + self._layout.columns[column].title)
            return dates.read_date(f"Jan {found[1]}").year - bool(is_fiscal and month >= 10)

        above = (k for k in range(row, self._layout.header.stop - 1, -1) if self._grid.cell(k, column))
        return self._read(next(above, row), column, read)

    def _use(self, row: int) -> list[float]:
        for k in self._at[Role.UNIT]:
            if (unit := unit_named(self._grid.cell(row, k))[0]) and unit is not self._layout.unit:
                raise InputError(f"{self._layout.cell_name(row, k)}: The bills are not all in one unit.")
        # A period may be blank out of its season, but not beside a charge for it.
        charged = {name: bool(self._sum(row, self._charges[name])) for name in self.periods if name != _REST}
        named = [self._figure(row, self._uses[name], is_needed) or 0.0 for name, is_needed in charged.items()]
        if self.periods and _REST not in self.periods and any(named):
            return named
        whole = self._figure(row, self._uses.get("", self._at[Role.USE][0]), is_needed=True) or 0.0
        return [*named, whole - sum(named)] if _REST in self.periods else named or [whole]

    def _use_charges(self, row: int, use: Sequence[float]) -> list[float]:
        """A bill's charges for use: one a period, or one in all, or none. All-hours charges are split by use."""
        common = self._sum(row, self._common, is_needed=not self._by_period)
        if self._at[Role.MIXED] or (common is None and not self._by_period):
            return []
        own = [self._sum(row, self._charges[name], bool(each)) for name, each in zip(self.periods, use, strict=False)]
        if not own or None in own:
            return [(common or 0.0) + sum(each or 0.0 for each in own)]
        shares = [each / sum(use) if sum(use) else 1 / len(use) for each in use]
        return [(paid or 0.0) + (common or 0.0) * share for paid, share in zip(own, shares, strict=True)]

    def owed(self, rows: Sequence[int]) -> dict[str, list[float]]:
        """The dollars that each column of balances or payments would add to each bill's total, by column title."""
        found = {}
        for k in self._layout.columns.having(*OWED):
            column, amounts = self._layout.columns[k], [self._total_of([k], [row]) for row in rows]
            found[column.title] = [-abs(each) for each in amounts] if column.role is Role.PAYMENT else amounts
        return found

    def bill(self, row: int) -> Bill:
        at, (start, end), use = self._at, self._when(row), self._use(row)
        charges = self._use_charges(row, use)
        total = self._figure(row, at[Role.TOTAL][0], is_needed=not charges) if at[Role.TOTAL] else None
        parts = [k for role in PARTS[1:] for k in at[role]] + self._common + self._by_period
        peak, billed = (self._sum(row, at[role], is_needed=True) for role in (Role.PEAK, Role.BILLED))
        return Bill(
            start=start,
            end=end,
            use=tuple(use),
            peak_kw=peak,
            billed_kw=billed,
            use_charges=tuple(charges),
            demand_charge=self._sum(row, at[Role.DEMAND_CHARGE], is_needed=bool(peak or billed)),
            sewer_charge=self._sum(row, at[Role.SEWER_CHARGE]),
            fixed_charge=self._sum(row, at[Role.FIXED], is_needed=total is None),
            other_charges=self._sum(row, at[Role.OTHER] + at[Role.CREDIT]) or 0.0,
            total=(self._sum(row, parts) or 0.0) if total is None else total,
        )


def _listed_charges(bill: Bill) -> float:
    return sum(filter(None, (*bill.use_charges, bill.demand_charge, bill.sewer_charge, bill.fixed_charge)))


def _without_balances(bills: list[Bill], owed: Mapping[str, Sequence[float]]) -> tuple[list[Bill], list[Remark]]:
    """The bills, less any `owed` columns that a fit to charges and use clearly shows in their totals, and remarks."""
    titles = [title for title, amounts in owed.items() if any(amounts)][:_MOST_OWED_COLUMNS]
    if not titles:
        return bills, []
    totals = np.array([bill.total for bill in bills])
    terms = np.array(
        [(_listed_charges(x) + x.other_charges, sum(x.use), 1, x.billed_kw or x.peak_kw or 0) for x in bills]
    )
    # Use fewer terms when there are few bills, or any totals would fit.
    terms = terms[:, terms.any(axis=0)][:, : max(1, len(bills) - 3)]
    choices = [each for size in range(len(titles) + 1) for each in combinations(titles, size)]
    left = {each: totals - np.sum([owed[title] for title in each], axis=0) for each in choices}
    misses = {each: round(np.linalg.norm(x - terms @ np.linalg.lstsq(terms, x)[0])) for each, x in left.items()}
    best = min(choices, key=misses.__getitem__)
    names = quoted_list(best or titles)
    if any(misses[each] <= 2 * misses[best] and abs(left[each] - left[best]).max() > 1 for each in choices):
        words = f"The figures do not show whether the totals include {names}, so the totals are taken as they are."
        return bills, [Remark("balance-unclear", f"{words} If they do, give each bill's current charges instead.")]
    if not best:
        return bills, [Remark("balance", f"The totals do not include {names}, whose figures are left out.", False)]
    words = f"The totals include {money(float((totals - left[best]).sum()))} of {names}, which is taken off them."
    bills = [bill.replace(total=float(total)) for bill, total in zip(bills, left[best], strict=True)]
    return bills, [Remark("balance", words, False)]


def _blended_price(bills: Sequence[Bill]) -> float:
    return sum(bill.total for bill in bills) / (sum(sum(bill.use) for bill in bills) or 1)


def _check_mlb(layout: Layout, bills: Sequence[Bill]) -> list[Remark]:
    """A remark that “Mlb” was read as a thousand pounds. Raises InputError if the price shows it to be a million."""
    cells = (cell for row in layout.grid.rows[: layout.header.stop + 1] for cell in row)
    if layout.unit is not Unit.KILOPOUND or not any(map(MLB.search, cells)):
        return []
    if (price := _blended_price(bills)) > _DEAREST_KILOPOUND:
        raise InputError(f"At {money(price)} each, Mlb seems to be a million pounds. Write the unit as million lb.")
    return [Remark("unit-by-price", f"At {money(price)} each, Mlb is a thousand pounds, not a million.", False)]


def _likely_supply(unit: Unit | None, bills: Sequence[Bill]) -> Supply:
    """The supply that the bills' price suggests. Gas and oil cost far more than water in the same units."""
    if unit is None:
        raise InputError("The table names neither its fuel nor its unit. Put the unit in the header, as in Use (kWh).")
    price = _blended_price(bills)
    if unit not in GALLONS:
        return Fuel.STEAM if unit is Unit.POUND else Fuel.NATURAL_GAS
    if unit in (Unit.CCF, Unit.CUBIC_FOOT, Unit.CUBIC_METER):
        return Fuel.NATURAL_GAS if price / GALLONS[unit] < 2.5 / GALLONS[Unit.CCF] else WATER
    return Fuel.DISTILLATE_OIL if price / GALLONS[unit] > 0.3 else WATER


def _assumptions(layout: Layout, supply: Supply, unit: Unit, rows: Sequence[int]) -> list[Remark]:
    remarks, name = [], supply.in_sentence if isinstance(supply, Fuel) else supply
    if not layout.supply:
        words = f"The table names no fuel. By its unit and price, it is taken as {name}."
        remarks.append(Remark("fuel-assumed", words))
    if not layout.unit:
        remarks.append(Remark("unit-assumed", f"No known unit is named, so the use is taken to be in {unit.plural}."))
    unused = [
        quoted(each.title)
        for k, each in enumerate(layout.columns)
        if each.role is Role.NONE and each.title and any(is_figure(layout.grid.cell(row, k)) for row in rows[:12])
    ]
    if unused:
        remarks.append(Remark("left-out", f"The figures of {listed(unused, most=6)} are left out.", False))
    if hidden := layout.grid.hidden_rows.intersection(rows):
        remarks.append(Remark("hidden-bills", f"The sheet hides {len(hidden)} of the bills, which are read too."))
    return remarks


def _in_order(bills: list[Bill], layout: Layout) -> tuple[list[Bill], bool]:
    """The bills, unsorted, with years filled in from the headers if none has one, and whether the years are real."""
    if any(bill.end.year != dates.NO_YEAR for bill in bills):
        return bills, True
    titles = " ".join(layout.columns[k].title for k in layout.columns.having(*FIGURES))
    years = set(re.findall(r"(?i)(?<!fy )\b20\d\d\b", titles))
    ends = dates.with_years([bill.end for bill in bills], int(max(years, default=2001)))
    has_years = len(years) == 1 and all(a.year == b.year for a, b in pairwise(ends))
    return [bill.replace(start=None, end=end) for bill, end in zip(bills, ends, strict=True)], has_years


def read_bills(layout: Layout, ratchet: float = 0.0) -> Reading:
    _check_columns(layout)
    reader, bills, faults = _Reader(layout), {}, {}
    for row in reader.rows:
        try:
            if not reader.is_unlabelled_total(row):
                bills[row] = reader.bill(row)
        except InputError as error:
            faults[row] = str(error)
    if len({bill.end.year == dates.NO_YEAR for bill in bills.values()}) > 1:
        place = layout.columns.having(*DATES)[0]
        undated = (row for row, bill in bills.items() if bill.end.year == dates.NO_YEAR)
        faults |= {row: f"{layout.cell_name(row, place)}: The month has no year, but others do." for row in undated}
    if faults:
        raise CellError(faults, reader.rows)
    if not bills:
        raise InputError("The table has no bills under its header.")
    found, remarks = _without_balances(list(bills.values()), reader.owed(list(bills)))
    found, has_years = _in_order(found, layout)
    supply = layout.supply or _likely_supply(layout.unit, found)
    if (unit := layout.unit or units_of(supply)[0]) not in units_of(supply):
        raise InputError(f"The use is in {unit.plural}, which is no unit of {getattr(supply, 'in_sentence', supply)}.")
    fuel = supply if isinstance(supply, Fuel) else None
    periods = tuple(reader.periods) if len(reader.periods) > 1 else ()
    record = Bills(
        fuel=fuel,
        unit=unit,
        periods=periods,
        ratchet=ratchet,
        has_years=has_years,
        file=layout.file,
        bills=tuple(found),
    )
    remarks += _check_mlb(layout, found) + _assumptions(layout, supply, unit, list(bills))
    return Reading(record, list(bills), remarks)
