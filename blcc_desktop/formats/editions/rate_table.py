"""NIST's table of discount rates: DOE and OMB rows by release."""

from collections import defaultdict

from blcc_desktop.data.places import letters
from blcc_desktop.formats.editions.found import Found
from blcc_desktop.formats.editions.price_tables import body_rows, find_header, required_year
from blcc_desktop.formats.tables import Grid
from blcc_desktop.model.editions import OmbEdition, OmbRate, RateEdition, implied_inflation
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import quoted

_LARGEST = 0.25


def _rate(grid: Grid, text: str) -> float:
    rate = round(grid.number(text.replace("%", "")) / 100, 12) if "%" in text else grid.number(text)
    if abs(rate) > _LARGEST:
        raise InputError(f"{quoted(text)} is too large for a rate. Write 3% as 0.03 or 3%.")
    return rate


def read_rates(grid: Grid, source: str) -> Found | None:
    """None if the table has no such header."""
    if not (header := find_header(grid, "releaseyear", "rate", "year", "real")):
        return None
    position, columns = header
    found = Found()
    releases: dict[int, dict[int, tuple[float, float, float | None]]] = defaultdict(dict)
    """Real rate, inflation and nominal rate by study length, with DOE's under 0."""
    for place, row in body_rows(grid, position, found.notes):
        cells = {name: row[column] for name, column in columns.items()}
        rates = releases[required_year(cells["releaseyear"], place)]
        try:
            if letters(cells["rate"]) not in ("doe", "omb"):
                raise InputError(f"{quoted(cells['rate'])} is neither DOE nor OMB.")
            is_omb = letters(cells["rate"]) == "omb"
            term = grid.number(cells["year"]) if is_omb else 0
            if is_omb and (term < 1 or term != int(term)):
                raise InputError(f"{quoted(cells['year'])} is not a study length in years.")
            if not (cells["real"] and (cells.get("inflation") or cells.get("nominal"))):
                raise InputError("It needs a real rate, and either inflation or a nominal rate.")
            real = _rate(grid, cells["real"])
            nominal = _rate(grid, cells["nominal"]) if cells.get("nominal") else None
            if nominal is None or cells.get("inflation"):
                given = (real, _rate(grid, cells["inflation"]), nominal)
            else:
                given = (real, implied_inflation(nominal, real), None)
            if rates.setdefault(int(term), given) != given:
                raise InputError("This rate was already given differently.")
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    for year, rates in releases.items():
        if not any(rates):
            raise InputError(f"The {year} rates need at least one OMB row.")
        omb = tuple(OmbRate(term, *rates[term]) for term in sorted(rates) if term)
        if 0 in rates:
            real, inflation, nominal = rates[0]
            found.editions.append(
                RateEdition(
                    year=year, source=source, doe_real=real, doe_inflation=inflation, doe_nominal=nominal, omb=omb
                )
            )
        else:
            found.editions.append(OmbEdition(year=year, source=source, omb=omb))
    if not found.editions:
        raise InputError("The table has a header but no rates.")
    return found
