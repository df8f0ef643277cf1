"""`blcc bills`."""

from pathlib import Path

from blcc_desktop.cli.options import Commands, Options, add_command, add_json, share, typed
from blcc_desktop.cli.output import print_json
from blcc_desktop.cli.plain_text import print_blocks
from blcc_desktop.data.spellings import parse_fuel
from blcc_desktop.engine.bills.prices import price_bills
from blcc_desktop.files import about_file, read_bytes
from blcc_desktop.formats.bills.bills_layout import find_layout
from blcc_desktop.formats.bills.bills_reader import read_bills
from blcc_desktop.formats.tables import read_grids
from blcc_desktop.reports.sections import bills as section


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "bills", bills)
    parser.add_argument("table", type=Path, metavar="TABLE", help="a workbook or CSV file of one meter's bills")
    about_ratchet = "the least demand billed, as a share of the year's highest peak: 0.8 or 80%%"
    parser.add_argument("--ratchet", type=share, default=0.0, metavar="R", help=about_ratchet)
    parser.add_argument("--fuel", type=typed(_supply), help="a fuel or water, if the table names none or several")
    add_json(parser)


def _supply(text: str) -> str:
    return "water" if text.strip().lower() == "water" else parse_fuel(text)


def bills(options: Options) -> None:
    """Work out the price of use, the demand rate and the fixed charges from a year of utility bills."""
    with about_file(options.table):
        layout = find_layout(read_grids(read_bytes(options.table)), options.table.name, options.fuel)
        reading = read_bills(layout, options.ratchet)
        prices = price_bills(reading.bills)
    if not options.json:
        print_blocks([*section.summary(prices, reading.remarks), section.bill_table(prices)])
        return
    source = reading.bills
    periods = zip(source.periods, prices.quantities, prices.use_prices, strict=False)
    print_json(
        {
            "fuel": source.fuel or "water",
            "unit": source.unit.label,
            "bills": len(prices.year.positions),
            "source": prices.year.description,
            "quantity": prices.quantity,
            "fixed": prices.fixed,
            "price": prices.price,
            "demand_rate": prices.demand_rate,
            "sewer_price": prices.sewer_price,
            "blended_price": prices.blended_price,
            "periods": [{"name": name, "quantity": quantity, "price": price} for name, quantity, price in periods],
            "billed_kw": prices.billed_kw,
            "how": prices.how,
            "warnings": [{"code": x.code, "message": x.message} for x in (*reading.remarks, *prices.remarks)],
        }
    )
