"""Lines 2 and 3 of the ECIP sheet, and the tables of measures and items that follow a sheet with many."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from blcc_desktop.engine.ecip import EcipLine, EcipSheet
from blcc_desktop.engine.results import Results
from blcc_desktop.model.choices import Category, Unit
from blcc_desktop.model.costs import AuditedMeasure, Energy, Investment, Periodic, Water
from blcc_desktop.model.kinds import UtilityCost, of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import FULL_USAGE, usage_for
from blcc_desktop.model.site import has_quantity
from blcc_desktop.model.span import ONE_YEAR, Span
from blcc_desktop.model.units import GALLONS, mmbtu_per_unit
from blcc_desktop.reports.document import Block, Cell, Figure, Heading, Paragraph, Row, Table, Trace, Weight
from blcc_desktop.reports.sections.charts import GROUPS
from blcc_desktop.text.wording import counted, month_year, number

_ENERGY, _WATER = GROUPS["Energy"], GROUPS["Water"]
_NON_ENERGY = {"Annually recurring": Category.OMR_RECURRING, "Non-annually recurring": Category.OMR_NONRECURRING}
_SUFFIXES = {Category.DEMAND: ", demand charges", Category.REBATE: ", rebate", Category.WATER_DISPOSAL: ", disposal"}
_MOST_REPEATS = 3
_MOST_ITEMS = 14
"""A sheet with more items than this would not keep to one page, so it totals them by fuel."""


class _Usage(NamedTuple):
    """The quantity of energy, water or demand that a line of the ECIP sheet saves in a year."""

    quantity: float
    unit: str
    """The unit of `quantity`: MMBtu, kgal or kW, or the fuel's own unit if its heat content is unknown."""
    as_entered: float = 0.0
    entered_unit: str = ""
    """The unit of `as_entered`, the quantity before its conversion to MMBtu. Empty if there was no conversion."""


def _measures_of(project: Project) -> list[AuditedMeasure]:
    return [measure for cost in of_kind(project.costs, Investment) for measure in cost.measures]


def is_totalled(results: Results, sheet: EcipSheet) -> bool:
    """Whether the sheet totals its items by fuel, and lists them after it."""
    items = {(line.cost.id, line.category) for line in sheet.lines if line.amount or line.present_value}
    return len(_measures_of(results.project)) > 1 or len(items) > _MOST_ITEMS


def _is_bill(line: EcipLine) -> bool:
    is_use = line.category in (Category.ENERGY, Category.WATER)
    return is_use and isinstance(line.cost, UtilityCost) and not has_quantity(line.cost)


def _stops_after(line: EcipLine) -> Span | None:
    """How long a saving lasts if its usage is 100% and then 0, else None. That explains a low discount factor."""
    usage = getattr(line.cost, "disposal_usage" if line.category is Category.WATER_DISPOSAL else "usage", FULL_USAGE)
    length = usage[0].length
    return length if length and usage == usage_for(length) else None


def _usage(results: Results, line: EcipLine) -> _Usage | None:
    cost, sign = line.cost, line.times_a_year * (1 if line.avoided or results.ecip else -1)
    if _is_bill(line):
        return None
    if isinstance(cost, Energy) and line.category is Category.DEMAND and cost.demand_kw:
        return _Usage(sign * cost.demand_kw * cost.interval.in_years, "kW")
    if isinstance(cost, Energy) and line.category is Category.ENERGY:
        saved, heat = sign * cost.quantity, mmbtu_per_unit(cost.fuel, cost.unit)
        if heat and cost.unit is not Unit.MMBTU:
            return _Usage(saved * heat, Unit.MMBTU.label, saved, cost.unit.plural)
        return _Usage(saved, Unit.MMBTU.label if heat else cost.unit.plural)
    if isinstance(cost, Water):
        used, disposed = cost.summer_use + cost.winter_use, cost.summer_disposal + cost.winter_disposal
        gallons = (used if line.category is Category.WATER else disposed) * GALLONS.get(cost.unit, 0)
        return _Usage(sign * gallons / 1000, "kgal")
    return None


def _supply(line: EcipLine) -> str:
    """The name of the row that a line is totalled in: its fuel or "Water", with any suffix such as ", rebate"."""
    return (line.cost.fuel.label if isinstance(line.cost, Energy) else "Water") + _SUFFIXES.get(line.category, "")


def _item_name(results: Results, line: EcipLine) -> str:
    name = results.project.name_of(line.cost)
    is_plain = line.category is Category.DEMAND and name.lower().endswith("demand")
    return name if is_plain else name + _SUFFIXES.get(line.category, "")


