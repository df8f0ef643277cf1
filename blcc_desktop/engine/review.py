"""Warnings about a study that can be calculated but may mislead: its data, its module's limits, likely slips."""

from collections.abc import Iterator

from blcc_desktop.data.plausibility import series_doubts
from blcc_desktop.data.rates import federal_rate
from blcc_desktop.engine.checks import where
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.timeline import INSTANT
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.costs import Benefit, Energy, Investment
from blcc_desktop.model.editions import edition_start, edition_year
from blcc_desktop.model.findings import Finding, Place, Severity
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import Span
from blcc_desktop.model.wording import long_date, percent, quoted


def _warning(code: str, message: str, item: int | None = None, field: str = "") -> Finding:
    return Finding(code, Severity.WARNING, message, Place(item, field))


def uses_projections(project: Project) -> bool:
    return any(isinstance(cost, Energy) and cost.escalation is None for cost in project.costs)


def data_warnings(project: Project) -> Iterator[Finding]:
    data, base_date = project.data, project.base_date
    weight = Severity.WARNING if uses_projections(project) else Severity.NOTE
    unused = "" if weight is Severity.WARNING else " No cost in this study uses them."
    prices = Place(None, "prices")
    if base_date > edition_start(data.prices.year + 1):
        message = (f"DOE's price projections are from {data.prices.year}, more than a year before the base date.") + (
            unused or " Import NIST's newest price file with Data > Import prices, then update this study."
        )
        yield Finding("stale-prices", weight, message, prices)
    elif base_date < edition_start(data.prices.year):
        message = (
            f"The base date is before the {data.prices.year} price projections start, "
            f"so their first year's rate applies until {long_date(edition_start(data.prices.year))}.{unused}"
        )
        yield Finding("early-base-date", weight, message, prices)

    wanted = data.release or edition_year(base_date)
    if wanted != data.rates.year:
        start = f"This study has no federal rates for {wanted}, so it takes"
        if project.dollars is Dollars.CURRENT:
            inflation = percent(federal_rate(project).inflation)
            message = f"{start} inflation of {inflation} from the {data.rates.year} edition."
            yield _warning("borrowed-rates", message, field="rates")
        elif project.discount_rate is None or wanted < data.rates.year:
            message = f"{start} those of {data.rates.year}."
            yield Finding("borrowed-rates", Severity.NOTE, message, Place(None, "rates"))
    for note in project.import_notes:
        yield _warning("not-imported", note, field="import_notes")


def module_warnings(project: Project) -> Iterator[Finding]:
    rules = project.rules
    limit = rules.max_service_years
    if limit and project.study.after(project.base_date) > (project.construction + Span(limit)).after(project.base_date):
        message = (
            f"The {rules.short_name} module allows {limit} years of service, and this study runs for {project.study}."
        )
        yield _warning("module-limit", message, field="study")
    if project.construction and not rules.has_construction:
        message = f"The {rules.short_name} module has no construction period, and this study has one."
        yield _warning("module-limit", message, field="construction")
    if project.timing not in BASES[project.basis].timings:
        message = f"BLCC 5.3 has no {project.timing.label.lower()} discounting, so it can't repeat these figures."
        yield _warning("module-limit", message, field="timing")
    for cost in project.costs:
        if type(cost) not in (*rules.kinds, Benefit) and not (
            rules.entered_as_savings and isinstance(cost, Investment)
        ):
            message = f"{where(project, cost)} is counted, but the {rules.short_name} module has no such cost."
            yield _warning("module-limit", message, cost.id)
    federal = federal_rate(project)
    if project.discount_rate is not None and abs(project.discount_rate - federal.real) > 0.0005 + INSTANT:
        message = (
            f"The real discount rate is {percent(project.discount_rate)}, "
            f"but {federal.source} is {percent(federal.real)}."
        )
        yield _warning("non-federal-rate", message, field="discount_rate")


def projection_warnings(results: Results) -> Iterator[Finding]:
    project = results.project
    doubts = series_doubts(project.data.prices) if uses_projections(project) else {}
    for cost in project.costs if doubts else ():
        if (
            isinstance(cost, Energy)
            and cost.escalation is None
            and (doubt := doubts.get(results.streams.curves.series(cost)))
        ):
            message = f"{where(project, cost)} follows prices that look wrong: {doubt}"
            yield _warning("doubtful-prices", message, cost.id, "escalation")


def result_warnings(results: Results) -> Iterator[Finding]:
    if results.ecip:
        return
    for comparison in results.comparisons:
        paybacks = {"simple": comparison.simple_payback, "discounted": comparison.discounted_payback}
        if results.project.rules.is_financed and (years := int(comparison.contract_cover()[2].sum())):
            name = quoted(comparison.alternative.name)
            message = f"The savings from {name} fall short of its contract payments in {years} of the study's years."
            yield _warning("payment-shortfall", message, comparison.alternative.id)
        for kind, payback in paybacks.items():
            if payback.reversed_in:
                message = (
                    f"{quoted(comparison.alternative.name)} reaches {kind} payback in year {payback.year}, "
                    f"but falls behind again in year {payback.reversed_in}."
                )
                yield _warning("payback-reverses", message, comparison.alternative.id)
