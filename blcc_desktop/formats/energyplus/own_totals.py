"""A run's totals as EnergyPlus figures them, and what makes them doubtful."""

from collections.abc import Iterator

from blcc_desktop.engine.energyplus.life_cycle_cost import totals
from blcc_desktop.engine.energyplus.records import NET_ELECTRICITY, Parameters, Run, Totals
from blcc_desktop.files import about_file
from blcc_desktop.formats.energyplus.resources import same_supply
from blcc_desktop.formats.energyplus.tariff_traps import tariff_traps, untariffed_use
from blcc_desktop.text.wording import money, price, quoted


def own_totals(run: Run) -> Totals | None:
    """The run's totals by EnergyPlus's rules, or None without a model that has LifeCycleCost:Parameters."""
    if run.model.parameters is None:
        return None
    with about_file(run.model_file):
        return totals(run.model, run.tables.bills, run.model.parameters)


def _unmatched(run: Run) -> Iterator[str]:
    """Notes on price escalations and use adjustments that are repeated, or whose exact resource has no bills."""
    bills = run.tables.bills
    for kind, taken, resources in (
        ("price escalation", "last", [each.resource for each in run.model.indices]),
        ("use adjustment", "first", [each.resource for each in run.model.adjustments]),
    ):
        for resource in dict.fromkeys(resources):
            if missed := [meter for meter in same_supply(resource) if meter in bills and meter not in resources]:
                for meter in missed:
                    yield f"The {kind} for {resource} misses the bills on {meter}. Advice: Add one for that meter."
            elif run.table_file and resource not in bills and not run.tables.use.get(resource):
                yield f"The {kind} for {resource} is left out: the run has no such use or bills."
            if resources.count(resource) > 1:
                yield f"Only the {taken} {kind} for {resource} is kept, as in EnergyPlus."


def ignored_inputs(run: Run, parameters: Parameters) -> Iterator[str]:
    """Notes on the inputs in the run that EnergyPlus's own totals leave out."""
    yield from untariffed_use(run.tables)
    for cost in run.model.costs if parameters.years else ():
        first, name = cost.first_month(parameters), f"{quoted(cost.name)} ({price(cost.amount)})"
        if cost.repeat_months == 0:
            yield f"EnergyPlus never charges {name}: it has a repeat period of zero."
        elif first < 0:
            yield f"EnergyPlus drops {name}: it falls before the base date."
        elif first >= 12 * parameters.years:
            yield f"EnergyPlus drops {name}: it falls after the study's last month."
        elif cost.escalation:
            yield f"EnergyPlus ignores the escalation rate of {name}."
    for resource in run.tables.bills:
        indices = run.model.indices_for(resource)
        if indices and resource == NET_ELECTRICITY:
            yield f"EnergyPlus ignores the price escalation for {resource}."
        elif indices and indices.start_year + len(indices.levels) < parameters.base_year + parameters.years:
            yield f"The price escalation for {resource} ends before the study does, and EnergyPlus then takes it as 1."


def doubts(run: Run, figured: Totals | None) -> Iterator[str]:
    """Notes on what may be wrong with the run. `figured` is its `own_totals`."""
    yield from run.tables.notes
    yield from tariff_traps(run)
    if run.model.has_tariffs and not run.table_file:
        yield "The model has tariffs, but their bills are left out: they are in its table file (eplustbl)."
    elif run.model.has_tariffs and not run.tables.bills:
        yield (
            "The model has tariffs, but its table file has no bills. "
            "Advice: Add AllSummary to Output:Table:SummaryReports."
        )
    if run.model.has_line_items:
        yield "Its ComponentCost:LineItem estimate is left out. Advice: Enter it as a construction cost."
    yield from _unmatched(run)
    if run.model.parameters and figured:
        yield from _doubts_of_total(run, run.model.parameters, figured)


def _doubts_of_total(run: Run, parameters: Parameters, figured: Totals) -> Iterator[str]:
    printed = run.tables.printed_lcc
    if not parameters.years:
        yield "The model has no study length, which EnergyPlus takes as 0 years."
    # Printed bills are rounded, and each is repeated every year.
    rounding = 0.06 + 0.06 * parameters.years * len(run.tables.bills) + 1e-6 * abs(figured.lcc)
    months_matter = run.tables.bills_are_averaged and bool(parameters.inflation or parameters.months_to_service % 12)
    averaged = "The monthly bills are taken as equal. Advice: Add TariffReport to Output:Table:SummaryReports."
    if printed is None and months_matter:
        yield averaged
    elif printed is not None and abs(printed - figured.lcc) > rounding:
        yield (
            f"The table file prints a life-cycle cost of {money(printed, 2)}, but this model with those bills gives "
            f"{money(figured.lcc, 2)}. The tables may be from another model, or older than this one. "
            f"{averaged if months_matter else ''}"
        ).strip()
