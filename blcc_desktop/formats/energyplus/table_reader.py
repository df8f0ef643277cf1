"""A year's use and bills from eplustbl, with the life-cycle cost that it prints."""

import re
from collections.abc import Iterator, Sequence

from blcc_desktop.data.places import letters
from blcc_desktop.engine.energyplus.records import NET_ELECTRICITY, Parameters, Tables, Tariff
from blcc_desktop.formats.energyplus.model_reader import read_parameters
from blcc_desktop.formats.energyplus.objects import PARAMETERS, ModelObject
from blcc_desktop.formats.energyplus.printout import PrintedTable, Printout, bare, read_printout
from blcc_desktop.formats.energyplus.resources import (
    ELECTRICITY,
    PURCHASED_ELECTRICITY,
    describe,
    find_resource,
    resource_of_meter,
)
from blcc_desktop.model.choices import Fuel, Unit
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.units import GALLONS, mmbtu_per_unit
from blcc_desktop.text.parsing import parse_date
from blcc_desktop.text.wording import MONTHS, listed, quoted

_UTILITY, _LIFE_CYCLE = "Annual Building Utility Performance Summary", "Life-Cycle Cost Report"
_END_USES = (_UTILITY, "End Uses")
_ELECTRIC_LOADS = (_UTILITY, "Electric Loads Satisfied")
_TARIFFS = ("Economics Results Summary Report", "Tariff Summary")
_MONTHLY = ("Tariff Report", "Categories")
_SETTINGS = (_LIFE_CYCLE, "Life-Cycle Cost Parameters")
_PRESENT_VALUES = (_LIFE_CYCLE, "Present Value for Recurring, Nonrecurring and Energy Costs")
_TITLES = [title for _, title in (_END_USES, _ELECTRIC_LOADS, _TARIFFS, _MONTHLY, _SETTINGS, _PRESENT_VALUES)]

_MMBTU = {unit.value: mmbtu_per_unit(Fuel.OTHER, unit) for unit in (Unit.GJ, Unit.MJ, Unit.KWH, Unit.THERM)}
_MMBTU |= {"kbtu": 0.001, "mbtu": 1.0, "mmbtu": 1.0}
_GALLONS = {"gal": 1.0, "m3": GALLONS[Unit.CUBIC_METER], "ft3": GALLONS[Unit.CUBIC_FOOT]}
_ON_SITE_SOURCES = ("Total On-Site Electric Sources", "Photovoltaic Power")
_PRINTED_TO_THE_CENT = 1e8
_Bills = dict[str, tuple[float, ...]]


def _quantity(table: PrintedTable, row: list[str], column: int, resource: str) -> float:
    unit = re.search(r"\[([^\[\]]*)\]", table.headings[column])
    size = (_MMBTU if describe(resource).fuel else _GALLONS).get(unit[1].strip().lower() if unit else "")
    if size is None:
        raise table.error(row, column, "the heading has no known unit, such as [GJ], [kBtu] or [m3].")
    return table.number(row, column) * size


def _use(printout: Printout) -> dict[str, float]:
    use: dict[str, float] = {}
    if table := printout.find(*_END_USES):
        if not (total := table.row("Total End Uses")):
            raise InputError(f"Table {quoted(table.title)} has no row “Total End Uses”. The file may be cut short.")
        for column, heading in enumerate(table.headings[1:], 1):
            name = heading.partition("[")[0].strip()
            resource = find_resource(name) or name
            use[resource] = _quantity(table, total, column, resource)
    labels = {PURCHASED_ELECTRICITY: "Electricity Coming From Utility", NET_ELECTRICITY: "Net Electricity From Utility"}
    for resource, label in labels.items():
        if (load := _electric_load(printout, label)) is not None:
            use[resource] = load
    return use


def _electric_load(printout: Printout, label: str) -> float | None:
    """Million Btu in a row of Electric Loads Satisfied, or None if the row is not there."""
    table = printout.find(*_ELECTRIC_LOADS)
    row = table.row(label) if table else None
    return _quantity(table, row, table.column("Electricity"), ELECTRICITY) if table and row else None


def _evenly(annual: float) -> tuple[float, ...]:
    return (annual / 12,) * 12


def _monthly(printout: Printout, tariff: str, annual: float) -> tuple[float, ...] | None:
    table = printout.find(*_MONTHLY, subject=tariff)
    if not (table and (total := table.row("Total"))):
        return None
    bills = [table.number(total, table.column(month[:3])) for month in MONTHS]
    rounding = annual - sum(bills)
    if abs(rounding) > 1 + 1e-5 * abs(annual):
        raise InputError(f"The monthly bills of tariff {quoted(tariff)} don't add up to its annual cost.")
    # The year's cost was rounded once and the bills twelve times, so it is the better figure.
    return tuple(bill + (rounding / 12 if abs(annual) < _PRINTED_TO_THE_CENT else 0) for bill in bills)


def _life_cycle_bills(printout: Printout) -> _Bills | None:
    if not (table := printout.find(*_PRESENT_VALUES)):
        return None
    kind, cost = table.column("Kind"), table.column("Cost")
    rows = [row for row in table.rows if letters(table.text(row, kind)) in ("energycost", "watercost")]
    return {find_resource(row[0]) or row[0]: _evenly(table.number(row, cost)) for row in rows}


