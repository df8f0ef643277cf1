"""The technology categories of FEMP's Compliance Tracking System (CTS), in the order of its evaluation template."""

import re
from functools import lru_cache

from blcc_desktop.model.choices import Choice


class Technology(Choice):
    BOILERS = "boilers", "Boiler Plant Improvements"
    CHILLERS = "chillers", "Chiller Plant Improvements"
    AUTOMATION = "automation", "Building Automation Systems / EMCS"
    HVAC = "hvac", "Heating, Ventilating, and Air Conditioning"
    LIGHTING = "lighting", "Lighting Improvements"
    ENVELOPE = "envelope", "Building Envelope Modifications"
    PIPING = "piping", "CW / HW / Steam Distribution Systems"
    MOTORS = "motors", "Electric Motors and Drives"
    REFRIGERATION = "refrigeration", "Refrigeration"
    GENERATION = "generation", "Distributed Generation"
    RENEWABLES = "renewables", "Renewable Energy Systems"
    DISTRIBUTION = "utility-distribution", "Energy / Utility Distribution Systems"
    WATER = "water", "Water and Sewer Conservation Systems"
    PEAK_SHAVING = "peak-shaving", "Electrical Peak Shaving / Load Shifting"
    RATES = "rates", "Rate Adjustments"
    PROCESS = "process", "Energy Related Process Improvements"
    METERING = "metering", "Advanced Metering Systems"
    PLUG_LOADS = "plug-loads", "Appliance / Plug-load Reductions"
    HOT_WATER = "hot-water", "Service Hot Water (SHW) Systems"
    CONVEYANCE = "conveyance", "Conveyance Systems"
    DATA_CENTERS = "data-centers", "Data Center Energy Conservation Improvements"
    COMMISSIONING = "commissioning", "Commissioning Measures"
    OTHER = "other", "Other"


_NAME_PATTERNS = {
    Technology.COMMISSIONING: r"(re|retro)?commissioning|rcx|mbcx",
    Technology.RENEWABLES: r"solar(?! (film|shad|screen|control))|pv|photovoltaic|wind turbine|biomass|renewable",
    Technology.GENERATION: r"chp|cogen\w*|combined heat|micro-?turbine|fuel cell|microgrid|generator",
    Technology.PEAK_SHAVING: r"peak shaving|load shift\w*|(thermal|ice|battery|energy) storage|demand response",
    Technology.RATES: r"tariff|rate (change|schedule|switch|adjustment)",
    Technology.METERING: r"(sub-?)?meter(ing)?",
    Technology.DATA_CENTERS: r"data cent(er|re)|server",
    Technology.CONVEYANCE: r"elevator|escalator",
    Technology.PLUG_LOADS: r"plug[- ]load|vending|appliance|power strip|computer",
    Technology.REFRIGERATION: r"refrigerat\w+|freezer|walk-in",
    Technology.LIGHTING: r"(day|re-?)?light(ing)?|led|(re|de)?-?lamp(ing)?|luminaire|exit sign|t-?(5|8|12)|cfl|ballast"
    r"|(occupancy|vacancy) sensor",
    Technology.MOTORS: r"vfd|vsd|motor|variable[- ](speed|frequency)",
    Technology.HOT_WATER: r"water heat\w+|dhw|shw|(domestic|service) hot water",
    Technology.WATER: r"low[- ]flow|toilet|urinal|faucet|aerator|shower ?head|irrigation|plumbing|xeriscap\w+"
    r"|water (conservation|fixture|efficiency|leak)",
    Technology.PIPING: r"steam (trap|line|distribution|leak)|pip(e|ing)|condensate",
    Technology.BOILERS: r"boiler|burner|oil[- ]to[- ]gas",
    Technology.CHILLERS: r"chiller|cooling tower|chilled water",
    Technology.AUTOMATION: r"bas|emcs|ems|ddc|automation|control|thermostat|set-?back",
    Technology.HVAC: r"hvac|ahu|rtu|vav|vrf|air handl\w+|roof-?top unit|heat pump|furnace|economizer|ventilation|fan"
    r"|duct|heat recovery|air condition\w+|heating|cooling",
    Technology.ENVELOPE: r"envelope|insulat\w+|window|roof|weather-?\w+|air seal\w*|door|glazing",
    Technology.DISTRIBUTION: r"transformer|power factor",
}
"""Words that show a measure's category. The first to match wins, so lighting controls are lighting."""
_NOT_EQUIPMENT = re.compile(r"\b(motor[- ](pool|vehicle)|control (tower|room|cent(er|re))|light[- ]duty|computer lab)")
"""Phrases to drop from a name before matching, since they only seem to name equipment, as "motor pool" does."""


@lru_cache(maxsize=20_000)
def suggested_category(name: str) -> Technology | None:
    """The category that a measure's name points to, if any."""
    text = _NOT_EQUIPMENT.sub("", name.lower())
    matches = (each for each, words in _NAME_PATTERNS.items() if re.search(rf"\b({words})s?\b", text))
    return next(matches, None)
