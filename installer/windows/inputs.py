"""The pinned downloads, and the checks on them."""

import re
import shutil
import sys
import tempfile
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from windows.product import ROOT
from windows.tools import BuildError, find, run, sha256

_FOR_WINDOWS = ("--platform", "win_amd64", "--python-version", "3.13", "--only-binary=:all:")


@dataclass(frozen=True)
class Pin:
    name: str
    version: str
    license: str
    sha256: str
    build: str = ""
    """The build string of a conda package. A wheel has none."""


_PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
_PINS = tomllib.loads(Path(__file__).with_name("pins.toml").read_text(encoding="utf-8"))
CONDA_PACKAGES = tuple(Pin(**pin) for pin in _PINS["conda"])
WHEELS = tuple(Pin(**pin) for pin in _PINS["wheels"])


def requirements() -> list[str]:
    return list(_PYPROJECT["project"]["dependencies"])


def included_files() -> dict[str, str]:
    """What the app's wheel holds besides its code: each path in the checkout, with its path once installed."""
    return dict(_PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"])


def _normal(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)]


def check_pins_meet(wanted: Iterable[str], pins: Iterable[Pin]) -> None:
    versions = {pin.name: pin.version for pin in pins}
    for requirement in wanted:
        name, _, versions_allowed = requirement.partition(">=")
        oldest, _, too_new = versions_allowed.partition(",<")
        pinned = _numbers(versions.get(_normal(name), ""))
        if not pinned or pinned < _numbers(oldest) or (too_new and pinned >= _numbers(too_new)):
            raise BuildError(f"pyproject.toml requires {requirement}, and no pin in pins.toml meets that.")


def check_hash(path: Path, expected: str) -> None:
    if (found := sha256(path)) != expected.lower():
        raise BuildError(f"{path} has the SHA-256 {found}, not {expected}. Delete it and get it again.")


def _file_of(pin: Pin, folder: Path) -> Path | None:
    if pin.build:
        return next(folder.rglob(f"{pin.name}-{pin.version}-{pin.build}.conda"), None)
    start = f"{pin.name.replace('-', '_')}-{pin.version}-"
    return next((path for path in folder.glob("*.whl") if path.name.lower().startswith(start)), None)


def fetch(pins: Sequence[Pin], cache: Path) -> dict[Pin, Path]:
    """Download what the cache lacks. Cached files are checked again on every build."""
    cache.mkdir(parents=True, exist_ok=True)
    files = {}
    for pin in pins:
        if not _file_of(pin, cache):
            with tempfile.TemporaryDirectory() as scratch:
                (_download_conda_package if pin.build else _download_wheel)(pin, cache, Path(scratch))
        if not (path := _file_of(pin, cache)):
            raise BuildError(f"The download saved no file for {pin.name} {pin.version}.")
        check_hash(path, pin.sha256)
        files[pin] = path
    return files


def _download_wheel(pin: Pin, cache: Path, scratch: Path) -> None:
    listing = scratch / "requirements.txt"
    listing.write_text(f"{pin.name}=={pin.version} --hash=sha256:{pin.sha256}\n", encoding="ascii")
    options = ("--no-deps", "--require-hashes", "--ignore-requires-python", *_FOR_WINDOWS)
    run(sys.executable, "-m", "pip", "download", *options, "--dest", cache, "--requirement", listing)


def _download_conda_package(pin: Pin, cache: Path, scratch: Path) -> None:
    """micromamba finds the channel, by the builder's own settings for mirrors and proxies. It installs nothing."""
    source = ("--override-channels", "--channel", "conda-forge", "--platform", "win-64")
    options = ("--yes", "--download-only", "--no-deps", *source, "--prefix", scratch / "unused")
    wanted = f"{pin.name}={pin.version}={pin.build}"
    leave_no_trace = {"CONDA_PKGS_DIRS": str(scratch / "packages"), "MAMBA_REGISTER_ENVS": "false"}
    run(find("micromamba"), "create", *options, wanted, variables=leave_no_trace)
    if downloaded := _file_of(pin, scratch):
        shutil.move(downloaded, cache)
