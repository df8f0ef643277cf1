"""The folder that holds Python, the libraries and the app."""

import re
import shutil
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path

from windows.inputs import included_files
from windows.product import NAME, PYTHON_STEM, ROOT, TEMPLATES
from windows.pruning import is_shipped, place_in_runtime
from windows.tools import BuildError, files_in, run

LIBRARIES = Path("Lib", "site-packages")


def _extract(source: Path, target: Path) -> None:
    with zipfile.ZipFile(source) as archive:
        archive.extractall(target, [name for name in archive.namelist() if is_shipped(name) and name[-1] != "/"])


def add_embeddable_python(source: Path, runtime: Path) -> str:
    """Unpack python.org's embeddable zip, and return Python's version."""
    if not zipfile.is_zipfile(source):
        raise BuildError(f"{source} is not Python's embeddable zip.")
    _extract(source, runtime)
    library = runtime / f"{PYTHON_STEM}.dll"
    if not ((runtime / f"{PYTHON_STEM}._pth").exists() and library.exists()):
        raise BuildError(f"{source} is not the embeddable zip of Python 3.13.")
    if b"PE\0\0\x64\x86" not in library.read_bytes()[:1024]:
        raise BuildError(f"{source} is not for 64-bit Intel and AMD processors. Use the one named amd64.")
    stated = re.search(r"ProductVersion\0+(3\.13\.\w+)", library.read_bytes().decode("utf-16-le", "replace"))
    if not stated:
        raise BuildError(f"{library.name} in {source} does not state its version.")
    _fix_search_path(runtime)
    return stated[1]


def add_conda_python(packages: Iterable[Path], runtime: Path, compiler: str | None) -> None:
    """Lay out conda-forge's unpacked packages as the embeddable zip is laid out.

    The binaries share one folder, so that each finds the others without `PATH`. The standard library is one zip of
    bytecode, so that a virus scanner has one file to check when the program starts.
    """
    for package in packages:
        for path in files_in(package):
            if place := place_in_runtime(path.relative_to(package).as_posix()):
                (runtime / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, runtime / place)
    standard_library = runtime / "Lib"
    compile_bytecode(runtime, compiler, standard_library, "-b")
    with zipfile.ZipFile(runtime / f"{PYTHON_STEM}.zip", "w") as archive:
        for path in sorted(standard_library.rglob("*.pyc")):
            archive.write(path, path.relative_to(standard_library))
    shutil.rmtree(standard_library)
    _fix_search_path(runtime)


def _fix_search_path(runtime: Path) -> None:
    """With this file, Python takes modules from these places alone, whatever the registry and environment say."""
    places = f"{PYTHON_STEM}.zip\n.\nLib\\site-packages\nimport site\n"
    (runtime / f"{PYTHON_STEM}._pth").write_text(places, encoding="ascii")


def add_wheels(wheels: Iterable[Path], runtime: Path) -> None:
    for wheel in wheels:
        _extract(wheel, runtime / LIBRARIES)


def add_app(runtime: Path, editions: Iterable[Path] = ()) -> None:
    package, ignored = runtime / LIBRARIES / "blcc_desktop", shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "blcc_desktop", package, ignore=ignored)
    for name, installed_name in included_files().items():
        source, target = ROOT / name, runtime / LIBRARIES / installed_name
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            shutil.copytree(source, target, ignore=ignored, dirs_exist_ok=True)
        else:
            shutil.copyfile(source, target)
    for edition in editions:
        shutil.copy(edition, package / "resources" / "data")
    shutil.copy(TEMPLATES / "user_path.py", runtime)


def bytecode_compiler(given: str | None) -> str | None:
    """A Python 3.13 that runs here. None on Windows, where the one being packed will do."""
    if given is None and sys.platform == "win32":
        return None
    python = shutil.which(given or (sys.executable if sys.version_info[:2] == (3, 13) else "python3.13"))
    try:
        if python and run(python, "--version").startswith("Python 3.13."):
            return python
    except BuildError:
        pass
    raise BuildError("Compiling the bytecode needs Python 3.13. Run the build with it, or name it with --python313.")


def compile_bytecode(runtime: Path, python: str | None, folder: Path, *options: str) -> None:
    """Compile the modules in `folder`. Installers change files' times, so the bytecode must not depend on them."""
    common = ("-q", "-f", "--invalidation-mode", "unchecked-hash", "-s", folder, "-p", NAME)
    run(python or runtime / "python.exe", "-I", "-B", "-m", "compileall", *common, *options, folder)
