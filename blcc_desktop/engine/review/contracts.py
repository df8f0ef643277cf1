"""Checks on financing and contract payments."""

from collections.abc import Iterator

from blcc_desktop.engine.contracts.cover import cover, doubtful_savings, financings_of, short_year_words
from blcc_desktop.engine.contracts.terms import LONGEST_CONTRACT, contract_lengths, is_too_long
from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.tax import amount_borrowed
from blcc_desktop.model.costs import Capital, ContractFee, ContractPayment, Financing
from blcc_desktop.model.findings import Finding, warning
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import counted, listed, money, percent, quoted

_TINY_RATE, _HUGE_RATE = 0.002, 0.15


def contract_warnings(results: Results) -> Iterator[Finding]:
    project = results.project
    for cost in project.costs:
        if isinstance(cost, Financing):
            for code, field, words in _financing_slips(cost, results):
                yield warning(code, f"{where(project, cost)} {words}", cost.id, field)
    if not project.rules.is_financed:
        return
    for contract, length in contract_lengths(project):
        if is_too_long(length):
            included = " with construction" if project.construction else ""
            message = (
                f"A contract may last {LONGEST_CONTRACT}, and {where(project, contract)} lasts {length}{included}."
            )
            yield warning(
                "module-limit", message, contract.id, "term" if isinstance(contract, Financing) else "duration"
            )
    yield from _counted_twice(results)
    yield from _never_repaid(project)
    for comparison in results.judged:
        found = cover(results, comparison)
        if years := short_year_words(results, found):
            savings = "savings" if found.share == 1 else "guaranteed savings"
            name = quoted(comparison.alternative.name)
            message = f"The {savings} from {name} fall short of its contract payments in {years}."
            yield warning("payment-shortfall", message, comparison.alternative.id)
        for saving in doubtful_savings(results, comparison, found):
            message = (
                f"Year 1's payments in {quoted(comparison.alternative.name)} are covered only with the help of "
                f"{where(project, saving)}. Enter that as a capital component if it is saved during construction."
            )
            yield warning("one-off-cover", message, saving.id, "start")


def _financing_slips(financing: Financing, results: Results) -> Iterator[tuple[str, str, str]]:
    """Code, field, and the rest of a sentence that starts with its name."""
    schedule = Schedule(financing, results.project.construction)
    rate, years = schedule.rate, len(schedule.payments)
    if not (financing.amount or financing.services):
        yield "no-price", "amount", "has no price, so nothing is financed."
    elif financing.is_quoted:
        if not _TINY_RATE <= rate <= _HUGE_RATE:
            yield (
                "unlikely-rate",
                "payment",
                f"implies {percent(rate)} interest, which is unusual. Check its price and its services.",
            )
    elif financing.borrowed and not rate:
        yield "unlikely-rate", "rate", "has no interest rate, so the loan is free."
    elif 0 < rate < _TINY_RATE:
        yield (
            "unlikely-rate",
            "rate",
            f"charges {percent(rate, 4)} interest, which is very low. Did you mean {percent(rate * 100)}?",
        )
    elif rate > _HUGE_RATE:
        yield "unlikely-rate", "rate", f"charges {percent(rate)} interest, which is unusually high."
    if (given := financing.years_of("services")) and given.last_year > years:
        words = f"lists services for {counted(given.last_year, 'year')}. Those after its term are left out."
        yield "after-term", "services", words
    if years > (in_study := len(results.streams.contract_years(financing).times)) and schedule.payments.any():
        owed = schedule.owed_after(in_study)
        charged = f" The {money(owed)} still owed is charged at its end." if owed else ""
        yield (
            "after-study",
            "term",
            f"outlasts the study, so its later years are not tested.{charged} Lengthen the study.",
        )


def _never_repaid(project: Project) -> Iterator[Finding]:
    """An amount financed is not itself a cost, so without payments the equipment would be free."""
    for alternative in project.alternatives:
        costs = project.costs_of(alternative)
        if any(isinstance(cost, ContractPayment | ContractFee) and cost.amount for cost in costs):
            continue
        borrowed = amount_borrowed(costs)
        unpaid = borrowed - sum(cost.amount for cost in costs if isinstance(cost, Financing))
        if unpaid >= 1:
            message = (
                f"{quoted(project.name_of(alternative))} has {money(borrowed)} financed, and nothing repays "
                f"{money(unpaid)} of it, which so counts as free. Add a financing, or check its price."
            )
            yield warning("never-repaid", message, alternative.id)


def _counted_twice(results: Results) -> Iterator[Finding]:
    project = results.project
    for alternative, outcome in zip(project.alternatives, results.outcomes, strict=True):
        financings = financings_of(results, outcome)
        prices = {each.amount for each in financings} | {each.buy_down for each in financings}
        bought = [cost for cost in project.costs_of(alternative) if isinstance(cost, Capital) and cost.amount]
        for costs in dict.fromkeys([*((cost,) for cost in bought), tuple(bought)]):
            if costs and (paid := round(sum(cost.amount for cost in costs))) in map(round, prices):
                names = listed([quoted(project.name_of(cost)) for cost in costs], most=3)
                message = f"The agency pays {money(paid)} for {names}, and the financing counts the same amount again."
                yield warning("counted-twice", f"{message} Enter it as the amount financed.", costs[0].id, "amount")
