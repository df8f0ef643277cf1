"""`blcc review`."""

from datetime import date
from pathlib import Path

from blcc_desktop.cli.options import Commands, Options, add_command, add_json, amount
from blcc_desktop.cli.output import print_json, print_remark
from blcc_desktop.cli.plain_text import print_blocks
from blcc_desktop.cli.portfolios import write_portfolio
from blcc_desktop.data.library import data_for
from blcc_desktop.data.new_study import new_portfolio
from blcc_desktop.data.rates import rates_edition
from blcc_desktop.engine.portfolio.common_ground import buys_energy
from blcc_desktop.engine.portfolio.screening import Screened, Total, by_sir, screen
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.engine.portfolio.study_review import StudyFigures
from blcc_desktop.files import FileError
from blcc_desktop.formats.portfolios.solver_output import quiet_plan
from blcc_desktop.formats.portfolios.study_folders import STUDY_SUFFIXES, Submissions, merge, read_submissions
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Ground, Portfolio
from blcc_desktop.reports.export import export
from blcc_desktop.reports.portfolio import ranking, studies
from blcc_desktop.text.wording import listed

_FIGURES = ("first_cost", "net_savings", "sir", "airr", "simple_payback", "savings", "investment")


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "review", review)
    add = parser.add_argument
    add("paths", metavar="PATH", nargs="+", help="a study, or a folder with studies in it or below it")
    add("--release", type=int, metavar="YEAR", help="the common edition of rates and prices; default: the newest")
    add("--budget", type=amount)
    add("--as-submitted", action="store_true", help="rank each study on its own figures, not on common ground")
    add("-o", "--output", type=Path, metavar="OUT", help="also write a .pdf, .docx, .xlsx, .html or .lccp file")
    add_json(parser)


def _portfolio(options: Options, found: Submissions) -> Portfolio:
    data = data_for(date.today(), options.release, any(map(buys_energy, found.studies.values())))
    first = Path(options.paths[0]).absolute()
    empty = new_portfolio(data, first.name if len(options.paths) == 1 and first.is_dir() else "Submitted studies")
    ground = Ground.SUBMITTED if options.as_submitted else Ground.COMMON
    return merge(empty.replace(budget=options.budget, ground=ground), found).portfolio


def _figures(found: StudyFigures | None) -> dict[str, object]:
    figures = {name: getattr(found, name) if found else None for name in _FIGURES}
    return {"alternative": found.alternative_name if found else None, **figures}


def _study(file: str, each: Screened) -> dict[str, object]:
    study, found = each.measure.study, each.review
    assert study and found
    return {
        "file": file,
        "name": each.measure.name,
        "installation": each.measure.facility,
        "module": study.module,
        "base_date": study.base_date.isoformat(),
        "editions": {"rates": rates_edition(study).year, "prices": study.data.prices.year},
        **_figures(found.submitted),
        "rules_not_met": found.rules_not_met,
        "findings_that_change_winner": [
            {"code": finding.code, "message": finding.printed, "effect": finding.price and finding.price.effect}
            for finding in found.decisive_findings
        ],
        "rerun": _figures(found.common),
        "warnings": each.cautions,
        "problem": found.problem or None,
    }


def _answer(portfolio: Portfolio, plan: Plan, files: list[str]) -> dict[str, object]:
    ranks = {position: rank for rank, position in enumerate(by_sir(plan.screened), 1)}
    chosen, data = Total.of(plan.screened[k] for k in plan.best.positions), portfolio.data
    return {
        "studies": [
            _study(files[k], each) | {"rank": None if each.problem else ranks[k], "chosen": k in plan.best.positions}
            for k, each in enumerate(plan.screened)
        ],
        "ranked_on": portfolio.ground,
        "editions": {"rates": data.rates.year, "prices": data.prices.year, "omb": data.omb_edition.year},
        "chosen": {"first_cost": chosen.first_cost, "net_savings": chosen.net_savings, "sir": chosen.sir},
        "gap": plan.best.gap,
        "warnings": ranking.portfolio_cautions(portfolio),
    }


def _write(path: Path, portfolio: Portfolio, plan: Plan) -> None:
    if path.suffix.lower() == ".xlsx":
        export(studies.review_workbook(portfolio, plan), path)
    else:
        write_portfolio(path, portfolio, plan)


def review(options: Options) -> int:
    """Rank many studies on common ground, and show each as it was submitted."""
    found = read_submissions(options.paths)
    if not (found.studies or found.unread):
        raise InputError(f"{listed(options.paths)}: No file there ends in {listed(STUDY_SUFFIXES, 'or')}.")
    portfolio, files = _portfolio(options, found), list(found.studies)
    screened = screen(portfolio)
    plan = quiet_plan(screened, portfolio.budget)
    faults = [(each.file, each.cause) for each in found.unread]
    faults += [(file, each.problem) for file, each in zip(files, screened, strict=True) if each.problem]
    errors = [{"file": file, "error": str(FileError(file, cause))} for file, cause in faults]
    if options.output and screened:
        _write(options.output, portfolio, plan)
    if options.json:
        print_json(_answer(portfolio, plan, files) | {"errors": errors, "passed_over": found.passed_over})
    elif screened:
        print_blocks([studies.review_facts(portfolio), ranking.verdict(portfolio, plan)])
        print_blocks(studies.study_tables(portfolio, plan))
        print_blocks(ranking.warnings(plan, ranking.portfolio_cautions(portfolio)))
    if found.passed_over:
        print_remark(f"note: These are not studies: {listed(found.passed_over, most=5)}.")
    for each in errors:
        print_remark(each["error"])
    return 1 if errors else 0
