"""The verdict in words, and the figures that back it."""

from collections.abc import Iterator, Sequence

from blcc_desktop.engine.contracts.savings_cover import cover
from blcc_desktop.engine.measures import CONTRACT, INVESTMENT, OPERATING, RESIDUALS, Comparison
from blcc_desktop.engine.ranking import rank_by_investment
from blcc_desktop.engine.resilience import featured, resilience
from blcc_desktop.engine.results import Results
from blcc_desktop.model.choices import Category, Request
from blcc_desktop.model.findings import Finding, Severity
from blcc_desktop.reports.document import (
    Block,
    Callout,
    Cell,
    Figure,
    Paragraph,
    Row,
    Table,
    Tiles,
    Tone,
    Trace,
    Weight,
)
from blcc_desktop.reports.sections import backup_power, charts
from blcc_desktop.reports.sections.checklist import unmet_note
from blcc_desktop.text.wording import counted, listed, money, quoted

_NO_SIR_ASKED = "Under 10 USC 2914, a resilience project gives a rationale in place of an SIR."
_CAPITAL_WORDS = ("Plus capital avoided", "Less capital paid")
_RESIDUAL_WORDS = ("Plus residual value", "Less residual value lost")
_OWED_WORDS = ("Plus net end value", "Less net balance owed")


def unfinished_note(results: Results) -> str:
    names = [quoted(outcome.name) for outcome in results.outcomes if results.is_unfinished(outcome)]
    if not names:
        return ""
    return f"{listed(names, most=3)} {'has' if len(names) == 1 else 'have'} no costs, and can't be compared."


def leading(results: Results) -> Comparison | None:
    """The comparison that matters most: the best alternative against the base case, or the cheapest backup."""
    if chosen := featured(results, resilience(results)):
        return next(comparison for comparison in results.judged if comparison.alternative is chosen.outcome)
    return results.most_saving


def _has_payments(results: Results, comparison: Comparison) -> bool:
    return results.project.rules.is_financed and bool(cover(results, comparison).payments.any())


def verdict(results: Results, above_warnings: bool = False) -> Callout:
    """The answer in words. Just above the review list, it points to a warning that changes it, and quotes none."""
    title, text, tone = _finding(results)
    if found := backup_power.outage_verdict(results):
        title, text, tone = found
    elif results.has_benefits and leading(results):
        best = min((results.base, *results.contenders), key=lambda outcome: outcome.lcc - outcome.benefits)
        gain = results.base.lcc - results.base.benefits - best.lcc + best.benefits
        title, text = f"With benefits counted, {quoted(best.name)} is best", f"On costs alone: {title}. {text}"
        text, tone = (f"Its net benefits are {money(gain)}. {text}", Tone.GOOD) if gain else (text, Tone.CAUTION)
    if compared := leading(results):
        if _has_payments(results, compared):
            text += f" {cover(results, compared).sentence}"
        text = f"{text} {unfinished_note(results)}".strip()
    if decisive := [finding for finding in results.findings if finding.changes_winner]:
        title, tone = f"{title}, as entered", Tone.CAUTION
        text += f" {_overturned(decisive, above_warnings)}"
    if (unmet := unmet_note(results)) and len(results.ledger.time):
        text, tone = f"{text} {unmet}", Tone.CAUTION
    warnings = [finding for finding in results.findings if finding.severity is Severity.WARNING]
    if len(warnings) > len(decisive) and not above_warnings and len(results.ledger.time):
        text += f" The study has {counted(len(warnings), 'warning')}."
    return Callout(title, text, tone)


def _overturned(decisive: Sequence[Finding], above_warnings: bool) -> str:
    if above_warnings:
        return f"But the first {'warning' if len(decisive) == 1 else 'warnings'} below would change the answer."
    more = f" {counted(len(decisive) - 1, 'other warning')} would change the answer too." if decisive[1:] else ""
    return f"But one doubt changes the answer. {decisive[0].priced_statement}{more}"


def on_cost_alone(results: Results, callout: Callout) -> Callout:
    """A finding about which alternative wins, worded so that it does not fail a resilience project."""
    project = results.project
    notes = [_NO_SIR_ASKED] if project.request is Request.RESILIENCE else []
    if project.outages.counted:
        notes.append("This leaves the availability target aside.")
    basis = "money" if results.has_benefits else "cost"
    return Callout(f"On {basis} alone: {callout.title}", " ".join([callout.text, *notes])) if notes else callout


