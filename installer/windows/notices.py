"""The third-party licence notices, gathered from the inputs themselves."""

import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from windows import product
from windows.inputs import Pin
from windows.tools import BuildError, files_in

FILE_NAME = "THIRD-PARTY-NOTICES.txt"
_NOTICE = re.compile(r"\.dist-info/licenses/|(^|/)(LICEN[CS]E|COPYING|NOTICE)[^/]*$")
# Qt's wheels hold only a pointer to its commercial terms, which are not the ones used here.
_NOT_OURS = "LicenseRef-Qt-Commercial.txt"
_GNU_TITLES = {
    "LGPL-3": "GNU LESSER GENERAL PUBLIC LICENSE Version 3",
    "GPL-3": "GNU GENERAL PUBLIC LICENSE Version 3",
    "LGPL-2.1": "GNU LESSER GENERAL PUBLIC LICENSE Version 2.1",
}
_QT = f"""\
Qt, PySide6 and Shiboken6 are copyright The Qt Company Ltd. and other contributors. They are used unchanged
under the GNU LGPL version 3, whose text follows. They are separate files in the PySide6 and shiboken6 folders of
{product.RUNTIME}\\Lib\\site-packages, and you may replace them with your own builds. The Qt Project publishes
their source code. "Third-Party Code Used in Qt", in Qt's documentation, has the notices of the code inside Qt.
The msvcp140 and vcruntime140 files are Microsoft's redistributable Visual C++ runtime."""
_BUILT_WITH = """\
matplotlib contains FreeType, which is used under the FreeType License and is the work of the FreeType Project.
lxml contains iconv, under the GNU LGPL version 2.1. You may replace the lxml folder with your own build.
The two launchers contain start-up code from MinGW-w64 (public domain and Zope Public License 2.1).
The per-user installer and its uninstaller contain NSIS (zlib licence; its LZMA module, Common Public License 1.0)."""


def gnu_texts(folder: Path) -> dict[str, str]:
    """The texts that must go with Qt (LGPL 3, and the GPL that it builds on) and lxml, whose wheels lack them."""
    texts = {}
    for name, title in _GNU_TITLES.items():
        path = folder / name
        texts[name] = path.read_text(encoding="utf-8") if path.is_file() else ""
        if not " ".join(texts[name].split()).startswith(title):
            raise BuildError(f"{path} must hold the {title}. Name another folder with --gnu-licenses.")
    return texts


def texts_in_zip(path: Path) -> dict[str, str]:
    """The licence files in a wheel or in Python's embeddable zip, by name."""
    with zipfile.ZipFile(path) as archive:
        names = (name for name in archive.namelist() if _NOTICE.search(name) and not name.endswith(("/", _NOT_OURS)))
        return {name: archive.read(name).decode("utf-8", "replace") for name in sorted(names)}


def texts_in_conda_package(folder: Path) -> dict[str, str]:
    """The licence files in an unpacked conda package, by name. Microsoft's text comes as Word files too."""
    paths = (path for path in files_in(folder / "info" / "licenses") if path.suffix.lower() not in (".docx", ".rtf"))
    return {path.name: path.read_bytes().decode("utf-8", "replace") for path in paths}


def compose(licenses: Mapping[Pin, Mapping[str, str]], gnu: Mapping[str, str]) -> str:
    """`licenses` holds each package's licence files by name."""
    contents = [f"{pin.name} {pin.version}: {pin.license}" for pin in licenses]
    sections = [
        (f"Third-party software in {product.NAME} {product.VERSION}", "\n".join([*contents, "", _BUILT_WITH])),
        ("Qt", _QT),
        *gnu.items(),
    ]
    for pin, texts in licenses.items():
        if not texts and pin.license != "LGPL-3.0-only":
            raise BuildError(f"{pin.name} {pin.version} holds no licence text.")
        sections += [(f"{pin.name} {pin.version}: {name}", text) for name, text in texts.items()]
    rule = "=" * 100
    return "\n".join(f"{rule}\n{title}\n{rule}\n\n{text.rstrip()}\n" for title, text in sections).replace("\r\n", "\n")
