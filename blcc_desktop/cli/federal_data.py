"""`blcc data`, `factor` and `eerc`."""

import argparse
import sys
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

from blcc_desktop.cli.options import Commands, Options, add_command, add_json, fraction, typed
from blcc_desktop.cli.output import print_json, print_remark
from blcc_desktop.cli.plain_text import print_blocks
from blcc_desktop.data import library
from blcc_desktop.data.plausibility import doubts, is_unfit
from blcc_desktop.data.prices import PriceIndex
from blcc_desktop.data.spellings import parse_fuel, parse_sector
from blcc_desktop.files import FileError
from blcc_desktop.model.choices import CarbonPath, Fuel
from blcc_desktop.model.editions import Edition, EmissionEdition, PriceEdition
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.options.carbon import INTERAGENCY_PATHS
from blcc_desktop.reports.document import Bullets, Row, Table


def add_commands(commands: Commands) -> None:
    data = commands.add_parser("data", help="List, download, import, export or remove editions of federal data.")
    actions = data.add_subparsers(title="actions", metavar="ACTION", required=True)
    add_json(add_command(actions, "list", list_editions))
    parser = add_command(actions, "update", update_editions)
    parser.add_argument("--source", metavar="URL", help="ask only this service, which ends in /api, or this file")
    add_json(parser)
    parser = add_command(actions, "import", import_editions)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--force", action="store_true", help="import even if the figures look wrong")
    parser.add_argument("--dry-run", action="store_true", help="show what is in the file, and save nothing")
    add_json(parser)
    parser = add_command(actions, "export", export_edition)
    parser.add_argument("key", metavar="KEY")
    parser.add_argument("output", type=Path, metavar=f"OUT{library.SUFFIX}")
    add_command(actions, "remove", remove_edition).add_argument("key", metavar="KEY")

    parser = add_command(commands, "factor", factor)
    parser.add_argument("--rate", required=True, type=fraction, help="the real discount rate, such as 0.03")
    parser.add_argument("--years", required=True, type=int)
    parser.add_argument("--delay", type=int, default=0, help="years before the first payment's year")
    parser.add_argument("--life", type=float, help="years between purchases, for pif")
    growth = parser.add_mutually_exclusive_group()
    growth.add_argument("--escalation", type=fraction, default=0.0, help="a steady real rate")
    growth.add_argument("--fuel", type=typed(parse_fuel), help="escalate as DOE projects; needs --sector and --state")
    _add_price_options(parser, required=False)

    parser = add_command(commands, "eerc", eerc)
    _add_price_options(parser, required=True)
    parser.add_argument("--start", required=True, type=int, metavar="YEAR")
    parser.add_argument("--years", required=True, type=int)
    parser.add_argument("--inflation", type=fraction, help="default: EERC's")
    parser.add_argument("--share", required=True, action="append", type=typed(_share), metavar="FUEL=W")
    parser.add_argument("--carbon", choices=[path.value for path in INTERAGENCY_PATHS], help="add a carbon price")


def _add_price_options(parser: argparse.ArgumentParser, required: bool) -> None:
    parser.add_argument("--sector", required=required, type=typed(parse_sector))
    parser.add_argument("--state", required=required, help="a name or postal code")
    parser.add_argument("--release", type=int, metavar="YEAR", help="default: the newest in force")
    parser.add_argument("--case", default="", help="EIA's case, such as lowZTC")
    add_json(parser)


def _share(text: str) -> tuple[Fuel, float]:
    name, _, weight = text.partition("=")
    if not weight:
        raise InputError(f"Write {text} as FUEL=SHARE, such as electricity=0.7.")
    return parse_fuel(name), fraction(weight)


def _prices(options: Options) -> PriceEdition:
    return library.installed().prices(options.release or library.data_for(date.today()).prices.year, options.case)


def _described(edition: Edition) -> dict[str, Any]:
    from blcc_desktop.reports.federal.editions import coverage

    key = library.key_of(edition)
    return {
        "key": key,
        "kind": key.partition("-")[0],
        "release": None if isinstance(edition, EmissionEdition) else edition.year,
        "coverage": coverage(edition),
        "source": edition.source,
    }


def _table(editions: list[dict[str, Any]]) -> Table:
    rows = [Row([each["key"], each["coverage"], each["source"]]) for each in editions]
    return Table(["Key", "Coverage", "Source"], rows)


def list_editions(options: Options) -> None:
    """List the installed editions."""
    installed = library.installed()
    editions = [
        _described(installed.edition(key)) | {"imported": key in installed.imported, "site": key in installed.from_site}
        for key in installed.keys
    ]
    if options.json:
        print_json({"editions": editions, "damaged": installed.damaged})
    else:
        print_blocks([_table(editions), Bullets(installed.damaged)])


