"""Settling what each column holds, by its own cells and by arithmetic with the other columns."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blcc_desktop.data.saving_prices import unit_of
from blcc_desktop.data.spellings import without_brackets
from blcc_desktop.formats.header_words import resource_sold_as
from blcc_desktop.formats.portfolios.cells import cell_reader, size_of
from blcc_desktop.formats.portfolios.columns import FIGURES, OF_A_RESOURCE, ONCE, SAVINGS, YEARLY, Column, Role
from blcc_desktop.formats.portfolios.headers import OTHER_TERMS, understand
from blcc_desktop.formats.portfolios.savings import mmbtu
from blcc_desktop.formats.table_cells import is_blank, shows_dollars
from blcc_desktop.formats.tables import Grid
from blcc_desktop.model.portfolio.savings import Resource
from blcc_desktop.text.wording import quoted, quoted_list

Figures = NDArray[np.float64]
_COUNTS = ("qty", "quantity", "count", "fixtures", "noofunits", "numberofunits", "nooffixtures", "numberoffixtures")
_LABEL = re.compile(r"([A-Za-z]{1,4}[-. #]*)?\d[\d.-]*[a-z]?")
_NONZERO = re.compile(r"\W*[0.,]*[1-9]")
_STATES_A_SCALE = re.compile(r"(?i)\bin (\$ ?)?(thousands|millions)\b|\$ ?('?000s?|k|mm?|thousands|millions)\b")
_SAYS_ALL_DOLLARS = re.compile(
    r"(?i)\W*(all )?(dollars?|\$|usd)( figures| amounts| values)?( are)? in (thousand|million)s\W*"
)
_BEFORE = re.compile(r"(?i)\b(existing|baseline|current|before|pre)\b(-?retrofit)?")
_AFTER = re.compile(r"(?i)\b(proposed|after|post|new)\b(-?retrofit)?")
_ADDING = (Role.OM, Role.OM_COST, Role.INCENTIVE)
_SAMPLED_ROWS, _MOST_PARTS = 300, 8
_SOURCE_FACTORS = (1.0, 2.8, 3.1, 3.4)
"""The multipliers on electricity in a total of energy: 1 for site energy, or about 3 for the power plant's fuel."""


def _agree(one: Figures, other: Figures, within: float = 0.01) -> bool:
    """Whether two columns match, to the fraction `within`, in over four fifths of the readable rows not both 0."""
    used = np.isfinite(one + other) & ((one != 0) | (other != 0))
    size = np.maximum(abs(one), abs(other))[used]
    return bool(used.any() and (abs(one[used] - other[used]) <= within * size + np.minimum(1, size / 20)).mean() > 0.8)


class _Table:
    def __init__(self, columns: Sequence[Column], grid: Grid, header: range) -> None:
        self.columns = list(columns)
        self.number = grid.only(k for k, column in enumerate(columns) if column.role in FIGURES).number
        self._rows = [row for row in grid.rows[header.stop :] if len(row) - row.count("") > 1]
        self._figures: dict[int, Figures] = {}

    def having(self, *roles: Role) -> dict[int, Column]:
        return {k: column for k, column in enumerate(self.columns) if column.role in roles and not column.doubt}

    def guessed(self, *roles: Role) -> dict[int, Column]:
        return {k: column for k, column in self.having(*roles).items() if column.is_guessed}

    def quantities(self) -> dict[int, Column]:
        return {k: column for k, column in self.having(*Role).items() if column.is_quantity}

    def cells(self, k: int) -> Iterator[str]:
        return (row[k] for row in self._rows if k < len(row) and not is_blank(row[k].strip("-")))

    def figures(self, k: int) -> Figures:
        """The scaled numbers in column `k` of the sampled rows. A blank is 0, and an unreadable cell is NaN."""
        if k not in self._figures:
            column = self.columns[k]
            read = cell_reader(column if column.role and not column.doubt else Column("", Role.SAVED), self.number)
            found = [read(row[k] if k < len(row) else "") for row in self._rows[:_SAMPLED_ROWS]]
            self._figures[k] = np.array([np.nan if x.fault or x.is_unknown else size_of(x) or 0.0 for x in found])
        return self._figures[k]

    def sum(self, positions: Sequence[int] | dict[int, Column]) -> Figures:
        return sum(map(self.figures, positions), np.zeros(min(len(self._rows), _SAMPLED_ROWS)))

    def parts_of(self, k: int, others: Sequence[int]) -> tuple[int, ...]:
        """The positions of the largest set of `others` that adds up to column `k`. It is empty if no set does."""
        others = [j for j in others if j != k][:_MOST_PARTS]
        subsets = (each for size in range(len(others), 0, -1) for each in combinations(others, size))
        return next((each for each in subsets if _agree(self.figures(k), self.sum(each))), ())

    def titles(self, *positions: int) -> str:
        return quoted_list(self.columns[k].title for k in positions)

    def change(self, k: int, **changes: Any) -> None:
        self.columns[k] = replace(self.columns[k], **changes)
        self._figures.pop(k, None)

    def leave_out(self, k: int, remark: str = "", is_total: bool = False) -> None:
        self.columns[k] = Column(self.columns[k].title, remark=remark, is_total=is_total)


