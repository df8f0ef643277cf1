"""A contract's schedules as live formulas, so that a reviewer can change its terms."""

from typing import Any

import numpy as np

from blcc_desktop.engine.contracts.contract import Contract
from blcc_desktop.engine.contracts.terms import LONGEST_CONTRACT
from blcc_desktop.engine.timeline import INSTANT, Floats
from blcc_desktop.reports.contract.schedules import opening_name
from blcc_desktop.reports.document import Figure, cents
from blcc_desktop.reports.render.sheets import EDITABLE, Sheet
from blcc_desktop.reports.render.style import MUTED
from blcc_desktop.reports.sections.cash_flows import year_name

_HEADERS = (
    "Year", "Estimated savings", "Guaranteed savings", "Payments", "Other contract costs", "Guaranteed less paid",
    "Services", "Interest", "Principal", "Balance", "Cancellation ceiling",
    "Share of the year", "Year-end value of $1 paid", "Worth of a $1 first year",
)  # fmt: skip
# Each column's formula. {n} is the row, {above} the one above, {first} the first year's, and other names are terms.
_PAID = "(D{n}-G{n})"
_PARTS = "MAX(1,{each}*L{n})"
_FORMULAS = {
    "C": "=B{n}*{guarantee}",
    "D": "={debt_service}*(1+{rise})^{years_before}*L{n}+G{n}",
    "F": "=C{n}-D{n}-E{n}",
    "G": "={services}*(1+{services_rise})^{years_before}*L{n}",
    "H": "=J{above}*((1+{period_rate})^({each}*L{n})-1)-" + _PAID + "*(M{n}-1)",
    "I": "=" + _PAID + "-H{n}",
    "J": "=IF(ABS(J{above}-I{n})<0.005,0,J{above}-I{n})",
    "K": "=J{n}*(1+{premium})",
    "L": "=MAX(0,MIN(1,{term}-{years_before}))",
    "M": "=FV({period_rate}," + _PARTS + ",-1/" + _PARTS + ")",
    "N": "=(1+{rise})^{years_before}*L{n}*M{n}/(1+{period_rate})^({each}*SUM(L${first}:L{n}))",
}
_QUOTED_PAYMENT = "={payment}*(1+{rise})^{years_before}*L{n}"
_TOTALLED, _WORKING = "DGHI", "LMN"


def _column(letter: str) -> int:
    return ord(letter) - ord("A")


def _rate(value: float) -> Figure:
    return Figure(float(value), "percent", 3)


def write_schedule(sheet: Sheet, contract: Contract) -> None:
    project, financing = contract.results.project, contract.financing
    years = len(contract.schedule.payments)
    if not financing.is_quoted:
        years = max(years, LONGEST_CONTRACT.years)
    sheet.title(f"{project.name_of(financing)} in {contract.outcome.name}")
    sheet.freeze()
    sheet.prose(
        f"This sheet follows its yellow cells, for a term of up to {years} years. It is in current dollars. "
        "The other sheets do not follow it.",
        font_color=MUTED,
    )
    cells = _write_terms(sheet, contract, years)
    sheet.header(_HEADERS, [bool(column) for column in range(len(_HEADERS))])
    _write_opening(sheet, contract, cells)
    first = sheet.row + 1
    values, formulas = _values(contract, years), _formulas(contract)
    for k in range(years):
        n = sheet.row + 1
        sheet.put(0, year_name(project, k + 1))
        for letter, column in values.items():
            if k < len(column):
                formula = formulas.get(letter, "").format(n=n, above=n - 1, first=first, years_before=k, **cells)
                if letter == "C" and contract.cover.is_listed[k]:
                    formula = ""
                look: dict[str, Any] = {"font_color": MUTED} if letter in _WORKING else {}
                figure = Figure(float(column[k]), "number", 6) if look else cents(float(column[k]))
                sheet.put(_column(letter), figure, formula, **(look if formula else EDITABLE))
        sheet.row += 1
    sheet.put(0, "Total over the term", bold=True, top=1)
    for letter in _TOTALLED:
        total = f"=SUM({letter}{first}:{letter}{sheet.row})"
        sheet.put(_column(letter), cents(float(values[letter].sum())), total, bold=True, top=1)


def _formulas(contract: Contract) -> dict[str, str]:
    """Formula templates by column letter. Payments or services that the user listed year by year get none."""
    financing = contract.financing
    formulas = _FORMULAS | ({"D": _QUOTED_PAYMENT} if financing.is_quoted else {})
    listed = [letter for letter, field in (("D", "payment"), ("G", "services")) if financing.years_of(field)]
    return {letter: formula for letter, formula in formulas.items() if letter not in listed}


