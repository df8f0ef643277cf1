"""Taking the columns of a vendor's schedule, or of a yearly report, into a study."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from blcc_desktop.engine.contracts.savings_cover import added_financings
from blcc_desktop.engine.contracts.verification import Verification
from blcc_desktop.engine.measures import OPERATING
from blcc_desktop.engine.results import Results
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.costs import Cost, Financing, Yearly
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.project import Project
from blcc_desktop.model.savings_record import Column, Columns, as_years, given_years
from blcc_desktop.model.schedules import FULL_USAGE, ByYear
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import money, quoted
from blcc_desktop.text.year_labels import year_words

ESTIMATE_NAME = "Vendor's estimated savings"
_SCHEDULE_COLUMNS = (Column.ESTIMATED, Column.GUARANTEED, Column.PAYMENT)
_ROUNDING = 1.0
"""The dollars by which a year of a vendor's schedule may differ from the study's figure through rounding."""


class Taken(NamedTuple):
    """A study with a vendor's table imported into it, and notes for the user."""

    project: Project
    notes: list[str]
    """Sentences on what became of the columns."""


def _listed(field: str, column: Column, amounts: Mapping[int, float], sign: float = 1.0) -> ByYear | None:
    """A column's amounts from year 1, times `sign`, as a current-dollar list for `field`. None if all are zero."""
    last = max((year for year, amount in amounts.items() if amount), default=0)
    if missing := [year for year in range(1, last) if year not in amounts]:
        raise InputError(f"{column.label} are missing for {year_words(missing)}. Enter them, or 0 if there are none.")
    values = tuple(sign * amounts[year] + 0.0 for year in range(1, last + 1))
    return ByYear(field=field, values=values, dollars=Dollars.CURRENT) if values else None


def _differing(amounts: Mapping[int, float], own: Mapping[int, float]) -> list[int]:
    return [year for year in sorted(amounts) if year in own and abs(amounts[year] - own[year]) > _ROUNDING]


def study_columns(found: Verification) -> Columns:
    """The study's own figures in the form of a vendor's table: dollars by column and then by year."""
    return {
        column: {each.year: amount for each in found.every_year if (amount := getattr(each, column)) is not None}
        for column in Column
    }


def with_record(project: Project, alternative_id: int, **changes: object) -> Project:
    return edits.change(project, alternative_id, savings=project.alternative(alternative_id).savings.replace(**changes))


def _is_listed_saving(project: Project, cost: Cost) -> bool:
    """Whether a cost is just a list by year of one alternative's savings, which a vendor's new list may replace."""
    if not (isinstance(cost, Yearly) and cost.by_year) or cost.start or cost.duration:
        return False
    # A cost of the base case is a saving of every other alternative too.
    if cost.id in project.base.costs:
        return len(project.alternatives) == 2
    return cost.amount < 0 and len(project.owners(cost.id)) == 1


def _estimate_in(found: Verification) -> tuple[Yearly | None, bool]:
    """The cost that holds the vendor's estimated savings, if any, and whether the study's other costs give savings."""
    project, ledger = found.results.project, found.results.ledger
    saved = found.comparison.signs(ledger) * ledger.amount * ledger.in_categories(OPERATING)
    by_cost = list(zip(project.costs, np.bincount(ledger.item, saved, len(project.costs)), strict=False))
    lists = [cost for cost, amount in by_cost if amount > 0 and _is_listed_saving(project, cost)]
    if len(project.alternatives) == 2 and len(project.base.costs) == 1:
        # A starting point leaves one blank cost in the base case, to hold the estimated savings.
        lists += [cost for cost in project.costs_of(project.base) if isinstance(cost, Yearly) and not cost.amount]
    listed = lists[0] if len(lists) == 1 and isinstance(lists[0], Yearly) else None
    return listed, bool(sum(amount for cost, amount in by_cost if cost is not listed) > _ROUNDING)


def without_financings(project: Project) -> Project:
    """The study in current dollars with each financing emptied, so that a half-entered one can't stop a calculation."""
    costs = tuple(Financing(id=cost.id) if isinstance(cost, Financing) else cost for cost in project.costs)
    return project.replace(costs=costs, dollars=Dollars.CURRENT)


