"""Exporting a study for a reviewer who uses NIST's web app."""

import json
import re
from collections.abc import Iterator

from blcc_desktop.data.issued_editions import NEWEST_KNOWN
from blcc_desktop.data.places import US_AVERAGE, find_state
from blcc_desktop.data.rates import study_inflation
from blcc_desktop.engine.discounting import Rates
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.review.editions import WEB_SIR
from blcc_desktop.engine.review.errors import blocking_errors
from blcc_desktop.formats.exported import Export
from blcc_desktop.formats.web import blcc_file_reader, codes, dexie, faults
from blcc_desktop.formats.web.codes import word_for
from blcc_desktop.formats.web.costs_out import capital_row, investment_row, web_rows
from blcc_desktop.formats.web.dexie import Row
from blcc_desktop.formats.web.rows import read_cost
from blcc_desktop.formats.web.whole_years import WholeYears, tidy
from blcc_desktop.model.choices import Basis, Timing
from blcc_desktop.model.costs import Benefit, Energy, Investment
from blcc_desktop.model.editions import edition_start, edition_year
from blcc_desktop.model.findings import InputError, StudyError
from blcc_desktop.model.project import Project, ReportDetails
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import counted, listed, long_date, money, percent, quoted

_FIRST_RELEASE = 2023
_LONGEST_NAME = 50
_LARGEST_RATE = 0.3
_ZIP_CODE = re.compile(r"(\d{5})(?:\W*\d{4})?", re.ASCII)
_UNKNOWN_ZIP_CODES = re.compile(r"00[0-46-9]|09|340|96[2-9]|99[5-9]")
"""How the ZIP codes of Alaska, Hawaii, the territories and military mail begin. The web app knows none of them."""


def to_web(project: Project) -> Export:
    if errors := blocking_errors(project):
        raise StudyError(*errors)
    years = WholeYears(evaluate(project))
    costs, alternatives, added = _costs_and_alternatives(years)
    ids = {"alternatives": [row["id"] for row in alternatives], "costs": [row["id"] for row in costs]}
    content = dexie.write(dexie.Database([_settings(years) | ids], costs, alternatives))
    try:
        blcc_file_reader.to_study(json.loads(content))
    except InputError as error:
        raise InputError(
            f"Written out for web BLCC, the study is past a limit, and would not open again. {error}"
        ) from None
    notes = [*_differences(years, costs, alternatives), *_setting_notes(years), *added, *years.notes()]
    if left_out := list(_left_out(project)):
        notes.append(f"Left out: {listed(left_out)}.")
    return Export(content, [*notes, WEB_SIR])


def _costs_and_alternatives(years: WholeYears) -> tuple[list[Row], list[Row], list[str]]:
    """The rows of the costs table and of the alternatives table, and notes on filler rows that the web app needs."""
    project = years.project
    costs: list[Row] = []

    def added(row: Row) -> int:
        costs.append(row | {"id": len(costs) + 1})
        return len(costs)

    ids = {cost.id: [added(row) for row in web_rows(cost, years)] for cost in project.costs}
    as_savings, notes = project.rules.entered_as_savings, []
    nothing = investment_row(Investment()) if as_savings else capital_row(0, years.frame.years)
    alternatives: list[Row] = []
    for alternative in project.alternatives:
        name, own = project.name_of(alternative), [id_ for cost in alternative.costs for id_ in ids[cost]]
        if not own:
            notes.append(f"{quoted(name)} was given a cost of $0, because the web app needs one.")
            own = [added(nothing | {"name": "No cost"})]
        row = {"name": name, "description": alternative.comment or None, "costs": own}
        alternatives.append(row | {"baseline": alternative.id == project.base.id and not as_savings})
    if len(alternatives) == 1:
        base = {"name": "Base Cost", "costs": [added(nothing | {"name": "No cost"})], "baseline": True}
        alternatives = [alternatives[0] | {"baseline": False}, base | {"ERCIPBaseCase": as_savings or None}]
        if not as_savings:
            notes.append("A base case with no costs was added, because the web app needs two alternatives.")
    return costs, [row | {"id": id_} for id_, row in enumerate(alternatives, 1)], notes


def _release_year(project: Project) -> int:
    """The release year nearest the base date among those that the web app has data for."""
    return min(max(edition_year(project.base_date), _FIRST_RELEASE), max(NEWEST_KNOWN, project.data.prices.year))


def _zip_code(project: Project) -> str | None:
    """The five digits of the study's ZIP or ZIP+4 code, or None if it has no such code."""
    found = _ZIP_CODE.fullmatch(project.zip_code.strip())
    return found[1] if found else None


def _zip_code_notes(project: Project) -> Iterator[str]:
    location, typed = _location(project), project.zip_code.strip()
    if location["country"] != codes.USA:
        return
    written = location["zipcode"]
    if written and not _UNKNOWN_ZIP_CODES.match(written):
        if written != typed:
            yield f"The ZIP code is written as {written}, because the web app takes only five digits."
    elif written or location["state"] in ("AK", "HI"):
        yield (
            f"The web app {f'will reject the ZIP code {written}' if written else 'needs a ZIP code'}, and has none for "
            "Alaska or Hawaii, the territories or military mail. Enter any other there, which gives the same costs."
        )
    else:
        rejected = f"The web app would reject {quoted(typed)}, which is not a five-digit ZIP code. " if typed else ""
        yield f"{rejected}Enter the site's ZIP code in the web app, which won't calculate without one."


