"""Outages and backup power: the verdict's sentences, the figures, and what they rest on."""

from collections.abc import Iterator, Sequence

import numpy as np

from blcc_desktop.engine.outage_frequency import AFTER, BEFORE, backups, named_backups, survival
from blcc_desktop.engine.resilience import Resilience, cheapest_meeting_target, featured, resilience, service_factor
from blcc_desktop.engine.results import Results
from blcc_desktop.fields import outage_inputs as fields
from blcc_desktop.model.choices import Category, Request
from blcc_desktop.model.options.outages import Backup
from blcc_desktop.model.project import Project
from blcc_desktop.reports.document import (
    Block,
    Callout,
    Cell,
    Chart,
    Facts,
    Figure,
    Heading,
    PageBreak,
    Paragraph,
    Row,
    Series,
    Table,
    Tone,
    Trace,
    Weight,
)
from blcc_desktop.text.wording import counted, fixed, money, percent, quoted

METHOD = (
    "Generators fail independently, nothing is repaired during an outage, and storage is full and works. Storage "
    "carries the load once the generators fail, or from the start if there are none. An hour of an outage counts as "
    "lost unless it is carried to its end. Availability is an average over many years: a year with a long outage "
    "may miss the target."
)
_MOST_LINES, _MOST_PLACES = 6, 8
_WITHOUT_GENERATORS = ("generators", "storage_hours")


def availability_places(availabilities: Sequence[float], target: float, least: int = 2) -> int:
    """The fewest decimals, from `least` up, at which no availability as a percentage rounds up to `target` or 100%."""

    def misleads(value: float, places: int) -> bool:
        return any(value < limit - 1e-12 <= round(value, places + 2) for limit in (target, 1.0))

    enough = (n for n in range(least, _MOST_PLACES) if not any(misleads(each, n) for each in availabilities))
    return next(enough, _MOST_PLACES)


def _name(results: Results, each: Resilience) -> str:
    if results.ecip:
        return BEFORE if each.outcome is results.base else AFTER
    return each.outcome.name


def _cash_sentence(results: Results, chosen: Resilience, subject: str) -> str:
    comparison = results.compare(results.base, chosen.outcome)
    saved, sir = round(comparison.net_savings, 2), comparison.ratios.sir
    ratio = "" if sir is None else f" (SIR {fixed(sir, 2)})"
    amount = f"{money(abs(saved))} in present value over {results.project.study}"
    if saved >= 0:
        return f"{subject} pays for itself in cash{ratio}: it saves {amount}."
    return f"{subject} does not pay for itself in cash{ratio}: it adds {amount}."


def _availability_sentence(project: Project, base: Resilience, chosen: Resilience) -> str:
    before, after = base.downtime.availability, chosen.downtime.availability
    places = availability_places([before, after], project.outages.target)
    while before != after and places < _MOST_PLACES and percent(before, places) == percent(after, places):
        places += 1
    was, now = (percent(each, places, places) for each in (before, after))
    if was == now:
        return f"It leaves availability at {percent(after, availability_places([after], project.outages.target))}."
    change = f"It {'raises' if after > before else 'lowers'} availability from {was} to {now}"
    if chosen.break_even is None or chosen.outcome.lcc <= base.outcome.lcc:
        return f"{change}."
    if chosen.break_even <= 0:
        return f"{change}, and the outages that it avoids are worth its cost whatever an hour costs."
    return f"{change}, and is worth its cost if an hour without power costs over {money(chosen.break_even)}."


def _benefit_sentence(results: Results, chosen: Resilience) -> str:
    base = results.base
    best = min((base, *results.contenders), key=lambda outcome: round(outcome.lcc - outcome.benefits, 2))
    gain, most = (base.lcc - base.benefits - each.lcc + each.benefits for each in (chosen.outcome, best))
    counted_too = "avoided losses" if chosen.avoided_loss is not None else "benefits"
    words = f"With {counted_too} counted, its net benefits are {money(gain)}"
    if best is base or best is chosen.outcome:
        return f"{words}."
    return f"{words}; those of {quoted(best.name)} are highest, at {money(most)}."


