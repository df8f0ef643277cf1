"""`blcc energyplus`."""

from dataclasses import asdict
from pathlib import Path

from blcc_desktop.cli.options import Commands, Options, add_command, add_json
from blcc_desktop.cli.output import print_json
from blcc_desktop.cli.plain_text import print_blocks
from blcc_desktop.files import FileError
from blcc_desktop.formats.energyplus.own_totals import doubts, ignored_inputs, own_totals
from blcc_desktop.formats.energyplus.runs import read_run
from blcc_desktop.reports.sections import energyplus as section


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "energyplus", energyplus)
    parser.add_argument("model", type=Path, metavar="MODEL", help="an IDF or epJSON file")
    parser.add_argument("--table", type=Path, metavar="EPLUSTBL", help="the run's tables, HTML or CSV, for its bills")
    add_json(parser)


def energyplus(options: Options) -> None:
    """Give a model's life-cycle cost as EnergyPlus figures it."""
    run = read_run(options.model, options.table)
    totals = own_totals(run)
    if totals is None or run.model.parameters is None:
        raise FileError(options.model, "The model has no LifeCycleCost:Parameters, so it has no life-cycle cost.")
    notes = [*doubts(run, totals), *ignored_inputs(run, run.model.parameters)]
    if options.json:
        print_json(asdict(totals) | {"notes": notes})
    else:
        print_blocks(section.own_totals(totals, notes))
