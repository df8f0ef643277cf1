"""The installed editions, bundled, site-wide and imported, and which of them a study takes."""

import contextlib
import logging
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from pathlib import Path

import msgspec

from blcc_desktop import readable_json
from blcc_desktop.data.places import letters
from blcc_desktop.data.site import Files, read_folder, site
from blcc_desktop.files import FileError, decode_text, read_bytes, write_atomically
from blcc_desktop.model.editions import (
    Edition,
    EmissionEdition,
    OmbEdition,
    PriceEdition,
    RateEdition,
    StudyData,
    edition_year,
)
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR
from blcc_desktop.model.record import Record
from blcc_desktop.paths import EDITION_SUFFIX, RESOURCES, user_folder
from blcc_desktop.text.validation import explain
from blcc_desktop.text.wording import span_of_years
from blcc_desktop.version import PRODUCT

SUFFIX = EDITION_SUFFIX
FORMAT = "blcc-desktop-data"
VERSION = 2
_BUNDLED = RESOURCES / "data"


class DataFile(Record, frozen=True, kw_only=True):
    """Editions as they are stored in the user's folder, and as they are handed to colleagues."""

    format: str = FORMAT
    version: int = VERSION
    rates: tuple[RateEdition, ...] = ()
    prices: tuple[PriceEdition, ...] = ()
    emissions: tuple[EmissionEdition, ...] = ()
    omb: tuple[OmbEdition, ...] = ()

    @classmethod
    def of(cls, *editions: Edition) -> "DataFile":
        return cls(
            rates=tuple(each for each in editions if isinstance(each, RateEdition)),
            prices=tuple(each for each in editions if isinstance(each, PriceEdition)),
            emissions=tuple(each for each in editions if isinstance(each, EmissionEdition)),
            omb=tuple(each for each in editions if isinstance(each, OmbEdition)),
        )

    @classmethod
    def decode(cls, content: bytes | str) -> "DataFile":
        document = None
        try:
            document = msgspec.json.decode(content, type=dict)
            if document.get("format") != FORMAT:
                raise InputError(f"This is JSON, but not a {PRODUCT} data file.")
            if document.get("version") == 1:
                # Version 2 only adds keys, whose defaults mean what their absence did.
                document["version"] = 2
            if document.get("version") != VERSION:
                raise InputError(f"A newer {PRODUCT} saved this file. Install the newer version to read it.")
            return msgspec.convert(document, cls)
        except msgspec.ValidationError as error:
            raise InputError(f"The data file is damaged. {explain(error, document)}") from None
        except (msgspec.DecodeError, RecursionError, UnicodeError):
            raise InputError("The data file is damaged or cut short.") from None

    @property
    def editions(self) -> tuple[Edition, ...]:
        return (*self.prices, *self.rates, *self.omb, *self.emissions)


def key_of(edition: Edition) -> str:
    """The edition's key, such as `rates-2022`, which names its file. Editions with the same key replace one another."""
    if isinstance(edition, PriceEdition):
        return f"prices-{edition.year}-{letters(edition.case)[:40]}".removesuffix("-")
    if isinstance(edition, OmbEdition):
        return f"omb-{edition.year}"
    return f"rates-{edition.year}" if isinstance(edition, RateEdition) else "emissions"


@cache
def bundled(key: str) -> Edition:
    (edition,) = DataFile.decode((_BUNDLED / f"{key}{SUFFIX}").read_bytes()).editions
    return edition


@cache
def bundled_keys() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _BUNDLED.glob(f"*{SUFFIX}")))


@dataclass(frozen=True)
class Library:
    """The editions on this computer. An imported edition overrides a bundled one with the same key."""

    imported: Mapping[str, Edition]
    damaged: tuple[str, ...] = ()
    """A message for each file or folder that could not be read. Such files are left alone."""
    from_site: frozenset[str] = frozenset()
    """The keys of `imported` that the site provides, and that the user therefore can't remove."""

    @cached_property
    def keys(self) -> list[str]:
        return sorted({*bundled_keys(), *self.imported})

    def edition(self, key: str) -> Edition:
        return self.imported[key] if key in self.imported else bundled(key)

    @cached_property
    def _years(self) -> dict[str, dict[int, str]]:
        # In reverse, so that a year's reference case, whose key is shortest, is the one that stays.
        found: dict[str, dict[int, str]] = {"prices": {}, "rates": {}, "omb": {}}
        for key in reversed(self.keys):
            kind, *rest = key.split("-")
            if rest:
                found[kind][int(rest[0])] = key
        return found

    @property
    def price_years(self) -> list[int]:
        return sorted(self._years["prices"])

    @property
    def rate_years(self) -> list[int]:
        return sorted(self._years["rates"])

    @property
    def omb_years(self) -> list[int]:
        return sorted({*self._years["rates"], *self._years["omb"]})

    def prices(self, year: int, case: str = "") -> PriceEdition:
        key = f"prices-{year}-{letters(case)}" if letters(case) not in ("", "ref") else self._years["prices"].get(year)
        if key is None or key not in self.keys:
            raise InputError(
                f"No {f'{year} {case}'.strip()} energy prices are installed. "
                f"The installed editions are {span_of_years(self.price_years)}; import NIST's file for others."
            )
        edition = self.edition(key)
        assert isinstance(edition, PriceEdition)
        return edition

    def rates(self, year: int) -> RateEdition:
        """DOE's rates of that year, or of the nearest year that is installed."""
        edition = self.edition(f"rates-{_nearest(self.rate_years, year)}")
        assert isinstance(edition, RateEdition)
        return edition

    def omb(self, year: int) -> OmbEdition:
        """OMB's rates of the nearest year. Of an OMB edition and a DOE edition that has them, an imported one wins."""
        year = _nearest(self.omb_years, year)
        keys = [key for key in (f"omb-{year}", f"rates-{year}") if key in self.keys]
        edition = self.edition(min(keys, key=lambda key: key not in self.imported))
        assert isinstance(edition, OmbEdition | RateEdition)
        return edition.omb_edition if isinstance(edition, RateEdition) else edition

    def emissions(self) -> EmissionEdition:
        edition = self.edition("emissions")
        assert isinstance(edition, EmissionEdition)
        return edition

    def all(self) -> DataFile:
        """Every edition in use, each kind newest first, followed by the bundled ones that imported ones override."""
        editions = [self.edition(key) for key in reversed(self.keys)]
        return DataFile.of(*editions, *(bundled(key) for key in self.imported if key in bundled_keys()))


