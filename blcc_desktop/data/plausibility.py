"""Checks that imported data look like what they claim to be."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, combinations, pairwise
from statistics import median

from blcc_desktop.data.places import STATES, US_AVERAGE
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.editions import (
    Edition,
    EmissionEdition,
    OmbEdition,
    PriceEdition,
    PriceSeries,
    RateEdition,
    implied_inflation,
)
from blcc_desktop.text.wording import listed, money, percent

_LEVEL_RATIO = 2.0
"""The factor by which an area's price may differ from the median of all areas. Coal is not checked."""
_LARGEST_STEP = 0.6
_USUAL_YEARS = 31
_SHARED_FUELS = (Fuel.LPG, Fuel.COAL)
"""The fuels for which even NIST's sound files give several areas the same prices."""
_REGION_OF = {area: state.region for state in STATES for area in (state.division, state.region)}
_ROUNDING = 0.002
"""The most that stated inflation may differ from what the real and nominal rates imply, each rounded to 0.1%."""
_HIGH_INFLATION = 0.06

Fault = tuple[PriceSeries, str]


def doubts(edition: Edition) -> list[str]:
    if isinstance(edition, PriceEdition):
        return [*series_doubts(edition).values(), *_coverage_doubts(edition)]
    if isinstance(edition, EmissionEdition):
        return [
            f"The CO₂ factor for {f.fuel.in_sentence} {f.source} is {f.co2} kg per MMBtu."
            for f in edition.factors
            if not 0 <= f.co2 <= 500
        ]
    doe = doe_doubts(edition) if isinstance(edition, RateEdition) else []
    return [*doe, *omb_doubts(edition), *_range_doubts(edition)]


def is_unfit(edition: Edition) -> bool:
    """Whether the edition as a whole looks bad. One bad series does not make it so: a study that uses it is warned."""
    if isinstance(edition, PriceEdition):
        # One mistake can flag two series. Copied series are not counted, as they cast no doubt on the others.
        return len({series for series, _ in _faults(edition)}) > 2 or any(_coverage_doubts(edition))
    return bool(doubts(edition) if isinstance(edition, EmissionEdition) else _range_doubts(edition))


def doe_doubts(edition: RateEdition) -> list[str]:
    whose = f"DOE's {edition.year}"
    return list(_inflation_doubts(whose, edition.doe_real, edition.doe_inflation, edition.doe_nominal))


def omb_doubts(edition: RateEdition | OmbEdition) -> list[str]:
    found: list[str] = []
    for each in edition.omb:
        found += _inflation_doubts(f"OMB's {edition.year} {each.years}-year", each.real, each.inflation, each.nominal)
    return found


def _inflation_doubts(whose: str, real: float, inflation: float, nominal: float | None) -> Iterator[str]:
    stated = f"{whose} inflation is given as {percent(inflation)}"
    if nominal is not None and abs((implied := implied_inflation(nominal, real)) - inflation) > _ROUNDING:
        yield f"{stated}, but {percent(real)} real and {percent(nominal)} nominal imply {percent(implied, 1)}."
    elif inflation > _HIGH_INFLATION:
        yield f"{stated}, which is far above any long-term federal forecast."


def _range_doubts(edition: RateEdition | OmbEdition) -> list[str]:
    rates = [edition.doe_real, edition.doe_inflation] if isinstance(edition, RateEdition) else []
    rates += [rate for each in edition.omb for rate in (each.real, each.inflation)]
    return [f"The {edition.year} rates include {percent(rate)}." for rate in rates if not -0.05 <= rate <= 0.12]


@lru_cache(maxsize=8)
def series_doubts(edition: PriceEdition) -> dict[PriceSeries, str]:
    faults: dict[PriceSeries, list[str]] = defaultdict(list)
    for series, fault in (*_faults(edition), *_copies(edition)):
        faults[series].append(fault)
    return {s: f"{s.area} {s.sector} {s.fuel.in_sentence} {listed(faults[s])}." for s in edition.series if s in faults}


def _peers(all_series: Iterable[PriceSeries]) -> list[list[PriceSeries]]:
    """The series grouped by sector and fuel, each group holding every area's in the file's order."""
    peers: dict[tuple[Sector, Fuel], list[PriceSeries]] = defaultdict(list)
    for series in all_series:
        peers[series.sector, series.fuel].append(series)
    return list(peers.values())


