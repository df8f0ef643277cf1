"""Measures from the rows of an audit table, with an account of each row and checks on the sheet's own figures."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from blcc_desktop.data.saving_prices import yearly_dollars
from blcc_desktop.formats.header_words import words_of
from blcc_desktop.formats.portfolios.audit import TOO_MANY, Audit
from blcc_desktop.formats.portfolios.audit_layout import Layout, Use
from blcc_desktop.formats.portfolios.cells import Reading, cell_reader, size_of
from blcc_desktop.formats.portfolios.columns import FIGURES, ONCE, YEARLY, Column, Role
from blcc_desktop.formats.portfolios.headers import understand
from blcc_desktop.formats.portfolios.preamble import facts_above
from blcc_desktop.formats.portfolios.savings import PARTS_COUNT, RowSavings, with_totals
from blcc_desktop.formats.portfolios.total_rows import Line, Total, find_totals
from blcc_desktop.formats.table_cells import is_blank, is_figure, is_merged_copy, own_cells
from blcc_desktop.formats.tables import column_letters
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_MEASURES
from blcc_desktop.model.portfolio.records import Facility, Measure, Unknown
from blcc_desktop.model.portfolio.savings import Resource
from blcc_desktop.model.record import matching
from blcc_desktop.text.parsing import check_amount
from blcc_desktop.text.wording import counted, listed, number, quoted, quoted_list, shortened

_ADDITIVE = frozenset((*ONCE, *YEARLY))
_OF_A_SAVING = frozenset((*YEARLY, Role.PRICE, Role.FUEL, Role.UNIT, Role.PRICE_UNIT, Role.ESCALATION))
_UNKNOWN: dict[Role | None, Unknown] = {
    **dict.fromkeys(_OF_A_SAVING, "savings"), Role.OM: "om_savings", Role.OM_COST: "om_savings",
    Role.INVESTMENT: "investment", Role.INCENTIVE: "incentive", Role.SALVAGE: "salvage", Role.LIFE: "life",
}  # fmt: skip
_OF_THE_FACILITY = (Role.FACILITY_ID.value, Role.AGENCY.value, Role.AREA.value)
_CLOSED = re.compile(
    r"(?i)\W*(no?\W*$|(already )?(completed?|done|installed|implemented|built|closed|rejected|discarded|cancell?ed"
    r"|declined|dropped|withdrawn|not (recommended|feasible|pursued|selected))\b(?! ?(by|design|study|audit)\b|.*%))"
)
"""Matches the status of a measure that is built already, or never will be."""
_BY_CHANCE = "Read as a measure, though it equals the sum of the rows beside it. Leave it out if it is their total"
_TRAITS = (Role.NAME, Role.NUMBER, Role.LIFE)


class RowAccount(NamedTuple):
    use: Use
    reason: str = ""
    is_doubtful: bool = False


@dataclass
class TableAudit(Audit):
    rows: dict[int, RowAccount] = field(default_factory=dict)
    """What became of each row that has cells, by its position."""
    checks: dict[str, bool] = field(default_factory=dict)
    """Whether each check on the sheet's own totals and paybacks passed, keyed by its message, which is also a note."""


def _unproved(totals: dict[int, Total]) -> list[int]:
    """The positions of the totals that rest on thin evidence (`is_thin`), and that no wider total confirms."""
    widest = max((each.rows for each in totals.values() if not each.misses), default=0)
    return sorted(k for k, each in totals.items() if each.is_thin and each.rows >= widest)


