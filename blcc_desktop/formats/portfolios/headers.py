"""What a column of an audit table holds, going by its header alone."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from blcc_desktop.data.spellings import without_brackets
from blcc_desktop.formats.header_words import is_unit_word, physical_unit, resource_of, resource_sold_as, words_of
from blcc_desktop.formats.portfolios.columns import OF_A_RESOURCE, SAVINGS, Column, Role
from blcc_desktop.model.portfolio.savings import Resource
from blcc_desktop.text.wording import quoted

# Where a table has two headers for one thing, the one that comes earlier here is taken.
_HEADERS = {
    Role.NAME: "measure measurename ecmname eemname name ecm project projectname measuredescription ecmdescription "
    "eemdescription measuretitle ecmtitle eem energyconservationmeasure energyefficiencymeasure conservationmeasure "
    "measures projecttitle projectdescription recommendation opportunity improvement title description "
    "nameofmeasure descriptionofmeasure descriptionofecm recommendedmeasure proposedmeasure upgrade action "
    "ecmeem eco fim",
    Role.FUEL: "fuel fueltype energytype utility utilitytype commodity resource energysource fuelsource fuelsaved",
    Role.UNIT: "unit units uom unitofmeasure energyunit energyunits savingsunit savingsunits fuelunit fuelunits",
    Role.PRICE_UNIT: "priceunit priceunits rateunit rateunits priceper",
    Role.STATE: "state statecode location",
    Role.SECTOR: "sector rateschedule rateclass customerclass",
    Role.FACILITY: "facility facilityname coveredfacility site sitename installation building buildingname bldg "
    "buildingno buildingnumber bldgno campus property clinic school hospital station",
    Role.CATEGORY: "category technologycategory ctscategory ecmcategory measurecategory technology measuretype "
    "ecmtype system enduse",
    Role.MUST_DO: "mustdo required mandatory",
    Role.GROUP: "group exclusivegroup mutuallyexclusive",
    Role.BUNDLE: "bundle bundlename",
    Role.REQUIRES: "requires dependson prerequisite",
    Role.FUNDING: "funding fundingsource fundingtype fundsource",
    Role.GOAL: "energygoal goal",
    Role.STATUS: "status implementationstatus measurestatus ecmstatus projectstatus recommended",
    Role.NUMBER: "ecmno arno ecmnumber ecmid eemno eemid measureno measurenumber measureid id no number item ref",
    Role.FACILITY_ID: "facilityid coveredfacilityid agencydesignatedcoveredfacilityid ctsid",
    Role.AGENCY: "subagency subagencyacronym agency",
    Role.AREA: "squarefeet squarefootage auditedsquarefootage grosssquarefeet floorarea grossfloorarea sqft gsf",
}
_BY_HEADER = {word: (role, rank) for role, words in _HEADERS.items() for rank, word in enumerate(words.split())}
# The first rule that fits gives the role. A header must have each word of the first list, or one of those joined by a
# bar, and no word of the second. FUEL stands for a fuel's name, UNIT for a unit such as kWh, and PER for $/kWh.
_RULES = (
    (Role.PAYBACK, "payback", ""),
    (Role.ESCALATION, "escalation", ""),
    (Role.INCENTIVE, "incentive", "cost investment saved"),
    (Role.SALVAGE, "salvage", ""),
    (Role.TOTAL, "om total saved energy|utility", "FUEL UNIT"),
    (Role.OM, "om saved", "FUEL UNIT"),
    (Role.OM_COST, "om", "FUEL UNIT"),
    (Role.SAVED, "saved FUEL|UNIT|energy|quantity", ""),
    (Role.TOTAL, "saved total|net", "utility"),
    (Role.OVERALL, "saved", ""),
    (Role.LIFE, "life|lifetime", "FUEL UNIT cost"),
    (Role.ADDED, "added FUEL|UNIT", ""),
    (Role.INVESTMENT, "investment", ""),
    (None, "PER|unit first|part", ""),
    (Role.PRICE, "PER", ""),
    (Role.PRICE, "unit cost", ""),
    (Role.PRICE, "price", "first total part soft"),
    (Role.INVESTMENT, "cost|price|soft", "FUEL year month quarter energy utility"),
    (Role.INVESTMENT, "first|part $", "FUEL year month quarter energy utility"),
    (None, "cost|price", ""),
    (Role.ADDED, "use FUEL|UNIT", ""),
    (Role.SAVED, "FUEL|UNIT", ""),
    (Role.TOTAL, "total $ year", ""),
)
# The words, besides units and fuels, that leave no doubt about each role.
_VOCABULARY = {
    Role.INVESTMENT: "investment cost price first part soft total net",
    Role.LIFE: "life lifetime first part",
    Role.SAVED: "saved cost energy utility use total net first quantity heating cooling",
    Role.ADDED: "added cost energy use net",
    Role.PRICE: "price cost energy utility",
    Role.OVERALL: "saved cost utility total net first",
    Role.TOTAL: "saved cost total net first energy utility om",
    Role.OM: "om saved cost total net part",
    Role.OM_COST: "om added cost net",
    Role.INCENTIVE: "incentive utility total first",
    Role.SALVAGE: "salvage net",
    Role.ESCALATION: "escalation price energy cost",
    Role.PAYBACK: "payback net first",
}
_UNCLEAR_SIGNS = {
    Role.ADDED: "It could be added use, a saving, or the use before the measure.",
    Role.OM_COST: "It could be a cost or a saving.",
}
OTHER_TERMS = frozenset({"%", "lifetime", "life", "sqft", "kw"})
"""Words which show that a column gives a cost or saving in terms other than dollars or units a year."""
_FIRST_HEADERS = {
    without_brackets(header): header
    for header in (
        "first cost", "initial cost", "installed cost", "capital cost", "investment cost", "life years", "lifetime",
        "useful life", "service life", "measure life", "energy saved", "energy savings", "annual energy saved",
        "annual energy savings", "unit price", "unit cost", "energy price", "price per unit", "om savings",
        "o and m savings", "omr savings", "maintenance savings", "annual om savings", "escalation rate",
    )
}  # fmt: skip
_PAID_ONCE = re.compile(
    r"(?i)\b(one[- ]?(time|off)|non[- ]?recurring|lump|capital|capex|investment|replacements?|construction|up-?front"
    r"|initial|install\w*|(first|project) costs?)\b"
)
_BRACKETS = re.compile(r"[(\[].*", re.DOTALL)


def _role_of(words: set[str]) -> Role | None:
    for role, needed, barred in _RULES:
        if all(words.intersection(each.split("|")) for each in needed.split()) and words.isdisjoint(barred.split()):
            return role
    return None


def _rank(role: Role, words: set[str]) -> int:
    if role is Role.INVESTMENT:
        return 3 if words & {"part", "soft"} else 2 if "net" in words else 0 if words & {"total", "investment"} else 1
    if role is Role.PRICE:
        return 1 if "unit" in words and not words & {"energy", "utility"} else 0
    return 0 if "saved" in words else 1


def _unit_text(title: str, words: Sequence[str]) -> str:
    """The text of a unit: the header's last bracket if that holds the same unit `words`, or else those words joined."""
    bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]\W*$", title)
    if bracket and set(words) - {"year", "unit"} <= set(words_of(bracket[1])) <= set(words):
        return bracket[1].strip()
    return " ".join(word for word in words if word != "unit" or "per" in words).replace(" per ", "/")


