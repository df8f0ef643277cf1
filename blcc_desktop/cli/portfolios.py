"""`blcc screen`."""

import argparse
from operator import attrgetter
from pathlib import Path

from blcc_desktop.cli.audits import error_summary, parse_price, read_portfolio
from blcc_desktop.cli.options import Commands, Options, add_command, add_json, amount, fraction, typed
from blcc_desktop.cli.output import print_json, print_remark
from blcc_desktop.cli.plain_text import print_blocks
from blcc_desktop.data.spellings import parse_sector
from blcc_desktop.engine.portfolio import screening
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.files import FileError, about_file, read_bytes, write_atomically
from blcc_desktop.formats.portfolios.audit import Audit
from blcc_desktop.formats.portfolios.cells import read_state
from blcc_desktop.formats.portfolios.columns import Column
from blcc_desktop.formats.portfolios.cts import Template
from blcc_desktop.formats.portfolios.lccp import FORMAT
from blcc_desktop.formats.portfolios.solver_output import quiet_plan
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Method, Portfolio
from blcc_desktop.model.record import matching
from blcc_desktop.reports.document import Facts, Row, Table
from blcc_desktop.reports.export import export
from blcc_desktop.reports.portfolio.groupings import totals
from blcc_desktop.reports.portfolio.ranking import (
    ground_words,
    implied_prices,
    portfolio_cautions,
    prices_used,
    ranking_table,
    verdict,
)
from blcc_desktop.text.wording import quoted, quoted_list

_MOST_NOTES = 25
_MOST_SEARCHED_TWICE = 3000
"""The most measures for which the budget is searched again by the own-life method. More would take seconds."""
_SAMPLED = 300
_FIGURES = (
    "net_savings", "sir", "airr", "levelized_cost", "simple_payback", "upv", "upv_star", "pif", "first_cost",
    "investment", "savings", "years",
)  # fmt: skip


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "screen", screen)
    add = parser.add_argument
    add("file", metavar="TABLE", help="a CSV file, a workbook, a BuildingSync audit or a .lccp portfolio")
    add("--method", type=Method, choices=list(Method), help="default: repurchase, or a portfolio's own")
    add("--rate", type=fraction, help="the real discount rate; default: DOE's")
    add("--years", type=int, help="default: 25")
    add("--release", type=int, metavar="YEAR", help="default: the newest in force")
    add("--budget", type=amount)
    add("--state", type=typed(read_state), help="for measures that name none; default: U.S. Average")
    add("--sector", type=typed(parse_sector), help="for measures that name none; default: commercial")
    add("--price", type=typed(parse_price), action="append", metavar="FUEL=PRICE", help="such as electricity=0.11/kWh")
    add("--column", action="append", default=[], metavar="OURS=YOURS", help="match a header; none=YOURS drops one")
    # Keep --c as short for --column. With --cts beside it, argparse would refuse it as ambiguous.
    add("--c", dest="column", action="append", help=argparse.SUPPRESS)
    add("--sheet", help="the sheet of a workbook to read")
    add("--cts", type=Path, metavar="TEMPLATE", help="write OUT as a filled copy of this CTS evaluation template")
    add("-o", "--output", type=Path, metavar="OUT", help="also write a .pdf, .docx, .xlsx, .html or .lccp file")
    add_json(parser)


def _fill_cts(options: Options, portfolio: Portfolio, plan: Plan) -> list[str]:
    """Write the filled CTS template. The notes returned name the required cells that are still empty."""
    with about_file(options.cts):
        template = Template(read_bytes(options.cts))
        filling = template.filling(portfolio, plan.one_of_each_group())
        write_atomically(options.output, template.filled(filling))
    return [*(f"CTS requires these empty cells. {each}" for each in filling.unfilled), *filling.notes]


def write_portfolio(path: Path, portfolio: Portfolio, plan: Plan) -> None:
    if path.suffix.lower() == FORMAT.suffix:
        write_atomically(path, FORMAT.encode(portfolio))
        return
    from blcc_desktop.reports.portfolio.report import portfolio_report

    export(portfolio_report(portfolio, plan), path)


def _print_tables(portfolio: Portfolio, plan: Plan, columns: list[Column]) -> None:
    if read := [Row([column.title, column.reading]) for column in columns if column.role]:
        print_blocks([Table(["Column", "Read as"], read)])
    facts = [("Method", portfolio.method.label), ("Energy prices", portfolio.data.prices.name)]
    if portfolio.studies:
        facts.append(("Studies ranked", ground_words(portfolio)))
    print_blocks([Facts(facts), verdict(portfolio, plan), ranking_table(plan), *totals(plan)])


