"""Sharing one dollar figure among a measure's fuels, demand and water, and the prices that an audit implies."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from statistics import median
from typing import NamedTuple

import numpy as np

from blcc_desktop.data.saving_prices import conversion, price_of
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Measure
from blcc_desktop.model.portfolio.savings import Price, Resource, Saving
from blcc_desktop.model.record import HALF_A_CENT, matching

_Product = tuple[Resource, str]
"""A resource, and the unit that its price is per. An empty unit is the usual one."""
_WORST_FIT = 0.05
"""Prices that are solved for together must give each measure's dollars to within this fraction."""
_WORST_CONDITION = 30.0
"""The largest condition number. Measures that save fuels in like proportions can't tell their prices apart."""


class _Equation(NamedTuple):
    """An equation for unknown prices: the sum of each of `quantities` times its price is `dollars`."""

    quantities: dict[_Product, float]
    dollars: float
    is_remainder: bool = False
    """Whether `dollars` is a total less other savings, and so carries the errors of those savings."""


class Sharing(NamedTuple):
    savings: dict[int, tuple[Saving, ...]]
    """The savings of each measure that has `total_dollars`, by its position, with their `dollars` filled in."""
    implied_prices: tuple[Price, ...]
    """The prices inferred from the dollars of all facilities' measures, for the resources that were given no price."""


@lru_cache(maxsize=256)
def _product(resource: Resource, unit: str) -> tuple[_Product, float]:
    """The resource and unit to price a saving in (the usual unit, if possible), and how many of those make `unit`."""
    try:
        return (resource, ""), conversion(resource, unit, "")
    except InputError:
        return (resource, unit), 1.0


def _given_price(saving: Saving, prices: Sequence[Price]) -> float | None:
    try:
        return price_of(saving, prices)
    except InputError:
        return None


def _equations(measure: Measure, prices: Sequence[Price]) -> list[_Equation]:
    """A measure's equations for prices: one for each saving with known dollars, and one for the rest of its total."""
    found, rest = [], measure.total_dollars or 0.0
    unpriced: dict[_Product, float] = {}
    for saving in measure.savings:
        product, size = _product(saving.resource, saving.unit)
        dollars = saving.dollars
        if dollars is None and (price := _given_price(saving, prices)) is not None:
            dollars = price * saving.quantity
        if dollars and saving.quantity:
            found.append(_Equation({product: size * saving.quantity}, dollars))
        if saving.in_total and dollars is not None:
            rest -= dollars
        elif saving.in_total and saving.quantity:
            unpriced[product] = unpriced.get(product, 0.0) + size * saving.quantity
    if unpriced and measure.total_dollars is not None:
        found.append(_Equation(unpriced, rest, rest != measure.total_dollars))
    return found


def _solved_together(equations: Sequence[_Equation]) -> dict[_Product, float]:
    """The least-squares prices. Empty unless the equations determine them all, and they are positive and fit well."""
    products = sorted({product for each in equations for product in each.quantities})
    if len(equations) < len(products):
        return {}
    quantities = np.array([[each.quantities.get(product, 0.0) for product in products] for each in equations])
    dollars, sizes = np.array([each.dollars for each in equations]), np.linalg.norm(quantities, axis=0)
    if not sizes.all():
        return {}
    scaled, _, _, singular = np.linalg.lstsq(quantities / sizes, dollars)
    prices = scaled / sizes
    fits = abs(quantities @ prices - dollars) <= _WORST_FIT * abs(quantities) @ prices + 1
    is_sound = singular[0] <= _WORST_CONDITION * singular[-1] and (prices > 0).all() and fits.all()
    return dict(zip(products, prices.tolist(), strict=True)) if is_sound else {}


