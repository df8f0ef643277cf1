"""A study's costs as rows, each of which crosses the alternatives."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import assert_never

from blcc_desktop.fields.costs import amount_fields, own_fields
from blcc_desktop.fields.field import Field
from blcc_desktop.fields.site import supply_words
from blcc_desktop.model import edits, site
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import (
    OWN_SUPPLIER,
    Asset,
    Benefit,
    Capital,
    ContractFee,
    ContractPayment,
    Cost,
    Energy,
    Financing,
    Investment,
    OneOff,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.edits.lives import repurchases
from blcc_desktop.model.kinds import DatedCost, UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.ui.editors.grid import details, equipment
from blcc_desktop.ui.editors.grid.details import Detail

EXISTING, ANOTHER_SUPPLIER, OWN_PRICE = "Existing equipment", "Another supplier", "own price"
Entry = Field | Detail

_ALWAYS_SHOWN = (
    "amount", "financed", "bill", "quantity", "price", "value", "construction",
    "summer_use", "summer_price", "summer_disposal", "summer_disposal_price",
)  # fmt: skip
_SHOWN_WITH = {
    "demand_kw": "demand_rate",
    "demand_rate": "demand_kw",
    "demand_months": "demand_rate",
    "winter_price": "winter_use",
    "winter_use": "winter_price",
    "winter_disposal_price": "winter_disposal",
    "winter_disposal": "winter_disposal_price",
}
"""For a field, the partner field whose value also makes its row appear: a price needs a quantity, and vice versa."""
_ALIKE = ("fuel", "unit", "by_bill", "reach", "once", "interval", "of_existing", "period")
"""The names of the fields that must be equal, as well as kind and name, for costs to share a line."""
_OF_THE_SITE = (
    "price", "summer_price", "winter_price", "summer_disposal_price", "winter_disposal_price",
    "escalation", "disposal_escalation", "demand_rate",
)  # fmt: skip
_AFTER_THE_SITE = ("demand_kw", "demand_months")
"""The names of the fields whose rows are listed below the site's demand rate, and appear once that is set."""
_ALL_YEAR = {
    "summer_use": "Water",
    "summer_price": "Water price",
    "summer_disposal": "Sewer",
    "summer_disposal_price": "Sewer price",
}
"""Labels for water's summer fields when it has no winter figures, and those fields hold the whole year's."""
_WINTER = ("winter_use", "winter_price", "winter_disposal", "winter_disposal_price")


@dataclass(eq=False)
class Line:
    """Matching costs across the alternatives, at most one in each. With none, it is a blank row for adding one."""

    model: Cost
    """The line's template cost: it describes the line, and costs added to the line start from it."""
    costs: dict[int, Cost] = field(default_factory=dict)
    """The line's cost in each alternative, by the alternative's id, as it was before any edit."""
    pays_site_price: bool = False

    @cached_property
    def ids(self) -> dict[int, int]:
        """The id of the line's cost in each alternative, kept up to date through edits."""
        return {alternative: cost.id for alternative, cost in self.costs.items()}

    @property
    def first_id(self) -> int:
        """The id of the line's oldest cost, or 0 if it has none."""
        return min(self.ids.values(), default=0)

    @property
    def has_own_price(self) -> bool:
        return isinstance(self.model, UtilityCost) and not self.pays_site_price

    @property
    def supply(self) -> site.Supply:
        """The fuel that the line buys, or None for water and for any other kind of cost."""
        return self.model.fuel if isinstance(self.model, Energy) else None

    @property
    def period(self) -> str:
        return self.model.period if isinstance(self.model, Energy) else ""

    @property
    def is_bill(self) -> bool:
        return isinstance(self.model, UtilityCost) and self.model.by_bill

    @property
    def is_existing(self) -> bool:
        return isinstance(self.model, Replacement) and self.model.of_existing

    @property
    def has_demand(self) -> bool:
        return any(isinstance(cost, Energy) and cost.demand_kw for cost in self.costs.values())

    def asks(self, name: str) -> bool:
        return any(name in cost.asks for cost in self.costs.values())


