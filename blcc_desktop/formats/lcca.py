"""Our own project file: versioned JSON that embeds the data it uses. docs/file-formats.md describes it."""

from typing import Any

from blcc_desktop.formats.json_file import FileFormat
from blcc_desktop.model.project import Project


def project_to_version_2(project: dict[str, Any]) -> dict[str, Any]:
    """Migrate a project from version 1. Version 2 only adds fields, whose defaults mean what version 1 did."""
    return project


def project_to_version_3(project: dict[str, Any]) -> dict[str, Any]:
    """Migrate a project from version 2. Version 3 only adds fields too."""
    return project


FORMAT = FileFormat("project", ".lcca", Project, [project_to_version_2, project_to_version_3])
SUFFIX = FORMAT.suffix
encode = FORMAT.encode
decode = FORMAT.decode
