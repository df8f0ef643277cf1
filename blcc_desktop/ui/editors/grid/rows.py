"""A study's costs as rows, each of which crosses the alternatives."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

from blcc_desktop.fields.costs import amount_fields
from blcc_desktop.fields.field import Field
from blcc_desktop.model import edits, site
from blcc_desktop.model.costs import Cost, Energy, Investment
from blcc_desktop.model.kinds import DatedCost
from blcc_desktop.model.project import Project

_ALWAYS_SHOWN = (
    "amount",
    "financed",
    "bill",
    "quantity",
    "price",
    "value",
    "summer_use",
    "summer_price",
    "construction",
)
_PRICE_OF = {
    "demand_rate": "demand_kw",
    "winter_price": "winter_use",
    "summer_disposal_price": "summer_disposal",
    "winter_disposal_price": "winter_disposal",
}
_ALIKE = (
    "fuel", "unit", "by_bill", "reach", "once",
    "payout", "start", "undated", "repeat", "repeats_at_end", "interval", "duration", "term", "rate",
)  # fmt: skip
"""Costs share a line if they agree in these, as well as in kind and name."""


@dataclass(eq=False)
class Line:
    """Like costs, one for each alternative at most. With none, it is on offer, and typing in it adds one."""

    model: Cost
    """What a cost that is added to the line starts from."""
    costs: dict[int, Cost] = field(default_factory=dict)
    """By alternative, as they were before any edit."""

    @cached_property
    def ids(self) -> dict[int, int]:
        """By alternative, kept up to date through edits."""
        return {alternative: cost.id for alternative, cost in self.costs.items()}


@dataclass(frozen=True)
class GridRow:
    """One amount of a line."""

    line: Line
    amount: Field
    is_first: bool

    @property
    def is_price(self) -> bool:
        return self.amount.name in site.PRICES


def amount_label(amount: Field) -> str:
    return f"{amount.label}, {amount.unit}" if amount.unit else amount.label


def kind_label(project: Project, cost: Cost) -> str:
    return cost.fuel.label if isinstance(cost, Energy) else project.rules.kind_name(type(cost))


def new_cost(project: Project, kind: type[Cost]) -> Cost:
    """A one-off cost has no date until it is given one."""
    cost = edits.blank_cost(project, project.base.id, kind)
    return cost.replace(undated=True) if isinstance(cost, DatedCost) else cost


def lines_of(project: Project) -> list[Line]:
    lines: dict[Hashable, Line] = {}
    by_id = project.costs_by_id()
    for alternative in project.alternatives:
        repeats: Counter[Hashable] = Counter()
        for cost in (by_id[id_] for id_ in alternative.costs):
            key = (type(cost), cost.name.strip().casefold(), *(getattr(cost, name, None) for name in _ALIKE))
            repeats[key] += 1
            lines.setdefault((key, repeats[key]), Line(cost)).costs[alternative.id] = cost
    return list(lines.values())


def _is_shown(amount: Field, line: Line) -> bool:
    """A price is asked for as soon as there is something to pay it on."""
    if amount.name in _ALWAYS_SHOWN:
        return bool(line.costs) or amount.name not in site.PRICES
    deciding = _PRICE_OF.get(amount.name, amount.name)
    return not all(cost.is_default(deciding) for cost in line.costs.values())


def grid_rows(project: Project) -> list[GridRow]:
    """By kind and then by age, so that no row moves while it is filled in. Each unused kind has a row on offer."""
    lines = lines_of(project)
    used = {type(line.model) for line in lines}
    if project.alternatives:
        lines += [Line(new_cost(project, kind)) for kind in project.rules.kinds if kind not in used]
    order = {kind: position for position, kind in enumerate((Investment, *project.rules.kinds))}
    lines.sort(key=lambda line: (order.get(type(line.model), len(order)), min(line.ids.values(), default=0)))
    rows = []
    for line in lines:
        shown = [amount for amount in amount_fields(project, line.model) if _is_shown(amount, line)]
        rows += [GridRow(line, amount, amount is shown[0]) for amount in shown]
    return rows