def _is_yes(table: PrintedTable, row: list[str], column: int) -> bool:
    if (answer := letters(table.text(row, column))) not in ("yes", "no"):
        raise table.error(row, column, f"{quoted(table.text(row, column))} is neither Yes nor No.")
    return answer == "yes"


def _tariffs(table: PrintedTable, notes: list[str]) -> Iterator[Tariff]:
    selected, meter, cost = map(table.column, ("Selected", "Meter", "Annual Cost"))
    if "$" not in table.headings[cost] and "(" in table.headings[cost]:
        notes.append(f"Its bills are headed {quoted(table.headings[cost])}, and are taken as dollars.")
    for row in table.rows:
        cells = dict(zip(map(bare, table.headings), row, strict=False))
        yield Tariff(
            name=row[0],
            is_selected=_is_yes(table, row, selected),
            is_qualified=letters(cells.get("qualified", "")) != "no",
            meter=table.text(row, meter),
            resource=resource_of_meter(table.text(row, meter)) or table.text(row, meter),
            group=cells.get("group", ""),
            annual_cost=table.number(row, cost),
        )


def _bills(printout: Printout, tariffs: Sequence[Tariff], notes: list[str]) -> tuple[_Bills, bool]:
    """The selected tariffs' twelve monthly bills by resource, and whether any are just a year's cost spread evenly."""
    bills: _Bills = {}
    selected, averaged = [tariff for tariff in tariffs if tariff.is_selected], False
    for tariff in selected:
        monthly = _monthly(printout, tariff.name, tariff.annual_cost)
        averaged |= monthly is None
        both = zip(bills.get(tariff.resource, _evenly(0)), monthly or _evenly(tariff.annual_cost), strict=True)
        bills[tariff.resource] = tuple(earlier + bill for earlier, bill in both)
    if custom_meters := [quoted(tariff.meter) for tariff in selected if not resource_of_meter(tariff.meter)]:
        # Only the life-cycle report shows which resource a custom meter counts.
        if by_resource := _life_cycle_bills(printout):
            return by_resource, True
        notes.append(f"The fuel on meter {listed(custom_meters)} is not known. Advice: Check its bills.")
    return bills, averaged


def _parameters(table: PrintedTable) -> Parameters:
    rows = {letters(row[0]): row for row in table.rows}

    def text(label: str) -> str:
        if letters(label) not in rows:
            raise InputError(f"Table {quoted(table.title)} has no row {quoted(label)}.")
        return table.text(rows[letters(label)], 1)

    names = ["discounting_convention", "inflation_approach", "depreciation_method"]
    fields = {name: text(name) for name in names}
    is_current = letters(fields["inflation_approach"]) == "currentdollar"
    rates = ["nominal_discount_rate", "inflation"] if is_current else ["real_discount_rate"]
    for name in (*rates, "length_of_study_period_in_years", "tax_rate"):
        fields[name] = str(table.grid.number(text(name)))
    for name in ("base_date", "service_date"):
        # Excel rewrites January 2024 as Jan-24.
        day = parse_date(re.sub(r"^([A-Za-z]{3})-(\d\d)$", r"\1 20\2", text(name)))
        fields |= {f"{name}_month": MONTHS[day.month - 1], f"{name}_year": str(day.year)}
    return read_parameters(ModelObject(PARAMETERS, text("name"), f"Table {quoted(table.title)}", fields, []))


def read_tables(raw: bytes, with_parameters: bool) -> Tables:
    """An eplustbl file's contents. `with_parameters` also reads its dates and rounded rates, for lack of a model."""
    printout = read_printout(raw, _TITLES)
    if not any(printout.find(*table) for table in (_END_USES, _TARIFFS, _PRESENT_VALUES)):
        raise InputError(
            "No energy use, tariffs or life-cycle cost were found. Use the file as EnergyPlus lays it out, "
            "with AllSummary in the model's Output:Table:SummaryReports."
        )
    notes: list[str] = []
    summary = printout.find(*_TARIFFS)
    tariffs = tuple(_tariffs(summary, notes)) if summary else ()
    bills, averaged = _bills(printout, tariffs, notes) if summary else (_life_cycle_bills(printout) or {}, True)
    parameters = printed_lcc = None
    if with_parameters and (table := printout.find(*_SETTINGS)):
        try:
            parameters = _parameters(table)
        except InputError as error:
            notes.append(f"Its dates and rates could not be read. {error}")
    if (table := printout.find(*_PRESENT_VALUES)) and (total := table.row("Total")):
        printed_lcc = table.number(total, table.column("Present Value"))
    return Tables(
        tariffs=tariffs,
        bills=bills,
        generated=max(_electric_load(printout, label) or 0.0 for label in _ON_SITE_SOURCES),
        surplus=_electric_load(printout, "Surplus Electricity Going To Utility") or 0.0,
        hours=printout.hours,
        bills_are_averaged=averaged and bool(bills),
        use=_use(printout),
        parameters=parameters,
        printed_lcc=printed_lcc,
        notes=tuple(notes),
    )