def _nearest(years: Collection[int], wanted: int) -> int:
    return min(years, key=lambda year: (abs(year - wanted), year))


def _folder() -> Path:
    return user_folder() / "editions"


def _decoded(files: Files) -> tuple[dict[str, Edition], list[str]]:
    """The files' editions by key, and a message for each file or folder that could not be read."""
    editions: dict[str, Edition] = {}
    problems = list(files.problems)
    for path, raw in files.contents:
        try:
            editions |= {key_of(edition): edition for edition in DataFile.decode(decode_text(raw)).editions}
        except InputError as error:
            problems.append(f"{path}: {error}")
    return editions, problems


@cache
def _load(folder: Path, site_files: Files) -> Library:
    """The library of the editions in the user's `folder` and in `site_files`. The user's override the site's."""
    (own, damaged), (shared, missed) = _decoded(read_folder(folder)), _decoded(site_files)
    if missed:
        # A command's answer may differ from its last for this reason, so it says so on standard error.
        logging.getLogger(__name__).warning("\n".join(missed))
    return Library(shared | own, (*damaged, *missed), frozenset(shared.keys() - own.keys()))


def installed() -> Library:
    return _load(_folder(), site().files())


def export(path: Path, *editions: Edition) -> None:
    content = readable_json.encode(DataFile.of(*editions))
    # An edition that would not open again must not replace a good one.
    DataFile.decode(content)
    write_atomically(path, content)


def install(*editions: Edition) -> None:
    """Save editions in the user's folder: all of them or, if one fails, none."""
    try:
        _folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(_folder(), f"The data folder can't be made: {error.strerror}.") from None
    _load.cache_clear()
    with contextlib.ExitStack() as undo:
        for edition in editions:
            path = _folder() / f"{key_of(edition)}{SUFFIX}"
            before = read_bytes(path) if path.is_file() else None
            export(path, edition)
            undo.callback(_put_back, path, before)
        undo.pop_all()


def _put_back(path: Path, content: bytes | None) -> None:
    with contextlib.suppress(OSError, InputError):
        if content is None:
            path.unlink()
        else:
            write_atomically(path, content)


def remove(key: str) -> None:
    """Remove an imported edition. Studies that use it keep their own copy."""
    path = _folder() / f"{key}{SUFFIX}"
    if key in installed().from_site:
        raise InputError(f"{key} is one of the site's editions. Only whoever keeps that folder can remove it.")
    if key not in installed().imported:
        raise InputError(f"No edition named {key} has been imported.")
    try:
        path.unlink()
    except OSError as error:
        raise FileError(path, f"The edition can't be removed: {error.strerror}.") from None
    _load.cache_clear()


def _in_force(years: Collection[int], wanted: int) -> int:
    return max((year for year in years if year <= wanted), default=min(years))


def data_for(base_date: date, release: int | None = None, needs_prices: bool = True) -> StudyData:
    """The editions of the year `release`, or else the newest in force on the base date (the oldest, if none is).

    Without `needs_prices`, a release whose prices are not installed takes those in force in its year.
    """
    library, year = installed(), edition_year(base_date)
    if release is not None and not FIRST_YEAR <= release <= LAST_YEAR:
        raise InputError(f"The release must be a year from {FIRST_YEAR} to {LAST_YEAR}, and is {release}.")
    data = StudyData(
        release=release,
        rates=library.rates(release or _in_force(library.rate_years, year)),
        prices=library.prices(release if release and needs_prices else _in_force(library.price_years, release or year)),
        emissions=library.emissions(),
    )
    return data.with_omb(library.omb(release or _in_force(library.omb_years, base_date.year)))
