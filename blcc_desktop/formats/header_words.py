"""The words in the headers of audits and of bills, and the units among them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from blcc_desktop.data.places import find_state, letters
from blcc_desktop.data.saving_prices import KILOWATT
from blcc_desktop.data.spellings import by_spelling, find_fuel, find_unit
from blcc_desktop.model.choices import Unit
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.savings import Resource
from blcc_desktop.model.portfolio.technologies import Technology
from blcc_desktop.text.wording import quoted, tidied

_PHRASES = {
    r"\b(before|without|w/o|excluding) (incentive|rebate)s?|\(\d+ ?%\)|\bm ?& ?l\b|\benergy[- ]related\b": "",
    r"\b(after|with|w/|less|net of) (incentive|rebate)s?": "net",
    r"\bresidual value|^(net )?residual(?=\W*$)": "salvage",
    r"\bo ?(&|and|\+|/) ?m( ?& ?r)?\b|\bom ?& ?r\b|\bnon[- ]?(energy|utility|fuel)\b|\boperations? (&|and) ": "om ",
    r"\b(fy ?\d\d(\d\d)?|20\d\d)\b|\b(first|1st)[- ]year\b|\b(year|yr)[- ]?(1|one)\b|\bu\.s\.|'s\b": "",
    r"\blife[- ]?cycle\b|\b\d+[- ](year|yr)s?\b|\bcumulative\b": "lifetime",
    r"\bsq(uare)?\.? ?(ft|feet|foot(age)?)\b|\bft[2²]|\bg?sf\b": "sqft",
    r"(#|\bno\.? ?)[456] ?(fuel |heating )?oil|oil,? \(?(#|no\.?) ?[456]\b|\bresidual (fuel )?oil": "residualoil",
    r"(#|\bno\.?) ?[12]\b(?= ?(fuel |heating )?oil)|(?<=oil),? \(?(#|no\.?) ?[12]\b": "",
    r"\b(distillate )?(fuel|heating) oil\b|\bdistillate oil\b": "oil",
    r"\b(liquid |liquefied )?(propane|petroleum|lp) gas\b|\bliquid propane\b": "lpg",
    r"\bnat(ural)?\.?[- ]gas\b( ?/ ?fuel\b)?|\bgas ?/ ?fuel\b": "gas",
    r"\bchilled water\b": "chilledwater",
    r"\bhot water\b|\bother (fuels?|energy)\b": "otherfuel",
    r"\bwater ?(&|and|\+|/) ?(sewer|sewage|waste ?water)\b": "water",
    r"\bwaste water\b": "sewer",
    r"\b(elec|electric|electricity|electrical) (peak )?demand\b": "demand",
    r"\bton[- ]?(hours?|hrs?)\b": "tonhour",
    r"\b(kilowatt|kw)[- ]?(hours?|hrs?)\b": "kwh",
    r"\bmegawatt[- ]?hours?\b": "mwh",
    r"\bkw[- ](?=mo|y)": "kw per ",
    r"\bcu(bic|\.)? ?(feet|foot|ft)\b|\bft[3³]": "cf",
    r"\bcubic met(er|re)s?\b|\bm[3³]": "cubicmeter",
    r"\bx ?(?=\$?1,?000)|(?<=\d),(?=000)": "",
    r"\bup-front\b": "upfront",
    r"¢": " cents ",
    r"/|\ba (?=year|month)": " per ",
}
_PATTERNS = [(re.compile(pattern), word) for pattern, word in _PHRASES.items()]
_MEANINGS = {
    "saved": "saving savings save saves reduction reductions reduced avoided avoidance decrease conserved",
    "added": "increase increased penalty additional extra",
    "cost": "costs expense expenses bill bills charge charges",
    "price": "prices rate rates tariff",
    "total": "totals combined overall",
    "investment": "capex",
    "first": "initial installed implementation implement capital project construction upfront measure ecm eem "
    "incremental gross retrofit",
    "part": "material materials labor labour equipment installation install hard",
    "soft": "design engineering contingency commissioning sioh overhead markup permit permits demolition",
    "energy": "fuel fuels thermal",
    "utility": "utilities",
    "om": "omr maintenance maint operational operating operations ancillary other",
    "incentive": "incentives rebate rebates grant grants",
    "salvage": "resale",
    "life": "eul lifespan",
    "escalation": "escalator",
    "payback": "spb spp",
    "result": "sir npv roi irr airr lcc bcr pv present discounted ratio rank co2 co2e mtco2e ghg "
    "carbon emission emissions eui source discount inflation hours",
    "before": "baseline existing proposed current after pre post remaining",
    "quantity": "qty",
    "use": "usage consumption",
    "$": "usd dollar dollars money monetary financial",
    "cents": "cent c ct",
    "thousand": "thousands thou k 000 000s 1000 1000s",
    "million": "millions mm",
    "hundred": "100",
    "year": "years yr yrs y annual annually yearly annum",
    "month": "months mo mos monthly",
    "quarter": "qtr quarterly",
    "%": "percent percentage pct",
    "unit": "units",
    "dth": "dtherm dtherms dths dkt",
    "therm": "thm thms",
    "mlb": "mlbs",
    "": "estimated est estimate expected projected potential of in the and to for from site average avg blended "
    "marginal useful service economic effective value amount us peak purchased district real constant approx "
    "available all domestic potable grid simple period anticipated calculated",
}
_MEANING_OF = {word: meaning for meaning, words in _MEANINGS.items() for word in (meaning, *words.split())}
_RESOURCES = {
    "No named fuel": Resource.UNNAMED,
    "electrical": Resource.ELECTRICITY,
    "oil": Resource.DISTILLATE_OIL,
    "kerosene": Resource.DISTILLATE_OIL,
    "chw": Resource.CHILLED_WATER,
    "demand": Resource.DEMAND,
    "water": Resource.WATER,
    "sewer": Resource.SEWER,
    "sewage": Resource.SEWER,
    "wastewater": Resource.SEWER,
}
_SCALES = {"hundred": 100.0, "thousand": 1e3, "million": 1e6, "cents": 0.01}
_TIMES_A_YEAR = {"year": 1.0, "month": 12.0, "quarter": 4.0}
_MULTIPLES = {
    "btu": (Unit.MMBTU.label, 1e-6),
    "kbtu": (Unit.MMBTU.label, 1e-3),
    "gwh": (Unit.MWH.label, 1e3),
    "wh": (Unit.KWH.label, 1e-3),
    "kw": (KILOWATT, 1.0),
}
_THOUSANDS = {Unit.GALLON.label: Unit.KILOGALLON.label, Unit.POUND.label: Unit.KILOPOUND.label}
_SOLD_AS = {Resource.ELECTRICITY: "kWh MWh", Resource.NATURAL_GAS: "therm Dth Mcf", Resource.DEMAND: KILOWATT}
_CATEGORY_WORDS = {
    Technology.BOILERS: "boiler boilerplant",
    Technology.CHILLERS: "chiller chillerplant",
    Technology.AUTOMATION: "control bas emcs ems ddc buildingautomation buildingautomationsystem hvaccontrol",
    Technology.HVAC: "otherhvac heating cooling ventilation",
    Technology.LIGHTING: "light lightingcontrol",
    Technology.ENVELOPE: "buildingenvelope insulation window roof weatherization",
    Technology.PIPING: "steam steamdistribution chilledwaterhotwaterandsteamdistributionsystem",
    Technology.MOTORS: "drive vfd motorsanddrive motorsdrive otherelectricmotorsanddrive",
    Technology.GENERATION: "chp cogeneration",
    Technology.RENEWABLES: "renewableenergy solar pv solarpv",
    Technology.DISTRIBUTION: "energydistributionsystem transformer",
    Technology.WATER: "waterconservation waterefficiency plumbing waterandsewer "
    "irrigationsystemsandlandscapingimprovement",
    Technology.PEAK_SHAVING: "loadshifting",
    Technology.RATES: "energycostreductionthroughrateadjustment",
    Technology.METERING: "meter advancedmetering",
    Technology.PLUG_LOADS: "appliance plugloadreduction",
    Technology.HOT_WATER: "dhw shw domestichotwater servicehotwater servicehotwatersystem waterheating",
    Technology.CONVEYANCE: "elevator",
    Technology.DATA_CENTERS: "datacenterimprovement datacenterenergyconservationimprov",
    Technology.COMMISSIONING: "retrocommissioning recommissioning rcx cx",
    Technology.OTHER: "futureotherecm uncategorized miscellaneous misc",
}
_CATEGORIES = by_spelling(Technology, _CATEGORY_WORDS)


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """A header's words, each in its standard spelling, without those that add nothing."""
    plain = tidied(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])|_", " ", text[:300]))
    for pattern, word in _PATTERNS:
        plain = pattern.sub(word, plain)
    found = re.findall(r"[$%€£]|[^\W\d]\w*|\d+s?\b|\d+", plain)
    return tuple(filter(None, (_MEANING_OF.get(word, word) for word in found)))


