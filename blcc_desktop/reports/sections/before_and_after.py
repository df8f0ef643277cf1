"""What a change of settings or data would do to a study's results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from blcc_desktop.data import issued_editions, updating
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import Results
from blcc_desktop.model.costs import Cost, Energy, Financing
from blcc_desktop.model.findings import StudyError
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.reports.document import Block, Bullets, Callout, Figure, Heading, Row, Table, Tone, unless_empty
from blcc_desktop.reports.sections.input_listing import assumptions
from blcc_desktop.reports.sections.summary import leading, measures
from blcc_desktop.text.wording import listed, long_date, money, percent, quoted


def what_changes(before: Results, changed: Project, cautions: Sequence[Block] = ()) -> list[Block]:
    """The settings and results before and after a change, with any `cautions` under the headline."""
    try:
        after = calculate(changed)
    except StudyError as error:
        return [Callout("The study could not be calculated after this change", str(error), Tone.CAUTION), *cautions]
    settings = zip(assumptions(before), assumptions(after), strict=True)
    moved = [f"{label}: from {old} to {new}." for (label, old), (_, new) in settings if old != new]
    if before.project.data.emissions != changed.data.emissions:
        moved.append(f"Emission factors: from {before.project.data.emissions.name} to {changed.data.emissions.name}.")
    rows = [Row([label, *(replace(each, trace=None) for each in pair)]) for label, *pair in _figures(before, after)]
    blocks = [_headline(before, after), *cautions, Table(["Result", "Now", "After the change"], rows), Bullets(moved)]
    seen = {(finding.code, finding.place) for finding in before.findings}
    new_warnings = [f.message for f in after.findings if (f.code, f.place) not in seen]
    return [*blocks, *unless_empty(Heading("New warnings", 3), Bullets(new_warnings))]


def _figures(before: Results, after: Results) -> Iterator[tuple[str, Figure, Figure]]:
    pairs = list(zip(before.outcomes, after.outcomes, strict=True))
    for old, new in () if before.ecip else pairs:
        yield f"Life-cycle cost of {quoted(old.name)}", Figure(old.lcc, places=2), Figure(new.lcc, places=2)
    if best := leading(before):
        same = after.compare(after.outcome(best.base.id), after.outcome(best.alternative.id))
        whose = "" if before.ecip else f" of {quoted(best.alternative.name)}"
        old_measures, new_measures = dict(measures(before, best)), dict(measures(after, same))
        for label in old_measures | new_measures:
            yield label + whose, old_measures.get(label, Figure(0.0)), new_measures.get(label, Figure(0.0))
    # Switching between constant and current dollars moves only the undiscounted totals.
    for old, new in pairs if before.project.dollars is not after.project.dollars else ():
        label = f"Undiscounted total of {quoted(old.name)}"
        yield label, Figure(float(old.flows.sum())), Figure(float(new.flows.sum()))


def _headline(before: Results, after: Results) -> Callout:
    if after.lowest.id != before.lowest.id:
        text = f"{quoted(after.lowest.name)} would cost least, in place of {quoted(before.lowest.name)}."
        return Callout("The answer changes", text, Tone.CAUTION)
    largest = max(abs(new.lcc - old.lcc) for old, new in zip(before.outcomes, after.outcomes, strict=True))
    if largest < HALF_A_CENT:
        is_as_entered = before.project.costs == after.project.costs
        text = "The amounts that you entered are not changed either." if is_as_entered else ""
        return Callout("Present values stay the same", text)
    return Callout("The answer stays the same", f"Life-cycle costs move by up to {money(largest, 2)}.")


def cost_names(project: Project, costs: Sequence[Cost]) -> str:
    return listed(list(dict.fromkeys(quoted(project.name_of(cost)) for cost in costs)), most=4)


def _update_cautions(project: Project, changed: Project, odd: updating.OddCases) -> Iterator[Callout]:
    if odd.overdue:
        text = (
            f"{cost_names(project, odd.overdue)} fell due or wore out before service now starts, on "
            f"{long_date(changed.service_date)}, and will count on that day. Delete whatever has been done since."
        )
        yield Callout("Some dates have passed", text, Tone.CAUTION)
    year, newest = changed.data.prices.year, issued_editions.newest_on(changed.base_date)
    if year < newest and any(isinstance(cost, Energy) and cost.escalation is None for cost in changed.costs):
        text = f"The study will still use DOE's {year} projections. Get the newer ones from the Data menu first."
        yield Callout(f"The {newest} prices are not installed", text, Tone.CAUTION)


def _update_notes(project: Project, changed: Project, update: updating.Update, odd: updating.OddCases) -> Iterator[str]:
    if rise := updating.price_rise(project, update):
        way = f"{'rise' if rise > 0 else 'fall'} by {percent(abs(rise), 4)}"
        yield f"Costs and prices {way}, and the study's description will say so. Quantities stay the same."
        if any(isinstance(cost, UtilityCost) for cost in project.costs):
            yield "Utility prices seldom follow inflation exactly. Check them against a recent bill."
    for costs, words in (
        (odd.typed_dates, "Due dates that were typed as a year or a date stay on the calendar"),
        (odd.lists, "Lists by year move with the project, so that year 1 is still the first"),
        (odd.dated_escalations, "Price changes that have a start date stay on the calendar"),
    ):
        if costs:
            yield f"{words}: {cost_names(project, costs)}."
    if changed.base_date != project.base_date:
        if update.ages_equipment and updating.existing_equipment(project):
            yield "Existing equipment's costs keep their dates. A repeat that now comes before service is left out."
        if any(isinstance(cost, Financing) for cost in project.costs):
            yield "A financing keeps its interest rate. Check that a lender would still offer it."
    if changed.discount_rate is not None:
        yield f"The discount rate stays at the {percent(changed.discount_rate, 3)} that was entered."
    if project.report.fiscal_year and changed.base_date != project.base_date:
        yield f"The report's header still gives the fiscal year as {quoted(project.report.fiscal_year)}."
    if project.rules.entered_as_savings and project.report.first_submission:
        yield "This is marked as a first submission. If it has been submitted, keep the old file for its figures."


def update_preview(project: Project, results: Results | None, update: updating.Update) -> list[Block]:
    """What bringing a study up to date would do. `results` is None for a study that can't be calculated yet."""
    changed, odd = updating.brought_up_to_date(project, update), updating.odd_cases(project, update)
    cautions = list(_update_cautions(project, changed, odd))
    figures = what_changes(results, changed, cautions) if results else cautions
    return [*figures, Heading("How the inputs change", 3), Bullets(list(_update_notes(project, changed, update, odd)))]
