"""The verdict in words, and the figures that back it."""

from collections.abc import Iterator, Sequence

from blcc_desktop.engine.contracts.savings_cover import cover
from blcc_desktop.engine.measures import CONTRACT, INVESTMENT, OPERATING, RESIDUALS, Comparison, Outcome
from blcc_desktop.engine.resilience import featured, resilience
from blcc_desktop.engine.results import Results, rank_by_investment
from blcc_desktop.model.choices import Category, Request
from blcc_desktop.model.findings import Finding, Severity
from blcc_desktop.reports.document import Block, Callout, Figure, Paragraph, Row, Table, Tiles, Tone, Trace, Weight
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
    """The comparison that the verdict is about: the one that saves most, or in a backup study the featured backup's."""
    if chosen := featured(results, resilience(results)):
        return next(comparison for comparison in results.judged if comparison.alternative is chosen.outcome)
    return results.most_saving


def _has_payments(results: Results, comparison: Comparison) -> bool:
    return results.project.rules.is_financed and bool(cover(results, comparison).payments.any())


def verdict(results: Results, above_warnings: bool = False) -> Callout:
    """The study's conclusion. With `above_warnings`, it points to the warnings below it and does not quote them."""
    compared, of_outages = leading(results), backup_power.outage_verdict(results)
    found = of_outages or _cost_verdict(results, compared)
    title, text, tone = found.title, found.text, found.tone
    if results.has_benefits and compared and not of_outages:
        best = min((results.base, *results.contenders), key=lambda outcome: outcome.lcc - outcome.benefits)
        gain = results.base.lcc - results.base.benefits - best.lcc + best.benefits
        title, text = f"With benefits counted, {quoted(best.name)} is best", f"On costs alone: {title}. {text}"
        text, tone = (f"Its net benefits are {money(gain)}. {text}", Tone.GOOD) if gain else (text, Tone.CAUTION)
    if compared:
        if _has_payments(results, compared):
            text += f" {cover(results, compared).sentence}"
        text = f"{text} {unfinished_note(results)}".strip()
    if decisive := [finding for finding in results.findings if finding.changes_winner]:
        title, tone = f"{title}, as entered", Tone.CAUTION
        text += f" {_overturned(decisive, above_warnings)}"
    if (unmet := unmet_note(results)) and results.has_amounts:
        text, tone = f"{text} {unmet}", Tone.CAUTION
    warnings = [finding for finding in results.findings if finding.severity is Severity.WARNING]
    if len(warnings) > len(decisive) and not above_warnings and results.has_amounts:
        text += f" The study has {counted(len(warnings), 'warning')}."
    return Callout(title, text, tone)


def _overturned(decisive: Sequence[Finding], above_warnings: bool) -> str:
    if above_warnings:
        return f"But the first {'warning' if len(decisive) == 1 else 'warnings'} below would change the answer."
    more = f" {counted(len(decisive) - 1, 'other warning')} would change the answer too." if decisive[1:] else ""
    return f"But one doubt changes the answer. {decisive[0].priced_statement}{more}"


def on_cost_alone(results: Results, callout: Callout) -> Callout:
    """The callout retitled "On cost alone", with a caveat, if the study counts outages or is a resilience request."""
    project = results.project
    notes = [_NO_SIR_ASKED] if project.request is Request.RESILIENCE else []
    if project.outages.counted:
        notes.append("This leaves the availability target aside.")
    basis = "money" if results.has_benefits else "cost"
    return Callout(f"On {basis} alone: {callout.title}", " ".join([callout.text, *notes])) if notes else callout


