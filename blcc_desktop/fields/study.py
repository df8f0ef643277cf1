"""The fields of a study as a whole."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from blcc_desktop.data.library import Library
from blcc_desktop.data.places import STATES
from blcc_desktop.data.rates import federal_rate, study_inflation
from blcc_desktop.engine.discounting import Rates, nominal_rate, study_rates
from blcc_desktop.engine.review.study_period import suggested_period
from blcc_desktop.fields.ercip import original_fields
from blcc_desktop.fields.field import Field, Group, Kind, Options, choice, options, under_topic
from blcc_desktop.model.bases import BASES
from blcc_desktop.model.choices import Basis, CarbonPath, Dollars, Purpose
from blcc_desktop.model.editions import Edition
from blcc_desktop.model.limits import MAX_DRAWS, MAX_FACTOR
from blcc_desktop.model.options.depreciation import Depreciation
from blcc_desktop.model.project import Project
from blcc_desktop.text.arithmetic import parse_rate_sum
from blcc_desktop.text.wording import long_date, percent

NAME = Field("name", "Name", Kind.TEXT, listed=False)
COMMENT = Field("comment", "Comment", Kind.NOTES, listed=False)
_SAYS_WHICH = re.compile(r"\b(nominal|real)\b", re.IGNORECASE)
_IS_NOMINAL = choice(
    "rate_is_nominal",
    "The discount rate is",
    ((False, "Real, without inflation"), (True, "Nominal, with inflation")),
    topic="discount_rate",
)


def state_options(current: str, blank: str) -> Options:
    names = dict.fromkeys([*(state.name for state in STATES), *filter(None, [current])])
    return (("", blank), *((name, name) for name in names))


def project_fields(project: Project) -> list[Group]:
    location = choice(
        "location",
        "State",
        state_options(project.location, "Choose a state"),
        hint="Picks DOE's regional energy prices. Overseas, choose U.S. Average.",
    )
    name = Field("name", "Project title", Kind.TEXT, blank="Untitled study", topic="title")
    analyst = Field("analyst", "Prepared by", Kind.TEXT)
    place = [location]
    if project.basis is Basis.WEB or project.zip_code:
        place.append(Field("zip_code", "ZIP code", Kind.TEXT, hint="Only for exporting to web BLCC."))
    return [Group("", [name, *place, analyst, Field("comment", "Description", Kind.NOTES)])]


def _is_nominal(project: Project) -> bool:
    """Whether the discount rate is entered as nominal. Until one is typed, that is so if the dollars are current."""
    return project.dollars is Dollars.CURRENT if project.discount_rate is None else project.rate_is_nominal


def rate_fields(project: Project) -> list[Field]:
    federal, is_nominal = federal_rate(project), _is_nominal(project)
    real, nominal, inflation = study_rates(project).real, nominal_rate(project), study_inflation(project)

    def implies(text: str) -> dict[str, Any]:
        said = _SAYS_WHICH.search(text)
        return {"rate_is_nominal": said[1].lower() == "nominal" if said else is_nominal}

    hint = f"{federal.source} is {percent(federal.real)} real."
    if is_nominal or project.dollars is Dollars.CURRENT or project.inflation is not None:
        hint += f" With {percent(inflation)} inflation, this study's is {percent(real, 3)} real"
        hint += f" and {percent(nominal, 3)} nominal."
    rate = Field(
        "discount_rate",
        "Discount rate",
        Kind.RATE,
        "nominal" if is_nominal else "real",
        hint,
        blank=f"{percent(nominal if is_nominal else real)} (federal rate)",
        optional=True,
        reader=lambda text: parse_rate_sum(_SAYS_WHICH.sub("", text, 1).strip() or text),
        implies=implies,
    )
    own = Field(
        "inflation", "Inflation", Kind.RATE, "a year", blank=f"{percent(federal.inflation)} (federal)", optional=True
    )
    return [rate, own] if project.discount_rate is None else [rate, own, _IS_NOMINAL]


def date_fields(project: Project) -> list[Group]:
    rules = project.rules
    limit = f" At most {rules.max_service_years} years of service." if rules.max_service_years else ""
    included = ", with construction" if project.construction else ""
    dates = [Field("base_date", "Base date", Kind.DATE, hint="Prices are as of this date, and are discounted to it.")]
    hint = f"{rules.service_date}: {long_date(project.service_date)}."
    dates.append(Field("construction", "Planning and construction", Kind.SPAN, hint=hint, blank="None"))
    hint = f"From the base date{included}, through {long_date(project.last_day)}.{limit}"
    label = "Study period"
    if rules.entered_as_savings:
        label = "Economic life"
        hint = f"Study period: {project.study}{included}, through {long_date(project.last_day)}.{limit}"
    if rules.rate_source == "DOE" and (found := suggested_period(project)) and found.service != project.service_period:
        hint += f" From the lives entered, 10 CFR 436.14(d) gives a retrofit {found.service} of service."
    if rules.rate_source == "DOE" and not rules.entered_as_savings:
        kinds = ((None, "Not stated"), (False, "No: a retrofit or replacement"), (True, "Yes: a new building"))
        about = "A new building is studied over its life, up to 40 years, and a retrofit over the equipment's."
        dates.append(choice("new_building", "Is it a new building?", kinds, hint=about, topic="study"))
    dates.append(Field("study", label, Kind.SPAN, hint=hint))

    rates = [
        *rate_fields(project),
        choice("dollars", "Dollars", options(Dollars)),
        choice("timing", "Yearly costs fall at", options(BASES[project.basis].timings, project.timing)),
    ]
    if rules.has_purpose:
        rates.insert(0, choice("purpose", "Purpose", options(Purpose)))
    hint = "Choose the BLCC in which a reviewer will rerun the study, if they expect the same cents."
    rates.append(choice("basis", "Calculation basis", options(Basis), hint=hint))
    return [Group("Dates", dates), Group("Rates and method", rates)]


def edition_fields(project: Project, library: Library) -> list[Group]:
    """Fields of `project.data`, offering the installed editions beside the study's own."""
    data, installed = project.data, library.all()

    def named(own: Edition, editions: Sequence[Edition]) -> Options:
        offered: dict[str, Edition] = {}
        for edition in editions:
            offered[f"{edition.name} (bundled)" if edition.name in offered else edition.name] = edition
        if own not in editions:
            offered = {f"{own.name} (in this study)": own} | offered
        return [(edition, words) for words, edition in offered.items()]

    def choose(name: str, label: str, own: Edition, choices: Options) -> Field:
        return choice(name, label, choices, hint=f"{own.source}.")

    if project.rules.rate_source == "DOE":
        rates = choose("rates", "Discount rates", data.rates, named(data.rates, installed.rates))
    else:
        omb = named(data.omb_edition, [library.omb(year) for year in reversed(library.omb_years)])
        rates = choose("omb", "Discount rates", data.omb_edition, [(data.with_omb(e).omb, words) for e, words in omb])
    fields = [
        rates,
        choose("prices", "Energy prices", data.prices, named(data.prices, installed.prices)),
        choose("emissions", "Emission factors", data.emissions, named(data.emissions, installed.emissions)),
    ]
    return [Group("Federal data editions", fields)]


