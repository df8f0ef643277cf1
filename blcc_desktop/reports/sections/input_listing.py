"""The assumptions, and the listing of every input."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal

from blcc_desktop.data.rates import federal_rate, rates_edition
from blcc_desktop.engine.curves import projected_rates
from blcc_desktop.engine.discounting import nominal_rate
from blcc_desktop.engine.results import Results
from blcc_desktop.fields import by_year
from blcc_desktop.fields.costs import cost_fields
from blcc_desktop.fields.field import Field, Group, Kind, fields_in
from blcc_desktop.fields.site import site_fields, supply_words
from blcc_desktop.fields.study import carbon_fields, rate_fields, tax_fields
from blcc_desktop.model import site
from blcc_desktop.model.choices import CarbonPath, Dollars
from blcc_desktop.model.costs import Cost, Energy, Listed, Water
from blcc_desktop.model.kinds import UtilityCost, of_kind
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.record import Record
from blcc_desktop.model.schedules import FULL_USAGE, NO_ESCALATION
from blcc_desktop.reports.document import Block, Cell, Facts, Figure, Heading, Paragraph, Row, Table
from blcc_desktop.reports.sections.backup_power import outage_inputs
from blcc_desktop.reports.sections.bills import peak_tables
from blcc_desktop.text.wording import long_date, number, percent, quoted, quoted_list, short_date

_SERIES_ACROSS = 6
_USUAL = Paragraph.muted(
    "Unless it says otherwise, a cost follows inflation (0% real), counts in full every year, "
    "and has no demand charge, utility rebate or water disposal."
)


def rate_words(results: Results) -> str:
    rates = results.rates
    words = f"{percent(rates.real, 3)} real"
    project = results.project
    if project.dollars is Dollars.CURRENT or project.has_nominal_rate:
        words += f", {percent(nominal_rate(project), 3)} nominal"
    return words


def identity(results: Results, file_name: str, today: date) -> list[tuple[str, Cell]]:
    """(label, value) pairs that identify a report, such as its place, author and date. Blank ones are left out."""
    project = results.project
    pairs: list[tuple[str, Cell]] = [
        ("Analysis", project.module.label),
        ("Location", ", ".join(filter(None, (project.report.installation, project.location)))),
        ("Project number", project.report.project_number),
        ("Fiscal year", project.report.fiscal_year),
        ("Prepared by", project.analyst),
        ("Reviewer", project.report.reviewer),
        ("Prepared on", long_date(today)),
        ("File", file_name),
    ]
    return [(label, value) for label, value in pairs if value]


def assumptions(results: Results) -> list[tuple[str, Cell]]:
    project = results.project
    rules, federal = project.rules, federal_rate(project)
    is_federal = abs(results.rates.real - federal.real) < 1e-9
    dollars = project.dollars.label
    if project.inflation is not None:
        dollars += f", {percent(project.inflation, 3)} inflation (as entered)"
    elif project.dollars is Dollars.CURRENT or project.has_nominal_rate:
        dollars += f", {percent(federal.inflation)} inflation"
    pairs: list[tuple[str, Cell]] = [
        ("Base date", long_date(project.base_date)),
        (rules.service_date, long_date(project.service_date)),
        *([("Economic life", str(project.service_period))] if rules.entered_as_savings else []),
        ("Study period", f"{project.study}, through {short_date(project.last_day)}"),
        ("Discount rate", rate_words(results) + (f" ({rules.rate_source})" if is_federal else " (as entered)")),
        ("Dollars", dollars),
        ("Yearly costs fall at", project.timing.label),
        ("Data editions", f"{rates_edition(project).name} rates, {project.data.prices.name} energy prices"),
        ("Calculation basis", project.basis.label),
    ]
    return [*pairs, ("Purpose", project.purpose.label)] if rules.has_purpose else pairs


def _goes_without_saying(record: Record, field: Field) -> bool:
    """Whether the listing can omit a field, as it holds a default that the `_USUAL` note covers or is unused."""
    value = getattr(record, field.name)
    lacks_disposal = isinstance(record, Water) and not (record.summer_disposal or record.winter_disposal)
    if lacks_disposal and "disposal" in field.name:
        return record.is_default(field.name) and not field.years
    if isinstance(record, Water | site.SiteWater) and field.name.startswith(("winter_", "summer_disposal")):
        return not (value or field.years)
    if field.kind is Kind.ESCALATION:
        return value == NO_ESCALATION and not isinstance(record, UtilityCost)
    if field.kind is Kind.USAGE:
        return bool(value == FULL_USAGE)
    return isinstance(record, Energy) and field.name in ("demand_charge", "rebate") and not (value or field.years)


def _facts(record: Record, groups: Sequence[Group], with_sources: bool = True) -> Facts:
    pairs = [
        (field.label, field.listing(record))
        for field in fields_in(groups)
        if field.listed or not record.is_default(field.name)
        if field.name != "name" and not _goes_without_saying(record, field)
        if with_sources or field.kind is not Kind.SOURCE
    ]
    return Facts(pairs)


def _tables_by_year(project: Project, cost: Cost, groups: Sequence[Group]) -> Iterator[Table]:
    if not isinstance(cost, Listed):
        return
    for field in fields_in(groups):
        if not (given := cost.years_of(field.name)):
            continue
        style: Literal["money", "number"] = "money" if given.dollars else "number"
        places = max(len(number(value, 6).partition(".")[2]) for value in given.values)
        if given.dollars and places:
            places = max(2, places)
        rows = []
        for year, value in enumerate(given.values, 1):
            dates, working = by_year.year_dates(project, cost, year), by_year.year_working(given, year)
            rows.append(Row([f"Year {year}", dates, Figure(value, style, places), working.removeprefix("=")]))
        unit = ", ".join(filter(None, [field.unit, given.dollars and by_year.dollar_words(given)]))
        yield Table(["Year", "Dates", f"{field.label} ({unit})", "Working"], rows).without_empty_columns()


def _cost_listing(project: Project, alternative: Alternative, cost: Cost, with_sources: bool) -> Iterator[Block]:
    """A cost's inputs. Those of a shared cost are listed under the first alternative that has it."""
    name, kind = project.name_of(cost), project.rules.kind_name(type(cost))
    first, *others = project.owners(cost.id)
    if first is not alternative:
        yield Paragraph(f"{quoted(name)} is shared, and listed under {quoted(project.name_of(first))}.")
        return
    groups = cost_fields(project, cost)
    yield Heading(name if name == kind else f"{kind}: {name}", 3)
    yield _facts(cost, groups, with_sources)
    yield from _tables_by_year(project, cost, groups)
    yield from peak_tables(cost)
    if others:
        yield Paragraph.muted(f"Shared with {quoted_list(project.name_of(each) for each in others)}.")


