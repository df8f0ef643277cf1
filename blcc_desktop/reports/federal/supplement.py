"""Factor tables like those of the Annual Supplement to Handbook 135, for any edition, rate and period."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from blcc_desktop.data.places import STATES
from blcc_desktop.data.rates import omb_rate
from blcc_desktop.engine.calculators.factors import Escalator, check_years, price_indices, spv_factors, upv_factors
from blcc_desktop.engine.consumption import along
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.editions import PriceSeries, StudyData
from blcc_desktop.model.options.carbon import INTERAGENCY_PATHS
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.document import Block, Document, Figure, Heading, Paragraph, Row, Table
from blcc_desktop.reports.federal.editions import emission_table
from blcc_desktop.text.wording import percent
from blcc_desktop.version import PRODUCT_VERSION

TABLES = {
    "A": "A. SPV, UPV and UPV*",
    "Ba": "Ba. Fuel UPV* at the DOE rate",
    "Bb": "Bb. Fuel UPV* at the OMB rates",
    "Ca": "Ca. Price indices",
    "Cb": "Cb. Five-year escalation rates",
    "D": "D. Carbon prices and emission rates",
    "S": "S. Price indices with inflation",
}
_LAG_NOTE = (
    "Each year's fuel is priced at that year's end. NIST's own 2025 table of UPV* factors seems to lag by a year, "
    "pricing the first year at an index of 1, so its factors may differ from these."
)
_STEADY_RATES = [rate / 100 for rate in range(-5, 6)]
_SHORT_STUDY, _LONG_STUDY = 10, 30
"""Years. The supplement uses OMB's 7-year rate for studies of up to 10 years, and its 30-year rate for longer ones."""
_SHORT_TERM = 7
_FACTOR = Figure(None, "number", 2)


@dataclass(frozen=True)
class TableRequest:
    data: StudyData
    years: int
    rate: float | None = None
    """A real discount rate to use in place of DOE's."""
    inflation: float | None = None
    """The inflation for table S, in place of DOE's."""
    area: str = ""
    """The one area to show. Empty means every area."""


def _table(
    corner: str, labels: Sequence[object], columns: Sequence[tuple[str, Floats]], style: Figure = _FACTOR
) -> Table:
    rows = [
        Row([str(label), *(style.showing(float(values[k])) for _, values in columns)]) for k, label in enumerate(labels)
    ]
    return Table([corner, *(title for title, _ in columns)], rows)


