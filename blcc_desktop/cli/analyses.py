"""`blcc risk` and `blcc e3`."""

from dataclasses import asdict
from pathlib import Path

from blcc_desktop.cli.options import (
    Commands,
    Options,
    add_command,
    add_json,
    add_study_options,
    fraction,
    given_options,
    open_study,
)
from blcc_desktop.cli.output import print_json, print_remark
from blcc_desktop.cli.plain_text import print_blocks
from blcc_desktop.files import about_file, decode_text, read_bytes
from blcc_desktop.formats.json_file import load_json
from blcc_desktop.model.findings import InputError


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "risk", risk)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--draws", type=int, help="default: the project's own")
    parser.add_argument("--seed", type=int, help="default: the project's own")
    parser.add_argument("--spread", type=fraction, help="every item's amount is triangular within this share of itself")
    parser.add_argument(
        "--rate-spread", type=fraction, help="the discount rate and escalation are triangular within this"
    )
    add_json(parser)
    add_study_options(parser)

    parser = add_command(commands, "e3", e3)
    parser.add_argument("file", metavar="REQUEST.json")
    parser.set_defaults(json=True)


def risk(options: Options) -> None:
    """Run a Monte Carlo simulation of a project."""
    from blcc_desktop.engine.calculate import calculate
    from blcc_desktop.engine.risk.monte_carlo import Spread, simulate

    given = given_options(options, ("draws", "seed", "spread", "rate_spread"))
    if given.get("seed", 0) < 0 or not all(0 <= given.get(name, 0) <= 1 for name in ("spread", "rate_spread")):
        raise InputError("--seed can't be negative, and --spread and --rate-spread must be from 0 to 1.")
    with about_file(options.file):
        project = open_study(options.file, options)
        results = calculate(project.replace(risk=project.risk.replace(**given)))
        simulation = simulate(results)
    if not options.json:
        from blcc_desktop.reports.sections.uncertainty import simulation_blocks

        print_blocks(simulation_blocks(simulation))
        return
    chances, base = simulation.chances_lowest(simulation.lcc), results.rivals.index(results.base)
    alternatives = [
        {"name": outcome.name, **asdict(Spread.of(simulation.lcc[k])), "chance_lowest": chances[k]}
        | {"chance_sir_above_one": simulation.chance_sir_above_one(k, base)}
        for k, outcome in enumerate(results.outcomes)
    ]
    seed = results.project.risk.seed
    print_json({"file": options.file, "draws": simulation.draws, "seed": seed, "alternatives": alternatives})


def e3(options: Options) -> None:
    """Answer a request in the format of NIST's E3, offline."""
    from blcc_desktop.formats.e3.request import read_request
    from blcc_desktop.formats.e3.response import respond

    with about_file(options.file):
        request = read_request(load_json(decode_text(read_bytes(Path(options.file)))))
    for warning in request.warnings:
        print_remark(f"warning: {warning}")
    print_json(respond(request))
