"""Our own project file: versioned JSON that embeds the data it uses. docs/file-formats.md describes it."""

from blcc_desktop.formats.json_file import FileFormat, only_adds_fields
from blcc_desktop.model.project import Project

# A portfolio holds whole studies, so a migration that changes a study must be added to `lccp.FORMAT` too.
FORMAT = FileFormat("project", ".lcca", Project, [only_adds_fields, only_adds_fields])
SUFFIX = FORMAT.suffix
encode = FORMAT.encode
decode = FORMAT.decode