def _finding(results: Results) -> tuple[str, str, Tone]:
    project, best = results.project, leading(results)
    over = f"over {project.study}"
    if not len(results.ledger.time):
        return "Nothing to compare", "The study has no amounts.", Tone.PLAIN
    if best is None and results.comparisons:
        text = f"{quoted(results.base.name)} costs {money(results.base.lcc)} {over}. {unfinished_note(results)}"
        return "Nothing to compare", text, Tone.PLAIN
    if best is None:
        only = results.outcomes[0]
        text = f"That is {money(only.annual_value)} a year {over}. The study has no other alternative."
        return f"{quoted(only.name)} has a life-cycle cost of {money(only.lcc)}", text, Tone.PLAIN
    saved = round(best.net_savings, 2)
    if results.ecip:
        text = (
            f"An investment of {money(best.added_investment)} brings discounted savings of "
            f"{money(best.operating_savings)} {over}, a net {'gain' if saved >= 0 else 'loss'} of {money(abs(saved))}."
        )
        if saved > 0:
            return "The project pays for itself", text, Tone.GOOD
        if project.request is Request.RESILIENCE:
            return "A resilience project, judged on its mission", f"{text} {_NO_SIR_ASKED}", Tone.PLAIN
        return "The project does not pay for itself", text, Tone.CAUTION
    name, base = quoted(best.alternative.name), quoted(best.base.name)
    if saved == 0:
        return f"{name} and {base} cost the same", f"Each costs {money(best.base.lcc)} {over}.", Tone.PLAIN
    if saved < 0 and best.base.is_empty:
        text = f"That is in present value {over}. The base case, {base}, has no costs."
        return f"{name} costs {money(-saved)} more than doing nothing", text, Tone.PLAIN
    if saved < 0:
        rival = f"The closest alternative, {name}," if len(results.contenders) > 2 else name
        text = f"{rival} costs {money(-saved)} more in present value {over}."
        return f"The base case, {base}, costs least", text, Tone.CAUTION
    text = f"It saves {money(saved)} in present value {over}, against {base}."
    rivals = [outcome for outcome in results.contenders if outcome is not best.alternative]
    second = min(rivals, key=lambda outcome: outcome.lcc)
    margin = second.lcc - best.alternative.lcc
    if margin < 0.01 * abs(second.lcc) and second is best.base:
        text += " The two are within 1% of each other."
    elif margin < 0.01 * abs(second.lcc):
        text += (
            f" The next lowest, {quoted(second.name)}, costs {money(margin)} more, which is within 1%."
            if round(margin)
            else f" {quoted(second.name)} costs the same, to the dollar."
        )
    return f"{name} costs least", text, Tone.GOOD


def _financed_capital(
    results: Results, comparison: Comparison, beside: Sequence[Comparison]
) -> Iterator[tuple[str, Figure]]:
    """Capital and residual value, worded as a loss only if no comparison under the same heading has a gain."""
    ours, base = comparison.alternative.id, comparison.base.id
    at_end = _OWED_WORDS if results.has_balance_owed else _RESIDUAL_WORDS
    for (gain, loss), categories in ((_CAPITAL_WORDS, (Category.INITIAL, Category.REPLACEMENT)), (at_end, RESIDUALS)):
        saved, *others = (float(each.savings(True, categories).sum()) for each in (comparison, *beside))
        if min([saved, *others]) < 0 and max([saved, *others]) <= 0:
            yield loss, Figure(-saved, trace=Trace(base, ours, categories))
        elif results.ledger.in_categories(categories).any():
            yield gain, Figure(saved, trace=Trace(ours, base, categories))


def measures(results: Results, comparison: Comparison, beside: Sequence[Comparison] = ()) -> list[tuple[str, Figure]]:
    """The measures that the study's module has, with labels that also suit the comparisons in the rows beside it."""
    pair = (comparison.alternative.id, comparison.base.id)
    figures = [("Net savings", Figure(comparison.net_savings, trace=Trace(*pair)))]
    if results.project.rules.is_financed:
        payments = -float(comparison.savings(True, CONTRACT).sum())
        return [
            *figures,
            ("Operating savings", Figure(comparison.operating_savings, trace=Trace(*pair, OPERATING))),
            ("Less contract costs", Figure(payments, trace=Trace(pair[1], pair[0], CONTRACT))),
            *_financed_capital(results, comparison, beside),
        ]
    ratios, paybacks = Trace(*pair, measure="ratios"), Trace(*pair, measure="payback")
    figures += [
        ("SIR", Figure(comparison.ratios.sir, "number", 2, ratios)),
        ("AIRR", Figure(comparison.ratios.airr, "percent", 2, ratios)),
    ]
    if sheet := results.ecip:
        return [
            *figures,
            ("Simple payback", Figure(sheet.simple_payback, "years", 2, Trace(*pair, measure="ecip"))),
            ("Discounted savings", Figure(sheet.discounted_savings, trace=Trace(*pair, OPERATING))),
            ("Less investment", Figure(sheet.total_investment, trace=Trace(pair[1], pair[0], INVESTMENT))),
        ]
    simple, discounted = (Figure(years, "years", 1, paybacks, "Never") for years in results.payback_years(comparison))
    return [*figures, ("Simple payback", simple), ("Discounted payback", discounted)]


