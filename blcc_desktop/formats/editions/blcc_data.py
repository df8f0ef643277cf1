"""DOEPrices.data and Emissions.data, from a copy of BLCC 5.3."""

import re
from collections.abc import Iterator

from blcc_desktop.data.places import find_area, find_state
from blcc_desktop.data.spellings import find_fuel, find_sector
from blcc_desktop.formats.blcc5 import values
from blcc_desktop.formats.editions.gathered_prices import Found, PriceBook
from blcc_desktop.formats.xml_tree import Element, parse_xml
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.editions import EmissionEdition, EmissionFactors
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.units import GJ_PER_MMBTU
from blcc_desktop.text.parsing import parse_date
from blcc_desktop.text.wording import quoted

_COALS = {"bituminouscoal": "", "subbituminouscoal": "Subbituminous", "lignite": "Lignite"}
"""The prefix for the names of each coal's emission factors. BLCC has factors for three coals, but projects have one."""


def read_blcc_data(text: str, source: str) -> Found:
    # Some copies of Emissions.data end with <Fuels> where </Fuels> is meant.
    root = parse_xml(re.sub(r"<Fuels>(\s*</EmissionsRates>)", r"</Fuels>\1", text))
    if root.tag == "DOEPrices":
        return _prices(root, source)
    if root.tag != "EmissionsRates":
        raise InputError(f"This is not a file of prices or emission factors: its outer element is <{root.tag}>.")
    factors = tuple(each for fuel in root.members("Fuel") for each in _factors(fuel))
    if not factors:
        raise InputError("The file has no emission factors.")
    return Found([EmissionEdition(name="BLCC 5.3's factors", source=source, factors=factors)])


def _prices(root: Element, source: str) -> Found:
    issued = root.value("Date", parse_date, None)
    if issued is None:
        raise root.error("it has no <Date>.")
    book = PriceBook(source, issued.year)
    for entry in root.members("DOEPrice", "Entries"):
        names = [entry.string(tag) for tag in ("Region", "RateSchedule", "FuelType")]
        area, sector, fuel = find_area(names[0]), find_sector(names[1]), find_fuel(names[2])
        if not (area and sector and fuel):
            raise entry.error(f"{quoted(', '.join(names))} is not a known region, rate schedule and fuel.")
        if not (prices := entry.string("Prices")):
            raise entry.error("it has no <Prices>.")
        place = f"Line {entry.line}"
        for year, text in enumerate(prices.split(","), issued.year):
            book.add((area, sector, fuel), year, text.strip(), values.amount, place)
    return Found([book.edition()])


def _factors(element: Element) -> Iterator[EmissionFactors]:
    name = element.string("FuelType")
    fuel = Fuel.COAL if name.lower() in _COALS else find_fuel(name)
    if fuel is None:
        raise element.error(f"{quoted(name)} is not a fuel.")
    prefix = _COALS.get(name.lower(), "")
    # For fuels, SOx is listed per percent of sulfur.
    sulfur = element.value("SulfurPercent", values.factor, 1.0)

    def per_mmbtu(entry: Element, tag: str, scale: float = 1.0) -> float | None:
        factor = entry.value(tag, values.factor, element.value(tag, values.factor, None))
        return None if factor is None else round(factor * scale * GJ_PER_MMBTU, 9)

    for entry in (element, *element.members("Entry", "Entries")):
        subtype = entry.string("Subtype")
        state = find_state(subtype) if fuel is Fuel.ELECTRICITY else None
        source = state.name if state else ": ".join(filter(None, (prefix, subtype)))
        if (co2 := per_mmbtu(entry, "CO2Factor")) is not None:
            yield EmissionFactors(
                fuel, source, co2, per_mmbtu(entry, "SOxFactor", sulfur), per_mmbtu(entry, "NOxFactor")
            )
