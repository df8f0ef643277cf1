"""Fuels and sectors as files and people spell them."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TypeVar

from blcc_desktop.data.places import letters
from blcc_desktop.model.choices import Choice, Fuel, Sector, Unit
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import listed, quoted

_FUEL_WORDS = {
    Fuel.ELECTRICITY: "electric elec power",
    Fuel.NATURAL_GAS: "natgas gas ng",
    Fuel.DISTILLATE_OIL: "distillate distillatefueloil distoil fueloilno2 no2oil no2fueloil heatingoil diesel",
    Fuel.RESIDUAL_OIL: "residual residualfueloil residoil residualfuel no6oil no6fueloil",
    Fuel.LPG: "propane liquefiedpetroleumgas liquifiedpetroleumgas",
    Fuel.COAL: "steamcoal",
}
_FUELS = {
    word: fuel for fuel in Fuel for word in (letters(fuel), letters(fuel.label), *_FUEL_WORDS.get(fuel, "").split())
}
# Mlb is left out: it is a thousand pounds on some bills and a million on others.
_UNIT_WORDS = {
    Unit.KWH: "kilowatthour",
    Unit.MWH: "megawatthour",
    Unit.DEKATHERM: "dekatherm decatherm",
    Unit.MMBTU: "mbtu millionbtu",
    Unit.TON_HOUR: "tonhr tonh",
    Unit.GALLON: "gal",
    Unit.KILOGALLON: "kgal",
    Unit.CUBIC_FOOT: "cf cubicfeet",
    Unit.CCF: "hcf hundredcubicfeet 100cubicfeet",
    Unit.MCF: "kcf thousandcubicfeet 1000cubicfeet",
    Unit.POUND: "lb",
    Unit.KILOPOUND: "klb 1000lb thousandlb",
}
C = TypeVar("C", bound=Choice)


def by_spelling(choices: Iterable[C], other_words: Mapping[C, str]) -> dict[str, C]:
    """Each choice under its value, its label and its `other_words`, all as `letters` with no final s."""
    return {
        letters(word).removesuffix("s"): choice
        for choice in choices
        for word in (choice.value, choice.label, *other_words.get(choice, "").split())
    }


_UNITS = by_spelling(Unit, _UNIT_WORDS)


def without_brackets(text: str) -> str:
    """The letters of a title without what is in brackets: `Price ($/kWh)` gives `price`."""
    return letters(re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", text))


@lru_cache(maxsize=256)
def find_fuel(text: str) -> Fuel | None:
    return _FUELS.get(without_brackets(text))


@lru_cache(maxsize=256)
def find_sector(text: str) -> Sector | None:
    return next((sector for sector in Sector if letters(text) in (sector.value, sector.value[:3])), None)


def find_unit(text: str) -> Unit | None:
    return _UNITS.get(letters(text).removesuffix("ofsteam").removesuffix("s"))


def parse_fuel(text: str) -> Fuel:
    if fuel := find_fuel(text):
        return fuel
    raise InputError(f"{quoted(text)} is not a fuel. Use {listed(list(Fuel), 'or')}.")


def parse_sector(text: str) -> Sector:
    if sector := find_sector(text):
        return sector
    raise InputError(f"{quoted(text)} is not a sector. Use {listed(list(Sector), 'or')}.")
