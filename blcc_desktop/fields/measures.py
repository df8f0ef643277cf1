"""The fields of a portfolio, its measures and its facilities."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, islice

from blcc_desktop.data.places import STATES
from blcc_desktop.data.saving_prices import KILOWATT, price_of, unit_label
from blcc_desktop.fields.field import Field, Group, Kind, Options, choice, options, under_topic
from blcc_desktop.model.choices import Sector
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_AMOUNT, MAX_SPAN_YEARS, MAX_STUDY_YEARS
from blcc_desktop.model.portfolio.records import LONGEST_LIFE, Commissioning, Ground, Measure, Method, Portfolio
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.model.portfolio.technologies import Technology, suggested_category
from blcc_desktop.text.wording import percent, price, shortened, unit_price

_STATES = [(state.name, state.name) for state in STATES]
_MOST_OFFERED = 300
_POSITIVE = (0, MAX_AMOUNT)
_METHOD_HINTS = {
    Method.OWN_LIFE: f"Each measure is studied over its own life, up to {LONGEST_LIFE} years.",
    Method.REPURCHASE: "Each measure is bought again as it wears out, with no credit for life left at the end.",
}


def _offering(choices: Options, current: str, blank: str) -> Options:
    """The choices, with `current` put first if it is not among them. An empty `current` is labelled `blank`."""
    known = any(value == current for value, _ in choices)
    return choices if known else [(current, current or blank), *choices]


def headline_fields(portfolio: Portfolio) -> list[Field]:
    fields = [Field("budget", "Budget", Kind.MONEY, blank="No limit", optional=True, bounds=_POSITIVE)]
    if not portfolio.holds_only_studies:
        fields.append(choice("state", "State", _offering(_STATES, portfolio.state, "Not chosen")))
    if portfolio.studies:
        fields.append(choice("ground", "Rank on", options(Ground), topic="reviewing-studies"))
    return under_topic("portfolio", fields)


def setting_fields(portfolio: Portfolio) -> list[Field]:
    rates = portfolio.data.rates
    federal = f"DOE's {rates.year} rate is {percent(rates.doe_real)}."
    period = "Used for measures that have no life." if portfolio.method is Method.OWN_LIFE else ""
    title = Field("name", "Title", Kind.TEXT, blank="Untitled portfolio")
    of_measures = [
        choice("method", "Method", options(Method), hint=_METHOD_HINTS[portfolio.method]),
        Field("rate", "Discount rate", Kind.RATE, "real", federal, bounds=(-0.5, 1)),
        Field("years", "Period", Kind.WHOLE, "years", period, bounds=(1, MAX_STUDY_YEARS)),
        choice("sector", "Rate schedule", options(Sector)),
    ]
    return under_topic("portfolio", [title] if portfolio.holds_only_studies else [title, *of_measures])


def price_field(resource: Resource, unit: str, implied: float | None) -> Field:
    """The field for a portfolio's price of a resource. While blank, it shows `implied`, the price the audit implies."""
    blank = f"{unit_price(implied)}, implied" if implied else ""
    per = _per(resource, unit)
    field = Field(resource.value, resource.label, Kind.MONEY, per, blank=blank, optional=True, bounds=_POSITIVE)
    return replace(field, topic="portfolio")


def _per(resource: Resource, unit: str) -> str:
    return f"per {KILOWATT}-year" if resource is Resource.DEMAND else f"per {unit_label(resource, unit)}"


def shared_fields(name: str = "") -> list[Field]:
    """The fields that can be set for several measures at once. A measure's `name`, if given, suggests a category."""
    suggested = suggested_category(name)
    usual = f"{suggested.label} (by name)" if suggested else "Not given"
    together = "Measures in one bundle are chosen together or not at all."
    fields = [
        Field("facility", "Facility", Kind.TEXT),
        choice("category", "Category", [(None, usual), *options(Technology)]),
        Field("bundle", "Bundle", Kind.TEXT, blank="None", hint=together),
        Field("group", "Group", Kind.TEXT, blank="None", hint="At most one measure of a group is chosen."),
        choice("must_do", "Must do", [(False, "No"), (True, "Yes")]),
        Field("funding", "Funding", Kind.TEXT, blank="Such as: O&M funds, ERCIP, ESPC"),
        Field("goal", "Energy goal", Kind.TEXT, blank="Such as: Resilience"),
    ]
    return under_topic("measure", fields)


