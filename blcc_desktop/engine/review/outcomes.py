"""Warnings about results that may mislead."""

from collections.abc import Iterator

from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.results import Results
from blcc_desktop.model.findings import Finding, warning
from blcc_desktop.text.wording import fixed, quoted


def reversals(results: Results, comparison: Comparison) -> Iterator[str]:
    """A sentence for each kind of cumulative savings that is not behind at one year's end, and is at a later one."""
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


def result_warnings(results: Results) -> Iterator[Finding]:
    if results.ecip:
        return
    for comparison in results.judged:
        for message in reversals(results, comparison):
            yield warning("payback-reverses", message, comparison.alternative.id)
