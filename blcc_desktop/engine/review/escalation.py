"""How energy and water prices change: 10 CFR 436.14(b), and price changes that differ between alternatives."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from blcc_desktop.data import issued_editions
from blcc_desktop.data.places import US_AVERAGE, find_state
from blcc_desktop.data.plausibility import series_doubts
from blcc_desktop.data.prices import NoProjection
from blcc_desktop.data.sources import names_doe
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.context import Review, first_few
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.review.prices import is_bought, supply_words
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model import site
from blcc_desktop.model.costs import OWN_SUPPLIER, Cost, Energy
from blcc_desktop.model.findings import Citation, Finding, Fix, Link, Place, Status, check, note, warning
from blcc_desktop.model.kinds import UtilityCost, of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Source
from blcc_desktop.text.wording import percent

_EDITION = Link("Edition of prices", Place(field="prices"))
_LEAST_GAP = 0.005
"""The fraction by which two prices must differ to be reported. Less is only the rounding of copied rates."""
_SAME_INDEX = 0.001
"""A difference in the log of a price index that is only the rounding of copied rates."""


class _OwnRate(NamedTuple):
    cost: UtilityCost
    source: Source
    needs_source: bool
    """Whether DOE projects this price, so that another rate is an exception to the rule."""


def _projected(results: Results, cost: UtilityCost) -> Energy | None:
    """The cost as it would be on DOE's projection, if there is one."""
    if not isinstance(cost, Energy):
        return None
    try:
        results.streams.curves.series(cost)
    except NoProjection:
        return None
    return cost.replace(escalation=None)


def _log_gaps(results: Results, one: Energy, other: Energy) -> Floats:
    """The log of one cost's price index over the other's, at each year's start and at the study's end."""
    first, second = (results.streams.curves.energy_growth(each) for each in (one, other))
    return first.log_index(results.timeline.edges) - second.log_index(results.timeline.edges)


def _copies_projection(results: Results, cost: UtilityCost) -> bool:
    projected = _projected(results, cost)
    if not (projected and isinstance(cost, Energy)) or site.has_listed_prices(cost):
        return False
    return bool(np.abs(_log_gaps(results, cost, projected)).max() < _SAME_INDEX)


def _rate_words(results: Results, cost: UtilityCost) -> str:
    """A cost's real rates, averaged over the study, such as `electricity 6% a year (DOE -0.4%)`."""
    if site.has_listed_prices(cost):
        return f"{supply_words(cost)} priced year by year"
    curves, end = results.streams.curves, results.timeline.end
    if isinstance(cost, Energy):
        growths = [curves.energy_growth(each) for each in (cost, _projected(results, cost)) if each]
    else:
        growths = [curves.growth(cost.escalation), curves.growth(cost.disposal_escalation)]
        growths = [max(growths, key=lambda growth: abs(growth.log_index_at(end)))]
    own_rate, *doe_rates = (percent(float(np.expm1(growth.log_index_at(end) / end))) for growth in growths)
    return f"{supply_words(cost)} {own_rate} a year" + (f" (DOE {doe_rates[0]})" if doe_rates else "")


def _averages(results: Results, own: Iterable[_OwnRate]) -> str:
    """The average real rates of these price changes, as a list in a sentence."""
    return first_few(_rate_words(results, each.cost) for each in own)


def _own_rate_sentences(results: Results, own: Sequence[_OwnRate]) -> Iterator[str]:
    """Sentences on the study's own escalation rates. Those from web BLCC may be DOE's, as their source says."""
    if copied := [each for each in own if names_doe(each.source)]:
        edition = results.project.data.prices.name
        yield f"Real rates given as DOE's, but not those of the {edition} edition here: {_averages(results, copied)}."
    if others := [each for each in own if not names_doe(each.source)]:
        abroad = ", unless the site is abroad" if others[0].needs_source else ""
        yield f"Own real rates, on average: {_averages(results, others)}. They must be the supplier's{abroad}."


