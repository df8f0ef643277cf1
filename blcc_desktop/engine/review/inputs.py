"""Inputs that are allowed but are probably not what was meant."""

from collections.abc import Iterator
from typing import NamedTuple

from blcc_desktop.engine.contracts.terms import stated_end
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.context import Review
from blcc_desktop.engine.review.errors import where
from blcc_desktop.engine.timeline import INSTANT, Timeline
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Fuel, Payout, Residual, Unit
from blcc_desktop.model.costs import (
    ESCALATION_FIELDS,
    TYPED_ZERO,
    Asset,
    Capital,
    ContractPayment,
    Cost,
    Energy,
    Periodic,
    Replacement,
    Water,
)
from blcc_desktop.model.findings import Finding, note, warning
from blcc_desktop.model.kinds import COST_KINDS, DatedCost, Equipment, terms_of
from blcc_desktop.model.schedules import FULL_USAGE, NO_ESCALATION, Afterward, ByYear
from blcc_desktop.model.site import has_quantity, is_priced
from blcc_desktop.model.units import mmbtu_per_unit
from blcc_desktop.text.due_dates import due_or_none
from blcc_desktop.text.wording import counted, money, percent, price, quoted, quoted_list

# Dollars per million Btu. The highest electricity price is $1 a kWh, which only remote sites approach.
_PLAUSIBLE_PRICES = {Fuel.ELECTRICITY: (3.0, 294.0), Fuel.COAL: (0.5, 40.0)}
_PLAUSIBLE_FUEL_PRICE = (1.0, 150.0)
_TINY_RATE = 0.001
_HUGE_RATE = 0.15


class Doubt(NamedTuple):
    words: str
    """The rest of a sentence that starts with the name of what is doubted."""
    advice: str = ""

    def __str__(self) -> str:
        return f"{self.words} Advice: {self.advice}" if self.advice else self.words


def unlikely_rates(review: Review) -> Iterator[Finding]:
    project = review.project
    if doubt := discount_rate_doubt(project.discount_rate):
        yield warning("unlikely-rate", doubt.words, field="discount_rate", advice=doubt.advice)
    if project.inflation and (doubt := rate_doubt(project.inflation)):
        statement = f"With this inflation, every price {doubt.words}"
        yield warning("unlikely-rate", statement, field="inflation", advice=doubt.advice)


def cost_slips(review: Review) -> Iterator[Finding]:
    said_of_site: set[tuple[Fuel, str]] = set()
    for cost in review.project.costs:
        for field in ESCALATION_FIELDS:
            escalation = getattr(cost, field, None) or NO_ESCALATION
            if escalation != NO_ESCALATION and (doubt := rate_doubt(*[step.value for step in escalation.steps])):
                yield review.slip("unlikely-rate", cost, field, *doubt)
        if isinstance(cost, Energy):
            yield from _energy_slips(review, cost, said_of_site)
        elif isinstance(cost, Water) and cost.follows_site:
            yield from _water_slips(review, cost)
        yield from _date_slips(review, cost)
        if isinstance(cost, Asset):
            yield from _asset_slips(review, cost)


def empty_alternatives(review: Review) -> Iterator[Finding]:
    results = review.results
    for outcome in () if review.is_blank else results.outcomes:
        # Going without backup power costs nothing, and its outages are counted.
        if outcome.is_empty and not (outcome is results.base and review.project.outages.counted):
            fate = "counts as doing nothing, at no cost" if outcome is results.base else "is left out of the verdict"
            yield warning("empty-alternative", f"{quoted(outcome.name)} has no amounts, so it {fate}.", outcome.id)


def beyond_the_module(review: Review) -> Iterator[Finding]:
    """Warn of a discounting convention that the study's basis lacks, and of kinds of cost that its module lacks."""
    project, basis = review.project, BASES[review.project.basis]
    if project.timing not in basis.timings:
        offered = quoted_list((timing.label for timing in basis.timings), "or")
        statement = f"{basis.program} can't repeat these figures, as its yearly costs can only fall at {offered}."
        yield warning("module-limit", statement, field="timing")
    for cost in project.costs:
        if project.module not in COST_KINDS[type(cost)].modules:
            words = f"is counted, but the {project.rules.short_name} module has no such cost."
            yield review.slip("module-limit", cost, "", words)


