"""Utility bills, and the prices that they give."""

from collections.abc import Sequence

from blcc_desktop.engine.bills.prices import How, Prices, price_bills
from blcc_desktop.engine.bills.year import Remark, month_name
from blcc_desktop.engine.results import Results
from blcc_desktop.model.bills import Bill
from blcc_desktop.model.costs import Cost, Energy
from blcc_desktop.model.findings import InputError
from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Callout,
    Cell,
    Chart,
    Figure,
    Heading,
    Paragraph,
    Row,
    Series,
    Table,
    Tone,
    Weight,
    unless_empty,
)
from blcc_desktop.text.wording import MONTHS, month_year, percent, quoted, short_date


def _use_names(prices: Prices) -> Sequence[str]:
    source = prices.year.source
    return source.periods or ["Energy" if source.fuel else "Water"]


def _charge_row(name: str, price: float, quantity: float, weight: Weight = Weight.NORMAL) -> Row:
    return Row([name, Figure.unit_price(price), Figure(quantity, "number"), Figure(price * quantity)], weight)


def _price_table(prices: Prices) -> Table:
    """A table of each price found from the bills, then the blended price, with the yearly quantity and cost of each."""
    unit = prices.year.source.unit
    lines = [
        (f"{name}, per {unit.label}", price, quantity)
        for name, price, quantity in zip(_use_names(prices), prices.use_prices, prices.quantities, strict=True)
    ]
    if prices.sewer_price is not None:
        lines.append((f"Sewer, per {unit.label}", prices.sewer_price, prices.quantity))
    if prices.demand_rate is not None:
        lines.append(("Demand, per kW a month", prices.demand_rate, 12 * sum(prices.billed_kw) / len(prices.billed_kw)))
    rows = []
    if prices.how is not How.BLENDED:
        rows = [_charge_row(*line) for line in lines]
        rows.append(Row(["Fixed charges", "", "", Figure(prices.fixed)]))
    rows.append(_charge_row(f"Blended, per {unit.label}", prices.blended_price, prices.quantity, Weight.TOTAL))
    return Table(["Charge", "Price", "Quantity a year", "Cost a year"], rows)


def _year_chart(prices: Prices) -> Chart:
    """A chart of each bill's charges recalculated at the prices found, with a line of the totals actually billed."""
    bills, source = prices.year.bills, prices.year.source
    parts = {name: [bill.use[k] * prices.use_prices[k] for bill in bills] for k, name in enumerate(_use_names(prices))}
    parts["Sewer"] = [sum(bill.use) * (prices.sewer_price or 0.0) for bill in bills]
    parts["Demand"] = [kw * (prices.demand_rate or 0.0) for kw in prices.billed_kw]
    parts["Fixed"] = [(prices.fixed or 0.0) / prices.year.bills_a_year] * len(bills)
    return Chart(
        "The bills at these prices",
        f"Bars of each bill's charges at these prices, and a line of the totals billed: {prices.year.description}.",
        tuple(MONTHS[bill.month.month - 1][:3] for bill in bills),
        bars=tuple(Series(name, tuple(values), k) for k, (name, values) in enumerate(parts.items()) if any(values)),
        lines=(Series("Billed", tuple(bill.total for bill in bills), len(parts)),),
        value_title=f"{source.label} bill",
    )


def bill_table(prices: Prices) -> Table:
    bills, source = prices.year.bills, prices.year.source

    def when(bill: Bill) -> str:
        if bill.start:
            return f"{short_date(bill.start)} to {short_date(bill.end)}"
        if bill.end.day > 1:
            return short_date(bill.end)
        return month_year(bill.end) if source.has_years else month_name(source, bill.end)

    uses = [f"{name} {source.unit.plural}" for name in source.periods] or [f"Use, {source.unit.plural}"]
    quantities: dict[str, Sequence[float | None]] = {name: [x.use[k] for x in bills] for k, name in enumerate(uses)}
    demands: dict[str, Sequence[float | None]] = {"Peak kW": [x.peak_kw for x in bills], "Billed kW": prices.billed_kw}
    if list(demands["Peak kW"]) == list(demands["Billed kW"]):
        del demands["Billed kW"]
    dollars: dict[str, Sequence[float | None]] = {
        "Use charge": [sum(bill.use_charges) for bill in bills],
        "Demand charge": [bill.demand_charge for bill in bills],
        "Sewer charge": [bill.sewer_charge for bill in bills],
        "Fixed charge": [bill.fixed_charge for bill in bills],
        "Tax and other": [bill.other_charges for bill in bills],
        "Total": [bill.total for bill in bills],
    }
    columns: dict[str, list[Cell]] = {"Bill": [*map(when, bills), "All"]}
    for name, values in (quantities | demands | dollars).items():
        if any(values):
            whole = None if name in demands else sum(value or 0.0 for value in values)
            columns[name] = [Figure(x, "money" if name in dollars else "number", blank="") for x in (*values, whole)]
    *rows, last = zip(*columns.values(), strict=True)
    return Table(list(columns), [*map(Row, rows), Row(last, Weight.TOTAL)])


def _method_words(prices: Prices) -> str:
    source = prices.year.source
    has_ratchet = source.ratchet and prices.billed_kw and prices.year.bills[0].billed_kw is None
    ratchet = f" Demand is billed at no less than {percent(source.ratchet)} of the year's highest peak."
    return prices.how.label + (ratchet if has_ratchet else "")


def summary(prices: Prices, remarks: Sequence[Remark] = ()) -> list[Block]:
    """The prices found from bills, for the window and the command line, with the `remarks` from reading the table."""
    every = [*remarks, *prices.remarks]
    warnings = [each.message for each in every if each.is_warning]
    title = f"{prices.year.source.label}: {prices.year.description}"
    notes = [each.message for each in every if not each.is_warning]
    words = " ".join([_method_words(prices), *warnings])
    headline = Callout(title, words, Tone.CAUTION if warnings else Tone.GOOD)
    return [headline, _price_table(prices), _year_chart(prices), *unless_empty(Bullets(notes))]


def peak_tables(cost: Cost) -> list[Table]:
    """A table of an energy cost's peak kW by month, for the input listing. The list is empty if it has no peaks."""
    if not (isinstance(cost, Energy) and (given := cost.peaks)):
        return []
    lines = {"Peak": given.peaks, **({"Billed": given.billed} if given.ratchet else {})}
    places = any(each != round(each) for each in (*given.peaks, *given.billed))
    rows = [Row([name, *(Figure(each, "number", places) for each in kw)]) for name, kw in lines.items()]
    return [Table(["kW", *(name[:3] for name in MONTHS)], rows)]


def bills_section(results: Results) -> list[Block]:
    blocks: list[Block] = []
    for source in results.project.bills:
        try:
            prices = price_bills(source)
        except InputError as error:
            blocks += [Heading(source.label, 2), Paragraph(str(error), Tone.CAUTION)]
            continue
        file = f"The bills were read from {quoted(source.file)}. " * bool(source.file)
        words = " ".join([file + _method_words(prices), *(each.message for each in prices.remarks)])
        blocks += [Heading(f"{source.label}: {prices.year.description}", 2), Paragraph(words)]
        blocks += [_price_table(prices), _year_chart(prices), bill_table(prices)]
    return blocks
