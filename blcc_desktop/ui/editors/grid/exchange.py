"""The grid to and from a spreadsheet. A paste has the effect of typing the cells that differ."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from blcc_desktop.data.spellings import find_fuel
from blcc_desktop.fields.costs import amount_fields
from blcc_desktop.fields.field import Field
from blcc_desktop.model import edits, site
from blcc_desktop.model.costs import Benefit, Energy
from blcc_desktop.model.findings import InputError, naming
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.record import matching
from blcc_desktop.model.units import units_of
from blcc_desktop.text.parsing import parse_amount
from blcc_desktop.text.sources import parse_source
from blcc_desktop.text.wording import listed, number, quoted
from blcc_desktop.ui.editors.grid.details import PERIODS, Detail
from blcc_desktop.ui.editors.grid.rows import (
    EXISTING,
    OWN_PRICE,
    GridRow,
    Line,
    amount_label,
    entries_of,
    existing_equipment,
    kind_label,
    new_line,
    with_own_price,
)
from blcc_desktop.ui.editors.grid.sheet import (
    BY_YEAR,
    FIRST_ALTERNATIVE,
    KIND,
    LABELS,
    NAME,
    SOURCE,
    Sheet,
    is_by_year,
)

MOST_CHANGES = 2_000
Cells = Sequence[Sequence[str]]
Target = int | str
"""Where a pasted column goes: an alternative's id, the heading When, Life or Source, or "" for nowhere."""
WHEN, LIFE = "When", "Life"
"""The headings of optional pasted columns that give a cost's dates and life, for all alternatives at once."""
_HEADINGS = (WHEN, LIFE, SOURCE)
_DATES = ("payout", "start", "term", "duration")
_LAST_DIGIT = 1e-8
"""The relative difference within which a pasted figure is unchanged, since Excel copies only nine digits or so."""


def copied(sheet: Sheet, row: GridRow, column: int) -> str:
    """A cell's text for the clipboard. An amount has no $, since Excel would round $0.0825 to $0.08."""
    cost, text = sheet.cost_at(row, column), sheet.text(row, column)
    if row.is_site and column in sheet.alternatives and column > FIRST_ALTERNATIVE:
        return ""
    if cost and isinstance(row.entry, Field) and not is_by_year(row, cost):
        return number(getattr(cost, row.name), 12).replace(",", "")
    # A source that is only a date goes in brackets, or Excel would reformat it.
    is_date = column == sheet.source_column and " " in text and not parse_source(text).text
    return f"({text})" if is_date else text


def copy_all(sheet: Sheet) -> list[list[str]]:
    columns = range(len(sheet.headers))
    return [sheet.headers, *([copied(sheet, row, k) for k in columns] for row in sheet.rows if row.line.costs)]


def _same(one: str, other: str) -> bool:
    return matching(one) == matching(other)


def _singular(label: str) -> list[str]:
    return [word.removesuffix("s") for word in label.casefold().replace("feet", "foot").split()]


def _is_figure(text: str) -> bool:
    with suppress(InputError):
        parse_amount(text)
        return bool(text)
    return False


def _is_header(cells: Sequence[str]) -> bool:
    return len(cells) >= len(LABELS) and all(map(_same, cells, LABELS))


def _by_target(targets: Sequence[Target], texts: Sequence[str]) -> dict[Target, str]:
    return {target: text for target, text in zip(targets, texts, strict=False) if target}