def _on_projection(cost_ids: Sequence[int], project: Project) -> Project:
    """The study with these costs, and the site's prices that they follow, put on DOE's projection. Listed prices go."""
    costs = of_kind(map(project.cost, cost_ids), Energy)
    was = {(cost.fuel, cost.escalation) for cost in costs if cost.follows_site}
    prices = tuple(
        each.replace(escalation=None) if (site.supply_of(each), each.escalation) in was else each
        for each in project.site_prices
    )
    changed = (c.replace(escalation=None, by_year=tuple(each for each in c.by_year if not each.dollars)) for c in costs)
    return project.replace(site_prices=prices).with_changed(*changed)


def _own_rates(review: Review, bought: Sequence[UtilityCost]) -> list[_OwnRate]:
    """The escalations that the user entered, other than copies of DOE's. Those that need a source come first."""
    in_use = {site.price_path(cost) for cost in bought if site.has_own_escalation(cost)}
    own = [
        _OwnRate(each.cost, each.source, isinstance(each.cost, Energy) and each.cost.fuel.has_projection)
        for each in review.inputs_in("escalation_source")
        if isinstance(each.cost, UtilityCost)
        if site.price_path(each.cost) in in_use and not _copies_projection(review.results, each.cost)
    ]
    return sorted(own, key=lambda each: (not each.needs_source, supply_words(each.cost)))


def _on_same_paths(
    review: Review, shown: Sequence[_OwnRate], bought: Sequence[UtilityCost]
) -> tuple[list[UtilityCost], list[Link]]:
    """The `bought` costs that escalate as those in `shown` do, and links to their rates and any missing source."""
    paths = {site.price_path(each.cost) for each in shown}
    alike = [cost for cost in bought if shown and site.price_path(cost) in paths]
    places = {cost.id: (cost, "escalation") for cost in (*(each.cost for each in shown), *alike)}
    links = review.links_to(list(places.values()))
    if lacking := [(each.cost, "escalation_source") for each in shown if not each.source]:
        links.append(Link("Give the source", review.links_to(lacking)[0].place))
    return alike, links


def escalation(review: Review) -> Iterator[Finding]:
    """The check of 10 CFR 436.14(b): energy prices follow DOE's projections, unless the supplier gives other rates."""
    if not review.is_under_part_436:
        return
    project, results = review.project, review.results
    bought = [cost for cost in review.utilities if is_bought(cost)]
    own = _own_rates(review, bought)
    following = _following_doe(bought, own)
    if not (own or following):
        return
    figures = (project.data.prices.year, [(site.price_path(each.cost), each.source) for each in own])
    found = partial(check, Citation("436.14(b)", "Price escalation"), figures=figures)
    unsourced = [each for each in own if each.needs_source and not (each.source or OWN_SUPPLIER in each.cost.meant)]
    alike, links = _on_same_paths(review, unsourced or own, bought)
    if unsourced:
        statement = (
            f"Own escalation takes the place of DOE's, with no source. Average real rates: "
            f"{_averages(results, unsourced)}. Own rates must come from the supplier, unless the site is abroad."
        )
        fix = _projection_fix(results, alike)
        yield found(Status.NOT_MET, statement, links, "checklist", fix=fix)
        return
    sentences, doubted = _projection_sentences(results, following)
    sentences += _own_rate_sentences(results, own)
    links = [*links, *doubted] or [_EDITION]
    yield found(Status.CONFIRM if own or doubted else Status.MET, " ".join(sentences), links)


def _following_doe(bought: Sequence[UtilityCost], own: Sequence[_OwnRate]) -> list[Energy]:
    """The energy costs whose prices follow none of the study's `own` rates."""
    paths = {site.price_path(each.cost) for each in own}
    return [cost for cost in bought if isinstance(cost, Energy) and not (own and site.price_path(cost) in paths)]


def _projection_fix(results: Results, costs: Sequence[UtilityCost]) -> Fix | None:
    ids = [cost.id for cost in costs if _projected(results, cost)]
    return Fix("Use DOE's projection", partial(_on_projection, ids), "With DOE's projection") if ids else None


def _projection_sentences(results: Results, following: list[Energy]) -> tuple[list[str], list[Link]]:
    """What the checklist says of the costs that follow DOE's projections, and a link for each doubt about them."""
    if not following:
        return [], []
    doubts = list(_projection_doubts(results, following))
    fuels = first_few(map(supply_words, following))
    applies = f"DOE's {results.project.data.prices.name} projections apply to {fuels}."
    return [applies, *(words for words, _ in doubts)], [link for _, link in doubts]


