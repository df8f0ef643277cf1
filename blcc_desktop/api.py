"""The public Python API. These names keep working in every release; everything else may move."""

from pathlib import Path
from typing import Any

from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Basis
from blcc_desktop.model.findings import InputError
from blcc_desktop.reports.answer import answer
from blcc_desktop.reviewing import reviewed

__all__ = ["InputError", "run"]


def run(path: Path | str, release: int | None = None, basis: str | None = None) -> dict[str, Any]:
    """What `blcc run --json` prints for one project file. Raises InputError for bad input."""
    project = open_project(path, release)
    if basis:
        project = project.replace(basis=Basis(basis))
    return {"file": str(path), **answer(reviewed(project))}
