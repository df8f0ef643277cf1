"""Financing and contract payments: a contract's length (10 CFR 436.34(a)), its yearly test, and likely slips."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from blcc_desktop.engine.contracts.savings_cover import (
    Cover,
    added_financings,
    cover,
    doubtful_savings,
    financings_of,
)
from blcc_desktop.engine.contracts.terms import LONGEST_CONTRACT, contract_lengths, is_too_long, stated_end
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.review.context import MOST_NAMED, Review
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.tax import amount_borrowed
from blcc_desktop.model.costs import Capital, ContractFee, ContractPayment, Financing
from blcc_desktop.model.findings import Citation, Finding, Link, Place, Status, check, warning
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.text.wording import counted, money, percent, quoted
from blcc_desktop.text.year_labels import year_words

_TINY_RATE, _HUGE_RATE = 0.002, 0.15
_STATUTE = "42 USC 8287(a)(2)(B)"
"""The law that limits each year's payments. 10 CFR 436.36(b) speaks only of the debt service."""
_GRAVEST_FIRST = (Status.NOT_MET, Status.CONFIRM, Status.MET)


def contract_length(review: Review) -> Iterator[Finding]:
    project = review.project
    lengths = sorted(contract_lengths(project), key=lambda pair: -pair[1].in_years)
    if not (lengths and project.rules.is_financed):
        return
    endless = [pair for pair in lengths if stated_end(pair[0]) is None]
    contract, length = lengths[0] if is_too_long(lengths[0][1]) or not endless else endless[0]
    links = review.links_to([(contract, "term" if isinstance(contract, Financing) else "duration")])
    found = partial(check, Citation("436.34(a)", "Contract length"), links=links, figures=[each for _, each in lengths])
    name, included = review.names(contract), " with construction" if project.construction else ""
    if is_too_long(length):
        statement = f"{name} lasts {length}{included}, and a contract may last {LONGEST_CONTRACT}."
        yield found(Status.NOT_MET, statement, warns_as="module-limit")
    elif endless:
        statement = f"{name} has no term, so it is paid for the study's {length}."
        yield found(Status.CONFIRM, f"{statement} The contract must last {LONGEST_CONTRACT} at most.")
    else:
        yield found(Status.MET, f"{name} lasts {length}{included}, within the limit of {LONGEST_CONTRACT}.")


def guaranteed_savings(review: Review) -> Iterator[Finding]:
    """The check that savings cover each year's payments, for the worst alternatives, and one-off savings' warnings."""
    results = review.results
    found, doubted = [], []
    for comparison in results.judged if review.project.rules.is_financed else ():
        covered = cover(results, comparison)
        one_offs = doubtful_savings(results, comparison, covered)
        doubted += [(comparison.alternative, saving) for saving in one_offs]
        if test := _yearly_test(review, comparison, covered, needs_one_offs=bool(one_offs)):
            found.append(test)
    if not found:
        return
    status = next(status for status in _GRAVEST_FIRST if any(each.status is status for each in found))
    shown = [each for each in found if each.status is status]
    statement = " ".join(each.statement for each in shown[:2])
    if len(shown) > 2:
        statement += f" The same holds for {counted(len(shown) - 2, 'other alternative')}."
    links = [link for each in shown[:MOST_NAMED] for link in each.links]
    yield replace(shown[0], statement=statement, links=links, figures=[each.figures for each in found])
    for outcome, saving in doubted:
        helper = where(review.project, saving)
        statement = f"Year 1's payments in {quoted(outcome.name)} are covered only with the help of {helper}."
        advice = "If it is saved during construction, enter it on the financing as its savings in construction."
        yield warning("one-off-cover", statement, saving.id, "start", advice=advice)


def _savings_words(covered: Cover) -> str:
    if covered.is_listed.any():
        return "guaranteed savings"
    if covered.share < 1:
        return f"guaranteed savings ({percent(covered.share)} of the estimate)"
    return "estimated savings"


def _yearly_test(review: Review, comparison: Comparison, covered: Cover, needs_one_offs: bool) -> Finding | None:
    """The check of one alternative's savings against its payments in each year, or None if it has no payments."""
    project, results = review.project, review.results
    paying = covered.payments > HALF_A_CENT
    if not paying.any():
        return None
    financings, name = added_financings(results, comparison), quoted(comparison.alternative.name)
    place = Place(comparison.alternative.id)
    links = review.links_to([(each, "guarantee") for each in financings[:1]]) or [Link(name, place)]
    margins = (covered.guaranteed - covered.payments)[paying]
    figures = [round(margin) for margin in margins.tolist()]
    found = partial(check, Citation("436.36(b)", "Guaranteed savings"), links=links, figures=figures, place=place)
    savings, least = _savings_words(covered), float(margins.min())
    if short := covered.years_where(covered.short):
        gap = f"{'up to ' if len(short) > 1 else ''}{money(-least)}"
        statement = f"The {savings} of {name} fall short of its payments in {year_words(short)}, by {gap} ({_STATUTE})."
        return found(Status.NOT_MET, statement, warns_as="payment-shortfall")
    if least <= HALF_A_CENT:
        return found(Status.CONFIRM, f"The {savings} of {name} only equal its payments. They must exceed them.")
    paid_in = covered.years_where(paying)
    years = f"{'construction and ' if 0 in paid_in else ''}each of {counted(sum(map(bool, paid_in)), 'year')}"
    statement = f"The {savings} of {name} exceed its payments in {years}, by {money(least)} or more ({_STATUTE})."
    if needs_one_offs:
        return found(Status.CONFIRM, f"{statement} Year 1 needs a one-off saving that may belong to construction.")
    owned = project.alternative(comparison.alternative.id).costs
    if any(each.id in owned and length.in_years > project.study.in_years for each, length in contract_lengths(project)):
        return found(Status.CONFIRM, f"{statement} The contract's years after the study are not tested.")
    if not covered.has_guarantee:
        return found(Status.CONFIRM, f"{statement} The part guaranteed must do so too.")
    if covered.share == 1 and (unlisted := covered.years_where(paying & ~covered.is_listed)):
        doubt = f"In {year_words(unlisted)} no guarantee is given, so the estimate is tested."
        return found(Status.CONFIRM, f"{statement} {doubt}")
    return found(Status.MET, statement)


