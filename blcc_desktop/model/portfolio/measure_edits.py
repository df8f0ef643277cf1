"""Edits to a portfolio's measures, each a function from a portfolio to a new one."""

from collections.abc import Collection, Iterable
from typing import Any

from blcc_desktop.model.edits import unused_name
from blcc_desktop.model.portfolio.records import Measure, Portfolio
from blcc_desktop.model.portfolio.savings import Price, Resource, Saving
from blcc_desktop.model.record import matching


def change(portfolio: Portfolio, positions: Collection[int], **changes: Any) -> Portfolio:
    measures = list(portfolio.measures)
    for position in positions:
        measures[position] = measures[position].replace(**changes)
    return portfolio.replace(measures=tuple(measures))


def _with_amounts(savings: Iterable[Saving]) -> list[Saving]:
    return [each for each in savings if each.quantity or each.dollars is not None]


def entered(portfolio: Portfolio, positions: Collection[int], **changes: Any) -> Portfolio:
    """Set fields of the measures at `positions`, as `change` does, and take those fields out of their `unknown`."""
    for position in positions:
        if unknown := (measure := portfolio.measures[position]).unknown:
            known = {"savings" if name == "total_dollars" else name for name in changes if name != "savings"}
            if _with_amounts(changes.get("savings", measure.savings)) != _with_amounts(measure.savings):
                known.add("savings")
            portfolio = change(portfolio, [position], unknown=tuple(name for name in unknown if name not in known))
    return change(portfolio, positions, **changes)


def remove(portfolio: Portfolio, positions: Collection[int]) -> Portfolio:
    gone = set(positions)
    kept = tuple(each for k, each in enumerate(portfolio.measures) if k not in gone)
    files = {each.file for each in portfolio.measures} - {each.file for each in kept} - {""}
    return portfolio.replace(measures=kept, removed_files=(*portfolio.removed_files, *sorted(files)))


def unused_bundle(wanted: str, taken: Iterable[str]) -> str:
    """The name, with a number after it if it would match one that is taken."""
    return wanted + unused_name(matching(wanted), map(matching, taken)).removeprefix(matching(wanted))


def bundle(portfolio: Portfolio, positions: Collection[int]) -> Portfolio:
    return change(portfolio, positions, bundle=unused_bundle("Bundle", (each.bundle for each in portfolio.measures)))


def with_shared_site(portfolio: Portfolio) -> Portfolio:
    """The portfolio with any state, sector or price that all its measures agree on moved from them to itself."""
    for name, blank in (("state", ""), ("sector", None)):
        value, *others = {getattr(measure, name) for measure in portfolio.measures} or [blank]
        if value and not others:
            portfolio = change(portfolio, range(len(portfolio.measures)), **{name: blank}).replace(**{name: value})
    priced = [s for measure in portfolio.measures for s in measure.savings if s.quantity and s.dollars is None]
    shared = set()
    for resource in Resource:
        (dollars, unit), *others = {(s.price, s.unit) for s in priced if s.resource is resource} or [(None, "")]
        if dollars is not None and not others:
            portfolio = portfolio.with_price(resource, Price(resource=resource, dollars=dollars, unit=unit))
            shared.add((resource, dollars, unit))

    def following(saving: Saving) -> Saving:
        return saving.replace(price=None) if (saving.resource, saving.price, saving.unit) in shared else saving

    measures = (measure.replace(savings=tuple(map(following, measure.savings))) for measure in portfolio.measures)
    return portfolio.replace(measures=tuple(measures))


def new_saving(resource: Resource) -> Saving:
    unit = resource.units[0].label if resource.units else ""
    return Saving(resource=resource, unit=unit, escalation=resource.starting_escalation)


def new_measure(portfolio: Portfolio) -> Measure:
    """An empty measure with the facility, state and sector of the portfolio's last measure that is not a study."""
    last = next((each for each in reversed(portfolio.measures) if not each.study), Measure())
    return Measure(
        name=f"Measure {len(portfolio.measures) + 1}",
        facility=last.facility,
        investment=None,
        state=last.state,
        sector=last.sector,
        savings=(new_saving(Resource.ELECTRICITY),),
    )


def changed_savings(measure: Measure, position: int, name: str, value: Any) -> tuple[Saving, ...]:
    """The savings with field `name` set in the one at `position`. A new resource resets it, and None removes it."""
    savings = list(measure.savings)
    before = savings[position]
    if name != "resource":
        savings[position] = before.replace(**{name: value})
    elif value is None:
        del savings[position]
    else:
        savings[position] = new_saving(value).replace(dollars=before.dollars, in_total=before.in_total)
        if before.unit in (unit.label for unit in value.units):
            savings[position] = savings[position].replace(quantity=before.quantity, unit=before.unit)
    return tuple(savings)