def outage_verdict(results: Results) -> Callout | None:
    """The verdict on availability and its cost, or None unless some alternative changes the backup power."""
    project, figures = results.project, resilience(results)
    if not (chosen := featured(results, figures)):
        return None
    base, cheapest = figures[0], cheapest_meeting_target(results, figures)
    target = f"{percent(project.outages.target, 6)} availability"
    title = f"No alternative reaches {target}"
    if cheapest:
        name = quoted(cheapest.outcome.name)
        title = f"{f'The base case, {name},' if cheapest is base else name} is the cheapest way to {target}"
    subject = "It" if chosen is cheapest or results.ecip else quoted(chosen.outcome.name)
    if results.ecip:
        reaches = "keeps" if base.meets_target else "reaches"
        title = f"The project {reaches if chosen.meets_target else 'falls short of'} {target}"
    sentences = [_cash_sentence(results, chosen, subject), _availability_sentence(project, base, chosen)]
    days = counted(project.outages.days, "day")
    lasting = f"Its chance of lasting {days} is {_chance(chosen.survival)}."
    sentences.append(lasting if chosen.survival else f"It can't last an outage of {days}.")
    if results.has_benefits:
        sentences.append(_benefit_sentence(results, chosen))
    if results.lowest not in (chosen.outcome, results.base):
        sentences.append(f"On costs alone, {quoted(results.lowest.name)} is lowest.")
    if project.request is Request.RESILIENCE:
        sentences.append("10 USC 2914 asks no SIR of a resilience project.")
    tone = Tone.GOOD if chosen is cheapest else Tone.PLAIN if chosen.meets_target else Tone.CAUTION
    return Callout(title, " ".join(sentences), tone)


def _chance(chance: float) -> Figure:
    return Figure(chance, "percent", availability_places([chance], 1.0, least=1))


def availability_table(results: Results) -> list[Block]:
    """Each alternative's availability, with the cheapest that meets the target in bold, if the study has outages."""
    outages, figures = results.project.outages, resilience(results)
    if not figures:
        return []
    places = availability_places([each.downtime.availability for each in figures], outages.target, least=3)
    cheapest = None if results.ecip else cheapest_meeting_target(results, figures)
    rows = []
    for each in figures:
        down = each.downtime
        cells: list[Cell] = [_name(results, each), "Yes" if each.meets_target else "No"]
        cells += [Figure(down.availability, "percent", places), Figure(down.hours, "number", 2), _chance(each.survival)]
        rows.append(Row(cells, Weight.SUBTOTAL if each is cheapest else Weight.NORMAL))
    meets, lasts = f"Meets {percent(outages.target, 6)}", f"Chance of lasting {counted(outages.days, 'day')}"
    first = "Backup" if results.ecip else "Alternative"
    return [Table([first, meets, "Availability", "Hours down a year", lasts], rows)]


def _worth_of_backups(results: Results, figures: list[Resilience]) -> Iterator[Block]:
    is_priced, base = results.project.outages.is_priced, results.base
    rows = []
    for each in figures:
        outcome = each.outcome
        is_judged = outcome is not base and not outcome.is_empty
        cells: list[Cell] = [
            _name(results, each),
            Figure(outcome.lcc - base.lcc, trace=Trace(base.id, outcome.id)) if is_judged else Figure(None),
        ]
        if is_priced:
            trace = Trace(outcome.id, None, (Category.BENEFIT,), cost=outcome.id) if each.avoided_loss else None
            cells += [Figure(each.expected_loss), Figure(each.avoided_loss, trace=trace)]
        cells.append(Figure(None if each.break_even is None else max(each.break_even, 0.0)))
        if is_priced or is_judged:
            rows.append(Row(cells))
    if not rows:
        return
    losses = ["Expected loss a year", "Loss avoided (present value)"] if is_priced else []
    first = "Backup" if results.ecip else "Alternative"
    yield Table([first, "Added life-cycle cost", *losses, "Break-even cost of an hour"], rows)
    less = ", less the avoided costs per outage," if results.project.outages.cost_per_outage else ""
    yield Paragraph.muted(
        f"The break-even cost of an hour is the added life-cycle cost{less} over the present value of the hours "
        f"avoided (an hour a year from the {results.project.rules.service_date.lower()} counts as "
        f"{fixed(service_factor(results), 4)}). Avoided loss is no part of the life-cycle cost or the SIR."
    )


