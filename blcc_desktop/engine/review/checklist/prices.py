"""Energy and water prices: their escalation under 10 CFR 436.14(b), and their base under 436.14(c)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import msgspec
import numpy as np

from blcc_desktop.data import known
from blcc_desktop.data.plausibility import series_doubts
from blcc_desktop.data.prices import NoProjection
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.checklist.sources import WeighedInput, links_to
from blcc_desktop.model import site
from blcc_desktop.model.checks import MOST_NAMED, Check, Link, Status
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.findings import Place
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.record import Source
from blcc_desktop.text.wording import listed, money, percent, price

_SAME_INDEX = 0.001
"""A difference in the log of a price index that is only the rounding of copied rates."""


class _OwnRate(NamedTuple):
    cost: UtilityCost
    source: Source
    needs_source: bool
    """DOE projects this price, so another rate is an exception to the rule."""

    @property
    def names_projection(self) -> bool:
        return self.source.text.startswith("DOE's ")


def _supply(cost: UtilityCost) -> str:
    return cost.fuel.in_sentence if isinstance(cost, Energy) else "water"


def _is_bought(cost: UtilityCost) -> bool:
    other = (cost.demand_cost or cost.rebate) if isinstance(cost, Energy) else cost.disposal_cost
    return bool(cost.use_cost or other or site.has_quantity(cost))


def _is_listed(cost: UtilityCost) -> bool:
    return any(given.dollars for given in cost.by_year)


def _projected(results: Results, cost: UtilityCost) -> Energy | None:
    """The cost as it would be on DOE's projection, if there is one."""
    if not isinstance(cost, Energy):
        return None
    try:
        results.streams.curves.series(cost)
    except NoProjection:
        return None
    return cost.replace(escalation=None)


def _copies_projection(results: Results, cost: UtilityCost) -> bool:
    projected = _projected(results, cost)
    if not (projected and isinstance(cost, Energy)) or _is_listed(cost):
        return False
    times = results.timeline.edges
    own, does = (results.streams.curves.energy_growth(each).log_index(times) for each in (cost, projected))
    return bool(np.abs(own - does).max() < _SAME_INDEX)


def _rate_words(results: Results, cost: UtilityCost) -> str:
    """`electricity 6% a year (DOE -0.4%)`: real rates, averaged over the study."""
    if _is_listed(cost):
        return f"{_supply(cost)} priced year by year"
    curves, end = results.streams.curves, results.timeline.end
    if isinstance(cost, Energy):
        growths = [curves.energy_growth(each) for each in (cost, _projected(results, cost)) if each]
    else:
        growths = [curves.growth(cost.escalation), curves.growth(cost.disposal_escalation)]
        growths = [max(growths, key=lambda growth: abs(growth.log_index_at(end)))]
    own, *does = (percent(float(np.expm1(growth.log_index_at(end) / end))) for growth in growths)
    return f"{_supply(cost)} {own} a year" + (f" (DOE {does[0]})" if does else "")


def _some(words: Iterable[str]) -> str:
    return listed(list(dict.fromkeys(words)), most=MOST_NAMED)


def _rates(results: Results, own: Iterable[_OwnRate]) -> str:
    return _some(_rate_words(results, each.cost) for each in own)


def _own_rate_sentences(results: Results, own: Sequence[_OwnRate]) -> Iterator[str]:
    """Web BLCC saves DOE's projection as a cost's own rates, and their source then names it."""
    if copied := [each for each in own if each.names_projection]:
        edition = results.project.data.prices.name
        yield f"Real rates given as DOE's, but not those of the {edition} edition here: {_rates(results, copied)}."
    if others := [each for each in own if not each.names_projection]:
        abroad = ", unless the site is abroad" if others[0].needs_source else ""
        yield f"Own real rates, on average: {_rates(results, others)}. They must be the supplier's{abroad}."


