"""The fields of a study's discount rate and inflation."""

import re
from typing import Any

from blcc_desktop.data.rates import federal_rate, study_inflation
from blcc_desktop.engine.discounting import nominal_rate, study_rates
from blcc_desktop.fields.field import Field, Kind, choice
from blcc_desktop.model.choices import Dollars
from blcc_desktop.model.project import Project
from blcc_desktop.text.arithmetic import parse_rate_sum
from blcc_desktop.text.wording import percent

_SAYS_WHICH = re.compile(r"\b(nominal|real)\b", re.IGNORECASE)
_IS_NOMINAL = choice(
    "rate_is_nominal",
    "The discount rate is",
    ((False, "Real, without inflation"), (True, "Nominal, with inflation")),
    topic="discount_rate",
)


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
