"""Our own versioned JSON files, and JSON in general, with errors that name the place."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import msgspec

from blcc_desktop import readable_json
from blcc_desktop.model.findings import InputError
from blcc_desktop.version import PRODUCT, __version__

T = TypeVar("T")
_HALF_A_CHARACTER = re.compile(r"\\u[dD][89a-fA-F]")


def load_json(text: str) -> Any:
    try:
        document = json.loads(text)
        if _HALF_A_CHARACTER.search(text):
            json.dumps(document, ensure_ascii=False).encode("utf-8")
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}: the file is damaged or cut short ({error.msg}).") from None
    except (RecursionError, ValueError):
        raise InputError("The file is damaged: it is nested too deeply, or has a huge number or broken text.") from None
    return document


@dataclass(frozen=True)
class FileFormat(Generic[T]):
    noun: str
    """Names the format, and the key that holds the content."""
    suffix: str
    content: type[T]
    migrations: Sequence[Callable[[dict[str, Any]], dict[str, Any]]] = ()
    """The first turns version 1 into version 2, and so on."""

    @property
    def name(self) -> str:
        return f"blcc-desktop-{self.noun}"

    @property
    def version(self) -> int:
        return len(self.migrations) + 1

    def holds(self, document: Any) -> bool:
        return isinstance(document, dict) and document.get("format") == self.name

    def encode(self, content: T) -> bytes:
        envelope = {"format": self.name, "version": self.version, "written_by": f"{PRODUCT} {__version__}"}
        return readable_json.encode({**envelope, self.noun: content})

    def convert(self, document: Any) -> T:
        if not self.holds(document):
            raise InputError(f"This is JSON, but not a {PRODUCT} {self.noun}.")
        version, content = document.get("version"), document.get(self.noun)
        if isinstance(version, int) and version > self.version:
            raise InputError(
                f"A newer {PRODUCT} saved this file in format {version}, and this one reads up to format "
                f"{self.version}. Install the newer version to open it."
            )
        if not isinstance(version, int) or version < 1 or not isinstance(content, dict):
            raise InputError(f"The file is damaged: it has no format version or no {self.noun}.")
        for migrate in self.migrations[version - 1 :]:
            content = migrate(content)
        try:
            return msgspec.convert(content, self.content)
        except msgspec.ValidationError as error:
            raise InputError(_explain(str(error), content)) from None

    def decode(self, text: str) -> T:
        return self.convert(load_json(text))


def _explain(problem: str, content: Any) -> str:
    """Add the name of the item, and the value found, to msgspec's address."""
    cause, found_address, address = problem.rpartition(" - at `$.")
    if not found_address:
        return f"{problem}."
    address = address.removesuffix("`")
    value, name = content, ""
    for key in re.findall(r"\w+", address):
        is_index = isinstance(value, list) and key.isdecimal()
        value = value[int(key)] if is_index else value.get(key) if isinstance(value, dict) else None
        if isinstance(value, dict) and isinstance(value.get("name"), str):
            name = f" ({value['name']:.60})"
    found = "" if isinstance(value, dict | list) else f"; found {json.dumps(value):.60}"
    return f"At {address}{name}: {cause}{found}."
