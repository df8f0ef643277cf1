"""The fields of a portfolio, its measures and its facilities."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from blcc_desktop.data.places import STATES
from blcc_desktop.data.saving_prices import KILOWATT, price_of, unit_label
from blcc_desktop.fields.field import Field, Group, Kind, Options, options
from blcc_desktop.model.choices import Sector
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_AMOUNT, MAX_SPAN_YEARS, MAX_STUDY_YEARS
from blcc_desktop.model.portfolio.records import LONGEST_LIFE, Commissioning, Ground, Measure, Method, Portfolio
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.model.portfolio.technologies import Technology, suggested_category
from blcc_desktop.text.wording import percent, price, shortened, unit_price

_field = partial(Field, topic="portfolio")
_of_measure = partial(Field, topic="measure")
_STATES = [(state.name, state.name) for state in STATES]
_MOST_OFFERED = 300
_POSITIVE = (0, MAX_AMOUNT)
_METHOD_HINTS = {
    Method.OWN_LIFE: f"Each measure is studied over its own life, up to {LONGEST_LIFE} years.",
    Method.REPURCHASE: "Each measure is bought again as it wears out, with no credit for life left at the end.",
}


def _offering(choices: Options, current: str, blank: str) -> Options:
    """The choices, with `current` added if a file brought one that is not on offer."""
    known = any(value == current for value, _ in choices)
    return choices if known else [(current, current or blank), *choices]


def headline_fields(portfolio: Portfolio) -> list[Field]:
    fields = [_field("budget", "Budget", Kind.MONEY, blank="No limit", optional=True, bounds=_POSITIVE)]
    if not portfolio.holds_only_studies:
        fields.append(_field("state", "State", Kind.CHOICE, options=_offering(_STATES, portfolio.state, "Not chosen")))
    if portfolio.studies:
        fields.append(Field("ground", "Rank on", Kind.CHOICE, options=options(Ground), topic="reviewing-studies"))
    return fields


def setting_fields(portfolio: Portfolio) -> list[Field]:
    rates = portfolio.data.rates
    federal = f"DOE's {rates.year} rate is {percent(rates.doe_real)}."
    period = "Used for measures that have no life." if portfolio.method is Method.OWN_LIFE else ""
    title = _field("name", "Title", Kind.TEXT, blank="Untitled portfolio")
    if portfolio.holds_only_studies:
        return [title]
    return [
        title,
        _field("method", "Method", Kind.CHOICE, hint=_METHOD_HINTS[portfolio.method], options=options(Method)),
        _field("rate", "Discount rate", Kind.RATE, "real", federal, bounds=(-0.5, 1)),
        _field("years", "Period", Kind.WHOLE, "years", period, bounds=(1, MAX_STUDY_YEARS)),
        _field("sector", "Rate schedule", Kind.CHOICE, options=options(Sector)),
    ]


def price_field(resource: Resource, unit: str, implied: float | None) -> Field:
    """The field for a portfolio's price. `implied` is the price from the audit's figures, used while it is blank."""
    blank = f"{unit_price(implied)}, implied" if implied else ""
    per = _per(resource, unit)
    return _field(resource.value, resource.label, Kind.MONEY, per, blank=blank, optional=True, bounds=_POSITIVE)


def _per(resource: Resource, unit: str) -> str:
    return f"per {KILOWATT}-year" if resource is Resource.DEMAND else f"per {unit_label(resource, unit)}"


def shared_fields(name: str = "") -> list[Field]:
    """The fields that can be set for several measures at once. A single measure's `name` suggests its category."""
    suggested = suggested_category(name)
    usual = f"{suggested.label} (by name)" if suggested else "Not given"
    return [
        _of_measure("facility", "Facility", Kind.TEXT),
        _of_measure("category", "Category", Kind.CHOICE, options=[(None, usual), *options(Technology)]),
        _of_measure(
            "bundle",
            "Bundle",
            Kind.TEXT,
            blank="None",
            hint="Measures in one bundle are chosen together or not at all.",
        ),
        _of_measure("group", "Group", Kind.TEXT, blank="None", hint="At most one measure of a group is chosen."),
        _of_measure("must_do", "Must do", Kind.CHOICE, options=[(False, "No"), (True, "Yes")]),
        _of_measure("funding", "Funding", Kind.TEXT, blank="Such as: O&M funds, ERCIP, ESPC"),
        _of_measure("goal", "Energy goal", Kind.TEXT, blank="Such as: Resilience"),
    ]


