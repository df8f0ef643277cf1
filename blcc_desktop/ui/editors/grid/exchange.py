"""The grid to and from a spreadsheet. A paste has the effect of typing the cells that differ."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from blcc_desktop.data.spellings import find_fuel
from blcc_desktop.fields.costs import amount_fields
from blcc_desktop.model import edits, site
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import Benefit, Cost, Energy
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.units import FUEL_UNITS, WATER_UNITS
from blcc_desktop.text.parsing import parse_amount
from blcc_desktop.text.sources import parse_source
from blcc_desktop.text.wording import listed, number, quoted
from blcc_desktop.ui.editors.grid.details import DETAILS, SOURCE, WHEN, detail
from blcc_desktop.ui.editors.grid.rows import GridRow, Line, amount_label, kind_label, new_cost
from blcc_desktop.ui.editors.grid.sheet import BY_YEAR, FIRST_ALTERNATIVE, KIND, LABELS, NAME, Sheet, is_by_year, naming

MOST_CHANGES = 2_000
Cells = Sequence[Sequence[str]]
Target = int | str
"""What a column holds: an alternative's id, or one of DETAILS."""
_LAST_DIGIT = 1e-8
"""A spreadsheet copies a long figure as it shows it, to nine digits or so."""


def copied(sheet: Sheet, row: GridRow, column: int) -> str:
    """Amounts are bare figures, since Excel would round $0.0825 to $0.08 and copy that back."""
    cost, text = sheet.cost_at(row, column), sheet.text(row, column)
    if cost and not is_by_year(row, cost):
        return number(getattr(cost, row.amount.name), 12).replace(",", "")
    # A source that is only a date would come back respelled.
    is_date = sheet.heading(column) == SOURCE and " " in text and not parse_source(text).text
    return f"({text})" if is_date else text


def copy_all(sheet: Sheet) -> list[list[str]]:
    columns = range(len(sheet.headers))
    return [sheet.headers, *([copied(sheet, row, k) for k in columns] for row in sheet.rows if row.line.costs)]


def offered_cost(sheet: Sheet, kind: type[Cost], fuel: Fuel | None = None) -> Cost:
    cost = new_cost(sheet.project, kind)
    if isinstance(cost, Energy) and fuel and fuel is not cost.fuel:
        price = site.site_price(sheet.project.site_prices, fuel) or site.blank_price(fuel)
        unpriced = Energy(name=fuel.label, fuel=fuel, unit=price.unit, escalation=price.escalation, sector=cost.sector)
        return site.joined(sheet.project.site_prices, unpriced)
    return cost


