"""`blcc run`, `report` and `convert`."""

import glob
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from blcc_desktop.cli.options import Commands, Options, add_command, add_json, add_study_options, open_study
from blcc_desktop.cli.output import json_text, print_remark
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import Results
from blcc_desktop.files import FileError, about_file, write_atomically
from blcc_desktop.formats import lcca
from blcc_desktop.formats.projects import open_project
from blcc_desktop.formats.targets import TARGETS
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Project
from blcc_desktop.paths import PACKED_RUNTIME
from blcc_desktop.reports.answer import answer
from blcc_desktop.reports.catalog import KINDS, SECTIONS
from blcc_desktop.reviewing import reviewed
from blcc_desktop.text.wording import listed

_FILES_PER_WORKER, _MOST_WORKERS, _BATCH = 100, 8, 10


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "run", run)
    parser.add_argument("files", nargs="+", metavar="FILE")
    add_json(parser)
    add_study_options(parser)

    parser = add_command(commands, "report", report)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="OUT", help="a .pdf, .docx, .xlsx or .html file"
    )
    parser.add_argument("--kind", choices=KINDS, default="full")
    parser.add_argument("--section", action="append", choices=SECTIONS, help="a part of the full report; default: all")
    parser.add_argument("--earlier", metavar="EARLIER", help="take an ERCIP request's original figures from this file")
    add_study_options(parser)

    parser = add_command(commands, "convert", convert)
    parser.add_argument("file", metavar="IN")
    parser.add_argument("output", type=Path, metavar="OUT", help=".lcca, .xml for BLCC 5.3, or .blcc for web BLCC")
    add_study_options(parser)


def _matches(pattern: str) -> list[str]:
    """The files that match a wildcard. Brackets are part of a name, as on Windows, unless that finds nothing."""
    return sorted(glob.glob(pattern.replace("[", "[[]")) or glob.glob(pattern))  # noqa: PTH207


def _expanded(names: list[str]) -> Iterator[str]:
    """The file names with their wildcards expanded, which Windows shells leave to the program."""
    for name in names:
        is_pattern = ("*" in name or "?" in name) and not Path(name).exists()
        yield from (_matches(name) if is_pattern else []) or [name]


def _opened(name: str, options: Options) -> Project | InputError:
    try:
        return open_study(name, options)
    except InputError as error:
        return error


def _json_line(name: str, opened: Project | InputError) -> tuple[str, str]:
    """A pair: the JSON line for a project or for the error in opening it, and the error message, or "" if none."""
    try:
        with about_file(name):
            if isinstance(opened, InputError):
                raise opened
            return json_text({"file": name, **answer(reviewed(opened))}), ""
    except InputError as error:
        return json_text({"file": name, "error": str(error)}), str(error)


def _json_batch(names: list[str], options: Options) -> list[tuple[str, str]]:
    """Each file's (JSON line, error message). Reading all the files before calculating any is 6% quicker."""
    opened = [_opened(name, options) for name in names]
    return list(map(_json_line, names, opened))


def _json_lines(names: list[str], options: Options) -> Iterator[tuple[str, str]]:
    """Each file's (JSON line, error message), in order. A long list is shared among processes where possible."""
    work, done = partial(_json_batch, options=options), 0
    batches = [names[first : first + _BATCH] for first in range(0, len(names), _BATCH)]
    workers = min(os.cpu_count() or 1, len(names) // _FILES_PER_WORKER, _MOST_WORKERS)
    if workers > 1:
        import multiprocessing
        from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

        if PACKED_RUNTIME:
            # There sys.executable is blcc.exe, which would take a worker's arguments for a command.
            multiprocessing.set_executable(str(PACKED_RUNTIME / "python.exe"))
        with suppress(OSError, NotImplementedError, BrokenExecutor), ProcessPoolExecutor(workers) as pool:
            for lines in pool.map(work, batches):
                done += 1
                yield from lines
    for batch in batches[done:]:
        yield from work(batch)


def run(options: Options) -> int:
    """Calculate projects: .lcca files, either BLCC's files or E3 requests."""
    names, status = list(_expanded(options.files)), 0
    if options.json:
        for line, error in _json_lines(names, options):
            print(line)
            if error:
                print_remark(error)
                status = 1
        return status
    for name in names:
        try:
            with about_file(name):
                _print_results(name, reviewed(open_study(name, options)))
        except InputError as unusable:
            print_remark(unusable)
            status = 1
    return status


def _print_results(name: str, results: Results) -> None:
    from blcc_desktop.cli.plain_text import print_blocks
    from blcc_desktop.reports.document import Facts, Heading, Tiles
    from blcc_desktop.reports.sections import input_listing, method, summary

    figures = [block for block in summary.summary(results) if results.ecip or not isinstance(block, Tiles)]
    heading, assumptions = Heading(f"{results.project.title} ({name})"), Facts(input_listing.assumptions(results))
    print_blocks([heading, assumptions, *figures, *method.warnings(results, with_advice=True)])


def _with_originals(project: Project, name: str) -> Project:
    from blcc_desktop.engine.versions.originals import with_originals

    if not project.rules.entered_as_savings:
        raise InputError("--earlier is for ECIP studies.")
    with about_file(name):
        earlier = calculate(open_project(name))
    return with_originals(project, earlier, Path(name).name)


def report(options: Options) -> None:
    """Write a report as PDF, Word, Excel or HTML."""
    from blcc_desktop.reports.contract.section import NO_FINANCING
    from blcc_desktop.reports.export import export
    from blcc_desktop.reports.kinds import build_report

    with about_file(options.file):
        project = open_study(options.file, options)
        results = reviewed(_with_originals(project, options.earlier) if options.earlier else project)
        document = build_report(results, options.kind, Path(options.file).name, options.section or SECTIONS)
        export(document, options.output, results)
    print(f"Wrote {options.output}")
    if NO_FINANCING in document.blocks:
        print(f"{NO_FINANCING.title}. {NO_FINANCING.text}")


def convert(options: Options) -> None:
    """Convert a project to our format, or to either BLCC's."""
    targets, suffix = {target.suffix: target for target in TARGETS}, options.output.suffix.lower()
    if suffix != lcca.SUFFIX and suffix not in targets:
        raise FileError(options.output, f"The name must end in {listed([lcca.SUFFIX, *targets], 'or')}.")
    with about_file(options.file):
        project = open_study(options.file, options)
        notes = [*project.import_differences, *project.import_notes]
        if suffix in targets:
            exported = targets[suffix].export(project)
            content, notes = exported.content, notes + exported.notes
        else:
            content = lcca.encode(project)
    write_atomically(options.output, content)
    print(f"Wrote {options.output}", *(f"- {note}" for note in notes), sep="\n")
