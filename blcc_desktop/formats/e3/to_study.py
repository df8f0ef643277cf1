"""An E3 request as an editable study with the same present values. A step becomes a year."""

import itertools
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np

from blcc_desktop.data.new_study import new_study
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.formats.e3.request import Bcn, Request, Variable
from blcc_desktop.formats.e3.run import is_cost, unit_series
from blcc_desktop.formats.json_file import within_limits
from blcc_desktop.model.choices import Category, Module, Reach, Timing
from blcc_desktop.model.costs import Benefit, Capital, ContractPayment, Cost, OneOff, Replacement, Yearly
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_RATE, MAX_STUDY_YEARS
from blcc_desktop.model.options.risk import Distribution, Lever, Risk, Scenario, Setting, Shape, Uncertainty
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.schedules import NO_ESCALATION, Escalation, RateStep, Usage, UsageStep, equal_runs
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.text.wording import number, quoted

# Which of a distribution's parameters are in the units of the variable.


def _runs(values: Floats) -> list[tuple[Span, float]]:
    """Yearly values as (length, value) pairs, one for each run of equal values."""
    return equal_runs(float(f"{value:.13g}") for value in values)


class _Converter:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._ids = itertools.count(1)
        self.notes = list(request.warnings)
        self.parts: dict[int, list[Cost]] = {}
        self._sizes: dict[int, tuple[float, float]] = {}
        """For each cost made, by its id, the factors that were applied to its BCN's quantity and price."""
        for id_ in dict.fromkeys(id_ for _, members in request.alternatives.values() for id_ in members):
            self.parts[id_] = list(self._costs(request.bcns[id_]))

    def new_id(self) -> int:
        return next(self._ids)

    def _due(self, step: int) -> Span:
        is_mid_year = step > 0 and self._request.timing is Timing.MID
        return Span.of(12 * step - 6 if is_mid_year else 12 * step)

    def _costs(self, bcn: Bcn) -> Iterator[Cost]:
        series = unit_series(bcn, self._request.steps)
        name = bcn.name or f"Item {bcn.id}"
        amounts = series.values if is_cost(bcn) else series.quantities
        steps = np.flatnonzero(amounts).tolist() if series.keeps_values else []
        # Two or more amounts after step 0 become one yearly cost. Any other amount is a cost of its own.
        is_yearly = sum(step > 0 for step in steps) > 1
        for step in (step for step in steps if step == 0 or not is_yearly):
            quantity, price = float(series.quantities[step]), float(series.prices[step])
            yield self._item(bcn, name, quantity, price, start=self._due(step))
        if is_yearly:
            quantities, escalation = series.quantities[1:], self._escalation(series.prices)
            if escalation is None:
                quantities, escalation = series.values[1:], NO_ESCALATION
            size = float(quantities[np.abs(quantities).argmax()]) or 1.0
            usage: Usage = tuple(UsageStep(*step) for step in _runs(quantities / size))
            yield self._item(bcn, name, size, 1.0, usage=usage, escalation=escalation)
        if series.residual:
            end = self._due(self._request.steps)
            yield self._item(bcn, f"Residual value of {name}", 1.0, series.residual, start=end)
        if is_cost(bcn) and bcn.tags and bcn.quantity != 1:
            self.notes.append("Costs keep their dollars and tags, but not their quantities.")
        if bcn.category is Category.NON_MONETARY and bcn.price:
            self.notes.append(
                f"{quoted(name)} is non-monetary, so its value of {number(bcn.price)} a unit is not used."
            )

    def _escalation(self, prices: Floats) -> Escalation | None:
        """An escalation that gives these price factors on the dates of the steps, or None if none can."""
        if prices[1:].min() <= 0:
            return None
        rates = prices[1:] / np.concatenate(([1.0], prices[1:-1])) - 1
        steps = _runs(rates)
        if self._request.timing is Timing.MID and rates.any():
            steps = [(Span(months=6), float(prices[1] ** 2 - 1)), *_runs(rates[1:])]
        is_in_range = all(-1 < rate <= MAX_RATE for _, rate in steps)
        return Escalation(tuple(RateStep(*step) for step in steps)) if is_in_range else None

    def _item(self, bcn: Bcn, name: str, quantity: float, price: float, **timing: Any) -> Cost:
        """A new cost from the BCN, with its quantity and price times these factors. With a `start`, it is one-off."""
        once = "start" in timing
        reach = bcn.reach or Reach.DIRECT
        named: dict[str, Any] = {"id": self.new_id(), "name": name, "tags": bcn.tags, **timing}
        self._sizes[named["id"]] = (quantity, price)
        if not is_cost(bcn):
            reach = reach if bcn.category is Category.BENEFIT else Reach.NON_MONETARY
            named |= {"quantity": bcn.quantity * quantity, "value": bcn.price * price}
            return Benefit(**named, unit=bcn.unit or "", reach=reach, once=once)
        named["amount"] = bcn.quantity * quantity * bcn.price * price
        if reach is not Reach.DIRECT:
            named["tags"] += (reach.label,)
        if not bcn.invest:
            return OneOff(**named) if once else Yearly(**named)
        if once and timing["start"] == NO_TIME:
            return Capital(**{key: value for key, value in named.items() if key != "start"})
        return Replacement(**named) if once else ContractPayment(**named)

    def levers(self, variable: Variable) -> list[tuple[Lever, float]]:
        """The study's inputs that were made from this E3 variable, each with the factor from variable to input."""
        id_, name = variable
        if id_ is None:
            # Not the study period: recurrences and residual values were dated from the one given.
            return [(Lever(None, "discount_rate"), 1.0)] if name == self._request.rate_key else []
        if name not in ("quantity", "quantityValue"):
            return []
        bcn, found = self._request.bcns[id_], []
        for cost in self.parts.get(id_, ()):
            quantity, price = self._sizes[cost.id]
            if isinstance(cost, Benefit):
                field, ratio = ("quantity", quantity) if name == "quantity" else ("value", price)
            else:
                field, ratio = "amount", quantity * price * (bcn.price if name == "quantity" else bcn.quantity)
            found.append((Lever(cost.id, field), ratio))
        return found

    def _scenarios(self) -> Iterator[Scenario]:
        request = self._request
        for question in request.sensitivities:
            value, levers = request.value_of(question.variable), self.levers(question.variable)
            for sign, tried in question.tried(value).items() if levers else ():
                settings = tuple(Setting(lever, tried * ratio) for lever, ratio in levers)
                yield Scenario(f"Sensitivity {question.id}, {'raised' if sign > 0 else 'lowered'}", settings)
            if not levers:
                self.notes.append(f"Sensitivity {question.id}, of {question.variable[1]}, was left out.")

    def risk(self) -> Risk:
        request, scenarios = self._request, tuple(self._scenarios())
        uncertainties: list[Uncertainty] = []
        seed, variables = request.uncertainties[0] if request.uncertainties else (1, {})
        for variable, distribution in variables.items():
            levers = self.levers(variable)
            scaled = [_scaled(distribution, ratio) for _, ratio in levers]
            taken = {each.lever for each in uncertainties}
            if not levers or None in scaled or taken & {lever for lever, _ in levers}:
                whose = "" if variable[0] is None else f" in BCN {variable[0]}"
                self.notes.append(f"The uncertainty of {variable[1]}{whose} was left out.")
                continue
            group = f"BCN {variable[0]} {variable[1]}" if len(levers) > 1 else ""
            uncertainties += [
                Uncertainty(lever, each, group) for (lever, _), each in zip(levers, scaled, strict=True) if each
            ]
        if len(request.uncertainties) > 1:
            self.notes.append("Only the first uncertainty object was kept.")
        return Risk(scenarios=scenarios, uncertainties=tuple(uncertainties), seed=seed % 10**15)


