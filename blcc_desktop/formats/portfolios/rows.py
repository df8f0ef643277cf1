"""Measures from the rows of an audit table."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from msgspec import Struct, field

from blcc_desktop.data.places import letters
from blcc_desktop.formats.portfolios.audit import TOO_MANY, Audit
from blcc_desktop.formats.portfolios.cells import CellReader, is_blank
from blcc_desktop.formats.portfolios.columns import FIGURES, ONCE, YEARLY, Role
from blcc_desktop.formats.portfolios.layout import Layout
from blcc_desktop.formats.portfolios.preamble import facts_above
from blcc_desktop.formats.portfolios.savings import RowSavings
from blcc_desktop.formats.portfolios.totals import with_total
from blcc_desktop.formats.table_cells import is_merged_copy, own_cells
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_MEASURES
from blcc_desktop.model.portfolio.records import Facility, Measure, matching
from blcc_desktop.model.portfolio.savings import Resource
from blcc_desktop.text.parsing import check_amount
from blcc_desktop.text.wording import listed, quoted

_TOTAL = re.compile(r"(grand|sub)?(totals?|sum|average)")
_MENTIONS_TOTAL = re.compile(r"(?i)\b((grand|sub)?totals?|sum|average)\b")
_AS_A_TOTAL = re.compile(r"(?i)(grand |sub-?)?totals?\b ?([(:–-]|(all|for|of)\b).*|.* (sub-?)?totals?:?")
_OF_THE_MEASURE = {role.value for role in Role} - {
    *YEARLY,
    Role.PRICE,
    Role.FUEL,
    Role.UNIT,
    Role.PRICE_UNIT,
    Role.ESCALATION,
}
_TOTALS = (Role.SAVED, Role.OVERALL, Role.TOTAL)
_OF_THE_FACILITY = (Role.FACILITY_ID.value, Role.AGENCY.value, Role.AREA.value)


class _Draft(Struct):
    """A measure's first row, and any that continue it."""

    place: str
    name: str
    facility: str
    values: dict[str, Any] = field(default_factory=dict)
    """By role."""
    rows: list[RowSavings] = field(default_factory=list)
    error: str = ""


