"""Warnings about doubtful inputs of a portfolio's measures, which do not stop their calculation."""

import contextlib
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from blcc_desktop.data.places import US_AVERAGE
from blcc_desktop.data.prices import NoProjection, PriceIndex
from blcc_desktop.data.saving_prices import price_of, unit_of, yearly_dollars
from blcc_desktop.engine.portfolio.study_cautions import uneven_ground
from blcc_desktop.engine.review.inputs import Doubt, discount_rate_doubt, price_doubt, rate_doubt
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.editions import PriceSeries
from blcc_desktop.model.portfolio.records import SOLE_SECTORS, Measure, Method, Portfolio
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.model.record import matching
from blcc_desktop.text.wording import counted, listed, money, number, price, quoted

_PLAUSIBLE_WATER_PRICE = (0.2, 100.0)
"""The lowest and highest usual price, in dollars a thousand gallons."""
_PLAUSIBLE_PAYBACK = (1 / 52, 500.0)
"""The shortest and longest plausible payback, in years. Beyond them, an amount is usually out by a factor of 1,000."""
_LONGEST_PLAUSIBLE_LIFE = 100
_OPTION = re.compile(r"(?i)\b(?:opt(?:ion)?|alt(?:ernat(?:iv)?e)?)(?:[-.#\s]+([a-z]|i+|\d+)|(\d+))\b")


def slips(portfolio: Portfolio, measure: Measure, yearly: float) -> Iterator[str]:
    """Warnings about a measure's allowed but unlikely inputs. `yearly` is all its savings, in dollars a year."""
    cost = measure.investment or 0.0
    for saving in measure.savings:
        yield from _saving_slips(portfolio, saving)
    if measure.total_dollars and (fuels := unshared_among(measure.savings)):
        yield (
            f"Its dollars can't be shared among {listed(fuels)} without their prices, so they follow inflation and "
            "not DOE's projections. Advice: Enter prices under Method and prices."
        )
    if not yearly and not measure.bundle:
        yield "It has no savings."
    elif cost and yearly > 0 and not _PLAUSIBLE_PAYBACK[0] <= cost / yearly <= _PLAUSIBLE_PAYBACK[1]:
        ratio = f"It costs {money(cost)} and saves {money(yearly)} a year, an unlikely ratio."
        yield f"{ratio} Advice: Check the scale of both."
    if measure.incentive < 0:
        yield "Its incentive is negative, so it adds to the cost."
    if measure.incentive > cost:
        yield "Its incentive is above its cost."
    if measure.salvage > cost:
        yield "Its salvage value is above its cost."
    if measure.life and measure.life > _LONGEST_PLAUSIBLE_LIFE:
        unusual = f"Its life is {number(measure.life, 1)} years, which is unusual."
        yield f"{unusual} Advice: Check that it is not months or hours."


def possible_rivals(measures: Sequence[Measure]) -> Iterator[tuple[int, str]]:
    """The position of each measure that is named as one option of several but is in no group, and a warning for it."""
    choices: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for k, each in enumerate(measures):
        if (found := _OPTION.search(each.name)) and not (each.group or each.bundle or each.requires):
            subject = " ".join(re.findall(r"\w+", each.name[: found.start()]))
            choices[matching(each.facility), matching(subject)][k] = matching(found[1] or found[2])
    for options in choices.values():
        examples = {option: k for k, option in options.items()}
        for k, option in options.items() if len(examples) > 1 else ():
            rival = quoted(measures[next(j for other, j in examples.items() if other != option)].name)
            yield k, f"It and {rival} may exclude each other, but both can be chosen. Advice: Give them one Group."


def unshared_among(savings: Sequence[Saving]) -> list[str]:
    """The names of the fuels that got no share of a dollar total for lack of a price. Call it after `share_out`."""
    covered = [each for each in savings if each.in_total]
    has_rest = any(each.resource is Resource.UNNAMED and each.dollars and not each.quantity for each in covered)
    unpriced = (each.resource.label.lower() for each in covered if each.quantity and not each.dollars)
    return list(dict.fromkeys(unpriced)) if has_rest else []


