"""Which source is asked for the newest data, and what of its answer is worth keeping."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from blcc_desktop.data import library
from blcc_desktop.data.plausibility import doubts, is_unfit
from blcc_desktop.data.policy import read_policy
from blcc_desktop.formats.download.network import Connection, Request, host_of
from blcc_desktop.formats.download.service import Service
from blcc_desktop.formats.editions.edition_reader import find_editions, is_data_file
from blcc_desktop.formats.editions.gathered_prices import Found
from blcc_desktop.model.editions import Edition, PriceEdition, RateEdition
from blcc_desktop.model.findings import InputError
from blcc_desktop.text.wording import long_date

SERVICE = "https://blcc.nist.gov/api"
PINNED_FILE = (
    "https://raw.githubusercontent.com/usnistgov/blcc/3cfbded17ad94be9bc94b81b7cd0fb05356f731a"
    "/docs/db%20data/tables/energy_prices/2025_ref.csv"
)
PINNED_SHA256 = "b5382d0563e871351c75ed119255406a5118093e378d99024788cb1ade902cc5"
PINNED_YEAR = 2025
"""The year of the price file whose address is built in. That year's discount rates are bundled."""
_Progress = Callable[[float], None]


@dataclass
class Download(Found):
    """What a download found. `editions` has only those that are not installed yet."""

    caveat: str = ""
    """A warning that NIST's service failed, so that newer data may exist. It is empty if the service did not fail."""


def download(progress: _Progress, source: str | None = None) -> Download:
    """Get and check the newest data, storing nothing. A `source`, or one set by policy, is the only address used."""
    try:
        address = read_policy().allowed_source(source)
        found, caveat = _from_nist(progress) if address is None else (_from_source(address, progress), "")
    except InputError as error:
        raise InputError(
            f"{error}\n\nTo do it by hand, get NIST's price file on any computer, and bring it in with "
            f"Data > Import prices or “blcc data import FILE”. The {PINNED_YEAR} file is at\n{PINNED_FILE}"
        ) from None
    installed = library.installed()
    news = [edition for edition in found.editions if _is_news(edition, installed)]
    return Download(news, found.notes if news else [], caveat)


def _from_source(address: str, progress: _Progress) -> Found:
    host = host_of(address)
    try:
        if is_data_file(Path(address.partition("?")[0])):
            return _from_file(address, progress)
        service = Service(address, _credit(address), progress)
        return _checked(service.editions(service.newest_release()))
    except InputError as error:
        raise InputError(f"Nothing usable came from {host}. {error}") from None


def _from_nist(progress: _Progress) -> tuple[Found, str]:
    """NIST's data and any caveat: from the service if it is newer than the pinned file or that fails, else the file."""
    service, release, failure = Service(SERVICE, _credit(SERVICE), progress), None, ""
    unused = f"NIST's service at {host_of(SERVICE)} could not be used"
    try:
        release = service.newest_release()
        if release.year > PINNED_YEAR:
            return _checked(service.editions(release)), ""
    except InputError as error:
        failure = str(error)
    try:
        caveat = f"{unused}, so data newer than {PINNED_YEAR} may exist. {failure}" if failure else ""
        return _from_file(PINNED_FILE, progress, PINNED_SHA256), caveat
    except InputError as error:
        file_failure = f"Nor could NIST's {PINNED_YEAR} file at {host_of(PINNED_FILE)}. {error}"
    if release and not failure:
        try:
            return _checked(service.editions(release)), ""
        except InputError as error:
            failure = str(error)
    raise InputError(f"{unused}. {failure}\n{file_failure}")


def _from_file(address: str, progress: _Progress, sha256: str | None = None) -> Found:
    (raw,) = Connection().fetch([Request(address)], progress)
    if sha256 and hashlib.sha256(raw).hexdigest() != sha256:
        raise InputError("It is not the file that NIST published: its SHA-256 hash differs.")
    return _checked(find_editions(raw, _credit(address)))


def _credit(address: str) -> str:
    return f"Downloaded from {host_of(address)} on {long_date(date.today())}"


def _checked(found: Found) -> Found:
    if not found.editions:
        raise InputError("It has no prices or rates.")
    for edition in found.editions:
        # A doubtful series warns the few studies that use it, but a doubtful rate would reach them all.
        if is_unfit(edition) or (isinstance(edition, RateEdition) and doubts(edition)):
            raise InputError(f"Its {edition.name} figures look wrong. {' '.join(doubts(edition)[:3])}")
    return found


def _is_news(edition: Edition, installed: library.Library) -> bool:
    key = library.key_of(edition)
    if key not in installed.keys:
        return True
    old = installed.edition(key)
    if isinstance(edition, PriceEdition) and isinstance(old, PriceEdition):
        return _differ(_indices(edition), _indices(old), 0.00001)
    if isinstance(edition, RateEdition) and isinstance(old, RateEdition):
        # The service rounds inflation to a tenth of a point, and the bundled rates don't.
        return _differ(_rates(edition), _rates(old), 0.0006)
    return edition.replace(source=old.source) != old


def _indices(edition: PriceEdition) -> dict[object, float]:
    return {(s.area, s.sector, s.fuel, k): p / s.prices[0] for s in edition.series for k, p in enumerate(s.prices)}


def _rates(edition: RateEdition) -> dict[object, float]:
    rates: dict[object, float] = {"real": edition.doe_real, "inflation": edition.doe_inflation}
    for each in edition.omb:
        rates |= {(each.years, "real"): each.real, (each.years, "inflation"): each.inflation}
    return rates


def _differ(one: dict[object, float], other: dict[object, float], tolerance: float) -> bool:
    return one.keys() != other.keys() or not all(math.isclose(one[k], other[k], abs_tol=tolerance) for k in one)