def _same(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


def _singular(label: str) -> list[str]:
    return [word.removesuffix("s") for word in label.casefold().replace("feet", "foot").split()]


def _is_figure(text: str) -> bool:
    with suppress(InputError):
        parse_amount(text)
        return bool(text)
    return False


def _is_header(cells: Sequence[str]) -> bool:
    return len(cells) >= len(LABELS) and all(map(_same, cells, LABELS))


class _Paste:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._targets: list[Target] = [*sheet.alternatives.values(), *DETAILS]
        self._has_header = False
        self._named: dict[str, list[Line]] = defaultdict(list)
        for row in sheet.rows:
            if row.is_first and row.line.costs:
                self._named[sheet.text(row, NAME).strip().casefold()].append(row.line)
        self._used: dict[Line, set[str]] = {}
        """The amounts of each line that have been pasted, with the latest line last."""
        self._written: dict[tuple[int, str], str] = {}
        self._changes = 0

    def block(self, top: int, left: int, cells: Cells) -> None:
        """Cell over cell."""
        if left < FIRST_ALTERNATIVE:
            raise InputError("Paste amounts under an alternative, or whole rows in the first column.")
        for count, texts in enumerate(cells, 1):
            with naming(f"Pasted row {count}"):
                if top + count > len(self._sheet.rows):
                    raise InputError("It goes past the last row. To add costs, paste whole rows in the first column.")
                self._fill(self._sheet.rows[top + count - 1], self._targets[left - FIRST_ALTERNATIVE :], texts)

    def whole_rows(self, cells: Cells) -> None:
        """Rows are matched by their labels, and those that match none become new costs."""
        titles = next((count for count, texts in enumerate(cells) if _is_header(texts)), 0)
        for count, texts in enumerate(cells, 1):
            rest = texts[FIRST_ALTERNATIVE:]
            with naming(f"Pasted row {count}"):
                if _is_header(texts):
                    self._read_header(rest)
                elif any(texts[1:]) or (any(texts) and count > titles):
                    when = dict(zip(self._targets, rest, strict=False)).get(WHEN, "")
                    self._fill(self._match(*[*texts, "", ""][:FIRST_ALTERNATIVE], when=when), self._targets, rest)

    def _count_change(self) -> None:
        self._changes += 1
        if self._changes > MOST_CHANGES:
            raise InputError(f"One paste can change {MOST_CHANGES:,} cells at most.")

    def _read_header(self, names: Sequence[str]) -> None:
        project = self._sheet.project
        free: list[tuple[Target, str]] = [(each.id, project.name_of(each)) for each in project.alternatives]
        free += [(heading, heading) for heading in DETAILS]
        found: list[Target] = []
        for name in names:
            found.append(next((target for target, words in free if _same(words, name) and target not in found), ""))
        for position, name in enumerate(names):
            if name and not found[position]:
                found[position] = self._new_alternative(name, found)
        self._targets, self._has_header = found, True

    def _new_alternative(self, name: str, taken: Sequence[Target]) -> int:
        """It takes the place of an empty one. Beside a full one that the header lacks, it may be a slip."""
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
        given = {target: text for target, text in zip(targets, texts, strict=False) if target}
        if sum(map(bool, texts)) > sum(map(bool, given.values())):
            raise InputError("It has more cells than there are columns.")
        if not self._has_header and isinstance(targets[0], int) and _is_figure(given.get(WHEN, "")):
            raise InputError("It has more amounts than there are alternatives. For a date, write it like year 12.")
        for target, text in given.items():
            if isinstance(target, int):
                self._set_amount(row, target, text)
        for heading in DETAILS:
            # An empty cell says nothing about when a cost falls.
            is_given = given.get(heading) or (heading in given and heading != WHEN)
            if is_given and not _same(given[heading], self._sheet.detail_text(row, heading)):
                self._count_change()
                with naming(heading):
                    self._sheet.set_detail(row, heading, given[heading])

    def _set_amount(self, row: GridRow, alternative: int, text: str) -> None:
        name, cost = row.amount.name, row.line.costs.get(alternative)
        if cost is None:
            is_same = not text
        elif is_by_year(row, cost):
            is_same = text == BY_YEAR
        else:
            is_same = math.isclose(row.amount.parse(text), getattr(cost, name), rel_tol=_LAST_DIGIT, abs_tol=1e-12)
        if is_same:
            return
        if cost and self._written.setdefault((cost.id, name), text) != text:
            raise InputError("It gives two amounts for a cost that the alternatives share.")
        self._count_change()
        self._sheet.set_amount(row, alternative, text)

    def _match(self, name: str, kind: str, label: str, *, when: str) -> GridRow:
        project = self._sheet.project
        named = self._named[name.casefold()]
        alike = [
            line
            for line in named
            if _same(kind, kind_label(project, line.model)) or _same(kind, project.rules.kind_name(type(line.model)))
        ]
        rows = [row for line in alike if (row := self._row(line, label))]
        free = [row for row in rows if row.amount.name not in self._used.get(row.line, ())]
        latest = next(reversed(self._used), None)
        # A price belongs with the quantity above it, and costs of one name are told apart by their dates.
        free.sort(key=lambda row: (row.line is not latest, not _same(when, self._sheet.detail_text(row, WHEN))))
        if free:
            row = free[0]
        elif unused := [line for line in alike if line not in self._used or not rows]:
            raise self._unknown_label(unused[0].model)
        else:
            row = self._new_row(name, kind, label, when)
            named.append(row.line)
        self._used[row.line] = self._used.pop(row.line, set()) | {row.amount.name}
        return row

    def _row(self, line: Line, label: str) -> GridRow | None:
        amounts = amount_fields(self._sheet.project, line.model)
        found = (each for each in amounts if _singular(label) in map(_singular, ("", each.label, amount_label(each))))
        amount = next(found, None)
        return GridRow(line, amount, amount is amounts[0]) if amount else None

    def _unknown_label(self, cost: Cost) -> InputError:
        labels = map(amount_label, amount_fields(self._sheet.project, cost))
        return InputError(f"The third cell must be empty or one of: {'; '.join(labels)}.")

    def _new_row(self, name: str, kind_name: str, label: str, when: str) -> GridRow:
        self._count_change()
        project, rules = self._sheet.project, self._sheet.project.rules
        kind = next((each for each in (*rules.kinds, Benefit) if _same(kind_name, rules.kind_name(each))), None)
        fuel = find_fuel(name if kind else kind_name)
        if not (kind or fuel):
            names = listed([*map(rules.kind_name, rules.kinds), "a fuel"], "or")
            raise InputError(f"The second cell must be a kind of cost: {names}.")
        cost = offered_cost(self._sheet, kind or Energy, fuel).replace(name=name)
        first = self._row(Line(cost), "")
        # The interval is part of the label, as in "Amount, every 6 months".
        if first and (timing := detail(first, WHEN)) and timing.field == "duration":
            with suppress(InputError):
                cost = cost.replace(**timing.read(project, cost, when))
        row = next(filter(None, (self._row(Line(each), label) for each in self._in_each_unit(cost))), None)
        if row is None:
            raise self._unknown_label(cost)
        self._sheet.hold(row.line)
        return row

    def _in_each_unit(self, cost: Cost) -> Iterator[Cost]:
        yield cost
        if isinstance(cost, UtilityCost):
            yield cost.replace(by_bill=True)
            price = site.site_price(self._sheet.project.site_prices, site.supply_of(cost))
            for unit in FUEL_UNITS[cost.fuel] if isinstance(cost, Energy) else WATER_UNITS:
                yield site.following(price, cost.replace(unit=unit)) if price else cost.replace(unit=unit)


def paste(sheet: Sheet, top: int, left: int, cells: Cells) -> None:
    """Rows that bring their labels go where those say, wherever the cursor is."""
    kinds = {kind_label(sheet.project, row.line.model).casefold() for row in sheet.rows}
    is_labelled = any(_is_header(texts) or (len(texts) > 2 and texts[KIND].casefold() in kinds) for texts in cells)
    if left == NAME or is_labelled:
        _Paste(sheet).whole_rows(cells)
    else:
        _Paste(sheet).block(top, left, cells)