def _cost_verdict(results: Results, best: Comparison | None) -> Callout:
    """The verdict on costs alone, given the leading comparison."""
    project = results.project
    over = f"over {project.study}"
    if not results.has_amounts:
        return Callout("Nothing to compare", "The study has no amounts.")
    if best is None and results.comparisons:
        text = f"{quoted(results.base.name)} costs {money(results.base.lcc)} {over}. {unfinished_note(results)}"
        return Callout("Nothing to compare", text)
    if best is None:
        only = results.outcomes[0]
        text = f"That is {money(only.annual_value)} a year {over}. The study has no other alternative."
        return Callout(f"{quoted(only.name)} has a life-cycle cost of {money(only.lcc)}", text)
    saved = round(best.net_savings, 2)
    if results.ecip:
        text = (
            f"An investment of {money(best.added_investment)} brings discounted savings of "
            f"{money(best.operating_savings)} {over}, a net {'gain' if saved >= 0 else 'loss'} of {money(abs(saved))}."
        )
        if saved > 0:
            return Callout("The project pays for itself", text, Tone.GOOD)
        if project.request is Request.RESILIENCE:
            return Callout("A resilience project, judged on its mission", f"{text} {_NO_SIR_ASKED}")
        return Callout("The project does not pay for itself", text, Tone.CAUTION)
    name, base = quoted(best.alternative.name), quoted(best.base.name)
    if saved == 0:
        return Callout(f"{name} and {base} cost the same", f"Each costs {money(best.base.lcc)} {over}.")
    if saved < 0 and best.base.is_empty:
        text = f"That is in present value {over}. The base case, {base}, has no costs."
        return Callout(f"{name} costs {money(-saved)} more than doing nothing", text)
    if saved < 0:
        rival = f"The closest alternative, {name}," if len(results.contenders) > 2 else name
        text = f"{rival} costs {money(-saved)} more in present value {over}."
        return Callout(f"The base case, {base}, costs least", text, Tone.CAUTION)
    text = f"It saves {money(saved)} in present value {over}, against {base}."
    return Callout(f"{name} costs least", text + _close_second(results, best), Tone.GOOD)


def _close_second(results: Results, best: Comparison) -> str:
    """A further sentence for the verdict, if the runner-up costs within 1% of the winner."""
    rivals = [outcome for outcome in results.contenders if outcome is not best.alternative]
    second = min(rivals, key=lambda outcome: outcome.lcc)
    margin = second.lcc - best.alternative.lcc
    if margin >= 0.01 * abs(second.lcc):
        return ""
    if second is best.base:
        return " The two are within 1% of each other."
    if not round(margin):
        return f" {quoted(second.name)} costs the same, to the dollar."
    return f" The next lowest, {quoted(second.name)}, costs {money(margin)} more, which is within 1%."


def _financed_capital(
    results: Results, comparison: Comparison, beside: Sequence[Comparison]
) -> Iterator[tuple[str, Figure]]:
    """Labelled savings in capital and residual value. If none here or `beside` is a gain, a loss shows as positive."""
    at_end = _OWED_WORDS if results.has_balance_owed else _RESIDUAL_WORDS
    for (gain, loss), categories in ((_CAPITAL_WORDS, (Category.INITIAL, Category.REPLACEMENT)), (at_end, RESIDUALS)):
        saved, *others = (float(each.savings(True, categories).sum()) for each in (comparison, *beside))
        if min([saved, *others]) < 0 and max([saved, *others]) <= 0:
            yield loss, Figure(-saved, trace=Trace.added_cost(comparison, categories))
        elif results.ledger.in_categories(categories).any():
            yield gain, Figure(saved, trace=Trace.saving(comparison, categories))


def measures(results: Results, comparison: Comparison, beside: Sequence[Comparison] = ()) -> list[tuple[str, Figure]]:
    """A comparison's labelled results, such as net savings and SIR. `beside` has others that must share the labels."""
    figures = [("Net savings", Figure(comparison.net_savings, trace=Trace.saving(comparison)))]
    if results.project.rules.is_financed:
        payments = -float(comparison.savings(True, CONTRACT).sum())
        return [
            *figures,
            ("Operating savings", Figure(comparison.operating_savings, trace=Trace.saving(comparison, OPERATING))),
            ("Less contract costs", Figure(payments, trace=Trace.added_cost(comparison, CONTRACT))),
            *_financed_capital(results, comparison, beside),
        ]
    ratios, paybacks = Trace.saving(comparison, measure="ratios"), Trace.saving(comparison, measure="payback")
    figures += [
        ("SIR", Figure(comparison.ratios.sir, "number", 2, ratios)),
        ("AIRR", Figure(comparison.ratios.airr, "percent", 2, ratios)),
    ]
    if sheet := results.ecip:
        return [
            *figures,
            ("Simple payback", Figure(sheet.simple_payback, "years", 2, Trace.saving(comparison, measure="ecip"))),
            ("Discounted savings", Figure(sheet.discounted_savings, trace=Trace.saving(comparison, OPERATING))),
            ("Less investment", Figure(sheet.total_investment, trace=Trace.added_cost(comparison, INVESTMENT))),
        ]
    simple, discounted = (Figure(years, "years", 1, paybacks, "Never") for years in results.payback_years(comparison))
    return [*figures, ("Simple payback", simple), ("Discounted payback", discounted)]


