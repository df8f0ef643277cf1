"""A performance contract's length (10 CFR 436.34(a)) and guaranteed savings (436.36(b)), as in 42 USC 8287."""

from functools import partial

from blcc_desktop.engine.contracts.cover import added_financings, cover, doubtful_savings
from blcc_desktop.engine.contracts.terms import LONGEST_CONTRACT, contract_lengths, is_too_long, stated_end
from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.checklist.sources import links_to
from blcc_desktop.model.checks import MOST_NAMED, Check, Link, Status
from blcc_desktop.model.costs import Financing
from blcc_desktop.model.findings import Place
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.text.wording import counted, money, percent, quoted

_GRAVEST_FIRST = (Status.NOT_MET, Status.CONFIRM, Status.MET)


def contract_length(results: Results) -> Check | None:
    project = results.project
    lengths = sorted(contract_lengths(project), key=lambda pair: -pair[1].in_years)
    if not lengths:
        return None
    endless = [pair for pair in lengths if stated_end(pair[0]) is None]
    contract, length = lengths[0] if is_too_long(lengths[0][1]) or not endless else endless[0]
    links = links_to(project, [(contract, "term" if isinstance(contract, Financing) else "duration")])
    check = partial(Check, "436.34(a)", "Contract length", links=links, figures=[each for _, each in lengths])
    name, included = quoted(project.name_of(contract)), " with construction" if project.construction else ""
    if is_too_long(length):
        return check(Status.NOT_MET, f"{name} lasts {length}{included}, and a contract may last {LONGEST_CONTRACT}.")
    if endless:
        message = f"{name} has no term, so it is paid for the study's {length}."
        return check(Status.CONFIRM, f"{message} The contract must last {LONGEST_CONTRACT} at most.")
    return check(Status.MET, f"{name} lasts {length}{included}, within the limit of {LONGEST_CONTRACT}.")


def guaranteed_savings(results: Results) -> Check | None:
    """The worst of the alternatives that have payments."""
    found = [each for pair in results.judged if (each := _cover(results, pair))]
    if not found:
        return None
    status = min((each.status for each in found), key=_GRAVEST_FIRST.index)
    shown = [each for each in found if each.status is status]
    message = " ".join(each.message for each in shown[:2])
    if len(shown) > 2:
        message += f" The same holds for {counted(len(shown) - 2, 'other alternative')}."
    links = [link for each in shown[:MOST_NAMED] for link in each.links]
    return Check(shown[0].rule, shown[0].title, status, message, links, [each.figures for each in found])


def _cover(results: Results, comparison: Comparison) -> Check | None:
    project, found = results.project, cover(results, comparison)
    paying = found.payments > HALF_A_CENT
    if not paying.any():
        return None
    financings, name = added_financings(results, comparison), quoted(comparison.alternative.name)
    links = links_to(project, [(each, "guarantee") for each in financings[:1]])
    margins = (found.guaranteed - found.payments)[paying]
    figures = [round(margin) for margin in margins.tolist()]
    links = links or [Link(name, Place(comparison.alternative.id))]
    check = partial(Check, "436.36(b)", "Guaranteed savings", links=links, figures=figures)
    savings = f"guaranteed savings ({percent(found.share)} of the estimate)" if found.share < 1 else "estimated savings"
    years, least = counted(len(margins), "year"), float(margins.min())
    if short := int(found.short.sum()):
        message = f"The {savings} of {name} fall short of its payments in {short} of {years}"
        return check(Status.NOT_MET, f"{message}, by up to {money(-least)}.")
    if least <= HALF_A_CENT:
        return check(Status.CONFIRM, f"The {savings} of {name} only equal its payments. They must exceed them.")
    message = f"The {savings} of {name} exceed its payments in each of {years}, by {money(least)} or more."
    if doubtful_savings(results, comparison, found):
        return check(Status.CONFIRM, f"{message} Year 1 needs a one-off saving that may belong to construction.")
    owned = project.alternative(comparison.alternative.id).costs
    if any(each.id in owned and length.in_years > project.study.in_years for each, length in contract_lengths(project)):
        return check(Status.CONFIRM, f"{message} The contract's years after the study are not tested.")
    if found.share == 1:
        return check(Status.CONFIRM, f"{message} The part guaranteed must do so too.")
    return check(Status.MET, message)