class _Supplement:
    def __init__(self, request: TableRequest) -> None:
        check_years(request.years)
        self._request, self._data, self._years = request, request.data, request.years
        rates = request.data.rates
        self._rate = rates.doe_real if request.rate is None else request.rate
        self._rate_name = f"{'DOE' if request.rate is None else 'Entered'} rate, {percent(self._rate)}"
        self._short, self._long = (omb_rate(rates, term)[0] for term in (_SHORT_TERM, _LONG_STUDY))
        self._omb_name = f"OMB rates, {percent(self._short)} to year {_SHORT_STUDY} and {percent(self._long)} after"
        self._lengths = range(1, self._years + 1)
        self._calendar = [self._data.prices.year + k for k in self._lengths]

    def _at_omb(self, factors: Callable[[float], Floats]) -> Floats:
        return np.where(np.array(self._lengths) <= _SHORT_STUDY, factors(self._short), factors(self._long))

    def _omb_upv(self, escalator: Escalator) -> Floats:
        return self._at_omb(lambda rate: upv_factors(rate, self._years, escalator))

    def _by_area(
        self, corner: str, labels: Sequence[object], values: Callable[[PriceSeries], Floats], style: Figure = _FACTOR
    ) -> Iterator[Block]:
        all_series = self._data.prices.series
        for area in dict.fromkeys(series.area for series in all_series if self._request.area in ("", series.area)):
            states = ", ".join(state.code for state in STATES[1:] if area in (state.region, state.division))
            found = [
                series
                for sector, fuel in product(Sector, Fuel)
                for series in all_series
                if (series.area, series.sector, series.fuel) == (area, sector, fuel)
            ]
            columns = [(f"{each.sector.label[:3]}. {each.fuel.in_sentence}", values(each)) for each in found]
            yield Heading(f"{area} ({states})" if states else area, 2)
            yield _table(corner, labels, columns, style)

    def blocks(self, key: str) -> Iterator[Block]:
        years, sectors = self._years, "Res. is residential, Com. commercial and Ind. industrial."
        first_year = self._data.prices.year
        since = f"April 1, {first_year}"
        if key == "A":
            yield from self._steady()
        elif key in ("Ba", "Bb"):
            name = self._rate_name if key == "Ba" else self._omb_name
            yield Paragraph.muted(f"The present value of $1 a year of fuel from {since}. {name}. {sectors}")
            yield Paragraph.muted(_LAG_NOTE)
            factors = self._omb_upv if key == "Bb" else lambda series: upv_factors(self._rate, years, series)
            yield from self._by_area("Years", self._lengths, factors)
        elif key == "Cb":
            starts = np.arange(0, years, 5)
            ends = np.minimum(starts + 5, years)
            labels = [f"{first_year + start}–{first_year + end}" for start, end in zip(starts, ends, strict=True)]

            def rates(series: PriceSeries) -> Floats:
                indices = np.concatenate(([1.0], price_indices(series, years)))
                return np.asarray((indices[ends] / indices[starts]) ** (1 / (ends - starts)) - 1)

            yield Paragraph.muted(f"The average real change in price, a year. {sectors}")
            yield from self._by_area("Period", labels, rates, Figure(None, "percent", 1))
        elif key == "D":
            yield from self._carbon()
        else:
            given = self._data.rates.doe_inflation if self._request.inflation is None else self._request.inflation
            inflation = given if key == "S" else 0.0
            kind = f"Prices with {percent(inflation)} inflation" if key == "S" else "Real prices"
            yield Paragraph.muted(f"{kind}, with those of {since} as 1. {sectors}")
            general = price_indices(inflation, years)
            yield from self._by_area("Year", self._calendar, lambda s: price_indices(s, years) * general)

    def _steady(self) -> Iterator[Block]:
        years, rate = self._years, self._rate
        columns = [
            (f"SPV, {self._rate_name}", spv_factors(rate, years)),
            ("SPV, OMB rates", self._at_omb(lambda omb: spv_factors(omb, years))),
            (f"UPV, {self._rate_name}", upv_factors(rate, years)),
            ("UPV, OMB rates", self._omb_upv(0.0)),
        ]
        yield Heading("A-1 and A-2. One payment (SPV) and level yearly payments (UPV)", 2)
        yield Paragraph.muted(f"Payments fall at year ends. {self._omb_name}.")
        yield _table("Years", self._lengths, columns, Figure(None, "number", 3))
        yield Heading(f"A-3a. UPV* by yearly rate of escalation: {self._rate_name}", 2)
        yield _table("Years", self._lengths, [(percent(e), upv_factors(rate, years, e)) for e in _STEADY_RATES])
        yield Heading(f"A-3b. UPV* by yearly rate of escalation: {self._omb_name}", 2)
        yield _table("Years", self._lengths, [(percent(e), self._omb_upv(e)) for e in _STEADY_RATES])

    def _carbon(self) -> Iterator[Block]:
        years = np.array(self._calendar, dtype=float)
        columns = [(path.label, along(prices, years, 0.0)) for path, prices in INTERAGENCY_PATHS.items()]
        yield Heading("Carbon prices, in 2020 dollars a tonne", 2)
        yield Paragraph.muted("Withdrawn in 2025, and no part of a federal life-cycle cost. Held level after 2050.")
        yield _table("Year", self._calendar, columns, Figure(None))
        yield Heading("Emission rates", 2)
        yield Paragraph.muted(f"{self._data.emissions.source}.")
        yield emission_table(self._data.emissions)


def table_blocks(request: TableRequest, key: str) -> list[Block]:
    return [Heading(TABLES[key]), *_Supplement(request).blocks(key)]


def supplement(request: TableRequest, keys: Collection[str], progress: Progress = no_progress) -> Document:
    data = request.data
    blocks: list[Block] = []
    for done, key in enumerate(key for key in TABLES if key in keys):
        progress(done / len(keys))
        blocks += table_blocks(request, key)
    return Document(
        title=f"Discount factors and energy price indices, {data.prices.name}",
        subtitle="Factor tables",
        blocks=blocks,
        provenance=f"{PRODUCT_VERSION} · {data.rates.name} rates, {data.prices.name} prices",
    )
