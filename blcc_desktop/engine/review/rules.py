"""Every rule, and the review that runs them. docs/checklist.md describes those that cite a regulation."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from blcc_desktop.engine.review import (
    backups,
    circular_a94,
    contracts,
    decision,
    editions,
    escalation,
    inputs,
    lives,
    prices,
    quantities,
    rates,
    sources,
    study_period,
    traps,
)
from blcc_desktop.engine.review.context import Review
from blcc_desktop.model.findings import Finding, Status, is_outdated, justification_of, warning

Rule = Callable[[Review], Iterable[Finding]]

RULES: tuple[Rule, ...] = (
    # The checklist, in the order of the regulation.
    rates.discount_rate,
    escalation.escalation,
    prices.base_prices,
    study_period.study_period,
    study_period.expected_lives,
    circular_a94.sensitivity_analysis,
    circular_a94.lease_purchase,
    sources.input_sources,
    decision.cost_effectiveness,
    decision.choice,
    decision.uncertainty,
    contracts.contract_length,
    contracts.guaranteed_savings,
    decision.ercip_request,
    # What may mislead.
    traps.blcc_traps,
    inputs.unlikely_rates,
    inputs.cost_slips,
    quantities.blank_quantities,
    quantities.supplies_left_out,
    quantities.unmatched_suppliers,
    lives.equipment_lives,
    lives.repeats_against_lives,
    inputs.empty_alternatives,
    inputs.lists_by_year,
    prices.unequal_prices,
    prices.stale_site_prices,
    prices.unused_demand_rate,
    prices.demand_counted_twice,
    escalation.unequal_escalation,
    escalation.other_regions,
    inputs.beyond_the_module,
    contracts.financing_slips,
    contracts.counted_twice,
    contracts.never_repaid,
    contracts.unsplit_payments,
    backups.unfinished_outages,
    backups.hopeful_backups,
    backups.part_hours,
    decision.misleading_paybacks,
    editions.basis,
    editions.edition_of_prices,
    rates.edition_of_rates,
    sources.import_notes,
)


def _stale_justifications(review: Review, findings: Sequence[Finding]) -> Iterator[Finding]:
    for check in findings if review.project.report.justifications else ():
        given = justification_of(review.project, check)
        if given and check.status is not Status.MET and is_outdated(given, check):
            statement = f"The figures behind the justification for {check.rule} have changed since it was written."
            yield warning("stale-justification", statement, field="checklist")


def findings_of(review: Review) -> tuple[Finding, ...]:
    found = list(dict.fromkeys(finding for rule in RULES for finding in rule(review)))
    return (*found, *_stale_justifications(review, found))
