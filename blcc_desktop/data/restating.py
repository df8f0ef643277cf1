"""Restating a study's dollars at a later price level. Quantities, shares and rates stay as they are."""

from functools import partial
from typing import TypeVar

from blcc_desktop.model import site
from blcc_desktop.model.costs import Capital, ContractFee, Cost, Investment, Listed
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import Contract, UtilityCost
from blcc_desktop.model.limits import MAX_AMOUNT
from blcc_desktop.model.options.carbon import INTERAGENCY_PATHS, Carbon
from blcc_desktop.model.options.risk import Lever, Risk, Setting, Uncertainty
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.record import Worked
from blcc_desktop.text.wording import money

Restated = TypeVar("Restated", bound=Worked)

_UNIT_PRICES = (*site.PRICES, "value")
DOLLAR_FIELDS = (
    *_UNIT_PRICES, "amount", "financed", "residual_amount", "disposal", "bill", "demand_charge", "rebate",
    "buy_down", "payment", "services", "construction", "sioh", "design", "cybersecurity", "salvage",
    "construction_payment", "construction_savings",
)  # fmt: skip
"""The fields that hold dollars, in any kind of cost or site price."""


def _scaled(name: str, dollars: float, factor: float) -> float:
    """The dollars times the factor: to six figures for a unit price, and otherwise to the cent."""
    scaled = dollars * factor
    if abs(scaled) > MAX_AMOUNT:
        raise InputError(f"An amount of {money(dollars)} would pass the limit of {money(MAX_AMOUNT)}.")
    return site.rounded_price(scaled) if name in _UNIT_PRICES else round(scaled, 2)


def _with_scaled(record: Restated, names: set[str], factor: float) -> Restated:
    """The record with these fields and its nested dollars scaled, and without the arithmetic typed for them."""
    changes: dict[str, object] = {name: _scaled(name, getattr(record, name), factor) for name in names}
    if isinstance(record, Listed):
        changes["by_year"] = tuple(
            given.replace(values=tuple(_scaled(given.field, each, factor) for each in given.values), workings=())
            if given.field in names
            else given
            for given in record.by_year
        )
    if isinstance(record, site.SiteEnergy):
        changes["periods"] = tuple(each.replace(price=_scaled("price", each.price, factor)) for each in record.periods)
    if isinstance(record, Capital) and record.set_aside:
        changes["set_aside"] = _with_scaled(record.set_aside, _dollar_fields(record.set_aside), factor)
    if isinstance(record, Investment):
        changes["measures"] = tuple(each.replace(cost=_scaled("cost", each.cost, factor)) for each in record.measures)
    return record.replace(workings=record.workings_without(*names), **changes)


def _dollar_fields(record: Worked) -> set[str]:
    return set(DOLLAR_FIELDS).intersection(record.__struct_fields__)


def quoted_fields(cost: Cost) -> set[str]:
    """The names of the cost's dollar fields that a contract may have fixed: payments, and current-dollar amounts."""
    escalation = getattr(cost, "escalation", None)
    if isinstance(cost, Contract | ContractFee) or (escalation and escalation.nominal):
        names = _dollar_fields(cost)
    elif isinstance(cost, Listed):
        names = {given.field for given in cost.by_year if given.is_current}
    else:
        names = {"financed"} if isinstance(cost, Capital) else set()
    # The site's price is restated for every cost that follows it.
    return names - set(site.PRICES) if isinstance(cost, UtilityCost) and cost.follows_site else names


def _restated_risk(risk: Risk, scaled: dict[int | None, set[str]], factor: float) -> Risk:
    """The risk settings with scenario values and distributions scaled for the fields in `scaled` (names by cost id)."""

    def is_scaled(lever: Lever) -> bool:
        return lever.field in scaled.get(lever.item, ())

    def setting(old: Setting) -> Setting:
        return old.replace(value=_scaled(old.lever.field, old.value, factor)) if is_scaled(old.lever) else old

    def uncertainty(old: Uncertainty) -> Uncertainty:
        times_factor = partial(_scaled, old.lever.field, factor=factor)
        return old.replace(distribution=old.distribution.scaled(factor, times_factor)) if is_scaled(old.lever) else old

    scenarios = (each.replace(settings=tuple(map(setting, each.settings))) for each in risk.scenarios)
    return risk.replace(scenarios=tuple(scenarios), uncertainties=tuple(map(uncertainty, risk.uncertainties)))


def _restated_carbon(carbon: Carbon, factor: float) -> Carbon:
    own = tuple(point.replace(value=_scaled("price", point.value, factor)) for point in carbon.own_prices)
    level = round(carbon.price_level * factor, 6) if carbon.path in INTERAGENCY_PATHS else carbon.price_level
    return carbon.replace(own_prices=own, price_level=level)


def restated(project: Project, factor: float, keeps_quotes: bool = False) -> Project:
    """The study with its dollars times `factor`. With `keeps_quotes`, each cost's `quoted_fields` stay as they are.

    An ERCIP request's original figures and verified savings are records, and are never restated.
    """
    if factor == 1:
        return project
    prices = tuple(_with_scaled(price, _dollar_fields(price), factor) for price in project.site_prices)
    scaled: dict[int | None, set[str]] = {
        cost.id: _dollar_fields(cost) - (quoted_fields(cost) if keeps_quotes else set()) for cost in project.costs
    }
    # These belong to the site, so their levers name no cost.
    scaled[None] = {"cost_per_outage", "cost_per_hour"}

    def restated_cost(old: Cost) -> Cost:
        new = _with_scaled(old, scaled[old.id], factor)
        if not (isinstance(new, UtilityCost) and new.follows_site):
            return new
        # A copy in another unit is converted afresh, or rounding would part it from the site's price.
        price = site.site_price(prices, site.supply_of(new))
        return site.following(price, new) if price else new

    def restated_promise(old: Alternative) -> Alternative:
        lists = {name: getattr(old.savings, name) for name in ("estimated", "guaranteed")}
        changes = {name: tuple(each and _scaled("amount", each, factor) for each in lists[name]) for name in lists}
        return old if keeps_quotes else old.replace(savings=old.savings.replace(**changes))

    report = project.report
    return project.replace(
        alternatives=tuple(map(restated_promise, project.alternatives)),
        site_prices=prices,
        costs=tuple(map(restated_cost, project.costs)),
        risk=_restated_risk(project.risk, scaled, factor),
        outages=_with_scaled(project.outages, scaled[None], factor),
        carbon=_restated_carbon(project.carbon, factor),
        report=_with_scaled(report, {"mv_cost"}, factor) if report.mv_cost else report,
    )
