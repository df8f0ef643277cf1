"""`blcc compare`."""

from pathlib import Path

from blcc_desktop.cli.options import Commands, Options, add_command, add_json, alternative_position
from blcc_desktop.cli.output import print_json
from blcc_desktop.cli.plain_text import print_blocks
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.versions.changes import changes_between
from blcc_desktop.files import about_file
from blcc_desktop.formats.projects import open_project
from blcc_desktop.reports.export import export
from blcc_desktop.reports.versions import changes_answer, changes_report


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "compare", compare)
    parser.add_argument("earlier", type=Path, metavar="EARLIER")
    parser.add_argument("later", type=Path, metavar="LATER")
    parser.add_argument("--alternative", metavar="NAME", help="whose net savings to explain; default: the best")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="a .pdf, .docx, .xlsx or .html file")
    add_json(parser)


def _results(path: Path) -> Results:
    with about_file(path):
        return calculate(open_project(path))


def _alternative(results: Results, name: str) -> int:
    rivals = [each.alternative for each in results.comparisons] or list(results.outcomes)
    return rivals[alternative_position(name, [each.name for each in rivals], "the later version's ")].id


def compare(options: Options) -> None:
    """List what changed between two versions of a study, and what each change is worth."""
    earlier, later = _results(options.earlier), _results(options.later)
    changes = changes_between(earlier, later, _alternative(later, options.alternative) if options.alternative else None)
    if options.output:
        export(changes_report(changes, options.earlier.name, options.later.name), options.output)
    if options.json:
        print_json(changes_answer(changes))
    elif options.output:
        print(f"Wrote {options.output}")
    else:
        print_blocks(changes_report(changes, options.earlier.name, options.later.name).blocks)
