"""`blcc`: the program's work without a window."""

import argparse
import contextlib
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from blcc_desktop.cli.output import print_json
from blcc_desktop.model.findings import InputError
from blcc_desktop.version import INDEPENDENCE, PRODUCT, __version__

_MODULES = {
    "studies": ("run", "report", "convert"),
    "federal_data": ("data", "factor", "eerc"),
    "analyses": ("risk", "e3"),
    "portfolios": ("screen",),
    "energyplus": ("energyplus",),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # All bad input exits with 1, where argparse would use 2.
        self.print_usage(sys.stderr)
        self.exit(1, f"{self.prog}: {message}\n")


def _parser(command: str) -> argparse.ArgumentParser:
    """Only the module of the command asked for is loaded, since start-up is most of a short run."""
    parser = _Parser(prog="blcc", description="Life-cycle cost analysis under 10 CFR 436.", epilog=INDEPENDENCE)
    parser.add_argument("--version", action="version", version=f"{PRODUCT} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in [name for name, own in _MODULES.items() if command in own] or _MODULES:
        import_module(f"blcc_desktop.cli.{name}").add_commands(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A redirected Windows console has a narrow code page, and a name must never crash the command.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Our arrays are small, and numpy starts sooner without a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A command makes many objects and few cycles, so frequent collections only cost time.
    gc.set_threshold(50_000)
    arguments = sys.argv[1:] if arguments is None else arguments
    options = _parser(arguments[0] if arguments else "").parse_args(arguments)
    try:
        return int(options.command(options) or 0)
    except InputError as error:
        if getattr(options, "json", False):
            print_json({"error": str(error)})
        print(f"blcc: {error}", file=sys.stderr)
    except BrokenPipeError:
        with contextlib.suppress(OSError):
            sys.stdout.close()
    return 1
