"""Which files of Python and the wheels are shipped. In a pattern, * also matches across folders."""

import re
from fnmatch import translate


def _under(folder: str, names: str, ending: str = "") -> list[str]:
    return [f"{folder}{name}{ending}" for name in names.split()]


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(map(translate, patterns)))


_QT_MODULES = "Core Gui Widgets Svg PrintSupport"

_LEFT_OUT = _any_of(
    # Python: the app uses no database or sound.
    *_under("", "sqlite3.dll _sqlite3.pyd winsound.pyd pythonw.exe"),
    # For developers of the libraries.
    *_under("*/", "tests/* __pycache__/* conftest.py py.typed"),
    *_under("*.", "pyi pxd pyx pxi tp c h cpp f f90 lib a whl data/* dist-info/RECORD"),
    *_under("numpy/", "_core/include _core/lib _pyinstaller doc random/_examples", "/*"),
    # scipy.optimize needs constants, fft, linalg, sparse, spatial and special.
    *_under("scipy/", "cluster datasets differentiate fftpack integrate interpolate io misc ndimage odr signal", "/*"),
    "scipy/stats/*",
    *_under(
        "",
        "mpl_toolkits matplotlib/mpl-data/sample_data matplotlib/backends/web_backend lxml/includes lxml/isoschematron",
        "/*",
    ),
    # python-docx reads default.docx, of which this is an unpacked copy.
    "docx/templates/default-docx-template/*",
    *_under("PIL/", "_avif _webp _imagingtk", ".*"),
    *_under("", "PySide6 font_source_sans_pro/files reportlab/fonts pypdfium2_cli", "/*"),
    *_under("shiboken6/", "concrt140 vcamp140 vccorlib140 vcomp140", ".dll"),
)
_KEPT_ANYWAY = _any_of(
    *_under("PySide6/", "__init__.py _config.py _git_pyside_version.py pyside6.abi3.dll msvcp140*.dll vcruntime*.dll"),
    *_under("PySide6/support/", "__init__.py deprecated.py"),
    *_under("PySide6/Qt", _QT_MODULES, ".pyd"),
    *_under("PySide6/Qt6", _QT_MODULES, ".dll"),
    *_under("PySide6/plugins/", "platforms/qwindows styles/qmodernwindowsstyle iconengines/qsvgicon", ".dll"),
    *_under("PySide6/plugins/imageformats/", "qgif qico qjpeg qsvg", ".dll"),
    *_under("font_source_sans_pro/files/SourceSansPro-", "Regular Semibold", ".ttf"),
)
_CONDA_BINARIES = _any_of(
    "python.exe", "python3*.dll", "vcruntime140.dll", "vcruntime140_1.dll", "DLLs/*.pyd", "Library/bin/*.dll"
)
_CONDA_LEFT_OUT = _any_of(
    *_under("DLLs/", "_ctypes_test _test* _tkinter xxlimited*", ".pyd"),
    *_under("Lib/", "ensurepip idlelib pydoc_data site-packages sqlite3 test tkinter turtledemo venv", "/*"),
    "Lib/turtle.py",
    # Python needs only the C part of Microsoft's runtime. The wheels bring their own C++ part.
    *_under("Library/bin/", "concrt140 msvcp140 vcamp140 vccorlib140 vcruntime140", "*.dll"),
)


def is_shipped(name: str) -> bool:
    """`name` is a path inside a wheel or Python's zip."""
    return bool(_KEPT_ANYWAY.match(name)) or not _LEFT_OUT.match(name)


def place_in_runtime(name: str) -> str | None:
    """Where a file of a conda package goes in the runtime's folder, or None if it is left out."""
    if _CONDA_LEFT_OUT.match(name):
        return None
    if _CONDA_BINARIES.match(name):
        file_name = name.rpartition("/")[2]
        return file_name if is_shipped(file_name) else None
    return name if name.startswith("Lib/") and name.endswith(".py") else None