def escalation(results: Results, inputs: Sequence[WeighedInput]) -> Check | None:
    project = results.project
    bought = [cost for cost in project.costs if isinstance(cost, UtilityCost) and _is_bought(cost)]
    in_use = {site.price_path(cost) for cost in bought if site.has_own_escalation(cost)}
    own = [
        _OwnRate(each.cost, each.source, isinstance(each.cost, Energy) and each.cost.fuel.has_projection)
        for each in (weighed.input for weighed in inputs)
        if each.field == "escalation_source" and isinstance(each.cost, UtilityCost)
        if site.price_path(each.cost) in in_use and not _copies_projection(results, each.cost)
    ]
    own.sort(key=lambda each: (not each.needs_source, _supply(each.cost)))
    paths = {site.price_path(each.cost) for each in own}
    following = [cost for cost in bought if isinstance(cost, Energy) and not (own and site.price_path(cost) in paths)]
    if not (own or following):
        return None
    edition = project.data.prices
    figures = (edition.year, [(site.price_path(each.cost), each.source) for each in own])
    unsourced = [each for each in own if each.needs_source and not each.source]
    shown = unsourced or own
    shown_paths = {site.price_path(each.cost) for each in shown}
    alike = (cost for cost in bought if shown and site.price_path(cost) in shown_paths)
    places = {cost.id: (cost, "escalation") for cost in (*(each.cost for each in shown), *alike)}
    links = links_to(project, list(places.values()))
    if lacking := [(each.cost, "escalation_source") for each in shown if not each.source]:
        links.append(Link("Give the source", links_to(project, lacking)[0].place))
    if unsourced:
        warning = (
            f"Own escalation takes the place of DOE's, with no source. Average real rates: {_rates(results, unsourced)}"
        )
        message = f"{warning}. Own rates must come from the supplier, unless the site is abroad."
        return Check("436.14(b)", "Price escalation", Status.NOT_MET, message, links, figures, warning)
    sentences, status = [], Status.MET
    if following:
        sentences.append(f"DOE's {edition.name} projections apply to {_some(map(_supply, following))}.")
        if doubt := _edition_doubt(results, following):
            status = Status.CONFIRM
            sentences.append(doubt)
            links.append(Link("Edition of prices", Place(field="prices")))
    if own:
        status = Status.CONFIRM
        sentences += _own_rate_sentences(results, own)
    links = links or [Link("Edition of prices", Place(field="prices"))]
    return Check("436.14(b)", "Price escalation", status, " ".join(sentences), links, figures)


def _edition_doubt(results: Results, following: Sequence[Energy]) -> str:
    edition = results.project.data.prices
    if edition.year < (newest := known.newest_on(results.project.base_date)):
        return f"They are not the newest: the {newest} edition was out by the base date."
    doubts = series_doubts(edition)
    if doubts and any(results.streams.curves.series(cost) in doubts for cost in following):
        return "The edition's figures look wrong."
    return ""


def _unit_price(cost: UtilityCost) -> float:
    return cost.price if isinstance(cost, Energy) else next(filter(None, site.prices_of(cost).values()), 0.0)


def _price_words(cost: UtilityCost) -> str:
    dollars = _unit_price(cost)
    if dollars and site.has_quantity(cost):
        return f"{_supply(cost)} {price(dollars)} per {cost.unit.label}"
    if site.has_quantity(cost):
        return f"{_supply(cost)} with no price"
    return f"{_supply(cost)} billed at {money(cost.use_cost + getattr(cost, 'demand_cost', 0.0))}"


def _price_field(cost: UtilityCost) -> str:
    if cost.by_bill:
        return "bill"
    return "price" if isinstance(cost, Energy) else "summer_price"


def base_prices(results: Results, inputs: Sequence[WeighedInput]) -> Check | None:
    """No figure can show that a price is the one on the bill, so this is never met."""
    distinct: dict[object, UtilityCost] = {}
    for cost in (each.input.cost for each in inputs if each.input.field == "source"):
        if isinstance(cost, UtilityCost) and _is_bought(cost):
            key = (site.supply_of(cost), cost.unit, *map(float, site.prices_of(cost).values()), float(cost.bill))
            distinct.setdefault(key, cost)
    if not distinct:
        return None
    costs = sorted(distinct.values(), key=lambda cost: bool(_unit_price(cost)) or not site.has_quantity(cost))
    message = f"These must be the prices actually charged at the base date: {_some(map(_price_words, costs))}."
    links = links_to(results.project, [(cost, _price_field(cost)) for cost in costs])
    return Check("436.14(c)", "Base prices", Status.CONFIRM, message, links, sorted(map(msgspec.json.encode, distinct)))
