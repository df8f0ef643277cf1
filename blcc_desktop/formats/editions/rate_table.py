"""NIST's table of discount rates: DOE and OMB rows by release."""

from collections import defaultdict

from blcc_desktop.data.places import letters
from blcc_desktop.formats.editions.gathered_prices import Found
from blcc_desktop.formats.editions.price_tables import body_rows, find_header, required_year
from blcc_desktop.formats.tables import Grid
from blcc_desktop.model.editions import OmbEdition, OmbRate, RateEdition, implied_inflation
from blcc_desktop.model.findings import InputError, naming
from blcc_desktop.text.wording import quoted

_LARGEST_RATE = 0.25
_DOE = 0
"""The key for DOE's rate in a table whose other keys are OMB's study lengths in years."""
_Rates = tuple[float, float, float | None]
"""The real rate, inflation, and the nominal rate, which is None unless the table gave all three."""


def _rate(grid: Grid, text: str) -> float:
    rate = round(grid.number(text.replace("%", "")) / 100, 12) if "%" in text else grid.number(text)
    if abs(rate) > _LARGEST_RATE:
        raise InputError(f"{quoted(text)} is too large for a rate. Write 3% as 0.03 or 3%.")
    return rate


def _term(grid: Grid, cells: dict[str, str]) -> int:
    """The study length in years that a row's rate is for, or `_DOE` for DOE's rate."""
    if letters(cells["rate"]) == "doe":
        return _DOE
    if letters(cells["rate"]) != "omb":
        raise InputError(f"{quoted(cells['rate'])} is neither DOE nor OMB.")
    if (term := grid.number(cells["year"])) < 1 or term != int(term):
        raise InputError(f"{quoted(cells['year'])} is not a study length in years.")
    return int(term)


def _row_rates(grid: Grid, cells: dict[str, str]) -> _Rates:
    if not (cells["real"] and (cells.get("inflation") or cells.get("nominal"))):
        raise InputError("It needs a real rate, and either inflation or a nominal rate.")
    real = _rate(grid, cells["real"])
    nominal = _rate(grid, cells["nominal"]) if cells.get("nominal") else None
    if nominal is None or cells.get("inflation"):
        return real, _rate(grid, cells["inflation"]), nominal
    return real, implied_inflation(nominal, real), None


def _edition(year: int, by_term: dict[int, _Rates], source: str) -> RateEdition | OmbEdition:
    omb = tuple(OmbRate(term, *by_term[term]) for term in sorted(by_term) if term != _DOE)
    if not omb:
        raise InputError(f"The {year} rates need at least one OMB row.")
    if _DOE not in by_term:
        return OmbEdition(year=year, source=source, omb=omb)
    real, inflation, nominal = by_term[_DOE]
    return RateEdition(year=year, source=source, doe_real=real, doe_inflation=inflation, doe_nominal=nominal, omb=omb)


def read_rates(grid: Grid, source: str) -> Found | None:
    """The editions in a table of discount rates, or None if the table has another header."""
    if not (header := find_header(grid, "releaseyear", "rate", "year", "real")):
        return None
    notes: list[str] = []
    releases: dict[int, dict[int, _Rates]] = defaultdict(dict)
    for place, cells in body_rows(grid, header, notes):
        by_term = releases[required_year(cells["releaseyear"], place)]
        with naming(place):
            term, given = _term(grid, cells), _row_rates(grid, cells)
            if by_term.setdefault(term, given) != given:
                raise InputError("This rate was already given differently.")
    if not releases:
        raise InputError("The table has a header but no rates.")
    return Found([_edition(year, by_term, source) for year, by_term in releases.items()], notes)