def resource_of(word: str) -> Resource | None:
    fuel = find_fuel(word)
    return Resource(fuel.value) if fuel else _RESOURCES.get(word)


@lru_cache(maxsize=256)
def find_resource(text: str) -> Resource | None:
    """The one fuel or utility that a cell names, if there is one."""
    if known := resource_of(text) or next((each for each in Resource if letters(each.label) == letters(text)), None):
        return known
    found = {resource_of(word) for word in words_of(text) if not is_unit_word(word)}
    return found.pop() if len(found) == 1 else None


def resource_sold_as(unit: str) -> Resource | None:
    return next((resource for resource, units in _SOLD_AS.items() if unit in units.split()), None)


def find_category(text: str) -> Technology | None:
    return _CATEGORIES.get(letters(text).removesuffix("s"))


@lru_cache(maxsize=256)
def state_in(text: str) -> str:
    """The name of the state in `Ohio`, `OH`, `Washington, DC` or `Dayton, OH 45433`. Empty if there is none."""
    place = re.sub(r"(?i)^washington(?= d\.?c)", ",", re.sub(r"[\d -]+$", "", text) if "," in text else text)
    state = find_state(place.rpartition(",")[2])
    return state.name if state else ""


@dataclass(frozen=True)
class Units:
    """What a header, a Unit cell or the end of a figure says: `$k`, `MWh/yr`, `cents/kWh`."""

    is_money: bool = False
    is_price: bool = False
    is_percent: bool = False
    unit: str = ""
    """The unit that a quantity is in, or that a price is per."""
    scale: float = 1.0
    """Turns a figure into dollars, into `unit`, or into dollars for one `unit`."""
    times_a_year: float | None = None

    def scaled(self, figure: float) -> float:
        """A figure in these units with its scale applied. One for a month or a quarter becomes a whole year's."""
        return figure * self.scale * (self.times_a_year or 1)