@dataclass(frozen=True)
class GridRow:
    """One row of the grid: the amount or other detail `entry`, for all of the costs in `line`."""

    line: Line
    entry: Entry
    is_first: bool = False
    title: str = ""
    """The text of the first column, in a row that is not its line's first."""

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def is_price(self) -> bool:
        return self.name in site.PRICES

    @property
    def is_site(self) -> bool:
        """Whether the row holds one value for the whole site, in a cell that spans the alternatives."""
        return self.line.pays_site_price and self.name in _OF_THE_SITE

    @property
    def identity(self) -> Hashable:
        """A key that stays the same for this row after an edit elsewhere, wherever the row has moved."""
        line = self.line
        if self.is_site:
            return line.supply, self.name, line.period if self.name == "price" else ""
        return line.first_id, type(line.model), line.has_own_price, self.name


def amount_label(entry: Entry) -> str:
    return f"{entry.label}, {entry.unit}" if entry.unit else entry.label


def kind_label(project: Project, line: Line) -> str:
    cost = line.model
    if line.is_existing:
        return EXISTING
    words = cost.fuel.label if isinstance(cost, Energy) else project.rules.kind_name(type(cost))
    return f"{words}, {OWN_PRICE}" if line.has_own_price else words


def new_line(project: Project, kind: type[Cost], fuel: Fuel | None = None) -> Line:
    """A blank line for a kind of cost. A one-off cost in it has no date until it is given one."""
    cost = edits.blank_cost(project, project.base.id, kind)
    if isinstance(cost, Energy) and fuel and fuel is not cost.fuel:
        price = site.price_or_blank(project.site_prices, fuel)
        unpriced = Energy(name=fuel.label, fuel=fuel, unit=price.unit, escalation=price.escalation, sector=cost.sector)
        cost = site.joined(project.site_prices, unpriced)
    if not isinstance(cost, UtilityCost):
        return Line(cost.replace(undated=True) if isinstance(cost, DatedCost) else cost)
    supply = site.supply_of(cost)
    if not site.site_price(project.site_prices, supply) and (payers := site.payers((), project.costs, supply)):
        cost = site.joined([site.taken_from(payers[0])], cost).replace(follows_site=payers[0].follows_site)
    return Line(cost, pays_site_price=True)


def existing_equipment(project: Project) -> Line:
    return Line(new_line(project, Replacement).model.replace(name=EXISTING, of_existing=True))


def with_own_price(line: Line) -> Line:
    """A blank line for the same fuel or water, from another supplier."""
    cost = line.model
    assert isinstance(cost, UtilityCost)
    blank = type(cost)(name=ANOTHER_SUPPLIER, unit=cost.unit, meant=(OWN_SUPPLIER,))
    if isinstance(cost, Energy):
        blank = blank.replace(fuel=cost.fuel, sector=cost.sector, escalation=site.blank_price(cost.fuel).escalation)
    return Line(blank)


def lines_of(project: Project) -> list[Line]:
    """The study's costs, grouped into lines. Repurchases are left out, since each is shown under its equipment."""
    supplies = {site.supply_of(cost) for cost in project.costs if isinstance(cost, UtilityCost)}
    payers = {cost.id for supply in supplies for cost in site.payers(project.site_prices, project.costs, supply)}
    lines: dict[Hashable, Line] = {}
    for alternative in project.alternatives:
        costs = project.costs_of(alternative)
        tied = {again.id for again in repurchases(costs).values()}
        repeats: Counter[Hashable] = Counter()
        for cost in (each for each in costs if each.id not in tied):
            alike = (getattr(cost, name, None) for name in _ALIKE)
            key = (type(cost), cost.name.strip().casefold(), cost.id in payers, *alike)
            repeats[key] += 1
            line = lines.setdefault((key, repeats[key]), Line(cost, pays_site_price=cost.id in payers))
            line.costs[alternative.id] = cost
    return list(lines.values())


