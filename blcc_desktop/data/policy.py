"""What IT has set for everyone on this computer, in policy.ini. See docs/install.md."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from blcc_desktop.files import FileError, decode_text, read_bytes
from blcc_desktop.model.findings import InputError
from blcc_desktop.paths import site_folders
from blcc_desktop.text.wording import quoted

FILE_NAME = "policy.ini"
_SWITCH = {"yes": True, "on": True, "true": True, "1": True, "no": False, "off": False, "false": False, "0": False}


class Policy(NamedTuple):
    refusal: str = ""
    """The reason that nothing may be downloaded, or an empty string if downloads are allowed."""
    source: str | None = None
    share: Path | None = None
    problems: tuple[str, ...] = ()

    def allowed_source(self, asked: str | None) -> str | None:
        """The address to download from: the policy's, else `asked`, or None for NIST's. InputError if forbidden."""
        if self.refusal:
            raise InputError(self.refusal)
        if self.source and asked is not None and asked.rstrip("/") != self.source.rstrip("/"):
            raise InputError(f"This computer's policy allows downloads only from {self.source}.")
        return self.source or asked


def read_policy() -> Policy:
    """Merge the policy files. The first to give a setting wins, but any can turn downloads off, as a bad file does."""
    refusal, source, share, problems = "", None, None, []
    for path in (folder / FILE_NAME for folder in site_folders()):
        try:
            settings = parse_policy(decode_text(read_bytes(path))) if os.path.lexists(path) else {}
        except InputError as error:
            problems.append(f"{path}: {error.cause if isinstance(error, FileError) else error}")
            refusal = f"Downloads are off until IT corrects {problems[-1]}"
            continue
        if not _SWITCH[settings.get("download", "yes").lower()]:
            refusal = f"Your IT department has turned downloads off, in {path}."
        source = source or settings.get("source") or None
        if settings.get("editions") and not share:
            share = path.parent / os.path.expandvars(settings["editions"])
    return Policy(refusal, source, share, tuple(problems))


def parse_policy(text: str) -> dict[str, str]:
    """Read lines of `name = value`. configparser would take an indented line as more of the value above it."""
    settings: dict[str, str] = {}
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if not line or line.startswith((";", "#")) or (line.startswith("[") and line.endswith("]")):
            continue
        name, equals, value = line.partition("=")
        name, value = name.strip().lower(), re.sub(r"\s[;#]\s.*", "", value).strip().strip("\"'")
        if not equals or name not in ("download", "source", "editions") or not value.isprintable():
            raise InputError(f"Line {number}: {quoted(line)} does not set download, source or editions.")
        if name in settings:
            raise InputError(f"Line {number}: {name} is set twice.")
        if name == "download" and value.lower() not in _SWITCH:
            raise InputError(f"Line {number}: download must be yes or no, not {quoted(value)}.")
        settings[name] = value
    return settings