def _avoided_or_new(results: Results, line: EcipLine, name: str) -> str:
    return name if results.ecip else f"{name} ({'avoided' if line.avoided else 'new'})"


def _discounted(sheet: EcipSheet, lines: Sequence[EcipLine]) -> list[Cell]:
    """Three cells for lines of one category: their summed amount, its discount factor, and their present value."""
    amount, value = sum(line.amount for line in lines), sum(line.present_value for line in lines)
    first, trace = lines[0], None
    if len(lines) == 1:
        trace = Trace.saving(sheet.comparison, (first.category,), period=first.period, cost=first.cost.id)
    return [Figure(amount), Figure(value / amount if amount else None, "number", 3), Figure(value, trace=trace)]


def _sums(sheet: EcipSheet, categories: tuple[Category, ...]) -> list[Cell]:
    lines = [line for line in sheet.lines if line.category in categories]
    discounted = Figure(sum(line.present_value for line in lines), trace=Trace.saving(sheet.comparison, categories))
    return [Figure(sum(line.amount for line in lines)), "", discounted]


def _quantity(value: float) -> Figure:
    return Figure(value, "number", 1 if abs(value) < 100_000 else 0)


def _utility_row(results: Results, sheet: EcipSheet, name: str, lines: Sequence[EcipLine]) -> Row:
    """One row of section 2, summing `lines` of one fuel or water. They must share a unit, or all lack a quantity."""
    first, usages = lines[0], [usage for line in lines if (usage := _usage(results, line))]
    cells: list[Cell] = ["", "", ""]
    if _is_bill(first):
        name += " (only the dollars saved are known)"
    if saved := sum(usage.quantity for usage in usages):
        cells = [Figure.unit_price(sum(line.amount for line in lines) / saved), _quantity(saved), usages[0].unit]
    if len(units := {usage.entered_unit for usage in usages}) == 1 and all(units):
        name += f", {number(sum(usage.as_entered for usage in usages), 0)} {usages[0].entered_unit}"
    if all(line.is_averaged for line in lines):
        name += ", averaged over the years of service"
    elif len(lengths := set(map(_stops_after, lines))) == 1 and (length := lengths.pop()):
        name += f", for {length}"
    return Row([_avoided_or_new(results, first, name), *cells, *_discounted(sheet, lines)])


def _utility_rows(results: Results, sheet: EcipSheet, lines: Sequence[EcipLine], by_fuel: bool) -> list[Row]:
    if not by_fuel:
        return [_utility_row(results, sheet, _item_name(results, line), [line]) for line in lines]
    alike: dict[tuple[str, str, bool], list[EcipLine]] = {}
    for line in lines:
        usage = _usage(results, line)
        alike.setdefault((_supply(line), usage.unit if usage else "~", line.avoided), []).append(line)
    return [_utility_row(results, sheet, key[0], alike[key]) for key in sorted(alike)]


def _saves_something(results: Results, line: EcipLine) -> bool:
    usage = _usage(results, line)
    return bool(line.amount or line.present_value or (usage and usage.quantity))


def utilities_table(results: Results, sheet: EcipSheet, by_fuel: bool) -> Table:
    """The table of the sheet's line 2, energy and water savings: a row for each item, or each fuel if `by_fuel`."""
    rows = []
    for title, categories, unit in (("Energy subtotal", _ENERGY, "MMBtu"), ("Water subtotal", _WATER, "kgal")):
        if lines := [line for line in sheet.lines if line.category in categories and _saves_something(results, line)]:
            usages = (_usage(results, line) for line in lines if line.category is categories[0])
            used = sum(usage.quantity for usage in usages if usage and usage.unit == unit)
            quantity: list[Cell] = [_quantity(used), unit] if used else ["", ""]
            rows += _utility_rows(results, sheet, lines, by_fuel)
            rows.append(Row([title, "", *quantity, *_sums(sheet, categories)], Weight.SUBTOTAL))
    rows.append(Row(["Total", "", "", "", *_sums(sheet, (*_ENERGY, *_WATER))], Weight.TOTAL))
    headers = ["Item", "Unit cost", "Usage savings", "Unit", "Annual savings", "Discount factor", "Discounted savings"]
    return Table(headers, rows)