def header_fields(project: Project) -> list[Group]:
    """Fields of `project.report` that identify a funding request."""
    fields = [
        Field("installation", "Installation or site", Kind.TEXT),
        Field("project_number", "Project number", Kind.TEXT),
        Field("fiscal_year", "Fiscal year", Kind.TEXT),
        Field("reviewer", "Reviewer", Kind.TEXT),
    ]
    return [Group("For the report's header (optional)", fields)]


def _own_words(project: Project) -> Group:
    choices = [(None, "None chosen"), *((each.id, project.name_of(each)) for each in project.alternatives)]
    extra = "If it is not the cheapest, the report says how much more it costs."
    fields = [
        Field("objective", "Objective", Kind.NOTES, hint="What the project must achieve."),
        Field("rejected", "Alternatives rejected", Kind.NOTES, hint="What else was considered, and why not."),
        Field("unpriced_factors", "Factors with no dollar value", Kind.NOTES, hint="Such as comfort or safety."),
        choice("recommended", "Recommended alternative", choices, hint=extra),
        Field("recommendation", "Recommendation", Kind.NOTES, hint="What should be done, and why."),
    ]
    title = "In your own words, for the full report (optional)"
    return Group(title, under_topic("own_words", fields))


def report_fields(project: Project) -> list[Group]:
    on_every_page = [
        Field("agency", "Agency", Kind.TEXT),
        Field("logo", "Logo", Kind.IMAGE),
        Field("marking", "Marking", Kind.TEXT, hint="Such as CUI. It is printed at the top and the foot."),
    ]
    # An ECIP study has the fields for original figures on its ERCIP request's page instead.
    originals = [] if project.rules.entered_as_savings else original_fields(project)
    return [*header_fields(project), _own_words(project), Group("On every page", on_every_page), *originals]


