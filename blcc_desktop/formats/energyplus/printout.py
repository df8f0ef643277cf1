"""The titled tables of an eplustbl file, whether HTML, delimited text or a workbook."""

import html
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from blcc_desktop.data.places import letters
from blcc_desktop.files import decode_text, first_character
from blcc_desktop.formats.tables import Grid, read_grids
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.record import matching
from blcc_desktop.text.wording import quoted

_TAG = re.compile(r"<[^<>]*>")
# EnergyPlus declares UTF-8 whatever the model's names were in, so that is no evidence.
_CHARSET = re.compile(rb"""(?:charset|encoding)=["']?(?!utf)([\w-]+)""", re.IGNORECASE)
_HOURS = re.compile(r"values gathered over +(\d{1,6})", re.IGNORECASE)


def bare(heading: str) -> str:
    """A heading without its unit, for matching: `Annual Cost ($)` is `annualcost`."""
    return letters(re.split(r"[(\[]", heading)[0])


@dataclass(frozen=True)
class PrintedTable:
    """One table. Each row starts with its label, so the first heading is blank."""

    report: str
    subject: str
    title: str
    headings: list[str]
    rows: list[list[str]]
    grid: Grid
    """The whole file's grid, from which the decimal mark of the table's numbers is found."""

    def row(self, label: str) -> list[str] | None:
        """The last row with this label, or None. A total comes after any row that the user gave the same name."""
        return next((row for row in reversed(self.rows) if bare(row[0]) == bare(label)), None)

    def column(self, heading: str) -> int:
        for position, each in enumerate(self.headings):
            if bare(each) == bare(heading):
                return position
        raise InputError(f"Table {quoted(self.title)} has no column {quoted(heading)}.")

    def text(self, row: list[str], column: int) -> str:
        return row[column] if column < len(row) else ""

    def error(self, row: list[str], column: int, cause: str) -> InputError:
        place = f"Table {quoted(self.title)}, row {quoted(row[0])}, column {quoted(self.headings[column])}"
        return InputError(f"{place}: {cause}")

    def number(self, row: list[str], column: int) -> float:
        if not (cell := self.text(row, column)):
            raise self.error(row, column, "the figure is missing. The file may be cut short.")
        try:
            return self.grid.number(cell)
        except InputError as error:
            raise self.error(row, column, str(error)) from None


@dataclass(frozen=True)
class Printout:
    tables: list[PrintedTable]
    hours: int | None
    """The number of hours that the simulation covers, such as 8,760, or None if the file does not say."""

    def find(self, report: str, title: str, subject: str | None = None) -> PrintedTable | None:
        for table in self.tables:
            is_about = subject is None or matching(table.subject) == matching(subject)
            if is_about and letters(table.report) == letters(report) and bare(table.title) == bare(title):
                return table
        return None


def _without_markup(markup: str) -> str:
    return " ".join(html.unescape(_TAG.sub("", markup)).split())


def _html_rows(text: str, titles: Collection[str]) -> Iterator[list[str]]:
    """The page's rows, as in EnergyPlus's CSV layout. A page can be huge, so only the tables in `titles` are read."""
    title = ""
    for position, piece in enumerate(re.split(r"(?i)<table\b[^<>]*>", text)):
        if position:
            body, *after = re.split(r"(?i)</table\s*>", piece, maxsplit=1)
            if not after:
                raise InputError(f"Table {quoted(title)} does not end. The file is damaged or cut short.")
            for row in re.split(r"(?i)<tr\b[^<>]*>", body)[1:] if bare(title) in titles else ():
                yield ["", *map(_without_markup, re.split(r"(?i)<t[dh]\b[^<>]*>", row)[1:])]
            piece = after[0]
        for line in filter(None, map(_without_markup, re.split(r"(?i)</?(?:p|br)\b[^<>]*>", piece))):
            label, colon, rest = line.partition(":")
            yield [label, rest.strip()] if colon and label.lower() in ("report", "for") else [line]
            title = line


def _tables(grid: Grid, titles: Collection[str]) -> Iterator[PrintedTable]:
    report = subject = title = ""
    table: PrintedTable | None = None
    for row in filter(any, grid.rows):
        if row[0]:
            table, title, label = None, ", ".join(row), letters(row[0])
            report = ",".join(row[1:]) if label == "report" else report
            subject = ",".join(row[1:]) if label == "for" else subject
        elif table:
            # EnergyPlus does not quote a name that has commas.
            end = 2 + max(0, len(row) - 1 - len(table.headings))
            table.rows.append([", ".join(row[1:end]), *row[end:]])
        elif bare(title) in titles:
            yield (table := PrintedTable(report, subject, title, row[1:], [], grid))


def read_printout(raw: bytes, titles: Collection[str]) -> Printout:
    wanted = set(map(bare, titles))
    if first_character(raw) == "<":
        declared = _CHARSET.search(raw[:4096])
        text = decode_text(raw, declared[1].decode()) if declared else decode_text(raw)
        grid = Grid(list(_html_rows(text, wanted)))
    else:
        grid = next(each for each in read_grids(raw) if any(each.rows))
    lines = [row[0] for row in grid.rows if row and row[0]]
    if not any(letters(line) == "report" for line in lines):
        raise InputError("This is not an EnergyPlus table file (eplustbl) in HTML or CSV: it has no reports.")
    hours = next(filter(None, map(_HOURS.match, lines)), None)
    return Printout(list(_tables(grid, wanted)), int(hours[1]) if hours else None)
