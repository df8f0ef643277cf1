"""The edition of DOE's energy prices that a study uses, and the basis on which it applies them."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date

from blcc_desktop.data import issued_editions
from blcc_desktop.data.plausibility import series_doubts
from blcc_desktop.data.rates import rates_edition
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.review.context import Review, answerable
from blcc_desktop.model.choices import Basis
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.editions import PriceEdition, PriceSeries, edition_start
from blcc_desktop.model.findings import Finding, Fix, note, warning
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import long_date, money, percent, quoted

_GET_NEWEST = "Data > Get NIST's newest data"
_NOTABLE_MOVE = 0.005
"""The fraction by which the calendar basis must move a life-cycle cost for the review to warn of it."""
WEB_SIR = (
    "Web BLCC's SIR and AIRR will differ from ours even where life-cycle costs agree: it counts water and “Other” "
    "costs as investment, and residual values as operating savings."
)


def uses_projections(project: Project) -> bool:
    return any(isinstance(cost, Energy) and cost.escalation is None for cost in project.costs)


def price_warnings(edition: PriceEdition, day: date, used: Collection[PriceSeries] = ()) -> Iterator[Finding]:
    """Findings that the price edition was old on `day`, or that any of its `used` series looks wrong."""
    newest = issued_editions.newest_on(day)
    if edition.year < newest:
        statement = (
            f"These results use DOE's {edition.year} energy prices, but the {newest} edition was out by "
            f"{long_date(day)}. Newer prices may change the answer."
        )
        can_download = newest == issued_editions.NEWEST_KNOWN
        remedy = _GET_NEWEST if can_download else f"Data > Import prices, with NIST's {newest} file"
        yield warning("stale-prices", statement, field="prices", advice=f"To update: {remedy}.")
    elif issued_editions.is_worth_checking(edition.year, day):
        yield check_for_newer(f"DOE's {edition.year} energy prices", day, "prices")
    for series in used:
        if doubt := series_doubts(edition).get(series):
            yield warning("doubtful-prices", f"These prices look wrong: {doubt}", field="prices")


def check_for_newer(what: str, day: date, field: str) -> Finding:
    statement = f"{what} are over 18 months old on {long_date(day)}."
    return note("check-for-newer", statement, field=field, advice=f"To check for newer ones: {_GET_NEWEST}.")


def newest_data_fix(review: Review, what: str) -> Fix | None:
    """The fix that updates a study's `what`, "prices" or "rates", or None unless newer ones are installed."""
    if review.updater is None:
        return None
    old, new = (
        each.data.prices.year if what == "prices" else rates_edition(each).year
        for each in (review.project, review.updater(review.project))
    )
    return Fix(f"Use the {new} {what}", review.updater, f"With the {new} {what}") if new > old else None


def edition_of_prices(review: Review) -> Iterator[Finding]:
    project, prices = review.project, review.project.data.prices
    if review.is_blank or not uses_projections(project):
        return
    for finding in price_warnings(prices, project.base_date):
        fix = newest_data_fix(review, "prices")
        yield replace(finding, fix=fix, advice="") if fix else finding
    if project.base_date < (start := edition_start(prices.year)):
        statement = (
            f"The base date is before the {prices.year} price projections start, "
            f"so their first year's rate applies until {long_date(start)}."
        )
        yield warning("early-base-date", statement, field="prices")
    doubts = series_doubts(prices)
    for cost in of_kind(review.utilities, Energy) if doubts else ():
        if cost.escalation is None and (doubt := doubts.get(review.results.streams.curves.series(cost))):
            yield review.slip("doubtful-prices", cost, "escalation", f"follows prices that look wrong: {doubt}")


def _on_calendar_basis(project: Project) -> Project:
    return project.replace(basis=Basis.CALENDAR)


def _headline_figures(results: Results) -> list[tuple[str, float]]:
    if results.ecip:
        return [("Discounted savings are", results.ecip.discounted_savings)]
    return [(f"{quoted(outcome.name)} costs", outcome.lcc) for outcome in results.outcomes]


def basis(review: Review) -> Iterator[Finding]:
    """Warn if BLCC 5.3 would cost a handbook-basis study differently. On the web basis, note that SIRs differ."""
    project = review.project
    if project.basis is Basis.WEB:
        yield note("web-sir", WEB_SIR, field="basis")
    is_first_of_april = (project.base_date.month, project.base_date.day) == (4, 1)
    if project.basis is not Basis.HANDBOOK or is_first_of_april or not uses_projections(project):
        return
    others = _headline_figures(evaluate(_on_calendar_basis(project)))
    moves = [
        (abs(other / ours - 1), words, ours, other)
        for (words, ours), (_, other) in zip(_headline_figures(review.results), others, strict=True)
        if ours
    ]
    move, words, ours, other = max(moves, default=(0.0, "", 0.0, 0.0))
    if move > _NOTABLE_MOVE:
        statement = (
            "This study changes DOE's prices on the base date's anniversaries, as NIST's factor tables do, and "
            f"BLCC 5.3 changes them each 1 April. {words} {money(ours)} here, and {money(other)} on the basis that "
            f"agrees with BLCC 5.3, which is {percent(move, 1)} {'more' if other > ours else 'less'}."
        )
        fix = Fix("Agree with BLCC 5.3", _on_calendar_basis, "On that basis")
        yield answerable(warning("other-basis", statement, field="basis", fix=fix), project, "Keep this basis")
