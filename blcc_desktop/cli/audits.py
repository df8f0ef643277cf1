"""Reading the file and the options that `blcc screen` is given."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from blcc_desktop.cli.options import Options, given_options
from blcc_desktop.data.library import data_for
from blcc_desktop.data.new_study import new_portfolio
from blcc_desktop.data.places import letters
from blcc_desktop.engine.portfolio.cautions import uses_projections
from blcc_desktop.files import first_character, read_bytes
from blcc_desktop.formats.portfolios.audit import Audit
from blcc_desktop.formats.portfolios.audit_layout import PLAIN_HEADERS, Layout, find_layout
from blcc_desktop.formats.portfolios.buildingsync import is_buildingsync, read_buildingsync
from blcc_desktop.formats.portfolios.cells import price_in_dollars, read_figure, read_resource
from blcc_desktop.formats.portfolios.columns import Column, Role
from blcc_desktop.formats.portfolios.headers import understand
from blcc_desktop.formats.portfolios.lccp import read_lccp
from blcc_desktop.formats.portfolios.rows import read_measures
from blcc_desktop.formats.tables import read_grids
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Method, Portfolio
from blcc_desktop.model.portfolio.savings import Price
from blcc_desktop.text.parsing import parse_amount
from blcc_desktop.text.wording import listed, quoted

_MOST_ERRORS = 10


def parse_price(text: str) -> Price:
    name, _, figure = text.partition("=")
    if not (resource := read_resource(name)) or not figure:
        raise InputError(f"{quoted(text)} is not a price, such as electricity=0.11/kWh.")
    value, units = read_figure(figure, Column(name, Role.PRICE, resource), parse_amount)
    return Price(resource=resource, dollars=price_in_dollars(resource, value, units), unit=units.unit)


def _named_columns(pairs: list[str]) -> dict[str, Column]:
    """What each `--column OURS=YOURS` says a column holds, keyed by YOURS's letters. OURS may give fuel and unit."""
    told = {}
    for ours, _, theirs in (each.partition("=") for each in pairs):
        named = next((role for role in Role if letters(role.label) == letters(ours)), None)
        column = Column(ours, named) if named else understand(ours)
        if letters(ours) != "none" and (column.doubt or not column.role):
            raise InputError(
                f"--column {quoted(ours)} is not one of: {listed(['none', *PLAIN_HEADERS], 'or', 20)}; "
                "nor a header such as “Gas saved (therms)”."
            )
        told[letters(theirs)] = column
    return told


def _advice(layout: Layout) -> str:
    """A sentence that suggests the `--column` option that would fix the first doubtful or missing column."""
    if column := next((each for each in layout.columns if each.doubt), None):
        meant = replace(column, doubt="")
        if "$k" in column.doubt:
            meant = replace(meant, unit="$k")
        unit = f" ({meant.unit})" if meant.unit and meant.unit != column.unit else ""
        leaving = f'with --column "none={column.title}".'
        if meant.checked().doubt:
            return f"Convert it, or leave it out {leaving}"
        naming = f'--column "{column.label}{unit}={column.title}"'
        return f"To read it as {quoted(meant.reading)}, give {naming}. Or leave it out {leaving}"
    wanted = next((each.label for each in (Role.NAME, Role.INVESTMENT) if not layout.has(each)), Role.OVERALL.label)
    return f'If a column has it under another header, name that with --column "{wanted}=HEADER".'


def _audit(raw: bytes, options: Options) -> tuple[Audit, list[Column]]:
    if is_buildingsync(raw):
        return read_buildingsync(raw), []
    layout = find_layout(read_grids(raw), _named_columns(options.column), options.sheet)
    if options.method is None:
        layout.keep_first_release_figures()
    try:
        layout.check()
    except InputError as error:
        raise InputError(f"{error} {_advice(layout)}".strip()) from None
    return read_measures(layout), layout.columns


def read_portfolio(options: Options) -> tuple[Portfolio, Audit, list[Column]]:
    """The portfolio with the options applied, an `Audit` of the errors and notes from reading it, and its columns."""
    raw, data = read_bytes(Path(options.file)), data_for(date.today(), options.release, needs_prices=False)
    if first_character(raw) == "{":
        (portfolio, doubt), columns = read_lccp(raw), list[Column]()
        audit = Audit(places=[f"Measure {k + 1}" for k in range(len(portfolio.measures))])
        if doubt:
            audit.notes.append(doubt)
        if options.release not in (None, portfolio.data.prices.year):
            portfolio = portfolio.replace(data=data)
    else:
        audit, columns = _audit(raw, options)
        if not audit.measures:
            raise InputError(error_summary(audit.errors) or "The table has no measures.")
        portfolio = audit.added_to(new_portfolio(data, Path(options.file).stem).replace(method=Method.REPURCHASE))
    for price in options.price or ():
        portfolio = portfolio.with_price(price.resource, price)
    portfolio = portfolio.replace(**given_options(options, ("method", "rate", "years", "budget", "state", "sector")))
    if options.release not in (None, portfolio.data.prices.year) and uses_projections(portfolio):
        portfolio = portfolio.replace(data=data_for(date.today(), options.release))
    return portfolio, audit, columns


def error_summary(errors: list[str]) -> str:
    more = f" {len(errors) - _MOST_ERRORS:,} more rows have errors." if len(errors) > _MOST_ERRORS else ""
    return "\n  ".join(errors[:_MOST_ERRORS]) + more
