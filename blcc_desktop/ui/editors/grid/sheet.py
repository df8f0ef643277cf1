"""Reading and writing the grid's cells."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from blcc_desktop.fields.costs import amount_fields
from blcc_desktop.fields.field import Field
from blcc_desktop.model import edits, site
from blcc_desktop.model.choices import Residual
from blcc_desktop.model.costs import NO_DEMAND, OWN_SUPPLIER, TYPED_ZERO, Asset, Capital, Cost, Energy
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.text.sources import parse_source, source_words
from blcc_desktop.ui.editors.grid.details import Detail
from blcc_desktop.ui.editors.grid.rows import GridRow, Line, amount_label, grid_rows, kind_label

LABELS = ("Cost", "Kind", "Amount")
NAME, KIND, UNIT, FIRST_ALTERNATIVE = range(4)
SOURCE = "Source"
BY_YEAR = "By year"
EACH = "|"
"""The separator in a text that holds a value for each alternative."""
_KEPT_IN_A_COPY = (*site.PRICES, "demand_months")


class Address(NamedTuple):
    """A cell named by its row's `identity` and its column, so that it can be found again after rows move."""

    row: Hashable
    column: int | str
    """An alternative's id, or the heading of another column."""


def is_by_year(row: GridRow, cost: Cost) -> bool:
    return any(each.field == row.name for each in getattr(cost, "by_year", ()))


def source_of(row: GridRow) -> str:
    """The name of the cost's field that the row's Source cell edits, or "" if the row has no source."""
    if row.name in ("price", "summer_price"):
        return "price_source"
    if row.name == "escalation" and isinstance(row.line.model, UtilityCost):
        return "escalation_source"
    if row.name == "life":
        return "life_source"
    is_main = row.name == "amount" or (row.is_first and isinstance(row.entry, Field))
    return "source" if is_main else ""


def zero_code(row: GridRow) -> str:
    """The code kept in a cost's `meant` when this row's zero was typed on purpose, or "" if the row keeps none."""
    if row.name == "demand_kw":
        return NO_DEMAND
    return TYPED_ZERO if row.is_first or row.name in ("amount", "price", "summer_price") else ""