def _other_region(project: Project, cost: Cost) -> str:
    """A sentence for a cost that follows DOE's prices for another part of the country than the site's."""
    if not (isinstance(cost, Energy) and cost.state and cost.escalation is None):
        return ""
    own, other = find_state(project.location), find_state(cost.state)
    if not (own and other) or own.name == US_AVERAGE or other.division == own.division:
        return ""
    return f"{where(project, cost)} follows DOE's prices for {other.name}, but the site is in {own.name}."


def _projection_doubts(results: Results, following: Sequence[Energy]) -> Iterator[tuple[str, Link]]:
    project, edition = results.project, results.project.data.prices
    doubts = series_doubts(edition)
    if edition.year < (newest := issued_editions.newest_on(project.base_date)):
        yield f"They are not the newest: the {newest} edition was out by the base date.", _EDITION
    elif doubts and any(results.streams.curves.series(cost) in doubts for cost in following):
        yield "The edition's figures look wrong.", _EDITION
    if elsewhere := next((cost for cost in following if _other_region(project, cost)), None):
        yield "They are another region's than the site's.", Link("Region", Place(elsewhere.id, "state"))


def other_regions(review: Review) -> Iterator[Finding]:
    """Note each cost that follows DOE's prices for another region, since a report names only the study's state."""
    for cost in review.utilities:
        if statement := _other_region(review.project, cost):
            yield note("other-state", statement, cost.id, "state")


def _by_tariff(costs: Iterable[Cost]) -> dict[object, dict[object, Energy]]:
    """Energy costs by tariff (fuel, state, unit and price), and within it the first cost with each escalation."""
    tariffs: dict[object, dict[object, Energy]] = {}
    for cost in of_kind(costs, Energy):
        if ((cost.price and cost.quantity) or cost.demand_cost) and not site.has_listed_prices(cost):
            paths = tariffs.setdefault((cost.fuel, cost.state, cost.unit, cost.price), {})
            paths.setdefault(cost.escalation or cost.sector, cost)
    return tariffs


def _widest_gap(results: Results, one: Energy, other: Energy) -> float:
    """The widest gap between two costs' price indices, as a fraction of the higher. Negative if `one`'s is lower."""
    widest = float(max(_log_gaps(results, one, other), key=abs))
    return math.copysign(math.expm1(-abs(widest)), widest)


def _with_price_change(cost_id: int, model_id: int, project: Project) -> Project:
    terms = {name: getattr(project.cost(model_id), name) for name in ("escalation", "sector", "escalation_source")}
    return project.with_changed(project.cost(cost_id).replace(**terms))


def unequal_escalation(review: Review) -> Iterator[Finding]:
    """Warn where a fuel escalates differently than in the base case. A supply only added, as by a PPA, is ignored."""
    results, project = review.results, review.project
    base = _by_tariff(project.costs_of(project.base))
    warned = set()
    for alternative in project.alternatives:
        if alternative.id == project.base.id:
            continue
        for tariff, paths in _by_tariff(project.costs_of(alternative)).items():
            own = next((cost for path, cost in paths.items() if path not in base.get(tariff, paths)), None)
            theirs = next((cost for path, cost in base.get(tariff, {}).items() if path not in paths), None)
            if not (own and theirs) or own.fuel in warned or OWN_SUPPLIER in own.meant:
                continue
            if abs(gap := _widest_gap(results, own, theirs)) > _LEAST_GAP:
                cheaper = review.names(alternative if gap < 0 else project.base)
                warned.add(own.fuel)
                statement = (
                    f"{where(project, own)} has a different price change from {where(project, theirs)}, so the same "
                    f"{own.fuel.in_sentence} costs up to {percent(abs(gap), 1)} less in {cheaper}. "
                    "That tilts the comparison."
                )
                same = partial(_with_price_change, own.id, theirs.id)
                fix = Fix("Use the base case's price change", same, "With the base case's price change")
                yield warning("unequal-escalation", statement, own.id, "escalation", fix=fix)