def financing_slips(review: Review) -> Iterator[Finding]:
    for financing in () if review.is_blank else of_kind(review.project.costs, Financing):
        schedule = Schedule(financing, review.project.construction)
        yield from _price_and_rate_slips(review, financing, schedule.rate)
        if (given := financing.years_of("services")) and given.last_year > len(schedule.payments):
            words = f"lists services for {counted(given.last_year, 'year')}. Those after its term are left out."
            yield review.slip("after-term", financing, "services", words)
        if schedule.outlasts(review.timeline.service_years) and schedule.payments.any():
            owed = schedule.owed_after(review.timeline.service_years)
            charged = f" The {money(owed)} still owed is charged at its end." if owed else ""
            words = f"outlasts the study, so its later years are not tested.{charged}"
            yield review.slip("after-study", financing, "term", words, "Lengthen the study.")


def _price_and_rate_slips(review: Review, financing: Financing, rate: float) -> Iterator[Finding]:
    unlikely = partial(review.slip, "unlikely-rate", financing)
    if not (financing.amount or financing.services):
        yield review.slip("no-price", financing, "amount", "has no price, so nothing is financed.")
    elif financing.is_quoted:
        if not _TINY_RATE <= rate <= _HUGE_RATE:
            words = f"implies {percent(rate)} interest, which is unusual."
            yield unlikely("payment", words, "Check its price and its services.")
    elif financing.borrowed and not rate:
        yield unlikely("rate", "has no interest rate, so the loan is free.")
    elif 0 < rate < _TINY_RATE:
        words = f"charges {percent(rate, 4)} interest, which is very low."
        yield unlikely("rate", words, f"Did you mean {percent(rate * 100)}?")
    elif rate > _HUGE_RATE:
        yield unlikely("rate", f"charges {percent(rate)} interest, which is unusually high.")


def never_repaid(review: Review) -> Iterator[Finding]:
    """Warn of amounts financed that nothing repays. They are not themselves a cost, so the equipment would be free."""
    project = review.project
    for alternative in project.alternatives if project.rules.is_financed else ():
        costs = project.costs_of(alternative)
        if any(isinstance(cost, ContractPayment | ContractFee) and cost.amount for cost in costs):
            continue
        borrowed = amount_borrowed(costs)
        unpaid = borrowed - sum(cost.amount for cost in of_kind(costs, Financing))
        if unpaid >= 1:
            message = (
                f"{review.names(alternative)} has {money(borrowed)} financed, and nothing repays "
                f"{money(unpaid)} of it, which so counts as free."
            )
            yield warning("never-repaid", message, alternative.id, advice="Add a financing, or check its price.")


def counted_twice(review: Review) -> Iterator[Finding]:
    """Warn of equipment whose cost to the agency equals a financing's price or up-front payment, so counts twice."""
    results = review.results
    for outcome in results.outcomes if review.project.rules.is_financed else ():
        financings = financings_of(results, outcome)
        prices = {each.amount for each in financings} | {each.paid_first for each in financings}
        bought = [cost for cost in of_kind(results.costs_of(outcome.id), Capital) if cost.amount]
        for costs in dict.fromkeys([*((cost,) for cost in bought), tuple(bought)]):
            if costs and (paid := round(sum(cost.amount for cost in costs))) in map(round, prices):
                names = review.names(*costs)
                message = f"The agency pays {money(paid)} for {names}, and the financing counts the same amount again."
                advice = "Enter it as the amount financed."
                yield warning("counted-twice", message, costs[0].id, "amount", advice=advice)


def unsplit_payments(review: Review) -> Iterator[Finding]:
    """Warn of contract payments that can't be split into interest and principal, as income tax needs."""
    project = review.project
    for alternative in project.alternatives if project.tax.rate else ():
        costs = project.costs_of(alternative)
        payments = of_kind(costs, ContractPayment)
        names = review.names(*payments)
        price = sum(cost.amount for cost in of_kind(costs, Financing))
        if price and price >= amount_borrowed(costs):
            # The financings' terms tell interest from principal, so any other payment is for a service.
            continue
        if payments and not amount_borrowed(costs):
            message = (
                f"Tax deducts all of {names}, as for a lease or a service. Of a loan only the interest counts, but "
                f"{review.names(alternative)} has no amount financed to tell it from principal."
            )
        elif len(payments) > 1:
            message = f"For tax, {names} are taken to repay the amount financed together, as the split is not known."
        else:
            continue
        yield warning("loan-split", message, payments[0].id)
