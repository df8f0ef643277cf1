"""The review of many studies: a row for each, as submitted and on common ground."""

from collections.abc import Iterable, Mapping, Sequence
from os.path import commonpath
from pathlib import Path

from blcc_desktop.data.rates import rates_edition
from blcc_desktop.engine.portfolio.common_ground import buys_energy
from blcc_desktop.engine.portfolio.screening import Screened, by_sir
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.model.portfolio.records import Ground, Portfolio
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.document import (
    NO_VALUE,
    Block,
    Bullets,
    Cell,
    Document,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Row,
    Table,
    Weight,
    unless_empty,
)
from blcc_desktop.reports.kinds import fingerprint_of
from blcc_desktop.reports.portfolio import ranking
from blcc_desktop.reports.portfolio.groupings import totals
from blcc_desktop.reports.tidying import edited
from blcc_desktop.text.wording import money, month_year
from blcc_desktop.version import PRODUCT_VERSION

STUDY, RANK, CHOSEN = "Study", "Rank", "Chosen"
INSTALLATION, MODULE, EDITIONS = "Installation", "Module", "Editions: rates / prices"
FIRST_COST, RULES, FINDINGS = "First cost", "Rules not met", "Findings that change the winner"
_BASE_DATE, _FILE, _ALTERNATIVE = "Base date", "File", "Alternative"
_FIGURES = {
    Ground.SUBMITTED: ("Net savings, as submitted", "SIR, as submitted"),
    Ground.COMMON: ("Net savings, common ground", "SIR, common ground"),
}
BOTH_FIGURES = (*_FIGURES[Ground.SUBMITTED], *_FIGURES[Ground.COMMON])
HEADERS = (STUDY, INSTALLATION, MODULE, EDITIONS, RANK, CHOSEN, FIRST_COST, *BOTH_FIGURES, RULES, FINDINGS)
_SUBMITTED = (STUDY, RANK, _ALTERNATIVE, MODULE, EDITIONS, _BASE_DATE, _FILE)
_COMMON_GROUND = (
    "On common ground, each study is rerun on one edition of rates and prices, on the calendar basis, at the federal "
    "discount rate, and with DOE's projection in place of any energy escalation that has no source. Its amounts, "
    "dates and study period stay as they were submitted."
)
_METHOD = (
    "A study's figures are those of its best alternative against its base case. The rules and findings are those of "
    "the study as submitted. The chosen set has the most net savings whose first costs fit the budget (10 CFR "
    "436.18(f)), and its SIR is its savings over its investment. A study that fails a rule is marked, and is still "
    "ranked. Those that save money with no SIR, such as financed projects, are ranked first, by their net savings."
)


def short_paths(portfolio: Portfolio) -> dict[str, str]:
    """A map from each submitted file's path to its path relative to the folder that holds them all."""
    files = portfolio.files
    try:
        top = commonpath([Path(file).parent for file in files])
    except ValueError:
        # There are no files, or they are on different drives.
        return {file: file for file in files}
    return {file: str(Path(file).relative_to(top)) for file in files}


def _study_cells(each: Screened, ground: Ground) -> dict[str, Cell]:
    """A study's table cells by column header, other than Rank, Chosen and File, which depend on the other studies."""
    study, review = each.measure.study, each.review
    assert study
    cells: dict[str, Cell] = {
        STUDY: each.measure.label,
        INSTALLATION: each.measure.facility,
        MODULE: study.rules.short_name,
        EDITIONS: f"{rates_edition(study).name} / {study.data.prices.name if buys_energy(study) else NO_VALUE}",
        _BASE_DATE: month_year(study.base_date),
        FIRST_COST: Figure(None if each.problem else each.first_cost),
        RULES: ", ".join(review.rules_not_met) if review else "",
        FINDINGS: " ".join(finding.printed for finding in review.decisive_findings) if review else "",
    }
    for which, (net_savings, sir) in _FIGURES.items():
        found = review.on(which) if review else None
        cells[net_savings] = Figure(found.net_savings if found else None)
        cells[sir] = Figure(found.sir if found else None, "number", 2)
        if which is ground:
            cells[_ALTERNATIVE] = found.alternative_name if found else ""
    return cells