def _by_words(title: str, words: Sequence[str], outside: set[str]) -> Column:
    """The column as its header's words describe it. `outside` is the words that are not in brackets."""
    resources = _resources_named(words, outside)
    physical = list(filter(physical_unit, words))
    is_per = "per" in words and any(map(physical_unit, words[words.index("per") :]))
    role = _role_of({*words, "FUEL" if resources else "", "PER" if is_per else "UNIT" if physical else ""})
    if role is None:
        return Column(title)
    unit_words = list(filter(is_unit_word, words))
    # In “kWh cost savings” the unit only names the fuel, and in “Energy and cost savings (kWh)” it decides.
    is_costed = "cost" in words and (not physical or (physical[0] in outside and "energy" not in words))
    if role in (Role.SAVED, Role.ADDED, Role.OVERALL) and (is_costed or "$" in words) and not is_per:
        resources = resources or set(filter(None, map(resource_sold_as, map(physical_unit, physical))))
        sign = [] if {"$", "cents"} & set(words) else ["$"]
        unit_words = [*sign, *(word for word in unit_words if word not in physical)]
    resource = resources.pop() if len(resources) == 1 and role in OF_A_RESOURCE else None
    column = Column(title, role, resource, _unit_text(title, unit_words), rank=_rank(role, set(words)))
    return _with_doubts(column.checked(), role, words, outside)