def proposal_basis(results: Results, alternative_id: int) -> Verification:
    """The study's own savings for this alternative, to compare a vendor's schedule with. Refuses the base case."""
    if alternative_id == results.base.id:
        raise InputError("Savings are measured against the base case, so put the financing in another alternative.")
    return Verification(results, results.compare(results.base, results.outcome(alternative_id)))


def vendor_columns(found: Verification, financing: Financing) -> Columns:
    """The vendor's schedule as the study holds it: estimated savings, guaranteed savings and payments, by year."""
    estimated, (cost, has_own) = given_years(found.record.estimated), _estimate_in(found)
    if cost and cost.by_year and cost.by_year[0].is_current and not has_own:
        sign = 1 if cost.id in found.results.project.base.costs else -1
        estimated = {year: sign * amount + 0.0 for year, amount in enumerate(cost.by_year[0].values, 1)}
    payments = financing.years_of("payment")
    columns = {
        Column.ESTIMATED: estimated,
        Column.GUARANTEED: given_years(found.record.guaranteed),
        Column.PAYMENT: dict(enumerate(payments.values if payments else (), 1)),
    }
    if financing.construction_savings:
        columns[Column.ESTIMATED][0] = financing.construction_savings
    if financing.construction_payment:
        columns[Column.PAYMENT][0] = financing.construction_payment
    return columns


def _with_estimate(project: Project, found: Verification, amounts: Mapping[int, float]) -> Taken:
    """The study with a vendor's estimated savings: as a cost, or only for display if it has savings of its own."""
    id_, (cost, has_own) = found.comparison.alternative.id, _estimate_in(found)
    project = with_record(project, id_, estimated=())
    saved = _listed("amount", Column.ESTIMATED, amounts, 1 if cost and cost.id in project.base.costs else -1)
    if saved and not has_own:
        if cost is None:
            note = f"The estimated savings are added as {quoted(ESTIMATE_NAME)}, a negative cost."
            added = Yearly(name=ESTIMATE_NAME, amount=saved.first, by_year=(saved,))
            return Taken(edits.add_cost(project, id_, added), [note])
        if [given.replace(workings=()) for given in cost.by_year] == [saved]:
            return Taken(project, [])
        changed = edits.change(project, cost.id, amount=saved.first, by_year=(saved,), usage=FULL_USAGE)
        return Taken(changed, [f"The estimated savings become the list in {quoted(project.name_of(cost))}."])
    serving, own = {year: amount for year, amount in amounts.items() if year}, study_columns(found)[Column.ESTIMATED]
    if not _differing(serving, own):
        return Taken(project, [])
    theirs, ours = (sum(each[year] for year in serving if year in own) for each in (serving, own))
    note = (
        f"The vendor estimates {money(theirs)} in the years for which the study's own costs save {money(ours)}. "
        "The study's savings count, and the vendor's are shown beside them."
    )
    return Taken(with_record(project, id_, estimated=as_years(serving)), [note])


def _with_construction(project: Project, financing: Financing, saved: float, paid: float) -> Taken:
    changes, notes = {"construction_savings": saved, "construction_payment": paid}, []
    if paid and abs(paid - financing.buy_down) <= _ROUNDING and not financing.construction_payment:
        changes["buy_down"] = 0.0
        notes.append(f"The buy-down of {money(paid)} is taken to be the payment during construction.")
    if saved or paid:
        notes.append(f"Construction's savings of {money(saved)} and payment of {money(paid)} count on the base date.")
        if not project.construction:
            notes.append("The study has no construction period, so year 1 starts on the base date too.")
    return Taken(edits.change(project, financing.id, **changes), notes)


