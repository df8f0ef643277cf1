"""Editions of federal data, described."""

from collections.abc import Sequence

from blcc_desktop.data.library import Library, bundled_keys, key_of
from blcc_desktop.data.places import US_AVERAGE
from blcc_desktop.data.plausibility import doubts, is_unfit
from blcc_desktop.engine.discounting import with_inflation
from blcc_desktop.model.choices import Sector
from blcc_desktop.model.editions import Edition, EmissionEdition, OmbEdition, PriceEdition, PriceSeries, RateEdition
from blcc_desktop.reports.document import Block, Bullets, Callout, Chart, Figure, Row, Series, Table, Tone
from blcc_desktop.text.wording import counted


def title_of(edition: Edition) -> str:
    if isinstance(edition, EmissionEdition):
        return f"Emission factors: {edition.name}"
    if isinstance(edition, OmbEdition):
        return f"{edition.name} discount rates, OMB's only"
    return f"{edition.name} {'energy prices' if isinstance(edition, PriceEdition) else 'discount rates'}"


def coverage(edition: Edition) -> str:
    if isinstance(edition, RateEdition | OmbEdition):
        doe = "DOE, and " if isinstance(edition, RateEdition) else ""
        return f"{doe}OMB for {edition.omb[0].years} to {edition.omb[-1].years} years"
    if isinstance(edition, EmissionEdition):
        gases = "CO₂, SO₂ and NOx" if any(factors.so2 is not None for factors in edition.factors) else "CO₂"
        return f"{gases} for {len(edition.factors)} grids, fuels and burners"
    areas = {series.area for series in edition.series} - {US_AVERAGE}
    last = edition.year + max((len(series.prices) for series in edition.series), default=1) - 1
    kind = "Census division" if len(areas) > 4 else "region"
    series = "series of indices" if all(each.is_index for each in edition.series) else "series"
    return f"{len(edition.series)} {series} for {counted(len(areas), kind)}, {edition.year} to {last}"


def effect_of_import(edition: Edition, library: Library) -> str:
    key = key_of(edition)
    if key in library.imported:
        return "This edition replaces the one imported before."
    if key in bundled_keys():
        return "This edition takes the place of the bundled one, until you remove it."
    return "This edition is new."


def doubt_blocks(editions: Sequence[Edition]) -> list[Block]:
    found = [doubt for edition in editions for doubt in doubts(edition)]
    if not found:
        return [Callout("The figures look plausible", "No gaps, jumps, repeats or odd levels were found.", Tone.GOOD)]
    text = "The rest can be used. A study that uses one of these figures will carry a warning."
    if any(map(is_unfit, editions)):
        text = "Check that the file is whole, and that NIST has not withdrawn or replaced it."
    title = f"These figures look wrong in {counted(len(found), 'place')}"
    return [Callout(title, text, Tone.CAUTION), Bullets(found[:60])]


def price_blocks(edition: PriceEdition, area: str, sector: Sector) -> list[Block]:
    """A chart and table of an area's prices: in dollars, or as indices if any fuel has only those."""
    found = [series for series in edition.series if (series.area, series.sector) == (area, sector)]
    years = range(edition.year, edition.year + min((len(series.prices) for series in found), default=0))
    as_indices = any(series.is_index for series in found)

    def shown(series: PriceSeries) -> tuple[float, ...]:
        base = series.prices[0] if as_indices else 1
        return tuple(price / base for price in series.prices[: len(years)])

    chart = Chart(
        title=f"Projected real prices: {area}, {sector}",
        description="The price of each fuel by year.",
        points=tuple(map(str, years)),
        lines=tuple(Series(each.fuel.label, shown(each), look) for look, each in enumerate(found)),
        point_title="Year",
        value_title=f"Index, {edition.year} = 1" if as_indices else "Dollars per MMBtu",
        style=Figure(None, "number", 3) if as_indices else Figure(None, places=2),
    )
    return [chart, chart.table()] if found else []


def rate_table(edition: RateEdition | OmbEdition) -> Table:
    lines = []
    if isinstance(edition, RateEdition):
        lines.append(("DOE, for energy and water projects", edition.doe_real, edition.doe_inflation))
    for each in edition.omb:
        remark = " (inflation assumed)" if each.is_inflation_assumed else ""
        lines.append((f"OMB, {each.years} years{remark}", each.real, each.inflation))
    rows = [
        Row([name, *(Figure(rate, "percent", 2) for rate in (real, with_inflation(real, inflation), inflation))])
        for name, real, inflation in lines
    ]
    return Table(["Rate", "Real", "Nominal", "Inflation"], rows)


def emission_table(edition: EmissionEdition) -> Table:
    rows = []
    for each in edition.factors:
        factors = (Figure(each.co2, "number", 2), Figure(each.so2, "number", 4), Figure(each.nox, "number", 4))
        rows.append(Row([each.fuel.label, each.source or "Any", *factors]))
    return Table(["Fuel", "Grid or burner", "CO₂, kg per MMBtu", "SO₂, kg per MMBtu", "NOx, kg per MMBtu"], rows)