def payback_start(results: Results) -> str:
    return f"Payback counts from the {results.project.rules.service_date.lower()}."


def _initial_cost(outcome: Outcome) -> Figure:
    return Figure(outcome.present_values[Category.INITIAL], trace=Trace(outcome.id, None, (Category.INITIAL,)))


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
        name = f"{outcome.name} (base case)" if outcome is results.base and judged else outcome.name
        annual = Figure(outcome.annual_value, trace=Trace(outcome.id, measure="annual"))
        figures = [_initial_cost(outcome), Figure(outcome.lcc, trace=Trace(outcome.id)), annual]
        figures += [figure for _, figure in by_id.get(outcome.id, [])]
        rows.append(Row([name, *figures], Weight.SUBTOTAL if outcome is results.winner else Weight.NORMAL))
    notes = ["Money is in present value, each figure rounded to the dollar."]
    if results.winner:
        notes.append("The lowest life-cycle cost is in bold.")
    if judged and not results.project.rules.is_financed:
        notes.append(payback_start(results))
    for each in judged[: charts.MOST_BARS]:
        if reason := each.ratios.why_not:
            notes.append(reason if results.project.rules.is_financed else f"{quoted(each.alternative.name)}: {reason}")
    return [Table(headers, rows), Paragraph.muted(*dict.fromkeys(notes))]


def decision(results: Results, repeat_tiles: bool = False) -> list[Block]:
    """The verdict, its figures and one chart. The table omits a lone comparison's tiles, unless `repeat_tiles`."""
    blocks: list[Block] = [verdict(results)]
    best = leading(results)
    if not results.has_amounts:
        return blocks
    if best is None:
        return [*blocks, *comparison_table(results), charts.yearly_costs(results, results.base)]
    blocks.append(Tiles(measures(results, best)))
    if not results.ecip:
        blocks += comparison_table(results, repeat_tiles or len(results.contenders) > 2)
    elif best.ratios.why_not:
        blocks.append(Paragraph.muted(best.ratios.why_not))
    blocks += backup_power.availability_table(results)
    if _has_payments(results, best):
        return [*blocks, charts.payments_against_savings(results, best)]
    return [*blocks, charts.cumulative_savings(results, best)]


def summary(results: Results) -> list[Block]:
    """The verdict and headline figures, as the window and the command line show them."""
    best, blocks = leading(results), decision(results, repeat_tiles=True)
    return [*blocks, charts.yearly_savings(results, best)] if best and results.has_amounts else blocks


def _increment(step: Comparison) -> tuple[Figure, Figure, str]:
    """A step's net savings and incremental SIR, and the name of the alternative that it is measured against."""
    sir = Figure(step.ratios.sir, "number", 2, Trace.saving(step, measure="ratios"))
    return Figure(step.net_savings, trace=Trace.saving(step)), sir, step.base.name


def ranking(results: Results) -> list[Block]:
    if results.comparisons and not leading(results):
        return [Paragraph(unfinished_note(results))]
    rows = []
    for entry in rank_by_investment(results):
        outcome = entry.outcome
        invested = Figure(outcome.investment, trace=Trace(outcome.id, None, INVESTMENT))
        costs = [_initial_cost(outcome), invested, Figure(outcome.lcc, trace=Trace(outcome.id))]
        step = _increment(entry.step) if entry.step else ()
        weight = Weight.SUBTOTAL if outcome is results.winner else Weight.NORMAL
        rows.append(Row([outcome.name, Figure(entry.rank, "number"), *costs, *step], weight))
    headers = ["Alternative", "Rank", "Initial cost", "All investment", "Life-cycle cost"]
    bold = "; the lowest life-cycle cost is in bold" if results.winner else ""
    note = (
        f"In order of investment, in present value{bold}. Each alternative is compared with "
        "the best one that invests less. Its extra investment is cost-effective if the extra saving is positive. "
        f"The rank follows life-cycle cost, not SIR. {unfinished_note(results)}"
    ).strip()
    table = Table([*headers, "Extra saving", "Incremental SIR", "Compared with"], rows)
    return [table, Paragraph.muted(note), *([] if results.ecip else [charts.cost_breakdown(results)])]