def _occurrence(results: Results, line: EcipLine) -> str:
    if line.is_averaged and isinstance(line.cost, Periodic):
        lasts = f"For {line.cost.duration}" if line.cost.duration else "Annual"
        after = f" after {line.cost.start}" if line.cost.start else ""
        return f"{lasts}{after}, averaged over the years of service"
    if line.time is None:
        interval = line.cost.interval if isinstance(line.cost, Periodic) else ONE_YEAR
        words = "Annual" if interval == ONE_YEAR else f"Every {interval}, as a yearly amount"
        return f"{words}, for {length}" if (length := _stops_after(line)) else words
    months = round(12 * line.time)
    since = f"{Span.of(months)} after the base date" if months else "the base date"
    return f"{month_year(results.timeline.date_at(line.time))}, {since}"


def _occurrences(results: Results, lines: Sequence[EcipLine]) -> list[tuple[str, EcipLine]]:
    """(when it occurs, line) pairs for one cost. Over three lines are merged into one, to keep the sheet to a page."""
    if len(lines) <= _MOST_REPEATS:
        return [(_occurrence(results, line), line) for line in lines]
    amount, value = sum(line.amount for line in lines), sum(line.present_value for line in lines)
    first, last = (month_year(results.timeline.date_at(line.time or 0.0)) for line in (lines[0], lines[-1]))
    total = replace(lines[0], amount=amount, present_value=value, period=None)
    return [(f"{len(lines)} times, {first} to {last}", total)]


def non_energy_table(results: Results, sheet: EcipSheet, totalled: bool) -> Table:
    """The table of the sheet's line 3, non-energy savings: a row for each item, or only subtotals if `totalled`."""
    rows = []
    for title, category in _NON_ENERGY.items():
        lines = [line for line in sheet.lines if line.category is category and _saves_something(results, line)]
        if lines and totalled:
            items = counted(len({line.cost.id for line in lines}), "item")
            rows.append(Row([title, f"{items}, listed after the sheet", *_discounted(sheet, lines)]))
        elif lines:
            for _, of_one_cost in groupby(lines, lambda line: line.cost.id):
                for occurrence, line in _occurrences(results, list(of_one_cost)):
                    name = _avoided_or_new(results, line, results.project.name_of(line.cost))
                    rows.append(Row([name, occurrence, *_discounted(sheet, [line])]))
            rows.append(Row([f"{title} subtotal", "", *_sums(sheet, (category,))], Weight.SUBTOTAL))
    # Yearly and one-off amounts add up only once they are discounted.
    rows.append(Row(["Total", "", "", "", _sums(sheet, tuple(_NON_ENERGY.values()))[-1]], Weight.TOTAL))
    return Table(["Item", "Occurrence", "Savings or cost", "Discount factor", "Discounted savings"], rows)


def _measure_figures(cost: float, lines: Sequence[EcipLine]) -> list[Cell]:
    yearly, value = sum(line.amount for line in lines if line.time is None), sum(line.present_value for line in lines)
    return [Figure(cost), Figure(yearly), Figure(value), Figure(value / cost if cost > 0 else None, "number", 2)]


def _measures_table(results: Results, sheet: EcipSheet, measures: Sequence[AuditedMeasure]) -> Table:
    lines: dict[str | None, list[EcipLine]] = {measure.name: [] for measure in measures}
    for line in sheet.lines:
        name = line.cost.name.rpartition(": ")[0]
        lines.setdefault(name if name in lines else None, []).append(line)
    rows = [Row([each.name, str(each.life), *_measure_figures(each.cost, lines[each.name])]) for each in measures]
    rest = round(sheet.total_investment - sum(each.cost for each in measures), 2)
    if rest or None in lines:
        figures = _measure_figures(rest, lines.get(None, []))[:-1]
        rows.append(Row(["SIOH, design and other items", "", *figures, ""]))
    rows.append(Row(["Total", "", *_measure_figures(sheet.total_investment, sheet.lines)], Weight.TOTAL))
    return Table(["Measure", "Life", "Investment", "Annual savings", "Discounted savings", "SIR"], rows)


def details(results: Results, sheet: EcipSheet) -> list[Block]:
    """The measures and items behind a sheet that is totalled by fuel."""
    if not is_totalled(results, sheet):
        return []
    blocks: list[Block] = []
    if measures := _measures_of(results.project):
        words = "Each measure's investment is the audit's first cost, less its incentive and the value of its salvage."
        blocks += [Heading("Measures", 2), _measures_table(results, sheet, measures), Paragraph.muted(words)]
    items = {
        "Line 2, item by item": utilities_table(results, sheet, by_fuel=False),
        "Line 3, item by item": non_energy_table(results, sheet, totalled=False),
    }
    for title, table in items.items():
        blocks += [Heading(title, 2), table.without_empty_columns()] if len(table.rows) > 1 else []
    return blocks