def with_proposal(found: Verification, project: Project, financing: Financing, columns: Columns) -> Taken:
    """The study with a vendor's schedule in place of this financing's earlier one. `found` is in current dollars."""
    estimated, guaranteed, payments = (columns.get(each, {}) for each in _SCHEDULE_COLUMNS)
    if negative := [year for year, amount in sorted(payments.items()) if amount < 0]:
        raise InputError(f"The payment is negative in {year_words(negative)}.")
    project, notes = _with_estimate(project, found, estimated)
    project = with_record(project, found.comparison.alternative.id, guaranteed=as_years(guaranteed))
    others = financing.lists_without("payment")
    if paid := _listed("payment", Column.PAYMENT, payments):
        project = edits.change(project, financing.id, payment=paid.first, by_year=(*others, paid))
        length = project.construction + Span(paid.last_year)
        if length.in_years > project.study.in_years:
            notes.append(f"The contract lasts {length}, and the study only {project.study}.")
        unlisted = [year for year in sorted(payments) if payments[year] and year not in guaranteed]
        if guaranteed and unlisted:
            notes.append(f"No guarantee is given for {year_words(unlisted)}, so the guaranteed share applies.")
        if not financing.amount:
            notes.append("The payments need the contractor's price, which is not entered yet.")
    elif financing.years_of("payment"):
        project = edits.change(project, financing.id, payment=0.0, by_year=others, term=financing.length)
    if Column.VERIFIED in columns:
        verified = given_years(found.record.verified) | columns[Column.VERIFIED]
        project = with_record(project, found.comparison.alternative.id, verified=as_years(verified))
        notes.append(f"The savings verified in {year_words(sorted(columns[Column.VERIFIED]))} are taken too.")
    project, more = _with_construction(project, financing, estimated.get(0, 0.0), payments.get(0, 0.0))
    return Taken(project, notes + more)


def _report_notes(found: Verification, columns: Columns) -> Iterator[str]:
    own, verified = study_columns(found), columns.get(Column.VERIFIED, {})
    for column in (Column.ESTIMATED, Column.PAYMENT):
        amounts = {year: amount for year, amount in columns.get(column, {}).items() if year}
        if years := _differing(amounts, dict.fromkeys(own[Column.ESTIMATED], 0.0) | own[column]):
            differ = f"The table's {column.label.lower()} differ from the study's in {year_words(years)}"
            yield f"{differ}. The study's are used."
    last = found.every_year[-1].year
    if late := [year for year in sorted(verified) if year > last]:
        yield f"The study ends in year {last}, so the savings verified in {year_words(late)} are not counted."
    term = max((year for year, paid in own[Column.PAYMENT].items() if paid), default=last)
    if late := [year for year in sorted(verified) if term < year <= last]:
        yield f"The contract ends in year {term}, but the savings verified in {year_words(late)} still count."
    latest = max((year for year in verified if year <= last), default=0)
    if gaps := [year for year in range(1, latest) if year not in verified]:
        yield f"Nothing is verified for {year_words(gaps)}, which the realization rate leaves out."


def with_report(found: Verification, project: Project, columns: Columns, dollars: Dollars) -> Taken:
    """The study with a yearly report's guaranteed and verified savings in place of its own.

    The study keeps its estimated savings and payments, but takes the report's for construction if it has none.
    """
    guaranteed, verified = (as_years(columns.get(each, {})) for each in (Column.GUARANTEED, Column.VERIFIED))
    id_, notes = found.comparison.alternative.id, list(_report_notes(found, columns))
    project = with_record(project, id_, guaranteed=guaranteed, verified=verified, dollars=dollars)
    before = found.every_year[0]
    saved, paid = (columns.get(each, {}).get(0, 0.0) for each in (Column.ESTIMATED, Column.PAYMENT))
    financings = added_financings(found.results, found.comparison)
    if financings and (saved or paid > 0) and not (before.estimated or before.payment):
        project, more = _with_construction(project, financings[0], saved, max(paid, 0.0))
        return Taken(project, notes + more)
    pairs = (saved, before.estimated), (paid, before.payment or 0)
    if any(given and abs(given - own) > _ROUNDING for given, own in pairs):
        notes.append("The table's estimate or payment for construction differs from the study's, which is used.")
    if columns.get(Column.VERIFIED, {}).get(0) and not before.estimated:
        words = "The study has no estimate for construction, so what is verified then raises the realization rate."
        notes.append(words)
    return Taken(project, notes)