def _judge_by_cells(table: _Table) -> None:
    """Leave out or reassign columns whose cells don't fit their header's role, such as names under “Gas utility”."""
    for k, column in enumerate(table.columns):
        if not column.is_guessed or column.role in (None, Role.NAME, Role.CATEGORY):
            continue
        cells = list(islice(table.cells(k), _SAMPLED_ROWS))
        if column.doubt and not any(map(_NONZERO.match, table.cells(k))):
            table.leave_out(k, "it has no figures but zeros" if cells else "")
        elif cells and not column.doubt:
            readings = map(cell_reader(column, table.number), cells)
            has_figures = column.role in FIGURES and any(re.match(r"[-+$(=#~<> ]*[\d.]|[=#]", cell) for cell in cells)
            if has_figures or any(each.value is not None or each.is_unknown for each in readings):
                continue
            if "location" in column.words:
                table.change(k, role=Role.FACILITY, rank=50)
            else:
                table.leave_out(k, f"its cells, such as {quoted(cells[0])}, do not fit {quoted(column.label)}")
    for k, column in table.guessed(Role.NAME).items():
        if len(table.having(Role.NAME)) > 1 and ("#" in column.title or all(map(_LABEL.fullmatch, table.cells(k)))):
            table.change(k, role=Role.NUMBER)


def _uses(table: _Table, when: re.Pattern[str]) -> dict[tuple[Resource | None, str], tuple[int, Column]]:
    """The position and `Column`, read as a saving, of each use whose title matches `when`, keyed by fuel and unit."""
    found = {}
    for k, column in enumerate(table.columns):
        if column.is_guessed and not column.role and "saved" not in column.words and when.search(column.title):
            use = understand(f"Saved {when.sub('', column.title)}")
            if use.role is Role.SAVED and not use.doubt:
                found[use.resource or resource_sold_as(use.units.unit), use.unit] = k, replace(use, title=column.title)
    return found


def _pair_before_and_after(table: _Table) -> None:
    """Pair each fuel's columns of use before and after the measure, to give its saving if no other column does."""
    savings = (column for column in table.columns if column.role in (Role.SAVED, Role.OVERALL, Role.TOTAL))
    given, after = {c.resource or resource_sold_as(c.units.unit) for c in savings if not c.doubt}, _uses(table, _AFTER)
    for key, (k, use) in _uses(table, _BEFORE).items():
        if key in after and given.isdisjoint((None, key[0])):
            j, later = after[key]
            table.columns[k], table.columns[j] = replace(use, pair=j), replace(later, role=Role.ADDED, pair=k)


