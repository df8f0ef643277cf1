"""`blcc verify`."""

from pathlib import Path
from typing import Any

from blcc_desktop.cli.options import (
    Commands,
    Options,
    add_command,
    add_json,
    add_study_options,
    alternative_position,
    open_study,
)
from blcc_desktop.cli.output import print_json
from blcc_desktop.cli.plain_text import print_blocks
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.contracts.vendor_columns import with_report
from blcc_desktop.engine.contracts.verification import Verification, built_comparison, verification
from blcc_desktop.engine.measures import Comparison
from blcc_desktop.engine.results import Results
from blcc_desktop.files import FileError, about_file, read_bytes, write_atomically
from blcc_desktop.formats import lcca
from blcc_desktop.formats.savings.savings_reader import read_savings_table
from blcc_desktop.formats.tables import read_grids
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.savings_record import Column, given_years
from blcc_desktop.reports.catalog import FORMATS
from blcc_desktop.reports.export import export
from blcc_desktop.reports.sections.verified import verified_blocks
from blcc_desktop.text.wording import listed, quoted


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "verify", verify)
    parser.add_argument("study", metavar="STUDY")
    parser.add_argument("table", type=Path, metavar="TABLE", help="years, with guaranteed or verified savings or both")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="the study with them (.lcca), or a report")
    parser.add_argument("--alternative", metavar="NAME", help="the one that was built")
    parser.add_argument(
        "--dollars",
        choices=[each.value for each in Dollars],
        help="of the verified savings; default: current for a contract, and otherwise the study's",
    )
    add_json(parser)
    add_study_options(parser)


def _comparison(results: Results, name: str | None) -> Comparison:
    if not (likeliest := built_comparison(results)):
        raise InputError("The study has only its base case, so it has no savings to verify.")
    if name is None:
        return likeliest
    return results.comparisons[alternative_position(name, [each.alternative.name for each in results.comparisons])]


def _answer(found: Verification, notes: list[str]) -> dict[str, Any]:
    return {
        "alternative": found.comparison.alternative.name,
        "dollars": found.results.project.dollars.value,
        "years": [each._asdict() | {"shortfall": each.shortfall} for each in found.years],
        "shortfall": found.shortfall,
        "realization": found.realization,
        "net_savings": found.net_savings,
        "sir": found.sir,
        "notes": notes,
    }


def _write(results: Results, options: Options) -> None:
    if options.output.suffix.lower() == lcca.SUFFIX:
        write_atomically(options.output, lcca.encode(results.project))
        return
    from blcc_desktop.reports.kinds import build_report

    if options.output.suffix.lower() not in (*FORMATS, ".htm"):
        raise FileError(options.output, f"The name must end in {listed([lcca.SUFFIX, *FORMATS], 'or')}.")
    export(build_report(results, "verified", Path(options.study).name), options.output, results)


def verify(options: Options) -> None:
    """Set a table of guaranteed and verified savings by year beside a study's estimate."""
    with about_file(options.study):
        project = open_study(options.study, options)
        results = calculate(project)
        comparison = _comparison(results, options.alternative)
    before, id_ = verification(results, comparison), comparison.alternative.id
    with about_file(options.table):
        table = read_savings_table(read_grids(read_bytes(options.table)), project.service_date, Column.VERIFIED)
        if not table.columns.keys() & {Column.GUARANTEED, Column.VERIFIED}:
            raise InputError("The table has neither guaranteed nor verified savings.")
    columns = dict(table.columns)
    for column in (Column.GUARANTEED, Column.VERIFIED):
        # A yearly report may give only its own year.
        columns[column] = given_years(getattr(before.record, column)) | columns.get(column, {})
    dollars = Dollars(options.dollars or before.results.project.dollars)
    project, notes = with_report(before, project, columns, dollars)
    with about_file(options.study):
        results = calculate(project)
    found = verification(results, results.compare(results.base, results.outcome(id_)))
    notes = [*table.notes, *notes]
    if len(results.comparisons) > 1 and not options.alternative:
        notes.insert(0, f"{quoted(comparison.alternative.name)} was taken as built. --alternative names another.")
    if options.dollars and dollars is not found.results.project.dollars:
        raise InputError("A guarantee or a contract is in current dollars, so --dollars can't be constant.")
    if options.output:
        _write(results, options)
    if options.json:
        print_json(_answer(found, notes))
        return
    if options.output:
        print(f"Wrote {options.output}")
    else:
        print_blocks(verified_blocks(found))
    for note in notes:
        print(f"- {note}")
