"""Finding and reading the files of a run."""

import re
from pathlib import Path

from blcc_desktop.engine.energyplus.records import Model, Run, Tables
from blcc_desktop.files import about_file, decode_text, read_bytes
from blcc_desktop.formats.energyplus.model_reader import read_model
from blcc_desktop.formats.energyplus.table_reader import read_tables
from blcc_desktop.model.findings import InputError

_MODEL_SUFFIXES = (".idf", ".epjson")
_TABLE_SUFFIXES = (".htm", ".html", ".csv")
_TABLE_ENDINGS = ("table", "tbl", "-table")
"""The endings that EP-Launch and EnergyPlus's suffix styles add to a model's name to name its table file."""
_STOCK_NAMES = ("in", "eplustbl", "eplustable", "eplus-table", "run", "output")
_BANNER = re.compile(rb"program version:.{0,200}?energyplus", re.IGNORECASE | re.DOTALL)


def is_model_file(path: Path) -> bool:
    return path.suffix.lower() in _MODEL_SUFFIXES


def is_table_file(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            # Without its zero bytes, UTF-16 reads as ASCII.
            return bool(_BANNER.search(stream.read(16_384).replace(b"\0", b"")))
    except OSError:
        return False


def is_energyplus_file(path: Path) -> bool:
    """Whether the file is a model, by its suffix, or an eplustbl, by its content."""
    return is_model_file(path) or (path.suffix.lower() in _TABLE_SUFFIXES and is_table_file(path))


def table_beside(model: Path) -> Path | None:
    """The table file in the model's folder that is named after the model, or else that folder's eplustbl, or None."""
    try:
        neighbors = {path.name.lower(): path for path in model.parent.iterdir()}
    except OSError:
        return None
    stems = [*(model.stem.lower() + ending for ending in _TABLE_ENDINGS), "eplustbl"]
    found = (neighbors.get(stem + suffix) for stem in stems for suffix in _TABLE_SUFFIXES)
    return next((path for path in found if path and is_table_file(path)), None)


def _run_name(path: Path) -> str:
    """A run's name, from its file or else its folder, since most runs' files have the same names."""
    names = (path.stem, *(folder.name for folder in path.absolute().parents))
    name = next((name for name in names if name.lower() not in (*_STOCK_NAMES, "", "..")), path.stem)
    return name.encode(errors="replace").decode()


def read_run(model_path: Path | None, table_path: Path | None) -> Run:
    named_after = model_path or table_path
    if named_after is None:
        raise ValueError("A run needs a model or tables")
    model, tables = Model(), Tables()
    if model_path:
        with about_file(model_path):
            raw = read_bytes(model_path)
            if not is_model_file(model_path) and is_table_file(model_path):
                raise InputError("This is a run's table file (eplustbl), not its model.")
            model = read_model(decode_text(raw))
    if table_path:
        with about_file(table_path):
            tables = read_tables(read_bytes(table_path), with_parameters=model.parameters is None)
    return Run(
        name=_run_name(named_after),
        model=model,
        tables=tables,
        model_file=str(model_path or ""),
        table_file=str(table_path or ""),
    )
