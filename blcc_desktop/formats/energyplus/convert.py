"""EnergyPlus runs as the alternatives of one study."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from pathlib import PurePath

from blcc_desktop.data.new_study import new_study
from blcc_desktop.data.prices import NoProjection, PriceIndex
from blcc_desktop.data.rates import federal_rate
from blcc_desktop.engine.energyplus.records import Parameters, Run
from blcc_desktop.files import about_file
from blcc_desktop.formats.energyplus.entered_costs import entered_costs
from blcc_desktop.formats.energyplus.own_totals import doubts, own_totals
from blcc_desktop.formats.energyplus.utility_costs import utility_costs
from blcc_desktop.formats.json_file import within_limits
from blcc_desktop.model.choices import Dollars, Fuel, Module, Sector
from blcc_desktop.model.costs import Cost
from blcc_desktop.model.edits import unused_name
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import FIRST_YEAR, MAX_ALTERNATIVES, MAX_COSTS
from blcc_desktop.model.project import Alternative, Project, Tax
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import listed, long_date, percent, quoted


@dataclass(frozen=True)
class Frame:
    """What the runs of a study share."""

    project: Project
    """The study, without alternatives."""
    parameters: Parameters
    """The study's dates and rates, in EnergyPlus's terms."""
    projected: frozenset[Fuel]
    """The fuels whose prices escalate by DOE's projections, rather than by the model's indices."""

    def study_of(self, runs: Sequence[Run], notes: list[str]) -> Project:
        ids = count(1)
        alternatives: list[Alternative] = []
        costs: list[Cost] = []
        for run in runs:
            remarks: list[str] = []
            entered = entered_costs(run.model.costs, self.parameters, remarks)
            utilities = utility_costs(run, self.parameters, self.projected, remarks)
            own = [cost.replace(id=next(ids)) for cost in (*entered, *utilities)]
            name = unused_name(run.name, (each.name for each in alternatives))
            files = listed([PurePath(file).name for file in (run.model_file, run.table_file) if file])
            comment = f"From EnergyPlus: {files}."
            alternatives.append(Alternative(id=next(ids), name=name, comment=comment, costs=tuple(c.id for c in own)))
            costs += own
            notes += (f"{quoted(name)}: {remark}" for remark in remarks)
        return self.project.replace(alternatives=tuple(alternatives), costs=tuple(costs))


def _with_usable_dates(given: Parameters, fallback: Project, notes: list[str]) -> Parameters:
    if given.base_year < FIRST_YEAR:
        given = replace(given, base_year=fallback.base_date.year)
        notes.append(f"The model has no usable base year, so the study starts in {given.base_year}.")
    if not given.years:
        given = replace(given, years=fallback.study.years)
        notes.append(f"The study period is set to {given.years} years.")
    if not 0 <= given.months_to_service < 12 * given.years:
        given = replace(given, months_to_service=0)
        notes.append("The model's service date is outside its study period, so service starts on the base date.")
    return given


def _projected_fuels(project: Project) -> Iterator[Fuel]:
    prices = PriceIndex(project.data.prices)
    for fuel in Fuel:
        with suppress(NoProjection):
            yield prices.find(project.location, Sector.COMMERCIAL, fuel).fuel


def frame_for(runs: Sequence[Run], state: str, doe_prices: bool, today: date) -> Frame:
    """What the runs share. Dates and rates come from the first run that has any, or else from a new FEMP study."""
    project, notes = new_study(Module.FEMP, today), list[str]()
    if given := next((run.parameters for run in runs if run.parameters), None):
        parameters = _with_usable_dates(given, project, notes)
        project = new_study(Module.FEMP, date(parameters.base_year, parameters.base_month, 1)).replace(
            name=parameters.name,
            timing=parameters.timing,
            dollars=parameters.dollars,
            discount_rate=parameters.discount_rate,
            construction=Span.of(parameters.months_to_service),
            study=Span(parameters.years),
        )
        if parameters.dollars is Dollars.CURRENT:
            project = project.replace(rate_is_nominal=True, inflation=parameters.inflation)
    else:
        parameters = Parameters(
            discount_rate=federal_rate(project).real,
            base_year=today.year,
            base_month=today.month,
            years=project.study.years,
        )
        notes.append(
            f"No run has LifeCycleCost:Parameters, so the study is {project.study} from "
            f"{long_date(project.base_date)}, at the federal rate."
        )
    project = project.replace(location=state, alternatives=(), import_notes=tuple(notes))
    return Frame(project, parameters, frozenset(_projected_fuels(project) if doe_prices else ()))


def _with_income_tax(project: Project, parameters: Parameters) -> Project:
    if not parameters.tax_rate:
        return project
    tax = Tax(rate=min(1.0, max(0.0, parameters.tax_rate)), depreciation=parameters.depreciation)
    note = f"The model's tax of {percent(tax.rate)} is under Income tax. Our after-tax cost is worked differently."
    return project.replace(tax=tax, import_notes=(*project.import_notes, note))


def _run_notes(run: Run, frame: Frame) -> Iterator[str]:
    yield from doubts(run, own_totals(run))
    if not run.model_file:
        yield "It has no model, so it has only energy and water: no other costs, price indices or use adjustments."
    if run.parameters and run.parameters != frame.parameters:
        yield "Its dates, rates or tax differ from the study's, which apply to every alternative."
    for resource in run.tables.bills:
        years = [str(year) for year, value in enumerate(run.model.multipliers_for(resource), 1) if not value]
        if years:
            yield f"The use multiplier for {resource} is blank or 0 in year {listed(years)}, so none is used then."
    if not run.table_file and not run.model.has_tariffs:
        yield "It has no table file (eplustbl), so it has no energy or water."


def to_study(runs: Sequence[Run], frame: Frame) -> Project:
    """A study of the runs, with the first as its base case. `import_notes` lists what did not carry over."""
    if len(runs) > MAX_ALTERNATIVES or sum(len(run.model.costs) for run in runs) > MAX_COSTS:
        raise InputError(f"A study holds at most {MAX_ALTERNATIVES:,} alternatives and {MAX_COSTS:,} costs.")
    notes = list(frame.project.import_notes)
    if not frame.projected and len({bool(run.model.indices) for run in runs if run.tables.bills}) > 1:
        notes.append("Only some runs have price indices, so their energy prices are not on the same footing.")
    project = frame.study_of(runs, notes)
    for run, alternative in zip(runs, project.alternatives, strict=True):
        notes += (f"{quoted(alternative.name)}: {note}" for note in _run_notes(run, frame))
        with about_file(run.model_file or run.table_file):
            for record in (frame.project.replace(import_notes=()), *project.costs_of(alternative)):
                within_limits(record, f"{quoted(record.name)} has a figure that a study can't hold.")
    return _with_income_tax(project.replace(import_notes=tuple(dict.fromkeys(notes))), frame.parameters)
