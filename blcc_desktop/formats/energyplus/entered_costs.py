"""A model's recurring and nonrecurring costs as a study's costs."""

from collections.abc import Iterator, Sequence

from blcc_desktop.engine.energyplus.records import DEPRECIATED, SALVAGE, EnteredCost, Parameters
from blcc_desktop.model.choices import Payout
from blcc_desktop.model.costs import Capital, Cost, OneOff, Replacement, Yearly
from blcc_desktop.model.limits import MAX_SPAN_YEARS
from blcc_desktop.model.schedules import Escalation, Phase
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import price, quoted

_INVESTMENTS = (*DEPRECIATED, SALVAGE, "Replacement")


def _span(months: int) -> Span:
    return Span.of(min(months, 12 * MAX_SPAN_YEARS))


def _capital(cost: EnteredCost, months: range) -> Capital:
    """The cost as one capital cost that pays its amount in each of `months`, counted from the base date."""
    capital = Capital(name=cost.name, amount=cost.amount * len(months), escalation=Escalation.steady(cost.escalation))
    if list(months) == [0]:
        return capital
    gaps = [months.start, *[months.step] * (len(months) - 1)]
    return capital.replace(payout=Payout.PHASED, phasing=tuple(Phase(_span(gap), 1 / len(months)) for gap in gaps))


def _converted(cost: EnteredCost, parameters: Parameters, notes: list[str]) -> Iterator[Cost]:
    first, service, name = cost.first_month(parameters), parameters.months_to_service, quoted(cost.name)
    if first < 0 or cost.repeat_months == 0:
        cause = "falls before the base date" if first < 0 else "has a repeat period of zero"
        notes.append(f"{name} ({price(cost.amount)}) is left out, as in EnergyPlus: it {cause}.")
        return
    if first > 12 * parameters.years:
        notes.append(f"{name} ({price(cost.amount)}) falls after the study ends, so it adds nothing.")
    if cost.repeat_months is None and cost.category in DEPRECIATED:
        yield _capital(cost, range(first, first + 1))
        return
    if first < service:
        # In a study, only capital can be paid before the service date.
        early = range(first, service if cost.repeat_months else first + 1, cost.repeat_months or 1)
        notes.append(f"What {name} costs before the service date counts as an initial cost.")
        yield _capital(cost, early)
        if cost.repeat_months is None:
            return
        first += len(early) * cost.repeat_months
    start, repeat = _span(first - service), _span(cost.repeat_months or 0)
    escalation = Escalation.steady(cost.escalation)
    if cost.category in _INVESTMENTS:
        yield Replacement(name=cost.name, amount=cost.amount, start=start, repeat=repeat, escalation=escalation)
    elif 0 < repeat.total_months <= 12:
        yield Yearly(name=cost.name, amount=cost.amount, start=start, interval=repeat, escalation=escalation)
    else:
        yield OneOff(name=cost.name, amount=cost.amount, start=start, repeat=repeat, escalation=escalation)


def _is_resale(cost: EnteredCost, parameters: Parameters) -> bool:
    in_service = parameters.months_to_service < cost.first_month(parameters) <= 12 * parameters.years
    return cost.category == SALVAGE and cost.repeat_months is None and cost.amount < 0 and in_service


def _add_as_residual(salvage: EnteredCost, costs: list[Cost], parameters: Parameters) -> bool:
    """Make a salvage the residual value of the dearest suitable component in `costs`. False if there is none."""
    month = salvage.first_month(parameters)
    candidates = {
        position: cost
        for position, cost in enumerate(costs)
        if isinstance(cost, Capital) and len(cost.phasing) == 1 and not cost.residual_share
        if cost.amount >= -salvage.amount and cost.phasing[0].length.total_months <= month
    }
    if not candidates:
        return False
    position, dearest = max(candidates.items(), key=lambda pair: pair[1].amount)
    costs[position] = dearest.replace(
        life=Span.of(month - parameters.months_to_service),
        residual_share=-salvage.amount / dearest.amount,
        comment=f"Its life and residual value are from the model's salvage {quoted(salvage.name)}.",
    )
    return True


def entered_costs(entered: Sequence[EnteredCost], parameters: Parameters, notes: list[str]) -> list[Cost]:
    """A model's costs as a study's. `notes` gains what was left out or changed in kind."""
    costs: list[Cost] = []
    for cost in sorted(entered, key=lambda each: _is_resale(each, parameters)):
        if not (_is_resale(cost, parameters) and _add_as_residual(cost, costs, parameters)):
            costs += _converted(cost, parameters, notes)
    return costs
