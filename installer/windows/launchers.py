"""The two programs that users start: one with a window, one for the prompt."""

import shutil
from pathlib import Path
from string import Template

from windows import product
from windows.tools import find, run

COMPILER, RESOURCE_COMPILER = "x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-windres"


def build(program: Path, scratch: Path) -> list[Path]:
    for name in ("app.ico", "launcher.c", "launcher.manifest"):
        shutil.copy(product.TEMPLATES / name, scratch)
    return [
        _compile(program / product.APP_EXE, "blcc_desktop.ui", True, scratch),
        _compile(program / product.COMMAND_EXE, "blcc_desktop.cli", False, scratch),
    ]


def _compile(target: Path, module: str, has_window: bool, scratch: Path) -> Path:
    resources = Template((product.TEMPLATES / "launcher.rc").read_text(encoding="utf-8")).substitute(
        name=product.NAME,
        publisher=product.PUBLISHER,
        version=product.VERSION,
        numbers=product.VERSION.replace(".", ","),
        file=target.name,
    )
    (scratch / "launcher.rc").write_text(resources, encoding="utf-8")
    texts = {"PRODUCT": product.NAME, "RUNTIME": product.RUNTIME, "PYTHON": product.PYTHON_STEM, "MODULE": module}
    header = [f'#define {key} L"{text}"' for key, text in texts.items()] + [f"#define HAS_WINDOW {has_window:d}", ""]
    (scratch / "launcher.h").write_text("\n".join(header), encoding="utf-8")
    run(find(RESOURCE_COMPILER), "launcher.rc", "resources.o", folder=scratch)
    # Python's recursion limits assume the 4 MB stack that python.exe has.
    linking = ("-Wl,--stack,4194304,--no-insert-timestamp", "-mwindows" if has_window else "-mconsole")
    options = ("-municode", "-O2", "-s", "-Wall", "-Werror", *linking)
    run(find(COMPILER), *options, "launcher.c", "resources.o", "-o", target, folder=scratch)
    return target
