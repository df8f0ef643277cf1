"""What else could be agreed: another term, another price, or paying outright."""

import math

from blcc_desktop.engine.contracts.contract import Contract
from blcc_desktop.engine.contracts.negotiation import capacity, over_term, own_terms, shortest_term
from blcc_desktop.engine.contracts.outright import WaysToPay
from blcc_desktop.engine.contracts.terms import is_too_long
from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.results import Results
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.model.span import Span
from blcc_desktop.reports.contract.schedules import payment_words
from blcc_desktop.reports.document import Block, Figure, Paragraph, Row, Table, Tiles, Weight, unless_empty
from blcc_desktop.text.wording import counted, money, percent, quoted

_USUAL_TERMS = (5, 10, 15, 20, 25)


def _rounded_down(price: float) -> Figure:
    """A price rounded down to the dollar, so that it passes the yearly test as printed."""
    return Figure(math.floor(price + HALF_A_CENT))


def _follows_guarantee(contract: Contract) -> bool:
    """Whether payments and guaranteed savings are both listed by year, so that payments need not rise steadily."""
    return bool(contract.financing.years_of("payment") and contract.cover.is_listed.any())


def answers(contract: Contract) -> list[tuple[str, Figure]]:
    """Two labelled figures: the shortest term and the largest price that a contract's guaranteed savings allow."""
    term = contract.financing.length
    carried = capacity(contract, term)
    way = "all_savings" if _follows_guarantee(contract) else "steady"
    return [
        ("Shortest term", Figure(getattr(shortest_term(contract), way), "years", blank="None in the study")),
        (f"Largest price in {term}", _rounded_down(getattr(carried, way)) if carried else Figure(None)),
    ]


def negotiation(contract: Contract) -> list[Block]:
    financing, construction = contract.financing, contract.results.project.construction
    shortest = shortest_term(contract)
    shape = payment_words(own_terms(contract.schedule).rise)
    if _follows_guarantee(contract):
        shape += " in place of the vendor's"
    steady = "no term within the study lets the guaranteed savings cover every year"
    if shortest.steady:
        steady = f"the shortest term that the guaranteed savings cover is {Span(shortest.steady)}"
        if is_too_long(construction + Span(shortest.steady)):
            steady += ", which is longer than a contract may last"
    repaid = f"repay it in year {shortest.all_savings}" if shortest.all_savings else "not repay it within the study"
    words = (
        f"At a price of {money(financing.amount)} and {percent(contract.schedule.rate, 3)} interest, with {shape}, "
        f"{steady}. Paying over all of each year's guaranteed savings would {repaid}."
    )
    usual = (Span(years) for years in (*_USUAL_TERMS, *shortest) if years)
    terms = {financing.length, *(term for term in usual if not is_too_long(construction + term))}
    rows = []
    for term in sorted(terms, key=lambda term: term.in_years):
        if carried := capacity(contract, term):
            figures = [Figure(float(over_term(contract, term).payments[0])), *map(_rounded_down, carried)]
            rows.append(Row([str(term), *figures], Weight.SUBTOTAL if term == financing.length else Weight.NORMAL))
    headers = ["Term", "First year's payments at this price", "Largest price", "Largest price, paying all savings"]
    note = "Prices include the buy-down. Services last for the term, and other costs keep their own dates."
    if contract.cover.is_listed.any() and not contract.cover.is_listed.all():
        note += f" In a year with no guarantee listed, {percent(contract.cover.share)} of estimated savings count."
    return [Paragraph(words), *unless_empty(Table(headers, rows), Paragraph.muted(note))]


def other_ways_to_pay(results: Results, comparison: Comparison) -> list[Block]:
    ways = WaysToPay(results, comparison)
    costs = {"Financed": ways.financed, "Paid outright": ways.outright}
    tiles = [("Cost of financing", Figure(ways.financed - ways.outright))]
    if _rests_on_dating(ways):
        tiles = [("Cost of financing, as paid", Figure(ways.financed_as_paid - ways.outright))]
    notes = ["Amounts are in present value, before tax. Services and other contract costs are kept in every case."]
    wait = counted(ways.wait_years, "year")
    if ways.wait_years > ways.longest_wait:
        notes.append(f"A wait of {wait} leaves nothing of the study.")
    elif ways.wait_years:
        costs[f"Paid outright after {wait}"] = waited = ways.after_waiting(ways.wait_years)
        tiles.append((f"Cost of waiting {wait}", Figure(waited - ways.outright)))
        notes.append(
            f"During a wait, {quoted(comparison.base.name)} runs on and the price follows inflation. "
            "The study ends on the same day."
        )
    rows = [
        Row(["Life-cycle cost", *map(Figure, costs.values())]),
        Row(["Net savings", *(Figure(comparison.base.lcc - cost) for cost in costs.values())]),
        Row(["More than paying outright", *(Figure(cost - ways.outright) for cost in costs.values())]),
    ]
    return [Tiles(tiles), Table(["Present value", *costs], rows), Paragraph(_advice(ways)), Paragraph.muted(*notes)]


def _rests_on_dating(ways: WaysToPay) -> bool:
    """Whether dating each payment on its own day, not a year's together, changes whether financing beats cash."""
    return (ways.financed < ways.outright - HALF_A_CENT) != (ways.financed_as_paid < ways.outright - HALF_A_CENT)


def _advice(ways: WaysToPay) -> str:
    break_even = ways.break_even_wait(ways.financed_as_paid)
    if break_even == ways.break_even_wait(ways.financed):
        return _when_financing_pays(break_even)
    gap = ways.financed_as_paid - ways.outright
    return (
        "The table dates each year's payments together, as the study does. Discounted from the days on which they are "
        f"paid, financing costs {money(abs(gap))} {'less' if gap < -HALF_A_CENT else 'more'} than paying outright. "
        f"{_when_financing_pays(break_even)}"
    )


def _when_financing_pays(break_even: int | None) -> str:
    if break_even is None:
        return "Waiting for an appropriation costs less than financing, however long the wait."
    if not break_even:
        return "Financing costs less than paying outright, even with no wait."
    return f"Financing first costs less than waiting when the appropriation is {counted(break_even, 'year')} away."
