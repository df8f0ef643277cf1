"""Warnings about the submitted studies in a portfolio, each alone and compared with the others."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from statistics import median_low

from blcc_desktop.data.rates import rates_edition
from blcc_desktop.engine.portfolio.common_ground import buys_energy
from blcc_desktop.engine.portfolio.study_review import StudyReview
from blcc_desktop.model.portfolio.records import Ground, Measure, Portfolio
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import matching
from blcc_desktop.model.span import ONE_YEAR
from blcc_desktop.text.wording import listed, month_year, percent, quoted


def counted_studies(count: int) -> str:
    return f"{count:,} {'study' if count == 1 else 'studies'}"


def _editions_of(study: Project) -> str:
    """The editions that a study uses, such as `2025 rates, 2022 prices`."""
    rates = f"{rates_edition(study).name} rates"
    return f"{rates}, {study.data.prices.name} prices" if buys_energy(study) else rates


def study_doubts(review: StudyReview, portfolio: Portfolio) -> Iterator[str]:
    """Sentences that cast doubt on one study's place in the portfolio's ranking."""
    if review.failed_checks:
        rules = [f"{check.rule} ({check.title[0].lower()}{check.title[1:]})" for check in review.failed_checks]
        yield f"As submitted, it does not meet {listed(rules)}."
    if count := len(review.decisive_findings):
        yield f"Fixing {'one finding' if count == 1 else f'any of {count} findings'} would change its winner."
    if portfolio.ground is Ground.COMMON:
        yield from review.ground_notes
    submitted, common = review.submitted, review.common
    if submitted and common and submitted.alternative != common.alternative:
        first, second = quoted(submitted.alternative_name), quoted(common.alternative_name)
        yield f"Its best alternative is {first} as submitted, and {second} on common ground."
    ranked = review.on(portfolio.ground)
    if ranked and not math.isclose(ranked.real_rate, portfolio.rate, abs_tol=5e-6):
        rates = f"{percent(ranked.real_rate, 3)} real, not the portfolio's {percent(portfolio.rate, 3)}"
        yield f"Its study is discounted at {rates}, so it is not ranked on equal terms."


def _are_far_apart(one: date, other: date) -> bool:
    return ONE_YEAR.after(min(one, other)) < max(one, other)


def _repeats(one: Measure, other: Measure) -> bool:
    """Whether two measures from one study can both be chosen, and may be the same alternative."""
    are_rivals = matching(one.group) == matching(other.group) != ""
    return not are_rivals and (one.alternative == other.alternative or None in (one.alternative, other.alternative))


def among_studies(measures: Sequence[Measure]) -> Iterator[tuple[int, str]]:
    """The position of each study that is dated far from the rest or seems to be there twice, and a warning for it."""
    studies = {k: measure.study for k, measure in enumerate(measures) if measure.study}
    if not studies:
        return
    middle = median_low(study.base_date for study in studies.values())
    names = {k: (matching(measures[k].name), matching(measures[k].facility)) for k in studies}
    copies = Counter((names[k], matching(measures[k].group)) for k in studies)
    far = {k for k, study in studies.items() if _are_far_apart(study.base_date, middle)}
    in_file: dict[str | int, list[int]] = defaultdict(list)
    for k in studies:
        in_file[measures[k].file or k].append(k)
    for k in studies:
        # Where the dates are scattered no study is the odd one, and `uneven_ground` says so once for all.
        if k in far and 3 * len(far) <= len(studies):
            median = month_year(middle)
            yield k, f"Its base date is over a year from the studies' median, {median}, so its dollars differ."
        if copies[names[k], ""] > 1 and not measures[k].group.strip():
            yield k, "Another study has the same name and installation. If they are one project, it is counted twice."
        elif any(j != k and _repeats(measures[k], measures[j]) for j in in_file[measures[k].file or k]):
            yield k, "Another row comes from the same file, so it may be counted twice. Advice: Give them one Group."


def uneven_ground(portfolio: Portfolio) -> Iterator[str]:
    """Sentences on how the portfolio's studies differ in editions or base dates, and so rank on unequal terms."""
    if not (studies := portfolio.studies):
        return
    if portfolio.ground is Ground.SUBMITTED:
        own = ((_editions_of(study), _editions_of(study.replace(data=portfolio.data))) for study in studies)
        if others := Counter(theirs for theirs, ours in own if theirs != ours):
            which = listed([f"{words} ({count:,})" for words, count in others.most_common()], most=3)
            yield f"Other editions than the portfolio's are used by {counted_studies(others.total())}: {which}."
    first, last = (pick(study.base_date for study in studies) for pick in (min, max))
    if _are_far_apart(first, last):
        yield f"The studies' base dates run from {month_year(first)} to {month_year(last)}, so their dollars differ."