def _lasting_chart(results: Results, figures: list[Resilience]) -> Iterator[Chart]:
    days = results.project.outages.days
    shown = figures[:_MOST_LINES]
    # The chance drops at once in the first hour, and where storage or fuel runs out.
    drops = [int(each.backup.storage_hours + fuel) for each in shown for fuel in (0, each.backup.fuel_hours or 0)]
    edges = (hour for drop in drops for hour in (drop, drop + 1) if hour <= 24 * days)
    hours = sorted({*range(0, 24 * days + 1, 24), *edges})
    lines = tuple(
        Series(_name(results, each), tuple(survival(each.backup, np.array(hours, dtype=float)).tolist()), look)
        for look, each in enumerate(shown)
    )
    if any(each.backup.generators or each.backup.storage_hours for each in shown):
        ends = (f"{line.name}: {_chance(line.values[-1])} after {counted(days, 'day')}." for line in lines)
        yield Chart(
            title="The chance that the critical load still has power",
            description=" ".join(ends),
            points=tuple(f"Hour {hour}" if hour % 24 else f"Day {hour // 24}" for hour in hours),
            lines=lines,
            point_title="Days into an outage",
            value_title="Chance",
            style=Figure(None, "percent", 1),
            positions=tuple(hour / 24 for hour in hours),
            position_style=Figure(None, "number"),
        )


def outage_inputs(project: Project) -> list[Block]:
    outages, columns = project.outages, (*fields.BACKUP_FIELDS, *fields.RELIABILITY_FIELDS)
    facts: list[tuple[str, Cell]] = [("Grid outages", fields.outage_words(outages.kinds))]
    facts += [(field.label, field.listing(outages)) for group in fields.SITE_GROUPS for field in group.fields]
    rows = [
        Row([name, *(f.listing(backup) if backup.generators or f.name in _WITHOUT_GENERATORS else "" for f in columns)])
        for name, backup in named_backups(project)
    ]
    return [Facts(facts), Table(["Backup", *(field.label for field in columns)], rows)]


def _method(project: Project) -> Paragraph:
    notes = [METHOD]
    running = [backup for backup in backups(project) if backup.generators]
    if any(backup.fuel_hours is None for backup in running):
        notes.append("Fuel with no limit is taken to be resupplied throughout.")
    if any(backup.is_default(field.name) for backup in running for field in fields.RELIABILITY_FIELDS):
        usual = "; ".join(f"{field.label.lower()} {field.listing(Backup())}" for field in fields.RELIABILITY_FIELDS)
        notes.append(f"A generator's defaults ({usual}) are those of NREL's REopt.jl, in backup_reliability.jl.")
    return Paragraph.muted(*notes)


def outage_results(results: Results) -> list[Block]:
    """The tables and the chart of how the alternatives stand up to outages, if the study has any."""
    if not (figures := resilience(results)):
        return []
    return [*availability_table(results), *_worth_of_backups(results, figures), *_lasting_chart(results, figures)]


def outage_section(results: Results) -> list[Block]:
    if not (blocks := outage_results(results)):
        return []
    project = results.project
    return [*blocks, Heading("What the outage figures rest on", 2), *outage_inputs(project), _method(project)]


def request_part(results: Results) -> list[Block]:
    """The outage section as a page of an ERCIP request, with the verdict above it."""
    if not (blocks := outage_section(results)):
        return []
    verdict = [found] if (found := outage_verdict(results)) else []
    return [PageBreak(), Heading("ERCIP request: availability of the critical load"), *verdict, *blocks]
