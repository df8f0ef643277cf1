"""A contract's terms and its schedules by year."""

from collections.abc import Sequence

import numpy as np

from blcc_desktop.engine.contracts.contract import Contract
from blcc_desktop.engine.contracts.savings_cover import as_array, record_of
from blcc_desktop.engine.contracts.terms import LONGEST_CONTRACT, is_too_long
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.project import Project
from blcc_desktop.reports.document import Block, Callout, Facts, Figure, Paragraph, Row, Table, Tone, Weight, known
from blcc_desktop.reports.sections.cash_flows import cover_row, year_name
from blcc_desktop.text.wording import money, percent, quoted
from blcc_desktop.text.year_labels import year_words

_YEARLY_RULE = (
    "A year's payments may not exceed what the agency would have paid without the contract (42 USC 8287(a)(2)(B))."
)


def payment_words(rise: float) -> str:
    if not rise:
        return "level payments"
    return f"payments that {'rise' if rise > 0 else 'fall'} {percent(abs(rise), 3)} a year"


def headline(schedule: Schedule, places: int = 0) -> list[tuple[str, Figure]]:
    financing = schedule.financing
    each = "monthly" if financing.payments_a_year == 12 else "yearly"
    figures = [
        (f"First {each} payment", Figure(schedule.first_payment, places=places)),
        ("Payments in the term", Figure(float(schedule.payments.sum()))),
        ("Interest in them", Figure(schedule.total_interest)),
    ]
    if financing.is_quoted:
        figures.append(("Implied interest rate", Figure(float(schedule.rate), "percent", 2)))
    return figures


def findings(contract: Contract) -> list[Block]:
    """Callouts that say whether a contract meets the rules on its length and its guaranteed savings."""
    project, tested = contract.results.project, contract.tested_years
    length = project.construction + contract.financing.length
    lasts = f"The contract lasts {length}{' with construction' if project.construction else ''}"
    blocks: list[Block] = []
    if is_too_long(length):
        blocks.append(Callout(lasts, f"10 CFR 436.34(a) allows {LONGEST_CONTRACT}.", Tone.CAUTION))
        limit = ""
    else:
        limit = f" {lasts}, within the {LONGEST_CONTRACT} of 436.34(a)."
    cover, rule = contract.whole_cover, _YEARLY_RULE
    margins = dict(zip(range(cover.first_year, tested + 1), (cover.guaranteed - cover.payments).tolist(), strict=False))
    if contract.comparison is None:
        title, text = "There are no savings to test", "Savings are measured against a base case without this financing."
    elif short := contract.short_years:
        title = f"Guaranteed savings fall short of the payments in {year_words(short)}"
        gap = money(-min(margins[year] for year in short))
        text = f"{rule} The {'largest ' if len(short) > 1 else ''}shortfall is {gap}."
    elif contract.outlasts_study:
        untested = "all of year" if contract.ends_in_part_year else "the years after year"
        title, text = f"The study ends too soon to test {untested} {tested}", rule
        if contract.ends_in_part_year and tested < len(contract.schedule.payments):
            title += ", or the later years"
    else:
        closest = min(margins, key=lambda year: round(margins[year], 2))
        text = f"{rule} The closest is {year_words([closest])}, with {money(margins[closest])} to spare."
        return [*blocks, Callout("Guaranteed savings cover the payments in every year", text + limit, Tone.GOOD)]
    return [*blocks, Callout(title, text + limit, Tone.CAUTION)]


def _guarantee_words(contract: Contract) -> str:
    share, is_listed = f"{percent(contract.cover.share)} of estimated savings", contract.cover.is_listed
    if not is_listed.any():
        return share
    return "As listed by year" + ("" if is_listed[: contract.tested_years].all() else f", and otherwise {share}")