def ranked_cells(portfolio: Portfolio, screened: Sequence[Screened], plan: Plan | None) -> dict[int, dict[str, Cell]]:
    """Each study's cells by header, keyed by its position in the portfolio, best first. Chosen needs a `plan`."""
    files = short_paths(portfolio)
    return {
        position: {
            **_study_cells(each, portfolio.ground),
            RANK: Figure(None if each.problem else rank, "number"),
            CHOSEN: ranking.choice(plan, position) if plan else "",
            _FILE: files.get(each.measure.file, ""),
        }
        for rank, position in enumerate(by_sir(screened), 1)
        if (each := screened[position]).measure.study
    }


def _table(headers: Sequence[str], studies: Iterable[Mapping[str, Cell]]) -> Table:
    rows = [Row([each[name] for name in headers], Weight.FLAGGED if each[RULES] else Weight.NORMAL) for each in studies]
    return Table(headers, rows)


def study_tables(portfolio: Portfolio, plan: Plan) -> list[Block]:
    """The window's wide table of studies, split to fit a page: the ranking, any findings, and what was submitted."""
    studies = list(ranked_cells(portfolio, plan.screened, plan).values())
    headers = [STUDY, INSTALLATION, RANK, CHOSEN, FIRST_COST, *BOTH_FIGURES, RULES]
    blocks: list[Block] = [_table(headers, studies).without_empty_columns()]
    if any(each[RULES] for each in studies):
        blocks.append(Paragraph.muted("The rules not met are those of each study as it was submitted."))
    blocks += ranking.key_to_choices(plan)
    doubted = _table([STUDY, RANK, FINDINGS], [each for each in studies if each[FINDINGS]])
    blocks += unless_empty(Heading("Findings that would change a study's winner", 2), doubted.without_empty_columns())
    return [*blocks, Heading("What was submitted", 2), _table(_SUBMITTED, studies).without_empty_columns()]


def unread_files(portfolio: Portfolio) -> list[str]:
    files, held = short_paths(portfolio), {each.file for each in portfolio.measures}
    kept = " The version that was read before is still ranked."
    return [f"{files[each.file]}: {each.cause}{kept * (each.file in held)}" for each in portfolio.unread]


def common_ground_note(portfolio: Portfolio) -> Paragraph:
    return Paragraph.muted(_COMMON_GROUND, f"The editions are {ranking.common_editions(portfolio)}.")


def about_the_studies(portfolio: Portfolio) -> list[Block]:
    unread = unless_empty(Heading("Files that could not be read", 2), Bullets(unread_files(portfolio)))
    method = [common_ground_note(portfolio), Paragraph.muted(_METHOD)]
    return [*unread, Heading("How the studies were compared", 2), *method]


def review_facts(portfolio: Portfolio) -> Facts:
    facts = [("Studies ranked", ranking.ground_words(portfolio))]
    facts.append(("Budget", "No limit" if portfolio.budget is None else money(portfolio.budget)))
    if portfolio.unread:
        facts.append(("Files not read", f"{len(portfolio.unread):,}, which are listed below"))
    return Facts(facts)


def _document(portfolio: Portfolio, blocks: Sequence[Block]) -> Document:
    ground = ranking.ground_name(portfolio)
    provenance = f"{PRODUCT_VERSION} · ranked {ground} · inputs {fingerprint_of(portfolio)}"
    return Document(portfolio.title, f"Review of studies, ranked {ground}", blocks, provenance)


def review_report(portfolio: Portfolio, plan: Plan, progress: Progress = no_progress) -> Document:
    blocks: list[Block] = [Heading("Ranking"), review_facts(portfolio), ranking.verdict(portfolio, plan)]
    blocks += [*study_tables(portfolio, plan), *ranking.printed_warnings(portfolio, plan)]
    progress(0.5)
    blocks += [ranking.chart(plan), *totals(plan), *about_the_studies(portfolio)]
    return _document(portfolio, list(edited(blocks)))


def review_workbook(portfolio: Portfolio, plan: Plan, progress: Progress = no_progress) -> Document:
    """The review for Excel, with every column in one table on its first sheet."""
    studies = ranked_cells(portfolio, plan.screened, plan).values()
    headers = [*HEADERS[:-1], _ALTERNATIVE, _BASE_DATE, _FILE, FINDINGS]
    blocks: list[Block] = [Heading(f"Studies ranked {ranking.ground_name(portfolio)}"), _table(headers, studies)]
    progress(0.5)
    blocks += [Heading("Choice and method"), review_facts(portfolio), ranking.verdict(portfolio, plan)]
    blocks += [*ranking.key_to_choices(plan), *ranking.printed_warnings(portfolio, plan), *totals(plan)]
    return _document(portfolio, [*blocks, *about_the_studies(portfolio)])
