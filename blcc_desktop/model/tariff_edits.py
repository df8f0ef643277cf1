"""Edits that give a fuel time-of-use periods, and an alternative its demand by month.

Each period's quantity is an energy cost of its own, and monthly peaks become one kW figure. So the engine and the
exports see only yearly amounts.
"""

from collections.abc import Mapping, Sequence

from blcc_desktop.model import edits, site
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import Cost, Energy
from blcc_desktop.model.edits.lookup import with_costs
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.tariffs import MonthlyDemand, Period

_DEMAND = "Demand of the whole meter"
_TIMING = ("start", "duration", "interval", "usage", "by_year", "runs")
_TERMS = (*_TIMING, "unit", "escalation", "sector", "state", "emissions_source", "co2", "so2", "nox")


def energy_price(project: Project, fuel: Fuel) -> site.SiteEnergy:
    price = site.price_or_blank(project.site_prices, fuel)
    assert isinstance(price, site.SiteEnergy)
    return price


def _period_names(project: Project, fuel: Fuel) -> list[str]:
    return [each.name for each in energy_price(project, fuel).periods]


def on_site_price(project: Project, supply: site.Supply) -> Project:
    """The study with costs that happen to share a price for `supply`, as in a BLCC file, set to follow the site's."""
    payers = site.payers(project.site_prices, project.costs, supply)
    return project if all(cost.follows_site for cost in payers) else edits.change_price_paid(project, payers[0])


def plain_name(cost: Energy) -> str:
    """The cost's name without the name of its time-of-use period at the end."""
    return cost.name.removesuffix(f", {cost.period.lower()}") if cost.period else cost.name


def is_demand_alone(cost: Cost) -> bool:
    """Whether it is an energy cost with no quantity and the name that `set_peaks` gives. Renamed, it is not."""
    return isinstance(cost, Energy) and cost.name == _DEMAND and not cost.quantity


def _in_period(cost: Energy, period: str) -> Energy:
    name = plain_name(cost) or cost.fuel.label
    return cost.replace(period=period, name=f"{name}, {period.lower()}" if period else name)


def uses_of(project: Project, alternative: Alternative, fuel: Fuel) -> list[list[Energy]]:
    """The alternative's costs for `fuel` at the site's prices, grouped by use: one cost, or one for each period.

    Costs are of one use only if they can be pooled: they have the same name, terms and alternatives, and no lists.
    """
    found: dict[object, list[Energy]] = {}
    for cost in project.costs_of(alternative):
        if isinstance(cost, Energy) and cost.fuel is fuel and cost.follows_site and not cost.by_bill:
            key = plain_name(cost), *(getattr(cost, name) for name in _TERMS), *project.owners(cost.id)
            found.setdefault(key if cost.period and not cost.by_year else cost.id, []).append(cost)
    return list(found.values())


def all_uses(project: Project, fuel: Fuel) -> list[list[Energy]]:
    """The uses of `fuel` in every alternative. One that alternatives share is listed once."""
    uses = (use for each in project.alternatives for use in uses_of(project, each, fuel))
    return list({min(cost.id for cost in use): use for use in uses}.values())


def _is_whole(use: Sequence[Energy]) -> bool:
    """Whether the use is never split by period: it is only demand, or its quantity is listed by year."""
    return is_demand_alone(use[0]) or bool(use[0].years_of("quantity"))


def resplit(project: Project, old: Sequence[Energy], names: Sequence[str], shares: Sequence[float]) -> Project:
    """The study with the costs `old` pooled, then split by `shares` into periods. Demand and rebate go in the first."""
    summed = {name: sum(getattr(cost, name) for cost in old) for name in ("quantity", "demand_charge", "rebate")}
    first, *others = [cost for cost in old if cost.demand_kw * cost.demand_months] or [old[0]]
    kw = first.demand_kw + sum(cost.demand_kw * cost.demand_months / first.demand_months for cost in others)
    first = first.replace(id=old[0].id, demand_kw=kw, **summed)
    if len(old) > 1 or len(names) > 1:
        first = first.replace(workings=first.workings_without("quantity", *["demand_kw"] * bool(others)))
    bare = first.replace(demand_charge=0.0, demand_kw=0.0, monthly_demand=None, rebate=0.0, by_year=(), workings=())
    bare = bare.replace(asks=tuple(name for name in first.asks if name != "demand_kw"))
    costs = [first, *(bare.replace(id=edits.next_id(project) + k) for k in range(len(names) - 1))]
    costs = [
        _in_period(cost, name).replace(quantity=round(first.quantity * share, 6))
        for cost, name, share in zip(costs, names, shares, strict=True)
    ]
    project, gone = project.with_changed(costs[0]), {cost.id for cost in old[1:]}
    for owner in project.owners(first.id):
        ids = [id_ for id_ in owner.costs if id_ not in gone]
        after = ids.index(first.id) + 1
        ids[after:after] = [cost.id for cost in costs[1:]]
        project = with_costs(project, owner.id, ids, costs[1:])
    return project


