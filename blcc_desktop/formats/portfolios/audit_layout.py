"""Finding an audit table's header, and what each column holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from blcc_desktop.data.places import letters
from blcc_desktop.data.spellings import without_brackets
from blcc_desktop.formats.header_words import is_unit, resource_of, words_of
from blcc_desktop.formats.portfolios.column_roles import settled
from blcc_desktop.formats.portfolios.columns import FIGURES, ONCE, SAVINGS, Column, Role
from blcc_desktop.formats.portfolios.headers import as_told, understand
from blcc_desktop.formats.table_cells import is_figure, is_merged_copy
from blcc_desktop.formats.tables import Grid
from blcc_desktop.model.choices import Choice
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import listed, quoted

PLAIN_HEADERS = (
    "Measure", "Investment", "Life", "State", "Sector", "Fuel", "Energy saved", "Unit", "Unit price", "O&M savings",
    "Escalation", "Must do", "Group",
)  # fmt: skip
"""The order of the columns in cells that are pasted without a header."""
_FIRST_NEEDED = (Role.NAME, Role.INVESTMENT, Role.LIFE, Role.STATE, Role.SECTOR, Role.FUEL, Role.SAVED, Role.PRICE)
_FIRST_OM_HEADERS = ("omsavings", "oandmsavings", "omrsavings", "maintenancesavings", "annualomsavings")
Told = Mapping[str, Column]
"""The user's own choice of what each column holds, keyed by the `letters` of the column's header."""


class Use(Choice):
    """How a row of the table is treated: used as a measure, taken as a total, or left out."""

    USED = "used", "Used"
    TOTAL = "total", "Total"
    LEFT_OUT = "left-out", "Left out"


@dataclass
class Layout:
    grid: Grid
    header: range
    """The header's rows."""
    columns: list[Column]
    other_sheets: Sequence[Grid] = ()
    row_uses: dict[int, Use] = field(default_factory=dict)
    """The user's own choices of how to treat rows, by each row's position in `grid`."""

    def has(self, *roles: Role) -> bool:
        return any(column.role in roles and not column.doubt for column in self.columns)

    def check(self) -> None:
        """Raises InputError, naming each column in doubt and each that is missing."""
        faults = [f"The column {quoted(column.title)}: {column.doubt}" for column in self.columns if column.doubt]
        alone = (each for each in self.columns if each.pair is not None and not self.columns[each.pair].role)
        faults += [f"The column {quoted(each.title)} is no saving without the other of its pair." for each in alone]
        needed = {"Measure": [Role.NAME], "Investment": [Role.INVESTMENT], "any saving": SAVINGS}
        present = {column.role for column in self.columns}
        if missing := [name for name, roles in needed.items() if present.isdisjoint(roles)]:
            faults.append(f"There is no single column for {listed(missing, 'or')}.")
            if unused := [quoted(column.title) for column in self.columns if column.title and not column.role]:
                faults.append(f"These were left out: {listed(unused)}.")
            if "Investment" in missing and any({"unit", "cost"} <= column.words for column in self.columns):
                faults.append("A unit cost is not multiplied out. Add a column Cost, with each measure's whole cost.")
        if faults:
            raise InputError(" ".join(faults))

    def keep_first_release_figures(self) -> None:
        """If the table has every column that this program's first release needed, leave out those it did not read."""
        plain = [c for c in self.columns if c.role in _FIRST_NEEDED and not (c.resource or c.doubt)]
        plain = [c for c in plain if not (c.role is Role.SAVED and c.units.is_money)]
        if not {column.role for column in plain}.issuperset(_FIRST_NEEDED):
            return
        for k, column in enumerate(self.columns):
            is_om = column.role is Role.OM and without_brackets(column.title) in _FIRST_OM_HEADERS
            is_kept = column in plain or is_om or column.role in (Role.ESCALATION, Role.PAYBACK)
            is_later_figure = column.role in FIGURES and column.is_guessed and not is_kept
            if is_later_figure or column.role in (Role.BUNDLE, Role.REQUIRES, Role.STATUS):
                self.columns[k] = Column(column.title, remark="it is counted only when --method is given")


def _as_told(column: Column, told: Told) -> Column:
    meant = told.get(letters(column.title)) or told.get(without_brackets(column.title)) if told else None
    return as_told(column, meant) if meant else column


def _name_column(row: Sequence[str], told: Told) -> int | None:
    names = [(c.rank, k) for k, cell in enumerate(row) if (c := _as_told(understand(cell), told)).role is Role.NAME]
    return min(names)[1] if names else None


def _own_cells(row: Sequence[str]) -> dict[int, str]:
    return {k: cell for k, cell in enumerate(row) if cell.strip("-–—") and not is_merged_copy(cell)}


def _is_wrapped(upper: Sequence[str], lower: Sequence[str], name_at: int | None) -> bool:
    """Whether one header, such as Measure name, runs over both rows."""
    if name_at is None or name_at >= min(len(upper), len(lower)) or not (upper[name_at] and lower[name_at]):
        return False
    return len(_own_cells(upper)) > 2 and understand(f"{upper[name_at]} {lower[name_at]}").role is Role.NAME


def _continues_header(row: Sequence[str], name_at: int | None) -> bool:
    own = _own_cells(row)
    if not own or any(map(is_figure, row)):
        return False
    is_known = [is_unit(cell) or bool(understand(cell).role) for cell in own.values()]
    if name_at in own and not (is_unit(own[name_at]) or letters(own[name_at]) == "text"):
        return False
    return (len(own) > 1 or is_unit(*own.values())) and 2 * sum(is_known) >= len(own)


