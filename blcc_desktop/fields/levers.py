"""Inputs that can be varied, as users see them."""

from dataclasses import replace

from blcc_desktop.engine.risk.levers import (
    CONSTRUCTION,
    DISCOUNT_RATE,
    OUTAGE_FREQUENCY,
    OUTAGE_LEVERS,
    STUDY,
    Nature,
    nature_of,
    site_levers,
)
from blcc_desktop.fields.costs import own_fields
from blcc_desktop.fields.field import Field, Kind
from blcc_desktop.fields.outage_inputs import COST_FIELDS
from blcc_desktop.model.costs import Cost, Periodic, Utility
from blcc_desktop.model.limits import MAX_STUDY_YEARS
from blcc_desktop.model.options.risk import ESCALATION, PARAMETERS, SCALE, Distribution, Lever, Shape
from blcc_desktop.model.project import Project
from blcc_desktop.model.site import PRICES
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import number, shortened

_IN_OWN_UNITS = ("Low", "Likely", "High", "Mean", "Standard deviation", "Scale")


def lever_field(project: Project, lever: Lever) -> Field:
    """The field for an input that risk analysis can vary, labelled with its cost and alternative."""
    if lever == DISCOUNT_RATE:
        return Field(lever.field, "Discount rate", Kind.RATE, "real")
    if lever.fuel and lever.field == ESCALATION:
        return Field(lever.field, f"{lever.fuel.label}: price change (everywhere)", Kind.RATE, "more a year")
    if lever.fuel:
        return Field(lever.field, f"{lever.fuel.label}: price (everywhere)", Kind.SHARE, "of what was entered")
    if lever == OUTAGE_FREQUENCY:
        return Field(lever.field, "Outages: how often they come", Kind.SHARE, "of what was entered")
    if lever in OUTAGE_LEVERS:
        field = next(field for field in COST_FIELDS if field.name == lever.field)
        return replace(field, label=f"Outages: {field.label.lower()}", blank="")
    in_years = Field(lever.field, "", Kind.NUMBER, "years", bounds=(0, MAX_STUDY_YEARS))
    if lever.item is None:
        return replace(in_years, label={STUDY: "Study period", CONSTRUCTION: "Construction period"}[lever])
    cost = project.cost(lever.item)
    if lever.field == SCALE:
        field = Field(SCALE, "Usage" if isinstance(cost, Periodic) else "Whole cost", Kind.SHARE, "of what was entered")
    elif lever.field == ESCALATION:
        field = Field(ESCALATION, "Price change", Kind.RATE, "more a year")
    else:
        shown = (each for each in own_fields(project, cost) if each.name == lever.field)
        # A form leaves out some amounts while they are zero.
        field = next(shown, Field(lever.field, lever.field.replace("_", " "), Kind.MONEY))
        field = replace(in_years, label=field.label) if nature_of(lever) is Nature.YEARS else field
    if field.years:
        field = replace(field, label=f"First year's {field.label}, with the rest in step", years="")
    what = field.label if field.label.isupper() else field.label.lower()
    label = f"{shortened(project.name_of(cost), 50)}: {what}{_whose(project, cost, lever)}"
    return replace(field, label=label, hint="", blank="")


def _whose(project: Project, cost: Cost, lever: Lever) -> str:
    """The end of a lever's label, which says in brackets whose input it is: the site's, shared, or an alternative's."""
    is_price = lever.field in (*PRICES, ESCALATION) and isinstance(cost, Utility) and cost.follows_site
    if is_price and lever in site_levers(project):
        return " (the site's)"
    if len(project.alternatives) == 1:
        return ""
    owners = project.owners(cost.id)
    return " (shared)" if len(owners) > 1 else f" ({shortened(project.name_of(owners[0]), 40)})"


def value_words(field: Field, lever: Lever, value: float) -> str:
    if nature_of(lever) is Nature.YEARS:
        return str(Span.of(max(0, round(value * 12))))
    places = 5 if field.kind in (Kind.RATE, Kind.SHARE) or abs(value) < 10 else 2 if abs(value) < 1000 else 0
    return ("+" if lever.field == ESCALATION and value > 0 else "") + field.text(round(value, places))


def parameter_fields(field: Field, shape: Shape) -> list[Field]:
    own = replace(field, bounds=None, topic="distribution")
    return [
        replace(own, name=f"p{k}", label=label)
        if label in _IN_OWN_UNITS
        else Field(f"p{k}", label, Kind.NUMBER, topic="distribution")
        for k, label in enumerate(PARAMETERS.get(shape, ()))
    ]


def distribution_words(field: Field, distribution: Distribution) -> str:
    if distribution.shape is Shape.DISCRETE:
        pairs = zip(distribution.parameters, distribution.weights, strict=False)
        return "One of: " + "; ".join(f"{field.text(value)} (weight {number(weight, 4)})" for value, weight in pairs)
    described = zip(parameter_fields(field, distribution.shape), distribution.parameters, strict=False)
    words = "; ".join(f"{each.label.lower()} {each.text(value)}" for each, value in described)
    if distribution.shape is Shape.TRIANGULAR:
        return words[:1].upper() + words[1:]
    return f"{distribution.shape.value.capitalize()}: {words}"
