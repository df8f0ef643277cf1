"""Reads a BLCC 5.3 project. An absent or empty element means zero."""

import itertools
from collections.abc import Iterator
from typing import Any

from blcc_desktop.data.library import data_for
from blcc_desktop.formats.blcc5 import codes, values
from blcc_desktop.formats.comments import with_sources_restored
from blcc_desktop.formats.xml_tree import Element, parse_xml
from blcc_desktop.model.choices import Basis, Dollars, Module, Payout, Purpose, Sector, Timing, Unit
from blcc_desktop.model.costs import (
    Capital,
    ContractFee,
    ContractPayment,
    Cost,
    Energy,
    Investment,
    OneOff,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_ALTERNATIVES, MAX_COSTS, MAX_STUDY_YEARS
from blcc_desktop.model.modules import MODULES
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.schedules import ALL_AT_ONCE
from blcc_desktop.model.span import NO_TIME, ONE_YEAR, Span
from blcc_desktop.text.parsing import parse_date
from blcc_desktop.text.wording import quoted

_MODULE = values.choice(codes.MODULES)
_PURPOSE = values.choice(codes.PURPOSES)
_DOLLARS = values.choice(codes.DOLLARS)
_TIMING = values.choice(codes.TIMINGS)
_FUEL = values.choice(codes.FUELS)
_SECTOR = values.choice(codes.SECTORS)
_UNIT = values.choice(codes.UNITS)
_WATER_UNIT = values.choice(codes.WATER_UNITS)
_MOST_NOTES = 100
_NEVER = Span(MAX_STUDY_YEARS + 1)


def decode(text: str, release: int | None = None) -> Project:
    root = parse_xml(text)
    if root.tag.lower() != "project":
        raise InputError(f"This is not a BLCC project: its outer element is <{root.tag}>, not <Project>.")
    return _Reader(root).project(release)


def _amounts(element: Element, fields: dict[str, str]) -> dict[str, Any]:
    """The element's amounts by our names for them. `fields` gives the name for each tag."""
    return {field: element.value(tag, values.amount, 0.0) for tag, field in fields.items()}


class _Reader:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._ids = itertools.count(1)
        self._notes: list[str] = []
        self._module = root.value("AnalysisType", _MODULE, Module.FEMP)
        self._rules = MODULES[self._module]
        self._location = values.state(root.string("Location"))

    def project(self, release: int | None) -> Project:
        root = self._root
        base_date = root.value("BaseDate", parse_date, None)
        if base_date is None:
            raise root.error("it has no <BaseDate>.")
        alternatives, costs = [], []
        for element in root.members("Alternative"):
            named = self._named(element)
            own = [with_sources_restored(cost) for cost in self._costs(element)]
            alternatives.append(Alternative(**named, costs=tuple(cost.id for cost in own)))
            costs += own
            if len(costs) > MAX_COSTS or len(alternatives) > MAX_ALTERNATIVES:
                raise element.error(f"the limits are {MAX_ALTERNATIVES:,} alternatives and {MAX_COSTS:,} costs.")
        purpose = root.value("AnalysisPurpose", _PURPOSE, Purpose.PUBLIC_INVESTMENT)
        root.child("InflationRate")  # BLCC ignores it too, and takes its edition's.
        project = Project(
            name=root.string("Name"),
            comment=root.string("Comment"),
            analyst=root.string("Analyst"),
            location=self._location,
            module=self._module,
            purpose=purpose if self._rules.has_purpose else Purpose.COST_EFFECTIVENESS,
            basis=Basis.BLCC5,
            dollars=root.value("DollarMethod", _DOLLARS, Dollars.CONSTANT),
            timing=root.value("DiscountingMethod", _TIMING, Timing.START),
            base_date=base_date,
            construction=root.value("PCPeriod", values.span, NO_TIME),
            study=root.value("Duration", values.span, NO_TIME),
            discount_rate=root.value("DiscountRate", values.rate, 0.0),
            alternatives=tuple(alternatives),
            costs=tuple(costs),
            data=data_for(base_date, release, needs_prices=False),
        )
        unused = root.unused()
        notes = self._notes[:_MOST_NOTES] + [self._unknown(*each) for each in itertools.islice(unused, _MOST_NOTES)]
        if more := len(self._notes[_MOST_NOTES:]) + sum(1 for _ in unused):
            notes.append(f"There are {more:,} more like these.")
        return project.replace(import_notes=tuple(notes)) if notes else project

    def _unknown(self, element: Element, attribute: str) -> str:
        if attribute:
            return f"{element.place()} has the attribute {quoted(attribute)}, which was left out."
        content = f" It held {quoted(element.text)}." if element.text else ""
        return f"{element.place()} is not part of a {self._rules.short_name} study, and was left out.{content}"

    def _named(self, element: Element) -> dict[str, Any]:
        return {"id": next(self._ids), "name": element.string("Name"), "comment": element.string("Comment")}

    def _costs(self, alternative: Element) -> Iterator[Cost]:
        for component in alternative.members("CapitalComponent"):
            yield from self._component(component)
        yield from map(self._energy, alternative.members("EnergyUsage"))
        yield from map(self._water, alternative.members("WaterUsage"))
        for element in alternative.members("RecurringContractCost"):
            yield ContractPayment(**self._yearly(element))
        for element in alternative.members("NonRecurringContractCost"):
            yield ContractFee(**self._one_off(element))

    def _component(self, element: Element) -> Iterator[Cost]:
        capital = self._capital(element)
        if self._rules.entered_as_savings:
            amounts = _amounts(element, codes.INVESTMENT_AMOUNTS)
            yield Investment(id=capital.id, name=capital.name, comment=capital.comment, **amounts)
            if capital.value:
                self._notes.append(f"{element.place()} has an initial cost, which ECIP does not use.")
        else:
            yield capital
            for child in element.members("CapitalReplacement"):
                yield self._replacement(child, capital, element.value("Duration", values.odd_months, 0))
        for child in element.members("RecurringCost"):
            yield Yearly(**self._yearly(child), component=capital.name)
        for child in element.members("NonRecurringCost"):
            yield OneOff(**self._one_off(child), component=capital.name)

    def _asset(self, element: Element) -> dict[str, Any]:
        return self._named(element) | {
            "amount": element.value("InitialCost", values.amount, 0.0),
            "escalation": values.escalation(element),
            "life": element.value("Duration", values.open_span, NO_TIME),
            "residual_share": element.value("ResaleValueFactor", values.factor, 0.0),
        }

    def _capital(self, element: Element) -> Capital:
        phasing = values.phasing(element)
        return Capital(
            **self._asset(element),
            financed=element.value("AmountFinanced", values.amount, 0.0),
            payout=Payout.BASE_DATE if phasing == ALL_AT_ONCE else Payout.PHASED,
            phasing=phasing,
            residual_escalation=values.escalation(element, "ResaleEscalation"),
        )

    def _replacement(self, element: Element, component: Capital, odd_months: int) -> Replacement:
        implied = not element.string("Start")
        if not implied:
            start = self._start(element)
        elif component.life is None:
            start = self._never(element, "has no <Start>, and its component never wears out")
        else:
            # BLCC adds a day for each month as the life is written, even past a year, in place of the life's days.
            start = component.life.replace(days=max(0, odd_months - component.life.months))
            if start.days:
                self._notes.append(
                    f"{element.place()} has no <Start>, so it falls {odd_months} days after its component wears out, "
                    "as in BLCC."
                )
        return Replacement(**self._asset(element), start=start, start_implied=implied, component=component.name)

    def _start(self, element: Element) -> Span:
        start = element.value("Start", values.open_span, NO_TIME)
        return self._never(element, "starts at “Remaining”") if start is None else start

    def _never(self, element: Element, cause: str) -> Span:
        self._notes.append(f"{element.place()} {cause}. BLCC never charges it, so it is dated long after the study.")
        return _NEVER

    def _one_off(self, element: Element) -> dict[str, Any]:
        return self._named(element) | {
            "amount": element.value("Amount", values.amount, 0.0),
            "start": self._start(element),
            "escalation": values.escalation(element),
        }

    def _periodic(self, element: Element, usage_tag: str) -> dict[str, Any]:
        return self._named(element) | {
            "start": self._start(element),
            "duration": element.value("Duration", values.open_span, None),
            "interval": element.value("Interval", values.span, ONE_YEAR),
            "usage": values.usage(element, usage_tag),
        }

    def _yearly(self, element: Element) -> dict[str, Any]:
        return self._periodic(element, "Index") | {
            "amount": element.value("Amount", values.amount, 0.0),
            "escalation": values.escalation(element),
        }

    def _energy(self, element: Element) -> Energy:
        fuel = element.value("FuelType", _FUEL, None)
        sector = element.value("RateSchedule", _SECTOR, None)
        escalation = values.own_escalation(element)
        if fuel is None:
            raise element.error("it has no <FuelType>.")
        if sector is None and escalation is None:
            raise element.error("it has no <RateSchedule> to find DOE's prices by, and no escalation.")
        state = values.state(element.string("State"))
        return Energy(
            **self._periodic(element, "UsageIndex"),
            fuel=fuel,
            quantity=element.value("YearlyUsage", values.amount, 0.0),
            unit=self._unit(element, element.value("Units", _UNIT, None), Unit.KWH),
            price=element.value("UnitCost", values.amount, 0.0),
            demand_charge=element.value("DemandCharge", values.amount, 0.0),
            rebate=element.value("UtilityRebate", values.amount, 0.0),
            sector=sector or Sector.COMMERCIAL,
            state="" if state == self._location else state,
            escalation=escalation,
            emissions_source=element.string("Emissions"),
        )

    def _water(self, element: Element) -> Water:
        amounts = _amounts(element, codes.WATER_AMOUNTS)
        return Water(
            **self._periodic(element, "UsageIndex"),
            **amounts,
            unit=self._unit(element, element.value("Units", _WATER_UNIT, None), Unit.LITER),
            escalation=values.escalation(element, "UsageEscalation"),
            disposal_escalation=values.escalation(element, "DisposalEscalation"),
            disposal_usage=values.usage(element, "DisposalIndex"),
        )

    def _unit(self, element: Element, given: Unit | None, assumed: Unit) -> Unit:
        if given is None:
            self._notes.append(f"{element.place()} has no <Units>, so {assumed.label} is shown. No cost changes.")
        return given or assumed
