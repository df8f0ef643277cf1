"""Exporting a study for a reviewer who has BLCC 5.3."""

from collections.abc import Iterator

import numpy as np

from blcc_desktop.data.rates import study_inflation
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.review.errors import blocking_errors
from blcc_desktop.engine.timeline import DAYS_PER_YEAR
from blcc_desktop.formats.blcc5 import program, xml_reader, xml_writer
from blcc_desktop.formats.blcc5.expand import expand
from blcc_desktop.formats.blcc5.program import PROGRAM
from blcc_desktop.formats.exported import Export
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Basis, Dollars
from blcc_desktop.model.costs import Capital
from blcc_desktop.model.findings import InputError, StudyError
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.text.wording import listed, long_date, money, percent, quoted

_LEAST_DRIFT = 0.01
"""The floor on the discount rate used to judge how much a one-day shift could move a present value."""
_SMALL_SHARE = 0.001
"""A share of all present values: more than counting in days can move a total, but less than another method would."""
_REGION_NOTE = (
    "BLCC opens the file only where Windows has the US date format. "
    "Daylight saving time there can move its figures by a few dollars in a million."
)


def to_blcc5(project: Project) -> Export:
    if errors := blocking_errors(project):
        raise StudyError(*errors)
    study = expand(project)
    content = xml_writer.encode(study)
    try:
        # Reading the file back shows what BLCC will make of it.
        opened = program.as_opened(xml_reader.decode(content.decode("ascii")))
    except InputError as error:
        raise InputError(f"Written out for BLCC, the study is past a limit, so it can't be checked. {error}") from None
    return Export(content, [*_forecast(evaluate(project), opened), *study.notes, _REGION_NOTE])


def _forecast(ours: Results, opened: Project) -> Iterator[str]:
    """Notes on where BLCC's reports will differ from ours. `opened` is the exported study as BLCC reads it."""
    if reasons := list(program.refusals(opened)):
        yield f"{PROGRAM} will open the file but give no report, because {listed(reasons)}."
    project, theirs = ours.project, program.blcc_results(opened)
    yield from _differences(ours, theirs, opened)
    yield from _first_click_notes(opened, theirs)
    if ours.ecip:
        here, there = ours.ecip.first_year_savings, program.first_year_savings(theirs)
        if abs(here - there) >= HALF_A_CENT:
            yield f"BLCC's payback rests on first-year savings of {money(there, 2)}, against {money(here, 2)} here."
    if project.dollars is Dollars.CURRENT and abs(study_inflation(project) - study_inflation(opened)) > 1e-9:
        yield (
            f"{PROGRAM} assumes {percent(study_inflation(opened))} inflation, against "
            f"{percent(study_inflation(project))} here. That changes its nominal rates, cash flows and annual values, "
            "but no present value."
        )
    shares = (100 * cost.residual_share for cost in of_kind(opened.costs, Capital))
    if any(abs(share - round(share, 2)) > 1e-9 for share in shares):
        yield "Visiting a component's Investment Cost screen in BLCC rounds its residual value factor to 0.01%."


def _totals(results: Results) -> list[tuple[str, float]]:
    """Each alternative's name and life-cycle cost, base case first. For ECIP, one name and the discounted savings."""
    if results.ecip:
        return [(results.outcomes[0].name, results.ecip.discounted_savings)]
    return [(each.name, each.lcc) for each in sorted(results.outcomes, key=lambda each: each is not results.base)]


def _total_name(results: Results) -> str:
    return "discounted savings" if results.ecip else "a life-cycle cost"


def _changes(before: Results, after: Results) -> list[tuple[str, str, str]]:
    """The quoted name and the totals before and after, all as text, of each alternative whose total differs."""
    return [
        (quoted(name), money(old, 2), money(new, 2))
        for (name, old), (_, new) in zip(_totals(before), _totals(after), strict=True)
        if abs(old - new) >= HALF_A_CENT
    ]


def _differences(ours: Results, theirs: Results, opened: Project) -> Iterator[str]:
    changes = _changes(ours, theirs)
    for name, here, there in changes:
        yield f"By BLCC's rules {name} has {_total_name(ours)} of {there}, against {here} here."
    if ours.project.base_date != theirs.project.base_date:
        yield f"BLCC's studies start on the first of a month, so this starts on {long_date(theirs.project.base_date)}."
    if changes:
        yield from _reasons(ours, theirs, opened)


def _reasons(ours: Results, theirs: Results, opened: Project) -> Iterator[str]:
    """Why BLCC's totals differ from ours. A cause is named only if calculating without it shows that it is one."""
    rules = BASES[ours.project.basis]
    if rules.counts_days:
        if _changes(evaluate(opened), theirs):
            yield "BLCC counts each date from the one before, so times given in days can fall a day or two apart."
        return
    # The export may have moved an amount by a day.
    a_days_discounting = max(abs(ours.rates.discount), _LEAST_DRIFT) / DAYS_PER_YEAR
    if rules.prices_at_year_end and _changes(ours, evaluate(ours.project.replace(basis=Basis.HANDBOOK))):
        yield "BLCC prices each amount on its own date, and this study's basis prices it at the end of its year."
    elif _agree(ours, program.results_in_months(opened), a_days_discounting):
        reason = "The difference arises because BLCC counts time in days, and this study in months."
        advice = f"For the same cents, choose the calculation basis {quoted(Basis.BLCC5.label)} and export again."
        yield f"{reason} {advice}" if _can_switch_basis(ours) else reason


def _can_switch_basis(ours: Results) -> bool:
    """Whether the study would match BLCC to the cent on BLCC's basis, with its own totals nearly unchanged."""
    if ours.project.base_date.day != 1:
        return False
    return _agree(ours, evaluate(ours.project.replace(basis=Basis.BLCC5)), _SMALL_SHARE)


def _agree(ours: Results, other: Results, share: float) -> bool:
    """Whether each alternative's two totals differ by at most `share` of the sum of our absolute present values."""
    allowed = HALF_A_CENT + share * float(np.abs(ours.ledger.present_value).sum())
    return all(abs(a - b) <= allowed for (_, a), (_, b) in zip(_totals(ours), _totals(other), strict=True))


def _first_click_notes(opened: Project, theirs: Results) -> Iterator[str]:
    clicked = program.after_first_click(opened)
    old, new = program.shown_rate(opened), program.shown_rate(clicked)
    if abs(old - new) > 1e-15 and (changes := _changes(theirs, program.blcc_results(clicked))):
        kind = "nominal" if opened.dollars is Dollars.CURRENT else "real"
        figures = " ".join(f"{name} then has {_total_name(theirs)} of {now}, not {was}." for name, was, now in changes)
        yield (
            f"Run BLCC's reports before clicking in its outline. The first click rounds the {kind} discount rate "
            f"from {percent(old, 6)} to {percent(new, 1, 1)}. {figures}"
        )
