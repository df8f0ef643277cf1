"""Build the Windows packages: a per-user installer, an MSI and a portable zip. See docs/install.md."""

import argparse
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from windows import editions, exe, inputs, launchers, msi, notices, product, runtime, sbom
from windows.tools import BuildError, find, run, sha256

ENDINGS = {"portable": "portable.zip", "exe": "user.exe", "msi": "machine.msi"}
TOOLS = {"portable": (), "exe": ("makensis",), "msi": ("wixl", "msibuild")}
CHECKSUMS = "SHA256SUMS.txt"


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--out", required=True, type=Path, metavar="DIR")
    add("--only", choices=ENDINGS, action="append", help="may be given twice; default: all three")
    add("--cache", type=Path, default=product.ROOT / "build" / "downloads", metavar="DIR", help="keeps the downloads")
    add("--python-zip", type=Path, metavar="ZIP", help="python.org's embeddable zip; default: conda-forge's")
    add("--python-sha256", metavar="HASH", help="the published hash of that zip")
    add("--python313", metavar="PROGRAM", help="a Python 3.13 for compiling bytecode, if this one is not")
    add("--gnu-licenses", type=Path, default="/usr/share/common-licenses", metavar="DIR", help="has the GNU texts")
    add("--sign", metavar="PROGRAM", help="run as `PROGRAM FILE`, to sign FILE in place")
    add("--data", action="append", default=[], metavar="FILE|latest", help="editions to add; may be repeated")
    add("--data-source", metavar="URL", help="where `--data latest` downloads from, in place of NIST")
    options = parser.parse_args(arguments)
    if options.data_source and editions.LATEST not in options.data:
        parser.error("--data-source goes with --data latest")
    if bool(options.python_zip) != bool(options.python_sha256):
        parser.error("--python-zip and --python-sha256 go together")
    return options


@contextmanager
def step(title: str) -> Iterator[None]:
    print(f"{title}...", end=" ", flush=True)
    start = time.monotonic()
    yield
    print(f"{time.monotonic() - start:.0f} s")


def add_python(options: argparse.Namespace, folder: Path, compiler: str | None) -> dict[inputs.Pin, dict[str, str]]:
    """Put Python in `folder`. Returns the packages that it came from, each with its licence files."""
    if options.python_zip:
        inputs.check_hash(options.python_zip, options.python_sha256)
        version = runtime.add_embeddable_python(options.python_zip, folder)
        python = inputs.Pin(sbom.EMBEDDABLE_PYTHON, version, "PSF-2.0", sha256(options.python_zip))
        return {python: notices.texts_in_zip(options.python_zip)}
    with tempfile.TemporaryDirectory() as scratch:
        unpacked = {pin: Path(scratch, pin.name) for pin in inputs.CONDA_PACKAGES}
        for pin, archive in inputs.fetch(inputs.CONDA_PACKAGES, options.cache).items():
            run(find("micromamba"), "package", "extract", archive.absolute(), unpacked[pin])
        runtime.add_conda_python(unpacked.values(), folder, compiler)
        return {pin: notices.texts_in_conda_package(package) for pin, package in unpacked.items()}


def assemble(options: argparse.Namespace, program: Path, added: Sequence[Path]) -> None:
    """Everything that the three packages share, except the launchers."""
    compiler, gnu = runtime.bytecode_compiler(options.python313), notices.gnu_texts(options.gnu_licenses)
    inputs.check_pins_meet(inputs.requirements(), inputs.WHEELS)
    folder = program / product.RUNTIME
    with step("Fetching, checking and unpacking Python"):
        licenses = add_python(options, folder, compiler)
    with step("Fetching and checking the libraries"):
        wheels = inputs.fetch(inputs.WHEELS, options.cache)
    with step("Unpacking and compiling"):
        runtime.add_wheels(wheels.values(), folder)
        runtime.add_app(folder, added)
        runtime.compile_bytecode(folder, compiler, folder / runtime.LIBRARIES)
    licenses |= {pin: notices.texts_in_zip(wheel) for pin, wheel in wheels.items()}
    (program / notices.FILE_NAME).write_text(notices.compose(licenses, gnu), encoding="utf-8", newline="\r\n")
    (program / sbom.FILE_NAME).write_text(sbom.compose(licenses), encoding="utf-8")


def pack(kind: str, program: Path, target: Path, signer: str | None) -> None:
    if kind == "portable":
        shutil.make_archive(str(target.with_suffix("")), "zip", program.parent, program.name)
        return
    if kind == "exe":
        exe.build(program, target, program.parent, signer)
    else:
        msi.build(program, target)
    if signer:
        run(signer, target)


def write_checksums(files: Sequence[Path], folder: Path) -> None:
    lines = "".join(f"{sha256(path)}  {path.name}\n" for path in files)
    (folder / CHECKSUMS).write_text(lines, encoding="utf-8", newline="\n")


def build(options: argparse.Namespace) -> None:
    if not re.fullmatch(r"\d+\.\d+\.\d+", product.VERSION):
        raise BuildError(f"Windows needs a version of three numbers, not {product.VERSION}.")
    kinds = [kind for kind in ENDINGS if kind in (options.only or ENDINGS)]
    if not options.python_zip:
        find("micromamba")
    for tool in (launchers.COMPILER, launchers.RESOURCE_COMPILER, *(tool for kind in kinds for tool in TOOLS[kind])):
        find(tool)
    signer = str(Path(find(options.sign)).absolute()) if options.sign else None
    options.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        program = scratch / product.NAME
        added = editions.gather(options.data, options.data_source, scratch / "data")
        warning = editions.stale_warning(added)
        print(warning, end="", file=sys.stderr)
        assemble(options, program, added)
        for launcher in launchers.build(program, scratch):
            if signer:
                run(signer, launcher)
        made = [program / notices.FILE_NAME, program / sbom.FILE_NAME]
        for kind in kinds:
            made.append(scratch / f"{product.FILE_STEM}-{ENDINGS[kind]}")
            with step(f"Making {made[-1].name}"):
                pack(kind, program, made[-1], signer)
        # Nothing reaches the output folder unless every step worked.
        published = [Path(shutil.copy(path, options.out)) for path in made]
    write_checksums(published, options.out)
    for path in published:
        print(f"{path.stat().st_size / 1e6:6.1f} MB  {path}")
    # Again, since the first has scrolled away by now.
    print(warning, end="", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        build(parse(arguments))
    except (BuildError, OSError) as error:
        print(f"\nThe build stopped. {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
