"""Results as the plain data that `blcc run --json` prints. Scripts rely on its keys, so never rename or drop one."""

from typing import Any

from blcc_desktop.data.rates import rates_edition
from blcc_desktop.engine.ecip import EcipSheet
from blcc_desktop.engine.measures import Comparison, Outcome
from blcc_desktop.engine.resilience import cheapest_meeting_target, resilience
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.tax import after_tax
from blcc_desktop.model.choices import Category
from blcc_desktop.model.findings import Finding, is_outdated, justification_of
from blcc_desktop.model.project import Project


def answer(results: Results) -> dict[str, Any]:
    project = results.project
    names = {item.id: item.name for item in (*project.alternatives, *project.costs)}
    return {
        "name": project.name,
        "module": project.module.value,
        "basis": project.basis.value,
        "editions": {"rates": rates_edition(project).year, "prices": project.data.prices.year},
        "real_discount_rate": results.rates.real,
        "inflation": results.rates.inflation,
        "alternatives": [_alternative(results, outcome) for outcome in results.outcomes],
        "comparisons": [] if results.ecip else [_comparison(results, each) for each in results.comparisons],
        "ecip": _ecip(results.ecip) if results.ecip else None,
        "outages": _outages(results),
        "warnings": [_warning(finding, names) for finding in results.findings],
        "checks": [_check(project, check) for check in results.checks],
    }


def _alternative(results: Results, outcome: Outcome) -> dict[str, Any]:
    return {
        "name": outcome.name,
        "is_empty": outcome.is_empty,
        "lcc": outcome.lcc,
        "annual_value": outcome.annual_value,
        "benefits": outcome.benefits,
        "present_values": _present_values(outcome),
        "cash_flows": outcome.by_period().tolist(),
        "after_tax": after_tax(results, outcome).cost if results.project.tax.rate else None,
    }


def _present_values(outcome: Outcome) -> dict[str, float]:
    values = {category.value: value for category, value in outcome.present_values.items()}
    values[Category.RESIDUAL.value] += values.pop(Category.REPLACEMENT_RESIDUAL.value)
    return values


def _comparison(results: Results, comparison: Comparison) -> dict[str, Any]:
    simple, discounted = results.payback_years(comparison)
    return {
        "base": comparison.base.name,
        "alternative": comparison.alternative.name,
        "net_savings": comparison.net_savings,
        "net_benefits": comparison.net_savings + comparison.alternative.benefits - comparison.base.benefits,
        "sir": comparison.ratios.sir,
        "airr": comparison.ratios.airr,
        "simple_payback_year": comparison.simple_payback.year,
        "discounted_payback_year": comparison.discounted_payback.year,
        "simple_payback": simple,
        "discounted_payback": discounted,
        "note": comparison.ratios.why_not or None,
    }


def _ecip(sheet: EcipSheet) -> dict[str, Any]:
    return {
        "total_investment": sheet.total_investment,
        "first_year_savings": sheet.first_year_savings,
        "discounted_savings": sheet.discounted_savings,
        "simple_payback": sheet.simple_payback,
        "sir": sheet.ratios.sir,
        "airr": sheet.ratios.airr,
        "note": sheet.ratios.why_not or None,
    }


def _outages(results: Results) -> dict[str, Any] | None:
    if not (figures := resilience(results)):
        return None
    outages, cheapest = results.project.outages, cheapest_meeting_target(results, figures)
    alternatives = [
        {
            "name": each.outcome.name,
            "hours_down": each.downtime.hours,
            "availability": each.downtime.availability,
            "meets_target": each.meets_target,
            "survival": each.survival,
            "expected_loss": each.expected_loss,
            "avoided_loss": each.avoided_loss,
            "break_even_cost_per_hour": each.break_even,
        }
        for each in figures
    ]
    return {
        "target": outages.target,
        "days": outages.days,
        "cheapest_meeting_target": cheapest.outcome.name if cheapest else None,
        "alternatives": alternatives,
    }


def _check(project: Project, check: Finding) -> dict[str, Any]:
    given = justification_of(project, check)
    return {
        "rule": check.rule,
        "title": check.title,
        "status": check.status and check.status.value,
        "message": check.statement,
        "justification": given
        and {"text": given.text, "written": given.written.isoformat(), "is_stale": is_outdated(given, check)},
    }


def _warning(finding: Finding, names: dict[int, str]) -> dict[str, Any]:
    return {
        "code": finding.code,
        "message": finding.message,
        "severity": finding.severity.name.lower(),
        "item": None if finding.place.item is None else names[finding.place.item],
        "handbook_lcc": finding.handbook_lcc,
        "effect": finding.price and finding.price.effect,
        "changes_winner": finding.price and finding.price.changes_winner,
        "fix": finding.fix and finding.fix.label,
    }