def input_listing(results: Results, with_sources: bool = True) -> list[Block]:
    project = results.project
    blocks: list[Block] = [_USUAL] if project.costs else []
    if worked := [field for field in rate_fields(project) if field.working(project)]:
        blocks += [Heading("Rates", 2), _facts(project, [Group("", worked)])]
    for price in filter(site.is_priced, project.site_prices):
        supply = site.supply_of(price)
        blocks.append(Heading(f"The site's price of {supply_words(supply)}", 2))
        blocks.append(_facts(price, site_fields(project, supply)))
    for alternative in project.alternatives:
        is_base = alternative is project.base and len(project.alternatives) > 1
        blocks.append(Heading(project.name_of(alternative) + (" (base case)" if is_base else ""), 2))
        if alternative.comment:
            blocks.append(Paragraph(alternative.comment))
        if not alternative.costs:
            blocks.append(Paragraph("It has no costs."))
        for cost in project.costs_of(alternative):
            blocks += _cost_listing(project, alternative, cost, with_sources)
    return [*blocks, *_option_inputs(project), *_projections(results)]


def _option_inputs(project: Project) -> list[Block]:
    """The inputs for outages, carbon and income tax, where the study uses them."""
    blocks: list[Block] = []
    if project.uses_outages:
        blocks += [Heading("Outages and backup power", 2), *outage_inputs(project)]
    if project.carbon.path is not CarbonPath.NONE or project.carbon.grid_index:
        blocks += [Heading("Carbon", 2), _facts(project.carbon, carbon_fields(project))]
    if project.tax.rate:
        blocks += [Heading("Income tax", 2), _facts(project.tax, tax_fields(project))]
    return blocks


def _projections(results: Results) -> Iterator[Block]:
    project = results.project
    energies = (cost for cost in of_kind(project.costs, Energy) if cost.escalation is None)
    used = list(dict.fromkeys(map(results.streams.curves.series, energies)))
    if not used:
        return
    edition = project.data.prices
    april = results.timeline.rules.prices_step_in_april
    when = "on 1 April" if april else "on the base date's anniversary, starting with the year that holds the base date"
    yield Heading(f"DOE's {edition.name} price projections", 2)
    yield Paragraph.muted(f"Real change in price in each year. The rates step {when}.")
    for first in range(0, len(used), _SERIES_ACROSS):
        shown = used[first : first + _SERIES_ACROSS]
        rates = [projected_rates(series) for series in shown]
        longest = max(map(len, rates))
        rows = []
        for k in range(max(1, min(longest, project.last_day.year - edition.year + 1))):
            year = f"{edition.year + k}{' and later' if k == longest - 1 else ''}"
            rows.append(Row([year, *(Figure(each[min(k, len(each) - 1)], "percent", 2) for each in rates)]))
        yield Table(["Year", *(f"{s.fuel.label}, {s.sector}, {s.area}" for s in shown)], rows)
