"""Our own project file: versioned JSON that embeds the data it uses. docs/file-formats.md describes it."""

import json
import re
from collections.abc import Callable
from typing import Any

import msgspec

from blcc_desktop import readable_json
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Project
from blcc_desktop.version import PRODUCT, __version__

SUFFIX = ".lcca"
FORMAT = "blcc-desktop-project"
VERSION = 1
_MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}
"""For each past version, the step that turns its project into the next version's."""


def encode(project: Project) -> bytes:
    envelope = {"format": FORMAT, "version": VERSION, "written_by": f"{PRODUCT} {__version__}"}
    return readable_json.encode({**envelope, "project": project})


def decode(text: str) -> Project:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}: the file is damaged or cut short ({error.msg}).") from None
    except (RecursionError, ValueError):
        raise InputError("The file is damaged: it is nested too deeply, or has a huge number.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"This is JSON, but not a {PRODUCT} project.")
    version, project = document.get("version"), document.get("project")
    if not isinstance(version, int) or version < 1 or not isinstance(project, dict):
        raise InputError("The file is damaged: it has no format version or no project.")
    if version > VERSION:
        raise InputError(
            f"A newer {PRODUCT} saved this file in format {version}, and this one reads up to format "
            f"{VERSION}. Install the newer version to open it."
        )
    for step in range(version, VERSION):
        project = _MIGRATIONS[step](project)
    try:
        return msgspec.convert(project, Project)
    except msgspec.ValidationError as error:
        raise InputError(_explain(str(error), project)) from None


def _explain(problem: str, project: Any) -> str:
    """Add the name of the item, and the value found, to msgspec's address."""
    cause, _, address = problem.partition(" - at `$.")
    address = address.removesuffix("`")
    value, name = project, ""
    for key in re.findall(r"\w+", address):
        value = value[int(key)] if isinstance(value, list) else value.get(key)
        if isinstance(value, dict) and isinstance(value.get("name"), str):
            name = f" ({value['name']:.60})"
    found = "" if isinstance(value, dict | list) else f"; found {json.dumps(value):.60}"
    return f"At {address or 'the top of the project'}{name}: {cause}{found}."
