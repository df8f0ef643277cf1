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
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.context import MOST_NAMED, Review
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.tax import amount_borrowed
from blcc_desktop.model.costs import Capital, ContractFee, ContractPayment, Financing
from blcc_desktop.model.findings import Citation, Finding, Link, Place, Status, check, warning
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.text.wording import counted, listed, money, percent, quoted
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
    name, included = quoted(project.name_of(contract)), " with construction" if project.construction else ""
    if is_too_long(length):
        statement = f"{name} lasts {length}{included}, and a contract may last {LONGEST_CONTRACT}."
        yield found(Status.NOT_MET, statement, warns_as="module-limit")
    elif endless:
        statement = f"{name} has no term, so it is paid for the study's {length}."
        yield found(Status.CONFIRM, f"{statement} The contract must last {LONGEST_CONTRACT} at most.")
    else:
        yield found(Status.MET, f"{name} lasts {length}{included}, within the limit of {LONGEST_CONTRACT}.")


def guaranteed_savings(review: Review) -> Iterator[Finding]:
    """The yearly test of the worst of the alternatives that have payments."""
    results = review.results
    pairs = results.judged if review.project.rules.is_financed else ()
    found = [each for pair in pairs if (each := _yearly_test(review, pair))]
    if not found:
        return
    status = next(status for status in _GRAVEST_FIRST if any(each.status is status for each in found))
    shown = [each for each in found if each.status is status]
    statement = " ".join(each.statement for each in shown[:2])
    if len(shown) > 2:
        statement += f" The same holds for {counted(len(shown) - 2, 'other alternative')}."
    links = [link for each in shown[:MOST_NAMED] for link in each.links]
    yield replace(shown[0], statement=statement, links=links, figures=[each.figures for each in found])
    for comparison in pairs:
        for saving in doubtful_savings(results, comparison, cover(results, comparison)):
            statement = (
                f"Year 1's payments in {quoted(comparison.alternative.name)} are covered only with the help of "
                f"{where(review.project, saving)}."
            )
            advice = "If it is saved during construction, enter it on the financing as its savings in construction."
            yield warning("one-off-cover", statement, saving.id, "start", advice=advice)


def _savings_words(covered: Cover) -> str:
    if covered.is_listed.any():
        return "guaranteed savings"
    return (
        f"guaranteed savings ({percent(covered.share)} of the estimate)" if covered.share < 1 else "estimated savings"
    )


def _yearly_test(review: Review, comparison: Comparison) -> Finding | None:
    project, results = review.project, review.results
    covered = cover(results, comparison)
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
    if doubtful_savings(results, comparison, covered):
        return found(Status.CONFIRM, f"{statement} Year 1 needs a one-off saving that may belong to construction.")
    owned = project.alternative(comparison.alternative.id).costs
    if any(each.id in owned and length.in_years > project.study.in_years for each, length in contract_lengths(project)):
        return found(Status.CONFIRM, f"{statement} The contract's years after the study are not tested.")
    if not covered.has_guarantee:
        return found(Status.CONFIRM, f"{statement} The part guaranteed must do so too.")
    if covered.share == 1 and (unlisted := covered.years_where(paying & ~covered.is_listed)):
        return found(
            Status.CONFIRM, f"{statement} In {year_words(unlisted)} no guarantee is given, so the estimate is tested."
        )
    return found(Status.MET, statement)


def financing_slips(review: Review) -> Iterator[Finding]:
    for cost in () if review.is_blank else review.project.costs:
        if isinstance(cost, Financing):
            for code, field, words, advice in _slips_of(cost, review.results):
                yield warning(code, f"{where(review.project, cost)} {words}", cost.id, field, advice=advice)