def payback_start(results: Results) -> str:
    return f"Payback counts from the {results.project.rules.service_date.lower()}."


def comparison_table(results: Results, with_measures: bool = True) -> list[Block]:
    judged = results.judged
    by_id = {each.alternative.id: measures(results, each, judged) for each in judged if with_measures}
    headers = ["Alternative", "Initial cost", "Life-cycle cost", "Annual value"]
    headers += [label for label, _ in next(iter(by_id.values()), [])]
    rows = []
    for outcome in results.outcomes:
        if results.is_unfinished(outcome):
            rows.append(Row([f"{outcome.name} (no costs)"]))
            continue
        is_base = outcome is results.base and bool(judged)
        cells: list[Cell] = [
            outcome.name + (" (base case)" if is_base else ""),
            Figure(outcome.present_values[Category.INITIAL], trace=Trace(outcome.id, None, (Category.INITIAL,))),
            Figure(outcome.lcc, trace=Trace(outcome.id)),
            Figure(outcome.annual_value, trace=Trace(outcome.id, measure="annual")),
            *(figure for _, figure in by_id.get(outcome.id, [])),
        ]
        rows.append(Row(cells, Weight.SUBTOTAL if outcome is results.winner else Weight.NORMAL))
    notes = [
        "Money is in present value, each figure rounded to the dollar."
        + (" The lowest life-cycle cost is in bold." if results.winner else "")
    ]
    if judged and not results.project.rules.is_financed:
        notes.append(payback_start(results))
    for each in judged[: charts.MOST_BARS]:
        if reason := each.ratios.why_not:
            notes.append(reason if results.project.rules.is_financed else f"{quoted(each.alternative.name)}: {reason}")
    return [Table(headers, rows), Paragraph(" ".join(dict.fromkeys(notes)), Tone.MUTED)]


def decision(results: Results, repeat_tiles: bool = False) -> list[Block]:
    """The verdict, the figures that back it, and one chart. A lone comparison's figures stand once, as tiles."""
    blocks: list[Block] = [verdict(results)]
    best = leading(results)
    if not len(results.ledger.time):
        return blocks
    if best is None:
        return [*blocks, *comparison_table(results), charts.yearly_costs(results, results.base)]
    blocks.append(Tiles(measures(results, best)))
    if not results.ecip:
        blocks += comparison_table(results, repeat_tiles or len(results.contenders) > 2)
    elif best.ratios.why_not:
        blocks.append(Paragraph(best.ratios.why_not, Tone.MUTED))
    blocks += backup_power.availability_table(results)
    if _has_payments(results, best):
        return [*blocks, charts.payments_against_savings(results, best)]
    return [*blocks, charts.cumulative_savings(results, best)]


def summary(results: Results) -> list[Block]:
    """The verdict and headline figures, as the window and the command line show them."""
    best, blocks = leading(results), decision(results, repeat_tiles=True)
    return [*blocks, charts.yearly_savings(results, best)] if best and len(results.ledger.time) else blocks


def ranking(results: Results) -> list[Block]:
    if results.comparisons and not leading(results):
        return [Paragraph(unfinished_note(results))]
    rows = []
    for entry in rank_by_investment(results):
        outcome, step = entry.outcome, entry.step
        cells: list[Cell] = [
            outcome.name,
            Figure(entry.rank, "number"),
            Figure(outcome.present_values[Category.INITIAL], trace=Trace(outcome.id, None, (Category.INITIAL,))),
            Figure(outcome.investment, trace=Trace(outcome.id, None, INVESTMENT)),
            Figure(outcome.lcc, trace=Trace(outcome.id)),
        ]
        if step:
            pair = (outcome.id, step.base.id)
            sir = Figure(step.ratios.sir, "number", 2, Trace(*pair, measure="ratios"))
            cells += [Figure(step.net_savings, trace=Trace(*pair)), sir, step.base.name]
        rows.append(Row(cells, Weight.SUBTOTAL if outcome is results.winner else Weight.NORMAL))
    headers = ["Alternative", "Rank", "Initial cost", "All investment", "Life-cycle cost"]
    bold = "; the lowest life-cycle cost is in bold" if results.winner else ""
    note = (
        f"In order of investment, in present value{bold}. Each alternative is compared with "
        "the best one that invests less. Its extra investment is cost-effective if the extra saving is positive. "
        f"The rank follows life-cycle cost, not SIR. {unfinished_note(results)}"
    ).strip()
    table = Table([*headers, "Extra saving", "Incremental SIR", "Compared with"], rows)
    return [table, Paragraph(note, Tone.MUTED), *([] if results.ecip else [charts.cost_breakdown(results)])]
