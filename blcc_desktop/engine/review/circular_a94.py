"""What OMB Circular A-94 (1992) asks beside its discount rate: sensitivity (section 9.c) and lease-purchase (13)."""

import re
from collections.abc import Iterator
from functools import partial

from blcc_desktop.engine.review.context import Review
from blcc_desktop.model.costs import Capital, Yearly
from blcc_desktop.model.findings import Citation, Finding, Fix, Link, Place, Status, check
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import listed

_LEASE = re.compile(r"\b(leas(e|es|ed|ing)|rent(al|ed|s)?)\b", re.IGNORECASE)
_OWNERS_COSTS = {
    "land": re.compile(r"\bland\b", re.IGNORECASE),
    "property taxes": re.compile(r"\btax", re.IGNORECASE),
    "insurance": re.compile(r"insur", re.IGNORECASE),
}
"""Costs that rent includes but a government owner may never be billed for, each with a pattern for a cost's name."""


def _with_sensitivity(project: Project) -> Project:
    return project.replace(risk=project.risk.replace(sensitivity=True))


def sensitivity_analysis(review: Review) -> Iterator[Finding]:
    risk = review.project.risk
    if review.is_under_part_436 or not review.results.judged:
        return
    kinds = {
        "varies each input in turn": risk.sensitivity,
        "tries scenarios": risk.scenarios,
        "simulates its uncertain inputs": risk.is_uncertain,
    }
    done = [words for words, is_done in kinds.items() if is_done]
    links = [Link("Sensitivity and risk", Place(field="risk"))]
    found = partial(check, Citation("OMB A-94, 9.c", "Sensitivity analysis"), links=links, figures=done)
    if done:
        yield found(Status.MET, f"The study {listed(done)}.")
    else:
        statement = "The circular asks that the major assumptions be varied, and this study varies none."
        yield found(Status.CONFIRM, statement, fix=Fix("Add a sensitivity analysis", _with_sensitivity))


def lease_purchase(review: Review) -> Iterator[Finding]:
    """The check on leasing against buying. It always asks for confirmation: no figure shows that both buy the same."""
    project = review.project
    if review.is_under_part_436:
        return
    leases, purchases = [], []
    for alternative in project.alternatives:
        costs = [cost for cost in project.costs_of(alternative) if review.stakes[cost.id]]
        largest = max(costs, key=lambda cost: review.stakes[cost.id], default=None)
        if isinstance(largest, Yearly) and _LEASE.search(f"{alternative.name} {largest.name}"):
            leases.append(alternative)
        elif any(isinstance(cost, Capital) for cost in costs):
            purchases.append((alternative, " ".join(cost.name for cost in costs)))
    if not (leases and purchases):
        return
    purchase, names = purchases[0]
    name = review.names(purchase)
    lacking = [words for words, pattern in _OWNERS_COSTS.items() if not pattern.search(names)]
    statement = f"{name} must bear every cost that the rent includes, even one that the government is not billed for."
    has = f"no cost named for {listed(lacking, 'or')}" if lacking else listed([*_OWNERS_COSTS])
    statement += f" It has {has}."
    links = [Link(name, Place(purchase.id))]
    yield check(Citation("OMB A-94, 13", "Lease or purchase"), Status.CONFIRM, statement, links, figures=lacking)