def update_editions(options: Options) -> None:
    """Download NIST's newest prices and discount rates."""
    from blcc_desktop.formats.download.newest import download

    if sys.stderr.isatty():
        print("Asking for the newest data. Ctrl+C cancels.", file=sys.stderr)
    try:
        found = download(lambda _: None, options.source)
    except KeyboardInterrupt:
        raise InputError("Cancelled. Nothing was saved.") from None
    library.install(*found.editions)
    release, editions = library.installed().price_years[-1], [_described(edition) for edition in found.editions]
    warnings = [{"code": "service-not-used", "message": found.caveat}] if found.caveat else []
    warnings += [{"code": "implausible", "message": flag} for edition in found.editions for flag in doubts(edition)]
    if options.json:
        answer = {"release": release, "updated": bool(editions), "editions": editions, "notes": found.notes}
        print_json(answer | {"warnings": warnings})
    else:
        remarks = Bullets([*(warning["message"] for warning in warnings), *found.notes])
        print_blocks([_table(editions), remarks] if editions else [remarks])
        print(f"{'Installed' if editions else 'Nothing new was found'}. The newest prices here are those of {release}.")


def import_editions(options: Options) -> int:
    """Import prices, discount rates or emission factors."""
    from blcc_desktop.formats.editions.edition_reader import read_editions

    found = read_editions(options.file)
    flags = [doubt for edition in found.editions for doubt in doubts(edition)]
    is_refused = any(map(is_unfit, found.editions)) and not options.force
    if is_imported := not (is_refused or options.dry_run):
        library.install(*found.editions)
    editions = [_described(edition) for edition in found.editions]
    answer = {
        "file": str(options.file),
        "release": max((each["release"] for each in editions if each["release"]), default=None),
        "imported": is_imported,
        "editions": editions,
        "notes": found.notes,
        "warnings": [{"code": "implausible", "message": flag} for flag in flags],
    }
    cause = f"Not imported, because the figures look wrong. {' '.join(flags)} Use --force to import it anyway."
    refusal = FileError(options.file, cause)
    if options.json:
        print_json(answer | ({"error": str(refusal)} if is_refused else {}))
    else:
        print_blocks([_table(editions), Bullets(found.notes + ([] if is_refused else flags))])
        print("Imported." if is_imported else "Nothing was saved.")
    if is_refused:
        print_remark(refusal)
    return 1 if is_refused else 0


def export_edition(options: Options) -> None:
    """Write an edition to a file that colleagues can import."""
    if options.key not in library.installed().keys:
        raise InputError(f"No edition is named {options.key}. `blcc data list` shows their keys.")
    library.export(options.output, library.installed().edition(options.key))
    print(f"Wrote {options.output}")


def remove_edition(options: Options) -> None:
    """Remove an imported edition. Saved studies keep their own copy."""
    library.remove(options.key)
    print(f"Removed {options.key}")


def factor(options: Options) -> None:
    """Give the SPV, UPV and repurchase factors."""
    from blcc_desktop.engine.calculators.factors import factors
    from blcc_desktop.reports.federal.calculator_answers import PricesUsed, factor_table

    escalator, notice = options.escalation, None
    if any((options.fuel, options.sector, options.state)):
        if not all((options.fuel, options.sector, options.state)):
            raise InputError("--fuel, --sector and --state go together.")
        prices = _prices(options)
        escalator = PriceIndex(prices).find(options.state, options.sector, options.fuel)
        notice = PricesUsed.today(prices, [escalator])
    found = factors(options.rate, options.years, options.delay, escalator, options.life)
    if options.json:
        print_json(asdict(found) | (notice.as_json() if notice else {}))
    else:
        table = factor_table(found, options.years, options.delay, bool(escalator))
        print_blocks([table, *(notice.blocks() if notice else [])])


def eerc(options: Options) -> None:
    """Give one escalation rate for an energy contract."""
    from blcc_desktop.engine.calculators.eerc import contract_rate, default_inflation
    from blcc_desktop.reports.federal.calculator_answers import PricesUsed, contract_rate_blocks

    prices = _prices(options)
    inflation = default_inflation(prices.year) if options.inflation is None else options.inflation
    if len(shares := dict(options.share)) < len(options.share):
        raise InputError("--share names a fuel twice.")
    carbon = (
        (INTERAGENCY_PATHS[CarbonPath(options.carbon)], library.installed().emissions()) if options.carbon else None
    )
    rate = contract_rate(prices, options.state, options.sector, options.start, options.years, inflation, shares, carbon)
    notice = PricesUsed.today(prices, [each.series for each in rate.fuels])
    if options.json:
        answer = {"real": rate.real, "nominal": rate.nominal(), "exact_real": rate.exact_real}
        print_json(answer | {"exact_nominal": rate.nominal(exact=True), "inflation": inflation} | notice.as_json())
    else:
        print_blocks([*contract_rate_blocks(rate)[1:], *notice.blocks()])
