"""Filling the user's copy of the evaluation template of FEMP's Compliance Tracking System (CTS)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from blcc_desktop.data.places import letters
from blcc_desktop.engine.portfolio.facility_savings import Findings, Sums, findings_of
from blcc_desktop.formats.header_words import find_category
from blcc_desktop.formats.sheet_editing import Value, with_cells
from blcc_desktop.formats.tables import ZIP, Grid, column_letters, read_grids
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Facility, Portfolio
from blcc_desktop.model.portfolio.technologies import Technology
from blcc_desktop.model.record import matching
from blcc_desktop.text.wording import counted, listed, quoted, quoted_list

UPLOAD_SHEET = "Evaluation Upload Template"
_HEADER_ROW, _FIRST_ROW = 3, 5
HEADERS = (
    "Agency Designated Covered Facility ID",
    "Sub-agency Acronym",
    "Facility Name",
    "Evaluation Name",
    "Evaluation Completion Date",
    "Retro/Re-Commissioning Assessment",
    "Audited Square Footage",
    "Estimated Implementation Cost of Measure(s)",
    "Estimated Annual Energy Savings",
    "Estimated Annual Energy Cost Savings",
    "Estimated Annual Water Savings",
    "Estimated Annual Water Cost Savings",
    "Estimated Annual Renewable Electricity Output",
    "Estimated Annual Renewable Thermal Output",
    "Estimated Other Annual Ancillary Cost Savings",
    "Estimated Life-Cycle Energy Savings",
    "Estimated Present Value Life-Cycle Energy Cost Savings",
    "Estimated Life-Cycle Water Savings",
    "Estimated Present Value Life-Cycle Water Cost Savings",
    "Estimated Other Present Value Life-Cycle Ancillary Cost Savings",
)
"""The headers of columns 1 to 20. After them comes a column for each technology category's count of measures."""
_REQUIRED = (1, 2, 4, 6, 7, 8, 9, 10, 11, 12)
_LONGEST = {1: 25, 3: 75, 4: 100}
_LAST_COUNT = len(HEADERS) + len(Technology)
_FIRST_DETAIL = _LAST_COUNT + 3


@dataclass
class Filling:
    rows: dict[int, dict[int, Value]] = field(default_factory=dict)
    """The values to write, by row and then by column."""
    unfilled: list[str] = field(default_factory=list)
    """A sentence for each row that still has required cells empty, which names those cells."""
    notes: list[str] = field(default_factory=list)


def _cell(row: Sequence[str], column: int) -> str:
    return row[column - 1] if column <= len(row) else ""


def _row_of(grid: Grid, facility: Facility) -> int | None:
    """The facility's row number, from 1, or None. It is matched by ID, or else by its name in the ID or name column."""
    for number, row in enumerate(grid.rows[_FIRST_ROW - 1 :], _FIRST_ROW):
        identifier, name = matching(_cell(row, 1)), matching(_cell(row, 3))
        if facility.identifier and identifier:
            if identifier == matching(facility.identifier):
                return number
        elif facility.name and matching(facility.name) in (identifier, name):
            return number
    return None


def _figures(findings: Findings) -> dict[int, Value]:
    def known(sums: Sums, value: float) -> float | None:
        return None if sums.without_quantity else round(value, 3)

    energy, water, other = findings.energy, findings.water, findings.other
    quantities = {9: known(energy, energy.quantity), 16: known(energy, energy.lifetime_quantity)}
    quantities |= {11: known(water, water.quantity), 18: known(water, water.lifetime_quantity)}
    dollars = {10: energy.dollars, 12: water.dollars, 15: other.dollars}
    dollars |= {17: energy.present_value, 19: water.present_value, 20: other.present_value}
    savings: dict[int, Value] = {**quantities, **{column: round(value, 2) for column, value in dollars.items()}}
    counts = findings.counts.copy()
    counts[Technology.OTHER] += counts[None]
    return {
        8: round(findings.first_cost, 2),
        **(dict.fromkeys(savings) if findings.from_studies else savings),
        **{column: counts[category] or None for column, category in enumerate(Technology, len(HEADERS) + 1)},
    }