def _saving_slips(portfolio: Portfolio, saving: Saving) -> Iterator[str]:
    label = saving.resource.label
    if saving.escalation and (doubt := rate_doubt(saving.escalation)):
        yield f"{label} {doubt}"
    if not saving.quantity:
        return
    if saving.dollars is None and not yearly_dollars(saving, portfolio.prices):
        yield f"{label} has a quantity but no price, so it is not counted."
    elif saving.dollars is None:
        if doubt := _price_doubt(saving.resource, saving.unit, price_of(saving, portfolio.prices) or 0.0):
            yield f"{label} {doubt}"
    elif saving.dollars * saving.quantity < 0:
        yield f"{label} has a quantity and dollars of opposite signs. The dollars count."
    elif saving.dollars:
        each = float(f"{saving.dollars / saving.quantity:.3g}")
        if math.isfinite(each) and _price_doubt(saving.resource, saving.unit, each):
            yield f"{label}: its dollars and quantity imply {price(each)} a unit, which is unusual. The dollars count."


@lru_cache(maxsize=256)
def _price_doubt(resource: Resource, unit_text: str, dollars: float) -> Doubt | None:
    """What is implausible about this price for a unit of a fuel or of water."""
    unit = unit_of(resource, unit_text)
    if unit and resource.is_energy:
        return price_doubt(resource.fuel or Fuel.OTHER, unit, dollars)
    lowest, highest = _PLAUSIBLE_WATER_PRICE
    if unit and (size := resource.size_of(unit)) and not lowest <= dollars / size <= highest:
        return Doubt(f"costs {price(dollars)} per {unit.label}, which is unusual.", "Check the price and its unit.")
    return None


def repurchase_distortion(portfolio: Portfolio, measure: Measure) -> str:
    """A sentence on the life or salvage value that the repurchase method does not credit, or "" if there is none."""
    return _distortion(measure.life or portfolio.years, portfolio.years, bool(measure.salvage))


@lru_cache(maxsize=256)
def _distortion(life: float, period: int, has_salvage: bool) -> str:
    purchases = math.ceil(period / life - 1e-9)
    left = purchases * life - period
    if left < 1e-6:
        return "The repurchase rule credits no salvage value." if has_salvage else ""
    again = f"buys it again in year {(purchases - 1) * life:.4g}, and " if purchases > 1 else ""
    return f"The repurchase rule {again}credits nothing for its life after year {period}."


def _projected(measures: Iterable[Measure]) -> Iterator[tuple[Measure, Saving, Fuel]]:
    """The savings that follow DOE's projections, each with its measure and its fuel."""
    for measure in measures:
        for saving in measure.savings:
            if saving.resource.fuel and saving.escalation is None and (saving.quantity or saving.dollars):
                yield measure, saving, saving.resource.fuel


def uses_projections(portfolio: Portfolio) -> bool:
    return any(_projected(portfolio.measures))


def series_used(portfolio: Portfolio) -> list[PriceSeries]:
    index, found = PriceIndex(portfolio.data.prices), []
    used = {(portfolio.area_of(measure, saving), fuel) for measure, saving, fuel in _projected(portfolio.measures)}
    for (state, sector), fuel in sorted(used):
        with contextlib.suppress(NoProjection):
            found.append(index.find(state, sector, fuel))
    return list(dict.fromkeys(found))


def assumptions(portfolio: Portfolio) -> Iterator[str]:
    """Sentences on the defaults used for missing inputs, a doubtful discount rate, and studies on unequal terms."""
    projected = list(_projected(portfolio.measures))
    stateless = len({id(measure) for measure, *_ in projected if not measure.state})
    if stateless and portfolio.state == US_AVERAGE:
        yield f"No state is given for {counted(stateless, 'measure')}, so DOE's U.S. average projections apply."
    for fuel in sorted({fuel for _, saving, fuel in projected if fuel in SOLE_SECTORS and not saving.sector}):
        yield f"DOE projects only the {SOLE_SECTORS[fuel]} price of {fuel.in_sentence}, so that projection applies."
    lifeless = sum(measure.life is None and not measure.study for measure in portfolio.measures)
    if lifeless and portfolio.method is Method.OWN_LIFE:
        yield f"No life is given for {counted(lifeless, 'measure')}, so {counted(portfolio.years, 'year')} is used."
    if doubt := discount_rate_doubt(portfolio.rate):
        yield str(doubt)
    yield from uneven_ground(portfolio)
