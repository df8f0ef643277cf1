"""Reading and writing users' files safely, with errors in plain words."""

import codecs
import contextlib
import errno
import os
import re
import shutil
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from blcc_desktop import win32
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_FILE_BYTES

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "À-ÏÑ-ÖØ-Üß-ïñ-öø-üŒœ"
_PUNCTUATION = "\xa0‘’“”–—…•€£¢°±²³µ½¼¾×§©®™¿¡«»"
# What other alphabets become when they are read as Western: odd signs, or several accented letters in a row.
_GARBLED = re.compile(
    rf"[^\0-\x7f{_WESTERN}{_PUNCTUATION}]|[{_WESTERN}]{{3}}|[^\0-\x7f]{{4}}|[‘’“”–—…•][{_WESTERN}]|•\\"
)
_SAVE_AS_UTF8 = "If it was saved in another code page, such as a Cyrillic or Asian one, save the original as UTF-8."
# Virus scanners and OneDrive hold a file for a moment after each change.
_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_STALE_SECONDS = 24 * 3600


class FileError(InputError):
    """A file could not be read or written. The message names it."""

    def __init__(self, path: Path | str, cause: str) -> None:
        super().__init__(f"{path}: {cause}")
        self.cause = cause


@contextlib.contextmanager
def about_file(path: Path | str) -> Iterator[None]:
    """Put this file's name into any InputError that names no file."""
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise FileError(path, str(error)) from None


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise FileError(path, "This is a folder, not a file.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise FileError(path, f"The file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
        return path.read_bytes()
    except FileNotFoundError:
        raise FileError(path, "There is no such file.") from None
    except OSError as error:
        raise FileError(path, f"The file can't be read. {_explain(error)}") from None
    except ValueError:
        raise FileError(path, "No file can have this name.") from None


def is_possible_path(name: str) -> bool:
    """Whether the name can be passed to the system. A NUL or a lone surrogate would make Python raise ValueError."""
    try:
        return b"\0" not in os.fsencode(name)
    except UnicodeError:
        return False


def decode_text(raw: bytes, fallback: str = "cp1252") -> str:
    """Text from bytes in any Unicode encoding, else in `fallback`, by default the US Windows code page."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if raw.startswith(mark)), None)
    if encoding is None and len(raw) >= 4 and (raw[0] == 0) != (raw[1] == 0):
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    for candidate in [encoding] if encoding else ["utf-8", fallback]:
        with contextlib.suppress(UnicodeError, LookupError):
            return raw.decode(candidate)
    raise InputError(
        f"The file is not text in UTF-8, UTF-16 or the Windows code page, or it is damaged. {_SAVE_AS_UTF8}"
    )


def code_page_doubt(raw: bytes, text: str) -> str:
    """A warning if `text` was decoded from `raw` as Windows-1252 and looks garbled. Otherwise an empty string."""
    if text.isascii() or text != raw.decode("cp1252", "replace") or not (found := _GARBLED.search(text)):
        return ""
    line = text.count("\n", 0, found.start()) + 1
    return f"The file is not in UTF-8, and its text may be garbled, as on line {line}. {_SAVE_AS_UTF8}"


def first_character(raw: bytes) -> str:
    """The file's first visible character in any encoding, which tells XML from JSON from a table."""
    return raw[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")[:1].decode("latin-1")


def write_atomically(path: Path, content: bytes) -> None:
    """Write aside, then rename: whatever happens, `path` holds the old content or the new, whole."""
    if not is_possible_path(str(path)):
        raise FileError(path, "Nothing was written: no file can have this name.")
    target = path.resolve()
    aside = target.with_name(f"~blcc-{os.urandom(4).hex()}.tmp")
    try:
        if target.is_dir():
            raise FileError(path, "Nothing was written: a folder has that name.")
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise FileError(path, "Nothing was written: the file is read-only. Choose another name.")
        with aside.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, aside)
        _put_in_place(aside, target)
    except OSError as error:
        raise FileError(path, f"Nothing was written. {_explain(error)}") from None
    finally:
        with contextlib.suppress(OSError):
            aside.unlink()
    _clear_stale_files(target.parent)


def _put_in_place(aside: Path, target: Path) -> None:
    backup = aside.with_suffix(".old")

    def attempt() -> None:
        if not (win32.IS_WINDOWS and target.exists() and win32.replace_file(target, aside, backup)):
            aside.replace(target)

    try:
        _with_retries(attempt)
    except OSError:
        # Windows may have moved the old file away before it failed.
        if backup.exists() and not target.exists():
            try:
                _with_retries(lambda: backup.replace(target))
            except OSError:
                raise FileError(target, f"Nothing was written, and the old file is now named {backup.name}.") from None
        raise
    with contextlib.suppress(OSError):
        backup.unlink()


def _with_retries(attempt: Callable[[], object]) -> None:
    for seconds in _RETRY_SECONDS:
        with contextlib.suppress(PermissionError):
            attempt()
            return
        time.sleep(seconds)
    attempt()


def _clear_stale_files(folder: Path) -> None:
    """Delete the temporary files that killed saves left. A recent one may belong to a save that is under way."""
    with contextlib.suppress(OSError):
        for path in folder.glob(f"~blcc-{'[0-9a-f]' * 8}.tmp"):
            if time.time() - path.stat().st_mtime > _STALE_SECONDS:
                path.unlink()


def _explain(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return "It may be open in another program, such as Excel or a PDF viewer, or you may lack permission."
    if isinstance(error, FileNotFoundError):
        return "The folder does not exist."
    if error.errno == errno.ENOSPC:
        return "The disk is full."
    return f"{error.strerror or error}."