def _remarks(findings: Findings) -> Iterator[str]:
    def names(measures: list[str]) -> str:
        return quoted_list(dict.fromkeys(measures), most=3)

    for what, sums in (("energy", findings.energy), ("water", findings.water)):
        if sums.without_quantity:
            yield f"the {what} saved needs a quantity in a known unit, or a price, for {names(sums.without_quantity)}"
    if findings.from_studies:
        yield f"savings are left empty, since those of {names(findings.from_studies)} are in a study"
    if findings.unshared:
        yield f"the water dollars of {names(findings.unshared)} are under energy until the portfolio has a water price"
    if findings.suggested:
        yield f"the category of {counted(findings.suggested, 'measure')} is taken from the name"
    if count := findings.counts[None]:
        yield f"{counted(count, 'measure')} with no category went under Other"
    if findings.counts[Technology.RENEWABLES]:
        yield "renewable output, which is optional, is not filled"
    if findings.assumed_units:
        yield f"where no unit is given, {listed(sorted(findings.assumed_units))}"


def _row_remarks(values: dict[int, Value], before: Sequence[str]) -> Iterator[str]:
    for column, most in _LONGEST.items():
        if len(str(values.get(column, ""))) > most:
            yield f"CTS takes at most {most} characters for {HEADERS[column - 1]}"
    if any(before[7:]):
        yield "the figures that were in this row are replaced"
    if any(before[_FIRST_DETAIL - 1 :]):
        yield "its detailed counts are kept, so check that no measure is counted twice"


class Template:
    def __init__(self, raw: bytes) -> None:
        grids = read_grids(raw) if raw.startswith(ZIP) else []
        upload = next((grid for grid in grids if letters(grid.sheet) == letters(UPLOAD_SHEET)), None)
        if upload is None:
            raise InputError(f"This is not CTS's evaluation template: it has no sheet {quoted(UPLOAD_SHEET)}.")
        titles = next(iter(upload.rows[_HEADER_ROW - 1 :]), [])
        for column, wanted in enumerate((*HEADERS, *(each.label for each in Technology)), 1):
            found = _cell(titles, column)
            is_same_category = column > len(HEADERS) and find_category(found) is find_category(wanted)
            if letters(found) != letters(wanted) and not is_same_category:
                raise InputError(
                    f"Column {column} of row {_HEADER_ROW} is {quoted(found)}, where CTS's template of March 2024 "
                    f"has {quoted(wanted)}."
                )
        self._raw, self._upload = raw, upload
        self._current = [grid for grid in grids if letters(grid.sheet) == "currentactiveevaluation"]

    def _identity(self, facility: Facility) -> dict[int, Value]:
        """A facility's values for columns 1 to 7. The current evaluations' sheet fills in a blank ID or sub-agency."""
        known = next((g.rows[n - 1] for g in self._current if (n := _row_of(g, facility))), [])
        return {
            1: facility.identifier or str(_cell(known, 1)),
            2: facility.agency or str(_cell(known, 2)),
            3: facility.name,
            4: facility.evaluation,
            5: facility.completed.isoformat() if facility.completed else None,
            6: facility.commissioning.value if facility.commissioning else None,
            7: facility.square_feet / 1000 if facility.square_feet else None,
        }

    def filling(self, portfolio: Portfolio, positions: Iterable[int]) -> Filling:
        """The cells to write for the measures at `positions`. Each facility reuses its row, or else gets a new one."""
        filling, rows = Filling(), self._upload.rows
        last = max((number for number, row in enumerate(rows, 1) if row), default=0)
        for findings in findings_of(portfolio, positions):
            facility = portfolio.facility(findings.facility)
            values: dict[int, Value] = {column: value for column, value in self._identity(facility).items() if value}
            number = _row_of(self._upload, facility.replace(identifier=str(values.get(1, ""))))
            if number is None or number in filling.rows:
                number = last = max(last + 1, _FIRST_ROW)
            before = rows[number - 1] if number <= len(rows) else []
            if not _cell(before, 4):
                values.setdefault(4, f"Evaluation: {facility.name or portfolio.title}"[: _LONGEST[4]])
            filling.rows[number] = values = values | _figures(findings)
            where = f"Row {number}, {quoted(facility.name) if facility.name else 'measures with no facility'}"
            empty = [k for k in _REQUIRED if values.get(k, _cell(before, k) or None) is None]
            if empty:
                cells = [f"{column_letters(k - 1)}{number} ({HEADERS[k - 1]})" for k in empty]
                filling.unfilled.append(f"{where}: {listed(cells)}.")
            if remarks := [*_remarks(findings), *_row_remarks(values, before)]:
                filling.notes.append(f"{where}: {'; '.join(remarks)}.")
        if not filling.rows:
            raise InputError("There is no measure with figures to report.")
        return filling

    def filled(self, filling: Filling) -> bytes:
        return with_cells(self._raw, self._upload.sheet, filling.rows)