class _Reader:
    def __init__(self, layout: Layout) -> None:
        self.audit, self._layout, self._grid = TableAudit(), layout, layout.grid
        used = [(k, column) for k, column in enumerate(layout.columns) if column.role]
        self._at = {column.role: k for k, column in used}
        self._figures = [k for k, column in used if column.role in FIGURES and column.role is not Role.PAYBACK]
        self._costs = [k for k, column in used if column.role is Role.INVESTMENT]
        self._pairs = [(k, column.pair) for k, column in used if column.pair is not None]
        self._closed = self._closed_rows() if Role.STATUS in self._at else set()
        self._number = self._grid.only(self._figures).number
        self._readers = [(k, column, cell_reader(column, self._number)) for k, column in used]
        self._additive = [(k, read) for k, column, read in self._readers if column.role in _ADDITIVE]
        self._traits = [(role.value, self._at[role]) for role in _TRAITS if role in self._at]
        self._facts, self._unused = facts_above(self._grid.rows[: layout.header.start])
        self._remarks: dict[str, list[int]] = defaultdict(list)
        self._facilities: dict[str, Facility] = {}
        self._names_by_number: dict[str, str] = {}
        self._paybacks: dict[int, bool] = {}

    def _closed_rows(self) -> set[int]:
        """The positions of the rows whose status rules the measure out, less those that the user chose to use."""
        rows = range(self._layout.header.stop, len(self._grid.rows))
        closed = (k for k in rows if _CLOSED.match(self._cell(k, Role.STATUS)))
        return {k for k in closed if self._layout.row_uses.get(k) is not Use.USED}

    def _cell(self, position: int, role: Role) -> str:
        return self._grid.cell(position, self._at[role]) if role in self._at else ""

    def _label(self, position: int) -> str:
        """The row's name, or failing that its first words."""
        name = self._cell(position, Role.NAME)
        return name or next((cell for cell in own_cells(self._grid.rows[position]) if not is_figure(cell)), "")

    def _named(self, positions: Sequence[int]) -> str:
        labels = [(k + 1, shortened(self._label(k), 40)) for k in positions[:7]]
        rows = [f"row {row} ({quoted(label)})" if label else f"row {row}" for row, label in labels]
        return listed(rows + [""] * (len(positions) - len(rows)), most=6)

    def _account(self, position: int, use: Use, reason: str, is_doubtful: bool = False) -> None:
        self.audit.rows[position] = RowAccount(use, reason, is_doubtful)
        self._remarks[reason].append(position)

    def _fault(self, position: int, fault: str, first: int) -> None:
        self.audit.errors.append(f"{self._grid.place(position)}, {quoted(self._label(first))}: {fault}")
        self.audit.rows[position] = RowAccount(Use.USED, fault, True)

    def _is_same_header(self, row: Sequence[str]) -> bool | None:
        """True if the row repeats the header, False if it is a header with other columns, None if it is no header."""
        own = {k: row[k] for k in self._figures if k < len(row) and row[k] and not is_merged_copy(row[k])}
        if len(own) < 2 or any(map(is_figure, own.values())):
            return None
        for above in self._layout.header:
            if all(words_of(cell) == words_of(self._grid.cell(above, k)) for k, cell in own.items()):
                return True
        titles = [cell for cell in own.values() if not re.match(r"[-~$( ]*\d", cell) and understand(cell).role]
        return False if len(titles) > 1 else None

    def _why_left_out(self, position: int, is_after_a_break: bool) -> str:
        row = self._grid.rows[position]
        if not "".join(row).strip("-–—=_ "):
            return "Left out, as text with no figures"
        if is_after_a_break and len(own_cells(row)) <= 3:
            facts, _ = facts_above([row])
            if facts and all(column.role is Role.PRICE for column, _ in facts):
                self._facts += facts
                return "Read as a price for the whole table"
            words = set(words_of(self._label(position)))
            if words & {"%", "result"} and words & {"price", "%"} and not self._cell(position, Role.LIFE):
                return "Left out, as a rate or a percentage"
        present = (k for k in self._figures if k < len(row))
        if all(is_blank(row[k]) or (is_merged_copy(row[k]) and row[k] in row[:k]) for k in present):
            return "" if self._cell(position, Role.FUEL) in own_cells(row)[1:] else "Left out, as text with no figures"
        return ""

    def _lines(self) -> Iterator[Line]:
        """The rows that hold a measure or a total. Other rows are recorded in the audit as left out, with a reason."""
        section, is_after_a_break, is_other_table = 0, False, False
        for position in range(self._layout.header.stop, len(self._grid.rows)):
            row, cost, reason = self._grid.rows[position], self._grid.cell(position, self._costs[0]), ""
            # Most rows have a plain figure for their cost, and so are neither headers nor bare text.
            is_plain = not is_after_a_break and cost.isdecimal() and not is_merged_copy(cost)
            if not is_plain and (is_same := self._is_same_header(row)) is not None:
                is_other_table, reason = not is_same, "Left out, as a header"
            elif row and is_other_table:
                reason = "Left out, as it stands under a header with other columns"
            elif row and not is_plain:
                reason = self._why_left_out(position, is_after_a_break)
            if not row or (reason and self._layout.row_uses.get(position) is not Use.USED):
                section, is_after_a_break = section + 1, True
                if row:
                    self._account(position, Use.LEFT_OUT, reason, is_other_table)
                continue
            line = self._line(position, section)
            is_after_a_break = "total" in line.label.lower()
            yield line

    def _line(self, position: int, section: int) -> Line:
        """A row's label and figures, for telling totals from measures."""
        row = self._grid.rows[position]
        sizes, unknown = {}, []
        for k, read in self._additive:
            if k < len(row) and not is_merged_copy(row[k]):
                if (size := size_of(reading := read(row[k]))) is not None:
                    sizes[k] = size
                elif reading.is_unknown or reading.fault:
                    unknown.append(k)
        traits = {name for name, k in self._traits if k < len(row) and row[k]}
        fuel, label = self._cell(position, Role.FUEL), self._label(position)
        if "total" in fuel.lower():
            label = fuel
        elif fuel and not is_merged_copy(fuel) and fuel.lower() != "all":
            traits.add("fuel")
        place = section, self._cell(position, Role.FACILITY), self._cell(position, Role.CATEGORY)
        return Line(position, label, sizes, frozenset(traits), place, unknown)

    def _measure_rows(self) -> list[int]:
        lines, marked, hidden = list(self._lines()), self._layout.row_uses, self._grid.hidden_rows
        used = {k for k, use in marked.items() if use is Use.USED}
        unmarked = [each for each in lines if marked.get(each.position) is not Use.TOTAL]
        apart = {*hidden, *self._closed} - used
        totals = find_totals(unmarked, used, apart)
        if by_chance := {k for k in _unproved(totals) if totals[k].is_multiple}:
            totals = find_totals(unmarked, used | by_chance, apart)
        rows = []
        for position, label, *_ in lines:
            if position in marked and position not in used:
                self._account(position, marked[position], "Left out, as you marked")
            elif position in totals:
                self._account(position, Use.TOTAL, "Not counted again, as a total", bool(totals[position].misses))
            elif position in hidden and position not in used:
                self._account(position, Use.LEFT_OUT, "Left out, as hidden")
            else:
                rows.append(position)
                self.audit.rows[position] = RowAccount(Use.USED)
                if position in by_chance:
                    self._account(position, Use.USED, _BY_CHANCE, True)
                elif position not in used and re.match(r"(?i)total\b", label):
                    self._account(position, Use.USED, "Read as a measure, since it is not a sum of other rows", True)
        self._check_totals({line.position: line for line in lines if line.position in totals}, totals)
        return rows

    def _check_totals(self, lines: dict[int, Line], totals: dict[int, Total]) -> None:
        if thin := _unproved(totals):
            words = f"Only a sum of a few rows marks {self._named(thin)} as a total, which is not counted. "
            words += "If it is a measure, mark it as used in the import window."
            self.audit.checks[words] = False
            self.audit.rows |= dict.fromkeys(thin, RowAccount(Use.TOTAL, words, True))
        checked = (k for k in lines if k not in thin and len(lines[k].figures) > len(totals[k].unchecked))
        if proved := [k for k in checked if not totals[k].misses]:
            self.audit.checks[f"The rows add up to the sheet's own total in {self._named(proved)}."] = True
        for position in [k for k in lines if totals[k].misses and "average" not in lines[k].label.lower()][:5]:
            k, added = next(iter(totals[position].misses.items()))
            given = f"{number(lines[position].figures[k], 2)} for {quoted(self._layout.columns[k].title)}"
            words = f"The total in {self._named([position])} has {given}, but its rows add up to {number(added, 2)}."
            self.audit.checks[words] = False
            self.audit.rows[position] = RowAccount(Use.TOTAL, words, True)

    def _continues(self, first: int, position: int) -> bool:
        """Whether a row only adds savings to the measure that starts in row `first`."""
        row, name = self._grid.rows[position], self._cell(position, Role.NAME)
        if name and matching(name) != matching(self._cell(first, Role.NAME)):
            return False
        costs = own_cells(self._grid.cell(position, k) for k in self._costs)
        if any(not is_blank(cell) and re.search(r"[^-$0.,\s]", cell) for cell in costs):
            return False
        is_same_fuel = self._cell(position, Role.FUEL) == self._cell(first, Role.FUEL)
        for k, (cell, column) in enumerate(zip(row, self._layout.columns, strict=False)):
            if not cell or matching(cell) in (matching(self._grid.cell(first, k)), "-"):
                continue
            if column.role in (Role.FACILITY, Role.FACILITY_ID) or (name and column.role in (Role.LIFE, Role.STATE)):
                return False
            # Another column may tell two free measures apart, as a site does under a header that is not known.
            signs = k < self._at[Role.NAME], not is_figure(cell), bool(name) and is_same_fuel
            if column.role in (None, Role.NUMBER) and sum(signs) > 1:
                return False
        return True

    def _read_row(self, position: int, values: dict[str, Any], unknown: list[Unknown], first: int) -> RowSavings:
        row, saved, is_first = self._grid.rows[position], RowSavings(), position == first
        if len(row) > len(self._layout.columns) and self._grid.separator:
            self._fault(position, f"It has {len(row)} cells under {len(self._layout.columns)} headings.", first)
            unknown += ["investment", "savings"]
            return saved
        cells = [(column, row[k], read(row[k])) for k, column, read in self._readers if k < len(row) and row[k]]
        for column, cell, (value, remark, fault, is_unknown) in self._fact_readings + cells:
            if column.role in _ADDITIVE and is_merged_copy(cell):
                value, fault = None, f"{column.title}: the cell is merged with another's. Give each its own." * is_first
            if fault:
                self._fault(position, fault, first)
            if (fault or is_unknown) and column.role in _UNKNOWN:
                unknown.append(_UNKNOWN[column.role])
                self.audit.rows[position] = RowAccount(Use.USED, fault or f"{column.title} is not known yet", True)
            if remark:
                self._remarks[remark].append(position)
            if value is not None:
                self._take_value(position, is_first, column, cell, value, values, saved)
        self._check_blanks(position, saved, unknown)
        return saved

    def _check_blanks(self, position: int, saved: RowSavings, unknown: list[Unknown]) -> None:
        """Flag a row that has only one of its uses before and after. Raises InputError if it needs a Fuel cell."""
        if any(bool(self._grid.cell(position, k)) != bool(self._grid.cell(position, j)) for k, j in self._pairs):
            self._account(position, Use.USED, "A blank use before or after the measure is taken as none", True)
        is_unnamed = not (saved.fuel or saved.is_om or unknown) and saved.escalation is None and Role.FUEL in self._at
        if is_unnamed and any(key is None and not units.is_money for key, _, units in saved.amounts):
            raise InputError("Fuel can't be empty.")

    def _take_value(
        self,
        position: int,
        is_first: bool,
        column: Column,
        cell: str,
        value: Any,
        values: dict[str, Any],
        saved: RowSavings,
    ) -> None:
        """Store a cell's value in `saved` if it is about the row's savings, or else in the measure's `values`."""
        if column.role in _OF_A_SAVING:
            saved.take(column, value)
        elif column.role in ONCE:
            values[column.role] = check_amount(values.get(column.role, 0.0) + value)
        elif is_first or column.role not in values:
            values[str(column.role)] = value
        elif column.role is Role.SECTOR and value != values[Role.SECTOR]:
            saved.sector = value
        elif (
            column.role in (Role.LIFE, Role.STATE)
            and value != values[column.role]
            and cell in self._grid.rows[position]
        ):
            raise InputError(f"Row {position + 1} continues it, but with another {column.role}.")

    def _savings(self, position: int, rows: Sequence[RowSavings]) -> dict[str, Any]:
        parts = [(row.lines(), row.om, row.totals) for row in rows]
        # A total on the first row alone is the whole measure's.
        is_pooled = len(parts) > 1 and parts[0][2] and not any(totals for *_, totals in parts[1:])
        if is_pooled and all(line.quantity for line in parts[0][0]):
            parts = [([line for lines, *_ in parts for line in lines], sum(om for _, om, _ in parts), parts[0][2])]
        savings, shared = [], None
        for lines, om, totals in parts:
            lines, dollars, remark = with_totals(lines, om, totals) if totals else (lines, None, "")
            savings += lines
            shared = shared if dollars is None else check_amount(dollars + (shared or 0.0))
            if remark:
                self._account(position, Use.USED, remark, remark == PARTS_COUNT)
        if (escalation := rows[0].escalation) is not None:
            savings = [s.replace(escalation=escalation) if s.resource is Resource.UNNAMED else s for s in savings]
        return {"savings": tuple(savings), "total_dollars": shared, "om_savings": check_amount(sum(r.om for r in rows))}

    def _measure(self, positions: Sequence[int]) -> Measure:
        first, unknown = positions[0], list[Unknown]()
        values: dict[str, Any] = {}
        try:
            values |= self._savings(first, [self._read_row(k, values, unknown, first) for k in positions])
        except InputError as error:
            self._fault(first, str(error), first)
            unknown.append("savings")
        label, payback = values.pop(Role.NUMBER, ""), values.pop(Role.PAYBACK, None)
        values.pop(Role.STATUS, None)
        if not values.setdefault("name", str(self._cell(first, Role.NAME))):
            values["name"] = label or f"Row {first + 1}"
            self._account(first, Use.USED, "Read as a measure, though it has no name", True)
        if label:
            self._names_by_number[matching(label)] = values["name"]
            values["number"] = label
        if details := {key: values.pop(key) for key in _OF_THE_FACILITY if key in values}:
            name = values.setdefault("facility", details.get("identifier", ""))
            self._facilities.setdefault(matching(name), Facility(name=name, **details))
        if "investment" in unknown or "investment" not in values:
            values["investment"] = None
        measure = Measure(**{str(key): value for key, value in values.items()}, unknown=tuple(dict.fromkeys(unknown)))
        if payback and not unknown and (agrees := self._has_payback(measure, payback, first)) is not None:
            self._paybacks[first] = agrees
        return measure

    def _has_payback(self, measure: Measure, years: float, position: int) -> bool | None:
        """Whether the sheet's payback, `years`, matches ours with or without the incentive. None if ours is unknown."""
        dollars = [yearly_dollars(each) for each in measure.savings if not each.in_total]
        if None in dollars or measure.investment is None:
            return None
        yearly = sum(filter(None, [*dollars, measure.total_dollars, measure.om_savings]))
        decimals = re.search(r"[.,](\d+)", self._cell(position, Role.PAYBACK))
        slack = 0.51 / 10 ** min(len(decimals[1]) if decimals else 0, 9) + 0.02 * abs(years)
        costs = measure.investment, measure.investment - measure.incentive
        return any(abs(cost - years * yearly) <= slack * abs(yearly) for cost in costs)

    def _check_paybacks(self) -> None:
        others = [k for k, agrees in self._paybacks.items() if not agrees]
        share = f"{len(self._paybacks) - len(others):,} of {counted(len(self._paybacks), 'measure')}"
        differs = f" It differs in {self._named(others)}." if others else ""
        self.audit.checks[f"Our payback agrees with the sheet's for {share}.{differs}"] = not others
        self.audit.rows |= dict.fromkeys(others, RowAccount(Use.USED, "Our payback differs from the sheet's", True))

    def _layout_notes(self) -> Iterator[str]:
        grid, layout = self._grid, self._layout
        if others := [quoted(each.sheet) + " (hidden)" * each.is_hidden for each in layout.other_sheets]:
            yield f"Only sheet {quoted(grid.sheet)} was read, and not {listed(others, most=8)}."
        if grid.is_code_page:
            yield "Accents were read in the US Windows code page. Advice: If names look wrong, save as CSV UTF-8."
        if grid.may_hide_rows:
            yield "An .xls file does not tell us which rows are hidden, so any hidden rows were read."
        if hidden := [quoted(column.title) for k, column, _ in self._readers if k in grid.hidden_columns]:
            yield f"These hidden columns were read: {listed(hidden)}."
        yield from self._columns_left_out()
        facts = [f"{c.title} {quoted(cell if c.unit in c.title else f'{cell} {c.unit}')}" for c, cell in self._facts]
        if facts:
            yield f"From outside the table, for each row that has none of its own: {listed(facts)}."
        if self._unused:
            yield f"These above the table were not used: {quoted_list(self._unused)}."

    def _columns_left_out(self) -> Iterator[str]:
        grid, layout = self._grid, self._layout
        body, left_out = range(layout.header.stop, len(grid.rows)), defaultdict(list)
        for k, column in enumerate(layout.columns):
            if not column.role and (column.title or any(grid.cell(row, k) for row in body)):
                left_out[column.remark].append(quoted(column.title) if column.title else column_letters(k))
        for remark, titles in left_out.items():
            were = "The column {} was" if len(titles) == 1 else "Each of the columns {} was"
            yield f"{were.format(listed(titles, most=30))} left out{': ' * bool(remark)}{remark}."

    def read(self) -> TableAudit:
        audit, groups = self.audit, list[list[int]]()
        if sum(bool(self._grid.cell(k, self._costs[0])) for k in range(len(self._grid.rows))) > 1.1 * MAX_MEASURES:
            raise InputError(TOO_MANY)
        for position in self._measure_rows():
            is_next = groups and not any(k in audit.rows for k in range(groups[-1][-1] + 1, position))
            if is_next and self._continues(groups[-1][0], position):
                groups[-1].append(position)
                audit.rows[position] = RowAccount(Use.USED, f"It continues the measure in row {groups[-1][0] + 1}")
            else:
                groups.append([position])
        self._fact_readings: list[tuple[Column, str, Reading]] = [
            (column, cell, cell_reader(column, self._number)(cell)) for column, cell in self._facts
        ]
        for positions in groups:
            if positions[0] not in self._closed:
                audit.add(self._measure(positions), self._grid.place(positions[0]))
                continue
            for position in positions:
                self._account(position, Use.LEFT_OUT, "Left out, as its status says that it is done or not wanted")
        for k, measure in enumerate(audit.measures if self._names_by_number else ()):
            if name := self._names_by_number.get(matching(measure.requires)):
                audit.measures[k] = measure.replace(requires=name)
        if self._paybacks:
            self._check_paybacks()
        remarks = [f"{words}: {self._named(list(dict.fromkeys(rows)))}." for words, rows in self._remarks.items()]
        audit.notes, audit.facilities = [*audit.checks, *self._layout_notes(), *remarks], [*self._facilities.values()]
        audit.note_unprojected_fuels()
        return audit


def read_measures(layout: Layout) -> TableAudit:
    """Every measure in the table. One with a cell that can't be read is kept, with that figure unknown."""
    layout.check()
    return _Reader(layout).read()
