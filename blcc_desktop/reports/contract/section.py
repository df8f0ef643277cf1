"""The contract section, and the part of it that a financing's own page shows."""

from collections.abc import Iterable
from itertools import groupby

from blcc_desktop.engine.contracts.contract import Contract, contracts_of
from blcc_desktop.engine.contracts.savings_cover import added_financings, cover
from blcc_desktop.engine.results import Results
from blcc_desktop.model.costs import Financing
from blcc_desktop.reports.contract import options, schedules
from blcc_desktop.reports.document import Block, Callout, Heading, Paragraph, Tiles
from blcc_desktop.reports.sections.cash_flows import contract_cover
from blcc_desktop.reports.sections.charts import payments_against_savings
from blcc_desktop.reports.sections.comparative import title_of
from blcc_desktop.text.wording import quoted

NO_FINANCING = Callout(
    "This study has no financing",
    "It therefore has no schedules of interest, principal or cancellation ceilings.",
)


def contract_section(results: Results) -> list[Block]:
    blocks: list[Block] = []
    for _, group in groupby(contracts_of(results), lambda contract: contract.outcome):
        contracts = list(group)
        for contract in contracts:
            blocks += _contract(contract)
        if comparison := next(filter(None, (contract.comparison for contract in contracts)), None):
            blocks.append(Heading("Financed or paid outright", 3))
            blocks += options.other_ways_to_pay(contracts[0].results, comparison)
    return [*(blocks or [NO_FINANCING]), *_plain_payments(results)]


def contract_terms(results: Results) -> list[Block]:
    """Each contract's terms, without its schedules, for the summary."""
    return [block for contract in contracts_of(results) for block in _terms(contract)]


def _terms(contract: Contract, findings: Iterable[Block] = ()) -> list[Block]:
    name = contract.results.project.name_of(contract.financing)
    heading = Heading(f"{quoted(name)} in {quoted(contract.outcome.name)}", 2)
    return [heading, *findings, Tiles(schedules.headline(contract.schedule)), schedules.terms(contract)]


def _contract(contract: Contract) -> list[Block]:
    blocks = _terms(contract, schedules.findings(contract))
    if contract.comparison:
        chart = payments_against_savings(contract.results, contract.comparison)
        blocks += [Heading("Savings and payments", 3), chart, *schedules.savings_schedule(contract)]
    blocks += [Heading("Repayment and cancellation ceiling", 3), *schedules.repayment_schedule(contract)]
    if contract.comparison and contract.financing.borrowed:
        blocks += [Heading("What the savings can carry", 3), *options.negotiation(contract)]
    return blocks


def _plain_payments(results: Results) -> list[Block]:
    """Blocks that test each year's savings against payments, for alternatives with payments but no financing."""
    blocks: list[Block] = []
    for comparison in results.judged if results.project.rules.is_financed else ():
        if not added_financings(results, comparison) and cover(results, comparison).payments.any():
            blocks += [Heading(title_of(comparison), 2), *contract_cover(results, comparison)]
    return blocks


def contract_tab(results: Results) -> list[Block]:
    """The contract section as the window shows it. Any notice that there is no financing moves to the end."""
    blocks = contract_section(results)
    if NO_FINANCING not in blocks:
        return blocks
    return [*blocks[1:], NO_FINANCING, Paragraph.muted("Add a Financing to an alternative, and enter its price.")]


def at_a_glance(results: Results, alternative: int | None, financing: Financing) -> list[Block]:
    for contract in contracts_of(results):
        if (contract.outcome.id, contract.financing.id) == (alternative, financing.id):
            figures = schedules.headline(contract.schedule, 2)
            if contract.comparison and contract.financing.borrowed and not results.base.is_empty:
                figures += options.answers(contract)
            return [Tiles(figures)]
    return []
