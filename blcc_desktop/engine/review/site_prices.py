"""Costs that say they follow the site's price and do not, as when a file was edited by hand."""

from collections.abc import Iterator

from blcc_desktop.engine.review.errors import where
from blcc_desktop.model import site
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.findings import Finding, Place, Severity
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project


def site_price_warnings(project: Project) -> Iterator[Finding]:
    for cost in project.costs:
        if not (isinstance(cost, UtilityCost) and cost.follows_site):
            continue
        if not site.agrees(site.site_price(project.site_prices, site.supply_of(cost)), cost):
            message = (
                f"{where(project, cost)} is marked as following the site's price, but holds another, which is used. "
                "Enter its price or the site's again."
            )
            field = "price" if isinstance(cost, Energy) else "summer_price"
            yield Finding("site-price-differs", Severity.WARNING, message, Place(cost.id, field))