def _slips_of(financing: Financing, results: Results) -> Iterator[tuple[str, str, str, str]]:
    """The code, the field, the rest of a sentence that starts with the financing's name, and the advice."""
    schedule = Schedule(financing, results.project.construction)
    rate, years = schedule.rate, len(schedule.payments)
    if not (financing.amount or financing.services):
        yield "no-price", "amount", "has no price, so nothing is financed.", ""
    elif financing.is_quoted:
        if not _TINY_RATE <= rate <= _HUGE_RATE:
            words = f"implies {percent(rate)} interest, which is unusual."
            yield "unlikely-rate", "payment", words, "Check its price and its services."
    elif financing.borrowed and not rate:
        yield "unlikely-rate", "rate", "has no interest rate, so the loan is free.", ""
    elif 0 < rate < _TINY_RATE:
        words = f"charges {percent(rate, 4)} interest, which is very low."
        yield "unlikely-rate", "rate", words, f"Did you mean {percent(rate * 100)}?"
    elif rate > _HUGE_RATE:
        yield "unlikely-rate", "rate", f"charges {percent(rate)} interest, which is unusually high.", ""
    if (given := financing.years_of("services")) and given.last_year > years:
        words = f"lists services for {counted(given.last_year, 'year')}. Those after its term are left out."
        yield "after-term", "services", words, ""
    if years > (in_study := len(results.streams.contract_years(financing).times)) and schedule.payments.any():
        owed = schedule.owed_after(in_study)
        charged = f" The {money(owed)} still owed is charged at its end." if owed else ""
        words = f"outlasts the study, so its later years are not tested.{charged}"
        yield "after-study", "term", words, "Lengthen the study."


def never_repaid(review: Review) -> Iterator[Finding]:
    """An amount financed is not itself a cost, so without payments the equipment would be free."""
    project = review.project
    for alternative in project.alternatives if project.rules.is_financed else ():
        costs = project.costs_of(alternative)
        if any(isinstance(cost, ContractPayment | ContractFee) and cost.amount for cost in costs):
            continue
        borrowed = amount_borrowed(costs)
        unpaid = borrowed - sum(cost.amount for cost in of_kind(costs, Financing))
        if unpaid >= 1:
            message = (
                f"{quoted(project.name_of(alternative))} has {money(borrowed)} financed, and nothing repays "
                f"{money(unpaid)} of it, which so counts as free."
            )
            yield warning("never-repaid", message, alternative.id, advice="Add a financing, or check its price.")


def counted_twice(review: Review) -> Iterator[Finding]:
    project, results = review.project, review.results
    if not project.rules.is_financed:
        return
    for alternative, outcome in zip(project.alternatives, results.outcomes, strict=True):
        financings = financings_of(results, outcome)
        prices = {each.amount for each in financings} | {each.paid_first for each in financings}
        bought = [cost for cost in project.costs_of(alternative) if isinstance(cost, Capital) and cost.amount]
        for costs in dict.fromkeys([*((cost,) for cost in bought), tuple(bought)]):
            if costs and (paid := round(sum(cost.amount for cost in costs))) in map(round, prices):
                names = listed([quoted(project.name_of(cost)) for cost in costs], most=3)
                message = f"The agency pays {money(paid)} for {names}, and the financing counts the same amount again."
                yield warning(
                    "counted-twice", message, costs[0].id, "amount", advice="Enter it as the amount financed."
                )


def unsplit_payments(review: Review) -> Iterator[Finding]:
    """Contract payments whose interest can't be told from principal, which income tax needs."""
    project = review.project
    for alternative in project.alternatives if project.tax.rate else ():
        costs = project.costs_of(alternative)
        payments = of_kind(costs, ContractPayment)
        names = listed([quoted(project.name_of(payment)) for payment in payments], most=3)
        price = sum(cost.amount for cost in of_kind(costs, Financing))
        if price and price >= amount_borrowed(costs):
            # The terms give the split, so any other payment is for a service.
            continue
        if payments and not amount_borrowed(costs):
            message = (
                f"Tax deducts all of {names}, as for a lease or a service. Of a loan only the interest counts, but "
                f"{quoted(project.name_of(alternative))} has no amount financed to tell it from principal."
            )
        elif len(payments) > 1:
            message = f"For tax, {names} are taken to repay the amount financed together, as the split is not known."
        else:
            continue
        yield warning("loan-split", message, payments[0].id)
