"""What the study concludes (10 CFR 436.18 and 436.24), and what an ERCIP request gives (10 USC 2914)."""

from collections.abc import Iterator
from functools import partial

from blcc_desktop.engine.ecip import EcipSheet
from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.payback import recovered
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.context import MOST_NAMED, Review
from blcc_desktop.model.choices import Category, Request
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.ercip import missing_items
from blcc_desktop.model.findings import COST_EFFECTIVE, Citation, Finding, Link, Place, Status, check, warning
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.options.risk import ESCALATION, Lever
from blcc_desktop.text.wording import fixed, listed, money, quoted

REQUEST = Citation("10 USC 2914", "ERCIP request")


def cost_effectiveness(review: Review) -> Iterator[Finding]:
    results = review.results
    best = results.most_saving
    if not (best and review.is_under_part_436):
        return
    link = Link(quoted(best.alternative.name), Place(best.alternative.id))
    citation = Citation(COST_EFFECTIVE, "Cost-effectiveness")
    yield check(citation, *_judged(results, best), [link], figures=round(round(best.net_savings, 2)))


def _judged(results: Results, best: Comparison) -> tuple[Status, str]:
    saved, name, base = round(best.net_savings, 2), quoted(best.alternative.name), quoted(best.base.name)
    ratio = "" if best.ratios.sir is None else f", and its SIR is {fixed(best.ratios.sir, 2)}"
    if saved > 0:
        return Status.MET, f"On the study's figures, {name} has net savings of {money(saved)}{ratio}."
    if results.project.request is Request.RESILIENCE:
        statement = f"Net savings are {money(saved)}{ratio}, but 10 USC 2914 asks no SIR of a resilience project."
        return Status.CONFIRM, f"{statement} Its mission must support it."
    if best.base.is_empty and not results.ecip:
        return Status.CONFIRM, f"{name} costs {money(-saved)}, and the base case, {base}, has no costs entered."
    if saved < 0 and best.base.present_values[Category.INITIAL] > 0:
        # The base case is itself one of the designs to choose from.
        statement = f"On the study's figures, the base case, {base}, costs {money(-saved)} less than {name}."
        return Status.CONFIRM, f"{statement} The rule is met if it is the one proposed."
    return Status.NOT_MET, f"Net savings must be positive, and those of {name} are {money(saved)}{ratio}."


def choice(review: Review) -> Iterator[Finding]:
    results = review.results
    if review.is_under_part_436 and len(results.contenders) > 2 and (winner := results.winner):
        statement = (
            f"The {len(results.contenders)} alternatives are ranked by life-cycle cost, not by SIR or payback. "
            f"{quoted(winner.name)} is lowest, at {money(winner.lcc)}."
        )
        links = [Link(quoted(winner.name), Place(winner.id))]
        citation = Citation("436.18(e)", "Choice of alternative")
        yield check(citation, Status.MET, statement, links, figures=round(winner.lcc))


def uncertainty(review: Review) -> Iterator[Finding]:
    """The check, under 10 CFR 436.24, on a risk analysis that varies the discount rate or energy escalation."""
    risk = review.project.risk
    energies = {cost.id for cost in of_kind(review.utilities, Energy)}
    levers: list[Lever] = [each.lever for each in risk.uncertainties]
    levers += [each.lever for scenario in risk.scenarios for each in scenario.settings]
    varied = []
    if risk.rate_spread or any(lever.field == "discount_rate" for lever in levers):
        varied.append("the discount rate")
    if risk.rate_spread or any(each.field == ESCALATION and (each.fuel or each.item in energies) for each in levers):
        varied.append("energy escalation")
    if varied and review.is_under_part_436:
        statement = (
            f"The risk analysis varies {listed(varied)}, which 436.14 fixes. "
            "436.24 provides for varying the inputs that 436.14 leaves open."
        )
        links = [Link("Risk analysis", Place(field="risk"))]
        yield check(Citation("436.24", "Uncertainty"), Status.CONFIRM, statement, links, figures=varied)


def ercip_request(review: Review) -> Iterator[Finding]:
    project = review.project
    if not project.rules.entered_as_savings:
        return
    missing = missing_items(project)
    words = [each.words for each in missing]
    purpose = Link("Purpose of the request", Place(field="request"))
    found = partial(check, REQUEST, links=[purpose], figures=(project.request, words))
    kind = f"The request, for {project.request.label.lower()},"
    if project.request is Request.NONE:
        yield found(Status.CONFIRM, "The study makes no ERCIP request, so its items were not checked.")
    elif not missing:
        yield found(Status.MET, f"{kind} has an entry for each item that the statute lists.")
    else:
        links = [Link(each.words[0].upper() + each.words[1:], each.place) for each in missing[:MOST_NAMED]]
        code = "" if review.is_blank else "blank-request"
        yield found(Status.NOT_MET, f"{kind} has blank fields: {listed(words)}.", links=links, warns_as=code)


def reversals(results: Results, comparison: Comparison) -> Iterator[str]:
    """A sentence for each payback, simple and then discounted, after which cumulative savings turn negative again."""
    name = quoted(comparison.alternative.name)
    for discounted, whole_years in ((False, comparison.simple_payback), (True, comparison.discounted_payback)):
        if not whole_years.reversed_in:
            continue
        found = results.recovery(comparison, discounted)
        if found and found.reversed_in:
            reached = f"{'discounted' if discounted else 'simple'} payback after {fixed(found.years, 1)} years"
            yield f"{name} reaches {reached}, but falls behind again in year {found.reversed_in}."
        else:
            dollars = "present value" if discounted else "undiscounted dollars"
            yield f"{name} falls behind in year {whole_years.reversed_in}, in {dollars}."


def late_payback(sheet: EcipSheet, results: Results) -> str:
    """A sentence if uneven savings pay back over a year later than line 5 of the ECIP sheet says, or else ""."""
    stated, timeline = sheet.simple_payback, results.timeline
    if stated is None or all(line.is_steady for line in sheet.lines):
        return ""
    found = recovered(results.running_savings(sheet.comparison, discounted=False), timeline)
    if (found.years if found else timeline.end - timeline.service) <= stated + 1:
        return ""
    actual = f"take {fixed(found.years, 1)} years" if found else "never pay back within the study"
    return (
        f"Simple payback is {fixed(stated, 1)} years by the first-year rule, "
        f"but the savings are uneven, and the cash flows {actual}."
    )


def misleading_paybacks(review: Review) -> Iterator[Finding]:
    results = review.results
    if results.ecip:
        if doubt := late_payback(results.ecip, results):
            yield warning("late-payback", doubt, results.outcomes[0].id)
        return
    for comparison in results.judged:
        # The discounted payback is the last, and one warning is enough for the same late cost.
        for statement in list(reversals(results, comparison))[-1:]:
            yield warning("payback-reverses", statement, comparison.alternative.id)
