"""Putting the prices and the yearly use found from utility bills into a study."""

from contextlib import suppress
from itertools import chain

from blcc_desktop.engine.bills.prices import How, Prices, price_bills
from blcc_desktop.model import edits, site, tariff_edits
from blcc_desktop.model.bills import Bills
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import Energy, Water, Yearly
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import NO_SOURCE, Source
from blcc_desktop.model.tariffs import MonthlyDemand, Period
from blcc_desktop.model.tied_terms import with_tied_terms
from blcc_desktop.model.units import GALLONS, mmbtu_per_unit


def _source(prices: Prices) -> Source:
    year = prices.year
    return Source(year.description, f"{year.bills[-1].month:%Y-%m}" if year.source.has_years else "")


def saved_bills(project: Project, supply: site.Supply) -> Bills | None:
    return next((each for each in project.bills if each.fuel is supply), None)


def _monthly_peaks(prices: Prices) -> list[float]:
    """The peak kW from January to December. Empty unless there are twelve consecutive monthly bills, with kW."""
    bills = prices.year.bills
    peaks = [bill.billed_kw if bill.peak_kw is None else bill.peak_kw for bill in bills]
    if len(bills) != 12 or not 10 < (bills[-1].end - bills[0].end).days / 30.4 < 11.7 or not any(peaks):
        return []
    return [peaks[(month - bills[0].month.month) % 12] or 0.0 for month in range(1, 13)]


def _electric_prices(project: Project) -> Prices | None:
    with suppress(InputError):
        if source := saved_bills(project, Fuel.ELECTRICITY):
            return price_bills(source)
    return None


def peaks_in_bills(project: Project) -> list[float]:
    return _monthly_peaks(prices) if (prices := _electric_prices(project)) else []


def with_source_of_peaks(project: Project) -> Project:
    """The study with its bills cited on demand-only costs that have the bills' peaks, and not on those that differ."""
    if not (prices := _electric_prices(project)):
        return project
    billed = tuple(_monthly_peaks(prices))
    for cost in filter(tariff_edits.is_demand_alone, project.costs):
        if isinstance(cost, Energy) and cost.peaks and cost.source in (NO_SOURCE, _source(prices)):
            source = _source(prices) if cost.peaks.peaks == billed else NO_SOURCE
            project = project.with_changed(cost.replace(source=source))
    return project


def _with_site_prices(project: Project, prices: Prices) -> Project:
    source, price = prices.year.source, site.rounded_price(prices.price)
    given: dict[str, object] = {"unit": source.unit, "price_source": _source(prices), "workings": ()}
    if source.fuel is None:
        has_winter = any(cost.winter_use or cost.winter_disposal for cost in of_kind(project.costs, Water))
        kept = site.prices_of(site.in_unit(site.price_or_blank(project.site_prices, None), source.unit))
        given |= kept | {"summer_price": price, "winter_price": price * has_winter}
        if prices.sewer_price is not None:
            sewer = site.rounded_price(prices.sewer_price)
            given |= {"summer_disposal_price": sewer, "winter_disposal_price": sewer * has_winter}
        return edits.change_site_price(project, None, **given)
    # A fit to totals that come without kW leaves any demand charges in the price.
    is_unparted = prices.how is How.FITTED and not prices.billed_kw and prices.year.bills[0].demand_charge is None
    is_blended = prices.how is How.BLENDED or (is_unparted and source.fuel is Fuel.ELECTRICITY)
    if prices.demand_rate is not None or is_blended:
        given["demand_rate"] = site.rounded_price(prices.demand_rate or 0.0)
        if source.bills[0].peak_kw is not None:
            given["ratchet"] = source.ratchet
    names = source.periods if prices.how is not How.BLENDED else ()
    periods = [Period(name, site.rounded_price(each)) for name, each in zip(names, prices.use_prices, strict=False)]
    project = edits.change_site_price(project, source.fuel, price=price, **given)
    shares = [each / prices.quantity for each in prices.quantities][: len(periods)]
    project = tariff_edits.set_periods(project, source.fuel, periods, shares)
    return edits.change_site_price(project, source.fuel, price=price, is_blended=is_blended)


def _with_water_use(project: Project, cost: Water, prices: Prices) -> Project:
    """The study with the bills' whole yearly use as this cost's summer use, and as its disposal if they price sewer."""
    unit, use = prices.year.source.unit, {"summer_use": round(prices.quantity, 2), "winter_use": 0.0}
    if prices.sewer_price is not None:
        use |= {"summer_disposal": use["summer_use"], "winter_disposal": 0.0}
    elif (ratio := GALLONS[cost.unit] / GALLONS[unit]) != 1:
        use |= {"summer_disposal": cost.summer_disposal * ratio, "winter_disposal": cost.winter_disposal * ratio}
    return edits.change(project, cost.id, unit=unit, source=_source(prices), **use)