def _answer(portfolio: Portfolio, plan: Plan) -> dict[str, object]:
    def names(positions: frozenset[int]) -> list[str]:
        return [plan.screened[k].measure.name for k in sorted(positions)]

    figures_of = attrgetter(*_FIGURES)
    measures = [
        {
            "name": each.measure.name,
            **(dict.fromkeys(_FIGURES) if each.problem else dict(zip(_FIGURES, figures_of(each), strict=True))),
            "facility": each.measure.facility,
            "category": each.measure.category,
            "funding": each.measure.funding,
            "goal": each.measure.goal,
            "net_savings_over_one_period": each.over_one_period and each.compared_net_savings,
            "warnings": each.cautions,
            "problem": each.problem or None,
            **({"rules_not_met": each.review.rules_not_met} if each.review else {}),
        }
        for each in plan.screened
    ]
    return {
        "measures": measures,
        "selected": names(plan.best.positions),
        "net_savings": plan.best.net_savings,
        "gap": plan.best.gap,
        "selected_by_sir": names(plan.ranked.positions),
        "net_savings_by_sir": plan.ranked.net_savings,
        "can_be_carried": names(plan.can_be_carried),
        "method": portfolio.method,
        **prices_used(portfolio).as_json(),
    }


def _own_life_changes(portfolio: Portfolio, plan: Plan) -> tuple[frozenset[int], frozenset[int], str]:
    """The positions of measures that the own-life method would add, those it would drop, and any caveat in words."""
    by_own_life, measures = portfolio.replace(method=Method.OWN_LIFE), portfolio.measures
    budget, proviso = portfolio.budget, ""
    if len(measures) > _MOST_SEARCHED_TWICE:
        budget, proviso = None, "" if budget is None else ", if there were no budget"
        # In a long table, the first measures that stand alone nearly always show a difference.
        linked = {matching(each.requires) for each in measures if each.requires}
        alone = [
            k
            for k, m in enumerate(measures[:_SAMPLED])
            if not (m.group or m.bundle or m.requires or m.must_do or m.total_dollars or matching(m.name) in linked)
        ]
        sample = screening.screen(by_own_life.replace(measures=tuple(measures[k] for k in alone)))
        ours = frozenset(k for k in alone if plan.screened[k].net_savings > 0)
        theirs = frozenset(k for k, each in zip(alone, sample, strict=True) if each.net_savings > 0)
        if ours != theirs:
            return theirs - ours, ours - theirs, f", among the first {_SAMPLED} measures alone{proviso}"
        plan = quiet_plan(plan.screened, None) if proviso else plan
    other = quiet_plan(screening.screen(by_own_life), budget).best.positions
    return other - plan.best.positions, plan.best.positions - other, proviso


def _own_life_note(portfolio: Portfolio, plan: Plan) -> list[str]:
    """A note on how the choice differs by the own-life method, which is the window's default and not this command's."""
    try:
        added, dropped, proviso = _own_life_changes(portfolio, plan)
    except InputError:
        return []
    changes = [
        f"{verb} {quoted_list((portfolio.measures[k].name for k in sorted(positions)), most=5)}"
        for verb, positions in (("add", added), ("drop", dropped))
        if positions
    ]
    note = f"--method own-life, which follows 10 CFR 436 and is the window's default, would {', and '.join(changes)}"
    return [f"{note}{proviso}."] if changes else []


def _errors_and_notes(portfolio: Portfolio, audit: Audit, plan: Plan) -> tuple[list[str], list[str]]:
    errors, notes = list(audit.errors), [*audit.notes, *portfolio_cautions(portfolio), *implied_prices(portfolio)]
    for k, (place, each) in enumerate(zip(audit.places, plan.screened, strict=True)):
        if each.problem:
            # A figure that the audit itself leaves open is no fault of the file.
            (notes if each.measure.unknown else errors).append(f"{place}, {quoted(each.measure.name)}: {each.problem}")
        notes += [f"{place}: {words}" for words in (*each.cautions, plan.obstacles.get(k)) if words]
    return errors, notes


def _print_notes(notes: list[str]) -> None:
    for note in notes[:_MOST_NOTES]:
        print_remark(f"note: {note}")
    if len(notes) > _MOST_NOTES:
        print_remark(f"note: {len(notes) - _MOST_NOTES:,} more are in the JSON's notes.")


def screen(options: Options) -> int:
    """Rank a table of measures, and choose the best set within a budget."""
    if options.cts and not (options.output and options.output.suffix.lower() == options.cts.suffix.lower()):
        raise InputError(f"--cts needs -o with a name that ends in {options.cts.suffix or '.xlsx'}.")
    with about_file(options.file):
        portfolio, audit, columns = read_portfolio(options)
        screened = screening.screen(portfolio)
        plan = quiet_plan(screened, portfolio.budget)
        errors, notes = _errors_and_notes(portfolio, audit, plan)
        if portfolio.method is Method.REPURCHASE:
            notes[:0] = _own_life_note(portfolio, plan)
    is_usable = not all(each.problem for each in screened) or not screened
    if is_usable and options.cts:
        notes[:0] = _fill_cts(options, portfolio, plan)
    elif is_usable and options.output:
        write_portfolio(options.output, portfolio, plan)
    _print_notes(notes)
    fault = FileError(options.file, error_summary(errors or notes))
    if not is_usable:
        raise fault
    if options.json:
        readings = [{"header": column.title, "read_as": column.reading} for column in columns if column.title]
        answer = _answer(portfolio, plan) | {"columns": readings, "notes": notes, "errors": errors}
        print_json(answer | {"error": str(fault)} if errors else answer)
    else:
        _print_tables(portfolio, plan, columns)
    if errors:
        print_remark(fault)
    return 1 if errors else 0
