"""What the study concludes (10 CFR 436.18 and 436.24), and what an ERCIP request gives (10 USC 2914)."""

from functools import partial

from blcc_desktop.engine.results import Results
from blcc_desktop.model.checks import COST_EFFECTIVE, MOST_NAMED, Check, Link, Status
from blcc_desktop.model.choices import Category, Request
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.ercip import missing_items
from blcc_desktop.model.findings import Place
from blcc_desktop.model.options.risk import ESCALATION, Lever
from blcc_desktop.text.wording import fixed, listed, money, quoted


def cost_effectiveness(results: Results) -> Check | None:
    judged = results.judged
    if not judged:
        return None
    best = max(judged, key=lambda comparison: comparison.net_savings)
    saved, name, base = round(best.net_savings, 2), quoted(best.alternative.name), quoted(best.base.name)
    link = Link(name, Place(best.alternative.id))
    check = partial(Check, COST_EFFECTIVE, "Cost-effectiveness", links=[link], figures=round(saved))
    ratio = "" if best.ratios.sir is None else f", and its SIR is {fixed(best.ratios.sir, 2)}"
    if saved > 0:
        return check(Status.MET, f"On the study's figures, {name} has net savings of {money(saved)}{ratio}.")
    if results.project.request is Request.RESILIENCE:
        message = f"Net savings are {money(saved)}{ratio}, but 10 USC 2914 asks no SIR of a resilience project."
        return check(Status.CONFIRM, f"{message} Its mission must support it.")
    if best.base.is_empty and not results.ecip:
        return check(Status.CONFIRM, f"{name} costs {money(-saved)}, and the base case, {base}, has no costs entered.")
    if saved < 0 and best.base.present_values[Category.INITIAL] > 0:
        # The base case is itself one of the designs to choose from.
        message = f"On the study's figures, the base case, {base}, costs {money(-saved)} less than {name}."
        return check(Status.CONFIRM, f"{message} The rule is met if it is the one proposed.")
    return check(Status.NOT_MET, f"Net savings must be positive, and those of {name} are {money(saved)}{ratio}.")


def choice(results: Results) -> Check | None:
    if len(results.contenders) < 3 or not (winner := results.winner):
        return None
    message = (
        f"The {len(results.contenders)} alternatives are ranked by life-cycle cost, not by SIR or payback. "
        f"{quoted(winner.name)} is lowest, at {money(winner.lcc)}."
    )
    links = [Link(quoted(winner.name), Place(winner.id))]
    return Check("436.18(e)", "Choice of alternative", Status.MET, message, links, round(winner.lcc))


def uncertainty(results: Results) -> Check | None:
    """Only where the study's risk analysis varies what 436.14 fixes."""
    project, risk = results.project, results.project.risk
    energies = {cost.id for cost in project.costs if isinstance(cost, Energy)}
    levers: list[Lever] = [each.lever for each in risk.uncertainties]
    levers += [each.lever for scenario in risk.scenarios for each in scenario.settings]
    varied = []
    if risk.rate_spread or any(lever.field == "discount_rate" for lever in levers):
        varied.append("the discount rate")
    if risk.rate_spread or any(each.field == ESCALATION and (each.fuel or each.item in energies) for each in levers):
        varied.append("energy escalation")
    if not varied:
        return None
    message = f"The risk analysis varies {listed(varied)}, which 436.14 fixes. No decision may rest on that."
    return Check("436.24", "Uncertainty", Status.CONFIRM, message, [Link("Risk analysis", Place(field="risk"))], varied)


def request(results: Results) -> Check:
    project = results.project
    purpose = Link("Purpose of the request", Place(field="request"))
    missing = missing_items(project)
    words = [each.words for each in missing]
    check = partial(Check, "10 USC 2914", "ERCIP request", links=[purpose], figures=(project.request, words))
    if project.request is Request.NONE:
        return check(Status.CONFIRM, "The study makes no ERCIP request, so its items were not checked.")
    kind = f"The request, for {project.request.label.lower()},"
    if not missing:
        return check(Status.MET, f"{kind} has an entry for each item that the statute lists.")
    links = [Link(each.words[0].upper() + each.words[1:], each.place) for each in missing[:MOST_NAMED]]
    return check(Status.NOT_MET, f"{kind} does not give {listed(words, 'or')}.", links=links)