def _date_slips(review: Review, cost: Cost) -> Iterator[Finding]:
    if isinstance(cost, DatedCost):
        yield from _due_date_slips(review, cost)
    for working in cost.workings:
        if working.field == "start" and due_or_none(working.text, review.project.service_date) is None:
            words = f"was due in {working.text}, which is now before service starts."
            yield review.slip("before-service", cost, "start", words, "Date it again.")
    if isinstance(cost, ContractPayment) and cost.amount and _outlasts_study(cost, review.timeline):
        words = "has payments after the study ends, which are left out."
        yield review.slip("after-study", cost, "usage", words, "Lengthen the study.")


def _due_date_slips(review: Review, cost: DatedCost) -> Iterator[Finding]:
    timeline = review.timeline
    due = timeline.after_service(cost.start)
    if not (isinstance(cost, Replacement) and cost.of_existing):
        if cost.amount and due > timeline.close + INSTANT:
            yield review.slip("after-study", cost, "start", "falls after the study ends, so its cost is left out.")
    elif not (cost.undated or cost.amount or TYPED_ZERO in cost.meant) and due < timeline.close - INSTANT:
        words = "wears out during the study, and no cost is entered for replacing it."
        yield review.slip("missing-replacement", cost, "amount", words, "Enter the cost of what replaces it.")


def _asset_slips(review: Review, cost: Equipment) -> Iterator[Finding]:
    if cost.value and not cost.life and cost.residual is Residual.STRAIGHT_LINE:
        yield review.slip("no-life", cost, "life", "has no life, so it gets no straight-line residual value.")
    if cost.residual_share > 1 and cost.residual is Residual.SHARE:
        yield review.slip("unlikely-residual", cost, "residual_share", "has a residual value above its cost.")
    if cost.residual_amount and cost.residual is Residual.DOLLARS and 0 < cost.value < cost.residual_amount:
        yield review.slip("unlikely-residual", cost, "residual_amount", "has a residual value above its cost.")
    if isinstance(cost, Capital) and cost.payout is Payout.PHASED and cost.amount:
        total = sum(phase.value for phase in cost.phasing)
        if abs(total - 1) > 1e-6:
            words = f"has payments that add up to {percent(total)}, not 100%."
            yield review.slip("phasing-total", cost, "phasing", words)
        if sum(phase.length.in_years for phase in cost.phasing) > review.project.study.in_years + INSTANT:
            yield review.slip("after-study", cost, "phasing", "has a payment after the study ends, which is left out.")


def _outlasts_study(payment: ContractPayment, timeline: Timeline) -> bool:
    """Whether a contract payment has a term, and that term ends after the study. A list by year has its own warning."""
    end = stated_end(payment.replace(by_year=()))
    return end is not None and timeline.after_service(end) > timeline.close + INSTANT


def discount_rate_doubt(rate: float | None) -> Doubt | None:
    """A doubt, in a whole sentence, if the discount rate is so low that 0.03% was probably typed for 3%."""
    if rate and abs(rate) < _TINY_RATE:
        words = f"The discount rate is {percent(rate, 4)}, which is unusually low."
        return Doubt(words, f"Did you mean {percent(rate * 100)}?")
    return None


def rate_doubt(*rates: float) -> Doubt | None:
    """What is implausible about a price that escalates at these rates in turn."""
    # Rates that BLCC converted from nominal are often tiny, but never round.
    if len(rates) == 1 and 0 < abs(rates[0]) < _TINY_RATE and round(rates[0], 6) == rates[0]:
        words = f"escalates by {percent(rates[0], 4)}, which is unusually slow."
        return Doubt(words, f"Did you mean {percent(rates[0] * 100)}?")
    if abs(rates[-1]) > _HUGE_RATE:
        return Doubt(f"escalates by {percent(rates[-1])} every year, which is unusually fast.")
    return None


def _water_slips(review: Review, water: Water) -> Iterator[Finding]:
    if has_quantity(water) and not is_priced(water):
        yield review.slip("no-price", water, "summer_price", "has a quantity but no price.")
    elif water.winter_use and water.summer_price and not water.winter_price:
        yield review.slip("no-price", water, "winter_price", "has winter use but no winter price.")
    elif water.winter_disposal and water.summer_disposal_price and not water.winter_disposal_price:
        yield review.slip("no-price", water, "winter_disposal_price", "has winter disposal but no price for it.")


