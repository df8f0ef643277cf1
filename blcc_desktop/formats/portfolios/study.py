"""Making one full study, dated today, from a portfolio's measures."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from blcc_desktop.data.new_study import new_study
from blcc_desktop.data.places import US_AVERAGE, find_state
from blcc_desktop.data.saving_prices import unit_of
from blcc_desktop.engine.portfolio.cautions import unshared_among
from blcc_desktop.engine.portfolio.screening import Screened, Total, Valued, positions_by
from blcc_desktop.engine.results import evaluate
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Basis, Fuel, Module, Residual, Timing
from blcc_desktop.model.costs import (
    AuditedMeasure,
    Capital,
    Cost,
    Energy,
    Investment,
    OneOff,
    Periodic,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.editions import edition_start
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import UtilityCost, of_kind, terms_of
from blcc_desktop.model.portfolio.records import Measure, Method, Portfolio
from blcc_desktop.model.portfolio.savings import Resource
from blcc_desktop.model.project import Project, ReportDetails
from blcc_desktop.model.record import NO_SOURCE, Source, matching
from blcc_desktop.model.schedules import NO_ESCALATION, Escalation, usage_for
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import counted, listed, long_date, money, month_year, quoted, quoted_list

MOST_MEASURES = 500
_BACKDATED = "The base date was set to"
"""The start of an import note in studies made by earlier versions, which set the base date to when prices start."""


def _span(years: float) -> Span:
    return Span.of(round(12 * years))


def _utility(portfolio: Portfolio, measure: Measure, line: Valued) -> UtilityCost:
    saving, resource = line.saving, line.saving.resource
    name = f"{measure.name}: {'Utility bills' if resource is Resource.UNNAMED else resource.label}"
    unit = unit_of(resource, saving.unit)
    escalation = Escalation.steady(saving.escalation) if saving.escalation else NO_ESCALATION
    quantity, price = saving.quantity, line.dollars / (saving.quantity or 1)
    if resource.is_water:
        if not (unit and quantity):
            return Water(name=name, escalation=escalation, by_bill=True, bill=line.dollars)
        water = Water(name=name, unit=unit)
        if resource is Resource.SEWER:
            return water.replace(summer_disposal=quantity, summer_disposal_price=price, disposal_escalation=escalation)
        return water.replace(summer_use=quantity, summer_price=price, escalation=escalation)
    state, sector = portfolio.area_of(measure, saving)
    is_projected = resource.fuel and saving.escalation is None and line.dollars
    energy = Energy(
        name=name,
        fuel=resource.fuel or Fuel.OTHER,
        sector=sector,
        state=state,
        escalation=None if is_projected else escalation,
    )
    if resource is Resource.DEMAND:
        if quantity and line.dollars:
            return energy.replace(demand_kw=quantity, demand_rate=price / energy.demand_months)
        return energy.replace(demand_charge=line.dollars)
    if unit and quantity:
        return energy.replace(unit=unit, quantity=quantity, price=price)
    return energy.replace(unit=resource.units[0], by_bill=True, bill=line.dollars)


def _cited(cost: UtilityCost, measure: Measure, line: Valued) -> UtilityCost:
    """The cost, citing the measure's source for its amount, and for its price too unless the portfolio gave that."""
    has_own_price = line.saving.price is not None or line.saving.dollars is not None
    return cost.replace(source=measure.source, price_source=measure.source if has_own_price else NO_SOURCE)


def _savings(portfolio: Portfolio, each: Screened, project: Project) -> Iterator[Cost]:
    measure, life = each.measure, _span(portfolio.years_of(each.measure))
    costs: list[Energy | Water | Yearly] = [
        _cited(_utility(portfolio, measure, line), measure, line) for line in each.lines
    ]
    if measure.om_savings:
        costs.append(Yearly(name=f"{measure.name}: O&M", amount=measure.om_savings, source=measure.source))
    for cost in costs:
        if isinstance(cost, Energy) and find_state(cost.state) == find_state(project.location):
            # A blank state makes the cost take the study's state, even if that is changed.
            cost = cost.replace(state="")
        if life == project.study:
            yield cost
        elif project.rules.entered_as_savings and not life.months:
            # The ECIP sheet then shows a whole year's saving, where it would average one with an end over the study.
            yield cost.replace(**{term.usage: usage_for(life) for term in terms_of(cost)})
        else:
            yield cost.replace(duration=life)


def _with_savings(project: Project, owner: int, portfolio: Portfolio, chosen: Sequence[Screened]) -> Project:
    for cost in (cost for each in chosen for cost in _savings(portfolio, each, project)):
        project = edits.add_cost(project, owner, cost)
    return project


