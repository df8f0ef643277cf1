"""Demand that a blended price already holds."""

from collections.abc import Iterator
from functools import partial

from blcc_desktop.engine.review.context import Review
from blcc_desktop.model import edits, site
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.findings import Finding, Fix, warning
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import price


def _payers(project: Project, fuel: Fuel) -> list[Energy]:
    return [cost for cost in site.buyers(project.costs, fuel) if isinstance(cost, Energy) and cost.follows_site]


def _without_demand(fuel: Fuel, project: Project) -> Project:
    project = edits.change_site_price(project, fuel, demand_rate=0.0)
    for cost in _payers(project, fuel):
        project = edits.change(project, cost.id, demand_kw=0.0, monthly_demand=None, demand_charge=0.0)
    return project


def demand_counted_twice(review: Review) -> Iterator[Finding]:
    for own in review.project.site_prices:
        if not (isinstance(own, site.SiteEnergy) and own.is_blended):
            continue
        payers = _payers(review.project, own.fuel)
        charged = next((cost for cost in payers if cost.demand_cost), None)
        if not (own.demand_rate or charged):
            continue
        given = f"A demand rate of {price(own.demand_rate)} a kW" if own.demand_rate else "A demand charge"
        statement = (
            f"{given} is given beside a blended price of {price(own.price)} per {own.unit.label}, which already "
            "holds the demand charges. Demand is counted twice."
        )
        cost = charged or next(iter(payers), None)
        yield warning(
            "demand-twice",
            statement,
            cost.id if cost else None,
            "demand_rate" if own.demand_rate else "demand_charge",
            advice="Better, use the tariff's own price for energy beside its demand rate.",
            fix=Fix("Count no demand", partial(_without_demand, own.fuel), "With no separate demand charge"),
        )
