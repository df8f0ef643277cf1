"""Screening measures with a few factors each: UPV, UPV*, SPV and the repurchase factor, PIF."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from msgspec.structs import astuple

from blcc_desktop.data.prices import PriceIndex
from blcc_desktop.data.saving_prices import yearly_dollars
from blcc_desktop.data.shared_dollars import share_out
from blcc_desktop.engine.calculators.factors import Escalator, factors, price_indices, repurchase_factor
from blcc_desktop.engine.measures import ratios
from blcc_desktop.engine.portfolio.cautions import possible_rivals, repurchase_distortion, slips
from blcc_desktop.engine.portfolio.study_cautions import among_studies, study_doubts
from blcc_desktop.engine.portfolio.study_review import StudyReview, review_study
from blcc_desktop.model.choices import Fuel, Sector
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Measure, Method, Portfolio
from blcc_desktop.model.portfolio.savings import Saving
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Record, matching
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.text.wording import listed, quoted

_SMALLEST = 1e-9
"""The smallest divisor allowed. A smaller one would give a meaningless figure, or overflow."""
_UNKNOWN = {
    "savings": "its yearly savings",
    "om_savings": "its O&M savings",
    "incentive": "its incentive",
    "salvage": "its salvage value",
    "life": "its life",
}


class Valued(NamedTuple):
    saving: Saving
    dollars: float
    """The dollars saved in a year, at base-date prices."""
    factor: float
    """The present value of $1 a year of this saving: UPV* for a fuel, and otherwise UPV."""


class _Discounted(Record, frozen=True):
    investment: float
    savings: float
    years: float
    lines: tuple[Valued, ...]
    upv: float
    pif: float
    spv: float | None


class OverOnePeriod(NamedTuple):
    """A measure's figures over the longest life in its group, as 10 CFR 436.14(d)(2) compares exclusive measures."""

    years: float
    savings: float
    investment: float
    """The present value of the first cost and of replacements, less the incentive and straight-line salvage."""


class Screened(Record, frozen=True):
    """A measure and its figures."""

    measure: Measure
    first_cost: float = 0.0
    investment: float = 0.0
    """The present value of the first cost and any repurchases, less the incentive and salvage."""
    savings: float = 0.0
    yearly_savings: float = 0.0
    sir: float | None = None
    airr: float | None = None
    simple_payback: float | None = None
    levelized_cost: float | None = None
    """The base-date price at which the measure breaks even, for the saving that `levelized_line` picks."""
    years: float | None = None
    lines: tuple[Valued, ...] = ()
    upv: float | None = None
    spv: float | None = None
    pif: float | None = None
    requires: int | None = None
    """The position of the measure that this one requires."""
    problem: str = ""
    """Why the measure has no figures. Such a measure is never chosen."""
    cautions: tuple[str, ...] = ()
    over_one_period: OverOnePeriod | None = None
    """The measure's figures over its group's longest life, if the group's measures have different lives."""
    review: StudyReview | None = None
    """The review of the submitted study, if the measure is one."""

    @property
    def upv_star(self) -> float | None:
        """The present-value factor (UPV* or UPV) of the measure's saving, or None unless it has exactly one."""
        return self.lines[0].factor if len(self.lines) == 1 else None

    @property
    def fails_a_rule(self) -> bool:
        return bool(self.review and self.review.failed_checks)

    @property
    def label(self) -> str:
        """The measure's label, marked if it is a study that fails a rule."""
        return f"{self.measure.label} (fails a rule)" if self.fails_a_rule else self.measure.label

    @property
    def compared_net_savings(self) -> float:
        """The net savings by which the measure is compared with the others of its group."""
        figures = self.over_one_period or self
        return figures.savings - figures.investment

    @property
    def net_savings(self) -> float:
        return self.savings - self.investment


