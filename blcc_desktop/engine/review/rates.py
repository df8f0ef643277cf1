"""The discount rate and inflation: DOE's under 10 CFR 436.14(a), or OMB's under Circular A-94."""

from collections.abc import Iterator
from functools import partial

from blcc_desktop.data import issued_editions
from blcc_desktop.data.plausibility import doe_doubts, omb_doubts
from blcc_desktop.data.rates import PUBLIC_INVESTMENT_RATE
from blcc_desktop.engine.discounting import with_inflation
from blcc_desktop.engine.review.context import Review
from blcc_desktop.engine.review.editions import check_for_newer, newest_data_fix, uses_projections
from blcc_desktop.engine.timeline import INSTANT
from blcc_desktop.model.choices import Dollars, Purpose, Timing
from blcc_desktop.model.costs import ESCALATION_FIELDS, Cost, Financing
from blcc_desktop.model.editions import OmbEdition, RateEdition, edition_year
from blcc_desktop.model.findings import Citation, Finding, Fix, Link, Place, Severity, Status, check, note, warning
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import percent

_SAME_RATE = 0.00005
_ROUNDING = 0.0005
"""The most by which rounding can move a federal rate, since they are published to a tenth of a percent."""
_RATE = Link("Discount rate", Place(field="discount_rate"))


def _at_federal_rate(project: Project) -> Project:
    return project.replace(discount_rate=None, workings=project.workings_without("discount_rate"))


def discount_rate(review: Review) -> Iterator[Finding]:
    real, federal = review.results.rates.real, review.federal
    citation = Citation("436.14(a)" if review.is_under_part_436 else "OMB A-94", "Discount rate")
    found = partial(check, citation, figures=(real, federal.real, review.inflation, review.rates_edition.year))
    both = f"The real discount rate is {percent(real, 3)}, and {federal.source} is {percent(federal.real, 3)}."
    if abs(real - federal.real) > _ROUNDING + INSTANT:
        fix = Fix(f"Use {percent(federal.real, 3)}", _at_federal_rate, f"At {percent(federal.real, 3)}")
        yield found(Status.NOT_MET, both, [_RATE], "non-federal-rate", fix=fix)
    elif doubts := list(_doubts(review)):
        yield found(Status.CONFIRM, " ".join([both, *(words for words, _ in doubts)]), [link for _, link in doubts])
    elif abs(real - federal.real) > _SAME_RATE:
        nominal = percent(with_inflation(real, review.inflation), 1)
        yield found(Status.MET, f"{both} Both come to {nominal} nominal, as that rate is published.", [_RATE])
    else:
        yield found(Status.MET, f"The real rate of {percent(real, 3)} is {federal.source}.", [_RATE])


def _is_published_nominal_rate(review: Review) -> bool:
    """Whether the study's rate is a published nominal one, whose rounding puts its real rate a little off."""
    published = round(with_inflation(review.federal.real, review.federal.inflation), 3)
    return abs(with_inflation(review.results.rates.real, review.inflation) - published) <= _SAME_RATE


def _doubts(review: Review) -> Iterator[tuple[str, Link]]:
    """Each reason that a discount rate near the federal one still needs confirming, as a sentence and a link."""
    project, federal, edition = review.project, review.federal, review.rates_edition
    is_nominal = project.dollars is Dollars.CURRENT or project.has_nominal_rate
    is_off = abs(review.results.rates.real - federal.real) > _SAME_RATE
    if is_off and not (is_nominal and _is_published_nominal_rate(review)):
        yield "The difference may be only rounding.", _RATE
    if is_nominal and abs(review.inflation - federal.inflation) > _SAME_RATE:
        words = f"The study's inflation is {percent(review.inflation)}, and the edition's is"
        yield f"{words} {percent(federal.inflation)}.", Link("Inflation", Place(field="inflation"))
    if project.timing is Timing.CONTINUOUS:
        yield "Continuous discounting makes the yearly rate a little different.", Link("Timing", Place(field="timing"))
    if isinstance(edition, RateEdition):
        newest, doubts, field = issued_editions.newest_on(project.base_date), doe_doubts(edition), "rates"
    elif federal.real == PUBLIC_INVESTMENT_RATE:
        return
    else:
        newest, doubts, field = project.base_date.year, omb_doubts(edition), "omb"
    wanted, link = max(newest, project.data.release or 0), Link("Edition of rates", Place(field=field))
    if edition.year < wanted or (project.data.release or edition.year) != edition.year:
        yield f"The study does not hold the rate for {wanted}, which may differ.", link
    elif any(doubts):
        yield "The edition's figures look wrong.", link


