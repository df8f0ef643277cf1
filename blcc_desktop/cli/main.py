"""`blcc`: the program's work without a window."""

import argparse
import contextlib
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

from blcc_desktop.cli import analyses, energyplus, federal_data, portfolios, studies
from blcc_desktop.cli.output import print_json
from blcc_desktop.model.findings import InputError
from blcc_desktop.version import INDEPENDENCE, PRODUCT, __version__


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # All bad input exits with 1, where argparse would use 2.
        self.print_usage(sys.stderr)
        self.exit(1, f"{self.prog}: {message}\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="blcc", description="Life-cycle cost analysis under 10 CFR 436.", epilog=INDEPENDENCE)
    parser.add_argument("--version", action="version", version=f"{PRODUCT} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (studies, federal_data, analyses, portfolios, energyplus):
        module.add_commands(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A redirected Windows console has a narrow code page, and a name must never crash the command.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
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
