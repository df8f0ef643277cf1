"""The LCCusePriceEscalationDataSet files that come with EnergyPlus, which hold NIST's indices."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from blcc_desktop.data.places import letters
from blcc_desktop.data.spellings import find_fuel
from blcc_desktop.formats.editions.gathered_prices import PriceBook
from blcc_desktop.formats.editions.price_tables import block_title, required_year
from blcc_desktop.formats.energyplus.objects import ESCALATION, read_objects
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.editions import PriceEdition
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.parsing import parse_amount

_OBJECT = re.compile(rf"^\s*{ESCALATION}\s*,".encode(), re.IGNORECASE | re.MULTILINE)
_OILS = {"fueloilno1": Fuel.DISTILLATE_OIL, "fueloilno2": Fuel.RESIDUAL_OIL}
"""The fuel whose indices EnergyPlus's data sets file under each oil's name, though No. 2 oil is really a distillate."""
_ROUNDING = 0.00005 + 1e-12
_SURELY_WHOLE_CENTS = 50.0
"""The highest median base price, in dollars, taken as real. From about $70, some price fits any indices by chance."""


def is_data_set(path: Path) -> bool:
    """Whether the file is named as EnergyPlus's price data set. Only the name tells it from a model that holds it."""
    return path.name.lower().startswith("lccusepriceescalationdataset")


def holds_escalations(raw: bytes) -> bool:
    # Without its zeros, UTF-16 reads as ASCII.
    return bool(_OBJECT.search(raw.replace(b"\0", b"").replace(b"\r", b"\n").lstrip(b"\xef\xbb\xbf\xff\xfe")))


def whole_cent_prices(indices: Sequence[float]) -> tuple[float, ...]:
    """The cheapest whole-cent prices, from $1.00 up, whose ratios round to these four-decimal indices."""
    base = next(
        cents
        for cents in itertools.count(100)
        if all(abs(round(index * cents) / cents - index) <= _ROUNDING for index in indices)
    )
    return tuple(round(index * base) / 100 for index in indices)


def read_data_set(text: str, source: str) -> PriceEdition:
    """An edition of the data set's indices, as the file gives them."""
    objects = [each for each in read_objects(text).objects if each.kind == ESCALATION]
    starts = {required_year(each.fields.get("escalation_start_year", ""), each.place) for each in objects}
    if len(starts) != 1:
        raise InputError("Its escalations must all start in the same year, as in an LCCusePriceEscalationDataSet file.")
    (start,) = starts
    # The first index is for the year after the edition's, which 2012's file alone gives as its start.
    year = start if f"April 1, {start} to" in text else start - 1
    book = PriceBook(source, year)
    for each in objects:
        title, _, fuel_name = each.name.rpartition("-")
        area, sector = block_title(title.strip()) or (None, None)
        fuel = _OILS.get(letters(fuel_name)) or find_fuel(fuel_name)
        if not (area and sector and fuel):
            raise InputError(f"{each.place}: NIST's sets have names like “South Commercial-Electricity”.")
        for offset, index in enumerate(["1", *each.entries]):
            book.add((area, sector, fuel), year + offset, index, parse_amount, each.place)
    return book.edition()


def unrounded(edition: PriceEdition) -> PriceEdition:
    """The edition with its rounded indices restored to BLCC's exact ratios, if they came from whole-cent prices."""
    recovered = [whole_cent_prices(series.prices) for series in edition.series]
    if median(prices[0] for prices in recovered) > _SURELY_WHOLE_CENTS:
        return edition
    ratios = (tuple(price / prices[0] for price in prices) for prices in recovered)
    return edition.replace(series=tuple(s.replace(prices=r) for s, r in zip(edition.series, ratios, strict=True)))