@dataclass(frozen=True)
class Total:
    count: int
    first_cost: float
    savings: float
    investment: float

    @classmethod
    def of(cls, screened: Iterable[Screened]) -> "Total":
        """The sums over the measures that have figures."""
        rows = [(each.first_cost, each.savings, each.investment) for each in screened if not each.problem]
        return cls(len(rows), *(sum(row[k] for row in rows) for k in range(3)))

    @property
    def net_savings(self) -> float:
        return self.savings - self.investment

    @property
    def sir(self) -> float | None:
        return divide(self.savings, self.investment)


def positions_by(measures: Sequence[Measure], label: Callable[[Measure], str]) -> dict[str, list[int]]:
    """A map from each `label` to its measures' positions. Labels that match share a key, spelled as first met."""
    spellings: dict[str, str] = {}
    found: dict[str, list[int]] = {}
    for position, text in enumerate(map(label, measures)):
        found.setdefault(spellings.setdefault(matching(text), text.strip()), []).append(position)
    return found


def divide(top: float, bottom: float) -> float | None:
    return top / bottom if bottom > _SMALLEST else None


def levelized_line(lines: Sequence[Valued]) -> Valued | None:
    """The saving that gets a break-even price: a measure's only one, or the one fuel that a fuel switch saves."""
    fuels = [line for line in lines if line.saving.resource.is_energy]
    saved = [line for line in fuels if (line.saving.quantity or line.dollars) > 0]
    if len(lines) == 1:
        return lines[0]
    return saved[0] if len(saved) == 1 < len(fuels) else None


def _uniform_factor(rate: float, years: float, escalator: Escalator) -> float:
    """Handbook 135's UPV or UPV*, for `years` that may end in a part-year, which is prorated and paid when it ends."""
    whole, part = divmod(years, 1)
    total = factors(rate, int(whole), 0, escalator).upv if whole else 0.0
    if not part:
        return total
    *_, before, after = 1.0, *price_indices(escalator, math.ceil(years))
    return total + float(part * before * (after / before) ** part / (1 + rate) ** years)


def _from_study(measure: Measure, study: Project, portfolio: Portfolio) -> Screened:
    review = review_study(study, measure.alternative, portfolio.data)
    if not (found := review.on(portfolio.ground)):
        return Screened(measure, problem=review.problem, review=review)
    payback, late = found.simple_payback, found.late_payback if study.rules.entered_as_savings else ""
    if not measure.file and not study.rules.is_financed:
        # Portfolios that name no file were saved with this payback, and keep it.
        payback = divide(found.first_cost, found.first_year_savings)
        late = "Its payback is first cost over first-year savings, but its cash flows take over a year longer."
        late = late if found.late_payback else ""
    cautions = *study_doubts(review, portfolio), late
    return Screened(
        measure,
        found.first_cost,
        found.investment,
        found.savings,
        found.first_year_savings,
        found.sir,
        found.airr,
        payback,
        years=study.study.in_years,
        cautions=tuple(filter(None, cautions)),
        review=review,
    )