def _faults(edition: PriceEdition) -> Iterator[Fault]:
    """Pairs of a series that looks wrong and a phrase that says why, such as `costs less than natural gas`."""
    blocks: dict[tuple[str, Sector], dict[Fuel, PriceSeries]] = defaultdict(dict)
    for series in edition.series:
        blocks[series.area, series.sector][series.fuel] = series
    return chain(_jumps(edition), _equal_fuels(blocks.values()), _odd_levels(edition), _cheap_power(blocks.values()))


def _jumps(edition: PriceEdition) -> Iterator[Fault]:
    for series in edition.series:
        for year, (before, after) in enumerate(pairwise(series.prices), edition.year + 1):
            if max(after / before, before / after) > 1 + _LARGEST_STEP:
                yield series, f"{'rises' if after > before else 'falls'} by {abs(after / before - 1):.0%} in {year}"
                break


def _equal_fuels(blocks: Iterable[dict[Fuel, PriceSeries]]) -> Iterator[Fault]:
    for block in blocks:
        for one, other in combinations(block.values(), 2):
            if one.prices == other.prices:
                yield one, f"has the same prices as {other.fuel.in_sentence}"
                yield other, f"has the same prices as {one.fuel.in_sentence}"


def _odd_levels(edition: PriceEdition) -> Iterator[Fault]:
    for peers in _peers(series for series in edition.series if not series.is_index):
        usual = median(median(series.prices) for series in peers)
        for series in peers:
            level = median(series.prices)
            if series.fuel is not Fuel.COAL and not 1 / _LEVEL_RATIO < level / usual < _LEVEL_RATIO:
                yield series, f"is about {money(level, 2)}, where other areas are about {money(usual, 2)}"


def _cheap_power(blocks: Iterable[dict[Fuel, PriceSeries]]) -> Iterator[Fault]:
    for block in blocks:
        power, gas = block.get(Fuel.ELECTRICITY), block.get(Fuel.NATURAL_GAS)
        if power and gas and not (power.is_index or gas.is_index) and median(power.prices) < median(gas.prices):
            yield power, "costs less than natural gas"
            yield gas, "costs more than electricity"


def _copies(edition: PriceEdition) -> Iterator[Fault]:
    """The series that seem to be copies of another area's. The later of two in the file is taken for the copy."""
    pairs = [pair for peers in _peers(edition.series) for pair in _repeats(peers)]
    copied_blocks = {(first.area, copy.area, copy.sector) for first, copy in pairs if copy.fuel not in _SHARED_FUELS}
    for first, copy in pairs:
        if (first.area, copy.area, copy.sector) in copied_blocks:
            yield copy, f"seems to be a copy of {first.area}'s"


def _repeats(peers: list[PriceSeries]) -> Iterator[tuple[PriceSeries, PriceSeries]]:
    """Pairs (first, later) of series with equal prices, unless all share the nation's or divisions their region's."""
    if len({series.prices for series in peers if series.area != US_AVERAGE}) == 1:
        return
    regions = [_REGION_OF.get(series.area, series.area) for series in peers]
    is_regional = len(set(zip(regions, (series.prices for series in peers), strict=True))) == len(set(regions))
    firsts: dict[tuple[float, ...], tuple[PriceSeries, str]] = {}
    for series, region in zip(peers, regions, strict=True):
        first, first_region = firsts.setdefault(series.prices, (series, region))
        is_the_regions = region == first_region and (is_regional or region in (first.area, series.area))
        if first is not series and not is_the_regions:
            yield first, series


def _coverage_doubts(edition: PriceEdition) -> Iterator[str]:
    areas = {series.area for series in edition.series}
    if missing := sorted({state.region for state in STATES if not areas & {state.region, state.division}}):
        yield f"There are no prices for all or part of: {listed(missing)}."
    counts = Counter(series.area for series in edition.series)
    for area, count in sorted(counts.items()):
        if count < median(counts.values()):
            yield f"{area} has {count} series, fewer than the other areas. The file may be cut short."
    if (shortest := min((len(series.prices) for series in edition.series), default=0)) < _USUAL_YEARS:
        yield f"The prices cover {shortest} years, where NIST's cover at least {_USUAL_YEARS}."