def _implied(equations: Sequence[_Equation]) -> dict[_Product, float]:
    """Prices solved in rounds: each the median from equations with it as the only unknown, or else by least squares."""
    known: dict[_Product, float] = {}
    while equations:
        direct: dict[_Product, list[float]] = defaultdict(list)
        remainders: dict[_Product, list[float]] = defaultdict(list)
        for quantities, dollars, is_remainder in equations:
            if len(quantities) == 1:
                ((product, quantity),) = quantities.items()
                if quantity and 0 < dollars / quantity < math.inf:
                    (remainders if is_remainder else direct)[product].append(dollars / quantity)
        found = {product: median(each) for product, each in (remainders | direct).items()}
        if not (found := found or _solved_together(equations)):
            break
        known |= found
        equations = [
            _Equation(left, dollars - sum(found[k] * quantity for k, quantity in quantities.items() if k in found))
            for quantities, dollars, _ in equations
            if len(quantities) > 1 and (left := {k: quantity for k, quantity in quantities.items() if k not in found})
        ]
    return known


def _shares(measure: Measure, prices: Sequence[Price], implied: dict[_Product, float]) -> tuple[Saving, ...]:
    """The measure's savings with `total_dollars` shared out: quantity times price, then any remainder in proportion."""
    rest = measure.total_dollars or 0.0
    values: dict[int, float] = {}
    unpriced = []
    for k, saving in enumerate(measure.savings):
        if saving.in_total and saving.dollars is not None:
            rest -= saving.dollars
        elif saving.in_total and saving.quantity:
            product, size = _product(saving.resource, saving.unit)
            price = _given_price(saving, prices)
            if price is None and product not in implied:
                unpriced.append(k)
            values[k] = saving.quantity * (size * implied.get(product, 0.0) if price is None else price)
            rest -= values[k]
    gross = sum(map(abs, values.values()))
    if len(unpriced) == 1 and (rest * measure.savings[unpriced[0]].quantity > 0 or not gross):
        values[unpriced[0]], rest = rest, 0.0
    elif len(unpriced) < 2 and gross:
        values, rest = {k: value + rest * abs(value) / gross for k, value in values.items()}, 0.0
    savings = [each.replace(dollars=values[k]) if k in values else each for k, each in enumerate(measure.savings)]
    if abs(rest) > HALF_A_CENT:
        savings.append(Saving(resource=Resource.UNNAMED, dollars=rest, in_total=True))
    return tuple(savings)


def _site(measure: Measure) -> tuple[str, str]:
    """A key that groups measures by facility, or else by source, so that one audit's prices don't move another's."""
    facility = matching(measure.facility)
    return facility, "" if facility else measure.source.text


def share_out(measures: Sequence[Measure], prices: Sequence[Price] = ()) -> Sharing:
    """Share each measure's `total_dollars` among its savings that are `in_total`. The shares add up to the total.

    A quantity is valued at its own price, else at `prices`, else at what the measures of its facility imply, else at
    what all the measures imply. Dollars that can't be shared so become a last saving, of no named fuel.
    """
    totalled = {k: measure for k, measure in enumerate(measures) if measure.total_dollars is not None}
    if not totalled:
        return Sharing({}, ())
    by_facility: dict[tuple[str, str], list[_Equation]] = defaultdict(list)
    for measure in measures:
        if "savings" not in measure.unknown:
            by_facility[_site(measure)] += _equations(measure, prices)
    overall = _implied([equation for each in by_facility.values() for equation in each])
    local = {name: overall | _implied(each) for name, each in by_facility.items()} if len(by_facility) > 1 else {}
    needed = {
        _product(saving.resource, saving.unit)[0]
        for measure in totalled.values()
        for saving in measure.savings
        if saving.in_total and saving.quantity and saving.dollars is None and _given_price(saving, prices) is None
    }
    return Sharing(
        {k: _shares(each, prices, local.get(_site(each), overall)) for k, each in totalled.items()},
        tuple(Price(resource=k[0], dollars=overall[k], unit=k[1]) for k in sorted(needed & overall.keys())),
    )
