"""The user's own starting points: project files in their data folder, a folder for each module."""

import re
from pathlib import Path

from blcc_desktop.files import FileError, write_atomically
from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Module
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Project
from blcc_desktop.paths import user_folder

LONGEST_NAME = 40
# With this prefix, no file has a name that Windows reserves, such as AUX.
_PREFIX = "start-"


def path_of(module: Module, name: str) -> Path:
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"Give it a name of at most {LONGEST_NAME} characters.")
    stem = re.sub(r'[\\/:*?"<>|%\x00-\x1f]', lambda found: f"%{ord(found[0]):02X}", name)
    return _folder(module) / f"{_PREFIX}{stem}{lcca.SUFFIX}"


def _name_of(path: Path) -> str:
    return re.sub("%([0-7][0-9A-F])", lambda found: chr(int(found[1], 16)), path.stem.removeprefix(_PREFIX))


def _folder(module: Module) -> Path:
    return user_folder() / "starting-points" / module


def saved(module: Module) -> dict[str, Path]:
    paths = sorted(_folder(module).glob(f"*{lcca.SUFFIX}"), key=lambda path: path.name.casefold())
    return {_name_of(path): path for path in paths}


def save(project: Project, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(path.parent, f"The folder can't be made. {error.strerror}.") from None
    write_atomically(path, lcca.encode(project))


def load(module: Module, path: Path) -> Project:
    project = open_project(path)
    if project.module is not module:
        raise FileError(path, f"This is a {project.module.label}, not a {module.label}.")
    return project


def remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(path, f"It can't be removed. {error.strerror}.") from None
