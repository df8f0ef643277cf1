"""Our own project file: versioned JSON that embeds the data it uses. docs/file-formats.md describes it."""

from blcc_desktop.formats.json_file import FileFormat
from blcc_desktop.model.project import Project

FORMAT = FileFormat("project", ".lcca", Project)
SUFFIX = FORMAT.suffix
encode = FORMAT.encode
decode = FORMAT.decode
