"""`blcc`: the program's work without a window."""

import argparse
import atexit
import contextlib
import errno
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from blcc_desktop import win32
from blcc_desktop.cli.output import print_json, print_remark
from blcc_desktop.model.findings import InputError
from blcc_desktop.version import INDEPENDENCE, PRODUCT_VERSION

_MODULES = {
    "studies": ("run", "report", "convert"),
    "federal_data": ("data", "factor", "eerc"),
    "analyses": ("risk", "e3"),
    "compare": ("compare",),
    "verify": ("verify",),
    "portfolios": ("screen",),
    "review": ("review",),
    "energyplus": ("energyplus",),
    "bills": ("bills",),
    "outages": ("outages",),
}
"""The commands that each module of this package adds."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # argparse would take a value such as -0.5% or -1e-3 for an option.
        self._negative_number_matcher = re.compile(r"-\$?\.?\d")

    def error(self, message: str) -> NoReturn:
        # All bad input exits with 1, where argparse would use 2.
        self.print_usage(sys.stderr)
        self.exit(1, f"{self.prog}: {message}\n")


def _parser(command: str) -> argparse.ArgumentParser:
    """The parser for `command`, loading only its module to start sooner, or for all commands if it is not one."""
    parser = _Parser(prog="blcc", description="Life-cycle cost analysis under 10 CFR 436.", epilog=INDEPENDENCE)
    parser.add_argument("--version", action="version", version=PRODUCT_VERSION)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in [name for name, own in _MODULES.items() if command in own] or _MODULES:
        import_module(f"blcc_desktop.cli.{module}").add_commands(commands)
    return parser


def _run(options: argparse.Namespace) -> int:
    try:
        return int(options.command(options) or 0)
    except InputError as error:
        if getattr(options, "json", False):
            print_json({"error": str(error)})
        print_remark(error)
        return 1


def _give_up_output(error: OSError) -> None:
    """Say why the output can't be written, and close it so that Python does not try again on exit."""
    # A reader that closes its pipe has read all it wants. Windows reports that as an invalid argument.
    is_closed_pipe = isinstance(error, BrokenPipeError) or (win32.IS_WINDOWS and error.errno == errno.EINVAL)
    with contextlib.suppress(OSError):
        if not is_closed_pipe:
            print_remark(f"The output can't be written. {error.strerror or error}.")
    with contextlib.suppress(OSError):
        sys.stdout.close()


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Windows gives a file or pipe a narrow code page. No name, however odd, may crash the command.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    # Our arrays are small, and numpy starts sooner without a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting garbage on exit would add a sixth to a short run.
    atexit.register(gc.freeze)
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        try:
            return _run(_parser(arguments[0] if arguments else "").parse_args(arguments))
        finally:
            print(end="", flush=True)
    except OSError as error:
        # An error that names a file is not one of standard output.
        if error.filename is not None:
            raise
        _give_up_output(error)
        return 1