class _Paste:
    """One paste into a sheet, which remembers the columns, lines and cells that it has dealt with so far."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._targets: list[Target] = [*sheet.alternatives.values(), *_HEADINGS]
        self._has_header = False
        self._named: dict[str, list[Line]] = defaultdict(list)
        for row in sheet.rows:
            if row.is_first and row.line.costs:
                self._named[sheet.text(row, NAME).strip().casefold()].append(row.line)
        self._used: dict[Line, set[str]] = {}
        """The names of the rows pasted so far in each line. The line pasted most recently is the last key."""
        self._written: dict[tuple[int, str], str] = {}
        self._changes = 0

    def block(self, top: int, left: int, cells: Cells) -> None:
        """Paste a block of cells over the grid's cells, one for one."""
        if left < FIRST_ALTERNATIVE:
            raise InputError("Paste amounts under an alternative, or whole rows in the first column.")
        targets: list[Target] = [*self._sheet.alternatives.values(), SOURCE]
        for count, texts in enumerate(cells, 1):
            with naming(f"Pasted row {count}"):
                if top + count > len(self._sheet.rows):
                    raise InputError("It goes past the last row. To add costs, paste whole rows in the first column.")
                self._fill(self._sheet.rows[top + count - 1], targets[left - FIRST_ALTERNATIVE :], texts)

    def whole_rows(self, cells: Cells) -> None:
        """Paste rows by matching their labels. Those that match none become new costs."""
        titles = next((count for count, texts in enumerate(cells) if _is_header(texts)), 0)
        for count, texts in enumerate(cells, 1):
            rest = texts[FIRST_ALTERNATIVE:]
            with naming(f"Pasted row {count}"):
                if _is_header(texts):
                    self._read_header(rest)
                elif any(texts[1:]) or (any(texts) and count > titles):
                    row = self._match(*[*texts, "", ""][:FIRST_ALTERNATIVE], given=_by_target(self._targets, rest))
                    self._fill(row, self._targets_of(row, rest), rest)

    def _targets_of(self, row: GridRow, texts: Sequence[str]) -> Sequence[Target]:
        """Where each pasted cell goes. With no header, one extra cell is a date unless it equals the row's source."""
        sheet = self._sheet
        is_one_more = not self._has_header and len(texts) == len(sheet.alternatives) + 1
        if is_one_more and texts[-1] == copied(sheet, row, sheet.source_column):
            return [*sheet.alternatives.values(), SOURCE]
        return self._targets

    def _count_change(self) -> None:
        self._changes += 1
        if self._changes > MOST_CHANGES:
            raise InputError(f"One paste can change {MOST_CHANGES:,} cells at most.")

    def _read_header(self, names: Sequence[str]) -> None:
        project = self._sheet.project
        free: list[tuple[Target, str]] = [(each.id, project.name_of(each)) for each in project.alternatives]
        free += [(heading, heading) for heading in _HEADINGS]
        found: list[Target] = []
        for name in names:
            found.append(next((target for target, words in free if _same(words, name) and target not in found), ""))
        for position, name in enumerate(names):
            if name and not found[position]:
                found[position] = self._new_alternative(name, found)
        self._targets, self._has_header = found, True

    def _new_alternative(self, name: str, taken: Sequence[Target]) -> int:
        """Rename an empty alternative or add one, and give its id. Refused if the header omits one that has costs."""
        self._count_change()
        project = self._sheet.project
        spare = [each for each in project.alternatives if each.id not in taken]
        if empty := next((each for each in spare if not each.costs), None):
            self._sheet.project = edits.change(project, empty.id, name=name)
            return empty.id
        if spare or project.rules.entered_as_savings:
            raise InputError(f"The study has no alternative named {quoted(name)}.")
        self._sheet.project = edits.add_alternative(project, name)
        return edits.next_id(project)

    def _fill(self, row: GridRow, targets: Sequence[Target], texts: Sequence[str]) -> None:
        given = _by_target(targets, texts)
        if sum(map(bool, texts)) > sum(map(bool, given.values())):
            raise InputError("It has more cells than there are columns.")
        if not self._has_header and _is_figure(next((text for key, text in given.items() if key in _HEADINGS), "")):
            raise InputError("It has more amounts than there are alternatives. For a date, write it like year 12.")
        values = {target: text for target, text in given.items() if isinstance(target, int)}
        for alternative, text in (self._site_value(row, values) if row.is_site else values).items():
            self._set_value(row, alternative, text)
        for heading in (WHEN, LIFE):
            if given.get(heading):
                with naming(heading):
                    self._set_across(row, heading, given[heading])
        source = given.get(SOURCE)
        if source is not None and not _same(source, copied(self._sheet, row, self._sheet.source_column)):
            self._count_change()
            with naming(SOURCE):
                self._sheet.set_source(row, source)

    def _site_value(self, row: GridRow, values: dict[int, str]) -> dict[int, str]:
        """The one pasted value of a site-wide row, by alternative id. Raises InputError if the columns disagree."""
        written = {alternative: text for alternative, text in values.items() if text}
        readings = {row.entry.parse(text) if isinstance(row.entry, Field) else text for text in written.values()}
        if len(readings) > 1:
            kind = f"{kind_label(self._sheet.project, row.line)}, {OWN_PRICE}"
            raise InputError(
                f"It gives the site two prices. For another supplier, add rows of the kind {quoted(kind)}."
            )
        return dict(list(written.items())[:1])

    def _detail_beside(self, row: GridRow, heading: str) -> Detail | None:
        """The `Detail` (life, date or price change) that a When or Life cell pasted on this row sets, if any."""
        names = ("life",) if heading == LIFE else ("escalation",) if row.is_price else _DATES
        entries = entries_of(self._sheet.project, row.line) if row.is_first or row.is_price else ()
        return next((each for each in entries if isinstance(each, Detail) and each.name in names), None)

    def _set_across(self, row: GridRow, heading: str, text: str) -> None:
        if not (detail := self._detail_beside(row, heading)):
            advice = "" if self._has_header else " To paste sources, copy the header row too."
            raise InputError(f"{heading} does not apply to this row.{advice}")
        parts = dict(self._sheet.shared_out(row.line, text))
        for alternative, id_ in list(row.line.ids.items()):
            self._count_change()
            self._sheet.set_value(GridRow(row.line, detail), alternative, parts[id_])

    def _is_unchanged(self, row: GridRow, alternative: int, text: str) -> bool:
        line = row.line
        cost = (line.model if line.costs else None) if row.is_site else line.costs.get(alternative)
        if cost is None:
            return not text
        if isinstance(row.entry, Detail):
            return _same(text, row.entry.write(self._sheet.original, cost))
        if is_by_year(row, cost):
            return text == BY_YEAR
        return math.isclose(row.entry.parse(text), getattr(cost, row.name), rel_tol=_LAST_DIGIT, abs_tol=1e-12)

    def _set_value(self, row: GridRow, alternative: int, text: str) -> None:
        if self._is_unchanged(row, alternative, text):
            return
        cost = row.line.costs.get(alternative)
        if cost and self._written.setdefault((cost.id, row.name), text) != text:
            raise InputError("It gives two amounts for a cost that the alternatives share.")
        self._count_change()
        self._sheet.set_value(row, alternative, text)

    def _likeness(self, row: GridRow, given: dict[Target, str]) -> int:
        """A score for how well the pasted cells match this row: 1 for each equal value, and 10 for an equal date."""
        project, costs = self._sheet.original, row.line.costs
        dates = self._detail_beside(row, WHEN) if given.get(WHEN) else None
        agreeing = 10 * any(_same(given[WHEN], dates.write(project, cost)) for cost in costs.values() if dates)
        for alternative, text in given.items():
            with suppress(InputError):
                agreeing += isinstance(alternative, int) and bool(text) and self._is_unchanged(row, alternative, text)
        return agreeing

    def _match(self, name: str, kind: str, label: str, *, given: dict[Target, str]) -> GridRow:
        """The grid row for a pasted name, kind and label. A new line is added if no matching row is still unpasted."""
        project = self._sheet.project
        named = self._named[name.casefold()]
        alike = [line for line in named if _same(kind, kind_label(project, line))]
        alike = alike or [line for line in named if _same(kind, project.rules.kind_name(type(line.model)))]
        rows = [row for line in alike if (row := self._row(line, label))]
        free = [row for row in rows if row.name not in self._used.get(row.line, ())]
        latest = next(reversed(self._used), None)
        # A price or a date belongs with the amount above it, and costs of one name are told apart by what they hold.
        if len(free) > 1:
            free.sort(key=lambda row: (row.line is not latest, -self._likeness(row, given)))
        if free:
            row = free[0]
        elif unused := [line for line in alike if line not in self._used or not rows]:
            raise self._unknown_label(unused[0])
        else:
            row = self._new_row(name, kind, label)
            named.append(row.line)
        self._used[row.line] = self._used.pop(row.line, set()) | {row.name}
        return row

    def _row(self, line: Line, label: str) -> GridRow | None:
        """The line's row with this label, as the grid or the cost's form words it. A blank label is the first row."""
        project = self._sheet.project
        entries = entries_of(project, line)
        for each in (*entries, *amount_fields(project, line.model)):
            if _singular(label) in map(_singular, ("", each.label, amount_label(each))):
                return GridRow(line, each, each.name == entries[0].name)
        # The interval is part of the label, as in "Amount, every 6 months", and the row that gives it comes later.
        interval = label.partition(" every ")[2]
        if interval and not line.ids and PERIODS.read and hasattr(line.model, "interval"):
            with suppress(InputError):
                timed = line.model.replace(**PERIODS.read(project, line.model, f"every {interval}"))
                if timed != line.model:
                    return self._row(Line(timed, pays_site_price=line.pays_site_price), label)
        return None

    def _unknown_label(self, line: Line) -> InputError:
        labels = map(amount_label, entries_of(self._sheet.project, line))
        return InputError(f"The third cell must be empty or one of: {'; '.join(labels)}.")

    def _line_of_kind(self, name: str, kind_name: str) -> Line:
        project, rules = self._sheet.project, self._sheet.project.rules
        if _same(kind_name, EXISTING) and not rules.entered_as_savings:
            return existing_equipment(project)
        words, _, ending = kind_name.rpartition(",")
        is_own = _same(ending, OWN_PRICE)
        kind_name = words if is_own else kind_name
        kind = next((each for each in (*rules.kinds, Benefit) if _same(kind_name, rules.kind_name(each))), None)
        fuel = find_fuel(name if kind else kind_name)
        if not (kind or fuel):
            names = listed([*map(rules.kind_name, rules.kinds), "a fuel"], "or")
            raise InputError(f"The second cell must be a kind of cost: {names}.")
        line = new_line(project, kind or Energy, fuel)
        return with_own_price(line) if is_own and line.pays_site_price else line

    def _new_row(self, name: str, kind_name: str, label: str) -> GridRow:
        self._count_change()
        line = self._line_of_kind(name, kind_name)
        line.model = line.model.replace(name=name)
        row = next(filter(None, (self._row(each, label) for each in self._in_each_unit(line))), None)
        if row is None:
            raise self._unknown_label(line)
        self._sheet.hold(row.line)
        return row

    def _in_each_unit(self, line: Line) -> Iterator[Line]:
        """The line, then for energy or water a copy entered as a dollar bill and a copy in each possible unit."""
        yield line
        if not isinstance(cost := line.model, UtilityCost):
            return
        yield Line(cost.replace(by_bill=True), pays_site_price=line.pays_site_price)
        price = site.site_price(self._sheet.project.site_prices, line.supply) if line.pays_site_price else None
        for unit in units_of(site.supply_of(cost)):
            model = site.following(price, cost.replace(unit=unit)) if price else cost.replace(unit=unit)
            yield Line(model, pays_site_price=line.pays_site_price)


def brings_labels(sheet: Sheet, cells: Cells) -> bool:
    """Whether the pasted cells have the grid's header row, or a row whose second cell names a kind now in the grid."""
    kinds = {kind_label(sheet.project, row.line).casefold() for row in sheet.rows}
    return any(_is_header(texts) or (len(texts) > 2 and texts[KIND].casefold() in kinds) for texts in cells)


def paste(sheet: Sheet, top: int, left: int, cells: Cells) -> None:
    """Paste cells into the sheet: by their labels if they have any or `left` is the name column, else at the cursor."""
    if left == NAME or brings_labels(sheet, cells):
        _Paste(sheet).whole_rows(cells)
    else:
        _Paste(sheet).block(top, left, cells)
