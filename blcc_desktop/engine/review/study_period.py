"""The study period that 10 CFR 436.14(d) gives, and the lives that it rests on under 436.14(e)."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from blcc_desktop.engine.review.context import Review, first_few
from blcc_desktop.engine.review.purchases import worn_out_early
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import NO_REPLACEMENT, Asset, Capital, ContractPayment, Financing, Investment
from blcc_desktop.model.findings import Citation, Finding, Fix, Link, Place, Status, check
from blcc_desktop.model.kinds import Equipment, of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Source
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import counted, quoted

_STUDY_PERIOD = Citation("436.14(d)", "Study period")
LONGEST_SERVICE = Span(40)
_USUAL_LONGEST = Span(25)
"""The longest usual life. Of the typical lives, only buildings, their envelopes and oil generators last longer."""
_USUAL = f"most equipment lasts {_USUAL_LONGEST} or less"
_LEAST_SHARE = 0.1
"""A component under this fraction of an alternative's investment, such as wiring, does not set the study period."""
_CITED_YEARS = re.compile(r"(?<![\d.,])(\d{1,3})[ -]?(?:year|yr)", re.IGNORECASE)
_PERIOD = Link("Study period", Place(field="study"))
_NEW_BUILDING = Link("Kind of project", Place(field="new_building"))


class Suggestion(NamedTuple):
    service: Span
    """The years of service, from the service date."""
    component: Capital
    """The component whose life sets the period."""
    life: Span


def _main_components(project: Project) -> list[list[Capital]]:
    """Each alternative's large capital components, less any common to all. A base case that buys none is skipped."""
    found = []
    in_base = set(project.base.costs) if len(project.alternatives) > 1 else set()
    common = in_base.intersection(*(alternative.costs for alternative in project.alternatives))
    for alternative in project.alternatives:
        capitals = [cost for cost in of_kind(project.costs_of(alternative), Capital) if cost.id not in common]
        total = sum(abs(cost.value) for cost in capitals)
        if capitals and (total or alternative is not project.base or len(project.alternatives) == 1):
            found.append([cost for cost in capitals if abs(cost.value) >= min(_LEAST_SHARE, 1 / len(capitals)) * total])
    return found


def _longest(components: Sequence[Capital]) -> Suggestion | None:
    lived = [(cost.life, cost) for cost in components if cost.life]
    if not lived:
        return None
    life, component = max(lived, key=lambda pair: pair[0].in_years)
    return Suggestion(life if life.in_years < LONGEST_SERVICE.in_years else LONGEST_SERVICE, component, life)


def suggested_period(project: Project) -> Suggestion | None:
    """A retrofit's period: the longest life among the alternatives, and at most 40 years. None if no life is given."""
    if project.new_building:
        return None
    return _longest([cost for components in _main_components(project) for cost in components])


def _common_multiple(alternatives: Sequence[Sequence[Capital]]) -> int:
    """The lowest common multiple of the alternatives' lives, in months."""
    return math.lcm(*(found.life.total_months or 1 for found in map(_longest, alternatives) if found))


def _exceeds_service_limit(project: Project) -> bool:
    limit = project.rules.max_service_years
    last = (project.construction + Span(limit)).after(project.base_date) if limit else date.max
    return project.study.after(project.base_date) > last


def _with_service(service: Span, project: Project) -> Project:
    return edits.follow_period(project.with_service_period(service))


def _period_fix(service: Span) -> Fix:
    return Fix(f"Use {service} of service", partial(_with_service, service), f"Over {service}")


def study_period(review: Review) -> Iterator[Finding]:
    project = review.project
    if not review.is_under_part_436:
        return
    service, alternatives = project.service_period, _main_components(project)
    components = [cost for each in alternatives for cost in each]
    figures = (service, sorted(str(cost.life) for cost in components))
    found = partial(check, _STUDY_PERIOD, links=[_PERIOD], figures=figures)
    if _exceeds_service_limit(project):
        statement = f"The study has {service} of service, and the rule allows {LONGEST_SERVICE} at most."
        yield found(Status.NOT_MET, statement, warns_as="module-limit", fix=_period_fix(LONGEST_SERVICE))
    elif project.new_building and not project.rules.entered_as_savings:
        yield _new_building(review, found, components)
    elif suggestion := _longest(components):
        yield _from_lives(review, found, alternatives, suggestion)
    else:
        yield _without_lives(project, found)


def _worn_out(review: Review, components: Sequence[Capital]) -> tuple[str, bool]:
    """The names of components worn out a year or more before the study ends, and whether all are marked as intended."""
    main, names, is_meant = {cost.id for cost in components}, [], True
    for units in review.units.values():
        ended = worn_out_early(units, review.timeline, by_years=1)
        for unit in units if ended else ():
            if unit.asset.id in main and (last := [each for each in unit.last_in_line() if each in ended]):
                names.append(review.names(unit.asset))
                is_meant &= all(NO_REPLACEMENT in each.asset.meant for each in last)
    return first_few(names), is_meant