def terms(contract: Contract) -> Facts:
    financing, schedule = contract.financing, contract.schedule
    shape = "as the vendor lists them" if financing.years_of("payment") else payment_words(financing.rise)
    source = ", implied by the vendor's payments" if financing.is_quoted else ""
    pairs = [("Price", money(financing.amount)), ("Buy-down", money(financing.buy_down))]
    if financing.construction_payment:
        pairs.append(("Paid in construction", money(financing.construction_payment)))
    if contract.results.project.construction:
        pairs.append(("Construction interest", money(schedule.construction_interest)))
    pairs += [
        ("Amount financed", money(schedule.opening)),
        ("Interest rate", f"{percent(schedule.rate, 3)} nominal{source}"),
        ("Term", str(financing.length)),
        ("Paid", f"{'Monthly' if financing.payments_a_year == 12 else 'Yearly'} in arrears, {shape}"),
        ("First payment", money(schedule.first_payment, 2)),
        ("Guaranteed", _guarantee_words(contract)),
    ]
    return Facts(pairs)


def _figures(values: Sequence[float]) -> list[Figure]:
    return [Figure(known(value)) for value in values]


def savings_schedule(contract: Contract) -> list[Block]:
    assert contract.comparison
    project, cover, last = contract.results.project, contract.whole_cover, contract.tested_years
    years = range(cover.first_year, last + 1)
    columns: dict[str, Floats] = {"Estimated savings": cover.estimated}
    if vendors := record_of(contract.results, contract.comparison).estimated:
        columns["Vendor's estimate"] = as_array(vendors, last + 1)[cover.first_year :]
        columns["Vendor's estimate"][: 1 - cover.first_year] = cover.estimated[0]
    columns["Guaranteed savings"] = cover.guaranteed
    columns["Payments"] = np.append(contract.financing.construction_payment, contract.payments)[cover.first_year :]
    others = cover.payments[: len(years)] - columns["Payments"][: len(years)]
    if others.round(6).any():
        columns["Other contract costs"] = others
    columns["Guaranteed less paid"] = cover.guaranteed - cover.payments
    rows = [
        cover_row(project, year, _figures([values[k] for values in columns.values()]), cover.short[k])
        for k, year in enumerate(years)
    ]
    rows.append(Row(["Total", *_figures([np.nansum(each[: len(years)]) for each in columns.values()])], Weight.TOTAL))
    base = quoted(contract.results.base.name)
    note = f"Estimated savings are in energy, water and OM&R, against {base}. Amounts are in current dollars."
    if contract.financing.buy_down:
        note += " The buy-down is the agency's own money, so savings need not cover it."
    if contract.ends_in_part_year:
        note += f" The study ends within year {last}, whose row has only the payments up to that day."
    return [Table(["Year", *columns], rows), Paragraph.muted(note)]


def opening_name(project: Project) -> str:
    """The name of a repayment schedule's first row, which comes before year 1."""
    return "Construction" if project.construction else "At the start"


def repayment_schedule(contract: Contract) -> list[Block]:
    project, financing, schedule = contract.results.project, contract.financing, contract.schedule
    flows = (schedule.payments, schedule.services, schedule.interest, schedule.principal)
    added = schedule.construction_interest
    opening = (financing.paid_first, 0.0, added, financing.paid_first - added)
    rows = [Row([opening_name(project), *_figures([*opening, schedule.opening, schedule.ceiling(schedule.opening)])])]
    for k, balance in enumerate(schedule.balances):
        figures = _figures([*(values[k] for values in flows), balance, schedule.ceiling(balance)])
        rows.append(Row([year_name(project, k + 1), *figures]))
    totals = [first + values.sum() for first, values in zip(opening, flows, strict=True)]
    rows.append(Row(["Total", *_figures(totals)], Weight.TOTAL))
    premium = f" plus {percent(financing.premium)}" if financing.premium else ", with no premium"
    notes = [f"The cancellation ceiling is the balance owed at the year's end{premium}."]
    if financing.buy_down:
        notes.append(f"The first row's payment {'includes' if financing.construction_payment else 'is'} the buy-down.")
    if added:
        notes.append("Interest during construction is added to the loan, and so is taken off that row's principal.")
    headers = ["Year", "Payments", "Services", "Interest", "Principal", "Balance", "Cancellation ceiling"]
    return [Table(headers, rows), Paragraph.muted(*notes)]