class _Reader:
    def __init__(self, layout: Layout) -> None:
        self.audit, self._layout, self._grid = Audit(), layout, layout.grid
        used = [(k, column) for k, column in enumerate(layout.columns) if column.role]
        self._at = {column.role: k for k, column in used}
        self._costs = [k for k, column in used if column.role is Role.INVESTMENT]
        number = self._grid.only(k for k, column in used if column.role in FIGURES).number
        self._facts, self._unused = facts_above(self._grid.rows[: layout.header.start])
        self._readers = [(k, CellReader(column, number)) for k, column in used]
        self._fact_readers = [(CellReader(column, number), cell) for column, cell in self._facts]
        self._facilities: dict[str, Facility] = {}
        self._names_by_number: dict[str, str] = {}

    def _cell(self, row: Sequence[str], role: Role) -> str:
        position = self._at.get(role, len(row))
        return row[position] if position < len(row) else ""

    def _read(self, row: Sequence[str], draft: _Draft) -> None:
        is_first, saved = not draft.rows, RowSavings()
        values: dict[str, Any] = {}
        if len(row) > len(self._layout.columns) and self._grid.separator:
            raise InputError(f"It has {len(row)} cells under {len(self._layout.columns)} headings.")
        for reader, cell in self._fact_readers + [(each, row[k]) for k, each in self._readers if k < len(row)]:
            if reader.is_amount and is_merged_copy(cell):
                if is_first:
                    raise InputError(f"{reader.column.title}: the cell is merged with another's. Give each its own.")
            elif (value := reader.read(cell)) is None:
                continue
            elif reader.key not in _OF_THE_MEASURE:
                saved.take(reader.column, value)
            elif reader.is_amount:
                values[reader.key] = check_amount(values.get(reader.key, 0.0) + value)
            else:
                values[reader.key] = value
        is_unnamed = not (saved.fuel or saved.is_om) and saved.escalation is None and Role.FUEL in self._at
        if is_unnamed and any(key is None and not units.is_money for key, _, units in saved.amounts):
            raise InputError("Fuel can't be empty.")
        draft.rows.append(saved)
        if is_first:
            draft.values = values
            return
        for key, value in values.items():
            before = draft.values.setdefault(key, 0.0 if key in ONCE else value)
            if key in ONCE:
                draft.values[key] = check_amount(before + value)
            elif key == Role.SECTOR and value != before:
                saved.sector = value
            elif key in (Role.LIFE, Role.STATE) and value != before:
                raise InputError(f"It continues the measure above, but with another {key}.")

    def _has_cost(self, row: Sequence[str]) -> bool:
        own = (row[k] for k in self._costs if k < len(row) and not is_merged_copy(row[k]))
        return any(not is_blank(cell) and re.search(r"[^-$0.,\s]", cell) for cell in own)

    def _is_total(self, row: Sequence[str], label: str) -> bool:
        if not _MENTIONS_TOTAL.search(label):
            return False
        is_unlike_a_measure = not self._cell(row, Role.LIFE) if Role.LIFE in self._at else _AS_A_TOTAL.fullmatch(label)
        places = (self._cell(row, role) for role in (Role.FUEL, Role.STATE))
        is_named_so = _TOTAL.fullmatch(letters(label)) or (is_unlike_a_measure and "total" in label.lower())
        return bool(is_named_so) and all(is_merged_copy(cell) or not cell for cell in places)

    def _why_not_a_measure(self, row: Sequence[str], name: str, own: Sequence[str]) -> str:
        if self._is_total(row, name or own[0]):
            return "a total"
        if len(own) > 1 or (row.index(own[0]) > self._at[Role.NAME] and re.match(r"\W*\d", own[0])):
            return ""
        return "only text"

    def _surely_starts_a_measure(self, row: Sequence[str]) -> bool:
        name = self._cell(row, Role.NAME)
        return bool(name) and self._has_cost(row) and not _MENTIONS_TOTAL.search(name)

    def _continues(self, draft: _Draft, row: Sequence[str], name: str) -> bool:
        return (
            matching(name) in ("", matching(draft.name))
            and matching(self._cell(row, Role.FACILITY)) in ("", matching(draft.facility))
            and not self._has_cost(row)
        )

    def _drafts(self) -> Iterator[_Draft]:
        grid, header = self._grid, self._layout.header
        titles, draft = grid.rows[header.start : header.stop], None
        for position, row in enumerate(grid.rows[header.stop :], header.stop):
            if not (own := own_cells(row)) or row in titles:
                continue
            place, name = grid.place(position), self._cell(row, Role.NAME)
            if reason := self._why_not_a_measure(row, name, own):
                self.audit.notes.append(f"{place}, {quoted(name or own[0])}, was left out: it is {reason}.")
                yield from filter(None, [draft])
                draft = None
                continue
            if draft is None or not self._continues(draft, row, name):
                yield from filter(None, [draft])
                draft = _Draft(place, str(name), self._cell(row, Role.FACILITY))
            try:
                if not draft.name:
                    raise InputError("Measure can't be empty.")
                self._read(row, draft)
            except InputError as error:
                draft.error = draft.error or f"{place}, {quoted(draft.name or own[0])}: {error}"
        yield from filter(None, [draft])

    def _measure(self, draft: _Draft) -> Measure:
        parts = [(row.lines(), row.om, row.totals) for row in draft.rows]
        first = parts[0]
        # A total on the first row alone is the whole measure's.
        is_pooled = len(parts) > 1 and first[2] and not any(totals for *_, totals in parts[1:])
        if is_pooled and all(line.quantity for line in first[0]):
            parts = [([line for lines, *_ in parts for line in lines], sum(om for _, om, _ in parts), first[2])]
        savings, all_om = [], 0.0
        for lines, om, totals in parts:
            for role in filter(totals.__contains__, _TOTALS):
                lines, remark = with_total(lines, om, totals[role], role)
                if remark:
                    self.audit.notes.append(f"{draft.place}, {quoted(draft.name)}: {remark}.")
            savings += lines
            all_om += om
        if (escalation := draft.rows[0].escalation) is not None:
            savings = [s.replace(escalation=escalation) if s.resource is Resource.UNNAMED else s for s in savings]
        values: dict[str, Any] = {"investment": None} | draft.values
        if number := values.pop(Role.NUMBER, ""):
            self._names_by_number[matching(number)] = draft.name
        if not values.keys().isdisjoint(_OF_THE_FACILITY):
            details = {key: values.pop(key) for key in _OF_THE_FACILITY if key in values}
            name = values.setdefault("facility", details.get("identifier", ""))
            self._facilities.setdefault(matching(name), Facility(name=name, **details))
        return Measure(**values, savings=tuple(savings), om_savings=check_amount(all_om))

    def _note_the_layout(self) -> None:
        layout, notes = self._layout, self.audit.notes
        if layout.other_sheets:
            others = listed([quoted(sheet) for sheet in layout.other_sheets], most=5)
            notes.append(f"Only sheet {quoted(self._grid.sheet)} was read, and not {others}.")
        if self._grid.is_code_page:
            notes.append("Accents were read in the US Windows code page. If names look wrong, save as CSV UTF-8.")
        unused = [column for column in layout.columns if column.title and not column.role]
        if plain := [quoted(column.title) for column in unused if not column.remark]:
            notes.append(f"These columns were left out: {listed(plain, most=30)}.")
        notes += [f"The column {quoted(c.title)} was left out: {c.remark}." for c in unused if c.remark]
        if self._facts:
            units = ["" if column.unit in column.title else column.unit for column, _ in self._facts]
            read = [
                f"{c.title} {quoted(f'{value} {unit}')}" for (c, value), unit in zip(self._facts, units, strict=True)
            ]
            notes.append(f"From above the table, for each row that has none of its own: {listed(read)}.")
        if self._unused:
            notes.append(f"These above the table were not used: {listed(list(map(quoted, self._unused)))}.")

    def read(self) -> Audit:
        audit = self.audit
        rows = self._grid.rows[self._layout.header.stop :]
        if len(rows) > MAX_MEASURES and sum(map(self._surely_starts_a_measure, rows)) > MAX_MEASURES:
            raise InputError(TOO_MANY)
        self._note_the_layout()
        for draft in self._drafts():
            try:
                measure = None if draft.error else self._measure(draft)
            except InputError as error:
                measure, draft.error = None, f"{draft.place}, {quoted(draft.name)}: {error}"
            if measure:
                audit.add(measure, draft.place)
            else:
                audit.errors.append(draft.error)
        for k, measure in enumerate(audit.measures if self._names_by_number else ()):
            if name := self._names_by_number.get(matching(measure.requires)):
                audit.measures[k] = measure.replace(requires=name)
        for reader in (each for _, each in self._readers if each.column.role is Role.CATEGORY):
            if unknown := [quoted(cell) for cell in reader.not_understood()]:
                audit.notes.append(f"These are not among CTS's categories: {listed(unknown)}.")
        audit.facilities = list(self._facilities.values())
        audit.note_unprojected_fuels()
        return audit


def read_measures(layout: Layout) -> Audit:
    """A row that can't be read is named, with the rest of its measure left out, and the others are kept."""
    layout.check()
    return _Reader(layout).read()
