"""The fields of energy and water costs."""

from dataclasses import replace

from blcc_desktop.data.emissions import GASES, default_burner, listed_factors
from blcc_desktop.fields.cost_parts import (
    DECLINE,
    ESCALATION,
    SECTOR,
    USAGE,
    dollars,
    energy_escalation,
    per_interval,
    window,
)
from blcc_desktop.fields.field import Field, Group, Kind, choice, options
from blcc_desktop.fields.site import price_choice, price_note, price_terms
from blcc_desktop.fields.study import NAME, state_options
from blcc_desktop.model.choices import Fuel
from blcc_desktop.model.costs import Energy, Water
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project
from blcc_desktop.model.schedules import FULL_USAGE
from blcc_desktop.model.site import has_quantity
from blcc_desktop.model.units import FUEL_UNITS, WATER_UNITS
from blcc_desktop.text.wording import money, number

_BY_BILL = choice(
    "by_bill",
    "Entered as",
    ((False, "Quantity and price"), (True, "Dollars, as the quantity isn't known")),
    listed=False,
)


def _bill(project: Project, cost: UtilityCost) -> list[Field]:
    """A list of the field for a bill in dollars, or empty if the cost has no bill. Any quantity is charged as well."""
    totals = "Energy and emission totals" if isinstance(cost, Energy) else "Include sewer charges. Water totals"
    label = "Bill saved" if project.rules.entered_as_savings else "Bill"
    bill = dollars("bill", label, f"{totals} leave it out.", per_interval(cost.interval))
    return [bill] if cost.by_bill or cost.bill else []


def _is_metered(cost: UtilityCost) -> bool:
    return not cost.by_bill or has_quantity(cost)


def _demand(project: Project, cost: Energy) -> list[Group]:
    if cost.fuel is not Fuel.ELECTRICITY and not cost.demand_kw:
        return []
    label = "Billed demand saved" if project.rules.entered_as_savings else "Billed demand"
    hint = f"Demand charges come to {money(cost.demand_cost)} {per_interval(cost.interval)}." if cost.demand_kw else ""
    is_used = bool(cost.demand_kw)
    fields = [
        Field("demand_kw", label, Kind.NUMBER, "kW", blank="0", listed=False),
        dollars("demand_rate", "Demand rate", unit="per kW a month", listed=is_used),
        Field("demand_months", "Months billed", Kind.NUMBER, per_interval(cost.interval), hint, listed=is_used),
    ]
    return [Group("Demand as kW times a rate", fields, folded=True)]


def energy_fields(project: Project, cost: Energy) -> list[Group]:
    saved = project.rules.entered_as_savings
    unit, yearly = cost.unit.label, per_interval(cost.interval)
    first = [NAME, choice("fuel", "Fuel", options(Fuel)), _BY_BILL, *_bill(project, cost)]
    if _is_metered(cost):
        hint = f"{money(cost.quantity * cost.price)} {yearly} at base-date prices. {price_note(project, cost)}"
        more = "Enter added use as a negative saving." if saved else ""
        label = "Energy saved" if saved else "Energy used"
        first += [
            choice("unit", "Unit", options(FUEL_UNITS[cost.fuel], cost.unit), listed=False),
            Field("quantity", label, Kind.NUMBER, f"{cost.unit.plural} {yearly}", more, blank="0"),
            dollars("price", "Price", hint.strip(), f"per {unit}"),
            *price_choice(project, cost),
            *price_terms(project, cost),
        ]
    first += [
        dollars("demand_charge", "Demand charges saved" if saved else "Demand charges", unit=yearly),
        dollars("rebate", "Utility rebate", unit=yearly, topic="yearly_rebate"),
    ]
    future = [energy_escalation(project)]
    if cost.escalation is None:
        states = state_options(cost.state, f"As the project ({project.location or 'not chosen'})")
        future += [SECTOR, choice("state", "State for DOE's prices", states)]
    # A decline is written out as usage, so only one of the two can be given.
    future += [DECLINE] if cost.decline else [USAGE] if cost.usage != FULL_USAGE else [DECLINE, USAGE]
    groups = [Group("", first), *_demand(project, cost), Group("Future years", future), window(project)]
    return [*groups, _emissions(project, cost)] if _is_metered(cost) else groups


def _emissions(project: Project, cost: Energy) -> Group:
    is_grid = cost.fuel is Fuel.ELECTRICITY
    known = (factors.source for factors in project.data.emissions.factors if factors.fuel is cost.fuel)
    sources = [(source, source) for source in dict.fromkeys([*known, cost.emissions_source]) if source]
    burner = default_burner(project.data.emissions, cost.fuel)
    unchosen = f"Default: {burner.source}" if burner else "Not given"
    default = ("", "The state's grid" if is_grid else unchosen)
    fields = []
    if sources:
        label = "Grid" if is_grid else "Burner"
        fields.append(choice("emissions_source", label, (default, *sources), listed=False))
    for (name, listed), gas in zip(listed_factors(project, cost)._asdict().items(), GASES, strict=True):
        blank = "No factor" if listed is None else f"{number(listed, 6)} (listed)"
        unit = f"kg per {cost.unit.label}"
        fields.append(Field(name, gas, Kind.NUMBER, unit, blank=blank, optional=True, listed=False, topic="own_factor"))
    return Group("Emissions", fields, folded=True)


def water_fields(project: Project, cost: Water) -> list[Group]:
    unit, saved = cost.unit.label, project.rules.entered_as_savings
    first = [NAME, _BY_BILL, *_bill(project, cost)]
    if not _is_metered(cost):
        return [Group("", [*first, ESCALATION, USAGE]), window(project)]
    first.append(choice("unit", "Unit", options(WATER_UNITS, cost.unit), listed=False))
    first += [replace(each, hint=price_note(project, cost)) for each in price_choice(project, cost)]

    def seasons(quantity: str, price: str) -> list[Field]:
        fields = []
        for season in ("summer", "winter"):
            label = f"{season.title()} {quantity}{' saved' if saved else ''}"
            fields.append(Field(f"{season}_{quantity}", label, Kind.NUMBER, cost.unit.plural, blank="0", topic="water"))
            label = f"{season.title()} {price.replace('_', ' ')}"
            fields.append(dollars(f"{season}_{price}", label, unit=f"per {unit}", topic="water"))
        return fields

    disposal = [
        *seasons("disposal", "disposal_price"),
        Field("disposal_escalation", "Disposal price change", Kind.ESCALATION, topic="escalation"),
        Field("disposal_usage", "Disposal by year", Kind.USAGE, topic="usage"),
    ]
    return [
        Group("", first),
        Group("Water bought each year", [*seasons("use", "price"), ESCALATION, USAGE]),
        Group("Water disposed of each year", disposal),
        window(project),
    ]
