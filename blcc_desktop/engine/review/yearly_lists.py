"""Rules on amounts that are given year by year."""

from collections.abc import Iterator

from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.context import Review
from blcc_desktop.engine.review.errors import where
from blcc_desktop.model.by_year import Afterward, ByYear
from blcc_desktop.model.costs import Periodic
from blcc_desktop.model.findings import Finding, note, warning
from blcc_desktop.model.kinds import terms_of
from blcc_desktop.model.schedules import FULL_USAGE
from blcc_desktop.text.wording import counted, money, percent


def _whole_in_part_year(results: Results, cost: Periodic, given: ByYear) -> str:
    """Words saying that a whole year's listed dollars fall in a part-year. Empty if they look cut to fit."""
    intervals = results.streams.intervals(cost)
    year = len(intervals.times)
    if not (given.dollars and results.timeline.rules.prorates_part_years and intervals.ends_in_part):
        return ""
    share, amount = float(intervals.shares[-1]), given.values[year - 1] if year <= len(given.values) else 0.0
    if not amount or (year > 1 and abs(amount) <= abs(given.values[year - 2]) * (1 + share) / 2):
        return ""
    return (
        f"lists {money(amount)} for year {year}, and all of it counts, though its own term or the study ends "
        f"{percent(share, 0)} of the way through that year."
    )


def lists_by_year(review: Review) -> Iterator[Finding]:
    project, results = review.project, review.results
    for cost in project.costs:
        if not (isinstance(cost, Periodic) and cost.by_year):
            continue
        name, years = where(project, cost), len(results.streams.intervals(cost).times)
        for term in terms_of(cost):
            is_use = term.price or term.size == "bill"
            for given in filter(None, map(cost.years_of, term.fields)):
                lists = f"{name} lists {counted(len(given.values), 'year')}"
                if any(given.values[years:]):
                    message = f"{lists}, but its own term or the study ends after {years}. The rest are left out."
                    yield warning("after-study", message, cost.id, given.field)
                elif len(given.values) < years and given.afterward is Afterward.STOP and is_use:
                    message = f"{lists}, and counts nothing in the {years - len(given.values)} that follow."
                    yield note("list-stops", message, cost.id, given.field)
                if given.field == term.size and (doubt := _whole_in_part_year(results, cost, given)):
                    advice = "Enter only what falls by then, or lengthen the study."
                    yield warning("part-year-listed", f"{name} {doubt}", cost.id, given.field, advice=advice)
                if given.field == term.size and getattr(cost, term.usage) != FULL_USAGE:
                    message = f"{lists}, and its usage by year scales them, so they don't count as typed."
                    yield warning("list-scaled", message, cost.id, term.usage)