def _tell_dollars_from_quantities(table: _Table) -> None:
    """Decide from the cells, or from a Unit column, whether savings with no unit in their header are in dollars."""
    is_by_fuel = table.having(Role.FUEL) and table.having(Role.UNIT) and not table.having(*SAVINGS)
    for k, column in enumerate(table.columns):
        if is_by_fuel and column.is_guessed and column.words == {"quantity"}:
            table.change(k, role=Role.SAVED)
    for k, column in table.having(Role.SAVED, Role.ADDED, Role.OVERALL).items():
        if column.units.is_money or column.units.unit:
            continue
        cells = list(islice(filter(_NONZERO.match, table.cells(k)), _SAMPLED_ROWS))
        if cells and all(map(shows_dollars, cells)):
            table.change(k, unit=f"$ {column.unit}".strip())
        elif column.role is Role.OVERALL and column.is_guessed and not table.quantities():
            if table.having(Role.UNIT):
                table.change(k, role=Role.SAVED)
            elif table.having(Role.PRICE):
                table.change(k, doubt="It could be dollars or a quantity. Give its unit.")
    for k in table.guessed(Role.UNIT) if not (table.quantities() or table.having(Role.OVERALL)) else ():
        table.leave_out(k)


def _share_of_cost(table: _Table, amounts: int, prices: int) -> float:
    """The median, over the rows, of column `amounts` times column `prices` as a share of the first cost."""
    shares = table.figures(amounts) * table.figures(prices) / table.sum(list(table.having(Role.INVESTMENT))[:1])
    return float(np.median(shares[np.isfinite(shares)])) if np.isfinite(shares).any() else 0.0


def _drop_equipment_prices(table: _Table) -> None:
    """Leave out a price column that names no utility if it prices equipment, or mark it as in doubt if it might."""
    counts = [k for k, column in enumerate(table.columns) if without_brackets(column.title) in _COUNTS]
    of_energy = [c for c in table.having(Role.PRICE).values() if not c.resource or c.resource.is_energy]
    for k, column in enumerate(table.columns):
        if not _is_bare_price(column):
            continue
        is_spare = any(other.rank < column.rank or column.doubt for other in of_energy)
        makes_up_the_cost = any(0.25 <= _share_of_cost(table, j, k) <= 1.05 for j in counts)
        if is_spare or makes_up_the_cost or not (table.quantities() or table.having(Role.OVERALL)):
            table.leave_out(k, "it is not a price of energy")
        elif ("cost" in column.words or counts) and any(_share_of_cost(table, j, k) > 10 for j in table.quantities()):
            table.change(k, doubt="It could be the price of equipment or of energy.")


def _is_bare_price(column: Column) -> bool:
    """Whether the column seems to be a price, but its header names no fuel, utility or unit."""
    is_named = column.resource or column.words & {"energy", "utility"} or (not column.doubt and column.units.unit)
    return column.role is Role.PRICE and column.is_guessed and not is_named


def _name_resources(table: _Table) -> None:
    """Without a Fuel column, infer the fuel of each saving and price from its unit, or from which one is unmatched."""
    if table.having(Role.FUEL):
        return
    for k, column in table.having(*OF_A_RESOURCE).items():
        is_energy_total = {"total", "energy"} <= column.words and len(table.quantities()) > 2
        if column.resource is None and not is_energy_total and (resource := resource_sold_as(column.units.unit)):
            table.change(k, resource=resource)
    _drop_energy_totals(table)
    saved = {column.resource for column in table.quantities().values()} - {Resource.DEMAND}
    priced = {column.resource for column in table.having(Role.PRICE).values()}
    for k, column in table.having(Role.PRICE).items():
        if column.resource is None and None not in saved:
            doubt = "" if len(saved - priced) == 1 else "It does not say which fuel it is for."
            table.change(k, resource=None if doubt else (saved - priced).pop(), doubt=doubt)
    if None not in priced and len(spare := priced - saved) == 1 and not table.having(Role.UNIT):
        for k in (k for k, column in table.quantities().items() if column.resource is None):
            table.change(k, resource=next(iter(spare)))


def _drop_energy_totals(table: _Table) -> None:
    """Leave out a column of unnamed energy if the fuels add up to it. Otherwise it holds another fuel."""
    columns = table.quantities()
    heat = {k: table.figures(k) * mmbtu(c.resource or Resource.UNNAMED, c.units.unit) for k, c in columns.items()}
    named = {c.resource: heat[k] for k, c in columns.items() if c.resource and c.resource.is_energy}
    for k in (k for k, column in columns.items() if named and column.is_guessed and not column.resource):
        site, power = sum(named.values(), table.sum([])), named.get(Resource.ELECTRICITY, 0.0)
        if any(_agree(heat[k], site + (factor - 1) * power, 0.06) for factor in _SOURCE_FACTORS):
            table.leave_out(k, "it is the sum of the fuels", is_total=True)
        elif "total" in columns[k].words or _agree(np.where(site, heat[k], np.nan), np.maximum(site, 0), 0.06):
            table.change(k, is_total=True)