def _as_costs(each: Screened) -> Screened:
    lines = (
        line._replace(saving=line.saving.replace(quantity=-line.saving.quantity), dollars=-line.dollars)
        for line in each.lines
    )
    return each.replace(lines=tuple(lines), measure=each.measure.replace(om_savings=-each.measure.om_savings))


def _repurchased_every(portfolio: Portfolio, measure: Measure) -> Span | None:
    is_short = portfolio.method is Method.REPURCHASE and measure.life and measure.life < portfolio.years
    return _span(measure.life) if is_short and measure.life else None


def _purchases(portfolio: Portfolio, each: Screened, study: Span) -> Iterator[Cost]:
    measure = each.measure
    net = f"{money(each.first_cost)}, less an incentive of {money(measure.incentive)}." if measure.incentive else ""
    capital = Capital(name=measure.name, comment=net, amount=each.first_cost - measure.incentive, life=None)
    capital = capital.replace(source=measure.source, life_source=measure.source if measure.life else NO_SOURCE)
    if life := _repurchased_every(portfolio, measure):
        yield capital.replace(life=life)
        name = f"{measure.name}: repurchase"
        yield Replacement(name=name, amount=each.first_cost, start=life, repeat=life, life=life, component=measure.name)
    elif measure.salvage and each.spv:
        life = _span(portfolio.years_of(measure))
        yield capital.replace(life=life, residual=Residual.DOLLARS, residual_amount=measure.salvage)
    elif measure.life and _span(measure.life).in_years >= study.in_years:
        # Its savings last as long as the study does, so a longer study must be warned that it wears out.
        yield capital.replace(life=_span(measure.life))
    else:
        yield capital


def _shared_source(measures: Iterable[Measure]) -> Source:
    """One source that names the measures' sources. It is empty unless each measure has one."""
    sources = list(dict.fromkeys(measure.source for measure in measures))
    if len(sources) == 1:
        return sources[0]
    return Source(listed([each.text for each in sources])) if all(sources) else NO_SOURCE


def _life_source(longest: Measure, study: Span) -> Source:
    """The source to cite for the economic life, if any. It quotes the life, so the checklist sees a longer study."""
    if not (longest.source and longest.life == study.in_years):
        return NO_SOURCE
    return longest.source.replace(text=f"{longest.source.text or 'The audit'}, which gives a life of {study}")


def effect_of_date(project: Project, portfolio: Portfolio, chosen: Sequence[Screened]) -> str:
    """Sentences on how the study's base date and timing change the portfolio's net savings, or "" if they don't."""
    if chosen[0].measure.study:
        return ""
    with contextlib.suppress(InputError):
        ranked = money(Total.of(chosen).net_savings)
        studies = project.replace(timing=Timing.END), project
        dated, timed = (money(evaluate(each).comparisons[0].net_savings) for each in studies)
        steps = []
        if dated != ranked:
            steps.append(f"From a base date of {long_date(project.base_date)}, the same figures gave {dated}.")
        if timed != dated:
            steps.append(f"Counted at mid-year, as this kind of study does, and not at year ends, they gave {timed}.")
        start = month_year(edition_start(portfolio.data.prices.year))
        if steps:
            return " ".join([f"With DOE's prices from {start}, the portfolio gave net savings of {ranked}.", *steps])
    return ""


def _told_apart(chosen: Sequence[Screened]) -> list[Screened]:
    """The measures with unique names: each has its number, and its facility too if they are at several facilities."""
    has_several = len({matching(each.measure.facility) for each in chosen}) > 1
    named: dict[str, Screened] = {}
    for each in chosen:
        measure = each.measure
        name = f"{measure.label} ({measure.facility})" if has_several and measure.facility else measure.label
        name = edits.unused_name(name or "Measure", named)
        named[name] = each.replace(measure=measure.replace(name=name))
    return list(named.values())


def _report_details(details: ReportDetails, measures: Sequence[Measure], module: Module) -> ReportDetails:
    facilities = [name for name in dict.fromkeys(measure.facility for measure in measures) if name]
    scope = f"{'; '.join(measure.name for measure in measures)}." if module is Module.ECIP else ""
    return details.replace(installation=listed(facilities, most=3), scope=scope)


