"""Our own versioned JSON files, and JSON in general, with errors that name the place."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import msgspec

from blcc_desktop import readable_json
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_FILE_BYTES
from blcc_desktop.text.validation import explain
from blcc_desktop.version import PRODUCT, PRODUCT_VERSION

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


def within_limits(record: T, refusal: str) -> T:
    """The record encoded and decoded again. Raises InputError with `refusal` if a value is out of range.

    Ranges are checked only on decoding, so a calculated figure could otherwise be saved in a file that won't reopen.
    """
    try:
        return msgspec.convert(msgspec.to_builtins(record), type(record))
    except msgspec.ValidationError as error:
        raise InputError(f"{refusal} {explain(error)}") from None


def only_adds_fields(content: dict[str, Any]) -> dict[str, Any]:
    """A migration that changes nothing, for a version that only adds fields whose defaults keep the old meaning."""
    return content


@dataclass(frozen=True)
class FileFormat(Generic[T]):
    noun: str
    """The word for what the file holds. It names the format, and the key that holds the content."""
    suffix: str
    content: type[T]
    migrations: Sequence[Callable[[dict[str, Any]], dict[str, Any]]] = ()
    """The first migration turns version 1 into version 2, and so on."""

    @property
    def name(self) -> str:
        return f"blcc-desktop-{self.noun}"

    @property
    def version(self) -> int:
        return len(self.migrations) + 1

    def holds(self, document: Any) -> bool:
        return isinstance(document, dict) and document.get("format") == self.name

    def stored(self, content: T) -> Any:
        """The content as the file holds it. A format that packs its content overrides this and `restored`."""
        return content

    def is_large(self, content: T) -> bool:
        """Whether to write the file on one line, since laying it out for people would hold up each autosave."""
        return False

    def restored(self, content: dict[str, Any]) -> T:
        return msgspec.convert(content, self.content)

    def encode(self, content: T) -> bytes:
        """The file's bytes, which are read back first so that one that won't open never replaces a good file."""
        envelope = {"format": self.name, "version": self.version, "written_by": PRODUCT_VERSION}
        refusal = f"The {self.noun} can't be saved as it is, because the file would not open again."
        try:
            encoded = readable_json.encode({**envelope, self.noun: self.stored(content)}, self.is_large(content))
            if len(encoded) > MAX_FILE_BYTES:
                raise InputError(f"It would be larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
            self.decode(encoded.decode())
        except InputError as error:
            raise InputError(f"{refusal} {error}") from None
        except ValueError:
            raise InputError(f"{refusal} It holds a number that is not finite, or broken text.") from None
        return encoded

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
            return self.restored(content)
        except msgspec.ValidationError as error:
            raise InputError(explain(error, content)) from None

    def decode(self, text: str) -> T:
        return self.convert(load_json(text))