def _uses_inflation(project: Project) -> bool:
    """Whether any figure rests on the federal rate of inflation, rather than on the study's own or on none."""
    return project.inflation is None and (
        project.dollars is Dollars.CURRENT
        or (bool(project.tax.rate) and project.tax.inflation is None)
        or project.has_nominal_rate
        or any(map(_has_current_dollars, project.costs))
    )


def _has_current_dollars(cost: Cost) -> bool:
    for name in ESCALATION_FIELDS:
        if (escalation := getattr(cost, name, None)) and escalation.nominal:
            return True
    return isinstance(cost, Financing) or any(given.is_current for given in getattr(cost, "by_year", ()))


def _uses_real_rate(project: Project) -> bool:
    is_fixed = project.rules.has_purpose and project.purpose is Purpose.PUBLIC_INVESTMENT
    return project.discount_rate is None and not is_fixed


def edition_of_rates(review: Review) -> Iterator[Finding]:
    """Findings that the study's federal rates are not those of its base date, or that they look wrong."""
    project, edition = review.project, review.rates_edition
    if review.is_blank or not (_uses_real_rate(project) or _uses_inflation(project)):
        return
    if isinstance(edition, RateEdition):
        yield from _doe_edition(review, edition)
    else:
        yield from _omb_edition(review, edition)


def _doe_edition(review: Review, rates: RateEdition) -> Iterator[Finding]:
    project, day = review.project, review.project.base_date
    # DOE's rates stand until its next issue.
    wanted = project.data.release or max(issued_editions.newest_on(day), min(rates.year, edition_year(day)))
    is_said_of_prices = uses_projections(project)
    if wanted != rates.year:
        yield _borrowed(review, wanted, "rates")
    elif issued_editions.is_worth_checking(rates.year, day) and not (project.data.release or is_said_of_prices):
        yield check_for_newer(f"DOE's {rates.year} rates", day, "rates")
    for doubt in doe_doubts(rates):
        yield warning("doubtful-rates", doubt, field="rates")


def _omb_edition(review: Review, rates: OmbEdition) -> Iterator[Finding]:
    project, day = review.project, review.project.base_date
    wanted = project.data.release or max(issued_editions.newest_omb_on(day), min(rates.year, day.year))
    if wanted != rates.year:
        yield _borrowed(review, wanted, "omb")
    elif rates.year < day.year and not project.data.release:
        statement = f"OMB's rates hold for a calendar year, and these are for {rates.year}."
        yield note("check-for-newer", statement, field="omb", advice=f"Check for {day.year}'s.")
    longest = max((each.years for each in rates.omb if not each.is_inflation_assumed), default=0)
    if longest < min(project.study.in_years, rates.omb[-1].years) and _uses_inflation(project):
        statement = (
            f"OMB's {rates.year} nominal rates past {longest} years were not available, "
            f"so its {longest}-year inflation of {percent(review.federal.inflation)} is assumed."
        )
        yield note("assumed-inflation", statement, field="omb")
    for doubt in omb_doubts(rates):
        yield warning("doubtful-rates", doubt, field="omb")


def _borrowed(review: Review, wanted: int, field: str) -> Finding:
    """The finding for a study that lacks the federal rates of the year `wanted`, and so uses another year's."""
    project, year = review.project, review.rates_edition.year
    taken = f"those of {year}"
    if _uses_inflation(project):
        taken = f"inflation of {percent(review.federal.inflation)} from the {year} edition"
    can_update = year < wanted and not project.data.release and wanted >= issued_editions.NEWEST_KNOWN
    # OMB's real rates move every year. DOE's has stood at its floor of 3%.
    is_material = field == "omb" and _uses_real_rate(project)
    is_material |= project.dollars is Dollars.CURRENT and _uses_inflation(project)
    return Finding(
        "borrowed-rates",
        Severity.WARNING if is_material else Severity.NOTE,
        f"This study has no federal rates for {wanted}, so it takes {taken}.",
        Place(None, field),
        "To update: Data > Update this study." if can_update else "",
        newest_data_fix(review, "rates") if can_update and is_material else None,
    )