def _as_ecip(project: Project, portfolio: Portfolio, chosen: Sequence[Screened]) -> Project:
    salvages = [each.measure.salvage * (each.spv or 0.0) for each in chosen]
    salvage = sum(salvages)
    measures = tuple(
        AuditedMeasure(each.measure.name, each.first_cost - each.measure.incentive - worth, _span(each.years or 0.0))
        for each, worth in zip(chosen, salvages, strict=True)
    )
    longest = max((each.measure for each in chosen), key=portfolio.years_of)
    (investment,) = of_kind(project.costs, Investment)
    project = edits.change(
        project,
        investment.id,
        construction=sum(each.first_cost for each in chosen),
        rebate=sum(each.measure.incentive for each in chosen),
        salvage=salvage,
        measures=measures if len(measures) > 1 else (),
        source=_shared_source(each.measure for each in chosen),
        life_source=_life_source(longest, project.study),
        comment="Salvage is the present value of what the measures are worth when their lives end." if salvage else "",
    )
    if any(isinstance(cost, Periodic) and cost.duration for cost in project.costs):
        note = "An ECIP sheet averages savings that end in mid-year, so its payback differs from the portfolio's."
        project = project.replace(import_notes=(*project.import_notes, note))
    for each in chosen:
        if life := _repurchased_every(portfolio, each.measure):
            again = OneOff(name=f"{each.measure.name}: repurchase", amount=-each.first_cost)
            note = "An ECIP sheet takes repurchases off the savings, so its SIR differs from the portfolio's."
            for month in range(life.total_months, 12 * portfolio.years, life.total_months):
                project = edits.add_cost(project, project.base.id, again.replace(start=Span.of(month)))
            project = project.replace(import_notes=tuple(dict.fromkeys([*project.import_notes, note])))
    return project


def without_date_note(project: Project) -> Project:
    """The study without the `_BACKDATED` import note. Call it when the study's base date is changed."""
    return project.replace(import_notes=tuple(note for note in project.import_notes if not note.startswith(_BACKDATED)))


def as_study(portfolio: Portfolio, chosen: Sequence[Screened], module: Module = Module.FEMP) -> Project:
    """A study of the chosen measures, with the module's timing. Savings last as long as the portfolio counts them."""
    if len(chosen) == 1 and (study := chosen[0].measure.study):
        return study
    if not 0 < len(chosen) <= MOST_MEASURES:
        raise InputError(f"A study is made from 1 to {MOST_MEASURES} measures, and there are {len(chosen):,}.")
    for each in chosen:
        if each.problem or each.measure.study:
            why = each.problem or "It is a study already, with its own dates and rates. Leave it out."
            raise InputError(f"{quoted(each.measure.name)}: {why}")
    for group, members in positions_by([each.measure for each in chosen], lambda measure: measure.group).items():
        if group and len(members) > 1:
            rivals = quoted_list((chosen[k].label for k in members), most=3)
            raise InputError(f"{rivals} exclude each other, as the group {quoted(group)}. Keep only one of them.")
    if fuels := sorted({fuel for each in chosen for fuel in unshared_among([line.saving for line in each.lines])}):
        # A quantity with no price beside its own dollars would be counted twice as soon as it was priced.
        raise InputError(
            f"A study shows dollars by fuel, but the audit has one figure for {listed(fuels)}. "
            "Enter their prices under Method and prices, so that it can be shared among them."
        )
    chosen = _told_apart(chosen)
    project = _empty_study(portfolio, [each.measure for each in chosen], module)
    project = _with_costs(project, portfolio, chosen)
    origin = f"Made from the portfolio {quoted(portfolio.title)}. {effect_of_date(project, portfolio, chosen)}"
    return project.replace(comment=origin.strip())


def _empty_study(portfolio: Portfolio, measures: Sequence[Measure], module: Module) -> Project:
    states = {find_state(measure.state or portfolio.state) for measure in measures}
    state = states.pop() if len(states) == 1 else None
    rounded = [m.name for m in measures if m.life and abs(_span(m.life).in_years - m.life) > 1e-6]
    project = new_study(module, max(date.today(), edition_start(portfolio.data.prices.year)))
    return project.replace(
        name=measures[0].name if len(measures) == 1 else f"{portfolio.title}: {counted(len(measures), 'measure')}",
        location=state.name if state else US_AVERAGE,
        basis=Basis.CALENDAR,
        study=_span(max(map(portfolio.years_of, measures))),
        discount_rate=portfolio.rate,
        import_notes=(f"The life of {quoted_list(rounded, most=3)} is rounded to a whole month.",) if rounded else (),
        data=portfolio.data,
        report=_report_details(project.report, measures, module),
    )


def _with_costs(project: Project, portfolio: Portfolio, chosen: Sequence[Screened]) -> Project:
    if project.rules.entered_as_savings:
        return _as_ecip(_with_savings(project, project.base.id, portfolio, chosen), portfolio, chosen)
    proposed = project.alternatives[1].id
    for cost in (cost for each in chosen for cost in _purchases(portfolio, each, project.study)):
        project = edits.add_cost(project, proposed, cost)
    if any(each.investment for each in chosen):
        return _with_savings(project, project.base.id, portfolio, chosen)
    # An alternative with no amounts gets no verdict, so free measures bring their savings as negative costs.
    return _with_savings(project, proposed, portfolio, [_as_costs(each) for each in chosen])