def _saving_fields(portfolio: Portfolio, saving: Saving, number: int) -> list[Field]:
    """A saving's fields, each named for its attribute and the saving's number, as in `price 1`."""
    resource = saving.resource
    try:
        shared = price_of(saving.replace(price=None), portfolio.prices)
    except InputError:
        shared = None
    units = _offering([(unit.label, unit.label) for unit in resource.units], saving.unit, unit_label(resource, ""))
    fields = [
        choice("resource", "Saves", [*options(Resource), (None, "Remove this saving")]),
        Field("quantity", "Quantity", Kind.NUMBER, "a year", blank="None"),
        choice("unit", "Unit", units),
    ]
    if saving.dollars is None:
        lacking = "Implied" if saving.in_total else "Not given"
        blank = lacking if shared is None else price(shared)
        fields.append(Field("price", "Price", Kind.MONEY, _per(resource, saving.unit), blank=blank, optional=True))
    if saving.sector or resource is Resource.RESIDUAL_OIL:
        fields.append(choice("sector", "Rate schedule", [(None, "Same as the measure"), *options(Sector)]))
    share, usual = "Share of the total" if saving.in_total else "", "DOE's" if resource.fuel else "None"
    fields += [
        Field("dollars", "Or dollars saved", Kind.MONEY, "a year", blank=share, optional=True),
        Field("escalation", "Escalation", Kind.RATE, "real", blank=usual, optional=True),
    ]
    return [replace(field, name=f"{field.name} {number}") for field in fields]


def _others(measures: Sequence[Measure], measure: Measure) -> Options:
    """Options for a measure's Requires field: "Nothing", then up to 300 other measures, its own facility's first."""
    near = (each for each in measures if each.facility == measure.facility)
    far = (each for each in measures if each.facility != measure.facility)
    names = dict.fromkeys(each.name for each in islice(chain(near, far), _MOST_OFFERED) if each.name != measure.name)
    return [("", "Nothing"), *((name, shortened(name, 60)) for name in names if name)]


def unknown_fields(measure: Measure) -> list[str]:
    """The names of the form fields for the figures that the audit left unknown, which the user must fill in."""
    return ["total_dollars" if name == "savings" else name for name in measure.unknown]


def measure_groups(portfolio: Portfolio, measure: Measure, with_total: bool = False) -> list[Group]:
    groups = _groups(portfolio, measure, with_total)
    return [Group(group.title, under_topic("measure", group.fields)) for group in groups]


def _groups(portfolio: Portfolio, measure: Measure, with_total: bool) -> list[Group]:
    facility, category, *conditions, funding, goal = shared_fields(measure.name)
    others = _offering(_others(portfolio.measures, measure), measure.requires, "")
    naming = [Field("name", "Name", Kind.TEXT), Field("number", "Number", Kind.TEXT), facility, category]
    paying = Group("Who pays", [funding, goal])
    choosing = Group("Choosing", [*conditions, choice("requires", "Requires", others)])
    if measure.study:
        return [Group("", naming), choosing, paying]
    life = (1 / 12, MAX_SPAN_YEARS)
    figures = [
        Field("investment", "First cost", Kind.MONEY, blank="Needed", optional=True, bounds=_POSITIVE),
        Field("incentive", "Incentive", Kind.MONEY, blank="None"),
        Field("life", "Life", Kind.NUMBER, "years", blank=str(portfolio.years), optional=True, bounds=life),
        Field("salvage", "Salvage", Kind.MONEY, "at its end", blank="None"),
        Field("om_savings", "O&M savings", Kind.MONEY, "a year", blank="None"),
        Field("source", "Source", Kind.SOURCE, blank="Such as: Level 2 audit, March 2026"),
    ]
    if with_total or measure.total_dollars is not None or "savings" in measure.unknown:
        hint = "Shared among the quantities below, by their prices." if measure.savings else ""
        figures.insert(4, Field("total_dollars", "Utility savings", Kind.MONEY, "a year", hint, optional=True))
    needed = unknown_fields(measure)
    figures = [replace(each, blank="Needed", optional=True) if each.name in needed else each for each in figures]
    savings = [Group(f"Saving {k}", _saving_fields(portfolio, each, k)) for k, each in enumerate(measure.savings, 1)]
    adding = choice("add", "Add a saving", [(None, "Choose…"), *options(Resource)])
    states = _offering([("", "Same as the portfolio"), *_STATES], measure.state, "")
    sectors = [(None, "Same as the portfolio"), *options(Sector)]
    site = [choice("state", "State", states), choice("sector", "Rate schedule", sectors)]
    place = Group("Price projections", site)
    return [Group("", [*naming, *figures]), *savings, Group("", [adding]), choosing, paying, place]


def facility_fields() -> list[Field]:
    assessed = [(None, "Not given"), *options(Commissioning)]
    fields = [
        Field("identifier", "Facility ID", Kind.TEXT, hint="The facility's number in CTS."),
        Field("agency", "Sub-agency", Kind.TEXT, hint="The sub-agency's acronym in CTS."),
        Field("evaluation", "Evaluation name", Kind.TEXT, blank="From the facility's name"),
        Field("completed", "Completed on", Kind.DATE, blank="In progress", optional=True),
        choice("commissioning", "Commissioning assessed", assessed),
        Field("square_feet", "Audited area", Kind.NUMBER, "square feet", optional=True, bounds=_POSITIVE),
    ]
    return under_topic("cts", fields)