def _unreplaced(found: partial[Finding], opening: str, worn_out: str, is_meant: bool) -> Finding:
    """The check for a study period that outlasts the equipment named in `worn_out`. `opening` starts its sentence."""
    if is_meant:
        return found(Status.CONFIRM, f"{opening}. The analyst says that {worn_out} is not replaced when worn out.")
    return found(Status.NOT_MET, f"{opening}, but the replacements entered for {worn_out} don't last to its end.")


def _new_building(review: Review, found: partial[Finding], components: Sequence[Capital]) -> Finding:
    service = review.project.service_period
    runs = f"The study of a new building has {service} of service"
    found = partial(found, links=[_PERIOD, _NEW_BUILDING])
    worn_out, is_meant = _worn_out(review, components)
    if worn_out:
        return _unreplaced(found, runs, worn_out, is_meant)
    if service == LONGEST_SERVICE:
        return found(Status.MET, f"{runs}, the most that 436.14(d)(3) allows for a building's life.")
    statement = f"{runs}. Under 436.14(d)(3) that must be the building's life, up to {LONGEST_SERVICE}."
    # A period typed as 40 years was probably meant as 40 years of service.
    code = "checklist" if review.project.study == LONGEST_SERVICE and not review.is_blank else ""
    advice = "The study period includes construction." if code else ""
    return found(Status.CONFIRM, statement, warns_as=code, advice=advice, fix=_period_fix(LONGEST_SERVICE))


def _from_lives(
    review: Review, found: partial[Finding], alternatives: Sequence[Sequence[Capital]], suggestion: Suggestion
) -> Finding:
    project, service = review.project, review.project.service_period
    components = [cost for each in alternatives for cost in each]
    name, runs = review.names(suggestion.component), f"The study has {service} of service"
    found = partial(found, links=[_PERIOD, *review.links_to([(suggestion.component, "life")])])
    months, wanted = round(12 * service.in_years), round(12 * suggestion.service.in_years)
    multiple, fix = _common_multiple(alternatives), _period_fix(suggestion.service)
    gives = f"the rule gives a retrofit {suggestion.service}, from the life of {name}"
    worn_out, is_meant = _worn_out(review, components)
    unknown = review.names(*(cost for cost in components if not cost.life))
    if months > wanted and (months != multiple or worn_out):
        if not worn_out and (allowed := _allowed_to_outlast(project, found, multiple, unknown, gives)):
            return replace(allowed, fix=fix)
        if worn_out and _may_be_new_building(project):
            return replace(_unreplaced(found, runs, worn_out, is_meant), fix=fix)
        return found(Status.NOT_MET, f"{runs}, but {gives}.", warns_as="checklist", fix=fix)
    why = f"the life of {name}" if len(alternatives) == 1 else f"the longest life among the alternatives ({name})"
    if months > wanted:
        why = "the lowest common multiple of the alternatives' lives"
    elif suggestion.life != suggestion.service:
        why = f"the most allowed, as {name} lasts {suggestion.life}"
    if months < wanted:
        reason = "A shorter period needs a reason, such as the end of the building's life or lease."
        return found(Status.CONFIRM, f"{runs}, and {gives}. {reason}", fix=fix)
    if worn_out:
        return _unreplaced(found, f"{runs}, which is {why}", worn_out, is_meant)
    if unknown and suggestion.service != LONGEST_SERVICE:
        statement = f"{runs}, which is {why}. No life is entered for {unknown}, which may last longer."
        return found(Status.CONFIRM, statement)
    return found(Status.MET, f"{runs}, which is {why}.")


def _may_be_new_building(project: Project) -> bool:
    """Whether the user has not said what the project is, and its module or its 40 years suggest a new building."""
    is_likely = project.module is Module.MILCON_ENERGY or project.service_period == LONGEST_SERVICE
    return project.new_building is None and is_likely


def _ask_if_new_building(project: Project, found: partial[Finding], otherwise: str) -> Finding:
    statement = (
        f"The study has {project.service_period} of service, which 436.14(d)(3) allows if it is the life of a new "
        f"building. The study does not say whether it is of one. Otherwise {otherwise}."
    )
    answer = Fix("It is a new building", partial(Project.replace, new_building=True))
    code = "" if project.module is Module.MILCON_ENERGY else "checklist"
    return found(Status.CONFIRM, statement, warns_as=code, answer=answer, place=_NEW_BUILDING.place)


