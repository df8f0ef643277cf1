"""Finds editions in whatever a user brings: NIST's tables, BLCC's own files, or a colleague's export."""

import zipfile
import zlib
from pathlib import Path, PurePosixPath

from blcc_desktop.data import library
from blcc_desktop.files import about_file, decode_text, first_character, read_bytes
from blcc_desktop.formats.editions import blcc_data
from blcc_desktop.formats.editions.energyplus_sets import holds_escalations, is_data_set, read_data_set, unrounded
from blcc_desktop.formats.editions.gathered_prices import Found
from blcc_desktop.formats.editions.price_tables import read_blocks, read_by_year
from blcc_desktop.formats.editions.rate_table import read_rates
from blcc_desktop.formats.editions.series_rows import NOT_REAL_PRICES, read_series_rows
from blcc_desktop.formats.tables import ZIP, Grid, open_zip, read_grids
from blcc_desktop.formats.xml_tree import decode_xml
from blcc_desktop.model.editions import Edition, PriceEdition
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import listed, quoted

_BLCC_FILES = ("doeprices.data", "emissions.data")
_SUFFIXES = (".txt", ".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".data", ".jar", ".zip", library.SUFFIX)


def is_data_file(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES or is_data_set(path)


def read_editions(path: Path) -> Found:
    with about_file(path):
        return find_editions(read_bytes(path), f"Imported from {path.name}")


def find_editions(raw: bytes, source: str) -> Found:
    if raw.startswith(ZIP):
        if parts := _blcc_files(raw):
            return _merged([(name, blcc_data.read_blcc_data(decode_xml(part), source)) for name, part in parts])
    elif (start := first_character(raw)) == "<":
        return blcc_data.read_blcc_data(decode_xml(raw), source)
    elif start == "{":
        return Found(list(library.DataFile.decode(decode_text(raw)).editions))
    elif holds_escalations(raw):
        return Found([unrounded(read_data_set(decode_text(raw), source))])
    sheets = [(grid.sheet, _read_grid(grid, source)) for grid in read_grids(raw)]
    if not any(part for _, part in sheets):
        raise InputError(
            "No table of real prices, indices or discount rates was found. It should have blocks headed like “South "
            "Commercial”, or columns for Year, Sector, Division and each fuel, or fuels down the side and years across."
        )
    found = _merged([(sheet, part) for sheet, part in sheets if part])
    if unread := [quoted(sheet) for sheet, part in sheets if not part]:
        found.notes.append(f"Sheets that were not read: {listed(unread)}.")
    return found


def _read_grid(grid: Grid, source: str) -> Found | None:
    if rates := read_rates(grid, source):
        return rates
    if NOT_REAL_PRICES.search(grid.sheet):
        return None
    return read_by_year(grid, source) or read_blocks(grid, source) or read_series_rows(grid, source)


def _blcc_files(raw: bytes, depth: int = 0) -> list[tuple[str, bytes]]:
    """The name and bytes of each of BLCC's data files in its jar, or in a zip that holds them or the jar."""
    found = []
    with open_zip(raw) as archive:
        for name in archive.namelist():
            file_name = PurePosixPath(name).name.lower()
            try:
                if file_name in _BLCC_FILES:
                    found.append((name, archive.read(name)))
                elif depth == 0 and file_name.endswith(".jar") and "blcc" in file_name:
                    found += _blcc_files(archive.read(name), depth + 1)
            except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, NotImplementedError):
                raise InputError(f"{name} is damaged or has a password.") from None
    return found


def _has_only_indices(edition: Edition) -> bool:
    return isinstance(edition, PriceEdition) and all(series.is_index for series in edition.series)


def _merged(parts: list[tuple[str, Found]]) -> Found:
    editions: dict[str, tuple[str, Edition]] = {}
    for where, part in sorted(parts, key=lambda each: all(map(_has_only_indices, each[1].editions))):
        for edition in part.editions:
            first_place, first = editions.setdefault(library.key_of(edition), (where, edition))
            if _has_only_indices(edition) and not _has_only_indices(first):
                part.notes.append(f"The indices in {quoted(where)} were left out: {quoted(first_place)} has prices.")
            elif first != edition:
                raise InputError(
                    f"{quoted(first_place)} and {quoted(where)} hold different figures for the {edition.name} "
                    "edition. Copy the one that you want into a file of its own."
                )
    return Found([edition for _, edition in editions.values()], [note for _, part in parts for note in part.notes])
