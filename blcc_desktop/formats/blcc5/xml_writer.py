"""Writes a project in the elements, order and shapes that BLCC 5.3 writes. It leaves zeros out, as BLCC does."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import add
from typing import Any, assert_never
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from blcc_desktop.formats.blcc5 import codes, values
from blcc_desktop.formats.blcc5.expand import PlainStudy
from blcc_desktop.formats.comments import with_comments_of
from blcc_desktop.model.choices import Fuel, Purpose
from blcc_desktop.model.costs import (
    BaseCost,
    BaseOneOff,
    BaseYearly,
    Benefit,
    Capital,
    ContractFee,
    ContractPayment,
    Cost,
    Energy,
    Financing,
    Investment,
    OneOff,
    Periodic,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.kinds import ComponentPart
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import TO_NOTHING, Escalation, Phasing, RateStep, UsageStep, in_force
from blcc_desktop.model.span import ONE_YEAR, Span
from blcc_desktop.text.wording import long_date, writable


def encode(study: PlainStudy) -> bytes:
    project = study.project
    root = Element("Project")
    _texts(
        root,
        Name=project.name,
        Comment=project.comment,
        Location=values.state(project.location),
        Analyst=project.analyst,
    )
    has_purpose = project.rules.has_purpose
    _texts(
        root,
        AnalysisType=_code(codes.MODULES, project.module),
        AnalysisPurpose=("" if project.purpose is Purpose.PUBLIC_INVESTMENT else "1") if has_purpose else "2",
        DollarMethod=_code(codes.DOLLARS, project.dollars),
        BaseDate=long_date(project.base_date),
        PCPeriod=_span(project.construction),
        Duration=_span(project.study),
        DiscountingMethod=_code(codes.TIMINGS, project.timing),
        DiscountRate=_number(project.discount_rate),
    )
    for name, comment, costs in study.alternatives:
        element = _member(root, "Alternative")
        _texts(element, Name=name, Comment=comment)
        _components(element, costs)
        _direct_costs(element, costs, project)
    indent(root)
    # Pure ASCII, with character references, is the one encoding that BLCC reads back on any machine.
    body: bytes = tostring(root, encoding="us-ascii", short_empty_elements=False)
    return (b'<?xml version="1.0"?>\n' + body + b"\n").replace(b"\n", b"\r\n")


def _code(table: Mapping[str, Any], value: object) -> str:
    code = next(code for code, each in table.items() if each is value)
    return "" if code == "0" else code


def _number(value: float | None) -> str:
    if value == TO_NOTHING:
        return "-1.0"
    return repr(float(value)).upper() if value else ""


def _span(span: Span | None) -> str:
    if span is None:
        return "Remaining"
    parts = [(span.years, "year"), (span.months, "month"), *([(span.days, "day")] if span.days else [])]
    return " ".join(f"{count} {unit}{'' if count == 1 else 's'}" for count, unit in parts)


def _texts(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        if text:
            SubElement(parent, tag).text = writable(text)


def _member(parent: Element, tag: str, cost: BaseCost | None = None) -> Element:
    """Add and return a <Tag> in the parent's <Tags>, which is made if need be. It gets any cost's name and comment."""
    group = parent.find(tag + "s")
    element = SubElement(SubElement(parent, tag + "s") if group is None else group, tag)
    if cost:
        _texts(element, Name=cost.name, Comment=cost.comment)
    return element


def _schedule(parent: Element, tag: str, inner_tag: str, steps: Sequence[RateStep | UsageStep]) -> Element:
    element = SubElement(SubElement(parent, tag), inner_tag)
    steps = in_force(steps)
    lengths = [*(step.length for step in steps[:-1]), None]
    _texts(element, Intervals=",".join(map(_span, lengths)), Values=_values(step.value for step in steps))
    return element


def _values(numbers: Iterable[float]) -> str:
    return ",".join(_number(number) or "0.0" for number in numbers)


def _portions(phasing: Phasing) -> list[float]:
    """The phases' shares, adjusted to add to exactly 1. BLCC can't open a file with less, and trims any more."""
    portions = [phase.value for phase in phasing]
    if reduce(add, portions) == 1:
        return portions
    # Multiples of one power of two add without rounding.
    earlier = [round(portion * 2**44) / 2**44 for portion in portions[:-1]]
    return [*earlier, 1 - reduce(add, earlier, 0.0)]


def _escalation(parent: Element, tag: str, escalation: Escalation, varying: bool = False) -> None:
    """Write an escalation. `varying` forces a schedule, as BLCC expects on energy, water and contract payments."""
    if varying or len(escalation.steps) > 1 or escalation.start:
        element = _schedule(parent, tag, "VaryingEscalation", escalation.steps)
        _texts(element, StartDate=long_date(escalation.start) if escalation.start else "")
    else:
        _texts(SubElement(SubElement(parent, tag), "SimpleEscalation"), Rate=_number(escalation.steps[0].value))


def _period(element: Element, cost: Periodic) -> None:
    _texts(
        element,
        Start=_span(cost.start) if cost.start else "",
        Duration=_span(cost.duration),
        Interval="" if cost.interval == ONE_YEAR else _span(cost.interval),
    )


def _components(alternative: Element, costs: Sequence[Cost]) -> None:
    """Write each component with its replacements and OM&R. A cost with no component goes under the first."""
    owners: list[Capital | Investment] = [cost for cost in costs if isinstance(cost, Capital | Investment)]
    parts: dict[int, list[ComponentPart]] = {}
    latest: dict[str, int] = {}
    for cost in costs:
        if isinstance(cost, Capital | Investment):
            latest[cost.name] = owners.index(cost)
        elif isinstance(cost, ComponentPart):
            named = (k for k, owner in enumerate(owners) if owner.name == cost.component)
            parts.setdefault(latest.get(cost.component, next(named, 0)), []).append(cost)
    for position, owner in enumerate(owners or [Capital(name="General")]):
        capital = owner if isinstance(owner, Capital) else Capital()
        own = sorted(parts.get(position, []), key=lambda part: (Replacement, Yearly, OneOff).index(type(part)))
        element = _member(alternative, "CapitalComponent", with_comments_of(owner, own))
        _texts(
            element,
            InitialCost=_number(capital.amount),
            AmountFinanced=_number(capital.financed),
            Duration=_span(capital.life),
        )
        _escalation(element, "Escalation", capital.escalation)
        intervals = ",".join(_span(phase.length) for phase in capital.phasing)
        _texts(
            SubElement(SubElement(element, "PhaseIn"), "PhaseIn"),
            Portions=_values(_portions(capital.phasing)),
            Intervals=intervals,
        )
        _texts(element, ResaleValueFactor=_number(capital.residual_share))
        _escalation(element, "ResaleEscalation", capital.residual_escalation)
        if isinstance(owner, Investment):
            _texts(element, **{tag: _number(getattr(owner, f)) for tag, f in codes.INVESTMENT_AMOUNTS.items()})
        for part in own:
            if isinstance(part, Replacement):
                _replacement(_member(element, "CapitalReplacement", part.replace(comment="")), part, capital)
            elif isinstance(part, Yearly):
                _yearly(_member(element, "RecurringCost", part), part)
            else:
                _one_off(_member(element, "NonRecurringCost", part), part)


def _replacement(element: Element, cost: Replacement, component: Capital) -> None:
    start = _span(cost.start)
    if cost.start_implied:
        is_implied = cost.start == component.life and not cost.start.days
        start = "" if is_implied else _span(cost.start + Span(days=cost.start.months))
    _texts(element, InitialCost=_number(cost.amount), Start=start, Duration=_span(cost.life))
    _escalation(element, "Escalation", cost.escalation)
    _texts(element, ResaleValueFactor=_number(cost.residual_share))


def _yearly(element: Element, cost: BaseYearly) -> None:
    _period(element, cost)
    _texts(element, Amount=_number(cost.amount))
    _escalation(element, "Escalation", cost.escalation, varying=isinstance(cost, ContractPayment))
    _schedule(element, "Index", "UsageIndex", cost.usage)


def _one_off(element: Element, cost: BaseOneOff) -> None:
    _texts(element, Start=_span(cost.start), Amount=_number(cost.amount))
    _escalation(element, "Escalation", cost.escalation)


def _direct_costs(alternative: Element, costs: Sequence[Cost], project: Project) -> None:
    """Write the costs that BLCC keeps directly under an alternative, in its order."""
    order: dict[type[Cost], int] = {Energy: 1, Water: 2, ContractPayment: 3, ContractFee: 4}
    for cost in sorted(costs, key=lambda each: order.get(type(each), 0)):
        match cost:
            case Energy():
                _energy(_member(alternative, "EnergyUsage"), cost, values.state(cost.state or project.location))
            case Water():
                _water(_member(alternative, "WaterUsage", cost), cost)
            case ContractPayment():
                _yearly(_member(alternative, "RecurringContractCost", cost), cost)
            case ContractFee():
                _one_off(_member(alternative, "NonRecurringContractCost", cost), cost)
            case Capital() | Investment() | Replacement() | Yearly() | OneOff():
                pass  # These are under their components.
            case Financing() | Benefit():
                raise ValueError(f"A {type(cost).__name__} must be expanded before it is written")
            case _:
                assert_never(cost)


def _energy(element: Element, cost: Energy, state: str) -> None:
    _texts(element, FuelType=_code(codes.FUELS, cost.fuel), Name=cost.name, Comment=cost.comment)
    _period(element, cost)
    _texts(
        element,
        YearlyUsage=_number(cost.quantity),
        Units=_code(codes.UNITS, cost.unit),
        UnitCost=_number(cost.price),
        DemandCharge=_number(cost.demand_charge),
        UtilityRebate=_number(cost.rebate),
    )
    if cost.escalation:
        _escalation(element, "Escalation", cost.escalation, varying=True)
    _schedule(element, "UsageIndex", "UsageIndex", cost.usage)
    emissions = values.state(cost.emissions_source) or (state if cost.fuel is Fuel.ELECTRICITY else "")
    _texts(element, State=state, RateSchedule=cost.sector.label, Emissions=emissions)


def _water(element: Element, cost: Water) -> None:
    _texts(element, Units=_code(codes.UNITS, cost.unit))
    _texts(element, **{tag: _number(getattr(cost, field)) for tag, field in codes.WATER_AMOUNTS.items()})
    _escalation(element, "UsageEscalation", cost.escalation, varying=True)
    _escalation(element, "DisposalEscalation", cost.disposal_escalation, varying=True)
    _schedule(element, "UsageIndex", "UsageIndex", cost.usage)
    _schedule(element, "DisposalIndex", "UsageIndex", cost.disposal_usage)