def _location(project: Project) -> Row:
    state, place = find_state(project.location), project.location.strip()
    city = {"city": project.report.installation or None}
    if state:
        place = US_AVERAGE if state.name == US_AVERAGE else state.code
    elif len(place) > 2:
        return {"country": place} | city
    return {"country": codes.USA, "state": place or None, "zipcode": _zip_code(project)} | city


def _discount_rates(results: Results) -> tuple[float, float]:
    """The real and nominal discount rates, compounded yearly."""
    rates, inflation = results.rates, study_inflation(results.project)
    real, nominal = (tidy(Rates(rates.real, each, rates.continuous).discount) for each in (0.0, inflation))
    return real, nominal


def _settings(years: WholeYears) -> Row:
    project = years.project
    real, nominal = _discount_rates(years.results)
    return {
        "id": 1,
        "version": "1.0.0",
        "name": project.title[:_LONGEST_NAME],
        "description": project.comment or None,
        "analyst": project.analyst or None,
        "analysisType": word_for(project.module, codes.MODULES),
        "purpose": word_for(project.purpose, codes.PURPOSES) if project.rules.has_purpose else None,
        "dollarMethod": word_for(project.dollars, codes.DOLLARS),
        "discountingMethod": word_for(years.timing, codes.TIMINGS),
        "studyPeriod": years.frame.years,
        "constructionPeriod": years.frame.construction,
        "realDiscountRate": real,
        "nominalDiscountRate": nominal,
        "inflationRate": study_inflation(project),
        "releaseYear": _release_year(project),
        "case": "REF",
        "location": _location(project),
        "ghg": {"dataSource": "NIST NETL", "emissionsRateType": "Average"},
    }


def _differences(years: WholeYears, costs: list[Row], alternatives: list[Row]) -> Iterator[str]:
    results, frame = years.results, years.frame
    read_back = {row["id"]: read_cost(row, frame, f"Cost {quoted(row['name'])}") for row in costs}
    values = {id_: faults.present_value(cost, frame, results.rates, years.timing) for id_, cost in read_back.items()}
    differ = False
    for outcome, alternative in zip(results.outcomes, alternatives, strict=False):
        lcc = sum(values[id_] for id_ in alternative["costs"])
        if abs(lcc - outcome.lcc) >= HALF_A_CENT:
            differ = True
            yield (
                f"By the web app's rules {quoted(outcome.name)} has a life-cycle cost of {money(lcc, 2)}, "
                f"against {money(outcome.lcc, 2)} here."
            )
    if not differ:
        yield "Each life-cycle cost should be the same as here, to the cent."
    else:
        yield (
            f"To match the web app, use whole years, the timing {quoted(years.timing.label)} "
            f"and the calculation basis {quoted(Basis.WEB.label)}."
        )


def _setting_notes(years: WholeYears) -> Iterator[str]:
    project, frame = years.project, years.frame
    yield from _zip_code_notes(project)
    if (Span(frame.years), Span(frame.construction)) != (project.study, project.construction):
        yield (
            f"The study became {counted(frame.years, 'year')}, with {counted(frame.construction, 'year')} of "
            "construction. The web app takes whole years, up to 43 with 3 of construction."
        )
    if (start := edition_start(_release_year(project))) != project.base_date:
        yield f"The web app will show the base date as {long_date(start)}. That changes no amount."
    if project.timing is Timing.CONTINUOUS:
        yield "Continuous discounting became the equal yearly rate."
    elif project.timing is Timing.START:
        yield "Start-of-year discounting became end-of-year."
    elif years.is_mid_year and (project.basis, project.timing) != (Basis.WEB, Timing.MID_ALL):
        yield "The web app's mid-year discounting covers one-off costs too, and takes prices from the year's end."
    if max(map(abs, (*_discount_rates(years.results), study_inflation(project)))) > _LARGEST_RATE:
        yield f"The web app won't calculate with a discount rate or inflation past {percent(_LARGEST_RATE)}."
    if len(project.title) > _LONGEST_NAME:
        yield f"The title was cut to {_LONGEST_NAME} characters."


def _left_out(project: Project) -> Iterator[str]:
    if project.tax.rate:
        yield "income tax"
    if any(each.savings.guaranteed or each.savings.verified for each in project.alternatives):
        yield "guaranteed or verified savings"
    if project.uses_outages:
        yield "outages and backup power"
    if not project.is_default("risk"):
        yield "sensitivity and risk"
    if not project.is_default("carbon"):
        yield "the carbon settings"
    if any(isinstance(cost, Energy) and (cost.co2, cost.so2, cost.nox) != (None,) * 3 for cost in project.costs):
        yield "your own emission factors"
    if any(cost.tags and not isinstance(cost, Benefit) for cost in project.costs):
        yield "the tags of costs"
    if project.report.replace(installation="", first_submission=False) != ReportDetails():
        yield "the report's details"