def _equipment_entries(cost: Asset, amounts: list[Field]) -> list[Entry]:
    bought: list[Entry] = [each for each in amounts if each.name not in ("residual_amount", "disposal")]
    life = equipment.LIFE
    if isinstance(cost, Capital):
        bought.append(details.PAYOUT)
    elif isinstance(cost, Replacement) and cost.of_existing:
        bought = [details.REMAINING_LIFE, replace(amounts[0], label="Cost of what replaces it")]
        life = replace(life, label="Life of what replaces it")
    else:
        bought.append(details.DUE)
    later = [] if isinstance(cost, Capital) else [details.PRICE_CHANGE]
    disposal = (each for each in amounts if each.name == "disposal")
    return [*bought, *later, life, equipment.REPLACEMENT, equipment.RESIDUAL, *disposal]


def _utility_entries(project: Project, line: Line, amounts: list[Field]) -> list[Entry]:
    costs, is_water = line.costs.values(), isinstance(line.model, Water)
    if is_water and not any(getattr(cost, name) or name in cost.asks for cost in costs for name in _WINTER):
        amounts = _worded_for_all_year(project, amounts)
    if period := line.period:
        amounts = [replace(each, label=f"{period} price") if each.name == "price" else each for each in amounts]
    return [
        *(each for each in amounts if each.name not in (*site.PRICES, *_AFTER_THE_SITE)),
        *([] if is_water else [details.FALLING_OUTPUT]),
        details.PERIODS,
        *(each for each in amounts if each.name in site.PRICES and each.name != "demand_rate"),
        details.PRICE_CHANGE,
        *([details.SEWER_PRICE_CHANGE] if is_water else []),
        *(each for name in ("demand_rate", *_AFTER_THE_SITE) for each in amounts if each.name == name),
    ]


def _worded_for_all_year(project: Project, amounts: list[Field]) -> list[Field]:
    """Water's summer fields, labelled for the whole year."""
    saved = " saved" if project.rules.entered_as_savings else ""
    words = {name: label + (saved if name in site.QUANTITIES else "") for name, label in _ALL_YEAR.items()}
    units = {each.name: f"{each.unit} a year" for each in amounts if each.name in site.QUANTITIES}
    return [replace(e, label=words.get(e.name, e.label), unit=units.get(e.name, e.unit)) for e in amounts]


def entries_of(project: Project, line: Line) -> list[Entry]:
    """Every row that the line could have, in order."""
    cost = line.model
    amounts = amount_fields(project, cost)
    match cost:
        case Capital() | Replacement():
            return _equipment_entries(cost, amounts)
        case Energy() | Water():
            return _utility_entries(project, line, amounts)
        case Investment():
            shares = (each for each in own_fields(project, cost) if each.name in ("sioh_share", "design_share"))
            return [amounts[0], *(details.markup(each, k) for k, each in enumerate(shares)), *amounts[1:]]
        case Financing():
            return [amounts[0], details.TERMS, *amounts[1:]]
        case OneOff() | ContractFee():
            return [*amounts, details.DUE, details.PRICE_CHANGE]
        case Benefit():
            return [*amounts, *([] if cost.once else [details.PERIODS])]
        case Yearly():
            return [*amounts, details.PERIODS, details.PRICE_CHANGE]
        case ContractPayment():
            return [*amounts, details.CONTRACT_PERIODS, details.PRICE_CHANGE]
        case _:
            assert_never(cost)


def _is_shown(project: Project, entry: Entry, line: Line) -> bool:
    costs = line.costs.values()
    if not costs:
        return entry.name == "financed"
    if line.asks(entry.name) and entry.name != "demand_months":
        return True
    if isinstance(entry, Detail):
        return any(entry.is_used(project, cost) for cost in costs)
    if entry.name == "demand_months" and (line.asks("demand_kw") or line.has_demand):
        return True
    if entry.name in _ALWAYS_SHOWN or (entry.name == "demand_rate" and line.pays_site_price and not line.is_bill):
        return True
    partner = _SHOWN_WITH.get(entry.name, entry.name)
    has_partner = not line.is_bill and not all(cost.is_default(partner) for cost in costs)
    return has_partner or line.asks(partner) or not all(cost.is_default(entry.name) for cost in costs)