def set_periods(project: Project, fuel: Fuel, periods: Sequence[Period], shares: Sequence[float] = ()) -> Project:
    """Give the fuel these time-of-use periods, or none. `shares` are each period's fraction of the use.

    The shares weight the price for all hours, and split any quantity that is not yet by period. Quantities already by
    period stay so, even if renamed, while the number of periods is the same. A quantity listed by year is not split.
    """
    names, before = [each.name for each in periods], _period_names(project, fuel)
    new_names = (name for name in names if name not in before)
    renamed = {name: name if name in names else next(new_names, "") for name in before}
    for use in all_uses(project, fuel):
        held = {cost.period for cost in use}
        if len(before) == len(names) and held <= renamed.keys():
            moved = (cost for cost in use if cost.period not in names)
            project = project.with_changed(*(_in_period(cost, renamed[cost.period]) for cost in moved))
        elif not _is_whole(use) and held != set(names or [""]):
            project = resplit(project, use, names or [""], shares or [1.0])
    mean = sum(each.price * share for each, share in zip(periods, shares, strict=True))
    price = energy_price(project, fuel).replace(periods=tuple(periods), entered_in=None)
    return edits.set_site_price(project, price.replace(price=site.rounded_price(mean)) if periods else price)


def period_shares(project: Project, fuel: Fuel) -> list[float]:
    """Each time-of-use period's fraction of use: from the first alternative with any, else the bills, else none."""
    names = _period_names(project, fuel)
    found = [
        [sum(c.quantity for use in uses_of(project, each, fuel) for c in use if c.period == name) for name in names]
        for each in project.alternatives
    ]
    for source in (each for each in project.bills if each.fuel is fuel and list(each.periods) == names):
        found.append([sum(bill.use[k] for bill in source.bills) for k in range(len(names))])
    used = next((each for each in found if sum(each) > 0 <= min(each)), [])
    return [each / sum(used) for each in used]


def in_periods(project: Project) -> Project:
    """The study with each cost that follows the site's prices split by time-of-use period, if its fuel has periods.

    Where the periods' shares are not known, a quantity stays whole and pays the price for all hours.
    """
    for price in project.site_prices:
        if isinstance(price, site.SiteEnergy) and (names := [each.name for each in price.periods]):
            shares = period_shares(project, price.fuel)
            for use in all_uses(project, price.fuel):
                is_unknown = not shares and any(cost.quantity for cost in use)
                if not (is_unknown or _is_whole(use) or {cost.period for cost in use} <= set(names)):
                    project = resplit(project, use, names, shares or [0.0] * len(names))
            project = edits.set_site_price(project, price)
    return project


def _metered(project: Project, alternative: Alternative) -> list[Energy]:
    return [cost for use in uses_of(project, alternative, Fuel.ELECTRICITY) for cost in use]


def peaks_of(project: Project, alternative: Alternative) -> MonthlyDemand | None:
    return next(filter(None, (cost.peaks for cost in _metered(project, alternative))), None)


def _is_steady(cost: Energy) -> bool:
    """Whether the cost runs unchanged in every year. The meter's demand would inherit a late start or a decline."""
    return all(map(cost.is_default, _TIMING))


def set_peaks(project: Project, peaks: Mapping[int, Sequence[float]], rate: float, ratchet: float) -> Project:
    """Set the site's demand rate and ratchet, and replace alternatives' kW with `peaks`: twelve for each one's id.

    The peaks go in an electricity cost whose name all of those alternatives have, or else in a new cost.
    """
    project = edits.change_site_price(project, Fuel.ELECTRICITY, demand_rate=rate, ratchet=ratchet)
    holders: dict[int, dict[str, int]] = {}
    for id_ in peaks:
        for cost in _metered(project, project.alternative(id_)):
            if cost.demand_kw and len(project.owners(cost.id)) > 1:
                project = edits.unshare_cost(project, id_, cost.id)
        own = [cost for cost in _metered(project, project.alternative(id_)) if len(project.owners(cost.id)) == 1]
        for cost in own:
            asks = tuple(name for name in cost.asks if name != "demand_kw")
            project = edits.change(project, cost.id, demand_kw=0.0, monthly_demand=None, asks=asks)
        holders[id_] = {cost.name: cost.id for cost in own if _is_steady(cost)}
    names = (name for each in holders.values() for name in each)
    name = next((name for name in names if all(name in each for each in holders.values())), _DEMAND)
    for id_, monthly in peaks.items():
        holder = holders[id_].get(name, edits.next_id(project))
        if name not in holders[id_]:
            project = edits.add_cost(project, id_, site.joined(project.site_prices, Energy(name=name)))
        held = project.cost(holder)
        assert isinstance(held, Energy)
        project = project.with_changed(held.with_peaks(MonthlyDemand(tuple(monthly), ratchet)))
    return project