class _Screener:
    """Works out each factor once for all the measures that share it."""

    def __init__(self, portfolio: Portfolio) -> None:
        self._portfolio, self._index = portfolio, PriceIndex(portfolio.data.prices)
        self._by_own_life = portfolio.replace(method=Method.OWN_LIFE)
        self._steady, self._projected = cache(_uniform_factor), cache(self._projected_factor)
        self._purchases = cache(repurchase_factor)

    def _projected_factor(self, years: float, state: str, sector: Sector, fuel: Fuel) -> float:
        return _uniform_factor(self._portfolio.rate, years, self._index.find(state, sector, fuel))

    def _value(self, measure: Measure, saving: Saving, years: float) -> Valued:
        portfolio, fuel = self._portfolio, saving.resource.fuel
        dollars = yearly_dollars(saving, portfolio.prices)
        if fuel and saving.escalation is None and (dollars or saving.price is not None):
            factor = self._projected(years, *portfolio.area_of(measure, saving), fuel)
        else:
            factor = self._steady(portfolio.rate, years, saving.escalation or 0.0)
        return Valued(saving, dollars or 0.0, factor)

    def _discounted(self, portfolio: Portfolio, measure: Measure, cost: float) -> _Discounted:
        rate, years = portfolio.rate, portfolio.years_of(measure)
        lines, savings = [], 0.0
        for saving in measure.savings:
            if saving.quantity or saving.dollars:
                lines.append(line := self._value(measure, saving, years))
                savings += line.dollars * line.factor
        upv, pif, spv = self._steady(rate, years, 0.0), 1.0, None
        if portfolio.method is Method.OWN_LIFE:
            spv = (1 + rate) ** -years
        elif measure.life is not None:
            pif = self._purchases(rate, portfolio.years, measure.life)
        investment = cost * pif - measure.incentive - measure.salvage * (spv or 0.0)
        savings += measure.om_savings * upv
        if not abs(savings) + abs(investment) < 1e100:
            raise InputError("Its figures grow too large to calculate.")
        return _Discounted(investment, savings, years, tuple(lines), upv, pif, spv)

    def _distortion(self, measure: Measure, cost: float, sir: float | None) -> list[str]:
        """A warning, with the SIR by both methods, if the repurchase method leaves life or salvage uncredited."""
        portfolio = self._portfolio
        words = repurchase_distortion(portfolio, measure) if portfolio.method is Method.REPURCHASE and cost else ""
        if not words:
            return []
        own = self._discounted(self._by_own_life, measure, cost)
        if sir is not None and (own_sir := divide(own.savings, own.investment)) is not None:
            words += f" Its SIR is {sir:.2f} here, and {own_sir:.2f} by the own-life method."
        return [words]

    def _figures(self, measure: Measure, cost: float) -> Screened:
        portfolio = self._portfolio
        investment, savings, years, lines, upv, pif, spv = astuple(self._discounted(portfolio, measure, cost))
        sir = divide(savings, investment)
        yearly = sum([line.dollars for line in lines]) + measure.om_savings
        priced = levelized_line(lines)
        discounted = priced.saving.quantity * priced.factor if priced else 0.0
        held = measure.om_savings * upv + sum([line.dollars * line.factor for line in lines if line is not priced])
        return Screened(
            measure,
            cost,
            investment,
            savings,
            yearly,
            sir=sir,
            airr=ratios(savings, investment, portfolio.rate, years).airr,
            simple_payback=divide(max(0.0, cost - measure.incentive), yearly),
            levelized_cost=(investment - held) / discounted if abs(discounted) > _SMALLEST else None,
            years=years,
            lines=lines,
            upv=upv,
            spv=spv,
            pif=pif,
            cautions=(*slips(portfolio, measure, yearly), *self._distortion(measure, cost, sir)),
        )

    def over_one_period(self, each: Screened, years: float) -> OverOnePeriod:
        """A measure's figures over these years, bought again as it wears out, with a straight-line value at the end."""
        measure, cost, rate = each.measure, each.first_cost, self._portfolio.rate
        life = measure.life or self._portfolio.years
        bought = [k * life for k in range(math.ceil(years / life - 1e-9))]
        left = (bought[-1] + life - years) / life
        replacements = sum((cost - measure.salvage) * (1 + rate) ** -time for time in bought[1:])
        residual = (measure.salvage + (cost - measure.salvage) * left) * (1 + rate) ** -years
        savings = sum(line.dollars * self._value(measure, line.saving, years).factor for line in each.lines)
        savings += measure.om_savings * self._steady(rate, years, 0.0)
        return OverOnePeriod(years, savings, cost - measure.incentive + replacements - residual)

    def screen(self, measure: Measure) -> Screened:
        portfolio, cost, life = self._portfolio, measure.investment, measure.life
        if measure.study:
            return _from_study(measure, measure.study, portfolio)
        lacking = ["a first cost, which may be 0"] if cost is None else []
        lacking += [_UNKNOWN[name] for name in measure.unknown if name != "investment"]
        unpriced = [each.resource for each in measure.savings if yearly_dollars(each, portfolio.prices) is None]
        if unpriced and (fuels := [resource.label for resource in unpriced if resource.is_energy]):
            lacking.append(f"a price or dollars for {listed(fuels)}")
        if cost is None or lacking:
            raise InputError(f"It needs {'; and '.join(lacking)}.")
        if cost < 0:
            raise InputError("The investment can't be negative.")
        if life is not None and life < 1 / 12:
            raise InputError("The life must be at least a month.")
        return self._figures(measure, cost)


