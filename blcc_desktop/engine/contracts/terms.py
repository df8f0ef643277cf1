"""How long each contract lasts."""

from blcc_desktop.model.costs import Financing
from blcc_desktop.model.kinds import Contract
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import Afterward
from blcc_desktop.model.span import NO_TIME, Span

LONGEST_CONTRACT = Span(25)
"""The longest that a performance contract may last, with its construction (10 CFR 436.34(a), 42 USC 8287)."""


def stated_end(contract: Contract) -> Span | None:
    """The span from the service date to a contract's last payment, or None if it runs as long as the study."""
    if isinstance(contract, Financing):
        return contract.length
    ends = [contract.start + contract.duration] if contract.duration else []
    paying = list(contract.usage)
    while paying and not paying[-1].value:
        paying.pop()
    if len(paying) < len(contract.usage) and all(step.length is not None for step in paying):
        ends.append(sum((step.length or NO_TIME for step in paying), NO_TIME))
    for given in contract.by_year:
        if given.afterward is Afterward.STOP or not given.values[-1]:
            ends.append(contract.start + Span(given.last_year))
    return min(ends, key=lambda end: end.in_years, default=None)


def contract_lengths(project: Project) -> list[tuple[Contract, Span]]:
    """Each contract that has payments, and its length from the base date."""
    contracts = (cost for cost in project.costs if isinstance(cost, Contract))
    ends = ((each, stated_end(each)) for each in contracts if each.amount or getattr(each, "services", 0))
    return [(each, project.study if end is None else project.construction + end) for each, end in ends]


def is_too_long(length: Span) -> bool:
    return length.in_years > LONGEST_CONTRACT.in_years