class Sheet:
    """A study as rows and columns of text. Edits build up in `project`; `rows` and `original` show it before them."""

    def __init__(self, project: Project) -> None:
        self.project = self.original = project
        self.rows = grid_rows(project)
        self.headers = [*LABELS, *map(project.name_of, project.alternatives), SOURCE]
        self.alternatives = dict(enumerate((each.id for each in project.alternatives), FIRST_ALTERNATIVE))
        """The id of the alternative in each column."""
        self.source_column = len(self.headers) - 1

    def address(self, row: int, column: int) -> Address | None:
        """The address of the cell at this position. The row past the last, where a new cost is named, has one too."""
        if not (0 <= row <= len(self.rows) and 0 <= column < len(self.headers)):
            return None
        identity = self.rows[row].identity if row < len(self.rows) else None
        return Address(identity, self.alternatives.get(column) or self.headers[column])

    def position(self, address: Address) -> tuple[int, int] | None:
        rows = [*(row.identity for row in self.rows), None]
        columns = [self.alternatives.get(k) or heading for k, heading in enumerate(self.headers)]
        is_found = address.row in rows and address.column in columns
        return (rows.index(address.row), columns.index(address.column)) if is_found else None

    def cost_at(self, row: GridRow, column: int) -> Cost | None:
        if row.is_site and column in self.alternatives:
            return row.line.model
        return row.line.costs.get(self.alternatives.get(column, 0))

    def is_editable(self, row: GridRow, column: int) -> bool:
        if column == NAME:
            return row.is_first
        if column == self.source_column:
            return bool(source_of(row))
        # A date or a life has nothing to describe until the alternative has the cost.
        is_amount = row.is_first or isinstance(row.entry, Field)
        return column in self.alternatives and (is_amount or self.cost_at(row, column) is not None)

    def text(self, row: GridRow, column: int) -> str:
        if column < FIRST_ALTERNATIVE:
            project = self.original
            return (project.name_of(row.line.model), kind_label(project, row.line), amount_label(row.entry))[column]
        if column == self.source_column:
            return self.source_text(row)
        if (cost := self.cost_at(row, column)) is None:
            return ""
        if isinstance(row.entry, Detail):
            return row.entry.write(self.original, cost)
        if is_by_year(row, cost):
            return BY_YEAR
        return row.entry.text(getattr(cost, row.name)) or row.entry.blank

    def typed(self, row: GridRow, column: int) -> str:
        """The cell's text as an editor shows it, with the arithmetic that gave an amount."""
        cost = self.cost_at(row, column)
        if not cost or isinstance(row.entry, Detail) or is_by_year(row, cost):
            return self.text(row, column)
        if row.is_site and isinstance(cost, UtilityCost):
            price = site.site_price(self.original.site_prices, row.line.supply)
            return row.entry.typed(price if price and site.prices_of(price) == site.prices_of(cost) else cost)
        return row.entry.typed(cost)

    def source_text(self, row: GridRow) -> str:
        if not (name := source_of(row)):
            return ""
        texts = [source_words(getattr(cost, name)) for cost in row.line.costs.values() or [row.line.model]]
        return texts[0] if len(set(texts)) == 1 else f" {EACH} ".join(texts).strip()

    def set(self, row: GridRow, column: int, text: str) -> None:
        if column in self.alternatives:
            self.set_value(row, self.alternatives[column], text)
        elif text.strip() == self.text(row, column) or not (text.strip() or row.line.costs):
            return
        elif column == NAME:
            self.change(row.line, name=text.strip())
        else:
            self.set_source(row, text)

    def set_value(self, row: GridRow, alternative: int, text: str) -> None:
        """Set an alternative's cell from typed text. If the alternative lacks this cost, a real entry adds it."""
        line, entry, text = row.line, row.entry, text.strip()
        if row.is_site:
            self._set_for_site(row, text)
            return
        if alternative not in line.ids:
            # Using none of a fuel is worth recording, but a purchase of nothing is no cost at all.
            is_answer = isinstance(entry, Detail) or (row.is_first and isinstance(line.model, UtilityCost))
            if not (text if is_answer else isinstance(entry, Field) and entry.parse(text)):
                return
            self._extend(line, alternative, may_move=not row.is_price)
        if line.has_own_price and (row.is_price or "escalation" in row.name):
            # A price that has a cell of its own must not pass a change on to the other alternatives.
            utility = self._utility(line.ids[alternative])
            if utility.follows_site:
                self.project = edits.use_another_supplier(self.project, utility)
        cost = self.project.cost(line.ids[alternative])
        if isinstance(entry, Detail):
            if text != entry.write(self.project, cost):
                self.project = entry.applied(self.project, cost, text)
        elif text != BY_YEAR or not is_by_year(row, cost):
            self.project = edits.change(self.project, cost.id, **entry.changes(cost, text))
            self._note_zero(row, cost.id, text)

    def _utility(self, id_: int) -> UtilityCost:
        cost = self.project.cost(id_)
        assert isinstance(cost, UtilityCost)
        return cost

    def _note_zero(self, row: GridRow, id_: int, text: str) -> None:
        """Mark on the cost whether this row's zero was typed on purpose, rather than left blank."""
        cost, code = self.project.cost(id_), zero_code(row)
        is_zero = bool(text) and not getattr(cost, row.name)
        # Typing a price must not change the mark on a quantity that was typed as zero.
        is_about_quantity = row.is_price and isinstance(cost, UtilityCost) and not site.has_quantity(cost)
        if code and not is_about_quantity and cost.meaning(code, is_zero) != cost.meant:
            self.project = self.project.with_changed(cost.replace(meant=cost.meaning(code, is_zero)))

    def _set_for_site(self, row: GridRow, text: str) -> None:
        cost, entry, supply = self._utility(self.hold(row.line)[0]), row.entry, row.line.supply
        if isinstance(entry, Detail):
            assert entry.read
            changes = entry.read(self.project, cost, text) if text != entry.write(self.project, cost) else {}
        else:
            changes = entry.changes(site.price_or_blank(self.project.site_prices, supply), text)
        if changes:
            self.project = edits.change_price_paid(self.project, cost, **changes)
        for payer in site.payers(self.project.site_prices, self.project.costs, supply) if zero_code(row) else ():
            self._note_zero(row, payer.id, text)

    def set_source(self, row: GridRow, text: str) -> None:
        if not (name := source_of(row)):
            if text:
                raise InputError(f"{SOURCE} does not apply to this row.")
            return
        if row.is_site:
            cost = self._utility(self.hold(row.line)[0])
            self.project = edits.change_price_paid(self.project, cost, **{name: parse_source(text)})
            return
        for id_, part in self.shared_out(row.line, text):
            if part != source_words(getattr(self.project.cost(id_), name)):
                self.project = edits.change(self.project, id_, **{name: parse_source(part)})

    def shared_out(self, line: Line, text: str) -> list[tuple[int, str]]:
        """(cost id, text) for each of the line's costs. `10 | 15` is split if it has a part for each, else repeated."""
        ids, parts = self.hold(line), [part.strip() for part in text.split(EACH)]
        return list(zip(ids, parts if len(parts) == len(ids) else [text.strip()] * len(ids), strict=True))

    def change(self, line: Line, **changes: Any) -> None:
        for id_ in self.hold(line):
            self.project = edits.change(self.project, id_, **changes)

    def ask(self, line: Line, name: str) -> None:
        """Make the line show a row for the field `name` even while it is blank, by adding that to its costs' `asks`."""
        for id_ in self.hold(line):
            cost = self.project.cost(id_)
            self.project = self.project.with_changed(cost.replace(asks=tuple(dict.fromkeys((*cost.asks, name)))))

    def remove(self, line: Line) -> None:
        for alternative, id_ in line.ids.items():
            self.project = edits.remove_cost(self.project, alternative, id_)
        line.ids.clear()

    def hold(self, line: Line) -> list[int]:
        """The ids of the line's costs, in column order. If there are none, one is first added to the base case."""
        if not line.ids:
            self._extend(line, self.project.base.id)
        return [line.ids[each.id] for each in self.project.alternatives if each.id in line.ids]

    def _extend(self, line: Line, alternative: int, may_move: bool = False) -> None:
        """Give an alternative a blank cost in this line. With `may_move`, a lone blank cost is moved there instead."""
        model = self.project.cost(next(iter(line.ids.values()))) if line.ids else line.model
        own = [each.name for each in amount_fields(self.project, model) if each.name not in _KEPT_IN_A_COPY]
        is_blank = all(map(model.is_default, own)) and TYPED_ZERO not in model.meant
        is_dated = getattr(model, "of_existing", False) and not getattr(model, "undated", True)
        if may_move and len(line.ids) == 1 and is_blank and not (is_dated or model.hint):
            # A blank cost only holds the line's place, so it moves to where it is first needed.
            holder, id_ = line.ids.popitem()
            self.project = edits.remove_cost(edits.share_cost(self.project, alternative, id_), holder, id_)
            line.ids[alternative] = id_
            return
        line.ids[alternative] = edits.next_id(self.project)
        self.project = edits.add_cost(self.project, alternative, _blank_copy(model, own))


def _blank_copy(model: Cost, own: list[str]) -> Cost:
    """A copy of `model` for another alternative, with the amounts named in `own` and any residual value cleared."""
    cleared: dict[str, Any] = dict.fromkeys((name for name in own if not model.is_default(name)), 0.0)
    if schedules := getattr(model, "by_year", ()):
        cleared["by_year"] = tuple(each for each in schedules if each.field not in own)
    if isinstance(model, Asset):
        cleared |= {"follows_life": True, "residual": Residual.SHARE, "residual_share": 0.0, "residual_amount": 0.0}
    if isinstance(model, Capital):
        cleared["set_aside"] = None
    if isinstance(model, Energy):
        cleared["monthly_demand"] = None
    cleared["meant"] = tuple(code for code in model.meant if code == OWN_SUPPLIER)
    return model.replace(workings=model.workings_without(*own), **cleared)