def _requirement_finder(measures: Sequence[Measure]) -> Callable[[int], int]:
    """A function from a measure's position to that of the measure it requires, preferring one at its own facility."""
    wanted = {matching(measure.requires) for measure in measures if measure.requires}
    anywhere: dict[str, list[int]] = defaultdict(list)
    at_facility: dict[tuple[str, str], list[int]] = defaultdict(list)
    for position, measure in enumerate(measures if wanted else ()):
        if (name := matching(measure.name)) in wanted:
            anywhere[name].append(position)
            at_facility[name, matching(measure.facility)].append(position)

    def find(position: int) -> int:
        measure = measures[position]
        name = matching(measure.requires)
        found = at_facility[name, matching(measure.facility)] or anywhere[name]
        if len(found) != 1:
            how_many = "several measures have" if found else "no measure has"
            raise InputError(f"It requires {quoted(measure.requires)}, but {how_many} that name.")
        return found[0]

    return find


def _put_groups_on_one_period(screener: _Screener, screened: list[Screened]) -> None:
    """Set `over_one_period` in `screened` for each group whose lives differ, unless it includes a whole study."""
    groups = defaultdict(list)
    for position, each in enumerate(screened):
        if each.measure.group.strip() and not each.problem:
            groups[matching(each.measure.group)].append(position)
    for positions in groups.values():
        lives = {screened[k].years or 0.0 for k in positions}
        if len(lives) > 1 and not any(screened[k].measure.study for k in positions):
            for k in positions:
                screened[k] = screened[k].replace(over_one_period=screener.over_one_period(screened[k], max(lives)))


def screen(portfolio: Portfolio, progress: Progress = no_progress) -> list[Screened]:
    """The figures of each measure, in the portfolio's order."""
    factors(portfolio.rate, portfolio.years)  # A bad rate or period is the portfolio's fault, not each measure's.
    screener, required = _Screener(portfolio), _requirement_finder(portfolio.measures)
    shared, found = share_out(portfolio.measures, portfolio.prices).savings, []
    for position, measure in enumerate(portfolio.measures):
        if measure.study:
            progress(position / len(portfolio.measures))
        try:
            if position in shared:
                each = screener.screen(measure.replace(savings=shared[position])).replace(measure=measure)
            else:
                each = screener.screen(measure)
            found.append(each.replace(requires=required(position)) if measure.requires.strip() else each)
        except InputError as error:
            found.append(Screened(measure, problem=str(error)))
    _put_groups_on_one_period(screener, found)
    for position, words in (*among_studies(portfolio.measures), *possible_rivals(portfolio.measures)):
        found[position] = found[position].replace(cautions=(*found[position].cautions, words))
    return found


def merit(sir: float | None, net_savings: float) -> tuple[float, float]:
    """A sort key, highest best: the SIR. Measures with none go by net savings, first if positive and else last."""
    if sir is not None:
        return sir, 0.0
    return math.inf if net_savings > 0 else -math.inf, net_savings


def by_sir(screened: Sequence[Screened]) -> list[int]:
    """The measures' positions in order of SIR, best first."""
    merits = [(not each.problem, merit(each.sir, each.net_savings)) for each in screened]
    return sorted(range(len(screened)), key=merits.__getitem__, reverse=True)