def carbon_fields(project: Project) -> list[Group]:
    """Fields of `project.carbon`."""
    path = project.carbon.path
    hint = "Shown beside the federal life-cycle cost, never in it. The federal figures were withdrawn in 2025."
    price = [choice("path", "Carbon price", options(CarbonPath), hint=hint, topic="carbon_price")]
    if path is CarbonPath.OWN:
        price.append(Field("own_prices", "Price by year", Kind.YEAR_PATH, "$ a tonne", blank="None yet"))
    elif path is not CarbonPath.NONE:
        hint = "The published prices are in 2020 dollars. Enter 1.2 if prices in general have since risen by 20%."
        price.append(Field("price_level", "Price level", Kind.NUMBER, "× 2020", hint, bounds=(0, MAX_FACTOR)))
    hint = "Lets electricity's emission factors fall over time: 0.8 is 80% of the listed factor."
    grid = Field("grid_index", "Grid index by year", Kind.YEAR_PATH, "× factor", hint, blank="No change")
    return [Group("", [*price, grid])]


def _own_rate(name: str, label: str, unit: str, usual: float) -> Field:
    """The field for a rate used only for income tax. While it is blank, the study's `usual` rate applies."""
    return Field(name, label, Kind.RATE, unit, blank=f"{percent(usual)} (the study's)", optional=True)


def tax_fields(project: Project) -> list[Group]:
    """Fields of `project.tax`."""
    fields = [Field("rate", "Income tax rate", Kind.SHARE, blank="None", bounds=(0, 1))]
    if project.tax.rate:
        inflation = study_inflation(project) if project.tax.inflation is None else project.tax.inflation
        nominal = Rates(study_rates(project).real, inflation).discount
        fields += [
            choice("depreciation", "Depreciation", options(Depreciation)),
            _own_rate("nominal_rate", "Owner's discount rate", "nominal", nominal),
            _own_rate("inflation", "Inflation", "a year", inflation),
        ]
    return [Group("", under_topic("tax", fields))]


def _share(name: str, label: str, unit: str, topic: str, most: float = 1.0, blank: str = "") -> Field:
    return Field(name, label, Kind.SHARE, unit, blank=blank, bounds=(0, most), topic=topic)


# Fields of `project.risk`.
_SWINGS = [
    _share("swing", "Move each input by", "of its value", "swing"),
    _share("escalation_swing", "Move price changes by", "a year", "swing", 0.2),
]
_SPREADS = [
    _share("spread", "Every cost may be off by", "of its value", "spread", blank="0%"),
    replace(
        _share("rate_spread", "Yearly rates may be off by", "a year", "spread", 0.05, "0%"),
        hint="The discount rate and each price change. With 1%, a rate of 3% lies from 2% to 4%.",
    ),
]
_SAMPLING = [
    Field("draws", "Draws", Kind.WHOLE, bounds=(1, MAX_DRAWS), topic="draws"),
    Field("seed", "Seed", Kind.WHOLE, bounds=(0, 10**15), topic="draws"),
    _share("correlation", "Correlation in a group", "", "group"),
]
SWING_FIELDS = [Group("How far inputs are moved", _SWINGS, folded=True)]
SIMULATION_FIELDS = [Group("", _SPREADS), Group("Draws, seed and correlation", _SAMPLING, folded=True)]