def _saving_fields(portfolio: Portfolio, saving: Saving, number: int) -> list[Field]:
    """A saving's fields, each named for its attribute and the saving's number, as in `price 1`."""
    resource = saving.resource

    def field(name: str, label: str, kind: Kind, unit: str = "", **more: object) -> Field:
        return _of_measure(f"{name} {number}", label, kind, unit, **more)  # type: ignore[arg-type]

    try:
        shared = price_of(saving.replace(price=None), portfolio.prices)
    except InputError:
        shared = None
    units = _offering([(unit.label, unit.label) for unit in resource.units], saving.unit, unit_label(resource, ""))
    fields = [
        field("resource", "Saves", Kind.CHOICE, options=[*options(Resource), (None, "Remove this saving")]),
        field("quantity", "Quantity", Kind.NUMBER, "a year", blank="None"),
        field("unit", "Unit", Kind.CHOICE, options=units),
    ]
    if saving.dollars is None:
        lacking = "Implied" if saving.in_total else "Not given"
        blank = lacking if shared is None else price(shared)
        fields.append(field("price", "Price", Kind.MONEY, _per(resource, saving.unit), blank=blank, optional=True))
    if saving.sector or resource is Resource.RESIDUAL_OIL:
        fields.append(
            field("sector", "Rate schedule", Kind.CHOICE, options=[(None, "Same as the measure"), *options(Sector)])
        )
    usual = "DOE's" if resource.fuel else "None"
    return [
        *fields,
        field(
            "dollars",
            "Or dollars saved",
            Kind.MONEY,
            "a year",
            blank="Share of the total" if saving.in_total else "",
            optional=True,
        ),
        field("escalation", "Escalation", Kind.RATE, "real", blank=usual, optional=True),
    ]


def _others(measures: Sequence[Measure], measure: Measure) -> Options:
    """The measures that this one could require, with those at its own facility first."""
    near = (each for each in measures if each.facility == measure.facility)
    far = (each for each in measures if each.facility != measure.facility)
    names = dict.fromkeys(each.name for each in islice(chain(near, far), _MOST_OFFERED) if each.name != measure.name)
    return [("", "Nothing"), *((name, shortened(name, 60)) for name in names if name)]


def unknown_fields(measure: Measure) -> list[str]:
    """The names of the fields in which the figures that the audit left unknown are entered."""
    return ["total_dollars" if name == "savings" else name for name in measure.unknown]


def measure_groups(portfolio: Portfolio, measure: Measure) -> list[Group]:
    facility, category, *conditions, funding, goal = shared_fields(measure.name)
    others = _offering(_others(portfolio.measures, measure), measure.requires, "")
    naming = [_of_measure("name", "Name", Kind.TEXT), _of_measure("number", "Number", Kind.TEXT), facility, category]
    paying = Group("Who pays", [funding, goal])
    choosing = Group("Choosing", [*conditions, _of_measure("requires", "Requires", Kind.CHOICE, options=others)])
    if measure.study:
        return [Group("", naming), choosing, paying]
    life = (1 / 12, MAX_SPAN_YEARS)
    figures = [
        _of_measure("investment", "First cost", Kind.MONEY, blank="Needed", optional=True, bounds=_POSITIVE),
        _of_measure("incentive", "Incentive", Kind.MONEY, blank="None"),
        _of_measure("life", "Life", Kind.NUMBER, "years", blank=str(portfolio.years), optional=True, bounds=life),
        _of_measure("salvage", "Salvage", Kind.MONEY, "at its end", blank="None"),
        _of_measure("om_savings", "O&M savings", Kind.MONEY, "a year", blank="None"),
        _of_measure("source", "Source", Kind.SOURCE, blank="Such as: Level 2 audit, March 2026"),
    ]
    if measure.total_dollars is not None or "savings" in measure.unknown:
        hint = "Shared among the quantities below, by their prices." if measure.savings else ""
        figures.insert(4, _of_measure("total_dollars", "Utility savings", Kind.MONEY, "a year", hint, optional=True))
    needed = unknown_fields(measure)
    figures = [replace(each, blank="Needed", optional=True) if each.name in needed else each for each in figures]
    savings = [Group(f"Saving {k}", _saving_fields(portfolio, each, k)) for k, each in enumerate(measure.savings, 1)]
    adding = _of_measure("add", "Add a saving", Kind.CHOICE, options=[(None, "Choose…"), *options(Resource)])
    states = _offering([("", "Same as the portfolio"), *_STATES], measure.state, "")
    site = [
        _of_measure("state", "State", Kind.CHOICE, options=states),
        _of_measure(
            "sector", "Rate schedule", Kind.CHOICE, options=[(None, "Same as the portfolio"), *options(Sector)]
        ),
    ]
    place = Group("Price projections", site)
    return [Group("", [*naming, *figures]), *savings, Group("", [adding]), choosing, paying, place]


def facility_fields() -> list[Field]:
    field = partial(Field, topic="cts")
    assessed = [(None, "Not given"), *options(Commissioning)]
    return [
        field("identifier", "Facility ID", Kind.TEXT, hint="The facility's number in CTS."),
        field("agency", "Sub-agency", Kind.TEXT, hint="The sub-agency's acronym in CTS."),
        field("evaluation", "Evaluation name", Kind.TEXT, blank="From the facility's name"),
        field("completed", "Completed on", Kind.DATE, blank="In progress", optional=True),
        field("commissioning", "Commissioning assessed", Kind.CHOICE, options=assessed),
        field("square_feet", "Audited area", Kind.NUMBER, "square feet", optional=True, bounds=_POSITIVE),
    ]