def _scaled(distribution: Distribution, ratio: float) -> Distribution | None:
    """The distribution of the variable times `ratio`, or None if its shape can't be scaled so."""
    if ratio == 1:
        return distribution
    if ratio <= 0 or distribution.shape is Shape.BINOMIAL:
        return None
    return distribution.scaled(ratio, lambda value: value * ratio)


def to_study(request: Request, today: date) -> Project:
    if request.steps > MAX_STUDY_YEARS:
        raise InputError(f"analysisObject.studyPeriod is past the limit of {MAX_STUDY_YEARS} for a study.")
    with np.errstate(all="ignore"):
        converter = _Converter(request)
    alternatives = {
        id_: Alternative(
            id=converter.new_id(), name=name, costs=tuple(c.id for each in members for c in converter.parts[each])
        )
        for id_, (name, members) in request.alternatives.items()
    }
    risk, notes = converter.risk(), converter.notes
    notes.append("E3 has no dates, so the base date is this month. Its amounts already hold their price changes.")
    if not request.is_real:
        notes.append(
            "The request is in nominal dollars. Its amounts and nominal rate are kept, but are labelled real here."
        )
    if abs(request.reinvestment - request.rates[request.rate_key]) > 1e-6:
        notes.append("The reinvestment rate was left out: AIRR reinvests at the discount rate.")
    if request.marr is not None:
        notes.append("The MARR was left out.")
    project = new_study(Module.OMB, today).replace(
        name="Study from an E3 request",
        timing=request.timing,
        study=Span(request.steps),
        discount_rate=request.rates[request.rate_key],
        import_notes=tuple(dict.fromkeys(notes)),
        risk=risk,
        base_case=alternatives[request.base].id,
        alternatives=tuple(alternatives.values()),
        costs=tuple(cost for parts in converter.parts.values() for cost in parts),
    )
    return within_limits(project, "The request has a figure that a study can't hold.")
