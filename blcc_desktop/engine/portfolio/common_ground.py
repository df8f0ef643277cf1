"""Putting a submitted study on common ground, so that studies from many offices can be ranked together."""

import contextlib

from blcc_desktop.data.places import US_AVERAGE, find_state
from blcc_desktop.data.prices import NoProjection, PriceIndex
from blcc_desktop.data.sources import names_doe
from blcc_desktop.model import site
from blcc_desktop.model.choices import Basis
from blcc_desktop.model.costs import OWN_SUPPLIER, Energy
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import Afterward, ByYear
from blcc_desktop.text.wording import listed


def buys_energy(study: Project) -> bool:
    """Whether the study buys a fuel whose price DOE projects."""
    return any(isinstance(cost, Energy) and cost.fuel.has_projection for cost in study.costs)


def _unsourced(study: Project) -> list[Energy]:
    """The energy costs with their own escalation, where no cost with the same fuel and escalation cites a source.

    Web BLCC saves DOE's projection as a cost's own rates. Those belong to another edition, so they count as unsourced.
    A cost that is marked as bought from another supplier is left out, so it keeps its escalation.
    """
    own = [cost for cost in of_kind(study.costs, Energy) if cost.fuel.has_projection and site.has_own_escalation(cost)]
    sourced = {site.price_path(cost) for cost in own if (source := cost.escalation_source) and not names_doe(source)}
    return [cost for cost in own if site.price_path(cost) not in sourced and OWN_SUPPLIER not in cost.meant]


def _is_price_path(given: ByYear, study: Project) -> bool:
    """Whether the list gives a nonzero unit price for every year. Other lists of dollars also imply a quantity."""
    lasts = given.afterward is not Afterward.STOP or len(given.values) >= study.service_period.in_years
    return given.field in site.PRICES and all(given.values) and lasts


def _projected(cost: Energy, study: Project, prices: PriceIndex) -> Energy | None:
    """The cost on DOE's projection, or None if DOE has none for it. A site in no state takes the U.S. average."""
    state = cost.state if find_state(cost.state or study.location) else US_AVERAGE
    with contextlib.suppress(NoProjection):
        prices.find(state or study.location, cost.sector, cost.fuel)
        lists = tuple(given for given in cost.by_year if not _is_price_path(given, study))
        return cost.replace(escalation=None, by_year=lists, state=state)
    return None


def _fuels(costs: list[Energy]) -> str:
    return listed(list(dict.fromkeys(cost.fuel.in_sentence for cost in costs)))


def on_common_ground(study: Project, data: StudyData) -> tuple[Project, list[str]]:
    """The study on these editions, the calendar basis, the federal rate and DOE's projections, with notes.

    The notes say where DOE's projections could not be applied in full. Escalation that cites a source is kept.
    """
    prices, unsourced = PriceIndex(data.prices), _unsourced(study)
    moved = {cost.id: found for cost in unsourced if (found := _projected(cost, study, prices))}
    notes = []
    if kept := [cost for cost in unsourced if site.has_own_escalation(moved.get(cost.id, cost))]:
        notes.append(f"On common ground it keeps its own prices for {_fuels(kept)}, since DOE's can't replace them.")
    if averaged := [moved[c.id] for c in unsourced if c.id in moved and moved[c.id].state != c.state]:
        notes.append(f"It names no state, so on common ground {_fuels(averaged)} follows DOE's U.S. average.")
    rerun = study.replace(
        data=data,
        basis=Basis.CALENDAR,
        discount_rate=None,
        rate_is_nominal=False,
        inflation=None,
        costs=tuple(moved.get(cost.id, cost) for cost in study.costs),
    )
    return rerun, notes