def _energy_slips(review: Review, energy: Energy, said_of_site: set[tuple[Fuel, str]]) -> Iterator[Finding]:
    """Warnings about an energy cost. To warn once, it adds each doubted site price's (fuel, period) to the set."""
    if energy.quantity and not energy.price:
        yield review.slip("no-price", energy, "price", "has a quantity but no price.")
    elif not energy.by_bill and (doubt := _first_price_doubt(energy)):
        if not energy.follows_site:
            yield review.slip("unlikely-price", energy, "price", *doubt)
        elif (energy.fuel, energy.period) not in said_of_site:
            # The site's price is one entry, however many alternatives pay it.
            said_of_site.add((energy.fuel, energy.period))
            statement = f"The site's {energy.fuel.in_sentence} {doubt.words}"
            yield warning("unlikely-price", statement, energy.id, "price", advice=doubt.advice)
    if energy.demand_kw and energy.demand_months > 12 * energy.interval.in_years + INSTANT:
        words = f"bills demand for {energy.demand_months:g} months in {energy.interval}."
        yield review.slip("unlikely-months", energy, "demand_months", words)
    if energy.demand_kw and not energy.demand_rate:
        yield review.slip("no-price", energy, "demand_rate", "has a billed demand but no demand rate.")


def _first_price_doubt(energy: Energy) -> Doubt | None:
    given = energy.years_of("price")
    doubts = (price_doubt(energy.fuel, energy.unit, each) for each in (given.values if given else [energy.price]))
    return next(filter(None, doubts), None)


def price_doubt(fuel: Fuel, unit: Unit, dollars: float) -> Doubt | None:
    """What is implausible about this price for a unit of fuel."""
    heat = mmbtu_per_unit(fuel, unit)
    lowest, highest = _PLAUSIBLE_PRICES.get(fuel, _PLAUSIBLE_FUEL_PRICE)
    if not (heat and dollars) or lowest <= dollars / heat <= highest:
        return None
    in_cents = lowest <= dollars / heat / 100 <= highest
    advice = f"Did you mean {price(dollars / 100)}?" if in_cents else "Check the price and its unit."
    return Doubt(f"costs {price(dollars)} per {unit.label}, which is outside the usual range.", advice)


def _whole_in_part_year(results: Results, cost: Periodic, given: ByYear) -> str:
    """Words to follow a cost's name if it lists a whole year's dollars for a last part-year, or else ""."""
    intervals = results.streams.intervals(cost)
    year = len(intervals.times)
    if not (given.dollars and results.timeline.rules.prorates_part_years and intervals.ends_in_part):
        return ""
    share, amount = float(intervals.shares[-1]), given.values[year - 1] if year <= len(given.values) else 0.0
    if not amount or (year > 1 and abs(amount) <= abs(given.values[year - 2]) * (1 + share) / 2):
        return ""
    return (
        f"lists {money(amount)} for year {year}, and all of it counts, though its own term or the study ends "
        f"{percent(share, 0)} of the way through that year."
    )


def lists_by_year(review: Review) -> Iterator[Finding]:
    """Findings on amounts listed by year that don't fit the study's years, or that a usage schedule scales."""
    for cost in review.project.costs:
        if not (isinstance(cost, Periodic) and cost.by_year):
            continue
        years = len(review.results.streams.intervals(cost).times)
        for term in terms_of(cost):
            is_use = term.price or term.size == "bill"
            for given in filter(None, map(cost.years_of, term.fields)):
                lists = f"lists {counted(len(given.values), 'year')}"
                if any(given.values[years:]):
                    words = f"{lists}, but its own term or the study ends after {years}. The rest are left out."
                    yield review.slip("after-study", cost, given.field, words)
                elif len(given.values) < years and given.afterward is Afterward.STOP and is_use:
                    words = f"{lists}, and counts nothing in the {years - len(given.values)} that follow."
                    yield note("list-stops", f"{where(review.project, cost)} {words}", cost.id, given.field)
                if given.field == term.size and (words := _whole_in_part_year(review.results, cost, given)):
                    advice = "Enter only what falls by then, or lengthen the study."
                    yield review.slip("part-year-listed", cost, given.field, words, advice)
                if given.field == term.size and getattr(cost, term.usage) != FULL_USAGE:
                    words = f"{lists}, and its usage by year scales them, so they don't count as typed."
                    yield review.slip("list-scaled", cost, term.usage, words)