def _physical(word: str) -> tuple[str, float] | None:
    unit = find_unit(word)
    return (unit.label, 1.0) if unit else _MULTIPLES.get(word.removesuffix("s"))


def is_unit_word(word: str) -> bool:
    return word in ("$", "%", "per", "unit", "m", "or", "mlb", *_SCALES, *_TIMES_A_YEAR) or bool(_physical(word))


def is_unit(cell: str) -> bool:
    return bool(words := words_of(cell)) and all(map(is_unit_word, words))


def physical_unit(word: str) -> str:
    """The label of the unit of energy, power or volume that a word names. It is empty for any other word."""
    return (_physical(word) or ("", 1.0))[0]


@lru_cache(maxsize=1024)
def parse_units(text: str) -> Units:
    """The units that a text such as `$k`, `MWh/yr` or `cents/kWh` names. Raises InputError for any other word."""
    words = words_of(text)
    is_money = not {"$", "cents"}.isdisjoint(words)
    refusal = InputError(f"The unit {quoted(text)} is not understood.")
    scales, units, periods = [1.0, 1.0], set(), set()
    # `side` is 1 after “per”, and picks the scale that divides.
    side, is_price = 0, False
    for word in words:
        if word == "per":
            side = 1
        elif word in _TIMES_A_YEAR:
            periods.add(_TIMES_A_YEAR[word])
        elif word in _SCALES or (word == "m" and is_money and not side):
            scales[side] *= _SCALES.get(word, 1e6)
        elif (physical := _physical(word)) and (side or not is_money):
            units.add(physical[0])
            scales[side] *= physical[1]
            is_price |= bool(side)
        elif word == "unit":
            is_price |= bool(side)
        elif word == "mlb":
            raise InputError("Mlb may be a thousand pounds or a million. Give the unit as klb, or as million lb.")
        elif word not in ("$", "%", "or"):
            raise refusal
    if len(periods) > 1 or (len(units) > 1 and ("or" not in words or scales != [1, 1])):
        raise refusal
    unit, scales[is_price] = _in_thousands(units.pop() if len(units) == 1 else "", scales[is_price])
    return Units(is_money or is_price, is_price, "%" in words, unit, scales[0] / scales[1], min(periods, default=None))


def _in_thousands(unit: str, scale: float) -> tuple[str, float]:
    """The unit and scale, with 1,000 gallons or pounds turned into the unit for a thousand of them, at a scale of 1."""
    return (_THOUSANDS[unit], 1.0) if unit in _THOUSANDS and scale == 1000 else (unit, scale)
