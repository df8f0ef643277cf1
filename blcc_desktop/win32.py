"""The few calls to Windows itself. Make them only where IS_WINDOWS holds."""

import errno
import sys
from pathlib import Path
from typing import Any

IS_WINDOWS = sys.platform == "win32"

_IGNORE_MERGE_ERRORS = 0x2
# Access denied, sharing and lock violations, and ReplaceFileW's three for a file that it could not move.
_LOCKED = (5, 32, 33, 1175, 1176, 1177)
_GET_HIGH_CONTRAST, _HIGH_CONTRAST_ON = 0x42, 0x1
_ERROR_ICON, _IN_FRONT = 0x10, 0x10000


def _call(library: str, function: str, *arguments: Any) -> int:
    """Call a function of Windows, and give its error code, which is 0 if the call worked."""
    import ctypes

    windows: Any = ctypes
    worked = getattr(windows.WinDLL(library, use_last_error=True), function)(*arguments)
    return 0 if worked else windows.get_last_error() or -1


def replace_file(target: Path, new: Path, backup: Path) -> bool:
    """Replace a file, keeping its permissions and attributes as a rename would not. False if the drive can't.

    The old content is left at `backup`. Without one, a failure half-way would delete it.
    """
    error = _call("kernel32", "ReplaceFileW", str(target), str(new), str(backup), _IGNORE_MERGE_ERRORS, None, None)
    if error in _LOCKED:
        raise PermissionError(errno.EACCES, f"Windows error {error}")
    return not error


def is_high_contrast() -> bool:
    import ctypes

    class HighContrast(ctypes.Structure):
        _fields_ = (("size", ctypes.c_uint), ("flags", ctypes.c_uint), ("scheme", ctypes.c_wchar_p))

    setting = HighContrast(ctypes.sizeof(HighContrast))
    _call("user32", "SystemParametersInfoW", _GET_HIGH_CONTRAST, setting.size, ctypes.pointer(setting), 0)
    return bool(setting.flags & _HIGH_CONTRAST_ON)


def show_error(title: str, text: str) -> None:
    """Show an error in a message box that needs no Qt."""
    _call("user32", "MessageBoxW", None, text, title, _ERROR_ICON | _IN_FRONT)