def _allowed_to_outlast(
    project: Project, found: partial[Finding], multiple: int, unknown: str, gives: str
) -> Finding | None:
    """The check that asks to confirm a period beyond the longest life, or None if nothing could justify it."""
    opening = f"The study has {project.service_period} of service, and {gives}."
    if unknown:
        return found(Status.CONFIRM, f"{opening} No life is entered for {unknown}, which may last this long.")
    if project.service_period.total_months == LONGEST_SERVICE.total_months < multiple:
        reason = "The period is allowed if it is meant as the lives' lowest common multiple, cut to 40 years."
        return found(Status.CONFIRM, f"{opening} {reason}")
    return _ask_if_new_building(project, found, gives) if _may_be_new_building(project) else None


def _is_long(project: Project) -> bool:
    """Whether service is over 25 years and not a new building's. By default, MILCON Energy is a new building."""
    is_building = project.module is Module.MILCON_ENERGY if project.new_building is None else project.new_building
    return not is_building and project.service_period.total_months > _USUAL_LONGEST.total_months


def _without_lives(project: Project, found: partial[Finding]) -> Finding:
    """The check on the study period when no component has a life. For ECIP, it checks the economic life instead."""
    service = project.service_period
    if investment := next((cost for cost in project.costs if isinstance(cost, Investment)), None):
        links = [Link("Economic life", _PERIOD.place), Link("Source of the life", Place(investment.id, "life_source"))]
        found = partial(found, links=links, figures=(service, investment.life_source))
        return _economic_life(project, investment.life_source, found)
    runs = f"The study has {service} of service, and no life in years is entered for what it buys"
    if _is_long(project) and any(isinstance(cost, Capital | Financing | ContractPayment) for cost in project.costs):
        if _may_be_new_building(project):
            return _ask_if_new_building(project, found, f"it needs the life of what it buys, and {_USUAL}")
        return found(Status.NOT_MET, f"{runs}, though {_USUAL}.", warns_as="checklist")
    return found(Status.CONFIRM, f"{runs}. The period must be the life of the retrofit or new building.")


def _economic_life(project: Project, source: Source, found: partial[Finding]) -> Finding:
    service = project.service_period
    cited = max(map(int, _CITED_YEARS.findall(source.text)), default=None)
    if cited and cited < service.years:
        statement = f"The economic life is {service}, but its source gives {counted(cited, 'year')}."
        return found(Status.NOT_MET, statement, warns_as="checklist", fix=_period_fix(Span(cited)))
    if _is_long(project) and not source:
        statement = f"The economic life of {service} has no source, and {_USUAL}."
        return found(Status.NOT_MET, statement, warns_as="checklist")
    unusual = f", and {_USUAL}" if _is_long(project) else ""
    return found(Status.CONFIRM, f"The economic life of {service} must be the retrofit's expected life{unusual}.")


def _without_repurchases(chosen: list[Equipment], assets: list[Equipment]) -> list[Equipment]:
    """The `chosen` assets, without replacements that have the same life as their own component in `assets`."""
    own = {(cost.name, cost.life) for cost in of_kind(assets, Capital)}
    return [cost for cost in chosen if (getattr(cost, "component", None), cost.life) not in own]


def expected_lives(review: Review) -> Iterator[Finding]:
    """The check on expected lives. It always asks for confirmation: no figure shows how long a building is used."""
    project = review.project
    assets = [cost for each in review.inputs_in("life_source") if isinstance(cost := each.cost, Asset) and cost.life]
    if not (assets and review.is_under_part_436):
        return
    longest = suggested_period(project) if _is_long(project) else None
    assets.sort(key=lambda cost: not (longest and cost is longest.component))
    unsourced = [cost for cost in assets if not cost.life_source]
    shown = _without_repurchases(unsourced or assets, assets) or assets
    statement = _lives_statement(project, shown, has_sources=not unsourced)
    is_stretched = longest and longest.life.in_years > _USUAL_LONGEST.in_years and not longest.component.life_source
    if is_stretched:
        statement += f" The study period rests on the first, though {_USUAL}."
    yield check(
        Citation("436.14(e)", "Expected lives"),
        Status.CONFIRM,
        statement,
        review.links_to([(cost, "life_source" if unsourced else "life") for cost in shown]),
        "checklist" if is_stretched and not review.is_blank else "",
        figures=sorted((str(cost.life), cost.life_source.text) for cost in assets),
    )


def _lives_statement(project: Project, assets: Sequence[Equipment], has_sources: bool) -> str:
    lives = first_few(f"{quoted(project.name_of(cost))} {cost.life}" for cost in assets)
    statement = f"{'Each life has a source' if has_sources else 'Lives with no source'}: {lives}."
    reliable = "" if has_sources else "come from an engineer or another reliable source, and "
    return f"{statement} Each must {reliable}be within the building's life or lease."