def _values(contract: Contract, years: int) -> dict[str, Floats]:
    """The schedule's yearly values, by column letter. The savings columns stop at the study's last whole year."""
    schedule, cover, loan = contract.schedule, contract.cover, contract.schedule.loan

    def padded(values: Floats, filler: float = 0.0) -> Floats:
        return np.pad(values, (0, years - len(values)), constant_values=filler)

    worth = loan.worth(schedule.rate)
    # Leave out a last part-year, whose savings would stand beside a whole year's payments.
    known = slice(int(contract.results.timeline.service_years + INSTANT))
    return {
        "B": cover.estimated[known],
        "C": cover.guaranteed[known],
        "D": padded(schedule.payments),
        "E": contract.other_payments[known],
        "F": (cover.guaranteed - cover.payments)[known],
        "G": padded(schedule.services),
        "H": padded(schedule.interest),
        "I": padded(schedule.principal),
        "J": padded(schedule.balances),
        "K": padded(schedule.balances) * schedule.ceiling(1.0),
        "L": padded(loan.shares),
        "M": padded(worth * loan.growth(schedule.rate), 1.0),
        "N": padded(worth * schedule.rising(contract.financing.rise)),
    }


def _write_terms(sheet: Sheet, contract: Contract, years: int) -> dict[str, str]:
    """Write the contract's price, rate and other terms. Returns each one's cell address, by its name in formulas."""
    financing, schedule = contract.financing, contract.schedule
    cells: dict[str, str] = {}

    def line(name: str, label: str, figure: Figure, formula: str = "") -> None:
        cells[name] = sheet.term(label, figure, formula.format(**cells), is_editable=not formula)

    line("price", "Price", cents(financing.amount))
    paid_first = "Buy-down and payment in construction" if financing.construction_payment else "Buy-down"
    line("buy_down", paid_first, cents(financing.paid_first))
    implied = ", as the payments imply" if financing.is_quoted else ""
    line("rate", f"Interest rate{implied}", _rate(schedule.rate))
    line("term", "Term, in years", Figure(financing.length.in_years, "number", 2))
    line("each", "Payments a year", Figure(financing.payments_a_year, "number"))
    line("rise", "Payments rise by", _rate(financing.rise))
    line("building", "Years of interest during construction", Figure(schedule.loan.years_before, "number", 2))
    if financing.is_quoted and not financing.years_of("payment"):
        line("payment", "Vendor's payments in the first year", cents(financing.payment))
    if not financing.years_of("services"):
        line("services", "Services in the first year", cents(financing.services))
        line("services_rise", "Services rise by", _rate(financing.services_rise))
    line("guarantee", "Guaranteed share", _rate(contract.cover.share))
    line("premium", "Cancellation premium", _rate(financing.premium))
    period_rate = _rate(schedule.rate / financing.payments_a_year)
    line("period_rate", "Interest rate between payments", period_rate, "={rate}/{each}")
    with_interest = "=({price}-{buy_down})*(1+{period_rate})^({each}*{building})"
    line("opening", "Amount financed", cents(schedule.opening), with_interest)
    if not financing.is_quoted:
        # This line, a blank one, the header and the opening row come before the first year.
        first = sheet.row + 5
        formula = f"={{opening}}/SUM(N{first}:N{first + years - 1})"
        line("debt_service", "Debt service in a whole first year", cents(float(schedule.charges[0].size)), formula)
    sheet.row += 1
    return cells


def _write_opening(sheet: Sheet, contract: Contract, cells: dict[str, str]) -> None:
    schedule, buy_down = contract.schedule, contract.financing.paid_first
    sheet.put(0, opening_name(contract.results.project))
    if not (cover := contract.whole_cover).first_year:
        for letter, value in (("B", cover.estimated[0]), ("C", cover.guaranteed[0])):
            sheet.put(_column(letter), cents(float(value)), "", **EDITABLE)
        margin = f"=C{sheet.row + 1}-D{sheet.row + 1}+{contract.financing.buy_down!r}".removesuffix("+0.0")
        sheet.put(_column("F"), cents(float(cover.guaranteed[0]) - contract.financing.construction_payment), margin)
    for letter, value, formula in (
        ("D", buy_down, "={buy_down}"),
        ("H", schedule.construction_interest, "={opening}-({price}-{buy_down})"),
        ("I", buy_down - schedule.construction_interest, "=D{n}-H{n}"),
        ("J", schedule.opening, "={price}-I{n}"),
        ("K", schedule.ceiling(schedule.opening), _FORMULAS["K"]),
    ):
        sheet.put(_column(letter), cents(value), formula.format(n=sheet.row + 1, **cells))
    sheet.row += 1