def hidden_entries(project: Project, line: Line) -> list[Entry]:
    """The line's hidden rows that the user can add from the menu. Prices and demand months appear by themselves."""
    hidden = (each for each in entries_of(project, line)[1:] if not _is_shown(project, each, line))
    offered = (each for each in hidden if not isinstance(each, Detail) or each.is_optional)
    return [each for each in offered if each.name not in (*site.PRICES, "demand_months")]


def _rows_of(project: Project, line: Line) -> list[GridRow]:
    first, *others = entries_of(project, line)
    return [GridRow(line, first, True), *(GridRow(line, each) for each in others if _is_shown(project, each, line))]


def _site_rows(project: Project, lines: list[Line]) -> Iterator[GridRow]:
    """The rows of lines that pay one site price: their quantities, then the shared price, then their billed demand."""
    rows = [row for line in lines for row in _rows_of(project, line)]
    yield from (row for row in rows if not row.is_site and row.name not in _AFTER_THE_SITE)
    yield from _price_rows(rows, lines)
    # Demand is billed once a month whatever the time of use, so the first period holds it.
    periods = [line for line in lines if line.period]
    for row in (each for each in rows if each.name in _AFTER_THE_SITE):
        if row.line not in periods[1:] or row.line.has_demand:
            yield replace(row, title=project.name_of(row.line.model) if row.name == "demand_kw" else "")


def _price_rows(rows: list[GridRow], lines: list[Line]) -> Iterator[GridRow]:
    """The site-wide price rows among `rows`, without repeats, however many of the `lines` pay that price."""
    # The last line comes first, so that a copied price is beside its quantity. One entered as a bill has no price.
    sites: dict[Hashable, GridRow] = {}
    for row in sorted((row for row in rows[::-1] if row.is_site), key=lambda row: row.line.is_bill):
        sites.setdefault(row.identity, row)
    places = {line: position for position, line in enumerate(lines)}
    in_order = sorted(sites.values(), key=lambda row: (_OF_THE_SITE.index(row.name), places[row.line]))
    for position, row in enumerate(in_order):
        yield replace(row, title="" if position else f"The site's {supply_words(row.line.supply)}")


def _offered_lines(project: Project, lines: list[Line]) -> Iterator[Line]:
    """Blank lines for the usual kinds of cost that the study does not have yet."""
    rules, used = project.rules, {type(line.model) for line in lines if not line.is_existing}
    if Replacement in rules.kinds and not any(line.is_existing for line in lines):
        yield existing_equipment(project)
    yield from (new_line(project, kind) for kind in rules.kinds if kind not in used)
    power = [line for line in lines if line.supply is Fuel.ELECTRICITY]
    if power and not rules.entered_as_savings and all(line.pays_site_price for line in power):
        yield with_own_price(Line(power[0].model))


def grid_rows(project: Project) -> list[GridRow]:
    """All rows, by kind of cost and then oldest first, so that none moves when edited. Unused kinds get a blank row."""
    lines = lines_of(project)
    if project.alternatives:
        lines += list(_offered_lines(project, lines))
    kinds = {kind: position for position, kind in enumerate((Investment, *project.rules.kinds))}
    supplies: dict[Hashable, int] = {}
    for cost in sorted(project.costs, key=lambda cost: cost.id):
        if isinstance(cost, UtilityCost):
            supplies.setdefault(site.supply_of(cost), len(supplies))

    def group(line: Line) -> tuple[int, int, bool]:
        model = line.model
        supply = supplies.get(site.supply_of(model), 0) if isinstance(model, UtilityCost) else 0
        is_later = line.has_own_price or (isinstance(model, Replacement) and not model.of_existing)
        return kinds.get(type(model), len(kinds)), supply, is_later

    lines.sort(key=lambda line: (group(line), line.first_id))
    rows: list[GridRow] = []
    for _, alike in groupby(lines, group):
        together = list(alike)
        if together[0].pays_site_price:
            rows += _site_rows(project, together)
        else:
            rows += (row for line in together for row in _rows_of(project, line))
    return rows