def _heads_header(row: Sequence[str], below: Sequence[str], name_at: int | None) -> bool:
    own = _own_cells(row)
    if not own or any(map(is_figure, row)) or any(":" in cell for cell in own.values()):
        return False
    if name_at is None:
        return len(own) > 1
    if is_merged_copy(below[name_at]) or _is_wrapped(row, below, name_at):
        return True
    is_fact = understand(own[min(own)]).role not in (None, *FIGURES) and len(own) == 2
    return min(own) > name_at and not is_fact


def _header_rows(grid: Grid, main: int, told: Told) -> range:
    rows, start, stop = grid.rows, main, main + 1
    name_at = _name_column(rows[main], told)
    while start and stop - start < 3 and _heads_header(rows[start - 1], rows[start], name_at):
        start -= 1
        name_at = _name_column(rows[start], told) if name_at is None else name_at
        if name_at is None or name_at >= len(rows[start]):
            break
    while stop < len(rows) and stop - main < 3:
        if not (_continues_header(rows[stop], name_at) or _is_wrapped(rows[stop - 1], rows[stop], name_at)):
            break
        stop += 1
    return range(start, stop)


def _under(group: str, lower: Column, is_inherited: bool) -> Column:
    """The column `lower`, read with a shared heading such as Baseline. An inherited heading is one to its left."""
    joined, words = understand(f"{group} {lower.title}"), words_of(group)
    if is_inherited and lower.role not in (None, Role.SAVED, Role.PRICE, Role.OVERALL):
        return lower
    is_fuel_cost = any(map(resource_of, words)) and lower.role is Role.INVESTMENT
    is_result = "result" in words and lower.role not in (*ONCE, Role.LIFE)
    if (joined.role in FIGURES and not joined.doubt) or "before" in words or is_fuel_cost or is_result:
        return joined
    if lower.role in (Role.SAVED, Role.PRICE, Role.OVERALL, Role.TOTAL):
        is_qualified = any(resource_of(word) or word in ("lifetime", "%", "added") for word in words)
        if is_qualified or not ({"saved", "price"} & {*words, *words_of(lower.title)}):
            return joined
    return lower if lower.role else replace(joined, role=None, doubt="")


def _columns(header: Sequence[Sequence[str]]) -> list[Column]:
    columns, last_group = [], ""
    for stack in zip_longest(*header, fillvalue=""):
        parts = [" ".join(cell.split()) for cell in dict.fromkeys(stack) if cell.strip("-–—")]
        if len(parts) > 1 and (is_unit(parts[-1]) or parts[-1][0] in "(["):
            parts[-2:] = [f"{parts[-2]} ({parts[-1].strip('()[]')})"]
        # Saved as text, a heading that spans columns stands over the first alone.
        group = "" if stack[0] or not parts else last_group
        last_group = (stack[0] if any(stack[1:]) and stack[0] != stack[-1] else group) if parts else ""
        column = understand(parts[-1] if parts else "")
        for above in reversed(parts[:-1]):
            column = _under(above, column, False)
        columns.append(_under(" ".join(group.split()), column, True) if group else column)
    return columns


def _score(row: Sequence[str], told: Told) -> tuple[int, int]:
    """A sort key for how much a row looks like a header: a score for known titles, then a count of all titles."""
    cells = {cell for cell in row if cell and not is_figure(cell)}
    found = {(c.role, c.resource) for cell in cells if (c := _as_told(understand(cell), told)).role}
    if any(map(is_figure, row)):
        return len(found) - 3, 0
    return len(found) + 3 * len({Role.NAME, Role.INVESTMENT} & {role for role, _ in found}), len(cells)


def layout_under(grid: Grid, header: range, others: Sequence[Grid] = (), told: Told | None = None) -> Layout:
    """The layout of an unmerged sheet under these header rows. With none, columns are in `PLAIN_HEADERS`' order."""
    if not header:
        return Layout(grid, header, [understand(title) for title in PLAIN_HEADERS[: grid.width]], others)
    columns = [_as_told(column, told or {}) for column in _columns(grid.rows[header.start : header.stop])]
    columns += [Column("")] * (0 if grid.separator else grid.width - len(columns))
    return Layout(grid, header, settled(columns, grid, header), others)


def find_layout(grids: Sequence[Grid], told: Told | None = None, sheet: str | None = None) -> Layout:
    """The layout under the rows that look most like a header. A hidden sheet is read only if it is named."""
    grids = [grid for grid in grids if any(grid.rows)]
    wanted = [g.unmerged() for g in grids if (not g.is_hidden if sheet is None else letters(g.sheet) == letters(sheet))]
    if not wanted:
        raise InputError("No visible sheet has any cells." if sheet is None else f"There is no sheet {quoted(sheet)}.")
    places = ((grid, k) for grid in wanted for k in range(min(60, len(grid.rows))))
    grid, main = max(places, key=lambda place: _score(place[0].rows[place[1]], told or {}))
    others = [each for each in grids if each.sheet != grid.sheet]
    return layout_under(grid, _header_rows(grid, main, told or {}), others, told)


def pasted_layout(grid: Grid) -> Layout:
    layout = find_layout([grid])
    has_header = layout.has(Role.NAME, Role.INVESTMENT) and not any(map(is_figure, grid.rows[layout.header.start]))
    return layout if has_header else layout_under(grid, range(0))