def _with_energy_use(project: Project, fuel: Fuel, prices: Prices) -> Project:
    """The study with the bills' use in the base case's first cost of each of their periods, or else in one cost."""
    source, uses = prices.year.source, tariff_edits.uses_of(project, project.base, fuel)
    pooled = next(each for each in uses if not tariff_edits.is_demand_alone(each[0]))
    by_period, costs = dict(zip(source.periods, prices.quantities, strict=False)), list(chain(*uses))
    first_in_period = {cost.period: cost for cost in reversed(costs)}
    use = [first_in_period[name] for name in by_period if name in first_in_period]
    if pooled[0].period not in by_period or len(use) < len(by_period):
        use = pooled
        if use[0].period:
            return _with_energy_use(tariff_edits.resplit(project, use, [""], [1.0]), fuel, prices)
    for cost in use:
        quantity = round(by_period.get(cost.period, prices.quantity), 2)
        ratio = (mmbtu_per_unit(fuel, source.unit) or 1.0) / (mmbtu_per_unit(fuel, cost.unit) or 1.0)
        own = {gas: kg * ratio for gas in ("co2", "so2", "nox") if ratio != 1 and (kg := getattr(cost, gas))}
        project = edits.change(project, cost.id, unit=source.unit, quantity=quantity, source=_source(prices), **own)
    has_demand_apart = any(cost.demand_kw or cost.demand_charge for cost in costs if cost not in use)
    return _with_demand(project, use, prices) if prices.demand_rate and not has_demand_apart else project


def _with_demand(project: Project, use: list[Energy], prices: Prices) -> Project:
    """The study with the bills' kW in one of the costs in `use`, in place of any demand that those costs had."""
    mean, peaks = sum(prices.billed_kw) / len(prices.billed_kw), _monthly_peaks(prices)
    held = [cost.id for cost in use if cost.demand_kw or cost.demand_charge] or [use[0].id]
    for id_ in held:
        project = edits.change(project, id_, demand_kw=0.0, demand_charge=0.0)
    project = edits.change(project, held[0], demand_kw=round(mean, 2), demand_months=12.0)
    monthly = MonthlyDemand(tuple(peaks or [0.0] * 12), tariff_edits.energy_price(project, use[0].fuel).ratchet)
    # Billed kW that the ratchet does not explain stay one figure.
    if isinstance(first := project.cost(held[0]), Energy) and abs(monthly.mean_billed - mean) < 0.01:
        project = project.with_changed(first.with_peaks(monthly))
    return project


def _with_base_use(project: Project, prices: Prices) -> Project:
    """The study with the bills' use in its base case. A new cost goes in all alternatives, so none saves it."""
    fuel, name = prices.year.source.fuel, prices.year.source.label
    own = [cost for cost in site.buyers(project.costs_of(project.base), fuel) if cost.follows_site and not cost.by_bill]
    own = [cost for cost in own if not tariff_edits.is_demand_alone(cost)]
    cost_id = own[0].id if own else edits.next_id(project)
    if not own:
        added = site.joined(project.site_prices, Energy(name=name, fuel=fuel) if fuel else Water(name=name))
        project = tariff_edits.in_periods(edits.add_cost(project, project.base.id, added))
    if isinstance(cost := project.cost(cost_id), Water):
        project = _with_water_use(project, cost, prices)
    else:
        project = _with_energy_use(project, fuel or Fuel.OTHER, prices)
    project = _with_customer_charge(project, prices)
    copied = [] if own else [cost for cost in project.costs_of(project.base) if cost.id >= cost_id]
    for other in (each.id for each in project.alternatives if each.id != project.base.id):
        for cost in copied:
            project = edits.add_cost(project, other, cost)
    return project


def _with_customer_charge(project: Project, prices: Prices) -> Project:
    """Fill in the base case's customer charge from the bills' fixed charges, if it has such a cost."""
    name = prices.year.source.label
    for cost in project.costs_of(project.base):
        if isinstance(cost, Yearly) and cost.name == f"{name} customer charge" and prices.fixed is not None:
            project = edits.change(project, cost.id, amount=round(prices.fixed, 2), source=_source(prices))
    return project


def can_set_base_use(project: Project) -> bool:
    """Whether bills can give the base case's use. An ECIP study holds savings, which bills don't give."""
    return bool(project.alternatives) and not project.rules.entered_as_savings


def with_bills(project: Project, source: Bills) -> Project:
    """The study with these bills saved, the site's prices set from them, and, if `is_base_use`, the base case's use."""
    prices = price_bills(source)
    project = project.replace(bills=(*(each for each in project.bills if each.fuel is not source.fuel), source))
    project = _with_site_prices(tariff_edits.on_site_price(project, source.fuel), prices)
    return _with_base_use(project, prices) if source.is_base_use and can_set_base_use(project) else project


def with_site_tariffs(project: Project) -> Project:
    """The study with its saved time-of-use periods and billed use applied to the costs of a new starting point."""
    project = with_tied_terms(tariff_edits.in_periods(project))
    for source in project.bills if can_set_base_use(project) else ():
        own = site.buyers(project.costs_of(project.base), source.fuel)
        if source.is_base_use and not any(map(site.has_quantity, own)):
            project = _with_base_use(project, price_bills(source))
    return project
