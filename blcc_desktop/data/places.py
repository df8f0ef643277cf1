"""States, and the Census divisions and regions that DOE projects prices for."""

from typing import NamedTuple

US_AVERAGE = "U.S. Average"

_CENSUS = {
    ("Northeast", "New England"): (
        "CT Connecticut, ME Maine, MA Massachusetts, NH New Hampshire, RI Rhode Island, VT Vermont"
    ),
    ("Northeast", "Middle Atlantic"): "NJ New Jersey, NY New York, PA Pennsylvania",
    ("Midwest", "East North Central"): "IL Illinois, IN Indiana, MI Michigan, OH Ohio, WI Wisconsin",
    ("Midwest", "West North Central"): (
        "IA Iowa, KS Kansas, MN Minnesota, MO Missouri, NE Nebraska, ND North Dakota, SD South Dakota"
    ),
    ("South", "South Atlantic"): (
        "DE Delaware, DC District of Columbia, FL Florida, GA Georgia, MD Maryland, NC North Carolina, "
        "SC South Carolina, VA Virginia, WV West Virginia"
    ),
    ("South", "East South Central"): "AL Alabama, KY Kentucky, MS Mississippi, TN Tennessee",
    ("South", "West South Central"): "AR Arkansas, LA Louisiana, OK Oklahoma, TX Texas",
    ("West", "Mountain"): (
        "AZ Arizona, CO Colorado, ID Idaho, MT Montana, NV Nevada, NM New Mexico, UT Utah, WY Wyoming"
    ),
    ("West", "Pacific"): "AK Alaska, CA California, HI Hawaii, OR Oregon, WA Washington",
}


class State(NamedTuple):
    name: str
    code: str
    division: str
    region: str


STATES: tuple[State, ...] = (
    State(US_AVERAGE, "US", US_AVERAGE, US_AVERAGE),
    *sorted(
        State(entry[3:], entry[:2], division, region)
        for (region, division), entries in _CENSUS.items()
        for entry in entries.split(", ")
    ),
)


def letters(text: str) -> str:
    """A name without case, spaces or punctuation, for matching how people spell it."""
    return "".join(filter(str.isalnum, text.casefold()))


_NATIONAL = ("U.S. Avg", "United States", "USA", "National")
_BY_SPELLING = {letters(word): state for state in STATES for word in (state.name, state.code)}
_BY_SPELLING |= {letters(word): STATES[0] for word in _NATIONAL}
_AREAS = {letters(area): area for state in STATES for area in (state.division, state.region)}
_AREAS |= {letters(word): US_AVERAGE for word in (*_NATIONAL, "US")} | {"midatlantic": "Middle Atlantic"}


def find_state(text: str) -> State | None:
    """The state with this name or postal code, however it is spaced or capitalised."""
    return _BY_SPELLING.get(letters(text))


def find_area(text: str) -> str | None:
    """The standard name of a Census division or region, or of the nation."""
    return _AREAS.get(letters(text))