def _drop_unpriced_demand(table: _Table) -> None:
    totals = [c for c in table.having(Role.SAVED, Role.OVERALL, Role.TOTAL).values() if not c.is_quantity]
    has_price = any(column.resource is Resource.DEMAND and column.role is Role.PRICE for column in table.columns)
    covering = {column.resource for column in totals}
    if not (has_price or Resource.DEMAND in covering or (None in covering and Resource.ELECTRICITY not in covering)):
        for k in (k for k, c in table.quantities().items() if c.resource is Resource.DEMAND and c.is_guessed):
            table.leave_out(k, "kW has no price of its own here, so it is not counted")


def _keep_each_figure_once(table: _Table, group: list[int]) -> None:
    """Among the columns in `group`, of one role, leave out sums and repeats, keep parts, and mark the rest in doubt."""
    _drop_summed_parts(table, group)
    main, title = table.columns[group[0]], table.titles(group[0])
    is_whole = _is_whole(main)
    lacks_soft_costs = main.rank > 0 or "construction" in main.title.lower()
    for k in (k for k in group[1:] if table.columns[k].is_guessed):
        column, figures, whole = table.columns[k], table.figures(k), table.figures(group[0])
        is_part = column.words & {"part", "soft", "heating", "cooling"} or column.role in _ADDING
        if not figures.any() or not (main.is_guessed or main.role is Role.INCENTIVE):
            table.leave_out(k, f"{title} is taken instead")
        elif column.is_quantity and _agree(figures * _unit_size(column), whole * _unit_size(main), 0.05):
            table.leave_out(k, f"it is {title} in another unit", is_total=True)
        elif is_part and column.title != main.title and (not is_whole or ("soft" in column.words and lacks_soft_costs)):
            continue
        elif is_whole and (is_part or main.rank < column.rank) and not (figures > 1.01 * whole).any():
            table.leave_out(k, f"it is taken to be a part of {title}, though no sum shows that")
        else:
            table.change(k, doubt=f"It seems to hold the same as {title}, with other figures. Leave one out.")


def _is_whole(column: Column) -> bool:
    """Whether the title says that the column holds all of its figure, and not just a part."""
    return "total" in column.words or (column.role is Role.INVESTMENT and not column.words & {"part", "soft"})


def _drop_summed_parts(table: _Table, group: list[int]) -> None:
    """Leave out the columns in `group` that add up to another of its columns, and remove them from `group`."""
    for k in list(group):
        for j in table.parts_of(k, [j for j in group if table.columns[j].is_guessed]) if k in group else ():
            table.leave_out(j, f"the figures show that it is counted in {table.titles(k)}")
            group.remove(j)


def _unit_size(column: Column) -> float:
    resource = column.resource or Resource.UNNAMED
    unit = unit_of(resource, column.units.unit)
    return (resource.size_of(unit) if unit else None) or np.nan


def _drop_repeats(table: _Table) -> None:
    _drop_cost_net_of_incentive(table)
    alike = defaultdict(list)
    for k, column in sorted(table.having(*Role).items(), key=lambda each: (each[1].rank, "total" not in each[1].words)):
        alike[column.role, column.resource, column.is_quantity].append(k)
    for (role, _, _), (first, *rest) in alike.items():
        if rest and role in (*ONCE, *YEARLY):
            _keep_each_figure_once(table, [first, *rest])
            continue
        for k in rest:
            is_tied = role in (Role.PRICE, Role.LIFE) and table.columns[k].rank == table.columns[first].rank
            if is_tied and not _agree(table.figures(k), table.figures(first)):
                table.change(k, doubt=f"It seems to hold the same as {table.titles(first)}. Leave one out.")
            else:
                table.leave_out(k, f"{table.titles(first)} is taken instead")
    if any("net" in column.words for column in table.guessed(Role.INVESTMENT).values()):
        for k in table.guessed(Role.INCENTIVE):
            table.leave_out(k, "the cost is net of it already")


