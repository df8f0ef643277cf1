"""The review of one submitted study: its figures as it came and on common ground, and the rules that it fails."""

from functools import lru_cache

from blcc_desktop.engine.portfolio.common_ground import on_common_ground
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.review.decision import late_payback
from blcc_desktop.engine.review.errors import blocking_errors
from blcc_desktop.model.choices import Category
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.findings import Finding, InputError, Status, StudyError
from blcc_desktop.model.portfolio.records import MOST_STUDIES, Ground
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Record


class StudyFigures(Record, frozen=True, kw_only=True):
    """The figures of one alternative against its study's base case, in dollars and years."""

    alternative: int
    alternative_name: str
    first_cost: float
    investment: float
    savings: float
    first_year_savings: float
    sir: float | None
    airr: float | None
    simple_payback: float | None
    """The payback that the study itself shows: line 5 of an ECIP sheet, or else that of the cash flows."""
    late_payback: str
    """A sentence, if the cash flows pay back over a year later than first-year savings suggest."""
    real_rate: float

    @property
    def net_savings(self) -> float:
        return self.savings - self.investment


class StudyReview(Record, frozen=True, kw_only=True):
    submitted: StudyFigures | None = None
    common: StudyFigures | None = None
    problem: str = ""
    """A message that says why `submitted` or `common` is missing, or "" if both are there."""
    failed_checks: tuple[Finding, ...] = ()
    decisive_findings: tuple[Finding, ...] = ()
    """The findings whose fix would change the submitted study's winner."""
    ground_notes: tuple[str, ...] = ()
    """Notes on what could not be switched to the portfolio's common rates and prices."""

    @property
    def rules_not_met(self) -> list[str]:
        return [check.rule for check in self.failed_checks]

    def on(self, ground: Ground) -> StudyFigures | None:
        return self.common if ground is Ground.COMMON else self.submitted


def _figures(results: Results, alternative: int | None) -> StudyFigures:
    """The figures of the alternative with this id or, if that is None, of the alternative that saves most."""
    rivals = [each for each in results.comparisons if alternative in (None, each.alternative.id)]
    if not rivals:
        which = "alternative" if alternative is None else "such alternative"
        raise InputError(f"Its study has no {which} to set against the base case.")
    found = max(filter(results.can_judge, rivals), key=lambda each: each.net_savings, default=None)
    if found is None:
        raise InputError("Its alternative has no amounts yet, so it can't be judged.")
    sheet = results.sheet(found)
    return StudyFigures(
        alternative=found.alternative.id,
        alternative_name=found.alternative.name,
        first_cost=0.0 - float(found.savings(False, (Category.INITIAL,)).sum()),
        investment=found.added_investment,
        savings=found.operating_savings,
        first_year_savings=sheet.first_year_savings,
        sir=found.ratios.sir,
        airr=found.ratios.airr,
        simple_payback=sheet.simple_payback if results.ecip else results.payback_years(found)[0],
        late_payback=late_payback(sheet, results),
        real_rate=results.rates.real,
    )


def rerun(study: Project, data: StudyData) -> tuple[Results, list[str]]:
    """The study's results on common ground, and the notes on how it was put there."""
    common, notes = on_common_ground(study, data)
    if errors := blocking_errors(common):
        raise InputError(f"It can't be rerun on common ground. {StudyError(*errors)}")
    return evaluate(common), notes


@lru_cache(maxsize=2 * MOST_STUDIES)
def review_study(study: Project, alternative: int | None, data: StudyData) -> StudyReview:
    """A study's figures as submitted and on common ground. Cached, since each edit screens a portfolio again."""
    # The rules are loaded only now, since a portfolio of an audit's measures needs none of them.
    from blcc_desktop.engine.calculate import calculate
    from blcc_desktop.engine.review.pricing import priced

    review = StudyReview()
    try:
        results = priced(calculate(study))
        review = StudyReview(
            failed_checks=tuple(check for check in results.checks if check.status is Status.NOT_MET),
            decisive_findings=tuple(each for each in results.findings if each.changes_winner),
        )
        review = review.replace(submitted=_figures(results, alternative))
        common, notes = rerun(study, data)
        return review.replace(common=_figures(common, alternative), ground_notes=tuple(notes))
    except InputError as error:
        return review.replace(problem=str(error))
