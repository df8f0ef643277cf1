"""Options that several commands share."""

import argparse
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from blcc_desktop.model.choices import Basis
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import matching
from blcc_desktop.text.parsing import parse_amount, parse_fraction
from blcc_desktop.text.wording import quoted, quoted_list

T = TypeVar("T")
Options = argparse.Namespace
Commands = Any
"""What `add_subparsers` returns."""


def add_command(commands: Commands, name: str, run: Callable[[Options], int | None]) -> argparse.ArgumentParser:
    """Add a command that calls `run`, whose docstring becomes the command's help."""
    parser: argparse.ArgumentParser = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
    parser.set_defaults(command=run)
    return parser


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")


def add_study_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--release", type=int, metavar="YEAR", help="use this year's rates and prices")
    parser.add_argument("--basis", choices=[basis.value for basis in Basis], help="use this calculation basis")


def given_options(options: Options, names: Iterable[str]) -> dict[str, Any]:
    """The values of the named options, leaving out any that the user did not give."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def alternative_position(wanted: str, names: Sequence[str], whose: str = "") -> int:
    """The position in `names` of the one that `--alternative` gives. In an error, `whose` comes before the names."""
    found = [position for position, name in enumerate(names) if matching(name) == matching(wanted)]
    if len(found) != 1:
        choices = whose + quoted_list(names, "or")
        raise InputError(f"--alternative must name just one of {choices}, not {quoted(wanted)}.")
    return found[0]


def typed(parse: Callable[[str], T]) -> Callable[[str], T]:
    """An argparse type that reads an option with one of our parsers, and keeps that parser's message."""

    def convert(text: str) -> T:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def _share(text: str) -> float:
    if not 0 <= (value := parse_fraction(text)) <= 1:
        raise InputError("It must be a share from 0 to 1, such as 0.8 or 80%.")
    return value


fraction, share = typed(parse_fraction), typed(_share)
amount = typed(parse_amount)


def open_study(name: str, options: Options) -> Project:
    # This loads numpy, which some commands never need.
    from blcc_desktop.formats.projects import open_project

    project = open_project(name, options.release)
    return project.replace(basis=Basis(options.basis)) if options.basis else project