def _resources_named(words: Sequence[str], outside: set[str]) -> set[Resource]:
    resources = set(filter(None, map(resource_of, words)))
    if "kw" in outside and resources <= {Resource.ELECTRICITY}:
        resources = {Resource.DEMAND}
    return resources


def _with_doubts(column: Column, role: Role, words: Sequence[str], outside: set[str]) -> Column:
    """The column, marked in doubt if its header is unclear, or left out if it is unrelated, such as Disposal cost."""
    if role in SAVINGS and _is_saved_once(column.title, words):
        doubt = "It seems to be saved once, not each year. If that is at the start, count it as an incentive."
        return Column(column.title, Role.INCENTIVE, unit=column.unit, doubt=doubt)
    known = _VOCABULARY[role].split()
    unknown = [w for w in words if w not in known and not is_unit_word(w) and not (column.resource and resource_of(w))]
    is_of_a_fuel = role is Role.SAVED and any(map(physical_unit, words))
    matters = is_of_a_fuel or "saved" in words or role in (Role.ADDED, Role.INCENTIVE, Role.ESCALATION)
    if (not matters and outside.intersection(unknown) - OTHER_TERMS) or (role is Role.PAYBACK and unknown):
        return Column(column.title)
    if unknown:
        written = (each for each in re.findall(r"[^\s()\[\]/]+", column.title) if unknown[0] in words_of(each))
        return replace(column, doubt=f"The word {quoted(next(written, column.title))} is not understood.")
    return replace(column, doubt=_UNCLEAR_SIGNS[role]) if role in _UNCLEAR_SIGNS and "added" not in words else column


def _is_saved_once(title: str, words: Sequence[str]) -> bool:
    return not any(map(physical_unit, words)) and "year" not in words and _PAID_ONCE.search(title) is not None


def _respelled(title: str) -> str:
    """The header with its usual spacing, if its letters match one in `_FIRST_HEADERS`. Otherwise it is unchanged."""
    usual = _FIRST_HEADERS.get(without_brackets(title))
    if not usual or re.search(r"[^\w\s&.,/-]", _BRACKETS.sub("", title)):
        return title
    return " ".join([usual, *(found[0] for found in _BRACKETS.finditer(title))])


@lru_cache(maxsize=4096)
def understand(title: str) -> Column:
    header = "number" if title.strip() == "#" else without_brackets(title)
    if header in _BY_HEADER:
        role, rank = _BY_HEADER[header]
        # “ECM #” numbers the measures, and names them only if nothing else does.
        return Column(title, role, rank=rank + 100 if "#" in title else rank)
    spelled = _respelled("life" if header == "years" else title)
    outside = set(words_of(_BRACKETS.sub("", spelled)))
    is_no_input = outside & {"result", "before"} or title.endswith("?")
    return Column(title) if is_no_input else _by_words(title, words_of(spelled), outside)


def as_told(column: Column, meant: Column) -> Column:
    """The column with the role that the user chose in `meant`. Its header gives any fuel or unit that `meant` lacks."""
    # Words such as “week” are kept in the unit, so that they are refused.
    words = [word for word in words_of(column.title) if is_unit_word(word) or word in ("sqft", "week", "day")]
    unit = meant.unit or column.unit or understand(column.title).unit or " ".join(words)
    fuels = set(filter(None, map(resource_of, column.words)))
    resource = meant.resource or column.resource or (fuels.pop() if len(fuels) == 1 else None)
    resource = resource if meant.role in OF_A_RESOURCE else None
    return Column(column.title, meant.role, resource, unit, rank=-1, is_guessed=False).checked()
