"""The envelope of a .blcc file: a browser database, as the Dexie library exports it."""

import json
from typing import Any, NamedTuple

from blcc_desktop.formats.json_fields import Fields, one_of, refuse, several, text, whole
from blcc_desktop.model.findings import InputError
from blcc_desktop.version import PRODUCT

Row = dict[str, Any]
_NAME, _VERSION = "BlccDatabase", 6
_SCHEMAS = {"projects": "id", "costs": "++id,name,type", "alternatives": "++id,name,baseline"}
_NOT_NUMBERS = ("nan", "infinity", "negativeInfinity")


class Database(NamedTuple):
    projects: list[Row]
    costs: list[Row]
    alternatives: list[Row]
    is_older: bool = False


def newer_file(version: str) -> InputError:
    return InputError(
        f"A newer version of NIST's web app saved this file ({version}), and its fields may mean something else. "
        f"Look for a newer {PRODUCT} to open it."
    )


def read(document: Row) -> Database:
    envelope = Fields(document, "")
    envelope.get("formatName", one_of({"dexie": True}))
    if (layout := envelope.get("formatVersion", whole(1))) > 1:
        raise newer_file(f"layout {layout}, and this reads layout 1")
    database = envelope.get("data", Fields)
    if database.get("databaseName", text) != _NAME:
        raise InputError("This is a database from another web app, not a project from NIST's web BLCC.")
    if (version := database.get("databaseVersion", whole(1))) > _VERSION:
        raise newer_file(f"format {version}, and this reads up to format {_VERSION}")
    tables = {table.get("tableName", text): table for table in database.get("data", several(Fields))}
    if missing := [name for name in _SCHEMAS if name not in tables]:
        raise InputError(f"The file is damaged: it has no table of {missing[0]}.")
    projects, costs, alternatives = (tables[name].get("rows", several(_row)) for name in _SCHEMAS)
    if not projects:
        raise InputError("The file holds no project. Open the project in the web app and save it again.")
    return Database(projects, costs, alternatives, version < _VERSION)


def _row(value: Any, address: str) -> Row:
    """The row with None for each value that `$types` marks undefined, NaN or infinite. `$types` keeps the last two."""
    if not isinstance(value, dict) or not isinstance(kinds := value.get("$types", {}), dict):
        raise refuse(address, "a row of a table", value)
    for path, kind in kinds.items():
        if kind == "undef" or kind in _NOT_NUMBERS:
            _blank(value, path.split("."))
    return value | {"$types": [path for path, kind in kinds.items() if kind in _NOT_NUMBERS]}


def _blank(holder: Any, path: list[str]) -> None:
    for depth, name in enumerate(path, 1):
        key: str | int = name
        if isinstance(holder, list) and name.isdecimal() and len(name) < 9 and int(name) < len(holder):
            key = int(name)
        elif not isinstance(holder, dict) or name not in holder:
            return
        if depth == len(path):
            holder[key] = None
        holder = holder[key]


def write(database: Database) -> bytes:
    """The file's content. The web app reads it as a stream, so the keys keep this order."""
    tables = {name: getattr(database, name) for name in _SCHEMAS}
    content = {
        "databaseName": _NAME,
        "databaseVersion": _VERSION,
        "tables": [{"name": name, "schema": _SCHEMAS[name], "rowCount": len(rows)} for name, rows in tables.items()],
        "data": [
            {"tableName": name, "inbound": True, "rows": [_present(row) for row in rows]}
            for name, rows in tables.items()
        ],
    }
    document = {"formatName": "dexie", "formatVersion": 1, "data": content}
    return json.dumps(document, separators=(",", ":")).encode("ascii")


def _present(row: Row) -> Row:
    """A row without its Nones, since the web app would take null for a value."""
    return {key: _present(each) if isinstance(each, dict) else each for key, each in row.items() if each is not None}