def _drop_cost_net_of_incentive(table: _Table) -> None:
    """Of two costs that differ by the incentive, keep one, so that the incentive counts once."""
    costs, rebates = table.guessed(Role.INVESTMENT), table.sum(table.having(Role.INCENTIVE))
    for k in costs if len(costs) > 1 and rebates.any() else ():
        others = [j for j in costs if j != k]
        gross = np.where(rebates, table.figures(k) + rebates, np.nan)
        if any(_agree(gross, table.sum(each), 0.001) for each in (others, *zip(others))):
            # An incentive that is written as a negative amount leads from the gross cost to the net.
            is_gross = rebates.sum() < 0
            table.leave_out(k, f"it is the cost {'before' if is_gross else 'less'} the incentive", is_total=True)
            for j in table.guessed(Role.INCENTIVE) if is_gross else ():
                table.leave_out(j, "the cost is net of it already")


def _drop_harmless_doubts(table: _Table) -> None:
    """Leave out a column in doubt if it only sums or restates others, or prices demand when none is saved."""
    has_demand = any(column.resource is Resource.DEMAND for column in table.quantities().values())
    for k, column in enumerate(table.columns):
        if not column.doubt or column.role is None or not column.is_guessed:
            continue
        peers = table.having(*SAVINGS) if column.role in (Role.SAVED, Role.ADDED, Role.OVERALL, Role.TOTAL) else {}
        peers = peers or table.having(column.role)
        is_covered = any(column.resource in (None, peer.resource) or not peer.resource for peer in peers.values())
        is_use = column.role is Role.ADDED and "added" not in column.words
        is_restated = is_use or column.words & OTHER_TERMS or (column.role in ONCE and "per" in column.words)
        if column.role is Role.PRICE:
            if column.resource is Resource.DEMAND and not has_demand:
                table.leave_out(k, "no demand is saved")
        elif len(parts := table.parts_of(k, list(peers))) > 1:
            table.leave_out(k, f"it is the sum of {table.titles(*parts)}", is_total=True)
        elif is_restated and is_covered:
            table.leave_out(k, "it is not in dollars or units a year")


def _place_om_by_payback(table: _Table) -> None:
    """Use the sheet's paybacks to decide whether its one column of overall savings includes O&M, and set its role."""
    totals, om = table.guessed(Role.OVERALL, Role.TOTAL), table.sum(table.having(Role.OM, Role.OM_COST))
    if len(totals) != 1 or not (paybacks := table.having(Role.PAYBACK)):
        return
    ((k, column),), cost = totals.items(), table.sum(table.having(Role.INVESTMENT))
    years = np.where((om != 0) & (table.sum(paybacks) > 0), table.sum(paybacks), np.nan)
    costs = cost, cost - table.sum(table.having(Role.INCENTIVE))
    with_om, without = (any(_agree(years * (table.figures(k) + x), c, 0.02) for c in costs) for x in (0.0, om))
    if with_om != without and "utility" not in column.words:
        table.change(k, role=Role.TOTAL if with_om else Role.OVERALL)


def settled(columns: Sequence[Column], grid: Grid, header: range) -> list[Column]:
    """The columns with their final roles and units: the headers' guesses, corrected by the cells and any text above."""
    table = _Table(columns, grid, header)
    steps = (
        _judge_by_cells, _pair_before_and_after, _tell_dollars_from_quantities, _drop_equipment_prices,
        _drop_unpriced_demand, _name_resources, _drop_repeats, _drop_harmless_doubts, _place_om_by_payback,
    )  # fmt: skip
    with np.errstate(all="ignore"):
        for step in steps:
            step(table)
    scales = [cell for row in grid.rows[: header.start] for cell in row if _STATES_A_SCALE.search(cell)]
    for k, column in table.guessed(*ONCE, *YEARLY).items() if scales else ():
        if column.units.unit or column.units.scale != 1:
            continue
        if (said := _SAYS_ALL_DOLLARS.fullmatch(scales[0])) and not column.is_quantity:
            table.change(k, unit=f"{said[5]} {column.unit or '$'}")
        else:
            table.change(k, doubt=f"Above the table stands {quoted(scales[0])}. Give its unit, such as $ or $k.")
    return table.columns
